//! Linux's panel drivers: the initializers of their timings, and of the `panel_desc` that points at each.

use super::choice::{Choice, is_name};
use super::entry::{Entries, Entry};
use super::format::{Format, Standing};
use super::formats::{DISPLAY_TIMING, DRM_DISPLAY_MODE, DRM_MODE};
use super::record;
use crate::{Error, draft::Draft, text::MAX_DEPTH, text::TextFile};
use std::{collections::HashMap, rc::Rc};

/// More modes than one panel ever has.
const MOST_MODES: usize = 16;
/// Each element of an array keeps a copy of its name.
const LONGEST_NAME: usize = 100;
const MODE_KEYS: [&str; 6] = ["modes", "timings", "mode", "timing", "display_mode", "default_mode"];

/// One pair of braces, with the members of any struct that it names inside it.
#[derive(Default)]
struct Initializer<'a> {
    /// The variable, which for an element is its array.
    name: &'a str,
    at: usize,
    entries: Entries<'a>,
}

/// Each timing, once for each panel that points at it. `text` is the source's own, with its comments blanked.
pub fn choices<'a>(source: &'a TextFile, text: &'a str) -> Result<Vec<Choice<'a>>, Error> {
    if !["hdisplay", "vdisplay", "hactive", "vactive", "DRM_MODE"].iter().any(|clue| text.contains(clue)) {
        return Ok(Vec::new());
    }
    let all = Rc::new(parse(source, text)?);
    let (mut panels, mut compatibles) = (HashMap::<&str, Vec<usize>>::new(), HashMap::new());
    for (index, Initializer { entries, .. }) in all.iter().enumerate() {
        if let Some(modes) = MODE_KEYS.iter().find_map(|key| entries.get(key)) {
            panels.entry(target(modes)).or_default().push(index);
        }
        if let Some((compatible, data)) = entries.get("compatible").zip(entries.get("data")) {
            compatibles.entry(target(data)).or_insert(compatible.text().split_once(','));
        }
    }
    let (mut choices, mut counts) = (Vec::new(), HashMap::<&str, usize>::new());
    for (index, mode) in all.iter().enumerate() {
        let Some(format) = [&DRM_DISPLAY_MODE, &DISPLAY_TIMING, &DRM_MODE].into_iter().find(|f| f.fits(&mode.entries))
        else {
            continue;
        };
        let count = counts.entry(mode.name).and_modify(|count| *count += 1).or_insert(1);
        let pointing = panels.get(mode.name).filter(|_| *count <= MOST_MODES && !mode.name.is_empty());
        for &panel in pointing.map_or(&[index][..], Vec::as_slice) {
            let variable = all[panel].name;
            let (maker, name) = match compatibles.get(variable).copied().flatten() {
                Some((maker, model)) => (Some(maker), model),
                None => (
                    None,
                    ["_mode", "_modes", "_timing", "_timings"]
                        .iter()
                        .fold(variable, |name, end| name.trim_end_matches(end)),
                ),
            };
            let rank = Standing::default().with(format, &all[panel].entries).rank(true);
            let all = Rc::clone(&all);
            let read = move || {
                let mut draft = read(source, format, &all[index], (panel != index).then(|| &all[panel]))?;
                (draft.panel.name, draft.panel.maker) = (name.to_owned(), maker.map(str::to_owned));
                Ok(draft)
            };
            choices.push(Choice { name: variable.to_owned(), at: Some(mode.at), rank, read: Box::new(read) });
        }
    }
    Ok(choices)
}

fn read(source: &TextFile, format: &Format, mode: &Initializer, panel: Option<&Initializer>) -> Result<Draft, Error> {
    let entries: Vec<_> = mode.entries.iter().chain(panel.iter().flat_map(|panel| panel.entries.iter())).collect();
    let mut draft = record::read(source, format, mode.at, &entries)?;
    if !entries.iter().any(|entry| ["bus_format", "connector_type"].contains(&entry.key)) {
        draft.notes.push("no `bus_format` or `connector_type` is given: make sure that the panel takes LVDS".into());
    }
    Ok(draft)
}

/// The variable that a pointer such as `&modes[0]` points at.
fn target<'a>(entry: Entry<'a>) -> &'a str {
    let pointer = entry.value.rsplit(['&', ')']).next().unwrap_or_default().trim_start();
    pointer.split(|c| !is_name(c)).next().unwrap_or_default()
}

