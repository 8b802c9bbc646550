//! Everything that the gateware is built from.

use crate::pattern::Pattern;
use crate::remap::Remap;
use lvdsgen_panel::{Hertz, Mode, Panel, Schedule};

/// The plan, as far as the gateware needs it.
#[derive(Clone, Debug)]
pub struct Config {
    pub panel: Panel,
    pub mode: Mode,
    pub schedule: Schedule,
    pub remap: Remap,
    /// The pattern and brightness at start.
    pub pattern: Pattern,
    pub brightness: u8,
    /// The clock of the control domain, divided down from the board's oscillator.
    pub control_clock: Hertz,
}

impl Config {
    pub const BAUD: u32 = 115_200;

    /// Pairs on all ports, clocks included.
    pub fn pairs(&self) -> usize {
        self.panel.link.ports * (self.panel.link.lanes() + 1)
    }

    /// Control clocks to a millisecond, rounded up so that no wait is short.
    pub fn clocks_per_ms(&self) -> u32 {
        (self.control_clock.0 / 1e3).ceil() as u32
    }

    /// Control clocks to a UART bit. A simulation with a slow control clock gets a slow UART.
    pub fn clocks_per_bit(&self) -> u32 {
        ((self.control_clock.0 / f64::from(Self::BAUD)).round() as u32).max(4)
    }

    /// Control clocks to a PWM period: the nearest count whose frequency the panel allows.
    pub fn clocks_per_pwm_period(&self) -> u32 {
        let limits = self.panel.backlight.pwm;
        let exact = self.control_clock.0 / limits.typ.map_or(200.0, |typ| typ.0);
        let allowed = |clocks: &f64| limits.allow(Hertz(self.control_clock.0 / clocks));
        let clocks = [exact.round(), exact.floor(), exact.ceil()].into_iter().find(allowed);
        (clocks.unwrap_or(exact.round()) as u32).max(100)
    }

    /// Whether the backlight converter has a `DET` output.
    pub fn watches_det(&self) -> bool {
        self.panel.backlight.converter.as_ref().is_some_and(|converter| converter.fault_output)
    }
}
