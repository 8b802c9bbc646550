//! The chips on the panel's I²C bus.

use super::port::{Port, done};
use crate::error::Unreachable;
use anyhow::{Context, Result, ensure};
use lvdsgen_hdl::protocol::{Command, Outcome, VCOM_ID, VCOM_ID_POINTER, VCOM_POINTER};
use lvdsgen_plan::{Refused, refuse_unless};

const EDID_ADDRESS: u8 = 0x50;
const EDID_HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
const VCOM_MAX: u16 = 0x3ff;

pub fn scan(port: &mut Port) -> Result<Vec<u8>> {
    let mut found = Vec::new();
    for address in 0x08..=0x77 {
        let outcome = port.exchange(Command::I2cProbe, address.into())?.0;
        if outcome != Outcome::Unanswered {
            done(outcome)?;
            found.push(address);
        }
    }
    Ok(found)
}

fn read(port: &mut Port, address: u8, pointer: u8) -> Result<u16> {
    Ok(port.ask(Command::I2cRead, u32::from(address) | u32::from(pointer) << 8)? as u16)
}

pub fn edid(port: &mut Port) -> Result<Vec<u8>> {
    let mut block = |number: u8| {
        let pairs = (0..64).map(|pair| read(port, EDID_ADDRESS, 128 * number + 2 * pair).map(u16::to_be_bytes));
        let bytes = pairs.collect::<Result<Vec<_>>>()?.concat();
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
    let address = port.vcom_address().context(Refused(absent.to_owned()))?;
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
    let outcome = port.exchange(Command::Vcom, value.into())?.0;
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
