//! What the PLLs of all families have in common.

use anyhow::{Result, ensure};
use lvdsgen_panel::Hertz;
use std::{fmt::Debug, ops::RangeInclusive};

/// One setting of a PLL.
pub trait Pll: Debug {
    /// The serial clock that it gives, if every stage is inside its rating.
    fn output(&self, reference: Hertz) -> Result<Hertz>;
    /// Verilog that drives `serial_clock` and `lock` from the net `reference`.
    fn verilog(&self, reference: &str) -> String;
}

/// A part of a PLL: its name, frequency and rating.
pub(crate) type Stage = (&'static str, f64, RangeInclusive<f64>);

pub(crate) fn is_rated(stages: &[Stage]) -> bool {
    stages.iter().all(|(_, hz, rating)| rating.contains(hz))
}

/// The frequency of the last stage, if every stage is inside its rating.
pub(crate) fn rated_output(stages: &[Stage]) -> Result<Hertz> {
    stages.iter().try_fold(Hertz(0.0), |_, (stage, hz, rating)| {
        let [actual, min, max] = [*hz, *rating.start(), *rating.end()].map(Hertz);
        ensure!(rating.contains(hz), "the PLL's {stage} would run at {actual}; it is rated for {min} to {max}");
        Ok(actual)
    })
}

/// Each different output of `settings`, slowest first.
pub(crate) fn outputs<P>(settings: impl Iterator<Item = (Hertz, P)>) -> Vec<Hertz> {
    let mut outputs: Vec<_> = settings.map(|setting| setting.0).collect();
    outputs.sort_by(|a, b| a.0.total_cmp(&b.0));
    outputs.dedup();
    outputs
}

/// The first of `settings` that gives `output` to within a hertz. Those with the fastest phase detector jitter least,
/// and should come first.
pub(crate) fn find<P>(mut settings: impl Iterator<Item = (Hertz, P)>, output: Hertz) -> Option<P> {
    settings.find(|(hz, _)| (hz.0 - output.0).abs() < 1.0).map(|setting| setting.1)
}
