//! Everything between the FPGA and the panel, as parts and nets.
//!
//! The wiring sheet, the parts list, the netlist and the SPICE decks are all views of it.

pub mod component;
pub mod demand;
pub mod efuse;
mod ends;
pub mod network;
pub mod part;
pub mod route;
mod sense;
pub mod stage;
pub mod switch;

use anyhow::Result;
use component::{Block, Component, Components, GROUND, Origin, Terminal};
use lvdsgen_bsp::{Board, Pin, Signal, board::Header};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_panel::{Contact, Pair, Panel, Schedule};
use network::Network;
use part::{Device, Part};
use route::Route;
use switch::Switch;

/// Low enough to hold a line low against the pull-up, of up to 128 µA, that a pin has until the FPGA is configured.
const PULL_OHMS: f64 = 4.7e3;
/// The least supply that is sensed where the panel's voltage is not known.
const LEAST_VOLTS: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Circuit {
    /// The resistor network for each bank voltage in use, with the pairs that take it. True LVDS drivers need none.
    pub networks: Vec<(Network, Vec<Pair>)>,
    /// The panel's switch, and the backlight converter's if it has one.
    pub switches: Vec<Switch>,
    /// One for each of the plan's pins, in their order.
    pub routes: Vec<Route>,
    pub components: Vec<Component>,
    /// The header that a ready-made cable plugs straight into.
    pub cable_header: Option<Header>,
}

impl Circuit {
    pub(crate) fn new(panel: &Panel, board: &Board, schedule: &Schedule, pins: &[Pin], remap: &Remap) -> Result<Self> {
        let switches = switch::for_panel(panel, board, schedule)?;
        let routes = route::all(panel, board, pins, remap, &switches);
        let fitted = |is: bool| if is { Origin::Fitted } else { Origin::Bought };
        let mut all = Components { origin: fitted(board.fitted.is_some()), ..Components::default() };
        let networks = add_pairs(&mut all, panel, board);
        add_pull_downs(&mut all, &routes, &switches);
        all.origin = fitted(board.fitted.as_ref().is_some_and(|it| it.i2c_pull_ups));
        add_pull_ups(&mut all, &routes);
        for switch in &switches {
            all.origin = fitted(switch.is_fitted());
            add_switch(&mut all, switch);
        }
        if routes.iter().any(|route| route.wanted == Signal::SupplyPresentN && route.is_wired()) {
            all.origin = Origin::Bought;
            sense::add(&mut all, &switches[0].input(), switches[0].demand.map_or(LEAST_VOLTS, |it| it.volts[0]));
        }
        let cabled = ends::cable_header(panel, board, &routes, &switches[0]);
        ends::add_board(&mut all, board, &routes, &switches, cabled);
        ends::add_panel(&mut all, panel, &routes, &switches, cabled);
        ends::add_supplies(&mut all, &switches);
        all.origin = Origin::Bought;
        if cabled.is_none() {
            let cable = format!("cable of {} twisted pairs of 100 Ω", panel.link.pairs().len());
            let purpose = match panel.bought_plug() {
                Some(_) => "best bought ready-made with the panel's plug; its other end fits a 2 × 15 header of 2.0 mm",
                None => "with the other wires, from the board to the panel",
            };
            all.describe(Device::Other, &cable, purpose, Vec::new());
        }
        board.needs.iter().for_each(|need| all.describe(Device::Other, &need.part, &need.purpose, Vec::new()));
        Ok(Self { networks, switches, routes, components: all.list, cable_header: cabled.cloned() })
    }

    /// Whether the pairs have resistors that the user must place.
    pub fn has_loose_networks(&self) -> bool {
        self.components.iter().any(|it| it.role == "series" && it.origin == Origin::Bought)
    }

    /// The switch that feeds these pins of the panel.
    pub fn switch(&self, contact: Contact) -> Option<&Switch> {
        self.switches.iter().find(|switch| switch.contact == contact)
    }

    pub fn block(&self, block: Block) -> impl Iterator<Item = &Component> {
        self.components.iter().filter(move |component| component.block == block)
    }

