//! A picture without HDL: stills, slide shows, text and presets.

mod presets;
mod slides;
mod stills;
mod text;

use crate::support::*;

/// Adds `lettered.toml`, the smallest panel that has room for text.
fn with_lettered(desk: Desk) -> Desk {
    let sizes = [("width = 64", "width = 128"), ("height = 16", "height = 64"), ("= 40", "= 72"), ("= 20", "= 68")];
    let changes = sizes.into_iter().chain([("\"tiny\"", "\"big\"")]);
    desk.write("lettered.toml", changes.fold(TINY.to_owned(), |text, (old, new)| text.replace(old, new)));
    desk
}
