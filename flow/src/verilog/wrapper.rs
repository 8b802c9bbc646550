//! The thin Verilog around the rust-hdl blocks: plain port names, the clock cells and the wires between.

use crate::design::Design;
use anyhow::{Error, Result};
use lvdsgen_bsp::clock::ClockNet;
use lvdsgen_bsp::signal::{Signal, VideoSignal};
use lvdsgen_hdl::control::divider::Divider;
use lvdsgen_hdl::control::supervisor::{Health, Switches};
use lvdsgen_hdl::verilog;
use lvdsgen_panel::text::plain;
use lvdsgen_plan::{Plan, bridge::Bridge};

/// The block that a wrapper joins to the clocks and the serializer.
pub struct Inner<'a> {
    pub module: &'a str,
    pub instance: &'a str,
    /// Besides the clocks, `lock`, `det`, `switches`, `health`, `drive` and the words.
    pub connections: &'a [String],
    pub text: &'a str,
}

/// A whole Verilog file: module `name`, then the modules that it uses, whose names begin with `prefix`.
///
/// `body` may read the fields of [`Health`] as `power_step`, `link_alive`, `link_failed` and `backlight_failed`.
pub fn file(design: &Design, name: &str, prefix: &str, ports: &[String], body: &str, inner: &Inner) -> Result<String> {
    let (plan, family) = (&design.plan, design.family());
    let pairs = plan.panel.link.pairs();
    let serializer = family.serializer_verilog(&pairs, &format!("{prefix}_serializer"))?;
    let (control_clock, divider) = if design.oscillator == design.config.control_clock {
        ("    assign control_clock = clk;\n".to_owned(), String::new())
    } else {
        let instance = format!("    wire divided;\n    {prefix}_divider divider(.clock(clk), .slow(divided));\n");
        let by = (design.oscillator.0 / design.config.control_clock.0).round() as u32;
        let module = verilog::modules(&mut Divider::new(by), &format!("{prefix}_divider"));
        (instance + &family.clock_buffer("divided", "control_clock"), module.map_err(Error::msg)?)
    };
    let words: Vec<String> = pairs.iter().enumerate().map(|(i, pair)| format!(".word${i}({pair}_word)")).collect();
    let word_wires: Vec<String> = pairs.iter().map(|pair| format!("{pair}_word")).collect();
    let det = if plan.pin(Signal::BacklightDet).is_some() { "backlight_det" } else { "1'b0" };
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
{control_clock}{pll}{glue}
    wire [3:0] power_step;
    wire link_alive, link_failed, backlight_failed;
{body}
    wire [23:0] drive;
    wire [6:0]
        {word_wires};
    {module} {instance}(
        .control_clock(control_clock), .pixel_clock(pixel_clock), .lock(lock), .det({det}),
        .switches({switches}),
        .health({health}), .drive(drive),
        {inner_ports}
    );

    // The pairs are tri-stated while the PLL's clock is dead, as nothing else could then bring them low.
    {prefix}_serializer serializer(
        .clock(serial_clock), .pixel_clock(pixel_clock), .enable(link_alive), .drive(drive),
        {serializer_ports}
    );
endmodule

{inner}{serializer}{divider}/* verilator lint_on WIDTH */
/* verilator lint_on UNOPTFLAT */
",
        header = header(design),
        ports = ports.join(",\n    "),
        pll = pll(plan),
        glue = serializer.glue,
        switches = switches(),
        health = health(),
        word_wires = list(&[&rows(&word_wires, 6)]),
        module = inner.module,
        instance = inner.instance,
        inner_ports = list(&[inner.connections, &words]),
        serializer_ports = list(&[&words, &serializer.connections]),
        inner = inner.text,
        serializer = serializer.modules,
    ))
}

/// The Verilog that gives each field of a struct a net of its own, from each field's offset and its net.
pub fn concatenation<const N: usize>(mut fields: [(usize, &str); N]) -> String {
    fields.sort_by_key(|field| std::cmp::Reverse(field.0));
    format!("{{{}}}", fields.map(|field| field.1).join(", "))
}

fn switches() -> String {
    let at = Switches::default();
    concatenation([
        (at.get_my_offset_panel_power(), "panel_power"),
        (at.get_my_offset_lvds_sel(), "lvds_sel"),
        (at.get_my_offset_backlight_power(), "backlight_power"),
        (at.get_my_offset_backlight_on(), "backlight_on"),
        (at.get_my_offset_backlight_pwm(), "backlight_pwm"),
    ])
}

fn health() -> String {
    let at = Health::default();
    concatenation([
        (at.get_my_offset_step(), "power_step"),
        (at.get_my_offset_alive(), "link_alive"),
        (at.get_my_offset_link_fault(), "link_failed"),
        (at.get_my_offset_backlight_fault(), "backlight_failed"),
    ])
}

/// The PLL, and in a bridge the input's pads, from which `in_pins` is made.
fn pll(plan: &Plan) -> String {
    let Some(Bridge { window, timing, pads, .. }) = plan.bridge() else {
        return plan.pll.verilog(ClockNet::Oscillator.name(), None);
    };
    let (bits, wired) = (window.bits, window.bits / 3);
    let signals: Vec<_> = VideoSignal::data(bits).chain([VideoSignal::De]).collect();
    // Six bits have their top two repeated below, so that white stays white.
    let widened = |colour: usize| {
        let top = (colour + 1) * wired - 1;
        let repeated = if wired == 6 { format!(", in_taken[{top}-:2]") } else { String::new() };
        format!("in_taken[{top}-:{wired}]{repeated}")
    };
    // The PLL multiplies the port clock by 3.5.
    let reference = if plan.panel.link.ports == 1 { ClockNet::Input.name() } else { "in_half" };
    format!(
        "{}    wire in_half, pll_reset;\n    wire [24:0] in_pins = {{in_taken[{bits}], {}}};\n{}",
        pads.pads(&signals, timing.sample_edge),
        [2, 1, 0].map(widened).join(", "),
        plan.pll.verilog(reference, Some("pll_reset")),
    )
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