/// Every initializer, in the file's order. The first holds the members that a fragment leaves outside any braces.
fn parse<'a>(source: &TextFile, text: &'a str) -> Result<Vec<Initializer<'a>>, Error> {
    let (mut all, mut open) = (vec![Initializer::default()], Vec::<usize>::new());
    // `head` is where the text before the next brace starts, and `member` says that a member's name came last.
    let (mut at, mut head, mut member) = (0, 0, false);
    while let Some(skipped) = text[at..].find(['{', '}', ';', '.', '(']) {
        let (mark, here) = (at + skipped, open.last().copied().unwrap_or(0));
        let (before, after) = (&text[head..mark], &text[mark + 1..]);
        at = mark + 1;
        match text.as_bytes()[mark] {
            b'{' if open.len() == MAX_DEPTH => return Err(source.too_deep(mark)),
            b'{' if member => open.push(here),
            b'{' => {
                open.push(all.len());
                all.push(Initializer {
                    name: declared(before).unwrap_or(all[here].name),
                    at: mark,
                    ..Initializer::default()
                });
            }
            b'}' => drop(open.pop()),
            b';' => {}
            b'(' if before.ends_with("DRM_MODE") => {
                let length = after.find(['}', ';']).unwrap_or(after.len());
                let arguments = &after[..after[..length].rfind(')').unwrap_or(length)];
                all[here].entries.set("DRM_MODE", arguments.trim(), mark - "DRM_MODE".len());
                at += arguments.len();
            }
            b'.' if !before.ends_with(|c| is_name(c) || ".])".contains(c)) => {
                let (path, rest) = after.split_at(after.find(|c| !is_name(c) && c != '.').unwrap_or(after.len()));
                at += path.len();
                let Some(rest) = rest.trim_start().strip_prefix('=') else { continue };
                let value = value(rest.trim_start());
                (at, head, member) = (text.len() - rest.trim_start().len() + value.len(), at, false);
                member |= text[at..].starts_with('{');
                // U-Boot writes `.hactive.typ`.
                let key = path.trim_end_matches(".typ").rsplit('.').next().unwrap_or_default();
                if !member {
                    all[here].entries.set(key, value.trim_end(), mark + 1 + path.rfind(key).unwrap_or(0));
                }
                continue;
            }
            _ => continue,
        }
        (head, member) = (at, false);
    }
    Ok(all)
}

/// The variable that a head such as `static struct x modes[] =` declares.
fn declared(head: &str) -> Option<&str> {
    let left = head.trim_end().strip_suffix('=')?.trim_end();
    let left = if left.ends_with(']') { left.rsplit_once('[')?.0.trim_end() } else { left };
    left.split(|c| !is_name(c))
        .rfind(|word| !word.starts_with("__"))
        .filter(|name| (1..=LONGEST_NAME).contains(&name.len()))
}

fn is_assigned(rest: &str) -> bool {
    rest.trim_start().starts_with('=')
}

/// A member's value: a list in braces, or all up to its comma. It stops short of the brace of an inner struct.
fn value(text: &str) -> &str {
    if let Some(inner) = text.strip_prefix('{') {
        let is_triple = Entry::TRIPLE.iter().any(|name| inner.trim_start().strip_prefix(name).is_some_and(is_assigned));
        let end = inner.find(|c| "{};".contains(c) || c == '=' && !is_triple);
        let end = end.filter(|&end| inner[end..].starts_with('}'));
        return &text[..end.map_or(0, |end| end + 2)];
    }
    let (bytes, mut depth, mut quoted) = (text.as_bytes(), 0_usize, false);
    let end = (0..bytes.len()).find(|&at| {
        quoted = (quoted != (bytes[at] == b'"')) && bytes[at] != b'\n';
        match bytes[at] {
            _ if quoted => {}
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            // A comma straight before a digit is part of a mistyped number.
            b',' => return depth == 0 && !bytes.get(at + 1).is_some_and(u8::is_ascii_digit),
            b'.' => return at > 0 && bytes[at - 1].is_ascii_whitespace(),
            b'{' | b'}' | b';' => return true,
            _ => {}
        }
        false
    });
    &text[..end.unwrap_or(text.len())]
}
