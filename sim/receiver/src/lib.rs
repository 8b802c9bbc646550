//! The virtual panel, and [`decode`], which runs anyone's waveform through it.
//!
//! It sees only pins, and depends on the panel's description alone. So it cannot share a bit table or any logic with
//! the transmitter, where one mistake could sit on both sides and pass.
//!
//! [`Receiver`] turns bit slots into words (`framer`), words into colours (`bitmap`) and colours into frames
//! (`raster`). [`PowerMonitor`] watches the slow pins.
//!
//! This crate is internal to lvdsgen and has no stable interface. Depend on `lvdsgen`.

mod bitmap;
pub mod decode;
mod framer;
pub mod picture;
mod power;
mod pwm;
mod raster;
mod receiver;
mod stretch;
mod syncs;
pub mod verdict;
mod waived;

pub use bitmap::BitMap;
pub use power::{PowerMonitor, Supply};
pub use raster::Word;
pub use receiver::Receiver;
