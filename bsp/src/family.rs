//! All that differs between chip families. Everything else is the same rust-hdl blocks.
//!
//! No method has a default, so the compiler names whatever a new family lacks. A family knows nothing of the plan: it
//! is handed pins, clocks and a folder to work in.

use crate::chip::{Chip, Die, Ratings};
use crate::clock::Clock;
use crate::input::VideoInput;
use crate::multiboot::Multiboot;
use crate::package::Pad;
use crate::pll::{Pll, PllReading};
use crate::readback::{ReadBack, Setting, Unpacked};
use crate::serializer::{Serializer, SerializerVerilog};
use crate::signal::Pin;
use crate::timing::Routed;
use crate::tool::{Tool, Workspace};
use crate::tuning::Tuning;
use anyhow::Result;
use lvdsgen_panel::{Hertz, Pair};
use std::{fmt::Debug, ops::RangeInclusive, path::Path, rc::Rc};

/// A line of FPGAs that share vendor cells and tools.
pub trait Family: Debug + Sync {
    /// As its maker writes it.
    fn name(&self) -> &'static str;
    fn boards(&self) -> &'static [BuiltinBoard];

    // Parts and packages.

    fn parts(&self) -> &'static [Die];
    /// Whether `typed`, in lower case, is a name of `part`.
    fn is_named(&self, part: &Die, typed: &str) -> bool;
    fn packages(&self, part: &Die) -> Vec<&'static str>;
    fn chip(&self, part: &Die, package: &str) -> Option<Chip>;
    /// Those of a chip whose pairs are on a bank of this voltage.
    fn ratings(&self, chip: &Chip, volts: f64) -> Ratings;

    // Pin rules.

    /// Why a bank of this voltage cannot drive pairs, if it cannot.
    fn unfit_for_pairs(&self, volts: f64) -> Option<&'static str>;
    /// Why these two balls cannot be P and N of a pair, if they cannot.
    fn unfit_as_pair(&self, chip: &Chip, balls: [&str; 2]) -> Option<Objection>;
    /// Whether the registers of these two pads must run on one clock.
    fn share_a_clock(&self, a: Pad, b: Pad) -> bool;

    // The PLL.

    /// The oscillators that it takes.
    fn pll_input_hz(&self) -> RangeInclusive<f64>;
    /// Every serial clock that it can make from `reference`, slowest first.
    fn pll_outputs(&self, reference: Hertz) -> Vec<Hertz>;
    /// The setting that gives one of those. `on_pad` says that the oscillator is on a pad which the PLL takes over.
    fn pll(&self, reference: Hertz, output: Hertz, on_pad: bool) -> Option<Rc<dyn Pll>>;

    /// `None` if it cannot be set at run time.
    fn tuning(&self) -> Option<&'static dyn Tuning>;

    /// Where modes and pictures begin in the SPI flash, if a design can read that. It is 0 where the bitstream has a
    /// flash of its own.
    fn data_at(&self) -> Option<u32>;

    // Gateware.

    fn serializer(&self, pairs: usize) -> Box<dyn Serializer>;
    fn serializer_verilog(&self, pairs: &[Pair]) -> SerializerVerilog;
    /// The pixel clock's shortest period, in serial clocks.
    fn pixel_period(&self) -> f64;
    /// For how many port clocks a pair's driver may be on, with N high, before its first word reaches the pins.
    fn driver_lead(&self) -> f64;
    /// The declarations of a top module's ports as the tools need them, and any Verilog that must follow them.
    fn top_ports(&self, pins: &[Pin]) -> (Vec<String>, String);
    /// Verilog that puts a flip-flop's output on a clock network.
    fn clock_buffer(&self, from: &str, to: &str) -> String;
    /// Simulation models of the vendor cells in use. The PLL's needs a [`pll_model`](crate::pll::TIMED_MODEL) beside it.
    fn cell_models(&self) -> &'static str;
    fn video_input(&self) -> &'static dyn VideoInput;
    /// `None` if a running design cannot choose the next.
    fn multiboot(&self) -> Option<&'static dyn Multiboot>;

    // From Verilog to a bitstream, and back.

