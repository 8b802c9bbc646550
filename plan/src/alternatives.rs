//! Other boards and options that would meet a request, or meet it better.

use crate::{Options, OtherBoard, PictureRequest, Plan, Remedy};
use lvdsgen_bsp::{Board, board};
use lvdsgen_hdl::config::Extras;
use lvdsgen_panel::Panel;

/// Each example's path, its base board and its text. They are read through a link, so that the package has them too.
const EXAMPLES: [(&str, &str, &str); 2] = [
    (
        "examples/boards/tang-nano-9k-bridge.toml",
        "tang-nano-9k",
        include_str!("../example-boards/tang-nano-9k-bridge.toml"),
    ),
    ("examples/boards/ulx3s-lvds.toml", "ulx3s", include_str!("../example-boards/ulx3s-lvds.toml")),
];

/// The built-in boards that meet the same request.
pub(crate) fn other_boards(panel: &Panel, options: &Options) -> impl Iterator<Item = OtherBoard> {
    let plans = board::builtins().into_iter().flatten().filter_map(|it| Plan::new(panel.clone(), it, options).ok());
    plans.map(|plan| OtherBoard {
        name: plan.board.name.clone(),
        excess_percent: plan.excess_percent,
        lowered: plan.is_slowed.then(|| plan.mode.refresh()),
    })
}

/// What would meet a request that `board` has refused, apart from another mode.
pub fn remedies(panel: &Panel, board: &Board, options: &Options) -> Vec<Remedy> {
    let options = &Options { picture: options.picture.stand_in(), ..options.clone() };
    let tried = |options| Plan::new(panel.clone(), board.clone(), &options).ok();
    let narrower = matches!(options.picture, PictureRequest::Video(24))
        .then(|| tried(Options { picture: PictureRequest::Video(18), ..options.clone() }));
    let over = tried(Options { over_rating: true, ..options.clone() });
    let over = over.map(|plan| Remedy::OverRating { excess_percent: plan.excess_percent });
    let narrower = narrower.flatten().map(|_| Remedy::NarrowerInput);
    let examples = EXAMPLES.into_iter().filter(|example| example.1 == board.name).filter_map(|(path, _, text)| {
        Plan::new(panel.clone(), board::from_toml(path, text).ok()?, options).ok()?;
        Some(Remedy::ExampleBoard(path))
    });
    let extras = Extras { preset: None, ..options.extras };
    let fixed = options.universal.then(|| tried(Options { universal: false, extras, ..options.clone() }));
    let own = narrower.into_iter().chain(over).chain(fixed.flatten().map(|_| Remedy::Fixed)).chain(examples);
    // Where the design has been built already, so has its board been chosen.
    own.chain(other_boards(panel, options).filter(|_| options.fastest.is_none()).map(Remedy::Board)).collect()
}
