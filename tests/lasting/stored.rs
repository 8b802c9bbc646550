//! What users have stored: build folders, with their panel and board descriptions.

use super::snapshot::desk;
use crate::support::{Desk, assert_has, checkout};
use serde_json::json;

#[test]
fn the_descriptions_give_the_design_that_was_built() {
    let desk = desk();
    std::os::unix::fs::symlink(checkout("tests/lasting/plain-build"), desk.path("stored")).unwrap();
    let built: serde_json::Value = serde_json::from_str(&desk.text("stored/report.json")).unwrap();
    let today = desk.json("lvdsgen check stored/panel.toml --board stored/board.toml --json");
    for key in ["panel", "board", "width", "height", "ports", "depth", "mapping", "mode"] {
        assert_eq!(today[key], built[key], "{key}");
    }
    assert_eq!(desk.json("lvdsgen flash stored --dry-run --json")["board"], "alchitry-cu");
}

/// Unpacks `NAME.tar.gz`, which an earlier lvdsgen built.
fn unpacked(name: &str) -> Desk {
    let desk = Desk::new();
    desk.copy(&format!("tests/lasting/{name}.tar.gz"), "stored.tar.gz");
    desk.ok("tar -xf stored.tar.gz");
    desk
}

#[test]
#[ignore = "needs yosys, icestorm and Verilator"]
fn a_folder_of_presets_passes_verify() {
    let desk = unpacked("presets");
    assert_has(desk.ok("lvdsgen verify presets"), &["preset 2: picture", "the image's table, for number 2"]);
    let flash = desk.fails("lvdsgen flash presets --dry-run", 0, &["hazard: presets 1, 2:", "powers whatever panel"]);
    assert_has(flash.out, &["presets/top.bin"]);
}

#[test]
#[ignore = "needs yosys, icestorm and Verilator"]
fn a_still_with_text_passes_verify() {
    let desk = unpacked("still-with-text");
    desk.ok("lvdsgen verify still-with-text --out seen");
    // The banner's white letters lie over the still, of which a quarter is blue.
    let pixels = desk.picture("seen/verify.png", 8).pixels;
    assert!(pixels.contains(&[0, 0, 254]) && pixels.contains(&[255; 3]));
}

#[test]
#[ignore = "needs yosys, icestorm and Verilator"]
fn a_universal_build_with_pictures_opens_and_takes_other_panels() {
    let desk = unpacked("universal");
    let stored = lvdsgen::Build::open(desk.path("universal")).unwrap();
    assert_eq!((stored.panels(), stored.board()), (vec!["tiny", "roomy"], "alchitry-cu"));
    desk.copy("tests/fixtures/quarters.jpg", "a.jpg");
    desk.ok("lvdsgen build tiny.toml --image a.jpg --reuse universal --out again");
    for folder in ["universal", "again"] {
        assert_has(desk.ok(&format!("lvdsgen verify {folder}")), &["mode 1: picture", "its pictures are counted"]);
    }
}

#[test]
#[ignore = "needs yosys, icestorm and Verilator"]
fn the_build_folder_passes_verify() {
    let desk = desk();
    std::os::unix::fs::symlink(checkout("tests/lasting/plain-build"), desk.path("stored")).unwrap();
    let verdict = desk.json("lvdsgen verify stored --out seen --json");
    let picture = verdict["checks"].as_array().unwrap().iter().find(|check| check["name"] == "picture").unwrap();
    assert_eq!(json!([verdict["passed"], picture["measured"]["value"]]), json!([true, 0.0]));
}
