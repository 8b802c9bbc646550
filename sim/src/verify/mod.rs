//! Runs what a build folder would put on the chip against the virtual panel.

use crate::engine::harness::{self, Dut};
use crate::engine::verilator::{self, Compiled, Instance};
use crate::reference::{self, FirstFrames};
use crate::scenario::thorough::{self, Subject};
use crate::scenario::{Expected, Findings, bridge, power_cycle, universal};
use crate::testbench::{Fixture, Flash, PllFacts, Testbench, VideoFeed};
use anyhow::Result;
use lvdsgen_bsp::Signal;
use lvdsgen_bsp::clock::SERIAL_RATIO;
use lvdsgen_bsp::family::Recovered;
use lvdsgen_bsp::readback::{ReadBack, Setting, Unpacked};
use lvdsgen_bsp::tuning::Silicon;
use lvdsgen_flow::tools::{self, Work};
use lvdsgen_flow::{Progress, presets::FlashImage, report, stored::Build};
use lvdsgen_hdl::config::{Config, Universal};
use lvdsgen_hdl::universal::record;
use lvdsgen_panel::{Hertz, Waiver};
use lvdsgen_plan::{Design, flash, universal::depths};
use lvdsgen_receiver::verdict::{Check, Verdict};
use std::{fs, panic, sync::Arc, thread};

/// What no simulation of the pins can show.
pub const BLIND_SPOTS: &str =
    "analogue levels, clock jitter, skew between pins, the PLL's own locking, and whether the description is right";

/// The longest list of modes of which a plain run takes all.
const MOST_UNSAMPLED: usize = 4;

/// What a verification showed, and what it did not.
pub struct Verified {
    pub findings: Findings,
    /// What was run, for the user.
    pub subject: &'static str,
    pub not_exercised: Vec<String>,
}

/// Nothing is run if the bitstream's settings are wrong. A thorough run goes on after the power cycle, if that has
/// passed.
pub fn verify(build: &Build, thorough: bool, progress: Progress) -> Result<Verified> {
    let (family, bitstream) = (build.design.family(), &build.bitstream);
    let (unpacked, compiled) = thread::scope(|scope| {
        let unpacking = scope.spawn(|| family.unpack(bitstream, &Work::temporary()?));
        let compiled = prepare(build, thorough, progress).and_then(|trial| {
            Ok((verilator::compile(&trial.files, None, &|| progress("compiling with Verilator", None))?, trial))
        });
        (unpacking.join().unwrap_or_else(|panic| panic::resume_unwind(panic)), compiled)
    });
    let read = unpacked?.map(|text| read_back(build, &text));
    let known = build.known_fault().map(|fault| Check::none("known faults", 1, "fault").advise(fault));
    let checks: Vec<_> = read.iter().flatten().cloned().chain(known).collect();
    if checks.iter().any(|check| !check.passed) {
        let findings = Findings { verdict: Verdict { checks }, picture: None, mode: None, unreached: Vec::new() };
        let subject = "nothing, as the bitstream has a fault";
        return Ok(Verified { findings, subject, not_exercised: vec!["the picture and the power steps".to_owned()] });
    }
    let (model, trial) = compiled?;
    let of_mode = |design: &Design| design.extras.preset.filter(|_| !build.modes.is_empty()).map(|it| it.index + 1);
    let named =
        |design: &Design, text: &str| of_mode(design).map_or(text.to_owned(), |it| format!("mode {it}: {text}"));
    let (sample, first) = (sample(build.designs(), thorough), &build.designs()[0]);
    let mut findings = trial.power_cycle(model.start()?, &|what, done| progress(&named(first, what), done));
    let own = &mut findings.verdict.checks[trial.checks.len()..];
    own.iter_mut().for_each(|check| check.name = named(first, &check.name));
    if thorough && own.iter().all(|check| check.passed) {
        findings.verdict.checks.extend(trial.thorough(model.start()?, progress));
    }
    let mut not_exercised = thorough::not_exercised(&trial.design, &findings.verdict.checks);
    for &mode in &sample[1..] {
        let later = Trial::new(mode, &trial.chip, false, progress)?;
        let later = later.power_cycle(model.start()?, &|what, done| progress(&named(mode, what), done)).verdict.checks;
        findings.verdict.checks.extend(later.into_iter().map(|it| Check { name: named(mode, &it.name), ..it }));
    }
    if !build.modes.is_empty() {
        findings.verdict.checks.extend(trial.faults(&model, first, progress)?);
        let numbers =
            Vec::from_iter(sample.iter().filter_map(|mode| of_mode(mode)).map(|it| it.to_string())).join(", ");
        let left =
            format!("of its {} modes, all but {numbers}: those have only their checksums checked", build.modes.len());
        not_exercised.extend((sample.len() < build.modes.len()).then_some(left));
        not_exercised.push("the modes at their other depths, and a mode from the host".to_owned());
    }
    findings.verdict.checks.extend(build.design.extras.reads_flash().then(|| records(build, &trial.chip.flash)));
    let has_more = build.designs().iter().any(|design| design.picture.slides().len() > 1);
    not_exercised.extend(has_more.then(|| {
        if thorough {
            "the timer of the slide show"
        } else {
            "the pictures after the first: they have only their checksums checked"
        }
        .to_owned()
    }));
    not_exercised.extend(read.is_none().then(|| "the settings of the pads in the bitstream".to_owned()));
    findings.verdict.checks.splice(..0, read.into_iter().flatten());
    Ok(Verified { findings, subject: trial.subject, not_exercised })
}

