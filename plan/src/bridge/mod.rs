//! A bridge's part of the plan: the clocks that it can follow, and what its video source should send.

pub mod edid;
mod input;
mod timing;

pub(crate) use input::clock_offer;
pub use input::{Bridge, EDID_FILE, RASPBERRY_PI_FILE};
pub use timing::{Span, Timing};
