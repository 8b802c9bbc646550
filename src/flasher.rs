//! Writing a build into a board's flash.

use crate::attached::Attached;
use crate::error::Unreachable;
use crate::{Build, Connection, Power};
use anyhow::{Context, Result, ensure};
use lvdsgen_flow::hookup::{self, Hookup};
use lvdsgen_flow::{flash::Flash, stored, tools};
use lvdsgen_plan::Refusal;
use std::{ffi::OsString, io::Write, path::Path, time::Duration};

/// How long the board's serial port may take to answer.
const PATIENCE: Duration = Duration::from_secs(3);

/// Does what `lvdsgen flash` does.
///
/// ```
/// # let folder = "tests/lasting/plain-build";
/// let build = lvdsgen::Build::open(folder)?;
/// let command = lvdsgen::Flasher::new(&build, Some("openFPGALoader"))?.command();
/// assert!(command.contains(&"--write-flash".into()));
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[must_use]
pub struct Flasher {
    flash: Flash,
    port: Option<String>,
    force: bool,
    /// Why the build must be made again.
    fault: Option<String>,
}

impl Flasher {
    /// Takes the `programmer` of that name, or else the first that is installed and knows the board. It refuses
    /// a build that lies beside a wiring sheet for other wires.
    pub fn new(build: &Build, programmer: Option<&str>) -> Result<Self> {
        let first = &build.designs()[0];
        ensure!(
            first.design.extras.preset.is_none() || build.designs().len() > 1,
            "this is one preset, which would boot others that are not there; give the folder that it lies in"
        );
        let (folder, hookups) = (
            build.bitstream().with_file_name(""),
            build.designs().iter().flat_map(stored::Build::designs).map(Hookup::new),
        );
        hookup::ensure_sheet_fits(&folder, hookups, "build again with the sheet's panel and options")?;
        let fault = build.designs().iter().find_map(|design| design.known_fault());
        Ok(Self { flash: Flash::new(first, build.bitstream(), programmer)?, port: None, force: false, fault })
    }

    /// The board's serial port. It chooses among several boards, and the panel is taken down through it.
    pub fn port(self, port: impl Into<String>) -> Self {
        Self { port: Some(port.into()), ..self }
    }

    /// Writes even a build with a known fault, and even to a board that does not show as the build's or whose panel
    /// cannot be taken down.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Lifts the flash's write protection. A bootloader that it guards is overwritten.
    pub fn unprotect_flash(mut self, unprotect: bool) -> Self {
        self.flash.unprotect = unprotect;
        self
    }

    /// The programmer's name, and then its arguments, for a computer that has only this board plugged in.
    pub fn command(&self) -> Vec<OsString> {
        self.flash.command()
    }

    /// All that is run, in order. That command is the last, after one for any modes and pictures that have a flash of
    /// their own.
    pub fn commands(&self) -> Vec<Vec<OsString>> {
        self.flash.commands()
    }

    /// The same for the boards that are plugged in now. Fails where [`run`](Self::run) would refuse them, and opens no
    /// device.
    pub fn checked_commands(&self) -> Result<Vec<Vec<OsString>>> {
        self.ensure_sound()?;
        self.aim().map(|(flash, _)| flash.commands())
    }

    /// Fails if the programmer is not installed.
    pub fn ensure_installed(&self) -> Result<()> {
        tools::require(self.flash.tool).map(drop)
    }

    /// Makes sure that the board is the build's, and takes its panel down if its serial port answers. Then writes the
    /// flash and reads it back, and fails if the programmer says that the FPGA did not start. Notes on the panel, and
    /// all that the programmer prints, go to `log` as they come.
    pub fn run(&self, log: &mut dyn Write) -> Result<()> {
        self.ensure_sound()?;
        self.ensure_installed()?;
        let (flash, port) = self.aim()?;
        match take_down(port.as_deref(), log) {
            Err(error) if self.force => _ = writeln!(log, "warning: the panel was not taken down: {error:#}"),
            result => result.context("the panel could not be taken down, so nothing was written; --force goes on")?,
        }
        flash.run(log)
    }

    fn ensure_sound(&self) -> Result<()> {
        self.fault.clone().filter(|_| !self.force).map_or(Ok(()), |fault| Err(Refusal::new(fault).into()))
    }

    /// The programmer, held to the right device, and that board's serial port.
    fn aim(&self) -> Result<(Flash, Option<String>)> {
        if let Some(port) = &self.port {
            let absent = format!("there is no serial port {port}; plug the board in, and look in /dev/serial/by-id");
            ensure!(Path::new(port).exists(), Unreachable(absent));
        }
        let (attached, mut flash) = (Attached::now()?, self.flash.clone());
        let device = attached.to_flash(&flash.board, self.port.as_deref(), self.force)?;
        let uart = device.and_then(|it| it.uart(&flash.board).or_else(|| it.uart(attached.recognise(it)?)));
        flash.device = device.filter(|_| attached.is_crowded(&flash.board)).cloned();
        Ok((flash, self.port.clone().or(uart)))
    }
}

/// A board that does not answer may hold any design, or none, so that is no error.
fn take_down(port: Option<&str>, log: &mut dyn Write) -> Result<()> {
    let why = match port.map(|port| Connection::open(port, PATIENCE)) {
        Some(Ok(mut board)) => {
            if board.status()?.power != Power::Off {
                writeln!(log, "note: taking the panel down first").ok();
            }
            return board.set_power_and_wait(false);
        }
        Some(Err(error)) => error.to_string().lines().next().unwrap_or_default().to_owned(),
        None => "the board's serial port is not known; --port names it".to_owned(),
    };
    writeln!(log, "note: a lit panel cannot be taken down first ({why})").ok();
    Ok(())
}
