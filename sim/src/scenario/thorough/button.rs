//! The button, and the wiring test, which a hold ends.

use super::script::{Script, WINK_MS};
use crate::engine::Line;
use crate::testbench::Testbench;
use anyhow::Result;
use lvdsgen_bsp::Signal;
use lvdsgen_hdl::control::{button::Button, sequencer::Step};
use lvdsgen_hdl::prelude::ToBits;
use lvdsgen_hdl::protocol::{Command, WIRING_KEY};
use lvdsgen_receiver::verdict::Check;
use std::{collections::BTreeSet, time::Duration};

/// Longer and shorter than the time for which a level must be steady to count.
const SETTLED_MS: u32 = 20;
const BOUNCE_MS: u32 = 12;
/// Makes the pin of a wiring test toggle, about once a second.
const TOGGLE: u32 = 1 << 6;
/// From one change of the heartbeat's own LED to the next.
const BLINK_MS: f64 = 512.0;

fn press(script: &mut Script, pressed: bool, time_ms: u32) {
    script.bench.inputs.pressed = pressed;
    script.bench.wait(script.ms(time_ms));
}

/// A bounce does nothing. A tap moves on by one pattern as it ends, and from the last to the first.
pub(super) fn tap(script: &mut Script) -> Result<()> {
    let count = script.subject.patterns();
    press(script, true, BOUNCE_MS);
    press(script, false, SETTLED_MS);
    script.rests_in(Step::Off)?;
    for from in [15, count - 1] {
        script.set(Command::Pattern, from)?;
        press(script, true, SETTLED_MS);
        script.rests_in(Step::Off)?;
        press(script, false, SETTLED_MS);
        script.status.pattern = ((from + 1) % count).to_bits();
        script.rests_in(Step::Off)?;
    }
    script.set(Command::Pattern, script.config.pattern as u32)
}

/// Presses the button until just before that counts as a hold, and shows the testbench to `watch` on the way.
fn begin_hold(script: &mut Script, step: Step, mut watch: impl FnMut(&Testbench)) -> Result<()> {
    script.bench.inputs.pressed = true;
    for percent in 0..100 {
        (script.progress)("holding the button", Some(f64::from(percent) / 100.0));
        script.bench.run_until(script.ms(Button::HOLD_MS / 100), |bench| {
            watch(bench);
            false
        });
    }
    script.rests_in(step)
}

fn end_hold(script: &mut Script, power: bool) {
    press(script, true, SETTLED_MS);
    press(script, false, SETTLED_MS);
    script.status.wanted = power;
}

/// A hold turns the power off, and changes no pattern.
pub(super) fn hold_for_off(script: &mut Script) -> Result<()> {
    let step = script.status.power_step().unwrap_or(Step::Off);
    let (line, beat_ms) =
        if script.config.board_facts.winks { (Line::LockLed, WINK_MS) } else { (Line::PulseLed, BLINK_MS) };
    let (mut lit, mut blinks) = (script.bench.pins().is_high(line), Vec::new());
    begin_hold(script, step, |bench| {
        if bench.pins().is_high(line) != lit {
            lit = !lit;
            blinks.push(bench.now().as_secs_f64());
        }
    })?;
    if let Some(led) = script.pin(line) {
        script.expect(&format!("{led} blinking once a second"), (1..=2).contains(&blinks.len()), true)?;
        // It has counted milliseconds since configuration, so it shows one that is a single clock short.
        let tick = script.ms(1000).as_secs_f64() / 1e3;
        let astray = blinks[0] - (blinks[0] / (beat_ms * tick)).round() * beat_ms * tick;
        let name = format!("the drift of {led} against the oscillator");
        script.expect_passed([Check::range(&name, astray.abs(), None, Some(tick / 4.0), "s")])?;
    }
    end_hold(script, false);
    script.await_off()
}

/// A hold turns the power on. A bridge is sent no video, so it only wants to.
pub(super) fn hold_for_on(script: &mut Script) -> Result<()> {
    script.set(Command::Power, 0)?;
    begin_hold(script, Step::Off, |_| ())?;
    end_hold(script, true);
    if script.subject.input.is_some() {
        return script.rests_in(Step::Off);
    }
    script.light_unseen()
}

/// Raises each pin alone, and then has one toggle until a hold ends the test.
pub(super) fn wiring_test(script: &mut Script) -> Result<()> {
    let raised = |bench: &Testbench| {
        let pins = bench.pins();
        Vec::from_iter((0..64).filter(|pin| [pins.p, pins.n][*pin as usize % 2] >> (pin / 2) & 1 == 1))
    };
    script.set(Command::Power, 0)?;
    let until_seen = script.lock();
    script.bench.wait(until_seen);
    for pin in 0..script.config.board_link().pins().count() as u32 {
        script.set(Command::WiringTest, WIRING_KEY << 16 | pin)?;
        script.rests_in(Step::Test)?;
        script.expect("the list of high pins", raised(script.bench), vec![pin])?;
    }
    script.set(Command::WiringTest, WIRING_KEY << 16 | TOGGLE)?;
    script.bench.wait(script.ms(2));
    let mut seen = BTreeSet::from([raised(script.bench)]);
    script.bench.wait(script.ms(2 * SETTLED_MS));
    if !script.subject.signals.contains(&Signal::Button) {
        script.set(Command::Power, 0)?;
        return script.await_off();
    }
    let lead = Duration::from_secs_f64(script.subject.driver_lead / script.bench.paced_clock().0);
    let mut n_high_since = None;
    begin_hold(script, Step::Test, |bench| {
        let high = raised(bench);
        n_high_since = (high == [1]).then(|| n_high_since.unwrap_or(bench.now()));
        if n_high_since.is_none_or(|since| bench.now() >= since + lead) {
            seen.insert(high);
        }
    })?;
    script.expect("the lists of high pins as one toggles", seen, [vec![], vec![0]].into())?;
    end_hold(script, false);
    script.await_off()
}
