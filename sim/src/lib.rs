//! The engines, the testbench around a simulated board, and what runs on it: `sim`, `verify` and the emulator.
//!
//! This crate is internal to lvdsgen and has no stable interface. Depend on `lvdsgen`.

pub mod cable;
pub mod emulator;
pub mod engine;
pub mod fault;
pub mod parallel;
pub mod reference;
pub mod scaled;
pub mod scenario;
pub mod simulation;
pub mod testbench;
pub mod verify;
pub mod wave;
