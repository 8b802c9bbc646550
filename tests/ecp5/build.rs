//! One design through the outside tools.

use crate::support::*;
use lvdsgen_flow::{folder::sha256, report::Build};
use std::fs;

#[test]
#[ignore = "needs yosys, nextpnr-ecp5, ecppack and Verilator"]
fn a_build_closes_timing_and_its_netlist_verifies() {
    let desk = Desk::new();
    let dir = &desk.path("b");
    desk.ok("lvdsgen build fast.toml --board ecp5-evn --pattern coords --out b");
    let report = Build::open(dir).unwrap().report;
    let clocks: Vec<_> = report.timing.iter().map(|margin| &margin.name).collect();
    assert_eq!(clocks, ["serial clock, by its rating", "pixel clock", "control clock", "clk"]);
    // nextpnr itself knew each clock's rate: one without a constraint gets 12 MHz.
    let log = fs::read_to_string(dir.join("nextpnr.log")).unwrap();
    assert_has(&log, &["(PASS at 78.86 MHz)", "(PASS at 3.00 MHz)", "to bank 7 ECLK"]);
    assert!(fs::read(dir.join("top.bit")).unwrap().windows(12).any(|bytes| bytes == b"LFE5UM5G-85F"));

    assert_has(desk.ok("lvdsgen verify b"), &["0 wrong pixels", "It is not the bitstream"]);
    let flash = desk.ok("lvdsgen flash b --dry-run");
    assert_has(&flash, &["openFPGALoader --board ecp5_evn --write-flash", "top.bit"]);

    // The clock comes from the netlist's own PLL, and only a netlist whose hash is in the report is run.
    let path = dir.join("netlist.json");
    let mut netlist: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    netlist["modules"]["top"]["cells"]["pll"]["parameters"]["CLKOS_DIV"] = "1".into();
    fs::write(&path, netlist.to_string()).unwrap();
    desk.fails("lvdsgen verify b", 1, &["netlist.json", "is not the one that was built"]);
    let hashes = fs::read_to_string(dir.join("report.json")).unwrap();
    fs::write(dir.join("report.json"), hashes.replace(&report.files["netlist.json"], &sha256(&path).unwrap())).unwrap();
    desk.fails("lvdsgen verify b", 1, &["the netlist's PLL is outside its ratings"]);
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_draws_every_pixel_from_the_cell_models() {
    let desk = Desk::new();
    let said = desk.ok("lvdsgen sim fast.toml --board ecp5-evn --engine verilator --pattern coords");
    assert_has(said, &["0 wrong pixels", "engine: verilator"]);
}
