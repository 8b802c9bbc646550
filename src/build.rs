//! From a plan to a build folder.

use crate::Plan;
use crate::progress::{self, Progress};
use anyhow::Result;
use lvdsgen_bsp::timing::Unit;
use lvdsgen_flow::report;
use lvdsgen_panel::Hertz;
use lvdsgen_plan::{row, table::columns};
use std::{fmt, path::Path};

/// Does what `lvdsgen build` does. It needs yosys, and the tools of the board's chip family.
///
/// ```no_run
/// use lvdsgen::{Builder, Flasher, Project, Verifier};
///
/// let plan = Project::new("st3151b01-1").plan()?;
/// let build = Builder::new(&plan).progress(|stage, _| eprintln!("{stage}")).run("out/tester")?;
/// Verifier::new(&build).run()?.ensure_passed()?;
/// Flasher::new(&build, None)?.run(&mut std::io::stderr())?;
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[must_use]
pub struct Builder<'a> {
    plan: &'a Plan,
    seed: u32,
    progress: Progress<'a>,
}

impl<'a> Builder<'a> {
    /// Each setting has the default of the command's option.
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, seed: 1, progress: progress::silent() }
    }

    /// The first of the ten placement seeds to try.
    pub fn seed(self, seed: u32) -> Self {
        Self { seed, ..self }
    }

    /// As [`Simulator::progress`](crate::Simulator::progress).
    pub fn progress(self, show: impl Fn(&str, Option<f64>) + 'a) -> Self {
        Self { progress: Box::new(show), ..self }
    }

    /// Writes the folder `out` if timing closes. On any failure it stays as it was.
    pub fn run(self, out: impl AsRef<Path>) -> Result<Build> {
        lvdsgen_flow::build::build(&self.plan.design()?, out.as_ref(), self.seed, &self.progress)?;
        Build::open(out)
    }
}

/// A build folder whose files are the ones that were built together. It is displayed with its size and its timing.
pub struct Build(pub(crate) report::Build);

impl Build {
    /// Opens a folder that any release wrote, and checks each file's hash.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        report::Build::open(folder).map(Self)
    }

    /// The name of the panel that it is for.
    pub fn panel(&self) -> &str {
        &self.0.panel.name
    }

    /// The name of the board that it is for.
    pub fn board(&self) -> &str {
        &self.0.board.name
    }

    /// What that board's description calls it in full.
    pub fn board_title(&self) -> &str {
        &self.0.board.title
    }

    /// The file that goes into the board's flash.
    pub fn bitstream(&self) -> &Path {
        &self.0.bitstream
    }

    /// Its `report.json`.
    pub fn to_json(&self) -> String {
        format!("{:#}", serde_json::json!(self.0.report))
    }
}

impl fmt::Display for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report::Build { report, panel, board, .. } = &self.0;
        let refresh = Hertz(report.summary.mode.refresh_hz);
        writeln!(f, "{}: {} x {} at {refresh}, on {}", panel.name, panel.width, panel.height, board.name)?;
        writeln!(f, "{} of {} logic cells, seed {}\n", report.cells, board.chip.part.cells, report.seed)?;
        let mut rows = vec![row!["timing", "achieved", "limit", "margin"]];
        rows.extend(report.timing.iter().map(|margin| {
            let unit = if margin.unit == Unit::MHz { "MHz" } else { "ns" };
            let figure = |value: f64| format!("{value:.2} {unit}");
            row![margin.name, figure(margin.achieved), figure(margin.needed), format!("{:+.0} %", margin.percent())]
        }));
        f.write_str(&columns("  ", &rows))
    }
}
