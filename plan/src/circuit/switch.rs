//! The high-side switch that turns a supply on, and how slowly it must do so.
//!
//! A P-channel MOSFET carries the supply. An N-channel one pulls its gate down through a divider. A capacitor from
//! gate to drain sets the slope, and a larger one from gate to source keeps it off while the supply is plugged in.

use lvdsgen_panel::{Limits, Panel, Schedule};
use serde::Serialize;
use std::time::Duration;

/// How many times its least rise time a switch may take in all, where a datasheet gives no most.
const SLOWEST_RISE: u32 = 6;
/// With its margin, this still fits the sequencer's counter.
const LONGEST_OFF_TIME: Duration = Duration::from_millis(7900);

/// What one supply asks of its switch.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Switch {
    /// The signal that turns it on.
    pub enable: &'static str,
    /// What it feeds.
    pub load: &'static str,
    pub volts: Option<f64>,
    pub amps: Option<f64>,
    pub inrush_amps: Option<f64>,
    pub min_rise_ms: Option<f64>,
    pub max_rise_ms: Option<f64>,
    /// How long after the enable the next power step needs the supply to be up.
    pub up_within_ms: f64,
    /// How long after the enable's fall the supply must have begun to fall, and must be gone.
    pub falling_within_ms: Option<f64>,
    pub gone_within_ms: Option<f64>,
    /// `None` if the voltage is not known, or this circuit cannot keep the times.
    pub circuit: Option<GateDrive>,
}

/// Standard values, and the times that they give by calculation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct GateDrive {
    pub gate_source_ohms: f64,
    pub gate_drive_ohms: f64,
    pub gate_source_farads: f64,
    pub gate_drain_farads: f64,
    /// The gate voltage at which the P-channel MOSFET is assumed to carry the load.
    pub plateau_volts: f64,
    /// The gate voltage that it ends at.
    pub gate_volts: f64,
    pub delay_ms: f64,
    pub rise_ms: f64,
    /// From the enable's fall until the supply starts to fall.
    pub hold_ms: f64,
}

impl GateDrive {
    fn new(volts: f64, rise_ms: f64) -> Self {
        let gate_drive_ohms = if rise_ms > 10.0 { 100e3 } else { 10e3 };
        let (gate_source_ohms, plateau_volts) =
            if volts > 8.0 { (gate_drive_ohms, 2.5) } else { (10.0 * gate_drive_ohms, 1.2) };
        let share = gate_source_ohms / (gate_source_ohms + gate_drive_ohms);
        let (gate_volts, ohms) = (volts * share, gate_drive_ohms * share);
        // While the output rises, the gate stands still and all of this current goes into the gate-drain capacitor.
        let amps = (gate_volts - plateau_volts) / ohms;
        let gate_drain_farads = e6(rise_ms / 1e3 * amps / volts);
        let gate_source_farads = e6(gate_drain_farads * volts / (0.4 * plateau_volts));
        let delay = ohms * (gate_source_farads + gate_drain_farads) * (gate_volts / (gate_volts - plateau_volts)).ln();
        Self {
            gate_source_ohms,
            gate_drive_ohms,
            gate_source_farads,
            gate_drain_farads,
            plateau_volts,
            gate_volts,
            delay_ms: delay * 1e3,
            rise_ms: gate_drain_farads * volts / amps * 1e3,
            hold_ms: gate_source_ohms
                * (gate_source_farads + gate_drain_farads)
                * (gate_volts / plateau_volts).ln()
                * 1e3,
        }
    }
}

/// The nearest value of the E6 series.
fn e6(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    let error = |candidate: f64| (candidate / value).ln().abs();
    let series = [1.0, 1.5, 2.2, 3.3, 4.7, 6.8, 10.0].map(|step| step * decade);
    series.into_iter().min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(value)
}

pub(crate) fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

impl Switch {
    fn new(
        enable: &'static str,
        load: &'static str,
        volts: Limits<f64>,
        rise: Limits<Duration>,
        up_within_ms: f64,
    ) -> Self {
        let (volts, rise) = (volts.nominal(), rise.map(milliseconds));
        let circuit = volts
            .filter(|volts| (3.0..=30.0).contains(volts))
            .map(|volts| GateDrive::new(volts, 1.5 * rise.min.unwrap_or(0.0).max(1.0)))
            .filter(|circuit| rise.allow(circuit.rise_ms) && circuit.delay_ms + circuit.rise_ms <= up_within_ms);
        Self {
            enable,
            load,
            volts,
            min_rise_ms: rise.min,
            max_rise_ms: rise.max,
            up_within_ms,
            circuit,
            ..Self::default()
        }
    }
}

/// Gives a most to each rise time that has only a least, where the next step can wait: no switch takes just the least.
/// Adds a tenth to the off time too, which datasheets count from when the supply is gone.
pub(crate) fn allow_for_switches(mut panel: Panel) -> Panel {
    let off_time = &mut panel.power.off_time;
    off_time.min = off_time.min.map(|least| {
        let room = LONGEST_OFF_TIME.saturating_sub(least);
        least + Duration::from_millis(least.as_millis() as u64 / 100 * 10).min(room)
    });
    let converter = panel.backlight.converter.as_mut().map(|it| (&mut it.supply_rise, it.supply_to_pwm));
    for (rise, next) in converter.into_iter().chain([(&mut panel.power.supply_rise, panel.power.supply_to_link)]) {
        if rise.max.is_none() && next.max.is_none() {
            rise.max = rise.min.map(|least| least.saturating_mul(SLOWEST_RISE)).max(rise.typ);
        }
    }
    panel
}

/// The panel's switch, and the backlight converter's if it has one.
pub(super) fn for_panel(panel: &Panel, waits: &Schedule) -> Vec<Switch> {
    let (electrical, power) = (&panel.electrical, &panel.power);
    let spans = waits.spans(panel, 1.0);
    let left = |[least, _]: [f64; 2], window: Limits<Duration>| least - window.min.map_or(0.0, milliseconds);
    let to_link = left(spans.supply_to_link, power.supply_to_link);
    let up_within_ms = to_link.min(waits.supply_to_select_ms.into());
    let [_, to_off] = spans.link_off_to_supply_off;
    let falling_within_ms = power.link_off_to_supply_off.max.map(|most| milliseconds(most) - to_off);
    let switch = Switch::new("panel_power", "panel", electrical.supply_volts, power.supply_rise, up_within_ms);
    let own = Switch {
        amps: electrical.supply_amps,
        inrush_amps: electrical.inrush_amps,
        falling_within_ms,
        gone_within_ms: Some(left(spans.off_time, power.off_time)),
        circuit: switch.circuit.filter(|circuit| falling_within_ms.is_none_or(|most| circuit.hold_ms <= most)),
        ..switch
    };
    let converter = panel.backlight.converter.as_ref().map(|it| {
        let up_within_ms = left(spans.supply_to_pwm, it.supply_to_pwm);
        let switch =
            Switch::new("backlight_power", "backlight converter", it.supply_volts, it.supply_rise, up_within_ms);
        Switch { amps: it.supply_amps, ..switch }
    });
    [own].into_iter().chain(converter).collect()
}
