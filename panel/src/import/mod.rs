//! Tells a file's format from its content, and picks one of the timings in it.

mod c_struct;
mod choice;
mod device_tree;
mod dtb;
mod dts;
mod edid;
mod entry;
mod format;
mod formats;
mod hex;
mod intel_hex;
mod modeline;
mod paste;
mod record;
mod settings;
mod unread;

pub use edid::HEADER as EDID_HEADER;

use crate::draft::{Draft, finish_imported};
use crate::{Error, Loaded, Overrides, description, text, text::TextFile};
use choice::{Choice, EXTERNAL, error_at};

/// Loads a panel from the content of a file, which `origin` names in messages.
pub fn load_bytes(origin: &str, bytes: &[u8], overrides: &Overrides) -> Result<Loaded, Error> {
    if edid::is_binary(bytes) {
        let source = TextFile::new(origin, "");
        return pick(&source, &edid::choices(&source, bytes, None, 0)?, Vec::new(), overrides);
    }
    if bytes.starts_with(&dtb::MAGIC) {
        let source = &TextFile::new(format!("{origin} (decompiled)"), dtb::decompile(origin, bytes)?);
        let mut choices = device_tree::choices(source, source.text())?;
        if choices.is_empty() {
            choices = hex::choices(source, source.text())?;
        }
        if choices.is_empty() {
            return Err(device_tree::without_timing(source, source.text()));
        }
        return pick(source, &choices, Vec::new(), overrides);
    }
    let pasted = TextFile::decode(origin, bytes).map_err(|error| unread::binary(origin, bytes).unwrap_or(error))?;
    let (text, removed) = paste::applied(pasted.text());
    let is_fex = settings::is_fex(&text);
    if description::is_description(&pasted) && !is_fex {
        // A driver's code may have a line that starts as a description's does.
        let read = description::read(&pasted, overrides);
        if read.is_ok() || !text.lines().any(|line| line.starts_with("static ")) {
            return read;
        }
    }
    let source = &TextFile::new(origin, text);
    let code = &paste::code(source.text());
    let choices = if is_fex { settings::fex(source, code) } else { choices(source, code)? };
    if choices.is_empty() {
        return Err(without_timing(source, code, removed > 0));
    }
    let is_replaced = code.lines().any(|line| line.trim_start().starts_with("hdmi_cvt"));
    if is_replaced
        && overrides.timing.is_none()
        && choices.iter().min_by_key(|choice| choice.rank).is_some_and(|best| is_commented_out(source, best))
        && let Some(refusal) = unread::refusal(source, code)
    {
        return Err(refusal);
    }
    let notes = [
        (removed > 0).then_some("this is a diff: the lines that it removes are left out"),
        paste::has_condition(code).then_some("`#if` is not evaluated, so every branch counts: delete the dead ones"),
    ];
    pick(source, &choices, notes.into_iter().flatten().map(String::from).collect(), overrides)
}

/// The timings of the first kind that the text has. `code` is that text with its comments blanked.
fn choices<'a>(source: &'a TextFile, code: &'a str) -> Result<Vec<Choice<'a>>, Error> {
    let mut choices = c_struct::choices(source, code)?;
    // A patch may bring a tree and a driver together, but a driver's variables are no properties.
    if choices.is_empty() || code.contains("= <") {
        choices.extend(device_tree::choices(source, code)?);
    }
    if !choices.is_empty() {
        return Ok(choices);
    }
    if let Some(refusal) = unread::scaler_firmware(source, code) {
        return Err(refusal);
    }
    let mut choices = intel_hex::choices(source)?;
    if choices.is_empty() {
        choices = hex::choices(source, code)?;
    }
    // A monitor's EDID does not hide the modes of a panel that has none.
    if choices.iter().all(|choice| choice.rank >= EXTERNAL) {
        let mut lines = modeline::choices(source);
        lines.extend(settings::choices(source, code));
        lines.sort_by_key(|choice| choice.at);
        lines.retain(|line| choices.is_empty() || line.rank < EXTERNAL);
        choices.extend(lines);
    }
    Ok(choices)
}

fn without_timing(source: &TextFile, code: &str, is_diff: bool) -> Error {
    let text = source.text().trim();
    // A tree's braces follow a node's name, and those of other languages an `=`, a `:` or a `)`.
    let opens_node = |(at, _)| text[..at].trim_end().ends_with(|c: char| c.is_alphanumeric() || c == '/');
    let is_tree = text.match_indices('{').any(opens_node) || text.contains("compatible =");
    match unread::refusal(source, code) {
        Some(refusal) => refusal,
        None if is_diff => source.file_error(
            "no timing found in the lines that this diff keeps or adds",
            "give the whole file as it is after the change, or before it",
        ),
        None if text.is_empty() => source.file_error("the file is empty", "check the command that wrote it"),
        None if is_tree => device_tree::without_timing(source, code),
        None => source.file_error(
            "no timing found: this is not a description, an EDID, a device tree, a boot setting or a modeline",
            "an EDID needs its bytes (00 ff ff ff ff ff ff 00 …); `lvdsgen new` starts a description from a datasheet",
        ),
    }
}

fn pick(source: &TextFile, choices: &[Choice], notes: Vec<String>, overrides: &Overrides) -> Result<Loaded, Error> {
    let index = match overrides.timing.as_deref() {
        None => (0..choices.len()).min_by_key(|&index| choices[index].rank).unwrap_or_default(),
        Some(asked) => (asked.parse().ok().filter(|number| (1..=choices.len()).contains(number)).map(|n: usize| n - 1))
            .or_else(|| choices.iter().position(|choice| choice.name.eq_ignore_ascii_case(asked)))
            .or_else(|| choices.iter().position(|choice| is_model(&choice.name, asked)))
            .ok_or_else(|| {
                let message = format!("there is no timing `{}`", text::shorten(asked, 40));
                source.file_error(message, format!("--timing takes a number or a name: {}", list(choices)))
            })?,
    };
    let choice = &choices[index];
    let mut draft = (choice.read)()?;
    draft.notes.extend(notes);
    if is_commented_out(source, choice) {
        draft.notes.push("this timing is commented out, so it may not be the one that works".to_owned());
    }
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

fn is_commented_out(source: &TextFile, choice: &Choice) -> bool {
    let before = choice.at.and_then(|at| source.text().get(..at));
    before.and_then(|before| before.rsplit('\n').next()).is_some_and(paste::is_comment)
}

/// Whether `name` is a driver's name for `model`, as `auo_g070vvn01` is for G070VVN01.
fn is_model(name: &str, model: &str) -> bool {
    name.split_once('_').is_some_and(|(_, rest)| rest.eq_ignore_ascii_case(&model.replace(['-', '.'], "_")))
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
