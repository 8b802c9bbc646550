//! Writes a build into the board's flash, with an outside programmer.

use crate::report::Build;
use crate::tools::{self, OPENFPGALOADER};
use anyhow::{Context, Result, bail};
use lvdsgen_bsp::tool::{Failed, Tool};
use std::io::{self, Read, Write};
use std::{ffi::OsString, fs, path::Path, process::ExitStatus};

const NO_BOARD: &str =
    "no board was found: plug it in with a USB cable that has data wires; `lsusb -d 0403:` must list it";
const NO_PERMISSION: &str = "no permission to use the board: run `sudo usermod -aG plugdev $USER`, log in again and \
    plug the board in again; the programmer's udev rules must be installed";
const IN_USE: &str = "the board is in use: close any other programmer";
const NOT_VERIFIED: &str =
    "the flash does not read back what was written: check the board's jumpers and supply, and try again";

/// A programmer, and its arguments for writing the flash and reading it back.
pub struct Flash {
    pub tool: &'static Tool,
    pub arguments: Vec<OsString>,
}

impl Flash {
    /// Takes the programmer that is `asked` for by name, or else the first that is installed and knows the board.
    pub fn new(build: &Build, asked: Option<&str>) -> Result<Self> {
        let board = &build.board;
        let own = board.family.tools().programmer.filter(|_| board.programmer.iceprog).map(|tool| (tool, vec![]));
        // Without --write-flash, openFPGALoader loads the FPGA's own memory, which most boards are not wired for.
        let loader = board.programmer.openfpgaloader.as_deref();
        let loader = loader.map(|name| (&OPENFPGALOADER, vec!["--board", name, "--write-flash", "--verify"]));
        let is_asked = |tool: &Tool| asked.is_none_or(|asked| asked.eq_ignore_ascii_case(tool.name()));
        let usable = own.into_iter().chain(loader).filter(|(tool, _)| is_asked(tool));
        let (tool, options) = usable.min_by_key(|(tool, _)| tools::find(tool).is_none()).with_context(|| {
            let which = if asked.is_some() { "this programmer" } else { "a programmer" };
            format!(
                "the description of {} does not name {which}; add it under [programmer] and build again",
                board.name
            )
        })?;
        // An absolute path cannot be taken for an option.
        let bitstream = std::path::absolute(&build.bitstream)?.into();
        Ok(Self { tool, arguments: options.into_iter().map(OsString::from).chain([bitstream]).collect() })
    }

    /// Runs the programmer, and passes all that it prints on to `log` as it comes.
    pub fn run(&self, log: &mut dyn Write) -> Result<()> {
        let (status, output) = self.run_showing_output(log)?;
        // openFPGALoader can exit with 0 after a chip fails to verify or to start.
        if !status.success() || output.contains("FAIL") || output.contains("Verification failed") {
            let unexplained =
                || format!("{} did not finish its work ({status}); its own words are above", self.tool.name());
            bail!(Failed(explain(&output, Path::new("/sys/bus/usb/devices")).unwrap_or_else(unexplained)));
        }
        Ok(())
    }

    fn run_showing_output(&self, log: &mut dyn Write) -> Result<(ExitStatus, String)> {
        let mut command = tools::command(self.tool)?;
        let run = move || -> io::Result<_> {
            let (mut reader, writer) = io::pipe()?;
            let mut child = command.args(&self.arguments).stdout(writer.try_clone()?).stderr(writer).spawn()?;
            drop(command);
            let (mut output, mut buffer) = (Vec::new(), [0; 4096]);
            while let count @ 1.. = reader.read(&mut buffer)? {
                log.write_all(&buffer[..count]).ok();
                output.extend(&buffer[..count]);
            }
            Ok((child.wait()?, String::from_utf8_lossy(&output).into_owned()))
        };
        run().with_context(|| Failed(format!("cannot run {}", self.tool.name())))
    }
}

/// The cause and cure of a failure. The phrases are those of iceprog, openFPGALoader and libftdi.
fn explain(output: &str, usb_devices: &Path) -> Option<String> {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| output.contains(phrase));
    Some(if says(&["Can't find iCE FTDI USB device"]) {
        // iceprog says this whenever it cannot open the device.
        match ftdi_is_attached(usb_devices) {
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
    } else if says(&["Found difference between flash and file", "Verification failed"]) {
        NOT_VERIFIED.to_owned()
    } else {
        return None;
    })
}

/// Whether Linux lists one of the two FTDI chips that iceprog looks for.
fn ftdi_is_attached(usb_devices: &Path) -> Option<bool> {
    Some(fs::read_dir(usb_devices).ok()?.flatten().any(|device| {
        let id = |name| fs::read_to_string(device.path().join(name)).unwrap_or_default();
        id("idVendor").trim() == "0403" && matches!(id("idProduct").trim(), "6010" | "6014")
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_of_usb_devices_tells_no_board_from_no_permission() {
        let usb = tempfile::tempdir().unwrap();
        let explained = || explain("Can't find iCE FTDI USB device (vendor_id 0x0403).", usb.path()).unwrap();
        assert_eq!(explained(), NO_BOARD);
        fs::create_dir(usb.path().join("1-2")).unwrap();
        fs::write(usb.path().join("1-2/idVendor"), "0403\n").unwrap();
        fs::write(usb.path().join("1-2/idProduct"), "6010\n").unwrap();
        assert!(explained().starts_with(NO_PERMISSION));
    }
}
