//! A user's pixel source, in Verilog or in Rust.

mod bundle;
mod tokens;

pub use bundle::{FOLDER, SOURCE_FILE};

use crate::folder;
use crate::tools::{self, Work};
use anyhow::{Context, Error, Result, anyhow, ensure};
use lvdsgen_bsp::tool::{Failed, Missing, Workspace, YOSYS};
use lvdsgen_hdl::pixel::source::{DelayedSource, PixelPort, PixelSource};
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::verilog;
use lvdsgen_panel::text;
use lvdsgen_plan::{SourceFile, UserSource};
use std::{fs, path::Path, path::PathBuf, rc::Rc};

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

/// Reads Verilog files, one of which has the module `source`, with all that they include and all their data.
pub fn read(paths: &[PathBuf], latency: usize) -> Result<UserSource> {
    UserSource::new(bundle::gather(paths)?, latency, None)
}

/// The copy in a build folder. `others` are the names of its files beside `source.v`.
pub(crate) fn stored<'a>(build: &Path, others: impl Iterator<Item = &'a str>, latency: usize) -> Result<UserSource> {
    let read = |name: &str| {
        let file = text::read(build.join(name))?;
        Ok(SourceFile {
            name: name.to_owned(),
            origin: file.origin().to_owned(),
            text: file.text().to_owned(),
            is_data: false,
        })
    };
    let mut files = [SOURCE_FILE].into_iter().chain(others).map(read).collect::<Result<Vec<_>>>()?;
    bundle::mark_data(&mut files);
    UserSource::new(files, latency, None)
}

/// The block is turned into Verilog, and can also run without Verilator.
pub fn from_rust(maker: impl Fn() -> Box<dyn PixelSource> + 'static) -> Result<UserSource> {
    let block = maker();
    let latency = block.latency();
    let modules = verilog::verbatim(&mut DelayedSource::new(block, latency), "source_block").map_err(Error::msg)?;
    let text = format!(
        "/* verilator lint_off WIDTH */\n/* verilator lint_off UNOPTFLAT */\n{PORT_LIST}
    source_block block(.clock(clk), .place({{frame, y, x}}), .pixel({{b, g, r}}));\nendmodule\n\n{modules}"
    );
    let root = SourceFile { name: SOURCE_FILE.to_owned(), origin: "the pixel source".to_owned(), text, is_data: false };
    UserSource::new(vec![root], latency, Some(Rc::new(maker)))
}

/// An instance of the Verilog module.
pub fn instance(source: &UserSource) -> Box<dyn PixelSource> {
    Box::new(SourceInstance { port: PixelPort::default(), _latency: source.latency })
}

/// The block itself, for rust-hdl's simulator.
pub fn block(source: &UserSource) -> Result<Box<dyn PixelSource>> {
    let maker = source.maker.as_ref().with_context(|| {
        let install = tools::VERILATOR.install;
        Missing(format!(
            "{} is Verilog, which only Verilator can simulate; install it with `{install}`",
            source.origin()
        ))
    })?;
    Ok(maker())
}

/// Whether [`check`] can do its work, which takes yosys.
pub fn can_check() -> bool {
    tools::find(&YOSYS).is_some()
}

/// Checks its syntax and ports, if it can.
pub fn check(source: &UserSource) -> Result<()> {
    if can_check() { check_with_yosys(source, &Work::temporary()?) } else { Ok(()) }
}

/// Has yosys read it alone, so that any fault is told in terms of the user's file.
pub fn check_with_yosys(source: &UserSource, work: &Work<impl AsRef<Path>>) -> Result<()> {
    tools::require(&YOSYS)?;
    source.files.iter().try_for_each(|file| folder::write(work.path(), &file.name, &file.text))?;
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
        source.origin(),
        faults[..faults.len().min(8)].join("; ")
    );
    Ok(())
}

/// A tool's words, with the names of the user's own files in place of their copies'.
pub fn in_users_terms(files: &[SourceFile], said: &str) -> String {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || "-+._/".contains(c);
    let piece = |piece: &str| {
        let name = piece.trim_end_matches(|c| !is_in_name(c));
        let file = files.iter().find(|file| file.name == name.trim_start_matches("./"));
        file.map_or(piece.to_owned(), |file| format!("{}{}", file.origin, &piece[name.len()..]))
    };
    said.split_inclusive(|c| !is_in_name(c)).map(piece).collect()
}

/// A tool's complaint about the copies, as one about the user's files.
pub fn blame(source: &UserSource, error: Error) -> Error {
    if !error.is::<Failed>() {
        return error;
    }
    let said = format!("{error:#}");
    let said = in_users_terms(&source.files, said.split_once('\n').map_or(said.as_str(), |(_, rest)| rest));
    anyhow!("{} is not a usable pixel source:\n{said}\nit must have this module:\n{PORT_LIST}", source.origin())
}

pub fn too_slow_advice(source: &UserSource) -> String {
    format!("{} is too slow for the pixel clock: add a stage of registers, and one to its latency", source.origin())
}

/// Holds the user's module `source`. Pixel domain; the latency is that module's.
///
/// rust-hdl cannot simulate it; see [`block`].
#[derive(LogicBlock)]
struct SourceInstance {
    /// A pixel's coordinates go in, and its colour comes out.
    #[bundle]
    port: PixelPort,
    _latency: usize,
}

impl PixelSource for SourceInstance {
    fn port(&mut self) -> &mut PixelPort {
        &mut self.port
    }

    fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for SourceInstance {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.port.r.connect();
        self.port.g.connect();
        self.port.b.connect();
    }

    fn hdl(&self) -> Verilog {
        let code = "source source(.clk(port_clock), .x(port_x), .y(port_y), .frame(port_frame),
    .r(port_r), .g(port_g), .b(port_b));";
        Verilog::Wrapper(Wrapper { code: code.to_owned(), cores: String::new() })
    }
}
