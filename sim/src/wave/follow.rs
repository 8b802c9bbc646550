//! `trace.gtkw`: a view that follows one pixel from its coordinates to its seven slots.

use super::{looked::Looked, view::View, writer::Trace};
use crate::engine::{Line, inside::SERIALIZER};
use crate::testbench::Event;
use lvdsgen_hdl::pattern::painter::Painter;
use lvdsgen_panel::Link;
use lvdsgen_plan::Design;
use lvdsgen_receiver::{BitMap, Word};
use std::ops::Range;

/// Chooses a pixel of the panel's port 1, and notes when it passes each stage.
pub struct Follower {
    link: Link,
    /// The board's port that reaches it, and that port's serializer signals for each lane.
    port: usize,
    serializer: Vec<Vec<String>>,
    /// Where the model has that port's column.
    column: Option<usize>,
    /// Pixel clocks from there to its mapper.
    latency: usize,
    /// The lines that were asked for.
    lines: Range<u32>,
    clock_ps: u64,
    /// Each rise of the pixel clock so far, with the column that the splitter gave from then on.
    edges: Vec<(u64, u64)>,
    was_high: bool,
    before: Word,
    best: Option<Pixel>,
}

struct Pixel {
    word: Word,
    /// The first lane in which its colour differs from the pixel's before it.
    lane: usize,
    /// How well it serves: first whether its line was asked for, then whether the inside was seen, then whether its
    /// colour is new, then whether it is clear of the border.
    merit: [bool; 4],
    /// The edge from which the splitter gave its column, and when its last slot began.
    asked: Option<usize>,
    last_slot: u64,
}

impl Follower {
    pub fn new(design: &Design, lines: Range<u32>, inside: &[Looked]) -> Self {
        let (link, remap) = (&design.panel.link, &design.remap);
        let port = remap.port_order.iter().position(|&port| port == 0).unwrap_or(0);
        let pair =
            |lane| port * (link.lanes() + 1) + remap.lane_order[port].iter().position(|&it| it == lane).unwrap_or(lane);
        let serializer = design.family().serializer(design.config.pairs());
        let column = inside.iter().find(|it| it.trace.path.ends_with(&format!(".video.splitter.x_{port}")));
        Self {
            link: link.clone(),
            port,
            serializer: (0..link.lanes()).map(|lane| serializer.traced(pair(lane))).collect(),
            column: column.map(|it| it.place),
            lines,
            latency: Painter::LATENCY + design.config.finishing_latency(),
            clock_ps: (1e12 / design.mode.clock.0) as u64,
            edges: Vec::new(),
            was_high: true,
            before: Word::default(),
            best: None,
        }
    }

    pub fn see(&mut self, time: u64, event: &Event, values: Option<&[u64]>) {
        let is_high = event.outputs.is_high(Line::PixelClock);
        if !std::mem::replace(&mut self.was_high, is_high) && is_high {
            self.edges.extend(values.zip(self.column).map(|(values, place)| (time, values[place])));
        }
        let Some(word) = event.word else { return };
        let before = std::mem::replace(&mut self.before, word);
        let lately = self
            .edges
            .iter()
            .enumerate()
            .rev()
            .take(self.latency + 12)
            .filter(|_| values.is_some())
            .skip(self.latency + 1);
        let asked = lately.filter(|edge| edge.1.1 == u64::from(word.x)).map(|edge| edge.0).next();
        let is_new = before.de && before.rgb[0] != word.rgb[0];
        let merit = [self.lines.contains(&word.y), asked.is_some(), is_new, word.y > 0 && before.x > 0];
        if word.de && self.best.as_ref().is_none_or(|best| merit > best.merit) {
            let lane = self.changed_lane(before.rgb[0], word.rgb[0]);
            self.best = Some(Pixel { word, lane, merit, asked, last_slot: time });
        }
    }

    fn changed_lane(&self, before: [u16; 3], now: [u16; 3]) -> usize {
        let changed = |colour: usize| (0..10).filter(move |bit| (before[colour] ^ now[colour]) >> bit & 1 == 1);
        let names =
            (0..3).flat_map(|colour| changed(colour).map(move |bit| format!("{}{bit}", ["R", "G", "B"][colour])));
        let names: Vec<_> = names.collect();
        let slots = |lane| BitMap::from(self.link.mapping).slot_names(self.link.depth, lane);
        (0..self.link.lanes()).find(|&lane| slots(lane).iter().any(|slot| names.contains(slot))).unwrap_or(0)
    }

    /// The stages are open, and so are the signals that the user `added`. Below them every scope has a closed group.
    pub fn view(&self, traces: &[Trace], added: &[Trace]) -> String {
        let (mut view, port, lanes) = (View::default(), self.port, 0..self.link.lanes());
        let mut stage = |heading: &str, rows: Vec<(String, String)>| {
            let find =
                |(label, end): (String, String)| Some((label, traces.iter().find(|it| it.path.ends_with(&end))?));
            view.group(heading, true, rows.into_iter().filter_map(find));
        };
        let row = |label: &str, end: &str| (label.to_owned(), end.to_owned());
        let own = |names: &[&str]| names.iter().map(|name| row(name, &format!(".{name}"))).collect::<Vec<_>>();
        stage("clocks", own(&["port1_clk_p", "port1_clk_n", "pixel_clock"]));
        let timing = [("column", "column"), ("row", "row"), ("de", "strobes_de")];
        let timing =
            timing.iter().flat_map(|(label, name)| ["", "live_"].map(|of| row(label, &format!("timing.{of}{name}"))));
        stage("timing", timing.collect());
        stage("splitter", vec![row("x", &format!(".video.splitter.x_{port}"))]);
        let of_mapper = |label: &str, name: String| row(label, &format!(".mapper_{port}.{name}"));
        stage("colour", ["r", "g", "b"].map(|colour| of_mapper(colour, format!("pixel_{colour}"))).to_vec());
        let words = lanes.clone().map(|lane| of_mapper(&format!("d{lane} word"), format!("word_{lane}")));
        stage(&format!("mapper, {}", self.link.mapping), words.collect());
        let changing = self.best.as_ref().map_or(0, |best| best.lane);
        let inside = self.serializer[changing].iter().map(|path| row(path, &format!("{SERIALIZER}{path}")));
        stage(&format!("serializer, d{changing}"), inside.collect());
        let lane = |lane| {
            [row(&format!("port1_d{lane}_p"), &format!(".port1_d{lane}_p")), row("slot", &format!("slots.lane{lane}"))]
        };
        stage("on the wire", own(&["port1_clk_p"]).into_iter().chain(lanes.flat_map(lane)).collect());
        stage(
            "the panel reads",
            ["x", "port1_r", "port1_g", "port1_b"].map(|name| row(name, &format!("panel.{name}"))).to_vec(),
        );
        view.by_scope(true, added);
        view.by_scope(false, traces);

        let Some(Pixel { word, asked, last_slot, .. }) = self.best else {
            return view.text("trace", 0..9 * self.clock_ps);
        };
        let (slot, mut start) = (self.clock_ps / 7, last_slot.saturating_sub(8 * self.clock_ps));
        if let Some(asked) = asked {
            start = self.edges[asked].0;
            view.mark(format!("x={},y={}", word.x, word.y), start);
            view.mark("colour", self.edges[asked + self.latency].0);
            view.mark("words", self.edges[asked + self.latency + 1].0);
        }
        view.mark("first_slot", last_slot.saturating_sub(6 * slot));
        view.mark("sent", last_slot + slot);
        view.text("trace", start.saturating_sub(2 * slot)..last_slot + 4 * slot)
    }
}
