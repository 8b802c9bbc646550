//! Several plans for one flash image.

use crate::{Options, Refusal, circuit::switch, refuse_unless};
use anyhow::{Context, Result};
use lvdsgen_bsp::{Board, families};
use lvdsgen_panel::{Limits, Panel, Schedule};
use std::iter::repeat;

type Volts = fn(&Panel) -> Limits<f64>;

const SUPPLIES: [(&str, Volts); 2] = [
    ("supply", |panel| panel.electrical.supply_volts),
    ("backlight supply", |panel| panel.backlight.converter.as_ref().map(|it| it.supply_volts).unwrap_or_default()),
];

/// Refuses a preset that the board or the other options rule out.
pub(crate) fn check(board: &Board, options: &Options) -> Result<()> {
    let Some(preset) = options.extras.preset else { return Ok(()) };
    let multiboot = board.family.multiboot().with_context(|| {
        let able = families::names(|it| it.multiboot().is_some() || it.tuning().is_some());
        Refusal::new(format!(
            "{} has no presets: a design on its {} chip can neither choose the next one nor set its PLL, as on the {able}; \
             give one panel",
            board.name,
            board.family.name(),
        ))
    })?;
    let most = multiboot.most();
    refuse_unless!(usize::from(preset.count) <= most, "a flash image holds {most} presets; give fewer panels");
    refuse_unless!(
        options.picture.input_bits().is_none(),
        "a bridge cannot be a preset; give one panel, or leave --input out"
    );
    Ok(())
}

/// The off time that all must keep, as any may follow any other. A panel that has no schedule is left to its own plan
/// to refuse.
pub fn off_ms(panels: &[&Panel]) -> u32 {
    let schedules = panels.iter().flat_map(|&panel| Schedule::choose(&switch::allow_for_switches(panel.clone())));
    schedules.map(|schedule| schedule.off_ms).max().unwrap_or_default()
}

/// A preset changes neither a supply nor the cable, so panels that differ in those are a hazard. Unless they are for a
/// shelf of panels, those whose stated supplies differ are refused.
pub fn hazards(panels: &[&Panel], is_shelf: bool) -> Result<Vec<String>> {
    let each = |stated: &dyn Fn(&Panel) -> Option<String>| {
        let one = |(panel, number): (&&Panel, usize)| {
            format!("{number} ({}) has {}", panel.name, stated(panel).unwrap_or("none stated".to_owned()))
        };
        Vec::from_iter(panels.iter().zip(1..).map(one)).join(", ")
    };
    let mut hazards = Vec::new();
    for (what, of) in SUPPLIES {
        let stated: Vec<_> = panels.iter().filter_map(|panel| of(panel).span()).collect();
        let each = each(&|panel| {
            of(panel)
                .span()
                .map(|[least, most]| if least == most { format!("{most} V") } else { format!("{least} to {most} V") })
        });
        let differ = format!("the presets have different {what} voltages: {each}; a preset cannot change the {what}");
        let agree = stated.iter().all(|a| stated.iter().all(|b| a[0] <= b[1]));
        refuse_unless!(
            agree || is_shelf,
            "{differ}, so the wrong one would destroy a panel. Build each of these panels on its own"
        );
        hazards
            .extend((!agree).then(|| {
                format!("{differ}, so set it for each panel before you connect that, or it may be destroyed")
            }));
        hazards.extend((agree && (1..panels.len()).contains(&stated.len())).then(|| {
            format!(
                "not every preset states its {what} voltage: {each}; look each up in its datasheet, and set the {what} \
                 for each panel before you connect it"
            )
        }));
    }
    hazards.extend(panels.iter().any(|a| panels.iter().any(|b| pinouts_differ(a, b))).then(|| {
        let each = each(&pinout);
        format!("the presets have different pinouts: {each}; change the cable with the panel, or it may be destroyed")
    }));
    Ok(hazards)
}

/// The hazards of `each` preset, and then those of the presets `together`.
pub fn all_hazards<'a>(each: impl IntoIterator<Item = &'a [String]>, together: &[String]) -> Vec<String> {
    [&numbered(each), together].concat()
}

/// What several presets say, with each sentence once, after the numbers of those that say it.
pub fn numbered<'a>(each: impl IntoIterator<Item = &'a [String]>) -> Vec<String> {
    let mut all: Vec<(&String, Vec<String>)> = Vec::new();
    for (sentence, number) in each.into_iter().zip(1..).flat_map(|(said, number)| said.iter().zip(repeat(number))) {
        match all.iter_mut().find(|it| it.0 == sentence) {
            Some((_, numbers)) => numbers.push(format!("{number}")),
            None => all.push((sentence, vec![format!("{number}")])),
        }
    }
    let line = |(sentence, numbers): (_, Vec<String>)| {
        format!("preset{} {}: {sentence}", if numbers.len() > 1 { "s" } else { "" }, numbers.join(", "))
    };
    all.into_iter().map(line).collect()
}

fn pinouts_differ(a: &Panel, b: &Panel) -> bool {
    let pins = |panel: &Panel| panel.connectors.iter().map(|it| it.pins.clone()).collect::<Vec<_>>();
    let is_standard = a.pinout.is_some() && a.pinout == b.pinout;
    !a.connectors.is_empty() && !b.connectors.is_empty() && !is_standard && pins(a) != pins(b)
}

fn pinout(panel: &Panel) -> Option<String> {
    let own = (!panel.connectors.is_empty()).then(|| "its own".to_owned());
    panel.pinout.map(|pinout| pinout.name.clone()).or(own)
}
