//! The FPGA boards that ours plug into: where their contacts lie, and how long their tracks are. `docs/adapter.md`
//! names the sources.

use crate::support::board::{self, HeaderPin};

pub struct Host {
    pub board: &'static str,
    pub contacts: Vec<Contact>,
    pub holes: Vec<[f64; 2]>,
    /// How the numbers of the parts that meet it begin, and their side.
    pub plugs: &'static str,
    pub underside: bool,
}

pub struct Contact {
    pub number: usize,
    /// `Supply` is 3.3 V alone.
    pub pin: HeaderPin,
    /// In mm from our board's origin, seen from above, with y growing downwards.
    pub at: [f64; 2],
    pub delay_ps: f64,
}

impl Host {
    pub fn contact(&self, ball: &str) -> Option<&Contact> {
        self.contacts.iter().find(|contact| matches!(&contact.pin, HeaderPin::Ball(own) if own == ball))
    }
}

/// The delay of each of the Cu's tracks in ps, for the pins that lead to a ball, by their numbers.
const DELAYS_A: &[u8] = &[
    98, 161, 103, 152, 94, 159, 91, 161, 106, 154, 93, 149, 99, 160, 93, 147, 101, 159, 95, 156, 103, 136, 97, 136,
    104, 139, 98, 185, 106, 133, 100, 182, 98, 135, 106, 139, 100, 147, 108, 150, 102, 156, 150, 160, 150, 145, 148,
    141, 158, 153, 156, 150,
];
const DELAYS_B: &[u8] = &[
    126, 86, 134, 96, 123, 87, 132, 94, 121, 89, 118, 97, 127, 91, 135, 95, 134, 89, 140, 97, 113, 117, 126, 97, 138,
    138, 123,
];

/// Pin 1 of each of its three sockets is at the bottom left, and pin 2 above it.
pub fn cu() -> Host {
    let headers = board::load("alchitry-cu-v2").unwrap().headers;
    let control = (1..=50).map(|number| match number {
        1..=16 if number % 2 == 1 => HeaderPin::Supply,
        17..=28 => HeaderPin::Ground,
        _ => HeaderPin::Other,
    });
    let sockets = [
        (headers[0].pins.clone(), [38.0, -41.0], DELAYS_A),
        (headers[1].pins.clone(), [38.0, -4.0], DELAYS_B),
        (control.collect(), [16.5, -41.0], &[]),
    ];
    let mut contacts = Vec::new();
    for (pins, [x, y], delays) in sockets {
        let (left, mut delays) = (x - 0.2 * (pins.len() / 2 - 1) as f64, delays.iter());
        for (index, pin) in pins.into_iter().enumerate() {
            let at = [left + 0.4 * (index / 2) as f64, if index % 2 == 0 { y + 1.355 } else { y - 1.355 }];
            let delay_ps = if matches!(pin, HeaderPin::Ball(_)) { f64::from(*delays.next().unwrap()) } else { 0.0 };
            contacts.push(Contact { number: index + 1, pin, at, delay_ps });
        }
        assert_eq!(delays.next(), None);
    }
    let holes = vec![[2.5, -2.5], [52.5, -2.5], [2.5, -42.5], [52.5, -42.5]];
    Host { board: "alchitry-cu-v2", contacts, holes, plugs: "DF40C-", underside: true }
}

/// J6's pin 1, with the USB socket to its left. J5 is the row below.
pub const NANO_CORNER: [f64; 2] = [10.0, 96.0];
pub const NANO_ROWS_MM: f64 = 22.86;

/// Sipeed gives no lengths for its tracks.
pub fn tang_nano() -> Host {
    let ([x, y], mut contacts) = (NANO_CORNER, Vec::new());
    for (header, y) in board::load("tang-nano-9k").unwrap().headers.into_iter().zip([y + NANO_ROWS_MM, y]) {
        for (index, pin) in header.pins.into_iter().enumerate() {
            let is_usb_supply = header.name == "J6" && index == 17;
            let pin = if is_usb_supply { HeaderPin::Other } else { pin };
            contacts.push(Contact { number: index + 1, pin, at: [x + 2.54 * index as f64, y], delay_ps: 0.0 });
        }
    }
    let holes = [-10.4, 10.4].map(|aside| [x + 64.9, y + NANO_ROWS_MM / 2.0 + aside]).into();
    Host { board: "tang-nano-9k", contacts, holes, plugs: "PPTC24", underside: false }
}
