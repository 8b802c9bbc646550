//! The files of `verilog --core`, in the tools of their users.

use super::{bench, edit};
use crate::support::*;

#[test]
fn every_module_of_the_core_is_prefixed() {
    let desk = Desk::new();
    desk.ok("lvdsgen verilog tiny.toml --core");
    let core = desk.text("out/tiny/core/lvds_tx.v");
    let modules: Vec<_> = core.lines().filter_map(|line| line.strip_prefix("module ")).collect();
    assert!(modules[0].starts_with("lvds_tx(") && modules.len() > 10);
    assert!(modules[1..].iter().all(|module| module.starts_with("lvds_tx_")), "{modules:?}");
    assert!(!core.contains("uart") && !core.contains("painter"));
}

#[test]
#[ignore = "needs Icarus Verilog and FuseSoC"]
fn its_testbench_passes_under_fusesoc_and_can_fail() {
    let desk = Desk::new();
    let remap = "--invert port2_d0 --port-order 2,1 --lane-order d1,d0,d2,d3,d4,clk";
    desk.ok(&format!(
        "lvdsgen verilog tiny.toml --core --depth 10 --mapping jeida --source-latency 3 {remap} --out core"
    ));
    assert!(desk.ok("fusesoc --cores-root core run --target sim lvdsgen:lvds:lvds_tx").contains("PASS: 128 pixels"));

    edit(&desk, "core/template.v", "LATENCY = 3", "LATENCY = 2");
    assert_has(bench(&desk, "").fails(1, &[]).out, &["FAIL: (0, 0)"]);
}

#[test]
#[ignore = "needs Icarus Verilog, make, yosys, nextpnr-ice40 and icestorm"]
fn the_makefile_builds_it_and_the_virtual_panel_reads_it() {
    let desk = Desk::new();
    desk.copy("examples/core/Makefile", "Makefile");
    desk.ok("lvdsgen verilog tiny.toml --core --source-latency 0 --out core");
    assert!(desk.ok("make sim").contains("PASS"));
    desk.ok("vvp bench +lines=17 +vcd");
    desk.ok("lvdsgen decode bench.vcd tiny.toml --out seen");
    assert_eq!(desk.picture("seen/frame.png", 8), Picture::coords(64, 16, 8));

    desk.ok("lvdsgen verilog v370h3-ph3@120 --core --out core");
    let log = desk.ok("make");
    assert!(log.lines().any(|line| line.contains("serial_clock") && line.contains("PASS at 253.")), "{log}");
    assert!(desk.path("top.bin").exists());
    desk.write(
        "latches.ys",
        "read_verilog core/lvds_tx.v; proc; select -assert-none t:$dlatch; select -assert-any t:$dff",
    );
    desk.ok("yosys -q -s latches.ys");
}

#[test]
fn a_name_must_be_one_for_a_module_and_a_file() {
    let desk = Desk::new();
    for name in
        ["9lives", "a-b", "../up", "a$b", "wire", "logic", "top", "bench", "template", "cells", "SB_IO", "core", "é"]
    {
        desk.fails(&format!("lvdsgen verilog tiny.toml --core --name {name} --out core"), 1, &[name]);
    }
    assert!(!desk.path("core").exists());
    desk.ok("lvdsgen verilog tiny.toml --core --name left --out core");
    for other in ["--core --name right", "--core"] {
        desk.fails(&format!("lvdsgen verilog tiny.toml {other} --out core"), 1, &["left.core belongs to another core"]);
    }
}

#[test]
#[ignore = "needs Icarus Verilog, FuseSoC and yosys"]
fn two_named_cores_share_a_design_and_a_library() {
    let desk = Desk::new();
    desk.ok("lvdsgen verilog tiny.toml --core --name left");
    desk.ok("lvdsgen verilog fast.toml --core --name right --external-clocks --stream");
    for (name, pixels) in [("left", 128), ("right", 96)] {
        let core = desk.text(&format!("out/tiny/core-{name}/{name}.v"));
        assert!(core.lines().filter_map(|line| line.strip_prefix("module ")).all(|module| module.starts_with(name)));
        let said = desk.ok(&format!("fusesoc --cores-root out run --target sim lvdsgen:lvds:{name}"));
        assert_has(said, &[&format!("PASS: {pixels} pixels")]);
    }
    let both = "(* keep *) left a(); (* keep *) right b();";
    desk.write("both.v", format!("module both; {both} endmodule"));
    let files = "both.v out/tiny/core-left/left.v out/tiny/core-right/right.v";
    desk.ok(&format!("iverilog -s both -o both {files} out/tiny/core-left/cells.v"));

    // Each script asserts that it has pinned its own cells, and no others.
    let scripts = ["left", "right"].map(|name| format!("script out/tiny/core-{name}/{name}_placement.ys"));
    desk.write("both.ys", format!("read_verilog {files}\nsynth_ice40 -top both\n{}", scripts.join("\n")));
    desk.ok("yosys -q -s both.ys");
}

