//! What `ctl` says of a board that is slow to obey, or cannot.

use crate::support::*;
use lvdsgen_hdl::protocol::Command;

const LOCKED: u32 = 1 << 20;
const LINK_FAULT: u32 = 1 << 22;
const BACKLIGHT_FAULT: u32 = 1 << 23;

fn step(step: u32) -> u32 {
    OFF | step << 16
}

/// Runs `ctl` on a board whose status goes through `statuses`.
fn ctl(words: &str, statuses: &[u32], input: Option<[u32; 4]>) -> (Run, MockBoard) {
    let board = MockBoard::healthy();
    board.state().statuses = statuses.iter().copied().collect();
    board.state().input = input;
    (Desk::bare().run(&board.line(&format!("--timeout 1min {words}"))), board)
}

#[test]
fn power_with_wait_returns_only_when_every_step_is_taken() {
    let up = [0, 1, 2, 3, 4, 4, 4].map(|number| step(number) | WANTED);
    let up = [&up[..], &[LIT]].concat();
    assert_eq!(ctl("power on --json", &up, None).0.json()["power"], "starting");
    assert_eq!(ctl("power on --wait --json", &up, None).0.json()["power"], "on");
    let down = [5, 5, 6, 7, 0].map(step);
    assert_eq!(ctl("power off --json", &down, None).0.json()["power"], "stopping");
    assert_eq!(ctl("power off --wait --json", &down, None).0.json()["power"], "off");
}

#[test]
fn power_with_wait_fails_where_the_panel_will_not_get_there() {
    let fails = |words, statuses: &[u32], input, why| ctl(words, statuses, input).0.fails(1, &[why]);
    let waiting = OFF | WANTED;
    fails("power on --wait", &[waiting & !LOCKED], None, "the PLL gives no clock");
    fails("power on --wait", &[waiting & !LOCKED], Some([0; 4]), "start the video source");
    fails("power on --wait", &[waiting], Some([0, 0, 25_000, 1_000_000]), "no even lines on in_de");
    fails("power on --wait", &[step(3) | WANTED, step(6) | WANTED | LINK_FAULT], None, "the link died");
    fails("power on --wait", &[LIT, step(4) | WANTED | BACKLIGHT_FAULT], None, "DET stayed high");
    fails("power on --wait", &[step(3) | WANTED, step(5)], None, "the panel is off");
    fails("power off --wait", &[step(5), step(5) | WANTED], None, "on again");
}

#[test]
fn cycle_passes_only_while_the_panel_is_lit() {
    let cycle = |statuses: &[u32]| ctl("cycle --every 1ms --rounds 2 red blue", statuses, None).0;
    assert_eq!(cycle(&[step(3) | WANTED, LIT]).ok(), "red\nblue\nred\nblue\n");
    assert_eq!(cycle(&[OFF]).fails(1, &["the panel is off", "ctl power on --wait"]).out, "");
    assert_eq!(cycle(&[step(8)]).fails(1, &["the panel is off"]).out, "");
    assert_eq!(cycle(&[(OFF | WANTED) & !LOCKED]).fails(1, &["no clock"]).out, "");
    assert_eq!(cycle(&[LIT, LIT, LIT, OFF]).fails(1, &["the panel is off"]).out, "red\nblue\n");
    assert_eq!(cycle(&[LIT, LIT, OFF | WANTED]).fails(1, &["went off"]).out, "red\n");
    assert_eq!(cycle(&[LIT, LIT, LIT | LINK_FAULT]).fails(1, &["shows a fault"]).out, "red\n");
}

#[test]
fn the_wiring_test_needs_a_clock() {
    let test = |status, input| ctl("wiring-test port1_d0_p --unplugged", &[status], input);
    for (input, why) in [(Some([0; 4]), "start the video source"), (None, "the PLL gives no clock")] {
        let (run, board) = test(OFF & !LOCKED, input);
        assert!(!run.fails(1, &["no pin can be raised", why]).err.contains("goes high"));
        assert!(!board.was_sent(Command::WiringTest));
    }
    let (run, board) = test(OFF, Some([0; 4]));
    assert!(run.status == 0 && run.err.contains("goes high") && board.was_sent(Command::WiringTest));
}

#[test]
fn an_error_names_what_the_user_typed() {
    for (words, begins) in [("invert port3_d0", "error: ctl invert: "), ("port-order 1,1", "error: ctl port-order: ")] {
        let run = ctl(words, &[LIT], None).0.fails(1, &[begins]);
        assert!(!run.err.contains("--"), "{}", run.err);
    }
    let emulate = |option| Desk::bare().run(&format!("lvdsgen emulate tiny.toml {option}"));
    emulate("--cable-invert port3_d0").fails(1, &["--cable-invert: there is no pair"]);
    emulate("--cable-port-order 1,1").fails(1, &["--cable-port-order: "]);
}
