//! `lvdsgen new`: prints a description to fill in from a datasheet.

use super::output;
use anyhow::Result;

/// Print a commented description, to fill in from a datasheet
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lvdsgen new > my-panel.toml\n  lvdsgen check my-panel.toml")]
pub struct Args {}

pub fn run(_: Args) -> Result<()> {
    output::print(lvdsgen_panel::TEMPLATE)
}
