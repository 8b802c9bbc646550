//! Reads each row of blocks while the one before it is shown.

use super::format::FIRST_CHECKSUM;
use crate::pixel::Ahead;
use crate::prelude::*;
use crate::values::Show;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Fetch {
    /// The reader is stopped, for one clock or until the flash may be used.
    Stopped,
    Asking,
    /// The first eight pulses are on their way.
    Lead,
    Blocks,
    /// The last eight are: the checksum.
    Tail,
    Checking,
    /// The next row is in the buffer.
    Waiting,
    /// A row was late, so the rest of this frame is given up.
    Lost,
}

/// Two bits of a row of blocks, on their way into the buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Delivery {
    pub now: Bit,
    /// The block above five bits that count its pairs of bits.
    pub place: Bits<13>,
    pub bits: Bits<2>,
}

/// The row of blocks that is being shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Shown {
    /// Its half of the buffer. The other is being filled.
    pub half: Bit,
    /// It came in time, and with the right checksum.
    pub is_whole: Bit,
    pub is_flat: Bit,
}

/// Follows the scan with reads from the flash, and never holds it up. Pixel domain; `shown` changes one clock after a
/// row's first cell is asked for.
///
/// Each frame begins with the picture's header. If that has the wrong checksum, it is read again with the next tap. A
/// frame with a bad row moves the tap on too.
#[derive(LogicBlock)]
pub struct Fetcher {
    pub clock: Signal<In, Clock>,
    /// The flash may be used.
    pub allowed: Signal<In, Bit>,
    /// The link is on.
    pub run: Signal<In, Bit>,
    /// The cell that is asked for.
    pub ahead: Signal<In, Ahead>,
    /// The size of the picture.
    pub show: Signal<In, Show>,
    /// To the reader: read, from the picture's start.
    pub reading: Signal<Out, Bit>,
    /// From it.
    pub ready: Signal<In, Bit>,
    /// To it.
    pub more: Signal<Out, Bit>,
    /// To the pads.
    pub tap: Signal<Out, Bits<3>>,
    /// From them, eight clocks after `more`.
    pub bits: Signal<In, Bits<2>>,
    /// To the buffer.
    pub delivery: Signal<Out, Delivery>,
    /// To the decoder.
    pub shown: Signal<Out, Shown>,
    /// A row of this frame or the last was late or damaged.
    pub fault: Signal<Out, Bit>,
    state: DFF<Fetch>,
    place: DFF<Bits<13>>,
    is_last: DFF<Bit>,
    in_header: DFF<Bit>,
    crc: DFF<Bits<16>>,
    chosen_tap: DFF<Bits<3>>,
    filled: DFF<Shown>,
    current: DFF<Shown>,
    was_asking: DFF<Bit>,
    was_running: DFF<Bit>,
    /// One clock: a row of blocks has begun to be shown; it is the frame's last.
    turned: DFF<Bit>,
    ending: DFF<Bit>,
    missed: DFF<Bit>,
    failing: DFF<Bit>,
    stepped: Signal<Local, Bits<16>>,
    first_checksum: Constant<Bits<16>>,
    polynomial: Constant<Bits<16>>,
}

impl Default for Fetcher {
    fn default() -> Self {
        fill!(Fetcher { first_checksum: constant(FIRST_CHECKSUM), polynomial: constant(crc::CRC_16_IBM_3740.poly) })
    }
}

