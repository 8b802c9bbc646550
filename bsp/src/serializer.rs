//! A family's 7:1 serializer, as the built-in engine and the Verilog wrapper see it.

use lvdsgen_hdl::prelude::{Bit, Bits, Out, Signal};
use lvdsgen_panel::Pair;

/// A serializer under simulation.
pub trait Serializer {
    /// Moves the serial clock to `level`, and gives the pixel clock. If that rose, the words have been taken.
    fn edge(&mut self, level: bool) -> bool;
    /// Sets the inputs from the pixel domain.
    fn offer(&mut self, words: &mut dyn Iterator<Item = Bits<7>>, drive: Bits<24>);
    /// Drives the pins, or tri-states them.
    fn enable(&mut self, enable: bool);
    /// The P and N pins, pair 0 lowest. A tri-stated pin reads low.
    fn pins(&self) -> (u32, u32);
}

/// A serializer as Verilog.
///
/// The wrapper declares `serial_clock`, `pixel_clock`, `control_clock` and `lock`, and connects the serializer's
/// `clock`, `pixel_clock`, `enable`, `drive` and `word$N`. Either `glue` or the serializer drives `pixel_clock`.
pub struct SerializerVerilog {
    pub modules: String,
    /// What the wrapper must hold beside the instance.
    pub glue: String,
    /// The instance's other port connections.
    pub connections: Vec<String>,
}

/// The connections of a serializer's `p$N` and `n$N`.
pub(crate) fn pin_connections(pairs: &[Pair]) -> impl Iterator<Item = String> {
    pairs.iter().map(|pair| pair.pins()).enumerate().map(|(i, [p, n])| format!(".p${i}({p}), .n${i}({n})"))
}

/// One pin of each pair as a number, pair 0 lowest.
pub(crate) fn pack_pins(pins: &[Signal<Out, Bit>]) -> u32 {
    pins.iter().rev().fold(0, |all, pin| all << 1 | u32::from(pin.val()))
}
