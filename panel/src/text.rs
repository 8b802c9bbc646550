//! Text files as people save them, and errors that point into them.

use serde::de::DeserializeOwned;
use std::{fs::File, io, io::Read, ops::Range, path::Path};

/// The largest file that is read.
pub const MAX_BYTES: usize = 16 << 20;
/// The most TOML that is read: a hundred times a real description. Parsed, it can take 400 times its size.
const MAX_TOML_BYTES: usize = 256 << 10;
/// The deepest nesting that is read.
pub const MAX_DEPTH: usize = 64;

/// A complete message: what is wrong, where, and what to do next.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    /// An error with no place in a file. An empty hint is left out.
    pub fn new(message: impl AsRef<str>, hint: impl AsRef<str>) -> Self {
        Self(shorten(message.as_ref(), 400)).with_hint(hint.as_ref())
    }

    fn with_hint(self, hint: &str) -> Self {
        if hint.is_empty() { self } else { Self(format!("{}\n  hint: {}", self.0, shorten(hint, 400))) }
    }
}

/// At most `limit` characters of `text`, on one line and safe to print.
pub fn shorten(text: &str, limit: usize) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = chars.by_ref().take(limit).collect();
    short.extend(chars.next().map(|_| '…'));
    short
}

/// A user's text, such that it cannot end a comment or mean anything to a tool.
pub fn plain(text: &str) -> String {
    text.chars().take(80).map(|c| if c.is_ascii_alphanumeric() || "-._".contains(c) { c } else { '_' }).collect()
}

/// The candidate that `name` is most likely a typing mistake for.
pub fn suggest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let name = shorten(name, 64).to_lowercase();
    let score = |candidate: &S| strsim::normalized_damerau_levenshtein(&name, &candidate.as_ref().to_lowercase());
    let scored = candidates.into_iter().map(|candidate| (score(&candidate), candidate));
    scored.filter(|(score, _)| *score >= 0.5).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, candidate)| candidate)
}

/// Reads a text file, or standard input for `-`.
pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
    let (origin, bytes) = read_bytes(path.as_ref())?;
    Source::decode(&origin, &bytes)
}

/// The same with a lower limit, of whole megabytes, and the hint for a file that is over it.
pub fn read_at_most(path: &Path, limit: usize, hint: &str) -> Result<Source, Error> {
    let (origin, bytes) = read_bytes_at_most(path, limit, hint)?;
    Source::decode(&origin, &bytes)
}

/// A name for the file in messages, and its bytes.
pub(crate) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Error> {
    read_bytes_at_most(path, MAX_BYTES, "cut it down to the part that matters")
}

fn read_bytes_at_most(path: &Path, limit: usize, hint: &str) -> Result<(String, Vec<u8>), Error> {
    let stdin = path == Path::new("-");
    let origin = if stdin { "stdin".to_owned() } else { path.display().to_string() };
    let failed = |error: io::Error| Error::new(format!("cannot read {origin}: {error}"), "give the path of a file");
    let reader: Box<dyn Read> = if stdin { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(failed)?) };
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > limit {
        return Err(Error::new(format!("{origin} is over the limit of {} MB", limit >> 20), hint));
    }
    Ok((origin, bytes))
}

/// The text of one file, with line ends, spaces and quotes made plain. Lines keep their numbers.
#[derive(Clone, Debug)]
pub struct Source {
    origin: String,
    text: String,
}

impl Source {
    pub fn new(origin: impl AsRef<str>, text: impl AsRef<str>) -> Self {
        let text = uncoloured(text.as_ref()).replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        let mut plain = String::with_capacity(text.len());
        for line in text.trim_end_matches('\x1a').split_inclusive('\n') {
            if line.is_ascii() { plain.push_str(line) } else { plain.extend(plain_chars(line)) }
        }
        Self { origin: origin.as_ref().to_owned(), text: plain }
    }

