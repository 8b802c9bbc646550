//! Turns an ECP5 build's synthesized netlist into Verilog. The tools cannot do that with its bitstream.

use super::{block_ram, cells, pll::Ecp5Pll};
use crate::family::{Built, Recovered};
use crate::netlist::{self, Netlist, entries};
use crate::pll::PllReading;
use crate::tool::{Workspace, YOSYS};
use anyhow::{Context, Result, ensure};
use lvdsgen_panel::Pair;
use serde_json::json;

/// A driver with the N pin that the netlist leaves out.
const PAD_MODELS: &str = "module lvds_driver(input I, input T, output P, output N);
    OBZ p(.I(I), .T(T), .O(P));
    OBZ n(.I(~I), .T(T), .O(N));
endmodule
";

/// Reads nothing of the build but the netlist and the names of its pins.
pub fn recover(built: &Built, work: &dyn Workspace) -> Result<Recovered> {
    let lut = netlist::lut_model(&["A", "B", "C", "D"], "Z");
    let ours = [cells::MODELS, PAD_MODELS, crate::block_ram::MODEL, &lut].concat();
    let logic = netlist::other_models(&work.yosys_data(&YOSYS, "ecp5/cells_sim.v")?, &ours);
    let mut top = Netlist::of(built, work)?;
    let (pll, reference) = replace_pll(&mut top, built)?;
    built.pairs.iter().try_for_each(|&pair| add_n_pin(&mut top, pair))?;
    block_ram::model_all(&mut top);
    let chip = top.verilog(&YOSYS, work)?;
    Ok(Recovered {
        files: vec![("logic.v", format!("`define NO_INCLUDES\n{logic}")), ("cells.v", ours), ("chip.v", chip)],
        module: "top",
        ports: top.ports(),
        pll,
        reference,
        subject: "the synthesized netlist, with models of the clock cells, gearboxes and block RAM. It is not the \
            bitstream: of top.bit, the pads, the PLL and the serial clock's way were read back, but not the logic",
    })
}

/// Puts a model in the PLL's place. Gives its settings, and the port that it takes its reference from.
fn replace_pll(top: &mut Netlist, built: &Built) -> Result<(PllReading, String)> {
    let (name, pll) = top.pll("EHXPLLL")?;
    let wires = &pll["connections"];
    ensure!(wires["CLKFB"] == wires["CLKOP"], "the netlist's PLL is not in the mode that lvdsgen builds");
    // Yosys's own attributes are in lower case.
    let attributes = entries(&pll, "attributes").filter(|(name, _)| name.starts_with(char::is_uppercase));
    let found = netlist::settings(entries(&pll, "parameters").chain(attributes).chain(netlist::levels(&pll)));
    let reading = Ecp5Pll::read(found, built.reference, built.bridged_ports.is_some());
    let reading = reading.context("the netlist's PLL is outside its ratings")?;
    let obeyed = |port, enable| if pll["parameters"][enable] == "ENABLED" { wires[port].clone() } else { json!(["0"]) };
    let (reset, standby) = (obeyed("RST", "PLLRST_ENA"), obeyed("STDBY", "STDBY_ENABLE"));
    Ok((reading, top.model_pll(&name, [&wires["CLKI"], &reset, &wires["CLKOS"], &wires["LOCK"]], &standby)))
}

/// Gives a pair's output buffer a second pin, and that pin a port.
fn add_n_pin(top: &mut Netlist, pair: Pair) -> Result<()> {
    let [p_port, n_port] = pair.pins().map(|pin| pin.to_string());
    let mut buffers = top.cells("TRELLIS_IO").into_iter();
    let (name, buffer) = buffers
        .find(|cell| top.port(&cell.1["connections"]["B"]).as_ref() == Some(&p_port))
        .with_context(|| format!("the netlist does not drive {pair}: it was built for another panel or board"))?;
    let (wires, n) = (&buffer["connections"], top.add_output(&n_port));
    top.put(&name, "lvds_driver", json!({ "I": wires["I"], "T": wires["T"], "P": wires["B"], "N": n }));
    Ok(())
}
