//! Chooses a mode: a clock that the board really gives, with totals that meet every limit at once.

mod clock;
mod refusal;
mod request;
mod search;
mod space;

pub use refusal::Refusal;
pub use request::Request;

use crate::{ClockOffer, Hertz, Mode, Panel, Waiver};
use search::find;
use space::{CLOSE, LOOSE};

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub mode: Mode,
    pub waivers: Vec<Waiver>,
    /// Warnings about the mode, apart from the pin rating.
    pub notes: Vec<String>,
}

pub fn solve(panel: &Panel, request: &Request, offer: &ClockOffer) -> Result<Solution, Refusal> {
    match find(panel, request, offer) {
        Some(mode) => {
            let waivers = Waiver::of_mode(panel, &mode);
            Ok(Solution { mode, notes: notes(panel, request, &mode, &waivers), waivers })
        }
        None => Err(Refusal::new(panel, request, offer)),
    }
}

fn notes(panel: &Panel, request: &Request, mode: &Mode, waivers: &[Waiver]) -> Vec<String> {
    let (timing, rate) = (&panel.timing, mode.refresh());
    let mut notes = Vec::new();
    let differs = |a: Hertz, b: Hertz, by: f64| (a.0 / b.0 - 1.0).abs() > by;
    for margin in panel.margins(mode) {
        if let Some(min) = margin.min.filter(|&min| margin.value < min) {
            let (name, value, unit) = (margin.name, margin.value, margin.unit);
            notes.push(format!("the {name} of {value:.2} {unit} is below the panel's minimum of {min} {unit}"));
        }
    }
    let [h, v] = [timing.h_total, timing.v_total].map(|total| total.stated().next().unwrap_or_default());
    if waivers.iter().any(|waiver| matches!(waiver, Waiver::HTotal { .. } | Waiver::VTotal { .. })) {
        let totals = format!("{}x{}", mode.h_total, mode.v_total);
        notes.push(format!(
            "blanking is reduced: totals of {totals} per port, for the panel's {h}x{v}; it may not take them"
        ));
    }
    if waivers.iter().any(|waiver| matches!(waiver, Waiver::HSync(_) | Waiver::VSync(_))) {
        notes.push("the sync pulses are cut to fit this mode's blanking".to_owned());
    }
    if let Some(asked) = request.clock.filter(|&asked| differs(mode.clock, asked, CLOSE)) {
        notes.push(format!("the nearest port clock to {asked} that can be had is {}", mode.clock));
    }
    let Some(asked) = request.refresh.or(request.clock.map(|_| rate)) else { return notes };
    if differs(rate, asked, CLOSE) {
        notes.push(format!("the panel's totals are fixed, and the clock chosen for {asked} gives {rate}"));
    }
    let of_clock =
        timing.clock.typ.filter(|_| timing.clock.min.is_none()).map(|clock| Hertz(clock.0 / f64::from(h * v)));
    let known: Vec<_> =
        timing.refresh.typ.or(of_clock).into_iter().chain(timing.other_refresh.iter().copied()).collect();
    let bound = if known.iter().all(|&known| asked < known) { timing.refresh.min } else { timing.refresh.max };
    if bound.is_none() && !known.is_empty() && known.iter().all(|&known| differs(asked, known, LOOSE)) {
        let known: Vec<_> = known.iter().take(4).map(Hertz::to_string).collect();
        notes.push(format!("the panel is specified at {} only; it may not take {asked}", known.join(" and ")));
    }
    notes
}
