//! Writes a build into the board's flash, with an outside programmer.

use crate::stored::Build;
use crate::tools::{self, OPENFPGALOADER};
use crate::usb::{self, Device};
use anyhow::{Context, Result, bail};
use lvdsgen_bsp::tool::{Failed, Tool};
use lvdsgen_bsp::{Board, Signal};
use std::{ffi::OsString, io::Write, path::Path, path::PathBuf};

pub const NO_BOARD: &str =
    "no board was found: plug it in with a USB cable that has data wires; `lsusb -d 0403:` must list it";
const NO_PERMISSION: &str = "no permission to use the board: run `sudo usermod -aG plugdev $USER`, log in again and \
    plug the board in again; the programmer's udev rules must be installed";
const IN_USE: &str = "the board is in use: close any other programmer";
const NOT_VERIFIED: &str = "the flash does not read back what was written: check the board's jumpers and supply, and try again; \
    if iceprog cannot write this flash chip, give --programmer openfpgaloader";
const NOT_STARTED: &str = "the flash was written, but the FPGA did not start from it: check that the build is for this \
    board, and the board's jumpers and supply; then plug it in again";
const PROTECTED: &str = "the flash is write-protected, so nothing was written: give --unprotect-flash, now and each \
    later time\nthat overwrites any bootloader in it: a ULX3S then no longer takes designs through US2, nor passes US1 \
    on to its ESP32; to put that back, follow fpga/dfu/README.md of github.com/emard/ulx3s-bin";
const GAVE_UP: &str = "openFPGALoader gave up before it had checked the flash, which may now be empty: plug the board \
    in again, straight into the computer, and try again";
/// How openFPGALoader says that it stops at a protected flash.
const SAYS_PROTECTED: &str = "block protection is set";
/// And that it goes on to read a SPI flash back.
const SAYS_VERIFYING: &str = "Verifying write";

/// A programmer, set to write a board's flash and read it back.
#[derive(Clone)]
pub struct Flash {
    pub tool: &'static Tool,
    pub board: Board,
    /// Without one, the programmer opens the first that it finds.
    pub device: Option<Device>,
    /// Lifts the flash's write protection.
    pub unprotect: bool,
    bitstream: PathBuf,
    /// What goes into a second flash, beside the bitstream's own.
    data: Option<PathBuf>,
    heartbeat: Option<Signal>,
}

impl Flash {
    /// Takes the programmer that is `asked` for by name, or else the first that is installed and knows the board.
    pub fn new(build: &Build, bitstream: &Path, asked: Option<&str>) -> Result<Self> {
        let (design, board) = (&build.design, build.design.board());
        let own = board.family.tools().programmer.filter(|_| board.programmer.iceprog);
        let loader = board.programmer.openfpgaloader.as_ref().map(|_| &OPENFPGALOADER);
        let is_asked = |tool: &&Tool| asked.is_none_or(|asked| asked.eq_ignore_ascii_case(tool.name()));
        let usable = own.into_iter().chain(loader).filter(is_asked);
        let tool = usable.min_by_key(|tool| tools::find(tool).is_none()).with_context(|| {
            let which = if asked.is_some() { "this programmer" } else { "a programmer" };
            format!(
                "the description of {} does not name {which}; add it under [programmer] and build again",
                board.name
            )
        })?;
        // An earlier release showed no heartbeat on a board with few LEDs.
        let heartbeat = board.heartbeat().filter(|_| design.board_facts.winks == board.facts().winks);
        // An absolute path cannot be taken for an option.
        let (bitstream, data) = (std::path::absolute(bitstream)?, build.data().map(std::path::absolute).transpose()?);
        Ok(Self { tool, board: board.clone(), device: None, unprotect: false, bitstream, data, heartbeat })
    }

    /// The programmer's name, and then its arguments.
    pub fn command(&self) -> Vec<OsString> {
        let (mut words, place) =
            (vec![self.tool.name().to_owned()], self.device.as_ref().map(|it| (it.bus, it.address)));
        if let Some(name) = self.board.programmer.openfpgaloader.as_deref().filter(|_| *self.tool == OPENFPGALOADER) {
            // Without --write-flash, openFPGALoader loads the FPGA's own memory, which most boards are not wired for.
            words.extend(["--board", name, "--write-flash", "--verify"].map(str::to_owned));
            words.extend(self.unprotect.then(|| "--unprotect-flash".to_owned()));
            // It ignores a serial number on some boards, and its 0.10 reads a leading zero as octal.
            words.extend(place.iter().flat_map(|(bus, address)| ["--busdev-num".into(), format!("{bus}:{address}")]));
        } else {
            words.extend(self.unprotect.then(|| "-p".to_owned()));
            words.extend(place.iter().flat_map(|(bus, address)| ["-d".into(), format!("d:{bus}/{address}")]));
        }
        words.into_iter().map(OsString::from).chain([self.bitstream.clone().into()]).collect()
    }

