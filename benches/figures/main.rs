//! Measures the figures of `docs/figures.md` and `docs/evidence.md`, and prints them as Markdown.

mod limits;
mod photographs;
mod sweep;

use anyhow::{Context, Result, ensure};
use lvdsgen_bsp::clock::{Clock, ClockNet};
use lvdsgen_bsp::{Board, netlist, nextpnr, timing::Margin, timing::Routed};
use lvdsgen_flow::board;
use lvdsgen_flow::{build, stored::Build, tools::Work};
use lvdsgen_panel::{Hertz, Overrides, builtin_names};
use lvdsgen_plan::{Design, Options, Plan};
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::parallel;
use std::{fs, path::Path, process::Command};

const PANEL: &str = "v370h3-ph3@120";
const LVDSGEN: &str = env!("CARGO_BIN_EXE_lvdsgen");
type Part = fn(&Path) -> Result<()>;

fn main() -> Result<()> {
    let parts: [(&str, Part); 11] = [
        ("speed", speed),
        ("core", core),
        ("seeds", seeds),
        ("universal", universal),
        ("boards", boards),
        ("extras", extras),
        ("photographs", photographs::run),
        ("logic", limits::logic),
        ("catalog", limits::catalog),
        ("decode", decode),
        ("sweep", sweep::run),
    ];
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    ensure!(asked.iter().all(|name| parts.iter().any(|part| part.0 == name)), "no such part; see the Makefile");
    for (name, part) in parts.into_iter().filter(|part| asked.is_empty() || asked.iter().any(|name| name == part.0)) {
        println!("\n## {name}\n");
        part(tempfile::tempdir()?.path())?;
    }
    Ok(())
}

/// Runs a command with a cache of its own in `work`. Gives its output, its seconds and its peak megabytes.
fn timed(work: &Path, program: &str, args: &[&str]) -> Result<(String, f64, f64)> {
    let mut command = Command::new("/usr/bin/time");
    command.args(["-o", "time.txt", "-f", "%e %M", program]).args(args);
    let output = command.current_dir(work).env("XDG_CACHE_HOME", work).output().context("run `make setup`")?;
    ensure!(output.status.success(), "{program} {args:?}: {}", String::from_utf8_lossy(&output.stderr));
    let figures = fs::read_to_string(work.join("time.txt"))?;
    let (seconds, kilobytes) = figures.trim().split_once(' ').context("time gave no figures")?;
    Ok((String::from_utf8(output.stdout)?, seconds.parse()?, kilobytes.parse::<f64>()? / 1e3))
}

fn speed(work: &Path) -> Result<()> {
    println!("| | Time | Peak memory |\n|---|---|---|");
    let jobs: [(&str, &[&str]); 6] = [
        ("`check`", &["check", PANEL]),
        ("`sim`, Verilator, cold", &["sim", PANEL, "--engine", "verilator"]),
        ("`sim`, Verilator, cached", &["sim", PANEL, "--engine", "verilator"]),
        ("`sim`, built-in engine", &["sim", PANEL, "--engine", "builtin"]),
        ("`build`", &["build", PANEL, "--out", "build"]),
        ("`verify`", &["verify", "build"]),
    ];
    for (name, args) in jobs {
        let (_, seconds, megabytes) = timed(work, LVDSGEN, args)?;
        println!("| {name} | {seconds:.2} s | {megabytes:.0} MB |");
    }
    Ok(())
}

