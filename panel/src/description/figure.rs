//! Figures as datasheets print them: `"60 / 74.25 / 80 MHz"`.

use crate::{Limits, text};

/// The units of one kind of quantity, largest first, each with its power of ten. Printing uses the first spelling.
#[derive(Clone, Copy)]
pub struct Units {
    names: &'static [(&'static str, i32)],
    whole: bool,
    max: f64,
}

const fn units(names: &'static [(&'static str, i32)], max: f64) -> Units {
    Units { names, whole: false, max }
}

pub const COUNT: Units =
    Units { whole: true, ..units(&[("", 0), ("clocks", 0), ("pixels", 0), ("lines", 0)], 65535.0) };
pub const PERCENT: Units = Units { whole: true, ..units(&[("%", 0), ("", 0)], 100.0) };
pub const INCHES: Units = units(&[("in", 0), ("inch", 0), ("", 0)], 1e3);
pub const HERTZ: Units = units(&[("MHz", 6), ("kHz", 3), ("Hz", 0)], 1e11);
pub const VOLTS: Units = units(&[("V", 0), ("mV", -3)], 1e3);
pub const AMPS: Units = units(&[("A", 0), ("mA", -3)], 1e3);
pub const OHMS: Units = units(&[("ohm", 0), ("ohms", 0), ("Ω", 0), ("\u{2126}", 0)], 1e6);
pub const PICOSECONDS: Units = units(&[("ns", 3), ("ps", 0)], 1e9);
pub const NANOSECONDS: Units = units(&[("ms", 6), ("s", 9), ("us", 3), ("µs", 3), ("μs", 3)], 1e12);

/// What is wrong with a figure, and a hint.
pub type Mistake = (String, String);

impl Units {
    /// One figure, taken as typical, or three with `-` for each that is missing.
    pub fn parse(self, text: &str) -> Result<Limits<f64>, Mistake> {
        let form = || {
            let unit = self.names[0].0;
            format!(
                "write one figure, or min / typ / max with - for a missing one: \"{}\"",
                format!("1 / - / 3 {unit}").trim()
            )
        };
        if text.contains(',') {
            return Err(("a comma in a figure is ambiguous".into(), text::COMMA_HINT.into()));
        }
        let mut figures: Vec<(Option<&str>, &str)> = Vec::new();
        for word in text.split(|c: char| c == '/' || c.is_whitespace()).filter(|word| !word.is_empty()).take(8) {
            let (number, unit) =
                word.split_at(word.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(word.len()));
            match figures.last_mut() {
                _ if word == "TBD" || word.chars().all(|c| c == '-') => figures.push((None, "")),
                _ if !number.is_empty() => figures.push((Some(number), unit)),
                Some((_, last @ "")) if !word.starts_with('-') => *last = word,
                _ => return Err((format!("`{}` is not a positive number", text::shorten(word, 20)), form())),
            }
        }
        let shared = figures.iter().rev().map(|figure| figure.1).find(|unit| !unit.is_empty()).unwrap_or("");
        let value = |&(number, unit): &(Option<&str>, &str)| {
            number.map(|number| self.value(number, if unit.is_empty() { shared } else { unit })).transpose()
        };
        match figures.iter().map(value).collect::<Result<Vec<_>, _>>()?[..] {
            [typ] => Ok(Limits { min: None, typ, max: None }),
            [min, typ, max] => Ok(Limits { min, typ, max }),
            _ => Err(("expected one figure or three".into(), form())),
        }
    }

    fn value(self, number: &str, unit: &str) -> Result<f64, Mistake> {
        let Some((_, power)) = self.names.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)) else {
            let names: Vec<_> = self.names.iter().map(|unit| unit.0).filter(|name| !name.is_empty()).take(3).collect();
            let message = match unit {
                "" => "the unit is missing".to_owned(),
                _ => format!("`{}` is not a unit of this figure", text::shorten(unit, 20)),
            };
            return Err((message, format!("put the figure in quotes, with one of: {}", names.join(", "))));
        };
        let shown = text::shorten(number, 20);
        match format!("{number}e{power}").parse::<f64>() {
            Ok(_) if self.whole && number.contains('.') => {
                Err((format!("{shown} is not a whole number"), "leave out fractions and thousands separators".into()))
            }
            Ok(value) if value <= self.max => Ok(value),
            Ok(_) => Err((format!("{shown} is too large"), "check the figure and its unit".into())),
            Err(_) => Err((format!("`{shown}` is not a number"), text::COMMA_HINT.into())),
        }
    }

    /// The TOML value that [`Self::parse`] reads back to exactly `limits`.
    pub fn print(self, limits: Limits<f64>) -> Option<String> {
        let largest = limits.stated().next_back()?;
        let fits = |(_, power): &&(&str, i32)| largest >= 10_f64.powi(*power);
        let &(unit, power) = self.names.iter().find(fits).unwrap_or(&self.names[0]);
        let show = |value: Option<f64>| value.map_or("-".to_owned(), |value| shifted(value, power));
        Some(match (limits.min.or(limits.max), unit) {
            (None, "") => show(limits.typ),
            (None, _) => format!("\"{} {unit}\"", show(limits.typ)),
            _ => format!(
                "\"{}\"",
                format!("{} / {} / {} {unit}", show(limits.min), show(limits.typ), show(limits.max)).trim()
            ),
        })
    }
}

/// `value` over ten to the `power`, by moving the point, so that no digit changes.
fn shifted(value: f64, power: i32) -> String {
    let (plain, zeros) = (value.to_string(), "0".repeat(power.unsigned_abs() as usize));
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let digits = format!("{zeros}{whole}{fraction}{zeros}");
    let (whole, fraction) = digits.split_at((zeros.len() + whole.len()).saturating_add_signed(-power as isize));
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
    format!("{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
