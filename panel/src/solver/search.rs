//! Tries the tolerances and the opt-ins in turn.

use super::Request;
use super::space::{CLOSE, LOOSE, Space};
use crate::{ClockOffer, Mode, Panel};

pub(super) fn target(panel: &Panel, request: &Request, offer: &ClockOffer) -> f64 {
    request.refresh.map_or_else(|| Space::new(panel, &Request::default(), offer).own_rate(), |refresh| refresh.0)
}

pub(super) fn find(panel: &Panel, request: &Request, offer: &ClockOffer) -> Option<Mode> {
    let target = Some(target(panel, request, offer)).filter(|target| target.is_finite() && *target > 0.0)?;
    let opt_ins = [(false, false), (true, false), (false, true), (true, true)];
    let mut allowed = opt_ins
        .into_iter()
        .filter(|&(reduce, below)| reduce <= request.reduce_blanking && below <= request.below_limits);
    allowed.find_map(|(reduce_blanking, below_limits)| {
        let space = Space::new(panel, &Request { reduce_blanking, below_limits, ..*request }, offer);
        if let Some(wanted) = request.clock {
            return space.at_clock(wanted.0);
        }
        let tolerances: &[f64] = match request.refresh {
            Some(_) if !space.refresh.holds(target) => &[],
            None if !space.is_fixed() && panel.timing.refresh.typ.is_none() => &[CLOSE, LOOSE],
            _ if !space.is_fixed() => &[CLOSE],
            Some(_) => &[CLOSE, LOOSE],
            None => &[LOOSE],
        };
        tolerances.iter().find_map(|&tolerance| space.best(target, tolerance))
    })
}
