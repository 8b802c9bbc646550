//! The gateware that shows a still.

use super::{scaler::Scaler, still::Still};
use crate::delay::Delay;
use crate::pixel::{Place, Rgb};
use crate::prelude::*;
use crate::table::Table;
use lvdsgen_panel::Panel;

/// Reads a picture from block RAM for all ports, and scales it up. Pixel domain; eight clocks.
///
/// The ports' pixels lie in at most as many neighbouring columns as there are banks, so no two need different entries
/// of one bank.
#[derive(LogicBlock)]
pub struct StillReader {
    pub clock: Signal<In, Clock>,
    /// Any one port's pixel. It must move as a scan does.
    pub place: Signal<In, Place>,
    /// For each of the board's ports, the panel's port that it reaches, in two bits. Port 1 is lowest.
    pub order: Signal<In, Bits<8>>,
    /// For each of the board's ports.
    pub pixel: Vec<Signal<Out, Rgb>>,
    at_left: DFF<Bit>,
    at_top: DFF<Bit>,
    was_odd: DFF<Bit>,
    new_line: DFF<Bit>,
    /// The picture's column for each of the panel's ports.
    across: Vec<Scaler<13>>,
    /// The address of the picture's row.
    down: Scaler<24>,
    row: DFF<Bits<20>>,
    /// The first column of a bank that is not left of port 1's, in its top bits.
    reach: Vec<DFF<Bits<13>>>,
    address: Vec<DFF<Bits<20>>>,
    bank: Vec<Table>,
    /// The bank that has each of the board's ports' pixels.
    choice: Vec<Delay<Bits<2>>>,
    shown: Vec<Delay<Bit>>,
    entry: Vec<DFF<Bits<30>>>,
    palette: Vec<Table>,
    /// The colour, in a picture with no palette.
    plain: Vec<DFF<Rgb>>,
    colour: Vec<DFF<Rgb>>,
    column: Signal<Local, Bits<13>>,
    stored: Signal<Local, Bits<30>>,
    widened: Signal<Local, Rgb>,
    lead: Vec<Constant<Bits<13>>>,
    port_bits: Constant<Bits<2>>,
    in_group: Constant<Bits<12>>,
    has_eight_bits: Constant<Bit>,
    black: Constant<Bits<30>>,
}

impl StillReader {
    pub const LATENCY: usize = 8;

    pub fn new(still: &Still, panel: &Panel) -> Self {
        let (ports, [left, top]) = (panel.link.ports, still.corner(panel).map(i64::from));
        let across = |port: usize| Scaler::new(port as i64 - left, ports as u32, still.scale, still.width, 1);
        let palettes = (0..ports).filter(|_| !still.palette.is_empty());
        fill!(StillReader {
            pixel: several(ports),
            across: (0..ports).map(across).collect(),
            down: Scaler::new(-top, 1, still.scale, still.height, Still::stride(still.width, ports)),
            reach: several(ports),
            address: several(ports),
            bank: still
                .banks(ports)
                .map(|(file, entries)| Table::new(entries, still.bits, Some(file.into())))
                .collect(),
            choice: (0..ports).map(|_| Delay::new(3)).collect(),
            shown: (0..ports).map(|_| Delay::new(5)).collect(),
            entry: several(ports),
            palette: palettes.map(|_| Table::new(still.palette.clone(), 30, None)).collect(),
            plain: several(ports),
            colour: several(ports),
            lead: (0..ports).rev().map(constant).collect(),
            port_bits: constant(ports.ilog2()),
            in_group: constant(ports - 1),
            has_eight_bits: Constant::new(still.bits == 24),
            black: constant(0_u32),
        })
    }
}

impl Logic for StillReader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, at_left, at_top, was_odd, new_line, down, row);
        self.at_left.d.next = (self.place.val().x & !self.in_group.val()) == 0;
        self.at_top.d.next = self.place.val().y == 0;
        self.was_odd.d.next = self.place.val().y.get_bit(0);
        self.new_line.d.next = self.was_odd.q.val() ^ self.place.val().y.get_bit(0);
        self.down.restart.next = self.at_top.q.val();
        self.down.step.next = self.new_line.q.val();
        self.row.d.next = self.down.index.val().get_bits::<20>(0);
        for k in 0..self.bank.len() {
            self.across[k].clock.next = self.clock.val();
            self.across[k].restart.next = self.at_left.q.val();
            self.across[k].step.next = true;
            self.reach[k].clock.next = self.clock.val();
            self.reach[k].d.next = self.across[0].index.val() + self.lead[k].val();
            self.address[k].clock.next = self.clock.val();
            self.column.next = self.reach[k].q.val();
            self.address[k].d.next =
                self.row.q.val() + bit_cast::<24, 13>(self.column.val()).get_bits::<20>(self.port_bits.val().index());
            self.bank[k].clock.next = self.clock.val();
            self.bank[k].address.next = self.address[k].q.val();
        }
        for k in 0..self.pixel.len() {
            self.choice[k].clock.next = self.clock.val();
            self.shown[k].clock.next = self.clock.val();
            self.entry[k].clock.next = self.clock.val();
            self.choice[k].d.next = 0.into();
            self.shown[k].d.next = false;
            self.entry[k].d.next = 0.into();
            for other in 0..self.bank.len() {
                if (self.order.val().get_bits::<2>(2 * k) & self.in_group.val().get_bits::<2>(0)).index() == other {
                    self.choice[k].d.next =
                        self.across[other].index.val().get_bits::<2>(0) & self.in_group.val().get_bits::<2>(0);
                    self.shown[k].d.next = self.across[other].shown.val() & self.down.shown.val();
                }
                if self.choice[k].q.val().index() == other {
                    self.entry[k].d.next = self.bank[other].data.val();
                }
            }
            self.plain[k].clock.next = self.clock.val();
            self.stored.next = self.entry[k].q.val();
            self.widened.next.r = (bit_cast::<10, 8>(self.stored.val().get_bits::<8>(0)) << 2.index())
                | bit_cast::<10, 2>(self.stored.val().get_bits::<2>(6));
            self.widened.next.g = (bit_cast::<10, 8>(self.stored.val().get_bits::<8>(8)) << 2.index())
                | bit_cast::<10, 2>(self.stored.val().get_bits::<2>(14));
            self.widened.next.b = (bit_cast::<10, 8>(self.stored.val().get_bits::<8>(16)) << 2.index())
                | bit_cast::<10, 2>(self.stored.val().get_bits::<2>(22));
            self.plain[k].d.next = self.entry[k].q.val().into();
            if self.has_eight_bits.val() {
                self.plain[k].d.next = self.widened.val();
            }
            self.colour[k].clock.next = self.clock.val();
            self.colour[k].d.next = self.plain[k].q.val();
        }
        for k in 0..self.palette.len() {
            self.palette[k].clock.next = self.clock.val();
            self.palette[k].address.next = self.entry[k].q.val().get_bits::<20>(0);
            self.colour[k].d.next = self.palette[k].data.val().into();
        }
        for k in 0..self.pixel.len() {
            if !self.shown[k].q.val() {
                self.colour[k].d.next = self.black.val().into();
            }
            self.pixel[k].next = self.colour[k].q.val();
        }
    }
}
