//! `examples/amaranth` and `examples/litex`.

use crate::support::*;
use std::{env, path::Path};

const AMARANTH: &str = "examples/amaranth/gradient.py";
const LITEX: &str = "examples/litex/terminal.py";

/// Two rows of 18 characters, each 16 pixels wide.
const TERMINAL_PANEL: &str = "version = 1
name = 'terminal'
width = 288
height = 32
[link]
ports = 2
depth = 8
mapping = 'vesa'
[timing]
horizontal = 'per-port'
clock = '74 MHz'
h_front_porch = 3
h_sync = 5
h_back_porch = 8
v_front_porch = 1
v_sync = 2
v_back_porch = 3
";

/// The cells of LiteX's clocks and resets. `cells.v` has the PLL only in the one way that lvdsgen uses it.
const LITEX_CELLS: &str = r#"
module EHXPLLL #(
    parameter FEEDBK_PATH = "", CLKI_DIV = 1, CLKFB_DIV = 1,
    parameter CLKOP_ENABLE = "", CLKOP_DIV = 1, CLKOP_CPHASE = 0, CLKOP_FPHASE = 0,
    parameter CLKOS_ENABLE = "", CLKOS_DIV = 1, CLKOS_CPHASE = 0, CLKOS_FPHASE = 0,
    parameter CLKOS2_ENABLE = "", CLKOS2_DIV = 1, CLKOS2_CPHASE = 0, CLKOS2_FPHASE = 0,
    parameter CLKOS3_ENABLE = "", CLKOS3_DIV = 1, CLKOS3_CPHASE = 0, CLKOS3_FPHASE = 0
) (input CLKI, RST, STDBY, output CLKOP, CLKOS, CLKOS2, CLKOS3, LOCK);
    localparam integer TIMES = CLKFB_DIV * (FEEDBK_PATH == "INT_OP" ? CLKOP_DIV : FEEDBK_PATH == "INT_OS" ? CLKOS_DIV
        : FEEDBK_PATH == "INT_OS2" ? CLKOS2_DIV : CLKOS3_DIV);
    pll_model #(TIMES, 1 * CLKI_DIV * CLKOP_DIV) first(CLKI, 1'b1, 1'b0, CLKOP, LOCK);
    pll_model #(TIMES, 1 * CLKI_DIV * CLKOS_DIV) second(CLKI, 1'b1, 1'b0, CLKOS, );
endmodule

module FD1S3BX(input CK, D, PD, output reg Q = 1);
    always @(posedge CK or posedge PD) Q <= PD | D;
endmodule
"#;

/// Runs an example on the desk, with the Python that has the frameworks and the `lvdsgen` under test.
fn run_example(desk: &Desk, example: &str, args: &str) -> Run {
    desk.copy(example, "example.py");
    let python = which::which("amaranth-rpc").expect("Amaranth is installed").with_file_name("python3");
    let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap()));
    let path = env::join_paths([Path::new(LVDSGEN).parent().unwrap().to_owned()].iter().chain(&folders)).unwrap();
    Run::of(desk.command(&format!("{} example.py --out . {args}", python.display())).env("PATH", path))
}

/// Runs `top.v` in the core's testbench, and compares each pixel of the frame that the panel receives.
fn assert_shows(desk: &Desk, panel: &str, expected: &Picture) {
    desk.write("expected.png", expected.to_png());
    desk.ok("iverilog -o bench core/testbench.v top.v core/lvds_tx.v core/cells.v");
    assert_has(desk.ok(&format!("vvp bench +any +vcd +lines={}", expected.height + 1)), &["PASS"]);
    desk.ok(&format!("lvdsgen decode bench.vcd {panel} --expect expected.png --out seen"));
    assert_eq!(&desk.picture("seen/frame.png", 8), expected);
}

/// The words of each line of a constraints file that begins with `command`.
fn commands<'a>(text: &'a str, command: &'a str) -> impl Iterator<Item = Vec<&'a str>> {
    text.lines().filter(move |line| line.starts_with(command)).map(|line| line.split([' ', ';']).collect())
}

#[test]
fn each_example_is_under_100_lines() {
    for example in [AMARANTH, LITEX] {
        assert!(std::fs::read_to_string(checkout(example)).unwrap().lines().count() < 100, "{example}");
    }
}

#[test]
#[ignore = "needs Amaranth and Icarus Verilog"]
fn amaranth_draws_its_gradient() {
    let desk = Desk::new();
    for (panel, width, height) in [("tiny.toml", 64, 16), ("fast.toml --ports 4", 48, 6)] {
        run_example(&desk, AMARANTH, &format!("--no-build {panel}")).ok();
        let is_border = |x, y| x % (width - 1) == 0 || y % (height - 1) == 0;
        let colour = |x, y| if is_border(x, y) { [255; 3] } else { [x, y, x ^ y].map(|level: u32| level as u16) };
        assert_shows(&desk, panel, &Picture::from_fn(width, height, 8, colour));
    }
    run_example(&desk, AMARANTH, "absent.toml").fails(1, &["absent.toml"]);
}

