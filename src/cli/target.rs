//! The options that say what to drive and with which board, shared by the subcommands.

use super::output;
use super::values::{colour, one_of};
use anyhow::{Result, ensure};
use lvdsgen::{Build, GenericCore, Plan, Presets, Project};
use lvdsgen_flow::board;
use lvdsgen_panel::Overrides;
use lvdsgen_plan::{Options, UserSource, presets};
use std::{path::PathBuf, time::Duration};

/// A panel, and what overrides its description.
#[derive(clap::Args, Clone, Debug)]
pub struct PanelArgs {
    /// The model on the panel's label, a size such as 1366x768, a description, or any file that `import` reads (`-` for
    /// standard input). PANEL@HZ sets the refresh rate
    #[arg(help_heading = None, required = true)]
    panel: Option<String>,
    #[command(flatten)]
    overrides: Overrides,
}

/// A panel, a board, and the choices that make a plan of them.
#[derive(clap::Args, Clone, Debug)]
pub struct PlanArgs {
    #[command(flatten)]
    panel: PanelArgs,
    #[arg(long, help_heading = "Design")]
    #[arg(help = format!("A built-in board's name (see `lvdsgen boards`) or a description [default: {}]", board::DEFAULT))]
    board: Option<PathBuf>,
    /// Show live video from a parallel RGB input of 24 or 18 bits
    #[arg(long, value_parser = one_of(&[("rgb", 24usize), ("rgb18", 18)]), help_heading = "Design")]
    input: Option<usize>,
    #[command(flatten)]
    options: Options,
}

/// A target, and the picture of the commands that make gateware.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Your own picture")]
pub struct DesignArgs {
    /// A Verilog file with a module `source` that draws the picture. Repeat it for further files
    #[arg(long, value_name = "FILE.v", requires = "source_latency", conflicts_with = "input")]
    source: Vec<PathBuf>,
    /// Clocks from a pixel's coordinates to its colour [default for --core: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=UserSource::MAX_LATENCY as i64))]
    source_latency: Option<u8>,
    /// Start on this PNG or JPEG. Repeat it, or give a folder, for a slide show. With --input, it is the PNG that `sim` sends
    #[arg(long, value_name = "FILE", conflicts_with = "source")]
    image: Vec<PathBuf>,
    /// How long each picture of a slide show stays, or 0 for no timer [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    #[arg(requires = "image", conflicts_with = "source")]
    every: Option<Duration>,
    /// What lies under the transparent parts of the image: black, white, grey, or RRGGBB in hexadecimal [default:
    /// that of the three on which it shows best]
    #[arg(long, value_name = "COLOUR", value_parser = colour, requires = "image", conflicts_with = "source")]
    background: Option<[u8; 3]>,
    /// Dither the picture to the panel's depth
    #[arg(long)]
    dither: bool,
    /// Add a terminal for `ctl text`, a banner after each change, and a crosshair for `ctl cursor`
    #[arg(long)]
    text: bool,
    #[command(flatten)]
    target: PlanArgs,
}

pub const OWN_BOARD: &str = "The board's description, if it is not a built-in one";

/// What `ctl tune` and `ctl find` share.
#[derive(clap::Args)]
pub struct ModeArgs {
    /// Write the mode to this new file, as a panel's description
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    #[arg(long, help = OWN_BOARD)]
    pub board: Option<PathBuf>,
}

/// Lets the panel be left out where one of `options` is given. `mut_arg` would move it behind the further panels.
pub fn panel_optional_with(options: &'static [&'static str]) -> impl Fn(clap::Arg) -> clap::Arg {
    move |arg| if arg.get_id() == "panel" { arg.required(false).required_unless_present_any(options) } else { arg }
}

/// Gives a builder a setting, if the option was given.
pub fn with<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

impl PanelArgs {
    pub fn project(self) -> Project {
        Project::of(self.panel.unwrap_or_default(), self.overrides, Options::default())
    }
}

