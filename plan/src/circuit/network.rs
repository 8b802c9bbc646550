//! The resistors that turn two CMOS outputs into an LVDS pair.
//!
//! Each pin passes through one resistor. Behind those, one lies across the pair, and at 3.3 V each pin has one to ground.

use lvdsgen_panel::Electrical;
use serde::Serialize;

/// The output resistance of a pin. It is assumed, not measured.
pub const DRIVER_OHMS: f64 = 20.0;
/// The panel's termination, where its description gives none.
const TERMINATION_OHMS: f64 = 100.0;

/// One pair's resistors, all standard values, and the DC levels that they give the panel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Network {
    pub bank_volts: f64,
    /// In each pin.
    pub series_ohms: f64,
    pub across_ohms: f64,
    /// From each pin to ground. At 3.3 V it brings the common mode down from 1.65 V.
    pub shunt_ohms: Option<f64>,
    pub termination_ohms: f64,
    pub swing_volts: f64,
    pub common_mode_volts: f64,
}

impl Network {
    /// The network for a bank of 2.5 V or 3.3 V.
    pub fn new(bank_volts: f64, panel: &Electrical) -> Self {
        let (series_ohms, across_ohms, shunt_ohms) =
            if bank_volts > 3.0 { (220.0, 150.0, Some(680.0)) } else { (150.0, 140.0, None) };
        let termination_ohms = panel.termination_ohms.typ.unwrap_or(TERMINATION_OHMS);
        // One pin is high and one low: half the bank's voltage in common, and half either way about that.
        let source = DRIVER_OHMS + series_ohms;
        let divide = |siemens: f64| 1.0 / (1.0 + source * siemens);
        let to_ground = shunt_ohms.map_or(0.0, f64::recip);
        Self {
            bank_volts,
            series_ohms,
            across_ohms,
            shunt_ohms,
            termination_ohms,
            swing_volts: bank_volts * divide(to_ground + 2.0 / across_ohms + 2.0 / termination_ohms),
            common_mode_volts: bank_volts / 2.0 * divide(to_ground),
        }
    }

    /// The current that one pair draws from its bank.
    pub fn bank_amps(&self) -> f64 {
        (self.bank_volts - self.common_mode_volts - self.swing_volts / 2.0) / (DRIVER_OHMS + self.series_ohms)
    }
}
