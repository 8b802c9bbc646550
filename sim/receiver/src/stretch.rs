//! A stretch of time on the slow pins.

use std::time::Duration;

/// A time in which something held.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub from: Duration,
    /// When it ended, or the present if it has not.
    pub to: Duration,
    pub ended: bool,
}

impl Stretch {
    pub fn length(&self) -> Duration {
        self.to - self.from
    }

    pub fn holds(&self, time: Duration) -> bool {
        (self.from..=self.to).contains(&time)
    }
}
