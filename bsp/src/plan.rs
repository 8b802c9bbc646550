//! A panel, a board and the user's options, joined and checked. Every output derives from this plan.

use crate::{
    board::Board,
    input,
    limits::Limit,
    network::Network,
    options::Options,
    pll::{Ice40Pll, Pll, SERIAL_RATIO},
    signals::{self, Direction},
    switch,
    vendor::vendor,
};
use anyhow::{Context, Result, bail, ensure};
use lvdsgen_hdl::{pattern::Pattern, remap::Remap as Slips};
use lvdsgen_panel::{ClockOffer, Hertz, Mapping, Mode, Panel, Request, Schedule, solve};
use serde::{Deserialize, Serialize};

const DEFAULT_BRIGHTNESS: u8 = 50;

/// One design, inside every limit that can be checked without an outside tool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    pub panel: Panel,
    pub board: Board,
    /// What it was made with.
    pub options: Options,
    pub mode: Mode,
    pub schedule: Schedule,
    /// Makes the serial clock from the board's oscillator, or in a bridge from the input's port clock.
    pub pll: Pll,
    /// The legs come first: `_p` then `_n` of each of [`Link::pair_names`](lvdsgen_panel::Link::pair_names).
    pub pins: Vec<Pin>,
    pub pattern: Pattern,
    /// In percent.
    pub brightness: u8,
    pub slips: Slips,
    pub input_bits: Option<usize>,
    pub warnings: Vec<String>,
}

/// One signal at one ball.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    pub signal: String,
    pub ball: String,
    pub header_pin: Option<String>,
    pub direction: Direction,
    pub pull_up: bool,
}

/// The keys that `check --json` and `report.json` share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub panel: String,
    pub board: String,
    pub width: u32,
    pub height: u32,
    pub ports: usize,
    pub depth: usize,
    pub mapping: Mapping,
    pub mode: ModeSummary,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input: Option<input::Summary>,
    pub warnings: Vec<String>,
}

/// The clock and `h_total` are per port.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModeSummary {
    pub clock_hz: f64,
    pub h_total: u32,
    pub v_total: u32,
    pub refresh_hz: f64,
}

/// About how many logic cells a design takes. Only `build` gives the real figure.
pub fn estimated_cells(ports: usize) -> usize {
    1500 + 320 * ports
}

impl Plan {
    pub fn new(panel: Panel, board: Board, options: &Options) -> Result<Self> {
        let ports = panel.link.ports;
        if let Some(bits) = options.input_bits {
            input::admit(&panel, &board, bits)?;
        }
        let slips = options.slips(&panel.link)?;
        let brightness = brightness(&panel, options.brightness)?;
        let (cells, chip) = (estimated_cells(ports), &board.chip);
        ensure!(
            cells <= chip.cells,
            "a {ports}-port design takes about {cells} logic cells, and the {chip} of {} has {}",
            board.name,
            chip.cells
        );
        let pins = pins(&panel, &board, options.input_bits)?;

        let solution = solve(&panel, &options.request(), &clock_offer(&panel, &board, options))?;
        let (mode, mut timed) = (solution.mode, switch::allow_for_switches(panel.clone()));
        let serial = Hertz(mode.clock.0 * SERIAL_RATIO);
        let (pll, pattern) = if let Some(bits) = options.input_bits {
            input::admit_mode(&board, &mode)?;
            timed = input::allow_for_late_picture(timed, &input::window(bits, &panel, &board, &mode));
            (Pll::Ice40(Ice40Pll::following(mode.clock).0), Pattern::Source)
        } else {
            let pll = Pll::find(chip.family, board.oscillator, serial);
            (pll.with_context(|| format!("the PLL cannot give {serial}"))?, Pattern::Card)
        };
        let mut plan = Self {
            schedule: Schedule::choose(&timed)?,
            options: options.clone(),
            mode,
            pll,
            pattern: options.pattern.unwrap_or(pattern),
            input_bits: options.input_bits,
            warnings: solution.notes,
            panel,
            board,
            pins,
            brightness,
            slips,
        };
        plan.warnings.extend([plan.rating_warning(), plan.jitter_warning()].into_iter().flatten());
        plan.warnings.extend(plan.level_warnings());
        plan.warnings.extend(plan.check_logic_level()?);
        Ok(plan)
    }

