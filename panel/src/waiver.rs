//! Where a plan departs from a panel's description, and what it does instead.

use crate::{Hertz, Limits, Mode, Panel, Pulse};
use serde::{Deserialize, Serialize};

/// How closely a rate must match the planned one: no more than arithmetic can lose.
const ROUNDING: f64 = 1e-6;

/// A figure of the description that the user waived or the plan mended, with the figure that takes its place.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "limit", rename_all = "snake_case")]
pub enum Waiver {
    /// Below its minimum, as are the next two.
    Clock {
        hz: Hertz,
    },
    LineRate {
        hz: Hertz,
    },
    Refresh {
        hz: Hertz,
    },
    /// Less than any that is stated, as is the next.
    HTotal {
        clocks: u32,
    },
    VTotal {
        lines: u32,
    },
    /// Cut to fit the blanking, as is the next.
    HSync(Pulse),
    VSync(Pulse),
    /// The window is so narrow that no whole number of control clocks gives a period inside it.
    Pwm {
        hz: Hertz,
    },
    /// The off time has a maximum, which no gateware can keep.
    OffTime,
}

impl Waiver {
    /// Each way in which `mode` departs from the description.
    pub fn of_mode(panel: &Panel, mode: &Mode) -> Vec<Self> {
        let timing = &panel.timing;
        let below = |hz: Hertz, limits: Limits<Hertz>| Some(hz).filter(|&hz| limits.min.is_some_and(|min| hz < min));
        let reduced = |total: u32, limits: Limits<u32>| Some(total).filter(|&it| Some(it) < limits.stated().next());
        let syncs = mode.syncs.zip(timing.syncs);
        let waivers = [
            below(mode.clock, timing.clock).map(|hz| Self::Clock { hz }),
            below(mode.line_rate(), timing.line_rate).map(|hz| Self::LineRate { hz }),
            below(mode.refresh(), timing.refresh).map(|hz| Self::Refresh { hz }),
            reduced(mode.h_total, timing.h_total).map(|clocks| Self::HTotal { clocks }),
            reduced(mode.v_total, timing.v_total).map(|lines| Self::VTotal { lines }),
            syncs.filter(|(made, stated)| made.h != stated.h).map(|(made, _)| Self::HSync(made.h)),
            syncs.filter(|(made, stated)| made.v != stated.v).map(|(made, _)| Self::VSync(made.v)),
        ];
        waivers.into_iter().flatten().collect()
    }

    pub fn of_off_time(panel: &Panel) -> Option<Self> {
        panel.power.off_time.max.map(|_| Self::OffTime)
    }

    /// The key of the description that states the figure.
    pub fn key(self) -> &'static str {
        match self {
            Self::Clock { .. } => "timing.clock",
            Self::LineRate { .. } => "timing.line_rate",
            Self::Refresh { .. } => "timing.refresh",
            Self::HTotal { .. } => "timing.h_total",
            Self::VTotal { .. } => "timing.v_total",
            Self::HSync(_) => "timing.h_sync",
            Self::VSync(_) => "timing.v_sync",
            Self::Pwm { .. } => "backlight.pwm",
            Self::OffTime => "power.off_time",
        }
    }

    /// Why the description's figure does not hold.
    pub fn reason(self) -> String {
        let why = match self {
            Self::Clock { .. } | Self::LineRate { .. } | Self::Refresh { .. } => {
                "has a minimum, which --below-limits waives"
            }
            Self::HTotal { .. } | Self::VTotal { .. } => "is cut by --reduce-blanking",
            Self::HSync(_) | Self::VSync(_) => "is cut to fit the mode's blanking",
            Self::Pwm { .. } => "is too narrow a window for the board's clock, so the nearest frequency is used",
            Self::OffTime => "has a maximum, which is not kept: the panel stays off until it is turned on",
        };
        format!("{} {why}", self.key())
    }
}

impl Panel {
    /// What a design is judged by: this description, with the plan's own figure in place of each one that is waived.
    ///
    /// `h_total` becomes the typical one, as a picture of a single line does not show how long its lines are.
    pub fn as_planned(&self, h_total: u32, waivers: &[Waiver]) -> Self {
        let mut panel = self.clone();
        let timing = &mut panel.timing;
        let rate = |hz: Hertz| {
            let [min, max] = [-ROUNDING, ROUNDING].map(|by| Some(Hertz(hz.0 * (1.0 + by))));
            Limits { min, typ: Some(hz), max }
        };
        let count = |count| Limits { min: Some(count), typ: Some(count), max: Some(count) };
        timing.h_total.typ = Some(h_total);
        for &waiver in waivers {
            match waiver {
                Waiver::Clock { hz } => timing.clock = rate(hz),
                Waiver::LineRate { hz } => timing.line_rate = rate(hz),
                Waiver::Refresh { hz } => timing.refresh = rate(hz),
                Waiver::HTotal { clocks } => timing.h_total = count(clocks),
                Waiver::VTotal { lines } => timing.v_total = count(lines),
                Waiver::HSync(pulse) => timing.syncs.iter_mut().for_each(|syncs| syncs.h = pulse),
                Waiver::VSync(pulse) => timing.syncs.iter_mut().for_each(|syncs| syncs.v = pulse),
                Waiver::Pwm { hz } => panel.backlight.pwm = rate(hz),
                Waiver::OffTime => panel.power.off_time.max = None,
            }
        }
        panel
    }
}
