//! The supply and ground pins of the panel, and a wire for each.

use crate::Plan;
use crate::circuit::route::Goal;
use crate::circuit::switch::Switch;
use lvdsgen_bsp::Signal;
use lvdsgen_bsp::board::{Header, HeaderPin};
use lvdsgen_panel::{Connector, Contact};
use serde::Serialize;

/// The pins of one connector that carry one supply, or ground.
#[derive(Serialize)]
pub struct Rail {
    pub name: String,
    pub connector: String,
    pub pins: Vec<usize>,
}

/// One supply or ground wire.
#[derive(Serialize)]
pub struct PowerWire {
    pub rail: String,
    /// Its two ends in words.
    pub from: String,
    pub to: String,
    /// Its end on the board, if it has one.
    pub header_pin: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connector: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub panel_pin: Option<usize>,
}

/// Pins, with runs shortened: `1-4, 9`.
pub fn pin_list(pins: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    pins.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", ")
}

/// What a panel's pin is called on the sheet, if it carries a supply.
pub fn supply_name(plan: &Plan, carried: Contact) -> Option<String> {
    let load = match carried {
        Contact::Supply => "PANEL",
        Contact::BacklightSupply => "BACKLIGHT",
        _ => return None,
    };
    let volts = plan.circuit.switch(carried).and_then(|switch| switch.volts);
    Some(volts.map_or(format!("{load} SUPPLY"), |volts| format!("+{volts} V {load}")))
}

fn rail_name(plan: &Plan, carried: Contact) -> String {
    supply_name(plan, carried).unwrap_or(carried.to_string())
}

pub fn rails(plan: &Plan) -> Vec<Rail> {
    let of = |kind| {
        let rail = move |it: &Connector| Rail {
            name: rail_name(plan, kind),
            connector: it.name.clone(),
            pins: it.numbers(kind),
        };
        plan.panel.connectors.iter().map(rail)
    };
    let all = [Contact::Supply, Contact::BacklightSupply, Contact::Ground].into_iter().flat_map(of);
    all.filter(|rail| !rail.pins.is_empty()).collect()
}

/// One end of a wire: in words, and as a header pin if it is one.
type End = (String, Option<String>);

fn header_end(header: &Header, number: usize) -> End {
    (header.label(number), Some(header.label(number)))
}

/// Lays the wires, and spreads them over the board's pins.
struct Layer<'a> {
    plan: &'a Plan,
    wires: Vec<PowerWire>,
}

