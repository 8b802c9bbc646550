//! Gowin's GW1NR-9C: its own 7:1 gearboxes, and true LVDS drivers.

mod block_ram;
pub mod cells;
mod flow;
mod input;
pub mod parts;
pub mod pll;
mod readback;
mod recover;
mod tools;
mod tuning;

use crate::chip::{Chip, Die, Ratings};
use crate::clock::{Clock, SERIAL_RATIO};
use crate::family::{Built, BuiltinBoard, Family, Files, Objection, Pinned, Recovered, Tools};
use crate::geared::serializer::GearedSerializer;
use crate::input::VideoInput;
use crate::multiboot::Multiboot;
use crate::package::Pad;
use crate::pll::Pll;
use crate::readback::{ReadBack, Unpacked};
use crate::serializer::{Serializer, SerializerVerilog};
use crate::signal::Pin;
use crate::timing::Routed;
use crate::tool::Workspace;
use crate::tuning::Tuning;
use anyhow::Result;
use lvdsgen_panel::{Hertz, Pair};
use pll::GowinPll;
use std::{ops::RangeInclusive, path::Path, rc::Rc};

#[derive(Debug)]
pub struct Gowin;

impl Family for Gowin {
    fn name(&self) -> &'static str {
        "Gowin"
    }

    fn boards(&self) -> &'static [BuiltinBoard] {
        &[
            BuiltinBoard { name: "tang-nano-9k", description: || include_str!("boards/tang-nano-9k.toml").to_owned() },
            BuiltinBoard {
                name: "tang-nano-9k-carrier",
                description: || include_str!("boards/tang-nano-9k-carrier.toml").to_owned(),
            },
        ]
    }

    fn parts(&self) -> &'static [Die] {
        parts::ALL
    }

    fn is_named(&self, part: &Die, typed: &str) -> bool {
        typed == part.device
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

    fn unfit_for_pairs(&self, volts: f64) -> Option<&'static str> {
        (volts < 2.5).then_some("the LVDS drivers need a bank of 2.5 V or 3.3 V")
    }

    fn unfit_as_pair(&self, _: &Chip, balls: [&str; 2]) -> Option<Objection> {
        parts::unfit_as_pair(balls)
    }

    fn share_a_clock(&self, a: Pad, b: Pad) -> bool {
        a.shares_tile(b)
    }

    fn pll_input_hz(&self) -> RangeInclusive<f64> {
        GowinPll::INPUT_HZ
    }

    fn pll_outputs(&self, reference: Hertz) -> Vec<Hertz> {
        crate::pll::outputs(GowinPll::all(reference))
    }

    fn pll(&self, reference: Hertz, output: Hertz, _: bool) -> Option<Rc<dyn Pll>> {
        Some(Rc::new(crate::pll::find(GowinPll::all(reference), output)?))
    }

    fn data_at(&self) -> Option<u32> {
        Some(0)
    }

    fn tuning(&self) -> Option<&'static dyn Tuning> {
        Some(&tuning::DynamicDividers)
    }

    fn serializer(&self, pairs: usize) -> Box<dyn Serializer> {
        Box::new(GearedSerializer::new(&cells::CELLS, pairs))
    }

    fn serializer_verilog(&self, pairs: &[Pair]) -> SerializerVerilog {
        GearedSerializer::verilog(&cells::CELLS, pairs)
    }

    fn pixel_period(&self) -> f64 {
        SERIAL_RATIO
    }

    fn driver_lead(&self) -> f64 {
        GearedSerializer::LATENCY
    }

    fn top_ports(&self, pins: &[Pin]) -> (Vec<String>, String) {
        (pins.iter().map(|pin| pin.signal.port()).collect(), String::new())
    }

    fn clock_buffer(&self, from: &str, to: &str) -> String {
        format!("    BUFG {to}_buffer(.I({from}), .O({to}));\n")
    }

    fn cell_models(&self) -> &'static str {
        cells::MODELS
    }

    fn video_input(&self) -> &'static dyn VideoInput {
        &input::Input
    }

    fn multiboot(&self) -> Option<&'static dyn Multiboot> {
        None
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

    fn placement(&self, _: &Chip, _: &[[Pad; 2]]) -> Result<Vec<Pinned>> {
        Ok(Vec::new())
    }

    fn synthesise(&self, read: &str, _: &[Pinned], work: &dyn Workspace) -> Result<()> {
        flow::synthesise(read, work)
    }

    fn route(&self, chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed> {
        flow::route(chip, clocks, seed, work)
    }

    fn pack(&self, work: &dyn Workspace) -> Result<()> {
        flow::pack(work)
    }

    fn recover(&self, built: &Built, work: &dyn Workspace) -> Result<Recovered> {
        recover::recover(built, work)
    }

    fn unpack(&self, bitstream: &Path, work: &dyn Workspace) -> Result<Option<String>> {
        readback::unpack(bitstream, work).map(Some)
    }

    fn read_back(&self, built: &Built, bits: &Unpacked) -> ReadBack {
        readback::read_back(built, bits)
    }

    fn known_fault(&self, built: &Built) -> Option<&'static str> {
        readback::known_fault(built)
    }
}
