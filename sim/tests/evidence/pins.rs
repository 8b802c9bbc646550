//! The slow pins of a running board: `lvds_sel`, the PWM, the button, the LEDs and the wiring test.

use crate::support::*;
use lvdsgen_hdl::protocol::{Command, Outcome, WIRING_KEY};
use lvdsgen_hdl::{pixel::video::Video, prelude::*};
use lvdsgen_panel::{Mapping, Overrides, load};
use lvdsgen_sim::{engine::Line, testbench::Testbench};

#[test]
fn lvds_sel_has_each_real_panels_polarity() {
    for (name, high_for) in
        [("mt3651a01-1", Mapping::Jeida), ("st3151b01-1", Mapping::Jeida), ("v370h3-ph3", Mapping::Vesa)]
    {
        for mapping in [Mapping::Vesa, Mapping::Jeida] {
            let mut panel = load(name, &Overrides { mapping: Some(mapping), ..Overrides::default() }).unwrap().panel;
            panel.power = Tiny::default().panel().power;
            let mut bench = bench(&Tiny::default().design_for(panel));
            assert!(bench.run_until(ms(50), |bench| bench.supply().link_valid));
            assert_eq!(bench.supply().lvds_sel, mapping == high_for, "{name}, {mapping}");
            assert_passed(&bench.power.judge(bench.now()), name);
        }
    }
}

#[test]
fn brightness_changes_leave_no_runt_and_nothing_under_the_least_duty() {
    let mut bench = bench(&Tiny::default().design());
    await_light(&mut bench);
    for (asked, outcome, duty) in
        [(10, Outcome::Done, 10), (9, Outcome::BadValue, 10), (100, Outcome::Done, 100), (99, Outcome::Done, 99)]
    {
        assert_eq!(bench.ask(Command::Brightness, asked).unwrap().0, outcome);
        let is_high = |_: &u32| {
            bench.wait(ms(4) / 100);
            bench.supply().backlight_pwm
        };
        assert_eq!((0..100).filter(is_high).count(), duty, "{asked} %");
    }
    assert_passed(&bench.power.judge(bench.now()), "the PWM");
}

#[test]
fn a_bouncing_tap_shows_the_next_pattern_and_a_hold_turns_the_panel_off() {
    let tiny = Tiny { depth: 6, ..Tiny::default() };
    let mut bench = bench(&tiny.design());
    let press = |bench: &mut Testbench, length| {
        for (pressed, time) in [(true, 1), (false, 2), (true, length), (false, 1), (true, 2), (false, 25)] {
            bench.inputs.pressed = pressed;
            bench.wait(ms(time));
        }
        let status = bench.status().unwrap();
        (status.pattern.index(), status.wanted)
    };
    let next = tiny.options.pattern.unwrap() as usize + 1;
    assert_eq!(press(&mut bench, 30), (next, true));
    assert_eq!(press(&mut bench, 1050), (next, false));
    assert_eq!(bench.power.whole_cycles(), 1);
    assert_passed(&bench.power.judge(bench.now()), "the button");
}

#[test]
fn the_leds_tell_the_state() {
    use Line::*;
    let lit = |bench: &Testbench| {
        let leds = [LockLed, PowerLed, LinkLed, BacklightLed, LinkFaultLed, BacklightFaultLed, TestLed];
        leds.into_iter().filter(|&led| bench.pins().is_high(led)).collect::<Vec<_>>()
    };
    let mut bench = bench(&Tiny { depth: 6, ..Tiny::default() }.design());
    assert_eq!(lit(&bench), []);
    bench.run_until(ms(50), |bench| bench.supply().panel_power);
    assert_eq!(lit(&bench), [LockLed, PowerLed]);
    bench.run_until(ms(50), |bench| bench.supply().link_valid);
    assert_eq!(lit(&bench), [LockLed, PowerLed, LinkLed]);
    await_light(&mut bench);
    assert_eq!(lit(&bench), [LockLed, PowerLed, LinkLed, BacklightLed]);
    bench.inputs.det = true;
    bench.wait(ms(110));
    assert_eq!(lit(&bench), [LockLed, PowerLed, LinkLed, BacklightFaultLed]);
    bench.inputs.lock = false;
    bench.wait(ms(10));
    assert_eq!(lit(&bench), [LinkFaultLed, BacklightFaultLed]);
    bench.inputs.lock = true;
    bench.ask(Command::WiringTest, WIRING_KEY << 16);
    assert_eq!(lit(&bench), [LockLed, TestLed]);
    assert!(bench.run_until(ms(400), |bench| bench.pins().is_high(PulseLed)));
    assert!(bench.now().abs_diff(ms(512)) < ms(1));
}

/// The number comes from the control domain, so a pixel clock may see some of its bits change before the others.
#[test]
fn the_wiring_test_raises_no_third_pin_as_it_moves_from_one_to_another() {
    let mut video = Video::new(&Tiny::default().design().config, false);
    (video.test.next, video.scan.next.between_frames) = (true, true);
    let mut raised = Vec::new();
    let steps = [(false, 0b011, 9), (true, 0b011, 3), (true, 0b111, 1), (true, 0b100, 3), (false, 0b100, 9)];
    for (changing, number, clocks) in steps {
        (video.changing.next, video.test_pin.next) = (changing, bits(number));
        for clk in [false, true].repeat(clocks) {
            video.clock.next = Clock { clk };
            assert!(simulate(&mut video, 100));
            let pair =
                |(pair, word): (usize, &Signal<Out, Bits<7>>)| [word.val().any(), video.drive.val().get_bit(pair)];
            let levels = video.word.iter().enumerate().flat_map(pair);
            raised.extend(levels.zip(0..).filter(|&(high, _)| high).map(|(_, pin)| pin));
        }
    }
    raised.dedup();
    assert_eq!(raised, [0b011, 0b100]);
}
