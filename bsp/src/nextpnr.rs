//! Runs nextpnr, and reads timing and size from its `--report`.

use crate::chip::Chip;
use crate::clock::{Clock, ClockNet};
use crate::netlist;
use crate::timing::{Margin, Routed};
use crate::tool::{Failed, Tool, Workspace};
use anyhow::{Context, Result};
use serde::{Deserialize, de::IgnoredAny};
use std::collections::BTreeMap;

/// Its own account, for the user.
pub const LOG: &str = "nextpnr.log";
const REPORT: &str = "nextpnr.json";

/// The figures after routing.
#[derive(Deserialize)]
pub struct Report {
    fmax: BTreeMap<String, Fmax>,
    utilization: BTreeMap<String, Use>,
    critical_paths: Vec<CriticalPath>,
}

#[derive(Deserialize)]
struct Fmax {
    achieved: f64,
}

#[derive(Deserialize)]
struct Use {
    used: usize,
}

#[derive(Deserialize)]
struct CriticalPath {
    from: String,
    to: String,
    path: Vec<Segment>,
}

#[derive(Deserialize)]
struct Segment {
    #[serde(rename = "type")]
    kind: String,
    delay: f64,
}

/// Whether the netlist leaves half of the chip or more empty, so that a hasty placement does it little harm. Its LUTs,
/// flip-flops and carries are counted, of which about three pack into two of the chip's cells.
pub(crate) fn has_room(chip: &Chip, work: &dyn Workspace) -> Result<bool> {
    #[derive(Deserialize)]
    struct Netlist {
        modules: BTreeMap<String, Module>,
    }
    #[derive(Deserialize)]
    struct Module {
        cells: BTreeMap<String, IgnoredAny>,
    }
    let netlist: Netlist = serde_json::from_str(&work.read(netlist::FILE)?)?;
    Ok(netlist.modules.get("top").is_some_and(|top| 3 * top.cells.len() <= 2 * chip.part.cells))
}

/// Places with the options of `quick`, if any, which serve most designs. If that misses timing, it uses the `careful` ones.
pub(crate) fn quick_then_careful(
    quick: Option<&[&str]>,
    careful: &[&str],
    route: impl Fn(&[&str]) -> Result<Routed>,
) -> Result<Routed> {
    let closes = |routed: &Routed| routed.margins.iter().all(|margin| margin.percent() >= 0.0);
    quick.map(&route).transpose()?.filter(closes).map_or_else(|| route(careful), Ok)
}

/// Places and routes the netlist with a family's own `options`. Missed timing is for the caller to judge.
pub(crate) fn run(tool: &Tool, options: &[&str], seed: u32, work: &dyn Workspace) -> Result<Report> {
    let common = ["--json", netlist::FILE, "--report", REPORT, "--seed", &seed.to_string(), "--timing-allow-fail"];
    work.write(LOG, &work.run(tool, &[&common, options].concat())?)?;
    let report = work.read(REPORT).ok().and_then(|text| serde_json::from_str(&text).ok());
    report.with_context(|| Failed(format!("{} wrote no report that can be read", tool.name())))
}

impl Report {
    /// A clock that was not timed is an error.
    pub fn clock(&self, Clock { net, rate }: Clock) -> Result<Margin> {
        let timed = self.fmax.iter().find(|(name, _)| is_net(name, net));
        let (_, fmax) = timed.with_context(|| Failed(format!("nextpnr did not time {}", net.name())))?;
        Ok(Margin::clock(&net.label(), hundredths(fmax.achieved), rate.0 / 1e6))
    }

    /// The margins of the clocks that have paths. nextpnr may find none on the oscillator, which only runs a divider of
    /// a few bits. Every other clock has paths, so there it is an error.
    pub(crate) fn margins(&self, clocks: impl IntoIterator<Item = Clock>) -> Result<Vec<Margin>> {
        let is_oscillator = |net| matches!(net, ClockNet::Oscillator | ClockNet::Passed);
        let margins = clocks.into_iter().map(|clock| (is_oscillator(clock.net), self.clock(clock)));
        margins.filter(|(may_lack, margin)| margin.is_ok() || !may_lack).map(|it| it.1).collect()
    }

