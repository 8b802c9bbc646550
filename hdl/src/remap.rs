//! The remap of pairs, lanes and ports that makes up for a miswired cable.

use lvdsgen_panel::Link;
use serde::{Deserialize, Serialize};

/// How the cable between board and panel differs from the wiring sheet. Pairs are numbered as in
/// [`Link::pair_names`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remap {
    /// Bit n is set if P and N of the board's pair n are crossed.
    pub inverted: u32,
    /// For each of the board's ports, the panel's port that it reaches, counted from 0.
    pub port_order: Vec<usize>,
    /// For each of the board's ports and each pair of it, the lane that it reaches. The clock is the last lane.
    pub lane_order: Vec<Vec<usize>>,
}

impl Remap {
    /// The command's [value](Self::value) has a bit for each pair below this place, and the port order from there up.
    pub const ORDER_AT: u32 = 24;
    /// Its bits for the pairs.
    pub const INVERTED: u32 = (1 << Self::ORDER_AT) - 1;

    /// The port order as the gateware holds it: two bits to a port, the board's port 1 lowest.
    pub fn packed_order(&self) -> u32 {
        self.port_order.iter().rev().fold(0, |order, &port| order << 2 | port as u32)
    }

    /// The value of the command `Remap`.
    pub fn value(&self) -> u32 {
        self.inverted | self.packed_order() << Self::ORDER_AT
    }

    /// The same crossed pairs and ports of `link`, for a design that has all the pairs of `board`.
    pub fn widened(&self, link: &Link, board: &Link) -> Self {
        let inverted = link.places_in(board).zip(0..).map(|(place, pair)| (self.inverted >> pair & 1) << place).sum();
        let port_order = self.port_order.iter().copied().chain(link.ports..board.ports).collect();
        Self { inverted, port_order, ..Self::none(board) }
    }

    /// A cable made as the sheet says.
    pub fn none(link: &Link) -> Self {
        let lanes = (0..=link.lanes()).collect();
        Self { inverted: 0, port_order: (0..link.ports).collect(), lane_order: vec![lanes; link.ports] }
    }
}
