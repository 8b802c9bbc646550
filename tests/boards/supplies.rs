//! `--supply` and `--backlight-supply`, the switches, and boards that carry them.

use crate::support::*;
use lvdsgen_panel::Limits;
use lvdsgen_plan::circuit::{demand::Corner, stage};
use lvdsgen_plan::wiring::Sheet;
use serde_json::json;
use std::time::Duration;

const LAPTOP: &str = "lp156wh4-tln1 --pinout laptop-40";

#[test]
fn a_voltage_is_taken_as_people_type_it_and_stored_in_the_description() {
    let desk = Desk::bare();
    let line = format!("lvdsgen import {LAPTOP} --backlight-supply 12V --supply");
    let import = |typed| Run::of(desk.command(&line).arg(typed));
    for typed in ["3.3", "3.3V", " 3.3 v", "3,3", "3V3", "3.3 VDC"] {
        let panel = Panel::from_toml("stored", &import(typed).ok()).unwrap();
        assert_eq!(panel.electrical.supply_volts, Limits::typical(3.3), "{typed}");
        assert_eq!(panel.backlight.converter.unwrap().supply_volts, Limits::typical(12.0));
    }
    for typed in ["0", "nan", "3300", "3.3A", "3.3/5", ""] {
        assert_has(import(typed).err, &["such as 3.3 or 12"]);
    }
    let project = lvdsgen::Project::new("lp156wh4-tln1");
    let described = project.clone().supply(3.3).backlight_supply(19.0).panel().unwrap().to_toml();
    assert_has(described, &["supply = \"3.3 V\"", "supply = \"19 V\""]);
    assert_refused(project.supply(f64::NAN).panel(), &["give 1 to 60 V"]);
}

#[test]
fn a_voltage_that_goes_against_the_description_or_the_pinout_is_refused() {
    run("check st3151b01-1 --supply 12").ok();
    run("check st3151b01-1 --supply 5").fails(1, &["goes against the 10.8 to 13.2 V", "leave out --supply"]);
    run("check mt3651a01-1 --backlight-supply 12").fails(1, &["22.8 to 25.2 V", "`converter.supply`"]);
    run(&format!("check {LAPTOP} --supply 12")).fails(1, &["takes 12 V, so it cannot have the pinout"]);
}

#[test]
fn with_its_voltages_a_catalog_panel_gets_both_switches_and_without_them_none() {
    let sheet = run(&format!("wiring {LAPTOP} --supply 3.3 --backlight-supply 12 --json")).json();
    assert_has(sheet["parts"].to_string(), &["\"U1\",\"U2\"", "3.3 V supply, 3 A", "12 V supply, 3 A"]);
    assert!(sheet["hazards"] == json!([]) && !sheet.to_string().contains("voltage in the datasheet\""), "{sheet}");
    let sheet = run(&format!("wiring {LAPTOP} --json")).json();
    assert_has(sheet["hazards"].to_string(), &["with --supply", "with --backlight-supply"]);
    assert!(!sheet["parts"].to_string().contains("TPS"));
}

fn with_supply(volts: f64, amps: f64) -> Panel {
    let mut panel = panel("st3151b01-1");
    panel.electrical.supply_volts = Limits::typical(volts);
    panel.electrical.supply_amps = Some(amps);
    panel
}

#[test]
fn each_supply_gets_a_switch_that_keeps_its_times_and_its_ratings() {
    let supplies = [(3.3, 0.3), (3.3, 1.0), (5.0, 2.0), (12.0, 3.0), (19.0, 1.0), (24.0, 1.0)];
    let mut all: Vec<_> = supplies.map(|(volts, amps)| with_supply(volts, amps)).into();
    all.extend([panel("mt3651a01-1"), panel("v370h3-ph3")]);
    let switches =
        all.into_iter().flat_map(|it| Plan::new(it, cu(), &Options::default()).unwrap().circuit.switches.clone());
    for switch in switches {
        let (circuit, demand) = switch.circuit.zip(switch.demand).unwrap_or_else(|| panic!("{switch:?}"));
        let [fast, slow] = Corner::BOTH.map(|corner| circuit.times(&demand, corner));
        assert!(
            fast.rise_ms > 1.1 * demand.min_rise_ms.unwrap() && 1.1 * slow.up_ms < demand.up_within_ms,
            "{switch:?}"
        );
        assert!(demand.gone_within_ms.is_none_or(|most| slow.gone_ms < most), "{switch:?}");
        // A laptop panel's logic bears 4 V.
        let [lowest, highest] = circuit.lockout_volts();
        let borne = if switch.volts == Some(3.3) { 4.0 } else { 1.25 * switch.volts.unwrap() };
        assert!(demand.volts[1] < lowest && highest < borne, "{switch:?}");
        let [least, most] = circuit.limit_amps();
        assert!(1.25 * demand.amps < least && most < 3.0 * demand.amps.max(0.5), "{switch:?}");
        assert_eq!(circuit.chip.name, if switch.volts > Some(20.0) { "TPS26630" } else { "TPS259474L" });
    }
}

