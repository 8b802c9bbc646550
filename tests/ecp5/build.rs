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

    let left_out = "It did not exercise (--thorough runs more):\n  serial commands\n";
    assert_has(desk.ok("lvdsgen verify b"), &["0 wrong pixels", "It is not the bitstream", left_out]);
    let flash = desk.ok("lvdsgen flash b --dry-run");
    assert_has(&flash, &["openFPGALoader --board ecp5_evn --write-flash", "top.bit"]);

    // The clock comes from the netlist's own PLL, and only a netlist whose hash is in the report is run.
    let (path, hashes) = (dir.join("netlist.json"), fs::read_to_string(dir.join("report.json")).unwrap());
    let mut netlist: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    let mut spoil = |part: &str, name: &str, value: &str| {
        netlist["modules"]["top"]["cells"]["pll"][part][name] = value.into();
        fs::write(&path, netlist.to_string()).unwrap();
    };
    let forge = || desk.write("b/report.json", hashes.replace(&report.files["netlist.json"], &sha256(&path).unwrap()));
    spoil("attributes", "ICP_CURRENT", "6");
    spoil("attributes", "KVCO", "7");
    desk.fails("lvdsgen verify b", 1, &["netlist.json", "is not the one that was built"]);
    forge();
    let said = desk.fails("lvdsgen verify b", 1, &["2 of", "PLL's loop filter; PLL's other settings"]).out;
    assert_has(said, &["ICP_CURRENT is 6, and must be 12", "KVCO is 7, and must be unset"]);
    spoil("parameters", "CLKOS_DIV", "1");
    forge();
    desk.fails("lvdsgen verify b", 1, &["the netlist's PLL is outside its ratings"]);
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_draws_every_pixel_from_the_cell_models() {
    let desk = Desk::new();
    let said = desk.ok("lvdsgen sim fast.toml --board ecp5-evn --engine verilator --pattern coords");
    assert_has(said, &["0 wrong pixels", "engine: verilator"]);
}
