//! `lvdsgen decode`, on waveforms of transmitters that share nothing with lvdsgen's.

mod command;
mod simulators;
#[path = "../../sim/receiver/tests/receiver/transmitter.rs"]
#[expect(dead_code, reason = "the receiver's own tests use the rest")]
mod transmitter;
#[path = "../../sim/receiver/tests/receiver/waveform.rs"]
mod waveform;

use crate::support::{Desk, Picture, Run, assert_has};

/// Runs `decode tb.vcd tiny.toml` on a panel of 80 x 40 with totals of `h_total` x 43.
fn decode(desk: &Desk, [ports, depth, h_total]: [usize; 3], args: &str) -> Run {
    let description = format!(
        "version = 1\nname = 'tiny'\nwidth = 80\nheight = 40\n[link]\nports = {ports}\ndepth = {depth}\n\
         mapping = 'vesa'\n[timing]\nhorizontal = 'per-port'\nclock = '40 / 70 / 80 MHz'\nh_total = {h_total}\n\
         v_total = 43\nmax_skew = '400 ps'\n"
    );
    desk.write("tiny.toml", description);
    desk.run(&format!("lvdsgen decode tb.vcd tiny.toml {args}"))
}

/// The picture that [`decode`] wrote.
fn frame(desk: &Desk, depth: usize) -> Picture {
    desk.picture("out/tiny/decode/frame.png", depth)
}

fn coords(depth: usize) -> Picture {
    Picture::coords(80, 40, depth)
}
