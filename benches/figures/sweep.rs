//! Inverts the LUTs of a tiny bitstream one at a time, and counts how many each mode of `verify` catches.

use anyhow::{Context, Result, ensure};
use lvdsgen_flow::stored::Build;
use lvdsgen_receiver::verdict::Check;
use lvdsgen_sim::{engine::verilator, scenario::thorough, verify};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

const PANEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/converter.toml");
/// Its oscillator is the slowest, which makes a second of waiting the cheapest to simulate.
const BOARD: &str = "ice40hx8k-breakout";
const FLIPS: usize = 100;
/// The top bit of the bench's inputs stores the number below it. A register of its own keeps the LUTs from being
/// evaluated again whenever another input changes.
const SELECTOR: &str =
    "reg [7:0] flipped = 0;\nwire choose = bench.held[63];\nalways @(posedge choose) flipped <= bench.held[62:55];\n";

/// A LUT of the recovered netlist.
struct Lut<'a> {
    line: &'a str,
    net: &'a str,
    place: &'a str,
    function: &'a str,
}

impl<'a> Lut<'a> {
    /// From `assign NET = /* LUT X Y CELL */ FUNCTION;`.
    fn read(line: &'a str) -> Option<Self> {
        let (net, rest) = line.strip_prefix("assign ")?.split_once("= /* LUT")?;
        let (place, function) = rest.strip_suffix(';')?.split_once("*/")?;
        Some(Self { line, net: net.trim(), place: place.trim(), function: function.trim() })
    }
}

/// The nets from which a way leads to a pin, a block RAM, the PLL or the `probe`. No other can matter.
fn live_nets<'a>(netlist: &'a str, probe: &'a str) -> HashSet<&'a str> {
    let (mut inputs, mut next) = (HashMap::<_, Vec<_>>::new(), vec![probe]);
    for statement in netlist.split(';') {
        let words = |text| Vec::from_iter(str::split(text, |it: char| !it.is_alphanumeric() && it != '_'));
        let is_declaration = ["wire ", "reg "].iter().any(|word| statement.trim_start().starts_with(word));
        let driven = statement.split_once(" <= ").or(statement.split_once(" = "));
        match driven.and_then(|(left, _)| left.split_whitespace().next_back()) {
            Some(net) if !is_declaration => inputs.entry(net).or_default().extend(words(statement)),
            _ if is_declaration && !statement.contains("pll_") => {}
            _ => next.extend(words(statement)),
        }
    }
    let mut live = HashSet::new();
    while let Some(net) = next.pop() {
        if live.insert(net) {
            next.extend(inputs.get(net).into_iter().flatten());
        }
    }
    live
}

pub fn run(work: &Path) -> Result<()> {
    crate::timed(work, crate::LVDSGEN, &["build", PANEL, "--board", BOARD, "--out", "build"])?;
    let mut trial = verify::prepare(&Build::open(work.join("build"))?, true, &|_, _| ())?;
    let file = |name| trial.files.iter().position(|file| file.0 == name).context("no netlist was recovered");
    let (chip, bench) = (file("chip.v")?, &trial.files[file("bench.v")?].1);
    // The divider's output leads only to the bench's probe.
    let probe = bench.split_once("<= board.").and_then(|it| it.1.split(';').next()).unwrap_or_default().to_owned();
    let chip = &mut trial.files[chip].1;
    let netlist = chip.clone();
    let mut luts: Vec<_> = netlist.lines().filter_map(Lut::read).collect();
    // The order of the netlist's lines differs from run to run.
    luts.sort_by_key(|lut| lut.place);
    let (count, live) = (luts.len(), live_nets(&netlist, &probe));
    luts.retain(|lut| live.contains(lut.net));
    let mattering = luts.len();
    ensure!(mattering >= FLIPS, "the netlist has only {mattering} LUTs that matter");
    let luts = fastrand::Rng::with_seed(1).choose_multiple(luts, FLIPS);
    for (number, Lut { line, net, function, .. }) in (1..).zip(&luts) {
        *chip = chip.replacen(line, &format!("assign {net} = ({function}) ^ (flipped == {number});"), 1);
    }
    chip.insert_str(chip.rfind("endmodule").context("the netlist is cut short")?, SELECTOR);

    let model = verilator::compile(&trial.files, None, verilator::Use::Brief, &|| ())?;
    let start = |number: u64| -> Result<_> {
        let mut instance = model.start()?;
        instance.apply(1 << 63 | number << 55);
        Ok(instance)
    };
    let failure = |checks: Vec<Check>| checks.into_iter().find(|check| !check.passed);
    let (quick, runs) = (thorough::runs(&trial.design, false).len(), thorough::runs(&trial.design, true));
    // Whether it took a thorough run, and the first check that failed.
    let catch = |number| -> Result<Option<(bool, Check)>> {
        if let Some(check) = failure(trial.power_cycle(start(number)?, &|_, _| ()).verdict.checks) {
            return Ok(Some((false, check)));
        }
        for (index, run) in runs.iter().enumerate() {
            if let Some(check) = failure(thorough::checks([trial.run(run, start(number)?, &|_, _| ())])) {
                return Ok(Some((index >= quick, check)));
            }
        }
        Ok(None)
    };
    let unflipped = catch(0)?;
    ensure!(unflipped.is_none(), "the bitstream fails as it is: {unflipped:?}");
    let caught = crate::in_parallel(&Vec::from_iter((1..).zip(&luts)), |&(number, lut)| {
        let caught = catch(number)?;
        eprintln!("the LUT at {}: {}", lut.place, caught.as_ref().map_or("passes", |it| &it.1.name));
        Ok(caught)
    })?;

    let (mut plain, mut stages, mut passing) = (0, BTreeMap::<String, usize>::new(), Vec::new());
    for (caught, lut) in caught.into_iter().zip(&luts) {
        match caught {
            Some((false, _)) => plain += 1,
            Some((true, check)) => *stages.entry(check.name).or_default() += 1,
            None => passing.push(lut),
        }
    }
    println!(
        "Of {count} LUTs, {mattering} lead to a pin, and {FLIPS} of those were inverted.\n\n| Caught by | LUTs |\n|---|---|"
    );
    println!("| `verify` | {plain} |\n| `verify --thorough` | {} |", FLIPS - passing.len());
    println!("\n| What `--thorough` adds | LUTs |\n|---|---|");
    stages.iter().for_each(|(stage, count)| println!("| {stage} | {count} |"));
    println!("\n| Passes both: tile and cell | Function |\n|---|---|");
    passing.iter().for_each(|lut| println!("| {} | `{}` |", lut.place, lut.function));
    Ok(())
}
