//! A build as Verilog again, and the runs that a model of it is put through.

use super::{divider, files::settings};
use crate::engine::harness::{self, Dut};
use crate::engine::verilator::{self, Compiled, Instance};
use crate::reference::{self, FirstFrames};
use crate::scenario::thorough::{Outcome, Run, Subject};
use crate::scenario::{Expected, Findings, bridge, power_cycle, universal};
use crate::testbench::{Fixture, Flash, PllFacts, Testbench, VideoFeed};
use anyhow::{Context, Result};
use lvdsgen_bsp::{Signal, clock::SERIAL_RATIO, family::Recovered, tuning::Silicon};
use lvdsgen_flow::tools::{self, Work};
use lvdsgen_flow::{Progress, report, stored::Build};
use lvdsgen_hdl::config::{Config, Universal};
use lvdsgen_hdl::universal::record;
use lvdsgen_panel::{Hertz, Waiver};
use lvdsgen_plan::{Design, PlannedPicture};
use lvdsgen_receiver::verdict::Check;
use std::{fs, sync::Arc};

/// The Verilog, and all that a model of it is held against.
pub struct Trial {
    /// With the module `bench`.
    pub files: Vec<(&'static str, String)>,
    pub(super) subject: &'static str,
    /// Those that take no simulation.
    pub(super) checks: Vec<Check>,
    pub(super) chip: Chip,
    fixture: Fixture,
    waivers: Vec<Waiver>,
    pll: Option<PllFacts>,
    expected: Expected,
    pub design: Subject,
}

/// What was found of the chip, which is the same for all its modes.
#[derive(Clone)]
pub(super) struct Chip {
    signals: Vec<Signal>,
    oscillator: Hertz,
    /// The oscillator's divider runs apart, and the control clock takes the oscillator's place.
    is_divided: bool,
    /// Unless the PLL is set at run time.
    port_clock: Option<Hertz>,
    pub flash: Arc<[u8]>,
}

/// Without `thorough`, the frames that only a thorough run needs are not worked out.
pub fn prepare(build: &Build, thorough: bool, progress: Progress) -> Result<Trial> {
    verilator::TOOLS.into_iter().try_for_each(|tool| tools::require(tool).map(drop))?;
    let (design, built) = (&build.design, build.built());
    let (panel, board, input) = (&design.panel, design.board(), design.bridge());
    progress("turning the build back into Verilog", None);
    let Recovered { mut files, module, ports, pll, reference, subject } =
        board.family.recover(&built, &Work::temporary()?)?;
    let signals: Vec<_> =
        built.pins.iter().map(|pin| pin.signal).filter(|signal| ports.contains(&signal.to_string())).collect();
    let port_clock = Hertz(pll.serial_clock.0 / SERIAL_RATIO);
    let mut checks =
        Vec::from_iter(input.is_none().then(|| Check::equal("PLL's reference", &reference, Signal::Oscillator)));
    checks.push(Check::none("pins that the report does not name", (ports.len() - signals.len()) as u64, "pins"));
    checks.push(Check::equal("port clock from the PLL's settings", port_clock, design.mode.clock));
    checks.extend([settings("PLL's loop filter", &pll.loop_filter), settings("PLL's other settings", &pll.others)]);

    let multiboot = design.multiboot();
    let chip = &mut files.iter_mut().find(|file| file.0 == "chip.v").context("no netlist was recovered")?.1;
    multiboot.into_iter().for_each(|multiboot| *chip = multiboot.modelled(chip));
    // The model of a bridge's PLL counts its reference.
    let is_counted = input.is_some() && reference == Signal::Oscillator.to_string();
    let divided = divider::set_apart(chip).filter(|_| !is_counted).map(|(netlist, output)| {
        *chip = netlist;
        format!("board.{output}")
    });
    let (link, boots) = (&panel.link, multiboot.is_some());
    let dut =
        Dut { module, signals: signals.clone(), link, board, transparent: false, boots, is_tuned: built.is_tuned };
    files.push(("bench.v", harness::bench(&dut, divided.as_slice())));
    let flash = if design.extras.reads_flash() { fs::read(build.folder.join(report::FLASH))? } else { Vec::new() };
    let port_clock = Some(port_clock).filter(|_| !built.is_tuned);
    let chip =
        Chip { signals, oscillator: board.oscillator, is_divided: divided.is_some(), port_clock, flash: flash.into() };
    Ok(Trial { files, subject, checks, ..Trial::new(&build.designs()[0], &chip, thorough, progress)? })
}

/// Each method takes a model that has just been started.
impl Trial {
    pub(super) fn new(design: &Design, chip: &Chip, thorough: bool, progress: Progress) -> Result<Self> {
        let oscillator = if chip.is_divided { design.control_clock } else { chip.oscillator };
        let port_clock = chip.port_clock.unwrap_or(design.mode.clock);
        let fixture = Fixture { oscillator, port_clock, baud: Config::BAUD.into(), ..Fixture::new(design) };
        let first = FirstFrames { design, video: None, in_rust: false };
        let expected = Expected::new(design, first.picture(progress)?);
        let own = (0..if thorough { 2 } else { 0 }).filter_map(|frame| first.own(frame, progress).transpose());
        let feed = |timing| VideoFeed::new(timing, &reference::default_picture(&design.panel));
        let input = design.bridge().map(|it| (feed(it.timing), it.window.bits as u8));
        let (config, signals) = (design.config.clone(), chip.signals.clone());
        let (waivers, pll) = (design.waivers.clone(), PllFacts::of(design, design.control_clock));
        let slides =
            design.picture.slides().iter().filter(|_| thorough).map(|it| reference::slide(it, design)).collect();
        let has_picture = !matches!(design.picture, PlannedPicture::Patterns);
        let (source, driver_lead) = (own.collect::<Result<_>>()?, design.family().driver_lead());
        let design = Subject { has_picture, slides, source, config, signals, driver_lead, input };
        let (files, subject, checks) = Default::default();
        Ok(Self { files, subject, checks, chip: chip.clone(), fixture, waivers, pll, expected, design })
    }

