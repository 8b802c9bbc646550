//! Turns an iCE40 build's synthesized netlist into Verilog, for a machine that cannot do that with the bitstream.

use super::{pll::Ice40Pll, recover};
use crate::family::{Built, Recovered};
use crate::netlist::{self, Netlist, entries};
use crate::tool::{Workspace, YOSYS};
use anyhow::{Context, Result};
use serde_json::json;

/// Reads nothing of the build but the netlist.
pub fn recover(built: &Built, work: &dyn Workspace) -> Result<Recovered> {
    let mut top = Netlist::of(built, work)?;
    let on_pad = !top.cells("SB_PLL40_2_PAD").is_empty();
    let (name, cell) = top.pll(if on_pad { "SB_PLL40_2_PAD" } else { "SB_PLL40_CORE" })?;
    let pll = Ice40Pll::read(netlist::settings(entries(&cell, "parameters")), built.reference, on_pad, built.is_tuned);
    let (pll, wires) = (pll.context("the netlist's PLL is outside its ratings")?, &cell["connections"]);
    let [from, clock] = if on_pad { ["PACKAGEPIN", "PLLOUTGLOBALB"] } else { ["REFERENCECLK", "PLLOUTGLOBAL"] };
    let reset = top.add_net("reset_high");
    top.put("reset_inverter", "$_NOT_", json!({ "A": wires["RESETB"], "Y": reset }));
    let reference = top.model_pll(&name, [&wires[from], &reset, &wires[clock], &wires["LOCK"]], &wires["BYPASS"]);
    if built.is_tuned {
        top.name_pll_pins([&wires["SDI"], &wires["SCLK"]]);
    }
    if on_pad {
        top.put("pll_port_a", "lead", json!({ "A": wires[from], "Y": wires["PLLOUTGLOBALA"] }));
    }

    // Verilator does not let an input reach a pad's two-way port, so a wire goes between them.
    for (name, pad) in [top.cells("SB_IO"), top.cells("SB_GB_IO")].concat() {
        let pin = &pad["connections"]["PACKAGE_PIN"];
        if let Some(input) = top.port(pin).filter(|port| top.is_input(port)) {
            let inside = top.add_net(&format!("{input}_inside"));
            top.put(&format!("{input}_lead"), "lead", json!({ "A": pin, "Y": inside }));
            top.connect(&name, "PACKAGE_PIN", inside);
        }
    }
    // Nor can it test a pad's clock enable for being left open. Synthesis leaves none open.
    let cells = recover::cell_models(work)?.replace(" || CLOCK_ENABLE === 1'bz", "");
    Ok(Recovered {
        files: vec![("cells.v", cells), ("chip.v", top.verilog(&YOSYS, work)?)],
        module: "top",
        ports: top.ports(),
        pll,
        reference,
        subject: "the synthesized netlist. It is not the bitstream: placement, routing and top.bin itself are not \
            checked, as that takes iceunpack and icebox_vlog (`sudo apt install fpga-icestorm`)",
    })
}
