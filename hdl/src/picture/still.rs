//! A picture as block RAM holds it, and the software model of how it is shown.

use crate::table;
use lvdsgen_panel::Panel;
use serde::{Deserialize, Serialize};

/// A picture that is shown in the middle of the panel, on black, with each pixel as a square.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Still {
    pub width: u32,
    pub height: u32,
    /// The side of a square.
    pub scale: u32,
    /// Of each of `pixels`.
    pub bits: usize,
    /// Ten bits each of red, green and blue, red lowest.
    pub palette: Vec<u32>,
    /// Row by row. Each is a place in the palette, or if there is none, a colour of 24 or 30 bits.
    pub pixels: Vec<u32>,
}

impl Still {
    /// The panel's column and row at its top left corner.
    pub fn corner(&self, panel: &Panel) -> [u32; 2] {
        [(panel.width - self.width * self.scale) / 2, (panel.height - self.height * self.scale) / 2]
    }

    /// Whether its figures agree with each other, and with the panel's size.
    pub fn fits(&self, panel: &Panel) -> bool {
        let fits = |side: u32, room: u32| (1..=u64::from(room)).contains(&(u64::from(side) * u64::from(self.scale)));
        let count = if self.palette.is_empty() { 1 << 30 } else { self.palette.len() };
        fits(self.width, panel.width)
            && fits(self.height, panel.height)
            && self.pixels.len() == (self.width * self.height) as usize
            && self.pixels.iter().all(|&pixel| (pixel as usize) < count)
    }

    /// What the panel's pixel shows, in ten bits.
    pub fn colour(&self, panel: &Panel, x: u32, y: u32) -> [u16; 3] {
        let [left, top] = self.corner(panel);
        let within = |at: u32, start, side| at.checked_sub(start).map(|at| at / self.scale).filter(|&at| at < side);
        let Some((x, y)) = within(x, left, self.width).zip(within(y, top, self.height)) else { return [0; 3] };
        let pixel = self.pixels[(y * self.width + x) as usize];
        match self.bits {
            24 => [0, 8, 16].map(|shift| (pixel >> shift) as u16 & 0xff).map(|level| level << 2 | level >> 6),
            _ => [0, 10, 20].map(|shift| (self.palette.get(pixel as usize).unwrap_or(&pixel) >> shift) as u16 & 0x3ff),
        }
    }

    /// The entries that a row of this width takes in each bank.
    pub fn stride(width: u32, ports: usize) -> u32 {
        width.div_ceil(ports as u32)
    }

    /// There is a bank for each port, and columns go to them in turn. Gives each one's file name and entries.
    pub(super) fn banks(&self, ports: usize) -> impl Iterator<Item = (&'static str, Vec<u32>)> {
        (0..ports).map(move |bank| {
            let of_row = |row: &[u32]| {
                let columns = (0..Self::stride(self.width, ports) as usize).map(|at| at * ports + bank);
                columns.map(|column| row.get(column).copied().unwrap_or_default()).collect::<Vec<_>>()
            };
            (Self::FILES[bank], self.pixels.chunks(self.width as usize).flat_map(of_row).collect())
        })
    }

    /// Those that the Verilog may read.
    pub const FILES: [&str; 4] = ["still_0.hex", "still_1.hex", "still_2.hex", "still_3.hex"];

    /// The name and text of each file that the Verilog reads.
    pub fn files(&self, ports: usize) -> Vec<(&'static str, String)> {
        self.banks(ports).map(|(name, entries)| (name, table::hex(&entries))).collect()
    }
}
