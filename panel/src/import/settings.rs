//! Settings that go by lines: Allwinner's fex, U-Boot's mode string, the Pi's config.txt, `mode` blocks and fbset.

use super::choice::{Choice, is_name, offset, preferred_mode};
use super::entry::Entries;
use super::format::{Format, Standing};
use super::formats::{ALLWINNER, FBSET, FBSET_COMMAND, PI_OVERLAY, PI_TIMINGS, U_BOOT, XORG_MODE};
use super::{paste, record};
use crate::{draft::Draft, text::TextFile};

/// The entries that may make one timing.
#[derive(Default)]
struct Group<'a> {
    name: &'a str,
    entries: Entries<'a>,
    /// Its rank among the file's modelines.
    rank: u8,
}

/// Whether this is a fex file, whose `version = …` would pass for a description's, and whose keys for a tree's.
pub fn is_fex(text: &str) -> bool {
    text.lines().map(str::trim).any(|line| match line.split_once('=') {
        Some((key, value)) => key.trim_end() == "lcd_x" && value.trim_start().starts_with(|c: char| c.is_ascii_digit()),
        None => line.starts_with('[') && line.ends_with("_para]"),
    })
}

/// Each `[lcd0_para]` and its like. Here and below, `text` is the source's own, with its C comments blanked.
pub fn fex<'a>(source: &'a TextFile, text: &'a str) -> Vec<Choice<'a>> {
    let mut groups = vec![Group::default()];
    for line in text.lines().map(|line| before(line, [';', '#'])) {
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            groups.push(Group { name, ..Group::default() });
        } else if let Some((key, value)) = line.split_once('=').filter(|(_, value)| !value.is_empty()) {
            set(&mut groups, text, key, value);
        }
    }
    for group in &mut groups {
        group.rank = Standing::default().with(&ALLWINNER, &group.entries).rank(true);
    }
    choices_of(source, groups, &[&ALLWINNER])
}

/// The timings of the formats other than fex.
pub fn choices<'a>(source: &'a TextFile, text: &'a str) -> Vec<Choice<'a>> {
    let mut choices = choices_of(source, u_boot(text), &[&U_BOOT]);
    choices.extend(choices_of(source, pi_timings(text), &[&PI_TIMINGS]));
    choices.extend(choices_of(source, pi_overlays(text), &[&PI_OVERLAY]));
    choices.extend(choices_of(source, blocks(text), &[&FBSET, &XORG_MODE]));
    choices.extend(choices_of(source, fbset_commands(text), &[&FBSET_COMMAND]));
    choices
}

fn choices_of<'a>(source: &'a TextFile, groups: Vec<Group<'a>>, formats: &[&'static Format]) -> Vec<Choice<'a>> {
    let choice = |Group { name, entries, rank }: Group<'a>| {
        let format = *formats.iter().find(|format| format.fits(&entries))?;
        let at = format.clues().find_map(|key| entries.get(key))?.at;
        let entries: Vec<_> = entries.iter().collect();
        let from_laptop = format.name == XORG_MODE.name;
        let read = Box::new(move || Ok(Draft { from_laptop, ..record::read(source, format, at, &entries)? }));
        Some(Choice { name: if name.is_empty() { "mode" } else { name }.to_owned(), at: Some(at), rank, read })
    };
    groups.into_iter().filter_map(choice).collect()
}

fn before<const N: usize>(line: &str, marks: [char; N]) -> &str {
    line.split(marks).next().unwrap_or_default().trim()
}

/// Adds an entry to the last group.
fn set<'a>(groups: &mut [Group<'a>], text: &str, key: &'a str, value: &'a str) {
    if let Some(group) = groups.last_mut() {
        group.entries.set(key.trim_end(), value.trim(), offset(text, key));
    }
}

/// As with a modeline, one that is commented out is used only if there is nothing else.
fn line_rank(line: &str) -> u8 {
    if paste::is_comment(line) { 5 } else { 1 }
}

/// The parts between commas. A comma straight before a digit is part of a mistyped number.
fn parts(line: &str) -> impl Iterator<Item = &str> {
    let commas = line.match_indices(',').map(|(at, _)| at);
    let ends = commas.filter(|&at| !line[at + 1..].starts_with(|c: char| c.is_ascii_digit())).chain([line.len()]);
    ends.scan(0, |start, end| Some(line[std::mem::replace(start, end + 1)..end].trim()))
}

/// `x:1024,y:600,…`, in a defconfig, a header or the environment. It may run over several lines.
fn u_boot(text: &str) -> Vec<Group<'_>> {
    let (mut groups, mut runs_on) = (Vec::<Group>::new(), false);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let pairs = parts(line).flat_map(|part| {
            part.match_indices(':').filter_map(|(colon, _)| {
                let key = part[..colon].rsplit(|c| !is_name(c)).next()?;
                let value = before(part[colon + 1..].trim_start(), ['"', '\'', '\\', ' ', '\t', ';', ':', '`']);
                // These figures are decimal even after a 0.
                let zeros = value.bytes().take_while(|&digit| digit == b'0').count();
                let value = &value[zeros - usize::from(zeros > 0 && zeros == value.len())..];
                (!value.is_empty() && U_BOOT.fields(key).is_some()).then_some((key, value))
            })
        });
        let mut any = false;
        for (key, value) in pairs {
            let starts_again = |group: &Group| group.entries.get(key).is_some() && (!any || key == "x");
            if !(any || runs_on) || groups.last().is_none_or(starts_again) {
                groups.push(Group { rank: line_rank(line), ..Group::default() });
            }
            set(&mut groups, text, key, value);
            any = true;
        }
        runs_on = any;
    }
    groups
}

