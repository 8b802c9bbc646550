//! Fits pictures into a board's flash.

use super::{Fitting, Image, block_ram::Room, palette::MOST_COLOURS, photograph};
use crate::{Options, Slides, refuse_unless};
use anyhow::{Context, Result};
use lvdsgen_bsp::{Board, Signal};
use lvdsgen_hdl::album::format::{Grid, Slide};
use lvdsgen_hdl::config::{Album, Extras};
use lvdsgen_hdl::universal::record;
use lvdsgen_panel::{Mode, Panel};
use std::collections::HashSet;

/// Every built-in board's flash has this much, and the gateware reaches no further.
const FLASH_BYTES: u32 = 4 << 20;
const EVERY_MS: u32 = 10_000;

/// The address from which a design's pictures may lie, or why it can have none.
pub(super) fn place(room: &Room, board: &Board, mode: &Mode, extras: Extras) -> Result<u32, String> {
    let (grid, name) = (Grid::new(mode), &board.name);
    let has_pins = Signal::FLASH.into_iter().all(|signal| board.ball(signal).is_some());
    let at =
        board.family.data_at().filter(|_| has_pins).ok_or(format!("the description of {name} gives no flash pins"))?;
    if !grid.keeps_up(mode) {
        return Err(format!(
            "the mode of {} is too large, or leaves too little time, to read the flash",
            room.panel.name
        ));
    }
    if grid.memories().into_iter().map(|(entries, width)| room.ram.blocks_for(entries, width)).sum::<usize>()
        > room.blocks
    {
        return Err(format!("the chip of {name} has too little block RAM left to read the flash"));
    }
    let count = extras.preset.map_or(1, |preset| u32::from(preset.count));
    Ok(if extras.universal.is_some() { at + count * (record::SLOTS * record::BYTES) as u32 } else { at * count })
}

/// The pictures from the address `at` on, and what was made of the first.
pub(super) fn fit(
    images: &Slides,
    panel: &Panel,
    mode: &Mode,
    at: u32,
    options: &Options,
) -> Result<(Album, Vec<Slide>, Fitting)> {
    let (grid, at) = (Grid::new(mode), at.max(options.pictures_from));
    let (count, most) = (images.count, FLASH_BYTES.saturating_sub(at) / grid.stride());
    let most = most.min(u8::MAX.into()) as usize;
    let fewer = if options.pictures_from > 0 { "pictures, or fewer panels" } else { "pictures" };
    refuse_unless!(
        count <= most,
        "the flash has room for {most} picture(s) for {}, and there are {count}; give fewer {fewer}",
        panel.name
    );
    let (mut slides, mut first) = (Vec::new(), None);
    for index in 0..count {
        let image = (images.read)(index)?;
        let (slide, fitting) = flat(&image, panel, &grid).map_or_else(|| smooth(&image, panel, &grid), Ok)?;
        slides.push(slide);
        first.get_or_insert(Fitting { in_flash: count, ..fitting });
    }
    let every_ms =
        options.every.filter(|_| count > 1).map_or(EVERY_MS * u32::from(count > 1), |it| it.as_millis() as u32);
    Ok((Album { at, count: count as u8, every_ms }, slides, first.context("there is no picture")?))
}

fn smooth(image: &Image, panel: &Panel, grid: &Grid) -> Result<(Slide, Fitting)> {
    let [width, height] = image.filling(panel);
    let fitting =
        Fitting { width, height, scale: 1, colours: None, exact: false, background: image.background, in_flash: 1 };
    Ok((photograph::encode(image, [width, height], panel, grid)?, fitting))
}

/// A picture of few colours is kept bit for bit, if each of its pixels can be a square of whole blocks.
fn flat(image: &Image, panel: &Panel, grid: &Grid) -> Option<(Slide, Fitting)> {
    let (&Image { width, height, background, .. }, block) =
        (image, [grid.block[0] * panel.link.ports as u32, 2 * grid.block[1]]);
    let least = block[0].max(block[1]);
    let scale = Some((panel.width / width).min(panel.height / height) / least * least).filter(|&it| it > 0)?;
    let colours = Some(HashSet::<_>::from_iter(&image.pixels).len()).filter(|&count| count <= MOST_COLOURS)?;
    let [left, top] = [(panel.width - width * scale) / 2 / block[0], (panel.height - height * scale) / 2 / block[1]];
    let [across, down] = grid.blocks();
    let of_block = |place: u32| {
        let x = (place % across).checked_sub(left).map(|at| at * block[0] / scale).filter(|&x| x < width);
        let y = (place / across).checked_sub(top).map(|at| at * block[1] / scale).filter(|&y| y < height);
        let [r, g, b] = x.zip(y).map_or([0; 3], |(x, y)| image.pixels[(y * width + x) as usize]);
        [r, g, b, 0, 0, 0, 0, 0].map(|level| (level >> 8) as u8)
    };
    let exact = image.depth.min(panel.link.depth) <= 8;
    let fitting = Fitting { width, height, scale, colours: Some(colours), exact, background, in_flash: 1 };
    Some((Slide { is_flat: true, blocks: (0..across * down).map(of_block).collect() }, fitting))
}
