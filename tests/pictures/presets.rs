//! `build PANEL PANEL…`.

use super::with_lettered;
use crate::support::*;

#[test]
fn ctl_goes_from_one_preset_to_another() {
    let board = Emulated::start(Desk::bare(), "tiny.toml fast.toml --pattern coords --ports 2");
    let first = board.ctl("status");
    assert_eq!(first["preset"], serde_json::json!({ "number": 1, "of": 2 }));
    board.refuses("preset 3", 1, "1 to 2");
    let second = board.ctl("preset");
    assert_eq!(second["width"], 48);
    assert_eq!([&first["power"], &second["power"]], ["off"; 2], "the panel on the cable may be another preset's");
    board.desk.fails(&board.line("preset 2"), 0, &["the panel is off"]);
    board.set("power on");
    assert_eq!(board.desk.run(&board.line("preset 2")).err, "", "it is on, and stays on");
    assert_eq!(board.current(), Picture::coords(48, 6, 8));
}

#[test]
fn an_open_connection_follows_a_change_of_preset() {
    let desk = Desk::bare();
    desk.write("six.toml", TINY.replace("depth = 8", "depth = 6"));
    let board = Emulated::start(desk, "tiny.toml six.toml");
    let mut connection = lvdsgen::Connection::open(&board.port, std::time::Duration::from_secs(60)).unwrap();
    board.set("preset");
    connection.set_colour([63, 1, 2]).unwrap();
    assert_eq!(board.ctl("status")["colour"], serde_json::json!([63, 1, 2]));
}

#[test]
fn what_cannot_be_presets_is_refused() {
    run("build tiny.toml fast.toml --board ecp5-evn").fails(1, &["ecp5-evn has no presets", "iCE40"]);
    run("build tiny.toml tiny.toml tiny.toml tiny.toml tiny.toml").fails(1, &["holds 4 presets"]);
    run("build bridge.toml bridge.toml --input rgb").fails(1, &["a bridge cannot be a preset"]);
    run("build tiny.toml nonesuch").fails(1, &["preset 2", "nonesuch"]);
    run("build tiny.toml v370h3-ph3@240").fails(1, &["preset 2", "write PANEL@HZ"]);
    let desk = Desk::bare();
    let refusal = desk.run("lvdsgen build 1024x600 800x480 --board icebreaker").err;
    assert!(refusal.contains("--board alchitry-cu") && !refusal.contains("ecp5"), "{refusal}");
}

#[test]
fn presets_with_different_supplies_are_refused_and_an_unknown_one_is_a_hazard() {
    let desk = Desk::bare();
    desk.write("low.toml", format!("{TINY}\n[electrical]\nsupply = \"3.0 / 3.3 / 3.6 V\"\n"));
    let says = "different supply voltages: 1 (tiny) has 3 to 3.6 V, 2 (ST3151B01-1) has 10.8 to 13.2 V";
    desk.fails("lvdsgen build low.toml st3151b01-1", 1, &[says, "on its own"]);
    for volts in [12, 24] {
        desk.write(&format!("{volts}.toml"), format!("{TINY}\n[converter]\nsupply = \"{volts} V\"\n"));
    }
    desk.fails("lvdsgen build 12.toml 24.toml", 1, &["different backlight supply voltages: 1 (tiny) has 12 V"]);

    let hazards = |panels: [&str; 2]| {
        let projects = panels.map(|panel| desk.project(panel));
        lvdsgen::Presets::new(&projects).unwrap().hazards().join("\n")
    };
    assert_has(hazards(["tiny.toml", "low.toml"]), &["not every preset states its supply voltage"]);
    assert_has(hazards(["tiny.toml", "24.toml"]), &["not every preset states its backlight supply voltage"]);
    assert_eq!([["low.toml"; 2], ["tiny.toml"; 2], ["24.toml"; 2]].map(hazards), [""; 3]);
}

#[test]
fn four_presets_say_each_thing_once() {
    let err = run("build 1366x768@60 1920x1080@60 v370h3-ph3@100 v370h3-ph3@120").err;
    let count = |kind| err.lines().filter(|line| line.starts_with(kind)).count();
    assert!(count("warning") == 0 && count("note") <= 3, "{err}");
    assert_has(err, &["note: presets 3, 4: guessed", "hazard: preset 4: the serial clock"]);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and Verilator"]
fn presets_with_a_still_and_text_verify_on_the_icebreaker_and_a_wrong_table_does_not() {
    let desk = with_lettered(Desk::new());
    desk.write("one.toml", desk.text("lettered.toml").replace("ports = 2", "ports = 1").replace("= 72", "= 140"));
    desk.write("a.png", Picture::coords(40, 21, 8).to_png());
    desk.ok("lvdsgen build 800x480@60 one.toml --board icebreaker --image a.png --text --out b");
    let said = desk.ok("lvdsgen verify b");
    assert_has(&said, &["800 x 480", "top.bin itself, turned"]);
    assert_has(
        said,
        &["preset 2: boots the next", "for number 2", "off time between presets", "b/preset-2/verify.png"],
    );
    let owners = ["b/preset-2", "b"].map(|folder| lvdsgen_flow::presets::owner(&desk.path(folder)));
    assert!(owners[0].0.ends_with("b") && owners[0].1 == "preset-2/" && owners[1].1.is_empty(), "{owners:?}");
    assert_has(desk.ok("lvdsgen flash b --dry-run"), &["b/top.bin"]);
    desk.fails("lvdsgen flash b/preset-1 --dry-run", 1, &["one preset"]);

    let mut image = desk.read("b/top.bin");
    image.copy_within(32..64, 64);
    desk.write("b/top.bin", image);
    desk.fails("lvdsgen verify b", 1, &["is not the one that was built"]);
    desk.forge("b", "top.bin");
    let image = lvdsgen_flow::presets::FlashImage::open(&desk.path("b")).unwrap().unwrap();
    let wrong = lvdsgen_sim::verify::image(&image).unwrap().into_iter().filter(|check| !check.passed);
    assert_eq!(Vec::from_iter(wrong.map(|check| check.name)), ["the image's table, for number 2"]);
}
