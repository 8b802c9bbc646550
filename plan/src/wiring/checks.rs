//! What to measure with a meter before the panel gets power.

use super::continuity;
use super::rails::pin_list;
use crate::Plan;
use crate::circuit::network::{FLOAT_OHMS, TERMINATION_OHMS};
use crate::circuit::part::quantity;
use crate::circuit::switch::Switch;
use lvdsgen_bsp::Signal;
use lvdsgen_panel::{Connector, Contact, Pair};
use serde::Serialize;

/// One reading.
#[derive(Serialize)]
pub struct MeterCheck {
    /// What is plugged in meanwhile. Checks of one state follow each other.
    pub state: &'static str,
    pub between: String,
    pub expect: String,
}

const COLD: &str =
    "Wired, with no panel and no power, and the FPGA's board unplugged if it can be; at the board's end of the cable";
const SUPPLIES: &str = "With each supply on, and connected to nothing";
const LIVE: &str = "With the board running, the supplies connected, and the panel still unplugged";
const MATED: &str = "Last, with all power off and the panel plugged in; at the board's end of the cable";

/// The checks, in the order in which to make them.
pub fn list(plan: &Plan) -> Vec<MeterCheck> {
    let mut checks = Vec::new();
    let mut add = |state, between: String, expect: String| checks.push(MeterCheck { state, between, expect });
    for (state, between, expect) in continuity::checks(plan) {
        add(state, between, expect);
    }
    let (supplies, pairs) = (supplies(plan), pair_ohms(plan));
    let about = |ohms: f64| format!("about {}", quantity(ohms.round(), "Ω"));
    // What else a board has on a driver's pins hides the 100 kΩ.
    let is_hidden = plan.board.fitted.is_some() && plan.circuit.networks.is_empty();
    let cold = |ohms: f64| if is_hidden { "no short: over 1 kΩ".to_owned() } else { about(ohms) };
    for (which, between, to_ground) in &pairs {
        add(COLD, format!("P and N of {which}"), cold(*between));
        add(COLD, format!("P or N of {which}, and ground"), to_ground.map_or("open".into(), cold));
    }
    let is_wired = |signal| plan.circuit.routes.iter().any(|route| route.wanted == signal && route.is_wired());
    let pulled = plan.circuit.pull_downs().filter(|it| is_wired(it.0) && it.0 != Signal::I2cWrite);
    let pulled: Vec<_> = pulled.filter(|_| plan.board.fitted.is_none()).collect();
    for alike in pulled.chunk_by(|a, b| a.1.part == b.1.part) {
        let names = Vec::from_iter(alike.iter().map(|it| it.0.to_string())).join(" or ");
        add(COLD, format!("{names}, and ground"), alike[0].1.part.value());
    }

    if let Some(input) = plan.board.fitted.as_ref().and_then(|it| it.power_stage.as_ref()) {
        add(SUPPLIES, format!("+ and − of the supply for {input}"), "12 V, and the right way round".into());
    }
    for supply in supplies.iter().filter(|supply| supply.switch.is_none_or(Switch::has_own_supply)) {
        add(SUPPLIES, format!("+ and − of the {}'s supply", supply.load), supply.volts() + ", and the right way round");
    }

    if let Some(supply) = plan.circuit.switches[0].jumper() {
        let between = "The supply jumper, which stays off until the checks above hold";
        add(LIVE, between.into(), format!("on {}", supply.jumper));
    }
    if let Some(pin) = plan.pin(Signal::SupplyPresentN).filter(|_| is_wired(Signal::SupplyPresentN)) {
        let expect = format!("under 0.4 V; over {:.1} V with the panel's supply off", 0.7 * pin.volts);
        add(LIVE, "supply_present_n and ground".into(), expect);
    }
    for supply in &supplies {
        let expect = format!(
            "{} after `lvdsgen ctl power on --wait`; under 0.5 V after `lvdsgen ctl power off --wait`",
            supply.volts()
        );
        add(LIVE, format!("{} and ground", supply.wires), expect);
    }
    for (between, expect) in wiring_tests(plan) {
        add(LIVE, between, expect);
    }

    // A plug that is mirrored or shifted leaves some pair without the panel's terminator, or on its ground.
    let termination = plan.panel.electrical.termination_ohms.typ.unwrap_or(TERMINATION_OHMS);
    for (which, between, _) in &pairs {
        let terminated = about(between * termination / (between + termination));
        add(MATED, format!("P and N of {which}"), format!("{terminated}; else the plug may be mirrored or shifted"));
    }
    add(MATED, "P or N of each pair, and ground".into(), "no short: over 100 Ω".into());
    for supply in &supplies {
        add(MATED, format!("{} and ground", supply.wires), "no short: over 20 Ω".into());
    }
    checks
}

