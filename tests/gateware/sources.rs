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
    let shown = |logic: &str| format!("{HEAD}{logic}\nassign {{r, g, b}} = {{3{{w}}}};\nendmodule");
    let cases = [
        (format!("{HEAD}assign r = x +;\nendmodule"), "mine.v:3"),
        (format!("{}endmodule", HEAD.replace("[11:0] y", "[10:0] y")), "`y` has 11 bit(s) and must have 12"),
        (format!("{}endmodule", HEAD.replace("frame", "count")), "no port `frame`"),
        (format!("{}endmodule", HEAD.replace("source", "picture")), "module source("),
        (shown("reg [9:0] w; always @* if (x[2]) w = y;"), "`w` is a latch"),
        (shown("wire [9:0] w = x[0] ? w + 1 : y;"), "some logic feeds itself"),
        (shown("reg [9:0] w; always @(posedge clk) w <= x; always @(posedge clk) w <= y;"), "in two places"),
        (shown("wire [9:0] none; wire [9:0] w = x ^ none;"), "`none` is used, but nothing gives it a value"),
        (shown("wire w; SB_DFF cell_of_the_chip(.C(clk), .D(x[2]), .Q(w));"), "SB_DFF"),
    ];
    for (text, part) in cases {
        desk.write("mine.v", text);
        for command in ["check", "build", "sim", "verilog"] {
            desk.fails(
                &format!("lvdsgen {command} tiny.toml --source mine.v --source-latency 0"),
                1,
                &["mine.v", part],
            );
        }
    }
    assert!(!desk.path("out").exists());

    // These only look like a latch, a loop and a wire with no value.
    let sound = [
        "reg [9:0] w; always @* if (x[1:0] < 2) w = 1; else if (x[1:0] == 2) w = 2; else if (x[1:0] == 3) w = y;",
        "reg [9:0] w; integer i; always @* begin w = 0; if (x[3]) for (i = 0; i < 10; i = i + 1) w[i] = y[9 - i]; end",
        "wire [9:0] w = {w[8:0] & x[8:0], 1'b1};",
        "reg [9:0] w = 5;",
        "wire [15:0] part; assign part[9:0] = y; wire [9:0] w = part + 1;",
        "wire [9:0] w; whole inner(.a(y), .o(w), .spare());",
    ];
    let whole =
        "(* keep_hierarchy *) module whole(input [9:0] a, output [9:0] o, output spare); assign o = a; endmodule";
    for logic in sound {
        desk.write("mine.v", format!("{}\n{whole}", shown(logic)));
        desk.ok("lvdsgen check tiny.toml --source mine.v --source-latency 0");
    }
}

/// Two files, an include and a palette, in folders of their own. Its helper has the name of our top module.
fn write_source_of_several_files(desk: &Desk) {
    std::fs::create_dir_all(desk.path("mine/lib")).unwrap();
    let main = format!(
        "`default_nettype none\n`include \"lib/names.vh\"\n{}wire [9:0] level;\n\
         top #(.FILE(`PALETTE)) palette(clk, x[1:0], level); // \"absent.hex\"\nassign {{r, g, b}} = {{level, 20'b0}};\nendmodule",
        HEAD.replace("input", "input wire").replace("output", "output wire")
    );
    let helper = "module top #(parameter FILE = \"\") (input wire clk, input wire [1:0] at, output reg [9:0] level);
        reg [9:0] levels[0:3];
        initial if (FILE != \"\") $readmemh(FILE, levels);
        always @(posedge clk) level <= levels[at];\nendmodule";
    desk.write("mine/main.v", main);
    desk.write("mine/lib/helper.v", helper);
    desk.write("mine/lib/names.vh", "`define PALETTE \"my palette.hex\"\n");
    desk.write("mine/lib/my palette.hex", "\u{feff}004\r\n100\r\n200\r\n3fc\r\n");
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and Verilator"]
fn a_source_of_several_files_is_copied_whole_and_hashed() {
    let desk = Desk::new();
    write_source_of_several_files(&desk);
    let design = "fast.toml --source mine/main.v --source mine/lib/helper.v --source-latency 1";
    let stripes = Picture::from_fn(48, 6, 8, |x, _| [[1, 0x40, 0x80, 0xff][x as usize % 4], 0, 0]);
    desk.ok(&format!("lvdsgen sim {design} --out s"));
    assert_eq!(desk.picture("s/frame.png", 8), stripes);
    desk.ok(&format!("lvdsgen build {design} --out b"));

    std::fs::remove_dir_all(desk.path("mine")).unwrap();
    std::fs::rename(desk.path("b"), desk.path("moved")).unwrap();
    desk.ok("lvdsgen verify moved");
    assert_eq!(desk.picture("moved/verify.png", 8), stripes);
    desk.write("moved/source-files/my_palette.hex", "0 0 0 0");
    desk.fails("lvdsgen verify moved", 1, &["my_palette.hex", "not the one that was built"]);
}

#[test]
fn the_copies_of_an_earlier_source_are_removed() {
    let desk = Desk::bare();
    write_source_of_several_files(&desk);
    let written = desk.ok("lvdsgen verilog fast.toml --source mine/main.v --source-latency 1 --out v");
    assert_has(written, &["v/source.v", "v/source-files/names.vh", "v/source-files/my_palette.hex"]);
    desk.ok("lvdsgen verilog fast.toml --out v");
    assert_eq!(desk.path("v/source-files").read_dir().into_iter().flatten().count(), 0);
}

#[test]
#[ignore = "needs yosys and Verilator"]
fn an_error_while_a_source_runs_is_a_message_about_its_file() {
    let desk = Desk::new();
    for (body, parts) in [
        ("always @(posedge clk) if (y == 3) $fatal(1, \"no third row\");", ["mine.v:4", "no third row"]),
        ("wire ring = y == 3 ? ~ring : 0; assign r = {10{ring}};", ["mine.v cannot be simulated", "converge"]),
        ("reg [9:0] m[0:3]; initial $readmemh(\"absent.hex\", m); assign r = m[x];", ["absent.hex", "not found"]),
    ] {
        // Yosys is shown none of these, so it is Verilator that meets them.
        desk.write("mine.v", format!("{HEAD}`ifndef SYNTHESIS\n{body}\n`endif\nendmodule"));
        let run = desk.fails("lvdsgen sim fast.toml --source mine.v --source-latency 0 --json", 1, &parts);
        assert_eq!(run.out, "");
    }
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
