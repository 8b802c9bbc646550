//! Recovers bit slots from timed changes, as a receiver's PLL does: each period of port 1's clock is cut into seven,
//! and every pin is read in the middle of each seventh.

use super::{changes::Pins, names::N_SHIFT};
use lvdsgen_panel::Link;
use std::collections::VecDeque;

/// The most changes that are held while no clock is found.
const BACKLOG: usize = 4096;

/// Skew is not measured in so many periods after the clock is found.
const SETTLING: u64 = 8;

/// What the slots are given to.
pub(super) trait Sink {
    fn slot(&mut self, pins: Pins);
    /// The clock was away for about so many slots.
    fn pause(&mut self, slots: u64);
}

/// The clock, once two periods in a row have been alike.
#[derive(Clone, Copy)]
struct Lock {
    edge: u64,
    period: u64,
    periods: u64,
    /// The last period was not like the one before.
    slipped: bool,
}

pub(super) struct Sampler<S> {
    pub sink: S,
    clock: u64,
    /// Changes that no slot has reached yet, the pins before the first of them, and after the last.
    pending: VecDeque<(u64, Pins)>,
    sampled: Pins,
    latest: Pins,
    lock: Option<Lock>,
    /// The last two rising edges while there is no lock, and the last edge of the lock before.
    edges: [Option<u64>; 2],
    lost_at: Option<u64>,
    /// The number of regular periods, and their total length.
    periods: u64,
    ticks: u64,
    /// For each pair, the earliest and the latest that an edge came against its slot, in ticks.
    strays: [[f64; 2]; 24],
}

/// Whether two periods differ by less than half a slot.
fn alike(a: u64, b: u64) -> bool {
    a.abs_diff(b).saturating_mul(14) < a
}

impl<S: Sink> Sampler<S> {
    pub fn new(link: &Link, sink: S) -> Self {
        let unknown = Pins { high: 0, unknown: u64::MAX };
        Self {
            sink,
            clock: 1 << link.lanes(),
            pending: VecDeque::new(),
            sampled: unknown,
            latest: unknown,
            lock: None,
            edges: [None; 2],
            lost_at: None,
            periods: 0,
            ticks: 0,
            strays: [[f64::INFINITY, f64::NEG_INFINITY]; 24],
        }
    }

    pub fn change(&mut self, time: u64, pins: Pins) {
        if self.lock.is_some_and(|lock| (time - lock.edge) / 3 > lock.period) {
            self.stop(time);
        }
        if self.pending.len() == BACKLOG {
            self.sampled = self.pending.pop_front().unwrap_or_default().1;
        }
        self.pending.push_back((time, pins));
        let before = std::mem::replace(&mut self.latest, pins);
        if pins.high & !before.high & !before.unknown & self.clock != 0 {
            self.rise(time);
        }
    }

    /// The clock has stopped, or the file has ended at `time`. Reads the two slots that end the last word.
    pub fn stop(&mut self, time: u64) {
        let Some(Lock { edge, period, .. }) = self.lock.take() else { return };
        let slot = period as f64 / 7.0;
        for middle in [0.5 * slot, 1.5 * slot] {
            self.advance(edge, middle, None);
            if middle <= (time - edge) as f64 && self.sampled.high & self.clock != 0 {
                self.sink.slot(self.sampled);
            }
        }
        (self.edges, self.lost_at) = ([None; 2], Some(edge));
    }

    fn rise(&mut self, time: u64) {
        let Some(lock) = self.lock else { return self.seek(time) };
        let period = time - lock.edge;
        self.lock = if alike(lock.period, period) {
            self.read(lock.edge, 0.0, period, 7, lock.periods > SETTLING);
            (self.periods, self.ticks) = (self.periods + 1, self.ticks + period);
            Some(Lock { edge: time, period, periods: lock.periods + 1, slipped: false })
        } else if lock.slipped {
            (self.edges, self.lost_at) = ([None, Some(time)], Some(time));
            None
        } else {
            // The receiver is left to find that the word has the wrong length.
            self.read(lock.edge, 0.0, period, (7.0 * period as f64 / lock.period as f64).round() as u32, false);
            Some(Lock { edge: time, slipped: true, ..lock })
        };
    }

    fn seek(&mut self, time: u64) {
        let [earlier, last] = self.edges;
        self.edges = [last, Some(time)];
        let (Some(first), Some(second)) = (earlier, last) else { return };
        let period = second - first;
        if alike(period, time - second) {
            self.lost_at.inspect(|lost| self.sink.pause(((first - lost) / period).saturating_mul(7).max(1)));
            // A word starts five slots before the clock rises, so the period before the first edge is read too.
            self.read(first, -(period as f64), period, 7, false);
            self.read(first, 0.0, period, 7, false);
            self.lock = Some(Lock { edge: second, period, periods: 0, slipped: false });
            self.rise(time);
        }
    }

    /// Cuts `length` ticks, from `offset` after `edge`, into slots.
    fn read(&mut self, edge: u64, offset: f64, length: u64, slots: u32, measure: bool) {
        let width = length as f64 / f64::from(slots);
        for slot in 0..slots {
            let start = offset + f64::from(slot) * width;
            self.advance(edge, start + width / 2.0, measure.then_some(start));
            self.sink.slot(self.sampled);
        }
    }

    /// Applies the changes up to `until` ticks after `edge`, noting how far each lies from `due`.
    #[inline]
    fn advance(&mut self, edge: u64, until: f64, due: Option<f64>) {
        let since_edge = |time: u64| time.wrapping_sub(edge) as i64 as f64;
        while let Some((time, pins)) = self.pending.pop_front_if(|(time, _)| since_edge(*time) <= until) {
            let before = std::mem::replace(&mut self.sampled, pins);
            let Some(due) = due else { continue };
            let (stray, moved) = (since_edge(time) - due, (pins.high ^ before.high) & !(pins.unknown | before.unknown));
            let mut pairs = (moved | moved >> N_SHIFT) as u32;
            while pairs != 0 {
                let [early, late] = &mut self.strays[pairs.trailing_zeros() as usize];
                (*early, *late) = (early.min(stray), late.max(stray));
                pairs &= pairs - 1;
            }
        }
    }

    /// The mean period of the clock in ticks, if there was one.
    pub fn period(&self) -> Option<f64> {
        (self.periods > 0).then(|| self.ticks as f64 / self.periods as f64)
    }

    /// The data pair whose edges stray furthest from their place against their own port's clock, and the ticks.
    pub fn skew(&self, link: &Link) -> Option<(usize, f64)> {
        let lanes = link.lanes();
        let skew = |pair: usize| {
            let ([early, late], [a, b]) = (self.strays[pair], self.strays[pair - pair % (lanes + 1) + lanes]);
            let clock = if pair < lanes { 0.0 } else { (a + b) / 2.0 };
            Some((pair, (clock - early).max(late - clock))).filter(|(_, ticks)| ticks.is_finite())
        };
        let data = (0..link.ports * (lanes + 1)).filter(|pair| pair % (lanes + 1) < lanes);
        data.filter_map(skew).max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
