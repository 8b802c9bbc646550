//! Boards, plans, output folders, and the commands that need no gateware.

mod builtin;
mod commands;
mod descriptions;
mod flash;
mod folder;
mod plans;
mod wiring;
