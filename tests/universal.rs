//! `build --universal`, `--reuse`, and what `ctl` does with such a design.

use crate::support::*;
use serde_json::json;

fn emulated(options: &str) -> Emulated {
    Emulated::on("verilator", Desk::new(), &format!("--universal {options}"))
}

#[test]
#[ignore = "needs Verilator"]
fn one_board_shows_the_built_in_panels_and_five_of_the_catalog() {
    let board = emulated("tiny.toml");
    let catalog = ["lp156wh4-tln1", "g070y2-l01", "g101ice-l01", "g185han01", "m101nwt2-r0"];
    for name in ["v370h3-ph3@120", "st3151b01-1", "mt3651a01-1"].into_iter().chain(catalog) {
        let status = board.ctl(&format!("panel {name}"));
        assert_eq!(status["power"], "off");
        board.set("power on --wait");
        board.set("pattern coords");
        let [width, height, depth] = ["width", "height", "depth"].map(|key| status[key].as_u64().unwrap() as u32);
        board.does("screen");
        let (wanted, depth) = (lvdsgen::Project::new(name).panel().unwrap(), depth as usize);
        assert_eq!((width, height, depth), (wanted.width(), wanted.height(), wanted.depth()));
        assert!(board.desk.picture("e/screen.png", depth) == Picture::coords(width, height, depth), "{name}");
    }
}

#[test]
#[ignore = "needs Verilator"]
fn tune_changes_one_value_and_saves_a_description_that_gives_the_same_mode() {
    let board = emulated("tiny.toml");
    board.ctl("panel 800x480 --pattern coords --invert port1_clk --brightness 70");
    board.set("power on --wait");
    let before = board.ctl("status");
    let mut tuned = board.ctl("tune h-total 1101");
    assert_eq!(tuned["mode"]["h_total"], 1101);
    (tuned["mode"]["h_total"], tuned["mode"]["refresh_hz"]) = (json!(1056), before["mode"]["refresh_hz"].clone());
    assert_eq!(tuned, before);
    assert_eq!(before["inverted"], json!(["port1_clk"]));
    board.ctl("tune depth 6");
    let saved = board.ctl("tune clock 30MHz --save mine.toml");
    assert_eq!(
        [&saved["depth"], &saved["mode"]["clock_hz"], &saved["power"]],
        [&json!(6), &json!(30_000_000), &json!("on")]
    );
    assert_eq!(board.ctl("panel mine.toml")["mode"], saved["mode"]);
    board.refuses("tune clock 31 --save mine.toml", 1, "there already");
    board.refuses("tune supply 12", 2, "h-total");
    board.refuses("tune v-total 400", 1, "leaves no blanking");
    board.refuses("tune off-time 1ms", 1, "only be made longer");
    board.refuses("panel 800x480 --board tang-nano-9k", 1, "leave --board out");
    let mut mode = board.ctl("panel st3151b01-1")["mode"].clone();
    let tuned = board.ctl("tune v-total 1150 --save tv.toml")["mode"].clone();
    (mode["v_total"], mode["refresh_hz"]) = (json!(1150), tuned["refresh_hz"].clone());
    assert_eq!([&tuned, &board.ctl("panel tv.toml")["mode"]], [&mode; 2]);
    board.refuses("tune clock 20", 1, "at least");

    board.ctl("panel v370h3-ph3");
    ["vesa24+2", "jeida", "vesa"]
        .iter()
        .for_each(|it| assert_eq!(board.ctl(&format!("tune mapping {it}"))["mapping"], *it));
    board.ctl("panel 1920x1080 --invert port1_d0");
    board.set("select high");
    let kept = board.ctl("tune ports 4");
    assert_eq!([&kept["inverted"], &kept["select"]], [&json!(["port1_d0"]), &json!("high")]);
}

