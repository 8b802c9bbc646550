//! The modes that a panel, a request and a board's clocks leave open, and the search among them.

use super::Request;
use crate::{ClockOffer, Hertz, Limits, Mode, Panel};

/// The least blanking that the gateware works with, in port clocks and in lines.
pub const LEAST_BLANK: (u32, u32) = (4, 2);
/// The least that `--reduce-blanking` leaves, in whole-panel pixels and in lines: about what the tightest panels use.
const REDUCED_BLANK: (u32, u32) = (64, 8);
/// How close a mode comes to the rate asked.
pub const CLOSE: f64 = 0.001;
/// How far from a lone typical clock a panel is taken to work.
pub const LOOSE: f64 = 0.02;

/// The values that one figure may take, and the best of them.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub min: f64,
    pub best: Option<f64>,
    pub max: f64,
}

impl Span {
    fn rate(limits: Limits<Hertz>, keep_min: bool) -> Self {
        let Limits { min, typ, max } = limits.map(|hz| hz.0);
        let middle = min.zip(max).map(|(min, max)| min.midpoint(max));
        Self { min: min.filter(|_| keep_min).unwrap_or(0.0), best: typ.or(middle), max: max.unwrap_or(f64::INFINITY) }
    }

    /// A total goes no further than the figures stated for it, unless it has no minimum and may be `reduced`.
    fn total(limits: Limits<u32>, reduced: Option<u32>, least: u32, most: u32) -> Self {
        let [min, max] = limits.span().unwrap_or([least, most]);
        let best = limits.typ.unwrap_or(min.midpoint(max));
        let min = reduced.filter(|_| limits.min.is_none()).map_or(min, |reduced| reduced.min(min));
        Self { min: min.max(least).into(), best: Some(best.into()), max: max.min(most).into() }
    }

    pub fn holds(self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }

    /// 0 at the best value, rising to 1 at a bound.
    pub fn strain(self, value: f64) -> f64 {
        let Some(best) = self.best.filter(|&best| best != value) else { return 0.0 };
        ((value - best) / (if value < best { self.min } else { self.max } - best)).powi(2)
    }
}

pub struct Space<'a> {
    pub panel: &'a Panel,
    pub offer: &'a ClockOffer,
    pub clock: Span,
    pub h: Span,
    pub v: Span,
    pub refresh: Span,
    pub line_rate: Span,
}

impl<'a> Space<'a> {
    pub fn new(panel: &'a Panel, request: &Request, offer: &'a ClockOffer) -> Self {
        let (timing, ports) = (&panel.timing, panel.link.ports as u32);
        let (width, height) = (panel.width / ports, panel.height);
        let reduced = |total| request.reduce_blanking.then_some(total);
        let [mut clock, mut refresh, line_rate] =
            [timing.clock, timing.refresh, timing.line_rate].map(|limits| Span::rate(limits, !request.below_limits));

        // With no stated bound, never run faster than typical, and run slower only on request.
        let own_rate = request.is_open() && !request.reduce_blanking;
        match (timing.clock.typ, timing.refresh.typ) {
            (Some(Hertz(typ)), _) => {
                clock.max = timing.clock.max.map_or(typ * (1.0 + LOOSE), |max| max.0);
                if timing.clock.min.is_none() && own_rate {
                    clock.min = typ * (1.0 - LOOSE);
                }
            }
            (None, Some(Hertz(typ))) if timing.clock.max.or(timing.refresh.max).is_none() => {
                refresh.max = timing.other_refresh.iter().fold(typ, |top, other| top.max(other.0)) * (1.0 + LOOSE);
            }
            _ => {}
        }
        let h_reduced = reduced(width + REDUCED_BLANK.0 / ports);
        let h = Span::total(timing.h_total, h_reduced, width + LEAST_BLANK.0, Mode::MAX_COUNT / ports);
        let v = Span::total(timing.v_total, reduced(height + REDUCED_BLANK.1), height + LEAST_BLANK.1, Mode::MAX_COUNT);
        Self { panel, offer, clock, h, v, refresh, line_rate }
    }

    /// Whether there is only one pair of totals, so that the clock alone sets the rate.
    pub fn is_fixed(&self) -> bool {
        self.h.min == self.h.max && self.v.min == self.v.max
    }

    /// The rate to aim for when none is asked.
    pub fn own_rate(&self) -> f64 {
        let timing = &self.panel.timing;
        let frame = self.h.best.unwrap_or(1.0) * self.v.best.unwrap_or(1.0);
        let of_clock = |clock: f64| (clock / frame).max(self.refresh.min).min(self.refresh.max);
        let bounded = [timing.h_total, timing.v_total].iter().any(|total| total.min.or(total.max).is_some());
        match (timing.refresh.typ, timing.clock.typ) {
            (_, Some(clock)) if !bounded => of_clock(clock.0),
            (Some(refresh), _) => refresh.0,
            (None, Some(clock)) => of_clock(clock.0),
            _ if !timing.refresh.is_empty() && timing.refresh.allow(Hertz(60.0)) => 60.0,
            _ => (self.refresh.best.or(timing.refresh.nominal().map(|hz| hz.0)))
                .or(self.clock.best.or(timing.clock.nominal().map(|hz| hz.0)).map(of_clock))
                .unwrap_or(60.0),
        }
    }

