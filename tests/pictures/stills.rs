//! `--image` and `--dither`.

use crate::support::*;
use std::fs;

/// 16 x 8, with a red, a green, a blue and a white quarter, row by row.
const JPEG: &[u8] = include_bytes!("../fixtures/quarters.jpg");

fn seen(desk: &Desk, options: &str) -> Picture {
    desk.ok(&format!("lvdsgen sim tiny.toml --engine builtin --out s {options}"));
    desk.picture("s/frame.png", 8)
}

#[test]
fn a_picture_that_fits_arrives_bit_for_bit_and_the_choice_is_told() {
    let desk = Desk::bare();
    desk.write("a.png", Picture::coords(32, 8, 8).to_png());
    let wanted = Picture::from_fn(64, 16, 8, |x, y| Picture::coords(32, 8, 8).pixel(x / 2, y / 2));
    assert_eq!(seen(&desk, "--image a.png"), wanted);
    let run = desk.run("lvdsgen verilog tiny.toml --image a.png --dither --out v");
    assert_has(run.err, &["bit for bit, at 32 x 8 in 256 colour(s), and shown 2 time(s)", "--dither is left out"]);
    assert!(desk.path("v/still_1.hex").exists());
    desk.ok("lvdsgen verilog tiny.toml --out v");
    assert!(!desk.path("v/still_1.hex").exists());
}

#[test]
fn a_jpeg_is_turned_upright() {
    let desk = Desk::bare();
    // For each of Exif's orientations, the quarters as they must be shown.
    for (orientation, wanted) in (1..).zip(["rgbw", "grwb", "wbgr", "bwrg", "rbgw", "brwg", "wgbr", "gwrb"]) {
        let exif =
            [&b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..], &[orientation], &[0; 6]];
        desk.write("a.jpg", [&JPEG[..2], &exif.concat(), b"stray", &JPEG[2..], b"what a phone appends"].concat());
        let picture = seen(&desk, "--image a.jpg");
        let name = |(x, y)| match picture.pixel(x, y).map(|level| level > 128) {
            [true, false, false] => 'r',
            [false, true, false] => 'g',
            [false, false, true] => 'b',
            [true, true, true] => 'w',
            _ => '?',
        };
        assert_eq!(String::from_iter([(29, 2), (34, 2), (29, 13), (34, 13)].map(name)), wanted, "{orientation}");
        assert_eq!(picture.pixel(20, 2) == [0; 3], orientation > 4, "its shape is kept");
    }
}

#[test]
fn a_jpeg_needs_no_end_marker_but_all_of_its_picture() {
    let desk = Desk::bare();
    let read = |bytes: &[u8]| {
        desk.write("a.jpg", bytes);
        let project = desk.project("tiny.toml").image(desk.path("a.jpg"));
        project.plan().map_err(|error| format!("{error:#}"))
    };
    for whole in [JPEG, include_bytes!("../fixtures/progressive.jpg")] {
        let pixels = |length: usize| {
            read(&whole[..length]).unwrap().write_verilog(desk.path("v")).unwrap();
            desk.text("v/still_0.hex")
        };
        assert_eq!([pixels(whole.len() - 2), pixels(whole.len() - 1)], [pixels(whole.len()), pixels(whole.len())]);
        for length in 2..whole.len() - 2 {
            assert!(read(&whole[..length]).is_err_and(|error| error.contains("cut short")), "{length} bytes");
        }
    }
}

/// 4 x 1, with two pixels of `colours` and two transparent ones.
fn logo([first, second]: [[u8; 3]; 2]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 4, 1);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&[&first[..], &[255], &second, &[255], &[0; 8]].concat()).unwrap();
    file
}

