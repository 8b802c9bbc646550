//! The ULX3S and the iCEBreaker as they come, and buttons of either kind.

use crate::support::*;

#[test]
fn the_ulx3s_keeps_inside_its_rating_unless_it_is_asked_not_to() {
    let slow = run("check 800x480@60 --board ulx3s --json").json();
    assert!(!slow["warnings"].to_string().contains("pin rating"));
    assert_has(run("wiring 800x480@60 --board ulx3s").ok(), &["220 Ω", "Never wire a pair without its resistors"]);
    run("check mt3651a01-1 --board ulx3s").fails(1, &["42.857 MHz", "--over-rating"]);
    let over = run("check mt3651a01-1 --board ulx3s --over-rating --json").json();
    assert_has(over["warnings"].to_string(), &["over the pin rating", "150 MHz"]);
    run("check mt3651a01-1 --board ulx3s --input rgb18").fails(1, &["--over-rating"]);
}

#[test]
fn its_variant_has_true_drivers_and_a_link_may_not_mix_the_two_kinds() {
    let variant = board::load(checkout("examples/boards/ulx3s-lvds.toml")).unwrap();
    let fast = plan("mt3651a01-1", &variant, &Options::default()).unwrap();
    assert!(fast.excess_percent.is_none() && fast.circuit.networks.is_empty());
    let mixed = changed("ulx3s", "[banks]\n3 = 2.5").unwrap();
    let refusal = plan("mt3651a01-1", &mixed, &Options::default()).unwrap_err();
    assert_has(refusal.to_string(), &["only one of port1_d0 and port1_d3 has a true LVDS driver"]);
}

#[test]
fn the_icebreakers_pll_cannot_also_follow_a_video_input() {
    run("check 800x480@60 --board icebreaker --input rgb18").fails(1, &["the oscillator can only be had through it"]);
}

#[test]
#[ignore = "needs Verilator"]
fn a_button_may_be_high_when_pressed_or_missing() {
    let desk = Desk::new();
    let board = desk.ok("lvdsgen boards icebreaker");
    desk.write("none.toml", board.replace("button = ", "# button = "));
    desk.write("high.toml", board.replace("leds_active_low", "button_active_high = true\nleds_active_low"));
    for (board, wire) in [("none", ".button(1'b1)"), ("high", ".button(~button)")] {
        desk.ok(&format!("lvdsgen verilog tiny.toml --ports 1 --over-rating --board {board}.toml --out {board}"));
        assert_has(desk.text(&format!("{board}/top.v")), &[wire]);
        assert!(!desk.text(&format!("{board}/top.pcf")).contains("yes button"));
    }
    let project = desk.project("tiny.toml").ports(1).over_rating(true).pattern("red");
    let plan = project.board(desk.path("high.toml")).plan().unwrap();
    let mut board =
        lvdsgen::Emulator::new(&plan).engine(lvdsgen::Engine::Verilator).out(desk.path("")).start().unwrap();
    board.press_button();
    while !board.is_current() {
        board.serve().unwrap();
    }
    assert_eq!(desk.picture("screen.png", 8).pixel(5, 5), [0, 255, 0]);
}

#[test]
fn the_icebreaker_refuses_a_clock_that_its_logic_does_not_reach() {
    run("check 1024x600 --board icebreaker").fails(1, &["limit of 33.857 MHz", "--over-rating"]);
    run("check 1024x600 --board icebreaker --over-rating").ok();
}
