//! Pictures and timing through the receiver.

use crate::transmitter::*;
use lvdsgen_panel::{Hertz, Limits, Mapping::Vesa, Mode, Panel, Pulse, Syncs};
use lvdsgen_receiver::{BitMap, Receiver};

const SYNCS: Syncs = Syncs {
    h: Pulse { front_porch: 1, width: 2, active_high: false },
    v: Pulse { front_porch: 1, width: 1, active_high: true },
};

#[test]
fn random_pictures_and_modes_come_back_from_the_first_frame() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in 0..400 {
        let mut panel = panel(1 << random.usize(..3), 6 + 2 * random.usize(..3));
        let (h_active, h_blank, v_blank) = (random.u32(1..12), random.u32(4..20), random.u32(2..5));
        (panel.width, panel.height) = (h_active * panel.link.ports as u32, random.u32(2..7));
        panel.timing.de_active_low = random.bool();
        let [h, v] = [h_blank, v_blank].map(|blank| {
            let front_porch = random.u32(..blank);
            Pulse { front_porch, width: random.u32(1..=blank - front_porch), active_high: random.bool() }
        });
        panel.timing.syncs = random.bool().then_some(Syncs { h, v });
        let map = *random.choice(BitMap::all(panel.link.depth)).unwrap();
        let picture = noise(&panel, seed);
        let slots = Transmitter { h_blank, v_blank, ..Transmitter::new(&panel, map) }.slots(&picture, 1);
        let receiver = receive(&panel, map, &slots);

        assert_eq!((receiver.frames(), receiver.picture()), (1, Some(&picture)), "{panel:?}");
        assert_eq!(failed(&receiver.judge(CLOCK)), [""; 0], "{panel:?}");
        let mode = Mode {
            clock: CLOCK,
            h_active,
            h_total: h_active + h_blank,
            v_active: panel.height,
            v_total: panel.height + v_blank,
            syncs: panel.timing.syncs,
            de_active_low: panel.timing.de_active_low,
        };
        assert_eq!(receiver.measured(CLOCK), Some(mode));
    }
}

#[test]
fn a_picture_of_one_line_takes_its_line_length_from_the_description() {
    let mut panel = Panel { height: 1, ..panel(2, 8) };
    panel.timing.h_total = Limits { min: Some(11), typ: None, max: Some(13) };
    let picture = noise(&panel, 1);
    for (h_blank, name) in [(4, ""), (6, "horizontal total")] {
        let receiver =
            receive(&panel, Vesa, &Transmitter { h_blank, ..Transmitter::new(&panel, Vesa) }.slots(&picture, 1));
        assert_eq!((failed(&receiver.judge(CLOCK)).concat().as_str(), receiver.picture()), (name, Some(&picture)));
    }
}

#[test]
fn it_may_start_at_any_slot() {
    for ports in [1, 4] {
        let mut panel = panel(ports, 8);
        panel.timing.syncs = Some(SYNCS);
        let picture = noise(&panel, 2);
        let slots = Transmitter::new(&panel, Vesa).slots(&picture, 2);
        for start in 0..slots.len() / 2 {
            let receiver = receive(&panel, Vesa, &slots[start..]);
            assert_eq!(failed(&receiver.judge(CLOCK)), [""; 0], "from slot {start}");
            assert_eq!(receiver.picture(), Some(&picture), "from slot {start}");
        }
    }
}

#[test]
fn a_link_may_wake_untidily_stop_and_start_again() {
    let panel = panel(2, 8);
    let picture = noise(&panel, 3);
    let mut receiver = Receiver::new(&panel, Vesa);
    for cycle in 1..=2 {
        for (p, n) in [(0, 0); 100].into_iter().chain([(3, 0), (0, 5), (0, 0), (0, !0), (0, !0)]) {
            assert_eq!(receiver.slot(p, n), None);
        }
        for p in Transmitter::new(&panel, Vesa).slots(&picture, 1) {
            receiver.slot(p, !p);
        }
        assert_eq!(receiver.frames(), cycle);
    }
    assert_eq!(failed(&receiver.judge(CLOCK)), [""; 0]);
}

#[test]
fn words_carry_their_place_and_colours() {
    let panel = panel(2, 10);
    let picture = noise(&panel, 4);
    let mut receiver = Receiver::new(&panel, Vesa);
    let slots = Transmitter::new(&panel, Vesa).slots(&picture, 2);
    let words: Vec<_> = slots.iter().filter_map(|p| receiver.slot(*p, !p).copied()).filter(|word| word.de).collect();
    assert_eq!(words.len(), 2 * 8 * 6 + 1);
    for word in words {
        assert_eq!(word.rgb[..2], [picture.pixel(word.x, word.y), picture.pixel(word.x + 1, word.y)]);
    }
}

/// Two ports with 12 clocks to a line and 8 lines to a frame; the first frame starts at beat 24.
fn judge_with(describe: impl Fn(&mut Panel), spoil: impl Fn(&mut Vec<Beat>), mar: impl Fn(&mut Vec<u32>)) -> String {
    let mut panel = panel(2, 8);
    let transmitter = Transmitter::new(&panel, Vesa);
    let mut beats = transmitter.beats(&noise(&panel, 5), 3);
    spoil(&mut beats);
    let mut slots = transmitter.serialize(&beats);
    mar(&mut slots);
    describe(&mut panel);
    failed(&receive(&panel, Vesa, &slots).judge(CLOCK)).join(", ")
}

