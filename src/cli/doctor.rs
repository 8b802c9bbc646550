//! `lvdsgen doctor`: says which outside tools are there, and how to get the rest.

use super::output;
use anyhow::{Result, ensure};
use lvdsgen_bsp::tool::{Tool, Versions};
use lvdsgen_flow::board;
use lvdsgen_flow::tools;
use lvdsgen_plan::{row, table::columns};
use serde::Serialize;
use std::path::PathBuf;

/// Check the outside tools: each one's version, what needs it, and how to install it
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if a tool that `build` needs for the board is missing or broken.\n\n\
    Examples:\n  lvdsgen doctor\n  lvdsgen doctor --board my-board.toml --json")]
pub struct Args {
    /// A built-in board, or the path of a description
    #[arg(long, default_value = board::DEFAULT)]
    board: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Finding {
    name: &'static str,
    /// `ok`, `missing` or `broken`.
    state: &'static str,
    path: Option<String>,
    version: Option<String>,
    problem: Option<String>,
    purpose: &'static str,
    install: &'static str,
}

fn examine(tool: &Tool) -> Finding {
    let path = tools::find(tool).map(|path| path.display().to_string());
    let (state, version, problem) = match path.as_ref().map(|_| tools::version(tool)) {
        None => {
            let why = (tool.versions != Versions::Any).then(|| tools::require(tool).err()).flatten();
            ("missing", None, why.map(|error| error.to_string()))
        }
        Some(Ok(version)) => ("ok", version, None),
        Some(Err(error)) => ("broken", None, Some(format!("{error:#}"))),
    };
    Finding { name: tool.name(), state, path, version, problem, purpose: tool.purpose, install: tool.install }
}

pub fn run(args: Args) -> Result<()> {
    let own = board::load(args.board)?.family.tools();
    let needed = [&[own.yosys], own.build].concat();
    // Of the ways to want yosys, only the board's own is listed.
    let mut all = tools::all();
    all.retain(|&tool| tool.name() != own.yosys.name() || tool == own.yosys);
    let findings: Vec<_> = all.into_iter().map(examine).collect();
    if args.json {
        output::json(&serde_json::json!({ "tools": findings }))?;
    } else {
        let mut rows = vec![row!["Tool", "State", "Version", "Needed for", "Install with"]];
        rows.extend(findings.iter().map(|tool| {
            row![
                tool.name,
                tool.state,
                tool.version.as_deref().map_or("-", tools::version_number),
                tool.purpose,
                tool.install
            ]
        }));
        output::print(columns("", &rows))?;
        for (name, problem) in findings.iter().filter_map(|tool| Some((tool.name, tool.problem.as_ref()?))) {
            output::line(format_args!("\n{name}: {problem}"))?;
        }
        output::line(
            "\n`check`, `wiring`, `verilog`, `sim` and `build --reuse` need none of these. A board needs those of its own chip family only.",
        )?;
    }
    let is_needed = |tool: &&Finding| needed.iter().any(|needed| needed.name() == tool.name);
    let lacking: Vec<_> =
        findings.iter().filter(is_needed).filter(|tool| tool.state != "ok").map(|it| it.name).collect();
    ensure!(lacking.is_empty(), "`build` cannot run without {}", lacking.join(", "));
    Ok(())
}
