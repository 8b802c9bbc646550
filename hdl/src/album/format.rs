//! A picture as the flash holds it, and the software model of how it is shown. `docs/formats.md` has the format.

use crate::config::{Album, Config};
use crate::flash_reader::FlashReader;
use crate::prelude::*;
use crate::values::Show;
use crc::{CRC_16_IBM_3740, Crc};
use lvdsgen_panel::Mode;

const VERSION: u8 = 1;
/// Every checksum starts from this, so that another version is never taken.
pub(super) const FIRST_CHECKSUM: u16 = u16::from_be_bytes([0xa1, VERSION]);
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);
/// Both pins change with every clock, together and against each other, and after a rest. The last bit is the kind.
const HEADER: [u8; 8] = [VERSION, 0xcc, 0xcc, 0x99, 0x99, 0xc0, 0x3f, 0x60];
/// A picture begins at a multiple of this.
pub const SECTOR: u32 = 4096;
/// The clocks by which the cells are asked for ahead of the painters.
pub const LEAD: u32 = 8;
/// The slide show counts its time in these.
pub const BEAT_MS: u32 = 128;
/// The clocks that a row of blocks takes beyond those of its own bits.
const OVERHEAD: u32 = 20;

/// BC1 with four colours: two of 5, 6 and 5 bits, and then two bits for each cell.
pub type Block = [u8; 8];

/// How a mode's picture is cut into cells, and those into blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub columns: u32,
    pub rows: u32,
    /// The cells across and down a block. A row of tall blocks would not fit the buffer on a wide panel.
    pub block: [u32; 2],
}

impl Grid {
    pub const MOST_COLUMNS: u32 = 2048;

    pub fn new(mode: &Mode) -> Self {
        let block = if mode.h_active <= Self::MOST_COLUMNS / 2 { [4, 4] } else { [8, 2] };
        Self { columns: mode.h_active, rows: mode.v_active.div_ceil(2), block }
    }

    pub fn blocks(&self) -> [u32; 2] {
        [self.columns.div_ceil(self.block[0]), self.rows.div_ceil(self.block[1])]
    }

    /// The bytes of a picture.
    pub fn length(&self) -> u32 {
        let [across, down] = self.blocks();
        10 + down * (8 * across + 2)
    }

    /// From the start of one picture in the flash to that of the next.
    pub fn stride(&self) -> u32 {
        self.length().next_multiple_of(SECTOR)
    }

    /// The entries and the bits of each memory that the gateware has for it.
    pub fn memories(&self) -> [(usize, usize); 4] {
        [(512, 16), (512, 16), (8192, 2), ((self.columns as usize).next_power_of_two().max(512), 18)]
    }

    /// Whether the mode's blanking leaves the time for each row of blocks, and for the start of the next frame.
    pub fn keeps_up(&self, mode: &Mode) -> bool {
        let ([across, down], lines) = (self.blocks(), 2 * self.block[1]);
        let (row, start) = (32 * across + OVERHEAD, FlashReader::CLOCKS + 32 + OVERHEAD);
        self.columns <= Self::MOST_COLUMNS
            && self.stride() / SECTOR <= u8::MAX.into()
            && mode.h_total >= mode.h_active + LEAD
            && row <= lines * mode.h_total
            && start + row <= (mode.v_total - (down - 1) * lines) * mode.h_total
    }
}

impl Show {
    pub(crate) fn of(Config { mode, extras, .. }: &Config) -> Self {
        let Some(Album { at, count, every_ms }) = extras.album else { return Self::default() };
        let grid = Grid::new(mode);
        Self {
            last_block: (grid.blocks()[0] - 1).to_bits(),
            last_fours: ((grid.blocks()[1] - 1) * grid.block[1] / 2).to_bits(),
            is_tall: (grid.block[1] == 4).into(),
            first: (at / SECTOR).to_bits(),
            stride: (grid.stride() / SECTOR).to_bits(),
            count: count.to_bits(),
            // A timer adds one to its wait.
            beats: (if every_ms == 0 { 0 } else { ((every_ms + BEAT_MS / 2) / BEAT_MS).max(2) - 1 }).to_bits(),
        }
    }
}

