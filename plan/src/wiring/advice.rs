//! The sheet's notes and hazards.

use super::continuity;
use crate::Plan;
use crate::circuit::route::Goal;
use crate::circuit::switch::{Source, Switch};
use crate::eye::Reach;
use lvdsgen_bsp::Signal;
use lvdsgen_bsp::board::{FittedSupply, HeaderPin};
use lvdsgen_panel::Contact;
use std::collections::BTreeSet;

pub fn notes(plan: &Plan, reach: Option<Reach>) -> Vec<String> {
    let mut headers = plan.board.headers.iter();
    let grounds_known = headers.any(|header| header.pins.contains(&HeaderPin::Ground));
    let (resistors, distance) = (plan.circuit.has_loose_networks(), distance_note(plan, reach));
    let notes = [
        (
            resistors,
            "Never wire a pair without its resistors: the bare pins swing far beyond what an LVDS input takes.",
        ),
        (resistors, &distance),
        (true, "Wire by header pin. A ball is a contact under the FPGA, though their names look alike."),
        (true, "Twist each pair, and keep a port's pairs equal in length."),
        (
            true,
            "Join the grounds of the board, the panel and every supply. Connect every ground and supply pin of the panel.",
        ),
        (!plan.senses_supply(), "Turn the supplies on before the board, and off after it."),
        (!grounds_known, "The board's ground pins are not in its description: take them from its schematic."),
        (true, "Find pin 1 on the panel's own connector, and make sure which contact of your plug meets it."),
        (plan.panel.link.even_first, "This panel takes the leftmost pixel on its second port: that is port1 here."),
        (
            plan.bridge().is_some(),
            "The video inputs take no more than their bank's voltage. Keep those wires short and equal, with grounds between them.",
        ),
    ];
    let notes = notes.iter().filter(|note| note.0).map(|note| note.1.to_owned());
    let straps = plan.bridge().and_then(|bridge| bridge.straps());
    let first = supply_note(plan).into_iter().chain(twin_note(plan)).chain(cable_note(plan));
    let first = first.chain(plan.panel.notes.clone()).chain(continuity::notes(plan)).chain([backlight_note(plan)]);
    first.chain(driver_notes(plan)).chain(notes).chain(straps).chain(plan.board.notes.clone()).collect()
}

/// How close the resistors must be, for this panel at this clock.
fn distance_note(plan: &Plan, reach: Option<Reach>) -> String {
    let (panel, clock) = (&plan.panel.name, plan.mode.clock);
    match reach.map(|reach| reach.max_stub_mm) {
        Some(Some(most)) => format!(
            "Keep the resistors within {most} mm of the FPGA, counting the boards' tracks. That is simulated for \
             {panel} at {clock}, so write the sheet again before you use another clock."
        ),
        Some(None) => "Put the resistors as close to the FPGA as you can, and see the hazards.".to_owned(),
        None => "Put the resistors as close to the FPGA as you can. With ngspice installed, `lvdsgen wiring` gives \
                 the distance for this panel here."
            .to_owned(),
    }
}

/// Names the board that this one could be taken for.
fn twin_note(plan: &Plan) -> Option<String> {
    let twin = lvdsgen_bsp::board::builtin(plan.board.usb.as_ref()?.twin.as_ref()?)?.ok()?;
    Some(format!(
        "This sheet is for the {}. The {} has other pins, so a mix-up can harm the panel. Check the name on \
         your board. For that one, give every command --board {}.",
        plan.board.title, twin.title, twin.name
    ))
}

/// A bought cable spares its user the panel's fine plug.
fn cable_note(plan: &Plan) -> Option<String> {
    let carried = plan.circuit.switches[0].is_fitted();
    let header = if carried { "" } else { " Solder to a 2 × 15 header of 2.0 mm pitch, which takes its plug." };
    plan.panel.bought_plug().map(|_| {
        format!(
            "Buy a ready-made LVDS cable for this very panel, and do not solder the panel's fine plug.{header} The \
             cable's 2 × 15 plug, at the board's end, has the supply on pins 1 to 3 and ground on 4 to 6, 13, 14, 25 \
             and 26. The first page of wiring.html gives its pins for each pair. A backlight's wires are not on it."
        )
    })
}

