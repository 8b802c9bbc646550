//! What the solver is asked for.

use crate::{ClockOffer, Hertz};

/// What the user asks for. The two opt-ins are used only where no mode exists without them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Request {
    /// `None` for the panel's own rate.
    pub refresh: Option<Hertz>,
    /// `--clock`: the port clock wanted, with the rate following. `refresh` is then `None`.
    pub clock: Option<Hertz>,
    /// `--reduce-blanking`: totals that have no stated minimum may shrink.
    pub reduce_blanking: bool,
    /// `--below-limits`: the clock, line rate and refresh rate may go below their stated minimums.
    pub below_limits: bool,
    /// `--over-rating`: even the panel's own rate may take a clock over the pin rating.
    pub over_rating: bool,
}

impl Request {
    /// Whether the rate is left to the solver.
    pub fn is_open(&self) -> bool {
        self.refresh.or(self.clock).is_none()
    }

    /// What it may have of `offer`. Only a user who asks for it gets a clock over the rating.
    pub(super) fn allowed(&self, offer: &ClockOffer) -> ClockOffer {
        let limit =
            if self.is_open() && !self.over_rating { Hertz(offer.rated.0.min(offer.limit.0)) } else { offer.limit };
        ClockOffer { clocks: offer.clocks.iter().copied().filter(|&clock| clock <= limit).collect(), limit, ..*offer }
    }
}
