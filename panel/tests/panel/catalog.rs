//! The built-ins against their datasheets, and every named panel against the rules of the catalog.

use crate::*;
use std::collections::HashSet;

#[test]
fn every_entry_is_sourced_consistent_and_usable() {
    let panels = catalog();
    assert!(panels.len() >= 53);
    assert_eq!(panels.iter().map(|panel| &panel.name).collect::<HashSet<_>>().len(), panels.len());
    for panel in &panels {
        assert!(panel.source.is_some() && panel.maker.is_some());
        assert_eq!(&named(&panel.name.to_lowercase()), panel);
        assert_eq!(&Panel::from_toml("file", &panel.to_toml()).unwrap(), panel);
        Schedule::choose(panel).unwrap();
        match solve(panel, &Request::default(), &ice40()) {
            Ok(solution) => assert!(within_limits(panel, &solution.mode)),
            Err(refusal) => assert!(!refusal.alternatives.is_empty(), "{refusal}"),
        }
    }
    for panel in &panels[3..] {
        let Timing { clock, h_total, v_total, .. } = panel.timing;
        let rate = clock.typ.unwrap().0 / f64::from(h_total.typ.unwrap() * v_total.typ.unwrap());
        assert!((58.5..61.5).contains(&rate), "{}", panel.name);
        assert!(
            panel.is_unconfirmed("link.ports") && panel.unconfirmed.iter().any(|mark| mark.key.starts_with("power"))
        );
        assert!(panel.connectors.is_empty() && panel.electrical.supply_volts.is_empty());
    }
}

#[test]
fn the_builtins_avoid_their_datasheets_traps() {
    let [mt, st, v] = builtin_names().map(named);
    let pin = |panel: &Panel, number: usize| panel.connectors[0].pins[number - 1].to_string();
    assert_eq!([&mt, &st, &v].map(|p| p.link.select_high.unwrap()), [Mapping::Jeida, Mapping::Jeida, Mapping::Vesa]);
    assert_eq!([&mt, &st, &v].map(|panel| panel.connectors[0].pins.len()), [30, 51, 82]);
    assert_eq!([pin(&mt, 1), pin(&v, 1), pin(&st, 48), pin(&st, 51)], ["supply"; 4]);
    assert_eq!([pin(&mt, 9), pin(&st, 7), pin(&v, 45)], ["lvds_sel"; 3]);
    assert_eq!([10, 25, 53, 81].map(|n| pin(&v, n)), ["port1_d0_n", "port3_d0_n", "port4_d4_p", "port2_d0_n"]);
    assert_eq!([1, 12, 28, 39].map(|n| pin(&st, n)), ["i2c_write", "port1_d0_n", "port2_d0_n", "port2_d3_p"]);
    assert_eq!((v.link.depth, v.timing.syncs, st.vcom), (10, None, Some(VcomChip { address: 0x74 })));
    assert_eq!((mt.timing.line_rate.min, mt.backlight.min_duty_percent), (Some(Hertz(47e3)), 10));
    assert_has(load("V370H3-PH3", &Overrides::default()).unwrap().notes.join("\n"), &["power is borrowed", "200 Hz"]);
}

#[test]
fn a_drivers_delays_lengthen_the_guessed_steps() {
    assert!(Schedule::choose(&named("g133han01")).is_ok_and(|waits| waits.select_to_link_ms >= 200));
}

#[test]
fn a_mistyped_name_gets_suggestions() {
    for (typed, meant) in [("v370h3-ph4", "v370h3-ph3"), ("st3151", "st3151b01-1"), ("auo,b101aw03", "b101aw03")] {
        let error = load(typed, &Overrides::default()).unwrap_err().to_string();
        assert_has(error, &[&format!("did you mean {meant}")]);
    }
    assert_eq!(named("B156HW01 V1").name, "B156HW01-V1");
}
