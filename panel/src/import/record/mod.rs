//! The one reader of keys and numbers: from a timing's entries, by its format's table, to a draft.

mod link;
mod timing;

use super::choice::diagonal;
use super::entry::{Entry, number, unquoted};
use super::format::{Fact, Field, Format, TimingPart, Unit, bears_on_link, decode, decode_flags};
use crate::draft::{Draft, MAPPING_NAMES, USUAL_WAITS_MS};
use crate::{Error, Limits, text, text::TextFile};
use std::time::Duration;

/// How many warnings of one kind are enough.
pub const MOST_NOTES: usize = 12;

/// Reads the timing that starts at `at`. Of entries that say the same thing, the first counts.
pub fn read(source: &TextFile, format: &Format, at: usize, entries: &[Entry]) -> Result<Draft, Error> {
    let is_there = |need: &&str| need.split('|').any(|key| entries.iter().any(|entry| entry.key == key));
    if let Some(need) = format.needs.split(' ').find(|need| !is_there(need)) {
        let message = format!("this timing has no `{}`", need.replace('|', "` or `"));
        return Err(source.error(at..at + 1, message, "paste the whole of it"));
    }
    let mut record = Record { source, figures: Vec::new(), facts: Vec::new(), draft: Draft::default() };
    for &entry in entries {
        match format.fields(entry.key) {
            Some(fields) => record.take(entry, fields)?,
            None if bears_on_link(entry) => record.facts.push((Fact::NotUnderstood, entry)),
            None => {}
        }
    }
    let repeated =
        entries.iter().filter(|entry| entry.replaces && entry.key != "status" && format.fields(entry.key).is_some());
    record.draft.notes.extend(
        repeated.take(MOST_NOTES).map(|entry| {
            format!("{} is set more than once: the last value, {}, is used", entry.key, brief(entry.value))
        }),
    );
    record.draft.panel.source = Some(format.name.into());
    record.read_link()?;
    record.read_timing(format)?;
    record.read_size_and_waits();
    Ok(record.draft)
}

/// An entry as a message shows it.
pub fn shown(entry: Entry) -> String {
    let equals = if entry.value.is_empty() { "" } else { " = " };
    format!("`{}{equals}{}`", brief(entry.key), brief(entry.value))
}

pub fn not_understood(entry: Entry) -> String {
    format!("{} is not understood, and may bear on the link: check it against the datasheet", shown(entry))
}

fn brief(text: &str) -> String {
    text::shorten(&text.split_whitespace().take(40).collect::<Vec<_>>().join(" "), 60)
}

