//! Writes bit slots as a VCD.

use super::transmitter::CLOCK;
use lvdsgen_panel::Panel;
use std::fmt::Write;

/// How a waveform is written. By default: scalars with the standard names, both pins, in picoseconds.
pub struct Style {
    pub timescale: &'static str,
    pub slot_ticks: f64,
    /// For each pair, how late it is, in slots.
    pub skew: [f64; 24],
    pub n_pins: bool,
    /// One vector, `bus`, of all the P pins.
    pub vector: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { timescale: "1ps", slot_ticks: 1e12 / CLOCK.0 / 7.0, skew: [0.0; 24], n_pins: true, vector: false }
    }
}

impl Style {
    pub fn write(&self, panel: &Panel, slots: &[u32]) -> String {
        let names = panel.link.pair_names();
        let mut vcd = format!("$timescale {} $end\n$scope module tb $end\n", self.timescale);
        if self.vector {
            writeln!(vcd, "$var wire {} bus bus [{}:0] $end", names.len(), names.len() - 1).unwrap();
        }
        for (pair, name) in names.iter().enumerate().filter(|_| !self.vector) {
            for pin in &["p", "n"][..=usize::from(self.n_pins)] {
                writeln!(vcd, "$var wire 1 {pin}{pair} {name}_{pin} $end").unwrap();
            }
        }
        vcd += "$upscope $end\n$enddefinitions $end\n";

        let moves = (0..slots.len()).flat_map(|n| (0..names.len()).map(move |pair| (n, pair)));
        let mut edges: Vec<_> = moves
            .filter(|&(n, pair)| n == 0 || (slots[n] ^ slots[n - 1]) >> pair & 1 == 1)
            .map(|(n, pair)| {
                (((n as f64 + 9.0 + self.skew[pair]) * self.slot_ticks).round() as u64, pair, slots[n] >> pair & 1)
            })
            .collect();
        edges.sort();
        let mut bus = 0;
        for together in edges.chunk_by(|a, b| a.0 == b.0) {
            writeln!(vcd, "#{}", together[0].0).unwrap();
            for &(_, pair, level) in together {
                bus = bus & !(1 << pair) | level << pair;
                match (self.vector, self.n_pins) {
                    (true, _) => writeln!(vcd, "b{bus:b} bus"),
                    (false, true) => writeln!(vcd, "{level}p{pair}\n{}n{pair}", 1 - level),
                    (false, false) => writeln!(vcd, "{level}p{pair}"),
                }
                .unwrap();
            }
        }
        vcd + &format!("#{}\n", ((slots.len() + 9) as f64 * self.slot_ticks).round())
    }
}

pub fn vcd(panel: &Panel, slots: &[u32]) -> String {
    Style::default().write(panel, slots)
}
