//! The Verilog that puts a board's top module on the testbench.

use super::inside::Inner;
use super::verilator::{self, Compiled, Instance, Sample};
use super::{Inputs, Line, Model, Outputs, VideoPins};
use anyhow::{Result, anyhow, ensure};
use lvdsgen_bsp::signal::{Colour, Direction, Signal, VideoSignal};
use lvdsgen_bsp::{Board, pll};
use lvdsgen_flow::{Progress, verilog::top};
use lvdsgen_panel::{Link, PairPin, Polarity};
use lvdsgen_plan::Design;

/// The bit of `inputs` that makes a poke copy the watched signals to `probes`.
const LOOK: u32 = 15;

/// A bit of `inputs`, and so of `held`, that no pin takes.
pub const SPARE_INPUT: u32 = 14;

/// The ports that every `bench` module has. `probes` has 64 bits for each watched signal.
pub fn ports(watched: usize) -> String {
    let top = 64 * watched.max(2) - 1;
    format!(
        "input oscillator, input poke, input [63:0] inputs, output [63:0] pairs, output [31:0] lines, output reg [{top}:0] probes"
    )
}

/// The design under test.
pub struct Dut<'a> {
    pub module: &'a str,
    /// The module's ports.
    pub signals: Vec<Signal>,
    pub link: &'a Link,
    pub board: &'a Board,
    /// The module is `top.v`, whose inner wires can be looked at.
    pub transparent: bool,
    /// It is a preset, with a model that drives `boot_request`.
    pub boots: bool,
    /// It sets its PLL at run time.
    pub is_tuned: bool,
}

impl<'a> Dut<'a> {
    /// A design's `top.v`.
    pub fn top(design: &'a Design) -> Self {
        Self {
            module: "top",
            signals: design.pins.iter().map(|pin| pin.signal).collect(),
            link: &design.panel.link,
            board: design.board(),
            transparent: true,
            boots: design.multiboot().is_some(),
            is_tuned: design.extras.universal.is_some(),
        }
    }
}

/// Compiles a design's `top.v`, with its user's source and models of its vendor cells.
pub fn compile(design: &Design, top: String, progress: Progress) -> Result<Compiled> {
    compile_with(design, top, &[], progress)
}

/// Starts a model that can look at `signals`, and gives their widths.
pub fn watch(design: &Design, signals: &[Inner], progress: Progress) -> Result<(Instance, Vec<usize>)> {
    let unknown: Vec<_> = signals.iter().filter(|signal| signal.known.is_none()).collect();
    let values = signals.iter().map(|signal| format!("board.{}", signal.reference));
    let probes: Vec<_> =
        values.chain(unknown.iter().map(|signal| format!("$bits(board.{})", signal.reference))).collect();
    let compiled = compile_with(design, top::module(design)?, &probes, progress).map_err(|error| {
        // The source has been compiled alone by now, so only a signal's name can be at fault.
        let said = format!("{error:#}");
        let Some(blamed) = unknown.iter().find(|signal| said.contains(&format!("board.{};", signal.reference))) else {
            return error;
        };
        anyhow!("the source has no wire or register {}; check its spelling, and give a memory an index", blamed.path)
    })?;
    let mut instance = compiled.start()?;
    let values = instance.look().to_vec();
    let mut measured = values.into_iter().skip(signals.len());
    let width = |signal: &Inner| {
        let width = signal.known.as_ref().map_or_else(|| measured.next().unwrap_or(1) as usize, |known| known.width);
        ensure!(
            width <= 64,
            "{} has {width} bits, and a trace takes 64; give a part of it a wire of its own",
            signal.path
        );
        Ok(width)
    };
    Ok((instance, signals.iter().map(width).collect::<Result<_>>()?))
}

fn compile_with(design: &Design, top: String, probes: &[String], progress: Progress) -> Result<Compiled> {
    let top = design.multiboot().map(|multiboot| multiboot.modelled(&top)).unwrap_or(top);
    let files = [
        ("cells.v", design.family().cell_models().to_owned() + &pll::model(None)),
        ("bench.v", bench(&Dut::top(design), probes)),
        ("top.v", top),
    ];
    verilator::compile(
        &[&files, &design.data_files()[..]].concat(),
        design.picture.user(),
        verilator::Use::Brief,
        &|| progress("compiling with Verilator", None),
    )
}

