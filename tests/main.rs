//! The end-to-end tests: the command and the library as their users meet them.

mod architecture;
mod release1;
mod support;
