//! The terms in which `formats.rs` says what each key of a format means.

use super::entry::{Entries, Entry, number, unquoted};
use crate::Mapping;

/// A key's spellings, with spaces between, and what each word of its value is.
pub type Key = (&'static str, &'static [Field]);
/// Values by their names and numbers, with spaces between, and what each says. `*` is any other.
pub type Codes = &'static [(&'static str, &'static [Fact])];

pub struct Format {
    /// What the panel's `source` says.
    pub name: &'static str,
    /// The keys that a timing must have, with `|` between alternatives. Either of the first two tells the format.
    pub needs: &'static str,
    pub keys: &'static [&'static [Key]],
    /// What holds unless a key says otherwise.
    pub implied: &'static [Fact],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    H(TimingPart),
    V(TimingPart),
    Clock(Unit),
    WidthMm,
    HeightMm,
    /// Milliseconds: T2, T5, T6 and T4, by their place in that order.
    Wait(usize),
    Name,
    /// 0 for active low, 1 for active high.
    Polarity(Signal),
    /// Bits to a colour or to a pixel.
    Bits,
    /// The name of a mapping.
    DataMapping,
    Code(Codes),
    /// Names with `|` between, or a number whose bits stand for them. It takes the rest of the value.
    Flags(Codes),
    /// The key says this whatever its value.
    Means(&'static [Fact]),
    Skip,
    /// The fields after this may be left out.
    Optional,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TimingPart {
    Active,
    Front,
    Sync,
    Back,
    SyncAndBack,
    SyncStart,
    SyncEnd,
    Total,
    /// Allwinner's A10, A13 and A20 count half lines.
    TotalOrTwice,
    MinTotal,
    MaxTotal,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Hz,
    Khz,
    Mhz,
    Picoseconds,
    /// Amlogic's: under 200 it is the refresh rate, and 0 stands for 60.
    HzOrRefresh,
    MinHz,
    MaxHz,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    Hs,
    Vs,
    De,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fact {
    Lvds,
    Ports(usize),
    /// Bits to a colour on the link.
    Depth(usize),
    /// Bits to a colour before or after the link, which count only if nothing gives the link's own.
    Colours(usize),
    Map(Mapping),
    High(Signal),
    Low(Signal),
    /// The pixels leave by this interface, which a bridge may still turn into LVDS.
    Through(&'static str),
    /// The panel has this interface, so any LVDS keys are mere defaults.
    Interface(&'static str),
    Disabled,
    NotProgressive,
    /// Something that the gateware cannot send.
    Unsendable(&'static str),
    /// A swap, which mostly makes up for the tracks of the board that the file was written for.
    Swap,
    NotUnderstood,
}

impl Format {
    pub fn fields(&self, key: &str) -> Option<&'static [Field]> {
        let spelt = |(names, _): &&Key| names.contains(key) && names.split(' ').any(|name| name == key);
        self.keys.iter().copied().flatten().find(spelt).map(|(_, fields)| *fields)
    }

    /// The keys that tell the format.
    pub fn clues(&self) -> impl Iterator<Item = &str> {
        self.needs.split(' ').take(2).flat_map(|need| need.split('|'))
    }

    pub fn fits(&self, entries: &Entries) -> bool {
        self.clues().any(|key| entries.get(key).is_some_and(|entry| !entry.value.is_empty()))
    }

    /// What an entry says by its first word alone: enough to rank timings without reading them.
    pub fn facts(&self, entry: Entry) -> Vec<Fact> {
        match self.fields(entry.key) {
            Some([Field::Means(facts)]) => facts.to_vec(),
            Some([Field::Code(codes)]) => decode(codes, entry.words().first().unwrap_or(&"")).to_vec(),
            Some([Field::DataMapping]) => vec![Fact::Map(Mapping::default())],
            Some([Field::Bits]) => vec![Fact::Depth(0)],
            _ => Vec::new(),
        }
    }
}

impl Fact {
    pub fn is_of_lvds(self) -> bool {
        matches!(self, Self::Lvds | Self::Ports(_) | Self::Depth(_) | Self::Map(_) | Self::Unsendable(_))
    }
}

/// What speaks against a timing, when a file has several.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    pub disabled: bool,
    other_interface: bool,
    lvds: bool,
}

impl Standing {
    pub fn with(mut self, format: &Format, entries: &Entries) -> Self {
        for fact in entries.iter().flat_map(|entry| format.facts(entry)) {
            self.disabled |= fact == Fact::Disabled;
            self.other_interface |= matches!(fact, Fact::Interface(_));
            self.lvds |= fact.is_of_lvds();
        }
        self
    }

    pub fn rank(self, native: bool) -> u8 {
        let demerits = [self.disabled, self.other_interface, !self.lvds, !native];
        demerits.iter().fold(0, |rank, &demerit| 2 * rank + u8::from(demerit))
    }
}

/// What a word says, by its name or its number. A key without a value is taken as 1.
pub fn decode(codes: Codes, word: &str) -> &'static [Fact] {
    let value = if word.is_empty() { Some(1) } else { number(word) };
    let word = unquoted(word).trim_matches(['(', ')']);
    let is_it = |name: &str| name == "*" || name.eq_ignore_ascii_case(word) || value.is_some() && value == number(name);
    codes.iter().find(|(names, _)| names.split(' ').any(is_it)).map_or(&[Fact::NotUnderstood], |(_, facts)| facts)
}

/// What a word of flags says. The clock's edge means nothing on an LVDS link.
pub fn decode_flags(codes: Codes, word: &str) -> Vec<Fact> {
    let flags = word.split(|c: char| c.is_whitespace() || "|\"()".contains(c));
    let facts = flags.filter(|flag| !flag.is_empty() && !flag.ends_with("EDGE")).flat_map(|flag| match number(flag) {
        Some(bits) => {
            let is_set = |names: &str| names.split(' ').filter_map(number).any(|bit| bit & bits != 0);
            codes.iter().filter(|(names, _)| is_set(names)).flat_map(|(_, facts)| facts.iter().copied()).collect()
        }
        None => decode(codes, flag).to_vec(),
    });
    facts.collect()
}

/// Whether an entry that no table has may change what goes over the link.
pub fn bears_on_link(entry: Entry) -> bool {
    const SWITCHES: &str = "swap mirror invert cross revers polarit";
    const LINK: &str = "lvds ldb dual split map jeida spwg vesa format lane channel link pixels order msb lsb depth \
                        bpp bpc bus-width data-width bitwidth";
    const OTHER: &str = "supply gpio pinctrl names dsi pwm cmap interrupt reg";
    let key = entry.key.to_ascii_lowercase();
    let has = |parts: &str| parts.split(' ').any(|part| key.contains(part));
    !has(OTHER) && if has(SWITCHES) { entry.number() != Some(0) } else { has(LINK) }
}
