//! An EDID 1.4 that offers one mode, for the EEPROM of an HDMI receiver.

use super::timing::{CLOCK_STEP_HZ, SourceTiming};
use lvdsgen_panel::{EDID_HEADER, Panel, text::plain};

/// Lines of blanking: an EDID must have two porches and a sync pulse.
pub(super) const LEAST_BLANK: u32 = 3;

/// The red, green, blue and white points of sRGB, as x and y.
const SRGB: [f64; 8] = [0.64, 0.33, 0.30, 0.60, 0.15, 0.06, 0.3127, 0.3290];

pub fn write(panel: &Panel, timing: &SourceTiming, input_bits: usize) -> [u8; 128] {
    let mut edid = [0; 128];
    edid[..8].copy_from_slice(&EDID_HEADER);
    // The maker is "LNX", as in the EDIDs that Linux makes up. The model year is a fixed one, so builds repeat.
    edid[8..10].copy_from_slice(&[0x31, 0xd8]);
    edid[16..20].copy_from_slice(&[0xff, 30, 1, 4]);
    // A DVI input of 6 or 8 bits to a colour.
    edid[20] = if panel.link.depth.min(input_bits / 3) == 6 { 0x91 } else { 0xa1 };
    let millimetres = size_mm(panel);
    edid[21..23].copy_from_slice(&millimetres.map(|side| ((side + 5) / 10) as u8));
    // Gamma 2.2; sRGB, and the first timing is the native one.
    edid[23..25].copy_from_slice(&[120, 0x06]);
    for (index, point) in SRGB.map(|point| (point * 1024.0).round() as u16).into_iter().enumerate() {
        edid[25 + index / 4] |= (point as u8 & 3) << (6 - 2 * (index % 4));
        edid[27 + index] = (point >> 2) as u8;
    }
    // No standard timings.
    edid[38..54].fill(1);
    edid[54..72].copy_from_slice(&detailed(timing, millimetres));
    let name: String = plain(&panel.name).chars().take(13).chain(['\n']).collect();
    edid[75] = 0xfc;
    edid[77..90].copy_from_slice(&format!("{name:13}").as_bytes()[..13]);
    // The other two descriptors are dummies.
    (edid[93], edid[111]) = (0x10, 0x10);
    edid[127] = edid.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte));
    edid
}

/// From the diagonal, with square pixels. Zero, for unknown, unless both sides are ones that an EDID takes.
fn size_mm(panel: &Panel) -> [u32; 2] {
    let sides = [panel.width, panel.height].map(f64::from);
    let pitch = panel.diagonal_inch.unwrap_or(0.0) * 25.4 / sides[0].hypot(sides[1]);
    let sides = sides.map(|pixels| (pixels * pitch).round() as u32);
    if sides.iter().all(|side| (100..=2550).contains(side)) { sides } else { [0; 2] }
}

fn detailed(SourceTiming { clock, h, v, .. }: &SourceTiming, [width_mm, height_mm]: [u32; 2]) -> [u8; 18] {
    let steps = (clock.0 / CLOCK_STEP_HZ).round() as u32;
    let twelve_bits = |a: u32, b: u32| [a, b, a >> 8 << 4 | b >> 8];
    let syncs = [h.front_porch, h.sync, v.front_porch << 4 | v.sync, h.front_porch >> 8 << 6 | h.sync >> 8 << 4];
    // No borders; separate syncs, both active low.
    let parts: [&[u32]; 6] = [
        &[steps, steps >> 8],
        &twelve_bits(h.active, h.blank()),
        &twelve_bits(v.active, v.blank()),
        &syncs,
        &twelve_bits(width_mm, height_mm),
        &[0, 0, 0x18],
    ];
    let bytes = parts.concat();
    std::array::from_fn(|index| bytes[index] as u8)
}