    /// The same request on each built-in board that can meet it.
    pub fn on_builtin_boards(panel: &Panel, options: &Options) -> Vec<Self> {
        Board::builtins()
            .into_iter()
            .flatten()
            .filter_map(|board| Self::new(panel.clone(), board, options).ok())
            .collect()
    }

    /// The clock of the shifters and the output flip-flops, which send a bit on each of its edges.
    pub fn serial_clock(&self) -> Hertz {
        // Undoes the rounding of the division by 3.5, so that a clock at a rating is not over it.
        Hertz((self.mode.clock.0 * SERIAL_RATIO * 1e3).round() / 1e3)
    }

    /// By how many percent the serial clock is over the chip's pin rating, if it is.
    pub fn excess_percent(&self) -> Option<f64> {
        Some((self.serial_clock().0 / self.board.chip.ratings.pin.0 - 1.0) * 100.0).filter(|&excess| excess > 0.0)
    }

    /// The fastest whole refresh rate below this plan's that keeps the serial clock inside the pin rating.
    pub fn fastest_rated_refresh(&self) -> Option<Hertz> {
        let mut offer = clock_offer(&self.panel, &self.board, &self.options);
        offer.limit = offer.rated;
        offer.clocks.retain(|&clock| clock <= offer.rated);
        let solves = |&rate: &Hertz| {
            solve(&self.panel, &Request { refresh: Some(rate), ..self.options.request() }, &offer).is_ok()
        };
        (1..=self.mode.refresh().0 as u32).rev().take(10).map(|rate| Hertz(rate.into())).find(solves)
    }

    /// The PLL's worst-case cycle-to-cycle jitter.
    pub fn jitter_ps(&self) -> f64 {
        (self.board.chip.ratings.jitter_ps)(self.serial_clock())
    }

    pub fn pin(&self, signal: &str) -> Option<&Pin> {
        self.pins.iter().find(|pin| pin.signal == signal)
    }

    /// The resistor network for each bank voltage in use, with the pairs that take it. True LVDS drivers need none.
    pub fn networks(&self) -> Vec<(Network, Vec<String>)> {
        let mut networks: Vec<(Network, Vec<String>)> = Vec::new();
        for pair in self.panel.link.pair_names().into_iter().filter(|_| self.board.chip.ratings.lvds.is_none()) {
            let Some(volts) = self.board.volts(&signals::legs(&pair)[0]) else { continue };
            match networks.iter_mut().find(|(network, _)| network.bank_volts == volts) {
                Some((_, pairs)) => pairs.push(pair),
                None => networks.push((Network::new(volts, &self.panel.electrical), vec![pair])),
            }
        }
        networks
    }

    pub fn summary(&self) -> Summary {
        let (panel, mode) = (&self.panel, &self.mode);
        Summary {
            panel: panel.name.clone(),
            board: self.board.name.clone(),
            width: panel.width,
            height: panel.height,
            ports: panel.link.ports,
            depth: panel.link.depth,
            mapping: panel.link.mapping,
            mode: ModeSummary {
                clock_hz: mode.clock.0,
                h_total: mode.h_total,
                v_total: mode.v_total,
                refresh_hz: mode.refresh().0,
            },
            input: self.input_summary(),
            warnings: self.warnings.clone(),
        }
    }

    /// The pin constraints, as a PCF or an LPF.
    pub fn constraints(&self) -> String {
        self.pins.iter().map(|pin| vendor(self.board.chip.family).pin_constraint(self, pin)).collect()
    }

