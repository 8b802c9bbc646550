//! The iCE40 devices, their ratings and their packages.

use crate::chip::{BlockRam, Chip, Die, LogicSpeed, Ratings};
use crate::package::{Package, Pad};
use lvdsgen_panel::Hertz;

const PACKAGES: &str = include_str!("packages.txt");

const HX: LogicSpeed = LogicSpeed::megahertz(94.0, 80.0, 73.0, 210.0);
const LP: LogicSpeed = LogicSpeed::megahertz(56.0, 51.0, 49.0, 142.0);

const fn lp_hx(logic: LogicSpeed, bank_skew_ps: f64) -> Ratings {
    Ratings {
        document: "Lattice DS1040, iCE40 LP/HX Family Data Sheet",
        pin: Hertz(250e6),
        pin_is_limit: false,
        clock: Hertz(275e6),
        logic,
        bank_skew_ps,
        jitter_ps: |clock| if clock.0 > 100e6 { 0.10e12 / clock.0 } else { 750.0 },
        duty_error: |clock| if clock.0 < 175e6 { 0.10 } else { 0.15 },
        lvds: None,
        unconfirmed: &[],
    }
}

const ULTRA_PLUS: Ratings = Ratings {
    document: "Lattice FPGA-DS-02008, iCE40 UltraPlus Family Data Sheet",
    pin: Hertz(250e6),
    pin_is_limit: false,
    clock: Hertz(185e6),
    logic: LogicSpeed::megahertz(34.0, 34.0, 34.0, 68.0),
    bank_skew_ps: 510.0,
    // As printed there: the two conditions are the other way round from DS1040's.
    jitter_ps: |clock| if clock.0 >= 100e6 { 750.0 } else { 0.10e12 / clock.0 },
    duty_error: |_| 0.10,
    lvds: None,
    unconfirmed: &[],
};

/// A 4K part is an 8K die, and a 3K part a 5K die. A die is named as in icestorm's `chipdb-8k.txt`.
pub const ALL: &[Die] = &[
    Die { device: "hx1k", die: "1k", cells: 1280, ram: ram(16), grades: &[], ratings: lp_hx(HX, 696.0) },
    Die { device: "hx4k", die: "8k", cells: 7680, ram: ram(32), grades: &[], ratings: lp_hx(HX, 290.0) },
    Die { device: "hx8k", die: "8k", cells: 7680, ram: ram(32), grades: &[], ratings: lp_hx(HX, 290.0) },
    Die { device: "lp1k", die: "1k", cells: 1280, ram: ram(16), grades: &[], ratings: lp_hx(LP, 200.0) },
    Die { device: "lp4k", die: "8k", cells: 7680, ram: ram(32), grades: &[], ratings: lp_hx(LP, 280.0) },
    Die { device: "lp8k", die: "8k", cells: 7680, ram: ram(32), grades: &[], ratings: lp_hx(LP, 280.0) },
    Die { device: "up3k", die: "5k", cells: 5280, ram: ram(30), grades: &[], ratings: ULTRA_PLUS },
    Die { device: "up5k", die: "5k", cells: 5280, ram: ram(30), grades: &[], ratings: ULTRA_PLUS },
];

/// An UltraPlus's three LED drivers.
const LED_DRIVERS: &[Pad] =
    &[Pad { x: 4, y: 31, index: 0 }, Pad { x: 5, y: 31, index: 0 }, Pad { x: 6, y: 31, index: 0 }];

/// How icestorm tells a 4K part's package from the 8K part's.
fn package_suffix(device: &str) -> &'static str {
    if device.ends_with("4k") { ":4k" } else { "" }
}

pub fn packages(part: &Die) -> Vec<&'static str> {
    let names = Package::names(PACKAGES, part.die).filter_map(|name| name.strip_suffix(package_suffix(part.device)));
    names.filter(|name| !name.contains(':')).collect()
}

pub fn chip(part: &Die, package: &str) -> Option<Chip> {
    let database_package = format!("{package}{}", package_suffix(part.device));
    let balls = Package::find(PACKAGES, part.die, &database_package, |pad| Some(bank(part.die, pad)))?;
    Some(Chip {
        part: *part,
        title: format!("iCE40{}", part.device.to_uppercase()),
        grade: None,
        package: package.to_owned(),
        database_package,
        banks: &[0, 1, 2, 3],
        has_pll: !balls.plls.is_empty(),
        sink_only: if part.die == "5k" { LED_DRIVERS } else { &[] },
        balls,
    })
}

/// Banks go clockwise from the top edge; an UltraPlus has two along the bottom.
fn bank(die: &str, pad: Pad) -> u8 {
    let (right, ultra_plus) = (if die == "1k" { 13 } else { 33 }, die == "5k");
    match (pad.x, pad.y) {
        (13.., 0) if ultra_plus => 1,
        (_, 0) => 2,
        (0, _) => 3,
        (x, _) if x == right => 1,
        _ => 0,
    }
}

const fn ram(blocks: usize) -> BlockRam {
    BlockRam { blocks, bits: 4096 }
}
