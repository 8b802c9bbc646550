//! Any small description that `check` accepts passes `sim`, and any hint of a refusal works.

use super::{case::Case, generator::Generator, hints, steps};
use crate::support::*;
use anyhow::{Context, Result, ensure};
use lvdsgen::{Engine, Simulator};
use std::collections::BTreeMap;

/// The seeds that are run, unless `LVDSGEN_CASES` gives a count, or a range such as `500..501`.
const SEEDS: std::ops::Range<u64> = 0..48;
/// More hints than a description has faults.
const MOST_HINTS: usize = 24;

struct Run {
    desk: Desk,
    generator: Generator,
    counts: BTreeMap<&'static str, usize>,
}

impl Run {
    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    fn plan(&self, case: &Case) -> Result<lvdsgen::Plan, String> {
        case.project(&self.desk).plan().map_err(|error| format!("{error:#}"))
    }

    /// Follows every hint of each refusal, and goes on from one of them, until `case` is accepted or no hint is left.
    fn try_out(&mut self, case: &mut Case) -> Result<()> {
        let mut outcome = self.plan(case);
        self.count(if outcome.is_ok() { "accepted at once" } else { "refused at first" });
        for _ in 0..MOST_HINTS {
            let refusal = match outcome {
                Ok(plan) => return self.simulate(case, &plan),
                Err(refusal) => refusal,
            };
            let mut outcomes = Vec::new();
            for followed in hints::follow(case, &refusal) {
                self.count("hints followed");
                let next = self.plan(&followed.case);
                let again = next.as_ref().err().filter(|again| followed.has_failed(again));
                ensure!(again.is_none(), "{refusal}\nFollowing that gives: {}", again.unwrap());
                outcomes.push((followed.case, next));
            }
            if outcomes.is_empty() {
                self.count("left refused, with no figure or option to try");
                return Ok(());
            }
            (*case, outcome) = self.generator.pick(&outcomes);
        }
        anyhow::bail!("the hints go round in a circle")
    }

    fn simulate(&mut self, case: &Case, plan: &lvdsgen::Plan) -> Result<()> {
        self.count("simulated");
        let verdict = Simulator::new(plan).engine(Engine::Builtin).run(self.desk.path("out"))?;
        let checks = verdict.checks();
        let failed = checks.iter().filter(|check| !check.passed).map(|check| format!("{check:?}\n"));
        verdict.ensure_passed().with_context(|| failed.collect::<String>())?;

        let overrides = Overrides { ports: case.ports, ..Overrides::default() };
        let panel = lvdsgen_panel::load_bytes(Case::FILE, case.to_string().as_bytes(), &overrides)?.panel;
        let planned: serde_json::Value = serde_json::from_str(&plan.to_json())?;
        steps::hold_against(&planned, &serde_json::from_str(&verdict.to_json())?, &panel)?;
        let (waivers, waived) = (&planned["waivers"], checks.iter().filter(|check| check.waived.is_some()).count());
        // A backlight at 100 % shows no frequency.
        let unseen = !checks.iter().any(|it| it.name == "PWM frequency") && waivers.to_string().contains("pwm");
        ensure!(waivers.as_array().unwrap().len() == waived + usize::from(unseen), "{waived} waived for {waivers}");
        if waived > 0 {
            self.count("simulated with a waiver");
        }
        for limit in planned["limits"].as_array().unwrap() {
            let is_the_panels = limit["group"] == "mode" || limit["group"] == "power";
            let broken = limit["margin"].as_f64().is_some_and(|margin| margin < 0.0) && limit["waived"] == false;
            ensure!(!(broken && (is_the_panels || limit["name"] == "clock for the settings")), "it breaks {limit}");
        }
        Ok(())
    }
}

#[test]
fn what_check_accepts_passes_sim_and_every_hint_works() {
    let seeds = std::env::var("LVDSGEN_CASES").map_or(SEEDS, |cases| {
        let (first, end) = cases.split_once("..").unwrap_or(("0", &cases));
        first.parse().unwrap()..end.parse().unwrap()
    });
    let mut run = Run { desk: Desk::new(), generator: Generator::new(), counts: BTreeMap::new() };
    let mut faults = Vec::new();
    for seed in seeds.clone() {
        let mut case = run.generator.case(seed);
        if let Err(fault) = run.try_out(&mut case) {
            println!("Seed {seed}: {fault:#}\n{case}");
            faults.push(seed);
        }
    }
    println!("Seeds {seeds:?}: {:#?}", run.counts);
    assert!(faults.is_empty(), "these seeds show a fault: {faults:?}");
    if seeds == SEEDS {
        let least = [("simulated", 30), ("simulated with a waiver", 5), ("hints followed", 30)];
        assert!(least.iter().all(|(what, least)| run.counts[what] >= *least), "too few cases get far enough");
    }
}
