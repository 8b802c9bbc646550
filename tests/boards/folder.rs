//! Output folders lose nothing.

use crate::support::*;
use lvdsgen_flow::folder::Folder;
use std::{fs, path::Path};

fn write(dir: &Path, name: &str, text: &str) -> anyhow::Result<()> {
    let mut folder = Folder::open(dir, &[name])?;
    folder.put(name, text)?;
    folder.commit()
}

fn names(dir: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(dir).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_failed_run_changes_nothing() {
    let dir = tempfile::tempdir().unwrap();
    write(dir.path(), "top.v", "first").unwrap();
    for out in [dir.path(), &dir.path().join("new/deep")] {
        Folder::open(out, &["top.v"]).unwrap().put("top.v", "second").unwrap();
    }
    assert_eq!(names(dir.path()), [".lvdsgen.json", "top.v"]);
    assert_eq!(fs::read_to_string(dir.path().join("top.v")).unwrap(), "first");
}

#[test]
fn only_our_own_files_are_replaced() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("top.v");
    fs::write(&file, "theirs").unwrap();
    assert_refused(Folder::open(dir.path(), &["top.v"]), &["was not written by lvdsgen"]);
    assert_refused(Folder::open(&file, &["top.v"]), &["is a file, not a folder"]);
    assert_refused(Folder::open(dir.path(), &["../top.v"]), &["cannot be the name"]);

    fs::remove_file(&file).unwrap();
    write(dir.path(), "top.v", "first").unwrap();
    write(dir.path(), "top.v", "second").unwrap();
    let mut slow = Folder::open(dir.path(), &["top.v"]).unwrap();
    slow.put("top.v", "third").unwrap();
    fs::write(&file, "edited").unwrap();
    assert_refused(slow.commit(), &["has been changed"]);
    assert_refused(Folder::open(dir.path(), &["top.v"]), &["has been changed"]);
    assert_eq!(fs::read_to_string(&file).unwrap(), "edited");

    fs::write(dir.path().join(".lvdsgen.json"), r#"{"version": 2, "files": {}}"#).unwrap();
    assert_refused(Folder::open(dir.path(), &["other"]), &["from a newer lvdsgen"]);
}

#[test]
fn commands_share_a_folder() {
    let dir = tempfile::tempdir().unwrap();
    let out = dir.path().join("out");
    let build = Folder::open(&out, &["top.bin"]).unwrap();
    fs::write(build.stage().join("top.bin"), "bits").unwrap();
    fs::write(build.stage().join("scratch.json"), "").unwrap();
    write(&out, "frame.png", "picture").unwrap();
    build.commit().unwrap();
    assert_eq!(names(&out), [".lvdsgen.json", "frame.png", "top.bin"]);

    write(&out, "frame.png", "another").unwrap();
    let mut tidy = Folder::open(&out, &["top.bin"]).unwrap();
    tidy.remove("top.bin");
    tidy.commit().unwrap();
    assert_eq!(names(&out), [".lvdsgen.json", "frame.png"]);
}
