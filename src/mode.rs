//! A link's timing.

use lvdsgen_plan::summary::ModeSummary;

/// The timing of a link. The clock and `h_total` are per port.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// Words a second on each pair.
    pub clock_hz: f64,
    /// Clocks to a line, blanking included.
    pub h_total: u32,
    /// Lines to a frame, blanking included.
    pub v_total: u32,
    /// Frames a second.
    pub refresh_hz: f64,
}

impl Mode {
    pub(crate) fn new(mode: impl Into<ModeSummary>) -> Self {
        let ModeSummary { clock_hz, h_total, v_total, refresh_hz } = mode.into();
        Self { clock_hz, h_total, v_total, refresh_hz }
    }
}
