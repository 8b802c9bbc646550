//! Words for the commands that messages suggest. Every path, and any other text of the user's, goes through here.

use std::{ffi::OsStr, path::Path};

/// One word, as a POSIX shell must be given it.
pub fn quote(word: impl AsRef<OsStr>) -> String {
    let text = |text: &str| shlex::try_quote(text).map(String::from).unwrap_or_default();
    // What a terminal would not show as it is cannot be copied from it, so the shell is told to make it.
    let unprintable = |c: char| c.is_control() && c != '\n';
    let bytes = |bytes: &[u8]| bytes.iter().map(|byte| format!("\"$(printf '\\{byte:03o}')\"")).collect::<String>();
    let mut quoted = String::new();
    for chunk in word.as_ref().as_encoded_bytes().utf8_chunks() {
        for piece in chunk.valid().split_inclusive(unprintable) {
            let (shown, hidden) = piece.split_at(piece.find(unprintable).unwrap_or(piece.len()));
            quoted.extend((!shown.is_empty()).then(|| text(shown)));
            quoted += &bytes(hidden.as_bytes());
        }
        quoted += &bytes(chunk.invalid());
    }
    if quoted.is_empty() { text("") } else { quoted }
}

/// A path as one word, which no command takes for an option, for standard input or for a known panel's name.
pub fn path(path: impl AsRef<Path>) -> String {
    let (path, text) = (path.as_ref(), path.as_ref().to_string_lossy());
    let mistakable = text.is_empty() || text.starts_with('-') || crate::catalog::answers_to(&text);
    if mistakable { quote(Path::new(".").join(path)) } else { quote(path) }
}
