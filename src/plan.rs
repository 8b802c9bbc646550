//! A checked design.

use crate::{Core, Mode, Panel, StreamFormat, verilog_folder};
use anyhow::Result;
use lvdsgen_flow::source;
use lvdsgen_plan::{overview, summary::Summary};
use serde_json::json;
use std::fmt;
use std::path::{Path, PathBuf};

/// A panel on a board, checked against every limit that needs no outside tool. [`Project::plan`](crate::Project::plan)
/// makes it, and nothing changes it afterwards. It is displayed as `lvdsgen check` prints it.
///
/// ```
/// let plan = lvdsgen::Project::new("v370h3-ph3").refresh(100.0).plan()?;
/// assert_eq!(plan.mode().refresh_hz.round(), 100.0);
/// let limits = plan.limits();
/// let clock = limits.iter().find(|limit| limit.name == "port clock").unwrap();
/// assert!(clock.is_met() && clock.unit == "MHz");
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) inner: lvdsgen_plan::Plan,
    pub(crate) panel: Panel,
    /// The files that it was made from, which no output may replace.
    pub(crate) inputs: Vec<PathBuf>,
    /// What is to lie under the transparent parts of a picture.
    pub(crate) background: Option<[u8; 3]>,
}

/// One figure of a [`Plan`], beside the bounds that the panel or the chip puts on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// As `lvdsgen check` names it.
    pub name: String,
    /// Of every number here.
    pub unit: String,
    /// For a figure that varies, the smallest.
    pub value: f64,
    /// For a figure that varies, the largest.
    pub up_to: Option<f64>,
    /// The lower bound, if one is stated.
    pub min: Option<f64>,
    /// The upper bound, if one is stated.
    pub max: Option<f64>,
    /// The distance to the nearer bound, negative outside it.
    pub margin: Option<f64>,
    /// The bounds, or the chip's figure, are inferred, borrowed or guessed.
    pub unconfirmed: bool,
}

impl Limit {
    /// A plan can have limits that are not met, such as a chip's worst-case jitter.
    pub fn is_met(&self) -> bool {
        self.margin.is_none_or(|margin| margin >= 0.0)
    }
}

impl Plan {
    /// The panel that it is for.
    pub fn panel(&self) -> &Panel {
        &self.panel
    }

    /// The timing that was chosen.
    pub fn mode(&self) -> Mode {
        Mode::new(self.inner.mode)
    }

    /// The same panel, with that timing as its typical one. A description of it gives this mode again.
    pub fn panel_as_planned(&self) -> Panel {
        Panel(lvdsgen_plan::universal::as_it_runs(&self.inner).into())
    }

    /// Every limit that `lvdsgen check` shows.
    pub fn limits(&self) -> Vec<Limit> {
        let limit = |&lvdsgen_plan::limits::Limit {
                         name, unit, value, up_to, min, max, margin, unconfirmed, ..
                     }| {
            Limit { name: name.to_owned(), unit: unit.to_owned(), value, up_to, min, max, margin, unconfirmed }
        };
        self.inner.limits.iter().map(limit).collect()
    }

    /// All that its user should see. The panel's own warnings come first, and the hazards last.
    pub fn warnings(&self) -> &[String] {
        &self.inner.warnings
    }

    /// Those of the warnings that may leave the screen dark or harm a part, each with what to do.
    pub fn hazards(&self) -> &[String] {
        &self.inner.hazards
    }

    /// What was made of an [image](crate::Project::image), in words.
    pub fn still(&self) -> Option<String> {
        self.inner.fitting.map(|fitting| fitting.to_string())
    }

    /// What `lvdsgen check --json` prints.
    pub fn to_json(&self) -> String {
        crate::json::merged([json!(Summary::new(&self.inner)), json!({ "limits": self.inner.limits })])
    }

    /// Writes the design as Verilog with its constraints, as `lvdsgen verilog` does, and gives the files' paths.
    pub fn write_verilog(&self, out: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        self.check_source()?;
        verilog_folder::write(out.as_ref(), &self.inputs, &self.inner)
    }

    /// The embeddable core for this panel and board, to be given its form and written.
    pub fn core(&self) -> Core {
        Core::new(&self.inner, &self.inputs)
    }

    /// Writes the [core](Self::core) that takes a pixel `latency` clocks after it asks for it.
    pub fn write_core(&self, out: impl AsRef<Path>, latency: usize) -> Result<Vec<PathBuf>> {
        self.core().latency(latency).write(out)
    }

    /// Writes the one that takes AXI4-Stream video.
    pub fn write_stream_core(&self, out: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        self.core().stream(StreamFormat::Rgb).write(out)
    }

    /// Has yosys check the syntax, the ports and the logic of a [Verilog source](crate::Project::verilog_source), if
    /// that is installed. Whatever uses the source does so too.
    pub fn check_source(&self) -> Result<()> {
        self.inner.picture.user().filter(|source| source.maker.is_none()).map_or(Ok(()), source::check)
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        overview::write(f, &self.inner)
    }
}
