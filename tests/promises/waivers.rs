//! What the user waives and what the plan mends is shown as waived, and is still held against the plan.

use crate::support::*;
use lvdsgen::{Engine, Project, Simulator};
use lvdsgen_sim::engine::{self, builtin::Builtin};
use lvdsgen_sim::testbench::{Fixture, Testbench};
use lvdsgen_sim::{scaled, scenario::power_cycle, simulation};
use serde_json::json;

const SYNCS: &str = "h_front_porch = 2\nh_sync = 4\nv_front_porch = 4\nv_sync = 8\n[power]";

/// Its VS ends with its typical blanking of 12 lines, and its clock can go no faster.
fn roomy() -> String {
    TINY.replace("v_total = 20", "v_total = 28").replace("25 MHz", "24 / 25 / 25 MHz").replace("[power]", SYNCS)
}

/// Simulates a description, which must pass, and names the checks that were waived.
fn waived(description: &str, options: impl Fn(Project) -> Project) -> Vec<String> {
    let desk = Desk::new();
    desk.write("panel.toml", description);
    let plan = options(desk.project("panel.toml")).plan().unwrap();
    let verdict = Simulator::new(&plan).engine(Engine::Builtin).run(desk.path("out")).unwrap();
    assert!(verdict.passed(), "{verdict}");
    verdict.checks().into_iter().filter(|check| check.waived.is_some()).map(|check| check.name).collect()
}

#[test]
fn rates_below_the_limits_are_waived_in_the_text_and_in_the_json() {
    let desk = Desk::new();
    let rates = "v_total = 20\nrefresh = \"30 / - / - kHz\"\nline_rate = \"600 / - / - kHz\"";
    desk.write("slow.toml", TINY.replace("25 MHz", "24 / 25 / 26 MHz").replace("v_total = 20", rates));
    desk.fails("lvdsgen check slow.toml --refresh 15625", 1, &["--refresh 15625 --below-limits"]);
    let request = "slow.toml --refresh 15625 --below-limits";
    let planned = desk.json(&format!("lvdsgen check {request} --json"));
    let waivers = [("clock", 12.5e6), ("line_rate", 312.5e3), ("refresh", 15625.0)];
    assert_eq!(planned["waivers"], json!(waivers.map(|(limit, hz)| json!({ "limit": limit, "hz": hz }))));
    assert!(!desk.ok(&format!("lvdsgen check {request}")).contains("OUTSIDE"));

    let sim = format!("lvdsgen sim {request} --engine builtin");
    assert_has(desk.ok(&sim), &["waived  port clock", "-> timing.clock has a minimum, which --below-limits waives"]);
    let verdict = desk.json(&format!("{sim} --json"));
    let waived = verdict["checks"].as_array().unwrap().iter().filter(|check| check["waived"].is_string());
    assert_eq!(waived.map(|check| &check["name"]).collect::<Vec<_>>(), ["port clock", "line rate", "refresh"]);
}

#[test]
fn reduced_blanking_and_the_pulse_that_it_cuts_are_waived() {
    let faster = |project: Project| project.refresh(25e6 / 40.0 / 24.0).reduce_blanking(true);
    assert_eq!(waived(&roomy(), faster), ["vertical total", "VS, in lines"]);
    assert_eq!(waived(&roomy(), |project| project.reduce_blanking(true).below_limits(true)), [""; 0]);
}

#[test]
fn a_waived_check_fails_on_anything_but_the_plans_figure() {
    let panel = Panel::from_toml("roomy.toml", &roomy()).unwrap();
    let options = Options { below_limits: true, ..at_refresh(15625.0) };
    let mut short = panel.clone();
    (short.timing.v_total.min, short.timing.v_total.typ) = (Some(20), None);
    let plan = Plan::new(short, cu(), &options).unwrap();
    let mut design = scaled::design(&plan);
    let fixture = Fixture { port_clock: Hertz(plan.mode.clock.0 * 1.01), ..Fixture::new(&design) };
    design.config.mode.syncs.as_mut().unwrap().v.width += 1;

    let expected = simulation::expected(&design, None, engine::Engine::Builtin, &|_, _| ()).unwrap();
    let mut bench = Testbench::new(Box::new(Builtin::new(&design).unwrap()), fixture);
    let mut verdict = power_cycle::run(&mut bench, &expected, &|_, _| ()).verdict;
    verdict.mark_waived(&plan.waivers);
    assert_eq!(plan.waivers.iter().map(|it| it.key()).collect::<Vec<_>>(), ["timing.clock", "timing.v_sync"]);
    assert_eq!(verdict.failures().map(|it| &it.name).collect::<Vec<_>>(), ["port clock", "VS, in lines"]);
    assert!(verdict.checks.iter().all(|check| check.waived.is_none()));
}

#[test]
fn a_maximum_of_the_off_time_is_waived_with_a_warning() {
    let (desk, narrow) = (Desk::new(), TINY.replace("off_time = \"5 / - / - ms\"", "off_time = \"5 / - / 6 ms\""));
    desk.write("narrow.toml", &narrow);
    let check = desk.run("lvdsgen check narrow.toml");
    assert_has(&check.err, &["warning: power.off_time has a maximum, which is not kept"]);
    assert!(check.ok().lines().any(|line| line.contains("off time") && line.ends_with("waived")));
    assert_eq!(waived(&narrow, |project| project), ["off time (T4)"]);
}

#[test]
fn a_pwm_at_either_of_its_bounds_passes() {
    for pwm in ["150 / 150 / 300 Hz", "120 / 240 / 240 Hz"] {
        assert_eq!(waived(&TINY.replace("250 Hz", pwm), |project| project), [""; 0]);
    }
}

#[test]
fn a_pwm_window_that_no_period_fits_is_waived() {
    let panel = Panel::from_toml("exact.toml", &TINY.replace("250 Hz", "900 / 900 / 900 Hz")).unwrap();
    let plan = Plan::new(panel, cu(), &Options::default()).unwrap();
    assert_eq!(json!(plan.waivers), json!([{ "limit": "pwm", "hz": 3.125e6 / 3472.0 }]));
    assert_has(plan.warnings.concat(), &["backlight.pwm is too narrow a window"]);
}

#[test]
fn a_pwm_with_one_bound_stays_near_it_and_is_marked_as_a_guess() {
    for (stated, hz) in [("200 / - / - Hz", 220.0), ("- / - / 200 Hz", 180.0), ("100 / - / - Hz", 200.0)] {
        let desk = Desk::new();
        desk.write("panel.toml", TINY.replace("250 Hz", stated));
        let planned = desk.json("lvdsgen check panel.toml --json");
        let pwm = planned["limits"].as_array().unwrap().iter().find(|it| it["name"] == "PWM frequency").unwrap();
        assert_eq!(pwm["value"].as_f64().unwrap().round(), hz);
        assert_has(planned["warnings"].to_string(), &[&format!("backlight.pwm is guessed: {hz} Hz, as only its")]);
    }
}
