//! PNG files, comparisons, and how a verdict reads.

use crate::transmitter::{noise, panel};
use lvdsgen_panel::{Hertz, Limits};
use lvdsgen_receiver::{
    picture::Picture,
    verdict::{Check, Verdict},
};
use png::{BitDepth, ColorType};

fn read(bytes: &[u8]) -> Result<Picture, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Picture::read_png(&file).map_err(|error| format!("{error:#}"))
}

fn png(width: u32, colour: ColorType, depth: BitDepth, data: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, 1);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(vec![1, 2, 3, 4, 5, 6]);
    }
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    file
}

#[test]
fn a_png_keeps_every_bit_aligned_to_the_top() {
    for (depth, bits) in [(6, 8), (8, 8), (10, 16)] {
        let picture = noise(&panel(1, depth), 1);
        let back = read(&picture.to_png()).unwrap();
        assert_eq!((back.depth, back.pixels[5]), (bits, picture.pixels[5].map(|value| value << (bits - depth))));
        assert_eq!(back.at_depth(depth), picture);
    }
}

#[test]
fn white_stays_white_in_a_deeper_picture() {
    assert_eq!(Picture::from_fn(1, 1, 8, |_, _| [255, 128, 0]).at_depth(10).pixels, [[1023, 514, 0]]);
}

#[test]
fn every_colour_type_is_read() {
    let pixels = |colour, depth, data: &[u8]| read(&png(2, colour, depth, data)).unwrap().pixels;
    assert_eq!(pixels(ColorType::Grayscale, BitDepth::One, &[0x80]), [[255; 3], [0; 3]]);
    assert_eq!(pixels(ColorType::Grayscale, BitDepth::Sixteen, &[1, 2, 0, 3]), [[258; 3], [3; 3]]);
    assert_eq!(pixels(ColorType::GrayscaleAlpha, BitDepth::Eight, &[9, 255, 9, 0]), [[9; 3], [0; 3]]);
    assert_eq!(pixels(ColorType::Indexed, BitDepth::Four, &[0x10]), [[4, 5, 6], [1, 2, 3]]);
    assert_eq!(pixels(ColorType::Rgba, BitDepth::Eight, &[1, 2, 3, 255, 255, 0, 0, 51]), [[1, 2, 3], [51, 0, 0]]);
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let good = noise(&panel(1, 8), 2).to_png();
    let wide = png(5000, ColorType::Grayscale, BitDepth::Eight, &[0; 5000]);
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"\xff\xd8\xff", "JPEG"),
        (b"hello", "not a PNG"),
        (&good[..99], "cut short"),
        (&wide, "4096"),
    ] {
        assert!(read(bytes).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn a_verdict_is_an_aligned_table_that_names_the_first_wrong_pixel() {
    let (expected, mut picture) = (Picture::black(4, 3, 8), Picture::black(4, 3, 8));
    assert!(picture.compare(&expected).passed && !picture.compare(&Picture::black(3, 4, 8)).passed);
    (picture.pixels[6], picture.pixels[9]) = ([0, 1, 0], [9; 3]);
    let limits = Limits { min: Some(Hertz(50e6)), typ: None, max: Some(Hertz(85e6)) };
    let verdict =
        Verdict { checks: vec![Check::frequency("port clock", Hertz(72.5e6), limits), picture.compare(&expected)] };
    assert!(!verdict.passed() && !Verdict::default().passed());
    let table = [
        "      Check       Measured        Limit",
        "ok    port clock  72.5 MHz        50 to 85 MHz",
        "FAIL  picture     2 wrong pixels  none",
        "      -> the first is at x = 2, y = 1: red, green and blue are [0, 1, 0], not [0, 0, 0]",
    ];
    assert_eq!(verdict.to_string().lines().collect::<Vec<_>>(), table);
}
