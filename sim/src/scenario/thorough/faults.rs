//! What goes wrong under a lit panel: the PLL, and the backlight's converter.

use super::script::Script;
use crate::scenario::steps;
use crate::testbench::Pace;
use anyhow::Result;
use lvdsgen_hdl::control::{backlight::DET_MS, sequencer::Step};
use lvdsgen_hdl::protocol::Command;
use std::time::Duration;

/// The backlight and the pairs must be off within `time`, and the rest must follow in order.
fn link_is_lost(script: &mut Script, time: Duration) -> Result<()> {
    script.bench.wait(time);
    let supply = script.bench.supply();
    script.expect(
        &format!("{time:?} later, the backlight or a pair on"),
        supply.backlight_on || supply.pairs_driven,
        false,
    )?;
    script.bench.unplug();
    (script.status.alive, script.status.link_fault) = (false, true);
    script.await_off()
}

/// The lock falls while the clock runs on, so nothing else can tell the board.
pub(super) fn loss_of_lock(script: &mut Script) -> Result<()> {
    script.bench.power.excuse_link_loss(script.bench.now());
    script.bench.inputs.lock = false;
    link_is_lost(script, Duration::from_micros(50))
}

/// Holds every power step so far against the description's windows.
pub(super) fn power_steps(script: &mut Script) -> Result<()> {
    let checks = script.bench.power.judge(script.bench.now());
    script.expect_passed(checks)
}

/// A short `DET` is ignored. A long one puts the backlight out for good, and leaves the link alone.
pub(super) fn det(script: &mut Script) -> Result<()> {
    for time in [DET_MS - 2, DET_MS + 3] {
        script.bench.inputs.det = true;
        script.bench.wait(script.ms(time));
        script.bench.inputs.det = false;
        script.expect(
            &format!("after {time} ms of DET, backlight_on"),
            script.bench.supply().backlight_on,
            time < DET_MS,
        )?;
        script.bench.wait(script.ms(1));
    }
    let usual = steps::time_to_power_off(&script.config.schedule) + steps::pwm_period(script.bench);
    script.expect_soon("the converter to go off", usual, |bench| !bench.supply().backlight_power)?;
    script.status.backlight_fault = true;
    script.rests_in(Step::Run)
}

/// The clock stops under a lock that stays high. Turning the power off then clears every fault, and the panel
/// lights again.
pub(super) fn stopped_clock(script: &mut Script) -> Result<()> {
    script.bench.set_pace(Pace::Stopped);
    let time = script.ms(3);
    link_is_lost(script, time)?;
    script.set(Command::Power, 0)?;
    script.rests_in(Step::Off)?;
    script.set(Command::Power, 1)?;
    script.light_unseen()
}
