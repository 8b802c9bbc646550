//! A video source's figures beside what the bridge needs, and the warnings that follow.

use super::input::PlannedInput;
use super::source::{self, Outputs, VideoSource};
use super::{edid, setup::EDID_FILE, timing::SourceTiming};
use crate::limits::{Group, Limit};
use lvdsgen_bsp::signal::Edge;
use lvdsgen_panel::{Limits, Panel};

const KEPT: &str = "bits kept, to a colour";
const HOLD: &str = "input hold";
const LIKELY_HOLD: &str = "input hold, at this clock";

fn limit(name: &'static str, unit: &'static str, value: f64, [min, max]: [Option<f64>; 2], unconfirmed: bool) -> Limit {
    Limit { unconfirmed, ..Limit::new(Group::Input, name, unit, [value; 2], Limits { min, typ: None, max }) }
}

impl PlannedInput {
    /// There are none unless a source is named.
    pub(crate) fn limits(&self, panel: &Panel) -> Vec<Limit> {
        let Some(source) = self.source else { return Vec::new() };
        let (needs, clock, edge, bits) = (&self.needs, self.timing.clock, self.timing.sample_edge, self.window.bits);
        let [setup, hold] = source.setup_and_hold_ns(clock, edge);
        // A pad's figures are stated for the rising edge.
        let inferred = source.latch(edge).is_none() || edge == Edge::Falling || !needs.confirmed;
        let at_least = |name, value, min, inferred| limit(name, "ns", value, [Some(min), None], inferred);
        let jitter = |value| limit("input clock jitter", "ps", value, [None, Some(needs.jitter_ps)], true);
        let range = source.clock.map(|bound| bound.0.is_finite().then(|| bound.0 / 1e6));
        let [kept, wanted] =
            [source.colour_bits(bits, self.is_packed()), bits / 3].map(|bits| bits.min(panel.link.depth) as f64);
        let limits = [
            Some(limit("input clock", "MHz", clock.0 / 1e6, range, source.whole_ratios().is_some())),
            source.jitter_ps(clock).map(jitter),
            Some(at_least("input setup", setup, needs.setup_ns, inferred)),
            Some(at_least(HOLD, hold, needs.hold_ns, inferred)),
            source.likely_hold_ns(clock, edge).map(|hold| at_least(LIKELY_HOLD, hold, needs.hold_ns, true)),
            Some(limit(KEPT, "bits", kept, [Some(wanted), None], false)),
        ];
        limits.into_iter().flatten().collect()
    }

    /// `limits` are the plan's. The hazards are not among these.
    pub(crate) fn warnings(&self, limits: &[Limit]) -> Vec<String> {
        let harmless = self.misses(limits).filter(|miss| !miss.1).map(|miss| miss.0);
        let unchecked = self.source.is_none().then(|| self.unchecked());
        harmless.chain(unchecked).chain(self.edid_trouble()).collect()
    }

    pub(crate) fn hazards(&self, limits: &[Limit]) -> Vec<String> {
        self.misses(limits).filter(|miss| miss.1).map(|miss| miss.0).collect()
    }

    /// Each of the source's figures that misses its limit, and whether that may cost the picture.
    fn misses(&self, limits: &[Limit]) -> impl Iterator<Item = (String, bool)> {
        let missed = limits.iter().filter(|it| it.group == Group::Input && it.name != LIKELY_HOLD && !it.is_met());
        missed.filter_map(|limit| Some(self.missed(self.source?, limit)))
    }

    /// With no source named: what is left open, and what is known to go wrong with this very plan.
    fn unchecked(&self) -> String {
        let (clock, bits, needs) = (self.timing.clock, self.window.bits, &self.needs);
        let trouble = |source: &VideoSource| {
            let (title, kept) = (source.title, source.colour_bits(bits, self.is_packed()));
            let hold = source.setup_and_hold_ns(clock, self.timing.sample_edge)[1];
            Some(if !(source.clock[0]..=source.clock[1]).contains(&clock) {
                format!("; {title} cannot give {clock}")
            } else if let Some(jitter) = source.jitter_ps(clock).filter(|&jitter| jitter > needs.jitter_ps) {
                format!("; {title} would give {clock} with {jitter:.0} ps of jitter, too much for the PLL")
            } else if kept < bits / 3 {
                format!("; {title} would keep {kept} bits to a colour")
            } else if hold < needs.hold_ns {
                format!("; {title} guarantees too little hold time")
            } else {
                return None;
            })
        };
        format!(
            "the video source's clock range, jitter, setup, hold and bits are not checked, as no --video-source ({}) \
             is named{}",
            source::names(),
            source::ALL.iter().filter_map(trouble).collect::<String>()
        )
    }

    fn missed(&self, source: &VideoSource, &Limit { name, value, unit, margin, .. }: &Limit) -> (String, bool) {
        let (clock, edge, needed) = (self.timing.clock, self.timing.sample_edge, self.needs.hold_ns);
        let by = -margin.unwrap_or_default();
        let said =
            format!("the {name} of {}, {value:.2} {unit}, misses the FPGA's need by {by:.2} {unit}", source.title);
        let likely = |edge| source.likely_hold_ns(clock, edge).filter(|_| name == HOLD);
        let cure = "so pixels may be wrong; if they are, take a lower --refresh";
        match (likely(edge), likely(edge.other())) {
            _ if name == KEPT => (format!("{said}, so colours are coarser"), false),
            (Some(hold), _) if hold >= needed => (
                format!("{said}; at {clock} it is inferred to be {hold:.2} ns, which is enough but not guaranteed"),
                false,
            ),
            (Some(_), Some(other)) if other >= needed => {
                (format!("{said}; with --sample-edge {} it is inferred to be enough at {clock}", edge.other()), true)
            }
            (Some(_), _) => (format!("{said}; at {clock} it is inferred to be short on either edge, {cure}"), true),
            _ => (format!("{said}, {cure}"), true),
        }
    }

    /// A Raspberry Pi 4's HDMI may be what feeds a receiver.
    fn edid_trouble(&self) -> Option<String> {
        let SourceTiming { h, v, .. } = self.timing;
        if self.source.is_some_and(|source| !matches!(source.outputs, Outputs::Receiver { .. })) {
            return None;
        } else if !self.has_edid() {
            return Some(format!(
                "no {EDID_FILE} is written: an EDID needs {} lines of blanking, and at this rate the panel allows only {}",
                edid::LEAST_BLANK,
                v.blank()
            ));
        }
        let why = match h.total() {
            _ if h.active % 2 == 1 => format!("the panel's width, {}, is odd", h.active),
            total if total % 2 == 1 => format!("at this rate the panel allows no even total, and gets {total}"),
            _ if h.sync % 2 == 1 => format!("{} pixels of blanking make no even porches and sync pulse", h.blank()),
            _ => return None,
        };
        Some(format!(
            "a Raspberry Pi 4's HDMI drops a mode with an odd horizontal figure, so it cannot use this EDID: {why}"
        ))
    }
}
