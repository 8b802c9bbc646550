//! What the solver is asked for.

use crate::Hertz;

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
}
