//! A panel's connectors, and what their pins carry.

use crate::link::{Link, PairPin};
use std::{fmt, sync::LazyLock};

/// One connector on the panel.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Connector {
    pub name: String,
    pub part: Option<String>,
    /// The plug that mates with it.
    pub plug: Option<String>,
    /// Pin 1 first.
    pub pins: Vec<Contact>,
}

impl Connector {
    /// The numbers of the pins that carry this, from 1.
    pub fn numbers(&self, carried: Contact) -> Vec<usize> {
        (1..).zip(&self.pins).filter(|pin| *pin.1 == carried).map(|pin| pin.0).collect()
    }
}

/// What one pin of a connector carries. It is displayed as a description names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    Pair(PairPin),
    Supply,
    BacklightSupply,
    /// Feeds only the EDID memory.
    EdidSupply,
    Ground,
    NotConnected,
    LvdsSel,
    I2cScl,
    I2cSda,
    I2cWrite,
    BacklightOn,
    BacklightPwm,
    BacklightDet,
}

impl Contact {
    /// All but the pins of pairs.
    pub(crate) const SINGLE: [Self; 12] = [
        Self::Supply,
        Self::BacklightSupply,
        Self::EdidSupply,
        Self::Ground,
        Self::NotConnected,
        Self::LvdsSel,
        Self::I2cScl,
        Self::I2cSda,
        Self::I2cWrite,
        Self::BacklightOn,
        Self::BacklightPwm,
        Self::BacklightDet,
    ];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Link::widest().pins().map(Self::Pair).chain(Self::SINGLE)
    }

    /// The contact that is displayed as `name`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        static KNOWN: LazyLock<Vec<(String, Contact)>> =
            LazyLock::new(|| Contact::all().map(|contact| (contact.to_string(), contact)).collect());
        KNOWN.iter().find(|known| known.0 == name).map(|known| known.1)
    }

    pub fn pair_pin(self) -> Option<PairPin> {
        if let Self::Pair(pin) = self { Some(pin) } else { None }
    }
}

impl fmt::Display for Contact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pair(pin) => return pin.fmt(f),
            Self::Supply => "supply",
            Self::BacklightSupply => "backlight_supply",
            Self::EdidSupply => "edid_supply",
            Self::Ground => "ground",
            Self::NotConnected => "nc",
            Self::LvdsSel => "lvds_sel",
            Self::I2cScl => "i2c_scl",
            Self::I2cSda => "i2c_sda",
            Self::I2cWrite => "i2c_write",
            Self::BacklightOn => "backlight_on",
            Self::BacklightPwm => "backlight_pwm",
            Self::BacklightDet => "backlight_det",
        })
    }
}
