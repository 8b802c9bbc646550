//! A build's verification.

use crate::progress::{self, Progress};
use crate::{Build, Verdict};
use anyhow::Result;
use lvdsgen_flow::{folder::Folder, report::VERIFIED_PICTURE};
use lvdsgen_sim::verify::{BLIND_SPOTS, Verified, verify};
use serde_json::json;
use std::path::PathBuf;

/// Does what `lvdsgen verify` does: runs what was built against the virtual panel. It needs yosys, Verilator, and the
/// tools of the board's chip family. [`Builder`](crate::Builder) has an example.
#[must_use]
pub struct Verifier<'a> {
    build: &'a Build,
    out: Option<PathBuf>,
    thorough: bool,
    progress: Progress<'a>,
}

impl<'a> Verifier<'a> {
    /// It writes nothing unless it is given a folder with [`out`](Self::out).
    pub fn new(build: &'a Build) -> Self {
        Self { build, out: None, thorough: false, progress: progress::silent() }
    }

    /// The folder for `verify.png`, the picture that the panel received.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Also runs every pattern, later frames, the button, each serial command, I²C, loss of lock and `DET`. That takes
    /// several times as long.
    pub fn thorough(self, thorough: bool) -> Self {
        Self { thorough, ..self }
    }

    /// As [`Simulator::progress`](crate::Simulator::progress).
    pub fn progress(self, show: impl Fn(&str, Option<f64>) + 'a) -> Self {
        Self { progress: Box::new(show), ..self }
    }

    /// Runs a whole power cycle and a frame. The verdict lists what was not exercised.
    pub fn run(self) -> Result<Verdict> {
        let folder = self.out.map(|out| Folder::open(out, &[VERIFIED_PICTURE])).transpose()?;
        let Verified { findings, subject, mut not_exercised } = verify(&self.build.0, self.thorough, &self.progress)?;
        let mut written = None;
        if let Some(mut folder) = folder {
            folder.remove(VERIFIED_PICTURE);
            if let Some(picture) = &findings.picture {
                folder.put(VERIFIED_PICTURE, picture.to_png())?;
                written = Some(folder.path().join(VERIFIED_PICTURE));
            }
            folder.commit()?;
        }
        let wrote = written.as_ref().map(|path| format!("\nwrote {}", path.display())).unwrap_or_default();
        let lack = self.build.0.picture.video().and_then(|input| input.lack());
        let note = lack.map(|lack| format!("\nNote: {lack}.")).unwrap_or_default();
        let left: String = not_exercised.iter().map(|what| format!("  {what}\n")).collect();
        let hint = if self.thorough { "" } else { " (--thorough runs more)" };
        let text =
            format!("This ran {subject}.\nIt did not exercise{hint}:\n{left}It cannot see {BLIND_SPOTS}.{note}{wrote}");
        not_exercised.extend(findings.unreached.iter().map(|&step| step.to_owned()));
        let details = json!({
            "subject": subject, "not_checked": BLIND_SPOTS, "not_reached": findings.unreached, "mode": findings.mode,
            "lacks": Vec::from_iter(lack), "thorough": self.thorough, "not_exercised": not_exercised,
        });
        Ok(Verdict::of_run(findings, written, &text, details))
    }
}
