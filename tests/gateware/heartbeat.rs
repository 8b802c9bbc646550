//! Every board shows that its design runs.

use crate::support::*;
use lvdsgen_sim::engine::{Engine, Line};
use lvdsgen_sim::scenario::thorough::{self, Subject};
use lvdsgen_sim::{scaled, testbench::Fixture, testbench::Testbench};
use std::time::Duration;

#[test]
fn the_led_that_the_sheet_names_blinks_on_every_board() {
    for board in board::builtins().unwrap() {
        let led = board.heartbeat().unwrap();
        assert_eq!(
            led,
            signal(if ["icebreaker", "tang-nano-9k", CARRIER].contains(&&*board.name) { "led0" } else { "led7" })
        );
        let sheet = run(&format!("wiring 800x480@60 --board {} --json", board.name)).json();
        let named = sheet["on_board"].as_array().unwrap().iter().filter(|it| it.to_string().contains("heartbeat"));
        assert_eq!(Vec::from_iter(named.map(|wire| wire["signal"].as_str().unwrap())), [led.to_string()]);
    }
    for (name, line, lit_ms) in [("icebreaker", Line::LockLed, 896), ("alchitry-cu", Line::PulseLed, 512)] {
        let design = scaled::design(&tiny_on(&board::load(name).unwrap()));
        let mut bench = Testbench::new(Engine::Builtin.start(&design, &|_, _| {}).unwrap(), Fixture::new(&design));
        let mut lit_of_a_beat = |lock| {
            bench.inputs.lock = lock;
            bench.wait(Duration::from_millis(20));
            let is_lit = |_: &u32| (bench.wait(Duration::from_millis(8)), bench.pins().is_high(line)).1;
            8 * (0..128).filter(is_lit).count()
        };
        assert_eq!([true, false].map(&mut lit_of_a_beat), [lit_ms, 1024 - lit_ms], "{name}");
    }
}

#[test]
#[ignore = "needs Verilator"]
fn a_thorough_run_holds_a_design_to_the_heartbeat_that_it_was_built_with() {
    let failed = |built: bool, recorded: bool| {
        let mut design = scaled::at(&tiny_on(&board::load("icebreaker").unwrap()), Hertz(250e3));
        design.config.board_facts.winks = built;
        let (mut config, signals) = (design.config.clone(), design.pins.iter().map(|pin| pin.signal).collect());
        config.board_facts.winks = recorded;
        let (slides, source) = Default::default();
        let subject = Subject { has_picture: false, slides, config, signals, driver_lead: 0.0, source, input: None };
        let bench = || Testbench::new(Engine::Verilator.start(&design, &|_, _| {}).unwrap(), Fixture::new(&design));
        let runs = thorough::runs(&subject, true).into_iter().map(|run| run.make(&mut bench(), &subject, &|_, _| {}));
        thorough::checks(runs).into_iter().find_map(|it| it.advice.filter(|_| !it.passed))
    };
    assert_eq!([failed(true, true), failed(false, false)], [None, None]);
    assert_has(failed(false, true).unwrap(), &["led0"]);
}
