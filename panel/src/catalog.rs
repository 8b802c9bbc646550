//! The panels that are known by name: three from their datasheets, and a table of others.

use crate::draft::{Axis, Draft, MAPPING_NAMES, finish_imported};
use crate::{Error, Hertz, Limits, Loaded, Overrides, Panel, description, text, text::Source};
use std::{str::FromStr, time::Duration};

const BUILTINS: [(&str, &str); 3] = [
    ("mt3651a01-1", include_str!("../data/mt3651a01-1.toml")),
    ("st3151b01-1", include_str!("../data/st3151b01-1.toml")),
    ("v370h3-ph3", include_str!("../data/v370h3-ph3.toml")),
];
const TABLE: &str = include_str!("../data/catalog.txt");
const TESTED: &str = "a test reads every entry of the catalog";

/// The panels that are described in full from their datasheets.
pub fn builtin_names() -> [&'static str; 3] {
    BUILTINS.map(|(name, _)| name)
}

/// Every panel that is known by name, the built-ins first.
pub fn catalog() -> Vec<Panel> {
    names().filter_map(|name| find(name, &Overrides::default())).map(|loaded| loaded.expect(TESTED).panel).collect()
}

impl Panel {
    /// Whether a word that the user searches for fits: a size (`1366x768`, `15.6`), or part of the name or maker.
    pub fn matches(&self, word: &str) -> bool {
        let word = word.to_lowercase().replace(['×', '*'], "x");
        let inches = word.trim_end_matches(['"', '”']).trim_end_matches("inch").trim_end_matches("in");
        let fits = |text: &str| folded(text).contains(&folded(&word));
        match inches.parse::<f64>() {
            Ok(asked) if asked < 100.0 => {
                let within = if inches.contains('.') { -0.15..0.15 } else { -0.15..0.95 };
                self.diagonal_inch.is_some_and(|diagonal| within.contains(&(diagonal - asked)))
            }
            _ => {
                let size = [self.width.to_string(), self.height.to_string(), format!("{}x{}", self.width, self.height)];
                size.contains(&word) || fits(&self.name) || self.maker.as_deref().is_some_and(fits)
            }
        }
    }
}

/// Up to three known names that `name` may be a typing mistake for, or a part of.
pub fn similar_names(name: &str) -> Vec<String> {
    let asked = folded(&text::shorten(name, 64));
    let overlaps =
        |known: &&str| asked.len() >= 4 && (folded(known).contains(&asked) || asked.contains(&folded(known)));
    let mut near: Vec<_> = names().filter(overlaps).take(3).collect();
    while near.len() < 3
        && let Some(next) = text::suggest(name, names().filter(|known| !near.contains(known)))
    {
        near.push(next);
    }
    near.into_iter().map(str::to_lowercase).collect()
}

fn rows() -> impl Iterator<Item = &'static str> {
    TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn row_name(row: &str) -> &str {
    row.split(' ').next().unwrap_or_default()
}

fn names() -> impl Iterator<Item = &'static str> {
    builtin_names().into_iter().chain(rows().map(row_name))
}

/// Labels print the same model with and without spaces and dashes.
fn folded(name: &str) -> String {
    name.to_lowercase().replace(['-', '_', ' '], "")
}

pub(crate) fn knows(name: &str) -> bool {
    names().any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether [`find`] has a panel for `name`.
pub(crate) fn answers_to(name: &str) -> bool {
    names().any(|known| folded(known) == folded(name))
}

pub(crate) fn find(name: &str, overrides: &Overrides) -> Option<Result<Loaded, Error>> {
    let asked = folded(name);
    if let Some((name, text)) = BUILTINS.iter().find(|(known, _)| folded(known) == asked) {
        return Some(description::read(&Source::new(name, text), overrides));
    }
    let draft = draft(rows().find(|row| folded(row_name(row)) == asked)?);
    Some(match &overrides.timing {
        Some(_) => Err(Error::new(format!("{name} has only one timing"), "leave out --timing")),
        None => {
            finish_imported(draft, overrides).map_err(|(message, hint)| Error::new(format!("{name}: {message}"), hint))
        }
    })
}

pub(crate) fn unknown(name: &str) -> Error {
    let near = similar_names(name);
    let near = if near.is_empty() { String::new() } else { format!("did you mean {}? ", near.join(" or ")) };
    let message = format!("`{}` is neither a known panel nor a file", text::shorten(name, 200));
    Error::new(message, format!("{near}`lvdsgen panels` lists the names"))
}

/// The numbers of one column: none for `-`, one, or three with `/` between.
fn figures<T: FromStr + Copy + Default>(column: &str) -> Limits<T> {
    match column.split('/').filter_map(|figure| figure.parse().ok()).collect::<Vec<_>>()[..] {
        [min, typ, max] => Limits { min: Some(min), typ: Some(typ), max: Some(max) },
        [typ] => Limits::typical(typ),
        _ => Limits::default(),
    }
}

/// The head of the table says what its columns are.
fn draft(row: &str) -> Draft {
    let mut columns = row.split_whitespace();
    let mut next = || columns.next().expect(TESTED);
    let mut draft = Draft::default();
    let panel = &mut draft.panel;
    (panel.name, panel.maker, panel.diagonal_inch) =
        (next().into(), Some(next().replace('_', " ")), figures(next()).typ);
    (panel.width, panel.height) = (next().parse().expect(TESTED), next().parse().expect(TESTED));
    let mapping = next();
    if let Some((_, (mapping, depth))) = MAPPING_NAMES.iter().find(|(name, _)| *name == mapping) {
        (draft.mapping, draft.depth) = (Some(*mapping), *depth);
    }
    panel.timing.clock = figures(next()).map(|khz: f64| Hertz(khz * 1e3));
    for axis in [&mut draft.h, &mut draft.v] {
        let [front, sync, back] = [next(), next(), next()].map(figures);
        let active_high = Some(next()).filter(|level| *level != "-").map(|level| level == "high");
        *axis = Axis { front, sync, back, active_high, ..Axis::default() };
    }
    let power = &mut panel.power;
    for step in [
        &mut power.supply_to_link,
        &mut power.link_to_backlight,
        &mut power.backlight_off_to_link_off,
        &mut power.off_time,
    ] {
        step.min = figures(next()).typ.map(Duration::from_millis);
    }
    let source = next();
    panel.source = Some(match source {
        "linux" => "Linux 5.15, drivers/gpu/drm/panel/panel-simple.c".to_owned(),
        id => format!("EDID {id} in github.com/linuxhw/EDID, collected by users of linux-hardware.org (CC BY 4.0)"),
    });
    if source == "linux" && panel.diagonal_inch.is_some() {
        draft.mark("diagonal", "inferred from the model number");
    }
    draft
}
