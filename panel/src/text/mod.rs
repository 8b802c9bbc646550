//! Text files as people save them, and errors that point into them.

mod error;
mod file;
mod source;
mod toml;
mod words;

pub(crate) use self::toml::{COMMA_HINT, has_digit_comma};
pub use error::Error;
pub(crate) use file::read_bytes;
pub use file::{read, read_at_most};
pub(crate) use source::MAX_DEPTH;
pub use source::TextFile;
pub use words::{plain, shorten, suggest};
