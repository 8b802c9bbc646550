//! What `verify` adds to a power cycle: all that a user or a fault can do to a running board.
//!
//! The stages form runs, each of which starts on a freshly configured board, so that they can be made at once. Within a
//! run, each stage begins where the one before it left the board.

mod button;
mod commands;
mod faults;
mod pictures;
mod script;
mod supply;
mod text;

pub use script::Subject;

use crate::testbench::Testbench;
use anyhow::Result;
use lvdsgen_bsp::Signal;
use lvdsgen_flow::Progress;
use lvdsgen_receiver::verdict::Check;
use script::Script;

/// The name of its check, and what it does.
type Stage = (&'static str, fn(&mut Script) -> Result<()>);

const REGISTERS: Stage = ("serial commands", commands::registers);
const FRAMES: Stage = ("damaged serial frames", commands::frames);
const TAP: Stage = ("a tap of the button", button::tap);
const I2C: Stage = ("I²C", commands::i2c);
const STAYED_OFF: Stage = ("power lines with no lock", faults::power_steps);
const PATTERNS: Stage = ("every pattern", pictures::first_patterns);
const LAST_PATTERNS: Stage = (PATTERNS.0, pictures::last_patterns);
const LATER_FRAMES: Stage = ("later frames", pictures::later_frames);
const PINS: Stage = ("brightness and lvds_sel by command", commands::pins);
const VCOM: Stage = ("setting VCOM", commands::vcom);
const LOCK: Stage = ("loss of lock", faults::loss_of_lock);
const REMAPPED: Stage = ("remap and the other mapping", pictures::remapped);
const TEXT: Stage = ("the terminal and the crosshair", text::terminal);
const POWER: Stage = ("power steps around a loss of lock", faults::power_steps);
const DET: Stage = ("DET", faults::det);
const STOPPED: Stage = ("a clock that stops under a high lock", faults::stopped_clock);
const WIRING: Stage = ("the wiring test", button::wiring_test);
const HOLD_ON: Stage = ("power on by the button", button::hold_for_on);
const HOLD_OFF: Stage = ("power off by the button", button::hold_for_off);
const SUPPLY: Stage = ("a supply that is late, and one that is lost", supply::late_and_lost);
const METER: Stage = ("a wrong supply, and a shorted panel", supply::meter);

/// Stages for one board, in order.
pub struct Run(Vec<Stage>);

/// How a stage went.
pub struct Outcome {
    name: &'static str,
    /// The comparisons that held.
    compared: usize,
    fault: Option<String>,
}

/// The stages that apply to a design. The first run is quick, as the panel stays off.
fn stages(Subject { config, signals, .. }: &Subject) -> [Vec<Stage>; 4] {
    let applies = |&(name, _): &Stage| match name {
        _ if name == VCOM.0 => config.panel.vcom.is_some(),
        _ if name == TEXT.0 => config.extras.text,
        _ if name == DET.0 => config.watches_det(),
        _ if name == SUPPLY.0 => signals.contains(&Signal::SupplyPresentN),
        _ if name == METER.0 => config.board_facts.has_meter,
        _ => signals.contains(&Signal::Button) || ![TAP.0, HOLD_ON.0, HOLD_OFF.0].contains(&name),
    };
    let runs: [&[Stage]; 4] = [
        &[REGISTERS, FRAMES, TAP, I2C, STAYED_OFF],
        &[PATTERNS],
        &[LAST_PATTERNS, LATER_FRAMES, PINS, VCOM, LOCK, REMAPPED, TEXT, POWER, DET, STOPPED],
        &[WIRING, HOLD_ON, HOLD_OFF, SUPPLY, METER],
    ];
    runs.map(|run| run.iter().copied().filter(applies).collect())
}

/// Every run, or only the quick one. A bridge's video cannot be slowed, so it gets no stage that waits under a powered
/// panel.
pub fn runs(subject: &Subject, thorough: bool) -> Vec<Run> {
    let too_long = [PINS, VCOM, REMAPPED, TEXT, WIRING, POWER, DET, STOPPED, SUPPLY, METER].map(|stage| stage.0);
    let is_afforded = |stage: &Stage| subject.input.is_none() || !too_long.contains(&stage.0);
    let runs = stages(subject).into_iter().take(if thorough { usize::MAX } else { 1 });
    runs.map(|run| Run(run.into_iter().filter(is_afforded).collect())).collect()
}

impl Run {
    /// Takes a freshly configured board, and ends at the first stage that fails.
    pub fn make(&self, bench: &mut Testbench, subject: &Subject, progress: Progress) -> Vec<Outcome> {
        let (mut script, mut outcomes) = (Script::new(bench, subject, progress), Vec::<Outcome>::new());
        for &(name, stage) in &self.0 {
            if outcomes.iter().all(|outcome| outcome.fault.is_none()) {
                progress(name, None);
                let fault = stage(&mut script).err().map(|fault| format!("{fault:#}"));
                outcomes.push(Outcome { name, compared: std::mem::take(&mut script.compared), fault });
            }
        }
        outcomes
    }
}

/// A check for each stage of the runs, up to the first that failed. What follows that would only repeat its cause.
pub fn checks(runs: impl IntoIterator<Item = Vec<Outcome>>) -> Vec<Check> {
    let mut outcomes = Vec::<Outcome>::new();
    for mut outcome in runs.into_iter().flatten() {
        outcome.compared +=
            outcomes.pop_if(|last| last.name == outcome.name && last.fault.is_none()).map_or(0, |last| last.compared);
        if outcomes.push_mut(outcome).fault.is_some() {
            break;
        }
    }
    let check = |Outcome { name, compared, fault }| match fault {
        None => Check::text(name, format!("{compared} right"), "none wrong", true),
        Some(fault) => Check::text(name, format!("{compared} right, then wrong"), "none wrong", false).advise(fault),
    };
    outcomes.into_iter().map(check).collect()
}

/// What a run that made `checks` has left out.
pub fn not_exercised(subject: &Subject, checks: &[Check]) -> Vec<String> {
    let made = |name: &str| checks.iter().any(|check| check.name == name);
    let names = stages(subject).into_iter().flatten().map(|stage| stage.0);
    let mut left: Vec<_> = names.filter(|name| !made(name)).map(str::to_owned).collect();
    left.dedup();
    let frames = pictures::moving_frames(&subject.config);
    if made(LATER_FRAMES.0) && frames < pictures::ALL_FRAMES {
        left.push(format!("more than {frames} frames in a row of `moving`"));
    }
    left.extend(subject.config.extras.preset.map(|_| "the presses of three and six seconds".to_owned()));
    left.push("a fault or a command in each step of the power sequence".to_owned());
    left
}
