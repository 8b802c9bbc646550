//! The whole-millisecond waits that keep the power sequencer inside a panel's windows.

use crate::{Error, Limits, Panel, milliseconds};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The waits of the power steps. A wait of N lasts from N to N + 1 ms, and the whole N + 1 if it follows another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schedule {
    /// From configuration, or from the supply going off, until it may come on.
    pub off_ms: u32,
    /// From the supply's switch until `lvds_sel` is valid.
    pub supply_to_select_ms: u32,
    /// From then until the link starts.
    pub select_to_link_ms: u32,
    /// From then until the backlight's supply comes on.
    pub link_to_backlight_ms: u32,
    /// From the last of the backlight's lines going low until the link stops.
    pub backlight_off_to_link_off_ms: u32,
    /// From then until `lvds_sel` goes low.
    pub link_off_to_deselect_ms: u32,
    /// From then until the supply goes off.
    pub deselect_to_supply_off_ms: u32,
    /// From the backlight's supply until its PWM starts.
    pub backlight_supply_to_pwm_ms: u32,
    /// From then until its enable rises.
    pub pwm_to_on_ms: u32,
    /// From the fall of its enable until no further PWM period starts.
    pub off_to_pwm_off_ms: u32,
    /// From the end of the last period until its supply goes off.
    pub pwm_off_to_supply_off_ms: u32,
}

/// The least and the most milliseconds that each step lasts at the pins, with the oscillator at its nominal rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spans {
    /// Until the supply comes on by itself, as it does after configuration.
    pub off_time: [f64; 2],
    /// From the switch, so with the supply's rise.
    pub supply_to_link: [f64; 2],
    pub link_to_backlight: [f64; 2],
    pub backlight_off_to_link_off: [f64; 2],
    /// Also where the link dies by itself.
    pub link_off_to_supply_off: [f64; 2],
    /// From the switch too.
    pub supply_to_pwm: [f64; 2],
    pub pwm_to_on: [f64; 2],
    pub off_to_pwm_off: [f64; 2],
    pub pwm_off_to_supply_off: [f64; 2],
}

/// How far the oscillator may be off, as a fraction.
const DRIFT: f64 = 0.01;
/// Added to each minimum where the window has room.
const SPARE_MS: f64 = 2.0;
/// How long the watchdog may take to notice that the PLL's clock has started or died.
const NOTICE_MS: u32 = 2;
/// How long the pairs may take to follow the sequencer, at the slowest pixel clock that the watchdog accepts.
const LINK_LAG_MS: f64 = 1.0;
/// The few control clocks from the end of a wait to its pin, even at the slow clock of a simulation.
const PIN_LAG_MS: f64 = 0.25;

impl Schedule {
    /// The longest wait that the sequencer counts.
    pub const MAX_WAIT_MS: u32 = 8000;
    /// The most by which the sequencer's millisecond may be too long, as a fraction.
    pub const TICK_ERROR: f64 = 0.001;

    /// Every wait alike. That suits a simulation, and no real panel.
    pub fn all(ms: u32) -> Self {
        Self {
            off_ms: ms,
            supply_to_select_ms: ms,
            select_to_link_ms: ms,
            link_to_backlight_ms: ms,
            backlight_off_to_link_off_ms: ms,
            link_off_to_deselect_ms: ms,
            deselect_to_supply_off_ms: ms,
            backlight_supply_to_pwm_ms: ms,
            pwm_to_on_ms: ms,
            off_to_pwm_off_ms: ms,
            pwm_off_to_supply_off_ms: ms,
        }
    }

    /// The waits, in the order of their fields.
    pub fn each(&self) -> [u32; 11] {
        [
            self.off_ms,
            self.supply_to_select_ms,
            self.select_to_link_ms,
            self.link_to_backlight_ms,
            self.backlight_off_to_link_off_ms,
            self.link_off_to_deselect_ms,
            self.deselect_to_supply_off_ms,
            self.backlight_supply_to_pwm_ms,
            self.pwm_to_on_ms,
            self.off_to_pwm_off_ms,
            self.pwm_off_to_supply_off_ms,
        ]
    }

    #[doc(hidden)]
    pub fn choose(panel: &Panel) -> Result<Self, Error> {
        let power = &panel.power;
        let pwm_stop = (pwm_period(panel) * (1.0 + DRIFT)).ceil() as u32 + 1;
        // Each wait is zero until it is chosen, so its step's span is what everything else adds to it.
        let mut waits = Self { link_off_to_deselect_ms: 1, ..Self::default() };
        let spans = waits.spans(panel, 1.0);
        [
            waits.backlight_supply_to_pwm_ms,
            waits.pwm_to_on_ms,
            waits.off_to_pwm_off_ms,
            waits.pwm_off_to_supply_off_ms,
        ] = match &panel.backlight.converter {
            None => [1, 1, pwm_stop, 1],
            Some(it) => [
                Wait::new("converter.supply_to_pwm", it.supply_to_pwm)
                    .after(it.supply_rise)
                    .wait(0, spans.supply_to_pwm)?,
                Wait::new("converter.pwm_to_on", it.pwm_to_on).wait(0, spans.pwm_to_on)?,
                Wait::new("converter.off_to_pwm_off", it.off_to_pwm_off).wait(pwm_stop, spans.off_to_pwm_off)?,
                Wait::new("converter.pwm_off_to_supply_off", it.pwm_off_to_supply_off)
                    .wait(0, spans.pwm_off_to_supply_off)?,
            ],
        };

        let spans = waits.spans(panel, 1.0);
        // `lvds_sel` splits T2 and T3 in two, and waits for the supply to have risen.
        let risen = (Wait::longest(power.supply_rise) * (1.0 + DRIFT)).ceil() as u32;
        let window = Wait::new("power.supply_to_link", power.supply_to_link).after(power.supply_rise);
        // Only a narrow window counts on the extra millisecond of the second wait.
        let without_extra = window.wait(risen + 1, [0.0, spans.supply_to_link[1]]);
        let to_link = without_extra.or_else(|_| window.wait(risen, spans.supply_to_link))?;
        let to_select = to_link.saturating_sub(1).clamp(risen, risen + 1);
        Ok(Self {
            supply_to_select_ms: to_select,
            select_to_link_ms: to_link - to_select,
            deselect_to_supply_off_ms: Wait::new("power.link_off_to_supply_off", power.link_off_to_supply_off)
                .wait(1, spans.link_off_to_supply_off)?,
            off_ms: Wait::new("power.off_time", Limits { max: None, ..power.off_time }).wait(0, spans.off_time)?,
            link_to_backlight_ms: Wait::new("power.link_to_backlight", power.link_to_backlight)
                .wait(0, spans.link_to_backlight)?,
            backlight_off_to_link_off_ms: Wait::new("power.backlight_off_to_link_off", power.backlight_off_to_link_off)
                .wait(0, spans.backlight_off_to_link_off)?,
            ..waits
        })
    }

