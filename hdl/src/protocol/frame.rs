//! A frame is eight bytes: a mark, a command or outcome, a little-endian 32-bit value, and a CRC-16/MODBUS.

use super::command::Command;
use crc::{CRC_16_MODBUS, Crc};

pub const REQUEST_MARK: u8 = 0xa5;
pub const REPLY_MARK: u8 = 0x5a;
pub const POLYNOMIAL: u16 = CRC_16_MODBUS.poly.reverse_bits();
/// A pause this long ends a frame.
pub const PAUSE_MS: u32 = 20;

pub fn frame(mark: u8, code: u8, value: u32) -> [u8; 8] {
    let [a, b, c, d] = value.to_le_bytes();
    let [low, high] = crc(&[mark, code, a, b, c, d]).to_le_bytes();
    [mark, code, a, b, c, d, low, high]
}

pub fn request(command: Command, value: u32) -> [u8; 8] {
    frame(REQUEST_MARK, command as u8, value)
}

/// The outcome's code and the value, if `bytes` are a sound reply.
pub fn read_reply(bytes: [u8; 8]) -> Option<(u8, u32)> {
    let [_, code, a, b, c, d, ..] = bytes;
    let value = u32::from_le_bytes([a, b, c, d]);
    (bytes == frame(REPLY_MARK, code, value)).then_some((code, value))
}

pub(super) fn crc(bytes: &[u8]) -> u16 {
    const MODBUS: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
    MODBUS.checksum(bytes)
}
