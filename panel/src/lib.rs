//! What a panel is: its description, its limits, and the mode chosen within them.
//!
//! This crate is internal to lvdsgen and has no stable interface. Depend on `lvdsgen`.

mod cable;
mod catalog;
mod connector;
mod continuity;
mod description;
mod draft;
mod generic;
mod guesses;
mod import;
mod link;
mod load;
mod loaded;
mod margin;
mod misfit;
mod mode;
mod model;
mod pinout;
mod schedule;
pub mod shell;
mod solver;
pub mod text;
mod units;
mod waiver;

pub use catalog::{builtin_names, catalog, did_you_mean, find_variant, label, numbering};
pub use connector::{Connector, Contact};
pub use continuity::Reading;
pub use description::TEMPLATE;
pub use import::{EDID_HEADER, load_bytes};
pub use link::{Lane, Link, Mapping, Pair, PairPin, Polarity};
pub use load::{is_generic, load, split_rate};
pub use loaded::{Loaded, Overrides, StatedTiming, volts};
pub use margin::Margin;
pub use mode::*;
pub use model::*;
pub use pinout::Pinout;
pub use schedule::{Schedule, Spans};
pub use solver::{NoMode, Request, Solution, solve};
pub use text::Error;
pub use units::*;
pub use waiver::Waiver;
