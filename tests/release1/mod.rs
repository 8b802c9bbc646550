//! What release 1 offered, and every later release must. Its files are never edited: a failure here is a broken promise.
//!
//! `build` is a build folder that release 1 wrote, less the files that `verify` and `flash` do not read.

mod commands;
mod gateware;
mod library;
mod snapshot;
mod stored;
