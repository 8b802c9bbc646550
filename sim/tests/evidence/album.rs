//! Pictures from the flash: every pixel, at any delay, and what a fault does.

use crate::support::*;
use fastrand::Rng;
use lvdsgen_hdl::album::format::Grid;
use lvdsgen_hdl::protocol::Command;
use lvdsgen_hdl::{pattern::Pattern, prelude::ToBits};
use lvdsgen_plan::Design;
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::engine::Line;
use lvdsgen_sim::reference;
use lvdsgen_sim::testbench::{Flash, Pace, Testbench};

fn noise(dice: &mut Rng) -> Picture {
    Picture::from_fn(60, 20, 8, |_, _| [(); 3].map(|()| dice.u16(..256)))
}

fn roomy(ports: usize) -> Tiny {
    Tiny { width: 48, height: 18, ports, blanking: [16, 16], ..Tiny::default() }
}

fn wanted(design: &Design, index: usize) -> Picture {
    reference::slide(&design.picture.slides()[index], design).at_depth(design.panel.link.depth)
}

/// The next whole frame that begins.
fn later_frame(bench: &mut Testbench) -> Picture {
    bench.listen(bench.fixture.panel.link.mapping);
    bench.set_pace(Pace::Real);
    assert!(bench.run_until(ms(2), |bench| bench.frames() > 2));
    bench.set_pace(Pace::Idle);
    let receiver = bench.receiver.take().unwrap();
    assert_passed(&receiver.judge(bench.fixture.port_clock), "the link");
    receiver.picture().unwrap().clone()
}

/// The picture's index, and the flag.
fn told(bench: &mut Testbench) -> (u8, bool) {
    let [index, _, fault, _] = bench.ask(Command::Slides, 0).unwrap().1.to_le_bytes();
    assert_eq!(bench.pins().is_high(Line::LinkFaultLed), fault == 1);
    (index, fault == 1)
}

#[test]
fn the_first_frame_and_the_next_are_the_models_on_any_ports_and_with_the_least_blanking() {
    let dice = &mut Rng::with_seed(4);
    for case in 0..12 {
        let (ports, depth) = ([1, 2, 4][case % 3], [6, 8, 10][case / 3 % 3]);
        // The last cases have too many columns for tall blocks.
        let columns = if case < 10 { dice.u32(20..40) } else { dice.u32(1025..1040) };
        let mut tiny = Tiny { width: columns * ports as u32, height: dice.u32(5..20), ports, depth, ..Tiny::default() };
        (tiny.width, tiny.ports) = if case < 10 { (tiny.width, ports) } else { (columns, 1) };
        tiny.options.miswiring.port_order = (1..=tiny.ports).collect();
        dice.shuffle(&mut tiny.options.miswiring.port_order);
        let keeps_up = |&blanking: &[u32; 2]| {
            let mode = Tiny { blanking, ..tiny.clone() }.design().mode;
            Grid::new(&mode).keeps_up(&mode)
        };
        tiny.blanking = (2..30).flat_map(|lines| (8..13).map(move |clocks| [clocks, lines])).find(keeps_up).unwrap();
        let picture = Picture::from_fn(tiny.width, tiny.height, 8, |_, _| [(); 3].map(|()| dice.u16(..256)));
        let design = tiny.with_images(&[picture.clone(), picture]).design();
        let seen = frames(&mut bench(&design), 3);
        assert_passed(&Vec::from_iter(seen.iter().map(|it| it.compare(&wanted(&design, 0)))), &format!("case {case}"));
    }
}

#[test]
fn a_smooth_picture_comes_out_near_the_original_and_its_border_black() {
    let shade = |x: u32, y: u32| [40 + 2 * x, 200 - 3 * y, 30 + x + y].map(|level| level as u16);
    for ports in [1, 2, 4] {
        let tiny = Tiny { width: 96, height: 48, ..roomy(ports) };
        let seen = first_frame(&tiny.with_images(&vec![Picture::from_fn(64, 48, 8, shade); 2]).design());
        let error = |(x, y)| (0..3).map(|at| seen.pixel(x + 16, y)[at].abs_diff(shade(x, y)[at])).max().unwrap();
        let inside = (0..48).flat_map(|y| (4..64).map(move |x| (x, y)));
        assert!(inside.map(error).max().unwrap() <= 14, "{ports} port(s)");
        assert!((0..48).all(|y| seen.pixel(15, y) == [0; 3] && seen.pixel(84, y) == [0; 3]));
    }
}

#[test]
fn small_pictures_of_few_colours_are_bit_for_bit_in_a_slide_show() {
    let dice = &mut Rng::with_seed(5);
    for (ports, depth) in [(1, 8), (2, 10), (4, 8)] {
        let small = Picture::from_fn(3, 2, 8, |_, _| [(); 3].map(|()| dice.u16(..256)));
        let tiny = Tiny { height: 32, depth, ..roomy(ports) }.with_images(&[small.clone(), noise(dice)]);
        let large = Picture::from_fn(48, 32, 8, |x, y| small.pixel(x / 16, y / 16));
        assert_passed(&[first_frame(&tiny.design()).compare(&large.at_depth(depth))], &format!("{ports} port(s)"));
    }
}