impl Layer<'_> {
    fn add(&mut self, rail: Contact, (from, header_pin): End, to: String, contact: Option<(&Connector, usize)>) {
        let (connector, panel_pin) = contact.map(|(connector, pin)| (connector.name.clone(), pin)).unzip();
        self.wires.push(PowerWire { rail: rail_name(self.plan, rail), from, to, header_pin, connector, panel_pin });
    }

    /// The board's pin of a kind that is nearest to `near`. One that has wires already counts as further off.
    fn board_pin(&self, kind: &HeaderPin, near: Option<(&Header, usize)>) -> End {
        let cost = |&(header, number): &(&Header, usize)| {
            let taken = self.wires.iter().filter(|wire| wire.header_pin == Some(header.label(number))).count();
            let beside = near.filter(|near| near.0 == header).map(|(_, other)| {
                let [(row, column), (other_row, other_column)] = [number, other].map(|pin| header.place(pin));
                row.abs_diff(other_row) + column.abs_diff(other_column)
            });
            (beside.is_none(), beside.unwrap_or(0) + 2 * taken)
        };
        let all = self.plan.board.headers.iter().flat_map(|it| it.numbers(kind).into_iter().map(move |pin| (it, pin)));
        all.min_by_key(cost).map_or(("a ground pin of the board".to_owned(), None), |(it, pin)| header_end(it, pin))
    }

    fn ground_beside(&self, signal: Signal) -> End {
        let board = &self.plan.board;
        self.board_pin(&HeaderPin::Ground, board.ball(signal).and_then(|ball| board.header_pin(ball)))
    }

    /// Where a supply's current comes from, and where it returns to.
    fn source(&self, supply: Contact) -> [End; 2] {
        let words = |text: String| (text, None);
        match self.plan.circuit.switch(supply) {
            Some(switch) if switch.is_fitted() => {
                let kind = if supply == Contact::Supply { HeaderPin::PanelSupply } else { HeaderPin::BacklightSupply };
                let mut headers = self.plan.board.headers.iter();
                let outlet = headers.find_map(|it| Some((it, *it.numbers(&kind).last()?)));
                [kind, HeaderPin::Ground].map(|kind| self.board_pin(&kind, outlet))
            }
            Some(switch) => {
                let load = switch.prefix();
                [format!("the output of the {load}'s switch"), format!("− of the {load}'s supply")].map(words)
            }
            None => ["the backlight's switched supply", "− of the backlight's supply"].map(|it| words(it.into())),
        }
    }

    fn lay_supply(&mut self, switch: &Switch) {
        let (load, supply) = (switch.prefix(), switch.contact);
        let [plus, minus] = ['+', '−'].map(|pole| format!("{pole} of the {load}'s supply"));
        let stage = self.plan.board.fitted.iter().flat_map(|it| &it.power_stage).find(|_| supply == Contact::Supply);
        if !switch.is_fitted() {
            self.add(supply, (plus, None), format!("the input of the {load}'s switch"), None);
            self.add(Contact::Ground, (minus.clone(), None), format!("the ground of the {load}'s switch"), None);
            self.add(Contact::Ground, self.ground_beside(switch.enable), minus, None);
        } else if let Some(input) = switch.jumper().and_then(|jumper| jumper.input.as_ref()) {
            self.add(supply, (plus, None), format!("+ of {input}"), None);
            self.add(Contact::Ground, (minus, None), format!("− of {input}"), None);
        } else if let Some(input) = stage {
            let wire = |rail: &str, pole| PowerWire {
                rail: rail.to_owned(),
                from: format!("{pole} of the 12 V supply"),
                to: format!("{pole} of {input}"),
                header_pin: None,
                connector: None,
                panel_pin: None,
            };
            self.wires.extend([wire("+12 V INPUT", '+'), wire("ground", '−')]);
        }
        if !self.plan.panel.has_contact(supply) {
            let [feed, back] = self.source(supply);
            self.add(supply, feed, format!("every supply pin of the {}", switch.load), None);
            self.add(
                Contact::Ground,
                back,
                format!("the ground pins beside the supply pins of the {}", switch.load),
                None,
            );
        }
    }

    /// The run of grounds that is nearest to a supply's pins carries its current back. Every other ground goes to the
    /// board, beside the signal that it is nearest to.
    fn lay_connector(&mut self, index: usize, connector: &Connector) {
        let grounds = connector.numbers(Contact::Ground);
        let mut returns = Vec::new();
        let add = |layer: &mut Self, rail, from, pin| {
            let from = layer.plan.circuit.cable_header.as_ref().map_or(from, |header| header_end(header, pin));
            layer.add(rail, from, format!("{} pin {pin}", connector.name), Some((connector, pin)));
        };
        for supply in [Contact::Supply, Contact::BacklightSupply] {
            let pins = connector.numbers(supply);
            let distance = |run: &[usize]| run.iter().flat_map(|a| pins.iter().map(|b| a.abs_diff(*b))).min();
            let runs = grounds.chunk_by(|a, b| a + 1 == *b).filter(|run| !returns.contains(&run[0]));
            let nearest = runs.filter_map(|run| Some((distance(run)?, run))).min().map_or(&[][..], |run| run.1);
            for (rail, end, pins) in [(supply, 0, &pins[..]), (Contact::Ground, 1, nearest)] {
                for &pin in pins {
                    let from = self.source(supply)[end].clone();
                    add(self, rail, from, pin);
                }
            }
            returns.extend_from_slice(nearest);
        }
        for pin in grounds.into_iter().filter(|pin| !returns.contains(pin)) {
            let signals = self.plan.circuit.routes.iter().filter_map(|route| match route.goal {
                Goal::Contact(at, other) if at == index => {
                    Some(((!route.wanted.is_pair_pin(), pin.abs_diff(other)), route.pin.signal))
                }
                _ => None,
            });
            let from = self.ground_beside(signals.min().map_or(Signal::PanelPower, |nearest| nearest.1));
            add(self, Contact::Ground, from, pin);
        }
    }

    /// A ground beside the wires that go to no listed pin: one for each port, and one for each other load.
    fn lay_unlisted(&mut self) {
        let plan = self.plan;
        let mut laid = Vec::new();
        for route in &plan.circuit.routes {
            let to = match (route.goal, route.wanted) {
                (Goal::Panel, Signal::Pair(pin)) => format!("the panel's ground pins among port {}", pin.pair.port + 1),
                (Goal::Backlight, Signal::BacklightOn) if plan.circuit.switch(Contact::BacklightSupply).is_none() => {
                    "the ground of the backlight's driver and its supply".to_owned()
                }
                (Goal::VideoSource, _) if plan.bridge().and_then(|bridge| bridge.straps()).is_none() => {
                    "the ground of the video source (Raspberry Pi: pins 6, 9, 14, 20, 25, 30, 34 and 39)".to_owned()
                }
                (Goal::VideoSource, _) => "the ground of the video source".to_owned(),
                _ => continue,
            };
            if !laid.contains(&to) {
                self.add(Contact::Ground, self.ground_beside(route.pin.signal), to.clone(), None);
                laid.push(to);
            }
        }
    }
}

pub fn wires(plan: &Plan) -> Vec<PowerWire> {
    let mut layer = Layer { plan, wires: Vec::new() };
    plan.circuit.switches.iter().for_each(|switch| layer.lay_supply(switch));
    plan.panel.connectors.iter().enumerate().for_each(|(index, connector)| layer.lay_connector(index, connector));
    if plan.circuit.switches[0].outlet().is_some() && plan.circuit.switch(Contact::BacklightSupply).is_none() {
        let to = "the supply input of the backlight's driver, only if that takes 12 V".to_owned();
        layer.add(Contact::BacklightSupply, layer.board_pin(&HeaderPin::BacklightSupply, None), to, None);
    }
    layer.lay_unlisted();
    layer.wires
}
