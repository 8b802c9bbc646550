//! `lvdsgen eye`: the circuit in ngspice.

use super::target::{PlanArgs, with};
use super::{output, progress::Progress};
use anyhow::Result;
use lvdsgen::EyeSimulator;
use std::path::PathBuf;

/// Simulate a pair from its pins to the panel, and the supply switches, and draw the eye
#[derive(clap::Args)]
#[command(after_help = "Needs ngspice. Exits with 1 if a limit is missed.\n\nExamples:\n  lvdsgen eye st3151b01-1\n  \
    lvdsgen eye v370h3-ph3 --stub-mm 30 --cable-mm 300 --out bench\n  \
    lvdsgen eye mt3651a01-1 --assume edge_ps=700,1300 --json")]
pub struct Args {
    /// The folder for eye.svg, link.cir and the switches' decks [default: out/PANEL/eye; with --json, no files]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The way from a pin to its resistors [default: the board's own, or 50]
    #[arg(long, value_name = "N", value_parser = length)]
    stub_mm: Option<f64>,
    /// The way from the resistors to the panel [default: 500]
    #[arg(long, value_name = "N", value_parser = length)]
    cable_mm: Option<f64>,
    /// Replace an assumed figure, at both corners or at each. The output lists the names
    #[arg(long, value_name = "NAME=FAST[,SLOW]", value_parser = assumption)]
    assume: Vec<(String, [f64; 2])>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: PlanArgs,
}

fn number(typed: &str) -> Option<f64> {
    typed.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0)
}

fn length(typed: &str) -> Result<f64, &'static str> {
    number(typed.to_lowercase().trim_end_matches("mm")).ok_or("give millimetres, such as 50")
}

fn assumption(typed: &str) -> Result<(String, [f64; 2]), &'static str> {
    let read = |(name, figures): (&str, &str)| {
        let (fast, slow) = figures.split_once(',').unwrap_or((figures, figures));
        Some((name.trim().to_owned(), [number(fast)?, number(slow)?]))
    };
    typed.split_once('=').and_then(read).ok_or("give a name and one or two figures, such as edge_ps=700,1300")
}

pub fn run(args: Args) -> Result<()> {
    let plan = args.target.plan()?;
    let out = args.out.or_else(|| (!args.json).then(|| output::default_folder(plan.panel(), "eye")));
    let simulator = with(EyeSimulator::new(&plan), out, EyeSimulator::out);
    let simulator = args.assume.into_iter().fold(simulator, |it, (name, [fast, slow])| it.assume(name, fast, slow));
    let simulator = with(simulator, args.stub_mm, EyeSimulator::stub_mm);
    let eye = with(simulator, args.cable_mm, EyeSimulator::cable_mm).progress(Progress::start()).run()?;
    output::unless_closed(if args.json { output::line(eye.to_json()) } else { output::print(&eye) })?;
    eye.ensure_passed()
}
