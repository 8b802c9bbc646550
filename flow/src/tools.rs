//! Finds and runs outside programs.

use anyhow::{Context, Result, bail, ensure};
use lvdsgen_bsp::families;
use lvdsgen_bsp::tool::{Failed, Missing, Tool, Workspace, YOSYS};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const VERILATOR: Tool = Tool {
    names: &["verilator"],
    version_option: Some("--version"),
    install: "sudo apt install verilator",
    purpose: "verify, and a faster sim",
};
pub const MAKE: Tool = Tool {
    names: &["make"],
    version_option: Some("--version"),
    install: "sudo apt install make",
    purpose: "builds Verilator's model",
};
pub const CXX: Tool = Tool {
    names: &["g++", "c++", "clang++"],
    version_option: Some("--version"),
    install: "sudo apt install g++",
    purpose: "compiles Verilator's model",
};
pub const OPENFPGALOADER: Tool = Tool {
    names: &["openFPGALoader"],
    version_option: Some("-V"),
    install: "sudo apt install openfpgaloader",
    purpose: "flash for any chip family",
};
const GTKWAVE: Tool = Tool {
    names: &["gtkwave"],
    version_option: None,
    install: "sudo apt install gtkwave",
    purpose: "shows the waveforms that sim writes",
};

/// Every tool that lvdsgen may want.
pub fn all() -> Vec<&'static Tool> {
    let own = families::ALL.iter().map(|family| family.tools());
    let own = own.flat_map(|tools| tools.build.iter().chain(tools.verify).copied().chain(tools.programmer));
    [&YOSYS].into_iter().chain(own).chain([&VERILATOR, &MAKE, &CXX, &OPENFPGALOADER, &GTKWAVE]).collect()
}

/// Where a tool is on the PATH, under any of its names.
pub fn find(tool: &Tool) -> Option<PathBuf> {
    tool.names.iter().find_map(|name| which::which(name).ok())
}

/// Where a tool is, or an error that says how to install it.
pub fn require(tool: &Tool) -> Result<PathBuf> {
    let missing = || format!("{} was not found on the PATH; install it with `{}`", tool.name(), tool.install);
    find(tool).with_context(|| Missing(missing()))
}

/// A command that runs a tool with no input.
pub fn command(tool: &Tool) -> Result<Command> {
    let mut command = Command::new(require(tool)?);
    command.stdin(Stdio::null());
    Ok(command)
}

/// The first line that a tool prints when asked for its version. `None` if it has no way to be asked.
pub fn version(tool: &Tool) -> Result<Option<String>> {
    let Some(option) = tool.version_option else { return Ok(None) };
    let output = command(tool)?.arg(option).output().context(Failed("it does not start".to_owned()))?;
    let text = [output.stdout, output.stderr].concat();
    // On its first run, a WebAssembly tool says that it is being compiled.
    let is_answer = |line: &&str| !line.is_empty() && !line.starts_with("Preparing to run");
    let line = String::from_utf8_lossy(&text).lines().map(str::trim).find(is_answer).map(Into::into);
    ensure!(output.status.success(), Failed(format!("it fails ({}): {}", output.status, line.unwrap_or_default())));
    Ok(line)
}

/// A folder to run tools in.
pub struct Work<P>(pub P);

impl Work<tempfile::TempDir> {
    /// A new one, which is removed when this is dropped.
    pub fn temporary() -> Result<Self> {
        tempfile::Builder::new().prefix("lvdsgen-").tempdir().map(Self).context("cannot make a temporary folder")
    }
}

impl<P: AsRef<Path>> Workspace for Work<P> {
    fn path(&self) -> &Path {
        self.0.as_ref()
    }

    /// A failure carries the tool's own errors.
    fn run(&self, tool: &Tool, args: &[&str]) -> Result<String> {
        let output = command(tool)?.args(args).current_dir(self.path()).output();
        let output = output.with_context(|| Failed(format!("cannot start {}", tool.name())))?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() {
            return Ok(text);
        }
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let first_error = lines.iter().position(|line| line.to_lowercase().contains("error"));
        let shown = lines.iter().skip(first_error.unwrap_or(lines.len().saturating_sub(6))).take(6);
        let shown: Vec<String> = shown.map(|line| lvdsgen_panel::text::shorten(line, 300)).collect();
        bail!(Failed(format!("{} failed ({}):\n{}", tool.name(), output.status, shown.join("\n"))))
    }

    fn yosys_data(&self, file: &str) -> Result<String> {
        let program = &require(&YOSYS)?.canonicalize().unwrap_or_default();
        let share = ["share/yosys", "share"].into_iter();
        let mut places = share.flat_map(|share| program.ancestors().skip(1).take(2).map(move |dir| dir.join(share)));
        let text = places.find_map(|share| std::fs::read_to_string(share.join(file)).ok());
        text.with_context(|| Missing(format!("yosys's {file} was not found; install it with `{}`", YOSYS.install)))
    }
}