#[test]
fn a_transparent_picture_lies_on_a_background_that_shows_it() {
    let (desk, black, white) = (Desk::bare(), [0; 3], [255; 3]);
    for (colours, options, background) in [
        ([black; 2], "", white),
        ([white, [255, 0, 0]], "", black),
        ([black, white], "", [128; 3]),
        ([black; 2], "--background 204080", [0x20, 0x40, 0x80]),
        ([white; 2], "--background #FF0000", [255, 0, 0]),
    ] {
        desk.write("a.png", logo(colours));
        let picture = seen(&desk, &format!("--image a.png {options}"));
        let wanted = [colours[0], colours[1], background].map(|colour| colour.map(u16::from));
        assert_eq!([8, 24, 56].map(|x| picture.pixel(x, 8)), wanted, "{options}");
    }
    desk.write("a.png", logo([black; 2]));
    assert_has(desk.run("lvdsgen verilog tiny.toml --image a.png").err, &["are #ffffff, which --background changes"]);
    for (options, background) in [("", [255; 3]), ("--background 0000ff", [0, 0, 255])] {
        desk.ok(&format!("lvdsgen sim bridge.toml --input rgb --image a.png --engine builtin --out s {options}"));
        assert_eq!(desk.picture("s/frame.png", 8).pixel(25, 6), background);
    }
    desk.fails("lvdsgen verilog tiny.toml --image a.png --background transparent", 2, &["black, white, grey, or"]);
    desk.fails("lvdsgen verilog tiny.toml --background white", 2, &["--image"]);
    desk.write("a.jpg", JPEG);
    assert_has(
        desk.run("lvdsgen verilog tiny.toml --image a.jpg --background grey").err,
        &["--background is left out"],
    );
}

#[test]
fn a_large_picture_goes_into_the_flash_or_with_no_flash_pins_into_block_ram() {
    let desk = Desk::bare();
    let board = desk.ok("lvdsgen boards alchitry-cu");
    desk.write("own.toml", Vec::from_iter(board.lines().filter(|line| !line.starts_with("flash_"))).join("\n"));
    let shade = |x: u32, y: u32| [x / 3, y / 2, (x + y) / 5].map(|level| level as u16);
    desk.write("a.png", Picture::from_fn(600, 400, 8, shade).to_png());
    let entries = |options: &str| {
        let err = desk.run(&format!("lvdsgen verilog v370h3-ph3 --image a.png --out v {options}")).err;
        assert_has(err, &["fitted to the block RAM", "gives no flash pins"]);
        desk.text("v/still_0.hex").lines().count()
    };
    let (alone, with_text) = (entries("--board own.toml"), entries("--board own.toml --text"));
    assert!(with_text < alone && alone < entries("--board ecp5-evn"), "{with_text} {alone}");
    assert_has(desk.run("lvdsgen verilog v370h3-ph3 --image a.png --out v").err, &["from the flash", "1620 x 1080"]);
    assert!(desk.path("v/pictures.bin").exists() && !desk.path("v/still_0.hex").exists());
}

#[test]
fn a_bad_picture_is_refused_with_its_cause() {
    let desk = Desk::bare();
    let png = Picture::coords(32, 8, 8).to_png();
    let size = JPEG.windows(2).position(|it| it == [0xff, 0xc0]).unwrap() + 5;
    let huge = [&JPEG[..size], &[0x40, 0, 0x40, 0], &JPEG[size + 4..]].concat();
    for (bytes, cause) in [
        (&JPEG[..JPEG.len() - 12], "the JPEG is damaged or cut short"),
        (&png[..png.len() / 2], "the PNG is damaged or cut short"),
        (&huge, "16384 x 16384, and the limit is 65 megapixels"),
        (b"\0\0\0\x18ftypheic", "HEIC"),
        (b"GIF89a", "neither a PNG nor a JPEG"),
        (b"", "empty"),
    ] {
        desk.write("a", bytes);
        desk.fails("lvdsgen verilog tiny.toml --image a", 1, &["cannot read the picture a", cause]);
    }
    fs::File::create(desk.path("a")).unwrap().set_len(1 << 32).unwrap();
    desk.fails("lvdsgen verilog tiny.toml --image a", 1, &["100 MB"]);
    desk.write("a", png);
    desk.fails("lvdsgen verilog bridge.toml --image a --input rgb", 1, &["only `sim`"]);
    desk.fails("lvdsgen verilog tiny.toml --image a --core", 2, &["--image", "--core"]);
    desk.fails("lvdsgen verilog tiny.toml --dither", 1, &["test patterns are never dithered"]);
    assert!(!desk.path("out").exists());
}

#[test]
fn live_video_is_dithered() {
    let desk = Desk::bare();
    desk.write("grey.png", Picture::from_fn(48, 12, 8, |_, _| [130; 3]).to_png());
    desk.ok("lvdsgen sim bridge.toml --input rgb --depth 6 --dither --image grey.png --engine builtin --out s");
    let sum: u16 = desk.picture("s/frame.png", 6).pixels.iter().map(|pixel| pixel[0]).sum();
    assert_eq!(f64::from(sum) / (48.0 * 12.0), 32.125, "130 / 255 of 63 is 32.12");
}
