//! Turns a Gowin build's synthesized netlist into Verilog. The tools cannot do that with its bitstream.

use super::{block_ram, cells, pll::GowinPll, tools};
use crate::family::{Built, Recovered};
use crate::netlist::{self, Netlist, entries};
use crate::tool::Workspace;
use anyhow::{Context, Result, bail};
use serde_json::json;

/// Reads nothing of the build but the netlist and the names of its pins.
pub fn recover(built: &Built, work: &dyn Workspace) -> Result<Recovered> {
    let luts = [2, 3, 4].map(|size| netlist::lut_model(&["I0", "I1", "I2", "I3"][..size], "F")).concat();
    let ours = [cells::MODELS, crate::block_ram::MODEL, &luts].concat();
    let logic = netlist::other_models(&work.yosys_data(&tools::YOSYS, "gowin/cells_sim.v")?, &ours);
    let mut top = Netlist::of(built, work)?;
    let ports = top.ports();
    if let Some(pin) = built.pairs.iter().flat_map(|pair| pair.pins()).find(|pin| !ports.contains(&pin.to_string())) {
        bail!("the netlist does not drive {pin}: it was built for another panel or board");
    }
    top.tie("GND", "G", "0");
    top.tie("VCC", "V", "1");
    let (name, cell) = top.pll("rPLL")?;
    let found = netlist::settings(entries(&cell, "parameters").chain(netlist::levels(&cell)));
    let pll = GowinPll::read(found, built.reference, built.is_tuned);
    let (pll, wires) = (pll.context("the netlist's PLL is outside its ratings")?, &cell["connections"]);
    let reference = top.model_pll(&name, ["CLKIN", "RESET", "CLKOUT", "LOCK"].map(|it| &wires[it]), &wires["RESET_P"]);
    if built.is_tuned {
        top.name_pll_pins([&json!(["0", "0"]), &wires["FBDSEL"], &wires["ODSEL"]]);
    }
    block_ram::model_all(&mut top);
    Ok(Recovered {
        files: vec![("logic.v", logic), ("cells.v", ours), ("chip.v", top.verilog(&tools::YOSYS, work)?)],
        module: "top",
        ports,
        pll,
        reference,
        subject: "the synthesized netlist, with models of the clock cells, gearboxes and block RAM. It is not the \
            bitstream: of top.fs, the pads, the PLL and the serial clock's way were read back, but not the logic",
    })
}
