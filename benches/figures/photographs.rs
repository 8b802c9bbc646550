//! How near a photograph comes to its original.

use super::{LVDSGEN, in_parallel, spread, tightest, timed};
use anyhow::{Context, Result};
use image::imageops::FilterType;
use lvdsgen_flow::stored::Build;
use lvdsgen_receiver::picture::Picture;
use std::path::Path;

/// Debian's package mate-backgrounds has twelve.
const FOLDER: &str = "/usr/share/backgrounds/mate/nature";
const DESIGNS: [(&str, &str); 3] =
    [("st3151b01-1", "alchitry-cu"), ("v370h3-ph3@120", "alchitry-cu"), ("1366x768", "tang-nano-9k")];

pub fn run(work: &Path) -> Result<()> {
    let listed = std::fs::read_dir(FOLDER).context("install the package mate-backgrounds")?;
    let files = Vec::from_iter(listed.flatten().map(|entry| entry.path()));
    println!(
        "| Panel | Board | Least | Median | Greatest | Cells | Tightest timing margin |\n|---|---|---|---|---|---|---|"
    );
    for (panel, board) in DESIGNS {
        let of_file =
            |file: &std::path::PathBuf| decibels(&[panel, "--board", board], file, tempfile::tempdir()?.path());
        let [least, median, greatest] = spread(in_parallel(&files, of_file)?);
        timed(work, LVDSGEN, &["build", panel, "--board", board, "--image", FOLDER, "--out", "built"])?;
        let report = Build::open(work.join("built"))?.report;
        let (cells, margin) = (report.cells, tightest(&report.timing));
        println!("| {panel} | {board} | {least:.1} | {median:.1} | {greatest:.1} | {cells} | {margin:+.0} % |");
    }
    Ok(())
}

/// The original is cut to the panel's shape, so that no black border counts, and scaled by another library than ours.
fn decibels(design: &[&str], file: &Path, work: &Path) -> Result<f64> {
    let panel = lvdsgen::Project::new(design[0]).panel()?;
    let whole = image::open(file)?;
    let height = whole.width() * panel.height() / panel.width() + 1;
    let cut = whole.crop_imm(0, (whole.height() - height) / 2, whole.width(), height);
    let original = cut.resize_exact(panel.width(), panel.height(), FilterType::Lanczos3).to_rgb8();
    original.save(work.join("original.png"))?;
    let mut words = vec!["sim", "--engine", "verilator", "--image", "original.png", "--out", "."];
    words.extend(design);
    // The cache of compiled models is shared, so this is not `timed`.
    anyhow::ensure!(std::process::Command::new(LVDSGEN).args(words).current_dir(work).output()?.status.success());
    let seen = Picture::read_png(work.join("frame.png"))?.at_depth(8);
    let errors = seen.pixels.as_flattened().iter().zip(original.as_raw()).map(|(&a, &b)| f64::from(a) - f64::from(b));
    Ok(10.0 * (255.0 * 255.0 * original.len() as f64 / errors.map(|it| it * it).sum::<f64>()).log10())
}
