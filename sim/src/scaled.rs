//! A plan's gateware on a slower clock, so that seconds can be simulated. The plan itself stays as it is.

use anyhow::Result;
use lvdsgen_flow::design::Design;
use lvdsgen_hdl::{bridge::mode_checker::ModeChecker, control::pwm::Pwm};
use lvdsgen_panel::Hertz;
use lvdsgen_plan::Plan;

/// The slowest control clock at which the UART still sends a frame's bits well inside the protocol's pause.
const SLOWEST_CONTROL_CLOCK: f64 = 25e3;

/// How far the PWM may be from the description's typical frequency, as a fraction.
const PWM_ERROR: f64 = 0.001;

/// The design for an oscillator of some kilohertz. Every wait keeps its real length in far fewer clocks.
///
/// The clock is a whole number of kilohertz, so that its millisecond is exact, and one that gives a PWM which the panel
/// allows. If there is none, it is the plan's own control clock.
pub fn design(plan: &Plan) -> Result<Design> {
    let limits = plan.panel.backlight.pwm;
    let pwm = limits.typ.unwrap_or_default().0;
    // A bridge times the input's frames by this clock.
    let for_frames = plan.bridge().map_or(0.0, |_| ModeChecker::LEAST_CLOCKS_PER_FRAME * plan.mode.refresh().0);
    // With a whole number of clocks to each percent, the duty is exact too.
    let percent = pwm * f64::from(Pwm::LEAST_PERIOD);
    let slowest = (SLOWEST_CONTROL_CLOCK.max(for_frames) / percent).ceil() * percent;
    let allowed = plan.panel.as_planned(plan.mode.h_total, &plan.waivers).backlight.pwm;
    let keeps_pwm = |&clock: &Hertz| {
        let made = Pwm::frequency(clock, limits);
        allowed.allow(made) && (made.0 / pwm - 1.0).abs() <= PWM_ERROR
    };
    let clocks = ((slowest / 1e3).ceil() as u32..).map(|kilohertz| Hertz(f64::from(kilohertz) * 1e3));
    let clock = clocks.take_while(|&clock| clock < plan.control_clock).find(keeps_pwm);
    at(plan, clock.unwrap_or(plan.control_clock))
}

/// The design for an oscillator that is the control clock itself.
pub fn at(plan: &Plan, clock: Hertz) -> Result<Design> {
    let mut design = Design::new(plan.clone())?;
    (design.oscillator, design.config.control_clock) = (clock, clock);
    Ok(design)
}
