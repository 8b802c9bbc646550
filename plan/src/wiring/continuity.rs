//! The readings, through the mated cable, that show whether its wires reach the pins that the sheet takes them to.

use super::rails::pin_list;
use crate::Plan;
use lvdsgen_panel::{Connector, Contact, Reading};

const ON_PANEL: &str = "Before wiring, plug the cable into the panel. Measure at its loose end, between the wires for these pins. Stop if one fails";
const ON_CABLE: &str = "Is this the cable's pinout? On its plug, with its other end in the panel and no supply. \
                        Skip the places that have no wire, and stop if one fails";

/// The readings that tell the pinout from its rivals: the state of things, where to measure, and what to expect.
pub fn checks(plan: &Plan) -> Vec<(&'static str, String, String)> {
    let Some(pinout) = plan.panel.pinout else { return plan.panel.connectors.iter().flat_map(own).collect() };
    let check = |Reading { pins, joined, what }| {
        let pins: Vec<_> = pins.iter().map(usize::to_string).collect();
        let (last, first) = pins.split_last().expect("a reading has pins");
        let between = format!("{} pins {} and {last}", pinout.name, first.join(", "));
        let expect = match joined {
            true => format!("under 5 Ω, as {what}"),
            false => format!("over 20 Ω; else it may be {what}"),
        };
        (if pinout.on_cable { ON_CABLE } else { ON_PANEL }, between, expect)
    };
    pinout.continuity(&plan.panel.link).into_iter().map(check).collect()
}

/// A panel's own pinout has no rivals, but a wire may still be on the wrong pin.
fn own(connector: &Connector) -> impl Iterator<Item = (&'static str, String, String)> {
    [Contact::Supply, Contact::BacklightSupply].into_iter().filter_map(|supply| {
        let pins = Some(connector.numbers(supply)).filter(|pins| pins.len() > 1)?;
        let expect = "under 5 Ω to each other, and over 20 Ω to every other wire".to_owned();
        Some((ON_PANEL, format!("{} pins {}", connector.name, pin_list(&pins)), expect))
    })
}

/// The pinout's own notes, and what to do with any connector's EDID supply.
pub fn notes(plan: &Plan) -> Vec<String> {
    let edid = plan.panel.connectors.iter().flat_map(|connector| {
        connector.numbers(Contact::EdidSupply).into_iter().map(|pin| {
            format!(
                "{} pin {pin} feeds only the EDID memory, which the picture does not need. To read the EDID, give that pin \
                 the voltage in the datasheet. Otherwise leave it and the two I2C pins open.",
                connector.name
            )
        })
    });
    plan.panel.pinout.into_iter().flat_map(|pinout| pinout.notes.clone()).chain(edid).collect()
}
