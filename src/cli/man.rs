//! `lvdsgen man`.

use anyhow::Result;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvdsgen man | man -l -
  lvdsgen man > ~/.local/share/man/man1/lvdsgen.1")]
pub struct Args {}

/// One page, with each subcommand's help in full.
pub fn run(_: Args, command: clap::Command) -> Result<()> {
    let mut command = command.disable_help_subcommand(true).term_width(72);
    command.build();
    let (page, out) = (Man::new(command.clone()), &mut std::io::stdout());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    let mut roff = Roff::new();
    roff.control("SH", ["DESCRIPTION"]);
    add_help(&mut roff, &mut command);
    Ok(roff.to_writer(out)?)
}

fn add_help(roff: &mut Roff, command: &mut clap::Command) {
    roff.control("nf", []);
    for line in command.render_help().to_string().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
    for subcommand in command.get_subcommands_mut() {
        roff.control("SS", [subcommand.get_bin_name().unwrap_or_default()]);
        add_help(roff, subcommand);
    }
}
