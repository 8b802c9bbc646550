//! What users have stored: a build folder, with its panel and board descriptions.

use super::snapshot::desk;
use crate::support::checkout;
use serde_json::json;

#[test]
fn the_descriptions_give_the_design_that_was_built() {
    let desk = desk();
    std::os::unix::fs::symlink(checkout("tests/release1/build"), desk.path("stored")).unwrap();
    let built: serde_json::Value = serde_json::from_str(&desk.text("stored/report.json")).unwrap();
    let today = desk.json("lvdsgen check stored/panel.toml --board stored/board.toml --json");
    for key in ["panel", "board", "width", "height", "ports", "depth", "mapping", "mode"] {
        assert_eq!(today[key], built[key], "{key}");
    }
    assert_eq!(desk.json("lvdsgen flash stored --dry-run --json")["board"], "alchitry-cu");
}

#[test]
#[ignore = "needs yosys, icestorm and Verilator"]
fn the_build_folder_passes_verify() {
    let desk = desk();
    std::os::unix::fs::symlink(checkout("tests/release1/build"), desk.path("stored")).unwrap();
    let verdict = desk.json("lvdsgen verify stored --out seen --json");
    let picture = verdict["checks"].as_array().unwrap().iter().find(|check| check["name"] == "picture").unwrap();
    assert_eq!(json!([verdict["passed"], picture["measured"]["value"]]), json!([true, 0.0]));
}
