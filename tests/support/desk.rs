//! A temporary folder to run commands in.

use super::asserts::assert_has;
use lvdsgen_flow::folder::sha256;
pub use lvdsgen_receiver::picture::Picture;
use std::process::{Command, Output, Stdio};
use std::{env, fs, io::Write, path::Path, path::PathBuf};

pub const LVDSGEN: &str = env!("CARGO_BIN_EXE_lvdsgen");
/// A panel that is quick to simulate.
pub const TINY: &str = include_str!("../fixtures/tiny.toml");

/// The folder of a desk in which its commands look for USB devices, so that they never see the machine's own.
pub const DEVICE_ROOT: &str = "machine";

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What a folder holds, in order.
pub fn names(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(folder.read_dir().unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

/// A folder to work in, which holds the fixtures `tiny.toml`, `bridge.toml` and `fast.toml`.
pub struct Desk {
    folder: tempfile::TempDir,
    /// Commands find nothing on their PATH but the mock tools.
    bare: bool,
}

/// How one command ended.
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self { folder: tempfile::tempdir().unwrap(), bare: false };
        for name in ["tiny.toml", "bridge.toml", "fast.toml"] {
            desk.copy(&format!("tests/fixtures/{name}"), name);
        }
        desk
    }

    /// A desk on a machine with no tool installed.
    pub fn bare() -> Self {
        Self { bare: true, ..Self::new() }
    }

    /// A desk on a machine that has all that this one has, but for `programs`.
    pub fn without(programs: &[&str]) -> Self {
        let desk = Self::bare();
        fs::create_dir(desk.path("bin")).unwrap();
        let folders = env::split_paths(&env::var_os("PATH").unwrap()).collect::<Vec<_>>();
        for program in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
            let link = desk.path("bin").join(program.file_name());
            if !programs.iter().any(|name| program.file_name() == *name) && !link.is_symlink() {
                std::os::unix::fs::symlink(program.path(), link).unwrap();
            }
        }
        desk
    }

    /// Installs a shell script on a bare desk.
    pub fn mock_tool(&self, name: &str, script: &str) {
        // A child writes it: a file that this process held open could not be run while another test forks.
        let write = r#"mkdir -p bin && printf '#!/bin/sh\n%s\n' "$2" > "bin/$1" && chmod +x "bin/$1""#;
        assert!(
            Command::new("sh")
                .args(["-c", write, "sh", name, script])
                .current_dir(&self.folder)
                .status()
                .unwrap()
                .success()
        );
    }

    /// Copies a file of the checkout.
    pub fn copy(&self, from: &str, name: &str) {
        fs::copy(checkout(from), self.path(name)).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn read_json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// Gives the report in `folder` the hash of whatever its file `name` now is, so that only the content can tell.
    pub fn forge(&self, folder: &str, name: &str) {
        let (report, now) = (format!("{folder}/report.json"), sha256(&self.path(folder).join(name)).unwrap());
        let built = self.read_json(&report)["files"][name].take();
        self.write(&report, self.text(&report).replace(built.as_str().unwrap(), &now));
    }

    /// The library's project for a description on this desk.
    pub fn project(&self, name: &str) -> lvdsgen::Project {
        lvdsgen::Project::new(self.path(name).to_str().unwrap())
    }

    pub fn picture(&self, name: &str, depth: usize) -> Picture {
        Picture::read_png(self.path(name)).unwrap().at_depth(depth)
    }

    /// `line` is split at spaces. Its first word is the program.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let mut command = Command::new(if program == "lvdsgen" { LVDSGEN } else { program });
        command.args(words).current_dir(&self.folder).envs(self.bare.then(|| ("PATH", self.path("bin"))));
        command.env(lvdsgen_flow::usb::ROOT_VARIABLE, self.path(DEVICE_ROOT));
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Run {
        self.pipe("", line)
    }

    /// Runs a command with `input` on its standard input.
    #[track_caller]
    pub fn pipe(&self, input: &str, line: &str) -> Run {
        let mut command = self.command(line);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect(line);
        // A command may end before it has read everything.
        child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
        Run::ended(child.wait_with_output().unwrap())
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line).ok()
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        self.run(line).json()
    }

    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, parts: &[&str]) -> Run {
        self.run(line).fails(status, parts)
    }
}

impl Run {
    /// For a command that takes more than a line of words.
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        Self::ended(command.output().unwrap())
    }

    #[track_caller]
    fn ended(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().expect("a signal ended it"), out, err }
    }

    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}\n{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// It must have ended with `status`, and said all `parts` on standard error.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, status, "{}\n{}", self.out, self.err);
        assert_has(&self.err, parts);
        self
    }
}

/// Runs `lvdsgen ARGS` on a bare desk of its own.
pub fn run(args: &str) -> Run {
    Desk::bare().run(&format!("lvdsgen {args}"))
}
