//! Makes the simulation of a design with several clocks fast.

use crate::prelude::*;
use std::ops::{Deref, DerefMut};

/// More passes than any block without a loop needs to settle.
pub const PASSES: usize = 200;

/// Moves a block's clock at once, which saves its simulation a pass. Its other inputs must have settled, if the edge
/// samples them.
#[inline]
pub fn set_clock(clock: &mut Signal<In, Clock>, clk: bool) {
    clock.next = Clock { clk };
    clock.update_all();
}

/// A block on the rising edge of one clock, whose outputs depend on its registers alone.
pub trait Clocked: Block {
    fn clock(&mut self) -> &mut Signal<In, Clock>;

    /// Whether another clock is writing a memory inside it. It is then simulated on every pass.
    fn is_written(&self) -> bool {
        false
    }
}

/// Simulates its block only when the block's clock rises. It leaves no trace in the Verilog.
///
/// Until then, signals inside it lag behind its inputs. After `connect_all`, its next pass brings them up to date.
#[derive(Default)]
pub struct Domain<B> {
    block: B,
    /// The clock as last seen, once the block has settled for the first time.
    level: Option<bool>,
    changed: bool,
    is_watched: bool,
}

impl<B> From<B> for Domain<B> {
    fn from(block: B) -> Self {
        Self { block, level: None, changed: false, is_watched: false }
    }
}

impl<B> Deref for Domain<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.block
    }
}

impl<B> DerefMut for Domain<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.block
    }
}

impl<B> Logic for Domain<B> {
    fn update(&mut self) {}
}

impl<B: Clocked> Block for Domain<B> {
    fn connect_all(&mut self) {
        self.block.connect_all();
        self.is_watched = true;
    }

    #[inline]
    fn update_all(&mut self) {
        let high = self.block.clock().next.clk;
        self.changed = self.level.is_none_or(|level| high && !level);
        if self.changed {
            // The inputs settle before the edge. A block with a loop goes on changing, for its parent to see.
            let mut settle = |clk| {
                set_clock(self.block.clock(), clk);
                simulate(&mut self.block, PASSES)
            };
            self.level = (settle(false) & settle(high)).then_some(high);
        } else {
            self.level = Some(high);
            if std::mem::take(&mut self.is_watched) || self.block.is_written() {
                simulate(&mut self.block, PASSES);
            }
        }
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.block.accept(name, probe);
    }
}
