//! The iCE40: plain DDR outputs behind a resistor network, and a serializer in the fabric.

mod boards;
pub mod cells;
pub mod clocks;
mod flow;
mod input;
pub mod parts;
pub mod placement;
pub mod pll;
mod readback;
mod recover;
pub mod serializer;
mod synthesis;
mod synthesized;
mod tools;
mod tuning;
mod warm_boot;

use crate::chip::{Chip, Die, Ratings};
use crate::clock::Clock;
use crate::family::{Built, BuiltinBoard, Family, Files, Objection, Pinned, Recovered, Tools};
use crate::input::VideoInput;
use crate::multiboot::Multiboot;
use crate::package::Pad;
use crate::pll::Pll;
use crate::readback::{ReadBack, Unpacked};
use crate::serializer::{Serializer, SerializerVerilog, pin_connections};
use crate::signal::Pin;
use crate::timing::Routed;
use crate::tool::Workspace;
use crate::tuning::Tuning;
use anyhow::Result;
use lvdsgen_panel::{Hertz, Pair};
use pll::{Ice40Pll, PadPll};
use serializer::DdrSerializer;
use std::{ops::RangeInclusive, path::Path, rc::Rc};

#[derive(Debug)]
pub struct Ice40;

impl Family for Ice40 {
    fn name(&self) -> &'static str {
        "iCE40"
    }

    fn boards(&self) -> &'static [BuiltinBoard] {
        boards::ALL
    }

    fn parts(&self) -> &'static [Die] {
        parts::ALL
    }

    fn is_named(&self, part: &Die, typed: &str) -> bool {
        typed.trim_start_matches("ice40").trim_start_matches([' ', '-']) == part.device
    }

    fn packages(&self, part: &Die) -> Vec<&'static str> {
        parts::packages(part)
    }

    fn chip(&self, part: &Die, package: &str) -> Option<Chip> {
        parts::chip(part, package)
    }

    fn ratings(&self, chip: &Chip, _: f64) -> Ratings {
        chip.part.ratings
    }

    /// Below 2.5 V, no resistor network reaches the common mode of LVDS, and the pins are slower.
    fn unfit_for_pairs(&self, volts: f64) -> Option<&'static str> {
        (volts < 2.5).then_some("pairs need a bank of 2.5 V or 3.3 V")
    }

    fn unfit_as_pair(&self, _: &Chip, _: [&str; 2]) -> Option<Objection> {
        None
    }

    fn share_a_clock(&self, a: Pad, b: Pad) -> bool {
        a.shares_tile(b)
    }

    fn pll_input_hz(&self) -> RangeInclusive<f64> {
        Ice40Pll::INPUT_HZ
    }

    fn pll_outputs(&self, reference: Hertz) -> Vec<Hertz> {
        crate::pll::outputs(Ice40Pll::all(reference))
    }

    fn pll(&self, reference: Hertz, output: Hertz, on_pad: bool) -> Option<Rc<dyn Pll>> {
        let pll = crate::pll::find(Ice40Pll::all(reference), output)?;
        Some(if on_pad { Rc::new(PadPll(pll)) } else { Rc::new(pll) })
    }

    /// The largest bitstream has 135,100 bytes.
    fn data_at(&self) -> Option<u32> {
        Some(0x3_0000)
    }

    fn tuning(&self) -> Option<&'static dyn Tuning> {
        Some(&tuning::TestMode)
    }

    fn serializer(&self, pairs: usize) -> Box<dyn Serializer> {
        Box::new(DdrSerializer::planned(pairs))
    }

    fn serializer_verilog(&self, pairs: &[Pair]) -> SerializerVerilog {
        SerializerVerilog {
            glue: format!("    wire ring_clock;\n{}", self.clock_buffer("ring_clock", "pixel_clock")),
            connections: [".ring_clock(ring_clock)".to_owned()].into_iter().chain(pin_connections(pairs)).collect(),
            stops_pll: false,
        }
    }

    /// The ring's short period.
    fn pixel_period(&self) -> f64 {
        3.0
    }

    fn driver_lead(&self) -> f64 {
        0.0
    }

    fn top_ports(&self, pins: &[Pin]) -> (Vec<String>, String) {
        (pins.iter().map(|pin| pin.signal.port()).collect(), String::new())
    }

    fn clock_buffer(&self, from: &str, to: &str) -> String {
        format!("    SB_GB {to}_buffer(.USER_SIGNAL_TO_GLOBAL_BUFFER({from}), .GLOBAL_BUFFER_OUTPUT({to}));\n")
    }

    fn cell_models(&self) -> &'static str {
        include_str!("cells.v")
    }

    fn video_input(&self) -> &'static dyn VideoInput {
        &input::Input
    }

    fn multiboot(&self) -> Option<&'static dyn Multiboot> {
        Some(&warm_boot::WarmBoot)
    }

    fn tools(&self) -> Tools {
        tools::ALL
    }

    fn files(&self) -> Files {
        flow::FILES
    }

    fn constraints(&self, pins: &[Pin], clocks: &[Clock], prefix: &str) -> String {
        flow::constraints(pins, clocks, prefix)
    }

    fn placement(&self, chip: &Chip, pairs: &[[Pad; 2]]) -> Result<Vec<Pinned>> {
        placement::cells(chip, pairs)
    }

    fn synthesise(&self, read: &str, placement: &[Pinned], work: &dyn Workspace) -> Result<()> {
        synthesis::run(read, placement, work)
    }

    fn route(&self, chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed> {
        flow::route(chip, clocks, seed, work)
    }

    fn pack(&self, work: &dyn Workspace) -> Result<()> {
        flow::pack(work)
    }

    fn recover(&self, built: &Built, work: &dyn Workspace) -> Result<Recovered> {
        // A folder with no netlist gets the bitstream's path, and so the name of the tool to install.
        match tools::ALL.verify.iter().all(|tool| work.locate(tool).is_some()) || built.netlist.is_none() {
            true => recover::recover(built, work),
            false => synthesized::recover(built, work),
        }
    }

    fn unpack(&self, bitstream: &Path, work: &dyn Workspace) -> Result<Option<String>> {
        readback::unpack(bitstream, work)
    }

    fn read_back(&self, built: &Built, bits: &Unpacked) -> ReadBack {
        readback::read_back(built, bits)
    }

    fn known_fault(&self, _: &Built) -> Option<&'static str> {
        None
    }
}