/// The designs that are run: all of a short list or for a thorough run, and otherwise the first, the one that sends the
/// most bits a second, and the last.
fn sample(designs: &[Design], thorough: bool) -> Vec<&Design> {
    let rate = |&at: &usize| (designs[at].mode.clock.0 * designs[at].pairs() as f64) as u64;
    let chosen = [0, (0..designs.len()).max_by_key(rate).unwrap_or(0), designs.len() - 1];
    let is_run = |at: &usize| thorough || designs.len() <= MOST_UNSAMPLED || chosen.contains(at);
    (0..designs.len()).filter(is_run).map(|at| &designs[at]).collect()
}

/// Every record that a button or a command can reach must be whole, and any bitstream before them the one that was run.
fn records(build: &Build, flash: &[u8]) -> Check {
    let at = build.design.family().data_at().unwrap_or_default() as usize;
    let key = build.design.extras.universal.map_or(0, |it| it.key);
    let slots =
        |(mode, index): (&Design, usize)| (0..depths(mode).len()).map(move |depth| record::SLOTS * index + depth);
    let bytes = |slot: usize| flash.get(at + slot * record::BYTES..).and_then(|rest| rest.get(..record::BYTES));
    let is_whole = |&slot: &usize| bytes(slot).is_some_and(|bytes| record::is_whole(bytes, key));
    let damaged = build.modes.iter().zip(0..).flat_map(slots).filter(|slot| !is_whole(slot)).count();
    let is_other = at > 0 && !fs::read(&build.bitstream).is_ok_and(|bitstream| flash.starts_with(&bitstream));
    Check::none("damaged parts of flash.bin", (damaged + usize::from(is_other)) as u64, "parts")
}

/// Holds the settings of a bitstream that has been [unpacked](lvdsgen_bsp::family::Family::unpack) against its design.
pub fn read_back(build: &Build, unpacked: &str) -> Vec<Check> {
    let ReadBack { clocks, pll, pads, dual_purpose } =
        build.design.family().read_back(&build.built(), &Unpacked::new(unpacked));
    let groups = [("clock gates", clocks), ("PLL", pll), ("pads", pads), ("dual-purpose pins", dual_purpose)];
    let check = |(name, all): &(&str, Vec<_>)| settings(&format!("{name} in the bitstream"), all);
    groups.iter().filter(|group| !group.1.is_empty()).map(check).collect()
}

/// Holds a flash image's table against the bitstreams that were verified, and their off times against each other.
pub fn image(FlashImage { path, builds, .. }: &FlashImage) -> Result<Vec<Check>> {
    let (bytes, bitstreams) = (fs::read(path)?, builds.iter().map(|it| fs::read(&it.bitstream)));
    let bitstreams = bitstreams.collect::<Result<Vec<_>, _>>()?;
    let starts = builds[0].design.family().multiboot().map(|it| it.starts(&bytes)).unwrap_or_default();
    let check = |(entry, index): (usize, usize)| {
        let start = starts.get(entry).copied().flatten();
        let found = start.and_then(|start| bitstreams.iter().position(|it| start.starts_with(it)));
        let name = |index: Option<usize>| index.map_or("no preset".to_owned(), |index| format!("preset {}", index + 1));
        let when = if entry == 0 { "at power-on".to_owned() } else { format!("for number {entry}") };
        Check::equal(&format!("the image's table, {when}"), name(found), name(Some(index)))
    };
    let off_times = || builds.iter().map(|build| f64::from(build.design.schedule.off_ms) / 1e3);
    let needed =
        builds.iter().filter_map(|build| build.design.panel.power.off_time.min).max().map(|it| it.as_secs_f64());
    let off_time = Check::range("off time between presets", off_times().fold(f64::MAX, f64::min), needed, None, "s");
    let pictures = flash::image(&Vec::from_iter(builds.iter().map(|build| &build.design)))?;
    let start = builds.iter().find_map(|build| build.design.extras.album).map(|album| album.at as usize);
    let pictures = start.map(|at| {
        Check::none("pictures that the image lacks", (bytes.get(at..) != pictures.get(at..)).into(), "parts")
    });
    Ok([0].into_iter().chain(0..builds.len()).enumerate().map(check).chain([off_time]).chain(pictures).collect())
}