    pub fn clocks(&self) -> impl Iterator<Item = f64> {
        self.offer.clocks.iter().map(|clock| clock.0).filter(|&clock| self.clock.holds(clock))
    }

    /// The rate of a mode whose clock and totals are in range, if its rates are too.
    pub fn rate(&self, clock: f64, h: f64, v: f64) -> Option<f64> {
        Some(clock / h / v).filter(|&rate| self.refresh.holds(rate) && self.line_rate.holds(clock / h))
    }

    /// What a horizontal total costs for being odd, or too short for even porches and an even sync pulse: more than
    /// all the strains together, if that matters.
    pub fn oddness(&self, h: f64) -> f64 {
        let blank = h - f64::from(self.panel.width) / self.panel.link.ports as f64;
        if self.offer.prefers_even_total && (h % 2.0 == 1.0 || blank < 6.0) { 100.0 } else { 0.0 }
    }

    /// The best mode within `tolerance` of `target`: inside the pin rating, or else least over it; then least strained.
    pub fn best(&self, target: f64, tolerance: f64) -> Option<Mode> {
        let excess = |clock: f64| match clock - self.offer.rated.0 {
            ..=0.0 => 0.0,
            _ if self.is_fixed() => 1.0,
            // The rating is given up for the sake of the rate, so a clock that falls short of it comes last.
            _ if clock < target * self.h.min * self.v.min => f64::MAX,
            excess => excess,
        };
        let clock_strain = |clock| if self.is_fixed() { 0.0 } else { self.clock.strain(clock) };
        let mut clocks: Vec<_> = self.clocks().map(|clock| ((excess(clock), clock_strain(clock)), clock)).collect();
        clocks.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));

        let (mut best, mut least) = (None, (f64::INFINITY, f64::INFINITY));
        for (floor, clock) in clocks {
            if floor >= least {
                break;
            }
            let (small, large) = (clock / (target * (1.0 + tolerance)), clock / (target * (1.0 - tolerance)));
            for v in whole(small / self.h.max, large / self.h.min, self.v) {
                for h in whole(small / v, large / v, self.h) {
                    let miss = self.rate(clock, h, v).map(|rate| (rate / target - 1.0).abs());
                    let Some(miss) = miss.filter(|&miss| miss <= tolerance) else { continue };
                    let strain = self.h.strain(h) + self.v.strain(v) + 0.5 * (miss / tolerance).powi(2);
                    let line_strain = if self.is_fixed() { 0.0 } else { self.line_rate.strain(clock / h) };
                    let cost = (floor.0, floor.1 + strain + line_strain + self.oddness(h));
                    if cost < least {
                        (best, least) = (Some((clock, h, v)), cost);
                    }
                }
            }
        }
        best.map(|(clock, h, v)| self.mode(clock, h as u32, v as u32))
    }

    /// The rate of any legal mode that comes nearest to `target`.
    pub fn nearest_rate(&self, target: f64) -> Option<f64> {
        let aim = target.max(self.refresh.min).min(self.refresh.max);
        let mut nearest: Option<f64> = None;
        for clock in self.clocks() {
            let min = self.h.min.max((clock / self.line_rate.max).ceil());
            let max = self.h.max.min((clock / self.line_rate.min).floor());
            if min > max || self.v.min > self.v.max {
                continue;
            }
            let lines = |h: f64| (clock / aim / h).clamp(self.v.min, self.v.max);
            for v in whole(lines(max), lines(min), self.v) {
                let ideal = (clock / aim / v).clamp(min, max);
                for rate in [ideal.floor(), ideal.ceil()].into_iter().filter_map(|h| self.rate(clock, h, v)) {
                    if nearest.is_none_or(|nearest| (rate - aim).abs() < (nearest - aim).abs()) {
                        nearest = Some(rate);
                    }
                }
            }
        }
        nearest
    }

    pub fn mode(&self, clock: f64, h_total: u32, v_total: u32) -> Mode {
        self.panel.mode(Hertz(clock), h_total, v_total)
    }
}

/// The whole numbers of `span` that cover `from` to `to`.
pub fn whole(from: f64, to: f64, span: Span) -> impl Iterator<Item = f64> {
    (from.floor().max(span.min) as u32..=to.ceil().min(span.max) as u32).map(f64::from)
}
