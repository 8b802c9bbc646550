//! What every importer gives, and the helpers that they share.

use crate::{Error, draft::Draft, text::TextFile};

/// One of a file's timings. It is read only on demand, so that a mistake in another does no harm.
pub struct Choice<'a> {
    pub name: String,
    /// Where it starts in the text.
    pub at: Option<usize>,
    /// The native timing has the lowest.
    pub rank: u8,
    pub read: Box<dyn Fn() -> Result<Draft, Error> + 'a>,
}

/// An axis for [`Draft::single_timing`], from its picture, the start of its sync, the end of that, and its total.
pub fn from_edges([active, start, end, total]: [u32; 4]) -> Option<[u32; 4]> {
    (total > active).then_some([active, start.checked_sub(active)?, end.checked_sub(start)?, total])
}

pub const NOT_RISING: &str = "they are the picture, the start of the sync, its end, and the total";

/// The rank of an external monitor's native timing.
pub const EXTERNAL: u8 = 2;

pub const NOT_PROGRESSIVE: [&str; 2] =
    ["this timing is interlaced or double-scanned, which no LVDS panel takes", "choose another with --timing"];

pub fn error_at(source: &TextFile, at: Option<usize>, message: impl AsRef<str>, hint: impl AsRef<str>) -> Error {
    match at {
        Some(at) => source.error(at..at + 1, message, hint),
        None => source.file_error(message, hint),
    }
}

/// Where `part`, a slice of `text`, starts in it.
pub fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Whether a name in C may have this character.
pub fn is_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The name of the mode that an xorg.conf prefers.
pub fn preferred_mode(text: &str) -> Option<&str> {
    text.split_once("\"PreferredMode\"")?.1.split('"').nth(1)
}

/// If a line of xrandr's or modetest's output or Xorg's log starts an output's part: whether that is an external one.
pub fn starts_external_output(line: &str) -> Option<bool> {
    // After its connectors, modetest repeats the mode of each without saying whose it is.
    if line.trim() == "CRTCs:" {
        return Some(true);
    }
    let output = line.split_once(" for output ").map(|(_, after)| after).or_else(|| {
        let (before, after) = line.split_once("connected").filter(|(before, _)| before.ends_with([' ', '\t']))?;
        Some(if before.trim_start().starts_with(|c: char| c.is_ascii_digit()) { after } else { before })
    })?;
    Some(is_external(output.trim_start()))
}

/// Whether an output of this name, such as `HDMI-A-1`, is an external monitor's.
pub fn is_external(output: &str) -> bool {
    let kinds = ["VGA", "HDMI", "DVI", "DP", "DisplayPort", "TV"];
    kinds.iter().any(|kind| output.starts_with(kind)) && !output.starts_with("DPI")
}

/// The diagonal to a tenth of an inch, if the size is believable.
pub fn diagonal(width_mm: u32, height_mm: u32) -> Option<f64> {
    let inches = (f64::from(width_mm).hypot(height_mm.into()) / 2.54).round() / 10.0;
    Some(inches).filter(|inches| width_mm.min(height_mm) > 0 && (1.0..200.0).contains(inches))
}
