//! The public library, as a program uses it.

use crate::support::{Desk, assert_has, checkout};
use lvdsgen::{Build, Builder, Connection, Decoder, Engine, ErrorKind, Flasher, Project, Simulator, Verifier};
use serialport::{SerialPort, TTYPort};
use std::{cell::RefCell, time::Duration};

#[track_caller]
fn kind<T>(result: lvdsgen::Result<T>) -> ErrorKind {
    ErrorKind::of(&result.err().expect("it was accepted").context("the caller's own words"))
}

#[test]
fn a_refusal_is_told_from_bad_input() {
    let (desk, panel) = (Desk::new(), || Project::new("st3151b01-1"));
    desk.write("bare.toml", "version = 1\nname = 'bare'\ndevice = 'hx8k'\npackage = 'ct256'\noscillator_hz = 12e6");
    for refused in [
        panel().refresh(500.0),
        panel().board(desk.path("bare.toml")),
        panel().board("ecp5-evn").video_input(24),
        Project::new("mt3651a01-1").brightness(9),
    ] {
        assert_eq!(kind(refused.plan()), ErrorKind::Refused);
    }
    for wrong in [
        desk.project("absent.toml"),
        desk.project("bare.toml"),
        panel().board("absent"),
        panel().refresh(f64::NAN),
        panel().mapping("other"),
        panel().pattern("plaid"),
        panel().invert(["port3_d0"]),
        panel().video_input(16),
        panel().verilog_source([desk.path("absent.v")], 1),
    ] {
        assert_eq!(kind(wrong.plan()), ErrorKind::BadInput);
    }
    let plan = desk.project("tiny.toml").plan().unwrap();
    assert_eq!(kind(Build::open(desk.path("."))), ErrorKind::BadInput);
    assert_eq!(kind(Simulator::new(&plan).fault("gremlins").run(desk.path("s"))), ErrorKind::BadInput);
    assert_eq!(kind(Decoder::new(plan.panel()).run(desk.path("absent.vcd"), desk.path("d"))), ErrorKind::BadInput);
    assert_eq!(kind(plan.write_core(desk.path("c"), 65)), ErrorKind::BadInput);
}

/// The PATH belongs to a whole process, so this test runs itself again on a bare desk.
#[test]
fn a_missing_tool_is_told_from_one_that_fails() {
    const INNER: &str = "LVDSGEN_TEST_ON_BARE_DESK";
    if std::env::var_os(INNER).is_none() {
        let (desk, program) = (Desk::bare(), std::env::current_exe().unwrap());
        desk.mock_tool("iceprog", "exit 3");
        desk.plug_only("Alchitry Cu", "");
        let mut again = std::process::Command::new(program);
        again.arg("a_missing_tool_is_told").env(INNER, "").env("PATH", desk.path("bin")).current_dir(desk.path("."));
        again.env(lvdsgen_flow::usb::ROOT_VARIABLE, desk.path(crate::support::DEVICE_ROOT));
        return assert_has(String::from_utf8(again.output().unwrap().stdout).unwrap(), &["ok. 1 passed"]);
    }
    let (plan, stored) =
        (Project::new("tiny.toml").plan().unwrap(), Build::open(checkout("tests/lasting/plain-build")).unwrap());
    let flash = |programmer| Flasher::new(&stored, Some(programmer)).unwrap().run(&mut Vec::new());
    assert_eq!(kind(Builder::new(&plan).run("b")), ErrorKind::MissingTool);
    assert_eq!(kind(Simulator::new(&plan).engine(Engine::Verilator).run("s")), ErrorKind::MissingTool);
    assert_eq!(kind(Verifier::new(&stored).run()), ErrorKind::MissingTool);
    assert_eq!(
        [kind(flash("openFPGALoader")), kind(flash("iceprog"))],
        [ErrorKind::MissingTool, ErrorKind::ToolFailed]
    );
}

#[test]
fn a_failed_check_is_a_value_until_it_is_made_an_error() {
    let (desk, stages) = (Desk::new(), RefCell::new(Vec::new()));
    let plan = desk.project("tiny.toml").pattern("bars").plan().unwrap();
    let simulator = Simulator::new(&plan).engine(Engine::Builtin).trace(0, 20);
    let right = simulator.progress(|stage, _| stages.borrow_mut().push(stage.to_owned())).run(desk.path("s")).unwrap();
    assert_eq!((right.passed(), right.mode()), (true, Some(plan.mode())));
    assert!(stages.borrow().iter().any(|stage| stage == "receiving a frame"));

    let wrong = Decoder::new(plan.panel()).expect_coords().run(desk.path("s/trace.vcd"), desk.path("d")).unwrap();
    let picture = wrong.checks().into_iter().find(|check| check.name == "picture").unwrap();
    assert!(!wrong.passed() && !picture.passed && picture.value > Some(0.0) && picture.advice.is_some());
    assert_eq!(wrong.picture(), Some(desk.path("d/frame.png").as_path()));
    assert_eq!(kind(wrong.ensure_passed()), ErrorKind::CheckFailed);
}

#[test]
fn a_silent_or_absent_board_is_a_fault_of_the_connection() {
    let (_ours, theirs) = TTYPort::pair().unwrap();
    for port in [theirs.name().unwrap().as_str(), "absent"] {
        assert_eq!(kind(Connection::open(port, Duration::from_millis(60))), ErrorKind::Connection);
    }
}

#[test]
fn a_file_that_cannot_be_written_is_a_fault_of_the_system() {
    let desk = Desk::new();
    let plan = desk.project("tiny.toml").plan().unwrap();
    assert_eq!(kind(plan.write_verilog(desk.path(&"long".repeat(100)))), ErrorKind::System);
}
