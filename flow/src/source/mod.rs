//! A user's pixel source, in Verilog or in Rust.

mod bundle;
mod check;
mod tokens;

pub use bundle::{FOLDER, SOURCE_FILE};
pub use check::{can_check, check, check_with_yosys};

use crate::tools;
use anyhow::{Context, Error, Result, anyhow};
use lvdsgen_bsp::tool::{Failed, Missing};
use lvdsgen_hdl::pixel::source::{DelayedSource, PixelPort, PixelSource};
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::verilog;
use lvdsgen_panel::text;
use lvdsgen_plan::{SourceFile, UserSource};
use std::{path::Path, path::PathBuf, rc::Rc};

const PORT_LIST: &str = "module source(input clk, input [11:0] x, input [11:0] y, input [7:0] frame,
              output [9:0] r, output [9:0] g, output [9:0] b);";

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
