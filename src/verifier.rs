//! A build's verification.

use crate::progress::{self, Progress};
use crate::{Build, Verdict};
use anyhow::Result;
use lvdsgen_flow::{folder::Folder, report::VERIFIED_PICTURE};
use lvdsgen_sim::verify::{BLIND_SPOTS, verify};
use serde_json::json;
use std::path::PathBuf;

/// Does what `lvdsgen verify` does: runs what was built against the virtual panel. It needs yosys, Verilator, and the
/// tools of the board's chip family. [`Builder`](crate::Builder) has an example.
#[must_use]
pub struct Verifier<'a> {
    build: &'a Build,
    out: Option<PathBuf>,
    progress: Progress<'a>,
}

impl<'a> Verifier<'a> {
    /// It writes nothing unless it is given a folder with [`out`](Self::out).
    pub fn new(build: &'a Build) -> Self {
        Self { build, out: None, progress: progress::silent() }
    }

    /// The folder for `verify.png`, the picture that the panel received.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// As [`Simulator::progress`](crate::Simulator::progress).
    pub fn progress(self, show: impl Fn(&str, Option<f64>) + 'a) -> Self {
        Self { progress: Box::new(show), ..self }
    }

    /// Runs a whole power cycle and a frame.
    pub fn run(self) -> Result<Verdict> {
        let folder = self.out.map(|out| Folder::open(out, &[VERIFIED_PICTURE])).transpose()?;
        let (findings, subject) = verify(&self.build.0, &self.progress)?;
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
        let text = format!("This ran {subject}.\nIt cannot see {BLIND_SPOTS}.{note}{wrote}");
        let details = json!({
            "subject": subject, "not_checked": BLIND_SPOTS, "not_reached": findings.unreached, "mode": findings.mode,
            "lacks": Vec::from_iter(lack),
        });
        Ok(Verdict::of_run(findings, written, &text, details))
    }
}
