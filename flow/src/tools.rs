//! Finds and runs outside programs.

use crate::cleanup::{Running, Scratch};
use anyhow::{Context, Result, bail, ensure};
use lvdsgen_bsp::families;
use lvdsgen_bsp::tool::{Failed, Missing, Tool, Versions, Workspace, YOSYS};
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{collections::BTreeMap, ffi::OsStr, fs, time::SystemTime};

pub const VERILATOR: Tool =
    Tool::new(&["verilator"], Some("--version"), "sudo apt install verilator", "verify, and a faster sim");
pub const MAKE: Tool = Tool::new(&["make"], Some("--version"), "sudo apt install make", "builds Verilator's model");
pub const CXX: Tool =
    Tool::new(&["g++", "c++", "clang++"], Some("--version"), "sudo apt install g++", "compiles Verilator's model");
pub const OPENFPGALOADER: Tool =
    Tool::new(&["openFPGALoader"], Some("-V"), "sudo apt install openfpgaloader", "flash for any chip family");
pub const NGSPICE: Tool = Tool::new(&["ngspice"], Some("--version"), "sudo apt install ngspice", "eye");
const GTKWAVE: Tool = Tool::new(&["gtkwave"], None, "sudo apt install gtkwave", "shows the waveforms that sim writes");

/// Every tool that lvdsgen may want.
pub fn all() -> Vec<&'static Tool> {
    let own = families::ALL.iter().flat_map(|family| {
        let (tools, joiner) = (family.tools(), family.multiboot().map(|it| it.tool()));
        let yosys = Some(tools.yosys).filter(|&yosys| *yosys != YOSYS);
        let build = yosys.into_iter().chain(tools.build.iter().copied()).chain(joiner);
        build.chain(tools.verify.iter().copied()).chain(tools.programmer)
    });
    let shared = [&VERILATOR, &MAKE, &CXX, &OPENFPGALOADER, &NGSPICE, &GTKWAVE];
    [&YOSYS].into_iter().chain(own).chain(shared).collect()
}

/// Each program on the PATH that has one of a tool's names.
fn candidates(tool: &Tool) -> impl Iterator<Item = PathBuf> {
    tool.names.iter().filter_map(|name| which::which(name).ok().and_then(|path| std::path::absolute(path).ok()))
}

/// Why a program's version does not serve, and what to do, if that is so.
fn objection(tool: &Tool, program: &Path) -> Option<String> {
    let (name, install) = (tool.name(), tool.install);
    let found = || version_of(tool, program).ok().flatten().map(|line| version_number(&line).to_owned());
    match tool.versions {
        Versions::Any => None,
        Versions::From(least @ [major, minor]) => {
            let found = found()?;
            let mut parts = found.split(['.', '+']).map(|part| part.parse::<u32>().ok());
            ([parts.next()??, parts.next()??] < least).then(|| {
                format!(
                    "{name} {found} is too old for this chip, which needs {major}.{minor} or later; install one beside it with `{install}`"
                )
            })
        }
        Versions::Only { package, version, why } => {
            let found = found().unwrap_or_else(|| "of an unknown version".to_owned());
            (found != version).then(|| {
                format!(
                    "{} is from {package} {found}, and only {version} is known to be right: {why}. Install that with `{install}`, and have it first on the PATH",
                    program.display()
                )
            })
        }
    }
}

/// The first word of a version line that starts like a version number.
pub fn version_number(line: &str) -> &str {
    if let Some(rest) = line.strip_prefix("ngspice-") {
        return rest.split_whitespace().next().unwrap_or(rest);
    }
    let words = line.split_whitespace().map(|word| word.trim_matches(['(', ')', '"']));
    let mut words = words.map(|word| word.trim_start_matches("nextpnr-").trim_start_matches('v'));
    words.find(|word| word.starts_with(|c: char| c.is_ascii_digit()) && word.contains('.')).unwrap_or(line)
}

/// Where a tool is on the PATH, under any of its names and in a version that serves.
pub fn find(tool: &Tool) -> Option<PathBuf> {
    candidates(tool).find(|program| objection(tool, program).is_none())
}

/// Where a tool is, or an error that says how to install it.
pub fn require(tool: &Tool) -> Result<PathBuf> {
    find(tool).with_context(|| {
        let absent = || format!("{} was not found on the PATH; install it with `{}`", tool.name(), tool.install);
        Missing(candidates(tool).find_map(|program| objection(tool, &program)).unwrap_or_else(absent))
    })
}

/// The Python that runs a script which pip installed. Its first line names that, unless the path has a space or is too
/// long. It is then in the script's own environment.
fn python_of(script: &Path) -> Result<PathBuf> {
    let (script, mut line) = (script.canonicalize()?, String::new());
    io::BufReader::new(fs::File::open(&script)?).read_line(&mut line)?;
    let named = line.trim_start_matches("#!").split_whitespace().find(|word| word.contains("python"));
    Ok(named.map_or_else(|| script.with_file_name("python"), PathBuf::from))
}

/// What a WebAssembly tool prints at its first start, before it is compiled.
const FIRST_START: &str = "Preparing to run";
static TELL: OnceLock<fn(&str)> = OnceLock::new();

/// From now on, `tell` gets a sentence for the user whenever a tool will be silent for minutes.
pub fn tell_of_slow_starts(tell: fn(&str)) {
    TELL.set(tell).ok();
}

/// Runs a tool in `folder`, with no input. Gives how it ended and all that it printed, which also goes to `log` as it
/// comes.
pub fn execute(
    tool: &Tool,
    args: &[impl AsRef<OsStr>],
    folder: &Path,
    log: &mut dyn Write,
) -> Result<(ExitStatus, String)> {
    execute_program(&require(tool)?, args, folder, log).with_context(|| Failed(format!("cannot run {}", tool.name())))
}

