//! Tells a file's format from its content, and picks one of the timings in it.

mod choice;
mod device_tree;
mod dts;
mod edid;
mod hex;
mod modeline;

use crate::draft::{Draft, finish_imported};
use crate::{Error, Loaded, Overrides, description, text, text::Source};
use choice::{Choice, error_at};

/// Loads a panel from the content of a file, which `origin` names in messages.
pub fn load_bytes(origin: &str, bytes: &[u8], overrides: &Overrides) -> Result<Loaded, Error> {
    if edid::is_binary(bytes) {
        let source = Source::new(origin, "");
        return pick(&source, &edid::choices(&source, bytes, None, 0)?, overrides);
    }
    if bytes.starts_with(&[0xd0, 0x0d, 0xfe, 0xed]) {
        let hint = "decompile it: dtc -I dtb -O dts FILE | lvdsgen import -";
        return Err(Error::new(format!("{origin} is a compiled device tree"), hint));
    }
    let source = &Source::decode(origin, bytes)?;
    if description::is_description(source) {
        return description::read(source, overrides);
    }
    let code = &uncommented(source.text());
    let has_tree = ["hactive", "vactive"].iter().any(|key| code.contains(key));
    let mut choices = if has_tree { device_tree::choices(source, code)? } else { Vec::new() };
    if choices.is_empty() {
        choices = hex::choices(source, code)?;
    }
    if choices.is_empty() {
        choices = modeline::choices(source);
    }
    match source.text().trim() {
        _ if !choices.is_empty() => pick(source, &choices, overrides),
        "" => Err(source.file_error("the file is empty", "check the command that wrote it")),
        text if text.contains('{') && !text.starts_with(['{', '[']) || text.contains("compatible =") => {
            Err(device_tree::without_timing(source, code))
        }
        _ => Err(source.file_error(
            "no timing found: this is not a description, an EDID, a device tree or a modeline",
            "an EDID needs its bytes (00 ff ff ff ff ff ff 00 …); `lvdsgen new` starts a description from a datasheet",
        )),
    }
}

fn pick(source: &Source, choices: &[Choice], overrides: &Overrides) -> Result<Loaded, Error> {
    let index = match overrides.timing.as_deref() {
        None => (0..choices.len()).min_by_key(|&index| choices[index].rank).unwrap_or_default(),
        Some(asked) => (asked.parse().ok().filter(|number| (1..=choices.len()).contains(number)).map(|n: usize| n - 1))
            .or_else(|| choices.iter().position(|choice| choice.name.eq_ignore_ascii_case(asked)))
            .ok_or_else(|| {
                let message = format!("there is no timing `{}`", text::shorten(asked, 40));
                source.file_error(message, format!("--timing takes a number or a name: {}", list(choices)))
            })?,
    };
    let choice = &choices[index];
    let mut draft = (choice.read)()?;
    if choices.len() > 1 {
        let why = if overrides.timing.is_some() {
            "as asked"
        } else {
            "as the native or first one; --timing chooses another"
        };
        let which = format!("number {} is used, {why}", index + 1);
        draft.notes.insert(0, format!("the file holds {} timings, and {which}: {}", choices.len(), list(choices)));
    }
    finish_imported(draft, overrides).map_err(|(message, hint)| error_at(source, choice.at, message, hint))
}

fn list(choices: &[Choice]) -> String {
    const SHOWN: usize = 6;
    let item = |(choice, number): (&Choice, usize)| {
        let figures = (choice.read)().map_or("unreadable".to_owned(), |Draft { panel, .. }| {
            format!("{}x{}, {}", panel.width, panel.height, panel.timing.clock.typ.unwrap_or_default())
        });
        format!("{number} = {} ({figures})", text::shorten(&choice.name, 24))
    };
    let items = choices.iter().zip(1..).take(SHOWN).map(item).chain((choices.len() > SHOWN).then(|| "…".to_owned()));
    items.collect::<Vec<_>>().join("; ")
}

/// `text` with its C comments turned to spaces, so that offsets hold. The `/*` of a path and the `//` of a URL stay.
fn uncommented(text: &str) -> String {
    let (mut out, mut rest, mut closable) = (String::with_capacity(text.len()), text, true);
    while let Some(slash) = rest.find('/') {
        out.push_str(&rest[..slash]);
        rest = &rest[slash..];
        let in_word = out.ends_with(|c: char| c.is_ascii_alphabetic() || c == ':') && !rest[1..].starts_with("* ");
        let length = match rest.as_bytes().get(1) {
            Some(b'/') if !in_word => Some(rest.find('\n').unwrap_or(rest.len())),
            Some(b'*') if !in_word && closable => {
                let end = rest[2..].find("*/").map(|end| end + 4);
                closable = end.is_some();
                end
            }
            _ => None,
        };
        match length {
            Some(length) => out.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' })),
            None => out.push('/'),
        }
        rest = &rest[length.unwrap_or(1)..];
    }
    out + rest
}