/// `dpi_timings=…` and `hdmi_timings=…`. The firmware takes the last, and for a panel the first kind before the other.
fn pi_timings(text: &str) -> Vec<Group<'_>> {
    let mut groups = Vec::<Group>::new();
    let mut settings = text.lines().filter_map(|line| before(line, ['#']).split_once('='));
    // It may invert HS, VS and DE once more.
    let output_format = settings.rfind(|(key, _)| key.trim_end() == "dpi_output_format");
    for name in ["hdmi_timings", "dpi_timings"] {
        for (line, start) in text.lines().filter_map(|line| Some((line, line.find(name)?))) {
            let (key, rest) = line[start..].split_at(name.len());
            // `:1` names one of two HDMI ports.
            let rest = rest.strip_prefix(':').map_or(rest, |port| port.trim_start_matches(['0', '1']));
            let value = before(rest.trim_start_matches([' ', '\t', '=', '"']), ['#', '"', '`']);
            if value.starts_with(|c: char| c.is_ascii_digit()) {
                groups.push(Group { name, rank: line_rank(line) + 1, ..Group::default() });
                for (key, value) in [(key, value)].into_iter().chain(output_format) {
                    set(&mut groups, text, key, value);
                }
            }
        }
    }
    if let Some(last) = groups.iter_mut().rev().min_by_key(|group| group.rank) {
        last.rank -= 1;
    }
    groups
}

/// Each `dtoverlay=` line, with the `dtparam=` lines after it.
fn pi_overlays(text: &str) -> Vec<Group<'_>> {
    let mut groups = vec![Group::default()];
    for (command, parameters) in text.lines().filter_map(|line| before(line, ['#']).split_once('=')) {
        let mut parts = parts(parameters);
        match command.trim_end() {
            "dtoverlay" => groups.push(Group { name: parts.next().unwrap_or_default(), ..Group::default() }),
            "dtparam" => {}
            _ => continue,
        }
        for part in parts {
            let (key, value) = part.split_once('=').unwrap_or((part, ""));
            set(&mut groups, text, key, value);
        }
    }
    groups
}

/// fbset's `mode "name" … endmode`, and Xorg's, which may be in any letter case.
fn blocks(text: &str) -> Vec<Group<'_>> {
    let keys = [&FBSET, &XORG_MODE].into_iter().flat_map(|format| format.keys.iter().copied().flatten());
    let keywords: Vec<_> = keys.flat_map(|(names, _)| names.split(' ')).chain(["mode", "endmode"]).collect();
    let keyword = |word: &str| keywords.iter().copied().find(|keyword| keyword.eq_ignore_ascii_case(word));
    let (mut groups, preferred) = (vec![Group { rank: 1, ..Group::default() }], preferred_mode(text));
    for line in text.lines().map(|line| before(line, ['#'])) {
        if line.split_whitespace().next().and_then(keyword).is_none() {
            continue;
        }
        let mut found =
            line.split_whitespace().filter_map(|word| Some((keyword(word)?, offset(text, word)))).peekable();
        while let Some((key, at)) = found.next() {
            let value =
                text[at + key.len()..found.peek().map_or(offset(text, line) + line.len(), |next| next.1)].trim();
            let is_prose = !value.starts_with(|c: char| c.is_ascii_digit() || "\"+-".contains(c))
                && !["high", "low", "true", "false"].contains(&value);
            match (key, groups.last_mut()) {
                ("mode" | "endmode", _) => {
                    let name = value.trim_matches('"');
                    groups.push(Group { name, rank: u8::from(preferred != Some(name)), ..Group::default() });
                }
                (_, Some(group)) if !is_prose => group.entries.set(key, value, at),
                _ => {}
            }
        }
    }
    groups
}

/// The options that one option of fbset's stands for, in the order of its arguments.
fn fbset_options(option: &str) -> Vec<&str> {
    match option {
        "-g" | "--geometry" => vec!["-xres", "-yres"],
        "-t" | "--timings" => vec!["-pixclock", "-left", "-right", "-upper", "-lower", "-hslen", "-vslen"],
        _ => Vec::from_iter(FBSET_COMMAND.fields(option).map(|_| option)),
    }
}

/// `fbset -g … -t …`, which may run over several lines. Commands add up, until one sets a figure again.
fn fbset_commands(text: &str) -> Vec<Group<'_>> {
    let (mut groups, mut lines) = (Vec::<Group>::new(), text.lines().filter(|line| !line.trim().is_empty()));
    while let Some(first) = lines.next() {
        let Some((_, arguments)) = first.split_once("fbset") else { continue };
        let mut command = vec![arguments];
        while command.last().is_some_and(|line| line.trim_end().ends_with('\\'))
            && let Some(next) = lines.next()
        {
            command.push(next.trim_start().trim_start_matches('#'));
        }
        let words = command.iter().flat_map(|line| before(line, ['#']).split(|c: char| " \t\\;\"'`".contains(c)));
        let (mut words, mut options) = (words.filter(|word| !word.is_empty()).peekable(), Vec::new());
        while let Some(option) = words.next() {
            let is_value = |word: &&str| !word.starts_with('-') || word[1..].starts_with(|c: char| c.is_ascii_digit());
            options.extend(fbset_options(option).into_iter().map_while(|key| Some((key, words.next_if(is_value)?))));
        }
        let rank = line_rank(first);
        let goes_on =
            |last: &Group| last.rank == rank && options.iter().all(|(key, _)| last.entries.get(key).is_none());
        let mut group = groups.pop_if(|last| goes_on(last)).unwrap_or(Group { rank, ..Group::default() });
        for (key, value) in options {
            group.entries.set(key, value, offset(text, value));
        }
        groups.push(group);
    }
    groups
}
