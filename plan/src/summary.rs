//! A plan in short, as `check --json` and `report.json` give it.

use crate::Plan;
use crate::bridge::{Bridge, Timing};
use lvdsgen_panel::{Hertz, Mapping, Mode, Panel};
use serde::{Deserialize, Serialize};

/// The keys that `check --json` and `report.json` share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub panel: String,
    pub board: String,
    pub width: u32,
    pub height: u32,
    pub ports: usize,
    pub depth: usize,
    pub mapping: Mapping,
    pub mode: ModeSummary,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input: Option<InputSummary>,
    pub warnings: Vec<String>,
}

/// The clock and `h_total` are per port.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModeSummary {
    pub clock_hz: f64,
    pub h_total: u32,
    pub v_total: u32,
    pub refresh_hz: f64,
}

/// A bridge's input. All figures are in whole-panel pixels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputSummary {
    pub bits: usize,
    #[serde(flatten)]
    pub timing: Timing,
    /// The clocks that are let through.
    pub min_clock_hz: f64,
    pub max_clock_hz: f64,
}

impl InputSummary {
    fn new(Bridge { window, timing, .. }: &Bridge, ports: usize) -> Self {
        let [min_clock_hz, max_clock_hz] = window.clock.map(|clock| (clock.0 * ports as f64).round());
        Self { bits: window.bits, timing: *timing, min_clock_hz, max_clock_hz }
    }

    /// Whether this is the input of a bridge for that panel and mode.
    pub fn fits(&self, panel: &Panel, mode: &ModeSummary) -> bool {
        let (h_active, v_active, ports) = (panel.width / panel.link.ports as u32, panel.height, panel.link.ports);
        let ModeSummary { clock_hz, h_total, v_total, .. } = *mode;
        let mode = Mode { clock: Hertz(clock_hz), h_active, h_total, v_active, v_total, ..Mode::default() };
        matches!(self.bits, 18 | 24)
            && (h_active..=Mode::MAX_COUNT).contains(&h_total)
            && (v_active..=Mode::MAX_COUNT).contains(&v_total)
            && self.timing == Timing::new(&mode, ports)
    }
}

impl From<Mode> for ModeSummary {
    fn from(mode: Mode) -> Self {
        Self { clock_hz: mode.clock.0, h_total: mode.h_total, v_total: mode.v_total, refresh_hz: mode.refresh().0 }
    }
}

impl Summary {
    pub fn new(plan: &Plan) -> Self {
        let panel = &plan.panel;
        Self {
            panel: panel.name.clone(),
            board: plan.board.name.clone(),
            width: panel.width,
            height: panel.height,
            ports: panel.link.ports,
            depth: panel.link.depth,
            mapping: panel.link.mapping,
            mode: plan.mode.into(),
            input: plan.bridge().map(|bridge| InputSummary::new(bridge, panel.link.ports)),
            warnings: plan.warnings.clone(),
        }
    }
}
