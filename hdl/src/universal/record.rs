//! A mode as the 2,048 bytes that a universal design loads. `docs/formats.md` has the format.

use super::banner::BannerImage;
use crate::config::{Config, Preset, Universal};
use crate::control::{backlight::Backlight, pwm::Pwm, sequencer::Sequencer, supply_meter::SupplyMeter};
use crate::pattern::{Pattern, layout::Layout};
use crate::prelude::*;
use crate::protocol::Identity;
use crate::spec::{Span, active_low};
use crate::values::{ClockSetting, Lines, Marks, Shape, Show, Standing, Start};
use crc::{CRC_32_MPEG_2, Crc};
use lvdsgen_panel::Mapping;

pub const VERSION: u32 = 1;
pub const BYTES: usize = 2048;
/// The banner and the card's text come first, and then the header, whose last word is the checksum.
pub const HEADER_AT: usize = 1024;
/// The header's words that have the version, and the length of the description which follows it.
pub const VERSION_WORD: u32 = 80;
pub const DESCRIPTION_WORD: u32 = 81;
pub const MOST_DESCRIPTION_BYTES: usize = BYTES - HEADER_AT - 4 * (DESCRIPTION_WORD as usize + 2);
/// Each panel in the flash has this many slots for records: the first for its own depth, and the others for the rest.
pub const SLOTS: usize = 4;
pub const MOST_PANELS: usize = 255;
/// The control clocks over which the port clock is counted.
pub const GATE: u32 = 256;
/// How far that count may be off: a share of it, and the counts that the crossing may add or lose.
const CLOCK_ERROR: (f64, f64) = (0.002, 3.0);

const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_MPEG_2);

/// The [key](Universal::key) of a design, from all that a record assumes of it.
pub fn key(assumed: &str) -> u32 {
    CRC.checksum(format!("{VERSION} {assumed}").as_bytes())
}

/// Whether a design with that key would take these bytes.
pub fn is_whole(record: &[u8], key: u32) -> bool {
    record.len() == BYTES && checksum(record, key) == 0
}

fn checksum(bytes: &[u8], key: u32) -> u32 {
    let mut digest = CRC.digest_with_initial(key);
    digest.update(bytes);
    digest.finalize()
}

/// What a record is made from, beside a mode's [`Config`].
pub struct Record<'a> {
    pub universal: Universal,
    /// What makes the PLL give the mode's clock.
    pub pll_word: u32,
    /// Which of its panel's slots has the next depth.
    pub next_depth: usize,
    /// For the host alone. It has at most [`MOST_DESCRIPTION_BYTES`].
    pub description: &'a [u8],
}

impl Record<'_> {
    /// A mode that is in the flash has its place there as [`Extras::preset`](crate::config::Extras::preset).
    pub fn bytes(&self, config: &Config) -> Vec<u8> {
        let (layout, banner) = (Layout::new(&config.panel), BannerImage::new(config));
        let mut bytes = [&banner.bytes[..], &layout.text].concat();
        let identity = Identity::new(config, Pattern::offered(config.extras.album.is_some()));
        bytes.extend(identity.to_words().into_iter().flat_map(u32::to_be_bytes));
        let columns = layout.columns.map(|x| x / layout.ports);
        bytes.extend(columns.into_iter().chain(layout.rows).chain([0; 2]).map(u64::from).flat_map(u64::to_be_bytes));
        bytes.extend(self.groups(config, &layout, &banner).into_iter().flat_map(u64::to_be_bytes));
        bytes.resize(HEADER_AT + 4 * VERSION_WORD as usize, 0);
        bytes.extend([VERSION, self.description.len() as u32].into_iter().flat_map(u32::to_be_bytes));
        bytes.extend(self.description);
        bytes.resize(BYTES - 4, 0);
        bytes.extend(checksum(&bytes, self.universal.key).to_be_bytes());
        bytes
    }

    /// In the order in which the [store](super::store) takes them.
    fn groups(&self, config: &Config, layout: &Layout, banner: &BannerImage) -> [u64; 15] {
        let (Config { panel, mode, schedule, .. }, board) = (config, self.universal.link());
        let ([h, v], (rising, falling), link) =
            (Span::of(mode).map(Marks::of), Sequencer::waits(schedule), &panel.link);
        let lines = Lines {
            carry_at: (Pwm::period(config.control_clock, panel.backlight.pwm) - Pwm::LEAST_PERIOD).to_bits(),
            least_percent: panel.backlight.min_duty_percent.to_bits(),
            vesa_level: link.select_level(Mapping::Vesa).into(),
            jeida_level: link.select_level(Mapping::Jeida).into(),
            watches_det: config.watches_det().into(),
            vcom_address: panel.vcom.map_or(0, |chip| chip.address).to_bits(),
        };
        let start = Start {
            pattern: (config.pattern as u8).to_bits(),
            jeida: (link.mapping == Mapping::Jeida).into(),
            brightness: config.brightness.to_bits(),
            remap: config.remap.widened(link, &board).value().to_bits(),
        };
        let count = mode.clock.0 / config.control_clock.0 * f64::from(GATE);
        let [least, most] =
            [-1.0, 1.0].map(|way| (count + way * (count * CLOCK_ERROR.0 + CLOCK_ERROR.1)).round() as u32);
        let clock = ClockSetting { word: self.pll_word.to_bits(), least: least.to_bits(), most: most.to_bits() };
        let (preset, slot) = (config.extras.preset, |index: u8| SLOTS * usize::from(index));
        let standing = Standing {
            next_panel: preset.map_or(0, |it| slot(it.next())).to_bits(),
            next_depth: preset.map_or(0, |it| slot(it.index) + self.next_depth).to_bits(),
            panels: preset.map_or(0, |it| it.count).to_bits(),
            panel_lights: panel_lights(preset).to_bits(),
            depth_lights: ((1_u8 << (link.lanes() - 2)) - 1).to_bits(),
            has_banner: banner.fits.into(),
            across: (banner.dot_log2 - link.ports.ilog2()).to_bits(),
            down: banner.dot_log2.to_bits(),
        };
        macro_rules! slots {
            ($($group:expr),*) => { [$(Bits::from($group).to_u64()),*] };
        }
        slots![
            h,
            v,
            layout.guides(),
            layout.ramp(),
            layout.brush(),
            Shape::of(link, &board, active_low(mode)),
            rising,
            falling,
            Backlight::waits(schedule),
            lines,
            SupplyMeter::volts(panel),
            start,
            clock,
            standing,
            Show::of(config)
        ]
    }
}

/// What the first seven LEDs show while the panel is off: its number, or all ones for a mode from the host.
pub fn panel_lights(preset: Option<Preset>) -> u8 {
    preset.map_or(u8::MAX, |it| it.index + 1) & 0x7f
}
