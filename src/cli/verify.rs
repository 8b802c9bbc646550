//! `lvdsgen verify`.

use super::{output, progress::Progress};
use anyhow::Result;
use lvdsgen::{Build, Verifier};
use std::path::PathBuf;

/// Run a build's bitstream (or its netlist, where no tool reads a bitstream back) against a virtual panel: every pixel of a frame, and a whole power cycle
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvdsgen verify out/v370h3-ph3
  lvdsgen verify my-build --thorough --json")]
pub struct Args {
    /// A folder that `build` wrote
    dir: PathBuf,
    /// Where to write the picture, verify.png [default: the same folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also run every pattern, later frames, holds of the button, loss of lock, DET and the supply's faults
    #[arg(long)]
    thorough: bool,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let build = Build::open(&args.dir)?;
    let verifier = Verifier::new(&build).thorough(args.thorough).out(args.out.unwrap_or(args.dir));
    let verdict = verifier.progress(Progress::start()).run()?;
    output::verdict(&verdict, args.json)
}