struct Record<'a> {
    source: &'a TextFile,
    figures: Vec<(Field, Limits<f64>, Entry<'a>)>,
    facts: Vec<(Fact, Entry<'a>)>,
    draft: Draft,
}

impl<'a> Record<'a> {
    fn error(&self, entry: Entry, message: impl AsRef<str>, hint: &str) -> Error {
        self.source.error(entry.at..entry.at + entry.key.len(), format!("`{}` {}", entry.key, message.as_ref()), hint)
    }

    /// Deals an entry's words to its fields. A lone figure may be three: the least, the typical and the greatest.
    fn take(&mut self, entry: Entry<'a>, fields: &[Field]) -> Result<(), Error> {
        let words = entry.words();
        match fields {
            [field @ (Field::H(_) | Field::V(_) | Field::Clock(_))] => return self.take_figure(entry, *field, &words),
            [field @ Field::Flags(_)] => return words.iter().try_for_each(|word| self.take_word(entry, *field, word)),
            [field] => return self.take_word(entry, *field, words.first().unwrap_or(&"")),
            _ => {}
        }
        let least = fields.iter().position(|&field| field == Field::Optional).unwrap_or(fields.len());
        let fields: Vec<_> = fields.iter().filter(|&&field| field != Field::Optional).collect();
        if !(least..=fields.len()).contains(&words.len()) {
            let hint = match entry.value.starts_with('"') || !text::has_digit_comma(entry.value) {
                true => "paste the whole of it",
                false => "put spaces between the figures, and leave out any decimal comma or thousands separator",
            };
            return Err(self.error(entry, format!("has {} figures, not {}", words.len(), fields.len()), hint));
        }
        fields.into_iter().zip(words).try_for_each(|(field, word)| self.take_word(entry, *field, word))
    }

    fn take_word(&mut self, entry: Entry<'a>, field: Field, word: &str) -> Result<(), Error> {
        let facts = match field {
            Field::Skip | Field::Optional => Vec::new(),
            Field::Means(facts) => facts.to_vec(),
            Field::Code(codes) => decode(codes, word).to_vec(),
            Field::Flags(codes) => decode_flags(codes, word),
            Field::Name => {
                self.draft.panel.name = unquoted(word).to_owned();
                Vec::new()
            }
            Field::Polarity(signal) => {
                let level = self.number(entry, word)?;
                if level > 1 {
                    let note =
                        format!("{} has a polarity of {level}, not 0 or 1: it is taken as active high", entry.key);
                    self.draft.notes.push(note);
                }
                vec![if level == 0 { Fact::Low(signal) } else { Fact::High(signal) }]
            }
            Field::Bits => match self.number(entry, word)? as usize {
                bits @ (6 | 8 | 10) => vec![Fact::Depth(bits)],
                bits @ (18 | 24 | 30) => vec![Fact::Depth(bits / 3)],
                bits => return Err(self.error(entry, format!("has {bits} bits"), "a pixel has 18, 24 or 30")),
            },
            Field::DataMapping => {
                let named = MAPPING_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(unquoted(word)));
                let hint = "it is jeida-18, jeida-24, vesa-24, jeida-30 or vesa-30; after `fsl,` it is spwg or jeida";
                let (_, (mapping, depth)) = named.ok_or_else(|| self.error(entry, "names no known mapping", hint))?;
                [Fact::Map(*mapping)].into_iter().chain(depth.map(Fact::Depth)).collect()
            }
            // The timing does not need these, so a macro in their place is no reason to refuse it.
            Field::WidthMm | Field::HeightMm | Field::Wait(_) if number(word).is_none() => Vec::new(),
            _ => return self.take_figure(entry, field, &[word]),
        };
        self.facts.extend(facts.into_iter().map(|fact| (fact, entry)));
        Ok(())
    }

    fn number(&self, entry: Entry, word: &str) -> Result<u32, Error> {
        number(word).ok_or_else(|| {
            let hint = match text::has_digit_comma(word) || word.contains('.') {
                true => "write it without a decimal comma, a point or thousands separators",
                false => "put the value in place of any macro",
            };
            self.error(entry, format!("holds `{}`, which is not a whole number", brief(word)), hint)
        })
    }

    /// A triple of equal numbers sets no bounds.
    fn take_figure(&mut self, entry: Entry<'a>, field: Field, words: &[&str]) -> Result<(), Error> {
        let figure = |word: &&str| match word.parse::<f64>() {
            Ok(mhz) if field == Field::Clock(Unit::Mhz) && (0.0..1e9).contains(&mhz) => Ok(mhz),
            _ if field == Field::Clock(Unit::Mhz) && text::has_digit_comma(word) => {
                Err(self.error(entry, "has a comma, which is ambiguous", text::COMMA_HINT))
            }
            _ => match self.number(entry, word)? {
                0x1_0000.. if matches!(field, Field::H(_) | Field::V(_)) => {
                    Err(self.error(entry, "is too large", "check the figure"))
                }
                figure => Ok(f64::from(figure)),
            },
        };
        let limits = match words.iter().map(figure).collect::<Result<Vec<_>, _>>()?[..] {
            [typ] => Limits::typical(typ),
            [min, typ, max] if min == typ && typ == max => Limits::typical(typ),
            [min, typ, max] if min <= typ && typ <= max && entry.value.starts_with(['<', '{']) => {
                Limits { min: Some(min), typ: Some(typ), max: Some(max) }
            }
            // Some drivers list a porch for the slowest, the typical and the fastest mode, which may fall.
            [_, typ, _] if entry.value.starts_with('{') => Limits::typical(typ),
            _ => {
                return Err(self.error(entry, "is neither one number nor three that rise", "give typ, or min typ max"));
            }
        };
        // Allwinner has two names for a sync pulse's length, and leaves the one that is not in use at 0.
        let is_sync = matches!(field, Field::H(TimingPart::Sync) | Field::V(TimingPart::Sync));
        self.figures.retain(|other| !(is_sync && other.0 == field && other.1.typ == Some(0.0)));
        if let Some((first, used)) = self.figure(field).filter(|_| is_sync && limits.typ != Some(0.0))
            && first != limits
        {
            self.draft.notes.push(format!("{} and {} disagree: the first is used", shown(used), shown(entry)));
        }
        self.figures.push((field, limits, entry));
        Ok(())
    }

    fn figure(&self, field: Field) -> Option<(Limits<f64>, Entry<'a>)> {
        self.figures.iter().find(|figure| figure.0 == field).map(|&(_, limits, entry)| (limits, entry))
    }

    fn typical(&self, field: Field) -> Option<f64> {
        self.figure(field)?.0.typ
    }

    fn find<T>(&self, pick: impl Fn(Fact) -> Option<T>) -> Option<(T, Entry<'a>)> {
        self.facts.iter().find_map(|&(fact, entry)| Some((pick(fact)?, entry)))
    }

    /// A driver's waits are the least that the panel needs. Those below the usual guess leave that in place.
    fn read_size_and_waits(&mut self) {
        let [width, height] = [Field::WidthMm, Field::HeightMm].map(|side| self.typical(side).unwrap_or_default());
        self.draft.panel.diagonal_inch = diagonal(width as u32, height as u32);
        let waits = [0, 1, 2, 3].map(|step| {
            self.typical(Field::Wait(step)).filter(|ms| (USUAL_WAITS_MS[step].max(1.0)..60e3).contains(ms))
        });
        for (step, ms) in self.draft.panel.power.driver_waits().into_iter().zip(waits) {
            step.min = ms.map(|ms| Duration::from_millis(ms as u64));
        }
    }
}
