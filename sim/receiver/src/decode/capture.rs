//! Feeds sampled slots to the virtual panel, deals with x and z, and keeps the first frames for a diagnosis.

use super::{changes::Pins, names::N_SHIFT, sampler::Sink};
use crate::{Receiver, verdict::Check};
use lvdsgen_panel::{Limits, Link, Panel};

pub(super) struct Capture {
    pub receiver: Receiver,
    /// The pairs whose N pin is in the file.
    n_pins: u32,
    clock: u32,
    data: u32,
    /// The pairs whose first slot is reserved.
    reserved: u32,
    /// Some data pair has had a level.
    awake: bool,
    /// The P pins, and the pairs that were x or z, in each of the last seven slots.
    levels: [u32; 7],
    unknown: [u32; 7],
    /// The pairs that were low, and those that were high, in every blank word since the first of the picture.
    blank: Option<[u32; 2]>,
    /// Words of the picture that held an x or z, and on which pairs.
    unknown_words: u64,
    unknown_pairs: u32,
    /// The P pins since the last pause, and in the longest stretch before it. Neither grows past `room`.
    stretch: Vec<u32>,
    longest: Vec<u32>,
    room: usize,
}

impl Capture {
    pub fn new(panel: &Panel, n_pins: u32) -> Self {
        let link = &panel.link;
        let lanes = |lanes: u32| (0..link.ports).map(|port| lanes << (port * (link.lanes() + 1))).sum();
        let total = |limits: Limits<u32>, active: u32| limits.max.or(limits.typ).unwrap_or(2 * active) as usize;
        let frame =
            total(panel.timing.h_total, panel.width / link.ports as u32) * total(panel.timing.v_total, panel.height);
        Self {
            receiver: Receiver::new(panel, link.mapping),
            n_pins,
            clock: 1 << link.lanes(),
            data: lanes((1 << link.lanes()) - 1),
            reserved: lanes((1 << link.lanes()) - 8),
            awake: false,
            levels: [0; 7],
            unknown: [0; 7],
            blank: None,
            unknown_words: 0,
            unknown_pairs: 0,
            stretch: Vec::new(),
            longest: Vec::new(),
            // Two frames and a bit hold a whole one, wherever they start.
            room: (16 * frame).clamp(1 << 20, 1 << 24),
        }
    }

    /// The P pins in the longest unbroken run of slots, or the first part of it.
    pub fn recording(&self) -> &[u32] {
        if self.stretch.len() > self.longest.len() { &self.stretch } else { &self.longest }
    }

    /// The data pairs that were high throughout the blank, if others were low throughout.
    pub fn high_in_blank(&self) -> u32 {
        self.blank.filter(|[low, high]| low & !high & self.data != 0).map_or(0, |[low, high]| high & !low & self.data)
    }

    pub fn unknowns(&self, link: &Link) -> Check {
        let names = crate::receiver::pair_list(link, self.unknown_pairs);
        Check::none("no x or z in the picture", self.unknown_words, "bad words").advise(format!("seen on {names}"))
    }
}

impl Sink for Capture {
    #[inline]
    fn slot(&mut self, pins: Pins) {
        let (p, n) = (pins.high as u32, (pins.high >> N_SHIFT) as u32);
        let unknown = pins.unknown as u32 | (pins.unknown >> N_SHIFT) as u32 & self.n_pins;
        self.awake |= self.data & !unknown != 0;
        if !self.awake || unknown & self.clock != 0 {
            return self.pause(1);
        }
        if self.stretch.len() < self.room && self.longest.len() < self.room {
            self.stretch.push(p);
        }
        for (last_seven, pairs) in [(&mut self.levels, p), (&mut self.unknown, unknown)] {
            last_seven.copy_within(1.., 0);
            last_seven[6] = pairs;
        }
        let n_pins = self.n_pins & !unknown;
        let Some(word) = self.receiver.slot(p, n & n_pins | !p & !n_pins) else { return };
        if word.de {
            self.blank.get_or_insert([u32::MAX; 2]);
            let pairs = self.unknown[1..].iter().fold(self.unknown[0] & !self.reserved, |all, pairs| all | pairs);
            self.unknown_words += u64::from(pairs != 0);
            self.unknown_pairs |= pairs;
        } else if let Some([low, high]) = &mut self.blank {
            self.levels.iter().for_each(|p| (*low, *high) = (*low & !p, *high & p));
        }
    }

    fn pause(&mut self, slots: u64) {
        // Past a few clocks, the length of a pause means nothing to the receiver.
        for _ in 0..slots.min(256) {
            self.receiver.slot(0, 0);
        }
        if self.stretch.len() > self.longest.len() {
            std::mem::swap(&mut self.stretch, &mut self.longest);
        }
        self.stretch.clear();
    }
}
