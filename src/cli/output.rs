//! Results go to standard output; progress, warnings and errors to standard error.

use anyhow::Result;
use lvdsgen::Verdict;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::{path::PathBuf, sync::Mutex};

/// Prints text that ends in a line end.
pub fn print(text: impl Display) -> Result<()> {
    Ok(io::stdout().write_all(text.to_string().as_bytes())?)
}

pub fn line(text: impl Display) -> Result<()> {
    print(format_args!("{text}\n"))
}

pub fn json(value: &impl serde::Serialize) -> Result<()> {
    line(serde_json::to_string_pretty(value)?)
}

/// Writes `kind: message` to standard error, which may be closed.
pub fn say(kind: &str, message: impl Display) {
    writeln!(io::stderr(), "{kind}: {message}").ok();
}

/// Gives each of `warnings` that is not among those `said` in another way.
pub fn warn(warnings: &[String], said: &[String]) {
    warnings.iter().filter(|warning| !said.contains(warning)).for_each(|warning| say("warning", warning));
}

/// Gives a panel's warnings, with the guesses whose keys are `wanted` as one note. Its hazards are kept for last.
pub fn warn_of(panel: &lvdsgen::Panel, wanted: impl Fn(&str) -> bool) {
    warn(panel.warnings(), &[&panel.guesses(), panel.hazards()].concat());
    keep_hazards(panel.hazards());
    panel.guesses_in_short(wanted).into_iter().for_each(|note| say("note", note));
}

/// Gives the warnings that a design adds to those of its `panel`. Its hazards are kept for last.
pub fn warn_beyond(panel: &lvdsgen::Panel, warnings: &[String], hazards: &[String]) {
    warn(warnings, &[panel.warnings(), hazards].concat());
    keep_hazards(hazards);
}

static HAZARDS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Keeps these to be said last, where they are seen.
pub fn keep_hazards(hazards: &[String]) {
    HAZARDS.lock().into_iter().for_each(|mut kept| *kept = hazards.to_vec());
}

pub fn say_hazards() {
    let hazards = HAZARDS.lock().map(|mut kept| std::mem::take(&mut *kept)).unwrap_or_default();
    if !hazards.is_empty() {
        writeln!(io::stderr()).ok();
    }
    hazards.iter().for_each(|hazard| say("hazard", hazard));
}

/// Prints a verdict, and turns a failed one into an error even if nobody reads it.
pub fn verdict(verdict: &Verdict, as_json: bool) -> Result<()> {
    warn(verdict.warnings(), &[]);
    unless_closed(if as_json { line(verdict.to_json()) } else { print(verdict) })?;
    verdict.ensure_passed()
}

/// It is no error that the reader of standard output has gone, as `head` does. Errors from any other pipe carry a
/// context.
pub fn unless_closed(result: Result<()>) -> Result<()> {
    result.or_else(|error| {
        let outermost = error.chain().next().and_then(|error| error.downcast_ref::<io::Error>());
        if outermost.is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) { Ok(()) } else { Err(error) }
    })
}

/// Where a command writes without `--out`: `out/PANEL/KIND`, or `out/PANEL` for an empty kind.
pub fn default_folder(panel: &lvdsgen::Panel, kind: &str) -> PathBuf {
    let words: Vec<_> = panel.name().split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let name =
        if words.is_empty() { "panel".to_owned() } else { words.join("-").to_lowercase().chars().take(64).collect() };
    ["out", &name, kind].iter().filter(|part| !part.is_empty()).collect()
}
