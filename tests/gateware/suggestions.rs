//! The commands that messages suggest work when they are pasted into a shell.

use crate::support::*;
use lvdsgen_panel::shell;
use lvdsgen_plan::bridge::{SourceTiming, edid};
use std::path::{Path, PathBuf};

/// Runs `line` in the desk's folder, with the `lvdsgen` under test and the desk's mock tools.
#[track_caller]
fn paste(desk: &Desk, line: &str) -> String {
    let path = std::env::join_paths([&desk.path("bin"), Path::new(LVDSGEN).parent().unwrap()]).unwrap();
    Run::of(desk.command("/bin/sh -c").arg(line).env("PATH", path)).ok()
}

/// What follows `label` in the output of `line`, with `word` as its last word.
fn suggested(desk: &Desk, line: &str, word: &str, label: &str) -> String {
    Run::of(desk.command(line).arg(word)).ok().split_once(label).unwrap().1.lines().next().unwrap().to_owned()
}

#[test]
fn a_shell_reads_any_quoted_word_back() {
    let desk = Desk::bare();
    for word in ["", "a b", "it's \"$HOME\" `x` \\", "~", "*;#!{a,b}", "größe\u{85}", "a\nb\t\x1b\n"] {
        let quoted = shell::quote(word);
        assert_eq!(paste(&desk, &format!("printf '[%s]' {quoted} end")), format!("[{word}][end]"), "{quoted}");
    }
    assert_eq!(["out/a-1.b_c", "-x", "-"].map(shell::path), ["out/a-1.b_c", "./-x", "./-"]);
}

#[test]
fn sim_suggests_a_view_of_any_folder() {
    let desk = Desk::bare();
    desk.mock_tool("gtkwave", r#"test -f "$1""#);
    paste(&desk, &suggested(&desk, "lvdsgen sim tiny.toml", "--out=-Jo's $panel", "view: "));
}

#[test]
fn ctl_suggests_a_check_of_any_edid_file() {
    let (desk, board) = (Desk::bare(), MockBoard::healthy());
    let plan = plan("st3151b01-1", &cu(), &Options::default()).unwrap();
    board.state().edid = edid::write(&plan.panel, &SourceTiming::new(&plan.mode, 2), 24).to_vec();
    // The second is also a built-in panel's name.
    for file in ["-Jo's $panel", "V370H3PH3"] {
        let next = suggested(&desk, &board.line("edid --"), file, "next: ");
        assert_has(paste(&desk, &next), &["1920 x 1080"]);
    }
}

/// Runs the command `build` into a folder with an awkward name, pastes the `verify` that it suggests, and gives that
/// folder. It is part of a test in `build.rs`, as a build is slow.
pub fn build_and_paste_its_verify(desk: &Desk, build: &str) -> PathBuf {
    desk.mock_tool("lvdsgen", r#"test $# = 2 && test -f "$2/report.json" && test "${2#-}" = "$2""#);
    paste(desk, &suggested(desk, build, "--out=-Jo's $panel", "next: "));
    desk.path("-Jo's $panel")
}