    /// Each clock's margin, on a chip whose serial clock reaches only hard cells. There is no path to time on that one,
    /// so the chip's rating stands in.
    pub(crate) fn geared_margins(&self, chip: &Chip, clocks: &[Clock]) -> Result<Vec<Margin>> {
        let (serial, others): (Vec<Clock>, _) = clocks.iter().partition(|clock| clock.net == ClockNet::Serial);
        let rating = chip.part.ratings.clock.0 / 1e6;
        let rated = serial.iter().map(|clock| Margin::clock("serial clock, by its rating", rating, clock.rate.0 / 1e6));
        Ok(rated.chain(self.margins(others)?).collect())
    }

    /// The longest data path from one clock's rising edge to another's.
    pub fn delay_ns(&self, from: ClockNet, to: ClockNet) -> Result<f64> {
        let rises = |edge: &str, net| edge.strip_prefix("posedge ").is_some_and(|name| is_net(name, net));
        let paths = self.critical_paths.iter().filter(|path| rises(&path.from, from) && rises(&path.to, to));
        let is_data = |segment: &&Segment| !matches!(segment.kind.as_str(), "clk-to-clk" | "clk-skew");
        let delays = paths.map(|path| path.path.iter().filter(is_data).map(|segment| segment.delay).sum());
        let untimed = || Failed(format!("nextpnr did not time the paths from {} to {}", from.name(), to.name()));
        delays.reduce(f64::max).map(hundredths).with_context(untimed)
    }

    /// How many cells of a kind are in use.
    pub fn cells(&self, kind: &str) -> Result<usize> {
        let count = self.utilization.get(kind).map(|cells| cells.used);
        count.with_context(|| Failed(format!("nextpnr did not count its {kind} cells")))
    }
}

/// The report's further digits are those of a 32-bit float.
fn hundredths(figure: f64) -> f64 {
    (figure * 100.0).round() / 100.0
}

/// A net's name follows the path of its instance, and nextpnr adds to it around a `$` when it puts a buffer in. One
/// that comes straight from a port may have the port's name.
fn is_net(name: &str, net: ClockNet) -> bool {
    name.split(['$', '.']).any(|part| part.trim_end_matches('_') == net.name() || Some(part) == net.port())
}

#[cfg(test)]
mod tests {
    use super::*;
    use lvdsgen_panel::Hertz;

    fn report() -> Report {
        let segments = r#"[{"type": "clk-to-clk", "delay": 9}, {"type": "clk-to-q", "delay": 0.54000002},
            {"type": "routing", "delay": 3.5}, {"type": "setup", "delay": 0.46}]"#;
        let json = format!(
            r#"{{"fmax": {{"serial_clock": {{"achieved": 250.0001}}, "clk$SB_IO_IN_$glb_clk": {{"achieved": 300}}}},
            "utilization": {{"LC": {{"available": 7680, "used": 3210}}}},
            "critical_paths": [{{"from": "posedge pixel_clock", "to": "posedge serial_clock", "path": {segments}}}]}}"#
        );
        serde_json::from_str(&json).unwrap()
    }

    #[test]
    fn clocks_paths_and_cells_are_read() {
        let percent = |net, hz| report().clock(Clock { net, rate: Hertz(hz) }).unwrap().percent();
        assert!(percent(ClockNet::Serial, 253.125e6) < 0.0);
        assert_eq!(percent(ClockNet::Oscillator, 100e6), 200.0);
        assert_eq!(report().delay_ns(ClockNet::Pixel, ClockNet::Serial).unwrap(), 4.5);
        assert_eq!(report().cells("LC").unwrap(), 3210);
    }

    #[test]
    fn an_oscillator_with_no_paths_is_no_fault() {
        let margins = |nets: [ClockNet; 2]| report().margins(nets.map(|net| Clock { net, rate: Hertz(27e6) }));
        assert_eq!(margins([ClockNet::Serial, ClockNet::Oscillator]).unwrap().len(), 2);
        assert_eq!(margins([ClockNet::Serial, ClockNet::Passed]).unwrap().len(), 1);
        assert!(margins([ClockNet::Serial, ClockNet::Control]).is_err());
    }

    #[test]
    fn what_was_not_timed_is_an_error() {
        assert!(report().clock(Clock { net: ClockNet::Pixel, rate: Hertz(1e6) }).is_err());
        assert!(report().delay_ns(ClockNet::Serial, ClockNet::Pixel).is_err());
    }
}
