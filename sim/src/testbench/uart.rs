//! The computer's end of the board's serial port.

use super::Femtoseconds;
use std::collections::VecDeque;

/// Makes bytes of the level of `uart_tx`.
pub(super) struct Listener {
    bit: Femtoseconds,
    high: bool,
    /// When the next bit is due, how many have come, and their levels.
    byte: Option<(Femtoseconds, u32, u32)>,
    received: VecDeque<u8>,
}

impl Listener {
    pub fn new(baud: f64) -> Self {
        Self { bit: (1e15 / baud) as Femtoseconds, high: true, byte: None, received: VecDeque::new() }
    }

    pub fn level(&mut self, now: Femtoseconds, high: bool) {
        while let Some((due, count, levels)) = self.byte.filter(|byte| byte.0 < now) {
            let levels = levels | u32::from(self.high) << count;
            self.byte = (count < 9).then_some((due + self.bit, count + 1, levels));
            if count == 9 && self.high && levels & 1 == 0 {
                self.received.push_back((levels >> 1) as u8);
            }
        }
        if self.byte.is_none() && self.high && !high {
            self.byte = Some((now + self.bit / 2, 0, 0));
        }
        self.high = high;
    }

    /// The bytes that have come by `now`.
    pub fn take(&mut self, now: Femtoseconds) -> Vec<u8> {
        self.level(now, self.high);
        self.received.drain(..).collect()
    }
}
