//! The search when a port clock is asked for, and the rate follows.

use super::space::{LOOSE, Space, whole};
use crate::{Hertz, Mode};

impl Space<'_> {
    /// The mode on the offered clock that is nearest to `wanted`, which must itself be inside the limits.
    pub fn at_clock(&self, wanted: f64) -> Option<Mode> {
        let near = |mode: &Mode| (mode.clock.0 / wanted - 1.0).abs() <= LOOSE;
        (self.clock.holds(wanted) && wanted <= self.offer.limit.0).then(|| self.nearest_clock(wanted))?.filter(near)
    }

    /// Of all the legal modes, the one whose clock is nearest to `wanted`.
    pub fn nearest_clock(&self, wanted: f64) -> Option<Mode> {
        let (mut clocks, aim): (Vec<_>, _) = (self.clocks().collect(), wanted.min(self.offer.limit.0));
        clocks.sort_by(|a, b| (a - aim).abs().total_cmp(&(b - aim).abs()));
        clocks.into_iter().find_map(|clock| self.least_strained(clock))
    }

    /// The totals nearest to the typical ones that keep the rates inside their limits at this clock.
    fn least_strained(&self, clock: f64) -> Option<Mode> {
        let (least, most) = (self.h.min.max(clock / self.line_rate.max), self.h.max.min(clock / self.line_rate.min));
        if least > most + 1.0 {
            return None;
        }
        let totals = whole(clock / most / self.refresh.max, clock / least / self.refresh.min, self.v).flat_map(|v| {
            let (least, most) = (least.max(clock / v / self.refresh.max), most.min(clock / v / self.refresh.min));
            let ideal = self.h.best.unwrap_or(least).max(least).min(most);
            whole(ideal - 1.0, ideal + 2.0, self.h).map(move |h| (h, v))
        });
        let cost = |&(h, v): &(f64, f64)| self.h.strain(h) + self.v.strain(v) + self.oddness(h);
        let legal = totals.filter(|&(h, v)| self.rate(clock, h, v).is_some());
        legal.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(|(h, v)| self.mode(clock, h as u32, v as u32))
    }

    /// Why [`Self::at_clock`] finds nothing.
    pub fn binding_at_clock(&self, wanted: f64) -> String {
        let Self { clock, h, v, refresh, line_rate, offer, .. } = self;
        let guessed = if self.panel.timing.clock.max.is_some() { "" } else { ", a guess (typical + 2 %)" };
        let gives = |what: &str, rate: f64, bound: &str, limit: f64| {
            format!("the nearest {what} that it gives is {}, and the panel's {bound} is {}", Hertz(rate), Hertz(limit))
        };
        if wanted > clock.max {
            format!("the panel's port clock is at most {}{guessed}", Hertz(clock.max))
        } else if wanted < clock.min {
            format!("the panel's port clock is at least {}", Hertz(clock.min))
        } else if wanted > offer.limit.0 {
            format!("the board's limit is {}", offer.limit)
        } else if wanted / h.max > line_rate.max {
            gives("line rate", wanted / h.max, "maximum", line_rate.max)
        } else if wanted / h.min < line_rate.min {
            gives("line rate", wanted / h.min, "minimum", line_rate.min)
        } else if wanted / h.max / v.max > refresh.max {
            gives("refresh rate", wanted / h.max / v.max, "maximum", refresh.max)
        } else if wanted / h.min / v.min < refresh.min {
            gives("refresh rate", wanted / h.min / v.min, "minimum", refresh.min)
        } else {
            format!("none of the board's clocks comes within {} % of it inside the panel's limits", LOOSE * 100.0)
        }
    }
}
