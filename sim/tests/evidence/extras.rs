//! Stills, dithering, text and presets, in the gateware.

use crate::support::*;
use fastrand::Rng;
use lvdsgen_hdl::config::{Extras, Preset};
use lvdsgen_hdl::pixel::dither::{Dither, dithered};
use lvdsgen_hdl::protocol::{self, Command, Outcome, REQUEST_MARK};
use lvdsgen_hdl::{pattern::Pattern, text::code};
use lvdsgen_panel::{Hertz, Mapping};
use lvdsgen_plan::Design;
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::engine::{Engine, Line};
use lvdsgen_sim::reference::{self, FirstFrames};
use lvdsgen_sim::scenario::thorough::{self, Subject};
use lvdsgen_sim::testbench::{Fixture, Testbench};
use lvdsgen_sim::{scaled, simulation};
use std::sync::Mutex;

/// A picture of 16 bits with at most so many colours.
fn speckles(width: u32, height: u32, colours: usize, dice: &mut Rng) -> Picture {
    let palette: Vec<_> = (0..colours).map(|_| [(); 3].map(|()| dice.u16(..))).collect();
    Picture::from_fn(width, height, 16, |_, _| palette[dice.usize(..colours)])
}

#[test]
fn a_still_arrives_bit_for_bit_at_any_scale_on_any_ports() {
    let mut dice = Rng::with_seed(3);
    for case in 0..18 {
        let (ports, depth) = ([1, 2, 4][case % 3], [6, 8, 10][case / 3 % 3]);
        let mut tiny = Tiny { width: 40, height: 12, ports, depth, ..Tiny::default() };
        tiny.options.miswiring.port_order = (1..=ports).collect();
        dice.shuffle(&mut tiny.options.miswiring.port_order);
        // The first cases fill the panel with more colours than a palette has.
        let (width, height) = if case < 9 { (39, 12) } else { (dice.u32(1..20), dice.u32(1..7)) };
        let picture = speckles(width, height, if case < 9 { 4000 } else { 1 << (case - 9) }, &mut dice);
        let picture = picture.at_depth([8, 16][case % 2]);
        let scale = (40 / width).min(12 / height);
        let large =
            Picture::from_fn(width * scale, height * scale, picture.depth, |x, y| picture.pixel(x / scale, y / scale));
        let [left, top] = [(40 - large.width) / 2, (12 - large.height) / 2];
        let wanted = Picture::from_fn(40, 12, picture.depth, |x, y| {
            let (x, y) = (x.wrapping_sub(left), y.wrapping_sub(top));
            if x < large.width && y < large.height { large.pixel(x, y) } else { [0; 3] }
        });
        let seen = frames(&mut bench(&tiny.with_images(std::slice::from_ref(&picture)).design()), 2);
        assert_passed(
            &Vec::from_iter(seen.iter().map(|it| it.compare(&wanted.at_depth(depth)))),
            &format!("case {case}"),
        );
    }
}

#[test]
fn a_dithered_level_is_right_over_time_over_an_area_and_at_each_polarity() {
    for (depth, level) in [6, 8].into_iter().flat_map(|depth| (0..1024).map(move |level| (depth, level))) {
        let at = |place: u32, frame| f64::from(dithered(level, depth, place % 4, place / 4, frame));
        let exact = f64::from(level) * f64::from((1 << depth) - 1) / 1023.0;
        let mean = (0..16).map(|place| at(place, 0)).sum::<f64>() / 16.0;
        assert!((mean - exact).abs() < 1.0 / f64::from(1 << (10 - depth)), "{level} at {depth} bits is {mean}");
        for frame in 0..Dither::CYCLE {
            assert_eq!((0..16).map(|place| at(place, frame)).sum::<f64>() / 16.0, mean);
        }
        for (place, odd) in (0..16).flat_map(|place| [(place, 0), (place, 1)]) {
            let frames = (odd..Dither::CYCLE).step_by(2);
            assert_eq!(frames.map(|frame| at(place, frame)).sum::<f64>() / 16.0, mean);
        }
    }
    // A level that the panel has stays still.
    assert!((0..64).all(|six| (0..16).all(|frame| dithered(six << 4 | six >> 2, 6, 1, 2, frame) == six)));
}

#[test]
fn a_source_is_dithered_through_a_whole_cycle_and_a_pattern_never() {
    for (ports, depth) in [(1, 6), (2, 8), (4, 6)] {
        let mut tiny = Tiny { ports, depth, width: 8, ..Tiny::default() }.with_noise(5, 2);
        tiny.options.extras.dither = true;
        let deep = Tiny { depth: 10, ..tiny.clone() }.panel();
        for (frame, seen) in (0..).zip(frames(&mut bench(&tiny.design()), usize::from(Dither::CYCLE) + 1)) {
            let source = Noise::picture(5, &deep, frame.into());
            let wanted =
                Picture::from_fn(8, 4, depth, |x, y| source.pixel(x, y).map(|it| dithered(it, depth, x, y, frame)));
            assert_passed(&[seen.compare(&wanted)], &format!("frame {frame} on {ports} port(s)"));
        }
        let ramp = reference::pattern(&tiny.panel(), Pattern::Grey25, 0);
        assert_eq!(frames(&mut bench(&tiny.showing(Pattern::Grey25).design()), 2), [ramp.clone(), ramp]);
    }
}

