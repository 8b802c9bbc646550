//! A key with its value, as trees, C structs and settings all have, and the numbers in such a value.

use std::collections::BTreeMap;

/// More words than any key takes.
const MOST_WORDS: usize = 32;
/// The longest sum that is worked out. This also bounds the nesting of its brackets.
const LONGEST_SUM: usize = 256;
const OPERATORS: [char; 5] = ['+', '-', '*', '/', '|'];

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub key: &'a str,
    /// As written.
    pub value: &'a str,
    pub at: usize,
    /// An earlier, different value gave way to this one.
    pub replaces: bool,
    /// It comes from a node that the timing does not lie in.
    pub distant: bool,
}

/// The entries of one node, struct or section. A key that is set again takes its last value.
#[derive(Default)]
pub struct Entries<'a>(BTreeMap<&'a str, Entry<'a>>);

impl<'a> Entries<'a> {
    pub fn set(&mut self, key: &'a str, value: &'a str, at: usize) {
        let replaces = self.get(key).is_some_and(|old| old.replaces || old.value != value);
        self.0.insert(key, Entry { key, value, at, replaces, distant: false });
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.0.get(key).copied()
    }

    pub fn remove(&mut self, key: &str) {
        self.0.remove(key);
    }

    pub fn iter(&self) -> impl Iterator<Item = Entry<'a>> {
        self.0.values().copied()
    }
}

impl<'a> Entry<'a> {
    /// The members of Linux's `timing_entry`.
    pub const TRIPLE: [&'static str; 3] = [".min", ".typ", ".max"];

    /// Those members' figures if they are given by name: all three, or the typical one alone.
    fn named_triple(&self) -> Option<Vec<&'a str>> {
        let members = self.value.strip_prefix('{')?.split([',', '}']).take(MOST_WORDS);
        let members = members.filter_map(|member| member.split_once('='));
        match Self::TRIPLE.map(|name| Some(members.clone().find(|member| member.0.trim() == name)?.1.trim())) {
            [Some(min), Some(typ), Some(max)] => Some(vec![min, typ, max]),
            [_, typ, _] => Some(vec![typ?]),
        }
    }

    /// The first string.
    pub fn text(&self) -> &'a str {
        unquoted(self.value)
    }

    /// The first word, if that is a number.
    pub fn number(&self) -> Option<u32> {
        number(self.words().first()?)
    }

    /// The cells, members or arguments. A string or a sum is one word, and so is `74,25` outside a C list.
    pub fn words(&self) -> Vec<&'a str> {
        if let Some(words) = self.named_triple() {
            return words;
        }
        let (value, bytes) = (self.value, self.value.as_bytes());
        let is_list = value.starts_with(['{', '"']);
        let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
        let (mut spans, mut start, mut depth, mut quoted) = (Vec::<(usize, usize)>::new(), 0, 0_usize, false);
        for (at, &byte) in bytes.iter().chain(b" ").enumerate() {
            quoted ^= byte == b'"' && (at == 0 || bytes[at - 1] != b'\\');
            if !quoted {
                depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            }
            let comma = byte == b',' && (is_list || !(at > 0 && is_digit(at - 1) && is_digit(at + 1)));
            let parts = comma || byte.is_ascii_whitespace() || b"<>{}".contains(&byte);
            if at < bytes.len() && (quoted || depth > 0 || !parts) {
                continue;
            }
            match spans.last_mut() {
                _ if start == at => {}
                Some((_, end)) if value[..*end].ends_with(OPERATORS) || value[start..].starts_with(OPERATORS) => {
                    *end = at;
                }
                _ => spans.push((start, at)),
            }
            if spans.len() > MOST_WORDS {
                break;
            }
            start = at + 1;
        }
        spans.into_iter().map(|(start, end)| &value[start..end]).collect()
    }
}

/// The first string in `word`, or else all of it. dtc joins a list of strings with `\0`.
pub fn unquoted(word: &str) -> &str {
    let first = word.split('"').nth(1).unwrap_or(word);
    first.split("\\0").next().unwrap_or_default().trim()
}

/// The value of a whole number or of a sum, as C writes them.
pub fn number(word: &str) -> Option<u32> {
    if word.starts_with('"') {
        return cell_shown_as_text(word);
    }
    let compact = word.split_whitespace().take(LONGEST_SUM).collect::<Vec<_>>().join(" ");
    let mut rest = Some(compact.as_str()).filter(|compact| compact.len() <= LONGEST_SUM)?;
    sum(&mut rest).filter(|_| rest.is_empty())?.try_into().ok()
}

/// Takes one of `marks` off the front of `rest`.
fn take(rest: &mut &str, marks: &[char]) -> Option<char> {
    let mark = rest.trim_start().chars().next().filter(|next| marks.contains(next))?;
    *rest = &rest.trim_start()[1..];
    Some(mark)
}

fn sum(rest: &mut &str) -> Option<i64> {
    let mut value = product(rest)?;
    while let Some(sign) = take(rest, &['+', '-']) {
        value = if sign == '+' { value.checked_add(product(rest)?) } else { value.checked_sub(product(rest)?) }?;
    }
    Some(value)
}

fn product(rest: &mut &str) -> Option<i64> {
    let mut value = factor(rest)?;
    while let Some(sign) = take(rest, &['*', '/']) {
        value = if sign == '*' { value.checked_mul(factor(rest)?) } else { value.checked_div(factor(rest)?) }?;
    }
    Some(value)
}

fn factor(rest: &mut &str) -> Option<i64> {
    if take(rest, &['(']).is_some() {
        return sum(rest).filter(|_| take(rest, &[')']).is_some());
    }
    let text = rest.trim_start();
    let (digits, after) = text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()));
    *rest = after;
    let digits = digits.trim_end_matches(['U', 'L', 'u', 'l']);
    match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hex) => i64::from_str_radix(hex, 16).ok(),
        None => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

/// dtc prints a cell as a string when its bytes happen to look like one.
fn cell_shown_as_text(word: &str) -> Option<u32> {
    let mut chars = word.strip_prefix('"')?.strip_suffix('"')?.bytes();
    let mut byte = || match chars.next()? {
        b'\\' => {
            chars.next().map(|c| b"0......abtnvfr".iter().position(|&name| name == c).map_or(c, |code| code as u8))
        }
        plain => Some(plain),
    };
    let bytes = [byte()?, byte()?, byte()?, 0];
    (byte().is_none() && bytes[0] < b' ').then_some(u32::from_be_bytes(bytes))
}
