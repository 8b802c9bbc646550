//! Panels, boards and plans, from the inner crates.

use super::desk::checkout;
pub use lvdsgen_bsp::{Board, Signal};
pub use lvdsgen_flow::board;
pub use lvdsgen_panel::{Hertz, Overrides, Panel};
pub use lvdsgen_plan::{Miswiring, Options, PictureRequest, Plan};

pub const ADAPTER: &str = "alchitry-cu-v2-adapter";
pub const CARRIER: &str = "tang-nano-9k-carrier";

/// A built-in panel, or a description in `tests/fixtures`.
pub fn panel(name: &str) -> Panel {
    let path = checkout("tests/fixtures").join(name);
    lvdsgen_panel::load(if path.exists() { path.to_str().unwrap() } else { name }, &Overrides::default()).unwrap().panel
}

pub fn plan(panel_name: &str, board: &Board, options: &Options) -> anyhow::Result<Plan> {
    Plan::new(panel(panel_name), board.clone(), options)
}

/// `tiny.toml` with one port, which the smallest board drives too.
pub fn tiny_on(board: &Board) -> Plan {
    let (path, overrides) =
        (checkout("tests/fixtures/tiny.toml"), Overrides { ports: Some(1), ..Overrides::default() });
    let tiny = lvdsgen_panel::load(path.to_str().unwrap(), &overrides).unwrap().panel;
    Plan::new(tiny, board.clone(), &Options { over_rating: true, ..Options::default() }).unwrap()
}

pub fn cu() -> Board {
    board::load("alchitry-cu").unwrap()
}

/// `my.toml`: a built-in board with changes, which start at line 4.
pub fn changed(base: &str, changes: &str) -> anyhow::Result<Board> {
    board::from_toml("my.toml", &format!("version = 1\nname = \"mine\"\nbase = \"{base}\"\n{changes}\n"))
}

/// Each built-in panel on each built-in board that drives it.
pub fn builtin_plans() -> Vec<Plan> {
    let on = |board: Board| lvdsgen_panel::builtin_names().map(|name| plan(name, &board, &Options::default()).ok());
    let plans: Vec<_> = board::builtins().unwrap().into_iter().flat_map(on).flatten().collect();
    assert_eq!(plans.len(), 19);
    plans
}

pub fn at_refresh(hz: f64) -> Options {
    Options { refresh: Some(Hertz(hz)), ..Options::default() }
}

pub fn with_input(bits: usize) -> Options {
    Options { picture: PictureRequest::Video(bits), ..Options::default() }
}

pub fn signal(name: &str) -> Signal {
    Signal::all().find(|signal| signal.to_string() == name).unwrap()
}

/// The pin constraints, as a PCF or an LPF.
pub fn constraints(plan: &Plan) -> String {
    plan.board.family.constraints(&plan.pins, &[], "")
}