    fn bench(&self, model: Instance) -> Testbench<'static> {
        self.bench_with(model, Silicon::default(), self.chip.flash.clone())
    }

    fn bench_with(&self, model: Instance, silicon: Silicon, flash: Arc<[u8]>) -> Testbench<'static> {
        let mut bench = Testbench::new(Box::new(model), self.fixture.clone());
        bench.tuned = self.pll.map(|it| it.start(silicon));
        bench.flash = self.design.config.extras.reads_flash().then(|| Flash::new(flash));
        bench
    }

    /// A universal design with its first mode, where the PLL or the flash is not as hoped.
    pub(super) fn faults(&self, model: &Compiled, progress: Progress) -> Result<Vec<Check>> {
        let first = &self.design.config;
        let Some(Universal { fastest, data_at, other_reading, .. }) = first.extras.universal else {
            return Ok(Vec::new());
        };
        progress("other PLLs, and a damaged flash", None);
        let (has_led, whole) = (self.chip.signals.contains(&Signal::Led(4)), &self.chip.flash);
        let mut damaged = whole.to_vec();
        damaged.iter_mut().skip(data_at as usize + record::HEADER_AT).take(1).for_each(|byte| *byte ^= 1);
        let bench = &mut self.bench_with(model.start()?, Silicon::default(), damaged.into());
        let mut checks = vec![universal::stays_off(bench, "a damaged record leaves the panel off", has_led)];
        if first.mode.clock.0 < 0.99 * fastest.0 {
            let bench = &mut self.bench_with(model.start()?, Silicon::IgnoresWord, whole.clone());
            checks.push(universal::stays_off(bench, "a PLL that ignores its word leaves the panel off", has_led));
        }
        if other_reading != 0 {
            let state =
                universal::await_mode(&mut self.bench_with(model.start()?, Silicon::SecondReading, whole.clone()));
            let found = if state.clock_right && state.other_reading { "right" } else { "wrong" };
            checks.push(Check::equal("the clock of a PLL with the second reading", found, "right"));
        }
        Ok(checks)
    }

    pub fn power_cycle(&self, mut model: Instance, progress: Progress) -> Findings {
        let control_clock = self.design.config.control_clock;
        let divider = self.chip.is_divided.then(|| divider::check(&mut model, self.chip.oscillator, control_clock));
        let bench = &mut self.bench(model);
        let mut findings = match &self.design.input {
            None => power_cycle::run(bench, &self.expected, progress),
            Some((feed, _)) => bridge::run(bench, &self.expected, feed, self.design.config.pattern, progress),
        };
        findings.verdict.checks.splice(..0, self.checks.iter().cloned().chain(divider));
        findings.verdict.mark_waived(&self.waivers);
        findings
    }

    pub fn run(&self, run: &Run, model: Instance, progress: Progress) -> Vec<Outcome> {
        run.make(&mut self.bench(model), &self.design, progress)
    }
}