/// What drives the backlight, and whether the user must add it.
pub fn backlight_note(plan: &Plan) -> String {
    let panel = &plan.panel;
    let has_own = panel.has_contact(Contact::BacklightSupply) || panel.has_contact(Contact::BacklightOn);
    let driver = match &panel.backlight.converter {
        _ if has_own => "The backlight's driver is part of the panel. Add no other: its output would destroy this one.",
        Some(_) => "The backlight's supply is for a converter or an LED driver, and never for bare LEDs or lamps.",
        None => {
            "Bare LEDs or lamps need a driver that is made for them. If the panel has its own, as most laptop panels \
             with LEDs have, add no other, and give its voltage with --backlight-supply."
        }
    };
    let fault = plan.pin(Signal::BacklightDet).map(|_| " Never pull the fault output up to the backlight's supply.");
    let pwm = panel.backlight.pwm.typ.unwrap_or_default();
    format!("{driver} The enable and the PWM are active high, and the PWM runs at {pwm}.{}", fault.unwrap_or_default())
}

/// How to set the supply of a board that carries the panel's switch.
pub fn supply_note(plan: &Plan) -> Option<String> {
    let switch = plan.circuit.switches.first().filter(|switch| switch.is_fitted())?;
    if let Some(outlet) = switch.outlet() {
        return Some(match outlet.button {
            Some(label) => format!(
                "At every power-up, hold the button \"{label}\" until the panel is powered. Without it the panel stays off."
            ),
            None => format!("Hold neither voltage button: the board then gives the panel {} V.", outlet.volts),
        });
    }
    let position = |FittedSupply { volts, amps, jumper, input }: &FittedSupply| match input {
        Some(input) => format!("{jumper}, with {volts} V into {input}, for up to {amps} A"),
        None => format!("{jumper}, for up to {amps} A of the board's own {volts} V"),
    };
    Some(match switch.jumper() {
        Some(supply) => {
            format!("Fit the supply jumper on {}. Any other supply can destroy the panel.", position(supply))
        }
        None => {
            let all: Vec<_> = plan.board.fitted.iter().flat_map(|it| &it.supplies).map(position).collect();
            format!(
                "Leave the supply jumper off until you have the panel's voltage. Then fit it on {}.",
                all.join("; or on ")
            )
        }
    })
}

/// What to know of true LVDS drivers, if the chip has them.
fn driver_notes(plan: &Plan) -> Vec<String> {
    if plan.board.chip.part.ratings.lvds.is_none() {
        return Vec::new();
    }
    // Most boards come with 3.3 V on every bank, so only a pair's bank at another voltage may have to be set.
    let pins = plan.pins.iter().filter(|pin| pin.signal.is_pair_pin() && pin.volts != 3.3);
    let banks = BTreeSet::from_iter(pins.filter_map(|pin| plan.board.bank(pin.signal)));
    let banks =
        Vec::from_iter(banks.iter().map(|bank| format!("bank {bank} to {} V", plan.board.banks[bank]))).join(", ");
    let set = format!("Before you flash, measure the supply of the pairs' banks, and if it differs, set {banks}.");
    let notes = [
        "No pair needs a resistor network: each has a true LVDS driver. Wire P and N straight to the panel.".to_owned(),
        "An LVDS driver cannot bring both pins low. While the link is off, both are tri-stated, and 100 kΩ to ground holds each. \
         This has not been measured: before you connect a panel, check that no pin of a pair holds a voltage across 10 kΩ to \
         ground while the power is off."
            .to_owned(),
    ];
    (!banks.is_empty()).then_some(set).into_iter().chain(notes).collect()
}

