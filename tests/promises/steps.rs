//! Each power step lasts as long as `check` says.

use crate::support::*;
use anyhow::{Result, ensure};
use lvdsgen_sim::engine::{Engine, builtin::Builtin};
use lvdsgen_sim::testbench::{Fixture, Testbench};
use lvdsgen_sim::{scaled, scenario::power_cycle, simulation};
use serde_json::{Value, json};

/// Each step's name in `check`, and in a verdict.
const STEPS: [(&str, &str); 9] = [
    ("off time", "off time (T4)"),
    ("supply up to link", "supply on to link (T1 + T2)"),
    ("link to backlight", "link to backlight (T5)"),
    ("backlight off to link off", "backlight off to link off (T6)"),
    ("link off to supply off", "link off to supply off (T3)"),
    ("converter up to PWM", "converter: supply on to PWM (T1 + T2)"),
    ("PWM to BLON", "converter: PWM to on (T3)"),
    ("BLON off to PWM off", "converter: off to PWM off (T4)"),
    ("PWM off to converter off", "converter: PWM off to supply off (T5)"),
];

/// Holds the JSON of a verdict against that of `check`.
pub fn hold_against(planned: &Value, verdict: &Value, panel: &Panel) -> Result<()> {
    let named = |list: &Value, name: &str| list.as_array().unwrap().iter().find(|it| it["name"] == name).cloned();
    for (limit, check) in STEPS {
        let Some(limit) = named(&planned["limits"], limit) else { continue };
        let measured = named(&verdict["checks"], check).and_then(|check| check["measured"]["value"].as_f64());
        // A verdict counts from the switch, and `check` from the end of any rise that the panel allows.
        let rise = match (check.contains("T1 +"), &panel.backlight.converter) {
            (true, Some(converter)) if check.starts_with("converter") => converter.supply_rise,
            (true, _) => panel.power.supply_rise,
            (false, _) => Default::default(),
        };
        let rise = rise.map(|rise| rise.as_secs_f64());
        let least = limit["value"].as_f64().unwrap() / 1e3 + rise.max.or(rise.typ).or(rise.min).unwrap_or(0.0);
        let most = limit["up_to"].as_f64().or(limit["value"].as_f64()).unwrap() / 1e3 + rise.min.unwrap_or(0.0);
        let inside = measured.is_some_and(|seconds| (least..=most).contains(&seconds));
        ensure!(inside, "{check} takes {measured:?} s, and `check` gives {least} to {most}");
    }
    Ok(())
}

/// A converter whose windows are all but as narrow as they can be.
const CONVERTER: &str = r#"
[converter]
supply_rise = "1 ms"
supply_to_pwm = "0.9 / - / 3.3 ms"
pwm_to_on = "0.9 / - / 2.3 ms"
off_to_pwm_off = "0 / - / 11.3 ms"
pwm_off_to_supply_off = "0.9 / - / 6.3 ms"
"#;

fn tight() -> String {
    TINY.replace("supply_to_link = \"0 / - / 50 ms\"", "supply_to_link = \"0.1 / - / 4.6 ms\"")
}

#[test]
fn the_steps_lie_inside_their_ranges_on_the_slowed_and_on_the_real_control_clock() {
    // A 32nd of this oscillator is no whole number of kilohertz, so the sequencer's millisecond is long.
    let mut board = cu();
    board.oscillator = Hertz(100.01e6);
    for description in [tight().replace("250 Hz", "251 Hz"), tight() + CONVERTER] {
        let panel = Panel::from_toml("tight.toml", &description).unwrap();
        let plan = Plan::new(panel, board.clone(), &Options::default()).unwrap();
        for design in [scaled::design(&plan), scaled::at(&plan, plan.control_clock)] {
            let expected = simulation::expected(&design, None, Engine::Builtin, &|_, _| ()).unwrap();
            let mut bench = Testbench::new(Box::new(Builtin::new(&design).unwrap()), Fixture::new(&design));
            let verdict = power_cycle::run(&mut bench, &expected, &|_, _| ()).verdict;
            assert!(verdict.passed(), "{verdict}");
            hold_against(&json!({ "limits": plan.limits }), &json!(verdict), &plan.panel).unwrap();
        }
    }
}

#[test]
fn the_range_of_t6_counts_the_last_period_of_the_pwm() {
    let plan = plan("st3151b01-1", &cu(), &Options::default()).unwrap();
    let t6 = plan.limits.iter().find(|limit| limit.name == "backlight off to link off").unwrap();
    assert_eq!((t6.value, t6.up_to), (103.0, Some(120.0)));
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and Verilator"]
fn a_bitstream_keeps_its_ranges_and_is_held_to_its_waivers() {
    let desk = Desk::new();
    let slow = tight().replace("ports = 2", "ports = 1").replace("width = 64", "width = 32");
    let slow = slow.replace("25 MHz", "20 / 25 / 30 MHz").replace("250 Hz", "120 / 240 / 240 Hz");
    desk.write("slow.toml", &slow);
    // So slow that the control clock must be slowed too.
    let request = "slow.toml --refresh 6250 --below-limits";
    desk.ok(&format!("lvdsgen build {request} --out built"));
    let (planned, verdict) =
        (desk.json(&format!("lvdsgen check {request} --json")), desk.json("lvdsgen verify built --json"));
    hold_against(&planned, &verdict, &Panel::from_toml("slow.toml", &slow).unwrap()).unwrap();
    let waived = verdict["checks"].as_array().unwrap().iter().filter(|check| check["waived"].is_string());
    assert_eq!(waived.map(|check| &check["name"]).collect::<Vec<_>>(), ["port clock"]);

    let mut report = desk.read_json("built/report.json");
    let waivers = report.as_object_mut().unwrap().remove("waivers").unwrap();
    assert_eq!(waivers, json!([{ "limit": "clock", "hz": planned["mode"]["clock_hz"] }]));
    // An older report has no such key.
    desk.write("built/report.json", report.to_string());
    let opened = lvdsgen_flow::stored::Build::open(desk.path("built")).unwrap();
    assert_eq!(json!(opened.report.summary.waivers), waivers);
}
