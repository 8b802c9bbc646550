//! `lvdsgen verilog`.

use super::{output, target::DesignArgs};
use anyhow::Result;
use lvdsgen::Plan;
use std::path::PathBuf;

/// Write the design as Verilog, with its constraints
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvdsgen verilog v370h3-ph3
  lvdsgen verilog st3151b01-1 --core --source-latency 2 --out core")]
pub struct Args {
    /// The folder to write [default: out/PANEL/verilog, or out/PANEL/core]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the embeddable lvds_tx.v, with a template, a testbench and a FuseSoC core file
    #[arg(long, conflicts_with_all = ["source", "pattern"])]
    core: bool,
    /// Print the files' paths as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args) -> Result<()> {
    let out = |plan: &Plan, kind| args.out.unwrap_or_else(|| output::default_folder(plan.panel(), kind));
    let paths = if args.core {
        let (plan, latency) = args.design.core()?;
        plan.write_core(out(&plan, "core"), latency)?
    } else {
        let plan = args.design.plan()?;
        plan.write_verilog(out(&plan, "verilog"))?
    };
    let paths: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    if args.json {
        return output::json(&serde_json::json!({ "files": paths }));
    }
    paths.iter().try_for_each(|path| output::line(format_args!("wrote {path}")))
}