impl Logic for Fetcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, place, is_last, in_header, crc, chosen_tap, filled, current);
        dff_setup!(self, clock, was_asking, was_running, turned, ending, missed, failing);
        self.stepped.next = self.crc.q.val();
        for i in 0..2 {
            if self.stepped.val().get_bit(15) != self.bits.val().get_bit(1 - i) {
                self.stepped.next = (self.stepped.val() << 1.index()) ^ self.polynomial.val();
            } else {
                self.stepped.next = self.stepped.val() << 1.index();
            }
        }
        self.crc.d.next = self.stepped.val();
        self.place.d.next = self.place.q.val() + 1;
        self.is_last.d.next = (self.place.q.val().get_bits::<5>(0) == 30)
            & (self.in_header.q.val() | (self.place.q.val().get_bits::<8>(5) == self.show.val().last_block));
        match self.state.q.val() {
            Fetch::Stopped => {
                self.in_header.d.next = true;
                self.filled.d.next.is_whole = false;
                self.state.d.next = Fetch::Asking;
            }
            Fetch::Asking => {
                self.place.d.next = 0x1ff8.into();
                if self.ready.val() {
                    self.state.d.next = Fetch::Lead;
                }
            }
            Fetch::Lead => {
                self.crc.d.next = self.first_checksum.val();
                self.is_last.d.next = false;
                if self.place.q.val().get_bits::<3>(0).all() {
                    self.state.d.next = Fetch::Blocks;
                }
            }
            Fetch::Blocks => {
                if self.in_header.q.val() {
                    self.filled.d.next.is_flat = self.bits.val().get_bit(0);
                }
                if self.is_last.q.val() {
                    self.state.d.next = Fetch::Tail;
                }
            }
            Fetch::Tail => {
                self.is_last.d.next = false;
                if self.place.q.val().get_bits::<3>(0).all() {
                    self.state.d.next = Fetch::Checking;
                }
            }
            Fetch::Checking => {
                self.in_header.d.next = false;
                self.filled.d.next.is_whole = !self.in_header.q.val() & !self.crc.q.val().any();
                self.state.d.next = Fetch::Waiting;
                if self.in_header.q.val() {
                    self.state.d.next = Fetch::Asking;
                    if self.crc.q.val().any() {
                        self.state.d.next = Fetch::Stopped;
                        self.chosen_tap.d.next = self.chosen_tap.q.val() + 1;
                    }
                }
            }
            _ => {}
        }

        self.was_asking.d.next = self.ahead.val().asking;
        self.was_running.d.next = self.run.val();
        self.turned.d.next = false;
        self.ending.d.next = self.ahead.val().row.get_bits::<10>(2) == self.show.val().last_fours;
        if self.ahead.val().asking
            & !self.was_asking.q.val()
            & !self.ahead.val().row.get_bits::<2>(0).any()
            & !(self.show.val().is_tall.any() & self.ahead.val().row.get_bit(2))
        {
            self.turned.d.next = true;
            self.current.d.next = self.filled.q.val();
            self.current.d.next.half = !self.current.q.val().half;
        }
        if self.turned.q.val() {
            self.filled.d.next.is_whole = false;
            self.missed.d.next = self.missed.q.val() | !self.current.q.val().is_whole;
            self.failing.d.next = self.failing.q.val() | !self.current.q.val().is_whole;
            self.state.d.next = Fetch::Lost;
            if self.ending.q.val() {
                self.state.d.next = Fetch::Stopped;
                self.missed.d.next = false;
                self.failing.d.next = self.missed.q.val() | !self.current.q.val().is_whole;
                // Where the header has not come, the search for a tap is still under way.
                if (self.missed.q.val() | !self.current.q.val().is_whole) & (self.state.q.val() == Fetch::Waiting) {
                    self.chosen_tap.d.next = self.chosen_tap.q.val() + 1;
                }
            } else if self.state.q.val() == Fetch::Waiting {
                self.state.d.next = Fetch::Asking;
            }
        }
        if !self.allowed.val() | (self.was_running.q.val() & !self.run.val()) {
            self.state.d.next = Fetch::Stopped;
            self.missed.d.next = false;
            self.failing.d.next = false;
        }

        self.reading.next = self.state.q.val() != Fetch::Stopped;
        self.more.next = (self.state.q.val() == Fetch::Lead) | (self.state.q.val() == Fetch::Blocks);
        self.tap.next = self.chosen_tap.q.val();
        self.delivery.next.now = self.state.q.val() == Fetch::Blocks;
        self.delivery.next.place = self.place.q.val();
        self.delivery.next.bits = self.bits.val();
        self.shown.next = self.current.q.val();
        self.fault.next = self.failing.q.val();
    }
}
