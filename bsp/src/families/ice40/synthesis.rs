//! From Verilog to an iCE40's netlist.
//!
//! These are the steps of `synth_ice40`, with [fewer optimisations](crate::synthesis). Its last step and the pinning are
//! done here, on the netlist: Debian's yosys takes a third of its run for them, as it checks the whole design after each
//! kind of LUT and each pinned cell.

use crate::family::Pinned;
use crate::netlist;
use crate::synthesis::COARSE;
use crate::tool::{Failed, Workspace, YOSYS};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

const SCRIPT: [&str; 6] = [
    "synth_ice40 -top top -run :flatten",
    COARSE,
    "synth_ice40 -run map_ram:map_ffram; memory_map",
    "ice40_wrapcarry; techmap -map +/techmap.v -map +/ice40/arith_map.v; \
     opt_expr -mux_bool; opt_clean -purge; opt_merge; opt_dff",
    "dfflegalize -cell $_DFF_?_ 0 -cell $_DFFE_?P_ 0 -cell $_DFF_?P?_ 0 -cell $_DFFE_?P?P_ 0 -cell $_SDFF_?P?_ 0 \
     -cell $_SDFFCE_?P?P_ 0 -cell $_DLATCH_?_ x; techmap -map +/ice40/ff_map.v; opt_expr -mux_undef; opt_merge; opt_clean",
    "ice40_opt t:$__ICE40_CARRY_WRAPPER; simplemap; synth_ice40 -run map_luts:map_cells; blackbox =A:whitebox",
];

pub fn run(read: &str, placement: &[Pinned], work: &dyn Workspace) -> Result<()> {
    work.run(&YOSYS, &["-q", "-p", &format!("{read}; {}; write_json {}", SCRIPT.join("; "), netlist::FILE)])?;
    let unreadable = || Failed("yosys wrote an unreadable netlist".to_owned());
    let mut netlist: Value = serde_json::from_str(&work.read(netlist::FILE)?).with_context(unreadable)?;
    let cells = netlist.pointer_mut("/modules/top/cells").and_then(Value::as_object_mut).with_context(unreadable)?;
    for cell in cells.values_mut().filter(|cell| cell["type"] == "$lut") {
        *cell = lut4(cell).with_context(unreadable)?;
    }
    for Pinned { cell, bel } in placement {
        ensure!(cells.contains_key(cell), Failed(format!("yosys has not kept the cell {cell}")));
        cells[cell]["attributes"]["BEL"] = json!(bel);
    }
    work.write(netlist::FILE, &netlist.to_string())
}

/// Yosys's generic LUT as the chip's. Its inputs take the last pins, which are the quickest.
fn lut4(lut: &Value) -> Option<Value> {
    let (inputs, table) = (lut["connections"]["A"].as_array()?, lut["parameters"]["LUT"].as_str()?);
    let unused = 4_usize.checked_sub(inputs.len())?;
    let entry = |address: usize| if table.bytes().rev().nth(address >> unused) == Some(b'1') { '1' } else { '0' };
    let pin = |pin: usize| json!([pin.checked_sub(unused).map_or(json!("0"), |input| inputs[input].clone())]);
    Some(json!({
        "hide_name": 1,
        "type": "SB_LUT4",
        "parameters": { "LUT_INIT": (0..16).rev().map(entry).collect::<String>() },
        "attributes": {},
        "port_directions": { "I0": "input", "I1": "input", "I2": "input", "I3": "input", "O": "output" },
        "connections": { "I0": pin(0), "I1": pin(1), "I2": pin(2), "I3": pin(3), "O": lut["connections"]["Y"] },
    }))
}
