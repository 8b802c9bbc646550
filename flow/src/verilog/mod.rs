//! A design as the files that the tools read.

pub mod core;
pub mod top;
mod wrapper;
