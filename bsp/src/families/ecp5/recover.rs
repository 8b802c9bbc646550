//! Turns an ECP5 build's synthesized netlist into Verilog.

use super::{flow::FILES, pll::Ecp5Pll};
use crate::family::{Built, Recovered};
use crate::pll::{Parameters, Reading};
use crate::tool::{Workspace, YOSYS};
use anyhow::{Context, Result, ensure};
use lvdsgen_panel::{Hertz, Pair};
use serde_json::{Value, json};
use std::fs;

/// A driver with the N pin that the netlist leaves out, and the open-drain buffer that nextpnr would put in a pad.
const PAD_MODELS: &str = r"module lvds_driver(input I, input T, output P, output N);
    OBZ p(.I(I), .T(T), .O(P));
    OBZ n(.I(~I), .T(T), .O(N));
endmodule

module \$_TBUF_ (input A, input E, output Y);
    assign Y = E ? A : 1'bz;
endmodule
";

/// Reads nothing of the build but the netlist and the names of its pins.
pub fn recover(built: &Built, work: &dyn Workspace) -> Result<Recovered> {
    let cells = format!("`define NO_INCLUDES\n{}", work.yosys_data("ecp5/cells_sim.v")?);
    let mut netlist: Value = serde_json::from_slice(&fs::read(built.file)?)
        .with_context(|| format!("{} is not a netlist; build it again", FILES.verified))?;
    let top = netlist.pointer_mut("/modules/top").with_context(|| format!("{} has no module `top`", FILES.verified))?;
    let (pll, reference) = read_pll(top, built.reference)?;
    for (index, &pair) in built.pairs.iter().enumerate() {
        add_n_pin(top, pair, index)?;
    }
    let ports = top["ports"].as_object().into_iter().flatten().map(|port| port.0.clone()).collect();

    // With no names kept, each net is a wire of its own: a vector that feeds itself would slow Verilator down.
    top["netnames"] = json!({});
    fs::write(work.path().join("top.json"), json!({ "modules": { "top": top } }).to_string())?;
    work.run(&YOSYS, &["-q", "-p", "read_json top.json; write_verilog -noattr chip.v"])?;
    let chip = fs::read_to_string(work.path().join("chip.v"))?;
    Ok(Recovered {
        files: vec![("logic.v", cells), ("cells.v", [include_str!("cells.v"), PAD_MODELS].concat()), ("chip.v", chip)],
        module: "top",
        ports,
        pll,
        reference,
        subject: "the synthesized netlist, with models of the clock cells and gearboxes. It is not the bitstream: \
            on an ECP5, placement, routing and top.bit itself are not checked",
    })
}

fn cells<'a>(top: &'a Value, kind: &'a str) -> impl Iterator<Item = (&'a String, &'a Value)> {
    top["cells"].as_object().into_iter().flatten().filter(move |cell| cell.1["type"] == kind)
}

/// The PLL's settings, and the port that it takes its reference from.
fn read_pll(top: &Value, oscillator: Hertz) -> Result<(Reading, String)> {
    let (_, pll) = cells(top, "EHXPLLL").next().context("the netlist has no PLL")?;
    ensure!(cells(top, "EHXPLLL").count() == 1, "the netlist has several PLLs, and lvdsgen builds one");
    let wires = &pll["connections"];
    ensure!(wires["CLKFB"] == wires["CLKOP"], "the netlist's PLL is not in the mode that lvdsgen builds");
    let entries = |key: &str| pll[key].as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value));
    // Yosys's own attributes are in lower case. A wire is a number, and only a fixed level is a string.
    let attributes = entries("attributes").filter(|(name, _)| name.starts_with(char::is_uppercase));
    let levels = entries("connections").map(|(name, bits)| (name, &bits[0])).filter(|level| level.1.is_string());
    let written = entries("parameters").chain(attributes).chain(levels);
    let found = Parameters::new(written.map(|(name, value)| (name, value.as_str().unwrap_or("unreadable"))));
    let reading = Ecp5Pll::read(found, oscillator).context("the netlist's PLL is outside its ratings")?;
    let reference = top["ports"].as_object().into_iter().flatten().find(|port| port.1["bits"] == wires["CLKI"]);
    Ok((reading, reference.map_or("no pin", |port| port.0).to_owned()))
}

/// Gives a pair's output buffer a second pin, and that pin a port.
fn add_n_pin(top: &mut Value, pair: Pair, index: usize) -> Result<()> {
    let [p_port, n_port] = pair.pins().map(|pin| pin.to_string());
    let p = top["ports"][p_port]["bits"].clone();
    let (name, buffer) = cells(top, "TRELLIS_IO")
        .find(|cell| cell.1["connections"]["B"] == p)
        .with_context(|| format!("the netlist does not drive {pair}: it was built for another panel or board"))?;
    // A net is a number, and yosys counts them from 2.
    let (name, wires, n) = (name.clone(), &buffer["connections"], json!([i32::MAX as usize - index]));
    top["cells"][name] =
        json!({ "type": "lvds_driver", "connections": { "I": wires["I"], "T": wires["T"], "P": p, "N": n } });
    top["ports"][n_port] = json!({ "direction": "output", "bits": n });
    Ok(())
}
