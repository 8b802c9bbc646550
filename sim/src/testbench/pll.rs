//! When a bridge's PLL is locked.

use super::Femtoseconds;

/// A PLL that does no more than its datasheet promises: it locks only after a reset that ends with its reference
/// running, and takes its longest time for it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PllModel {
    in_reset: bool,
    locks_at: Option<Femtoseconds>,
}

impl PllModel {
    const LOCK_TIME: Femtoseconds = 50_000_000_000;

    /// Its reference has started or stopped, so that any earlier reset is of no use.
    pub fn lose_reference(&mut self) {
        self.locks_at = None;
    }

    /// Takes the level of its reset.
    pub fn reset(&mut self, now: Femtoseconds, high: bool, reference_runs: bool) {
        if std::mem::replace(&mut self.in_reset, high) != high {
            self.locks_at = (!high && reference_runs).then_some(now + Self::LOCK_TIME);
        }
    }

    /// Whether it locks on this edge of its reference.
    #[inline]
    pub fn locks(&mut self, now: Femtoseconds) -> bool {
        self.locks_at.take_if(|at| *at <= now).is_some()
    }
}
