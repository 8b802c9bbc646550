//! The commands that make, run and talk to gateware, as a user runs them.

mod build;
mod control;
mod embeddable;
mod help;
mod protocol;
mod simulate;
mod sources;
