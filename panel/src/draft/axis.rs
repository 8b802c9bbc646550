//! The horizontal or the vertical figures, in whichever form the source gives them.

use super::{Fault, fault::refuse};
use crate::{Limits, Pulse};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Axis {
    pub total: Limits<u32>,
    pub blank: Limits<u32>,
    pub front: Limits<u32>,
    pub sync: Limits<u32>,
    pub back: Limits<u32>,
    pub active_high: Option<bool>,
}

/// `counts` as the source gives them, before they were [scaled](Axis::scaled) by `scale`, and the words that say so.
fn as_stated<const N: usize>(counts: [u32; N], scale: u32) -> ([f64; N], &'static str) {
    (counts.map(|count| f64::from(count) / f64::from(scale)), if scale > 1 { " on each port" } else { "" })
}

impl Axis {
    pub fn scaled(self, by: u32) -> Self {
        let [total, blank, front, sync, back] =
            [self.total, self.blank, self.front, self.sync, self.back].map(|limits| limits.map(|count| count * by));
        Self { total, blank, front, sync, back, ..self }
    }

    pub fn pulse(&self) -> Option<Pulse> {
        let active_high = self.active_high.unwrap_or_default();
        Some(Pulse { front_porch: self.front.nominal()?, width: self.sync.nominal()?, active_high })
    }

    /// Works the total out from the blanking or the porches; where several are given, they must agree.
    pub fn summed(mut self, active: u32, scale: u32, keys: &'static str) -> Result<Self, Fault> {
        let some_sync = !(self.front.is_empty() && self.sync.is_empty() && self.back.is_empty());
        if self.pulse().is_none() && (some_sync || self.active_high.is_some()) {
            let hint = "give both, or leave out every porch and sync key for a panel that goes by DE alone";
            return refuse(keys, "a sync pulse needs its front porch and its width", hint);
        }
        // Only the back porch stretches, so that the pulse stays within its own limits.
        let pulse_end = self.pulse().map_or(0, |pulse| pulse.front_porch + pulse.width);
        let sums = [
            ("blanking", self.blank.map(|blank| active + blank)),
            ("porches and sync", self.back.map(|back| active + pulse_end + back)),
        ];
        for (parts, sum) in sums {
            match (self.total.typ, sum.typ) {
                _ if self.total.is_empty() => self.total = sum,
                (Some(total), Some(sum)) if total != sum => {
                    let ([total, sum], each) = as_stated([total, sum], scale);
                    let message = format!("the total is {total}, but the picture and its {parts} come to {sum}{each}");
                    return refuse(keys, message, "correct one, or give only one of them");
                }
                _ => {}
            }
        }
        Ok(self)
    }

    /// Refuses a total that leaves no room for the picture and the sync pulse.
    pub fn check_room(&self, active: u32, scale: u32, keys: &'static str) -> Result<(), Fault> {
        if let Some(total) = self.total.stated().next().filter(|&total| total <= active) {
            let ([total, active], each) = as_stated([total, active], scale);
            let message = format!("a total of {total} leaves no blanking after a picture of {active}{each}");
            return refuse(keys, message, "a total counts the picture and the blanking together");
        }
        let total = self.total.nominal().unwrap_or(active);
        match self.pulse() {
            Some(Pulse { width: 0, .. }) => refuse(keys, "the sync pulse has a width of 0", "the sync is at least 1"),
            Some(pulse) if pulse.fitted(total - active) != pulse => {
                let ([porch, width, total, active], each) =
                    as_stated([pulse.front_porch, pulse.width, total, active], scale);
                let message = format!(
                    "a front porch of {porch} and a sync of {width} do not fit in a total of {total}, after a picture of {active}{each}"
                );
                let least = (active + porch + width).ceil();
                refuse(keys, message, format!("shorten them, or give a typical total of at least {least}"))
            }
            _ => Ok(()),
        }
    }
}
