//! Quantities, and the limits that a datasheet puts on them.

use serde::{Deserialize, Serialize};
use std::{fmt, time::Duration};

/// A frequency.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Hertz(pub f64);

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = match self.0 {
            hz if hz >= 1e6 => (1e6, "MHz"),
            hz if hz >= 1e3 => (1e3, "kHz"),
            _ => (1.0, "Hz"),
        };
        f.pad(&format!("{} {unit}", (self.0 / scale * 1e3).round() / 1e3))
    }
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// A datasheet's minimum, typical and maximum. Any of them may be missing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits<T> {
    pub min: Option<T>,
    pub typ: Option<T>,
    pub max: Option<T>,
}

impl<T: Copy + PartialOrd> Limits<T> {
    /// Whether `value` is inside every bound that is stated.
    pub fn allow(&self, value: T) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }
}

impl Limits<f64> {
    /// What to set a supply to: the typical value, or else the middle of the bounds, or else the one bound.
    pub fn setting(&self) -> Option<f64> {
        let middle = self.min.zip(self.max).map(|(min, max)| (min.midpoint(max) * 100.0).round() / 100.0);
        self.typ.or(middle).or(self.nominal())
    }
}

impl<T: Copy> Limits<T> {
    /// A typical value and no bounds.
    pub fn typical(typ: T) -> Self {
        Self { min: None, typ: Some(typ), max: None }
    }

    pub fn is_empty(&self) -> bool {
        self.nominal().is_none()
    }

    /// The typical value, or failing that a bound.
    pub fn nominal(&self) -> Option<T> {
        self.typ.or(self.min).or(self.max)
    }

    pub fn map<U>(self, f: impl Fn(T) -> U) -> Limits<U> {
        Limits { min: self.min.map(&f), typ: self.typ.map(&f), max: self.max.map(&f) }
    }

    /// The values that are stated, smallest first.
    pub fn stated(&self) -> impl DoubleEndedIterator<Item = T> + use<T> {
        [self.min, self.typ, self.max].into_iter().flatten()
    }

    /// The least and the most of those.
    pub fn span(&self) -> Option<[T; 2]> {
        Some([self.stated().next()?, self.stated().next_back()?])
    }
}
