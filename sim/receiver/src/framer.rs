//! Finds seven-bit words in the stream of bit slots, by port 1's clock lane.

use lvdsgen_panel::Link;

/// What a clock lane carries in each word.
pub(crate) const CLOCK_WORD: u8 = 0b110_0011;

/// For so many clocks after the link wakes, nothing is held against it.
pub(crate) const START_CLOCKS: u64 = 8;

/// Bit n of the index, moved to the bottom of byte n.
static SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut index = 1;
    while index < 256 {
        table[index] = table[index >> 1] << 8 | index as u64 & 1;
        index += 1;
    }
    table
};

/// The last seven slots of every pair, the earliest at the top.
pub(crate) type Lanes = [u8; 24];

/// How often something went wrong, and on which pairs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub count: u64,
    pub pairs: u32,
}

impl Tally {
    pub fn add(&mut self, pairs: u32) {
        self.count += 1;
        self.pairs |= pairs;
    }
}

pub(crate) enum Event {
    Nothing,
    /// A word is ready in [`Framer::lanes`].
    Word,
    /// The link stopped, or its clock broke step.
    Lost,
}

#[derive(Clone, Default)]
pub(crate) struct Framer {
    all_pairs: u32,
    clock_pair: usize,
    /// A byte to a pair: 24 shift registers that move in three steps.
    history: [u64; 3],
    /// Slots until the word is whole, or 0 while the clock is being looked for.
    due: u8,
    /// Slots since the link woke.
    awake: u64,
    /// Slots since it went idle, if it ever ran.
    idle: Option<u64>,
    pub words: u64,
    /// Slots that belonged to no word.
    pub stray_slots: u64,
    /// Slots in which N was not the inverse of P.
    pub bad_pins: Tally,
    /// What the clock lane carried at its last rising edge that fell outside a word.
    pub stray_clock: Option<u8>,
}

impl Framer {
    pub fn new(link: &Link) -> Self {
        let pairs = link.ports * (link.lanes() + 1);
        Self { all_pairs: (1 << pairs) - 1, clock_pair: link.lanes(), ..Self::default() }
    }

    /// Whether the link is past its first few clocks.
    pub fn settled(&self) -> bool {
        self.awake > 7 * START_CLOCKS
    }

    pub fn lanes(&self) -> Lanes {
        let mut lanes = [0; 24];
        lanes.copy_from_slice(self.history.map(u64::to_le_bytes).as_flattened());
        lanes
    }

    #[inline]
    pub fn slot(&mut self, p: u32, n: u32) -> Event {
        let alike = !(p ^ n) & self.all_pairs;
        if alike != 0 {
            if (p | n) & self.all_pairs == 0 {
                return self.rest();
            }
            if self.settled() {
                self.bad_pins.add(alike);
            }
        }
        self.awake += 1;
        for (history, byte) in self.history.iter_mut().zip(p.to_le_bytes()) {
            *history = (*history & 0x3f3f_3f3f_3f3f_3f3f) << 1 | SPREAD[usize::from(byte)];
        }
        if self.due > 1 {
            self.due -= 1;
            return Event::Nothing;
        }
        let clock = (self.history[0] >> (8 * self.clock_pair)) as u8;
        if clock != CLOCK_WORD {
            return self.search(clock);
        }
        self.due = 7;
        self.words += 1;
        Event::Word
    }

    #[cold]
    fn search(&mut self, clock: u8) -> Event {
        // A pause of a few clocks is no orderly stop and start, but a glitch.
        self.stray_slots += self.idle.take().filter(|slots| *slots < 7 * START_CLOCKS).unwrap_or(0);
        if self.settled() {
            self.stray_slots += 1;
            if clock & 0b11 == 0b01 {
                self.stray_clock = Some(clock);
            }
        }
        if std::mem::take(&mut self.due) == 0 { Event::Nothing } else { Event::Lost }
    }

    #[cold]
    fn rest(&mut self) -> Event {
        if self.settled() {
            self.idle = Some(0);
        }
        self.idle = self.idle.map(|slots| slots + 1);
        (self.history, self.due) = ([0; 3], 0);
        if std::mem::take(&mut self.awake) == 0 { Event::Nothing } else { Event::Lost }
    }
}
