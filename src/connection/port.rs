//! A board at the end of a serial line, and what it says of itself.

use super::line::{SerialLine, Turn};
use crate::error::Unreachable;
use anyhow::{Result, ensure};
use lvdsgen_bsp::Signal;
use lvdsgen_hdl::protocol::{self, Command, Identity, MODES_FASTEST, MODES_KEY, MODES_LINK, Status};
use lvdsgen_panel::{Hertz, Link};
use lvdsgen_plan::refuse_unless;
use std::time::Duration;

pub struct Port {
    line: SerialLine,
    /// It may lack its mode and name; see [`whole_identity`].
    pub identity: Identity,
    pub universal: Option<UniversalFacts>,
}

/// What is fixed in a universal design.
pub struct UniversalFacts {
    pub key: u32,
    pub fastest: Hertz,
    /// All its pairs, by which it numbers those of any mode.
    widest: Link,
}

impl Port {
    /// Opens the port, and asks the board what it is.
    pub fn open(name: &str, heartbeat: Option<Signal>, patience: Duration) -> Result<Self> {
        let mut line = SerialLine::open(name, heartbeat, patience)?;
        let (identity, universal) = line.turn(|turn| {
            let identity = short_identity(turn)?;
            let universal = identity.is_universal.then(|| universal_facts(turn)).transpose()?;
            Ok((identity, universal))
        })?;
        Ok(Self { line, identity, universal })
    }

    /// Asks a board with presets again what it is, as its button or another program may have chosen another.
    pub fn catch_up(&mut self) -> Result<()> {
        if self.identity.preset.is_some() || self.identity.is_universal {
            self.identity = self.line.turn(short_identity)?;
        }
        Ok(())
    }

    /// See [`SerialLine::turn`].
    pub fn turn<T>(&mut self, requests: impl FnMut(&mut Turn) -> Result<T>) -> Result<T> {
        self.line.turn(requests)
    }

    /// Sends a command that must succeed, in a turn of its own.
    pub fn ask(&mut self, command: Command, value: u32) -> Result<u32> {
        self.turn(|turn| turn.ask(command, value))
    }

    pub fn set(&mut self, command: Command, value: u32) -> Result<()> {
        self.ask(command, value).map(drop)
    }

    pub fn change_remap(&mut self, change: impl Fn(u32) -> u32) -> Result<()> {
        self.turn(|turn| {
            let now = turn.ask(Command::GetRemap, 0)?;
            // Nothing is written back that may be another request's answer.
            turn.confirm()?;
            turn.ask(Command::Remap, change(now)).map(drop)
        })
    }

    pub fn link(&self) -> Link {
        Link { ports: self.identity.ports.into(), depth: self.identity.depth.into(), ..Link::default() }
    }

    /// The link in whose order the board numbers its pairs.
    pub fn board_link(&self) -> Link {
        self.universal.as_ref().map_or_else(|| self.link(), |facts| facts.widest.clone())
    }

    pub fn vcom_address(&self) -> Option<u8> {
        Some(self.identity.vcom_address).filter(|&address| address != 0)
    }

    pub fn status(&mut self) -> Result<Status> {
        self.ask(Command::Status, 0).map(Status::from_value)
    }
}

fn universal_facts(turn: &mut Turn) -> Result<UniversalFacts> {
    let mut ask = |what| turn.ask(Command::Modes, what);
    let (key, fastest, link) = (ask(MODES_KEY)?, Hertz(ask(MODES_FASTEST)?.into()), ask(MODES_LINK)? as usize);
    Ok(UniversalFacts { key, fastest, widest: Link { ports: link & 7, depth: link >> 8 & 15, ..Link::default() } })
}

/// What a [`Port`] knows.
pub fn short_identity(turn: &mut Turn) -> Result<Identity> {
    read_identity(turn, [0, 4, 5])
}

/// With the mode and the name. It is read anew, as the button may have chosen another preset.
pub fn whole_identity(turn: &mut Turn) -> Result<Identity> {
    read_identity(turn, 0..Identity::WORDS)
}

fn read_identity(turn: &mut Turn, wanted: impl IntoIterator<Item = usize>) -> Result<Identity> {
    let mut words = [0; Identity::WORDS];
    for index in wanted {
        words[index] = turn.ask(Command::Identity, index as u32)?;
        // The name comes last, and ends with a zero byte.
        if index >= Identity::NAME_AT / 4 && words[index] >> 24 == 0 {
            break;
        }
    }
    let identity = Identity::from_words(words);
    let Identity { version, ports, depth, .. } = identity;
    refuse_unless!(version <= protocol::VERSION, "the board speaks protocol {version}, which needs a newer lvdsgen");
    ensure!(
        matches!((ports, depth), (1 | 2 | 4, 6 | 8 | 10)),
        Unreachable(format!("{} answers, but not as an lvdsgen bitstream", turn.port_name()))
    );
    Ok(identity)
}
