//! `lvdsgen patterns`: lists the test patterns.

use super::output;
use anyhow::Result;
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_plan::{row, table::columns};
use serde_json::json;

/// List the test patterns
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lvdsgen patterns\n  lvdsgen sim st3151b01-1 --pattern grey-ramp")]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let patterns = Pattern::ALL.iter();
    if args.json {
        let patterns: Vec<_> = patterns.map(|it| json!({ "name": it.name(), "purpose": it.purpose() })).collect();
        return output::json(&patterns);
    }
    let rows: Vec<_> = patterns.map(|pattern| row![pattern.name(), pattern.purpose()]).collect();
    output::print(columns("", &rows))
}
