//! Modelines, from xorg.conf, Xorg's and the kernel's logs, DRM's state, xrandr, cvt, MonInfo and modetest.

use super::choice::{Choice, EXTERNAL, NOT_PROGRESSIVE, NOT_RISING};
use super::choice::{from_edges, is_external, offset, preferred_mode, starts_external_output};
use crate::{Error, Hertz, draft::Draft, text, text::TextFile};
use std::collections::{HashMap, HashSet};

const FORM: &str = "a modeline is a name, the clock in MHz, four horizontal figures and four vertical ones";
/// Parts of the words that may follow the figures.
const FLAGS: [&str; 7] = ["sync", "interlace", "doublescan", "dblscan", "flags:", "type:", "preferred"];

/// The words of one modeline, not yet checked.
#[derive(Clone)]
struct Modeline<'a> {
    name: &'a str,
    figures: Vec<&'a str>,
    flags: Vec<String>,
    /// A row of modetest's: the refresh rate comes first, and the clock last if at all.
    rate_first: bool,
}

pub fn choices(source: &TextFile) -> Vec<Choice<'_>> {
    let text = source.text();
    let preferred = preferred_mode(text);
    let monitors = external_crtcs(text);
    let has_heading = text.contains("refresh (Hz)");
    let (mut choices, mut seen, mut external) = (Vec::<Choice>::new(), HashMap::new(), false);
    for (at, line) in source.lines().filter(|(_, line)| line.len() > 5) {
        let crtc = state_heading(line, "crtc").map(|crtc| monitors.contains(crtc));
        external = crtc.or_else(|| starts_external_output(line)).unwrap_or(external);
        let lower = line.to_ascii_lowercase();
        let keyword = ["modeline", "newmode"].iter().find_map(|word| Some(lower.rfind(word)? + word.len()));
        // After a keyword the figures may wrap onto the next lines. Without one, the line must be all there is.
        let from = |start: usize| &text[start..text.floor_char_boundary(start + 400)];
        let listed = line.contains("MHz").then(|| Modeline::listed(from(at))).flatten();
        let listed = listed.or_else(|| Modeline::kernels(line));
        let listed = listed.or_else(|| Modeline::row(line, from(at), has_heading).filter(|_| keyword.is_none()));
        let starts_here = listed.is_some() || line[keyword.unwrap_or(0)..].split_whitespace().any(is_figure);
        let modeline = listed.unwrap_or_else(|| Modeline::split(keyword.map_or(line, |end| from(at + end))));

        if !starts_here || modeline.figures.len() < 4 || (keyword.is_none() && !modeline.stands_alone()) {
            continue;
        }
        let native = preferred == Some(modeline.name)
            || line.trim_end().ends_with("P)")
            || modeline.flags.iter().any(|flag| flag.ends_with("preferred"));
        let commented =
            line.trim_start().strip_prefix('#').is_some_and(|rest| !(modeline.rate_first && is_index(rest)));
        let rank = 4 * u8::from(commented) + EXTERNAL * u8::from(external) + u8::from(!native);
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

/// The name in a heading of DRM's `state` file, such as `crtc[33]: crtc-0`.
fn state_heading<'a>(line: &'a str, kind: &str) -> Option<&'a str> {
    Some(line.trim().strip_prefix(kind)?.strip_prefix('[')?.split_once("]:")?.1.trim())
}

/// The CRTCs that DRM's `state` file joins to an external monitor's connector.
fn external_crtcs(text: &str) -> HashSet<&str> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let mut crtcs = HashSet::new();
    while let Some(connector) = lines.find_map(|line| state_heading(line, "connector")) {
        crtcs.extend(lines.next().and_then(|line| line.strip_prefix("crtc=")).filter(|_| is_external(connector)));
    }
    crtcs
}

fn is_figure(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) && word.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
}

/// Whether text after a `#` starts with the number of one of modetest's rows.
fn is_index(text: &str) -> bool {
    text.split(char::is_whitespace).next().is_some_and(is_figure)
}

impl<'a> Modeline<'a> {
    fn split(text: &'a str) -> Self {
        let text = text.trim_start_matches([' ', '\t', ':', '=', '.']);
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
        let is_flag = |word: &String| word.starts_with("0x") || FLAGS.iter().any(|part| word.contains(part));
        let flags = words.map(|word| word.trim_end_matches(',').to_ascii_lowercase()).filter(|word| !word.is_empty());
        Self { name, figures, flags: flags.take(10).take_while(is_flag).collect(), rate_first: false }
    }

    /// A mode as the kernel prints it after any words, such as `mode:` in DRM's `state` file.
    fn kernels(line: &'a str) -> Option<Self> {
        let mode = Self::split(&line[line.rmatch_indices('"').nth(1)?.0..]);
        (mode.kernel_flags().is_some() && mode.stands_alone()).then_some(mode)
    }

