//! The panel tester for one board, `top.v`, and the files that go with it.

use super::wrapper::{self, Inner, concatenation};
use crate::design::Design;
use crate::source;
use anyhow::{Context, Error, Result};
use lvdsgen_bsp::Signal;
use lvdsgen_hdl::control::console::I2cPins;
use lvdsgen_hdl::verilog;
use lvdsgen_panel::Pair;
use lvdsgen_plan::Plan;

pub const TOP_FILE: &str = "top.v";
pub const PLACEMENT_FILE: &str = "placement.ys";

/// The Verilog, a user's source with all its files, the constraints and the placement: each file's name and text.
pub fn files(design: &Design) -> Result<Vec<(String, String)>> {
    let (plan, family) = (&design.plan, design.family());
    let mut files = vec![(TOP_FILE, module(design)?)];
    files.extend(
        plan.picture.user().iter().flat_map(|source| &source.files).map(|it| (it.name.as_str(), it.text.clone())),
    );
    files.push((family.files().constraints, family.constraints(&plan.pins, &design.clocks(), "")));
    files.extend(placement(plan)?);
    Ok(files.into_iter().map(|(name, text)| (name.to_owned(), text)).collect())
}

/// The script that pins the serializer, if the family has one.
pub(super) fn placement(plan: &Plan) -> Result<Option<(&'static str, String)>> {
    let pads = |pair: Pair| {
        let [p, n] = pair.pins().map(|pin| plan.board.pad(Signal::Pair(pin)));
        p.zip(n).map(|(p, n)| [p, n]).with_context(|| format!("{pair} has no pads"))
    };
    let pairs = plan.panel.link.pairs().into_iter().map(pads).collect::<Result<Vec<_>>>()?;
    Ok(plan.board.family.placement(&plan.board.chip, &pairs)?.map(|script| (PLACEMENT_FILE, script)))
}

/// The text of `top.v`.
pub fn module(design: &Design) -> Result<String> {
    let (plan, at) = (&design.plan, I2cPins::default());
    let (ports, after_ports) = design.family().top_ports(&plan.pins);
    let invert = if plan.board.leds_active_low { "~" } else { "" };
    let leds =
        (0..plan.board.led_count()).map(|led| format!("    assign {} = {invert}lights[{led}];\n", Signal::Led(led)));
    let write = plan.pin(Signal::I2cWrite).map(|_| "    assign i2c_write = i2c_writing;\n".to_owned());
    let extras: String = leds.chain(write).collect();
    let i2c_pins = concatenation([
        (at.get_my_offset_pull_scl(), "pull_scl"),
        (at.get_my_offset_pull_sda(), "pull_sda"),
        (at.get_my_offset_writing(), "i2c_writing"),
    ]);
    let video_input = match plan.bridge() {
        Some(_) => ".in_clock(in_clock), .in_pins(in_pins), .in_half(in_half), .pll_reset(pll_reset)",
        None => ".in_clock(1'b0), .in_pins(25'b0), .in_half(), .pll_reset()",
    };
    let connections = [
        video_input.to_owned(),
        ".button(button), .uart_rx(uart_rx), .uart_tx(uart_tx), .lights(lights)".to_owned(),
        format!(".scl(i2c_scl), .sda(i2c_sda), .i2c_pins({i2c_pins})"),
    ];
    let body = format!(
        "{after_ports}    wire [7:0] lights;
    wire pull_scl, pull_sda, i2c_writing;
    assign i2c_scl = pull_scl ? 1'b0 : 1'bz;
    assign i2c_sda = pull_sda ? 1'b0 : 1'bz;
{extras}"
    );
    let text = verilog::modules(&mut design.tester(|user| Ok(source::instance(user)))?, "lvdsgen_tester");
    let inner = Inner {
        module: "lvdsgen_tester",
        instance: "tester",
        connections: &connections,
        text: &text.map_err(Error::msg)?,
    };
    wrapper::file(design, "top", "lvdsgen", &ports, &body, &inner)
}
