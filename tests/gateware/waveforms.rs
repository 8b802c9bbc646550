//! The waveforms and views that `sim` writes.

use crate::support::*;
use std::collections::BTreeMap;

/// Each signal's changes, by its path. Numbers are in decimal.
struct Waves(BTreeMap<String, Vec<(u64, String)>>);

impl Waves {
    fn read(desk: &Desk, file: &str) -> Self {
        let (text, mut scopes, mut paths) = (desk.text(file), Vec::new(), BTreeMap::new());
        let (mut waves, mut time) = (BTreeMap::<String, Vec<_>>::new(), 0);
        let mut change = |path: &String, time, value: &str| {
            let value = u64::from_str_radix(value, 2).map_or(value.to_owned(), |number| number.to_string());
            waves.entry(path.clone()).or_default().push((time, value));
        };
        for line in text.lines() {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["$scope", _, name, _] => scopes.push(name),
                ["$upscope", _] => scopes.truncate(scopes.len() - 1),
                ["$var", _, _, code, name, _] => paths.extend([(code, format!("{}.{name}", scopes.join(".")))]),
                _ if line.starts_with('$') => {}
                _ if line.starts_with('#') => time = line[1..].parse().unwrap(),
                [value, code] => change(&paths[code], time, &value[1..]),
                _ => change(&paths[&line[1..]], time, &line[..1]),
            }
        }
        Self(waves)
    }

    fn of(&self, end: &str) -> &[(u64, String)] {
        self.0.iter().find(|it| it.0.ends_with(end)).unwrap_or_else(|| panic!("no {end} in {:?}", self.0.keys())).1
    }

    fn values(&self, end: &str) -> Vec<&str> {
        self.of(end).iter().map(|change| change.1.as_str()).collect()
    }

    fn at(&self, end: &str, time: u64) -> &str {
        &self.of(end).iter().rfind(|change| change.0 <= time).unwrap().1
    }
}

/// The times of a view's named markers.
fn markers(view: &str) -> Vec<u64> {
    view.lines()
        .find(|line| line.starts_with('*'))
        .unwrap()
        .split(' ')
        .skip(2)
        .filter_map(|time| time.parse().ok())
        .collect()
}

#[test]
fn the_trace_is_the_window_asked_for_and_each_view_names_all_its_signals() {
    let desk = Desk::new();
    desk.ok("lvdsgen sim tiny.toml --pattern coords --engine builtin --trace-from 5 --trace-lines 3 --out s");
    for name in ["trace", "power"] {
        let view = desk.text(&format!("s/{name}.gtkw"));
        let rows = view.lines().filter_map(|line| line.strip_prefix("+{")?.split_once("} ")?.1.split('[').next());
        let shown: std::collections::BTreeSet<_> = rows.collect();
        assert!(shown.into_iter().eq(Waves::read(&desk, &format!("s/{name}.vcd")).0.keys()), "{view}");
    }
    let rows = Waves::read(&desk, "s/trace.vcd")
        .values("panel.port1_g")
        .into_iter()
        .filter(|row| *row != "0")
        .collect::<String>();
    assert_eq!(rows, "45678", "three lines, with the end of one before and the start of one after");

    let power = Waves::read(&desk, "s/power.vcd");
    let steps = ["off", "supply", "select", "link", "run", "dim", "unlink", "deselect", "off"];
    assert_eq!([power.values("panel.step"), power.values("sequencer.state")], [steps; 2]);
    assert_eq!(power.values("backlight.state"), ["off", "supply", "pwm", "on", "tail", "drain", "off"]);
    assert!(
        power.values("pwm.gone").into_iter().take(200).eq(Vec::from_iter((0..200).map(|it| (it % 100).to_string())))
    );

    desk.fails("lvdsgen sim v370h3-ph3 --trace-lines 500", 1, &["50 MB", "--trace-lines"]);
    desk.fails("lvdsgen sim tiny.toml --trace-from 20", 1, &["--trace-from 19"]);
}

#[test]
fn the_view_follows_a_pixel_at_a_change_of_colour_to_slots_that_are_named_for_its_bits() {
    let desk = Desk::new();
    for (options, port, first_slots) in
        [("--mapping vesa", 0, "G0 R5"), ("--mapping jeida --port-order 2,1", 1, "G2 R7")]
    {
        desk.ok(&format!("lvdsgen sim tiny.toml --pattern coords --engine builtin --trace-from 9 --out s {options}"));
        let (waves, view) = (Waves::read(&desk, "s/trace.vcd"), desk.text("s/trace.gtkw"));
        let [asked, colour, words, first, sent] = markers(&view)[..] else { panic!("{view}") };
        let [x, y] = ["panel.x", "panel.y"].map(|name| waves.at(name, sent).parse::<u32>().unwrap());
        assert!(x > 0 && y > 0 && view.contains(&format!("Ax={x},y={y}\n")), "{view}");
        assert_eq!(waves.at(&format!("splitter.x_{port}"), asked), x.to_string());
        assert_eq!(waves.at(&format!("mapper_{port}.pixel_r"), colour), (x << 2).to_string());

        let times = Vec::from_iter((0..7).map(|slot| first + (2 * slot + 1) * (sent - first) / 14));
        let slots = |end: &str| Vec::from_iter(times.iter().map(|&time| waves.at(end, time)));
        assert_eq!(slots("port1_clk_p").concat(), "1100011");
        assert!(slots("slots.lane0").join(" ").starts_with(first_slots));
        for lane in 0..4 {
            let levels = slots(&format!("port1_d{lane}_p"));
            let word = waves.at(&format!("mapper_{port}.word_{lane}"), words).parse::<u8>().unwrap();
            assert_eq!(levels.concat(), format!("{word:07b}"));
            for (name, level) in slots(&format!("slots.lane{lane}")).into_iter().zip(levels) {
                let value =
                    "RGB".find(&name[..1]).map(|colour| [x, y, x ^ y][colour] >> name[1..].parse::<u32>().unwrap() & 1);
                assert_eq!(level, value.unwrap_or(u32::from(name == "DE")).to_string(), "{name}");
            }
        }
    }
    // The card's first row is its white border, and its first bar is white too.
    desk.ok("lvdsgen sim tiny.toml --engine builtin --out s");
    assert_has(desk.text("s/trace.gtkw"), &["Ax=8,y=1\n"]);
}