#[test]
#[ignore = "needs Icarus Verilog, make, yosys, nextpnr-ice40 and icestorm"]
fn on_the_icebreaker_it_gives_the_oscillator_back() {
    let desk = Desk::new();
    desk.write("slow.toml", TINY.replace("ports = 2\ndepth = 8", "ports = 1\ndepth = 6").replace("= 40", "= 72"));
    desk.ok("lvdsgen verilog slow.toml --board icebreaker --core --name lcd --out core");
    let own = "    (* keep *) reg [7:0] ticks = 0;\n    always @(posedge clk_out) ticks <= ticks + 1;\nendmodule";
    edit(&desk, "core/template.v", "endmodule", own);
    edit(&desk, "core/testbench.v", "endmodule", "initial #1_000_000 $display(\"ticks %0d\", board.ticks);\nendmodule");
    desk.copy("examples/core/Makefile", "Makefile");
    assert_has(desk.ok("make NAME=lcd sim"), &["ticks 12", "PASS"]);
    Run::of(desk.command("make NAME=lcd").arg("CHIP=--up5k --package sg48")).ok();
    assert!(desk.path("top.bin").exists());
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_cell_models_run_a_tester_under_any_top() {
    let desk = Desk::new();
    let own = "`timescale 1ns / 1ps
module mine;
    reg clk = 0;
    always #5 clk = ~clk;
    top board(.clk(clk));
    integer rises = 0;
    always @(posedge board.serial_clock) if ($time >= 10000) rises = rises + 1;
    initial #20000 begin $display(\"%0d rises\", rises); $finish; end
endmodule";
    desk.write("mine.v", own);
    desk.ok("lvdsgen verilog tiny.toml --out v");
    desk.ok("iverilog -s mine -o mine mine.v v/top.v v/cells.v");
    assert_has(desk.ok("vvp mine"), &["875 rises"]);
}

#[test]
#[ignore = "needs Verilator and yosys"]
fn every_file_passes_verilators_lint_as_delivered() {
    let desk = Desk::new();
    desk.copy("examples/verilog/rings.v", "rings.v");
    edit(&desk, "rings.v", "module source", "`timescale 1ns / 1ps\nmodule source");
    desk.copy("examples/boards/tang-nano-9k-bridge.toml", "nano.toml");
    desk.copy("tests/fixtures/quarters.jpg", "photo.jpg");
    let forms = [
        "mt3651a01-1 --core --source-latency 0",
        "v370h3-ph3 --core --stream --board ecp5-evn",
        "tiny.toml --depth 10 --core --stream-format ug934 --board generic --oscillator 50",
        "fast.toml --core --sync-input --mapping-input --external-clocks --board tang-nano-9k",
        "tiny.toml --core --sync-input --video-clock --board generic",
        "800x480 --core --board icebreaker",
        "v370h3-ph3",
        "mt3651a01-1 --board ecp5-evn --text",
        "1366x768@60 --depth 6 --board tang-nano-9k --image photo.jpg --dither",
        "st3151b01-1 --input rgb18",
        "1366x768@60 --depth 6 --input rgb18 --board nano.toml",
        "tiny.toml --source rings.v --source-latency 2",
    ];
    for (number, form) in forms.into_iter().enumerate() {
        let folder = &number.to_string();
        let written = desk.json(&format!("lvdsgen verilog {form} --json --out {folder}"))["files"].clone();
        let files = written.as_array().unwrap().iter().filter_map(|it| it.as_str()).filter(|it| it.ends_with(".v"));
        let (bench, design): (Vec<_>, Vec<_>) = files.partition(|file| file.ends_with("testbench.v"));
        desk.ok(&format!("verilator --lint-only -Wall {}", design.join(" ")));
        desk.ok(&format!("verilator --lint-only -Wall --timing {} {}", bench.join(" "), design.join(" ")));
    }
    edit(&desk, "0/lvds_tx.v", "wire [3:0] step;", "wire [3:0] step, idle;");
    desk.fails("verilator --lint-only -Wall 0/lvds_tx.v 0/cells.v", 1, &["UNUSED"]);
}
