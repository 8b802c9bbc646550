//! The chips on the panel's I²C bus.

use super::line::done;
use super::port::Port;
use crate::error::Unreachable;
use anyhow::{Context, Result, ensure};
use lvdsgen_hdl::protocol::{Command, Outcome, VCOM_ID, VCOM_ID_POINTER, VCOM_POINTER};
use lvdsgen_panel::EDID_HEADER;
use lvdsgen_plan::{Refusal, refuse_unless};

const EDID_ADDRESS: u8 = 0x50;
const VCOM_MAX: u16 = 0x3ff;
/// A long job is done in turns of so many requests, so that other programs get the port between them.
const BATCH: usize = 16;

/// Sends one command with each of `values`.
fn each(port: &mut Port, command: Command, values: impl Iterator<Item = u32>) -> Result<Vec<(Outcome, u32)>> {
    let mut replies = Vec::new();
    for batch in values.collect::<Vec<_>>().chunks(BATCH) {
        replies.extend(port.turn(|turn| {
            let reply = |&value| match turn.exchange(command, value)? {
                (Outcome::Unanswered, value) if command == Command::I2cProbe => Ok((Outcome::Unanswered, value)),
                (outcome, value) => done(outcome).map(|()| (outcome, value)),
            };
            batch.iter().map(reply).collect::<Result<Vec<_>>>()
        })?);
    }
    Ok(replies)
}

pub fn scan(port: &mut Port) -> Result<Vec<u8>> {
    let addresses = 0x08..=0x77;
    let replies = each(port, Command::I2cProbe, addresses.clone().map(u32::from))?;
    Ok(addresses.zip(replies).filter(|(_, reply)| reply.0 == Outcome::Done).map(|(address, _)| address).collect())
}

/// The value of a request to read from `pointer`.
fn place(address: u8, pointer: u8) -> u32 {
    u32::from(address) | u32::from(pointer) << 8
}

fn read(port: &mut Port, address: u8, pointer: u8) -> Result<u16> {
    Ok(port.ask(Command::I2cRead, place(address, pointer))? as u16)
}

pub fn edid(port: &mut Port) -> Result<Vec<u8>> {
    let mut block = |number: u8| {
        let pairs = each(port, Command::I2cRead, (0..64).map(|pair| place(EDID_ADDRESS, 128 * number + 2 * pair)))?;
        let bytes: Vec<u8> = pairs.into_iter().flat_map(|(_, pair)| (pair as u16).to_be_bytes()).collect();
        ensure!(
            number > 0 || bytes[..8] == EDID_HEADER,
            Unreachable(format!("the EEPROM at 0x50 holds no EDID: it begins {:02x?}", &bytes[..8]))
        );
        ensure!(
            bytes.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte)) == 0,
            Unreachable(format!(
                "block {number} of the EDID has a bad checksum; shorten the I²C wires and read it again"
            ))
        );
        Ok(bytes)
    };
    let mut bytes = block(0)?;
    if bytes[126] > 0 {
        bytes.extend(block(1)?);
    }
    Ok(bytes)
}

/// The VCOM chip's address, once it has shown itself to be one whose registers are known.
fn identify(port: &mut Port) -> Result<u8> {
    let absent = "this bitstream's panel has no VCOM chip; its description would name one under [vcom]";
    let address = port.vcom_address().context(Refusal::new(absent.to_owned()))?;
    let identity = read(port, address, VCOM_ID_POINTER)?;
    refuse_unless!(
        identity == VCOM_ID,
        "the chip at {address:#04x} gives the identity {identity:#06x}, not a BUF16821's {VCOM_ID:#06x}; its registers \
         are unknown, so it is left alone"
    );
    Ok(address)
}

pub fn vcom(port: &mut Port) -> Result<u16> {
    let address = identify(port)?;
    Ok(read(port, address, VCOM_POINTER)? & VCOM_MAX)
}

pub fn set_vcom(port: &mut Port, value: u16) -> Result<()> {
    ensure!(value <= VCOM_MAX, "VCOM is 0 to {VCOM_MAX}, not {value}");
    let address = identify(port)?;
    let outcome = port.turn(|turn| turn.exchange(Command::Vcom, value.into()))?.0;
    refuse_unless!(
        outcome != Outcome::Refused,
        "VCOM can only be set while the panel is powered; run `ctl power on` first"
    );
    done(outcome)?;
    let kept = read(port, address, VCOM_POINTER)? & VCOM_MAX;
    ensure!(
        kept == value,
        Unreachable(format!("the chip kept {kept}; check the wire from i2c_write to the panel's write pin"))
    );
    Ok(())
}
