//! A panel as a source gives it, with whatever that leaves open.

use super::Axis;
use crate::{Hertz, Limits, Mapping, Panel, Unconfirmed};

/// The names of mappings, with the depth that some of them imply.
pub(crate) const MAPPING_NAMES: &[(&str, (Mapping, Option<usize>))] = &[
    ("vesa", (Mapping::Vesa, None)),
    ("jeida", (Mapping::Jeida, None)),
    ("spwg", (Mapping::Vesa, None)),
    ("vesa-18", (Mapping::Vesa, Some(6))),
    ("jeida-18", (Mapping::Jeida, Some(6))),
    ("spwg-18", (Mapping::Vesa, Some(6))),
    ("vesa-24", (Mapping::Vesa, Some(8))),
    ("jeida-24", (Mapping::Jeida, Some(8))),
    ("spwg-24", (Mapping::Vesa, Some(8))),
    ("vesa-30", (Mapping::Vesa, Some(10))),
    ("jeida-30", (Mapping::Jeida, Some(10))),
    ("vesa24+2", (Mapping::Vesa24Plus2, Some(10))),
];

/// What the clock and the horizontal figures count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Horizontal {
    PerPort,
    WholePanel,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    /// Everything that the fields below do not stand in for.
    pub panel: Panel,
    pub ports: Option<usize>,
    pub depth: Option<usize>,
    pub mapping: Option<Mapping>,
    pub horizontal: Option<Horizontal>,
    pub h: Axis,
    pub v: Axis,
    /// The kind of source suggests a laptop's panel, for want of a size.
    pub from_laptop: bool,
    pub notes: Vec<String>,
    /// What may leave the screen dark or harm a part, each with what to do.
    pub hazards: Vec<String>,
}

impl Draft {
    /// A draft of one exact timing. Each axis is its picture, front porch, sync and total.
    pub fn single_timing(clock: Hertz, h: [u32; 4], v: [u32; 4], active_high: [Option<bool>; 2]) -> Self {
        let axis = |[_, front, sync, total]: [Limits<u32>; 4], active_high| Axis {
            total,
            front,
            sync,
            active_high,
            ..Axis::default()
        };
        let mut draft = Self {
            h: axis(h.map(Limits::typical), active_high[0]),
            v: axis(v.map(Limits::typical), active_high[1]),
            ..Self::default()
        };
        (draft.panel.width, draft.panel.height, draft.panel.timing.clock) = (h[0], v[0], Limits::typical(clock));
        draft
    }

    /// Marks `key` as unconfirmed, unless it already is.
    pub fn mark(&mut self, key: &str, why: impl Into<String>) {
        if !self.panel.is_unconfirmed(key) {
            self.panel.unconfirmed.push(Unconfirmed { key: key.to_owned(), why: why.into() });
        }
    }
}
