//! Time keeping at its full length, which the proofs shorten.

use crate::tick;
use lvdsgen_hdl::control::divider::Divider;
use lvdsgen_hdl::control::timer::{Ticker, Timer};
use lvdsgen_hdl::prelude::*;
use lvdsgen_panel::Schedule;

#[test]
fn the_divider_gives_an_even_clock_for_any_whole_number() {
    for by in [2, 3, 5, 32, 33, 46, 400, 512] {
        let mut divider = Divider::new(by);
        let level = |_| {
            tick(&mut divider, |divider| &mut divider.clock);
            divider.slow.val()
        };
        let levels: Vec<_> = (0..5 * by).map(level).collect();
        let halves: Vec<_> = levels.chunk_by(|a, b| a == b).map(|half| half.len() as u32).collect();
        assert_eq!(halves[1..5], [by.div_ceil(2), by / 2, by.div_ceil(2), by / 2], "{by}");
    }
}

#[test]
fn ticks_come_at_their_period_up_to_the_fastest_control_clock() {
    for period in [25, 3125, 6000] {
        let mut ticker = Ticker::new(period);
        let is_tick = |_: &u32| {
            tick(&mut ticker, |ticker| &mut ticker.clock);
            ticker.tick.val()
        };
        assert_eq!(Vec::from_iter((2..=3 * period).filter(is_tick)), [period, 2 * period, 3 * period]);
    }
}

#[test]
fn a_wait_ends_on_the_tick_after_its_last_whole_one_and_stays_ended() {
    let mut timer = Timer::default();
    for wait in [0, 1, 1012, Schedule::MAX_WAIT_MS] {
        (timer.restart.next, timer.tick.next, timer.ticks.next) = (true, true, wait.to_bits());
        tick(&mut timer, |timer| &mut timer.clock);
        timer.restart.next = false;
        for ticks in 1..wait + 300 {
            tick(&mut timer, |timer| &mut timer.clock);
            assert_eq!(timer.done.val(), ticks > wait, "{ticks} of {wait}");
        }
    }
}
