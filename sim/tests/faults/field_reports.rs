//! Ways in which real bring-ups have failed, as the panel sees them.

use crate::{shown, transmitter::*};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_panel::{
    Hertz,
    Mapping::{Jeida, Vesa},
};
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::{cable::Cable, fault::Fault};

fn grey(depth: usize, level: u16) -> Picture {
    Picture::from_fn(16, 6, depth, |_, _| [level; 3])
}

#[test]
fn white_in_18_bits_arrives_at_a_24_bit_vesa_panel_as_0x3f() {
    let three_lanes = Transmitter::new(&panel(1, 6), Vesa).slots(&grey(6, 63), 1);
    let on_four: Vec<_> = three_lanes.iter().map(|p| p & 7 | (p & 8) << 1).collect();
    assert_eq!(receive(&panel(1, 8), Vesa, &on_four).picture(), Some(&grey(8, 0x3f)));
    assert_eq!(shown(&panel(1, 8), Vesa, Fault::ShallowData, &grey(8, 0xff)), grey(8, 0x3f));
}

#[test]
fn the_other_mapping_keeps_colour_bars_and_turns_0x80_into_0x02() {
    let shown = |picture: &Picture| shown(&panel(1, 8), Vesa, Fault::WrongMapping, picture);
    let bars = Picture::from_fn(16, 6, 8, |x, _| [1, 2, 4].map(|bit| if x & bit == 0 { 0 } else { 255 }));
    assert_eq!(shown(&bars), bars);
    assert_eq!(shown(&grey(8, 0x80)), grey(8, 0x02));
}

#[test]
fn swapped_ports_exchange_neighbouring_columns() {
    let panel = panel(2, 8);
    let picture = noise(&panel, 1);
    let fuzzy = Picture::from_fn(16, 6, 8, |x, y| picture.pixel(x ^ 1, y));
    assert_eq!(shown(&panel, Jeida, Fault::SwappedPorts, &picture), fuzzy);
}

#[test]
fn any_crossed_pair_shows_and_inverting_it_gives_the_same_picture() {
    let panel = panel(2, 8);
    let picture = noise(&panel, 2);
    let slots = Transmitter::new(&panel, Vesa).slots(&picture, 1);
    for pair in 0..10 {
        let cable = Cable::new(&panel.link, &Remap { inverted: 1 << pair, ..Remap::none(&panel.link) });
        let right = |invert: u32| {
            let slots: Vec<_> = slots.iter().map(|p| cable.carry(p ^ invert, !p ^ invert).0).collect();
            let receiver = receive(&panel, Vesa, &slots);
            failed(&receiver.judge(CLOCK)).is_empty() && receiver.picture() == Some(&picture)
        };
        assert_eq!((right(0), right(1 << pair)), (false, true), "pair {pair}");
    }
}

#[test]
fn the_six_other_rotations_of_the_clock_lane_fail() {
    let panel = panel(1, 8);
    let slots = Transmitter::new(&panel, Vesa).slots(&noise(&panel, 3), 3);
    for by in 0..7 {
        let checks = receive(&panel, Vesa, &delay(&slots, 1 << 4, by)).judge(CLOCK);
        assert_eq!(failed(&checks).is_empty(), by == 0, "{by} slots");
    }
}

#[test]
fn a_mix_up_of_per_port_and_whole_width_is_named() {
    for (width, words) in [(8, "taken for the whole"), (32, "its share of the width")] {
        let mut sent = panel(2, 8);
        sent.width = width;
        let slots = Transmitter::new(&sent, Vesa).slots(&noise(&sent, 4), 1);
        let checks = receive(&panel(2, 8), Vesa, &slots).judge(CLOCK);
        assert_eq!(failed(&checks), ["picture size"]);
        assert!(checks.iter().filter_map(|check| check.advice.as_ref()).any(|advice| advice.contains(words)));
    }
}

#[test]
fn limits_are_held_against_the_real_clock() {
    let mut panel = panel(1, 8);
    panel.timing.refresh.max = Some(Hertz(CLOCK.0 / 160.0));
    let receiver = receive(&panel, Vesa, &Transmitter::new(&panel, Vesa).slots(&noise(&panel, 5), 1));
    assert_eq!(failed(&receiver.judge(CLOCK)), [""; 0]);
    assert_eq!(failed(&receiver.judge(Hertz(CLOCK.0 * 1.01))), ["refresh"]);
}
