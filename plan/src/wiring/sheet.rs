//! Every wire between the board and the panel, worked out from the plan.

use super::parts::{self, Part};
use crate::Plan;
use lvdsgen_bsp::board::HeaderPin;
use lvdsgen_bsp::signal::{Direction, Pin, Signal};
use lvdsgen_panel::Contact;
use serde::{Serialize, Serializer};
use std::collections::BTreeSet;

/// What the table, the JSON and the page all show.
#[derive(Serialize)]
pub struct Sheet {
    pub panel: String,
    pub board: String,
    pub connections: Vec<Connection>,
    /// Signals that stay on the board.
    pub on_board: Vec<Connection>,
    pub rails: Vec<Rail>,
    pub parts: Vec<Part>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// One of the FPGA's signals, and where it goes.
#[derive(Serialize)]
pub struct Connection {
    #[serde(serialize_with = "by_name")]
    pub signal: Signal,
    pub ball: String,
    pub header_pin: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connector: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub panel_pin: Option<usize>,
    /// The same in words.
    pub to: String,
}

fn by_name<S: Serializer>(signal: &Signal, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(signal)
}

/// The pins of one connector that carry one supply, or ground.
#[derive(Serialize)]
pub struct Rail {
    pub name: String,
    pub connector: String,
    pub pins: Vec<usize>,
}

impl Rail {
    /// The pins, with runs shortened: `1-4, 9`.
    pub fn pin_list(&self) -> String {
        let run = |run: &[usize]| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        self.pins.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", ")
    }
}

impl Sheet {
    pub fn new(plan: &Plan) -> Self {
        let all = plan.pins.iter().enumerate().map(|(index, pin)| connect(plan, index, pin));
        let (on_board, connections): (Vec<_>, Vec<_>) = all.partition(|it| on_board(it.signal).is_some());
        Self {
            panel: plan.panel.name.clone(),
            board: plan.board.name.clone(),
            rails: rails(plan),
            parts: parts::list(plan),
            notes: notes(plan),
            warnings: [plan.warnings.clone(), warnings(plan, &connections)].concat(),
            connections,
            on_board,
        }
    }
}

fn on_board(signal: Signal) -> Option<&'static str> {
    Some(match signal {
        Signal::Oscillator => "the board's oscillator",
        Signal::Button => "a button to ground",
        Signal::UartRx => "the serial port, from the computer",
        Signal::UartTx => "the serial port, to the computer",
        Signal::Led(_) => "an LED",
        _ => return None,
    })
}

/// The panel's pin that the board's LVDS pin number `index` must reach. They differ in a plan with a remap.
fn panel_pin(plan: &Plan, index: usize) -> Option<Signal> {
    let (link, remap) = (&plan.panel.link, &plan.remap);
    let (pair, per_port) = (index / 2, link.lanes() + 1);
    let port = *remap.port_order.get(pair / per_port)?;
    let lane = remap.lane_order[pair / per_port][pair % per_port];
    let crossed = (remap.inverted >> pair & 1) as usize;
    link.pins().nth(2 * (port * per_port + lane) + ((index % 2) ^ crossed)).map(Signal::Pair)
}

fn connect(plan: &Plan, index: usize, pin: &Pin) -> Connection {
    let wanted = panel_pin(plan, index).unwrap_or(pin.signal);
    let found = plan.panel.connectors.iter().find_map(|connector| {
        let place = connector.pins.iter().position(|&carried| Some(carried) == wanted.contact())?;
        Some((connector.name.clone(), place + 1))
    });
    let to = match &found {
        Some((connector, number)) if wanted != pin.signal => format!("{connector} pin {number} ({wanted})"),
        Some((connector, number)) => format!("{connector} pin {number}"),
        None => describe(plan, wanted),
    };
    let (connector, panel_pin) = found.unzip();
    let Pin { signal, ball, header_pin, .. } = pin.clone();
    Connection { signal, ball, header_pin, connector, panel_pin, to }
}

/// Where a signal goes that no pinout lists.
fn describe(plan: &Plan, signal: Signal) -> String {
    let (converter, pinout) = (plan.panel.backlight.converter.is_some(), !plan.panel.connectors.is_empty());
    let driver = if converter { "the backlight converter" } else { "your LED driver" };
    match signal {
        Signal::PanelPower => "the panel's supply switch".to_owned(),
        Signal::BacklightPower => format!("the supply switch of {driver}"),
        Signal::BacklightOn => format!("the enable input of {driver}"),
        Signal::BacklightPwm => format!("the dimming input of {driver}"),
        Signal::BacklightDet => format!("the fault output of {driver}"),
        Signal::LvdsSel if plan.panel.link.select_high.is_some() => "the panel's mapping select pin".to_owned(),
        Signal::I2cScl | Signal::I2cSda if !pinout => "the panel's I2C bus, if it has one".to_owned(),
        Signal::I2cWrite => "the panel's write enable pin".to_owned(),
        Signal::Pair(pin) => format!("the panel's {pin}"),
        Signal::Video(signal) => plan.bridge().map(|bridge| bridge.source_pin(signal)).unwrap_or_default(),
        _ => on_board(signal).unwrap_or("nothing: leave it open").to_owned(),
    }
}

