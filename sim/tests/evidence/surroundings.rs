//! A computer, an I²C chip and a video source that keep a block's ports busy, clock by clock.

use crate::lockstep::Random;
use fastrand::Rng;
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::protocol::{self, Command, VCOM_ID, VCOM_ID_POINTER, WIRING_KEY};
use std::collections::VecDeque;

pub const VCOM_ADDRESS: u32 = 0x74;

/// A value for a command: mostly one that is sound or nearly so.
pub fn value_for(command: Command, dice: &mut Rng) -> u32 {
    match command {
        _ if dice.u8(..6) == 0 => Bits::<32>::random(dice).to_u32(),
        Command::Identity | Command::Pattern => dice.u32(..26),
        Command::Colour => dice.u32(..1 << 30),
        Command::Brightness => dice.u32(..128),
        Command::Remap => dice.u32(..1 << 12) | dice.u32(..5) << 24,
        Command::WiringTest => WIRING_KEY << 16 | dice.u32(..128),
        Command::Vcom => dice.u32(..1024),
        Command::I2cProbe | Command::I2cRead => dice.u32(..1 << 16),
        _ => dice.u32(..3),
    }
}

/// The computer's end of the serial port, and a chip on the I²C bus.
#[derive(Default)]
pub struct Surroundings {
    clocks_per_bit: u32,
    /// To be sent before any random request.
    pub script: VecDeque<(Command, u32)>,
    levels: VecDeque<bool>,
    /// Clocks since the board last sent or clocked anything.
    quiet: u32,
    scl: bool,
    sda: bool,
    /// Falls of SCL since the last start, and whether that began a read.
    falls: usize,
    reading: bool,
    /// The chip is away, or holds SDA low.
    upset: Option<bool>,
}

impl Surroundings {
    pub fn new(clocks_per_bit: u32, script: &[(Command, u32)]) -> Self {
        Self { clocks_per_bit, script: script.iter().copied().collect(), ..Self::default() }
    }

    /// The level of `uart_rx`. A new request follows once the board is quiet, and one in ten has a wrong bit.
    pub fn uart(&mut self, tx: bool, dice: &mut Rng) -> bool {
        self.quiet = if tx && self.levels.is_empty() { self.quiet + 1 } else { 0 };
        if self.quiet > 100 {
            let scripted = self.script.pop_front();
            let (command, value) = scripted.unwrap_or_else(|| {
                let command = Command::from(bits::<5>(dice.u64(..17)));
                (command, value_for(command, dice))
            });
            let mut request = protocol::request(command, value);
            if scripted.is_none() && dice.u8(..10) == 0 {
                request[dice.usize(..8)] ^= 1 << dice.u8(..8);
            }
            let bit = self.clocks_per_bit;
            let levels =
                |byte: u8| (0..10 * bit).map(move |clock| (0x200 | u16::from(byte) << 1) >> (clock / bit) & 1 == 1);
            self.levels.extend(request.into_iter().flat_map(levels));
        }
        self.levels.pop_front().unwrap_or(true)
    }

    /// The levels of SCL and SDA. The chip gives the VCOM chip's identity to any read. Under address 0x40 it is away
    /// if the address is even, and jams the bus if it is odd.
    pub fn i2c(&mut self, pull_scl: bool, pull_sda: bool) -> (bool, bool) {
        let (scl, sda) = (!pull_scl, !pull_sda);
        if scl && self.scl && sda != self.sda {
            (self.falls, self.reading, self.upset) = (0, false, None);
        } else if !scl && self.scl {
            self.quiet = 0;
            match self.falls {
                1 if !self.sda => self.upset = Some(false),
                7 => self.upset = self.upset.map(|_| self.sda),
                8 => self.reading = self.sda,
                _ => {}
            }
            self.falls += 1;
        }
        (self.scl, self.sda) = (scl, sda);
        let (byte, slot) = (self.falls.saturating_sub(1) / 9, self.falls.saturating_sub(1) % 9);
        let held = match self.upset {
            Some(jams) => jams && self.falls > 8,
            None if self.reading && byte > 0 => slot < 8 && byte < 3 && VCOM_ID.to_be_bytes()[byte - 1] << slot < 0x80,
            None => slot == 8,
        };
        (scl, sda && !held)
    }
}

/// Requests that end in each outcome, and take the I²C master through each of its parts.
pub const EVERY_OUTCOME: [(Command, u32); 7] = [
    (Command::Vcom, 1),
    (Command::I2cRead, (VCOM_ID_POINTER as u32) << 8 | VCOM_ADDRESS),
    (Command::Vcom, 0x155),
    (Command::I2cProbe, 0x10),
    (Command::I2cRead, 0xff11),
    (Command::Unknown, 0),
    (Command::Brightness, 101),
];

/// The DE of 16 x 4 pixels in totals of 22 x 7, which now and then skips a clock.
#[derive(Default)]
pub struct Frames(u32);

impl Frames {
    pub fn de(&mut self, dice: &mut Rng) -> bool {
        self.0 += 1 + u32::from(dice.u16(..1500) == 0);
        self.0 % 22 < 16 && self.0 / 22 % 7 < 4
    }
}
