//! `lvdsgen flash`: writes a build into the board's flash.

use super::{output, target::with};
use anyhow::{Result, ensure};
use lvdsgen::{Build, Flasher};
use lvdsgen_flow::board;
use lvdsgen_panel::shell;
use serde_json::json;
use std::{ffi::OsString, io, path::PathBuf};

/// Take the panel down, and write a build into the board's flash
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lvdsgen flash bench --dry-run\n  lvdsgen flash bench --programmer openfpgaloader")]
pub struct Args {
    /// A folder that `build` wrote
    dir: PathBuf,
    /// Check the build and print the programmer's command, but run nothing
    #[arg(long)]
    dry_run: bool,
    /// Refuse a build for any other board
    #[arg(long)]
    board: Option<PathBuf>,
    /// [default: the first that is installed and knows the board]
    #[arg(long, ignore_case = true, value_parser = ["iceprog", "openfpgaloader"])]
    programmer: Option<String>,
    /// The board's serial port, to choose among several boards or to reach one through a serial adapter
    #[arg(long, value_name = "DEVICE")]
    port: Option<String>,
    /// Write even a build with a known fault, or to a board that does not show as the build's or whose panel cannot be taken down
    #[arg(long)]
    force: bool,
    /// Lift the flash's write protection, and overwrite any bootloader that it guards
    #[arg(long)]
    unprotect_flash: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let build = Build::open(&args.dir)?;
    let (panels, board) = (build.panels().join(", "), build.board());
    if let Some(wanted) = args.board.map(board::load).transpose()? {
        ensure!(wanted.name == board, "this build is for {board}, not {}; build again with that --board", wanted.name);
    }
    let flasher = Flasher::new(&build, args.programmer.as_deref())?;
    let flasher = with(flasher.force(args.force).unprotect_flash(args.unprotect_flash), args.port, Flasher::port);
    output::say("flash", format_args!("{panels} on {}", build.board_title()));
    output::keep_hazards(&build.hazards());
    let checked = flasher.checked_commands();
    let commands = checked.as_ref().map_or_else(|_| flasher.commands(), Vec::clone);
    let words = |command: &[OsString]| Vec::from_iter(command.iter().map(|word| word.to_string_lossy().into_owned()));
    let text = if args.dry_run {
        for obstacle in [flasher.ensure_installed().err(), checked.err()].into_iter().flatten() {
            output::say("warning", obstacle);
        }
        output::say("note", "if you run this command yourself, turn a connected panel off first");
        let typed = |command: &Vec<OsString>| Vec::from_iter(command.iter().map(shell::quote)).join(" ");
        Vec::from_iter(commands.iter().map(typed)).join("\n")
    } else {
        flasher.run(&mut io::stderr())?;
        format!("{} now has the design for {panels}.", build.board_title())
    };
    let mut last_first = commands.iter().rev().map(|command| words(command));
    let result = json!({
        "panel": build.panel(),
        "board": board,
        "command": last_first.next(),
        "data_command": last_first.next(),
        "flashed": !args.dry_run,
    });
    if args.json { output::json(&result) } else { output::line(text) }
}
