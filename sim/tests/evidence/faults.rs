//! Faults in every power state, checked by the virtual panel against the description's windows.

use crate::support::*;
use lvdsgen_hdl::control::{backlight::DET_MS, button::Button, sequencer::Step};
use lvdsgen_hdl::protocol::{self, Command, WIRING_KEY};
use lvdsgen_panel::{Overrides, Panel, load};
use lvdsgen_plan::Design;
use lvdsgen_sim::{
    engine::{Inputs, Line, Model, Outputs, builtin::Builtin},
    testbench::{Fixture, Pace, Testbench},
};
use std::{ops::Range, time::Duration};

/// The first moment at which something holds, in a cycle that a command ends once the panel is lit.
type State = (&'static str, fn(&Testbench) -> bool);

fn at(bench: &Testbench, step: Step) -> bool {
    bench.pins().step() == Some(step)
}

fn is_going_up(bench: &Testbench) -> bool {
    !matches!(bench.pins().step(), Some(Step::Dim | Step::Unlink | Step::Deselect))
}

/// Every step of the sequencer but the wiring test, and within them every step of the backlight.
const STATES: [State; 12] = [
    ("off", |bench| at(bench, Step::Off) && bench.now() > ms(3)),
    ("supply", |bench| at(bench, Step::Supply)),
    ("select", |bench| at(bench, Step::Select)),
    ("link", |bench| at(bench, Step::Link)),
    ("run, converter supply", |bench| at(bench, Step::Run)),
    ("run, PWM", |bench| bench.supply().backlight_pwm),
    ("run, lit", |bench| bench.supply().backlight_on),
    ("dim, PWM", |bench| at(bench, Step::Dim)),
    ("dim, converter supply", |bench| at(bench, Step::Dim) && pwm_has_stopped(bench)),
    ("dim, dark", |bench| at(bench, Step::Dim) && !bench.supply().backlight_power),
    ("unlink", |bench| at(bench, Step::Unlink)),
    ("deselect", |bench| at(bench, Step::Deselect)),
];

/// The designs here run at full brightness, so the line only falls when the PWM stops.
fn pwm_has_stopped(bench: &Testbench) -> bool {
    !bench.supply().backlight_pwm
}

fn design() -> Design {
    let mut tiny = Tiny { width: 4, height: 2, depth: 6, ..Tiny::default() };
    tiny.options.brightness = Some(100);
    tiny.design()
}

/// Takes a fresh board to a state.
fn reach(bench: &mut Testbench, (name, holds): State) {
    if !bench.run_until(ms(200), |bench| holds(bench) || bench.supply().backlight_on) || !holds(bench) {
        bench.send(&protocol::request(Command::Power, 0));
        assert!(bench.run_until(ms(200), holds), "{name} is never reached");
    }
}

/// A fresh board in each state, some microseconds after it was entered.
fn in_every_state(later_us: u64, mut case: impl FnMut(&mut Testbench, &str)) {
    let design = design();
    for state in STATES {
        let mut bench = bench(&design);
        reach(&mut bench, state);
        bench.wait(Duration::from_micros(later_us));
        case(&mut bench, state.0);
    }
}

fn lose_the_clock(bench: &mut Testbench, lock: bool) {
    bench.power.excuse_link_loss(bench.now());
    bench.inputs.lock = lock;
    bench.set_pace(Pace::Stopped);
}

/// The clock dies, the board must turn everything off, and it must start again if power is still wanted.
fn clock_dies(lock: bool, later_us: u64) {
    in_every_state(later_us, |bench, case| {
        let wanted = is_going_up(bench);
        lose_the_clock(bench, lock);
        bench.wait(ms(25));
        assert_eq!(bench.supply(), Default::default(), "{case}");
        bench.inputs.lock = true;
        bench.set_pace(Pace::Idle);
        assert_eq!(bench.run_until(ms(40), |bench| bench.supply().backlight_on), wanted, "{case}");
        assert_passed(&bench.power.judge(bench.now()), case);
    });
}

#[test]
fn loss_of_lock_in_every_state() {
    clock_dies(false, 0);
}

#[test]
fn a_stopped_clock_under_a_high_lock_in_every_state() {
    // The watchdog is slowest just after an echo.
    clock_dies(true, 700);
}

#[test]
fn a_brief_loss_of_lock_in_every_state() {
    in_every_state(400, |bench, case| {
        lose_the_clock(bench, false);
        bench.wait(Duration::from_micros(100));
        bench.inputs.lock = true;
        bench.set_pace(Pace::Idle);
        assert!(bench.run_until(ms(8), |bench| !bench.supply().panel_power), "{case}: the panel stays on");
        bench.wait(ms(35));
        assert_passed(&bench.power.judge(bench.now()), case);
    });
}

/// A start that is given up at its last moment leaves the supply on without a link for longer than a whole one.
#[test]
fn a_start_that_is_given_up_stays_inside_each_real_panels_window() {
    for name in ["mt3651a01-1", "st3151b01-1", "v370h3-ph3"] {
        let panel = load(name, &Overrides::default()).unwrap().panel;
        let design = Tiny::default().design_for(Panel { power: panel.power, ..Tiny::default().panel() });
        let mut bench = bench(&design);
        bench.set_pace(Pace::Stopped);
        bench.wait(ms(design.config.schedule.off_ms.into()));
        bench.set_pace(Pace::Idle);
        assert!(bench.run_until(ms(100), |bench| at(bench, Step::Link)));
        lose_the_clock(&mut bench, true);
        assert!(bench.run_until(ms(100), |bench| !bench.supply().panel_power));
        assert_passed(&bench.power.judge(bench.now()), name);
    }
}

#[test]
fn a_det_fault_in_every_state() {
    in_every_state(0, |bench, case| {
        let on_the_way_up = is_going_up(bench);
        bench.inputs.det = true;
        if on_the_way_up {
            await_light(bench);
            bench.wait(ms(u64::from(DET_MS) - 1));
            assert!(bench.supply().backlight_on, "{case}: the converter gets no time to start");
            bench.wait(ms(3));
            assert!(!bench.supply().backlight_on, "{case}");
            // A converter that is off no longer complains, which must not bring it back.
            bench.inputs.det = false;
        }
        bench.wait(ms(35));
        assert!(!bench.supply().backlight_power, "{case}");
        assert_eq!(bench.pins().is_high(Line::BacklightFaultLed), on_the_way_up, "{case}");
        assert_eq!(bench.supply().link_valid, on_the_way_up, "{case}");
        assert_passed(&bench.power.judge(bench.now()), case);
    });
}

/// A board whose button is down for a range of the oscillator's edges, whatever the bench is busy with.
struct Pressed {
    model: Box<dyn Model>,
    during: Range<u64>,
    edges: u64,
}

impl Model for Pressed {
    fn poke(&mut self, inputs: Inputs) -> Outputs {
        self.model.poke(Inputs { pressed: self.during.contains(&self.edges), ..inputs })
    }

    fn oscillate(&mut self, edges: u64) -> (u64, Outputs) {
        let (given, outputs) = self.model.oscillate(edges);
        self.edges += given;
        (given, outputs)
    }
}

/// A tap changes the pattern alone. A hold turns power off on the way up, and on again on the way down.
#[test]
#[ignore = "needs Verilator"]
fn a_tap_and_a_hold_in_every_state() {
    let design = verilated_design();
    let compiled = verilated();
    let edge = |time: Duration| (2.0 * design.clocking.oscillator.0 * time.as_secs_f64()) as u64;
    let run = |state, during: Range<Duration>| {
        let model = Box::new(compiled.start().unwrap());
        let pressed = Pressed { model, during: edge(during.start)..edge(during.end), edges: 0 };
        let mut bench = Testbench::new(Box::new(pressed), Fixture::new(&design));
        // Without lock the board stays off, which leaves time for a hold to begin.
        bench.inputs.lock = false;
        bench.wait(ms(1100));
        bench.inputs.lock = true;
        reach(&mut bench, state);
        let (reached, going_up) = (bench.now(), is_going_up(&bench));
        bench.wait(ms(200));
        assert_passed(&bench.power.judge(bench.now()), state.0);
        bench.received();
        let pattern = bench.status().unwrap().pattern;
        assert_eq!(bench.supply().panel_power, bench.supply().backlight_on, "{}", state.0);
        (reached, going_up, (bench.supply().backlight_on, pattern != design.config.pattern as u64))
    };
    for state in STATES {
        // A level counts after 15 to 16 ms, so each press has its effect in the state's first millisecond.
        let (reached, going_up, _) = run(state, ms(0)..ms(0));
        let (release, hold) = (reached - ms(15), ms(Button::HOLD_MS.into()) + ms(1));
        assert_eq!(run(state, release - ms(50)..release).2, (going_up, true), "a tap in {}", state.0);
        assert_eq!(run(state, release - hold..reached + ms(9)).2, (!going_up, false), "a hold in {}", state.0);
    }
}

#[test]
fn a_reload_in_every_state_waits_the_off_time_and_starts_in_order() {
    let design = design();
    in_every_state(700, |bench, case| {
        let reloaded = bench.now();
        bench.reload(Box::new(Builtin::new(&design).unwrap()));
        bench.set_pace(Pace::Stopped);
        bench.set_pace(Pace::Idle);
        bench.wait(Duration::ZERO);
        assert_eq!(bench.supply(), Default::default(), "{case}");
        assert!(bench.run_until(ms(50), |bench| bench.supply().panel_power));
        assert!(bench.now() - reloaded >= design.panel.power.off_time.min.unwrap(), "{case}");
        await_light(bench);
        // A reload drops every line at once, which no gateware can prevent.
        let beyond_reach = ["backlight off to link off (T6)", "link off to supply off (T3)", "(T4)", "(T5)"];
        let mut checks = bench.power.judge(bench.now());
        checks.retain(|check| {
            let of_the_converter = |end: &&str| check.name.starts_with("converter") && check.name.ends_with(end);
            !beyond_reach.iter().any(|name| check.name == *name || of_the_converter(name))
        });
        assert_passed(&checks, case);
    });
}

#[test]
fn a_clock_that_dies_in_the_wiring_test_leaves_no_pin_high() {
    for lock in [false, true] {
        let mut bench = bench(&design());
        bench.ask(Command::WiringTest, WIRING_KEY << 16 | 3);
        assert!(bench.run_until(ms(50), |bench| at(bench, Step::Test)));
        bench.wait(ms(1));
        assert_eq!((bench.pins().p, bench.pins().n, bench.supply().panel_power), (0, 0b10, false));
        lose_the_clock(&mut bench, lock);
        bench.wait(ms(3));
        assert_eq!(bench.supply(), Default::default());
    }
}
