//! `lvdsgen completions`.

use anyhow::Result;
use std::io::Write;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvdsgen completions bash > ~/.local/share/bash-completion/completions/lvdsgen
  lvdsgen completions fish > ~/.config/fish/completions/lvdsgen.fish")]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "lvdsgen", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
