//! What every importer gives, and the helpers that they share.

use crate::draft::{Axis, Draft};
use crate::{Error, Hertz, Limits, text::Source};

/// One of a file's timings. It is read only on demand, so that a mistake in another does no harm.
pub struct Choice<'a> {
    pub name: String,
    /// Where it starts in the text.
    pub at: Option<usize>,
    /// The native timing has the lowest.
    pub rank: u8,
    pub read: Box<dyn Fn() -> Result<Draft, Error> + 'a>,
}

/// A draft of one exact timing. Each axis is its picture, front porch, sync and total.
pub fn single_timing(clock: Hertz, h: [u32; 4], v: [u32; 4], active_high: [Option<bool>; 2]) -> Draft {
    let axis = |[_, front, sync, total]: [Limits<u32>; 4], active_high| Axis {
        total,
        front,
        sync,
        active_high,
        ..Axis::default()
    };
    let mut draft = Draft {
        h: axis(h.map(Limits::typical), active_high[0]),
        v: axis(v.map(Limits::typical), active_high[1]),
        ..Draft::default()
    };
    (draft.panel.width, draft.panel.height, draft.panel.timing.clock) = (h[0], v[0], Limits::typical(clock));
    draft
}

pub const NOT_PROGRESSIVE: [&str; 2] =
    ["this timing is interlaced or double-scanned, which no LVDS panel takes", "choose another with --timing"];

pub fn error_at(source: &Source, at: Option<usize>, message: impl AsRef<str>, hint: impl AsRef<str>) -> Error {
    match at {
        Some(at) => source.error(at..at + 1, message, hint),
        None => source.file_error(message, hint),
    }
}

/// If a line of xrandr's output or Xorg's log starts an output's part: whether that output is an external one.
pub fn starts_external_output(line: &str) -> Option<bool> {
    let output =
        line.split_once(" for output ").map(|(_, after)| after).or_else(|| Some(line.split_once(" connected")?.0))?;
    Some(["VGA", "HDMI", "DVI", "DP", "DisplayPort", "TV"].iter().any(|kind| output.trim_start().starts_with(kind)))
}

/// The diagonal to a tenth of an inch, if the size is believable.
pub fn diagonal(width_mm: u32, height_mm: u32) -> Option<f64> {
    let inches = (f64::from(width_mm).hypot(height_mm.into()) / 2.54).round() / 10.0;
    Some(inches).filter(|inches| width_mm.min(height_mm) > 0 && (1.0..200.0).contains(inches))
}
