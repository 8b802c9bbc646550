//! `--text`, `ctl text` and `ctl cursor`.

use super::with_lettered;
use crate::support::*;
use lvdsgen_hdl::protocol::{Command, Outcome};
use serialport::{SerialPort, TTYPort};
use std::io::{Read, Write};
use std::{thread, time::Duration};

/// The colours in one cell.
fn colours(picture: &Picture, column: u32, row: u32) -> Vec<[u16; 3]> {
    let all = (0..128).map(|at| picture.pixel(8 * column + at % 8, 16 * row + at / 8));
    Vec::from_iter(std::collections::BTreeSet::from_iter(all))
}

#[test]
fn text_scrolls_in_colour_under_a_banner_and_a_crosshair() {
    let board = Emulated::start(with_lettered(Desk::bare()), "lettered.toml --text --pattern blue");
    let (black, blue) = ([0; 3], [0, 0, 255]);
    board.desk.pipe("1\n2\n3\n4\n\x1b[31mE\x1b[0m\r\n\x1b[32mok", &board.line("text -")).ok();
    let screen = board.current();
    assert_eq!(colours(&screen, 0, 1), [black, [255; 3]]);
    assert_eq!(
        [(0, 2), (1, 2), (1, 3)].map(|(x, y)| colours(&screen, x, y)),
        [vec![black, [255, 0, 0]], vec![blue], vec![black, [0, 255, 0]]]
    );
    board.set("text !");
    assert_eq!(colours(&board.current(), 2, 2), [black, [255; 3]], "the next text is white again");
    board.set("text --clear");
    board.set("cursor 120 60");
    let screen = board.current();
    assert_eq!(
        [(120, 60), (119, 60), (120, 61), (3, 61)].map(|(x, y)| screen.pixel(x, y)),
        [blue, [128, 128, 127], [128, 128, 127], blue]
    );
    assert_eq!(colours(&screen, 2, 2), [black, [255; 3]]);
    board.refuses("cursor 128 0", 1, "from 0 0 to 127 63");
    board.refuses("cursor 5", 2, "`cursor X Y`");
    board.refuses("preset", 1, "no presets");
    assert_eq!(board.ctl("cursor off")["text"], true);
}

#[test]
fn a_design_without_text_or_without_room_for_it_is_refused() {
    let board = MockBoard::healthy();
    run(&format!("ctl --port {} text hello", board.port)).fails(1, &["build it with --text"]);
    run("verilog tiny.toml --text").fails(1, &["too small for --text", "128 x 64"]);
}

#[test]
fn lost_frames_are_sent_again_and_none_arrives_twice() {
    let (mut line, far_end) = TTYPort::pair().unwrap();
    let (path, text) = (far_end.name().unwrap(), String::from_iter((0..900).map(|it| format!("{it}%\n"))));
    let sent = text.clone();
    let host =
        thread::spawn(move || lvdsgen::Connection::open(&path, Duration::from_secs(9))?.write_text(sent.as_bytes()));
    let (mut dice, mut number, mut got, mut bytes) = (fastrand::Rng::with_seed(1), 0, Vec::new(), Vec::new());
    while !host.is_finished() {
        let mut some = [0; 256];
        let count = line.read(&mut some).unwrap_or(0);
        bytes.extend(&some[..count]);
        while let Some(&[_, code, a, b, c, d, ..]) = bytes.first_chunk::<8>() {
            bytes.drain(..8);
            let (outcome, value) = match code {
                _ if code == Command::Text as u8 => {
                    if d == number && dice.u8(..90) > 0 {
                        got.extend([a, b, c].map(|it| it & 0x7f).into_iter().filter(|&it| it != 0));
                        number = (number + 1) % 128;
                    }
                    continue;
                }
                _ if code == Command::TextCount as u8 => (Outcome::Done, number.into()),
                _ if code == Command::Identity as u8 => {
                    (Outcome::Done, if a == 0 { 0x1608_0101 } else { u32::from(a == 5) })
                }
                0 => (Outcome::UnknownCommand, 0),
                _ => (Outcome::BadValue, 0),
            };
            line.write_all(&reply(outcome, value)).unwrap();
        }
    }
    host.join().unwrap().unwrap();
    let turns = text.as_bytes().chunks(2048).map(|turn| [b"\x17", turn].concat());
    assert_eq!(got, turns.collect::<Vec<_>>().concat(), "each turn begins with its colour");
}
