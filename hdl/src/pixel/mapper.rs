//! The VESA and JEIDA mapper.

use super::{Rgb, Strobes};
use crate::domain::Clocked;
use crate::prelude::*;
use crate::spec;
use crate::tunable::Tunable;
use crate::values::Shape;
use anyhow::Result;
use lvdsgen_panel::{Link, Mapping, Mode};

/// Puts one colour's bits in the order of the lanes: six for lanes 0 to 2, two for lane 3, two for lane 4. Pixel
/// domain; no latency.
///
/// VESA sends the least bits on the first lanes and JEIDA the greatest. Nothing else tells them apart. A design for
/// the third 30-bit map sends that in place of VESA: the same, with the two least bits moved to the end.
#[derive(LogicBlock)]
pub struct BitOrder {
    /// Ten bits, of which a shallower panel takes the top ones.
    pub colour: Signal<In, Bits<10>>,
    /// The mapping is JEIDA, not VESA.
    pub jeida: Signal<In, Bit>,
    /// The bits in the order of the lanes, from bit 0.
    pub sent: Signal<Out, Bits<10>>,
    wide: Signal<Local, Bits<14>>,
    /// The pairs of least bits that VESA passes over. They follow the others, where only the third map has a lane.
    skipped_pairs: Tunable<Bits<2>>,
}

impl BitOrder {
    pub fn new(link: &Link) -> Self {
        fill!(BitOrder { skipped_pairs: Tunable::new(Shape::of(link, link, Strobes::default()).skipped_pairs) })
    }
}

impl Shape {
    /// That of a link on the pairs of `board`.
    pub(crate) fn of(link: &Link, board: &Link, Strobes { de, hs, vs }: Strobes) -> Self {
        let skipped = if link.mapping == Mapping::Vesa24Plus2 { 2 } else { 10 - link.depth };
        Self {
            skipped_pairs: (skipped / 2).to_bits(),
            active_low: (u8::from(de) << 2 | u8::from(vs) << 1 | u8::from(hs)).to_bits(),
            ports: ((1_u8 << link.ports) - 1).to_bits(),
            pairs: link.places_in(board).map(|place| 1_u32 << place).sum::<u32>().to_bits(),
            upper_lanes: ((1_u8 << (link.lanes() - 3)) - 1).to_bits(),
        }
    }
}

impl Logic for BitOrder {
    #[hdl_gen]
    fn update(&mut self) {
        self.wide.next = bit_cast::<14, 10>(self.colour.val())
            | (bit_cast::<14, 2>(self.colour.val().get_bits::<2>(0)) << 10.index());
        if self.jeida.val() {
            self.sent.next = bit_cast::<10, 6>(self.colour.val().get_bits::<6>(4))
                | (bit_cast::<10, 2>(self.colour.val().get_bits::<2>(2)) << 6.index())
                | (bit_cast::<10, 2>(self.colour.val().get_bits::<2>(0)) << 8.index());
        } else if self.skipped_pairs.val().get_bit(1) {
            self.sent.next = self.wide.val().get_bits::<10>(4);
        } else if self.skipped_pairs.val().get_bit(0) {
            self.sent.next = self.wide.val().get_bits::<10>(2);
        } else {
            self.sent.next = self.colour.val();
        }
    }
}

/// Turns one port's pixel into a 7-bit word for each of its pairs; bit 6 goes first. Pixel domain; one clock.
///
/// Colours are zero in the blanking, and every word is zero while `run` is low. A panel of 6 bits takes lanes 0 to 2, one
/// of 8 bits lane 3 too, and one of 10 bits all five. The clock lane is always `word[5]`.
///
/// ```text
/// clock    /‾\_/‾\_/‾\_/‾\_        bit      6  5  4  3  2  1  0     in VESA, at 8 bits
/// run      /‾‾‾‾‾‾‾‾‾‾‾\___        word[0]  G0 R5 R4 R3 R2 R1 R0
/// pixel    < A X B X C >---        word[1]  B1 B0 G5 G4 G3 G2 G1
/// word[k]  ____< A X B X C >       word[2]  DE VS HS B5 B4 B3 B2
///                                  word[3]  0  B7 B6 G7 G6 R7 R6
///                                  word[5]  1  1  0  0  0  1  1
/// ```
///
/// ```
/// use lvdsgen::{blocks::*, prelude::*};
///
/// let mut mapper = Bench::new(Mapper::new(8, Strobes::default())?, 25e6)?;
/// (mapper.run.next, mapper.strobes.next.de) = (true, true);
/// mapper.pixel.next.r = bits(0b10_0000_0000);
/// // Red's top bit is on lane 3 in VESA, and on lane 0 in JEIDA.
/// for (jeida, words) in [(false, [0, 0b000_0010]), (true, [0b010_0000, 0])] {
///     mapper.jeida.next = jeida;
///     mapper.tick(|it| &mut it.clock)?;
///     assert_eq!([0, 3].map(|lane| mapper.word[lane].val().index()), words);
/// }
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[derive(LogicBlock)]
pub struct Mapper {
    /// The port clock.
    pub clock: Signal<In, Clock>,
    /// While low, every word is zero.
    pub run: Signal<In, Bit>,
    /// The mapping is JEIDA, not VESA.
    pub jeida: Signal<In, Bit>,
    /// The colour. A panel of less than ten bits takes the top ones.
    pub pixel: Signal<In, Rgb>,
    /// DE, HS and VS, active high.
    pub strobes: Signal<In, Strobes>,
    /// Lanes 0 to 4, then the clock lane.
    pub word: [Signal<Out, Bits<7>>; 6],
    /// The same side by side, lane 0 lowest.
    ///
    /// Use it in a list of mappers: rust-hdl's own Verilog cannot name `mapper[k].word[i]`.
    pub lanes: Signal<Out, Bits<42>>,
    /// In a universal design: the shape of the link.
    pub(crate) shape: Tunable<Shape>,
    r: BitOrder,
    g: BitOrder,
    b: BitOrder,
    /// The six bits of each colour that lanes 0 to 2 carry, red lowest.
    colours: Signal<Local, Bits<18>>,
    /// The words of lanes 0 to 2, lane 0 lowest.
    first_three: Signal<Local, Bits<21>>,
    showing: Signal<Local, Bit>,
    /// DE, VS and HS, from the top.
    controls: Signal<Local, Bits<3>>,
    lane: [DFF<Bits<7>>; 6],
    polarity: Signal<Local, Bits<3>>,
    /// DE, VS and HS, from the top: set where the panel wants the strobe active low.
    active_low: Constant<Bits<3>>,
    /// 1100011: high for four slots of the seven.
    clock_word: Constant<Bits<7>>,
}

