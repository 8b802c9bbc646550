//! The engines: each runs a design, and shows it to the testbench as pins.

pub mod builtin;
mod cache;
pub mod harness;
mod pins;
pub mod verilator;

pub use pins::{Inputs, Line, Model, Outputs, VideoPins};

use anyhow::Result;
use lvdsgen_flow::{Progress, design::Design, tools, verilog::top};
use std::fmt;

/// Which simulator runs the design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// rust-hdl's own simulator, which needs nothing installed.
    Builtin,
    /// The generated Verilog, compiled by Verilator.
    Verilator,
}

impl Engine {
    /// The faster of those that are installed.
    pub fn fastest() -> Self {
        if verilator::TOOLS.into_iter().all(|tool| tools::find(tool).is_some()) {
            Self::Verilator
        } else {
            Self::Builtin
        }
    }

    pub fn start(self, design: &Design, progress: Progress) -> Result<Box<dyn Model>> {
        Ok(match self {
            Self::Verilator => Box::new(harness::compile(design, top::module(design)?, progress)?.start()?),
            Self::Builtin => Box::new(builtin::Builtin::new(design)?),
        })
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Verilator { "verilator" } else { "builtin" })
    }
}
