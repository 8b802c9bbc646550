//! The splitter, which shares pixels out among the ports.

use crate::prelude::*;

/// Gives each port the column of its next pixel: on clock n, the panel's port k gets pixel `ports × n + k`.
/// Pixel domain; no latency.
///
/// Splitting coordinates, not colours, means that the full pixel rate exists nowhere and that reordering ports
/// costs no multiplexer.
#[derive(LogicBlock)]
pub struct Splitter {
    pub column: Signal<In, Bits<12>>,
    /// For each of the board's ports, the panel's port that it reaches, in two bits. Port 1 is lowest.
    pub order: Signal<In, Bits<8>>,
    pub x: Vec<Signal<Out, Bits<12>>>,
    first: Signal<Local, Bits<12>>,
    offset: Signal<Local, Bits<2>>,
    ports: Constant<Bits<3>>,
    in_group: Constant<Bits<2>>,
}

impl Splitter {
    pub fn new(ports: usize) -> Self {
        let (column, order, first, offset) = Default::default();
        Self { column, order, x: several(ports), first, offset, ports: constant(ports), in_group: constant(ports - 1) }
    }
}

impl Logic for Splitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.first.next = self.column.val();
        if self.ports.val() == 2 {
            self.first.next = self.column.val() << 1.index();
        } else if self.ports.val() == 4 {
            self.first.next = self.column.val() << 2.index();
        }
        for k in 0..self.x.len() {
            self.offset.next = self.order.val().get_bits::<2>(2 * k) & self.in_group.val();
            self.x[k].next = self.first.val() | bit_cast::<12, 2>(self.offset.val());
        }
    }
}
