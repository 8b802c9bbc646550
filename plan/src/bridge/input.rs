//! Which inputs a board can bridge to a panel.

use super::edid;
use super::timing::{CLOCK_STEP_HZ, Timing};
use crate::{Refused, refuse_unless};
use anyhow::{Context, Result, ensure};
use lvdsgen_bsp::signal::{Signal, VideoSignal};
use lvdsgen_bsp::{Board, clock::SERIAL_RATIO, families, family::VideoInput, pll::Pll};
use lvdsgen_hdl::bridge::{Window, mode_checker::ModeChecker, mode_detector::ModeDetector};
use lvdsgen_hdl::control::divider::Divider;
use lvdsgen_panel::{ClockOffer, Hertz, Mode, Panel};
use std::{rc::Rc, time::Duration};

/// What a build writes for the video source.
pub const EDID_FILE: &str = "edid.bin";
pub const RASPBERRY_PI_FILE: &str = "raspberry-pi.txt";

/// A planned video input.
#[derive(Clone, Debug)]
pub struct Bridge {
    /// The modes that it lets through.
    pub window: Window,
    /// What its source should send.
    pub timing: Timing,
    /// The chip family's part in it.
    pub pads: &'static dyn VideoInput,
    pub(crate) pll: Rc<dyn Pll>,
}

fn family_input(board: &Board) -> Result<&'static dyn VideoInput> {
    board.family.video_input().with_context(|| {
        let able = families::names(|family| family.video_input().is_some());
        Refused(format!("--input needs an {able} board, and {} has an {}", board.name, board.chip))
    })
}

/// The source makes the clock, so a bridge is not bound to the steps of the board's PLL. One that cannot be made at any
/// rate is refused.
pub(crate) fn clock_offer(panel: &Panel, board: &Board, bits: usize) -> Result<ClockOffer> {
    let (name, ports) = (&panel.name, panel.link.ports);
    ensure!(matches!(bits, 18 | 24), "an RGB input has 18 or 24 bits, not {bits}");
    refuse_unless!(ports <= 2, "--input drives panels of 1 or 2 ports, and {name} has {ports}");
    let global = family_input(board)?.clock_balls(&board.chip);
    let least = ModeDetector::LEAST_SIDE;
    refuse_unless!(
        panel.width.min(panel.height) >= least,
        "--input needs a panel of at least {least} x {least} pixels"
    );
    refuse_unless!(
        board.ball(Signal::Video(VideoSignal::Clock)).is_none_or(|ball| global.contains(&ball)),
        "in_clk of {} must be on a global-buffer ball; move it to one of {}",
        board.name,
        global.join(", ")
    );
    let (offer, step) = (board.clock_offer(), CLOCK_STEP_HZ / ports as f64);
    let steps = (board.family.pll_input_hz().start() / step) as u32..=(offer.limit.0 / step) as u32;
    Ok(ClockOffer { clocks: steps.map(|steps| Hertz(f64::from(steps) * step)).collect(), ..offer })
}

impl Bridge {
    /// `mode` is the planned one. It is refused if its frames are too short to time.
    pub(crate) fn new(panel: &Panel, board: &Board, bits: usize, mode: &Mode) -> Result<Self> {
        let (most, rate) =
            (Hertz(Divider::output(board.oscillator).0 / ModeChecker::LEAST_CLOCKS_PER_FRAME), mode.refresh());
        refuse_unless!(rate <= most, "--input measures refresh rates up to {most}, and this mode has {rate}");
        let pads = family_input(board)?;
        let (pll, [slowest, fastest]) = pads.pll(mode.clock);
        let limit = board.chip.part.ratings.clock.0 / SERIAL_RATIO;
        let window = Window::new(bits, panel, mode, [slowest, Hertz(fastest.0.min(limit))]);
        Ok(Self { window, timing: Timing::new(mode, panel.link.ports), pads, pll })
    }

    /// The picture starts up to a frame after the link, and the backlight's wait must count from then.
    pub(crate) fn allow_for_late_picture(&self, mut panel: Panel) -> Panel {
        let window = &self.window;
        let longest = f64::from(window.h_total[1] * window.v_total[1]) / window.clock[0].0;
        let frame = Duration::from_secs_f64(longest.min(1.0 / window.refresh[0].0));
        let wait = &mut panel.power.link_to_backlight;
        wait.min = Some(wait.min.or(wait.typ).unwrap_or_default() + frame);
        panel
    }

    /// The files that set up the video source.
    pub fn source_files(&self, panel: &Panel) -> [(&'static str, Vec<u8>); 2] {
        let (timing, bits) = (&self.timing, self.window.bits);
        [
            (EDID_FILE, edid::write(panel, timing, bits).to_vec()),
            (RASPBERRY_PI_FILE, timing.raspberry_pi(bits).into_bytes()),
        ]
    }
}
