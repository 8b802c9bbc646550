//! Every pattern, later frames, and the settings that change what the link carries.

use super::commands::ALTERNATE;
use super::faults;
use super::script::{Script, remap_value};
use crate::reference;
use crate::testbench::Pace;
use anyhow::{Context, Result};
use lvdsgen_hdl::config::Config;
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_hdl::protocol::Command;
use lvdsgen_hdl::remap::Remap;
use lvdsgen_receiver::picture::Picture;
use std::time::Duration;

/// The most port clocks that are spent on counting frames.
const COUNTING_CLOCKS: u32 = 250_000;
/// The patterns are shared between two runs, so that those take about as long as each other.
const FIRST_PATTERNS: u32 = 15;
/// Every bit of the colour of `solid`.
const ALL_COLOURS: u32 = (1 << 30) - 1;
/// More bits than a request and its reply take on the serial port.
const EXCHANGE_BITS: f64 = 200.0;
/// The states of the frame counter.
pub(super) const ALL_FRAMES: u32 = 256;

/// How many frames in a row of `moving` are compared.
pub(super) fn moving_frames(config: &Config) -> u32 {
    (COUNTING_CLOCKS / (config.mode.h_total * config.mode.v_total)).clamp(2, ALL_FRAMES)
}

/// Runs until the frame that is under way has ended.
pub(super) fn next_frame(script: &mut Script, name: &str) -> Result<()> {
    let (mode, before) = (script.config.mode, script.bench.frames());
    let usual = Duration::from_secs_f64(f64::from(mode.h_total * (mode.v_total + 3)) / mode.clock.0);
    // A bridge's link follows its input, which never slows down, and starts blank for up to a frame.
    let bridged = script.subject.input.is_some();
    if !bridged {
        script.bench.set_pace(Pace::Real);
    }
    let usual = if bridged && before == 0 { 2 * usual } else { usual };
    script.expect_soon(&format!("a frame of `{name}`"), usual, |bench| bench.frames() > before)?;
    if !bridged {
        script.bench.set_pace(Pace::Idle);
    }
    Ok(())
}

/// Takes the frame that is under way, and compares it with what `wanted` gives for its number.
pub(super) fn take(script: &mut Script, pattern: Pattern, wanted: impl Fn(u8) -> Picture) -> Result<()> {
    let number = script.bench.frames();
    next_frame(script, pattern.name())?;
    let seen =
        script.bench.receiver.as_ref().and_then(|receiver| receiver.picture().cloned()).context("no picture came")?;
    let Script { config, page, status, first_pattern, .. } = script;
    page.banner &= config.extras.universal.is_none() || pattern == Pattern::from(*first_pattern);
    let check =
        seen.compare(&reference::finished(wanted(number as u8), config, page, pattern, status.jeida, number as u8));
    script.expect_passed([check]).with_context(|| format!("in frame {number}, of `{}`", pattern.name()))
}

/// Sends each command, and compares the first frame that must show it. A frame must have just begun.
///
/// A setting counts from the next frame. So where a frame outlasts a command, each is sent while the one before it is
/// still being shown, and costs one frame.
fn show(script: &mut Script, commands: impl IntoIterator<Item = (Command, u32)>) -> Result<()> {
    let Config { panel, mode, .. } = script.config;
    let draw = |script: &mut Script, (pattern, colour): (Pattern, u32)| {
        let solid = [0, 10, 20].map(|shift| colour >> shift & 0x3ff);
        take(script, pattern, |frame| reference::coloured(panel, pattern, frame, solid))
    };
    let clocks_to_send = EXCHANGE_BITS / script.bench.fixture.baud * script.bench.paced_clock().0;
    let overlap = f64::from(mode.h_total * mode.v_active.saturating_sub(2)) > clocks_to_send;
    let mut under_way = None;
    for (command, value) in commands {
        script.set(command, value)?;
        let shown = (Pattern::from(script.status.pattern), script.colour);
        match under_way.take() {
            Some(before) => draw(script, before)?,
            None => (0..if overlap { 1 } else { 2 }).try_for_each(|_| next_frame(script, shown.0.name()))?,
        }
        if overlap { under_way = Some(shown) } else { draw(script, shown)? }
    }
    under_way.map_or(Ok(()), |last| draw(script, last))
}

