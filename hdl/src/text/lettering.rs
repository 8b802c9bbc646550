//! The reading side of text: from a position to each port's ink.

use super::{grid::Grid, overlay::Ink, status::Screen, wording};
use crate::cdc::guarded::GuardedRegister;
use crate::config::Config;
use crate::delay::Delay;
use crate::domain::Clocked;
use crate::pattern::painter::Painter;
use crate::pixel::{Scan, splitter::Splitter};
use crate::prelude::*;
use font8x8::legacy::BASIC_LEGACY;

/// What is known of a cell before its code is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Cell {
    /// It belongs to the banner or to the coordinates.
    worded: Bit,
    /// It belongs to the terminal.
    typed: Bit,
    /// The line has just begun.
    first: Bit,
}

/// Draws the terminal, the banner and the crosshair. Pixel domain; four clocks, as a painter takes: two to read a cell,
/// one to choose its code, and one to read the font.
///
/// All ports' pixels lie in one cell, so they share each memory.
#[derive(LogicBlock)]
pub struct Lettering {
    pub clock: Signal<In, Clock>,
    /// Where the picture is.
    pub scan: Signal<In, Scan>,
    /// For each of the board's ports, the panel's port that it reaches, in two bits. Port 1 is lowest.
    pub order: Signal<In, Bits<8>>,
    /// The pattern's number, with the mapping above.
    pub choice: Signal<In, Bits<6>>,
    /// From the control domain. It is taken between frames.
    pub screen: Signal<In, Screen>,
    /// `screen` must not be taken.
    pub changing: Signal<In, Bit>,
    /// The terminal's cell to read.
    pub address: Signal<Out, Bits<12>>,
    /// That cell, a clock later.
    pub stored: Signal<In, Bits<10>>,
    /// For each of the board's ports.
    pub ink: Vec<Signal<Out, Ink>>,
    now: GuardedRegister<Screen>,
    splitter: Splitter,
    column: Signal<Local, Bits<7>>,
    row: Signal<Local, Bits<5>>,
    in_grid: Signal<Local, Bit>,
    cut: Signal<Local, Bit>,
    digit: Signal<Local, Bits<4>>,
    drop: Signal<Local, Ink>,
    typed_at: DFF<Bits<12>>,
    worded_at: DFF<Bits<10>>,
    kind: Delay<Cell>,
    words: SyncROM<Bits<7>, 10>,
    /// An empty cell has ended the terminal's line.
    ended: DFF<Bit>,
    code: DFF<Bits<7>>,
    colour: Delay<Bits<3>>,
    dot_row: Delay<Bits<3>>,
    font: SyncROM<Bits<8>, 10>,
    covered: DFF<Bit>,
    dot: Vec<Delay<Bits<3>>>,
    crossed: Vec<Delay<Bit>>,
    shift: Constant<Bits<2>>,
    right: Constant<Bits<13>>,
    bottom: Constant<Bits<12>>,
    mappings_at: Constant<Bits<10>>,
    label_at: Constant<Bits<10>>,
    patterns_at: Constant<Bits<10>>,
    nothing_at: Constant<Bits<10>>,
}

impl Lettering {
    pub fn new(config: &Config) -> Self {
        let (ports, grid) = (config.panel.link.ports, Grid::new(&config.panel));
        fill!(Lettering {
            ink: several(ports),
            splitter: Splitter::planned(ports),
            kind: Delay::new(2),
            words: wording::table(config).into_iter().map(ToBits::to_bits).into(),
            colour: Delay::new(2),
            dot_row: Delay::new(3),
            font: BASIC_LEGACY.into_iter().flatten().map(ToBits::to_bits).into(),
            dot: (0..ports).map(|_| Delay::new(Painter::LATENCY)).collect(),
            crossed: (0..ports).map(|_| Delay::new(Painter::LATENCY)).collect(),
            shift: constant(grid.shift),
            right: constant(grid.columns << (3 + grid.shift)),
            bottom: constant(grid.rows << (4 + grid.shift)),
            mappings_at: constant(wording::MAPPINGS_AT),
            label_at: constant(wording::LABEL_AT),
            patterns_at: constant(wording::PATTERNS_AT),
            nothing_at: constant(wording::NOTHING_AT),
        })
    }
}

impl Clocked for Lettering {
    fn clock(&mut self) -> &mut Signal<In, Clock> {
        &mut self.clock
    }
}