/// A build as Verilog again, and all that a model of it is held against.
pub struct Trial {
    /// With the module `bench`.
    pub files: Vec<(&'static str, String)>,
    subject: &'static str,
    /// Those that take no simulation.
    checks: Vec<Check>,
    chip: Chip,
    fixture: Fixture,
    waivers: Vec<Waiver>,
    pll: Option<PllFacts>,
    expected: Expected,
    design: Subject,
}

/// What was found of the chip, which is the same for all its modes.
#[derive(Clone)]
struct Chip {
    signals: Vec<Signal>,
    oscillator: Hertz,
    /// Unless the PLL is set at run time.
    port_clock: Option<Hertz>,
    flash: Arc<[u8]>,
}

/// Without `thorough`, the frames that only [`Trial::thorough`] needs are not worked out.
pub fn prepare(build: &Build, thorough: bool, progress: Progress) -> Result<Trial> {
    verilator::TOOLS.into_iter().try_for_each(|tool| tools::require(tool).map(drop))?;
    let (design, built) = (&build.design, build.built());
    let (panel, board, input) = (&design.panel, design.board(), design.bridge());
    progress("turning the build back into Verilog", None);
    let Recovered { mut files, takes_both_edges, module, ports, pll, reference, subject } =
        board.family.recover(&built, &Work::temporary()?)?;
    let signals: Vec<_> =
        built.pins.iter().map(|pin| pin.signal).filter(|signal| ports.contains(&signal.to_string())).collect();
    let port_clock = Hertz(pll.serial_clock.0 / SERIAL_RATIO);
    let mut checks =
        Vec::from_iter(input.is_none().then(|| Check::equal("PLL's reference", reference, Signal::Oscillator)));
    checks.push(Check::none("pins that the report does not name", (ports.len() - signals.len()) as u64, "pins"));
    checks.push(Check::equal("port clock from the PLL's settings", port_clock, design.mode.clock));
    checks.extend([settings("PLL's loop filter", &pll.loop_filter), settings("PLL's other settings", &pll.others)]);

    let multiboot = design.multiboot();
    let chip = files.iter_mut().find(|file| file.0 == "chip.v").zip(multiboot);
    chip.into_iter().for_each(|((_, chip), multiboot)| *chip = multiboot.modelled(chip));
    let (link, boots) = (&panel.link, multiboot.is_some());
    let dut =
        Dut { module, signals: signals.clone(), link, board, transparent: false, boots, is_tuned: built.is_tuned };
    files.push(("bench.v", harness::bench(&dut, &[])));
    let oscillator = Hertz(board.oscillator.0 / if takes_both_edges { 2.0 } else { 1.0 });
    let flash = if design.extras.reads_flash() { fs::read(build.folder.join(report::FLASH))? } else { Vec::new() };
    let port_clock = Some(port_clock).filter(|_| !built.is_tuned);
    let chip = Chip { signals, oscillator, port_clock, flash: flash.into() };
    Ok(Trial { files, subject, checks, ..Trial::new(&build.designs()[0], &chip, thorough, progress)? })
}

/// Each method takes a model that has just been started.
impl Trial {
    fn new(design: &Design, chip: &Chip, thorough: bool, progress: Progress) -> Result<Self> {
        let (oscillator, port_clock) = (chip.oscillator, chip.port_clock.unwrap_or(design.mode.clock));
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
        let design = Subject { slides, source: own.collect::<Result<_>>()?, config, signals, input };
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
    fn faults(&self, model: &Compiled, first: &Design, progress: Progress) -> Result<Vec<Check>> {
        progress("other PLLs, and a damaged flash", None);
        let Some(Universal { fastest, data_at, other_reading, .. }) = first.extras.universal else {
            return Ok(Vec::new());
        };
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

    pub fn power_cycle(&self, model: Instance, progress: Progress) -> Findings {
        let bench = &mut self.bench(model);
        let mut findings = match &self.design.input {
            None => power_cycle::run(bench, &self.expected, progress),
            Some((feed, _)) => bridge::run(bench, &self.expected, feed, self.design.config.pattern, progress),
        };
        findings.verdict.checks.splice(..0, self.checks.clone());
        findings.verdict.mark_waived(&self.waivers);
        findings
    }

    pub fn thorough(&self, model: Instance, progress: Progress) -> Vec<Check> {
        thorough::run(&mut self.bench(model), &self.design, progress)
    }
}

fn settings(name: &str, settings: &[Setting]) -> Check {
    const SHOWN: usize = 4;
    let wrong = settings.iter().filter(|setting| setting.is_wrong());
    let wrong: Vec<_> = wrong.map(|it| format!("{} is {}, and must be {}", it.name, it.found, it.wanted)).collect();
    let more = if wrong.len() > SHOWN { format!("; and {} more", wrong.len() - SHOWN) } else { String::new() };
    let advice = format!("{}{more}. Run `lvdsgen build` again", wrong[..wrong.len().min(SHOWN)].join("; "));
    Check::none(name, wrong.len() as u64, "wrong").advise(advice)
}
