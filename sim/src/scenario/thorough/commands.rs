//! The serial commands, and the I²C bus behind them.

use super::script::Script;
use crate::scenario::steps;
use crate::testbench::chips::Chip;
use anyhow::{Context, Result};
use lvdsgen_hdl::control::{pwm::Pwm, sequencer::Step};
use lvdsgen_hdl::protocol::{self, Command, Identity, InputMode, Outcome, PAUSE_MS, REPLY_MARK, REQUEST_MARK};
use lvdsgen_hdl::protocol::{VCOM_ID, VCOM_ID_POINTER, VCOM_POINTER, WIRING_KEY};
use lvdsgen_hdl::remap::Remap;
use std::time::Duration;

/// Between them, these give each bit both levels, and the opposite of its neighbours'.
pub(super) const ALTERNATE: [u32; 2] = [0x5555_5555, 0xaaaa_aaaa];

/// Every word that can be read, and every setting: written, read back, and kept when a bad value comes.
pub(super) fn registers(script: &mut Script) -> Result<()> {
    let (config, subject) = (script.config, script.subject);
    let input_bits = subject.input.as_ref().map_or(0, |input| input.1);
    let identity = Identity { input_bits, ..Identity::new(config, subject.patterns() as usize) };
    (0..).zip(identity.to_words()).try_for_each(|(index, word)| script.read(Command::Identity, index, word))?;
    for word in 0..=InputMode::WORDS as u32 {
        let in_a_bridge = if word < InputMode::WORDS as u32 { Outcome::Done } else { Outcome::BadValue };
        script.ask(Command::Input, word, if input_bits == 0 { Outcome::Refused } else { in_a_bridge })?;
    }
    read_back(script)?;

    let (ports, pairs) = (config.board_link().ports as u32, config.board_link().pairs().len() as u32);
    let (least, last) = (u32::from(config.panel.backlight.min_duty_percent), subject.patterns() - 1);
    let turned =
        |by: u32| (0..ports).fold(0, |order, port| order | ((port + by) % ports) << (Remap::ORDER_AT + 2 * port));
    let remaps = (0..ports.max(2)).map(|by| turned(by) | ALTERNATE[by as usize % 2] & ((1 << pairs) - 1));
    let jeida = u32::from(script.status.jeida);
    let sound = [
        (Command::Pattern, vec![10, last, config.pattern as u32]),
        (Command::Colour, ALTERNATE.map(|bits| bits >> 2).into()),
        (Command::Brightness, vec![least, 100, 63.max(least), config.brightness.into()]),
        (Command::Mapping, vec![1 - jeida, jeida]),
        (Command::Select, vec![1, 2, 0]),
        (Command::Power, vec![0, 1]),
        (Command::Remap, remaps.chain([script.remap]).collect()),
    ];
    for (command, values) in sound {
        values.into_iter().try_for_each(|value| script.set(command, value).and_then(|()| read_back(script)))?;
    }

    let bit = |bit: u32| 1 << bit;
    let remaps = (pairs..Remap::ORDER_AT).chain(Remap::ORDER_AT + 2 * ports..32).map(|unused| turned(0) | bit(unused));
    let keys = (7..32).map(|wrong| WIRING_KEY << 16 ^ bit(wrong));
    let unsound: [(_, Vec<u32>); 8] = [
        (Command::Pattern, (5..32).map(bit).chain([last + 1]).collect()),
        (Command::Colour, vec![bit(30), bit(31)]),
        (Command::Brightness, least.checked_sub(1).into_iter().chain([101, 104, 112, 100 | bit(7)]).collect()),
        (Command::Mapping, (1..8).map(bit).collect()),
        (Command::Select, (2..8).map(bit).chain([3]).collect()),
        (Command::Power, (1..8).map(bit).collect()),
        (Command::Remap, remaps.chain((ports > 1).then_some(0)).collect()),
        (Command::WiringTest, keys.chain([WIRING_KEY << 16 | (2 * pairs)]).collect()),
    ];
    for (command, values) in unsound {
        values.into_iter().try_for_each(|value| script.ask(command, value, Outcome::BadValue).map(drop))?;
    }
    read_back(script)
}

fn read_back(script: &mut Script) -> Result<()> {
    script.read(Command::GetColour, 0, script.colour)?;
    script.read(Command::GetRemap, 0, script.remap)?;
    script.rests_in(Step::Off)
}

/// A code that is no command is answered as such, and a damaged frame not at all.
pub(super) fn frames(script: &mut Script) -> Result<()> {
    let answer = |script: &mut Script, bytes: &[u8]| {
        script.bench.send(bytes);
        script.bench.await_reply()
    };
    for code in (Command::ALL.len() as u8..32).chain([0, 0x22, 0x42, 0x82]) {
        let found = answer(script, &protocol::frame(REQUEST_MARK, code, 0));
        let wanted = protocol::frame(REPLY_MARK, Outcome::UnknownCommand as u8, 0);
        script.expect(&format!("the reply to the code {code}"), &found[..], &wanted)?;
    }
    let sound = protocol::request(Command::Power, 0);
    for byte in [2, 6, 7] {
        let mut damaged = sound;
        damaged[byte] ^= 1;
        let found = answer(script, &damaged);
        script.expect("the reply to a wrong checksum", found, Vec::new())?;
    }
    let found = answer(script, &protocol::frame(REQUEST_MARK ^ 1, Command::Power as u8, 0));
    script.expect("the reply to a wrong first byte", found, Vec::new())?;
    // A line that is held low, as while a cable is plugged in, starts one byte and no more.
    for (is_low, bits) in [(true, 15.0), (false, 2.0)] {
        script.bench.inputs.uart_low = is_low;
        script.bench.wait(Duration::from_secs_f64(bits / script.bench.fixture.baud));
    }
    script.ask(Command::Status, 0, Outcome::Done).context("after the line was held low")?;
    for (pause, request, length) in [(PAUSE_MS + 2, sound, 0), (PAUSE_MS - 2, protocol::request(Command::Status, 0), 8)]
    {
        script.bench.wait(script.ms(PAUSE_MS + 2));
        script.bench.send(&request[..4]);
        script.bench.wait(script.ms(pause));
        let found = answer(script, &request[4..]).len();
        script.expect(&format!("after a pause of {pause} ms, the reply's length"), found, length)?;
    }
    script.rests_in(Step::Off)
}

