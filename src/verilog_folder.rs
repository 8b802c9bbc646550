//! Writes a design's Verilog to a folder.

use anyhow::{Result, bail, ensure};
use lvdsgen_flow::verilog::{self, core, top};
use lvdsgen_flow::{folder::Folder, report::REPORT, source};
use lvdsgen_hdl::picture::still::Still;
use lvdsgen_plan::{Design, Top, flash};
use std::path::{Path, PathBuf};

/// The pictures alone, for the flash.
const PICTURES: &str = "pictures.bin";

/// Gives the files' paths. None of `inputs` is replaced.
pub(crate) fn write(out: &Path, inputs: &[PathBuf], design: &Design) -> Result<Vec<PathBuf>> {
    let mut files = verilog::files(design)?;
    if let Top::Tester = design.top {
        files.push(top::cell_models(design));
    }
    // A bitstream that was built from other Verilog must not lie beside the new.
    ensure!(!out.join(REPORT).exists(), "{} holds a build; choose another --out", out.display());
    // A core's template, testbench and models have the same names as another core's.
    let mut entries = out.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_others = |path: &PathBuf| {
        let is_own = files.iter().any(|file| path.ends_with(&file.0));
        !is_own && path.extension().is_some_and(|it| it == "core") && path.with_extension("sdc").exists()
    };
    if let Some(other) = entries.find(is_others).filter(|_| matches!(design.top, Top::Core(_))) {
        bail!(
            "{} belongs to another core, which this would break; choose another --out, or delete that folder",
            other.display()
        );
    }
    let pictures =
        design.extras.album.map(|album| flash::image(&[design]).map(|mut it| it.split_off(album.at as usize)));
    let names: Vec<&str> = files.iter().map(|file| file.0.as_str()).chain(pictures.iter().map(|_| PICTURES)).collect();
    let mut folder = Folder::open(out, &names, inputs)?;
    if let Top::Core(form) = &design.top {
        core::chip_files(form).iter().for_each(|name| folder.remove(name));
    } else {
        top::chip_files()
            .chain(Still::FILES)
            .chain([source::SOURCE_FILE, PICTURES])
            .for_each(|name| folder.remove(name));
        folder.remove_all(source::FOLDER);
    }
    files.iter().try_for_each(|(name, text)| folder.put(name, text))?;
    pictures.map_or(Ok(()), |bytes| folder.put(PICTURES, bytes?))?;
    folder.commit()?;
    Ok(names.iter().map(|name| out.join(name)).collect())
}
