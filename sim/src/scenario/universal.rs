//! What only a universal design is put through: the loading of a mode, and what may go wrong with that.

use super::steps::{Expected, happened};
use crate::engine::Line;
use crate::testbench::Testbench;
use lvdsgen_hdl::protocol::{Command, ModeState};
use lvdsgen_hdl::universal::tuner::Tuner;
use lvdsgen_receiver::verdict::Check;
use std::time::Duration;

/// More exchanges on the serial port than a record takes to read.
const MOST_POLLS: usize = 100;

/// Runs until a change of mode has ended, and the PLL is right or both its readings have had their turn.
pub fn await_mode(bench: &mut Testbench) -> ModeState {
    (0..MOST_POLLS).any(|_| !bench.mode_state().changing);
    for _ in 0..3 * Tuner::ATTEMPT_MS {
        let state = bench.mode_state();
        if state.clock_right || state.clock_wrong || !state.valid {
            break;
        }
        bench.wait(Duration::from_millis(1));
    }
    // The watchdog has yet to see that clock.
    bench.wait(Duration::from_millis(4));
    bench.mode_state()
}

/// Lets a freshly configured board load its first mode, and then asks for the one that is expected.
pub(super) fn choose(bench: &mut Testbench, expected: &Expected) -> Vec<Check> {
    let mut state = await_mode(bench);
    if let Some(preset) = expected.extras.preset.filter(|preset| preset.index > 0) {
        bench.ask(Command::Preset, preset.index.into());
        state = await_mode(bench);
    }
    let clock = bench.tuned.as_ref().and_then(|tuned| tuned.clock).map_or("none".to_owned(), |it| it.to_string());
    vec![
        happened("the mode loads from the flash", state.valid),
        Check::equal("port clock from the PLL's word", clock, bench.fixture.port_clock),
        happened("the design finds that clock right", state.clock_right),
    ]
}

/// What must hold of all that a run has done.
pub(super) fn judge(bench: &Testbench) -> Check {
    let used: u32 = bench.fixture.panel.link.places_in(&bench.fixture.board_link).map(|place| 1 << place).sum();
    Check::none("pairs driven that the panel lacks", (bench.ever_driven & !used).count_ones().into(), "pairs")
}

/// A freshly configured board whose flash or PLL is at fault must say so, and must not let the sequencer start.
pub fn stays_off(bench: &mut Testbench, name: &str, has_fault_led: bool) -> Check {
    let state = await_mode(bench);
    bench.ask(Command::Power, 1);
    let status = bench.status();
    let is_shown = (!state.valid || state.clock_wrong) && (!has_fault_led || bench.pins().is_high(Line::LinkFaultLed));
    happened(name, is_shown && status.is_some_and(|it| it.wanted && !it.alive) && bench.supply() == Default::default())
}
