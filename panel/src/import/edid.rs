//! The bytes of an EDID: its detailed timings, and what it says of the panel.

use super::choice::{Choice, NOT_PROGRESSIVE, diagonal, error_at};
use crate::{Error, Hertz, draft::Draft, text::TextFile};

pub const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
pub const BLOCK: usize = 128;
/// The byte that counts the extension blocks.
pub const EXTENSIONS: usize = 126;
const CTA_TAG: u8 = 0x02;
const TEXT_TAG: u8 = 0xfe;

type EdidBlock = [u8; BLOCK];
type Descriptor = [u8; 18];

/// Whether the bytes start as an EDID does, allowing for damage, which is then reported.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.iter().zip(HEADER).filter(|&(&byte, wanted)| byte == wanted).count() >= 6
}

/// Each different timing, the preferred one first.
pub fn choices<'a>(source: &'a TextFile, bytes: &[u8], at: Option<usize>, rank: u8) -> Result<Vec<Choice<'a>>, Error> {
    let refuse = |message: String, hint: &str| Err(error_at(source, at, message, hint));
    let again = "a byte is wrong, lost or added: read or paste it again, whole";
    let blocks: &[EdidBlock] = bytes.as_chunks().0;
    let Some(&base) = blocks.first() else {
        return refuse(format!("the EDID stops after {} of its {BLOCK} bytes", bytes.len()), again);
    };
    if !base.starts_with(&HEADER) {
        return refuse("the EDID's header is damaged, so its checksum cannot be trusted".into(), again);
    }
    let declared = 1 + usize::from(base[EXTENSIONS]);
    let blocks = &blocks[..declared.min(blocks.len())];
    for (index, block) in blocks.iter().enumerate() {
        let sum = block.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte));
        if sum != 0 {
            let (has, needs) = (block[BLOCK - 1], block[BLOCK - 1].wrapping_sub(sum));
            return refuse(
                format!("the checksum of EDID block {index} is {has:#04x}, but its bytes need {needs:#04x}"),
                again,
            );
        }
    }
    let extensions = blocks[1..].iter().filter(|block| block[0] == CTA_TAG && block[2] >= 4).flat_map(|block| {
        let descriptors: &[Descriptor] = block.get(block[2].into()..BLOCK - 1).unwrap_or_default().as_chunks().0;
        descriptors.iter().take_while(|descriptor| is_timing(descriptor))
    });
    let mut own = descriptors(&base).to_vec();
    // SPWG puts the module's revision where the second timing's flags would be.
    if base[111] == TEXT_TAG && spwg_channels(&base).is_some() {
        own[1][17] = own[0][17];
    }
    let mut timings: Vec<Descriptor> = Vec::new();
    for timing in own.iter().filter(|descriptor| is_timing(descriptor)).chain(extensions) {
        if !timings.contains(timing) {
            timings.push(*timing);
        }
    }
    if timings.is_empty() {
        return refuse(
            "the EDID holds no detailed timing".into(),
            "start from the panel's datasheet with `lvdsgen new`",
        );
    }
    let missing = declared - blocks.len();
    let choice = |(timing, number): (Descriptor, usize)| Choice {
        name: format!("dtd{number}"),
        at,
        rank,
        read: Box::new(move || {
            if timing[17] & 0x80 != 0 {
                return Err(error_at(source, at, NOT_PROGRESSIVE[0], NOT_PROGRESSIVE[1]));
            }
            let mut draft = draft(&base, &timing);
            draft
                .notes
                .extend((missing > 0).then(|| format!("the file lacks {missing} of the EDID's extension blocks")));
            Ok(draft)
        }),
    };
    Ok(timings.into_iter().zip(1..).map(choice).collect())
}

fn descriptors(base: &EdidBlock) -> &[Descriptor] {
    base[54..EXTENSIONS].as_chunks().0
}

/// Other descriptors have no clock, and unused ones are sometimes filled with 0x01.
fn is_timing(descriptor: &Descriptor) -> bool {
    descriptor[..2] != [0, 0] && descriptor[..8] != [1; 8]
}