#[test]
fn a_tap_is_found_for_the_least_and_the_greatest_delay_of_the_flash_behind_any_pads() {
    for (board, megahertz) in [("alchitry-cu", 25.0), ("alchitry-cu", 78.5), ("tang-nano-9k", 108.0)] {
        let tiny = Tiny { board, height: 8, ..roomy(2) }
            .with_images(&[noise(&mut Rng::with_seed(6)), Picture::coords(9, 9, 8)]);
        let design = tiny.design();
        for delay_ns in
            [2.0, 5.0, 8.0, 11.0, 14.0].into_iter().flat_map(|pads| Flash::DATASHEET_NS.map(|own| pads + own))
        {
            let mut bench = bench(&design);
            (bench.fixture.port_clock.0, bench.flash.as_mut().unwrap().delay_ns) = (megahertz * 1e6, delay_ns);
            bench.fixture.panel.timing.clock = Default::default();
            let case = format!("{delay_ns} ns at {megahertz} MHz on {board}");
            assert_passed(&[frames(&mut bench, 1)[0].compare(&wanted(&design, 0))], &case);
        }
    }
}

#[test]
fn late_or_damaged_data_is_black_raises_the_flag_and_leaves_the_timing_alone() {
    // The blanking has time to try every tap.
    let design = Tiny { blanking: [16, 50], ..roomy(2) }
        .with_images(&[noise(&mut Rng::with_seed(7)), Picture::coords(9, 9, 8)])
        .design();
    let (bench, whole, black) = (&mut bench(&design), wanted(&design, 0), Picture::black(48, 18, 8));
    let sound = bench.flash.clone().unwrap();
    await_light(bench);
    assert_eq!((later_frame(bench), told(bench)), (whole.clone(), (0, false)));

    // One bit of the second row of blocks, which has lines 8 to 15.
    let mut bytes = sound.bytes.to_vec();
    bytes[design.extras.album.unwrap().at as usize + 10 + 50 + 20] ^= 4;
    bench.flash.as_mut().unwrap().bytes = bytes.into();
    let seen = later_frame(bench);
    assert!((0..48).all(|x| seen.pixel(x, 7) == whole.pixel(x, 7) && seen.pixel(x, 9) == [0; 3]) && told(bench).1);

    for (bytes, delay_ns) in [(Vec::new().into(), 13.0), (vec![0; 1 << 18].into(), 13.0), (sound.bytes.clone(), 200.0)]
    {
        let flash = bench.flash.as_mut().unwrap();
        (flash.bytes, flash.delay_ns) = (bytes, delay_ns);
        assert_eq!((later_frame(bench), told(bench)), (black.clone(), (0, true)), "{delay_ns}");
    }
    bench.flash.as_mut().unwrap().delay_ns = 50.0;
    later_frame(bench);
    assert_eq!((later_frame(bench), told(bench)), (whole, (0, false)));
    assert!(bench.supply().backlight_on);
}

#[test]
fn the_timer_the_button_and_a_command_change_the_picture_and_only_between_frames() {
    let dice = &mut Rng::with_seed(8);
    let mut tiny = roomy(2).with_images(&[noise(dice), noise(dice), noise(dice)]);
    tiny.options.every = Some(ms(640));
    let design = tiny.design();
    let (bench, all) = (&mut bench(&design), [0, 1, 2].map(|index| wanted(&design, index)));
    await_light(bench);
    bench.listen(design.panel.link.mapping);
    let (mut shown, mut changes) = (0, Vec::new());
    while changes.len() < 3 {
        let before = bench.frames();
        assert!(bench.run_until(ms(300), |bench| bench.frames() > before));
        let seen = bench.receiver.as_ref().unwrap().picture().unwrap();
        if *seen != all[shown] {
            shown = (shown + 1) % 3;
            assert!(*seen == all[shown], "a frame is of two pictures");
            changes.push(bench.now());
        }
    }
    // A frame of the idling testbench takes 85 ms.
    assert!((changes[2] - changes[0]).abs_diff(ms(1280)) < ms(90), "{changes:?}");

    let tap = |bench: &mut Testbench| {
        for pressed in [true, false] {
            bench.inputs.pressed = pressed;
            bench.wait(ms(25));
        }
        (bench.status().unwrap().pattern, told(bench).0)
    };
    bench.ask(Command::Slide, 1);
    assert!(later_frame(bench) == all[1]);
    assert_eq!([tap(bench), tap(bench)], [((Pattern::Source as u8).to_bits(), 2), (0_u8.to_bits(), 0)]);
}
