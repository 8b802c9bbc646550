//! One level, from a pin or another domain.

use crate::prelude::*;

/// Two flip-flops in a row, of which the first may go metastable. `q` starts low, and follows `d` on the second edge
/// of `clock`, or on the third if `d` changed just at the first.
///
/// It assumes that `d` has no glitches, and that each level lasts longer than one period of `clock`.
///
/// It does not guarantee that a shorter pulse is seen, or that two synchronisers whose inputs change together give
/// their outputs on the same clock. So it cannot carry the bits of a word.
#[derive(Default, LogicBlock)]
pub struct Synchroniser {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, Bit>,
    pub q: Signal<Out, Bit>,
    first: DFF<Bit>,
    second: DFF<Bit>,
}

impl Logic for Synchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second);
        self.first.d.next = self.d.val();
        self.second.d.next = self.first.q.val();
        self.q.next = self.second.q.val();
    }
}