/// One picture.
#[derive(Clone, Debug, PartialEq)]
pub struct Slide {
    /// Each block is of one colour, which its first three bytes give, and nothing is smoothed.
    pub is_flat: bool,
    /// Row by row.
    pub blocks: Vec<Block>,
}

fn checksum(bytes: &[u8]) -> [u8; 2] {
    let mut digest = CRC.digest_with_initial(FIRST_CHECKSUM);
    digest.update(bytes);
    digest.finalize().to_be_bytes()
}

impl Slide {
    /// With the erased bytes that fill its last sector.
    pub fn to_bytes(&self, grid: &Grid) -> Vec<u8> {
        let mut header = [HEADER];
        header[0][7] |= u8::from(self.is_flat);
        let rows = [&header[..]].into_iter().chain(self.blocks.chunks(grid.blocks()[0] as usize));
        let mut bytes =
            Vec::from_iter(rows.flat_map(|row| [row.as_flattened(), &checksum(row.as_flattened())].concat()));
        bytes.resize(grid.stride() as usize, 0xff);
        bytes
    }

    /// The picture with which `bytes` begin, if it is whole.
    pub fn from_bytes(bytes: &[u8], grid: &Grid) -> Option<Self> {
        let (header, rows) = bytes.get(..grid.length() as usize)?.split_at(10);
        let rows = rows.chunks(8 * grid.blocks()[0] as usize + 2);
        let blocks = rows.clone().flat_map(|row| row.as_chunks().0).copied().collect();
        rows.chain([header]).all(|row| checksum(row) == [0; 2]).then_some(Self { is_flat: header[7] & 1 == 1, blocks })
    }

    fn cell(&self, grid: &Grid, column: u32, row: u32) -> [i32; 3] {
        let [width, height] = grid.block;
        let block = self.blocks[(row / height * grid.blocks()[0] + column / width) as usize];
        if self.is_flat {
            return [0, 1, 2].map(|colour| block[colour].into());
        }
        let bits = u64::from_be_bytes(block);
        let ends = [48, 32].map(|at| {
            let level = |from: u32, count: u32| ((bits >> (at + from)) as i32 & ((1 << count) - 1)) << (8 - count);
            [(11, 5), (5, 6), (0, 5)].map(|(from, count)| level(from, count) | level(from, count) >> count)
        });
        let index = (bits >> (30 - 2 * (row % height * width + column % width))) as usize & 3;
        let (near, far) = (ends[index & 1], ends[(index ^ index >> 1) & 1]);
        // Five sixteenths stand for BC1's third.
        [0, 1, 2].map(|at| near[at] + ((far[at] - near[at] + 2) >> 2) + ((far[at] - near[at] + 8) >> 4))
    }

    /// What the panel's pixel shows, in eight bits. A cell belongs to the last of its pixels, and those before lie on the
    /// way to it from the cells above and to the left.
    pub fn colour(&self, grid: &Grid, ports: u32, x: u32, y: u32) -> [u8; 3] {
        let on_line = |column| {
            let own = self.cell(grid, column, y / 2);
            if self.is_flat || y % 2 == 1 || y == 0 {
                return own;
            }
            // Only six bits of the row above are kept.
            let above = self.cell(grid, column, y / 2 - 1);
            [0, 1, 2].map(|at| (own[at] + (above[at] & !3 | own[at] & 3)) / 2)
        };
        let (own, quarters) = (on_line(x / ports), (x % ports + 1) * 4 / ports);
        let left = if self.is_flat || x < ports || quarters == 4 { own } else { on_line(x / ports - 1) };
        [0, 1, 2].map(|at| {
            let middle = (left[at] + own[at] + 1) / 2;
            [(left[at] + middle) / 2, middle, (own[at] + middle) / 2, own[at]][quarters as usize - 1] as u8
        })
    }
}
