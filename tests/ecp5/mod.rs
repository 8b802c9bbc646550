//! The ECP5: its boards, its PLL, its serializer, and a build.

mod boards;
mod build;
mod serializer;

use crate::support::*;

fn evn() -> Board {
    board::load("ecp5-evn").unwrap()
}
