//! Requests and replies on a serial port.

use crate::error::Unreachable;
use anyhow::{Context, Result, bail, ensure};
use lvdsgen_hdl::config::Config;
use lvdsgen_hdl::protocol::{self, Command, Identity, Outcome, Status};
use lvdsgen_panel::Link;
use lvdsgen_plan::{Refused, refuse_unless};
use serialport::{ClearBuffer, SerialPort};
use std::{io::ErrorKind, thread, time::Duration};

/// A request is sent this often. Every command can safely be carried out twice.
const TRIES: u32 = 3;

/// A remap has a bit for each inverted pair in so many bits, and above them two bits for each port.
pub const INVERTED_BITS: u32 = 24;

pub struct Port {
    port: Box<dyn SerialPort>,
    name: String,
    words: [u32; Identity::WORDS],
    /// Without its mode and name until [`Self::whole_identity`].
    pub identity: Identity,
}

impl Port {
    /// Opens the port, and asks the board what it is. `patience` is for all tries of one request.
    pub fn open(name: &str, patience: Duration) -> Result<Self> {
        // An exclusive hold outlives a `ctl` that is killed, and would lock the user out of the emulator.
        let port =
            serialport::new(name, Config::BAUD).timeout(patience / TRIES).exclusive(false).open().map_err(|error| {
                let advice = match error.kind() {
                    serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
                        "join the group that owns it (`sudo usermod -aG dialout $USER`), and log in again"
                    }
                    serialport::ErrorKind::NoDevice => {
                        "close any other program that has it open, and check the USB cable"
                    }
                    _ => "plug the board in and look in /dev/serial/by-id, or try `lvdsgen emulate`",
                };
                Unreachable(format!("cannot open {name}: {error}\n{advice}"))
            })?;
        let words = [0; Identity::WORDS];
        let mut board = Self { port, name: name.to_owned(), words, identity: Identity::from_words(words) };
        board.read_identity([0, 4])?;
        let Identity { version, ports, depth, .. } = board.identity;
        refuse_unless!(
            version <= protocol::VERSION,
            "the board speaks protocol {version}, which needs a newer lvdsgen"
        );
        ensure!(
            matches!((ports, depth), (1 | 2 | 4, 6 | 8 | 10)),
            Unreachable(format!("{name} answers, but not as an lvdsgen bitstream"))
        );
        Ok(board)
    }

    pub fn whole_identity(&mut self) -> Result<Identity> {
        self.read_identity((1..4).chain(Identity::NAME_AT / 4..Identity::WORDS))?;
        Ok(self.identity.clone())
    }

    fn read_identity(&mut self, words: impl IntoIterator<Item = usize>) -> Result<()> {
        for index in words {
            self.words[index] = self.ask(Command::Identity, index as u32)?;
            // The name comes last, and ends with a zero byte.
            if index >= Identity::NAME_AT / 4 && self.words[index] >> 24 == 0 {
                break;
            }
        }
        self.identity = Identity::from_words(self.words);
        Ok(())
    }

    /// Sends a command that must succeed.
    pub fn ask(&mut self, command: Command, value: u32) -> Result<u32> {
        let (outcome, value) = self.exchange(command, value)?;
        done(outcome).map(|()| value)
    }

    pub fn set(&mut self, command: Command, value: u32) -> Result<()> {
        self.ask(command, value).map(drop)
    }

    pub fn link(&self) -> Link {
        Link { ports: self.identity.ports.into(), depth: self.identity.depth.into(), ..Link::default() }
    }

    pub fn vcom_address(&self) -> Option<u8> {
        Some(self.identity.vcom_address).filter(|&address| address != 0)
    }

    pub fn status(&mut self) -> Result<Status> {
        self.ask(Command::Status, 0).map(Status::from_value)
    }

    pub fn exchange(&mut self, command: Command, value: u32) -> Result<(Outcome, u32)> {
        let mut heard = false;
        for _ in 0..TRIES {
            let mut reply = [0; 8];
            let sent = self.port.clear(ClearBuffer::Input).map_err(std::io::Error::from);
            let sent = sent.and_then(|()| self.port.write_all(&protocol::request(command, value)));
            match sent.and_then(|()| self.port.read_exact(&mut reply)) {
                Err(error) if error.kind() != ErrorKind::TimedOut => {
                    return Err(error).context(Unreachable(format!("lost {}; check the USB cable", self.name)));
                }
                _ => heard |= reply != [0; 8],
            }
            if let Some((code, value)) = protocol::read_reply(reply) {
                return Ok((
                    Outcome::from_code(code).context(Refused("the board's reply needs a newer lvdsgen".to_owned()))?,
                    value,
                ));
            }
            // Lets the board drop whatever half a frame it holds.
            thread::sleep(Duration::from_millis(2 * u64::from(protocol::PAUSE_MS)));
        }
        let what = if heard { "only garbled replies from" } else { "timed out: no reply from" };
        bail!(Unreachable(format!(
            "{what} {}\ncheck that the board holds an lvdsgen bitstream (led7 blinks; else `lvdsgen flash`), and that this \
             is its UART: of an FTDI chip's two ports it is the second, often /dev/ttyUSB1",
            self.name
        )))
    }
}

/// Any outcome but `Done` as an error.
pub fn done(outcome: Outcome) -> Result<()> {
    let refused = |why: &str| Err(Refused(why.to_owned()).into());
    let unreachable = |why: &str| Err(Unreachable(why.to_owned()).into());
    match outcome {
        Outcome::Done => Ok(()),
        Outcome::UnknownCommand => refused("the board's bitstream is too old for this; build and flash it again"),
        Outcome::BadValue => refused("the board refused the value, and nothing changed"),
        Outcome::Refused => refused("the board does not allow this as things stand; see `ctl status`"),
        Outcome::Unanswered => unreachable("no chip answered on I²C; check the wires, and see `ctl i2c scan`"),
        Outcome::BusStuck => unreachable(
            "an I²C line is held low; check the pull-up resistors, look for a short, and make sure that the chip is \
             powered",
        ),
    }
}