    fn tools(&self) -> Tools;
    fn files(&self) -> Files;
    /// `prefix` leads to the clock nets from the top module.
    fn constraints(&self, pins: &[Pin], clocks: &[Clock], prefix: &str) -> String;
    /// The cells to pin, if any. `pairs` has the pads of each pair's P and N.
    fn placement(&self, chip: &Chip, pairs: &[[Pad; 2]]) -> Result<Vec<Pinned>>;
    /// Makes the [netlist](crate::netlist::FILE) of the module `top`, which the yosys commands `read` load.
    fn synthesise(&self, read: &str, placement: &[Pinned], work: &dyn Workspace) -> Result<()>;
    /// Places and routes the [netlist](crate::netlist::FILE), and holds the result against `clocks`.
    fn route(&self, chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed>;
    /// Makes the [`Files`] from the last routing.
    fn pack(&self, work: &dyn Workspace) -> Result<()>;
    /// Turns the bitstream back into Verilog, or the netlist where no tool can.
    fn recover(&self, built: &Built, work: &dyn Workspace) -> Result<Recovered>;
    /// A bitstream's settings as the text of an [`Unpacked`]. `None` if [`Self::recover`] can do without the tool for
    /// that, and it is not installed.
    fn unpack(&self, bitstream: &Path, work: &dyn Workspace) -> Result<Option<String>>;
    /// Holds those settings against the design.
    fn read_back(&self, built: &Built, bits: &Unpacked) -> ReadBack;
    /// What is wrong with every such build of an earlier [revision](Built::revision). It takes no tool to tell.
    fn known_fault(&self, built: &Built) -> Option<&'static str>;
}

/// A board that comes with lvdsgen.
pub struct BuiltinBoard {
    pub name: &'static str,
    pub description: fn() -> String,
}

/// Why a board's description cannot be, and what to do about it.
pub struct Objection {
    pub message: String,
    pub hint: String,
}

/// A family's own tools.
pub struct Tools {
    pub yosys: &'static Tool,
    pub build: &'static [&'static Tool],
    pub verify: &'static [&'static Tool],
    /// It takes the bitstream's path, and iceprog's options.
    pub programmer: Option<&'static Tool>,
    /// What openFPGALoader prints after a good write, where it can also give up without a word of failure.
    pub loader_success: Option<&'static str>,
}

/// The names of a family's own files in a build folder.
pub struct Files {
    pub constraints: &'static str,
    pub bitstream: &'static str,
}

/// A cell with a fixed place.
pub struct Pinned {
    /// How its name ends, in a flattened design.
    pub cell: String,
    /// As nextpnr names it.
    pub bel: String,
}

/// All that a family is told of a build.
pub struct Built<'a> {
    /// [`Self::REVISION`] when it was built.
    pub revision: u32,
    pub chip: &'a Chip,
    pub bitstream: &'a Path,
    /// An older build may have kept none.
    pub netlist: Option<&'a Path>,
    pub pins: Vec<Pin>,
    pub pairs: Vec<Pair>,
    pub serial_clock: Hertz,
    /// The frequency at the PLL's reference.
    pub reference: Hertz,
    /// In a bridge, the input's clocks to one of the reference.
    pub bridged_ports: Option<usize>,
    /// Its PLL is set at run time.
    pub is_tuned: bool,
}

impl Built<'_> {
    /// It goes up when a fault is found in the bitstreams that lvdsgen has made.
    pub const REVISION: u32 = 1;

    /// The serial clock that the dividers in a bitstream give, against the design's.
    pub(crate) fn output_setting(&self, pll: &dyn Pll) -> Setting {
        let output = pll.output(self.reference).map_or("outside the PLL's ratings".to_owned(), |hz| hz.to_string());
        Setting::new("the serial clock", output, self.serial_clock)
    }

    /// Each pin, with its pad.
    pub(crate) fn pads(&self) -> impl Iterator<Item = (&Pin, Pad)> {
        self.pins.iter().filter_map(|pin| Some((pin, self.chip.balls.pad(&pin.ball)?)))
    }
}

/// A build as Verilog again. Its PLL is a model, which takes `bench.pll_clock` and `bench.pll_lock`. If it is
/// a bridge, its module has a wire `pll_reset`, which is high while the PLL is held in reset. If its PLL is set at run
/// time it has that too, and [`pll_pins`](Tuning::pll).
pub struct Recovered {
    pub files: Vec<(&'static str, String)>,
    pub module: &'static str,
    pub ports: Vec<String>,
    pub pll: PllReading,
    /// The net that the PLL takes its reference from.
    pub reference: String,
    /// What the Verilog was made from, for the user.
    pub subject: &'static str,
}
