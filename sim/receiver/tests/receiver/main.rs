//! The virtual panel against a transmitter of its own: it passes what is right, and every check can fail.

mod decode;
mod pictures;
mod power;
mod receiver;
mod transmitter;
mod waveform;
