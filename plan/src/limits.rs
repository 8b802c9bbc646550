//! Each figure of a plan beside the limits that the panel or the chip puts on it.

use crate::Design;
use crate::circuit::Circuit;
use crate::row;
use lvdsgen_bsp::{Board, Signal, clock::SERIAL_RATIO};
use lvdsgen_hdl::{cdc::guarded::least_receiver_clock, config::Config, config::Extras, control::pwm::Pwm};
use lvdsgen_panel::{Hertz, Limits, Margin, milliseconds};
use serde::Serialize;
use std::time::Duration;

/// What a limit is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Group {
    Mode,
    Chip,
    /// A video source, against what the bridge needs.
    Input,
    Levels,
    Power,
    /// Jitter and skew, from the chip's worst-case figures.
    Edges,
}

/// One figure and its bounds.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Limit {
    pub group: Group,
    pub name: &'static str,
    pub unit: &'static str,
    pub value: f64,
    /// For a figure that varies, the largest; `value` is then the smallest.
    pub up_to: Option<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// The distance to the nearer bound, negative outside it.
    pub margin: Option<f64>,
    /// The bounds, or the chip's figure, are inferred, borrowed or guessed.
    pub unconfirmed: bool,
    /// The plan has a [`Waiver`](lvdsgen_panel::Waiver) for it.
    pub waived: bool,
}

impl Limit {
    /// A figure that varies over `span`. It is not marked or waived.
    pub(crate) fn new(
        group: Group,
        name: &'static str,
        unit: &'static str,
        span: [f64; 2],
        bounds: Limits<f64>,
    ) -> Self {
        let Limits { min, max, .. } = bounds;
        let margin = span.iter().filter_map(|&value| Margin { name, unit, value, min, max }.room()).reduce(f64::min);
        let up_to = Some(span[1]).filter(|&high| high > span[0]);
        Self { group, name, unit, value: span[0], up_to, min, max, margin, unconfirmed: false, waived: false }
    }

    pub fn is_met(&self) -> bool {
        self.margin.is_none_or(|margin| margin >= 0.0)
    }

    /// Its name, value, bounds, margin and verdict, as a row of a table.
    pub fn cells(&self) -> Vec<String> {
        let scale = if matches!(self.unit, "ps" | "mV") { 1.0 } else { 1e3 };
        let number = |value: f64| ((value * scale).round() / scale).to_string();
        let or_dash = |value: Option<f64>| value.map_or("-".to_owned(), number);
        let up_to = self.up_to.map(|high| format!(" to {}", number(high))).unwrap_or_default();
        let verdict = match self.group {
            _ if self.waived => "waived",
            _ if self.is_met() => "",
            Group::Edges | Group::Input => "not guaranteed",
            _ => "OUTSIDE",
        };
        row![
            format!("  {}{}", self.name, if self.unconfirmed { " *" } else { "" }),
            format!("{}{up_to} {}", number(self.value), self.unit),
            or_dash(self.min),
            or_dash(self.max),
            or_dash(self.margin),
            verdict,
        ]
    }
}

/// About how many logic cells a design takes. Only `build` gives the real figure.
pub(crate) fn estimated_cells(ports: usize, extras: Extras, has_still: bool) -> usize {
    let parts = [
        (true, 1500, 320),
        (extras.text, 1300, 100),
        (extras.dither, 20, 150),
        (extras.preset.is_some(), 150, 0),
        (extras.universal.is_some(), 2000, 300),
        (has_still || extras.universal.is_some(), 700, 120),
    ];
    let ports = extras.universal.map_or(ports, |universal| universal.ports);
    parts.iter().filter(|part| part.0).map(|(_, shared, for_each_port)| shared + for_each_port * ports).sum()
}

/// How far the chip may move a bit's edges, by its worst-case figures.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Edges {
    /// From cycle to cycle.
    pub jitter_ps: f64,
    pub bank_skew_ps: f64,
    /// Every other bit starts on the falling edge, so an uneven duty cycle moves it.
    pub duty_ps: f64,
}

impl Edges {
    pub(crate) fn new(board: &Board, serial_clock: Hertz) -> Self {
        let ratings = &board.chip.part.ratings;
        Self {
            jitter_ps: (ratings.jitter_ps)(serial_clock),
            bank_skew_ps: ratings.bank_skew_ps,
            duty_ps: (ratings.duty_error)(serial_clock) * 1e12 / serial_clock.0,
        }
    }
}

/// Holds a design against the limits.
pub(crate) struct Judge<'a> {
    pub design: &'a Design,
    pub board: &'a Board,
    /// The fastest port clock at which it closes timing.
    pub logic_limit: Hertz,
    pub circuit: &'a Circuit,
}

