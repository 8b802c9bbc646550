//! `flash.bin`: the modes and the pictures of a build, behind its bitstream where the two share a flash.

use anyhow::{Context, Result, ensure};
use lvdsgen_hdl::album::format::{Grid, Slide};
use lvdsgen_plan::{Design, Plan, PlannedPicture, flash};
use std::{fs, path::Path};

/// Nothing, if `plans` have neither. `work` has their bitstream.
pub(crate) fn join(plans: &[Plan], work: &Path) -> Result<Option<Vec<u8>>> {
    let (mut image, family) =
        (flash::image(&Vec::from_iter(plans.iter().map(|plan| &plan.design)))?, plans[0].family());
    if !image.is_empty() && family.data_at() > Some(0) {
        let bitstream = fs::read(work.join(family.files().bitstream))?;
        let room = image.get_mut(..bitstream.len()).filter(|room| room.iter().all(|&byte| byte == 0xff));
        room.context("the bitstream leaves no room for the modes and the pictures")?.copy_from_slice(&bitstream);
    }
    Ok(Some(image).filter(|image| !image.is_empty()))
}

/// Gives a stored design the pictures that its flash holds.
pub(crate) fn read_pictures(design: &mut Design, image: &[u8]) -> Result<()> {
    let (Some(album), grid) = (design.extras.album, Grid::new(&design.mode)) else { return Ok(()) };
    ensure!(album.count > 0 && grid.keeps_up(&design.mode), "its mode cannot show them");
    let start = |index: u8| album.at as usize + usize::from(index) * grid.stride() as usize;
    let slides = (0..album.count).map(|index| Slide::from_bytes(image.get(start(index)..)?, &grid));
    design.picture = PlannedPicture::Album(slides.collect::<Option<_>>().context("a picture is damaged")?);
    Ok(())
}
