//! From Verilog to a Gowin chip's bitstream.

use super::{parts::DIE, tools};
use crate::chip::Chip;
use crate::clock::Clock;
use crate::family::Files;
use crate::signal::{Pin, Pull};
use crate::timing::Routed;
use crate::tool::Workspace;
use crate::{netlist, nextpnr};
use anyhow::Result;

pub const FILES: Files = Files { constraints: "top.cst", bitstream: "top.fs" };
const ROUTED: &str = "routed.json";

/// Yosys has no simulation model of the multipliers, so `verify` could not run them.
pub fn synthesise(read: &str, work: &dyn Workspace) -> Result<()> {
    let synthesis = format!("synth_gowin -family gw1n -top top -nowidelut -nodsp -json {}", netlist::FILE);
    work.run(&tools::YOSYS, &["-q", "-p", &format!("{read}; {synthesis}")]).map(drop)
}

/// The clocks as SDC. The file of pins has no place for them.
fn clock_constraints(clocks: &[Clock], prefix: &str) -> Vec<String> {
    let line = |clock: &Clock| {
        let (period, name) = ((1e6 / clock.megahertz()).floor() / 1e3, clock.net.path(prefix));
        format!("create_clock -period {period} [get_nets {name}]\n")
    };
    clocks.iter().map(line).collect()
}

/// A pin is pulled up unless it is told otherwise, which would feed a panel through a pair that is tri-stated.
pub fn constraints(pins: &[Pin], clocks: &[Clock], prefix: &str) -> String {
    let pin = |Pin { signal, ball, volts, pull, .. }: &Pin| {
        let kind = if signal.is_pair_pin() { "LVDS25".to_owned() } else { format!("LVCMOS{:.0}", volts * 10.0) };
        format!("IO_LOC \"{signal}\" {ball};\nIO_PORT \"{signal}\" IO_TYPE={kind} PULL_MODE={};\n", Pull::word(*pull))
    };
    let clocks = clock_constraints(clocks, prefix).into_iter().map(|line| format!("// {line}"));
    pins.iter().map(pin).chain(clocks).collect()
}

pub fn route(chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed> {
    work.write("top.sdc", &clock_constraints(clocks, "").concat())?;
    let (family, pins) = (format!("family={DIE}"), format!("cst={}", FILES.constraints));
    let part = ["--device", &chip.database_package, "--vopt", &family, "--vopt", "sspi_as_gpio"];
    let files = ["--vopt", &pins, "--sdc", "top.sdc", "--write", ROUTED];
    let quick = nextpnr::has_room(chip, work)?.then_some(&["--placer-heap-alpha=0.5"][..]);
    nextpnr::quick_then_careful(quick, &[], |effort| {
        let report = nextpnr::run(&tools::NEXTPNR, &[&part, effort, &files].concat(), seed, work)?;
        Ok(Routed { cells: report.cells("LUT4")?, margins: report.geared_margins(chip, clocks)? })
    })
}

/// Pins 53 to 56 belong to one port for configuration and pin 57 to another. The chip starts from neither, and both are
/// given up.
pub fn pack(work: &dyn Workspace) -> Result<()> {
    let options = ["--device", DIE, "--sspi_as_gpio", "--mspi_as_gpio", "--output", FILES.bitstream, ROUTED];
    work.run(&tools::PACK, &options).map(drop)
}