pub fn hazards(plan: &Plan, reach: Option<Reach>) -> Vec<String> {
    let panel = &plan.panel;
    let mut hazards = Vec::new();
    let unlisted = plan.circuit.routes.iter().filter(|it| it.wanted.is_pair_pin() && it.goal == Goal::Panel).count();
    let undriven = panel.pair_pins().filter(|&pin| plan.pin(Signal::Pair(pin)).is_none()).count();
    if panel.connectors.is_empty() {
        hazards.push(format!(
            "{} has no pinout, so only signal names are given; take the pins from its own datasheet, \
             as panels with the same connector differ, or name a standard one with --pinout",
            panel.name
        ));
    } else if unlisted + undriven > 0 {
        hazards.push(format!(
            "the pinout does not match this design: it lacks {unlisted} of the design's LVDS pins, and has {undriven} \
             that are not driven; check --ports and --depth"
        ));
    }
    if panel.electrical.supply_volts.is_empty() {
        hazards.push(
            "the panel's supply voltage is not known; take it from the datasheet, never from a guess, and give it with \
             --supply"
                .into(),
        );
    }
    hazards.extend(plan.circuit.switches.get(1).filter(|switch| switch.volts.is_none()).map(|switch| {
        format!("the {}'s supply voltage is not known; give the datasheet's with --backlight-supply", switch.load)
    }));
    if plan.remap != lvdsgen_hdl::remap::Remap::none(&panel.link) {
        hazards.push("this sheet shows the cable with its miswiring; give `build` the same options".into());
    }
    hazards.extend(reach.filter(|reach| reach.max_stub_mm.is_none()).map(|_| {
        format!(
            "at {} the simulated signal misses the limits of {}, however close the resistors are; run `lvdsgen eye` with \
             this sheet's panel and options: it names the limit, and tries slower clocks",
            plan.mode.clock, panel.name
        )
    }));
    hazards.extend(plan.circuit.switches.iter().flat_map(|switch| switch_hazards(plan, switch)).flatten());
    hazards
}

fn switch_hazards(plan: &Plan, switch: &Switch) -> [Option<String>; 5] {
    let (load, design) = (switch.load, switch.circuit.zip(switch.demand));
    let has_own = plan.board.fitted.as_ref().is_some_and(|it| !it.supplies.is_empty());
    let unused = switch.volts.filter(|_| has_own && switch.contact == Contact::Supply && !switch.is_fitted());
    let weak = switch.amps.zip(switch.jumper()).filter(|(amps, jumper)| *amps > jumper.amps);
    let unfit = design.filter(|(it, demand)| it.room(demand) < 1.0 || !it.is_rated_for(demand));
    let late = design.filter(|(it, demand)| !it.discharges_within(demand, 1.0));
    [
        unused.map(|volts| {
            format!("the board has no supply of {volts} V: leave its jumper off, and use the switch of the parts list")
        }),
        weak.map(|(amps, jumper)| {
            format!(
                "the panel takes up to {amps} A, and the board's {} V carries only {} A; leave its jumper off, and feed \
                 the panel through a switch of your own",
                jumper.volts, jumper.amps
            )
        }),
        unfit.map(|(it, demand)| match it.is_rated_for(&demand) {
            true => format!("the board's own switch may miss the {load}'s times; see `lvdsgen eye`"),
            false => format!(
                "the board's own switch cuts off from {:.1} A, and may not start or carry the {load}; use a board with \
                 no power stage",
                it.limit_amps()[0]
            ),
        }),
        late.map(|_| {
            format!(
                "the {load}'s supply may not be gone in time for the whole of its off time; wait longer before you \
                 turn it on again"
            )
        }),
        switch.demand.filter(|_| switch.circuit.is_none() && switch.source == Source::Loose).map(|_| {
            format!("no switch of the parts list suits the {load}'s supply and times; choose a load switch that does")
        }),
    ]
}
