//! Splits Verilog just far enough to tell names and strings from comments.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// An identifier, a keyword, a number, a system task or a directive.
    Word(&'a str),
    /// With its quotes.
    String(&'a str),
    /// White space or a comment.
    Gap(&'a str),
    Other(&'a str),
}

impl<'a> Token<'a> {
    pub fn text(&self) -> &'a str {
        let (Self::Word(text) | Self::String(text) | Self::Gap(text) | Self::Other(text)) = self;
        text
    }

    pub fn is_code(&self) -> bool {
        !matches!(self, Self::Gap(_))
    }
}

/// Joined again, the tokens are `text`.
pub fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let until = |end: &dyn Fn(char) -> bool| text[1..].find(end).map_or(text.len(), |at| at + 1);
        let (kind, length): (fn(_) -> _, _) = match first {
            '/' if text.starts_with("//") => (Token::Gap, until(&|c| c == '\n')),
            '/' if text.starts_with("/*") => (Token::Gap, text[2..].find("*/").map_or(text.len(), |at| at + 4)),
            '"' => (Token::String, string_length(text)),
            '\\' => (Token::Other, until(&char::is_whitespace)),
            _ if first.is_ascii_whitespace() => (Token::Gap, until(&|c| !c.is_ascii_whitespace())),
            _ if is_in_word(first) || first == '`' => (Token::Word, until(&|c| !is_in_word(c))),
            _ => (Token::Other, first.len_utf8()),
        };
        let (token, rest) = text.split_at(length);
        text = rest;
        Some(kind(token))
    })
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

/// A string that is left open ends with its line.
fn string_length(text: &str) -> usize {
    let mut escaped = false;
    let end = text.bytes().skip(1).position(|byte| {
        let ends = !escaped && matches!(byte, b'"' | b'\n');
        escaped = !escaped && byte == b'\\';
        ends
    });
    end.map_or(text.len(), |at| at + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_real_strings_and_words_count() {
        let text = "`include \"a\\\"b\" // \"c\" top\n/* \"d\" é */ \\top\"x top2(é); \"open\n\"e\" /*";
        let of = |kind: fn(&Token) -> bool| tokens(text).filter(kind).map(|token| token.text()).collect::<Vec<_>>();
        assert_eq!(of(|token| matches!(token, Token::String(_))), ["\"a\\\"b\"", "\"open\n", "\"e\""]);
        assert_eq!(of(|token| matches!(token, Token::Word(_))), ["`include", "top2"]);
        assert_eq!(of(|_| true).concat(), text);
    }
}
