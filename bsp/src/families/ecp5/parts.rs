//! The ECP5 devices, their ratings, and which of their balls have an LVDS driver.

use crate::chip::{BlockRam, Chip, Die, LogicSpeed, Lvds, Ratings};
use crate::family::Objection;
use crate::package::{Package, Pad};
use lvdsgen_panel::Hertz;

/// The supply that a bank needs for its LVDS drivers.
pub const LVDS_VOLTS: f64 = 2.5;
const PACKAGES: &str = include_str!("packages.txt");

/// The serial clock is half the rate of the 7:1 gearbox.
const fn of_grade(grade: u8) -> Ratings {
    let (pin, clock, bank_skew_ps) = match grade {
        8 => (378e6, 400e6, 160.0),
        7 => (310e6, 350e6, 180.0),
        _ => (262.5e6, 312e6, 200.0),
    };
    Ratings {
        document: "Lattice FPGA-DS-02012, ECP5 and ECP5-5G Family Data Sheet",
        pin: Hertz(pin),
        pin_is_limit: false,
        clock: Hertz(clock),
        logic: if grade == 8 {
            LogicSpeed::megahertz(183.0, 150.0, 147.0, 360.0)
        } else {
            LogicSpeed::megahertz(110.0, 84.0, 74.5, 237.0)
        },
        bank_skew_ps,
        jitter_ps: |clock| if clock.0 >= 100e6 { 200.0 } else { 0.05e12 / clock.0 },
        duty_error: |_| 0.05,
        lvds: Some(Lvds { swing_volts: [0.25, 0.45], common_mode_volts: [1.125, 1.375] }),
        unconfirmed: &[],
    }
}

/// At 3.3 V a pair is two plain outputs. The datasheet rates one of those, and each emulated pair that it lists, for
/// 150 MHz, but has no row for this one. Its skew is that of the LVDS drivers.
pub fn ratings(chip: &Chip, volts: f64) -> Ratings {
    let lvds = of_grade(grade(chip));
    let unconfirmed = &["serial clock, at the pins", "skew within a bank", "skew in all, before wires"];
    let plain = Ratings { pin: Hertz(150e6), pin_is_limit: true, lvds: None, unconfirmed, ..lvds };
    if volts == LVDS_VOLTS { lvds } else { plain }
}

/// Its cells are LUTs, and its RAM is in blocks of 18 kbit, of which 16 serve at every width.
const fn part(device: &'static str, die: &'static str, grades: &'static [u8]) -> Die {
    let (cells, blocks) = match die.as_bytes()[0] {
        b'2' => (24288, 56),
        b'4' => (43848, 108),
        _ => (83640, 208),
    };
    Die { device, die, cells, ram: BlockRam { blocks, bits: 16384 }, grades, ratings: of_grade(grades[0]) }
}

/// A part whose description states no grade is taken to be the slowest.
pub const ALL: &[Die] = &[
    part("12k", "25k", &[6, 7, 8]),
    part("25k", "25k", &[6, 7, 8]),
    part("45k", "45k", &[6, 7, 8]),
    part("85k", "85k", &[6, 7, 8]),
    part("um-25k", "25k", &[6, 7, 8]),
    part("um-45k", "45k", &[6, 7, 8]),
    part("um-85k", "85k", &[6, 7, 8]),
    part("um5g-25k", "25k", &[8]),
    part("um5g-45k", "45k", &[8]),
    part("um5g-85k", "85k", &[8]),
];

pub fn grade(chip: &Chip) -> u8 {
    chip.grade.unwrap_or(chip.part.grades[0])
}

/// Lattice's name for a device: `LFE5UM5G-85F` for `um5g-85k`.
pub fn title(device: &str) -> String {
    let (line, size) = device.split_once('-').unwrap_or(("u", device));
    format!("LFE5{}-{}", line.to_uppercase(), size.replace('k', "F"))
}

pub fn packages(part: &Die) -> Vec<&'static str> {
    Package::names(PACKAGES, part.die).collect()
}

pub fn chip(part: &Die, package: &str) -> Option<Chip> {
    Some(Chip {
        part: *part,
        title: title(part.device),
        grade: None,
        package: package.to_owned(),
        database_package: package.to_owned(),
        balls: Package::find(PACKAGES, part.die, package, |_| None)?,
        banks: &[0, 1, 2, 3, 4, 6, 7, 8],
        has_pll: true,
        sink_only: &[],
    })
}

/// A pair must be the two balls of one LVDS driver, the right way round. Only those have a gearbox.
pub fn unfit_as_pair(chip: &Chip, [p_ball, n_ball]: [&str; 2]) -> Option<Objection> {
    let partner = |ball| n_ball_of(chip, chip.balls.pad(ball)?);
    let hint = match (partner(p_ball), partner(n_ball)) {
        (Some(ball), _) if ball == n_ball => return None,
        (_, Some(ball)) if ball == p_ball => "exchange the two, and use --invert if the wires are crossed".to_owned(),
        (Some(ball), _) => format!("the negative ball of {p_ball} is {ball}"),
        _ => "the drivers are on pads A and B of banks 2, 3, 6 and 7, which Lattice's pinout calls PL…A or PR…A and B"
            .to_owned(),
    };
    let message = format!("{p_ball} and {n_ball} are not the positive and the negative ball of an LVDS driver");
    Some(Objection { message, hint })
}

/// The N ball of the LVDS driver whose P ball is at `pad`: pads A and B of a tile on the left or right edge.
fn n_ball_of(chip: &Chip, pad: Pad) -> Option<&'static str> {
    let drives = pad.index == 0 && matches!(chip.balls.bank(pad), Some(2 | 3 | 6 | 7));
    chip.balls.pads().find(|other| drives && other.1 == Pad { index: 1, ..pad }).map(|other| other.0)
}
