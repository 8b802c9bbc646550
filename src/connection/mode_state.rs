//! What a universal design says of its mode.

use super::line::Turn;
use super::port::{Port, UniversalFacts};
use anyhow::{Context, Result};
use lvdsgen_hdl::protocol::{Command, MODES_STATE, ModeState};
use lvdsgen_plan::Refusal;

pub const NO_MODE: &str =
    "the flash holds no mode, or a damaged one; load one with `ctl panel PANEL`, or flash the build again";
const WRONG_CLOCK: &str =
    "the PLL cannot be set to this mode's clock; use a build for this panel alone, with no --universal";

pub fn universal_facts(port: &Port) -> Result<&UniversalFacts> {
    let fixed = "this bitstream was built for its panels alone; flash one from `lvdsgen build --universal`";
    port.universal.as_ref().context(Refusal::new(fixed.to_owned()))
}

pub fn state(port: &mut Port) -> Result<ModeState> {
    universal_facts(port)?;
    port.turn(state_in)
}

pub fn state_in(turn: &mut Turn) -> Result<ModeState> {
    turn.ask(Command::Modes, MODES_STATE).map(ModeState::from_value)
}

/// Why a universal design cannot power a panel, if it cannot.
pub fn fault(state: ModeState) -> Option<&'static str> {
    (!state.valid && !state.changing).then_some(NO_MODE).or(state.clock_wrong.then_some(WRONG_CLOCK))
}
