//! From a name or a path to a checked panel.

use crate::{Error, Loaded, Overrides, Panel, catalog, description, load_bytes, text, text::Source};
use std::path::Path;

/// Loads a panel by its name in any letter case, from a file, or from standard input for `-`.
pub fn load(name_or_path: &str, overrides: &Overrides) -> Result<Loaded, Error> {
    if let Some(named) = catalog::find(name_or_path, overrides) {
        return named;
    }
    let path = Path::new(name_or_path);
    if name_or_path != "-" && !path.exists() {
        return Err(catalog::unknown(name_or_path));
    }
    let (origin, bytes) = text::read_bytes(path)?;
    load_bytes(&origin, &bytes, overrides)
}

impl Panel {
    pub fn from_toml(origin: &str, text: &str) -> Result<Self, Error> {
        Ok(description::read(&Source::new(origin, text), &Overrides::default())?.panel)
    }
}