/// Probes and reads a memory, which must never be written, and finds a bus that is held low.
pub(super) fn i2c(script: &mut Script) -> Result<()> {
    let bytes: Vec<u8> = (0..=255_u8).map(|pointer| pointer.wrapping_mul(167) ^ 0x3c).collect();
    let memory = Chip::eeprom(bytes.clone());
    for (address, pointers) in [(0x2a, [0x55, 0x0f]), (0x55, [0xaa, 0xf0])] {
        script.ask(Command::I2cProbe, address, Outcome::Unanswered)?;
        script.ask(Command::I2cRead, address, Outcome::Unanswered)?;
        script.bench.bus.chips = vec![(address as u8, memory.clone())];
        script.read(Command::I2cProbe, address, 0)?;
        for pointer in pointers {
            let word = u16::from_be_bytes([bytes[pointer], bytes[pointer + 1]]);
            script.read(Command::I2cRead, address | (pointer as u32) << 8, word.into())?;
        }
        script.expect("the memory unwritten", script.bench.bus.chips[0].1 == memory, true)?;
    }
    for value in [0x07, 0x78, 0xd5, 0x1_0055, 0x8000_0055] {
        script.ask(Command::I2cProbe, value, Outcome::BadValue)?;
    }
    script.ask(Command::Vcom, 0, Outcome::Refused)?;
    for (scl, sda, outcome) in
        [(true, false, Outcome::BusStuck), (false, true, Outcome::BusStuck), (false, false, Outcome::Done)]
    {
        let bench = &mut *script.bench;
        (bench.inputs.scl_held, bench.inputs.sda_held, bench.bus.shorted) = (scl, sda, sda);
        script.ask(Command::I2cProbe, 0x55, outcome)?;
    }
    Ok(())
}

/// Under a powered panel, VCOM is written to a chip that has given the right identity, and to no other.
pub(super) fn vcom(script: &mut Script) -> Result<()> {
    let Some(address) = script.config.panel.vcom.map(|chip| chip.address) else { return Ok(()) };
    let pointing = |pointer: u8| u32::from(address) | u32::from(pointer) << 8;
    for identity in [VCOM_ID ^ 1, VCOM_ID ^ 0x8000, VCOM_ID] {
        script.bench.bus.chips = vec![(address, Chip::Gamma { identity, vcom: VCOM_ID, burns: 0 })];
        // The right number in another register proves nothing.
        script.read(Command::I2cRead, pointing(VCOM_POINTER), VCOM_ID.into())?;
        script.ask(Command::Vcom, 0, Outcome::Refused)?;
        script.read(Command::I2cRead, pointing(VCOM_ID_POINTER), identity.into())?;
    }
    for value in ALTERNATE.map(|bits| bits >> 22) {
        script.read(Command::Vcom, value, 0)?;
        let wanted = Chip::Gamma { identity: VCOM_ID, vcom: value as u16, burns: 0 };
        script.expect("the VCOM chip", script.bench.bus.chips[0].1.clone(), wanted)?;
    }
    script.ask(Command::Vcom, 1024, Outcome::BadValue)?;
    script.rests_in(Step::Run)
}

/// The last period and its pulse have just the clocks that the design gives them, however wide the panel's window is.
fn pwm_is_exact(script: &mut Script, percent: u8) -> Result<()> {
    let clock = script.config.control_clock;
    let period = Pwm::period(clock, script.config.panel.backlight.pwm);
    let (rate, duty) = script.bench.power.pwm().context("the PWM has had no whole period")?;
    let found = [1.0, duty / 100.0].map(|share| (share * clock.0 / rate.0).round() as u64);
    let wanted = [u64::from(period), (u64::from(period) * u64::from(percent)).div_ceil(100)];
    script.expect(&format!("at {percent} %, the PWM's period and pulse in clocks"), found, wanted)
}

/// Under a lit panel: the duty at the PWM pin, and each way to set `lvds_sel`.
pub(super) fn pins(script: &mut Script) -> Result<()> {
    script.await_light()?;
    let least = script.config.panel.backlight.min_duty_percent;
    for percent in [least, 85.max(least), 100, 42.max(least), script.config.brightness] {
        script.set(Command::Brightness, percent.into())?;
        let duty = steps::duty(script.bench, percent);
        if percent < 100 {
            script.expect_passed([duty])?;
            pwm_is_exact(script, percent)?;
        } else {
            // A line that stays high has no period to measure.
            let fell =
                script.bench.run_until(2 * steps::pwm_period(script.bench), |bench| !bench.supply().backlight_pwm);
            script.expect("a gap in the PWM at 100 %", fell, false)?;
        }
    }
    let jeida = u32::from(script.status.jeida);
    for mapping in [1 - jeida, jeida] {
        script.set(Command::Mapping, mapping)?;
        for select in [1, 2, 0] {
            script.set(Command::Select, select)?;
            script.rests_in(Step::Run)?;
        }
    }
    Ok(())
}
