//! `modes.json`: what the records of a universal build were made from, beside the summaries in its report.

use crate::report::MODES;
use anyhow::{Result, ensure};
use lvdsgen_hdl::config::{Album, Config, Extras, Preset};
use lvdsgen_hdl::{pattern::Pattern, remap::Remap};
use lvdsgen_panel::{Panel, Schedule};
use lvdsgen_plan::{Design, Plan, pins, summary::Summary};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct StoredMode {
    /// As `panel.toml`.
    description: String,
    pattern: Pattern,
    brightness: u8,
    remap: Remap,
    schedule: Schedule,
    album: Option<Album>,
}

pub(crate) fn write(plans: &[Plan]) -> Result<Vec<u8>> {
    let stored = |plan: &Plan| {
        let Config { pattern, brightness, schedule, extras: Extras { album, .. }, .. } = plan.config;
        StoredMode {
            description: plan.panel.to_toml(),
            pattern,
            brightness,
            remap: plan.remap.clone(),
            schedule,
            album,
        }
    };
    Ok(serde_json::to_vec_pretty(&Vec::from_iter(plans.iter().map(stored)))?)
}

/// `first` is the design of the report's own keys.
pub(crate) fn read(bytes: &[u8], summaries: &[Summary], first: &Design) -> Result<Vec<Design>> {
    let (stored, count): (Vec<StoredMode>, u8) = (serde_json::from_slice(bytes)?, summaries.len().try_into()?);
    ensure!(count > 0 && stored.len() == summaries.len(), "it lists other modes");
    let design = |((stored, summary), index): ((StoredMode, &Summary), u8)| {
        let StoredMode { description, pattern, brightness, remap, schedule, album } = stored;
        let (panel, mut design) = (Panel::from_toml(MODES, &description)?, first.clone());
        let (mode, extras) =
            (summary.mode.for_panel(&panel), Extras { preset: Some(Preset { index, count }), album, ..first.extras });
        (design.pins, design.waivers) = (pins::choose(&panel, first.board(), None)?, summary.waivers.clone());
        design.config = Config { panel, mode, schedule, remap, pattern, brightness, extras, ..design.config };
        Ok(design)
    };
    stored.into_iter().zip(summaries).zip(0..count).map(design).collect()
}
