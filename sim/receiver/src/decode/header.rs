//! Reads the declarations at the top of a VCD.
//!
//! Simulators invent their own kinds of scope and variable, which strict parsers refuse. Here no kind matters.

use super::tokens::{Tokens, quote};
use anyhow::{Context, Result, bail, ensure};

const MAX_DEPTH: usize = 256;
const MAX_SIGNALS: usize = 2_000_000;
/// For the paths and codes of all signals, and for the path of any one scope.
const MAX_BYTES: usize = 200 << 20;
const MAX_SCOPE_BYTES: usize = 64 << 10;

/// One declared signal.
pub(super) struct Variable {
    /// Its scopes and its name, joined by dots, in lower case and without a range.
    pub path: String,
    /// The code by which the body refers to it.
    pub code: String,
    /// The indices of its leftmost and its rightmost bit.
    pub range: [i64; 2],
}

pub(super) struct Header {
    /// Seconds to one step of time.
    pub tick: Option<f64>,
    pub variables: Vec<Variable>,
}

impl Header {
    pub fn read(tokens: &mut Tokens) -> Result<Self> {
        const FEWER: &str = "dump only the scope that holds the link";
        const CUT: &str = "the file is truncated: it ends in its header, before `$enddefinitions`";
        let (mut header, mut scopes) = (Self { tick: None, variables: Vec::new() }, Vec::new());
        let mut bytes = 0;
        loop {
            let keyword = tokens.next()?.to_vec();
            let line = |tokens: &Tokens| format!("line {}", tokens.line());
            match keyword.first() {
                None => bail!(CUT),
                Some(b'$') => {}
                Some(_) => bail!("{}: this is not a VCD header: {} is no `$` keyword", line(tokens), quote(&keyword)),
            }
            let words = tokens.until_end()?.context(CUT)?;
            match &keyword[..] {
                b"$enddefinitions" => return Ok(header),
                b"$scope" => {
                    scopes.push(words.last().map(|name| plain(name)).unwrap_or_default());
                    ensure!(
                        scopes.len() <= MAX_DEPTH && scopes.iter().map(String::len).sum::<usize>() <= MAX_SCOPE_BYTES,
                        "{}: scopes are nested deeper than {MAX_DEPTH} levels, or their path is over 64 kB, the limit; \
                         {FEWER}",
                        line(tokens)
                    );
                }
                b"$upscope" => drop(scopes.pop()),
                b"$timescale" => {
                    let unreadable = || format!("{}: a timescale reads like `1 ps`", line(tokens));
                    header.tick = Some(seconds(&words.concat()).with_context(unreadable)?);
                }
                b"$var" => {
                    let unreadable = || format!("{}: `$var` takes a kind, a width, a code and a name", line(tokens));
                    let variable = variable(&scopes, &words).with_context(unreadable)?;
                    bytes += variable.path.len() + variable.code.len();
                    header.variables.push(variable);
                    ensure!(
                        header.variables.len() <= MAX_SIGNALS && bytes <= MAX_BYTES,
                        "the file has over 2 million signals or 200 MB of names, the limit; {FEWER}"
                    );
                }
                _ => {}
            }
        }
    }
}

/// A name without its escapes. VHDL has no letter case, so none counts here.
pub(super) fn plain(name: &str) -> String {
    name.replace(['\\', ' '], "").to_lowercase()
}

fn seconds(timescale: &str) -> Option<f64> {
    let (number, unit) = timescale.split_at(timescale.find(char::is_alphabetic)?);
    let (_, scale) = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12), ("fs", 1e-15)]
        .into_iter()
        .find(|(name, _)| unit.eq_ignore_ascii_case(name))?;
    number.parse::<f64>().ok().filter(|number| *number > 0.0).map(|number| number * scale)
}

/// Splits `name[3:0]` or `name[2]` into the name and both ends of the range.
pub(super) fn split_range(text: &str) -> Option<(&str, [i64; 2])> {
    let (name, range) = text.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':').unwrap_or((range, range));
    Some((name, [left.parse::<i32>().ok()?.into(), right.parse::<i32>().ok()?.into()]))
}

fn variable(scopes: &[String], words: &[String]) -> Option<Variable> {
    let [_kind, width, code, name @ ..] = words else { return None };
    let (width, name) = (width.parse::<u32>().ok()?, plain(&name.concat()));
    let (name, range) = split_range(&name)
        .filter(|(_, [left, right])| left.abs_diff(*right) + 1 == u64::from(width))
        .unwrap_or((&name, [i64::from(width.max(1)) - 1, 0]));
    let path = scopes.iter().map(String::as_str).chain([name]).collect::<Vec<_>>().join(".");
    Some(Variable { path, code: code.clone(), range })
}
