//! A bridge's part of the plan: the clocks that it can follow, and what its video source should send.

pub mod edid;
mod timing;

pub use timing::{Span, Timing};

use crate::plan::ModeSummary;
use crate::pll::SERIAL_RATIO;
use crate::{Board, Family, Ice40Pll, Plan};
use anyhow::{Result, ensure};
use lvdsgen_hdl::bridge::{Window, mode_checker::ModeChecker, mode_detector::ModeDetector};
use lvdsgen_hdl::control::divider::Divider;
use lvdsgen_panel::{ClockOffer, Hertz, Mode, Panel};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// What a build writes for the video source.
pub const EDID_FILE: &str = "edid.bin";
pub const RASPBERRY_PI_FILE: &str = "raspberry-pi.txt";

/// An EDID states the pixel clock in these steps.
const CLOCK_STEP_HZ: f64 = 10e3;

/// A bridge's input, in `check --json` and `report.json`. All figures are in whole-panel pixels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub bits: usize,
    #[serde(flatten)]
    pub timing: Timing,
    /// The clocks that are let through.
    pub min_clock_hz: f64,
    pub max_clock_hz: f64,
}

impl Summary {
    /// Whether this is the input of a bridge for that panel and mode.
    pub(crate) fn fits(&self, panel: &Panel, mode: &ModeSummary) -> bool {
        let (h_active, v_active, ports) = (panel.width / panel.link.ports as u32, panel.height, panel.link.ports);
        let ModeSummary { clock_hz, h_total, v_total, .. } = *mode;
        let mode = Mode { clock: Hertz(clock_hz), h_active, h_total, v_active, v_total, ..Mode::default() };
        matches!(self.bits, 18 | 24)
            && (h_active..=Mode::MAX_COUNT).contains(&h_total)
            && (v_active..=Mode::MAX_COUNT).contains(&v_total)
            && self.timing == Timing::new(&mode, ports)
    }
}

/// Refuses a bridge that cannot be made at any rate.
pub(crate) fn admit(panel: &Panel, board: &Board, bits: usize) -> Result<()> {
    let (name, ports) = (&panel.name, panel.link.ports);
    ensure!(matches!(bits, 18 | 24), "an RGB input has 18 or 24 bits, not {bits}");
    ensure!(ports <= 2, "--input drives panels of 1 or 2 ports, and {name} has {ports}");
    ensure!(
        board.chip.family == Family::Ice40,
        "--input needs an iCE40 board, and {} has an {}",
        board.name,
        board.chip
    );
    let least = ModeDetector::LEAST_SIDE;
    ensure!(panel.width.min(panel.height) >= least, "--input needs a panel of at least {least} x {least} pixels");
    let global = crate::ice40::input::global_balls(&board.chip);
    ensure!(
        board.ball("in_clk").is_none_or(|ball| global.contains(&ball)),
        "in_clk of {} must be on a global-buffer ball; move it to one of {}",
        board.name,
        global.join(", ")
    );
    Ok(())
}

/// The source makes the clock, so a bridge is not bound to the steps of the board's PLL.
pub(crate) fn clock_offer(board: &Board, ports: usize) -> ClockOffer {
    let (offer, step) = (board.clock_offer(), CLOCK_STEP_HZ / ports as f64);
    let steps = (Ice40Pll::INPUT_HZ.start() / step) as u32..=(offer.limit.0 / step) as u32;
    ClockOffer { clocks: steps.map(|steps| Hertz(f64::from(steps) * step)).collect(), ..offer }
}

/// Refuses a mode whose frames are too short to time.
pub(crate) fn admit_mode(board: &Board, mode: &Mode) -> Result<()> {
    let (most, rate) =
        (Hertz(Divider::output(board.oscillator).0 / ModeChecker::LEAST_CLOCKS_PER_FRAME), mode.refresh());
    ensure!(rate <= most, "--input measures refresh rates up to {most}, and this mode has {rate}");
    Ok(())
}

/// The picture starts up to a frame after the link, and the backlight's wait must count from then.
pub(crate) fn allow_for_late_picture(mut panel: Panel, window: &Window) -> Panel {
    let longest = f64::from(window.h_total[1] * window.v_total[1]) / window.clock[0].0;
    let frame = Duration::from_secs_f64(longest.min(1.0 / window.refresh[0].0));
    let wait = &mut panel.power.link_to_backlight;
    wait.min = Some(wait.min.or(wait.typ).unwrap_or_default() + frame);
    panel
}

/// The modes that a bridge lets through, where `mode` is the planned one.
pub(crate) fn window(bits: usize, panel: &Panel, board: &Board, mode: &Mode) -> Window {
    let [slowest, fastest] = Ice40Pll::following(mode.clock).1;
    let limit = board.chip.ratings.clock.0 / SERIAL_RATIO;
    Window::new(bits, panel, mode, [slowest, Hertz(fastest.0.min(limit))])
}

impl Plan {
    /// The modes that the bridge lets through, if this is one.
    pub fn window(&self) -> Option<Window> {
        self.input_bits.map(|bits| window(bits, &self.panel, &self.board, &self.mode))
    }

    /// What a bridge's source should send.
    pub fn input_timing(&self) -> Timing {
        Timing::new(&self.mode, self.panel.link.ports)
    }

    pub(crate) fn input_summary(&self) -> Option<Summary> {
        let Window { bits, clock, .. } = self.window()?;
        let [min_clock_hz, max_clock_hz] = clock.map(|clock| (clock.0 * self.panel.link.ports as f64).round());
        Some(Summary { bits, timing: self.input_timing(), min_clock_hz, max_clock_hz })
    }

    /// What sets up the video source of a bridge. Other designs have no such files.
    pub fn source_files(&self) -> Vec<(&'static str, Vec<u8>)> {
        let timing = self.input_timing();
        let files = |bits| {
            let edid = edid::write(&self.panel, &timing, bits).to_vec();
            [(EDID_FILE, edid), (RASPBERRY_PI_FILE, timing.raspberry_pi(bits).into_bytes())]
        };
        self.input_bits.into_iter().flat_map(files).collect()
    }
}
