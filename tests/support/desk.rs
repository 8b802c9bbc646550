//! A temporary folder to run commands in.

use std::{fs, path::Path, path::PathBuf, process::Command};

/// A panel that is quick to simulate.
pub const TINY: &str = include_str!("../fixtures/tiny.toml");

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder to work in, which holds `tiny.toml`.
pub struct Desk {
    folder: tempfile::TempDir,
}

/// How one command ended.
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self { folder: tempfile::tempdir().unwrap() };
        desk.write("tiny.toml", TINY);
        desk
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

    /// `line` is split at spaces. Its first word is the program.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let mut command = Command::new(if program == "lvdsgen" { env!("CARGO_BIN_EXE_lvdsgen") } else { program });
        command.args(words).current_dir(&self.folder);
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().expect(line);
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { status: output.status.code().expect("a signal ended it"), out, err }
    }

    /// Gives the standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let Run { status, out, err } = self.run(line);
        assert_eq!(status, 0, "{line}\n{out}\n{err}");
        out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(line)).unwrap()
    }
}
