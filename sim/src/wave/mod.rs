//! Waveforms of chosen signals, and the GTKWave views that open them ready to read.

pub mod link;
pub mod power;
mod writer;
