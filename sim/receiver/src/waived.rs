//! Marks the checks that were held against a plan's figure in place of the description's.

use crate::{receiver::PULSE_CHECKS, verdict::Verdict};
use lvdsgen_panel::Waiver;

impl Verdict {
    /// For a verdict on [`Panel::as_planned`](lvdsgen_panel::Panel::as_planned). A check that failed stays failed.
    pub fn mark_waived(&mut self, waivers: &[Waiver]) {
        for check in self.checks.iter_mut().filter(|check| check.passed) {
            check.waived = waivers.iter().find(|waiver| check_name(waiver) == check.name).map(|it| it.reason());
        }
    }
}

fn check_name(waiver: &Waiver) -> &'static str {
    match waiver {
        Waiver::Clock { .. } => "port clock",
        Waiver::LineRate { .. } => "line rate",
        Waiver::Refresh { .. } => "refresh",
        Waiver::HTotal { .. } => "horizontal total",
        Waiver::VTotal { .. } => "vertical total",
        Waiver::HSync(_) => PULSE_CHECKS[0],
        Waiver::VSync(_) => PULSE_CHECKS[1],
        Waiver::Pwm { .. } => "PWM frequency",
        Waiver::OffTime => "off time (T4)",
    }
}
