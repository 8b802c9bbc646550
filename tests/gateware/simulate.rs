//! `sim` and `verilog`.

use crate::support::*;

#[test]
fn sim_needs_nothing_installed_and_keeps_every_bit() {
    let desk = Desk::bare();
    let verdict = desk.json("lvdsgen sim tiny.toml --pattern coords --depth 10 --json");
    assert_eq!((&verdict["passed"], &verdict["engine"]), (&true.into(), &"builtin".into()), "{verdict:#}");
    assert_eq!(desk.picture("out/tiny/sim/frame.png", 10), Picture::coords(64, 16, 10));
}

#[test]
fn a_fault_changes_the_picture_as_the_miswiring_would() {
    let desk = Desk::new();
    desk.ok("lvdsgen sim tiny.toml --pattern coords --engine builtin --fault swapped-ports --out s");
    let (seen, right) = (desk.picture("s/frame.png", 8), Picture::coords(64, 16, 8));
    assert!((0..64).all(|x| seen.pixel(x, 9) == right.pixel(x ^ 1, 9)));
    desk.fails("lvdsgen sim mt3651a01-1 --fault swapped-ports", 1, &["port"]);
}

/// A field report: colour bars look right under the wrong mapping, so the card must tell.
#[test]
fn the_card_names_the_mapping_that_the_panel_wants() {
    let desk = Desk::new();
    desk.write(
        "card.toml",
        TINY.replace("= 64", "= 128").replace("= 16", "= 64").replace("= 40", "= 70").replace("= 20", "= 66"),
    );
    // The greatest difference from the ground under "VESA" and under "JEIDA".
    let contrast = |options: &str| {
        desk.ok(&format!("lvdsgen sim card.toml --engine builtin --out s {options}"));
        let picture = desk.picture("s/frame.png", 8);
        let ground = picture.pixel(126, 52)[0];
        let greatest = |xs: std::ops::Range<u32>| {
            xs.flat_map(|x| (48..56).map(move |y| (x, y))).map(|(x, y)| picture.pixel(x, y)[0].abs_diff(ground)).max()
        };
        [1..32, 32..64].map(|xs| greatest(xs).unwrap())
    };
    assert_eq!(contrast(""), [3, 4]);
    assert_eq!(contrast("--mapping vesa --fault wrong-mapping"), [12, 239]);
    assert_eq!(contrast("--mapping jeida --fault wrong-mapping"), [192, 1]);
}

#[test]
fn a_name_stays_text_in_the_verilog() {
    let desk = Desk::new();
    desk.write("odd.toml", TINY.replace(r#""tiny""#, r#""a */ `b \" ${c} {{ d }}; endmodule""#));
    for (options, file) in [("", "top.v"), ("--core", "template.v"), ("--core", "lvds_tx.core")] {
        desk.ok(&format!("lvdsgen verilog odd.toml --out v {options}"));
        let text = desk.text(&format!("v/{file}"));
        assert!(text.contains("a_____b_____c_____d_____endmodule") && !text.contains("`b"), "{file}");
    }
}

#[test]
fn only_our_own_files_are_replaced() {
    let desk = Desk::new();
    desk.write("top.v", "mine");
    desk.fails("lvdsgen verilog tiny.toml --out .", 1, &["top.v"]);
    desk.fails("lvdsgen build tiny.toml --out .", 1, &["top.v"]);
    assert_eq!(desk.text("top.v"), "mine");

    std::fs::rename(desk.path("top.v"), desk.path("source.v")).unwrap();
    desk.write("panel.toml", TINY);
    desk.ok("lvdsgen verilog panel.toml --out .");
    assert_eq!((desk.text("source.v").as_str(), desk.text("panel.toml").as_str()), ("mine", TINY));
}

#[test]
fn the_constraints_and_the_placement_for_another_chip_are_removed() {
    let desk = Desk::bare();
    for (board, expected) in [("alchitry-cu", [true, true, false]), ("ecp5-evn", [false, false, true])] {
        desk.ok(&format!("lvdsgen verilog tiny.toml --board {board} --out v"));
        assert_eq!(["v/top.pcf", "v/placement.ys", "v/top.lpf"].map(|file| desk.path(file).exists()), expected);
    }
}

#[test]
fn a_missing_tool_gives_its_install_command() {
    let desk = Desk::bare();
    desk.fails("lvdsgen build tiny.toml", 1, &["sudo apt install yosys"]);
    desk.fails("lvdsgen sim tiny.toml --engine verilator", 1, &["sudo apt install verilator"]);
    assert!(!desk.path("out").exists());
}