#[test]
#[ignore = "needs Amaranth, yosys, nextpnr-ice40 and icestorm"]
fn amaranth_builds_with_the_pins_clocks_and_placement_of_the_template() {
    let desk = Desk::new();
    run_example(&desk, AMARANTH, "mt3651a01-1").ok();
    assert!(desk.read("top.bin").len() > 100_000);
    let log = desk.text("top.tim");
    assert_has(&log, &["PASS at 249.00 MHz", "PASS at 83.00 MHz", "PASS at 3.00 MHz", "PASS at 12.00 MHz"]);
    // nextpnr only prints this delay. It may be three serial clocks, less 5 ns for the pixel clock's buffer.
    let crossing = log.lines().rfind(|line| line.contains("delay posedge pixel_clk") && line.contains("serial"));
    let delay_ns: f64 = crossing.unwrap().split_whitespace().nth_back(1).unwrap().parse().unwrap();
    assert!(delay_ns < 3e3 / 249.0 - 5.0, "{crossing:?}");

    let netlist = desk.read_json("top.json");
    let cells = netlist["modules"]["top"]["cells"].as_object().unwrap();
    let placed = cells.values().filter(|cell| cell["attributes"]["BEL"].is_string());
    assert_eq!(placed.count(), commands(&desk.text("core/placement.ys"), "setattr").count());

    let (template, pcf) = (desk.text("core/template.pcf"), desk.text("top.pcf"));
    assert_eq!(commands(&pcf, "set_io").count(), 19);
    for words in commands(&template, "set_io") {
        let [.., name, ball] = words[..] else { panic!("{words:?}") };
        let port = format!("{}_0__io", if name == "clk" { "clk12" } else { name });
        assert_has(&pcf, &[&format!("set_io {port} {ball}\n")]);
        let net = &netlist["modules"]["top"]["ports"][&port]["bits"];
        let buffer = cells.values().find(|cell| cell["connections"]["PACKAGE_PIN"] == *net);
        let pull_up = buffer.and_then(|cell| cell["parameters"]["PULLUP"].as_str());
        assert_eq!(pull_up.is_some_and(|bits| bits.ends_with('1')), words.contains(&"-pullup"), "{name}");
    }
}

/// A desk with the terminal's font.
fn desk_with_font() -> Desk {
    let desk = Desk::new();
    let font = desk.ok("pcf2bdf /usr/share/fonts/X11/misc/ter-u16b_iso-8859-1.pcf.gz");
    // LiteX cannot read a blank line.
    desk.write("ter-u16b.bdf", font.replace("\n\n", "\n"));
    desk
}

/// One row of a letter of 8 x 16, with the leftmost pixel in bit 7.
fn letter_row(font: &str, letter: u8, row: usize) -> u8 {
    let glyph = font.split_once(&format!("\nENCODING {letter}\n")).unwrap().1;
    u8::from_str_radix(glyph.split_once("BITMAP\n").unwrap().1.lines().nth(row).unwrap(), 16).unwrap()
}

#[test]
#[ignore = "needs LiteX, Icarus Verilog, pcf2bdf and the Terminus font"]
fn litex_shows_its_terminal() {
    let desk = desk_with_font();
    desk.write("terminal.toml", TERMINAL_PANEL);
    run_example(&desk, LITEX, "--no-build terminal.toml").ok();
    desk.write("core/cells.v", desk.text("core/cells.v").replace("module EHXPLLL", "module unused_pll") + LITEX_CELLS);

    let (font, text) = (desk.text("ter-u16b.bdf"), ["Hello from LiteX", "over LVDS"]);
    let colour = |x: u32, y: u32| {
        // LiteX counts the picture's columns and lines from 1, so its terminal is a pixel to the left and a line up.
        let (x, y) = (x as usize / 2 + 1, y as usize + 1);
        let letter = text.get(y / 16).and_then(|line| line.as_bytes().get(x / 8));
        [255 * u16::from(letter.is_some_and(|&letter| letter_row(&font, letter, y % 16) << (x % 8) & 0x80 != 0)); 3]
    };
    assert_shows(&desk, "terminal.toml", &Picture::from_fn(288, 32, 8, colour));
}

#[test]
#[ignore = "needs LiteX, pcf2bdf and the Terminus font"]
fn litex_keeps_the_constraints_of_the_template_and_downloads_no_font() {
    let desk = desk_with_font();
    run_example(&desk, LITEX, "--no-build mt3651a01-1").ok();
    let (template, lpf) = (desk.text("core/template.lpf"), desk.text("top.lpf"));
    assert_eq!(commands(&template, "IOBUF").count(), 14);
    for words in commands(&template, "IOBUF") {
        for setting in words.iter().filter(|word| word.contains('=')) {
            assert_has(&lpf, &[&format!("IOBUF PORT {} {setting};", words[2])]);
        }
    }
    let whole_lines = template.lines().filter(|line| line.starts_with("LOCATE") || line.starts_with("FREQUENCY"));
    assert_has(&lpf, &Vec::from_iter(whole_lines));

    // With no panel, the example ends before LiteX could look for the font, even if this check were gone.
    run_example(&Desk::new(), LITEX, "--no-build").fails(1, &["ter-u16b.bdf"]);
}
