//! A plan's gateware on a slower clock, so that seconds can be simulated. The plan itself stays as it is.

use anyhow::Result;
use lvdsgen_flow::design::Design;
use lvdsgen_hdl::bridge::mode_checker::ModeChecker;
use lvdsgen_panel::Hertz;
use lvdsgen_plan::Plan;

/// The slowest control clock at which the UART still sends a frame's bits well inside the protocol's pause.
const SLOWEST_CONTROL_CLOCK: f64 = 25e3;

/// The design for an oscillator of some kilohertz. Every wait keeps its real length in far fewer clocks.
pub fn design(plan: &Plan) -> Result<Design> {
    let pwm = plan.panel.backlight.pwm.typ.unwrap_or_default().0;
    // A bridge times the input's frames by this clock.
    let for_frames = plan.bridge().map_or(0.0, |_| ModeChecker::LEAST_CLOCKS_PER_FRAME * plan.mode.refresh().0);
    let clocks_per_period = (SLOWEST_CONTROL_CLOCK.max(for_frames) / pwm / 100.0).ceil() * 100.0;
    let mut design = Design::new(plan.clone())?;
    design.oscillator = Hertz(pwm * clocks_per_period);
    design.config.control_clock = design.oscillator;
    Ok(design)
}
