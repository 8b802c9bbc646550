//! The Verilog that puts a board's top module on the testbench.

use super::verilator::{self, Compiled, Instance, Sample};
use super::{Inputs, Line, Model, Outputs, VideoPins};
use anyhow::Result;
use lvdsgen_bsp::signal::{Colour, Signal, VideoSignal};
use lvdsgen_flow::{Progress, design::Design};
use lvdsgen_panel::{Link, PairPin, Polarity};

/// The ports that every `bench` module has.
pub const PORTS: &str = "input oscillator, input poke, input [63:0] inputs, output [63:0] pairs, output [31:0] lines";

/// The design under test.
pub struct Dut<'a> {
    pub module: &'a str,
    /// The module's ports.
    pub signals: Vec<Signal>,
    pub link: &'a Link,
    pub leds_active_low: bool,
    /// The module is `top.v`, whose inner wires can be looked at.
    pub transparent: bool,
}

/// Compiles a design's `top.v`, with its user's source and models of its vendor cells.
pub fn compile(design: &Design, top: String, progress: Progress) -> Result<Compiled> {
    let plan = &design.plan;
    let dut = Dut {
        module: "top",
        signals: plan.pins.iter().map(|pin| pin.signal).collect(),
        link: &plan.panel.link,
        leds_active_low: plan.board.leds_active_low,
        transparent: true,
    };
    let files = [("cells.v", design.family().cell_models().to_owned()), ("bench.v", bench(&dut)), ("top.v", top)];
    verilator::compile(&files, plan.picture.user(), &|| progress("compiling with Verilator", None))
}

/// The module `bench`. The PLL's model takes `bench.pll_clock` and `bench.pll_lock`.
pub fn bench(dut: &Dut) -> String {
    let has = |signal: Signal| dut.signals.contains(&signal);
    let line = |line: &Line| match line.signal() {
        None if *line == Line::PllReset => {
            if has(Signal::Video(VideoSignal::Clock)) { "board.pll_reset" } else { "1'b0" }.to_owned()
        }
        None if dut.transparent => "board.pixel_clock".to_owned(),
        Some(led @ Signal::Led(_)) if has(led) && dut.leds_active_low => format!("~{led}"),
        Some(signal) if has(signal) => signal.to_string(),
        _ => "1'b0".to_owned(),
    };
    let lines: Vec<String> = Line::ALL.iter().rev().map(line).collect();
    let pins = |polarity| {
        let names: Vec<_> =
            dut.link.pairs().into_iter().rev().map(|pair| PairPin { pair, polarity }.to_string()).collect();
        format!("{}'b0, {}", 32 - names.len(), names.join(", "))
    };
    let ports: Vec<String> = dut.signals.iter().map(|signal| format!(".{signal}({signal})")).collect();
    let driven =
        [Signal::Oscillator, Signal::Button, Signal::BacklightDet, Signal::UartRx, Signal::I2cScl, Signal::I2cSda];
    let wires: Vec<_> = dut.signals.iter().filter(|signal| !driven.contains(signal)).map(Signal::to_string).collect();
    let unwired = if has(Signal::Video(VideoSignal::Data(Colour::Red, 7))) { 0 } else { 2 };
    let video = |signal: &Signal| {
        let Signal::Video(signal) = signal else { return None };
        let bit = match *signal {
            VideoSignal::Clock => 7,
            VideoSignal::De => 8,
            VideoSignal::Hs => 9,
            VideoSignal::Vs => 10,
            VideoSignal::Data(colour, bit) => 16 + 8 * colour as usize + unwired + bit,
        };
        Some(format!("    assign {signal} = held[{bit}];\n"))
    };
    format!(
        "module bench({PORTS});
    // Inputs pass a register, so that an edge of the oscillator alone evaluates nothing that depends on them.
    reg [63:0] held = 0;
    always @(posedge poke or negedge poke) held <= inputs;
    wire clk = oscillator, pll_clock = held[0], pll_lock = held[1];
    wire button = ~held[2], backlight_det = held[3], uart_rx = ~held[4];
    tri1 i2c_scl, i2c_sda;
    assign i2c_scl = held[5] ? 1'b0 : 1'bz;
    assign i2c_sda = held[6] ? 1'b0 : 1'bz;
    wire {wires};
{video}    {module} board({ports});
    assign pairs = {{{n}, {p}}};
    assign lines = {{{step}, {lines}}};
endmodule
",
        wires = wires.join(", "),
        video = dut.signals.iter().filter_map(video).collect::<String>(),
        module = dut.module,
        ports = ports.join(", "),
        n = pins(Polarity::N),
        p = pins(Polarity::P),
        step = if dut.transparent { "board.power_step" } else { "4'hf" },
        lines = lines.join(", "),
    )
}

fn outputs(sample: Sample) -> Outputs {
    Outputs { p: sample.pairs as u32, n: (sample.pairs >> 32) as u32, lines: sample.lines }
}

impl Model for Instance {
    fn poke(&mut self, inputs: Inputs) -> Outputs {
        let Inputs { serial_clock, lock, pressed, det, uart_low, scl_held, sda_held, video } = inputs;
        let VideoPins { clock, de, hs, vs, colour } = video;
        let levels = [serial_clock, lock, pressed, det, uart_low, scl_held, sda_held, clock, de, hs, vs];
        let levels = levels.into_iter().rev().fold(0, |all, level| all << 1 | u64::from(level));
        outputs(self.apply(levels | u64::from(colour) << 16))
    }

    fn oscillate(&mut self, edges: u64) -> (u64, Outputs) {
        let sample = self.run(edges);
        (sample.edges, outputs(sample))
    }

    fn ensure_running(&self) -> Result<()> {
        Instance::ensure_running(self)
    }
}
