//! A panel, once its description has been read and checked.

use crate::{Connector, Contact, Hertz, Limits, Link, PairPin, Pinout};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// Everything that is known of one panel.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Panel {
    pub name: String,
    pub maker: Option<String>,
    pub diagonal_inch: Option<f64>,
    /// Where the figures come from.
    pub source: Option<String>,
    /// What to know before wiring it.
    pub notes: Vec<String>,
    pub width: u32,
    pub height: u32,
    pub link: Link,
    pub timing: Timing,
    pub electrical: Electrical,
    pub power: PowerSteps,
    pub backlight: Backlight,
    pub vcom: Option<VcomChip>,
    /// The standard pinout that the user chose, from which the one connector then comes.
    pub pinout: Option<&'static Pinout>,
    /// Empty unless a datasheet or the user gives the pinout.
    pub connectors: Vec<Connector>,
    /// Figures that no source states.
    pub unconfirmed: Vec<Unconfirmed>,
}

impl Panel {
    /// Whether a pin of its connectors carries this.
    pub fn has_contact(&self, contact: Contact) -> bool {
        self.connectors.iter().any(|connector| connector.pins.contains(&contact))
    }

    /// The pins of pairs that its connectors have.
    pub fn pair_pins(&self) -> impl Iterator<Item = PairPin> {
        self.connectors.iter().flat_map(|connector| &connector.pins).filter_map(|contact| contact.pair_pin())
    }
}

/// Timing limits. The clock and all horizontal figures are per port.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timing {
    pub clock: Limits<Hertz>,
    pub h_total: Limits<u32>,
    pub v_total: Limits<u32>,
    pub refresh: Limits<Hertz>,
    /// Further rates that the datasheet names.
    pub other_refresh: Vec<Hertz>,
    pub line_rate: Limits<Hertz>,
    /// `None` for a panel that goes by DE alone: HS and VS are then held low.
    pub syncs: Option<Syncs>,
    /// The panel goes by DE alone, and misbehaves unless HS and VS are low. Most such panels ignore them.
    pub needs_syncs_low: bool,
    pub de_active_low: bool,
    pub max_jitter_ps: Option<f64>,
    /// How far a data edge may stray from its place against the clock, either way.
    pub max_skew_ps: Option<f64>,
    /// For how long a bit must be steady before and after the receiver samples it.
    pub setup_ps: Option<f64>,
    pub hold_ps: Option<f64>,
}

/// Where HS and VS lie. VS changes at the start of a line's active part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Syncs {
    pub h: Pulse,
    pub v: Pulse,
}

/// One sync pulse, in port clocks or in lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pulse {
    /// From the end of the picture to the start of the pulse.
    pub front_porch: u32,
    pub width: u32,
    pub active_high: bool,
}

impl Pulse {
    /// This pulse, cut down if it does not lie within `blanking`.
    pub(crate) fn fitted(self, blanking: u32) -> Self {
        if self.width > 0 && self.front_porch + self.width <= blanking {
            return self;
        }
        let room = blanking.saturating_sub(1).max(1);
        let front_porch = if self.front_porch < room { self.front_porch } else { room / 2 };
        Self { front_porch, width: self.width.clamp(1, room - front_porch), ..self }
    }
}

/// Supply and input levels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Electrical {
    pub supply_volts: Limits<f64>,
    pub supply_amps: Option<f64>,
    pub inrush_amps: Option<f64>,
    pub common_mode_volts: Limits<f64>,
    pub swing_volts: Limits<f64>,
    /// The difference between P and N beyond which the receiver is sure of a bit.
    pub threshold_volts: Option<f64>,
    pub termination_ohms: Limits<f64>,
    /// What the option pins take as high.
    pub logic_high_volts: Limits<f64>,
}

/// The windows between the panel's power steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PowerSteps {
    /// T1: how long the supply takes to rise after `panel_power`.
    pub supply_rise: Limits<Duration>,
    /// T2, counted from the end of the rise.
    pub supply_to_link: Limits<Duration>,
    /// T3.
    pub link_off_to_supply_off: Limits<Duration>,
    /// T4.
    pub off_time: Limits<Duration>,
    /// T5.
    pub link_to_backlight: Limits<Duration>,
    /// T6.
    pub backlight_off_to_link_off: Limits<Duration>,
}

impl PowerSteps {
    /// T2, T5, T6 and T4, which are the waits that Linux's panel drivers state.
    pub(crate) fn driver_waits(&mut self) -> [&mut Limits<Duration>; 4] {
        [&mut self.supply_to_link, &mut self.link_to_backlight, &mut self.backlight_off_to_link_off, &mut self.off_time]
    }
}

/// The backlight's dimming input.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backlight {
    /// `typ` is the frequency in use, and is always there.
    pub pwm: Limits<Hertz>,
    /// At least 1.
    pub min_duty_percent: u8,
    pub converter: Option<Converter>,
}

/// A backlight converter that comes with the panel and has its own order of steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Converter {
    pub supply_volts: Limits<f64>,
    pub supply_amps: Option<f64>,
    pub inrush_amps: Option<f64>,
    /// T1.
    pub supply_rise: Limits<Duration>,
    /// T2, counted from the end of the rise.
    pub supply_to_pwm: Limits<Duration>,
    /// T3.
    pub pwm_to_on: Limits<Duration>,
    /// T4.
    pub off_to_pwm_off: Limits<Duration>,
    /// T5.
    pub pwm_off_to_supply_off: Limits<Duration>,
    /// It has a `DET` output, low while the backlight is healthy.
    pub fault_output: bool,
}

/// A gamma and VCOM chip of the BUF16821 family on the panel's I²C bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VcomChip {
    pub address: u8,
}

/// A figure that was inferred, borrowed or guessed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unconfirmed {
    /// The key or table of the description, such as `link.depth` or `power`.
    pub key: String,
    /// What it rests on.
    pub why: String,
}
