//! Which balls a package has, and where on the die each one leads.

use std::collections::BTreeMap;

/// One of the pads of an I/O tile, in the coordinates of its family's chip database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pad {
    pub x: u8,
    pub y: u8,
    pub index: u8,
}

impl Pad {
    pub fn shares_tile(self, other: Self) -> bool {
        (self.x, self.y) == (other.x, other.y)
    }

    fn parse(text: &str) -> Option<Self> {
        let mut numbers = text.split(',').map(|number| number.parse().ok());
        Some(Self { x: numbers.next()??, y: numbers.next()??, index: numbers.next()?? })
    }
}

/// The I/O balls of one package.
///
/// A family lists its packages in a table, one to a line: `DIE NAME|PLL PADS|BALL:X,Y,INDEX[,BANK] …`.
#[derive(Clone, Debug)]
pub struct Package {
    pads: BTreeMap<&'static str, Pad>,
    banks: BTreeMap<Pad, u8>,
    /// For each PLL that takes over the input path of two pads, top first, those pads. A PLL lies in the tile of its first pad.
    pub plls: Vec<[Pad; 2]>,
}

impl Package {
    fn rows(table: &'static str, die: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
        table.lines().filter_map(move |line| line.strip_prefix(die)?.strip_prefix(' ')?.split_once('|'))
    }

    pub(crate) fn names(table: &'static str, die: &str) -> impl Iterator<Item = &'static str> {
        Self::rows(table, die).map(|row| row.0)
    }

    /// `bank_by_place` gives the bank of a pad for which the table has none.
    pub(crate) fn find(
        table: &'static str,
        die: &str,
        name: &str,
        bank_by_place: impl Fn(Pad) -> Option<u8>,
    ) -> Option<Self> {
        let (plls, balls) = Self::rows(table, die).find(|row| row.0 == name)?.1.split_once('|')?;
        let plls: Vec<_> = plls.split_whitespace().map(Pad::parse).collect::<Option<_>>()?;
        let ball = |text: &'static str| text.split_once(':').and_then(|(ball, pad)| Some((ball, Pad::parse(pad)?)));
        let pads = balls.split_whitespace().map(ball).collect::<Option<_>>()?;
        let bank = |text: &'static str| {
            let (pad, listed) = (ball(text)?.1, text.split(',').nth(3).and_then(|bank| bank.parse().ok()));
            Some((pad, listed.or_else(|| bank_by_place(pad))?))
        };
        let banks = balls.split_whitespace().filter_map(bank).collect();
        Some(Self { pads, banks, plls: plls.as_chunks().0.to_vec() })
    }

    /// Every ball, in the order of their names.
    pub fn pads(&self) -> impl Iterator<Item = (&'static str, Pad)> {
        self.pads.iter().map(|(&ball, &pad)| (ball, pad))
    }

    pub fn bank(&self, pad: Pad) -> Option<u8> {
        self.banks.get(&pad).copied()
    }

    pub fn pad(&self, ball: &str) -> Option<Pad> {
        self.pads.get(ball).copied()
    }
}
