//! The wiring slips that a running board makes up for.

use super::link::Board;
use anyhow::Result;
use lvdsgen_bsp::Options;
use lvdsgen_hdl::protocol::{Command, Identity};
use lvdsgen_panel::Link;

/// As the protocol has them: a bit for each inverted pair, and from bit 24 two bits for each port.
#[derive(Clone, Copy)]
pub struct Slips(u32);

const PAIRS: u32 = 0xff_ffff;

pub fn link_of(identity: &Identity) -> Link {
    Link { ports: identity.ports.into(), depth: identity.depth.into(), ..Link::default() }
}

impl Slips {
    pub fn read(board: &mut Board) -> Result<Self> {
        board.ask(Command::GetRemap, 0).map(Self)
    }

    pub fn inverted_pairs(self, identity: &Identity) -> Vec<String> {
        let pairs = link_of(identity).pair_names().into_iter().enumerate();
        pairs.filter(|(pair, _)| self.0 >> pair & 1 == 1).map(|(_, name)| name).collect()
    }

    /// Counted from 1.
    pub fn port_order(self, identity: &Identity) -> Vec<u32> {
        (0..identity.ports).map(|port| (self.0 >> (24 + 2 * port) & 3) + 1).collect()
    }
}

/// Makes `pairs` the inverted ones.
pub fn invert(board: &mut Board, mut pairs: Vec<String>) -> Result<()> {
    pairs.retain(|pair| pair != "none");
    let wanted = Options { invert: pairs, ..Options::default() }.slips(&link_of(&board.identity))?;
    let now = Slips::read(board)?;
    board.ask(Command::Remap, now.0 & !PAIRS | wanted.inverted).map(drop)
}

pub fn order_ports(board: &mut Board, ports: Vec<usize>) -> Result<()> {
    let wanted = Options { port_order: ports, ..Options::default() }.slips(&link_of(&board.identity))?;
    let now = Slips::read(board)?;
    board.ask(Command::Remap, now.0 & PAIRS | wanted.packed_order() << 24).map(drop)
}
