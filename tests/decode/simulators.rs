//! Real VCDs of Icarus, Verilator and GHDL.

use super::*;

const VERILOG: [usize; 3] = [2, 8, 48];

/// Runs each command in a new folder that holds both transmitters.
fn simulate(commands: &[&str]) -> Desk {
    let desk = Desk::new();
    desk.copy("tests/fixtures/transmitter.v", "tb.v");
    desk.copy("tests/fixtures/transmitter.vhd", "tb.vhd");
    commands.iter().for_each(|command| drop(desk.ok(command)));
    desk
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_with_x_before_reset_and_skew() {
    let desk = simulate(&["iverilog -Ptb.SKEW_PS=300 -o tb tb.v", "vvp tb"]);
    assert_has(decode(&desk, VERILOG, "--pattern coords").ok(), &["300 ps"]);
    assert_eq!(frame(&desk, 8), coords(8));
    decode(&desk, VERILOG, "--pattern coords --signal all=pins.lanes").ok();

    let desk = simulate(&["iverilog -Ptb.JEIDA=1 -o tb tb.v", "vvp tb"]);
    assert_has(decode(&desk, VERILOG, "--pattern coords").fails(1, &[]).out, &["in the JEIDA mapping"]);
}

#[test]
#[ignore = "needs iverilog"]
fn an_fst_file_is_named() {
    let desk = simulate(&["iverilog -o tb tb.v", "vvp tb -fst"]);
    decode(&desk, VERILOG, "").fails(1, &["fst2vcd"]);
}

#[test]
#[ignore = "needs verilator"]
fn verilator() {
    let build = "verilator --binary --trace -GJEIDA=1 --top-module tb -MAKEFLAGS OPT_GLOBAL=-O0 tb.v";
    let desk = simulate(&[build, "env obj_dir/Vtb"]);
    decode(&desk, VERILOG, "--mapping jeida").ok();
    assert_eq!(frame(&desk, 8), coords(8));
}

#[test]
#[ignore = "needs ghdl"]
fn ghdl_with_vectors_and_femtoseconds() {
    let desk = simulate(&["ghdl -a tb.vhd", "ghdl --elab-run tb --vcd=tb.vcd"]);
    let args = "--mapping jeida --signal d=TX_Data --signal clk=TX_Clk";
    assert_has(decode(&desk, [1, 10, 88], args).ok(), &["88 clocks x 43 lines at 74.286 MHz"]);
    assert_eq!(frame(&desk, 10), coords(10));
}
