//! The choice of a bridge's mode: the clocks that it is chosen from, and what to say when its source has none that fits.

use super::edid;
use super::source::{self, VideoSource};
use super::timing::CLOCK_STEP_HZ;
use crate::{Options, Refusal, Remedy, refuse_unless};
use anyhow::{Result, ensure};
use lvdsgen_bsp::Board;
use lvdsgen_bsp::signal::{Signal, VideoSignal};
use lvdsgen_hdl::bridge::mode_detector::ModeDetector;
use lvdsgen_panel::{ClockOffer, Hertz, NoMode, Panel, Solution, solve};

/// The source makes the clock, so a bridge is not bound to the steps of the board's PLL. One that cannot be made at any
/// rate is refused.
pub(crate) fn clock_offer(panel: &Panel, board: &Board, bits: usize, options: &Options) -> Result<ClockOffer> {
    let (name, ports) = (&panel.name, panel.link.ports);
    ensure!(matches!(bits, 18 | 24), "an RGB input has 18 or 24 bits, not {bits}");
    refuse_unless!(ports <= 2, "--input drives panels of 1 or 2 ports, and {name} has {ports}");
    refuse_unless!(
        !board.oscillator_is_on_pll(),
        "--input needs the PLL for the video's clock, and on {} the oscillator can only be had through it",
        board.name
    );
    let global = board.family.video_input().clock_balls(&board.chip);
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
    Ok(offer(panel, board, options, options.video_source))
}

fn offer(panel: &Panel, board: &Board, options: &Options, source: Option<&VideoSource>) -> ClockOffer {
    let (offer, ports) = (options.clock_offer(board, panel.link.ports), panel.link.ports as f64);
    let followed = board.family.video_input().slowest_clock().0..=offer.limit.0;
    let steps = || (1..=(offer.limit.0 * ports / CLOCK_STEP_HZ) as u32).map(|it| Hertz(f64::from(it) * CLOCK_STEP_HZ));
    let clocks = source.and_then(VideoSource::whole_ratios).unwrap_or_else(|| steps().collect()).into_iter();
    let given = clocks.filter(|clock| source.is_none_or(|it| (it.clock[0]..=it.clock[1]).contains(clock)));
    let clocks = given.map(|clock| Hertz(clock.0 / ports)).filter(|clock| followed.contains(&clock.0)).collect();
    // Two ports make every horizontal figure even.
    ClockOffer { clocks, prefers_even_total: panel.link.ports == 1 && panel.width.is_multiple_of(2), ..offer }
}

/// The mode for a bridge. Where the panel allows that, it has the blanking that an EDID needs, which may be a line more
/// than the gateware does.
pub(crate) fn choose_mode(panel: &Panel, board: &Board, options: &Options, offer: &ClockOffer) -> Result<Solution> {
    let (request, least) = (options.request(), panel.height + edid::LEAST_BLANK);
    let solution = solve(panel, &request, offer).map_err(|refusal| blame_source(refusal, panel, board, options))?;
    let totals = panel.timing.v_total;
    if solution.mode.v_total >= least || totals.max.or(totals.typ).or(totals.min) < Some(least) {
        return Ok(solution);
    }
    let mut roomier = panel.clone();
    roomier.timing.v_total = totals.map(|total| total.max(least));
    Ok(solve(&roomier, &request, offer).unwrap_or(solution))
}

/// A refusal of the solver, which knows of no source, in the source's terms if that is what stands in the way.
fn blame_source(no_mode: NoMode, panel: &Panel, board: &Board, options: &Options) -> Refusal {
    let (request, ports, own) = (options.request(), panel.link.ports, options.clock_offer(board, panel.link.ports));
    let Some(source) = options.video_source else { return Refusal::of(no_mode, &own) };
    let with = |source| solve(panel, &request, &offer(panel, board, options, source));
    let has_modes = !no_mode.alternatives.is_empty();
    let other = |source: &'static VideoSource| match with(Some(source)) {
        Ok(_) => Some(Remedy::VideoSource { source, request: None }),
        Err(_) if has_modes => None,
        Err(no_mode) => no_mode.alternatives.first().map(|it| Remedy::VideoSource { source, request: Some(it.0) }),
    };
    let others: Vec<_> = source::ALL.iter().filter(|&other| other != source).filter_map(other).collect();
    match with(None) {
        Err(_) if has_modes => return Refusal::of(no_mode, &own),
        any if !has_modes && others.is_empty() => return Refusal::of(any.err().unwrap_or(no_mode), &own),
        _ => {}
    }
    let [least, most] = source.clock;
    let usable =
        offer(panel, board, options, Some(source)).clocks.into_iter().map(|it| Hertz(it.0 * ports as f64).to_string());
    let gives = match source.whole_ratios() {
        None => format!("it gives {least} to {most}"),
        Some(_) => format!(
            "it goes no lower than {least}, and of the clocks that the PLL can follow, only these have little enough jitter: {}",
            usable.collect::<Vec<_>>().join(", ")
        ),
    };
    let asked = request.refresh.map(|rate| format!(" at {rate}"));
    let asked = asked.or(request.clock.map(|clock| format!(" at a port clock of {clock}"))).unwrap_or_default();
    let shared = if ports == 2 { "; each of the two ports gets half" } else { "" };
    let is_over = request.is_open() && no_mode.alternatives.iter().any(|it| it.1.clock > own.rated);
    let over = if is_over { "; those that suit the panel are over the board's pin rating" } else { "" };
    let reason = format!("no mode for {}{asked} from {}: {gives}{shared}{over}", panel.name, source.title);
    let modes = if has_modes { Refusal::of(no_mode, &own).remedies } else { Vec::new() };
    Refusal { reason, remedies: [modes, others].concat() }
}
