//! The 7:1 serializer of the iCE40; [`lvdsgen_hdl::serial`] has its timing diagram.
//!
//! Nothing in the serial domain has more than one LUT between flip-flops, but for the ring's own feedback.

use super::cells::{DdrPad, Kept};
use crate::serializer::{Serializer, pack_pins};
use anyhow::Result;
use lvdsgen_hdl::domain::{Clocked, Domain, set_clock};
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::serial::{gearbox::Gearbox, ring::Ring};
use lvdsgen_hdl::spec::check_pairs;

/// An 8-bit shifter that gives two bits to a clock, and a flip-flop before each input of a pair's pads. Serial domain;
/// one clock from the load to the first bit.
#[derive(Default, LogicBlock)]
pub struct Shifter {
    /// The serial clock.
    pub clock: Signal<In, Clock>,
    /// High one clock before the one on which `chunk` is taken.
    pub strobe: Signal<In, Bit>,
    /// From the gearbox. Bit 7 goes first.
    pub chunk: Signal<In, Bits<8>>,
    /// N is the inverse of P. Otherwise it is low.
    pub drive: Signal<In, Bit>,
    /// The first bit of a clock: for P, then for N.
    pub first: [Signal<Out, Bit>; 2],
    /// The second. A pad takes it half a clock after the first, so it is launched a clock later.
    pub second: [Signal<Out, Bit>; 2],
    load: Kept<Bit>,
    shift: Kept<Bits<8>>,
    lag: DFF<Bit>,
    first_p: Kept<Bit>,
    first_n: Kept<Bit>,
    second_p: Kept<Bit>,
    second_n: Kept<Bit>,
}

impl Clocked for Shifter {
    fn clock(&mut self) -> &mut Signal<In, Clock> {
        &mut self.clock
    }
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, load, shift, lag, first_p, first_n, second_p, second_n);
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
        self.first[0].next = self.first_p.q.val();
        self.first[1].next = self.first_n.q.val();
        self.second[0].next = self.second_p.q.val();
        self.second[1].next = self.second_n.q.val();
    }
}

/// Sends one pair: a shifter, and the pads of P and N. Serial domain; two clocks from the load to the first bit.
#[derive(Default, LogicBlock)]
pub struct Lane {
    /// The serial clock.
    pub clock: Signal<In, Clock>,
    /// High one clock before the one on which `chunk` is taken.
    pub strobe: Signal<In, Bit>,
    /// From the gearbox. Bit 7 goes first.
    pub chunk: Signal<In, Bits<8>>,
    /// N is the inverse of P. Otherwise it is low.
    pub drive: Signal<In, Bit>,
    /// While low, both pins are tri-stated.
    pub enable: Signal<In, Bit>,
    /// The pair's P pin.
    pub p: Signal<Out, Bit>,
    /// Its N pin.
    pub n: Signal<Out, Bit>,
    shifter: Domain<Shifter>,
    pad: [DdrPad; 2],
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, shifter);
        self.shifter.strobe.next = self.strobe.val();
        self.shifter.chunk.next = self.chunk.val();
        self.shifter.drive.next = self.drive.val();
        for i in 0..2 {
            self.pad[i].clock.next = self.clock.val();
            self.pad[i].first.next = self.shifter.first[i].val();
            self.pad[i].second.next = self.shifter.second[i].val();
            self.pad[i].enable.next = self.enable.val();
        }
        self.p.next = self.pad[0].pin.val();
        self.n.next = self.pad[1].pin.val();
    }
}

/// The 7:1 serializer: the ring, a gearbox and a lane for each pair, and the tree that takes the strobe to them. Pixel
/// and serial domains; a word's first bit leaves within three pixel clocks.
///
/// This is the serializer of an iCE40, with its pads: join `p` and `n` straight to the top block's pins. They need the
/// resistor network of the wiring sheet. It makes the pixel clock itself, with periods of 4 and 3 serial clocks in turn,
/// and a bit leaves on each edge of the serial clock. Here the words are lettered in the order in which they come:
///
/// ```text
/// clock        /‾‾\__/‾‾\__/‾‾\__/‾‾\__/‾‾\__/‾‾\__/‾‾\__/‾‾\__
/// pixel_clock  /‾‾‾‾‾‾‾‾‾‾‾\___________/‾‾‾‾‾‾‾‾‾‾‾\_____/‾‾‾‾‾
/// word         <           D           X        E        X
/// p            <A4XA3XA2XA1XA0XB6XB5XB4XB3XB2XB1XB0XC6XC5XC4XC3
/// ```
///
/// ```
/// use lvdsgen::{blocks::*, prelude::*};
///
/// let mut serializer = Bench::new(DdrSerializer::new(1)?, 87.5e6)?;
/// (serializer.word[0].next, serializer.drive.next, serializer.enable.next) = (bits(0b110_0011), bits(1), true);
/// let mut sent = String::new();
/// for _ in 0..56 {
///     serializer.edge(|it| &mut it.clock)?;
///     serializer.pixel_clock.next.clk = serializer.ring_clock.val();
///     sent.push(if serializer.p[0].val() { '1' } else { '0' });
/// }
/// assert!(sent.contains(&"1100011".repeat(4)));
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[derive(LogicBlock)]
pub struct DdrSerializer {
    /// The serial clock: 3.5 times the port clock.
    pub clock: Signal<In, Clock>,
    /// Goes through a clock buffer and comes back as `pixel_clock`.
    pub ring_clock: Signal<Out, Bit>,
    /// The clock of `word` and `drive`.
    pub pixel_clock: Signal<In, Clock>,
    /// Each pair's next seven bits. Bit 6 goes first.
    pub word: Vec<Signal<In, Bits<7>>>,
    /// For each pair: its N pin is the inverse of P. Otherwise N is low.
    pub drive: Signal<In, Bits<24>>,
    /// While low, every pin is tri-stated. Give it the transmitter's `health.alive`.
    pub enable: Signal<In, Bit>,
    /// Each pair's P pin.
    pub p: Vec<Signal<Out, Bit>>,
    /// Each pair's N pin.
    pub n: Vec<Signal<Out, Bit>>,
    ring: Ring,
    long: DFF<Bit>,
    /// One to six lanes, then one to three, so that at ten bits none serves two ports.
    trunk: Vec<Kept<Bit>>,
    branch: Vec<Kept<Bit>>,
    gearbox: Vec<Domain<Gearbox>>,
    lane: Vec<Lane>,
}

impl DdrSerializer {
    /// For 1 to 24 pairs, the clock pairs among them.
    pub fn new(pairs: usize) -> Result<Self> {
        check_pairs(pairs).map(|()| Self::planned(pairs))
    }

    #[doc(hidden)]
    pub fn planned(pairs: usize) -> Self {
        fill!(DdrSerializer {
            word: several(pairs),
            p: several(pairs),
            n: several(pairs),
            trunk: several(pairs.div_ceil(6)),
            branch: several(pairs.div_ceil(3)),
            gearbox: several(pairs),
            lane: several(pairs),
        })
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
            self.lane[i].strobe.next = self.branch[i / 3].q.val();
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
        set_clock(&mut self.clock, level);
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

    fn traced(&self, pair: usize) -> Vec<String> {
        vec![
            format!("gearbox_{pair}.chunk"),
            "ring.position".to_owned(),
            format!("lane_{pair}.shifter.load.q"),
            format!("lane_{pair}.shifter.shift.q"),
        ]
    }
}
