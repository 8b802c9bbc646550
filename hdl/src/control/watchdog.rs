//! Watches that the PLL is locked and that its clock really runs.

use crate::delay::Synchroniser;
use crate::prelude::*;

/// Pixel clocks from `ping` to `echo`. A stopped link takes fewer to bring every LVDS pin low, so an echo also shows
/// that the serializer holds no stale bit.
pub const ECHO_CLOCKS: usize = 8;

/// Sends a ping through the pixel domain on every tick. Control domain.
///
/// `alive` rises after two echoes in a row. It falls three clocks after `lock` does, or within two ticks of the
/// clock stopping under a `lock` that stays high.
#[derive(Default, LogicBlock)]
pub struct Watchdog {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub lock: Signal<In, Bit>,
    pub ping: Signal<Out, Bit>,
    pub echo: Signal<In, Bit>,
    pub alive: Signal<Out, Bit>,
    locked: Synchroniser,
    answer: Synchroniser,
    sent: DFF<Bit>,
    once: DFF<Bit>,
    twice: DFF<Bit>,
}

impl Logic for Watchdog {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, locked, answer);
        dff_setup!(self, clock, sent, once, twice);
        self.locked.d.next = self.lock.val();
        self.answer.d.next = self.echo.val();
        if !self.locked.q.val() | (self.tick.val() & (self.answer.q.val() != self.sent.q.val())) {
            self.once.d.next = false;
            self.twice.d.next = false;
        } else if self.tick.val() {
            self.sent.d.next = !self.sent.q.val();
            self.once.d.next = true;
            self.twice.d.next = self.once.q.val();
        }
        self.ping.next = self.sent.q.val();
        self.alive.next = self.twice.q.val();
    }
}
