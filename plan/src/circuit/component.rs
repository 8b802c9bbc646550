//! Parts in their places: each with a reference, and a net on each terminal.

use super::part::{Device, Part};
use lvdsgen_bsp::Signal;
use lvdsgen_panel::Pair;

/// The net of every ground. No net's name holds a user's text.
pub const GROUND: &str = "GND";

/// One part of the circuit.
#[derive(Clone, Debug, PartialEq)]
pub struct Component {
    /// Such as `R12`.
    pub reference: String,
    pub part: Part,
    pub block: Block,
    /// What it is within its block, in one word.
    pub role: &'static str,
    /// The same for the parts list.
    pub purpose: String,
    pub origin: Origin,
    pub terminals: Vec<Terminal>,
}

/// A piece of the circuit that is drawn, and simulated, by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    Pair(Pair),
    /// By its enable.
    Switch(Signal),
    /// What drives `supply_present_n`.
    Sense,
    /// The resistor that pulls a line up or down.
    Pull(Signal),
    /// Plugs, wire, supplies, and what else has no drawing.
    Rest,
}

/// Where a component comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Bought,
    /// The board carries it, ahead of its headers.
    Fitted,
    /// It is where the wires end, on something that the user has already.
    Present,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Terminal {
    pub net: String,
    pub pads: Vec<String>,
}

impl Terminal {
    pub(super) fn new(pad: impl ToString, net: impl Into<String>) -> Self {
        Self { net: net.into(), pads: vec![pad.to_string()] }
    }
}

/// A circuit in the making.
#[derive(Default)]
pub(super) struct Components {
    pub list: Vec<Component>,
    /// That of the components which are added next.
    pub origin: Origin,
}

impl Components {
    /// Adds a part that has a package, with the nets of its terminals.
    pub fn add(&mut self, block: Block, role: &'static str, part: Part, purpose: &str, nets: &[&str]) {
        let terminal = |(net, pads): (&&str, &&[u8])| Terminal {
            net: (*net).to_owned(),
            pads: pads.iter().map(u8::to_string).collect(),
        };
        let terminals = nets.iter().zip(part.package.pads).map(terminal).collect();
        self.push(block, role, part, purpose, terminals);
    }

    /// Adds something that is known by its description alone.
    pub fn describe(&mut self, device: Device, name: &str, purpose: &str, terminals: Vec<Terminal>) {
        self.push(Block::Rest, "", Part { device, name: name.to_owned(), ..Part::default() }, purpose, terminals);
    }

    fn push(&mut self, block: Block, role: &'static str, part: Part, purpose: &str, terminals: Vec<Terminal>) {
        let letters = prefix(&part);
        let number = self.list.iter().filter(|other| prefix(&other.part) == letters).count() + 1;
        let (reference, purpose) = (format!("{letters}{number}"), purpose.to_owned());
        self.list.push(Component { reference, part, block, role, purpose, origin: self.origin, terminals });
    }
}

/// A connector is a P, as boards and panels name their own with J or CN.
fn prefix(part: &Part) -> &'static str {
    match part.device {
        Device::Resistor(_) => "R",
        Device::Capacitor(_) => "C",
        Device::Mosfet(_) => "Q",
        Device::Efuse(_) => "U",
        Device::Connector => "P",
        Device::Supply => "PS",
        Device::Other => "X",
    }
}
