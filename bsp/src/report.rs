//! A build folder: `report.json`, and the files that it vouches for.

use crate::design::{Design, SOURCE_FILE};
use crate::ecp5::NETLIST_FILE;
use crate::flow::timing::Margin;
use crate::folder::sha256;
use crate::source::Source;
use crate::vendor::{Routed, vendor};
use crate::{Board, Family, Summary, input};
use anyhow::{Context, Result, ensure};
use lvdsgen_hdl::{pattern::Pattern, remap::Remap as Slips};
use lvdsgen_panel::{Hertz, Panel, Schedule, text};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::{fs, path::Path, path::PathBuf};

const VERSION: u32 = 1;
const REPORT: &str = "report.json";
const AGAIN: &str = "run `lvdsgen build` again";
/// What `verify` saw. A new build removes it.
pub const VERIFIED_PICTURE: &str = "verify.png";

/// What every build writes, beside its constraints and its bitstream.
pub const ALWAYS: [&str; 5] = [REPORT, "top.v", "nextpnr.log", "panel.toml", "board.toml"];

/// Every file that a build for any chip may write. Those that a build does not write, it removes.
pub fn file_names() -> Vec<&'static str> {
    let shared = ALWAYS.into_iter().chain([SOURCE_FILE, VERIFIED_PICTURE]);
    let own = [Family::Ice40, Family::Ecp5].into_iter().flat_map(|family| vendor(family).file_names());
    shared.chain(own).chain(["placement.ys", NETLIST_FILE, input::EDID_FILE, input::RASPBERRY_PI_FILE]).collect()
}

/// What was built, and how well it closed timing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    /// The version of the build folder's format.
    pub version: u32,
    #[serde(flatten)]
    pub summary: Summary,
    pub package: String,
    pub reference_hz: f64,
    /// Each signal's ball.
    pub pins: BTreeMap<String, String>,
    pub pattern: Pattern,
    pub brightness: u8,
    pub slips: Slips,
    pub schedule: Schedule,
    pub source_latency: Option<usize>,
    pub seed: u32,
    pub cells: usize,
    pub timing: Vec<Margin>,
    /// The SHA-256 of each file.
    pub files: BTreeMap<String, String>,
}

impl Report {
    /// Completes the build in `work`.
    pub(crate) fn write(design: &Design, work: &Path, seed: u32, routed: Routed) -> Result<Self> {
        let plan = &design.plan;
        fs::write(work.join("panel.toml"), plan.panel.to_toml())?;
        fs::write(work.join("board.toml"), &plan.board.text)?;
        plan.source_files().into_iter().try_for_each(|(name, bytes)| fs::write(work.join(name), bytes))?;
        // The log holds run times, so it differs between equal builds.
        let written = file_names().into_iter().filter(|&name| name != "nextpnr.log" && work.join(name).exists());
        let report = Self {
            version: VERSION,
            summary: plan.summary(),
            package: plan.board.chip.icestorm_package(),
            reference_hz: plan.board.oscillator.0,
            pins: plan.pins.iter().map(|pin| (pin.signal.clone(), pin.ball.clone())).collect(),
            pattern: design.config.pattern,
            brightness: plan.brightness,
            slips: plan.slips.clone(),
            schedule: plan.schedule,
            source_latency: design.source.as_ref().map(|source| source.latency),
            seed,
            cells: routed.cells,
            timing: routed.margins,
            files: written.map(|name| Ok((name.to_owned(), sha256(&work.join(name))?))).collect::<Result<_>>()?,
        };
        fs::write(work.join(REPORT), serde_json::to_string_pretty(&report)? + "\n")?;
        Ok(report)
    }

    /// The path of a file in `folder`, if it is the one that was built.
    fn vouch(&self, folder: &Path, name: &str) -> Result<PathBuf> {
        let (path, shown) = (folder.join(name), folder.display());
        ensure!(path.exists(), "{name} is missing from {shown}; {AGAIN}");
        ensure!(
            self.files.get(name) == Some(&sha256(&path)?),
            "{name} in {shown} is not the one that was built: it is damaged, edited or from another build; {AGAIN}"
        );
        Ok(path)
    }
}

/// A build folder whose files are the ones that were built together.
pub struct Build {
    pub folder: PathBuf,
    pub report: Report,
    pub panel: Panel,
    pub board: Board,
    pub source: Option<Source>,
    pub bitstream: PathBuf,
}

impl Build {
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let shown = folder.display();
        ensure!(folder.is_dir(), "{shown} is not a folder; give the one that `lvdsgen build` wrote");
        ensure!(folder.join(REPORT).exists(), "{shown} has no {REPORT}, so it holds no finished build; {AGAIN}");
        let damaged = || format!("{REPORT} in {shown} is damaged; {AGAIN}");
        let json: serde_json::Value =
            serde_json::from_str(text::read(folder.join(REPORT))?.text()).with_context(damaged)?;
        let version = json["version"].as_u64().with_context(damaged)?;
        ensure!(
            version <= u64::from(VERSION),
            "{shown} is from a newer lvdsgen (format {version}); upgrade, or {AGAIN}"
        );
        let report: Report = serde_json::from_value(json).with_context(damaged)?;

        let vouched = |name: &str| report.vouch(folder, name);
        for name in file_names().into_iter().filter(|name| report.files.contains_key(*name)) {
            vouched(name)?;
        }
        let panel = Panel::from_toml("panel.toml", &fs::read_to_string(vouched("panel.toml")?)?)?;
        let board = Board::from_toml("board.toml", &fs::read_to_string(vouched("board.toml")?)?)?;
        let source = report.source_latency.map(|latency| Source::read(&vouched(SOURCE_FILE)?, latency)).transpose()?;
        let bitstream = vouched(vendor(board.chip.family).file_names()[1])?;
        let build = Self { folder: folder.to_owned(), report, panel, board, source, bitstream };
        ensure!(build.is_coherent(), "{REPORT} in {shown} does not agree with the other files; {AGAIN}");
        Ok(build)
    }

    /// The path of one of the build's files.
    pub fn vouched(&self, name: &str) -> Result<PathBuf> {
        self.report.vouch(&self.folder, name)
    }

    /// The port clock that the build was made for.
    pub fn port_clock(&self) -> Hertz {
        Hertz(self.report.summary.mode.clock_hz)
    }

    /// The report has no hash of its own, so what is used of it is held against the descriptions.
    fn is_coherent(&self) -> bool {
        let (report, link) = (&self.report, &self.panel.link);
        let is_order = |order: &[usize], count: usize| order.len() == count && (0..count).all(|i| order.contains(&i));
        report.pins.iter().all(|(signal, ball)| self.board.ball(signal) == Some(ball))
            && link.leg_names().all(|leg| report.pins.contains_key(&leg))
            && report.summary.mapping == link.mapping
            && report.summary.input.is_none_or(|input| input.fits(&self.panel, &report.summary.mode))
            && report.timing.iter().all(|margin| margin.percent() >= 0.0)
            && is_order(&report.slips.port_order, link.ports)
            && report.slips.lane_order.len() == link.ports
            && report.slips.lane_order.iter().all(|order| is_order(order, link.lanes() + 1))
    }
}