fn execute_program(
    program: &Path,
    args: &[impl AsRef<OsStr>],
    folder: &Path,
    log: &mut dyn Write,
) -> Result<(ExitStatus, String)> {
    let mut command = Command::new(program);
    let (mut reader, writer) = io::pipe()?;
    command.args(args).current_dir(folder).stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let running = Running::start(command)?;
    let (mut output, mut buffer) = (Vec::new(), [0; 4096]);
    while let count @ 1.. = reader.read(&mut buffer)? {
        log.write_all(&buffer[..count]).ok();
        if let Some(tell) = TELL.get().filter(|_| output.is_empty() && buffer.starts_with(FIRST_START.as_bytes())) {
            let name = program.file_name().unwrap_or_default().display();
            tell(&format!("{name} is starting for the first time, and is compiled now; that can take some minutes"));
        }
        output.extend(&buffer[..count]);
    }
    Ok((running.wait()?, String::from_utf8_lossy(&output).into_owned()))
}

/// The first line that a tool prints when asked for its version. `None` if it has no way to be asked.
pub fn version(tool: &Tool) -> Result<Option<String>> {
    version_of(tool, &require(tool)?)
}

/// Each file is asked once, as a tool in Python takes a fifth of a second to answer.
fn version_of(tool: &Tool, program: &Path) -> Result<Option<String>> {
    static KNOWN: Mutex<BTreeMap<(PathBuf, SystemTime), Option<String>>> = Mutex::new(BTreeMap::new());
    let (key, known) = ((program.to_owned(), program.metadata()?.modified()?), || {
        KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
    });
    if let Some(line) = known().get(&key) {
        return Ok(line.clone());
    }
    ask_version(tool, program).inspect(|line| _ = known().insert(key, line.clone()))
}

fn ask_version(tool: &Tool, program: &Path) -> Result<Option<String>> {
    let (program, args) = match (&tool.versions, tool.version_option) {
        (Versions::Only { package, .. }, _) => {
            let script = format!("import importlib.metadata as it; print(it.version('{package}'))");
            (python_of(program)?, vec!["-c".to_owned(), script])
        }
        (_, Some(option)) => (program.to_owned(), vec![option.to_owned()]),
        (_, None) => return Ok(None),
    };
    let (status, text) = execute_program(&program, &args, Path::new("/"), &mut io::sink())
        .with_context(|| Failed(format!("cannot run {}", tool.name())))?;
    // ngspice starts with a row of stars.
    let is_answer = |line: &&str| !line.is_empty() && !line.starts_with(FIRST_START);
    let line = text.lines().map(|line| line.trim_start_matches('*').trim()).find(is_answer).map(Into::into);
    ensure!(status.success(), Failed(format!("it fails ({}): {}", status, line.unwrap_or_default())));
    Ok(line)
}

/// All that a tool printed. A failure carries the tool's own errors.
fn succeeded(tool: &Tool, (status, text): (ExitStatus, String)) -> Result<String> {
    if status.success() {
        return Ok(text);
    }
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let first_error = lines.iter().position(|line| line.to_lowercase().contains("error"));
    let shown = lines.iter().skip(first_error.unwrap_or(lines.len().saturating_sub(6))).take(6);
    let shown: Vec<String> = shown.map(|line| lvdsgen_panel::text::shorten(line, 300)).collect();
    bail!(Failed(format!("{} failed ({}):\n{}", tool.name(), status, shown.join("\n"))))
}

/// A folder to run tools in.
pub struct Work<P>(pub P);

impl Work<Scratch> {
    /// A new one, which is removed when this is dropped.
    pub fn temporary() -> Result<Self> {
        Scratch::new().map(Self)
    }
}

impl<P: AsRef<Path>> Work<P> {
    pub fn path(&self) -> &Path {
        self.0.as_ref()
    }
}

impl<P: AsRef<Path>> Workspace for Work<P> {
    fn read(&self, name: &str) -> Result<String> {
        Ok(fs::read_to_string(self.path().join(name))?)
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        Ok(fs::write(self.path().join(name), text)?)
    }

    fn bring(&self, file: &Path, name: &str) -> Result<()> {
        Ok(fs::copy(file, self.path().join(name)).map(drop)?)
    }

    fn run(&self, tool: &Tool, args: &[&str]) -> Result<String> {
        succeeded(tool, execute(tool, args, self.path(), &mut io::sink())?)
    }

    fn run_python(&self, tool: &Tool, script: &str) -> Result<String> {
        let python = python_of(&require(tool)?)?;
        succeeded(tool, execute_program(&python, &["-c", script], self.path(), &mut io::sink())?)
    }

    fn locate(&self, tool: &Tool) -> Option<PathBuf> {
        find(tool)
    }

    /// Yosys is asked for the file, as only it knows where its data lies, and a WebAssembly build has its own paths.
    fn yosys_data(&self, yosys: &Tool, file: &str) -> Result<String> {
        require(yosys)?;
        let missing = || Missing(format!("yosys cannot find its {file}; install it again with `{}`", yosys.install));
        self.run(yosys, &["-q", "-p", &format!("write_file data.txt +/{file}")]).with_context(missing)?;
        let text = self.read("data.txt").with_context(missing)?;
        let beside = file.rsplit_once('/').map_or("", |(folder, _)| folder);
        let line = |line: &str| match line.trim().strip_prefix("`include") {
            Some(name) => self.yosys_data(yosys, &format!("{beside}/{}", name.trim().trim_matches('"'))),
            None => Ok(format!("{line}\n")),
        };
        text.lines().map(line).collect()
    }
}
