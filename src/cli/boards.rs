//! `lvdsgen boards`: lists the built-in boards and what each can drive, or prints one's description.

use super::output;
use anyhow::Result;
use lvdsgen_bsp::Board;
use lvdsgen_flow::board;
use lvdsgen_panel::{Overrides, Panel};
use lvdsgen_plan::{Options, Plan, universal};
use lvdsgen_plan::{row, table::columns};
use serde::Serialize;
use std::path::PathBuf;

/// List the boards and what each can drive, or print one's description
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lvdsgen boards\n  lvdsgen boards alchitry-cu-v2 > my-board.toml\n  \
    lvdsgen boards my-board.toml --json")]
pub struct Args {
    /// Print this board's description, to copy and edit; with --json, what it can drive
    board: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Listing {
    name: String,
    title: String,
    chip: String,
    cells: usize,
    pairs: usize,
    oscillator_hz: f64,
    /// The fastest port clock inside the pin rating.
    rated_clock_hz: f64,
    /// It has a universal design.
    universal: bool,
    panels: Vec<Fit>,
}

/// How a board fares with one built-in panel, with no option given.
#[derive(Serialize)]
struct Fit {
    panel: String,
    refresh_hz: Option<f64>,
    /// The rate is below the panel's own, to keep inside the board's ratings.
    lowered: bool,
    refused: Option<String>,
}

impl Fit {
    fn new(panel: &Panel, board: &Board) -> Self {
        let plan = Plan::new(panel.clone(), board.clone(), &Options::default());
        Self {
            panel: panel.name.clone(),
            refresh_hz: plan.as_ref().ok().map(|plan| plan.mode.refresh().0),
            lowered: plan.as_ref().is_ok_and(|plan| plan.is_slowed),
            refused: plan.err().map(|error| format!("{:#}", lvdsgen::remedy::worded(error))),
        }
    }

    fn cell(&self) -> String {
        self.refresh_hz.map_or("no".to_owned(), |hz| rate(hz, self.lowered))
    }
}

/// A rate in a table.
pub fn rate(hz: f64, lowered: bool) -> String {
    if lowered { format!("lowered to {hz:.1} Hz") } else { format!("{hz:.0} Hz") }
}

fn list(board: &Board, panels: &[Panel]) -> Listing {
    Listing {
        name: board.name.clone(),
        title: board.title.clone(),
        chip: board.chip.to_string(),
        cells: board.chip.part.cells,
        pairs: board.pair_count(),
        oscillator_hz: board.oscillator.0,
        rated_clock_hz: board.clock_offer().rated.0.min(Options::default().clock_offer(board, 1).limit.0),
        universal: universal::facts(board, None).is_ok(),
        panels: panels.iter().map(|panel| Fit::new(panel, board)).collect(),
    }
}

pub fn run(args: Args) -> Result<()> {
    let boards = match args.board.map(board::load).transpose()? {
        Some(board) if !args.json => return output::print(board.text),
        Some(board) => vec![board],
        None => board::builtins()?,
    };
    let load = |name| lvdsgen_panel::load(name, &Overrides::default()).map(|loaded| loaded.panel);
    let panels = lvdsgen_panel::builtin_names().into_iter().map(load).collect::<Result<Vec<_>, _>>()?;
    let listings: Vec<_> = boards.iter().map(|board| list(board, &panels)).collect();
    if args.json {
        return output::json(&listings);
    }

    let mut facts = vec![row!["Board", "Chip", "Cells", "Pairs", "Rated port clock", "Universal", "Title"]];
    let mut fits = vec![[row!["Board"], panels.iter().map(|panel| panel.name.clone()).collect()].concat()];
    for board in &listings {
        let clock = format!("{:.1} MHz", board.rated_clock_hz / 1e6);
        let universal = if board.universal { "yes" } else { "no" };
        facts.push(row![board.name, board.chip, board.cells, board.pairs, clock, universal, board.title]);
        fits.push([row![board.name], board.panels.iter().map(Fit::cell).collect()].concat());
    }
    output::print(columns("", &facts))?;
    output::line("")?;
    output::print(columns("", &fits))?;
    output::line(format_args!("\nThe default is {}. --board also takes a description of your own.", board::DEFAULT))
}
