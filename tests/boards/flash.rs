//! `flash`, with shell scripts for programmers.

use crate::support::*;
use lvdsgen_flow::folder::sha256;
use lvdsgen_hdl::protocol::Command;
use lvdsgen_plan::summary::Summary;
use serde_json::json;
use serialport::{SerialPort, TTYPort};
use std::fs;

/// A build for the Cu V1, with that board plugged in.
fn built() -> Desk {
    let desk = built_from(&plan("mt3651a01-1", &cu(), &Options::default()).unwrap());
    desk.plug_only("Alchitry Cu", "");
    desk
}

fn built_for(board: &Board) -> Desk {
    built_from(&tiny_on(board))
}

/// A folder with a build in `my-build`. Its bitstream is made up, so that no tool is needed.
pub fn built_from(plan: &Plan) -> Desk {
    let board = &plan.board;
    let desk = Desk::bare();
    let build = desk.path("my-build");
    fs::create_dir(&build).unwrap();
    let files = [
        (board.family.files().bitstream, "bits"),
        ("panel.toml", &plan.panel.to_toml()),
        ("board.toml", &plan.board.text),
    ];
    let hashes = files.map(|(name, text)| {
        fs::write(build.join(name), text).unwrap();
        (name, sha256(&build.join(name)).unwrap())
    });
    let mut report = json!({
        "version": 1, "revision": lvdsgen_bsp::family::Built::REVISION, "package": "cb132", "reference_hz": 100e6, "seed": 1, "cells": 1, "timing": [],
        "pattern": plan.pattern, "brightness": plan.brightness, "slips": plan.remap, "schedule": plan.schedule,
        "board_facts": board.facts(),
        "pins": serde_json::Value::from_iter(plan.pins.iter().map(|pin| (pin.signal.to_string(), pin.ball.clone()))),
        "files": serde_json::Value::from_iter(hashes),
    });
    report.as_object_mut().unwrap().extend(json!(Summary::new(plan)).as_object().unwrap().clone());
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

#[test]
fn iceprog_is_helped_to_tell_no_board_from_no_permission() {
    let desk = built();
    desk.mock_tool("iceprog", "echo \"Can't find iCE FTDI USB device (vendor_id 0x0403).\"; exit 2");
    desk.fails("lvdsgen flash my-build", 1, &["error: no permission"]);
    desk.unplug_all();
    assert!(
        !desk.fails("lvdsgen flash my-build --force", 1, &["error: no board was found"]).err.contains("permission")
    );
}

#[test]
fn a_cu_is_written_only_if_it_shows_as_the_builds() {
    let based = changed("alchitry-cu", "").unwrap();
    let stored = Desk::bare();
    std::os::unix::fs::symlink(checkout("tests/lasting/plain-build"), stored.path("my-build")).unwrap();
    let ([v1, v2], on) = (["Alchitry Cu", "Alchitry Cu V2"], |name| built_for(&board::load(name).unwrap()));
    for (desk, own, twin) in [
        (on("alchitry-cu"), v1, v2),
        (built_for(&based), v1, v2),
        (stored, v1, v2),
        (on("alchitry-cu-v2"), v2, v1),
        (on(ADAPTER), v2, v1),
    ] {
        desk.mock_tool("iceprog", RECORD);
        desk.fails("lvdsgen flash my-build", 1, &["does not list its USB devices", "--force"]);
        desk.unplug_all();
        desk.fails("lvdsgen flash my-build", 1, &["no board was found"]);
        desk.plug_only("Dual RS232-HS", "");
        desk.fails("lvdsgen flash my-build", 1, &["cannot be told from the Alchitry Cu", "--force"]);
        desk.plug_only(twin, "");
        desk.fails("lvdsgen flash my-build", 1, &[&format!("{twin:?}"), "whose pins differ", "--force"]);
        desk.fails("lvdsgen flash my-build --dry-run", 0, &["warning: this build is for"]);
        assert_eq!(ran(&desk), "");
        desk.ok("lvdsgen flash my-build --force");
        desk.plug_only(own, "");
        desk.ok("lvdsgen flash my-build");
        assert_eq!(ran(&desk).lines().count(), 2);
    }
}

#[test]
fn a_board_with_no_twin_is_refused_only_if_it_shows_as_another() {
    let desk = built_for(&board::load("icebreaker").unwrap());
    desk.mock_tool("iceprog", RECORD);
    desk.ok("lvdsgen flash my-build");
    for (product, status) in [("iCEBreaker V1.0e", 0), ("Dual RS232-HS", 0), ("Alchitry Cu", 1), ("Alchitry Au", 1)] {
        desk.plug_only(product, "");
        assert_eq!(desk.run("lvdsgen flash my-build").status, status, "{product}");
    }
    assert_eq!(ran(&desk).lines().count(), 3);
}

#[test]
fn among_several_boards_the_programmer_is_given_the_right_one() {
    let (desk, [v2, first, second]) = (built_for(&cu()), [(); 3].map(|()| MockBoard::healthy()));
    [&first, &second].iter().for_each(|board| board.state().statuses = [OFF].into());
    ["iceprog", "openFPGALoader"].iter().for_each(|tool| desk.mock_tool(tool, RECORD));
    let wrong = desk.plug(2, "0403:6010", "Alchitry Cu V2", &["", &v2.port]);
    let one = desk.plug(9, "0403:6010", "Alchitry Cu", &["", &first.port]);
    assert_eq!(desk.json("lvdsgen flash my-build --json")["command"][2], "d:3/9");
    desk.ok("lvdsgen flash my-build --programmer openfpgaloader");
    let other = desk.plug(10, "0403:6010", "Alchitry Cu", &["", &second.port]);
    desk.fails("lvdsgen flash my-build --force", 1, &["several boards", &one, &other, "--port"]);
    desk.fails(&format!("lvdsgen flash my-build --port {wrong}"), 1, &["--board alchitry-cu-v2"]);
    desk.fails("lvdsgen flash my-build --port absent", 1, &["no serial port absent"]);
    assert!(first.was_sent(Command::Power) && !second.was_sent(Command::Power));
    desk.ok(&format!("lvdsgen flash my-build --port {other}"));
    let ran = ran(&desk);
    let options = Vec::from_iter(ran.lines().map(|line| line.rsplit_once(' ').unwrap().0));
    let loader = "openFPGALoader --board ice40_generic --write-flash --verify --busdev-num 3:9";
    assert_eq!(options, ["iceprog -d d:3/9", loader, "iceprog -d d:3/10"]);
    assert!(second.was_sent(Command::Power) && v2.state().requests.is_empty());
}

#[test]
fn a_lit_panel_is_down_before_the_programmer_starts() {
    let board = Emulated::start(built(), "tiny.toml");
    let desk = &board.desk;
    desk.plug_only("Alchitry Cu", &board.port);
    desk.mock_tool("iceprog", &format!("'{LVDSGEN}' ctl --timeout 2min status --json > ran"));
    assert_eq!(board.ctl("status")["power"], "on");
    desk.fails("lvdsgen flash my-build --dry-run", 0, &[]);
    assert_eq!(board.ctl("status")["power"], "on");
    desk.fails("lvdsgen flash my-build", 0, &["taking the panel down"]);
    assert_has(ran(desk), &[r#""power": "off""#]);
}

#[test]
fn a_panel_that_stays_up_stops_it_and_a_silent_board_does_not() {
    let (desk, board, (_ours, silent)) = (built(), MockBoard::healthy(), TTYPort::pair().unwrap());
    desk.mock_tool("iceprog", RECORD);
    desk.plug_only("Alchitry Cu", &board.port);
    desk.fails("lvdsgen flash my-build", 1, &["could not be taken down", "turned the panel on again"]);
    assert_eq!(ran(&desk), "");
    desk.fails("lvdsgen flash my-build --force", 0, &["warning: the panel was not taken down"]);
    desk.plug_only("Alchitry Cu", &silent.name().unwrap());
    desk.fails("lvdsgen flash my-build", 0, &["cannot be taken down first", "no reply"]);
    assert_eq!(ran(&desk).lines().count(), 2);
}

#[test]
fn a_panel_is_taken_down_through_a_serial_adapter_only_if_that_is_named() {
    let (desk, board) = (built_for(&board::load("ecp5-evn").unwrap()), MockBoard::healthy());
    board.state().statuses = [LIT, OFF].into();
    desk.mock_tool("openFPGALoader", RECORD);
    desk.plug_only("Lattice ECP5 Evaluation Board", "");
    let adapter = desk.plug(6, "0403:6015", "FT231X USB UART", &[&board.port]);
    desk.fails("lvdsgen flash my-build", 0, &["--port names it"]);
    assert_eq!(board.state().requests, []);
    desk.fails(&format!("lvdsgen flash my-build --port {adapter}"), 0, &["taking the panel down"]);
    assert_eq!(ran(&desk).matches("--busdev-num 3:5 ").count(), 2);
}

#[test]
fn a_gowin_chip_counts_as_written_only_when_its_checksum_was_right() {
    let desk = built_for(&board::load("tang-nano-9k").unwrap());
    for words in ["Either GOWIN_VLD or POR should be set, aborting", "timeout", ""] {
        desk.mock_tool("openFPGALoader", &format!("echo '{words}'"));
        assert_eq!(desk.fails("lvdsgen flash my-build", 1, &["gave up", "try again"]).out, "");
    }
    desk.mock_tool("openFPGALoader", "echo 'CRC check : FAIL'");
    desk.fails("lvdsgen flash my-build", 1, &["did not finish"]);
    desk.mock_tool("openFPGALoader", "echo 'writing verification not supported'; echo 'CRC check: Success'");
    desk.ok("lvdsgen flash my-build");
}

#[test]
fn a_stored_bridge_that_never_resets_its_pll_opens_and_is_told_to_build_again() {
    let desk = built_from(&plan("bridge.toml", &cu(), &with_input(24)).unwrap());
    assert!(!desk.run("lvdsgen flash my-build --dry-run").err.contains("build` again"));
    desk.write("my-build/report.json", desk.text("my-build/report.json").replace(r#","resets_pll":true"#, ""));
    desk.fails("lvdsgen flash my-build", 1, &["never resets its PLL", "run `lvdsgen build` again"]);
    desk.write("my-build/report.json", desk.text("my-build/report.json").replacen('{', r#"{"picture":"patterns","#, 1));
    desk.fails("lvdsgen flash my-build", 1, &["does not agree with the other files"]);
}

#[test]
fn a_stored_laptop_build_without_its_drivers_waits_is_a_hazard() {
    let laptop = |as_stored| {
        let overrides = Overrides { pinout: Some("laptop-40".into()), as_stored, ..Overrides::default() };
        let panel = lvdsgen_panel::load("n156bge-l21", &overrides).unwrap().panel;
        let desk = built_from(&Plan::new(panel, cu(), &Options::default()).unwrap());
        desk.write("my-build/report.json", desk.text("my-build/report.json").replace(r#","hazards":[]"#, ""));
        desk.run("lvdsgen flash my-build --dry-run").err
    };
    assert_has(laptop(true), &["hazard: an earlier lvdsgen built this", "LED driver"]);
    assert!(!laptop(false).contains("hazard:"));
}

#[test]
fn a_protected_flash_gets_a_cure_that_works_and_its_price() {
    let desk = built_for(&board::load("ulx3s").unwrap());
    for status in [0, 1] {
        let stop = format!("echo 'Error: block protection is set'; exit {status}");
        desk.mock_tool("openFPGALoader", &format!("case $* in *' --unprotect-flash '*) ;; *) {stop} ;; esac"));
        desk.fails(
            "lvdsgen flash my-build",
            1,
            &["give --unprotect-flash", "overwrites any bootloader", "put that back"],
        );
        desk.ok("lvdsgen flash my-build --unprotect-flash");
    }
}

#[test]
fn a_board_that_does_not_start_is_told_by_its_own_led() {
    for (name, product, led) in [("alchitry-cu", "Alchitry Cu", "led7"), ("icebreaker", "iCEBreaker V1.1a", "led0")] {
        let desk = built_for(&board::load(name).unwrap());
        desk.plug_only(product, "");
        desk.mock_tool("iceprog", "echo 'cdone: low'");
        desk.fails("lvdsgen flash my-build", 1, &[&format!("whether {led} blinks"), &format!("if {led} blinks now")]);
    }
}
