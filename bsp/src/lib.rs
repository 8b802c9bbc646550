//! Board support: descriptions of boards, and one folder to a chip family behind the trait [`family::Family`].
//!
//! This crate is internal to lvdsgen and has no stable interface. Depend on `lvdsgen`.

mod block_ram;
pub mod board;
pub mod chip;
pub mod clock;
pub mod families;
pub mod family;
pub mod geared;
pub mod input;
pub mod multiboot;
pub mod netlist;
pub mod nextpnr;
pub mod package;
pub mod pll;
pub mod readback;
pub mod serializer;
pub mod signal;
mod synthesis;
pub mod timing;
pub mod tool;
pub mod tuning;

pub use board::Board;
pub use chip::Chip;
pub use signal::{Direction, Pin, Signal};
