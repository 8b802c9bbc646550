//! `lvdsgen verilog`.

use super::output;
use super::target::{DesignArgs, with};
use anyhow::{Result, ensure};
use lvdsgen::{Core, Panel, StreamFormat};
use lvdsgen_panel::Hertz;
use lvdsgen_plan::values::clock;
use serde_json::json;
use std::path::PathBuf;

/// The options that a core has no use for. clap waives a `requires` whose target conflicts with another option, so
/// whatever requires `--core` must conflict with these too.
const OF_THE_TESTER: [&str; 7] = ["source", "pattern", "image", "every", "background", "dither", "text"];

/// Write the design as Verilog, with its constraints
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvdsgen verilog v370h3-ph3
  lvdsgen verilog st3151b01-1 --core --source-latency 2 --out core
  lvdsgen verilog st3151b01-1 --core --stream
  lvdsgen verilog st3151b01-1 --core --sync-input --external-clocks --name left
  lvdsgen verilog st3151b01-1 --core --board generic --oscillator 100")]
pub struct Args {
    /// The folder to write [default: out/PANEL/verilog, or out/PANEL/core, or with --name out/PANEL/core-NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the embeddable lvds_tx.v, with a template, a testbench and a FuseSoC core file. With --board generic it has no vendor cell
    #[arg(long, conflicts_with_all = OF_THE_TESTER)]
    core: bool,
    /// Print the files' paths as JSON, and with --core its timing
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    form: FormArgs,
    #[command(flatten)]
    design: DesignArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The core")]
#[group(requires = "core", conflicts_with_all = OF_THE_TESTER)]
struct FormArgs {
    /// Call its file NAME.v, and begin each module's name with NAME [default: lvds_tx]
    #[arg(long)]
    name: Option<String>,
    /// Give the core an AXI4-Stream video input
    #[arg(long, conflicts_with = "source_latency")]
    stream: bool,
    /// How that stream's pixels are packed. It implies --stream [default: rgb]
    #[arg(long, value_name = "FORMAT", ignore_case = true, conflicts_with = "source_latency")]
    stream_format: Option<StreamFormat>,
    /// Take your own DE, HS and VS, with a pixel for each port on pixel_clk
    #[arg(long, conflicts_with_all = ["source_latency", "stream", "stream_format"])]
    sync_input: bool,
    /// With --sync-input: take one pixel at a time, on a clock of the port clock times the ports
    #[arg(long, requires = "sync_input", conflicts_with_all = ["source_latency", "stream", "stream_format"])]
    video_clock: bool,
    /// Take the serial clock from your own PLL, and keep the board's serializer
    #[arg(long)]
    external_clocks: bool,
    /// Add an input that selects VESA or JEIDA
    #[arg(long)]
    mapping_input: bool,
    /// With --board generic: the rate of the clock that times the power steps [default: the port clock's]
    #[arg(long, value_name = "MHZ", value_parser = clock)]
    oscillator: Option<Hertz>,
}

impl FormArgs {
    fn shape(self, core: Core, latency: usize) -> Core {
        let core = match () {
            _ if self.video_clock => core.video_clock(),
            _ if self.sync_input => core.sync_input(),
            _ if self.stream || self.stream_format.is_some() => core.stream(self.stream_format.unwrap_or_default()),
            _ => core.latency(latency),
        };
        with(core, self.name, Core::name).external_clocks(self.external_clocks).mapping_input(self.mapping_input)
    }
}

pub fn run(args: Args) -> Result<()> {
    let out = |panel: &Panel, kind: &str| args.out.unwrap_or_else(|| output::default_folder(panel, kind));
    let (latency, is_generic, oscillator) =
        (args.design.core_latency(), args.design.is_generic(), args.form.oscillator);
    ensure!(is_generic || oscillator.is_none(), "--oscillator is for --board generic; a board has its own");
    let (paths, mut said) = if args.core {
        let (core, panel) = if is_generic {
            args.design.generic_core(oscillator.map(|it| it.0 / 1e6)).map(|it| (it.core(), it.panel().clone()))?
        } else {
            args.design.core().map(|plan| (plan.core(), plan.panel().clone()))?
        };
        let kind = args.form.name.as_ref().map_or("core".to_owned(), |name| format!("core-{name}"));
        let (core, out) = (args.form.shape(core, latency), out(&panel, &kind));
        let [h, v] = core.spans();
        (core.write(out)?, json!({ "ports": panel.ports(), "port_clock_hz": core.mode().clock_hz, "h": h, "v": v }))
    } else {
        let plan = args.design.plan()?;
        (plan.write_verilog(out(plan.panel(), "verilog"))?, json!({}))
    };
    let paths: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    if args.json {
        said["files"] = json!(paths);
        return output::json(&said);
    }
    paths.iter().try_for_each(|path| output::line(format_args!("wrote {path}")))
}
