//! `lvdsgen emulate` in the background.

use super::desk::Desk;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc;

/// An emulated board, which keeps its picture in `e/screen.png`.
pub struct Emulated {
    pub desk: Desk,
    pub port: String,
    child: Child,
}

impl Emulated {
    /// `options` begin with the panel.
    pub fn start(desk: Desk, options: &str) -> Self {
        let mut command = desk.command(&format!("lvdsgen emulate {options} --engine builtin --out e"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { desk, child, port: lines.recv().unwrap() }
    }

    pub fn line(&self, words: &str) -> String {
        format!("lvdsgen ctl --port {} --timeout 2min {words}", self.port)
    }

    #[track_caller]
    pub fn ctl(&self, words: &str) -> serde_json::Value {
        self.desk.json(&self.line(&format!("{words} --json")))
    }
}

impl Drop for Emulated {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
