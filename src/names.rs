//! The choices that the library takes by name.

use anyhow::{Context, Result, bail};
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_panel::Mapping;

pub(crate) fn mapping(name: &str) -> Result<Mapping> {
    match name.to_lowercase().as_str() {
        "vesa" => Ok(Mapping::Vesa),
        "jeida" => Ok(Mapping::Jeida),
        other => bail!("there is no mapping {other:?}; give \"vesa\" or \"jeida\""),
    }
}

pub(crate) fn pattern(name: &str) -> Result<Pattern> {
    Pattern::from_name(name).with_context(|| format!("there is no pattern {name:?}; `lvdsgen patterns` lists them"))
}

pub(crate) fn all(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}
