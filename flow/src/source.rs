//! A user's pixel source, in Verilog or in Rust.

use crate::tools::{self, Work};
use anyhow::{Context, Error, Result, anyhow, ensure};
use lvdsgen_bsp::tool::{Failed, Missing, Workspace, YOSYS};
use lvdsgen_hdl::pixel::source::{DelayedSource, PixelPort, PixelSource};
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::verilog;
use lvdsgen_panel::text;
use lvdsgen_plan::UserSource;
use std::{fs, path::Path, rc::Rc};

pub const SOURCE_FILE: &str = "source.v";

const PORT_LIST: &str = "module source(input clk, input [11:0] x, input [11:0] y, input [7:0] frame,
              output [9:0] r, output [9:0] g, output [9:0] b);";
const PORTS: [(&str, &str, usize); 7] = [
    ("clk", "input", 1),
    ("x", "input", 12),
    ("y", "input", 12),
    ("frame", "input", 8),
    ("r", "output", 10),
    ("g", "output", 10),
    ("b", "output", 10),
];

pub fn read(path: &Path, latency: usize) -> Result<UserSource> {
    let file = text::read(path)?;
    UserSource::new(file.origin().to_owned(), file.text().to_owned(), latency, None)
}

/// The block is turned into Verilog, and can also run without Verilator.
pub fn from_rust(maker: impl Fn() -> Box<dyn PixelSource> + 'static) -> Result<UserSource> {
    let block = maker();
    let latency = block.latency();
    let modules = verilog::modules(&mut DelayedSource::new(block, latency), "source_block").map_err(Error::msg)?;
    let text = format!(
        "/* verilator lint_off WIDTH */\n/* verilator lint_off UNOPTFLAT */\n{PORT_LIST}
    source_block block(.clock(clk), .place({{frame, y, x}}), .pixel({{b, g, r}}));\nendmodule\n\n{modules}"
    );
    UserSource::new("the pixel source".to_owned(), text, latency, Some(Rc::new(maker)))
}

/// An instance of the Verilog module.
pub fn instance(source: &UserSource) -> Box<dyn PixelSource> {
    Box::new(Instance { port: PixelPort::default(), _latency: source.latency })
}

/// The block itself, for rust-hdl's simulator.
pub fn block(source: &UserSource) -> Result<Box<dyn PixelSource>> {
    let maker = source.maker.as_ref().with_context(|| {
        let install = tools::VERILATOR.install;
        Missing(format!("{} is Verilog, which only Verilator can simulate; install it with `{install}`", source.origin))
    })?;
    Ok(maker())
}

/// Checks its syntax and ports, and says whether it could: that takes yosys.
pub fn check(source: &UserSource) -> Result<bool> {
    if tools::find(&YOSYS).is_none() {
        return Ok(false);
    }
    check_with_yosys(source, &Work::temporary()?).map(|()| true)
}

/// Has yosys read it alone, so that any fault is told in terms of the user's file.
pub fn check_with_yosys(source: &UserSource, work: &dyn Workspace) -> Result<()> {
    tools::require(&YOSYS)?;
    fs::write(work.path().join(SOURCE_FILE), &source.text)?;
    let script = format!("read_verilog -sv {SOURCE_FILE}; hierarchy -top source; proc; write_json source.json");
    work.run(&YOSYS, &["-q", "-p", &script]).map_err(|error| blame(source, error))?;
    let netlist: serde_json::Value = serde_json::from_slice(&fs::read(work.path().join("source.json"))?)?;
    let ports = netlist["modules"]["source"]["ports"].as_object().into_iter().flatten();
    let port = |(name, port): (&String, &serde_json::Value)| {
        let direction = port["direction"].as_str().unwrap_or_default().to_owned();
        (name.clone(), direction, port["bits"].as_array().map_or(0, Vec::len))
    };
    check_ports(source, &ports.map(port).collect::<Vec<_>>())
}

/// Holds the module's ports (name, direction, width) against the ones it must have.
fn check_ports(source: &UserSource, found: &[(String, String, usize)]) -> Result<()> {
    let wrong = PORTS.iter().filter_map(|&(name, direction, width)| match found.iter().find(|port| port.0 == name) {
        None => Some(format!("it has no port `{name}`")),
        Some(port) if port.1 != direction => Some(format!("`{name}` must be an {direction}")),
        Some(port) if port.2 != width => Some(format!("`{name}` has {} bit(s) and must have {width}", port.2)),
        Some(_) => None,
    });
    let extra = found.iter().filter(|port| PORTS.iter().all(|wanted| wanted.0 != port.0));
    let faults: Vec<_> = wrong.chain(extra.map(|port| format!("nothing drives or reads `{}`", port.0))).collect();
    ensure!(
        faults.is_empty(),
        "{}: the module `source` has the wrong ports: {}\nit must begin:\n{PORT_LIST}",
        source.origin,
        faults[..faults.len().min(8)].join("; ")
    );
    Ok(())
}

/// A tool's complaint about `source.v`, as one about the user's file.
pub fn blame(source: &UserSource, error: Error) -> Error {
    if !error.is::<Failed>() {
        return error;
    }
    let said = format!("{error:#}");
    let said = said.split_once('\n').map_or(said.as_str(), |(_, rest)| rest).replace(SOURCE_FILE, &source.origin);
    anyhow!(
        "{} is not a usable pixel source:\n{said}\nit must be one file, with this module:\n{PORT_LIST}",
        source.origin
    )
}

pub fn too_slow_advice(source: &UserSource) -> String {
    format!("{} is too slow for the pixel clock: add a stage of registers, and one to its latency", source.origin)
}

/// An instance of the Verilog module `source`. rust-hdl cannot simulate it; see [`block`].
#[derive(LogicBlock)]
struct Instance {
    port: PixelPort,
    _latency: usize,
}

impl PixelSource for Instance {
    fn port(&mut self) -> &mut PixelPort {
        &mut self.port
    }

    fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Instance {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.port.r.connect();
        self.port.g.connect();
        self.port.b.connect();
    }

    fn hdl(&self) -> Verilog {
        let code = "source source(.clk(port$clock), .x(port$x), .y(port$y), .frame(port$frame),
    .r(port$r), .g(port$g), .b(port$b));";
        Verilog::Wrapper(Wrapper { code: code.to_owned(), cores: String::new() })
    }
}
