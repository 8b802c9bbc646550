//! Everything that the gateware is built from.

use crate::pattern::Pattern;
use crate::pixel::dither::Dither;
use crate::remap::Remap;
use lvdsgen_panel::{Hertz, Link, Mode, Panel, Schedule};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The plan, as far as the gateware needs it.
#[derive(Clone, Debug)]
pub struct Config {
    pub panel: Panel,
    pub mode: Mode,
    pub schedule: Schedule,
    pub remap: Remap,
    /// The pattern and brightness at start.
    pub pattern: Pattern,
    pub brightness: u8,
    /// The clock of the control domain, divided down from the board's oscillator.
    pub control_clock: Hertz,
    pub pll_times: PllTimes,
    pub extras: Extras,
    pub board_facts: BoardFacts,
}

/// What a design knows of its board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BoardFacts {
    /// Tells a board from its twin; see `protocol::board_mark`.
    pub mark: Option<u8>,
    /// The board has no LED to spare for the heartbeat, so that of the lock shows it too.
    pub winks: bool,
    /// It has a meter on the panel's supply.
    pub has_meter: bool,
}

/// What only a design that asks for it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extras {
    pub dither: bool,
    pub text: bool,
    pub preset: Option<Preset>,
    /// The panel stays off until it is turned on. A preset does that, as the panel on the cable may be another's.
    pub starts_off: bool,
    /// The mode is set at run time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub universal: Option<Universal>,
    /// It shows pictures from the flash.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub album: Option<Album>,
}

/// Where a design's pictures lie in the flash.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Album {
    /// The first one's address.
    pub at: u32,
    pub count: u8,
    /// How long each is shown, or 0 until another is asked for.
    pub every_ms: u32,
}

impl Extras {
    /// Whether its gateware reads the flash.
    pub fn reads_flash(&self) -> bool {
        self.album.is_some() || self.universal.is_some()
    }

    /// Whether it is one of several designs, and can start another.
    pub fn boots(&self) -> bool {
        self.preset.is_some() && self.universal.is_none()
    }
}

/// What is fixed in a universal design, and what each of its modes must know of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Universal {
    /// It has all the pairs of a link of this shape.
    pub ports: usize,
    pub depth: usize,
    /// The port clock for which it closes timing.
    pub fastest: Hertz,
    /// Every record's checksum starts from this, so that one for another board or format is never taken.
    pub key: u32,
    /// The flash's address of the first record.
    pub data_at: u32,
    /// How many bits are shifted into its PLL.
    pub pll_bits: u32,
    /// A mask of the bits that differ in the other reading of the PLL's word.
    pub other_reading: u32,
    /// The board has buttons for the panel, the mapping and the depth.
    pub has_buttons: bool,
}

impl Universal {
    pub fn link(&self) -> Link {
        Link { ports: self.ports, depth: self.depth, ..Link::default() }
    }
}

/// A design's place among those of one flash image.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preset {
    /// From 0.
    pub index: u8,
    pub count: u8,
}

impl Preset {
    /// The index that follows.
    pub fn next(self) -> u8 {
        (self.index + 1) % self.count
    }
}

/// What a bridge's PLL takes: its shortest reset, and the longest time from the end of that to its lock.
#[derive(Clone, Copy, Debug, Default)]
pub struct PllTimes {
    pub reset: Duration,
    pub lock: Duration,
}

impl Config {
    pub const BAUD: u32 = 115_200;

    /// Pairs on all ports, clocks included.
    pub fn pairs(&self) -> usize {
        self.panel.link.pairs().len()
    }

    /// The link whose pairs the design has. In a mode of a universal design, that may be wider than the panel's.
    pub fn board_link(&self) -> Link {
        self.extras.universal.map_or_else(|| self.panel.link.clone(), |it| it.link())
    }

    /// Whether anything is laid over the picture.
    pub fn is_lettered(&self) -> bool {
        self.extras.text || self.extras.universal.is_some()
    }

    /// The clocks that the extras add between a painter and its mapper.
    pub fn finishing_latency(&self) -> usize {
        usize::from(self.is_lettered()) + if self.extras.dither { Dither::LATENCY } else { 0 }
    }

    /// Control clocks to a millisecond.
    pub fn clocks_per_ms(&self) -> u32 {
        Self::millisecond(self.control_clock)
    }

    /// Periods of `clock` to a millisecond, rounded up so that no wait is short.
    pub fn millisecond(clock: Hertz) -> u32 {
        (clock.0 / 1e3).ceil() as u32
    }

    /// Control clocks to a UART bit. A simulation with a slow control clock gets a slow UART.
    pub fn clocks_per_bit(&self) -> u32 {
        ((self.control_clock.0 / f64::from(Self::BAUD)).round() as u32).max(4)
    }

    /// Whether the backlight converter has a `DET` output.
    pub fn watches_det(&self) -> bool {
        self.panel.backlight.converter.as_ref().is_some_and(|converter| converter.fault_output)
    }
}