    fn rating_warning(&self) -> Option<String> {
        let (excess, serial, chip) = (self.excess_percent()?, self.serial_clock(), &self.board.chip);
        Some(format!(
            "the serial clock, {serial}, is {excess:.2} % over the pin rating of the {chip}, {}",
            chip.ratings.pin
        ))
    }

    fn level_warnings(&self) -> Vec<String> {
        let outside = self.level_limits().into_iter().filter(|limit| !limit.is_met());
        let warning = |Limit { name, value, up_to, min, unit, .. }| {
            let value = up_to.filter(|_| min.is_none_or(|min| value >= min)).unwrap_or(value);
            format!("the {name} level, {value:.2} {unit}, is outside the panel's limits")
        };
        outside.map(warning).collect()
    }

    /// Too high a level can destroy an input. `lvds_sel` must be wired, so it is refused; I²C can do without.
    fn check_logic_level(&self) -> Result<Option<String>> {
        let Some(most) = self.panel.electrical.logic_high_volts.max else { return Ok(None) };
        let too_high = |signal: &str| self.board.volts(signal).filter(|&volts| volts > most);
        if let Some(volts) = self.panel.link.select_high.and(too_high("lvds_sel")) {
            bail!(
                "lvds_sel would be {volts} V, and the panel takes at most {most} V; move it to a bank of that voltage \
                 in a board file, or leave select_high out of the description and strap the pin yourself"
            );
        }
        let warning = |volts| {
            format!("the I²C lines are at {volts} V, over the panel's {most} V: wire them only through a level shifter")
        };
        Ok(too_high("i2c_sda").map(warning))
    }

    fn jitter_warning(&self) -> Option<String> {
        let jitter = self.jitter_ps();
        let allowed = self.panel.timing.max_jitter_ps.filter(|&allowed| jitter > allowed)?;
        Some(format!(
            "the panel allows {allowed:.0} ps of clock jitter, and the PLL is only guaranteed to stay under {jitter:.0} ps"
        ))
    }
}

fn clock_offer(panel: &Panel, board: &Board, options: &Options) -> ClockOffer {
    if options.input_bits.is_some() { input::clock_offer(board, panel.link.ports) } else { board.clock_offer() }
}

fn brightness(panel: &Panel, asked: Option<u8>) -> Result<u8> {
    let least = panel.backlight.min_duty_percent;
    let percent = asked.unwrap_or(DEFAULT_BRIGHTNESS.max(least));
    ensure!(
        (least..=100).contains(&percent),
        "--brightness {percent} is outside what the backlight of {} takes; choose {least} to 100",
        panel.name
    );
    Ok(percent)
}

fn pins(panel: &Panel, board: &Board, input_bits: Option<usize>) -> Result<Vec<Pin>> {
    let (mut pins, mut missing) = (Vec::new(), Vec::new());
    for signal in signals::needed(panel, board.led_count(), input_bits) {
        match (board.ball(&signal), board.displaced(&signal)) {
            (Some(ball), _) => pins.push(Pin {
                ball: ball.to_owned(),
                header_pin: board.header_pin(ball),
                direction: signals::direction(&signal),
                pull_up: signals::pull_up(&signal),
                signal,
            }),
            (None, Some(why)) => bail!("{why}"),
            (None, None) => missing.push(signal),
        }
    }
    let needed = panel.link.pair_names();
    let lacking = |pair: &&str| signals::legs(pair).iter().any(|leg| missing.contains(leg));
    let lacking: Vec<_> = needed.iter().map(String::as_str).filter(lacking).collect();
    ensure!(
        lacking.is_empty(),
        "{} needs {} pairs, and {} has {} of them; add to its [pairs]: {}",
        panel.name,
        needed.len(),
        board.name,
        needed.len() - lacking.len(),
        lacking.join(", ")
    );
    ensure!(missing.is_empty(), "{} lacks pins for this design; add to its [pins]: {}", board.name, missing.join(", "));
    Ok(pins)
}
