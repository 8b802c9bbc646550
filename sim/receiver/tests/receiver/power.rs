//! Power steps and PWM: one good cycle, and every way of spoiling it.

use crate::transmitter::{failed, panel};
use lvdsgen_panel::{Backlight, Converter, Hertz, Limits, Mapping, PowerSteps};
use lvdsgen_receiver::{PowerMonitor, Supply};
use std::{collections::BTreeMap, time::Duration};

/// For each pin, the milliseconds at which it changes, starting from low.
type Script = BTreeMap<&'static str, Vec<f64>>;

fn ms(ms: f64) -> Duration {
    Duration::from_nanos((ms * 1e6).round() as u64)
}

fn monitor() -> PowerMonitor {
    let window = |min, max: Option<f64>| Limits { min: Some(ms(min)), typ: None, max: max.map(ms) };
    let mut panel = panel(1, 8);
    panel.link.select_high = Some(Mapping::Jeida);
    panel.power = PowerSteps {
        supply_rise: window(0.5, Some(10.0)),
        supply_to_link: window(0.0, Some(50.0)),
        link_off_to_supply_off: window(0.0, Some(50.0)),
        off_time: window(1000.0, None),
        link_to_backlight: window(500.0, None),
        backlight_off_to_link_off: window(100.0, None),
    };
    panel.backlight = Backlight {
        pwm: Limits { min: Some(Hertz(140.0)), typ: Some(Hertz(200.0)), max: Some(Hertz(240.0)) },
        min_duty_percent: 10,
        converter: Some(Converter {
            supply_rise: window(20.0, None),
            supply_to_pwm: window(500.0, None),
            pwm_to_on: window(250.0, None),
            off_to_pwm_off: window(0.0, None),
            pwm_off_to_supply_off: window(250.0, None),
            ..Converter::default()
        }),
    };
    PowerMonitor::new(&panel)
}

/// PWM from 1520 ms to about 2005 ms, with each period's duty in percent.
fn pwm(period: f64, duty: impl Fn(u32) -> f64) -> Vec<f64> {
    let mut edges: Vec<f64> = Vec::new();
    for n in 0..=(485.0 / period) as u32 {
        let start = 1520.0 + f64::from(n) * period;
        if edges.pop_if(|fall| *fall == start).is_none() {
            edges.push(start);
        }
        edges.push(start + period * duty(n) / 100.0);
    }
    edges
}

/// A cycle that keeps most windows with nothing to spare.
fn good() -> Script {
    Script::from([
        ("panel_power", vec![1000.0, 2150.0]),
        ("lvds_sel", vec![1010.0, 2100.0]),
        ("link_valid", vec![1010.0, 2100.0]),
        ("pairs_driven", vec![1010.0, 2100.0]),
        ("backlight_power", vec![1000.0, 2260.0]),
        ("backlight_pwm", pwm(5.0, |_| 50.0)),
        ("backlight_on", vec![1770.0, 2000.0]),
    ])
}

fn play(script: &Script) -> PowerMonitor {
    let mut times: Vec<_> = script.values().flatten().copied().collect();
    times.sort_by(f64::total_cmp);
    let mut monitor = monitor();
    for time in times {
        let high = |pin| script[pin].iter().filter(|edge| **edge <= time).count() % 2 == 1;
        let supply = Supply {
            panel_power: high("panel_power"),
            lvds_sel: high("lvds_sel"),
            backlight_power: high("backlight_power"),
            backlight_on: high("backlight_on"),
            backlight_pwm: high("backlight_pwm"),
            link_valid: high("link_valid"),
            pairs_driven: high("pairs_driven"),
        };
        monitor.observe(ms(time), supply);
    }
    monitor
}

fn judge(monitor: &PowerMonitor) -> String {
    failed(&monitor.judge(ms(9000.0))).join(", ")
}

