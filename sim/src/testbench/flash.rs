//! A SPI flash, as an iCE40 leaves it: in deep power-down.

use super::{Femtoseconds, femtoseconds};
use anyhow::Result;
use lvdsgen_plan::{Design, flash};
use std::{collections::VecDeque, sync::Arc, time::Duration};

const WAKE: u8 = 0xab;
const READ: u8 = 0x0b;
const DUAL_READ: u8 = 0x3b;
/// Either read sends after its command, three bytes of address and an idle one.
const SENDS_AFTER: usize = 40;
/// The longest that any of our boards' chips takes to wake.
const WAKING: Duration = Duration::from_micros(8);

/// What the flash drives on `miso`, and on `mosi` if anything.
pub type Levels = (bool, Option<bool>);
const IDLE: Levels = (true, None);

/// It gives ones where it is erased, and while nothing drives its output.
#[derive(Clone, Debug)]
pub struct Flash {
    /// From address 0.
    pub bytes: Arc<[u8]>,
    /// From the edge inside the FPGA that ends a pulse, until the next two bits are back there. They are wrong for
    /// `UNSURE_NS` before that. The slow read on one pin has no delay.
    pub delay_ns: f64,
    /// Each command that it has been sent, other than to wake or to read.
    pub other_commands: Vec<u8>,
    awake_at: Option<Femtoseconds>,
    /// The clocks since it was selected, if it is, and the first 32 bits that they brought.
    clocks: Option<usize>,
    request: u32,
    is_listening: bool,
    sck: bool,
    /// Time is counted in the link's slots, so that a delay keeps its share of a clock at any pace.
    slots: u64,
    coming: VecDeque<(u64, Levels)>,
    levels: Levels,
}

impl Flash {
    /// The W25Q32's least time of output hold, and its greatest until the output is valid.
    pub const DATASHEET_NS: [f64; 2] = [1.5, 7.0];
    const UNSURE_NS: f64 = 2.0;
    /// A guess at the way out through a pad and back in.
    const PADS_NS: f64 = 6.0;

    pub fn new(bytes: Arc<[u8]>) -> Self {
        let (other_commands, awake_at, clocks, request, is_listening, sck, slots, coming) = Default::default();
        let delay_ns = Self::PADS_NS + Self::DATASHEET_NS[1];
        Self {
            bytes,
            delay_ns,
            other_commands,
            awake_at,
            clocks,
            request,
            is_listening,
            sck,
            slots,
            coming,
            levels: IDLE,
        }
    }

    /// With the modes and pictures of `designs`, if they have any.
    pub fn of(designs: &[&Design]) -> Result<Option<Self>> {
        Ok(Some(flash::image(designs)?).filter(|image| !image.is_empty()).map(|image| Self::new(image.into())))
    }

    /// Moves on by one slot.
    #[inline]
    pub(super) fn step(&mut self) -> Levels {
        self.slots += 1;
        while let Some((_, levels)) = self.coming.pop_front_if(|next| next.0 <= self.slots) {
            self.levels = levels;
        }
        self.levels
    }

    /// Takes the levels of its inputs. `slot_ns` is the length of a slot on the board.
    pub(super) fn watch(&mut self, now: Femtoseconds, slot_ns: f64, [cs_n, sck, mosi]: [bool; 3]) -> Levels {
        let (rises, falls) = (sck && !self.sck, !sck && self.sck);
        self.sck = sck;
        match self.clocks {
            Some(clocks) if cs_n => {
                if clocks == 8 && self.request as u8 == WAKE {
                    self.awake_at.get_or_insert(now + femtoseconds(WAKING));
                }
                (self.clocks, self.levels) = (None, IDLE);
                self.coming.clear();
            }
            None if !cs_n => (self.clocks, self.is_listening) = (Some(0), self.awake_at.is_some_and(|at| at <= now)),
            Some(clocks) if rises => {
                self.clocks = Some(clocks + 1);
                if clocks < 32 {
                    self.request = self.request << 1 | u32::from(mosi);
                }
                let is_other = |it: &u8| clocks == 7 && ![WAKE, READ, DUAL_READ].contains(it);
                self.other_commands.extend(Some(self.request as u8).filter(is_other));
            }
            Some(clocks @ SENDS_AFTER..) if falls && self.is_listening => self.send(clocks - SENDS_AFTER, slot_ns),
            _ => {}
        }
        self.levels
    }

    fn send(&mut self, pulse: usize, slot_ns: f64) {
        let start = (self.request & 0xff_ffff) as usize;
        let bit = |at: usize| self.bytes.get(start + at / 8).is_none_or(|byte| byte << (at % 8) & 0x80 != 0);
        match (self.request >> 24) as u8 {
            READ => self.levels = (bit(pulse), None),
            DUAL_READ => {
                let [high, low] = [bit(2 * pulse), bit(2 * pulse + 1)];
                let due = |ns: f64| self.slots + (ns / slot_ns).ceil() as u64;
                let [unsure, sure] = [self.delay_ns - Self::UNSURE_NS, self.delay_ns].map(due);
                self.coming.extend([(unsure, (!high, Some(!low))), (sure, (high, Some(low)))]);
            }
            _ => {}
        }
    }
}
