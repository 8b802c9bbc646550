//! The archive of `make dist`, and the commands of each reader's path through the manual.

use crate::manual::assert_links_hold;
use crate::support::*;
use std::{fs, process::Command};

/// The pages say to write another board's name in place of the adapter's. This one's design builds in a third of the time.
const BOARD: &str = "alchitry-cu";

/// Runs each line of the page's `sh` blocks, and gives all that they printed.
fn follow(desk: &Desk, page: &str) -> String {
    let text = fs::read_to_string(checkout("docs").join(page)).unwrap().replace(ADAPTER, BOARD);
    let lines = text.split("```sh\n").skip(1).flat_map(|block| block.split("```").next().unwrap().lines());
    let run = |line: &str| {
        let words = shlex::split(line).unwrap();
        // A bare desk has the archive's program on its PATH.
        let own = Some(desk.path("bin").join(&words[0])).filter(|it| it.exists());
        let run = Run::of(
            desk.command(own.map_or(words[0].clone(), |it| it.display().to_string()).as_str()).args(&words[1..]),
        );
        assert_eq!(run.status, 0, "{line}: {}", run.err);
        run.out
    };
    lines.map(run).collect()
}

/// A machine with nothing but the unpacked archive, for one board.
fn with_the_archive() -> Desk {
    let (desk, packed) = (Desk::bare(), Desk::new());
    let mut script = Command::new(checkout("scripts/dist"));
    let archive = Run::of(script.arg(LVDSGEN).arg(packed.path("dist")).arg(BOARD)).ok();
    assert_eq!(
        names(&packed.path("dist")),
        [format!("lvdsgen-{}-linux-{}.tar.gz", env!("CARGO_PKG_VERSION"), std::env::consts::ARCH)]
    );
    Run::of(Command::new("tar").args(["--strip-components=1", "-xf", archive.trim(), "-C"]).arg(desk.path(""))).ok();
    desk
}

#[test]
#[ignore = "needs the iCE40 tools and Verilator"]
fn a_repairer_and_a_maker_need_only_the_archive_and_a_programmer() {
    let (desk, ready) = (with_the_archive(), format!("universal/{BOARD}"));
    assert_links_hold(&desk.path(""));
    assert_has(desk.text("share/man/man1/lvdsgen.1"), &["lvdsgen build"]);
    assert_has(desk.text("share/bash-completion/completions/lvdsgen"), &["--reuse"]);
    assert_has(desk.text("licences/README.txt"), &["rust-hdl 0.46", "serialport"]);
    assert_eq!(desk.read_json(&format!("{ready}/report.json"))["modes"].as_array().unwrap().len(), 14);
    assert!(desk.path(&ready).join("verify.png").exists());

    fs::create_dir(desk.path("photos")).unwrap();
    desk.copy("tests/fixtures/quarters.jpg", "photos/a.jpg");
    desk.copy("docs/pictures/photograph.jpg", "photos/b.jpg");
    assert_has(follow(&desk, "repairer.md"), &["preset 2", "next: lvdsgen flash shelf", "shelf/flash.bin"]);
    assert_has(follow(&desk, "maker.md"), &["2 pictures", "frame/flash.bin"]);
    assert!(["sheet", "frame"].iter().all(|folder| desk.path(folder).join("wiring.html").exists()));
    desk.mock_tool("iceprog", r#"echo "$*" > flashed"#);
    desk.plug_only("Alchitry Cu", "");
    desk.ok("lvdsgen flash frame");
    assert_has(desk.text("flashed"), &["frame/flash.bin"]);

    other_panels_verify(&desk, &ready);
}

/// What is made of a universal build with no tool passes `verify` elsewhere, and damage to it is found.
fn other_panels_verify(bare: &Desk, ready: &str) {
    bare.write("roomy.toml", TINY.replace("v_total = 20", "v_total = 40").replace("ports = 2", "ports = 4"));
    bare.ok(&format!(
        "lvdsgen build tiny.toml roomy.toml --image photos/a.jpg --image photos/a.jpg --reuse {ready} --out two"
    ));
    bare.fails(&format!("lvdsgen build tiny.toml --reuse {ready} --board tang-nano-9k"), 1, &["leave --board out"]);
    assert!(bare.read("two/flash.bin").starts_with(&bare.read(&format!("{ready}/top.bin"))));
    let with_tools = Desk::new();
    let again = format!("lvdsgen build 800x480 --reuse {} --out again", bare.path(ready).display());
    assert_has(with_tools.ok(&again), &["next: lvdsgen verify again"]);
    let verdict = with_tools.ok(&format!("lvdsgen verify {} --thorough", bare.path("two").display()));
    assert_has(
        verdict,
        &["mode 2: its pictures are counted", "a PLL that ignores its word", "ok    a supply that is late"],
    );

    bare.ok(&format!("lvdsgen build v370h3-ph3@120 --reuse {ready} --out {ready}"));
    let (name, mut flash) = (format!("{ready}/flash.bin"), bare.read(&format!("{ready}/flash.bin")));
    flash[0x30400] ^= 1;
    bare.write(&name, flash);
    bare.fails(&format!("lvdsgen flash {ready} --dry-run"), 1, &["flash.bin"]);
}

#[test]
#[ignore = "needs the iCE40 tools, Verilator and Icarus Verilog"]
fn an_engineer_gets_waveforms_the_core_and_a_verified_bitstream() {
    let desk = Desk::new();
    assert_has(follow(&desk, "engineer.md"), &["PASS", "tester/top.bin"]);
    for file in ["sim/trace.gtkw", "sim/power.gtkw", "sim/frame.png", "tester/verify.png", "tester/wiring.html"] {
        assert!(desk.path(file).exists(), "{file}");
    }
}