/// Makes the limits of one group.
struct Rows<'a>(&'a Judge<'a>, Group);

impl Rows<'_> {
    /// `key` is where the panel's description states the bounds.
    fn range(&self, name: &'static str, unit: &'static str, span: [f64; 2], bounds: Limits<f64>, key: &str) -> Limit {
        let unconfirmed = key.split('.').take(1).chain([key]).any(|key| self.0.design.panel.is_unconfirmed(key))
            || self.0.board.chip.part.ratings.unconfirmed.contains(&name);
        let waived = self.0.design.waivers.iter().any(|waiver| waiver.key() == key);
        Limit { unconfirmed, waived, ..Limit::new(self.1, name, unit, span, bounds) }
    }

    fn value(&self, name: &'static str, unit: &'static str, value: f64, bounds: Limits<f64>, key: &str) -> Limit {
        self.range(name, unit, [value; 2], bounds, key)
    }
}

/// Of a plan's limits, the swing and the common mode of each resistor network in turn, or of the LVDS drivers.
pub(crate) fn pair_levels(limits: &[Limit]) -> impl Iterator<Item = &[Limit]> {
    let levels = limits.chunk_by(|a, b| a.group == b.group).filter(|limits| limits[0].group == Group::Levels);
    levels.flat_map(|limits| limits.chunks_exact(2))
}

fn at_most(max: Option<f64>) -> Limits<f64> {
    Limits { max, ..Limits::default() }
}

