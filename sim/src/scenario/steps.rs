//! What a board should do, what the panel saw, and the steps that every scenario takes.

use crate::engine::Line;
use crate::testbench::Testbench;
use lvdsgen_flow::Progress;
use lvdsgen_hdl::config::{Config, Extras};
use lvdsgen_hdl::protocol::{Command, Identity, Outcome};
use lvdsgen_panel::{Mode, Schedule};
use lvdsgen_plan::Design;
use lvdsgen_receiver::picture::Picture;
use lvdsgen_receiver::verdict::{Check, Verdict};
use std::time::Duration;

/// What the board should do, beyond keeping to the panel's limits.
pub struct Expected {
    /// The first frame.
    pub picture: Picture,
    pub h_total: u32,
    pub v_total: u32,
    pub brightness: u8,
    /// Only to know how long to wait.
    pub schedule: Schedule,
    pub extras: Extras,
    pub senses_supply: bool,
}

impl Expected {
    pub fn new(design: &Design, picture: Picture) -> Self {
        let (Config { mode, brightness, schedule, extras, .. }, senses_supply) =
            (design.config.clone(), design.senses_supply());
        Self { picture, h_total: mode.h_total, v_total: mode.v_total, brightness, schedule, extras, senses_supply }
    }
}

/// What the panel saw.
pub struct Findings {
    pub verdict: Verdict,
    pub picture: Option<Picture>,
    pub mode: Option<Mode>,
    /// The steps that would have taken too long to simulate.
    pub unreached: Vec<&'static str>,
}

/// Takes the listening panel away, and judges the link that it got. Gives its latest picture and mode.
pub(super) fn judge_frames(
    bench: &mut Testbench,
    expected: &Expected,
    checks: &mut Vec<Check>,
) -> (Option<Picture>, Option<Mode>) {
    let (receiver, port_clock, link) = (bench.receiver.take(), bench.fixture.port_clock, &bench.fixture.panel.link);
    let mode = receiver.as_ref().and_then(|receiver| receiver.measured(port_clock));
    checks.extend(receiver.iter().flat_map(|receiver| receiver.judge(port_clock)));
    let totals = |h: u32, v: u32| format!("{h} x {v}");
    let planned = totals(expected.h_total, expected.v_total);
    checks.extend(mode.map(|mode| Check::equal("totals as planned", totals(mode.h_total, mode.v_total), planned)));
    let level = |high: bool| if high { "high" } else { "low" };
    let selected = level(link.select_level(link.mapping));
    let name = format!("lvds_sel for {}", link.mapping);
    checks.push(Check::equal(&name, level(bench.pins().is_high(Line::LvdsSel)), selected));
    (receiver.and_then(|receiver| receiver.picture().cloned()), mode)
}

pub(super) fn await_backlight(bench: &mut Testbench, expected: &Expected, progress: Progress, checks: &mut Vec<Check>) {
    let usual = time_to_light(&expected.schedule);
    let lit = phase(bench, "waiting for the backlight", usual, progress, |bench| bench.supply().backlight_on);
    checks.push(happened("backlight comes on", lit));
    checks.push(duty(bench, expected.brightness));
}

/// Lets the PWM run for some periods, and measures the last.
pub(super) fn duty(bench: &mut Testbench, percent: u8) -> Check {
    bench.wait(4 * pwm_period(bench));
    // A pulse is rounded up to a whole clock, of at least a hundred to the period.
    let asked = f64::from(percent);
    let duty = bench.power.pwm().map_or(0.0, |(_, duty)| duty);
    Check::range("PWM duty as asked", duty, Some(asked - 0.01), Some(asked + 1.0), "%")
}

pub(super) fn power_off(bench: &mut Testbench, expected: &Expected, progress: Progress) {
    bench.ask(Command::Power, 0);
    let usual = time_to_power_off(&expected.schedule) + pwm_period(bench);
    phase(bench, "powering down", usual, progress, |bench| !bench.supply().panel_power);
    bench.wait(Duration::from_millis(2));
}

pub(super) fn pwm_period(bench: &Testbench) -> Duration {
    Duration::from_secs_f64(bench.fixture.panel.backlight.pwm.typ.map_or(0.0, |pwm| 1.0 / pwm.0))
}

/// The longest that these waits take together.
pub(super) fn milliseconds(waits: &[u32]) -> Duration {
    Duration::from_millis(waits.iter().map(|&wait| u64::from(wait) + 1).sum())
}

pub(super) fn time_to_light(waits: &Schedule) -> Duration {
    milliseconds(&[waits.link_to_backlight_ms, waits.backlight_supply_to_pwm_ms, waits.pwm_to_on_ms])
}

pub(super) fn time_to_power_off(waits: &Schedule) -> Duration {
    milliseconds(&[
        waits.off_to_pwm_off_ms,
        waits.pwm_off_to_supply_off_ms,
        waits.backlight_off_to_link_off_ms,
        waits.link_off_to_deselect_ms,
        waits.deselect_to_supply_off_ms,
    ])
}

/// Runs until `done`, which is due after `usual`. Gives up when it is half as late again.
pub(super) fn phase(
    bench: &mut Testbench,
    name: &str,
    usual: Duration,
    progress: Progress,
    done: impl Fn(&Testbench) -> bool,
) -> bool {
    (0..150).any(|percent| {
        progress(name, Some(f64::from(percent.min(100)) / 100.0));
        bench.run_until(usual / 100, &done)
    })
}

pub(super) fn happened(name: &str, happened: bool) -> Check {
    Check::equal(name, if happened { "yes" } else { "no" }, "yes")
}

/// Takes the supply away from a panel that is off, which the board must report.
pub(super) fn missing_supply(bench: &mut Testbench) -> Check {
    bench.inputs.no_supply = true;
    let status = bench.status();
    bench.inputs.no_supply = false;
    happened("a missing supply is seen", status.is_some_and(|status| status.no_supply))
}

/// Asks the board over its serial port what it was built for.
pub(super) fn identity(bench: &mut Testbench, expected: &Expected) -> Check {
    let mut word = |index| bench.ask(Command::Identity, index).filter(|reply| reply.0 == Outcome::Done);
    let size = word(1).map(|(_, value)| {
        let mut words = [0; Identity::WORDS];
        words[1] = value;
        let said = Identity::from_words(words);
        format!("{} x {}", said.width, said.height)
    });
    let wanted = format!("{} x {}", expected.picture.width, expected.picture.height);
    Check::equal("size told on the serial port", size.unwrap_or_else(|| "no reply".to_owned()), wanted)
}