    /// Takes UTF-8, UTF-16 in either byte order, or else Windows-1252.
    pub fn decode(origin: &str, bytes: &[u8]) -> Result<Self, Error> {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        };
        let text: String = match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => utf16(u16::from_be_bytes),
            _ => bytes.utf8_chunks().fold(String::new(), |mut text, chunk| {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
                text
            }),
        };
        let text = text.trim_end_matches('\0');
        if text.contains('\0') {
            return Err(Error::new(format!("{origin} is not a text file"), "save it as plain text"));
        }
        Ok(Self::new(origin, text))
    }

    pub fn origin(&self) -> &str {
        &self.origin
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file's name without its folder and extension, for a panel that has no other.
    pub(crate) fn stem(&self) -> String {
        let stem = Path::new(&self.origin).file_stem().unwrap_or_default().to_string_lossy();
        Some(shorten(&stem, 60).trim().to_owned()).filter(|stem| !stem.is_empty()).unwrap_or("panel".into())
    }

    /// Every line, with the offset of its start.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split('\n').scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)))
    }

    /// An error that shows the line holding `span`, a range of bytes in [`Self::text`].
    pub fn error(&self, span: Range<usize>, message: impl AsRef<str>, hint: impl AsRef<str>) -> Error {
        let start = self.text.floor_char_boundary(span.start);
        let line = self.line_around(start);
        let number = (self.text[..start].matches('\n').count() + 1).to_string();
        let from = self.text.floor_char_boundary(start.saturating_sub(60)).max(line.start);
        let excerpt = shorten(&self.text[from..line.end], 100);
        let column = self.text[from..start].chars().count();
        let marked = &self.text[start..self.text.floor_char_boundary(span.end).clamp(start, line.end)];
        let carets = "^".repeat(marked.chars().take(100 - column).count().max(1));
        let (origin, message) = (shorten(&self.origin, 200), shorten(message.as_ref(), 300));
        let (gutter, indent) = (" ".repeat(number.len()), " ".repeat(column));
        Error(format!("{origin}:{number}: {message}\n  {number} | {excerpt}\n  {gutter} | {indent}{carets}"))
            .with_hint(hint.as_ref())
    }

    /// An error about the file as a whole.
    pub fn file_error(&self, message: impl AsRef<str>, hint: impl AsRef<str>) -> Error {
        Error::new(format!("{}: {}", shorten(&self.origin, 200), message.as_ref()), hint)
    }

    pub(crate) fn too_deep(&self, at: usize) -> Error {
        self.error(at..at + 1, format!("nested deeper than {MAX_DEPTH} levels"), "look for brackets left open")
    }

    fn line_around(&self, at: usize) -> Range<usize> {
        let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
        start..self.text[at..].find('\n').map_or(self.text.len(), |end| at + end)
    }

    /// Reads the text as TOML. Spans in the result suit [`Self::error`].
    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T, Error> {
        toml::from_str(&self.toml_text()?).map_err(|error| self.toml_error(&error))
    }

    /// The text, with titles, prompts and code fences around the TOML blanked out.
    pub(crate) fn toml_text(&self) -> Result<String, Error> {
        let first = self.lines().find(|(_, line)| starts_toml(line)).map_or(0, |(at, _)| at);
        let after = |line: &str| {
            let line = line.trim();
            line.is_empty() || line.starts_with("```") || (line.ends_with(['$', '#', '%', '>']) && !line.contains('='))
        };
        let tail: usize = self.text[first..].rsplit('\n').take_while(|line| after(line)).map(|l| l.len() + 1).sum();
        let body = &self.text[first..self.text.len().saturating_sub(tail).max(first)];
        if body.len() > MAX_TOML_BYTES {
            let message = format!("this is over the limit of {} kB for a description", MAX_TOML_BYTES >> 10);
            return Err(self.file_error(message, "check that it is the right file"));
        }
        match toml_overflow(body) {
            Some(at) => Err(self.too_deep(first + at)),
            None => Ok(" ".repeat(first) + body),
        }
    }

    pub(crate) fn toml_error(&self, error: &toml::de::Error) -> Error {
        let Some(span) = error.span() else { return self.file_error(error.message(), "") };
        let line = &self.text[self.line_around(self.text.floor_char_boundary(span.start))];
        let value = line.split_once('=').map_or("", |(_, value)| value.trim());
        let names: Vec<_> = error.message().split('`').skip(1).step_by(2).collect();
        let hint = match names.split_first() {
            Some((name, known)) if error.message().starts_with("unknown") => {
                suggest(name, known).map(|name| format!("did you mean `{name}`?")).unwrap_or_default()
            }
            _ if !value.starts_with(['[', '{']) && has_digit_comma(value) => COMMA_HINT.to_owned(),
            _ if error.message().starts_with("duplicate") => "keep one of the two".to_owned(),
            _ if error.message().starts_with("missing field") => "add it".to_owned(),
            _ => "each line is `key = value`, with text and figures that have units in double quotes".to_owned(),
        };
        self.error(span, error.message(), hint)
    }
}

pub(crate) const COMMA_HINT: &str = "write a decimal comma as a point (74.25), and leave out thousands separators";

/// Whether a comma stands between two digits.
pub(crate) fn has_digit_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
}

/// `text` without a terminal's colour codes.
fn uncoloured(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next();
    let rest = parts.map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
    first.into_iter().chain(rest.map(|part| part.strip_prefix(['m', 'K']).unwrap_or(part))).collect()
}

/// Undoes what word processors and web pages do. Curly quotes inside straight quotes are meant, and stay.
fn plain_chars(line: &str) -> impl Iterator<Item = char> {
    let paired = line.matches('"').count().is_multiple_of(2);
    let mut quoted = false;
    line.chars().filter_map(move |c| {
        quoted ^= paired && c == '"';
        match c {
            '\u{200c}' | '\u{200d}' if quoted => Some(c),
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => None,
            _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
            '“' | '”' | '„' if !quoted => Some('"'),
            '‘' | '’' if !quoted => Some('\''),
            '‐'..='—' | '−' => Some('-'),
            _ => Some(c),
        }
    })
}

fn windows_1252(byte: u8) -> char {
    match byte {
        0x91..=0x97 => ['‘', '’', '“', '”', '•', '–', '—'][usize::from(byte - 0x91)],
        _ => char::from(byte),
    }
}

/// Whether a line is `key = …` or `[table]`.
fn starts_toml(line: &str) -> bool {
    let is_key = |key: &str| !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-.\"".contains(c));
    let line = line.split('#').next().unwrap_or_default().trim();
    match line.split_once('=') {
        Some((key, _)) => is_key(key.trim()),
        None => line.starts_with('[') && line.ends_with(']') && is_key(line.trim_matches(['[', ']', ' '])),
    }
}

/// Where brackets or a dotted key first go deeper than [`MAX_DEPTH`].
fn toml_overflow(text: &str) -> Option<usize> {
    let (mut depth, mut dots, mut closer, mut escaped) = (0_usize, 0, None, false);
    text.bytes().position(|byte| {
        match (closer, byte) {
            (_, b'\n') => (closer, dots) = (None, 0),
            (Some(end), _) if byte == end && !escaped => closer = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') => closer = Some(byte),
            (None, b'#') => closer = Some(b'\n'),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            (None, b'.') => dots += 1,
            (None, b',' | b'=') => dots = 0,
            (None, _) => {}
        }
        escaped = closer == Some(b'"') && byte == b'\\' && !escaped;
        depth + dots > MAX_DEPTH
    })
}
