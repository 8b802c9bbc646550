//! Runs what a build folder would put on the chip against the virtual panel.

use crate::engine::harness::{self, Dut};
use crate::engine::verilator;
use crate::reference::{self, FirstFrame};
use crate::scenario::{Expected, Findings, bridge, power_cycle};
use crate::testbench::{Fixture, Testbench, VideoSource};
use anyhow::Result;
use lvdsgen_bsp::Signal;
use lvdsgen_bsp::clock::SERIAL_RATIO;
use lvdsgen_bsp::family::{Built, Recovered};
use lvdsgen_bsp::pll::Setting;
use lvdsgen_flow::tools::{self, Work};
use lvdsgen_flow::{Progress, report::Build};
use lvdsgen_hdl::config::Config;
use lvdsgen_panel::Hertz;
use lvdsgen_receiver::verdict::Check;

/// What no simulation of the pins can show.
pub const BLIND_SPOTS: &str =
    "analogue levels, clock jitter, skew between pins, the PLL's own locking, and whether the description is right";

/// Gives what the panel saw, and what was run.
pub fn verify(build: &Build, progress: Progress) -> Result<(Findings, &'static str)> {
    verilator::TOOLS.into_iter().try_for_each(|tool| tools::require(tool).map(drop))?;
    let Build { report, panel, board, .. } = build;
    let (input, balls) = (build.picture.video(), build.balls());
    let built = Built {
        chip: &board.chip,
        file: &build.verified,
        balls: &balls,
        pairs: &panel.link.pairs(),
        reference: if input.is_some() { build.port_clock() } else { board.oscillator },
        bridged_ports: input.map(|_| panel.link.ports),
    };
    progress(&format!("turning {} back into Verilog", board.family.files().verified), None);
    let Recovered { mut files, module, ports, pll, reference, subject } =
        board.family.recover(&built, &Work::temporary()?)?;
    let signals: Vec<_> = balls.iter().map(|pin| pin.0).filter(|signal| ports.contains(&signal.to_string())).collect();
    let port_clock = Hertz(pll.serial_clock.0 / SERIAL_RATIO);
    let mut checks =
        Vec::from_iter(input.is_none().then(|| Check::equal("PLL's reference", reference, Signal::Oscillator)));
    checks.push(Check::none("pins that the report does not name", (ports.len() - signals.len()) as u64, "pins"));
    checks.push(Check::equal("port clock from the PLL's settings", port_clock, build.port_clock()));
    checks.extend([settings("PLL's loop filter", &pll.loop_filter), settings("PLL's other settings", &pll.others)]);

    let (h_total, v_total) = (report.summary.mode.h_total, report.summary.mode.v_total);
    let source = build.picture.try_map(|input| Ok(input.bits))?;
    let first =
        FirstFrame { panel, source, pattern: report.pattern, totals: [h_total, v_total], video: None, in_rust: false };
    let (brightness, schedule) = (report.brightness, report.schedule);
    let expected = Expected { picture: first.picture(progress)?, h_total, v_total, brightness, schedule };

    let dut = Dut { module, signals, link: &panel.link, leds_active_low: board.leds_active_low, transparent: false };
    files.push(("bench.v", harness::bench(&dut)));
    let model = verilator::compile(&files, &|| progress("compiling with Verilator", None))?.start()?;
    let (cable, oscillator) = (report.remap.clone(), board.oscillator);
    let planned = panel.as_planned(h_total, &report.summary.waivers);
    let fixture = Fixture { panel: planned, cable, oscillator, port_clock, baud: Config::BAUD.into() };
    let bench = &mut Testbench::new(Box::new(model), fixture);
    let mut findings = match input {
        None => power_cycle::run(bench, &expected, progress),
        Some(input) => {
            let feed = VideoSource::new(input.timing, &reference::default_picture(panel));
            bench.locks_unaided = !input.resets_pll;
            bridge::run(bench, &expected, &feed, report.pattern, progress)
        }
    };
    findings.verdict.checks.splice(..0, checks);
    findings.verdict.mark_waived(&report.summary.waivers);
    Ok((findings, subject))
}

fn settings(name: &str, settings: &[Setting]) -> Check {
    let wrong = settings.iter().filter(|setting| setting.found != setting.wanted);
    let wrong: Vec<_> = wrong.map(|it| format!("{} is {}, and must be {}", it.name, it.found, it.wanted)).collect();
    Check::none(name, wrong.len() as u64, "wrong").advise(wrong.join("; "))
}
