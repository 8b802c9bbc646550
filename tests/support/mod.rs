//! The helpers that all end-to-end tests share.

mod asserts;
mod desk;
mod emulated;
mod plans;

pub use asserts::*;
pub use desk::*;
pub use emulated::*;
pub use plans::*;
