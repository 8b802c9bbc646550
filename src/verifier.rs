//! A build's verification.

use crate::progress::{self, Progress};
use crate::{Build, Verdict, build::Contents};
use anyhow::Result;
use lvdsgen_flow::{folder::Folder, presets, report::VERIFIED_PICTURE};
use lvdsgen_sim::verify::{self, BLIND_SPOTS, Verified, verify};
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

    /// Also runs every pattern, later frames, holds of the button, loss of lock, `DET` and the supply's faults. That
    /// takes several times as long.
    pub fn thorough(self, thorough: bool) -> Self {
        Self { thorough, ..self }
    }

    /// As [`Simulator::progress`](crate::Simulator::progress).
    pub fn progress(self, show: impl Fn(&str, Option<f64>) + 'a) -> Self {
        Self { progress: Box::new(show), ..self }
    }

    /// Runs a whole power cycle, a frame and the serial commands. The verdict lists what was not exercised.
    pub fn run(self) -> Result<Verdict> {
        let (designs, image) =
            (self.build.designs(), if let Contents::Presets(it) = &self.build.0 { Some(it) } else { None });
        let within = |index| image.map(|_| format!("{}/", presets::folder_name(index))).unwrap_or_default();
        let pictures: Vec<_> = (0..designs.len()).map(|index| within(index) + VERIFIED_PICTURE).collect();
        // A preset's folder belongs to that of its flash image, which keeps the record of its files.
        let (home, prefix) = self.out.as_deref().map(presets::owner).unzip();
        let recorded: Vec<_> = pictures.iter().map(|name| prefix.clone().unwrap_or_default() + name).collect();
        let folder = home.map(|home| Folder::open(home, &recorded, &[self.build.bitstream().into()])).transpose()?;
        let mut runs = Vec::new();
        for (design, number) in designs.iter().zip(1..) {
            let of = image.map(|_| format!("preset {number}: ")).unwrap_or_default();
            let mut run = verify(design, self.thorough, &|what, done| (self.progress)(&format!("{of}{what}"), done))?;
            run.findings.verdict.checks.iter_mut().for_each(|check| check.name.insert_str(0, &of));
            runs.push(run);
        }
        let mut written = Vec::new();
        if let Some((mut folder, out)) = folder.zip(self.out) {
            for ((name, recorded), run) in pictures.iter().zip(&recorded).zip(&runs) {
                folder.remove(recorded);
                if let Some(picture) = &run.findings.picture {
                    folder.put(recorded, picture.to_png())?;
                    written.push(out.join(name));
                }
            }
            folder.commit()?;
        }
        let Verified { mut findings, subject, mut not_exercised } = runs.remove(0);
        for later in runs {
            findings.verdict.checks.extend(later.findings.verdict.checks);
            not_exercised
                .extend(Vec::from_iter(later.not_exercised.into_iter().filter(|it| !not_exercised.contains(it))));
        }
        findings.verdict.checks.extend(image.map(verify::image).transpose()?.into_iter().flatten());
        let wrote: String = written.iter().map(|path| format!("\nwrote {}", path.display())).collect();
        let left: String = not_exercised.iter().map(|what| format!("  {what}\n")).collect();
        let hint = if self.thorough { "" } else { " (--thorough runs more)" };
        let text =
            format!("This ran {subject}.\nIt did not exercise{hint}:\n{left}It cannot see {BLIND_SPOTS}.{wrote}");
        not_exercised.extend(findings.unreached.iter().map(|&step| step.to_owned()));
        let details = json!({
            "subject": subject, "not_checked": BLIND_SPOTS, "not_reached": findings.unreached, "mode": findings.mode,
            "lacks": Vec::from_iter(designs.iter().find_map(|design| design.known_fault())), "thorough": self.thorough, "not_exercised": not_exercised,
        });
        Ok(Verdict::of_run(findings, written.into_iter().next(), &text, details))
    }
}