fn with(changes: &[(&'static str, &[f64])]) -> Script {
    good().into_iter().chain(changes.iter().map(|(pin, edges)| (*pin, edges.to_vec()))).collect()
}

/// Moves one edge of the good cycle, for each of the pins named.
fn judge_moved(pins: &str, edge: usize, to: f64) -> String {
    let mut script = good();
    pins.split(' ').for_each(|pin| script.get_mut(pin).unwrap()[edge] = to);
    judge(&play(&script))
}

#[test]
fn a_good_cycle_passes_every_check_at_every_moment() {
    let monitor = play(&good());
    assert_eq!((monitor.whole_cycles(), monitor.pwm()), (1, Some((Hertz(200.0), 50.0))));
    assert_eq!((monitor.judge(ms(3000.0)).len(), judge(&monitor).as_str()), (19, ""));
    for now in (990..2270).step_by(7).map(f64::from) {
        let mut script = good();
        script.values_mut().for_each(|edges| edges.retain(|edge| *edge <= now));
        let monitor = play(&script);
        assert_eq!(failed(&monitor.judge(ms(now))), [""; 0], "at {now} ms");
        assert_eq!(monitor.whole_cycles(), usize::from(now >= 2260.0));
    }
}

#[test]
fn each_step_out_of_its_window_is_named() {
    const LINK: &str = "link_valid pairs_driven lvds_sel";
    for (pins, edge, to, name) in [
        ("panel_power", 0, 999.9, "off time (T4)"),
        ("link_valid lvds_sel", 0, 1009.9, "supply on to link (T1 + T2)"),
        (LINK, 0, 1050.6, "supply on to link (T1 + T2)"),
        (LINK, 0, 1270.1, "supply on to link (T1 + T2), link to backlight (T5)"),
        ("backlight_on", 1, 2000.1, "backlight off to link off (T6)"),
        ("panel_power", 1, 2150.1, "link off to supply off (T3)"),
        ("panel_power", 1, 2099.9, "link off to supply off (T3), nothing driven while unpowered"),
        ("pairs_driven", 0, 1009.0, "nothing driven while unpowered"),
        ("pairs_driven", 1, 2151.0, "nothing driven while unpowered"),
        ("lvds_sel", 0, 999.0, "nothing driven while unpowered"),
        ("lvds_sel", 0, 1010.1, "lvds_sel set before the link (T7)"),
        ("lvds_sel", 1, 2099.9, "lvds_sel held until link off (T8)"),
        ("backlight_power", 0, 1000.1, "converter: supply on to PWM (T1 + T2)"),
        ("backlight_on", 0, 1769.9, "converter: PWM to on (T3)"),
        ("backlight_power", 1, 2257.4, "converter: PWM off to supply off (T5)"),
        ("backlight_power", 0, 1521.0, "converter: no input while unpowered, converter: supply on to PWM (T1 + T2)"),
    ] {
        assert_eq!(judge_moved(pins, edge, to), name, "{pins} at {to} ms");
    }
}

#[test]
fn a_step_that_never_comes_is_overdue() {
    assert_eq!(judge(&play(&with(&[("panel_power", &[1000.0])]))), "link off to supply off (T3)");
    let no_link = with(&[("link_valid", &[]), ("backlight_on", &[])]);
    assert_eq!((judge(&play(&no_link)).as_str(), play(&no_link).whole_cycles()), ("supply on to link (T1 + T2)", 0));
}

#[test]
fn the_worst_of_several_cycles_counts() {
    for (later, name) in [(2150.0, ""), (2149.0, "off time (T4)")] {
        let mut script = good();
        script.values_mut().for_each(|edges| edges.extend(edges.clone().iter().map(|edge| edge + later)));
        assert_eq!((play(&script).whole_cycles(), judge(&play(&script)).as_str()), (2, name));
    }
}

#[test]
fn a_lost_link_excuses_only_t6_and_only_for_3_ms() {
    let lost_at = |time: f64, excused: bool| {
        let link: &[f64] = &[1010.0, time];
        let mut monitor = play(&with(&[
            ("link_valid", link),
            ("panel_power", &[1000.0, 2040.0]),
            ("pairs_driven", link),
            ("lvds_sel", link),
        ]));
        if excused {
            monitor.excuse_link_loss(ms(time));
        }
        judge(&monitor)
    };
    assert_eq!(lost_at(1997.0, true), "");
    assert_eq!(lost_at(1996.9, true), "link lost to backlight off, no backlight without a link");
    assert_eq!(lost_at(1997.0, false), "backlight off to link off (T6), no backlight without a link");
}

#[test]
fn lvds_sel_may_not_move_under_the_link() {
    let monitor = play(&with(&[("lvds_sel", &[1800.0, 1900.0])]));
    assert_eq!(judge(&monitor), "lvds_sel set before the link (T7), lvds_sel held until link off (T8)");
}

#[test]
fn duty_may_change_between_periods_and_be_a_steady_high() {
    let mut random = fastrand::Rng::with_seed(1);
    let duties: Vec<_> = (0..100).map(|_| random.choice([10.0, 37.0, 99.0, 100.0]).unwrap()).collect();
    assert_eq!(judge(&play(&with(&[("backlight_pwm", &pwm(5.0, |n| duties[n as usize]))]))), "");
    let steady = play(&with(&[("backlight_pwm", &pwm(5.0, |_| 100.0))]));
    assert_eq!((steady.pwm(), judge(&steady).as_str()), (Some((Hertz(200.0), 100.0)), ""));
}

#[test]
fn bad_pwm_is_named() {
    let judge = |edges: Vec<f64>| judge(&play(&with(&[("backlight_pwm", &edges)])));
    assert_eq!(judge(pwm(4.0, |_| 50.0)), "PWM frequency");
    assert_eq!(judge(pwm(8.0, |_| 80.0)), "PWM frequency");
    assert_eq!(judge(pwm(5.0, |n| if n == 60 { 9.0 } else { 50.0 })), "PWM duty, PWM shortest pulse");
    assert_eq!(judge(pwm(5.0, |n| if n == 97 { 9.0 } else { 50.0 })), "PWM shortest pulse");
    assert_eq!(judge(pwm(5.0, |n| if n == 60 { 99.9 } else { 100.0 })), "PWM shortest gap");
    assert_eq!(judge(pwm(5.0, |_| 50.0)[..192].to_vec()), "converter: off to PWM off (T4)");
    assert_eq!(judge(Vec::new()), "converter: PWM to on (T3), PWM longest gap while lit");
}

/// A field report.
#[test]
fn backlight_before_valid_video_fails() {
    assert!(judge_moved("backlight_on", 0, 1005.0).contains("no backlight without a link"));
}
