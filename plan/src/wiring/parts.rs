//! The parts list.

use crate::Plan;
use lvdsgen_bsp::Signal;
use lvdsgen_panel::Pair;
use serde::Serialize;

/// Low enough to hold a line low against the pull-up, of up to 128 µA, that a pin has until the FPGA is configured.
const PULL_OHMS: f64 = 4.7e3;
const FLOAT_OHMS: f64 = 100e3;
const BLEED_OHMS: f64 = 1e3;

#[derive(Serialize)]
pub struct Part {
    pub count: usize,
    pub part: String,
    pub purpose: String,
}

/// A value as it is printed on a parts bag: `4.7 kΩ`, `100 nF`.
pub fn quantity(value: f64, unit: &str) -> String {
    let scales = [(1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")];
    let (scale, prefix) = scales.into_iter().find(|(scale, _)| value >= scale * 0.999).unwrap_or((1e-12, "p"));
    format!("{} {prefix}{unit}", (value / scale * 10.0).round() / 10.0)
}

pub fn pull_down() -> String {
    quantity(PULL_OHMS, "Ω")
}

/// The outputs that must not rise while the FPGA is being configured.
pub fn pulled_down(plan: &Plan) -> Vec<Signal> {
    let lines =
        [Signal::PanelPower, Signal::BacklightPower, Signal::BacklightOn, Signal::BacklightPwm, Signal::I2cWrite];
    let select = plan.panel.link.select_high.map(|_| Signal::LvdsSel);
    lines.into_iter().chain(select).filter(|&line| plan.pin(line).is_some()).collect()
}

pub fn list(plan: &Plan) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut add = |count, part: String, purpose: String| parts.push(Part { count, part, purpose });
    let networks = &plan.circuit.networks;
    for (network, pairs) in networks {
        let pairs: Vec<_> = pairs.iter().map(Pair::to_string).collect();
        let which = if networks.len() > 1 { format!(" of {}", pairs.join(", ")) } else { String::new() };
        let pins = if networks.len() > 1 { format!("each pin{which}") } else { "each LVDS pin".to_owned() };
        let resistor = |ohms| format!("{}, 1 %", quantity(ohms, "Ω"));
        add(2 * pairs.len(), resistor(network.series_ohms), format!("in series with {pins}"));
        add(pairs.len(), resistor(network.across_ohms), format!("across each pair{which}"));
        if let Some(ohms) = network.shunt_ohms {
            add(2 * pairs.len(), resistor(ohms), format!("to ground from {pins}"));
        }
    }
    let lines: Vec<_> = pulled_down(plan).iter().map(Signal::to_string).collect();
    add(lines.len(), pull_down(), format!("to ground from {}", lines.join(", ")));
    if networks.is_empty() {
        let pins = plan.panel.link.pins().count();
        add(
            pins,
            quantity(FLOAT_OHMS, "Ω"),
            "to ground from each LVDS pin, so that none floats while it is tri-stated".into(),
        );
    }
    let rail = plan.board.volts(Signal::I2cSda).unwrap_or(3.3);
    let pull_ups =
        format!("from i2c_scl and i2c_sda to the board's {rail} V, if you wire them and the panel has no pull-ups");
    add(2, quantity(PULL_OHMS, "Ω"), pull_ups);
    add(
        1,
        format!("{}, 0.5 W", quantity(BLEED_OHMS, "Ω")),
        "across the panel's supply, after its switch, to discharge it".into(),
    );
    for switch in &plan.circuit.switches {
        let purpose = |place: &str| format!("{} switch: {place}", switch.load);
        let amps =
            switch.amps.map(|amps| format!(", {} A", (2.0 * amps).max(switch.inrush_amps.unwrap_or(0.0)).ceil()));
        let amps = amps.unwrap_or_default();
        let (Some(circuit), Some(volts)) = (switch.circuit, switch.volts) else {
            add(1, format!("load switch{amps}"), purpose("high side, with a settable rise time"));
            continue;
        };
        let (rating, capacitor_rating) = if volts <= 15.0 { (30, 25) } else { (60, 50) };
        let gate = format!("Q1, fully on at {:.0} V on its gate, and rated for it", circuit.gate_volts);
        add(1, format!("P-MOSFET, {rating} V{amps}"), purpose(&gate));
        add(1, format!("N-MOSFET, {rating} V"), purpose("Q2, with a threshold of 1 to 2 V"));
        add(1, quantity(circuit.gate_source_ohms, "Ω"), purpose("R1"));
        add(1, quantity(circuit.gate_drive_ohms, "Ω"), purpose("R2"));
        add(1, format!("{}, {capacitor_rating} V", quantity(circuit.gate_source_farads, "F")), purpose("C1"));
        add(
            1,
            format!("{}, {capacitor_rating} V", quantity(circuit.gate_drain_farads, "F")),
            purpose("C2, not polarised"),
        );
    }
    parts
}