/// What a panel's pin is called on the sheet, if it carries a supply.
pub fn supply_name(plan: &Plan, carried: Contact) -> Option<String> {
    let (volts, load) = match carried {
        Contact::Supply => (plan.panel.electrical.supply_volts.nominal(), "PANEL"),
        Contact::BacklightSupply => {
            (plan.panel.backlight.converter.as_ref().and_then(|it| it.supply_volts.nominal()), "BACKLIGHT")
        }
        _ => return None,
    };
    Some(volts.map_or(format!("{load} SUPPLY"), |volts| format!("+{volts} V {load}")))
}

fn rails(plan: &Plan) -> Vec<Rail> {
    let mut rails = Vec::new();
    for kind in [Contact::Supply, Contact::BacklightSupply, Contact::Ground] {
        for connector in &plan.panel.connectors {
            let pins = (1..).zip(&connector.pins).filter(|pin| *pin.1 == kind).map(|pin| pin.0).collect();
            let name = supply_name(plan, kind).unwrap_or(kind.to_string());
            rails.push(Rail { name, connector: connector.name.clone(), pins });
        }
    }
    rails.retain(|rail| !rail.pins.is_empty());
    rails
}

fn notes(plan: &Plan) -> Vec<String> {
    let mut headers = plan.board.headers.iter();
    let grounds_known = headers.any(|header| header.pins.contains(&HeaderPin::Ground));
    let resistors = !plan.circuit.networks.is_empty();
    let notes = [
        (
            resistors,
            "Never wire a pair without its resistors: the bare pins swing far beyond what an LVDS input takes.",
        ),
        (true, "Solder by header pin. A ball is a contact under the FPGA, though their names look alike."),
        (resistors, "Put the resistors close to the board."),
        (true, "Twist each pair, and keep a port's pairs equal in length."),
        (
            true,
            "Join the grounds of the board, the panel and every supply. Connect every ground and supply pin of the panel.",
        ),
        (!grounds_known, "The board's ground pins are not in its description: take them from its schematic."),
        (true, "Find pin 1 on the panel's own connector, and check the supply pins with a meter before plugging in."),
        (plan.panel.link.even_first, "This panel takes the leftmost pixel on its second port: that is port1 here."),
        (
            plan.bridge().is_some(),
            "The video inputs take no more than their bank's voltage. Keep those wires short and equal, with grounds between them.",
        ),
    ];
    let notes = notes.iter().filter(|note| note.0).map(|note| note.1.to_owned());
    let straps = plan.bridge().and_then(|bridge| bridge.straps());
    driver_notes(plan).into_iter().chain(notes).chain(straps).chain(plan.board.notes.clone()).collect()
}

/// What to know of true LVDS drivers, if the chip has them.
fn driver_notes(plan: &Plan) -> Vec<String> {
    let board = &plan.board;
    if board.chip.part.ratings.lvds.is_none() {
        return Vec::new();
    }
    let driven = plan.pins.iter().filter(|pin| pin.signal.direction() != Direction::In);
    let banks: BTreeSet<u8> = driven.filter_map(|pin| board.bank(pin.signal)).collect();
    let supplies: Vec<_> = banks.iter().map(|bank| format!("bank {bank} to {} V", board.banks[bank])).collect();
    vec![
        format!("Before you flash, set these supplies, and measure them: {}.", supplies.join(", ")),
        "No pair needs a resistor network: each has a true LVDS driver. Wire P and N straight to the panel.".to_owned(),
        "An LVDS driver cannot bring both pins low. While the link is off, both are tri-stated, and 100 kΩ to ground holds each. \
         This has not been measured: before you connect a panel, check that no pin of a pair holds a voltage across 10 kΩ to \
         ground while the power is off."
            .to_owned(),
    ]
}

fn warnings(plan: &Plan, connections: &[Connection]) -> Vec<String> {
    let panel = &plan.panel;
    let mut warnings = Vec::new();
    let unlisted = connections.iter().filter(|it| it.signal.is_pair_pin() && it.panel_pin.is_none()).count();
    let pins = panel.connectors.iter().flat_map(|connector| &connector.pins);
    let undriven = pins.filter_map(|it| it.pair_pin()).filter(|&pin| plan.pin(Signal::Pair(pin)).is_none()).count();
    if panel.connectors.is_empty() {
        warnings.push(format!(
            "{} has no pinout, so only signal names are given; take the pins from its own datasheet, \
             as panels with the same connector differ",
            panel.name
        ));
    } else if unlisted + undriven > 0 {
        warnings.push(format!(
            "the pinout does not match this design: it lacks {unlisted} of the design's LVDS pins, and has {undriven} \
             that are not driven; check --ports and --depth"
        ));
    }
    if panel.electrical.supply_volts.is_empty() {
        warnings.push("the panel's supply voltage is not known; take it from the datasheet, never from a guess".into());
    }
    if plan.remap != lvdsgen_hdl::remap::Remap::none(&panel.link) {
        warnings.push("this sheet shows the cable with its miswiring, for a build with the same options".into());
    }
    warnings
}