/// The module `bench`, which can look at the expressions `probes`. The PLL's model takes `bench.pll_clock` and `bench.pll_lock`.
pub fn bench(dut: &Dut, probes: &[String]) -> String {
    let has = |signal: Signal| dut.signals.contains(&signal);
    let line = |line: &Line| match line.signal() {
        None if *line == Line::PllReset => {
            if has(Signal::Video(VideoSignal::Clock)) || dut.is_tuned { "board.pll_reset" } else { "1'b0" }.to_owned()
        }
        None if *line != Line::PixelClock => format!("boot_request[{}]", *line as usize - Line::Boot as usize),
        None if dut.transparent => "board.pixel_clock".to_owned(),
        Some(led @ Signal::Led(_)) if has(led) && dut.board.leds_active_low => format!("~{led}"),
        Some(signal @ (Signal::MonitorScl | Signal::MonitorSda)) => signal.to_string(),
        Some(signal) if has(signal) => signal.to_string(),
        _ => "1'b0".to_owned(),
    };
    let lines: Vec<String> = Line::ALL.iter().rev().map(line).collect();
    // What the PLL is told lies above the pins.
    let pins = |polarity, byte: &str| {
        let names: Vec<_> =
            dut.link.pairs().into_iter().rev().map(|pair| PairPin { pair, polarity }.to_string()).collect();
        let pll = if dut.is_tuned { format!("board.pll_pins[{byte}]") } else { "8'b0".to_owned() };
        format!("{pll}, {{{}{{1'b0}}}}, {}", 24 - names.len(), names.join(", "))
    };
    let ports: Vec<String> = dut.signals.iter().map(|signal| format!(".{signal}({signal})")).collect();
    let is_plain = |it: &&Signal| it.direction() == Direction::Out || matches!(it, Signal::Video(_));
    let wires: Vec<_> = dut.signals.iter().filter(is_plain).map(Signal::to_string).collect();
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
        "module bench({own_ports});
    // Inputs pass a register, so that an edge of the oscillator alone evaluates nothing that depends on them.
    reg [63:0] held = 0;
    always @(posedge poke or negedge poke) held <= inputs;
    always @(posedge poke or negedge poke) if (inputs[{LOOK}]) begin
{copies}    end
    wire clk = oscillator, pll_clock = held[0], pll_lock = held[1];
    wire button = {released}held[2], backlight_det = held[3], uart_rx = ~held[4], supply_present_n = held[11];
    wire button_panel = {released}held[40], button_mapping = {released}held[41], button_depth = {released}held[42];
    wire flash_miso = held[13];
    wire [2:0] boot_request{no_boot};
    tri1 flash_mosi, i2c_scl, i2c_sda, monitor_scl, monitor_sda;
    assign flash_mosi = held[43] ? held[44] : 1'bz;
    assign monitor_sda = held[12] ? 1'b0 : 1'bz;
    assign i2c_scl = held[5] ? 1'b0 : 1'bz;
    assign i2c_sda = held[6] ? 1'b0 : 1'bz;
    wire {wires};
{video}    {module} board({ports});
    assign pairs = {{{n}, {p}}};
    assign lines = {{{step}, {lines}}};
endmodule
",
        no_boot = if dut.boots { "" } else { " = 0" },
        released = if dut.board.button_active_high { "" } else { "~" },
        own_ports = self::ports(probes.len()),
        copies = probes
            .iter()
            .enumerate()
            .map(|(at, it)| format!("        probes[{}+:64] <= {it};\n", 64 * at))
            .collect::<String>(),
        wires = wires.join(", "),
        video = dut.signals.iter().filter_map(video).collect::<String>(),
        module = dut.module,
        ports = ports.join(", "),
        n = pins(Polarity::N, "15:8"),
        p = pins(Polarity::P, "7:0"),
        step = if dut.transparent { "board.step" } else { "4'hf" },
        lines = lines.join(", "),
    )
}

fn outputs(Sample { pairs, lines, .. }: Sample) -> Outputs {
    let ([p, n], [.., low, _, _, _, high]) = ([0, 32].map(|at| (pairs >> at) as u32 & 0xff_ffff), pairs.to_le_bytes());
    Outputs { p, n, lines, pll: u16::from_le_bytes([low, high]) }
}

impl Model for Instance {
    fn poke(&mut self, it: Inputs) -> Outputs {
        let VideoPins { clock, de, hs, vs, colour } = it.video;
        let packed = |levels: &[bool]| levels.iter().rev().fold(0, |all, &level| all << 1 | u64::from(level));
        let low = packed(&[it.serial_clock, it.lock, it.pressed, it.det, it.uart_low, it.scl_held, it.sda_held]);
        let high = packed(&[clock, de, hs, vs, it.no_supply, it.meter_sda_held, it.flash.0]);
        let [panel, mapping, depth] = it.further_pressed;
        let top = packed(&[panel, mapping, depth, it.flash.1.is_some(), it.flash.1 == Some(true)]);
        outputs(self.apply(low | high << 7 | u64::from(colour) << 16 | top << 40))
    }

    fn oscillate(&mut self, edges: u64) -> (u64, Outputs) {
        let sample = self.run(edges);
        (sample.edges, outputs(sample))
    }

    fn look(&mut self) -> &[u64] {
        self.probes(LOOK)
    }

    fn ensure_running(&self) -> Result<()> {
        Instance::ensure_running(self)
    }
}