    /// What these waits come to, where the sequencer's millisecond lasts `tick_ms`.
    ///
    /// The least T5 ends, and the least T6 starts, with the backlight's supply, as some backlights have no enable.
    #[doc(hidden)]
    pub fn spans(&self, panel: &Panel, tick_ms: f64) -> Spans {
        let span = |least: u32, waits: &[u32], more: f64| {
            [least.into(), f64::from(waits.iter().map(|wait| wait + 1).sum::<u32>()) * tick_ms + more]
        };
        let alone = |wait: u32, more: f64| span(wait, &[wait], more + PIN_LAG_MS);
        let to_link = [self.supply_to_select_ms, self.select_to_link_ms];
        let up = [self.link_to_backlight_ms, self.backlight_supply_to_pwm_ms, self.pwm_to_on_ms];
        let down = [self.backlight_off_to_link_off_ms, self.off_to_pwm_off_ms, self.pwm_off_to_supply_off_ms];
        let to_off = [self.link_off_to_deselect_ms, self.deselect_to_supply_off_ms];
        // The PWM ends on a whole period, so its last fall comes up to a period before or after its wait ends.
        let period = pwm_period(panel);
        let [to_pwm_off, latest_pwm_off] = alone(down[1], period);
        Spans {
            off_time: span(self.off_ms, &[self.off_ms.max(NOTICE_MS - 1)], PIN_LAG_MS),
            supply_to_link: span(to_link[0] + to_link[1] + 1, &to_link, LINK_LAG_MS),
            link_to_backlight: span(up[0], &up, PIN_LAG_MS),
            backlight_off_to_link_off: span(down[0], &down, period + LINK_LAG_MS),
            link_off_to_supply_off: span(to_off[0] + to_off[1], &to_off, f64::from(NOTICE_MS) + PIN_LAG_MS),
            supply_to_pwm: alone(up[1], 0.0),
            pwm_to_on: alone(up[2], 0.0),
            off_to_pwm_off: [to_pwm_off - period, latest_pwm_off],
            pwm_off_to_supply_off: alone(down[2], period),
        }
    }
}

fn pwm_period(panel: &Panel) -> f64 {
    panel.backlight.pwm.typ.map_or(0.0, |pwm| 1e3 / pwm.0)
}

/// The milliseconds that one step may take.
#[derive(Clone, Copy)]
struct Wait {
    key: &'static str,
    min: f64,
    max: f64,
    /// The shortest rise of a supply, which comes before the step and adds to its maximum.
    rise: f64,
}

impl Wait {
    fn new(key: &'static str, limits: Limits<Duration>) -> Self {
        let Limits { min, typ, max } = limits.map(milliseconds);
        Self { key, min: min.or(typ).unwrap_or(0.0), max: max.unwrap_or(f64::INFINITY), rise: 0.0 }
    }

    fn longest(rise: Limits<Duration>) -> f64 {
        rise.stated().next_back().map_or(0.0, milliseconds)
    }

    /// This window, counted from the start of the `rise` whose end opens it.
    fn after(self, rise: Limits<Duration>) -> Self {
        Self { min: self.min + Self::longest(rise), rise: rise.min.map_or(0.0, milliseconds), ..self }
    }

    /// A wait of at least `least` that keeps the step inside the window, where it adds to `span`.
    fn wait(self, least: u32, [low, high]: [f64; 2]) -> Result<u32, Error> {
        let Self { key, min, max, rise } = self;
        // On a board a pin lags by microseconds, so its allowance and the drift's can share their room.
        let latest =
            |max: f64| ((max + rise) * (1.0 - DRIFT) + PIN_LAG_MS).min((max + rise) * (1.0 - Schedule::TICK_ERROR));
        let shortest = (min * (1.0 + DRIFT) - low).ceil().max(least.into());
        let longest = (latest(max) - high).floor();
        let cap = f64::from(Schedule::MAX_WAIT_MS);
        if shortest > cap {
            let message = format!("{key} needs a wait of {shortest} ms, and the sequencer counts to {cap} ms");
            return Err(Error::new(message, "check the figure and its unit"));
        }
        if shortest > longest {
            let need = ((shortest + high) / (1.0 - DRIFT) - rise).ceil();
            let message = format!("{key} ends at {max} ms, which is too narrow for steps of whole milliseconds");
            return Err(Error::new(
                message,
                format!("check its figures and the rise time; it needs a maximum of {need} ms"),
            ));
        }
        Ok((shortest + SPARE_MS.min(((longest - shortest) / 2.0).floor())).min(cap) as u32)
    }
}
