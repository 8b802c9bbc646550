//! The sequencer's waits against the windows they come from.

use crate::*;
use proptest::prelude::*;

fn choose(tables: &str) -> Result<Schedule, Error> {
    Schedule::choose(&read(format!("version = 1\nwidth = 36\nheight = 5\n{tables}")).panel)
}

#[test]
fn the_converter_waits_for_its_rise_and_a_pwm_period() {
    let waits = Schedule::choose(&named("mt3651a01-1")).unwrap();
    assert!((526..535).contains(&waits.backlight_supply_to_pwm_ms));
    assert!((253..260).contains(&waits.pwm_to_on_ms) && (253..260).contains(&waits.pwm_off_to_supply_off_ms));
    assert!((1010..1020).contains(&waits.off_ms) && (505..515).contains(&waits.link_to_backlight_ms));
    assert!(waits.off_to_pwm_off_ms >= 7 && waits.backlight_off_to_link_off_ms >= 101);
    assert!(choose("[backlight]\npwm = \"50 Hz\"").unwrap().off_to_pwm_off_ms >= 21);
}

#[test]
fn windows_that_cannot_be_hit_are_refused() {
    let error = |tables| choose(tables).unwrap_err().to_string();
    assert_has(error("[power]\nsupply_to_link = \"0 / - / 5 ms\""), &["power.supply_to_link", "too narrow"]);
    assert_has(error("[power]\noff_time = \"9 s\""), &["power.off_time", "8000"]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn the_slowest_and_fastest_runs_stay_inside_t2_and_t3(rise in 0..20_u32, min in 0..300_u32, room in 0..60_u32) {
        let window = format!("\"{min} / - / {} ms\"", min + room);
        let power = format!("supply_rise = \"0 / - / {rise} ms\"\nsupply_to_link = {window}\nlink_off_to_supply_off = {window}");
        let Ok(waits) = choose(&format!("[power]\n{power}")) else {
            prop_assert!(room < rise + 16, "a wide window is refused");
            return Ok(());
        };
        // The second wait follows the first, so it lasts its extra millisecond.
        let up = waits.supply_to_select_ms + waits.select_to_link_ms + 1;
        let down = waits.link_off_to_deselect_ms + waits.deselect_to_supply_off_ms;
        prop_assert!(waits.supply_to_select_ms >= rise && waits.deselect_to_supply_off_ms > 0);
        prop_assert!(100 * up >= 101 * (rise + min) && up + 2 < min + room);
        prop_assert!(100 * down >= 101 * min && down + 2 + 2 < min + room);
    }
}
