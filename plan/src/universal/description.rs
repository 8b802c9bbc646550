//! The panel's description that a record carries, so that a running mode can be tuned on any computer.

use crate::Design;
use anyhow::{Context, Result, ensure};
use flate2::{Compression, read::DeflateDecoder, read::DeflateEncoder};
use lvdsgen_hdl::universal::record::{DESCRIPTION_WORD, MOST_DESCRIPTION_BYTES};
use lvdsgen_panel::{Limits, Panel};
use std::io::Read;

/// A mode's panel, whose typical timing is the one that it gets.
pub fn as_it_runs(Design { config, .. }: &Design) -> Panel {
    fn settle<T: Copy + PartialOrd>(limits: &mut Limits<T>, value: T) {
        let min = limits.min.map(|min| if min <= value { min } else { value });
        let max = limits.max.map(|max| if max >= value { max } else { value });
        *limits = Limits { min, typ: Some(value), max };
    }
    let (mut panel, mode) = (config.panel.clone(), config.mode);
    let timing = &mut panel.timing;
    settle(&mut timing.clock, mode.clock);
    settle(&mut timing.h_total, mode.h_total);
    settle(&mut timing.v_total, mode.v_total);
    settle(&mut timing.refresh, mode.refresh());
    settle(&mut timing.line_rate, mode.line_rate());
    (timing.other_refresh, timing.syncs) = (Vec::new(), mode.syncs);
    panel
}

/// Every figure and limit, but no pinout and no prose. It is empty if even that does not fit.
pub(super) fn pack(mode: &Design) -> Result<Vec<u8>> {
    let mut bare = Panel { source: None, notes: Vec::new(), pinout: None, connectors: Vec::new(), ..as_it_runs(mode) };
    bare.unconfirmed.retain(|mark| !mark.key.starts_with("connector"));
    bare.unconfirmed.iter_mut().for_each(|mark| mark.why = "guessed or inferred".to_owned());
    let (text, mut packed) = (bare.to_toml().parse::<toml::Table>()?.to_string(), Vec::new());
    DeflateEncoder::new(text.as_bytes(), Compression::best()).read_to_end(&mut packed)?;
    Ok(if packed.len() <= MOST_DESCRIPTION_BYTES { packed } else { Vec::new() })
}

/// The panel of a record, from the words of its header.
pub fn described(mut word: impl FnMut(u32) -> Result<u32>) -> Result<Panel> {
    let none = "the running mode carries no description; edit its file, and load that with `ctl panel`";
    let length = word(DESCRIPTION_WORD)?;
    ensure!((1..=MOST_DESCRIPTION_BYTES).contains(&(length as usize)), none);
    let words = (1..=length.div_ceil(4)).map(|at| word(DESCRIPTION_WORD + at).map(u32::to_be_bytes));
    let text = std::io::read_to_string(DeflateDecoder::new(words.collect::<Result<Vec<_>>>()?.as_flattened()));
    Ok(Panel::from_toml("the running mode", &text.context(none)?)?)
}
