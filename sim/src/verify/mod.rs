//! Runs what a build folder would put on the chip against the virtual panel.

mod divider;
mod files;
mod trial;

pub use files::{image, read_back};
pub use trial::{Trial, prepare};

use crate::engine::verilator::{self, Compiled};
use crate::parallel::{self, Job};
use crate::scenario::{Findings, thorough};
use anyhow::{Context, Result};
use lvdsgen_flow::{Progress, stored::Build, tools::Work};
use lvdsgen_hdl::config::Config;
use lvdsgen_plan::Design;
use lvdsgen_receiver::verdict::{Check, Verdict};
use std::{panic, thread};

/// What no simulation of the pins can show.
pub const BLIND_SPOTS: &str =
    "analogue levels, clock jitter, skew between pins, the PLL's own locking, and whether the description is right";

/// The longest list of modes of which a plain run takes all.
const MOST_UNSAMPLED: usize = 4;
/// From this size of panel, a thorough run wins back the time of a slower compilation.
const LONG_RUN_PIXELS: u32 = 250_000;

/// What a verification showed, and what it did not.
pub struct Verified {
    pub findings: Findings,
    /// What was run, for the user.
    pub subject: &'static str,
    pub not_exercised: Vec<String>,
}

/// Nothing is run if the bitstream's settings are wrong. The stages count only if the power cycle has passed.
pub fn verify(build: &Build, thorough: bool, progress: Progress) -> Result<Verified> {
    let (family, bitstream) = (build.design.family(), &build.bitstream);
    let (unpacked, compiled) = thread::scope(|scope| {
        let unpacking = scope.spawn(|| family.unpack(bitstream, &Work::temporary()?));
        let compiled = prepare(build, thorough, progress).and_then(|trial| {
            let is_long = thorough && build.design.panel.width * build.design.panel.height >= LONG_RUN_PIXELS;
            let usage = if is_long { verilator::Use::Long } else { verilator::Use::Brief };
            Ok((verilator::compile(&trial.files, None, usage, &|| progress("compiling with Verilator", None))?, trial))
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
    let (sample, mut findings) = (sample(build.designs(), thorough), first_mode(&trial, &model, thorough, progress)?);
    let mut not_exercised = thorough::not_exercised(&trial.design, &findings.verdict.checks);
    // A few at a time, as each holds a whole picture.
    for modes in sample[1..].chunks(2 * parallel::cores()) {
        let trials = modes.iter().map(|mode| Trial::new(mode, &trial.chip, false, progress));
        let cycle = |trial: &Trial, progress: Progress| Ok(power_cycle(trial, &model, progress)?.verdict.checks);
        for checks in parallel::map::<_, Result<_>>(&trials.collect::<Result<Vec<_>>>()?, progress, cycle) {
            findings.verdict.checks.extend(checks?);
        }
    }
    if !build.modes.is_empty() {
        let numbers = Vec::from_iter(sample.iter().filter_map(|mode| number(mode)).map(|it| it.to_string())).join(", ");
        let left =
            format!("of its {} modes, all but {numbers}: those have only their checksums checked", build.modes.len());
        not_exercised.extend((sample.len() < build.modes.len()).then_some(left));
        not_exercised.push("the modes at their other depths, and a mode from the host".to_owned());
    }
    findings.verdict.checks.extend(build.design.extras.reads_flash().then(|| files::records(build, &trial.chip.flash)));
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

/// A mode's place in a universal design's list, from 1.
fn number(mode: &Config) -> Option<u8> {
    mode.extras.universal.and(mode.extras.preset).map(|it| it.index + 1)
}

/// The checks of a universal design's mode begin with its number.
fn power_cycle(trial: &Trial, model: &Compiled, progress: Progress) -> Result<Findings> {
    let of = number(&trial.design.config).map(|it| format!("mode {it}: ")).unwrap_or_default();
    let mut findings = trial.power_cycle(model.start()?, &|what, done| progress(&format!("{of}{what}"), done));
    findings.verdict.checks[trial.checks.len()..].iter_mut().for_each(|check| check.name.insert_str(0, &of));
    Ok(findings)
}

/// Its power cycle, its stages and the faults of a universal design, each on a model of its own.
fn first_mode(trial: &Trial, model: &Compiled, thorough: bool, progress: Progress) -> Result<Findings> {
    let (runs, mut cycle, mut faults) = (thorough::runs(&trial.design, thorough), None, Ok(Vec::new()));
    let mut outcomes = Vec::from_iter(runs.iter().map(|_| Ok(Vec::new())));
    let mut jobs: Vec<Job> = vec![Box::new(|progress| cycle = Some(power_cycle(trial, model, progress)))];
    for (run, outcomes) in runs.iter().zip(&mut outcomes) {
        jobs.push(Box::new(move |progress| *outcomes = model.start().map(|model| trial.run(run, model, progress))));
    }
    jobs.push(Box::new(|progress| faults = trial.faults(model, progress)));
    parallel::run(jobs, progress);

    let mut findings = cycle.context("the power cycle was not run")??;
    let checks = &mut findings.verdict.checks;
    if checks[trial.checks.len()..].iter().all(|check| check.passed) {
        checks.extend(thorough::checks(outcomes.into_iter().collect::<Result<Vec<_>>>()?));
    }
    checks.extend(faults?);
    Ok(findings)
}

/// The designs that are run: all of a short list or for a thorough run, and otherwise the first, the one that sends the
/// most bits a second, and the last.
fn sample(designs: &[Design], thorough: bool) -> Vec<&Design> {
    let rate = |&at: &usize| (designs[at].mode.clock.0 * designs[at].pairs() as f64) as u64;
    let chosen = [0, (0..designs.len()).max_by_key(rate).unwrap_or(0), designs.len() - 1];
    let is_run = |at: &usize| thorough || designs.len() <= MOST_UNSAMPLED || chosen.contains(at);
    (0..designs.len()).filter(is_run).map(|at| &designs[at]).collect()
}
