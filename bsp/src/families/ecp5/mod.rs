//! The ECP5: its own 7:1 gearboxes, and true LVDS drivers on a bank of 2.5 V.

mod block_ram;
pub mod cells;
mod flow;
mod input;
pub mod parts;
pub mod pll;
mod readback;
mod recover;
mod tools;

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
use crate::signal::{Pin, Signal};
use crate::timing::Routed;
use crate::tool::Workspace;
use crate::tuning::Tuning;
use anyhow::Result;
use lvdsgen_panel::{Hertz, Pair};
use pll::Ecp5Pll;
use std::{ops::RangeInclusive, path::Path, rc::Rc};

#[derive(Debug)]
pub struct Ecp5;

impl Family for Ecp5 {
    fn name(&self) -> &'static str {
        "ECP5"
    }

    fn boards(&self) -> &'static [BuiltinBoard] {
        &[
            BuiltinBoard { name: "ecp5-evn", description: || include_str!("boards/ecp5-evn.toml").to_owned() },
            BuiltinBoard { name: "ulx3s", description: || include_str!("boards/ulx3s.toml").to_owned() },
        ]
    }

    fn parts(&self) -> &'static [Die] {
        parts::ALL
    }

    fn is_named(&self, part: &Die, typed: &str) -> bool {
        typed == part.device || parts::title(part.device).eq_ignore_ascii_case(typed)
    }

    fn packages(&self, part: &Die) -> Vec<&'static str> {
        parts::packages(part)
    }

    fn chip(&self, part: &Die, package: &str) -> Option<Chip> {
        parts::chip(part, package)
    }

    fn ratings(&self, chip: &Chip, volts: f64) -> Ratings {
        parts::ratings(chip, volts)
    }

    fn unfit_for_pairs(&self, volts: f64) -> Option<&'static str> {
        (volts < parts::LVDS_VOLTS)
            .then_some("pairs need a bank of 2.5 V for the LVDS drivers, or of 3.3 V for resistors")
    }

    fn unfit_as_pair(&self, chip: &Chip, balls: [&str; 2]) -> Option<Objection> {
        parts::unfit_as_pair(chip, balls)
    }

    fn share_a_clock(&self, _: Pad, _: Pad) -> bool {
        false
    }

    fn pll_input_hz(&self) -> RangeInclusive<f64> {
        Ecp5Pll::INPUT_HZ
    }

    fn pll_outputs(&self, reference: Hertz) -> Vec<Hertz> {
        crate::pll::outputs(Ecp5Pll::all(reference))
    }

    fn pll(&self, reference: Hertz, output: Hertz, _: bool) -> Option<Rc<dyn Pll>> {
        Some(Rc::new(crate::pll::find(Ecp5Pll::all(reference), output)?))
    }

    /// The flash's clock is no plain pin.
    fn data_at(&self) -> Option<u32> {
        None
    }

    fn tuning(&self) -> Option<&'static dyn Tuning> {
        None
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
        let (n_pins, others): (Vec<_>, Vec<_>) = pins.iter().map(|pin| pin.signal).partition(|&it| flow::is_n_pin(it));
        let n_ports: String = n_pins.iter().map(|pin| format!("    {},\n", pin.declaration())).collect();
        let n_wires: String = n_pins.iter().map(|pin| format!("    wire {pin};\n")).collect();
        let mut ports: Vec<_> = others.into_iter().map(Signal::port).collect();
        ports[0] = format!(
            "// A pair's driver takes its N ball by itself, so those pins are ports only in simulation.
`ifndef SYNTHESIS\n{n_ports}`endif\n    {}",
            ports[0]
        );
        (ports, format!("`ifdef SYNTHESIS\n{n_wires}`endif\n"))
    }

    fn clock_buffer(&self, from: &str, to: &str) -> String {
        format!("    DCCA {to}_buffer(.CLKI({from}), .CE(1'b1), .CLKO({to}));\n")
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
