//! A board whose meter fails, or whose supply gives way under the panel.

use crate::support::*;
use lvdsgen_hdl::protocol::Command;
use lvdsgen_sim::testbench::Testbench;

fn metered<'a>() -> Testbench<'a> {
    let mut design = Tiny { width: 4, height: 2, depth: 6, ..Tiny::default() }.design();
    (design.config.board_facts.has_meter, design.config.schedule.off_ms) = (true, 250);
    // At this slow clock, a round of the meter takes some 90 ms.
    design.config.schedule.link_to_backlight_ms = 200;
    bench(&design)
}

#[test]
fn a_meter_that_does_not_answer_keeps_the_panel_off_from_the_start_and_takes_it_down_later() {
    let mut bench = metered();
    for deaf in [true, false, true] {
        bench.stage.deaf = deaf;
        bench.wait(ms(700));
        assert_eq!((bench.status().unwrap().meter_silent, bench.supply().panel_power), (deaf, !deaf));
    }
    assert_eq!(bench.power.whole_cycles(), 1);
}

#[test]
fn a_panel_that_pulls_the_supply_down_is_tried_three_times() {
    let (mut bench, mut starts) = (metered(), 0);
    bench.stage.sags = true;
    while starts < 9 && bench.run_until(ms(1000), |bench| bench.supply().panel_power) {
        starts += 1;
        assert!(bench.run_until(ms(300), |bench| !bench.supply().panel_power));
    }
    assert_eq!((starts, bench.status().unwrap().supply_tripped), (3, true));
    bench.stage.sags = false;
    [0, 1].into_iter().for_each(|on| _ = bench.ask(Command::Power, on));
    assert!(bench.run_until(ms(1000), |bench| bench.supply().backlight_on));
}

#[test]
fn an_empty_socket_stays_powered_and_a_panel_that_is_unplugged_takes_the_power_with_it() {
    let mut bench = metered();
    for (amps, is_powered) in [(0.0, true), (0.05, true), (0.012, true), (0.004, false), (0.5, false)] {
        bench.stage.amps = amps;
        bench.wait(ms(1300));
        assert_eq!(
            (bench.supply().panel_power, bench.status().unwrap().supply_tripped),
            (is_powered, !is_powered),
            "{amps}"
        );
    }
}