/// Takes the listening panel away, and judges the timing of all that it got.
fn judge_link(script: &mut Script) -> Result<()> {
    let checks = script.bench.receiver.take().map(|receiver| receiver.judge(script.bench.fixture.port_clock));
    script.expect_passed(checks.into_iter().flatten())
}

/// Starts the link, on the build's own picture if it has one.
pub(super) fn first_patterns(script: &mut Script) -> Result<()> {
    let source = &script.subject.source;
    if !source.is_empty() {
        script.set(Command::Pattern, Pattern::Source as u32)?;
    }
    script.start_link()?;
    source.iter().try_for_each(|frame| take(script, Pattern::Source, |_| frame.clone()))?;
    // The next picture is chosen as the last row of blocks begins, which on a small panel may be before the reply.
    for (slide, index) in script.subject.slides.iter().zip(0..).skip(1) {
        script.read(Command::Slide, index, 0)?;
        (0..2).try_for_each(|_| next_frame(script, Pattern::Source.name()))?;
        take(script, Pattern::Source, |_| slide.clone())?;
    }
    if source.is_empty() {
        next_frame(script, script.config.pattern.name())?;
    }
    show(script, (0..FIRST_PATTERNS).map(|pattern| (Command::Pattern, pattern)))?;
    judge_link(script)?;
    // This is the last stage of its run, so no other would judge the power lines.
    faults::power_steps(script)
}

/// Starts the link too.
pub(super) fn last_patterns(script: &mut Script) -> Result<()> {
    let panel = &script.config.panel;
    let first = Pattern::ALL[FIRST_PATTERNS as usize];
    script.set(Command::Pattern, FIRST_PATTERNS)?;
    script.set(Command::Colour, ALTERNATE[1] >> 2)?;
    script.start_link()?;
    take(script, first, |frame| reference::pattern(panel, first, frame))?;
    // The last of them is `solid`.
    let patterns = (FIRST_PATTERNS + 1..Pattern::Source as u32).map(|pattern| (Command::Pattern, pattern));
    show(script, patterns.chain([(Command::Colour, script.colour ^ ALL_COLOURS)]))
}

pub(super) fn later_frames(script: &mut Script) -> Result<()> {
    let panel = &script.config.panel;
    show(script, [(Command::Pattern, Pattern::Moving as u32)])?;
    for _ in 1..moving_frames(script.config) {
        take(script, Pattern::Moving, |frame| reference::pattern(panel, Pattern::Moving, frame))?;
    }
    judge_link(script)
}

/// With the panel off, crosses every pair of the cable and moves each port on by one, and has the board make up for
/// that. The panel then starts on the other mapping.
pub(super) fn remapped(script: &mut Script) -> Result<()> {
    let (built, panel) = (&script.config.remap, &script.config.panel);
    let cable = Remap {
        inverted: !built.inverted & ((1 << script.config.pairs()) - 1),
        port_order: built.port_order.iter().map(|port| (port + 1) % panel.link.ports).collect(),
        lane_order: built.lane_order.clone(),
    };
    script.set(Command::Remap, remap_value(script.config, &cable))?;
    script.bench.change_cable(cable);
    script.set(Command::Mapping, (!script.status.jeida).into())?;
    script.set(Command::Pattern, Pattern::Coords as u32)?;
    script.start_link()?;
    take(script, Pattern::Coords, |frame| reference::pattern(panel, Pattern::Coords, frame))?;
    show(script, [Pattern::Bits, Pattern::Card].map(|pattern| (Command::Pattern, pattern as u32)))?;
    judge_link(script)?;
    script.await_light()
}
