//! The button, the faults and the screen of `emulate`, as a script uses them.

use crate::support::*;
use serde_json::json;

#[test]
fn the_button_is_pressed_and_the_screen_is_told_to_be_current() {
    let board = Emulated::start(Desk::new(), "tiny.toml --pattern coords");
    let first = board.current();
    assert_eq!(first, Picture::coords(64, 16, 8));
    // A picture that does not change is current too.
    board.set("brightness 20");
    assert_eq!(board.current(), first);
    board.does("press");
    assert_ne!(board.current(), first);
    let patterns = board.desk.json("lvdsgen patterns --json").to_string();
    let next = patterns.split("\"name\":").skip_while(|part| !part.starts_with("\"coords\"")).nth(1).unwrap();
    assert!(next.starts_with(&board.ctl("status")["pattern"].to_string()), "{next}");
    board.does("hold");
    assert_eq!(board.current(), Picture::black(64, 16, 8));
    board.refuses("cycle --every 1ms --rounds 1", 1, "the panel is off");

    assert_has(board.tell("kick"), &["error: ", "none of `press`"]);
    assert_has(board.tell(&"x".repeat(1000)), &["error: ", "none of `press`"]);
    assert_has(board.tell("fault gremlin"), &["error: ", "lost-lock", "dead-port"]);
    assert_has(board.tell("fault det"), &["error: ", "has no DET"]);
}

#[test]
fn the_board_meets_each_fault_and_recovers() {
    let desk = Desk::new();
    desk.write("lamp.toml", format!("{TINY}\n[converter]\nsupply = \"24 V\"\nfault_output = true\n"));
    let board = Emulated::start(desk, "lamp.toml --pattern coords");
    for fault in ["stuck-sda", "stuck-scl"] {
        board.does(&format!("fault {fault}"));
        board.refuses("i2c scan", 1, "held low");
        board.does(&format!("clear {fault}"));
    }
    assert_eq!(board.ctl("vcom")["vcom"], 512);
    let faults = [
        ("det", json!([true, ["backlight"]])),
        ("lost-lock", json!([false, ["link"]])),
        ("stopped-clock", json!([false, ["link"]])),
    ];
    for (fault, shown) in faults {
        board.does(&format!("fault {fault}"));
        let status = board.ctl("status");
        assert_eq!(json!([status["lock"], status["faults"]]), shown, "{fault}");
        assert_eq!(board.current(), Picture::black(64, 16, 8), "{fault}");
        board.does(&format!("clear {fault}"));
        // The board comes back by itself from any fault but this.
        if fault == "det" {
            board.set("power off --wait");
            board.set("power on --wait");
        }
        assert_eq!(board.current(), Picture::coords(64, 16, 8), "{fault}");
    }
}

#[test]
fn a_cable_fault_looks_as_in_sim_and_its_cure_works() {
    let board = Emulated::start(Desk::new(), "tiny.toml --pattern coords");
    let right = Picture::coords(64, 16, 8);
    for fault in lvdsgen_sim::fault::Fault::ALL.iter().map(|fault| fault.name()) {
        board.does(&format!("fault {fault}"));
        let seen = board.current();
        assert_ne!(seen, right, "{fault}");
        let (cure, undo) = match fault {
            "wrong-mapping" => ("mapping jeida", "mapping vesa"),
            "inverted-clock" => ("invert port1_clk", "invert none"),
            _ => ("", ""),
        };
        if !cure.is_empty() {
            board.set(cure);
            assert_eq!(board.current(), right, "{fault}");
            board.set(undo);
        }
        if fault == "open-lane" {
            board.desk.ok("lvdsgen sim tiny.toml --pattern coords --engine builtin --fault open-lane --out s");
            assert_eq!(seen, board.desk.picture("s/frame.png", 8));
            assert_has(board.tell("fault dead-port"), &["error: ", "clear open-lane first"]);
        }
        board.does(&format!("clear {fault}"));
    }
    assert_eq!(board.current(), right);
}

#[test]
fn it_runs_on_when_its_input_ends() {
    let mut board = Emulated::start(Desk::new(), "tiny.toml");
    board.close_input();
    board.set("pattern coords");
    board.shows(&Picture::coords(64, 16, 8));
}
