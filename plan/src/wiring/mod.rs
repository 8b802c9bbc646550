//! The wiring sheet: what to connect to what, as a table, as JSON and as a page to print.

pub mod page;
mod parts;
mod sheet;
pub mod text;

pub use sheet::{Connection, Sheet};
