//! `lvdsgen ctl find`: asks the user which mode gives a picture.

use super::output::{self, say};
use anyhow::{Context, Result, bail, ensure};
use lvdsgen::{Connection, ErrorKind, Panel, Plan, Project};
use lvdsgen_panel::{Overrides, load_bytes};
use std::{io, path::PathBuf};

/// The lowest supply that any panel takes.
const SAFE_VOLTS: f64 = 3.3;

#[derive(clap::Args)]
pub struct Args {
    /// The panel's supply voltage, if you know it. Every mode is tried with this one
    #[arg(long, value_name = "VOLTS", default_value_t = SAFE_VOLTS, value_parser = lvdsgen_panel::volts)]
    supply: f64,
    #[command(flatten)]
    pub own: super::target::ModeArgs,
}

enum Answer {
    Yes,
    WrongColours,
    No,
}

/// The panel is left off unless a mode was found.
pub fn run(board: &mut Connection, Args { supply, own }: &Args) -> Result<Plan> {
    let found = search(board, own.board.clone(), *supply);
    if found.is_err() {
        board.set_power_and_wait(false).ok();
    }
    found
}

fn search(board: &mut Connection, own: Option<PathBuf>, volts: f64) -> Result<Plan> {
    let project = board.adapt(super::target::with(Project::new(""), own, Project::board).supply(volts))?;
    board.set_power_and_wait(false)?;
    say("note", format!("every mode is tried at {volts} V; the wiring must be right for this panel"));
    if board.status()?.volts.is_none() {
        let question = format!("this board cannot measure the panel's supply. Is it set to {volts} V? y: yes, n: no");
        let unset =
            format!("nothing was powered. Set the supply to {volts} V, or give the panel's voltage with --supply");
        ensure!(matches!(ask(&question)?, Some(Answer::Yes)), unset);
    }
    let edid = match board.read_edid() {
        Ok(bytes) => load_bytes("the panel's EDID", &bytes, &Overrides { supply: Some(volts), ..Overrides::default() })
            .map_err(Into::into),
        Err(error) if ErrorKind::of(&error) == ErrorKind::Connection => Err(error),
        Err(error) => return Err(error),
    };
    let edid = edid.and_then(|loaded| project.plan_for(&loaded.into()));
    let edid = edid.inspect_err(|error| say("note", format!("no mode comes of an EDID: {error:#}"))).ok();
    let common = project.clone().common_sizes()?.into_iter().map(|size| size.plan());
    for plan in edid.map(Ok).into_iter().chain(common) {
        let plan = plan?;
        match show(board, &plan)? {
            Answer::Yes => return Ok(plan),
            Answer::No => continue,
            Answer::WrongColours => {}
        }
        for other in other_formats(plan.panel()).filter_map(|panel| project.plan_for(&panel).ok()) {
            if let Answer::Yes = show(board, &other)? {
                return Ok(other);
            }
        }
        bail!(
            "no depth or mapping gave the right colours for {}; a pair may be crossed, so see `ctl invert`",
            plan.panel().name()
        );
    }
    bail!(
        "no common mode gave a picture at {volts} V. Check the wiring and the backlight. If the panel's datasheet, or the \
         fuse and regulator on its board, show another supply, give that with --supply"
    )
}

/// The same panel at each other depth and mapping, the commonest first.
fn other_formats(panel: &Panel) -> impl Iterator<Item = Panel> {
    let formats = [("8", "vesa"), ("8", "jeida"), ("6", "vesa"), ("10", "vesa"), ("10", "jeida"), ("10", "vesa24+2")];
    let is_other = |(depth, mapping): &(&str, &str)| {
        *depth != panel.depth().to_string() || *depth != "6" && *mapping != panel.mapping()
    };
    formats
        .into_iter()
        .filter(is_other)
        .flat_map(|(depth, mapping)| panel.tuned("depth", depth)?.tuned("mapping", mapping))
}

fn show(board: &mut Connection, plan: &Plan) -> Result<Answer> {
    let panel = plan.panel();
    let (size, format) =
        (format!("{} x {}", panel.width(), panel.height()), format!("{} bits, {}", panel.depth(), panel.mapping()));
    say(
        "trying",
        format!("{}: {size} at {:.0} Hz, {} port(s) of {format}", panel.name(), plan.mode().refresh_hz, panel.ports()),
    );
    output::keep_hazards(plan.hazards());
    output::say_hazards();
    board.reload(plan)?;
    board.set_power_and_wait(true)?;
    ask("is the test card whole and steady? y: yes, c: yes, but its colours are wrong, n: no, q: quit")?
        .context("no mode was chosen, and the panel is off")
}

/// Nothing, if the user quits or the input ends.
fn ask(question: &str) -> Result<Option<Answer>> {
    loop {
        say("question", question);
        let mut typed = String::new();
        let has_ended = io::stdin().read_line(&mut typed)? == 0;
        match typed.trim().to_lowercase().as_str() {
            word if has_ended || matches!(word, "q" | "quit") => return Ok(None),
            "y" | "yes" => return Ok(Some(Answer::Yes)),
            "c" => return Ok(Some(Answer::WrongColours)),
            "n" | "no" => return Ok(Some(Answer::No)),
            _ => {}
        }
    }
}
