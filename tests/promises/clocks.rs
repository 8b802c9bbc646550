//! The control clock suits the crossing of the settings, whatever the port clock.

use crate::support::*;
use lvdsgen_hdl::cdc::guarded::least_receiver_clock;

fn at_clock(mhz: f64, pwm: &str, board: &Board, options: &Options) -> anyhow::Result<Plan> {
    let description = TINY.replace("25 MHz", &format!("{mhz} MHz")).replace("250 Hz", pwm);
    Plan::new(Panel::from_toml("slow.toml", &description).unwrap(), board.clone(), options)
}

#[test]
fn a_slow_port_clock_slows_the_control_clock_to_one_that_keeps_the_baud_rate() {
    for (mhz, divided_by) in [(25.0, 32.0), (7.0, 32.0), (6.25, 34.0), (4.6, 46.0)] {
        let plan = at_clock(mhz, "250 Hz", &cu(), &Options::default()).unwrap();
        assert_eq!(plan.control_clock.0, 100e6 / divided_by, "{mhz} MHz");
        assert!(least_receiver_clock(plan.control_clock) <= plan.mode.clock);
    }
}

#[test]
fn a_bridge_is_planned_for_the_slowest_input_that_it_lets_through() {
    let mut board = cu();
    board.oscillator = Hertz(95e6);
    let plan = plan("bridge.toml", &board, &with_input(24)).unwrap();
    assert!(plan.control_clock.0 < 95e6 / 16.0);
    assert!(least_receiver_clock(plan.control_clock) <= plan.bridge().unwrap().window.clock[0]);
}

#[test]
fn a_port_clock_that_leaves_no_control_clock_is_refused() {
    assert_refused(at_clock(4.6, "25 kHz", &cu(), &Options::default()), &["below the board's slowest of 5.268"]);
    let ecp5 = board::load("ecp5-evn").unwrap();
    assert_refused(at_clock(2.0, "250 Hz", &ecp5, &Options::default()), &["below the board's slowest of 3.094"]);
}