    /// A switch's parts, with its pull-down and its sensing. Those of a power stage are not on the sheet, so they are
    /// the sheet's circuit with the stage's values.
    pub fn of_switch(&self, switch: &Switch) -> Vec<Component> {
        let mut all = Components { origin: Origin::Fitted, ..Components::default() };
        if let Some((outlet, demand)) = switch.outlet().zip(switch.demand) {
            let (block, enable) = (Block::Pull(switch.enable), switch.enable.to_string());
            outlet.efuse.add(&mut all, switch.enable, switch.prefix(), [&switch.input(), &switch.output()], &demand);
            all.add(block, "down", Part::resistor(Switch::PULL_OHMS), "", &[&enable, GROUND]);
            return all.list;
        }
        let sense = (switch.enable == Signal::PanelPower).then_some(Block::Sense);
        let blocks = [Block::Switch(switch.enable), Block::Pull(switch.enable)].into_iter().chain(sense);
        blocks.flat_map(|block| self.block(block).cloned()).collect()
    }

    /// Each line that has a resistor to ground, with that resistor.
    pub fn pull_downs(&self) -> impl Iterator<Item = (Signal, &Component)> {
        self.components.iter().filter_map(|component| match component.block {
            Block::Pull(signal) if component.role == "down" => Some((signal, component)),
            _ => None,
        })
    }
}

fn add_pairs(all: &mut Components, panel: &Panel, board: &Board) -> Vec<(Network, Vec<Pair>)> {
    let mut networks: Vec<(Network, Vec<Pair>)> = Vec::new();
    for pair in panel.link.pairs() {
        let [p, _] = pair.pins();
        let Some(volts) = board.volts(Signal::Pair(p)).filter(|_| board.chip.part.ratings.lvds.is_none()) else {
            network::add_for_driver(all, pair);
            continue;
        };
        let network = Network::new(volts, board.series_ohms, &panel.electrical);
        network.add(all, pair);
        match networks.iter_mut().find(|(other, _)| *other == network) {
            Some((_, pairs)) => pairs.push(pair),
            None => networks.push((network, vec![pair])),
        }
    }
    networks
}

/// On the outputs that must not rise while the FPGA is being configured.
fn add_pull_downs(all: &mut Components, routes: &[Route], switches: &[Switch]) {
    for route in routes.iter().filter(|it| it.is_wired() || switches.iter().any(|switch| switch.enable == it.wanted)) {
        let ohms = match route.wanted {
            Signal::PanelPower | Signal::BacklightPower => Switch::PULL_OHMS,
            Signal::BacklightOn | Signal::BacklightPwm | Signal::I2cWrite | Signal::LvdsSel => PULL_OHMS,
            _ => continue,
        };
        all.add(Block::Pull(route.wanted), "down", Part::resistor(ohms), "pull-downs", &[&route.net, GROUND]);
    }
}

fn add_pull_ups(all: &mut Components, routes: &[Route]) {
    let lines = routes.iter().filter(|it| it.is_wired() && matches!(it.wanted, Signal::I2cScl | Signal::I2cSda));
    let mut rail = None;
    for Route { pin, net, .. } in lines {
        let purpose = format!("from i2c_scl and i2c_sda to the board's {} V, only if you wire them", pin.volts);
        all.add(Block::Pull(pin.signal), "up", Part::resistor(PULL_OHMS), &purpose, &[net, "board_supply"]);
        rail = Some(pin.volts).filter(|_| all.origin == Origin::Bought);
    }
    if let Some(volts) = rail {
        all.origin = Origin::Present;
        let terminals = vec![Terminal::new(1, "board_supply")];
        all.describe(Device::Connector, &format!("the board's {volts} V"), "feeds the pull-ups", terminals);
    }
}

fn add_switch(all: &mut Components, switch: &Switch) {
    let (input, output) = (switch.input(), switch.output());
    let Some((circuit, demand)) = switch.circuit.zip(switch.demand).filter(|_| !switch.is_fitted()) else {
        let nets = [("in", &*input), ("out", &output), ("enable", &switch.enable.to_string()), ("ground", GROUND)];
        let purpose = format!("the {}'s switch: high side, with a current limit and a set rise time", switch.prefix());
        return all.describe(
            Device::Other,
            "load switch",
            &purpose,
            nets.map(|(pad, net)| Terminal::new(pad, net)).into(),
        );
    };
    circuit.add(all, switch.enable, switch.prefix(), [&input, &output], &demand);
}