impl PlanArgs {
    pub fn project(self) -> Project {
        let project = Project::of(self.panel.panel.unwrap_or_default(), self.panel.overrides, self.options);
        with(with(project, self.board, Project::board), self.input, Project::video_input)
    }

    pub fn plan(self) -> Result<Plan> {
        plan(&self.project())
    }
}

impl DesignArgs {
    fn project(self) -> Result<Project> {
        ensure!(
            self.image.is_empty() || self.target.input.is_none(),
            "a design with --input shows its video, and only `sim` can send it an --image; leave one of them out"
        );
        let latency = self.source_latency.unwrap_or_default().into();
        let files = Some(self.source).filter(|files| !files.is_empty());
        let project = with(self.target.project(), files, |project, files| project.verilog_source(files, latency));
        let project = with(project, self.background, Project::background);
        let project = with(project, self.every, Project::every).progress(|stage, _| output::say("note", stage));
        let images = Some(self.image).filter(|files| !files.is_empty());
        Ok(with(project, images, Project::images).dither(self.dither).text(self.text))
    }

    fn tester(self) -> Result<Project> {
        ensure!(
            !self.source.is_empty() || self.source_latency.is_none(),
            "--source-latency is that of a pixel source; give one with --source FILE.v"
        );
        self.project()
    }

    pub fn plan(self) -> Result<Plan> {
        plan(&self.tester()?)
    }

    /// With the same options for each of the `further` panels. A universal design with no panel gets the common sizes.
    pub fn presets(self, further: Vec<String>, is_universal: bool, reused: Option<&Build>) -> Result<Presets> {
        let panels = Vec::from_iter(self.target.panel.panel.clone().into_iter().chain(further));
        let project = reused.into_iter().try_fold(self.tester()?, Project::reusing)?;
        let projects = if panels.is_empty() { project.common_sizes() } else { project.for_each(panels) }?;
        let presets = if is_universal { Presets::universal(&projects) } else { Presets::new(&projects) }?;
        let each = |said: &dyn Fn(&Plan) -> Vec<String>| {
            presets::numbered(Vec::from_iter(presets.plans().iter().map(said)).iter().map(Vec::as_slice))
        };
        let is_plain = |plan: &Plan, it: &String| !plan.hazards().contains(it) && !plan.panel().guesses().contains(it);
        output::warn(&each(&|plan| plan.warnings().iter().filter(|it| is_plain(plan, it)).cloned().collect()), &[]);
        let notes = each(&|plan| plan.panel().guesses_in_short(|_| true).into_iter().chain(plan.still()).collect());
        notes.iter().for_each(|note| output::say("note", note));
        output::keep_hazards(presets.hazards());
        Ok(presets)
    }

    /// Takes the image away, if it is for a video input.
    pub fn take_video(&mut self) -> Option<PathBuf> {
        (self.target.input.is_some() && self.image.len() == 1).then(|| self.image.remove(0))
    }

    /// The latency that the embeddable core allows its user.
    pub fn core_latency(&self) -> usize {
        self.source_latency.unwrap_or(1).into()
    }

    pub fn is_generic(&self) -> bool {
        self.target.board.as_deref().is_some_and(board::is_generic)
    }

    pub fn core(self) -> Result<Plan> {
        plan(&self.project()?)
    }

    pub fn generic_core(self, oscillator: Option<f64>) -> Result<GenericCore> {
        let core = self.project()?.generic_core(oscillator)?;
        output::warn_of(core.panel(), |_| true);
        output::warn_beyond(core.panel(), core.warnings(), core.hazards());
        Ok(core)
    }
}

/// Makes the plan, and prints its warnings. The panel's come first, as a guess among them may explain a refusal.
pub fn plan(project: &Project) -> Result<Plan> {
    let panel = project.panel()?;
    output::warn_of(&panel, |_| true);
    let plan = project.plan_for(&panel)?;
    output::warn_beyond(&panel, plan.warnings(), plan.hazards());
    plan.still().into_iter().for_each(|still| output::say("note", still));
    Ok(plan)
}
