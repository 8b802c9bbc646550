//! `lvdsgen build`.

use super::{output, progress::Progress, target::DesignArgs, target::panel_optional_with};
use anyhow::Result;
use lvdsgen::{Build, Builder};
use lvdsgen_flow::tools;
use lvdsgen_panel::shell;
use std::path::PathBuf;

/// Build the bitstream, and fail unless it closes timing
#[derive(clap::Args)]
#[command(mut_args(panel_optional_with(&["universal", "reuse"])), after_help = "Examples:
  lvdsgen build v370h3-ph3
  lvdsgen build st3151b01-1 --mapping jeida --pattern bars --out my-build
  lvdsgen build edid.bin --depth 6
  lvdsgen build 1366x768@60 1920x1080@60 v370h3-ph3 --text
  lvdsgen build --universal
  lvdsgen build lp156wh4-tln1 t315xw02 --reuse out/universal --out shelf")]
pub struct Args {
    /// The folder to write; for several panels, out/presets or out/universal unless it is given [default: out/PANEL]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The first of the ten placement seeds to try
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(..1 << 30))]
    seed: u32,
    /// Build a tester whose mode is set at run time. Its flash holds the panels given, or else the common sizes
    #[arg(long)]
    universal: bool,
    /// Take the bitstream and the board of this universal build, and store other panels; it needs no FPGA tool
    #[arg(long, value_name = "DIR", conflicts_with = "seed")]
    reuse: Option<PathBuf>,
    /// Print report.json
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    design: DesignArgs,
    /// More panels, as presets of one flash image. All get the same options
    #[arg(value_name = "PANEL", help_heading = None)]
    further: Vec<String>,
}

pub fn run(args: Args) -> Result<()> {
    let (plan, presets);
    let (is_universal, reused) = (args.universal || args.reuse.is_some(), args.reuse.map(Build::open).transpose()?);
    let (builder, usual) = if args.further.is_empty() && !is_universal {
        plan = args.design.plan()?;
        (Builder::new(&plan), output::default_folder(plan.panel(), ""))
    } else {
        presets = args.design.presets(args.further, is_universal, reused.as_ref())?;
        (presets.builder(), if is_universal { "out/universal" } else { "out/presets" }.into())
    };
    let out = args.out.unwrap_or(usual);
    let build = builder.seed(args.seed).progress(Progress::start()).run(&out)?;
    if args.json {
        return output::line(build.to_json());
    }
    // Whoever reuses a bitstream may have none of the tools that `verify` needs.
    let cannot_verify = reused.is_some() && tools::find(&tools::VERILATOR).is_none();
    let next = format!("lvdsgen {} {}", if cannot_verify { "flash" } else { "verify" }, shell::path(&out));
    output::line(format_args!("{build}\nwrote {}\nnext: {next}", build.bitstream().display()))
}
