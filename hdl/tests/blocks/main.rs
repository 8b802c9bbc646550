//! Single blocks in rust-hdl's simulator, clock by clock.

mod button;
mod crossings;
mod painter;
mod pll_reset;
mod pwm;
mod verilog;
mod waits;

use lvdsgen_hdl::prelude::*;

/// Gives a block one clock, with its inputs settled before the edge.
fn tick<B: Block>(block: &mut B, clock: fn(&mut B) -> &mut Signal<In, Clock>) {
    for clk in [false, true] {
        clock(block).next = Clock { clk };
        assert!(simulate(block, 100), "the block never settles");
    }
}
