//! Modelines, from xorg.conf, Xorg's and the kernel's logs, xrandr and cvt.

use super::choice::{Choice, NOT_PROGRESSIVE, single_timing, starts_external_output};
use crate::{Error, Hertz, draft::Draft, text, text::Source};
use std::collections::HashMap;

const FORM: &str = "a modeline is a name, the clock in MHz, four horizontal figures and four vertical ones";

/// The words of one modeline, not yet checked.
#[derive(Clone)]
struct Modeline<'a> {
    name: &'a str,
    figures: Vec<&'a str>,
    flags: Vec<String>,
}

pub fn choices(source: &Source) -> Vec<Choice<'_>> {
    let text = source.text();
    let preferred = text.split_once("\"PreferredMode\"").and_then(|(_, after)| after.split('"').nth(1));
    let (mut choices, mut seen, mut external) = (Vec::<Choice>::new(), HashMap::new(), false);
    for (at, line) in source.lines().filter(|(_, line)| line.len() > 8) {
        external = starts_external_output(line).unwrap_or(external);
        let lower = line.to_ascii_lowercase();
        let keyword = ["modeline", "newmode"].iter().find_map(|word| Some(lower.rfind(word)? + word.len()));
        // After a keyword the figures may wrap onto the next lines. Without one, the line must be all there is.
        let from = |start: usize| &text[start..text.floor_char_boundary(start + 400)];
        let listed = line.contains("MHz").then(|| Modeline::listed(from(at))).flatten();
        let starts_here = listed.is_some() || line[keyword.unwrap_or(0)..].split_whitespace().any(is_figure);
        let modeline = listed.unwrap_or_else(|| Modeline::split(keyword.map_or(line, |end| from(at + end))));

        if !starts_here || modeline.figures.len() < 4 || (keyword.is_none() && !modeline.stands_alone()) {
            continue;
        }
        let native = preferred == Some(modeline.name) || line.trim_end().ends_with("P)") || line.contains("+preferred");
        let rank = 4 * u8::from(line.trim_start().starts_with('#')) + 2 * u8::from(external) + u8::from(!native);
        let index = *seen.entry((modeline.figures.clone(), modeline.flags.clone())).or_insert(choices.len());
        match choices.get_mut(index) {
            Some(earlier) => earlier.rank = earlier.rank.min(rank),
            None => {
                let (name, start) = (modeline.name.to_owned(), at + line.len() - line.trim_start().len());
                choices.push(Choice { name, at: Some(start), rank, read: Box::new(move || modeline.read(source)) });
            }
        }
    }
    choices
}

fn is_figure(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) && word.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
}

impl<'a> Modeline<'a> {
    fn split(text: &'a str) -> Self {
        let text = text.trim_start_matches([' ', '\t', ':', '=']);
        let line = text.lines().next().unwrap_or_default();
        let first = text.split_whitespace().next().unwrap_or_default();
        let quoted = first.find(['"', '\'']).and_then(|open| {
            let name = line.get(open + 1..)?.split_once(['"', '\''])?.0;
            // Xorg puts the rate straight after the name: "1366x768"x60.0.
            Some((name, text[open + name.len() + 2..].trim_start_matches(|c: char| !c.is_whitespace())))
        });
        let (name, rest) =
            quoted.unwrap_or(if is_figure(first) { ("", text) } else { (first, &text.trim_start()[first.len()..]) });
        let mut words = rest
            .split_whitespace()
            .filter(|word| *word != "\\")
            .map(|word| word.trim_end_matches(['`', ';', '"']))
            .peekable();
        let mut figures = Vec::new();
        while let Some(figure) = words.next_if(|word| is_figure(word) && figures.len() < 12) {
            figures.push(figure);
        }
        let is_flag = |word: &String| ["sync", "0x", "interlace", "doublescan"].iter().any(|part| word.contains(part));
        Self { name, figures, flags: words.take(6).map(str::to_ascii_lowercase).take_while(is_flag).collect() }
    }