#[test]
fn no_frame_of_text_holds_the_mark_of_a_request() {
    for (number, first) in (0..code::NUMBERS).flat_map(|number| (0..128).map(move |first| (number, first))) {
        for codes in [&[first][..], &[first, b'%', b'%'], &[b'%', first, number]] {
            let (frame, taken) = code::frame(number, codes);
            let [_, _, a, b, c, d, ..] = frame;
            assert!(taken > 0 && !frame[1..].contains(&REQUEST_MARK));
            assert_eq!((&[a, b, c].map(|it| it & 0x7f)[..taken], d), (&codes[..taken], number));
            assert_eq!(frame, protocol::request(Command::Text, u32::from_le_bytes([a, b, c, d])));
        }
    }
}

fn lettered(ports: usize) -> Tiny {
    let mut tiny = Tiny { width: 136, height: 64, ports, ..Tiny::default() };
    tiny.options.extras.text = true;
    tiny
}

#[test]
fn the_banner_shows_on_one_port_and_on_two() {
    for ports in [1, 2] {
        let design = lettered(ports).design();
        let (seen, plain) = (first_frame(&design), Picture::coords(136, 64, 8));
        assert_eq!(seen, simulation::expected(&design, None, Engine::Builtin, &|_, _| {}).unwrap().picture);
        assert!(seen.pixels[..136 * 32].contains(&[255; 3]) && seen.pixels[136 * 32..] == plain.pixels[136 * 32..]);
    }
}

/// Preset 2 of 3, with everything.
fn loaded() -> Design {
    let picture = speckles(19, 9, 40, &mut Rng::with_seed(1));
    let mut tiny = Tiny { depth: 6, ..lettered(4) }.with_images(&[picture]);
    tiny.options.extras =
        Extras { dither: true, text: true, preset: Some(Preset { index: 1, count: 3 }), ..Extras::default() };
    // The thorough stages time some things in microseconds.
    scaled::at(&tiny.design_with_time_to_talk(), Hertz(250e3))
}

/// Tests take turns, so that only the first compiles.
fn on_verilator<'a>(design: &Design) -> Testbench<'a> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    Testbench::new(Engine::Verilator.start(design, &|_, _| {}).unwrap(), Fixture::new(design))
}

#[test]
#[ignore = "needs Verilator"]
fn a_design_with_everything_passes_every_thorough_stage() {
    let design = loaded();
    let first = FirstFrames { design: &design, video: None, in_rust: false };
    let source = (0..2).flat_map(|frame| first.own(frame, &|_, _| {}).unwrap()).collect();
    let signals = design.pins.iter().map(|pin| pin.signal).collect();
    let subject = Subject {
        has_picture: true,
        slides: Vec::new(),
        config: design.config.clone(),
        signals,
        driver_lead: 0.0,
        source,
        input: None,
    };
    let make = |run: thorough::Run| run.make(&mut on_verilator(&design), &subject, &|_, _| {});
    let checks = thorough::checks(thorough::runs(&subject, true).into_iter().map(make));
    assert_passed(&checks, "thorough");
    assert!(checks.iter().any(|check| check.name == "the terminal and the crosshair"));
}

#[test]
#[ignore = "needs Verilator"]
fn long_presses_switch_the_mapping_and_the_preset_with_the_panel_down_in_order() {
    let bench = &mut on_verilator(&loaded());
    let press = |bench: &mut Testbench, time| {
        bench.inputs.pressed = true;
        bench.wait(ms(time));
        bench.inputs.pressed = false;
        bench.wait(ms(400));
        bench.status().unwrap()
    };
    let (mut blinks, mut was_lit) = (0, false);
    bench.run_until(ms(4000), |bench| {
        let is_lit = bench.pins().is_high(Line::PulseLed);
        blinks += u32::from(is_lit && !std::mem::replace(&mut was_lit, is_lit));
        was_lit = is_lit;
        false
    });
    assert_eq!(blinks, 2);
    assert_eq!(press(bench, 100).pattern, Pattern::Card as u64);
    assert_eq!(bench.power.whole_cycles(), 0);
    assert!(!bench.supply().panel_power && press(bench, 1100).wanted);
    assert!(!press(bench, 2900).wanted && press(bench, 1100).wanted);
    let swapped = press(bench, 6100);
    assert!(swapped.jeida && swapped.backlight_on);
    assert_eq!(bench.supply().lvds_sel, bench.fixture.panel.link.select_level(Mapping::Jeida));
    assert_eq!(bench.ask(Command::Preset, 3).unwrap().0, Outcome::BadValue);
    assert_eq!(bench.pins().boot(), None);
    press(bench, 3100);
    assert_eq!((bench.pins().boot(), bench.supply()), (Some(2), Default::default()));
    assert_passed(&bench.power.judge(bench.now()), "the power steps");

    // A panel that is off stays off on the way to a longer gesture.
    let bench = &mut on_verilator(&loaded());
    assert!(!press(bench, 100).wanted);
    for (time, boot) in [(6100, None), (3100, Some(2))] {
        for (pressed, time) in [(true, time), (false, 400)] {
            bench.inputs.pressed = pressed;
            assert!(!bench.run_until(ms(time), |bench| bench.supply().panel_power), "{pressed} for {time} ms");
        }
        assert_eq!(bench.pins().boot(), boot);
    }
}
