//! Measures the input's clock against the board's oscillator.

use crate::config::Config;
use crate::delay::Synchroniser;
use crate::prelude::*;

/// Counts input clocks from one tick to the next. `tick` and `clocks` are in the control domain.
///
/// `clocks` is 0 within two ticks of the input's clock stopping.
#[derive(Default, LogicBlock)]
pub struct FrequencyCounter {
    pub in_clock: Signal<In, Clock>,
    pub control_clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub clocks: Signal<Out, Bits<18>>,
    /// Changes level to ask for a count. The input domain answers with the same level once `counted` holds it.
    gate: DFF<Bit>,
    answer: Synchroniser,
    waiting: DFF<Bit>,
    result: DFF<Bits<18>>,
    asked: Synchroniser,
    seen: DFF<Bit>,
    restart: DFF<Bit>,
    answered: DFF<Bit>,
    count: DFF<Bits<18>>,
    counted: DFF<Bits<18>>,
}

impl FrequencyCounter {
    /// The time between ticks: a millisecond, rounded up to whole control clocks.
    pub fn gate_seconds(config: &Config) -> f64 {
        f64::from(config.clocks_per_ms()) / config.control_clock.0
    }
}

impl Logic for FrequencyCounter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, in_clock, asked);
        dff_setup!(self, in_clock, seen, restart, answered, count, counted);
        self.asked.d.next = self.gate.q.val();
        self.seen.d.next = self.asked.q.val();
        self.restart.d.next = self.seen.q.val() ^ self.asked.q.val();
        self.answered.d.next = self.seen.q.val();
        self.count.d.next = self.count.q.val() + 1;
        if self.restart.q.val() {
            self.counted.d.next = self.count.q.val();
            self.count.d.next = 1.into();
        }

        clock!(self, control_clock, answer);
        dff_setup!(self, control_clock, gate, waiting, result);
        self.answer.d.next = self.answered.q.val();
        if !self.waiting.q.val() {
            self.gate.d.next = self.gate.q.val() ^ self.tick.val();
            self.waiting.d.next = self.tick.val();
        } else if self.answer.q.val() == self.gate.q.val() {
            self.result.d.next = self.counted.q.val();
            self.waiting.d.next = false;
        } else if self.tick.val() {
            self.result.d.next = 0.into();
        }
        self.clocks.next = self.result.q.val();
    }
}
