//! What `check` accepts, `sim` and `verify` pass; and what it says of a design is what the design does.

mod case;
mod clocks;
mod generator;
mod hints;
mod random;
mod steps;
mod waivers;