/// For each kind of pair: its name, and with no panel the ohms between P and N, and from each to ground.
fn pair_ohms(plan: &Plan) -> Vec<(String, f64, Option<f64>)> {
    let networks = &plan.circuit.networks;
    let readings = networks.iter().map(|(network, pairs)| {
        let (between, to_ground) = network.meter_ohms();
        (name_pairs(plan, pairs), between, to_ground)
    });
    readings.chain(networks.is_empty().then(|| ("each pair".into(), 2.0 * FLOAT_OHMS, Some(FLOAT_OHMS)))).collect()
}

fn name_pairs(plan: &Plan, pairs: &[Pair]) -> String {
    match plan.circuit.networks.len() {
        0 | 1 => "each pair".to_owned(),
        _ => Vec::from_iter(pairs.iter().map(Pair::to_string)).join(", "),
    }
}

/// With one pair driven at a time, the levels tell the pairs apart, and P from N.
fn wiring_tests(plan: &Plan) -> Vec<(String, String)> {
    let after = |which: &str| {
        format!(
            "For {which} in turn, run `lvdsgen ctl wiring-test port1_d0_p --unplugged` with its name. At the cable's far end"
        )
    };
    let networks = plan.circuit.networks.iter().map(|(network, pairs)| {
        let (high, middle) = (network.unloaded_high_volts(), network.common_mode_volts);
        let expect = format!("its P at {high:.1} V, its N at {:.1} V, other pairs at 0 V", 2.0 * middle - high);
        (after(&name_pairs(plan, pairs)), expect)
    });
    let driver = plan.board.chip.part.ratings.lvds.map(|lvds| {
        let ([low, high], [least, most]) = (lvds.common_mode_volts, lvds.swing_volts);
        let (low, high) = (low - most / 2.0, high + most / 2.0);
        let expect =
            format!("its P {least} to {most} V above its N, both at {low:.1} to {high:.1} V, other pairs at 0 V");
        (after("each pair") + ", with 100 Ω across the pair", expect)
    });
    networks.chain(driver).collect()
}

/// A supply that reaches the panel.
struct Supply<'a> {
    load: &'static str,
    wires: String,
    /// A backlight whose description has no converter has a switch of the user's own.
    switch: Option<&'a Switch>,
}

impl Supply<'_> {
    fn volts(&self) -> String {
        match self.switch.and_then(|switch| switch.demand) {
            Some(demand) => demand.volts.map(|it| ((it * 100.0).round() / 100.0).to_string()).join(" to ") + " V",
            None => "the voltage in the datasheet".to_owned(),
        }
    }
}

fn supplies(plan: &Plan) -> Vec<Supply<'_>> {
    let supply = |(contact, load)| {
        let switch = plan.circuit.switch(contact);
        let of = |connector: &Connector| {
            let pins = connector.numbers(contact);
            (!pins.is_empty()).then(|| format!(" ({} {})", connector.name, pin_list(&pins)))
        };
        let wires =
            format!("The {load}'s supply wires{}", String::from_iter(plan.panel.connectors.iter().filter_map(of)));
        (switch.is_some() || plan.panel.has_contact(contact)).then_some(Supply { load, wires, switch })
    };
    [(Contact::Supply, "panel"), (Contact::BacklightSupply, "backlight")].into_iter().filter_map(supply).collect()
}
