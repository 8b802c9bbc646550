//! Pixel sources in Verilog.

use crate::support::*;

const HEAD: &str = "module source(input clk, input [11:0] x, input [11:0] y, input [7:0] frame,
              output [9:0] r, output [9:0] g, output [9:0] b);\n";

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and Verilator"]
fn the_example_arrives_through_a_miswired_cable_and_a_failed_build_leaves_it_be() {
    let desk = Desk::new();
    // As Windows would save it.
    let rings = std::fs::read_to_string(checkout("examples/verilog/rings.v")).unwrap();
    desk.write("rings.v", format!("\u{feff}{}", rings.replace('\n', "\r\n")));
    let remap = "--invert port1_d1,port2_clk --port-order 2,1 --lane-order 1:d1,clk,d2,d3,d0";
    desk.copy("tests/fixtures/converter.toml", "converter.toml");
    let design = "converter.toml --board ice40hx8k-breakout --source rings.v --source-latency 2";
    desk.ok(&format!("lvdsgen build {design} {remap} --out b"));
    assert_has(desk.ok("lvdsgen verify b --thorough"), &["ok    every pattern", "ok    setting VCOM", "ok    DET"]);
    let rings = Picture::from_fn(64, 16, 8, |x, y| [2 * (x + y) as u16, (x / 8) as u16, 255 - (x / 8) as u16]);
    assert_eq!(desk.picture("b/verify.png", 8), rings);

    let before = desk.read("b/top.bin");
    let sums = (0..8).fold("x".to_owned(), |sum, _| format!("(({sum} + y) >> 1 ^ {{x[3:0], frame}})"));
    desk.write("slow.v", format!("{HEAD}assign {{r, g, b}} = {{3{{{sums}}}}};\nendmodule"));
    desk.write("quick.toml", TINY.replace("25 MHz", "70 MHz"));
    desk.fails("lvdsgen build quick.toml --source slow.v --source-latency 0 --out b", 1, &["slow.v is too slow"]);
    assert_eq!(desk.read("b/top.bin"), before);
}

#[test]
#[ignore = "needs yosys and Verilator"]
fn faults_in_a_source_are_told_in_terms_of_its_file() {
    let desk = Desk::new();
    let cases = [
        (format!("{HEAD}assign r = x +;\nendmodule"), "mine.v:3"),
        (format!("{}endmodule", HEAD.replace("[11:0] y", "[10:0] y")), "`y` has 11 bit(s) and must have 12"),
        (format!("{}endmodule", HEAD.replace("frame", "count")), "no port `frame`"),
        (format!("{}endmodule", HEAD.replace("source", "picture")), "module source("),
    ];
    for (text, part) in cases {
        desk.write("mine.v", text);
        for command in ["build", "sim", "verilog"] {
            desk.fails(
                &format!("lvdsgen {command} tiny.toml --source mine.v --source-latency 0"),
                1,
                &["mine.v", part],
            );
        }
    }
    assert!(!desk.path("out").exists());
}

#[test]
fn a_source_needs_its_latency_and_verilator() {
    let desk = Desk::bare();
    desk.write("mine.v", format!("{HEAD}endmodule"));
    desk.fails("lvdsgen sim tiny.toml --source mine.v", 2, &["--source-latency"]);
    desk.fails("lvdsgen sim tiny.toml --source-latency 1", 1, &["--source FILE.v"]);
    desk.fails("lvdsgen sim tiny.toml --pattern source", 1, &["--source FILE.v"]);
    desk.fails("lvdsgen sim tiny.toml --source absent.v --source-latency 1", 1, &["absent.v"]);
    desk.fails("lvdsgen sim tiny.toml --source mine.v --source-latency 0", 1, &["mine.v", "only Verilator"]);
}
