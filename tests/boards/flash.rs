//! `flash`, with shell scripts for programmers.

use crate::support::*;
use lvdsgen_flow::folder::sha256;
use lvdsgen_plan::summary::Summary;
use serde_json::json;
use std::fs;

/// A folder with a build in `my-build`. Its bitstream is made up, so that no tool is needed.
fn built() -> Desk {
    let desk = Desk::bare();
    let build = desk.path("my-build");
    fs::create_dir(&build).unwrap();
    let plan = plan("mt3651a01-1", &cu(), &Options::default()).unwrap();
    let files = [("top.bin", "bits"), ("panel.toml", &plan.panel.to_toml()), ("board.toml", &plan.board.text)];
    let hashes = files.map(|(name, text)| {
        fs::write(build.join(name), text).unwrap();
        (name, sha256(&build.join(name)).unwrap())
    });
    let mut report = json!({
        "version": 1, "package": "cb132", "reference_hz": 100e6, "seed": 1, "cells": 1, "timing": [],
        "pattern": plan.pattern, "brightness": plan.brightness, "slips": plan.remap, "schedule": plan.schedule,
        "pins": serde_json::Value::from_iter(plan.pins.iter().map(|pin| (pin.signal.to_string(), pin.ball.clone()))),
        "files": serde_json::Value::from_iter(hashes),
    });
    report.as_object_mut().unwrap().extend(json!(Summary::new(&plan)).as_object().unwrap().clone());
    fs::write(build.join("report.json"), report.to_string()).unwrap();
    desk
}

const RECORD: &str = r#"echo "${0##*/} $*" >> ran"#;

fn ran(desk: &Desk) -> String {
    fs::read_to_string(desk.path("ran")).unwrap_or_default()
}

#[test]
fn it_prefers_iceprog_and_falls_back_on_openfpgaloader() {
    let desk = built();
    assert_has(&desk.run("lvdsgen flash my-build").err, &["iceprog was not found", "sudo apt install fpga-icestorm"]);
    for (installed, args) in [("openFPGALoader", ""), ("iceprog", ""), ("iceprog", " --programmer openFPGALoader")] {
        desk.mock_tool(installed, RECORD);
        assert_has(&desk.run(&format!("lvdsgen flash my-build{args}")).out, &["now has the design for MT3651A01-1"]);
    }
    let bitstream = desk.path("my-build/top.bin").canonicalize().unwrap().display().to_string();
    let loader = format!("openFPGALoader --board ice40_generic --write-flash --verify {bitstream}\n");
    assert_eq!(ran(&desk), format!("{loader}iceprog {bitstream}\n{loader}"));
}

#[test]
fn a_dry_run_or_a_wrong_build_runs_nothing() {
    let desk = built();
    desk.mock_tool("iceprog", RECORD);
    let dry = desk.run("lvdsgen flash my-build --dry-run --board alchitry-cu");
    assert!(dry.status == 0 && dry.out.starts_with("iceprog /") && dry.out.ends_with("/top.bin\n"), "{}", dry.err);

    let refused = |args: &str, why| {
        let run = desk.run(&format!("lvdsgen {args}"));
        assert_eq!(run.status, 1);
        assert_has(&run.err, &[why]);
    };
    refused("flash my-build --board alchitry-cu-v2", "is for alchitry-cu, not alchitry-cu-v2");
    refused("flash bin", "report.json");
    desk.write("my-build/top.bin", "other bits");
    refused("flash my-build", "top.bin");
    refused("flash my-build --dry-run", "top.bin");
    assert_eq!(ran(&desk), "");
}

#[test]
fn a_programmers_failure_is_explained() {
    let desk = built();
    for (words, status, cause) in [
        ("unable to open ftdi device: -3 (device not found)", 1, "no board was found"),
        ("unable to open ftdi device: -4 (usb_open() failed)", 1, "no permission"),
        ("unable to open ftdi device: -5 (unable to claim usb device.)", 1, "in use"),
        ("Verification failed at 256", 0, "does not read back"),
        ("Wait for CDONE FAIL", 0, "did not start"),
        ("Reset and Wait for CDONE:\nFail", 0, "did not start"),
        ("Refresh: FAIL", 1, "did not start"),
        ("Parse file FAIL", 0, "did not finish"),
        ("Reading: [==] 100.00%\nFail\nFailed to read flash", 0, "did not finish"),
        ("Fail\nVerification failed at 0\nReset and Wait for CDONE:\nFail", 0, "does not read back"),
        ("something new", 3, "did not finish"),
    ] {
        desk.mock_tool("openFPGALoader", &format!("echo '{words}'; exit {status}"));
        let run = desk.run("lvdsgen flash my-build");
        assert_eq!((run.status, run.out.as_str()), (1, ""), "{words}");
        assert_has(&run.err, &[words, cause]);
    }
}

#[test]
fn only_the_programmers_last_word_on_cdone_counts() {
    let desk = built();
    let flash = |tool: &str, words: &str, status: i32| {
        desk.mock_tool(tool, &format!("echo '{words}' >&2; exit {status}"));
        desk.run(&format!("lvdsgen flash my-build --programmer {tool}"))
    };
    let iceprog = |first, last| format!("cdone: {first}\nreset..\ncdone: low\nVERIFY OK\ncdone: {last}\nBye.");
    flash("iceprog", &iceprog("low", "high"), 0).ok();
    assert_eq!(flash("iceprog", &iceprog("high", "low"), 0).fails(1, &["did not start", "only 250 ms"]).out, "");
    flash("iceprog", "reset..\ncdone: low\nWrite error", 2).fails(1, &["did not finish"]);
    flash("openFPGALoader", "/home/FAILSAFE/top.bin\nReset and Wait for CDONE:\nDone", 0).ok();
}

#[test]
fn a_dry_run_prints_a_command_that_a_shell_can_run() {
    let desk = built();
    desk.mock_tool("iceprog", r#"test $# = 1 && test -f "$1""#);
    fs::rename(desk.path("my-build"), desk.path("-Jo's$build")).unwrap();
    desk.pipe(&desk.ok("lvdsgen flash --dry-run -- -Jo's$build"), "/bin/sh").ok();
}