#[test]
fn each_limit_of_the_description_binds() {
    fn from<T>(min: T) -> Limits<T> {
        Limits { min: Some(min), typ: None, max: None }
    }
    fn up_to<T>(max: T) -> Limits<T> {
        Limits { min: None, typ: None, max: Some(max) }
    }
    let judge = |describe: fn(&mut Panel)| judge_with(describe, |_| (), |_| ());
    assert_eq!(judge(|p| (p.timing.h_total, p.timing.v_total) = (from(12), up_to(8))), "");
    assert_eq!(judge(|p| p.timing.clock = up_to(Hertz(49.9e6))), "port clock");
    assert_eq!(judge(|p| p.timing.h_total = from(13)), "horizontal total");
    assert_eq!(judge(|p| p.timing.v_total = up_to(7)), "vertical total");
    assert_eq!(judge(|p| p.timing.line_rate = from(Hertz(4.17e6))), "line rate");
    assert_eq!(judge(|p| p.timing.refresh = up_to(Hertz(520e3))), "refresh");
    assert_eq!(judge(|p| p.width = 18), "picture size");
    assert_eq!(judge(|p| p.height = 5), "picture size");
    assert_eq!(judge(|p| p.timing.syncs = Some(SYNCS)), "HS, in clocks, VS, in lines");
    assert_eq!(judge(|p| p.timing.de_active_low = true), "whole frames, DE polarity");
}

#[test]
fn one_bad_clock_in_an_early_frame_is_remembered() {
    let judge = |spoil: fn(&mut Vec<Beat>)| judge_with(|_| (), spoil, |_| ());
    assert_eq!(judge(|beats| beats[24 + 12 + 7].de = false), "picture size");
    assert_eq!(judge(|beats| beats.insert(24 + 22, Beat::default())), "even lines");
    assert_eq!(judge(|beats| beats.insert(24 + 80, Beat::default())), "even lines");
    assert_eq!(judge(|beats| drop(beats.splice(104..104, [Beat::default(); 12]))), "even frames");
    assert_eq!(judge(|beats| beats[50].hs = true), "HS and VS low");
    assert_eq!(judge(|beats| beats[50].vs = true), "HS and VS low");
    assert_eq!(judge(|beats| beats.truncate(24 + 96)), "whole frames");
}

#[test]
fn one_bad_slot_is_caught() {
    let judge = |mar: fn(&mut Vec<u32>)| judge_with(|_| (), |_| (), mar);
    assert_eq!(judge(|slots| slots[700] ^= 1 << 4), "framing");
    assert_eq!(judge(|slots| _ = slots.remove(700)), "framing");
    assert_eq!(judge(|slots| slots[700] ^= 1 << 9), "same clock on all ports");
    assert_eq!(judge(|slots| slots[700] ^= 1 << 7), "same DE on all ports");
    assert_eq!(judge(|slots| slots[702] ^= 1 << 7), "HS and VS low");

    let panel = panel(2, 8);
    for (pins, name) in [((|p| (p, !p ^ 1 << 6)) as fn(u32) -> _, "N is the inverse of P"), (|_| (0, 0), "framing")] {
        let mut receiver = Receiver::new(&panel, Vesa);
        for (slot, p) in Transmitter::new(&panel, Vesa).slots(&noise(&panel, 6), 3).into_iter().enumerate() {
            let (p, n) = if slot == 700 { pins(p) } else { (p, !p) };
            receiver.slot(p, n);
        }
        assert_eq!(failed(&receiver.judge(CLOCK)), [name]);
    }
}

#[test]
fn syncs_must_have_their_polarity_place_and_width() {
    let judge = |change: fn(&mut Syncs), spoil: fn(&mut [Beat])| {
        let mut panel = panel(2, 8);
        panel.timing.syncs = Some(SYNCS);
        let mut transmitter = Transmitter { v_blank: 4, ..Transmitter::new(&panel, Vesa) };
        change(transmitter.panel.timing.syncs.as_mut().unwrap());
        let mut beats = transmitter.beats(&noise(&panel, 7), 2);
        spoil(&mut beats);
        failed(&receive(&panel, Vesa, &transmitter.serialize(&beats)).judge(CLOCK)).join(", ")
    };
    assert_eq!(judge(|s| s.h.active_high = true, |_| ()), "HS, in clocks");
    assert_eq!(judge(|s| s.h.front_porch = 2, |_| ()), "HS, in clocks");
    assert_eq!(judge(|s| s.h.width = 1, |_| ()), "HS, in clocks");
    assert_eq!(judge(|_| (), |beats| beats[24 + 7 * 12 + 9].hs = true), "HS, in clocks");
    assert_eq!(judge(|s| s.v.active_high = false, |_| ()), "VS, in lines");
    assert_eq!(judge(|s| s.v.front_porch = 0, |_| ()), "VS, in lines");
    assert_eq!(judge(|s| s.v.width = 2, |_| ()), "VS, in lines");
    fn vs_early<const BY: usize>(beats: &mut [Beat]) {
        (BY..beats.len()).for_each(|n| beats[n - BY].vs = beats[n].vs);
    }
    assert_eq!(judge(|_| (), vs_early::<1>), "VS, in lines");
    assert_eq!(judge(|_| (), vs_early::<3>), "", "VS may change together with HS");
}

#[test]
fn random_slots_never_pass_and_never_panic() {
    let (panel, mut random) = (panel(1, 6), fastrand::Rng::with_seed(8));
    for density in 1..40 {
        let mut slots = Transmitter::new(&panel, Vesa).slots(&noise(&panel, 9), 20);
        slots.iter_mut().for_each(|p| *p ^= if random.u32(..density * 10) == 0 { random.u32(..8) } else { 0 });
        assert_ne!(failed(&receive(&panel, Vesa, &slots).judge(CLOCK)), [""; 0]);
    }
}