impl Judge<'_> {
    /// The PLL's worst-case cycle-to-cycle jitter.
    pub fn jitter_ps(&self) -> f64 {
        Edges::new(self.board, self.design.serial_clock()).jitter_ps
    }

    /// Every limit, by group.
    pub fn limits(&self) -> Vec<Limit> {
        let input = self.design.bridge().map(|input| input.limits(&self.design.panel)).unwrap_or_default();
        [self.mode_limits(), self.chip_limits(), self.level_limits(), self.power_limits(), self.edge_limits(), input]
            .concat()
    }

    fn mode_limits(&self) -> Vec<Limit> {
        let limit = |Margin { name, unit, value, min, max }| {
            let key = match name {
                "port clock" => "timing.clock",
                "horizontal total" => "timing.h_total",
                "vertical total" => "timing.v_total",
                "refresh rate" => "timing.refresh",
                _ => "timing.line_rate",
            };
            Rows(self, Group::Mode).value(name, unit, value, Limits { min, typ: None, max }, key)
        };
        self.design.panel.margins(&self.design.mode).into_iter().map(limit).collect()
    }

    fn chip_limits(&self) -> Vec<Limit> {
        let (chip, serial) = (&self.board.chip, self.design.serial_clock().0 / 1e6);
        let limit = |name, unit, value, max| Rows(self, Group::Chip).value(name, unit, value, at_most(Some(max)), "");
        let design = self.design;
        let cells = estimated_cells(
            design.panel.link.ports,
            design.extras,
            design.picture.still().is_some() || design.extras.album.is_some(),
        );
        let slowest = design.bridge().map_or(design.mode.clock, |input| input.window.clock[0]);
        let least = Limits { min: Some(least_receiver_clock(self.design.control_clock).0 / 1e6), ..Limits::default() };
        vec![
            limit("serial clock, at the pins", "MHz", serial, chip.part.ratings.pin.0 / 1e6),
            limit("serial clock, inside", "MHz", serial, chip.part.ratings.clock.0 / 1e6),
            limit("logic cells, estimated", "cells", cells as f64, chip.part.cells as f64),
            limit("pairs", "pairs", self.design.panel.link.pairs().len() as f64, self.board.pair_count() as f64),
            Rows(self, Group::Chip).value("clock for the settings", "MHz", slowest.0 / 1e6, least, ""),
            limit("serial clock, for the logic", "MHz", serial, self.logic_limit.0 * SERIAL_RATIO / 1e6),
        ]
    }

    fn pair_limits(&self, swing_volts: [f64; 2], common_mode_volts: [f64; 2]) -> [Limit; 2] {
        let (table, panel) = (Rows(self, Group::Levels), &self.design.panel.electrical);
        let millivolts = |volts| volts * 1e3;
        [
            table.range(
                "swing",
                "mV",
                swing_volts.map(millivolts),
                panel.swing_volts.map(millivolts),
                "electrical.swing",
            ),
            table.range("common mode", "V", common_mode_volts, panel.common_mode_volts, "electrical.common_mode"),
        ]
    }

    /// The swing and common mode of each resistor network in turn, or of the chip's LVDS drivers; then `lvds_sel`.
    fn level_limits(&self) -> Vec<Limit> {
        let networks = self.circuit.networks.iter().map(|(it, _)| ([it.swing_volts; 2], [it.common_mode_volts; 2]));
        let drivers = self.board.chip.part.ratings.lvds.map(|lvds| (lvds.swing_volts, lvds.common_mode_volts));
        let mut limits: Vec<_> =
            networks.chain(drivers).flat_map(|(swing, mode)| self.pair_limits(swing, mode)).collect();
        let high = self.design.panel.link.select_high.and(self.board.volts(Signal::LvdsSel));
        let bounds = self.design.panel.electrical.logic_high_volts;
        let table = Rows(self, Group::Levels);
        limits.extend(high.map(|volts| table.value("lvds_sel high", "V", volts, bounds, "electrical.logic_high")));
        limits
    }

    fn power_limits(&self) -> Vec<Limit> {
        let pwm = Pwm::frequency(self.design.control_clock, self.design.panel.backlight.pwm);
        let (table, power) = (Rows(self, Group::Power), &self.design.panel.power);
        let tick_ms = f64::from(Config::millisecond(self.design.control_clock)) * 1e3 / self.design.control_clock.0;
        let spans = self.design.schedule.spans(&self.design.panel, tick_ms);
        let after_rise = |[low, high]: [f64; 2], rise: Limits<Duration>| {
            let rise = rise.map(milliseconds);
            [low - rise.max.or(rise.typ).or(rise.min).unwrap_or(0.0), high - rise.min.unwrap_or(0.0)]
        };
        let step =
            |name, span, window: Limits<Duration>, key| table.range(name, "ms", span, window.map(milliseconds), key);

        let to_link = after_rise(spans.supply_to_link, power.supply_rise);
        let (to_link_off, to_off) = (spans.backlight_off_to_link_off, spans.link_off_to_supply_off);
        let mut limits = vec![
            step("supply up to link", to_link, power.supply_to_link, "power.supply_to_link"),
            step("link to backlight", spans.link_to_backlight, power.link_to_backlight, "power.link_to_backlight"),
            step(
                "backlight off to link off",
                to_link_off,
                power.backlight_off_to_link_off,
                "power.backlight_off_to_link_off",
            ),
            step("link off to supply off", to_off, power.link_off_to_supply_off, "power.link_off_to_supply_off"),
            step("off time", spans.off_time, power.off_time, "power.off_time"),
        ];
        if let Some(converter) = &self.design.panel.backlight.converter {
            let to_pwm = after_rise(spans.supply_to_pwm, converter.supply_rise);
            limits.extend([
                step("converter up to PWM", to_pwm, converter.supply_to_pwm, "converter.supply_to_pwm"),
                step("PWM to BLON", spans.pwm_to_on, converter.pwm_to_on, "converter.pwm_to_on"),
                step("BLON off to PWM off", spans.off_to_pwm_off, converter.off_to_pwm_off, "converter.off_to_pwm_off"),
                step(
                    "PWM off to converter off",
                    spans.pwm_off_to_supply_off,
                    converter.pwm_off_to_supply_off,
                    "converter.pwm_off_to_supply_off",
                ),
            ]);
        }
        let backlight = &self.design.panel.backlight;
        limits.push(table.value("PWM frequency", "Hz", pwm.0, backlight.pwm.map(|hz| hz.0), "backlight.pwm"));
        let duty = Limits { min: Some(backlight.min_duty_percent.into()), ..Limits::default() };
        limits.push(table.value("PWM duty", "%", self.design.brightness.into(), duty, "backlight.min_duty"));
        limits
    }

    fn edge_limits(&self) -> Vec<Limit> {
        let (table, timing, serial) = (Rows(self, Group::Edges), &self.design.panel.timing, self.design.serial_clock());
        let Edges { jitter_ps, bank_skew_ps, duty_ps } = Edges::new(self.board, serial);
        let skew = bank_skew_ps + duty_ps;
        vec![
            table.value("one bit", "ps", 0.5e12 / serial.0, Limits::default(), ""),
            table.value("clock jitter", "ps", jitter_ps, at_most(timing.max_jitter_ps), "timing.max_jitter"),
            table.value("skew within a bank", "ps", bank_skew_ps, Limits::default(), ""),
            table.value("skew from the duty cycle", "ps", duty_ps, Limits::default(), ""),
            table.value("skew in all, before wires", "ps", skew, at_most(timing.max_skew_ps), "timing.max_skew"),
        ]
    }
}
