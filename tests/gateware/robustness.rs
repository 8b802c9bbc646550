//! Nothing is left behind, and nothing blows up.

use crate::support::*;
use std::os::unix::process::ExitStatusExt;
use std::{fs, process::Command, process::Stdio, thread, time::Duration};

#[track_caller]
fn wait_until(what: &str, mut happened: impl FnMut() -> bool) {
    assert!((0..6000).any(|_| happened() || (thread::sleep(Duration::from_millis(20)), false).1), "{what}");
}

#[test]
fn a_signal_stops_the_tools_and_removes_what_was_temporary() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let desk = Desk::bare();
        let [started, temporary] = ["bin/started", "temporary"].map(|name| desk.path(name));
        // Like a real tool, it makes a temporary file and has a child of its own.
        let script = r#"[ "$1" = -V ] && exit; : > "$TMPDIR/abc"; /bin/sleep 600 & echo $! > "$PATH/started"; wait"#;
        ["yosys", "nextpnr-ice40", "icepack"].iter().for_each(|tool| desk.mock_tool(tool, script));
        fs::create_dir(&temporary).unwrap();
        let before = names(&desk.path("."));
        let mut command = desk.command("lvdsgen build tiny.toml --out b");
        let mut build = command.env("TMPDIR", &temporary).stderr(Stdio::null()).spawn().unwrap();
        wait_until("yosys starts", || fs::read_to_string(&started).is_ok_and(|pid| pid.ends_with('\n')));
        assert_ne!(names(&desk.path(".")), before);

        let kill = format!("kill -{name} {}", build.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(build.wait().unwrap().signal(), Some(number));
        assert_eq!((names(&desk.path(".")), names(&temporary)), (before, vec![]));
        let state = format!("/proc/{}/stat", fs::read_to_string(&started).unwrap().trim());
        wait_until("the tool's child ends", || fs::read_to_string(&state).map_or(true, |state| state.contains(") Z")));
    }
}

#[test]
fn a_signal_ends_the_emulator_without_a_word() {
    let desk = Desk::bare();
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let mut command = desk.command("lvdsgen emulate tiny.toml --engine builtin");
        let said = fs::File::create(desk.path("said")).unwrap();
        let mut emulator = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(said).spawn().unwrap();
        wait_until("it starts", || desk.text("said").ends_with("status`\n"));
        // By now it is waiting on its terminal.
        thread::sleep(Duration::from_millis(500));
        let (before, kill) = (desk.text("said"), format!("kill -{name} {}", emulator.id()));
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!((emulator.wait().unwrap().signal(), desk.text("said")), (Some(number), before));
    }
}

#[test]
#[ignore = "needs Verilator"]
fn a_damaged_cache_heals_itself() {
    let desk = Desk::new();
    let line =
        format!("env XDG_CACHE_HOME={} {LVDSGEN} sim fast.toml --engine verilator", desk.path("cache").display());
    let compiles = || {
        let run = desk.run(&line);
        assert_eq!(run.status, 0, "{}", run.err);
        run.err.contains("compiling with Verilator")
    };
    assert_eq!([compiles(), compiles()], [true, false]);
    for file in desk.path("cache/lvdsgen").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let bytes = fs::read(&file).unwrap();
        fs::write(&file, &bytes[..bytes.len() / 2]).unwrap();
    }
    assert_eq!([compiles(), compiles()], [true, false]);
}

#[test]
fn files_past_their_limits_are_refused_in_a_gigabyte_of_memory() {
    let desk = Desk::new();
    let dotted: String = (0..24_000).map(|key| format!("k{key}{} = 1\n", ".a".repeat(60))).collect();
    let array = format!("a = [{}]", "0,".repeat(8_000_000));
    let scope = format!("$scope module {} $end\n$var wire 1 ! a $end\n", "s".repeat(8));
    let wide: String = (0..2000)
        .map(|at| format!("$scope module s{at} $end $var wire 65000 ! port1_d0_p $end $upscope $end\n"))
        .collect();
    let long = format!("$scope module {} $end\n{}", "s".repeat(500_000), "$var wire 1 ! a $end\n".repeat(5000));
    let json = format!("{{\"version\": 1, \"files\": [{}0]}}", "0,".repeat(7_500_000));
    fs::create_dir(desk.path("b")).unwrap();
    for (name, text, args, message) in [
        ("p.toml", format!("{TINY}{dotted}"), "check p.toml", "limit of 256 kB"),
        ("p.toml", format!("{TINY}{array}"), "check p.toml", "limit of 256 kB"),
        ("b.toml", format!("version = 1\n{dotted}"), "check tiny.toml --board b.toml", "limit of 256 kB"),
        ("b.toml", format!("version = 1\n{array}"), "check tiny.toml --board b.toml", "limit of 256 kB"),
        // Just under the limit, the worst of these is still read.
        (
            "p.toml",
            format!("{TINY}{}", &dotted[..dotted[..250_000].rfind('\n').unwrap()]),
            "check p.toml",
            "unknown key",
        ),
        ("w.vcd", scope.repeat(20_000), "decode w.vcd tiny.toml", "nested deeper than 256"),
        ("w.vcd", long, "decode w.vcd tiny.toml", "the limit"),
        ("w.vcd", wide + "$enddefinitions $end", "decode w.vcd tiny.toml", "found no signal"),
        ("b/report.json", json.clone(), "verify b", "limit of 1 MB"),
        ("b/.lvdsgen.json", json, "wiring tiny.toml --out b", "limit of 1 MB"),
    ] {
        desk.write(name, text);
        desk.write("capped", format!("ulimit -v 1000000; exec '{LVDSGEN}' {args}"));
        desk.fails("sh capped", 1, &[message]);
    }
}
