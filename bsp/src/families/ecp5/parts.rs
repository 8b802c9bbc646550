//! The ECP5 devices, their ratings, and which of their balls have an LVDS driver.

use crate::chip::{Chip, Lvds, Part, Ratings};
use crate::family::Objection;
use crate::package::{Package, Pad};
use lvdsgen_panel::Hertz;

/// The supply that a bank needs for its LVDS drivers.
pub const LVDS_VOLTS: f64 = 2.5;
const PACKAGES: &str = include_str!("packages.txt");

/// Speed grade 8, the only one of the 5G parts. 756 Mb/s is the rate of the 7:1 gearbox.
const FASTEST: Ratings = Ratings {
    document: "Lattice FPGA-DS-02012, ECP5 and ECP5-5G Family Data Sheet",
    pin: Hertz(378e6),
    clock: Hertz(400e6),
    bank_skew_ps: 160.0,
    jitter_ps: |clock| if clock.0 >= 100e6 { 200.0 } else { 0.05e12 / clock.0 },
    duty_error: |_| 0.05,
    lvds: Some(Lvds { swing_volts: [0.25, 0.45], common_mode_volts: [1.125, 1.375] }),
    unconfirmed: UNCONFIRMED.split_at(2).1,
};

/// Speed grade 6. A board's description gives no grade, so the other parts are taken to be the slowest.
const SLOWEST: Ratings =
    Ratings { pin: Hertz(262.5e6), clock: Hertz(312e6), bank_skew_ps: 200.0, unconfirmed: UNCONFIRMED, ..FASTEST };

const UNCONFIRMED: &[&str] = &[
    "serial clock, at the pins",
    "serial clock, inside",
    "swing",
    "common mode",
    "clock jitter",
    "skew within a bank",
    "skew from the duty cycle",
    "skew in all, before wires",
];

/// Their cells are LUTs.
pub const ALL: &[Part] = &[
    Part { device: "12k", die: "25k", cells: 24288, ratings: SLOWEST },
    Part { device: "25k", die: "25k", cells: 24288, ratings: SLOWEST },
    Part { device: "45k", die: "45k", cells: 43848, ratings: SLOWEST },
    Part { device: "85k", die: "85k", cells: 83640, ratings: SLOWEST },
    Part { device: "um-25k", die: "25k", cells: 24288, ratings: SLOWEST },
    Part { device: "um-45k", die: "45k", cells: 43848, ratings: SLOWEST },
    Part { device: "um-85k", die: "85k", cells: 83640, ratings: SLOWEST },
    Part { device: "um5g-25k", die: "25k", cells: 24288, ratings: FASTEST },
    Part { device: "um5g-45k", die: "45k", cells: 43848, ratings: FASTEST },
    Part { device: "um5g-85k", die: "85k", cells: 83640, ratings: FASTEST },
];

/// For nextpnr's `--speed`.
pub fn speed_grade(device: &str) -> &'static str {
    if device.starts_with("um5g") { "8" } else { "6" }
}

/// Lattice's name for a device: `LFE5UM5G-85F` for `um5g-85k`.
pub fn title(device: &str) -> String {
    let (line, size) = device.split_once('-').unwrap_or(("u", device));
    format!("LFE5{}-{}", line.to_uppercase(), size.replace('k', "F"))
}

pub fn packages(part: &Part) -> Vec<&'static str> {
    Package::names(PACKAGES, part.die).collect()
}

pub fn chip(part: &Part, package: &str) -> Option<Chip> {
    Some(Chip {
        part: *part,
        title: title(part.device),
        package: package.to_owned(),
        database_package: package.to_owned(),
        balls: Package::find(PACKAGES, part.die, package, |_| None)?,
        banks: &[0, 1, 2, 3, 4, 6, 7, 8],
        has_pll: true,
        sink_only: &[],
    })
}

/// A pair must be the two balls of one LVDS driver, the right way round.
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
