//! Pins the serializer's fastest cells beside their pads.
//!
//! Left to itself the placer gives 243 to 270 MHz for 24 pairs, and 253 MHz is needed.

use crate::chip::Chip;
use crate::package::Pad;
use anyhow::{Context, Result};
use std::collections::BTreeMap;

type Tile = (i32, i32);

/// The logic tiles of a die, as icestorm's chip database lists them: all but the edges and two columns of RAM.
pub fn logic_tiles(die: &str) -> Vec<Tile> {
    let (width, height, ram) = match die {
        "1k" => (12, 16, [3, 10]),
        "5k" => (24, 30, [6, 19]),
        _ => (32, 32, [8, 25]),
    };
    (1..=width).filter(|x| !ram.contains(x)).flat_map(|x| (1..=height).map(move |y| (x, y))).collect()
}

/// A yosys script, to be run after synthesis. It finds the cells at any depth of a flattened design.
pub fn script(chip: &Chip, pairs: &[[Pad; 2]]) -> Result<String> {
    let tiles = logic_tiles(chip.part.die);
    let mut used: BTreeMap<Tile, usize> = BTreeMap::new();
    let mut script = "# Pins the serializer beside its pads. Run it after synthesis.\n".to_owned();
    let mut pin = |lane: usize, cells: &[String], [a, b]: [Pad; 2], fits: &dyn Fn(Tile, usize) -> bool| {
        let distance = |&&(x, y): &&Tile| {
            (2 * x - i32::from(a.x) - i32::from(b.x)).pow(2) + (2 * y - i32::from(a.y) - i32::from(b.y)).pow(2)
        };
        let free = tiles.iter().filter(|&&tile| fits(tile, used.get(&tile).copied().unwrap_or(0)));
        let &(x, y) = free.min_by_key(distance).context("the chip has too few logic tiles for the serializer")?;
        let taken = used.entry((x, y)).or_default();
        for cell in cells {
            script += &format!("setattr -set BEL \"X{x}/Y{y}/lc{taken}\" c:*serializer.lane${lane}.{cell}\n");
            *taken += 1;
        }
        anyhow::Ok(())
    };
    // The second bit has half a clock to reach its pad, so it takes the tile beside it.
    for (lane, pads) in pairs.iter().enumerate() {
        for (side, &pad) in ["p", "n"].into_iter().zip(pads) {
            pin(lane, &[format!("second_{side}.ff0")], [pad; 2], &|_, taken| taken < 8)?;
        }
    }
    // A shifter fills a tile. The outer ring of tiles is left to the flip-flops before the pads.
    let (right, top) = tiles.last().copied().unwrap_or_default();
    let inner = |(x, y): Tile, taken| taken == 0 && x > 1 && y > 1 && x < right && y < top;
    let shifter: Vec<_> = (0..8).map(|bit| format!("shift.ff{bit}")).collect();
    for (lane, &pads) in pairs.iter().enumerate() {
        pin(lane, &shifter, pads, &inner)?;
    }
    Ok(format!("{script}select -assert-count {} c:*serializer.lane* a:BEL %i\n", 10 * pairs.len()))
}
