//! One whole power cycle, with a frame taken on the way.

use super::{steps::*, universal};
use crate::testbench::{Pace, Testbench};
use lvdsgen_flow::Progress;
use lvdsgen_hdl::protocol::{self, Command};
use lvdsgen_hdl::{config::Preset, control::preset_switch::PresetSwitch};
use lvdsgen_receiver::verdict::{Check, Verdict};
use std::time::Duration;

/// Lets a freshly configured board start, takes its first frame, waits for the backlight, and turns it off. A preset
/// or a universal design must be turned on first. A preset is turned off by asking for the next.
pub fn run(bench: &mut Testbench, expected: &Expected, progress: Progress) -> Findings {
    let (clocks, waits) = (expected.h_total * (expected.v_total + 3), expected.schedule);
    let frame = Duration::from_secs_f64(f64::from(clocks) / bench.fixture.port_clock.0);
    let is_universal = expected.extras.universal.is_some();
    let mut checks = if is_universal { universal::choose(bench, expected) } else { Vec::new() };

    if expected.extras.starts_off {
        let status = bench.status();
        let is_off = status.is_some_and(|status| !status.wanted) && bench.supply() == Default::default();
        checks.push(happened("starts with the panel off", is_off));
        // The first frame would pass while the reply is awaited.
        bench.send(&protocol::request(Command::Power, 1));
    }
    bench.listen(bench.fixture.panel.link.mapping);
    let start = milliseconds(&[waits.off_ms, waits.supply_to_select_ms, waits.select_to_link_ms]);
    let linked = phase(bench, "waiting for the link", start, progress, |bench| bench.supply().pairs_driven);
    checks.push(happened("link starts", linked));
    let linked_at = checks.len();
    bench.set_pace(Pace::Real);
    if linked {
        phase(bench, "receiving a frame", frame, progress, |bench| bench.frames() > 0);
    }
    bench.set_pace(Pace::Idle);
    let (picture, mode) = judge_frames(bench, expected, &mut checks);
    checks.splice(linked_at..linked_at, picture.iter().map(|picture| picture.compare(&expected.picture)));

    await_backlight(bench, expected, progress, &mut checks);
    // Not sooner: with a short off time, the first frame would pass while the serial port is busy.
    if expected.extras.starts_off {
        bench.await_reply();
    }
    checks.push(identity(bench, expected));
    if let Some(album) = expected.extras.album {
        let told = bench.ask(Command::Slides, 0).map_or(0, |reply| reply.1 >> 8);
        checks.push(happened("its pictures are counted, and came in time and whole", told == u32::from(album.count)));
    }
    match expected.extras.preset.filter(|_| !is_universal) {
        None => power_off(bench, expected, progress),
        Some(preset) => checks.extend(leave(bench, expected, preset, progress)),
    }
    checks.extend(expected.senses_supply.then(|| missing_supply(bench)));
    checks.extend(is_universal.then(|| universal::judge(bench)));
    let commands = bench.flash.as_ref().map(|flash| flash.other_commands.len() as u64);
    checks.extend(commands.map(|count| Check::none("flash commands other than wake and read", count, "commands")));
    checks.push(Check::equal("whole power cycles", bench.power.whole_cycles(), 1));
    checks.extend(bench.power.judge(bench.now()));
    Findings { verdict: Verdict { checks }, picture, mode, unreached: Vec::new() }
}

fn leave(bench: &mut Testbench, expected: &Expected, preset: Preset, progress: Progress) -> [Check; 2] {
    bench.ask(Command::Preset, preset.next().into());
    let usual = time_to_power_off(&expected.schedule) + pwm_period(bench) + milliseconds(&[PresetSwitch::FAREWELL_MS]);
    phase(bench, "leaving the preset", usual, progress, |bench| bench.pins().boot().is_some());
    let name = |index: Option<u8>| index.map_or("none".to_owned(), |index| format!("preset {}", index + 1));
    [
        Check::equal("boots the next", name(bench.pins().boot()), name(Some(preset.next()))),
        happened("every line is low at the boot", bench.supply() == Default::default()),
    ]
}
