//! The text of one file, made plain.

use super::{error::Error, words::shorten};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::{ops::Range, path::Path};

/// The deepest nesting that is read.
pub(crate) const MAX_DEPTH: usize = 64;

/// The text of one file, with line ends, spaces and quotes made plain. Lines keep their numbers.
#[derive(Clone, Debug)]
pub struct TextFile {
    origin: String,
    text: String,
}

impl TextFile {
    pub fn new(origin: impl AsRef<str>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref().replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        let mut plain = String::with_capacity(text.len());
        for line in text.trim_end_matches('\x1a').split('\n') {
            // Line by line, so that a terminal's code which has lost its end takes no later line with it.
            let uncoloured = line.contains('\x1b').then(|| anstream::adapter::strip_str(line).to_string());
            let line = uncoloured.as_deref().unwrap_or(line);
            if line.is_ascii() {
                plain.push_str(line)
            } else {
                plain.extend(plain_chars(line))
            }
            plain.push('\n');
        }
        plain.pop();
        Self { origin: origin.as_ref().to_owned(), text: plain }
    }

    /// Takes UTF-8, or UTF-16 that begins with a byte order mark.
    pub fn decode(origin: &str, bytes: &[u8]) -> Result<Self, Error> {
        let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
        let text = text.trim_end_matches('\0');
        if is_malformed || text.contains('\0') {
            let hint = "open it in a text editor, and save it with the encoding UTF-8";
            return Err(Error::new(format!("{origin} is not a text file in UTF-8"), hint));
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
        let (line, number) = (self.line_around(start), self.text[..start].matches('\n').count() + 1);
        let end = self.text.floor_char_boundary(span.end).clamp(start, line.end);
        let from = self.text.floor_char_boundary(start.saturating_sub(60)).max(line.start);
        let [before, inside, after] = [from..start, start..end, end..line.end].map(|it| shorten(&self.text[it], 60));
        let marked = AnnotationKind::Primary.span(before.len()..before.len() + inside.len());
        let snippet = Snippet::source(before + &inside + &after).line_start(number).annotation(marked);
        let excerpt = Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]);
        let (origin, message) = (shorten(&self.origin, 200), shorten(message.as_ref(), 300));
        Error(format!("{origin}:{number}: {message}\n{excerpt}")).with_hint(hint.as_ref())
    }

    /// An error about the file as a whole.
    pub fn file_error(&self, message: impl AsRef<str>, hint: impl AsRef<str>) -> Error {
        Error::new(format!("{}: {}", shorten(&self.origin, 200), message.as_ref()), hint)
    }

    pub(crate) fn too_deep(&self, at: usize) -> Error {
        self.error(at..at + 1, format!("nested deeper than {MAX_DEPTH} levels"), "look for brackets left open")
    }

    pub(super) fn line_around(&self, at: usize) -> Range<usize> {
        let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
        start..self.text[at..].find('\n').map_or(self.text.len(), |end| at + end)
    }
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