#[test]
fn a_supply_that_no_switch_suits_gets_a_warning() {
    let warnings = |panel| Sheet::new(&Plan::new(panel, cu(), &Options::default()).unwrap()).warnings.join("\n");
    for (volts, amps) in [(1.8, 0.1), (48.0, 0.1), (5.0, 6.0)] {
        assert_has(warnings(with_supply(volts, amps)), &["no switch of the parts list suits the panel's supply"]);
    }
    let mut panel = with_supply(12.0, 1.0);
    assert!(!warnings(panel.clone()).contains("switch") && !warnings(panel.clone()).contains("gone"));
    panel.power.off_time.min = Some(Duration::from_millis(150));
    assert_has(warnings(panel), &["may not be gone in time"]);
}

/// A Cu V2 that carries the parts, with the panel's supply on B40.
fn fitted(supplies: &str) -> String {
    let text = board::load("alchitry-cu-v2").unwrap().text.replace("\"L8\", \"-\"", "\"L8\", \"panel_supply\"");
    format!("{text}plug = \"my plug\"\n[fitted]\nstub_mm = 40\ni2c_pull_ups = true\n{supplies}")
}

const TWELVE: &str = "[[fitted.supplies]]\nvolts = 12\namps = 1\njumper = \"JP1 1-2\"\ninput = \"J5\"\n";

#[test]
fn a_board_that_carries_the_parts_lists_only_the_cable() {
    let board = board::from_toml("my.toml", &fitted(TWELVE)).unwrap();
    let sheet = |panel| serde_json::json!(Sheet::new(&Plan::new(panel, board.clone(), &Options::default()).unwrap()));
    let plain = sheet(panel("st3151b01-1"));
    assert!(plain["parts"].as_array().unwrap().iter().all(|part| part["number"] == ""), "{}", plain["parts"]);
    assert_has(plain["parts"].to_string(), &["my plug", "12 V supply", "10 twisted pairs"]);
    assert_has(plain["fitted_parts"].to_string(), &["RC0603FR-07220RL", "load switch"]);
    assert_has(plain["notes"][0].to_string(), &["Fit the supply jumper on JP1 1-2, with 12 V into J5"]);
    assert_has(plain["power_wires"].to_string(), &["\"from\":\"B40\",\"to\":\"CN1 pin 48\"", "+ of J5"]);
    assert_has(plain["checks"].to_string(), &["\"on JP1 1-2\""]);
    assert_has(plain["on_board"].to_string(), &["panel_power"]);

    let converter = sheet(panel("mt3651a01-1"))["parts"].to_string();
    assert!(converter.contains("TPS26630") && !converter.contains("TPS259474"));
    assert_has(sheet(panel("v370h3-ph3"))["warnings"].to_string(), &["up to 1.36 A", "carries only 1 A"]);
    assert_has(sheet(panel("tiny.toml"))["notes"][0].to_string(), &["Leave the supply jumper off"]);
    let other = sheet(with_supply(5.0, 1.0));
    assert_has(other.to_string(), &["no supply of 5 V: leave its jumper off"]);
    assert!(other["parts"].to_string().contains("TPS259474") && !other["power_wires"].to_string().contains("B40"));
}