fn core(work: &Path) -> Result<()> {
    timed(work, LVDSGEN, &["verilog", PANEL, "--core", "--out", "core"])?;
    let (log, ..) = timed(work, "yosys", &["-p", "synth_ice40 -top lvds_tx", "core/lvds_tx.v"])?;
    let statistics = log.rsplit("Number of cells").next().unwrap_or_default();
    let count = |kind: &str| -> usize {
        let rows = statistics.lines().filter(|line| line.trim_start().starts_with(kind));
        rows.filter_map(|line| line.split_whitespace().nth(1)?.parse::<usize>().ok()).sum()
    };
    timed(work, "make", &["-f", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/core/Makefile")])?;
    let report: nextpnr::Report = serde_json::from_slice(&fs::read(work.join("nextpnr.json"))?)?;
    let serial = report.clock(Clock { net: ClockNet::Serial, rate: Hertz::default() })?.achieved;
    println!("| | Core |\n|---|---|");
    println!("| LUTs | {} |\n| Flip-flops | {} |", count("SB_LUT4"), count("SB_DFF"));
    println!("| Serial clock, with its template | {serial:.0} MHz |");
    Ok(())
}

fn design(panel: &str, board: Board) -> Result<Plan> {
    let (panel, refresh) = lvdsgen_panel::split_rate(panel)?;
    let panel = lvdsgen_panel::load(panel, &Overrides::default())?.panel;
    Plan::new(panel, board, &Options { refresh, ..Options::default() })
}

/// Does `job` for each item, on every core, and keeps the order.
fn in_parallel<T: Sync, R: Send>(items: &[T], job: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    parallel::map(items, &|_, _| (), |item, _| job(item)).into_iter().collect()
}

fn tightest(margins: &[Margin]) -> f64 {
    margins.iter().map(Margin::percent).fold(f64::INFINITY, f64::min)
}

/// Synthesises a design once, and places it with the first seeds.
fn place(design: impl Fn() -> Result<Design> + Sync, seeds: u32, work: &Path) -> Result<Vec<Routed>> {
    build::synthesise(&design()?, &Work(work), &|_, _| ())?;
    in_parallel(&Vec::from_iter(1..=seeds), |&seed| {
        let (design, own) = (design()?, tempfile::tempdir()?);
        for name in [netlist::FILE, design.family().files().constraints] {
            fs::copy(work.join(name), own.path().join(name))?;
        }
        design.family().route(&design.board().chip, &design.clocks(), seed, &Work(own))
    })
}

/// The least, the median and the greatest.
fn spread(figures: impl IntoIterator<Item = f64>) -> [f64; 3] {
    let mut all = Vec::from_iter(figures);
    all.sort_by(f64::total_cmp);
    [all[0], (all[(all.len() - 1) / 2] + all[all.len() / 2]) / 2.0, all[all.len() - 1]]
}

fn closed(routed: &[Routed]) -> usize {
    routed.iter().filter(|routed| tightest(&routed.margins) >= 0.0).count()
}

fn seeds(work: &Path) -> Result<()> {
    let routed = place(|| Ok(design(PANEL, board::load(board::DEFAULT)?)?.design.clone()), 20, work)?;
    println!("{} of 20 seeds close timing, in {} logic cells.\n", closed(&routed), routed[0].cells);
    println!("| | Least | Median | Greatest | Limit |\n|---|---|---|---|---|");
    for (index, Margin { name, needed, unit, .. }) in routed[0].margins.iter().enumerate() {
        let ([least, median, greatest], unit) =
            (spread(routed.iter().map(|it| it.margins[index].achieved)), serde_json::to_value(unit)?);
        let unit = unit.as_str().unwrap_or_default();
        println!("| {name}, {unit} | {least:.1} | {median:.1} | {greatest:.1} | {needed:.1} |");
    }
    Ok(())
}

fn universal(work: &Path) -> Result<()> {
    println!("| Board | Cells | Seeds that close | Serial clock | Pixel clock |\n|---|---|---|---|---|");
    let has_one = |name: &&str| board::load(name).is_ok_and(|it| lvdsgen_plan::universal::facts(&it, None).is_ok());
    for name in board::builtin_names().into_iter().filter(has_one) {
        let options = || Options { universal: true, ..Options::default() };
        let panel = || lvdsgen_panel::load("800x480", &Overrides::default());
        let routed = place(|| Plan::new(panel()?.panel, board::load(name)?, &options())?.gateware(), 10, work)?;
        let [serial, pixel] = [0, 1].map(|index| {
            let [least, median, greatest] = spread(routed.iter().map(|it| it.margins[index].achieved));
            format!("{least:.0} / {median:.0} / {greatest:.0}, for {:.1}", routed[0].margins[index].needed)
        });
        println!("| {name} | {} | {} of 10 | {serial} | {pixel} |", routed[0].cells, closed(&routed));
    }
    Ok(())
}

fn boards(work: &Path) -> Result<()> {
    println!(
        "| Board | Panel | Port clock | Totals | Refresh | Against the pin rating | Tightest timing margin | Cells |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let panels = builtin_names().map(|panel| if PANEL.starts_with(panel) { PANEL } else { panel });
    let defaults = board::builtin_names().into_iter().flat_map(|board| panels.map(|panel| (board, panel)));
    let others = [("icebreaker", "800x480"), ("ulx3s", "800x480"), ("ecp5-evn", "st3151b01-1@75")];
    let is_driven = |&(board, panel): &_| board::load(board).and_then(|it| design(panel, it)).is_ok();
    let jobs: Vec<_> = defaults.filter(is_driven).chain(others).collect();
    let rows = in_parallel(&jobs, |&(board, panel)| {
        let design = design(panel, board::load(board)?)?;
        let out = tempfile::tempdir_in(work)?;
        build::build(&design, &[], out.path(), 1, &|_, _| ())?;
        let report = Build::open(&out)?.report;
        let (plan, mode) = (&design, &design.mode);
        let rating = plan.excess_percent.map_or("inside".to_owned(), |excess| format!("{excess:.2} % over"));
        let (totals, margin) = (format!("{} × {}", mode.h_total, mode.v_total), tightest(&report.timing));
        let (clock, refresh, cells) = (mode.clock, mode.refresh(), report.cells);
        Ok(format!("| {board} | {panel} | {clock} | {totals} | {refresh} | {rating} | {margin:+.0} % | {cells} |"))
    })?;
    println!("{}", rows.join("\n"));
    Ok(())
}

fn extras(work: &Path) -> Result<()> {
    let shade = |x: u32, y: u32| [x * 40, y * 72, (x ^ y) * 16].map(|level| level as u16);
    fs::write(work.join("still.png"), Picture::from_fn(1600, 900, 16, shade).to_png())?;
    let jobs = [
        "v370h3-ph3@120 --text",
        "v370h3-ph3@120 --image still.png",
        "1920x1080@120 --depth 8 --image still.png --dither",
        "1920x1080@120 --depth 8 --image still.png --dither --text",
    ];
    println!("| `build` | Cells | Tightest timing margin | Seed |\n|---|---|---|---|");
    let rows = in_parallel(&jobs, |job| {
        let out = tempfile::tempdir_in(work)?;
        fs::copy(work.join("still.png"), out.path().join("still.png"))?;
        timed(out.path(), LVDSGEN, &Vec::from_iter(["build", "--out", "."].into_iter().chain(job.split(' '))))?;
        let report = Build::open(&out)?.report;
        Ok(format!("| `{job}` | {} | {:+.0} % | {} |", report.cells, tightest(&report.timing), report.seed))
    })?;
    println!("{}", rows.join("\n"));
    Ok(())
}

fn decode(work: &Path) -> Result<()> {
    let transmitter = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/transmitter.v");
    let options = "--binary --trace --top-module tb -GWIDTH=1920 -GHEIGHT=1080 -GH_TOTAL=1100 -GV_TOTAL=1125 \
                   -GSLOT_PS=1924 -GFRAMES=2";
    timed(work, "verilator", &options.split_whitespace().chain([transmitter]).collect::<Vec<_>>())?;
    timed(work, "obj_dir/Vtb", &[])?;
    let (_, seconds, megabytes) = timed(work, LVDSGEN, &["decode", "tb.vcd", "st3151b01-1", "--pattern", "coords"])?;
    let size = fs::metadata(work.join("tb.vcd"))?.len() as f64 / 1e6;
    println!("{size:.0} MB at {:.0} MB/s, in {megabytes:.0} MB of memory.", size / seconds);
    Ok(())
}
