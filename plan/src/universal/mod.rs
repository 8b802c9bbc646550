//! A universal design: its gateware, which is the same for all panels, and the records that give it a mode.

mod description;
mod image;
mod pll;
mod tune;

pub use description::{as_it_runs, described};
pub use image::{depths, image, record};
pub use tune::{map, tunable, tuned};

use crate::{Design, Options, PictureRequest, PlannedPicture, Refusal, pins, refuse_unless};
use anyhow::{Context, Result};
use lvdsgen_bsp::{Board, Signal, clock::SERIAL_RATIO};
use lvdsgen_hdl::config::{Config, Extras, Universal};
use lvdsgen_hdl::control::{divider::Divider, pwm::Pwm};
use lvdsgen_hdl::{cdc::guarded::least_receiver_clock, pattern::Pattern, remap::Remap, universal::record};
use lvdsgen_panel::{Converter, Hertz, Limits, Link, Panel, Schedule, VcomChip};
use pll::{FIXED, tuning, word_for};

/// The sizes that are stored when no panel is named, the likeliest first.
pub const COMMON: [&str; 14] = [
    "1366x768",
    "1920x1080",
    "1280x800",
    "1600x900",
    "1440x900",
    "1280x1024",
    "1680x1050",
    "1920x1200",
    "1024x768",
    "1024x600",
    "800x480",
    "800x600",
    "1280x720",
    "1920x1080@100",
];

/// What is fixed in the universal design of a board. `fastest` is the port clock of one that has been built already.
pub fn facts(board: &Board, fastest: Option<Hertz>) -> Result<Universal> {
    let (name, tuning) = (&board.name, tuning(board)?);
    refuse_unless!(
        !board.oscillator_is_on_pll(),
        "{name} has no universal design: its oscillator comes through the PLL, which the design must reset; {FIXED}"
    );
    let missing = Vec::from_iter(Signal::FLASH.iter().filter(|&&it| board.ball(it).is_none()).map(Signal::to_string));
    refuse_unless!(
        missing.is_empty(),
        "a universal design keeps its modes in the flash, so add to the [pins] of {name}: {}; or {FIXED}",
        missing.join(", ")
    );
    let links =
        [4, 2, 1].into_iter().flat_map(|ports| [10, 8, 6].map(|depth| Link { ports, depth, ..Link::default() }));
    let is_wired = |link: &Link| link.pins().all(|pin| board.ball(Signal::Pair(pin)).is_some());
    let no_port = || Refusal::new(format!("{name} has no whole port; add port 1 to its [pairs]"));
    let Link { ports, depth, .. } = links.into_iter().find(is_wired).with_context(no_port)?;
    let ratings = board.chip.part.ratings;
    let limit = fastest.map_or(ratings.logic.extras.0.min(ratings.clock.0 / SERIAL_RATIO), |it| it.0 + 1.0);
    let clocks = tuning.words(board.oscillator).into_iter().map(|(serial, _)| serial.0 / SERIAL_RATIO);
    let fastest = clocks.filter(|&clock| clock <= limit).reduce(f64::max).map(Hertz);
    Ok(Universal {
        ports,
        depth,
        fastest: fastest.with_context(|| Refusal::new(format!("the PLL of {name} has no clock to offer; {FIXED}")))?,
        key: record::key(&format!("{name} {} {} {ports} {depth}", board.chip.part.device, board.oscillator.0)),
        data_at: board.family.data_at().unwrap_or_default(),
        pll_bits: tuning.shifted_bits(),
        other_reading: tuning.disputed_bits(),
        has_buttons: Signal::FURTHER_BUTTONS.into_iter().any(|button| board.ball(button).is_some()),
    })
}

/// The facts of the universal design that `options` ask for, if they ask for one. Presets are one on a chip that cannot
/// start another design.
pub(crate) fn asked(board: &Board, options: &Options) -> Result<Option<Universal>> {
    let stands_in =
        options.extras.preset.is_some() && board.family.multiboot().is_none() && board.family.tuning().is_some();
    (options.universal || stands_in).then(|| facts(board, options.fastest)).transpose()
}

/// Refuses what such a design cannot do.
pub(crate) fn check(universal: Universal, panel: &Panel, board: &Board, options: &Options) -> Result<()> {
    let lacking = [
        (matches!(options.picture, PictureRequest::User(_) | PictureRequest::Video(_)), "--source and no --input"),
        (options.extras.dither, "--dither"),
        (options.extras.text, "--text; it shows its mode by itself"),
        (!options.miswiring.lane_order.is_empty(), "--lane-order"),
    ];
    if let Some((_, what)) = lacking.into_iter().find(|it| it.0) {
        anyhow::bail!(Refusal::new(format!("a universal design has no {what}. Leave that out, or {FIXED}")));
    }
    let (Universal { ports, depth, .. }, link) = (universal, &panel.link);
    refuse_unless!(
        link.ports <= ports && link.depth <= depth,
        "{} needs {} port(s) of {} bits, and the universal design of {} has {ports} of {depth}",
        panel.name,
        link.ports,
        link.depth,
        board.name
    );
    refuse_unless!(
        Pwm::period(Divider::usual_clock(board.oscillator), panel.backlight.pwm) <= Pwm::LONGEST_TUNED,
        "the PWM of {} is too slow for a universal design; give it 10 Hz or more, or {FIXED}",
        panel.name
    );
    Ok(())
}

/// Tells whether the design can be set to a port clock.
pub(crate) fn takes(universal: Universal, board: &Board) -> Result<impl Fn(&Hertz) -> bool> {
    let (words, slowest) =
        (tuning(board)?.words(board.oscillator), least_receiver_clock(Divider::usual_clock(board.oscillator)));
    Ok(move |&clock: &Hertz| clock >= slowest && clock <= universal.fastest && word_for(&words, clock).is_some())
}

impl Design {
    /// What is written as Verilog and built. For a mode of a universal design, that has nothing of the mode: it has
    /// every pair, every pin that a panel may need, and the fastest clock.
    pub fn gateware(&self) -> Result<Self> {
        let Some(universal) = self.extras.universal else { return Ok(self.clone()) };
        let (board, link) = (self.board(), universal.link());
        let mut panel = Panel { name: "universal".to_owned(), width: 640, height: 480, link, ..Panel::default() };
        (panel.backlight.pwm, panel.backlight.min_duty_percent) = (Limits::typical(Hertz(250.0)), 1);
        panel.vcom = board.ball(Signal::I2cWrite).map(|_| VcomChip::default());
        let converter = Converter { fault_output: true, ..Converter::default() };
        panel.backlight.converter = board.ball(Signal::BacklightDet).map(|_| converter);
        let mut pins = pins::choose(&panel, board, None)?;
        pins.extend(Signal::FLASH.into_iter().chain(Signal::FURTHER_BUTTONS).filter_map(|signal| board.pin(signal)));
        let config = Config {
            mode: panel.mode(universal.fastest, 800, 525),
            schedule: Schedule::all(1),
            remap: Remap::none(&panel.link),
            pattern: Pattern::Card,
            brightness: 100,
            extras: Extras { starts_off: true, universal: Some(universal), ..Extras::default() },
            panel,
            ..self.config
        };
        let (clocking, target, top) = (self.clocking, self.target.clone(), self.top.clone());
        Ok(Self { config, picture: PlannedPicture::Patterns, clocking, target, top, pins, waivers: Vec::new() })
    }
}
