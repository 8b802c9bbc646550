//! The thin Verilog around the rust-hdl blocks: plain port names, the clock cells and the wires between.

use crate::Direction;
use crate::design::Design;
use crate::ice40;
use anyhow::{Error, Result};
use lvdsgen_hdl::control::divider::Divider;
use lvdsgen_hdl::verilog;

/// `top.v`: the panel tester for one board.
pub fn top(design: &Design) -> Result<String> {
    let plan = &design.plan;
    let port = |pin: &crate::Pin| match pin.direction {
        Direction::In => format!("input {}", pin.signal),
        Direction::Out => format!("output {}", pin.signal),
        Direction::OpenDrain => format!("inout {}", pin.signal),
    };
    let (ports, after_ports) = design.vendor().top_ports(plan.pins.iter().map(port).collect());
    let invert = if plan.board.leds_active_low { "~" } else { "" };
    let leds = (0..plan.board.led_count()).map(|led| format!("    assign led{led} = {invert}lights[{led}];\n"));
    let write = plan.pin("i2c_write").map(|_| "    assign i2c_write = i2c_pins[2];\n".to_owned());
    let extras: String = leds.chain(write).collect();
    let video_input = match plan.input_bits {
        Some(_) => ".in_clock(in_clock), .in_pins(in_pins), .in_half(in_half)",
        None => ".in_clock(1'b0), .in_pins(25'b0), .in_half()",
    };
    let connections = [
        ".button(button), .uart_rx(uart_rx), .uart_tx(uart_tx), .lights(lights)".to_owned(),
        ".scl(i2c_scl), .sda(i2c_sda), .i2c_pins(i2c_pins)".to_owned(),
        video_input.to_owned(),
    ];
    let body = format!(
        "{after_ports}    wire [7:0] lights;
    wire [2:0] i2c_pins;
    assign i2c_scl = i2c_pins[0] ? 1'b0 : 1'bz;
    assign i2c_sda = i2c_pins[1] ? 1'b0 : 1'bz;
{extras}"
    );
    let modules = verilog::modules(&mut design.tester(|source| Ok(source.instance()))?, "lvdsgen_tester");
    let inner = Inner {
        module: "lvdsgen_tester",
        instance: "tester",
        connections: &connections,
        text: &modules.map_err(Error::msg)?,
    };
    file(design, "top", "lvdsgen", &ports, &body, &inner)
}

/// The block that a wrapper joins to the clocks and the serializer.
pub struct Inner<'a> {
    pub module: &'a str,
    pub instance: &'a str,
    /// Besides the clocks, `lock`, `det`, `switches`, `health`, `drive` and the words.
    pub connections: &'a [String],
    pub text: &'a str,
}

/// A whole Verilog file: module `name`, then the modules that it uses, whose names begin with `prefix`.
pub fn file(design: &Design, name: &str, prefix: &str, ports: &[String], body: &str, inner: &Inner) -> Result<String> {
    let (plan, vendor) = (&design.plan, design.vendor());
    let pairs = plan.panel.link.pair_names();
    let (control_clock, divider) = if design.oscillator == design.config.control_clock {
        ("    assign control_clock = clk;\n".to_owned(), String::new())
    } else {
        let instance = format!("    wire divided;\n    {prefix}_divider divider(.clock(clk), .slow(divided));\n");
        let module = verilog::modules(&mut Divider::new(design.oscillator), &format!("{prefix}_divider"));
        (instance + &vendor.clock_buffer("divided", "control_clock"), module.map_err(Error::msg)?)
    };
    let words: Vec<String> = pairs.iter().enumerate().map(|(i, pair)| format!(".word${i}({pair}_word)")).collect();
    let word_wires: Vec<String> = pairs.iter().map(|pair| format!("{pair}_word")).collect();
    let det = if plan.pin("backlight_det").is_some() { "backlight_det" } else { "1'b0" };
    let list = |items: &[&[String]]| items.concat().join(",\n        ");
    let rows = |items: &[String], per_row: usize| items.chunks(per_row).map(|row| row.join(", ")).collect::<Vec<_>>();
    let words = rows(&words, 3);
    Ok(format!(
        "{header}
// rust-hdl writes every literal in 32 bits, and each block as one process that also feeds its children.
/* verilator lint_off WIDTH */
/* verilator lint_off UNOPTFLAT */

module {name}(
    {ports}
);
    (* keep *) wire control_clock, serial_clock, pixel_clock;
    wire lock;
{control_clock}{clocks}
{body}
    wire [6:0] health;
    wire [23:0] drive;
    wire [6:0]
        {word_wires};
    {module} {instance}(
        .control_clock(control_clock), .pixel_clock(pixel_clock), .lock(lock), .det({det}),
        .switches({{backlight_pwm, backlight_on, backlight_power, lvds_sel, panel_power}}),
        .health(health), .drive(drive),
        {inner_ports}
    );

    // The legs are let go while the PLL's clock is dead, as nothing else could then bring them low.
    {prefix}_serializer serializer(
        .clock(serial_clock), .pixel_clock(pixel_clock), .enable(health[4]), .drive(drive),
        {serializer_ports}
    );
endmodule

{inner}{serializer}{divider}/* verilator lint_on WIDTH */
/* verilator lint_on UNOPTFLAT */
",
        header = header(design),
        ports = ports.join(",\n    "),
        clocks = match plan.input_bits {
            Some(bits) =>
                ice40::input::pads(bits) + &vendor.clocks(plan, ice40::input::reference(plan.panel.link.ports)),
            None => vendor.clocks(plan, "clk"),
        },
        word_wires = list(&[&rows(&word_wires, 6)]),
        module = inner.module,
        instance = inner.instance,
        inner_ports = list(&[inner.connections, &words]),
        serializer_ports = list(&[&words, &vendor.serializer_ports(&pairs)]),
        inner = inner.text,
        serializer = vendor.serializer_modules(pairs.len(), &format!("{prefix}_serializer"))?,
    ))
}

fn header(design: &Design) -> String {
    let (plan, link) = (&design.plan, &design.plan.panel.link);
    format!(
        "// Written by lvdsgen {} for the panel {} on the board {}.
// {} x {} at {}; {} port(s) of {} bits, {}; port clock {}, totals {} x {}.
",
        env!("CARGO_PKG_VERSION"),
        plain(&plan.panel.name),
        plan.board.name,
        plan.panel.width,
        plan.panel.height,
        plan.mode.refresh(),
        link.ports,
        link.depth,
        link.mapping,
        plan.mode.clock,
        plan.mode.h_total,
        plan.mode.v_total,
    )
}

/// A user's text, such that it cannot end a comment or mean anything to a tool.
pub fn plain(text: &str) -> String {
    text.chars().take(80).map(|c| if c.is_ascii_alphanumeric() || "-._".contains(c) { c } else { '_' }).collect()
}
