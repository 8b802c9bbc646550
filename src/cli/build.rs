//! `lvdsgen build`.

use super::{output, progress::Progress, target::DesignArgs};
use anyhow::Result;
use lvdsgen::Builder;
use lvdsgen_panel::shell;
use std::path::PathBuf;

/// Build the bitstream, and fail unless it closes timing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvdsgen build v370h3-ph3
  lvdsgen build st3151b01-1 --mapping jeida --pattern bars --out my-build
  lvdsgen build edid.bin --depth 6")]
pub struct Args {
    /// The folder to write [default: out/PANEL]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The first of the ten placement seeds to try
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(..1 << 30))]
    seed: u32,
    /// Print report.json
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args) -> Result<()> {
    let plan = args.design.plan()?;
    let out = args.out.unwrap_or_else(|| output::default_folder(plan.panel(), ""));
    let build = Builder::new(&plan).seed(args.seed).progress(Progress::start()).run(&out)?;
    if args.json {
        return output::line(build.to_json());
    }
    let next = format!("lvdsgen verify {}", shell::path(&out));
    output::line(format_args!("{build}\nwrote {}\nnext: {next}", build.bitstream().display()))
}