    /// A mode as `xrandr --verbose` lists it: a line with the clock and flags, then an `h:` line and a `v:` line.
    fn listed(text: &'a str) -> Option<Self> {
        let mut lines = text.lines().filter(|line| !line.trim().is_empty()).map(str::split_whitespace);
        let mut head = lines.next()?;
        let (name, mut figures) = (head.next()?, vec![head.find_map(|word| word.strip_suffix("MHz"))?]);
        for axis in ["h:", "v:"] {
            let mut words = lines.next()?;
            words.next().filter(|word| *word == axis)?;
            figures.extend(words.skip(1).step_by(2).take(4));
        }
        Some(Self { name, figures, flags: head.map(str::to_ascii_lowercase).collect() })
    }

    /// Whether these are plainly a modeline's figures, though no keyword says so.
    fn stands_alone(&self) -> bool {
        let counts: Vec<u32> = self.figures.iter().skip(1).filter_map(|figure| figure.parse().ok()).collect();
        self.figures.len() == 9 && counts.len() == 8 && counts.chunks(4).all(|axis| axis[0] >= 100 && axis.is_sorted())
    }

    fn read(&self, source: &Source) -> Result<Draft, Error> {
        let refuse = |word: &str, message: &str, hint: &str| {
            let at = word.as_ptr().addr() - source.text().as_ptr().addr();
            source.error(at..at + word.len(), message, hint)
        };
        if let Some(figure) = self.figures.iter().find(|figure| figure.contains(',')) {
            return Err(refuse(figure, "a comma in a figure is ambiguous", text::COMMA_HINT));
        }
        // The kernel prints the rate, then the clock in kHz, and after the figures a type and the flags as bits.
        let kernel = self.flags.get(1).and_then(|bits| u32::from_str_radix(bits.strip_prefix("0x")?, 16).ok());
        let (clock, power, counts) = match (&self.figures[..], kernel) {
            ([_, clock, counts @ ..], Some(_)) if counts.len() == 8 => (clock, 3, counts),
            ([clock, counts @ ..], _) if counts.len() == 8 => (clock, 6, counts),
            (all, _) => return Err(refuse(all[0], &format!("this modeline has {} figures, not 9", all.len()), FORM)),
        };
        let hertz = format!("{clock}e{power}").parse().ok().filter(|hz| (1e5..5e9).contains(hz));
        let hertz = hertz.ok_or_else(|| refuse(clock, "this is not a pixel clock in MHz", FORM))?;
        let axis = |words: &[&str]| {
            let count = |index: usize| {
                let count = words[index].parse::<u16>().map(u32::from);
                count.map_err(|_| refuse(words[index], "this is not a whole number of pixels or lines", FORM))
            };
            let (active, start, end, total) = (count(0)?, count(1)?, count(2)?, count(3)?);
            if start < active || end < start || total <= active {
                let hint = "they are the picture, the start of the sync, its end, and the total";
                return Err(refuse(words[0], "these four figures must rise", hint));
            }
            Ok([active, start - active, end - start, total])
        };
        let has = |flag: &str, bit: u32| self.flags.iter().any(|word| word == flag) || kernel.unwrap_or(0) & bit != 0;
        if has("interlace", 0x10) || has("doublescan", 0x20) {
            return Err(refuse(clock, NOT_PROGRESSIVE[0], NOT_PROGRESSIVE[1]));
        }
        let level = |high: bool, low: bool| (high != low).then_some(high);
        let active_high = [level(has("+hsync", 1), has("-hsync", 2)), level(has("+vsync", 4), has("-vsync", 8))];
        let mut draft = single_timing(Hertz(hertz), axis(&counts[..4])?, axis(&counts[4..])?, active_high);
        (draft.panel.name, draft.panel.source, draft.from_laptop) =
            (self.name.to_owned(), Some("a modeline".into()), true);
        Ok(draft)
    }
}
