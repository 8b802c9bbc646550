//! Pictures in the flash, and slide shows.

use super::with_lettered;
use crate::support::*;
use serde_json::json;
use std::fs;

/// A folder `show` of three pictures, each of one even colour but for a fine grain, and a file that is none.
fn with_show(desk: Desk) -> Desk {
    fs::create_dir(desk.path("show")).unwrap();
    for (name, colour) in [("b.PNG", 1), ("a.png", 0), ("c.png", 2)] {
        let grain = |x: u32, y: u32, at: usize| {
            if at == colour { 240 } else { ((x * 7 + y * 13 + at as u32 * x * y) % 19) as u16 }
        };
        desk.write(
            &format!("show/{name}"),
            Picture::from_fn(600, 300, 8, |x, y| [0, 1, 2].map(|at| grain(x, y, at))).to_png(),
        );
    }
    desk.write("show/notes.txt", "");
    desk.write("roomy.toml", TINY.replace("height = 16", "height = 32").replace("v_total = 20", "v_total = 40"));
    desk
}

fn brightest(picture: &Picture) -> usize {
    let pixel = picture.pixel(picture.width / 2, picture.height - 4);
    assert!(pixel.iter().filter(|&&level| level > 200).count() == 1, "{pixel:?}");
    (0..3).max_by_key(|&at| pixel[at]).unwrap()
}

#[test]
fn a_folder_is_a_slide_show_that_ctl_and_the_button_step_through() {
    let board = Emulated::start(with_show(Desk::bare()), "roomy.toml --image show --every 0s");
    assert_eq!(brightest(&board.current()), 0);
    assert_eq!(board.ctl("slide")["slide"], json!({ "number": 2, "of": 3 }));
    assert_eq!(brightest(&board.current()), 1);
    board.does("press");
    assert_eq!(brightest(&board.current()), 2);
    board.does("press");
    assert_eq!(board.ctl("status")["pattern"], "card");
    assert_eq!(board.ctl("slide 3")["pattern"], "source");
    board.refuses("slide 4", 1, "1 to 3");
    board.does("fault damaged-flash");
    assert_eq!(board.current(), Picture::black(64, 32, 8));
    assert_eq!(board.ctl("status")["faults"], json!(["picture"]));
    Emulated::start(Desk::bare(), "tiny.toml").refuses("slide", 1, "no pictures in the flash");
}

#[test]
fn the_emulators_slide_show_runs_by_itself() {
    let board = Emulated::start(with_show(Desk::bare()), "roomy.toml --image show --every 500ms");
    while brightest(&board.screen()) != 2 {}
}

#[test]
fn what_the_flash_cannot_hold_or_feed_is_refused_before_any_picture_is_fitted() {
    let desk = with_show(Desk::bare());
    let many = "--image show ".repeat(6);
    let run =
        desk.fails(&format!("lvdsgen verilog st3151b01-1 {many}"), 1, &["room for 15 picture(s)", "there are 18"]);
    assert!(!run.err.contains("fitting"));
    desk.fails("lvdsgen verilog st3151b01-1 --image show --board ecp5-evn", 1, &["no flash pins", "give one --image"]);
    desk.write("tight.toml", TINY.replace("h_total = 40", "h_total = 36"));
    desk.fails("lvdsgen verilog tight.toml --image show", 1, &["too little time"]);
    // One picture would take more sectors than the design counts.
    desk.fails("lvdsgen verilog 3840x2400@12 --ports 2 --image show", 1, &["too large"]);
    desk.fails("lvdsgen verilog roomy.toml --image show --every 1h", 1, &["17min"]);
    fs::create_dir(desk.path("none")).unwrap();
    desk.fails("lvdsgen verilog roomy.toml --image none", 1, &["no PNG and no JPEG"]);
    desk.write("show/d.jpg", "no picture");
    desk.fails(
        "lvdsgen verilog roomy.toml --image show",
        1,
        &["fitting picture 3 of 4", "cannot read the picture show/d.jpg"],
    );
}

#[test]
#[ignore = "needs the iCE40 tools and Verilator"]
fn a_slide_show_with_text_and_dithering_verifies_from_its_flash_image() {
    let desk = with_show(with_lettered(Desk::new()));
    desk.write("six.toml", desk.text("lettered.toml").replace("depth = 8", "depth = 6"));
    desk.ok("lvdsgen build six.toml --image show --text --dither --out b");
    assert!(desk.read("b/flash.bin").starts_with(&desk.read("b/top.bin")) && !desk.path("b/still.json").exists());
    assert_has(desk.ok("lvdsgen verify b --thorough"), &["came in time and whole", "every pattern"]);
    assert_eq!(brightest(&desk.picture("b/verify.png", 8)), 0);
    assert_has(desk.ok("lvdsgen flash b --dry-run"), &["b/flash.bin"]);
    desk.ok("lvdsgen wiring six.toml --out b");
}