#[test]
fn a_power_stage_needs_no_switch_and_the_sheet_names_its_button() {
    let desk = Desk::bare();
    let board = fitted("power_stage = \"J9\"\n") + "[headers.J8]\npins = [\"backlight_supply\", \"gnd\"]\n";
    desk.write("my.toml", board);
    let sheet = |args: &str| desk.json(&format!("lvdsgen wiring {args} --board my.toml --json"));
    for (args, note) in [
        ("st3151b01-1", "hold the button \"12 V\" until the panel is powered"),
        ("1280x1024 --supply 5", "hold the button \"5 V\""),
        ("1280x800", "Hold neither voltage button"),
        (&format!("{LAPTOP} --supply 3.3 --backlight-supply 12"), "gives the panel 3.3 V"),
    ] {
        let sheet = sheet(args);
        assert_has(sheet["notes"][0].as_str().unwrap(), &[note]);
        assert_has(sheet["power_wires"].to_string(), &["+ of J9", "\"from\":\"B40\"", "\"from\":\"J8.1\""]);
        let parts = sheet["parts"].as_array().unwrap();
        assert!(parts.iter().all(|part| part["number"] == "" && part["part"] != "load switch"), "{parts:?}");
        assert_eq!(parts.iter().filter(|part| part["references"][0].as_str().unwrap().starts_with("PS")).count(), 1);
    }
    let other = sheet("mt3651a01-1");
    assert!(other["parts"].to_string().contains("TPS26630") && !other["power_wires"].to_string().contains("J8.1"));
    let mut slow = panel("mt3651a01-1");
    slow.backlight.converter.as_mut().unwrap().supply_volts = Limits::typical(12.0);
    desk.write("slow.toml", slow.to_toml());
    assert_has(sheet("slow.toml")["parts"].to_string(), &["the backlight's switch"]);
    let odd = "lvdsgen wiring 1280x800 --supply 9 --board";
    desk.fails(&format!("{odd} my.toml"), 1, &["gives only 3.3, 5 or 12 V", "--board alchitry-cu,"]);
    desk.ok(&format!("{odd} alchitry-cu"));
}

#[test]
#[ignore = "needs Python"]
fn the_stage_that_is_simulated_is_the_one_on_the_boards() {
    let script = "import json, stage; print(json.dumps({ref: part.value for ref, part in stage.parts().items()}))";
    let mut python = std::process::Command::new("python3");
    let printed = python.args(["-B", "-c", script]).current_dir(checkout("hardware/generator")).output().unwrap();
    let values: serde_json::Value = serde_json::from_slice(&printed.stdout).unwrap();
    let value = |reference: &str| {
        let text = values[reference].as_str().unwrap().split(' ').next().unwrap();
        text.replace('k', "e3").replace('n', "e-9").replace('p', "e-12").parse::<f64>().unwrap()
    };
    // Each outlet has the lockout of one eFuse, and the slope and the limit of another.
    for (outlet, [rail, switch]) in stage::PANEL.iter().chain([&stage::BACKLIGHT]).zip([[1, 4], [2, 4], [3, 4], [5, 5]])
    {
        let (it, of) =
            (outlet.efuse, [format!("R{rail}1"), format!("R{rail}2"), format!("C{switch}2"), format!("R{switch}3")]);
        let own = [it.lockout_ohms[0], it.lockout_ohms[1], it.slope_farads, it.limit_ohms];
        assert_eq!(own, of.map(|reference| value(&reference)), "{} V", outlet.volts);
    }
    assert_eq!(stage::PANEL[0].efuse.discharge_ohms, value("R9"));
}

#[test]
fn wrong_keys_for_fitted_parts_are_refused_at_their_line() {
    let cases = [
        (fitted(""), "no switch to feed this pin"),
        (fitted(&TWELVE.replace("12", "24")), "give 3.3 to 12, in volts"),
        (fitted(&TWELVE.replace("amps = 1", "amps = nan")), "in amperes"),
        (fitted(TWELVE).replace("stub_mm = 40", "stub_mm = -1"), "in millimetres"),
        (fitted(TWELVE).replace("\"panel_supply\"", "\"-\""), "reaches no header"),
    ];
    for (text, expected) in cases {
        assert_refused(board::from_toml("my.toml", &text), &["my.toml:", expected]);
    }
}
