//! The parts between the board and the panel.

pub mod network;
pub mod switch;

use lvdsgen_bsp::{Board, Signal};
use lvdsgen_panel::{Pair, Panel, Schedule};
use network::Network;
use switch::Switch;

#[derive(Clone, Debug)]
pub struct Circuit {
    /// The resistor network for each bank voltage in use, with the pairs that take it. True LVDS drivers need none.
    pub networks: Vec<(Network, Vec<Pair>)>,
    /// The panel's switch, and the backlight converter's if it has one.
    pub switches: Vec<Switch>,
}

impl Circuit {
    pub(crate) fn new(panel: &Panel, board: &Board, schedule: &Schedule) -> Self {
        let mut networks: Vec<(Network, Vec<Pair>)> = Vec::new();
        for pair in panel.link.pairs().into_iter().filter(|_| board.chip.part.ratings.lvds.is_none()) {
            let [p, _] = pair.pins();
            let Some(volts) = board.volts(Signal::Pair(p)) else { continue };
            match networks.iter_mut().find(|(network, _)| network.bank_volts == volts) {
                Some((_, pairs)) => pairs.push(pair),
                None => networks.push((Network::new(volts, &panel.electrical), vec![pair])),
            }
        }
        Self { networks, switches: switch::for_panel(panel, schedule) }
    }
}