#[test]
#[ignore = "needs Verilator"]
fn find_begins_with_the_edid_keeps_the_supply_and_leaves_the_panel_off_if_it_fails() {
    let board = emulated("1024x600 --board tang-nano-9k-carrier");
    let found = board.desk.pipe("n\nwhat\nc\nn\ny\n", &board.line("find --save found.toml"));
    let tried = Vec::from_iter(found.err.lines().filter(|line| line.starts_with("trying")));
    let wanted = ["1024 x 600", "1366 x 768 at 60 Hz, 1 port(s) of 8 bits, vesa", "8 bits, jeida", "6 bits"];
    assert!(tried.len() == 4 && tried.iter().zip(wanted).all(|(line, part)| line.contains(part)), "{}", found.err);
    found.ok();
    assert_has(board.desk.text("found.toml"), &["width = 1366", "depth = 6", "supply = \"3.3 V\""]);
    assert_eq!(board.ctl("status")["supply"]["wanted_volts"].as_f64().map(|volts| (volts * 10.0).round()), Some(33.0));
    board.desk.pipe("n\n", &board.line("find")).fails(1, &["the panel is off"]);
    assert_eq!(board.ctl("status")["power"], "off");

    let shape = || ["preset", "depth", "mapping", "power"].map(|key| board.ctl("status")[key].to_string()).join(" ");
    board.does("press panel");
    assert_eq!(shape(), r#"{"number":1,"of":1} 8 "vesa" "off""#);
    board.does("press depth");
    board.does("hold");
    board.does("press mapping");
    assert_eq!(shape(), r#"{"number":1,"of":1} 6 "jeida" "on""#);
}

#[test]
#[ignore = "needs Verilator"]
fn one_button_steps_through_the_panels_the_depths_and_the_mappings() {
    let board = emulated("tiny.toml fast.toml");
    // It has no meter, so `find` asks before it tries any mode.
    for typed in ["", "n\n", "c\n"] {
        let refused = board.desk.pipe(typed, &board.line("find")).fails(1, &["set to 3.3 V?", "nothing was powered"]);
        assert!(!refused.err.contains("trying"), "{}", refused.err);
    }
    let after = |line: &str| {
        board.does(line);
        let status = board.ctl("status");
        format!("{} {} {} {}", status["preset"]["number"], status["depth"], status["mapping"], status["power"])
            .replace('"', "")
    };
    let steps =
        [("press", "2 8 vesa off"), ("press", "1 8 vesa off"), ("hold", "1 8 vesa on"), ("press", "1 8 vesa on")];
    let long = [("hold 7s", "1 8 jeida on"), ("hold 4s", "1 10 vesa off"), ("hold 4s", "1 6 vesa off")];
    steps.into_iter().chain(long).for_each(|(line, wanted)| assert_eq!(after(line), wanted, "{line}"));
}

#[test]
#[ignore = "needs Verilator"]
fn a_wrong_clock_or_a_damaged_flash_is_named_and_the_panel_stays_off() {
    let board = emulated("tiny.toml fast.toml");
    board.does("fault pll-second-reading");
    assert_eq!(board.ctl("panel 800x480")["universal"], json!({ "stored": 2, "second_reading": true }));
    board.set("power on --wait");
    board.does("fault pll-ignores-word");
    board.refuses("panel 800x600", 1, "with no --universal");
    board.refuses("power on --wait", 1, "the PLL cannot be set");
    board.does("clear pll-ignores-word");
    board.does("fault damaged-flash");
    board.refuses("preset 2", 1, "damaged");
    board.refuses("power on --wait", 1, "no mode");
    assert_eq!(board.ctl("status")["faults"], json!(["mode"]));
    assert_eq!(board.ctl("panel 800x480")["faults"], json!([]));
}

#[test]
fn a_list_whose_supplies_or_pinouts_differ_is_a_hazard() {
    let hazards = |panels: [&str; 2]| {
        lvdsgen::Presets::universal(&panels.map(lvdsgen::Project::new)).unwrap().hazards().join("\n")
    };
    assert_has(hazards(["st3151b01-1", "lp156wh4-tln1"]), &["not every preset states its supply"]);
    assert_has(hazards(["st3151b01-1", "mt3651a01-1"]), &["different pinouts"]);
    let projects = [3.3, 12.0].map(|volts| lvdsgen::Project::new("800x480").supply(volts));
    assert_has(lvdsgen::Presets::universal(&projects).unwrap().hazards().join("\n"), &["different supply voltages"]);
}

#[test]
fn what_has_no_universal_design_is_refused_by_name() {
    run("build --universal --board ecp5-evn").fails(1, &["ecp5-evn has no universal design", "without --universal"]);
    run("build --universal --board icebreaker").fails(1, &["icebreaker has no universal design"]);
    run("build --universal tiny.toml --text").fails(1, &["has no --text"]);
    run("build").fails(2, &["PANEL"]);
    let plain = checkout("tests/lasting/plain-build");
    run(&format!("build tiny.toml --reuse {}", plain.display())).fails(1, &["is no universal build"]);
    Emulated::start(Desk::bare(), "tiny.toml").refuses("panel 800x480", 1, "build --universal");
}

#[test]
#[ignore = "needs the Gowin tools and Verilator"]
fn presets_on_a_gowin_are_a_universal_design_with_its_modes_in_the_second_flash() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/quarters.jpg", "a.jpg");
    desk.write("roomy.toml", TINY.replace("v_total = 20", "v_total = 40"));
    desk.ok("lvdsgen build tiny.toml roomy.toml --image a.jpg --board tang-nano-9k-carrier --out two");
    assert_has(desk.ok("lvdsgen verify two"), &["mode 2: picture", "a damaged record leaves the panel off"]);
    let commands = desk.ok("lvdsgen flash two --dry-run");
    let lines = Vec::from_iter(commands.lines());
    assert!(lines[0].contains("--external-flash") && lines[0].ends_with("flash.bin") && lines[1].ends_with("top.fs"));
}