    /// A row of modetest's, which `text` starts with. Old ones have as many figures as a modeline, but other flags.
    fn row(line: &str, text: &'a str, has_heading: bool) -> Option<Self> {
        let first = line.split_whitespace().next()?;
        let indexed = first.strip_prefix(['#', '[']).is_some_and(|rest| is_index(rest.trim_end_matches(']')));
        let text = text.trim_start().strip_prefix(if indexed { first } else { "" })?;
        let row = Self { rate_first: true, ..Self::split(text) };
        let has_its_flags = row.flags.first().is_some_and(|flag| flag == "flags:" || flag.starts_with("0x"));
        let is_row = has_heading || indexed || has_its_flags || row.figures.len() == 10;
        (is_row && row.stands_alone() && !row.name.is_empty() && !text.trim_start().starts_with('"')).then_some(row)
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
        Some(Self { name, figures, flags: head.map(str::to_ascii_lowercase).collect(), rate_first: false })
    }

    /// Whether these are plainly a modeline's figures, though no keyword says so.
    fn stands_alone(&self) -> bool {
        let skipped = if self.kernel_flags().is_some() { 2 } else { 1 };
        let counts: Vec<u32> = self.figures.iter().skip(skipped).take(8).filter_map(|n| n.parse().ok()).collect();
        let whole = self.figures.len() == skipped + 8 || self.rate_first && self.figures.len() == 10;
        whole && counts.len() == 8 && counts.chunks(4).all(|axis| axis[0] >= 100 && axis.is_sorted())
    }

    /// The kernel prints the rate, then the clock in kHz, and after the figures a type and the flags as bits.
    fn kernel_flags(&self) -> Option<u32> {
        let bits = self.flags.get(1).filter(|_| !self.rate_first)?;
        u32::from_str_radix(bits.strip_prefix("0x")?, 16).ok()
    }

    fn read(&self, source: &TextFile) -> Result<Draft, Error> {
        let refuse = |word: &str, message: &str, hint: &str| {
            let at = offset(source.text(), word);
            source.error(at..at + word.len(), message, hint)
        };
        if let Some(figure) = self.figures.iter().find(|figure| figure.contains(',')) {
            return Err(refuse(figure, "a comma in a figure is ambiguous", text::COMMA_HINT));
        }
        let (first, power, counts) = match (&self.figures[..], self.kernel_flags()) {
            ([_, counts @ .., clock], _) if self.rate_first && counts.len() == 8 => (clock, 3, counts),
            ([rate, counts @ ..], _) if self.rate_first => (rate, 0, counts),
            ([_, clock, counts @ ..], Some(_)) if counts.len() == 8 => (clock, 3, counts),
            ([clock, counts @ ..], _) if counts.len() == 8 => (clock, 6, counts),
            (all, _) => return Err(refuse(all[0], &format!("this modeline has {} figures, not 9", all.len()), FORM)),
        };
        let axis = |words: &[&str]| {
            let count = |index: usize| {
                let count = words[index].parse::<u16>().map(u32::from);
                count.map_err(|_| refuse(words[index], "this is not a whole number of pixels or lines", FORM))
            };
            from_edges([count(0)?, count(1)?, count(2)?, count(3)?])
                .ok_or_else(|| refuse(words[0], "these four figures must rise", NOT_RISING))
        };
        let (h, v) = (axis(&counts[..4])?, axis(&counts[4..])?);
        let pixels = if power == 0 { f64::from(h[3]) * f64::from(v[3]) } else { 1.0 };
        let hertz = format!("{first}e{power}").parse().map(|figure: f64| figure * pixels);
        let hertz = hertz.ok().filter(|hz| (1e5..5e9).contains(hz));
        let hertz = hertz.ok_or_else(|| refuse(first, "this is not a pixel clock in MHz", FORM))?;
        let has = |names: [&str; 2], bit: u32| {
            self.flags.iter().any(|flag| names.contains(&flag.as_str())) || self.kernel_flags().unwrap_or(0) & bit != 0
        };
        if has(["interlace"; 2], 0x10) || has(["doublescan", "dblscan"], 0x20) {
            return Err(refuse(first, NOT_PROGRESSIVE[0], NOT_PROGRESSIVE[1]));
        }
        let level = |high: bool, low: bool| (high != low).then_some(high);
        let hs = level(has(["+hsync", "phsync"], 1), has(["-hsync", "nhsync"], 2));
        let vs = level(has(["+vsync", "pvsync"], 4), has(["-vsync", "nvsync"], 8));
        let mut draft = Draft::single_timing(Hertz(hertz), h, v, [hs, vs]);
        if power == 0 {
            draft.mark("timing.clock", format!("inferred from the totals at {first} Hz, as this row has no clock"));
        }
        let origin = if self.rate_first { "modetest's list of modes" } else { "a modeline" };
        (draft.panel.name, draft.panel.source, draft.from_laptop) =
            (self.name.to_owned(), Some(origin.into()), !self.rate_first);
        Ok(draft)
    }
}
