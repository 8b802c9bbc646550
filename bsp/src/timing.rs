//! How well a placed and routed design meets its timing.

use serde::{Deserialize, Serialize};
use std::fmt;

/// The result of one placement.
#[derive(Clone, Debug)]
pub struct Routed {
    pub cells: usize,
    pub margins: Vec<Margin>,
}

/// A clock or a path, against what the design needs of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Margin {
    pub name: String,
    pub achieved: f64,
    pub needed: f64,
    pub unit: Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unit {
    /// More is better.
    MHz,
    /// Less is better.
    #[serde(rename = "ns")]
    Ns,
}

impl Margin {
    pub fn clock(name: &str, achieved_mhz: f64, needed_mhz: f64) -> Self {
        Self { name: name.to_owned(), achieved: achieved_mhz, needed: needed_mhz, unit: Unit::MHz }
    }

    pub fn path(name: &str, achieved_ns: f64, allowed_ns: f64) -> Self {
        Self { name: name.to_owned(), achieved: achieved_ns, needed: allowed_ns, unit: Unit::Ns }
    }

    /// Negative if timing is missed.
    pub fn percent(&self) -> f64 {
        let spare = if self.unit == Unit::MHz { self.achieved - self.needed } else { self.needed - self.achieved };
        100.0 * spare / self.needed
    }
}

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, achieved, needed, .. } = self;
        match self.unit {
            Unit::MHz => write!(f, "{name} reaches {achieved:.1} MHz and needs {needed:.1} MHz"),
            Unit::Ns => write!(f, "{name} takes {achieved:.2} ns and has {needed:.2} ns"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_crossing_misses() {
        assert!(Margin::path("crossing", 12.0, 11.85).percent() < 0.0);
        assert!(Margin::path("crossing", 8.0, 11.85).percent() > 0.0);
    }
}
