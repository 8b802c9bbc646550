//! Output folders lose nothing.

use crate::support::*;
use lvdsgen_flow::folder::Folder;
use std::{fs, path::Path};

fn write(dir: &Path, name: &str, text: &str) -> anyhow::Result<()> {
    let mut folder = Folder::open(dir, &[name], &[])?;
    folder.put(name, text)?;
    folder.commit()
}

#[test]
fn a_failed_run_changes_nothing() {
    let dir = tempfile::tempdir().unwrap();
    write(dir.path(), "top.v", "first").unwrap();
    for out in [dir.path(), &dir.path().join("new/deep")] {
        Folder::open(out, &["top.v"], &[]).unwrap().put("top.v", "second").unwrap();
    }
    assert_eq!(names(dir.path()), [".lvdsgen.json", "top.v"]);
    assert_eq!(fs::read_to_string(dir.path().join("top.v")).unwrap(), "first");
}

#[test]
fn only_our_own_files_are_replaced() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("top.v");
    fs::write(&file, "theirs").unwrap();
    assert_refused(Folder::open(dir.path(), &["top.v"], &[]), &["was not written by lvdsgen"]);
    assert_refused(Folder::open(&file, &["top.v"], &[]), &["is a file, not a folder"]);
    assert_refused(Folder::open(dir.path(), &["../top.v"], &[]), &["cannot be the name"]);

    fs::remove_file(&file).unwrap();
    write(dir.path(), "top.v", "first").unwrap();
    write(dir.path(), "top.v", "second").unwrap();
    let mut slow = Folder::open(dir.path(), &["top.v"], &[]).unwrap();
    slow.put("top.v", "third").unwrap();
    fs::write(&file, "edited").unwrap();
    assert_refused(slow.commit(), &["has been changed"]);
    assert_refused(Folder::open(dir.path(), &["top.v"], &[]), &["has been changed"]);
    assert_eq!(fs::read_to_string(&file).unwrap(), "edited");

    fs::write(dir.path().join(".lvdsgen.json"), r#"{"version": 2, "files": {}}"#).unwrap();
    assert_refused(Folder::open(dir.path(), &["other"], &[]), &["from a newer lvdsgen"]);
}

#[test]
fn commands_share_a_folder() {
    let dir = tempfile::tempdir().unwrap();
    let out = dir.path().join("out");
    let build = Folder::open(&out, &["top.bin"], &[]).unwrap();
    fs::write(build.stage().join("top.bin"), "bits").unwrap();
    fs::write(build.stage().join("scratch.json"), "").unwrap();
    write(&out, "frame.png", "picture").unwrap();
    build.commit().unwrap();
    assert_eq!(names(&out), [".lvdsgen.json", "frame.png", "top.bin"]);

    write(&out, "frame.png", "another").unwrap();
    let mut tidy = Folder::open(&out, &["top.bin"], &[]).unwrap();
    tidy.remove("top.bin");
    tidy.commit().unwrap();
    assert_eq!(names(&out), [".lvdsgen.json", "frame.png"]);
}

#[test]
fn an_input_is_neither_replaced_nor_removed_by_any_of_its_names() {
    let dir = tempfile::tempdir().unwrap();
    let (at, out) = (|name: &str| dir.path().join(name), dir.path().join("out"));
    write(&out, "frame.png", "reference").unwrap();
    std::os::unix::fs::symlink("out/frame.png", at("soft")).unwrap();
    std::os::unix::fs::symlink("out", at("door")).unwrap();
    fs::hard_link(at("out/frame.png"), at("hard")).unwrap();
    for input in ["out/frame.png", "out/../out/./frame.png", "soft", "hard", "door/frame.png"] {
        for out in [&out, &at("door")] {
            assert_refused(Folder::open(out, &["frame.png"], &[at(input)]), &["frame.png is an input"]);
            let mut tidy = Folder::open(out, &["other"], &[at(input)]).unwrap();
            tidy.remove("frame.png");
            assert_refused(tidy.commit(), &["frame.png is an input"]);
        }
    }
    fs::copy(at("soft"), at("copy")).unwrap();
    assert_eq!(fs::read_to_string(at("copy")).unwrap(), "reference");
    Folder::open(&out, &["frame.png"], &[at("copy"), at("absent")]).unwrap().commit().unwrap();
}

#[test]
fn no_command_writes_over_one_of_its_inputs() {
    let desk = Desk::bare();
    let picture = Picture::coords(32, 8, 8).to_png();
    let source = "module source(input clk, input [11:0] x, input [11:0] y, input [7:0] frame,\n\
        output [9:0] r, output [9:0] g, output [9:0] b);\n`include \"o/source-files/body.vh\"\nendmodule\n";
    desk.write("mine.v", source);
    desk.mock_tool("icemulti", "");
    let files: [(&str, &[u8]); 7] = [
        ("frame.png", &picture),
        ("screen.png", &picture),
        ("verify.png", &picture),
        ("panel.toml", TINY.as_bytes()),
        ("board.toml", &cu().text.into_bytes()),
        ("source.v", source.as_bytes()),
        ("source-files/body.vh", b"assign {r, g, b} = 0;\n"),
    ];
    let mut earlier = Folder::open(desk.path("o"), &files.map(|file| file.0), &[]).unwrap();
    files.iter().for_each(|(name, bytes)| earlier.put(name, bytes).unwrap());
    earlier.commit().unwrap();
    for (command, input) in [
        ("sim tiny.toml --image o/frame.png", "frame.png"),
        ("sim bridge.toml --input rgb --image o/frame.png", "frame.png"),
        ("emulate tiny.toml --image o/screen.png", "screen.png"),
        ("build tiny.toml --image o/verify.png", "verify.png"),
        ("build o/panel.toml --depth 6", "panel.toml"),
        ("build tiny.toml o/panel.toml", "panel.toml"),
        ("build tiny.toml --board o/board.toml", "board.toml"),
        ("verilog tiny.toml --source o/source.v --source-latency 0", "source-files/body.vh"),
        ("verilog tiny.toml --source mine.v --source-latency 0", "source-files/body.vh"),
    ] {
        desk.fails(&format!("lvdsgen {command} --out o"), 1, &[&format!("o/{input} is an input"), "another --out"]);
    }
    let piped =
        Run::of(desk.command("lvdsgen build - --out o").stdin(fs::File::open(desk.path("o/panel.toml")).unwrap()));
    assert_has(piped.err, &["o/panel.toml is an input"]);
    files.iter().for_each(|(name, bytes)| assert_eq!(desk.read(&format!("o/{name}")), *bytes));
}
