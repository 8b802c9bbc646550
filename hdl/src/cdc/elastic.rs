//! A stream between two clocks of one rate and any phase.

use super::toggle::ToggleSynchroniser;
use crate::prelude::*;

/// Gives the addresses of an elastic buffer. The writer's and the reader's domains; the reader is half a ring late.
///
/// The ring has 32 words, in a RAM with two clocks. It is never full or empty, as the reader takes a word on every
/// clock. Only the writer's lap crosses: the bit that tells odd turns of the ring from even ones.
///
/// It assumes one write to each read clock on average, and that the phase wanders by no more than 12 read clocks
/// either way while `hold` is high.
///
/// It does not hold either side back, and does not itself notice more drift. For that, store `write_lap` with each
/// word: one that is read a turn too early or too late then differs from `due_lap`.
#[derive(Default, LogicBlock)]
pub struct ElasticPointers {
    /// The writer's clock, for the next three.
    pub write_clock: Signal<In, Clock>,
    /// A word is stored on the coming edge.
    pub write: Signal<In, Bit>,
    /// Where it goes.
    pub write_address: Signal<Out, Bits<5>>,
    /// The writer is on an odd turn of the ring.
    pub write_lap: Signal<Out, Bit>,
    /// The reader's clock, for the rest.
    pub read_clock: Signal<In, Clock>,
    /// While low, the reader finds its place anew every 64 words, and may skip or repeat some.
    pub hold: Signal<In, Bit>,
    /// The word to read.
    pub read_address: Signal<Out, Bits<5>>,
    /// The lap of the word that the RAM gives now, one clock after its address.
    pub due_lap: Signal<Out, Bit>,
    /// An address, with the lap above it.
    writer: DFF<Bits<6>>,
    reader: DFF<Bits<6>>,
    writers_lap: ToggleSynchroniser,
    readers_lap: DFF<Bit>,
}

impl Logic for ElasticPointers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, write_clock, writer);
        if self.write.val() {
            self.writer.d.next = self.writer.q.val() + 1;
        }
        self.write_address.next = self.writer.q.val().get_bits::<5>(0);
        self.write_lap.next = self.writer.q.val().get_bit(5);

        clock!(self, read_clock, writers_lap, reader, readers_lap);
        self.writers_lap.d.next = self.writer.q.val().get_bit(5);
        self.reader.d.next = self.reader.q.val() + 1;
        if !self.hold.val() & self.writers_lap.changed.val() & !self.writers_lap.level.val() {
            // The writer reached 32 some three clocks ago.
            self.reader.d.next = 19.into();
        }
        self.readers_lap.d.next = self.reader.q.val().get_bit(5);
        self.read_address.next = self.reader.q.val().get_bits::<5>(0);
        self.due_lap.next = self.readers_lap.q.val();
    }
}
