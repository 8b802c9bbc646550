//! A simulated board behind a pseudo-terminal.

use crate::progress::{self, Progress};
use crate::{Engine, Plan, names};
use anyhow::{Context, Result, ensure};
use lvdsgen_flow::folder::Folder;
use lvdsgen_plan::bridge::{Timing, edid};
use lvdsgen_plan::{Miswiring, refuse_unless};
use lvdsgen_receiver::picture::Picture;
use serialport::{SerialPort, TTYPort};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

const SCREEN: &str = "screen.png";

/// Does what `lvdsgen emulate` does: runs the gateware, with shortened waits, for a [`Connection`](crate::Connection)
/// to talk to.
///
/// This is a production test, which takes the path of any board's serial port. Here it is tried on the emulator.
///
/// ```
/// use lvdsgen::{Connection, Emulator, Engine, Power, Project};
/// use std::{thread, time::Duration};
///
/// fn production_test(port: &str) -> lvdsgen::Result<bool> {
///     let mut board = Connection::open(port, Duration::from_secs(60))?;
///     for pattern in ["red", "green", "blue"] {
///         board.set_pattern(pattern)?;
///         // Here an operator or a camera looks at the panel.
///     }
///     let (status, edid) = (board.status()?, board.read_edid()?);
///     board.set_power(false)?;
///     let healthy = status.power == Power::On && !status.link_fault && !status.backlight_fault;
///     Ok(healthy && status.pattern == "blue" && edid.len() == 128)
/// }
///
/// # let panel = "tests/fixtures/tiny.toml";
/// let mut emulated = Emulator::new(&Project::new(panel).plan()?).engine(Engine::Builtin).start()?;
/// let port = emulated.port().to_owned();
/// let test = thread::spawn(move || production_test(&port));
/// while !test.is_finished() {
///     emulated.serve()?;
/// }
/// assert!(test.join().unwrap()?);
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[must_use]
pub struct Emulator<'a> {
    plan: &'a Plan,
    engine: Engine,
    cable: Miswiring,
    edid: Option<PathBuf>,
    out: Option<PathBuf>,
    progress: Progress<'a>,
}

impl<'a> Emulator<'a> {
    /// Each setting has the default of the command's option.
    pub fn new(plan: &'a Plan) -> Self {
        let (engine, cable, edid, out) = Default::default();
        Self { plan, engine, cable, edid, out, progress: progress::silent() }
    }

    /// The simulator.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Crosses P and N of these pairs in the emulated cable.
    pub fn cable_invert(mut self, pairs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.cable.invert = names::all(pairs);
        self
    }

    /// Leads the board's ports to these ports of the panel, counted from 1.
    pub fn cable_port_order(mut self, ports: impl IntoIterator<Item = usize>) -> Self {
        self.cable.port_order = ports.into_iter().collect();
        self
    }

    /// A binary EDID for the panel's EEPROM, in place of one with the plan's mode.
    pub fn edid(self, file: impl Into<PathBuf>) -> Self {
        Self { edid: Some(file.into()), ..self }
    }

    /// Keeps `screen.png` in this folder up to date with what the panel shows.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// As [`Simulator::progress`](crate::Simulator::progress).
    pub fn progress(self, show: impl Fn(&str, Option<f64>) + 'a) -> Self {
        Self { progress: Box::new(show), ..self }
    }

    /// Runs the board until its panel is lit.
    pub fn start(self) -> Result<EmulatedBoard> {
        let plan = &self.plan.inner;
        refuse_unless!(
            plan.bridge().is_none(),
            "the emulator has no video to feed a bridge; try `sim --input rgb --image`"
        );
        let cable = self.cable.remap(&plan.panel.link).context("the emulated cable cannot be made")?;
        let edid = match &self.edid {
            Some(path) => eeprom(path).with_context(|| format!("cannot put {} in the EEPROM", path.display()))?,
            None => edid::write(&plan.panel, &Timing::new(&plan.mode, plan.panel.link.ports), 24).to_vec(),
        };
        self.out.as_ref().map(|out| Folder::open(out, &[SCREEN])).transpose()?;
        let board = lvdsgen_sim::emulator::Emulator::new(plan, self.engine.resolve(), cable, edid, &self.progress)?;
        let (terminal, far_end) = TTYPort::pair().context("cannot make a pseudo-terminal")?;
        let path = far_end.name().context("the pseudo-terminal has no path")?;
        Ok(EmulatedBoard { board, terminal, _far_end: far_end, path, out: self.out, stale: true, shown: None })
    }
}

fn eeprom(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(257).read_to_end(&mut bytes)?;
    ensure!(matches!(bytes.len(), 128 | 256), "it must be a binary EDID of 128 or 256 bytes");
    Ok(bytes)
}

/// A board that an [`Emulator`] has started. It runs only inside [`serve`](Self::serve).
pub struct EmulatedBoard {
    board: lvdsgen_sim::emulator::Emulator,
    terminal: TTYPort,
    /// Our own hold on the far end keeps the terminal open between one connection and the next.
    _far_end: TTYPort,
    path: String,
    out: Option<PathBuf>,
    /// The board has had bytes since the screen was last looked at.
    stale: bool,
    shown: Option<Picture>,
}

impl EmulatedBoard {
    /// The path of its serial port.
    pub fn port(&self) -> &str {
        &self.path
    }

    /// Answers what has come on the serial port, or waits a moment for it. Call it in a loop.
    ///
    /// Gives the path of `screen.png` if it has just written a new one.
    pub fn serve(&mut self) -> Result<Option<PathBuf>> {
        let mut bytes = [0; 64];
        match self.terminal.read(&mut bytes) {
            Ok(count) => {
                // A program that never reads must not stop the board.
                self.terminal.write_all(&self.board.exchange(&bytes[..count])).ok();
                self.stale = true;
                Ok(None)
            }
            Err(error) if error.kind() != ErrorKind::TimedOut => Err(error).context("lost the terminal"),
            Err(_) if std::mem::take(&mut self.stale) => self.rest(),
            Err(_) => Ok(None),
        }
    }

    /// The line has gone quiet, which leaves time to look at the screen.
    fn rest(&mut self) -> Result<Option<PathBuf>> {
        self.board.pause();
        let Some(out) = &self.out else { return Ok(None) };
        let screen = self.board.screen(|| self.terminal.bytes_to_read().is_ok_and(|waiting| waiting > 0));
        let Some(picture) = screen.filter(|picture| self.shown.as_ref() != Some(picture)) else { return Ok(None) };
        let mut folder = Folder::open(out, &[SCREEN])?;
        folder.put(SCREEN, picture.to_png())?;
        folder.commit()?;
        self.shown = Some(picture);
        Ok(Some(out.join(SCREEN)))
    }
}
