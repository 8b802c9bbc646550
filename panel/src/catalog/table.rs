//! The rows of `data/catalog.txt`, whose head says what its columns are.

use super::label::ALSO_EDP;
use crate::draft::{Axis, Draft, MAPPING_NAMES};
use crate::{Hertz, Limits};
use std::{str::FromStr, time::Duration};

const PANELS: &str = include_str!("../../data/catalog.txt");
const EDP: &str = include_str!("../../data/edp.txt");
pub(super) const TESTED: &str = "a test reads every entry of the catalog";

fn lines(table: &'static str) -> impl Iterator<Item = &'static str> {
    table.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Each model, with its row.
pub(super) fn rows() -> impl Iterator<Item = (&'static str, &'static str)> {
    lines(PANELS).map(|row| (row.split(' ').next().unwrap_or_default(), row))
}

/// The models that are known to take eDP.
pub(super) fn edp_names() -> impl Iterator<Item = &'static str> {
    lines(EDP).flat_map(str::split_whitespace).chain(ALSO_EDP)
}

/// The numbers of one column: none for `-`, one, or three with `/` between.
fn figures<T: FromStr + Copy + Default>(column: &str) -> Limits<T> {
    match column.split('/').filter_map(|figure| figure.parse().ok()).collect::<Vec<_>>()[..] {
        [min, typ, max] => Limits { min: Some(min), typ: Some(typ), max: Some(max) },
        [typ] => Limits::typical(typ),
        _ => Limits::default(),
    }
}

fn is_high(level: &str) -> Option<bool> {
    (level != "-").then_some(level == "high")
}

pub(super) fn draft(row: &str) -> Draft {
    let mut columns = row.split_whitespace();
    let mut next = || columns.next().expect(TESTED);
    let mut draft = Draft::default();
    (draft.panel.name, draft.panel.maker) = (next().into(), Some(next().replace('_', " ")));
    let diagonal = next();
    if diagonal.ends_with('?') {
        draft.mark("diagonal", "inferred from the model number");
    }
    let panel = &mut draft.panel;
    panel.diagonal_inch = figures(diagonal.trim_end_matches('?')).typ;
    (panel.width, panel.height) = (next().parse().expect(TESTED), next().parse().expect(TESTED));
    (draft.ports, draft.depth) = (figures(next()).typ, figures(next()).typ);
    let mapping = next();
    draft.mapping = MAPPING_NAMES.iter().find(|(name, _)| *name == mapping).map(|(_, (mapping, _))| *mapping);
    panel.timing.clock = figures(next()).map(|khz: f64| Hertz(khz * 1e3));
    for axis in [&mut draft.h, &mut draft.v] {
        let [front, sync, total] = [next(), next(), next()].map(figures);
        *axis = Axis { front, sync, total, active_high: is_high(next()), ..Axis::default() };
    }
    panel.timing.de_active_low = is_high(next()) == Some(false);
    for step in panel.power.driver_waits() {
        step.min = figures(next()).typ.map(Duration::from_millis);
    }
    let source = next();
    panel.source = Some(match source.strip_prefix("linux-") {
        Some(version) => format!("Linux {version}, drivers/gpu/drm/panel/panel-simple.c"),
        None => {
            format!("EDID {source} in github.com/linuxhw/EDID, collected by users of linux-hardware.org (CC BY 4.0)")
        }
    });
    draft
}