#[test]
#[ignore = "needs Verilator"]
fn both_engines_write_the_same_waveforms() {
    let desk = Desk::new();
    let added = "--trace-signal painter_1,encoder.pins --trace-signal watchdog,sequencer.timer.elapsed";
    for options in [format!("tiny.toml {added}"), "tiny.toml --board ecp5-evn".to_owned()] {
        let [builtin, verilator] = ["builtin", "verilator"].map(|engine| {
            desk.ok(&format!("lvdsgen sim {options} --pattern coords --engine {engine} --out {engine}"));
            ["trace", "power"].map(|name| Waves::read(&desk, &format!("{engine}/{name}.vcd")))
        });
        for (builtin, verilator) in builtin.iter().zip(&verilator) {
            assert!(builtin.0.keys().eq(verilator.0.keys()));
            builtin.0.iter().for_each(|(path, changes)| assert_eq!(*changes, verilator.0[path], "{options}: {path}"));
        }
        for scope in ["timing.", "splitter.", "mapper_0.", "serializer."] {
            assert!(builtin[0].0.iter().any(|(path, changes)| path.contains(scope) && changes.len() > 20), "{scope}");
        }
        assert_eq!(builtin[1].0.keys().any(|path| path.ends_with("watchdog.alive")), options.contains(added));
    }
}

#[test]
#[ignore = "needs yosys and Verilator"]
fn a_signal_of_a_verilog_source_is_traced_by_its_name() {
    let desk = Desk::new();
    desk.copy("examples/verilog/rings.v", "rings.v");
    let sim = "lvdsgen sim tiny.toml --source rings.v --source-latency 2 --out s --trace-signal";
    desk.ok(&format!("{sim} source.ring"));
    let waves = Waves::read(&desk, "s/trace.vcd");
    assert_has(waves.values("user_1.source.ring").join(" "), &["1 3 5 7 9 11", "2 4 6 8 10"]);
    desk.fails(&format!("{sim} source.rnig"), 1, &["has no wire or register", "source.rnig"]);
    desk.fails(&format!("{sim} source.ring;$finish"), 1, &["no signal or block"]);
}

#[test]
fn a_signal_that_is_not_there_gets_one_that_is() {
    let desk = Desk::bare();
    desk.fails("lvdsgen sim tiny.toml --trace-signal timer.elapsd", 1, &["the nearest is timer.elapsed"]);
    desk.fails("lvdsgen sim tiny.toml --trace-signal clock,d,q", 1, &["limit is 256"]);
    assert!(!desk.path("out").exists());
}

#[test]
#[ignore = "needs Verilator"]
fn a_signal_of_a_rust_source_is_traced_alike_by_both_engines() {
    use lvdsgen::{Simulator, prelude::*};

    #[derive(Default, LogicBlock)]
    struct Sum {
        port: PixelPort,
        sum: DFF<Bits<12>>,
    }

    impl Logic for Sum {
        #[hdl_gen]
        fn update(&mut self) {
            self.sum.clock.next = self.port.clock.val();
            self.sum.d.next = self.port.x.val() + self.port.y.val();
            self.port.r.next = self.sum.q.val().get_bits::<10>(0);
            self.port.g.next = 0.into();
            self.port.b.next = 0.into();
        }
    }

    impl PixelSource for Sum {
        fn port(&mut self) -> &mut PixelPort {
            &mut self.port
        }

        fn latency(&self) -> usize {
            1
        }
    }

    let desk = Desk::new();
    let plan = desk.project("tiny.toml").source(Sum::default).plan().unwrap();
    let [builtin, verilator] = [Engine::Builtin, Engine::Verilator].map(|engine| {
        assert!(Simulator::new(&plan).engine(engine).trace_signal("source.sum").run(desk.path("s")).unwrap().passed());
        Waves::read(&desk, "s/trace.vcd").values("user_1.source.sum").join(" ")
    });
    assert_has(&builtin, &["1 3 5 7 9 11", "2 4 6 8 10"]);
    assert_eq!(builtin, verilator);
}
