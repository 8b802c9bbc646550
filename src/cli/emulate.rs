//! `lvdsgen emulate`.

use super::target::{DesignArgs, with};
use super::{output, progress::Progress, values::EngineArg};
use anyhow::Result;
use lvdsgen::Emulator;
use std::path::PathBuf;

/// Run the gateware in simulation behind a pseudo-terminal, for `ctl` to talk to
#[derive(clap::Args)]
#[command(after_help = "The first line printed is the terminal's path. Stop it with Ctrl-C.

Examples:
  lvdsgen emulate st3151b01-1 --out emulated
  lvdsgen emulate st3151b01-1 --out emulated --cable-invert port1_d0 --cable-port-order 2,1")]
pub struct Args {
    /// Keep screen.png in this folder up to date with what the panel shows
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineArg,
    /// Cross P and N of these pairs in the emulated cable
    #[arg(long, value_name = "PAIRS", value_delimiter = ',')]
    cable_invert: Vec<String>,
    /// Lead the board's ports to these ports of the panel in the emulated cable
    #[arg(long, value_name = "PORTS", value_delimiter = ',')]
    cable_port_order: Vec<usize>,
    /// A binary EDID for the panel's EEPROM [default: one with the panel's mode]
    #[arg(long, value_name = "FILE")]
    edid: Option<PathBuf>,
    #[command(flatten)]
    design: DesignArgs,
}

pub fn run(args: Args) -> Result<()> {
    let plan = args.design.plan()?;
    let emulator = Emulator::new(&plan).engine(args.engine.engine);
    let emulator = emulator.cable_invert(args.cable_invert).cable_port_order(args.cable_port_order);
    let emulator = with(with(emulator, args.edid, Emulator::edid), args.out, Emulator::out);
    let mut board = emulator.progress(Progress::start()).start()?;
    output::line(board.port())?;
    output::say("note", format!("try `lvdsgen ctl --port {} status`", board.port()));
    loop {
        if let Some(screen) = board.serve()? {
            output::line(format_args!("wrote {}", screen.display())).ok();
        }
    }
}
