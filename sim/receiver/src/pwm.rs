//! Judges the backlight's PWM: its frequency, its least duty, and that no pulse is a runt.

use crate::stretch::Stretch;
use crate::verdict::Check;
use lvdsgen_panel::{Backlight, Hertz};
use std::time::Duration;

/// How far the frequency may stray from the one in use, where the description gives no bound.
const TOLERANCE: f64 = 0.01;

/// Both ends of a pulse are known only to the nanosecond.
const ROUNDING: Duration = Duration::from_nanos(2);
/// A simulated oscillator's period is rounded too, by less than this fraction.
const CLOCK_ROUNDING: f64 = 1e-6;

pub(crate) struct Pwm<'a> {
    backlight: &'a Backlight,
    /// When `backlight_pwm` was high.
    pub pulses: Vec<Stretch>,
    /// When `backlight_on` was high.
    pub lights: Vec<Stretch>,
}

/// One pulse and the gap after it.
#[derive(Clone, Copy)]
struct Period {
    high: Duration,
    whole: Duration,
}

impl<'a> Pwm<'a> {
    pub fn new(backlight: &'a Backlight, pulses: Vec<Stretch>, lights: Vec<Stretch>) -> Self {
        Self { backlight, pulses, lights }
    }

    fn nominal(&self) -> Option<Hertz> {
        self.backlight.pwm.typ
    }

    /// The slowest and the fastest frequency allowed.
    fn bounds(&self) -> [f64; 2] {
        let (limits, nominal) = (self.backlight.pwm, self.nominal().unwrap_or_default().0);
        [(limits.min, -TOLERANCE), (limits.max, TOLERANCE)]
            .map(|(bound, by)| bound.map_or(nominal * (1.0 + by), |b| b.0))
    }

    fn outlasts_a_period(&self, time: Duration) -> bool {
        time.as_secs_f64() * self.bounds()[0] > 1.0
    }

    /// The pulses, split wherever the PWM was stopped: a long gap that the backlight did not stay on through.
    fn trains(&self) -> impl Iterator<Item = &[Stretch]> {
        self.pulses.chunk_by(|a, b| {
            !self.outlasts_a_period(b.from - a.to) || self.lights.iter().any(|on| on.from <= a.to && b.from <= on.to)
        })
    }

    /// Each run of the PWM, from its first rise to its last fall.
    pub fn bursts(&self, now: Duration) -> Vec<Stretch> {
        let burst = |train: &[Stretch]| {
            let to = train[train.len() - 1].to;
            Stretch { from: train[0].from, to, ended: self.outlasts_a_period(now - to) }
        };
        self.trains().map(burst).collect()
    }

    /// Periods at 100 % merge with the next pulse into one long high. Those are left out, unless three alike in a row
    /// show that this is the true period.
    fn periods(&self) -> Vec<Period> {
        let nominal = self.nominal().unwrap_or_default().0;
        let mut periods = Vec::new();
        for train in self.trains() {
            let period = |pair: &[Stretch]| Period { high: pair[0].length(), whole: pair[1].from - pair[0].from };
            let all: Vec<_> = train.windows(2).map(period).collect();
            let repeats = |n: usize| n >= 2 && all[n - 2..n].iter().all(|p| p.whole.abs_diff(all[n].whole) <= ROUNDING);
            periods.extend(
                (0..all.len()).filter(|&n| all[n].high.as_secs_f64() * nominal < 1.0 || repeats(n)).map(|n| all[n]),
            );
        }
        periods
    }

    pub fn latest(&self) -> Option<(Hertz, f64)> {
        let (last, period) = (self.pulses.last()?, self.periods().pop());
        let longer = |than: Period| last.length() > than.whole;
        match period {
            Some(period) if !longer(period) => {
                Some((Hertz(1.0 / period.whole.as_secs_f64()), 100.0 * period.high.div_duration_f64(period.whole)))
            }
            _ => Some((self.nominal()?, 100.0)).filter(|_| !last.ended || self.outlasts_a_period(last.length())),
        }
    }

    /// Seconds of each gap in the PWM while the backlight was on.
    fn gaps_while_lit(&self) -> impl Iterator<Item = f64> {
        self.lights.iter().flat_map(|on| {
            let pulses = self.pulses.iter().filter(|pulse| pulse.to >= on.from && pulse.from <= on.to);
            let falls = [on.from].into_iter().chain(pulses.clone().map(|pulse| pulse.to));
            let rises = pulses.map(|pulse| pulse.from).chain([on.to]);
            falls.zip(rises).map(|(fall, rise)| rise.saturating_sub(fall).as_secs_f64())
        })
    }

    pub fn judge(&self) -> Vec<Check> {
        let ([slowest, fastest], periods) = (self.bounds(), self.periods());
        let least = f64::from(self.backlight.min_duty_percent);
        // A frequency that cannot be told from a bound is at that bound.
        let rates = periods.iter().map(|period| {
            let rate = 1.0 / period.whole.as_secs_f64();
            let (allowed, error) = (rate.max(slowest).min(fastest), ROUNDING.as_secs_f64() * rate + CLOCK_ROUNDING);
            if (allowed / rate - 1.0).abs() <= error { allowed } else { rate }
        });
        let duties = periods.iter().map(|period| 100.0 * (period.high + ROUNDING).div_duration_f64(period.whole));
        let shortest =
            periods.iter().map(|period| period.whole.as_secs_f64()).reduce(f64::min).unwrap_or(1.0 / fastest);
        let pulses =
            self.pulses.iter().filter(|pulse| pulse.ended).map(|pulse| (pulse.length() + ROUNDING).as_secs_f64());
        let gaps = self.pulses.windows(2).map(|pair| (pair[1].from - pair[0].to + ROUNDING).as_secs_f64());
        let checks = [
            Check::worst("PWM frequency", rates, Some(slowest), Some(fastest), "Hz"),
            Check::worst("PWM duty", duties, Some(least), None, "%"),
            Check::worst("PWM shortest pulse", pulses, Some(shortest * least / 100.0), None, "s"),
            // Half of the gap at 99 %.
            Check::worst("PWM shortest gap", gaps, Some(shortest / 200.0), None, "s"),
            Check::worst("PWM longest gap while lit", self.gaps_while_lit(), None, Some(1.0 / slowest), "s"),
        ];
        checks.into_iter().flatten().collect()
    }
}
