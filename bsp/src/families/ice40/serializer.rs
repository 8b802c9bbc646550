//! The 7:1 serializer of the iCE40; [`lvdsgen_hdl::serial`] has its timing diagram.
//!
//! Nothing in the serial domain has more than one LUT between flip-flops, but for the ring's own feedback.

use super::cells::{DdrPad, Kept};
use crate::serializer::{Serializer, pack_pins};
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::serial::{gearbox::Gearbox, ring::Ring};

/// One pair: an 8-bit shifter that gives two bits to a clock, and a flip-flop before each input of each pad.
/// Serial domain.
#[derive(Default, LogicBlock)]
pub struct Lane {
    pub clock: Signal<In, Clock>,
    /// High one clock before the one on which `chunk` is taken.
    pub strobe: Signal<In, Bit>,
    pub chunk: Signal<In, Bits<8>>,
    /// N is the inverse of P. Otherwise it is low.
    pub drive: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    pub p: Signal<Out, Bit>,
    pub n: Signal<Out, Bit>,
    load: Kept<Bit>,
    shift: Kept<Bits<8>>,
    /// A pad takes its second bit half a clock after the first, so that bit is launched a clock later.
    lag: DFF<Bit>,
    first_p: Kept<Bit>,
    first_n: Kept<Bit>,
    second_p: Kept<Bit>,
    second_n: Kept<Bit>,
    pad_p: DdrPad,
    pad_n: DdrPad,
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, load, shift, lag, first_p, first_n, second_p, second_n, pad_p, pad_n);
        self.load.d.next = self.strobe.val();
        if self.load.q.val() {
            self.shift.d.next = self.chunk.val();
        } else {
            // What enters at the bottom is never sent, and the chunk's own bits need no multiplexer.
            self.shift.d.next = (self.shift.q.val() << 2.index()) | (self.chunk.val() & 3);
        }
        self.lag.d.next = self.shift.q.val().get_bit(6);
        self.first_p.d.next = self.shift.q.val().get_bit(7);
        self.first_n.d.next = !self.shift.q.val().get_bit(7) & self.drive.val();
        self.second_p.d.next = self.lag.q.val();
        self.second_n.d.next = !self.lag.q.val() & self.drive.val();
        self.pad_p.first.next = self.first_p.q.val();
        self.pad_p.second.next = self.second_p.q.val();
        self.pad_p.enable.next = self.enable.val();
        self.pad_n.first.next = self.first_n.q.val();
        self.pad_n.second.next = self.second_n.q.val();
        self.pad_n.enable.next = self.enable.val();
        self.p.next = self.pad_p.pin.val();
        self.n.next = self.pad_n.pin.val();
    }
}

/// The ring, a gearbox and a lane for each pair, and the tree that takes the strobe to them.
#[derive(Default, LogicBlock)]
pub struct DdrSerializer {
    pub clock: Signal<In, Clock>,
    /// Goes through a clock buffer and comes back as `pixel_clock`.
    pub ring_clock: Signal<Out, Bit>,
    pub pixel_clock: Signal<In, Clock>,
    pub word: Vec<Signal<In, Bits<7>>>,
    pub drive: Signal<In, Bits<24>>,
    pub enable: Signal<In, Bit>,
    pub p: Vec<Signal<Out, Bit>>,
    pub n: Vec<Signal<Out, Bit>>,
    ring: Ring,
    long: DFF<Bit>,
    /// One to eight lanes, then one to four.
    trunk: Vec<Kept<Bit>>,
    branch: Vec<Kept<Bit>>,
    gearbox: Vec<Gearbox>,
    lane: Vec<Lane>,
}

impl DdrSerializer {
    pub fn new(pairs: usize) -> Self {
        Self {
            word: several(pairs),
            p: several(pairs),
            n: several(pairs),
            trunk: several(pairs.div_ceil(8)),
            branch: several(pairs.div_ceil(4)),
            gearbox: several(pairs),
            lane: several(pairs),
            ..Default::default()
        }
    }

    fn settle(&mut self) {
        assert!(simulate(self, 100), "the serializer has no loop, so it settles");
    }
}

impl Logic for DdrSerializer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ring);
        clock!(self, pixel_clock, long);
        self.ring_clock.next = self.ring.pixel_clock.val();
        self.long.d.next = self.ring.long_period.val();
        for i in 0..self.trunk.len() {
            self.trunk[i].clock.next = self.clock.val();
            self.trunk[i].d.next = self.ring.strobe.val();
        }
        for i in 0..self.branch.len() {
            self.branch[i].clock.next = self.clock.val();
            self.branch[i].d.next = self.trunk[i / 2].q.val();
        }
        for i in 0..self.lane.len() {
            self.gearbox[i].clock.next = self.pixel_clock.val();
            self.gearbox[i].long.next = self.long.q.val();
            self.gearbox[i].word.next = self.word[i].val();
            self.lane[i].clock.next = self.clock.val();
            self.lane[i].strobe.next = self.branch[i / 4].q.val();
            self.lane[i].chunk.next = self.gearbox[i].chunk.val();
            self.lane[i].drive.next = self.drive.val().get_bit(i);
            self.lane[i].enable.next = self.enable.val();
            self.p[i].next = self.lane[i].p.val();
            self.n[i].next = self.lane[i].n.val();
        }
    }
}

impl Serializer for DdrSerializer {
    fn edge(&mut self, level: bool) -> bool {
        self.clock.next = Clock { clk: level };
        self.settle();
        // The pixel clock's fall, like the words, is settled with the serial clock's next fall.
        let pixel_clock = self.ring_clock.val();
        let rises = pixel_clock && !self.pixel_clock.next.clk;
        self.pixel_clock.next = Clock { clk: pixel_clock };
        if rises {
            self.settle();
        }
        pixel_clock
    }

    fn offer(&mut self, words: &mut dyn Iterator<Item = Bits<7>>, drive: Bits<24>) {
        self.word.iter_mut().zip(words).for_each(|(signal, word)| signal.next = word);
        self.drive.next = drive;
    }

    fn enable(&mut self, enable: bool) {
        if self.enable.next != enable {
            self.enable.next = enable;
            self.settle();
        }
    }

    fn pins(&self) -> (u32, u32) {
        (pack_pins(&self.p), pack_pins(&self.n))
    }
}
