//! From a netlist to an iCE40's bitstream.

use super::tools;
use crate::chip::Chip;
use crate::clock::{Clock, ClockNet};
use crate::family::Files;
use crate::nextpnr;
use crate::signal::{Pin, Pull};
use crate::timing::{Margin, Routed};
use crate::tool::{Failed, Workspace};
use anyhow::{Context, Result};

pub const FILES: Files = Files { constraints: "top.pcf", bitstream: "top.bin" };

/// An iCE40 has no pull-downs.
pub fn constraints(pins: &[Pin], clocks: &[Clock], prefix: &str) -> String {
    let pin = |Pin { signal, ball, pull, .. }: &Pin| {
        format!("set_io {}{signal} {ball}\n", if *pull == Some(Pull::Up) { "-pullup yes " } else { "" })
    };
    let clock = |clock: &Clock| format!("set_frequency {} {}\n", clock.net.path(prefix), clock.megahertz());
    pins.iter().map(pin).chain(clocks.iter().map(clock)).collect()
}

pub fn route(chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed> {
    // Cells that are spread out are quicker to route.
    let spread = ["--placer-heap-alpha=0.5", "--placer-heap-beta=0.5"];
    let quick: &[&str] = if nextpnr::has_room(chip, work)? { &spread } else { &["--placer-heap-alpha=0.3"] };
    nextpnr::quick_then_careful(Some(quick), &["--opt-timing"], |effort| route_with(effort, chip, clocks, seed, work))
}

fn route_with(effort: &[&str], chip: &Chip, clocks: &[Clock], seed: u32, work: &dyn Workspace) -> Result<Routed> {
    let part = [&format!("--{}", chip.part.device), "--package", &chip.package];
    let files = ["--pcf", FILES.constraints, "--asc", "top.asc", "--sdf", "top.sdf"];
    let report = nextpnr::run(&tools::NEXTPNR, &[&part[..], effort, &files].concat(), seed, work)?;

    let mut margins = report.margins(clocks.iter().copied())?;
    // The report has no delay of a clock network.
    let lag = work.read("top.sdf").ok().and_then(|sdf| pixel_clock_lag_ns(&sdf));
    let lag = lag.context(Failed("nextpnr's delays do not show the pixel clock's buffer".to_owned()))?;
    let serial = clocks.iter().find(|clock| clock.net == ClockNet::Serial).context("the design has no serial clock")?;
    let period = 1e9 / serial.rate.0;
    // nextpnr reports the paths between the two clocks, but does not know that they are related, and fails on neither.
    let to_serial = report.delay_ns(ClockNet::Pixel, ClockNet::Serial)?;
    margins.push(Margin::path("pixel to serial", lag + to_serial, 3.0 * period));
    // The ring's `long_period` is steady from one serial clock before a pixel edge until two after.
    let to_pixel = report.delay_ns(ClockNet::Serial, ClockNet::Pixel)?;
    margins.push(Margin::path("serial to pixel", to_pixel, period + lag));
    margins.push(Margin::path("pixel clock's lag", lag, 2.0 * period));
    Ok(Routed { cells: report.cells("ICESTORM_LC")?, margins })
}

pub fn pack(work: &dyn Workspace) -> Result<()> {
    work.run(&tools::ICEPACK, &["top.asc", FILES.bitstream]).map(drop)
}

/// How much later than the serial clock the pixel clock reaches a flip-flop: through the ring's own flip-flop, the
/// wire to the global buffer, the buffer and its network.
fn pixel_clock_lag_ns(sdf: &str) -> Option<f64> {
    // Each delay is `(min:typ:max)` in picoseconds, and a line has one for a rise and one for a fall.
    let worst = |line: &str| {
        let numbers = line.split(['(', ')']).filter_map(|triple| triple.rsplit_once(':')?.1.parse::<f64>().ok());
        numbers.reduce(f64::max)
    };
    let wires = || sdf.lines().filter(|line| line.contains("(INTERCONNECT "));
    let cell_delay = |instance: &str| {
        let cell = sdf.split("(CELL\n").find(|cell| cell.contains(&format!("(INSTANCE {instance})")))?;
        cell.lines().filter(|line| line.contains("(IOPATH ")).filter_map(worst).reduce(f64::max)
    };
    let feed = wires().find(|line| line.contains("pixel_clock_buffer/USER_SIGNAL_TO_GLOBAL_BUFFER"))?;
    let mut ends = feed.split_whitespace().skip(1).filter_map(|pin| Some(pin.rsplit_once('/')?.0));
    let (ring, buffer) = (ends.next()?, ends.next()?);
    let network = wires().filter(|line| line.contains("pixel_clock_buffer/GLOBAL_BUFFER_OUTPUT")).filter_map(worst);
    Some((cell_delay(ring)? + worst(feed)? + cell_delay(buffer)? + network.reduce(f64::max)?) / 1e3)
}
