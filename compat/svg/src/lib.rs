//! svg 0.10 has macros that a future Rust will reject. Version 0.11 mends them, and has all that rust-hdl uses.

pub use newer::*;
