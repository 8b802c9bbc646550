//! The chip's own gearboxes, with their clocks and drivers.

use super::Cells;
use super::cells::{EdgeClock, EdgeDivider, GearedPair};
use super::starter::Starter;
use crate::serializer::{Serializer, SerializerVerilog, pack_pins, pin_connections};
use lvdsgen_hdl::prelude::*;
use lvdsgen_panel::Pair;

/// The 7:1 serializer: the edge clock, the pixel clock, and for each pair a register, a gearbox and a driver. Pixel and
/// serial domains; a word's first bit leaves within three pixel clocks.
///
/// A driver is on only while the link runs, or for the wiring test.
#[derive(LogicBlock)]
pub struct GearedSerializer {
    /// The serial clock: 3.5 times the port clock.
    pub clock: Signal<In, Clock>,
    /// Times the start.
    pub control_clock: Signal<In, Clock>,
    /// The PLL is locked.
    pub lock: Signal<In, Bit>,
    /// A bridge wants its PLL reset.
    pub hold: Signal<In, Bit>,
    /// The serial clock is to stand still. On a chip with no gate, this must reset the PLL.
    pub stop: Signal<Out, Bit>,
    /// The clock of `word` and `drive`.
    pub pixel_clock: Signal<Out, Clock>,
    /// Each pair's next seven bits. Bit 6 goes first.
    pub word: Vec<Signal<In, Bits<7>>>,
    /// For each pair: it is driven, even while its word is zero.
    pub drive: Signal<In, Bits<24>>,
    /// While low, every pin is tri-stated.
    pub enable: Signal<In, Bit>,
    /// Each pair's P pin.
    pub p: Vec<Signal<Out, Bit>>,
    /// Each pair's N pin.
    pub n: Vec<Signal<Out, Bit>>,
    starter: Starter,
    gate: EdgeClock,
    divider: EdgeDivider,
    /// These let a word cross the die in a clock of its own.
    held: Vec<DFF<Bits<7>>>,
    on: Vec<DFF<Bit>>,
    pair: Vec<GearedPair>,
    /// The control clocks that have been simulated since an input of the starter changed.
    _steady: usize,
    _holds_pll: bool,
}

impl GearedSerializer {
    /// The most port clocks from a word to its first bit.
    pub(crate) const LATENCY: f64 = 3.0;

    pub fn new(cells: &'static Cells, pairs: usize) -> Self {
        let holds_pll = cells.gate_edges.is_none();
        fill!(GearedSerializer {
            word: several(pairs),
            p: several(pairs),
            n: several(pairs),
            starter: Starter::new(holds_pll),
            gate: EdgeClock::new(cells),
            divider: EdgeDivider::new(cells),
            held: several(pairs),
            on: several(pairs),
            pair: (0..pairs).map(|_| GearedPair::new(cells)).collect(),
            _steady: 0,
            _holds_pll: holds_pll,
        })
    }

    /// How the wrapper joins it.
    pub(crate) fn verilog(cells: &Cells, pairs: &[Pair]) -> SerializerVerilog {
        let stops_pll = cells.gate_edges.is_none();
        let (glue, to_pll) =
            if stops_pll { ("", "") } else { ("    wire unused_stop;\n", ", .hold(1'b0), .stop(unused_stop)") };
        let own = format!(".control_clock(control_clock), .lock(lock){to_pll}");
        let connections = [own].into_iter().chain(pin_connections(pairs)).collect();
        SerializerVerilog { glue: glue.to_owned(), connections, stops_pll }
    }

    fn settle(&mut self) {
        assert!(simulate(self, 100), "the serializer has no loop, so it settles");
    }
}

impl Logic for GearedSerializer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, control_clock, starter);
        clock!(self, clock, gate);
        self.starter.lock.next = self.lock.val();
        self.starter.alive.next = self.enable.val();
        self.starter.hold.next = self.hold.val();
        self.stop.next = self.starter.stop.val();
        self.gate.stop.next = self.starter.stop.val();
        self.divider.edge_clock.next = self.gate.edge_clock.val();
        self.divider.reset.next = self.starter.reset.val();
        self.pixel_clock.next = self.divider.pixel_clock.val();
        for i in 0..self.pair.len() {
            self.held[i].clock.next = self.divider.pixel_clock.val();
            self.held[i].d.next = self.word[i].val();
            self.on[i].clock.next = self.divider.pixel_clock.val();
            self.on[i].d.next = self.drive.val().get_bit(i) | self.word[i].val().get_bit(0);
            self.pair[i].edge_clock.next = self.gate.edge_clock.val();
            self.pair[i].pixel_clock.next = self.divider.pixel_clock.val();
            self.pair[i].reset.next = self.starter.reset.val();
            self.pair[i].word.next = self.held[i].q.val();
            self.pair[i].off.next = !(self.enable.val() & self.on[i].q.val());
            self.p[i].next = self.pair[i].p.val();
            self.n[i].next = self.pair[i].n.val();
        }
    }
}

impl Serializer for GearedSerializer {
    fn edge(&mut self, level: bool) -> bool {
        self.clock.next = Clock { clk: level && !(self._holds_pll && self.stop.val()) };
        self.settle();
        self.pixel_clock.val().clk
    }

    fn offer(&mut self, words: &mut dyn Iterator<Item = Bits<7>>, drive: Bits<24>) {
        self.drive.next = drive;
        self.word.iter_mut().zip(words).for_each(|(signal, word)| signal.next = word);
    }

    fn enable(&mut self, enable: bool) {
        if std::mem::replace(&mut self.enable.next, enable) != enable {
            self._steady = 0;
            self.settle();
        }
    }

    fn supervise(&mut self, lock: bool, pll_reset: bool) {
        if (self.lock.next, self.hold.next) != (lock, pll_reset) {
            (self.lock.next, self.hold.next, self._steady) = (lock, pll_reset, 0);
        }
        if self._steady < Starter::CLOCKS {
            self._steady += 1;
            for clk in [false, true] {
                self.control_clock.next = Clock { clk };
                self.settle();
            }
        }
    }

    fn pins(&self) -> (u32, u32) {
        (pack_pins(&self.p), pack_pins(&self.n))
    }

    fn traced(&self, pair: usize) -> Vec<String> {
        vec![format!("held_{pair}"), format!("on_{pair}"), "starter.stop".to_owned()]
    }
}