fn draft(base: &EdidBlock, timing: &Descriptor) -> Draft {
    let bits = |byte: usize, shift: u32, count: u32| (u32::from(timing[byte]) >> shift) & ((1 << count) - 1);
    let twelve = |low: usize, high: usize, shift: u32| bits(low, 0, 8) | bits(high, shift, 4) << 8;
    let (width, height) = (twelve(2, 4, 4), twelve(5, 7, 4));
    let h = [width, bits(8, 0, 8) | bits(11, 6, 2) << 8, bits(9, 0, 8) | bits(11, 4, 2) << 8, width + twelve(3, 4, 0)];
    let v =
        [height, bits(10, 4, 4) | bits(11, 2, 2) << 4, bits(10, 0, 4) | bits(11, 0, 2) << 4, height + twelve(6, 7, 0)];
    let separate_syncs = bits(17, 3, 2) == 0b11;
    let active_high = [1, 2].map(|bit| separate_syncs.then_some(bits(17, bit, 1) == 1));
    let clock = Hertz(f64::from(u16::from_le_bytes([timing[0], timing[1]])) * 1e4);
    let mut draft = Draft::single_timing(clock, h, v, active_high);

    let vendor = u16::from_be_bytes([base[8], base[9]]);
    let vendor: String = [10, 5, 0].map(|shift| char::from(b'@' + (vendor >> shift & 31) as u8)).iter().collect();
    let code = format!("{vendor}{:04X}", u16::from_le_bytes([base[10], base[11]]));
    // The size in millimetres is often wrong; the one in centimetres seldom is.
    let coarse = diagonal(u32::from(base[21]) * 10, u32::from(base[22]) * 10);
    let fine = diagonal(twelve(12, 14, 4), twelve(13, 14, 0));
    draft.panel.diagonal_inch = fine.filter(|fine| coarse.is_none_or(|coarse| (fine - coarse).abs() < 1.0)).or(coarse);
    draft.panel.source = Some(format!("its EDID ({code})"));
    draft.panel.name = model(base).unwrap_or(code);
    draft.panel.maker = Some(vendor);

    let (digital, input) = (base[20] & 0x80 != 0, if base[19] >= 4 { base[20] & 0x7f } else { 0 });
    draft.depth = [(1, 6), (2, 8), (3, 10)].into_iter().find(|&(code, _)| digital && code == input >> 4).map(|d| d.1);
    let other_input = match input & 0x0f {
        _ if !digital => Some("an analogue"),
        1..=3 => Some("a DVI or HDMI"),
        5 => Some("a DisplayPort (eDP)"),
        _ => None,
    };
    draft.ports = spwg_channels(base).filter(|&ports| other_input.is_none() && width.is_multiple_of(ports as u32));
    draft.hazards.extend(
        other_input.map(|input| format!("the EDID names {input} input: make sure that the panel itself takes LVDS")),
    );
    draft
}

/// The number of LVDS channels in SPWG's fourth descriptor. Many notebook panels have it under a tag of 0.
fn spwg_channels(base: &EdidBlock) -> Option<usize> {
    match descriptors(base) {
        [_, _, [0, 0, 0, TEXT_TAG, ..], [0, 0, 0, TEXT_TAG, .., channels @ (1 | 2), 0 | 1, _, _, _]]
        | [_, _, [0, 0, 0, TEXT_TAG, ..], [0, 0, 0, 0, .., channels @ (1 | 2), 0 | 1, b'\n', b' ', b' ']] => {
            Some((*channels).into())
        }
        _ => None,
    }
}

/// The product's name, or else the last free text that looks like a model number.
fn model(base: &EdidBlock) -> Option<String> {
    let text = |tag: u8| {
        descriptors(base).iter().rev().filter(|descriptor| descriptor[..4] == [0, 0, 0, tag]).find_map(|descriptor| {
            let line = descriptor[5..].split(|&byte| byte == b'\n').next()?;
            // Notebook panels put the buyer's part number and a revision byte before the model.
            let model = line.rsplit(|byte| !(b' '..=b'~').contains(byte)).find(|part| part.len() >= 5)?;
            let model = str::from_utf8(model).ok()?.trim();
            let plain = model.chars().all(|c| c.is_ascii_alphanumeric() || " -_./".contains(c));
            (plain && (tag == 0xfc || model.matches(char::is_numeric).count() >= 3)).then(|| model.to_owned())
        })
    };
    text(0xfc).or_else(|| text(TEXT_TAG))
}