impl Logic for Lettering {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, now, typed_at, worded_at, kind, words, ended, code, colour, dot_row, font, covered);
        self.now.d.next = self.screen.val();
        self.now.changing.next = self.changing.val();
        self.now.load.next = self.scan.val().between_frames;
        self.splitter.column.next = self.scan.val().column;
        self.splitter.order.next = self.order.val();
        self.column.next =
            bit_cast::<16, 9>(self.splitter.x[0].val().get_bits::<9>(3)).get_bits::<7>(self.shift.val().index());
        self.row.next = self.scan.val().row.get_bits::<8>(4).get_bits::<5>(self.shift.val().index());
        self.dot_row.d.next = self.scan.val().row.get_bits::<8>(1).get_bits::<3>(self.shift.val().index());
        self.in_grid.next = (bit_cast::<13, 12>(self.splitter.x[0].val()) < self.right.val())
            & (self.scan.val().row < self.bottom.val());

        self.typed_at.d.next = (bit_cast::<12, 5>(self.row.val() + self.now.q.val().top) << 7.index())
            | bit_cast::<12, 7>(self.column.val());
        self.kind.d.next.first = self.scan.val().column == 0;
        self.kind.d.next.typed = self.in_grid.val() & (self.row.val() <= self.now.q.val().last);
        self.kind.d.next.worded = self.in_grid.val()
            & ((self.now.q.val().banner & (self.row.val() < 2))
                | (self.now.q.val().crosshair & (self.row.val() == self.now.q.val().label_row)));
        self.worded_at.d.next = self.nothing_at.val();
        if self.row.val() == 0 {
            self.worded_at.d.next = bit_cast::<10, 7>(self.column.val());
        } else if (self.row.val() == 1) & (self.column.val() < 16) {
            self.worded_at.d.next = self.patterns_at.val()
                | (bit_cast::<10, 5>(self.choice.val().get_bits::<5>(0)) << 4.index())
                | bit_cast::<10, 4>(self.column.val().get_bits::<4>(0));
        } else if (self.row.val() == 1) & (self.column.val() < 32) {
            self.worded_at.d.next = self.mappings_at.val()
                | (bit_cast::<10, 1>(self.choice.val().get_bits::<1>(5)) << 4.index())
                | bit_cast::<10, 4>(self.column.val().get_bits::<4>(0));
        } else if self.column.val() < 16 {
            self.worded_at.d.next = self.label_at.val() | bit_cast::<10, 4>(self.column.val().get_bits::<4>(0));
        }
        self.address.next = self.typed_at.q.val();
        self.words.address.next = self.worded_at.q.val();

        // The empty cell itself draws nothing, so the slow test for it stays off the way to `code`.
        self.cut.next = self.ended.q.val() & !self.kind.q.val().first;
        self.ended.d.next = self.cut.val() | (self.stored.val().get_bits::<7>(0) == 0);
        self.digit.next = 0.into();
        for i in 0..8 {
            if self.words.data.val().get_bits::<3>(0).index() == i {
                self.digit.next = self.now.q.val().digits.get_bits::<4>(4 * i);
            }
        }
        self.code.d.next = 0.into();
        self.colour.d.next = 7.into();
        if self.kind.q.val().worded {
            self.code.d.next = self.words.data.val();
            if self.words.data.val().get_bits::<4>(3) == 1 {
                self.code.d.next = bit_cast::<7, 4>(self.digit.val()) | 0x30;
            }
        } else if self.kind.q.val().typed & !self.cut.val() {
            self.code.d.next = self.stored.val().get_bits::<7>(0);
            self.colour.d.next = self.stored.val().get_bits::<3>(7);
        }

        self.font.address.next =
            (bit_cast::<10, 7>(self.code.q.val()) << 3.index()) | bit_cast::<10, 3>(self.dot_row.q.val());
        self.covered.d.next = self.code.q.val().any();
        for k in 0..self.ink.len() {
            self.dot[k].clock.next = self.clock.val();
            self.dot[k].d.next = self.splitter.x[k].val().get_bits::<3>(self.shift.val().index());
            // The pixel at the crossing stays as it is, to be looked at.
            self.crossed[k].clock.next = self.clock.val();
            self.crossed[k].d.next = self.now.q.val().crosshair
                & ((self.splitter.x[k].val() == self.now.q.val().x) ^ (self.scan.val().row == self.now.q.val().y));
            self.drop.next.covered = self.covered.q.val();
            self.drop.next.lit = self.covered.q.val() & self.font.data.val().get_bit(self.dot[k].q.val().index());
            self.drop.next.colour = self.colour.q.val();
            self.drop.next.crossed = self.crossed[k].q.val();
            self.ink[k].next = self.drop.val();
        }
    }
}
