//! A transmitter in plain software, and tiny panels for it to drive. It shares nothing with the gateware or the
//! receiver.

use lvdsgen_panel::{Hertz, Link, Mapping, Panel};
use lvdsgen_receiver::{BitMap, Receiver, picture::Picture, verdict::Check};

pub const CLOCK: Hertz = Hertz(50e6);

/// A 16 x 6 panel that goes by DE alone and states no limits.
pub fn panel(ports: usize, depth: usize) -> Panel {
    let link = Link { ports, depth, mappings: vec![Mapping::Vesa, Mapping::Jeida], ..Link::default() };
    Panel { name: "tiny".to_owned(), width: 16, height: 6, link, ..Panel::default() }
}

pub fn noise(panel: &Panel, seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    Picture::from_fn(panel.width, panel.height, panel.link.depth, |_, _| [(); 3].map(|()| random.u16(..)))
}

/// Each lane's slots, first slot first.
fn lanes(map: BitMap, depth: usize) -> Vec<&'static str> {
    let table = match (map, depth) {
        (BitMap::Jeida, 8) => "G2 R7 R6 R5 R4 R3 R2,B3 B2 G7 G6 G5 G4 G3,DE VS HS B7 B6 B5 B4,-- B1 B0 G1 G0 R1 R0",
        (BitMap::Jeida, 10) => {
            "G4 R9 R8 R7 R6 R5 R4,B5 B4 G9 G8 G7 G6 G5,DE VS HS B9 B8 B7 B6,-- B3 B2 G3 G2 R3 R2,-- B1 B0 G1 G0 R1 R0"
        }
        (BitMap::Vesa24Plus2, 10) => {
            "G2 R7 R6 R5 R4 R3 R2,B3 B2 G7 G6 G5 G4 G3,DE VS HS B7 B6 B5 B4,-- B9 B8 G9 G8 R9 R8,-- B1 B0 G1 G0 R1 R0"
        }
        _ => "G0 R5 R4 R3 R2 R1 R0,B1 B0 G5 G4 G3 G2 G1,DE VS HS B5 B4 B3 B2,-- B7 B6 G7 G6 R7 R6,-- B9 B8 G9 G8 R9 R8",
    };
    table.split(',').take(depth / 2).collect()
}

/// The levels of one clock, before they are serialized.
#[derive(Clone, Copy, Default)]
pub struct Beat {
    pub de: bool,
    pub hs: bool,
    pub vs: bool,
    pub rgb: [[u16; 3]; 4],
}

pub struct Transmitter {
    pub panel: Panel,
    pub map: BitMap,
    pub h_blank: u32,
    pub v_blank: u32,
}

impl Transmitter {
    pub fn new(panel: &Panel, map: impl Into<BitMap>) -> Self {
        Self { panel: panel.clone(), map: map.into(), h_blank: 4, v_blank: 2 }
    }

    pub fn h_total(&self) -> u32 {
        self.panel.width / self.panel.link.ports as u32 + self.h_blank
    }

    /// Two blank lines, `frames` frames, and the first clock of the next.
    pub fn beats(&self, picture: &Picture, frames: u32) -> Vec<Beat> {
        let Panel { width, height, link, timing, .. } = &self.panel;
        let (ports, h_total, v_total) = (link.ports as u32, self.h_total(), height + self.v_blank);
        let beat = |time: u32| {
            let (x, y) = (time % h_total, time / h_total % v_total);
            let active = x * ports < *width && y < *height;
            let [hs, vs] = timing.syncs.map_or([false; 2], |syncs| {
                [(syncs.h, x, width / ports), (syncs.v, y, *height)].map(|(pulse, at, size)| {
                    (size + pulse.front_porch..size + pulse.front_porch + pulse.width).contains(&at)
                        == pulse.active_high
                })
            });
            let rgb = [0, 1, 2, 3]
                .map(|port| if active && port < ports { picture.pixel(x * ports + port, y) } else { [0; 3] });
            Beat { de: active != timing.de_active_low, hs, vs, rgb }
        };
        let frame = h_total * v_total;
        (frame - self.v_blank.min(2) * h_total..=frame * (1 + frames)).map(beat).collect()
    }

    /// The P pins in each slot.
    pub fn serialize(&self, beats: &[Beat]) -> Vec<u32> {
        let (link, lanes) = (&self.panel.link, lanes(self.map, self.panel.link.depth));
        let slot = |beat: &Beat, slot: usize| {
            let port = |rgb: [u16; 3]| {
                let data = lanes.iter().map(move |lane| match lane.as_bytes()[3 * slot..] {
                    [b'D', ..] => beat.de,
                    [b'H', ..] => beat.hs,
                    [b'V', ..] => beat.vs,
                    [colour, bit, ..] => {
                        b"RGB".iter().position(|c| *c == colour).is_some_and(|c| rgb[c] >> (bit - b'0') & 1 == 1)
                    }
                    _ => unreachable!(),
                });
                data.chain([b"1100011"[slot] == b'1'])
            };
            beat.rgb[..link.ports]
                .iter()
                .copied()
                .flat_map(port)
                .zip(0..)
                .map(|(high, pair)| u32::from(high) << pair)
                .sum()
        };
        beats.iter().flat_map(|beat| (0..7).map(|n| slot(beat, n))).collect()
    }

    pub fn slots(&self, picture: &Picture, frames: u32) -> Vec<u32> {
        self.serialize(&self.beats(picture, frames))
    }
}

/// Delays the given pairs by some slots.
pub fn delay(slots: &[u32], pairs: u32, by: usize) -> Vec<u32> {
    (0..slots.len()).map(|n| slots[n] & !pairs | slots[n.saturating_sub(by)] & pairs).collect()
}

pub fn receive(panel: &Panel, map: impl Into<BitMap>, slots: &[u32]) -> Receiver {
    let mut receiver = Receiver::new(panel, map);
    for p in slots {
        receiver.slot(*p, !p);
    }
    receiver
}

pub fn failed(checks: &[Check]) -> Vec<&str> {
    checks.iter().filter(|check| !check.passed).map(|check| check.name.as_str()).collect()
}
