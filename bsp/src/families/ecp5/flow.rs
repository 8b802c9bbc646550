//! From Verilog to an ECP5's bitstream.

use super::{parts, tools};
use crate::chip::Chip;
use crate::clock::Clock;
use crate::family::Files;
use crate::signal::{Pin, Pull, Signal};
use crate::synthesis::COARSE;
use crate::timing::Routed;
use crate::tool::{Workspace, YOSYS};
use crate::{netlist, nextpnr};
use anyhow::Result;
use lvdsgen_panel::{PairPin, Polarity};

pub const FILES: Files = Files { constraints: "top.lpf", bitstream: "top.bit" };
const CONFIG: &str = "top.config";

/// Yosys has no simulation model of the multipliers, so `verify` could not run them.
pub fn synthesise(read: &str, work: &dyn Workspace) -> Result<()> {
    let own = "synth_ecp5 -top top -nowidelut -nodsp -run";
    let synthesis = format!(
        "{own} :coarse; proc; {COARSE}; {own} map_ram:map_ffram; memory_map; {own} map_gates:check; blackbox =A:whitebox"
    );
    work.run(&YOSYS, &["-q", "-p", &format!("{read}; {synthesis}; write_json {}", netlist::FILE)]).map(drop)
}

/// A pair's driver is placed by its P ball and takes the N ball with it. nextpnr refuses a port for that one.
pub fn is_n_pin(signal: Signal) -> bool {
    matches!(signal, Signal::Pair(PairPin { polarity: Polarity::N, .. }))
}

pub fn constraints(pins: &[Pin], clocks: &[Clock], prefix: &str) -> String {
    let pin = |Pin { signal, ball, volts, pull, .. }: &Pin| {
        let buffer = match signal {
            _ if is_n_pin(*signal) => return format!("# {signal} is {ball}\n"),
            Signal::Pair(_) if *volts == parts::LVDS_VOLTS => "LVDS".to_owned(),
            // The datasheet's rate is for the fast slew.
            Signal::Pair(_) => "LVCMOS33D SLEWRATE=FAST".to_owned(),
            _ => format!("LVCMOS{:.0} PULLMODE={}", volts * 10.0, Pull::word(*pull)),
        };
        format!("LOCATE COMP \"{signal}\" SITE \"{ball}\";\nIOBUF PORT \"{signal}\" IO_TYPE={buffer};\n")
    };
    let clock = |clock: &Clock| {
        let (kind, name) = clock.net.port().map_or(("NET", clock.net.path(prefix)), |port| ("PORT", port.to_owned()));
        format!("FREQUENCY {kind} \"{name}\" {} MHZ;\n", clock.megahertz())
    };
    pins.iter().map(pin).chain(clocks.iter().map(clock)).collect()
}

pub fn route(chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed> {
    let (device, package) = (format!("--{}", chip.part.device), chip.package.to_uppercase());
    let part = [&device, "--package", &package, "--speed", &parts::grade(chip).to_string()];
    let files = ["--lpf", FILES.constraints, "--textcfg", CONFIG];
    let report = nextpnr::run(&tools::NEXTPNR, &[&part[..], &files].concat(), seed, work)?;
    Ok(Routed { cells: report.cells("TRELLIS_COMB")?, margins: report.geared_margins(chip, clocks)? })
}

/// Each pad of an emulated pair has a bit of its own for the slew rate, and nextpnr sets only that of pad A. Only a
/// pair's constraint asks for a slew rate, and a pair is on pads A and B of one tile.
pub fn pack(work: &dyn Workspace) -> Result<()> {
    let fast = "enum: PIOA.SLEWRATE FAST\n";
    work.write(CONFIG, &work.read(CONFIG)?.replace(fast, &(fast.to_owned() + &fast.replace("PIOA", "PIOB"))))?;
    work.run(&tools::ECPPACK, &["--compress", CONFIG, FILES.bitstream]).map(drop)
}