impl Mapper {
    /// Those of five data lanes, and last the clock lane's.
    pub const WORDS: usize = 6;

    /// `depth` is 6, 8 or 10 bits to a colour. `active_low` has the strobes that the panel wants inverted.
    pub fn new(depth: usize, active_low: Strobes) -> Result<Self> {
        spec::check_depth(depth).map(|()| Self::of(&Link { depth, ..Link::default() }, active_low))
    }

    #[doc(hidden)]
    pub fn planned(link: &Link, mode: &Mode) -> Self {
        Self::of(link, spec::active_low(mode))
    }

    fn of(link: &Link, active_low: Strobes) -> Self {
        let active_low = Constant::new(Shape::of(link, link, active_low).active_low);
        let [r, g, b] = [link; 3].map(BitOrder::new);
        let clock_word = constant(0b110_0011_u8);
        fill!(Mapper { r, g, b, active_low, clock_word })
    }
}

impl Clocked for Mapper {
    fn clock(&mut self) -> &mut Signal<In, Clock> {
        &mut self.clock
    }
}

impl Logic for Mapper {
    #[hdl_gen]
    fn update(&mut self) {
        self.r.colour.next = self.pixel.val().r;
        self.g.colour.next = self.pixel.val().g;
        self.b.colour.next = self.pixel.val().b;
        self.r.jeida.next = self.jeida.val();
        self.g.jeida.next = self.jeida.val();
        self.b.jeida.next = self.jeida.val();

        self.colours.next = 0.into();
        self.controls.next = 0.into();
        for i in 0..6 {
            self.lane[i].clock.next = self.clock.val();
            self.lane[i].d.next = 0.into();
            self.word[i].next = self.lane[i].q.val();
        }
        // In two halves, as rust-hdl is slow with more than 32 bits.
        self.lanes.next = bit_cast::<42, 21>(
            bit_cast::<21, 7>(self.lane[0].q.val())
                | (bit_cast::<21, 7>(self.lane[1].q.val()) << 7.index())
                | (bit_cast::<21, 7>(self.lane[2].q.val()) << 14.index()),
        ) | (bit_cast::<42, 21>(
            bit_cast::<21, 7>(self.lane[3].q.val())
                | (bit_cast::<21, 7>(self.lane[4].q.val()) << 7.index())
                | (bit_cast::<21, 7>(self.lane[5].q.val()) << 14.index()),
        ) << 21.index());
        self.showing.next = self.run.val() & self.strobes.val().de;
        if self.showing.val() {
            self.colours.next = bit_cast::<18, 6>(self.r.sent.val().get_bits::<6>(0))
                | (bit_cast::<18, 6>(self.g.sent.val().get_bits::<6>(0)) << 6.index())
                | (bit_cast::<18, 6>(self.b.sent.val().get_bits::<6>(0)) << 12.index());
            self.lane[3].d.next = bit_cast::<7, 2>(self.r.sent.val().get_bits::<2>(6))
                | (bit_cast::<7, 2>(self.g.sent.val().get_bits::<2>(6)) << 2.index())
                | (bit_cast::<7, 2>(self.b.sent.val().get_bits::<2>(6)) << 4.index());
            self.lane[4].d.next = bit_cast::<7, 2>(self.r.sent.val().get_bits::<2>(8))
                | (bit_cast::<7, 2>(self.g.sent.val().get_bits::<2>(8)) << 2.index())
                | (bit_cast::<7, 2>(self.b.sent.val().get_bits::<2>(8)) << 4.index());
        }
        self.polarity.next = self.active_low.val();
        for _driven in 0..self.shape.count() {
            self.r.skipped_pairs.next = self.shape.val().skipped_pairs;
            self.g.skipped_pairs.next = self.shape.val().skipped_pairs;
            self.b.skipped_pairs.next = self.shape.val().skipped_pairs;
            self.polarity.next = self.shape.val().active_low;
            for i in 0..2 {
                if !self.shape.val().upper_lanes.get_bit(i) {
                    self.lane[3 + i].d.next = 0.into();
                }
            }
        }
        if self.run.val() {
            self.controls.next = self.polarity.val()
                ^ bits::<3>(0)
                    .replace_bit(0, self.strobes.val().hs)
                    .replace_bit(1, self.strobes.val().vs)
                    .replace_bit(2, self.strobes.val().de);
            self.lane[5].d.next = self.clock_word.val();
        }
        self.first_three.next =
            bit_cast::<21, 18>(self.colours.val()) | (bit_cast::<21, 3>(self.controls.val()) << 18.index());
        for i in 0..3 {
            self.lane[i].d.next = self.first_three.val().get_bits::<7>(7 * i);
        }
    }
}