    /// The same for the data, where that has a flash of its own. It is written first, so that the new design finds it.
    fn data_command(&self) -> Option<Vec<OsString>> {
        let mut words = self.command();
        words.splice(words.len() - 1.., ["--external-flash".into(), self.data.clone()?.into()]);
        Some(words)
    }

    /// All that [`run`](Self::run) runs, in order.
    pub fn commands(&self) -> Vec<Vec<OsString>> {
        self.data_command().into_iter().chain([self.command()]).collect()
    }

    /// Runs the programmer, and passes all that it prints on to `log` as it comes.
    pub fn run(&self, log: &mut dyn Write) -> Result<()> {
        self.data_command().map_or(Ok(()), |command| self.execute(&command, Some(SAYS_VERIFYING), log))?;
        self.execute(&self.command(), self.board.family.tools().loader_success, log)
    }

    /// It has only succeeded if it has printed `success`.
    fn execute(&self, command: &[OsString], success: Option<&str>, log: &mut dyn Write) -> Result<()> {
        let (status, output) = tools::execute(self.tool, &command[1..], Path::new("."), log)?;
        // Both programmers exit with 0 when an iCE40 does not start, and openFPGALoader also when it fails to verify.
        let says_failed =
            failed_steps(&output).next().is_some() || cdone_stayed_low(&output) || output.contains(SAYS_PROTECTED);
        if !status.success() || says_failed {
            let unexplained =
                || format!("{} did not finish its work ({status}); its own words are above", self.tool.name());
            bail!(Failed(explain(&output, status.success(), self.heartbeat).unwrap_or_else(unexplained)));
        }
        if success.is_some_and(|words| !output.contains(words)) {
            bail!(Failed(GAVE_UP.to_owned()));
        }
        Ok(())
    }
}

/// The steps of which openFPGALoader says that they failed. Its verdict, `FAIL` or `Fail`, ends the step's line or has
/// the next to itself.
fn failed_steps(output: &str) -> impl Iterator<Item = &str> {
    let lines = || output.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    lines().zip([""].into_iter().chain(lines())).filter_map(|(line, before)| match line {
        "FAIL" | "Fail" => Some(before),
        _ if line.ends_with("FAIL") || line.ends_with("Fail") => Some(line),
        _ => ["FAIL", "Verification failed"].iter().any(|words| line.starts_with(words)).then_some(line),
    })
}

/// iceprog reads CDONE before it starts, under reset, and last of all when it has let the FPGA go.
fn cdone_stayed_low(output: &str) -> bool {
    output.rsplit_once("cdone: ").is_some_and(|(_, level)| level.starts_with("low"))
}

/// The cause and cure of a failure. The phrases are those of iceprog, openFPGALoader and libftdi.
fn explain(output: &str, exited_well: bool, heartbeat: Option<Signal>) -> Option<String> {
    let not_started =
        format!("{NOT_STARTED}{}", heartbeat.map(|led| format!(", and see whether {led} blinks")).unwrap_or_default());
    let is_start = |step: &str| ["CDONE", "Reset", "Refresh"].iter().any(|word| step.contains(word));
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| output.contains(phrase));
    Some(if says(&["Can't find iCE FTDI USB device"]) {
        // iceprog says this whenever it cannot open the device.
        match usb::list().map(|all| all.iter().any(|it| matches!(it.id.as_str(), "0403:6010" | "0403:6014"))) {
            Some(true) => format!("{NO_PERMISSION}\nor else {IN_USE}"),
            Some(false) => NO_BOARD.to_owned(),
            None => format!("{NO_BOARD}\nor else there is {NO_PERMISSION}"),
        }
    } else if says(&["usb_open() failed", "inappropriate permissions", "LIBUSB_ERROR_ACCESS"]) {
        NO_PERMISSION.to_owned()
    } else if says(&["device not found"]) {
        NO_BOARD.to_owned()
    } else if says(&["unable to claim usb device"]) {
        IN_USE.to_owned()
    } else if says(&[SAYS_PROTECTED]) {
        PROTECTED.to_owned()
    } else if says(&["Found difference between flash and file", "Verification failed"]) {
        NOT_VERIFIED.to_owned()
    } else if failed_steps(output).next().is_some_and(is_start) {
        not_started
    } else if exited_well && cdone_stayed_low(output) {
        let sign = heartbeat.map_or("`ctl status` answers".to_owned(), |led| format!("{led} blinks"));
        format!("{not_started}\niceprog waits only 250 ms for the FPGA, so if {sign} now, it has started after all")
    } else {
        return None;
    })
}
