//! Checks, each with what was measured and what is allowed, and the verdict that they add up to.

use lvdsgen_panel::{Hertz, Limits};
use serde::{Serialize, Serializer, ser::SerializeStruct};
use std::fmt;

/// What a check found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Measured {
    /// Times are in `s` and frequencies in `Hz`; they gain a prefix only when displayed.
    Number {
        value: f64,
        unit: &'static str,
    },
    Text {
        text: String,
    },
}

/// What a check allows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Limit {
    Range { min: Option<f64>, max: Option<f64>, unit: &'static str },
    Text { text: String },
}

/// One measurement, held against its limit.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Check {
    pub name: String,
    pub measured: Measured,
    pub limit: Limit,
    pub passed: bool,
    /// The likely cause or the next step. Only a failed check has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
    /// Why the description's figure does not bind: the plan has its own, or it is a guess. Only a check that passed
    /// has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waived: Option<String>,
}

impl Check {
    /// `value` must lie between the bounds that are given.
    pub fn range(name: &str, value: f64, min: Option<f64>, max: Option<f64>, unit: &'static str) -> Self {
        Self {
            name: name.to_owned(),
            measured: Measured::Number { value, unit },
            limit: Limit::Range { min, max, unit },
            passed: Limits { min, typ: None, max }.allow(value),
            advice: None,
            waived: None,
        }
    }

    /// Of several values, the one nearest to a bound or furthest past it. `None` if there are no values.
    pub fn worst(
        name: &str,
        values: impl IntoIterator<Item = f64>,
        min: Option<f64>,
        max: Option<f64>,
        unit: &'static str,
    ) -> Option<Self> {
        let margin = |value: f64| (value - min.unwrap_or(f64::NEG_INFINITY)).min(max.unwrap_or(f64::INFINITY) - value);
        let worst = values.into_iter().min_by(|a, b| margin(*a).total_cmp(&margin(*b)))?;
        Some(Self::range(name, worst, min, max, unit))
    }

    pub fn frequency(name: &str, value: Hertz, limits: Limits<Hertz>) -> Self {
        Self::range(name, value.0, limits.min.map(|min| min.0), limits.max.map(|max| max.0), "Hz")
    }

    /// There must be no faults. `unit` says what is counted, such as `wrong pixels`.
    pub fn none(name: &str, faults: u64, unit: &'static str) -> Self {
        Self::range(name, faults as f64, Some(0.0), Some(0.0), unit)
    }

    /// The two must read the same.
    pub fn equal(name: &str, measured: impl ToString, expected: impl ToString) -> Self {
        let (measured, expected) = (measured.to_string(), expected.to_string());
        let passed = measured == expected;
        Self::text(name, measured, expected, passed)
    }

    /// A check that the caller has decided.
    pub fn text(name: &str, measured: impl ToString, limit: impl ToString, passed: bool) -> Self {
        Self {
            name: name.to_owned(),
            measured: Measured::Text { text: measured.to_string() },
            limit: Limit::Text { text: limit.to_string() },
            passed,
            advice: None,
            waived: None,
        }
    }

    /// Adds advice, if the check failed.
    pub fn advise(mut self, advice: impl Into<String>) -> Self {
        self.advice = (!self.passed).then(|| advice.into());
        self
    }
}

/// Writes a number with a prefix that suits its size.
fn quantity(value: f64, unit: &str) -> String {
    let (scale, unit) = match (unit, value.abs()) {
        ("Hz", _) => return Hertz(value).to_string(),
        ("s", 0.0 | 1e-3..) => (1e3, "ms"),
        ("s", 1e-6..) => (1e6, "us"),
        ("s", 1e-8..) => (1e9, "ns"),
        ("s", _) => (1e12, "ps"),
        _ => (1.0, unit),
    };
    format!("{} {unit}", (value * scale * 1e3).round() / 1e3).trim_end().to_owned()
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number { value: 0.0, unit: "s" } => f.pad("0 s"),
            Self::Number { value, unit } => f.pad(&quantity(*value, unit)),
            Self::Text { text } => f.pad(text),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::Text { ref text } => text.clone(),
            Self::Range { min: None, max: None, .. } => "not stated".to_owned(),
            Self::Range { min: Some(0.0), max: Some(0.0), .. } => "none".to_owned(),
            Self::Range { min: Some(min), max: None, unit } => format!("at least {}", quantity(min, unit)),
            Self::Range { min: None, max: Some(max), unit } => format!("at most {}", quantity(max, unit)),
            Self::Range { min: Some(min), max: Some(max), unit } => {
                let (low, high) = (quantity(min, unit), quantity(max, unit));
                match (low.split_once(' '), high.split_once(' ')) {
                    _ if low == high => high,
                    (Some((number, a)), Some((_, b))) if a == b => format!("{number} to {high}"),
                    _ => format!("{low} to {high}"),
                }
            }
        })
    }
}

/// Every check of one run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    pub checks: Vec<Check>,
}

impl Verdict {
    /// A verdict without checks has shown nothing, and does not pass.
    pub fn passed(&self) -> bool {
        !self.checks.is_empty() && self.failures().next().is_none()
    }

    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| !check.passed)
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut verdict = serializer.serialize_struct("Verdict", 2)?;
        verdict.serialize_field("passed", &self.passed())?;
        verdict.serialize_field("checks", &self.checks)?;
        verdict.end()
    }
}

impl fmt::Display for Verdict {
    /// An aligned table, with advice under the check that it concerns. Every line ends in a newline.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widest = |title: &str, cell: fn(&Check) -> String| {
            self.checks.iter().map(|check| cell(check).chars().count()).fold(title.len(), usize::max)
        };
        let names = widest("Check", |check| check.name.clone());
        let values = widest("Measured", |check| check.measured.to_string());
        let status = |check: &Check| match check {
            Check { passed: false, .. } => "FAIL",
            Check { waived: Some(_), .. } => "waived",
            _ => "ok",
        };
        let lead = self.checks.iter().map(|check| status(check).len()).fold(4, usize::max);
        writeln!(f, "{:lead$}  {:names$}  {:values$}  Limit", "", "Check", "Measured")?;
        for check @ Check { name, measured, limit, advice, waived, .. } in &self.checks {
            writeln!(f, "{:lead$}  {name:names$}  {measured:values$}  {limit}", status(check))?;
            for remark in advice.iter().chain(waived) {
                writeln!(f, "{:lead$}  -> {remark}", "")?;
            }
        }
        Ok(())
    }
}
