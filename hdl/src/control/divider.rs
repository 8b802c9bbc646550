//! The divider that makes the control clock.

use crate::prelude::*;
use lvdsgen_panel::Hertz;

/// Divides the oscillator by a whole number, for a clock buffer. Oscillator domain; `slow` is a flip-flop, with no
/// latency after it.
///
/// A slow control clock keeps the counters small, and lets a whole power cycle be simulated on the bitstream. It is one
/// bit of a counter, which runs freely for a power of two, and otherwise skips counts evenly from both halves.
#[derive(LogicBlock)]
pub struct Divider {
    /// The oscillator.
    pub clock: Signal<In, Clock>,
    /// The divided clock.
    pub slow: Signal<Out, Bit>,
    count: DFF<Bits<9>>,
    tap: Constant<Bits<4>>,
    skips: Constant<Bit>,
    first: Constant<Bits<9>>,
    last: Constant<Bits<9>>,
}

impl Divider {
    /// The least power of two that brings `oscillator` under 6 MHz: at least 2.
    pub fn usual(oscillator: Hertz) -> u32 {
        (1..8).map(|halvings| 1 << halvings).find(|&by| oscillator.0 / f64::from(by) < 6e6).unwrap_or(256)
    }

    /// The clock that [`usual`](Self::usual) gives.
    pub fn usual_clock(oscillator: Hertz) -> Hertz {
        Hertz(oscillator.0 / f64::from(Self::usual(oscillator)))
    }

    /// `by` is from 2 to 512.
    pub fn new(by: u32) -> Self {
        let half = by.next_power_of_two() / 2;
        let first = half - by / 2;
        fill!(Divider {
            tap: constant(half.ilog2()),
            skips: Constant::new(!by.is_power_of_two()),
            first: constant(first),
            last: constant(first + by - 1),
        })
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.count.d.next = self.count.q.val() + 1;
        if self.skips.val() & (self.count.q.val() == self.last.val()) {
            self.count.d.next = self.first.val();
        }
        self.slow.next = self.count.q.val().get_bit(self.tap.val().index());
    }
}
