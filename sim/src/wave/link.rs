//! `trace.vcd`: the pairs for some lines of the first frame, with what the panel reads from them.

use super::writer::{Files, Group, Kind, Wave, levels};
use crate::engine::Line;
use crate::testbench::{Event, Femtoseconds};
use anyhow::{Result, ensure};
use lvdsgen_panel::{Link, Mode, Pair};
use lvdsgen_receiver::Word;
use std::ops::Range;

const MAX_BYTES: u64 = 50_000_000;
/// Port clocks before the window's first line.
const LEAD: u64 = 24;

/// Records a window of the link, in picoseconds from the window's start.
pub struct LinkTrace {
    wave: Wave,
    link: Link,
    /// In bits since the link started.
    window: Range<u64>,
    slots: u64,
    word: Word,
    start: Option<Femtoseconds>,
    last: u64,
    /// When the first line's picture begins.
    first_pixel: Option<u64>,
    clock_ps: u64,
}

impl LinkTrace {
    pub const VCD: &str = "trace.vcd";
    pub const VIEW: &str = "trace.gtkw";

    pub fn new(link: &Link, mode: &Mode, first_line: u32, lines: u32) -> Result<Self> {
        let pairs = link.pairs();
        // At worst every pin and both clocks change with each bit, and every decoded value with each word.
        let per_line = u64::from(mode.h_total) * (7 * (13 + 3 * (2 * pairs.len() as u64 + 2)) + 14 * 17);
        let most = MAX_BYTES / per_line - 1;
        ensure!(u64::from(lines) <= most, "{lines} lines could take over 50 MB; give --trace-lines {most} or fewer");
        let last = mode.v_total - 1;
        ensure!(first_line <= last, "the frame's last line is {last}; give --trace-from {last} or less");

        let colours = (1..=link.ports).flat_map(|port| ["r", "g", "b"].map(|colour| format!("port{port}_{colour}")));
        let mut decoded = levels("panel", true, ["de", "hs", "vs"]);
        decoded.signals.extend(["x", "y"].map(|name| (name.to_owned(), Kind::Decimal(14))));
        decoded.signals.extend(colours.map(|name| (name, Kind::Decimal(link.depth as u32))));
        let port = |(port, pairs): (usize, &[Pair])| -> Group {
            let pins = pairs.iter().flat_map(|pair| pair.pins());
            levels(&format!("port{}", port + 1), port == 0, pins)
        };
        let groups = [levels("clocks", true, ["serial_clock", "pixel_clock"]), decoded].into_iter();
        let groups = groups.chain(pairs.chunks(link.lanes() + 1).enumerate().map(port));
        // The link starts with two blank lines.
        let slot = |line: u32| 7 * u64::from(mode.h_total) * u64::from(line + 2);
        Ok(Self {
            wave: Wave::new(vcd::TimescaleUnit::PS, groups.collect())?,
            link: link.clone(),
            window: slot(first_line).saturating_sub(7 * LEAD)..slot(first_line + lines) + 7 * LEAD,
            slots: 0,
            word: Word::default(),
            start: None,
            last: 0,
            first_pixel: None,
            clock_ps: (1e12 / mode.clock.0) as u64,
        })
    }

    pub fn record(&mut self, event: &Event) {
        if !event.slot || !event.supply.pairs_driven || self.slots >= self.window.end {
            return;
        }
        self.slots += 1;
        self.word = event.word.unwrap_or(self.word);
        if self.slots <= self.window.start.max(1) || !event.real_pace {
            return;
        }
        self.last = ((event.time - *self.start.get_or_insert(event.time)) / 1000) as u64;
        let (word, outputs) = (&self.word, event.outputs);
        if word.de {
            self.first_pixel.get_or_insert(self.last);
        }
        let flags = [event.inputs.serial_clock, outputs.is_high(Line::PixelClock), word.de, word.hs, word.vs];
        let colours = word.rgb[..self.link.ports].iter().flatten().map(|&value| value.into());
        let pairs = 0..self.link.ports * (self.link.lanes() + 1);
        let pins = pairs.flat_map(|pair| [outputs.p >> pair & 1, outputs.n >> pair & 1]);
        let values = flags.map(u32::from).into_iter().chain([word.x, word.y]).chain(colours).chain(pins);
        self.wave.sample(self.last, values).expect("a Vec takes every write");
    }

    /// The view opens on the first few pixels.
    pub fn finish(self) -> Result<Files> {
        let start = self.first_pixel.unwrap_or(0).saturating_sub(3 * self.clock_ps);
        Ok(self.wave.finish(self.last, [Self::VCD, Self::VIEW], start..start + 10 * self.clock_ps)?)
    }
}
