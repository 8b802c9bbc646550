//! Designs through the outside tools of each family.

use super::readback::{self, assert_faults_are_found};
use crate::support::*;
use lvdsgen_flow::stored::Build;

const MEMORIES: &str = "--source memories.v --source-latency 3";

/// The cells of the build `b` whose kinds begin so.
fn count(desk: &Desk, kinds: &[&str]) -> usize {
    let netlist = desk.read_json("b/netlist.json");
    let cells = netlist["modules"]["top"]["cells"].as_object().unwrap().values();
    cells.filter(|cell| kinds.iter().any(|kind| cell["type"].as_str().unwrap().starts_with(kind))).count()
}

#[test]
#[ignore = "needs yosys, nextpnr-ecp5, ecppack and Verilator"]
fn an_ecp5_build_with_block_ram_closes_timing_and_its_netlist_verifies() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/memories.v", "memories.v");
    let dir = &desk.path("b");
    desk.ok(&format!("lvdsgen build fast.toml --board ecp5-evn {MEMORIES} --out b"));
    // The source has three, and the test card's font one.
    assert_eq!(count(&desk, &["DP16KD"]), 4);
    let report = Build::open(dir).unwrap().report;
    let clocks: Vec<_> = report.timing.iter().map(|margin| &margin.name).collect();
    assert_eq!(clocks, ["serial clock, by its rating", "pixel clock", "control clock", "clk"]);
    // nextpnr itself knew each clock's rate: one without a constraint gets 12 MHz.
    assert_has(desk.text("b/nextpnr.log"), &["(PASS at 78.86 MHz)", "(PASS at 3.00 MHz)", "to bank 7 ECLK"]);
    assert!(desk.read("b/top.bit").windows(12).any(|bytes| bytes == b"LFE5UM5G-85F"));

    let left_out = "It did not exercise (--thorough runs more):\n  every pattern\n";
    assert_has(desk.ok("lvdsgen verify b"), &["0 wrong pixels", "It is not the bitstream", left_out]);
    assert_faults_are_found(dir, readback::ECP5);
    let flash = desk.ok("lvdsgen flash b --dry-run");
    assert_has(&flash, &["openFPGALoader --board ecp5_evn --write-flash", "top.bit"]);

    // The clock comes from the netlist's own PLL, and only a netlist whose hash is in the report is run.
    let mut netlist = desk.read_json("b/netlist.json");
    let mut spoil = |part: &str, name: &str, value: &str| {
        netlist["modules"]["top"]["cells"]["pll"][part][name] = value.into();
        desk.write("b/netlist.json", netlist.to_string());
    };
    let forge = || desk.forge("b", "netlist.json");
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
#[ignore = "needs YoWASP's yosys, nextpnr-himbaechel, apycula and Verilator"]
fn a_gowin_build_with_block_ram_closes_timing_and_its_netlist_verifies() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/memories.v", "memories.v");
    let report = desk.json(&format!("lvdsgen build fast.toml --board tang-nano-9k {MEMORIES} --out b --json"));
    assert_has(report["tools"]["yosys"].as_str().unwrap(), &["Yosys 0.71"]);
    assert!(count(&desk, &["SP", "SDP", "DP"]) >= 3);
    assert_has(desk.text("b/nextpnr.log"), &["(PASS at 74.", "(PASS at 3.3"]);
    assert!(desk.text("b/top.fs").lines().count() > 700);
    let rows = ["0 wrong pixels", "ok    the wiring test", "the synthesized netlist", "but not the logic"];
    assert_has(desk.ok("lvdsgen verify b --thorough"), &rows);
    assert_faults_are_found(&desk.path("b"), readback::GOWIN);
    assert_has(desk.ok("lvdsgen flash b --dry-run"), &["openFPGALoader --board tangnano9k --write-flash", "top.fs"]);
}

fn a_bridge_verifies(desk: &Desk, target: &str) {
    desk.ok(&format!("lvdsgen build bridge.toml --input rgb18 {target} --out b"));
    let rows = ["PLL locks after a reset", "picture at 8 phases of in_clk", "picture after coming back"];
    assert_has(desk.ok("lvdsgen verify b"), &rows);
}

#[test]
#[ignore = "needs yosys, nextpnr-ecp5, ecppack and Verilator"]
fn a_bridge_on_the_ulx3s_verifies() {
    let desk = Desk::new();
    a_bridge_verifies(&desk, "--board ulx3s --sample-edge falling");
    assert_has(desk.text("b/top.lpf"), &["IO_TYPE=LVCMOS33D", "\"button\" IO_TYPE=LVCMOS33 PULLMODE=DOWN"]);
}

#[test]
#[ignore = "needs YoWASP's yosys, nextpnr-himbaechel, apycula and Verilator"]
fn a_bridge_on_the_tang_nano_verifies() {
    let desk = Desk::new();
    desk.copy("examples/boards/tang-nano-9k-bridge.toml", "board.toml");
    desk.write("bridge.toml", desk.text("bridge.toml").replace("width = 48", "width = 24"));
    a_bridge_verifies(&desk, "--board board.toml --ports 1 --depth 6");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_core_passes_its_testbench_on_each_board() {
    let desk = Desk::new();
    for (board, constraints) in
        [("ulx3s", "lpf"), ("tang-nano-9k", "cst"), ("icebreaker --ports 1 --over-rating", "pcf")]
    {
        desk.ok(&format!("lvdsgen verilog tiny.toml --core --out core --board {board}"));
        desk.ok("iverilog -o bench core/testbench.v core/template.v core/lvds_tx.v core/cells.v");
        assert_has(desk.ok("vvp bench"), &["PASS: 128 pixels"]);
        for kind in ["lpf", "cst", "pcf"] {
            assert_eq!(desk.path(&format!("core/template.{kind}")).exists(), kind == constraints, "{board}");
        }
    }
}
