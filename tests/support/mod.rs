//! The helpers that all end-to-end tests share.

mod desk;
mod emulated;

pub use desk::*;
pub use emulated::*;
