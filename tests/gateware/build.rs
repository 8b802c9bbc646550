//! `build` and `verify`.

use super::suggestions::build_and_paste_its_verify;
use crate::support::*;
use lvdsgen_bsp::families::ice40::placement::logic_tiles;
use std::{ffi::OsStr, fs, os::unix::ffi::OsStrExt, path::PathBuf};

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and Verilator"]
fn the_120_hz_panel_builds_and_its_bitstream_verifies() {
    let desk = Desk::new();
    let report = desk.json("lvdsgen build V370H3-PH3@120 --pattern coords --mapping jeida --out b --json");
    assert_eq!((&report["package"], &report["reference_hz"]), (&"cb132".into(), &100e6.into()));
    assert_eq!((&report["mode"]["h_total"], &report["mode"]["v_total"]), (&540.into(), &1116.into()));
    assert!(desk.text("b/nextpnr.log").contains("Max frequency"));
    let verdict = desk.json("lvdsgen verify b --json");
    assert_eq!(verdict["passed"], true, "{verdict:#}");
    assert_eq!(desk.picture("b/verify.png", 10), Picture::coords(1920, 1080, 10));
}

/// Runs a `sim`, the command `build` and a `verify`, with odd names for the temporary folder, the cache and the output.
/// Gives the output.
fn build_among_odd_names(desk: &Desk, build: &str) -> PathBuf {
    let home = desk.path("Jo's \"odd\" $HOME; #1 (50%) \\ é\t*:\n").join(OsStr::from_bytes(b"\xff"));
    let [temporary, cache, out] = ["temporary files", "my cache", "my build"].map(|name| home.join(name));
    fs::create_dir_all(&temporary).unwrap();
    // A still makes the model read a file from the cache.
    desk.copy("tests/fixtures/quarters.jpg", "still.jpg");
    let sim = "lvdsgen sim fast.toml --engine verilator --image still.jpg --out";
    for line in [sim, &format!("{build} --out"), "lvdsgen verify"] {
        Run::of(desk.command(line).arg(&out).env("TMPDIR", &temporary).env("XDG_CACHE_HOME", &cache)).ok();
    }
    assert!(names(&temporary).is_empty() && !names(&cache.join("lvdsgen")).is_empty());
    out
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and Verilator"]
fn builds_repeat_in_folders_of_any_name_and_a_wrong_bitstream_is_caught() {
    let (desk, build) = (Desk::new(), "lvdsgen build tiny.toml --ports 1");
    fs::rename(build_and_paste_its_verify(&desk, build), desk.path("a")).unwrap();
    fs::rename(build_among_odd_names(&desk, build), desk.path("same")).unwrap();
    desk.ok(&format!("{build} --mapping jeida --out other"));
    assert_eq!(desk.read("a/top.bin"), desk.read("same/top.bin"));
    assert_eq!(desk.read("a/report.json"), desk.read("same/report.json"));

    desk.write("a/top.bin", desk.read("other/top.bin"));
    desk.fails("lvdsgen verify a", 1, &["top.bin", "another build"]);
    desk.forge("a", "top.bin");
    desk.fails("lvdsgen verify a", 1, &["picture", "lvds_sel"]);

    let mut damaged = desk.read("same/top.bin");
    damaged[50_000] ^= 4;
    desk.write("a/top.bin", damaged);
    desk.forge("a", "top.bin");
    desk.fails("lvdsgen verify a", 1, &["not a sound bitstream"]);

    fs::remove_file(desk.path("other/panel.toml")).unwrap();
    desk.fails("lvdsgen verify other", 1, &["panel.toml is missing"]);
    desk.fails("lvdsgen verilog tiny.toml --out same", 1, &["holds a build"]);
}

#[test]
fn verify_says_what_is_wrong_with_a_folder() {
    let desk = Desk::new();
    desk.fails("lvdsgen verify nowhere", 1, &["not a folder"]);
    desk.fails("lvdsgen verify .", 1, &["no report.json"]);
    for (report, part) in [("{", "damaged"), (r#"{"version": 1}"#, "damaged"), (r#"{"version": 2}"#, "newer lvdsgen")] {
        desk.write("report.json", report);
        desk.fails("lvdsgen verify .", 1, &[part]);
    }
}

#[test]
#[ignore = "needs icestorm's chip database"]
fn the_logic_tiles_are_those_of_the_chip_database() {
    for die in ["1k", "5k", "8k"] {
        let database = fs::read_to_string(format!("/usr/share/fpga-icestorm/chipdb/chipdb-{die}.txt")).unwrap();
        let tile = |line: &str| {
            let (x, y) = line.strip_prefix(".logic_tile ")?.split_once(' ')?;
            Some((x.parse().unwrap(), y.parse().unwrap()))
        };
        let mut listed: Vec<(i32, i32)> = database.lines().filter_map(tile).collect();
        listed.sort();
        assert_eq!(logic_tiles(die), listed, "{die}");
    }
}
