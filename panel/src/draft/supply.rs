//! Gives a panel the supply voltages that its user took from its datasheet.

use super::{Draft, Fault, fault::refuse};
use crate::{Converter, Limits, Overrides, loaded::SUPPLY_VOLTS};
use std::time::Duration;

impl Draft {
    pub(super) fn take_supplies(&mut self, overrides: &Overrides) -> Result<(), Fault> {
        if let Some(volts) = overrides.supply {
            take(&mut self.panel.electrical.supply_volts, volts, "--supply", "electrical.supply")?;
        }
        let Some(volts) = overrides.backlight_supply else { return Ok(()) };
        if self.panel.backlight.converter.is_none() {
            self.mark("converter", "guessed: times that suit most backlights");
        }
        let supply_rise =
            Limits { min: Some(Duration::from_micros(500)), typ: None, max: Some(Duration::from_millis(20)) };
        let converter = self.panel.backlight.converter.get_or_insert(Converter { supply_rise, ..Converter::default() });
        take(&mut converter.supply_volts, volts, "--backlight-supply", "converter.supply")
    }
}

/// The value must lie among those that the source states, if it states any.
fn take(stated: &mut Limits<f64>, volts: f64, option: &str, key: &'static str) -> Result<(), Fault> {
    if !SUPPLY_VOLTS.contains(&volts) {
        let hint = format!("give {} to {} V, from the datasheet", SUPPLY_VOLTS.start(), SUPPLY_VOLTS.end());
        return refuse("", format!("{option} {volts} is no supply of a panel"), hint);
    }
    if let Some([least, most]) = stated.span().filter(|&[least, most]| volts < least || volts > most) {
        let own = if least == most { most.to_string() } else { format!("{least} to {most}") };
        let message = format!("{option} {volts} goes against the {own} V of the panel's description");
        let hint = format!(
            "leave out {option}. If the datasheet of your panel does say {volts} V, change `{key}` in a copy of the \
             description (`lvdsgen import`)"
        );
        return refuse(key, message, hint);
    }
    stated.typ = Some(volts);
    Ok(())
}
