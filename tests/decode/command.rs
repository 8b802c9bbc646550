//! The command itself: its files, its output and its exit status.

use super::{transmitter::*, waveform::vcd, *};
use lvdsgen_panel::{Mapping, Panel};
use serde_json::{Value, json};

const LINK: [usize; 3] = [2, 8, 44];

fn waveform(mapping: Mapping) -> String {
    let panel = Panel { width: 80, height: 40, ..panel(2, 8) };
    vcd(&panel, &Transmitter { v_blank: 3, ..Transmitter::new(&panel, mapping) }.slots(&coords(8), 1))
}

#[test]
fn it_writes_the_picture_and_gives_the_mode() {
    let desk = Desk::new();
    desk.write("tb.vcd", waveform(Mapping::Vesa));
    desk.write("sent.png", coords(8).to_png());
    assert_has(decode(&desk, LINK, "").ok(), &["44 clocks x 43 lines at 50 MHz"]);
    assert_eq!(frame(&desk, 8), coords(8));

    let report: Value = serde_json::from_str(&decode(&desk, LINK, "--json --expect sent.png").ok()).unwrap();
    assert_eq!(
        json!([report["passed"], report["width"], report["mode"]["h_total"], report["likely"]]),
        json!([true, 80, 44, []])
    );
    let clock = report["checks"].as_array().unwrap().iter().find(|check| check["name"] == "port clock").unwrap();
    assert_eq!(clock["limit"], json!({"min": 40e6, "max": 80e6, "unit": "Hz"}));
    assert!((clock["measured"]["value"].as_f64().unwrap() - 50e6).abs() < 100.0);
}

#[test]
fn a_wrong_link_fails_with_its_likely_cause() {
    let desk = Desk::new();
    desk.write("tb.vcd", waveform(Mapping::Jeida));
    assert_has(
        decode(&desk, LINK, "--pattern coords").fails(1, &[]).out,
        &["Likely:  the data is in the JEIDA mapping"],
    );
    decode(&desk, LINK, "--pattern coords --mapping jeida").ok();
    decode(&desk, LINK, "--signal nonsense").fails(2, &[]);
}

#[test]
fn a_run_without_a_picture_leaves_the_last_one_and_a_strangers_file_stays() {
    let (desk, text) = (Desk::new(), waveform(Mapping::Vesa));
    desk.write("tb.vcd", &text);
    decode(&desk, LINK, "").ok();
    desk.write("frame.png", "mine");
    decode(&desk, LINK, "--out .").fails(1, &[]);
    assert_eq!(desk.read("frame.png"), b"mine");

    desk.write("tb.vcd", text[..5000].trim_end());
    decode(&desk, LINK, "").fails(1, &["truncated"]);
    assert_eq!(frame(&desk, 8), coords(8));
}
