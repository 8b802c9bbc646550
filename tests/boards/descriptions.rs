//! Boards that users describe.

use crate::support::*;

/// The example of `docs/boards.md` whose board has this name.
fn example(name: &str) -> &'static str {
    let blocks = include_str!("../../docs/boards.md").split("```toml\n").skip(1);
    let mut blocks = blocks.map(|block| block.split("```").next().unwrap());
    blocks.find(|block| block.contains(&format!("name = \"{name}\""))).unwrap()
}

fn own(changes: &[(&str, &str)]) -> anyhow::Result<Board> {
    let text = changes.iter().fold(example("my-board").to_owned(), |text, (old, new)| {
        assert_has(&text, &[old]);
        text.replace(old, new)
    });
    board::from_toml("my.toml", &text)
}

fn on_cu(changes: &str) -> anyhow::Result<Board> {
    changed("alchitry-cu", changes)
}

#[test]
fn the_examples_in_the_docs_work() {
    let board = own(&[]).unwrap();
    let made = plan("mt3651a01-1", &board, &Options::default()).unwrap();
    assert_has(constraints(&made), &["set_io port1_d0_p 1\n", "set_io -pullup yes button 63\n"]);
    assert_eq!(made.pin(signal("port1_d0_n")).unwrap().header_pin.as_deref(), Some("J1.2"));
    assert_eq!(board.chip.database_package.clone(), "tq144:4k");

    let adapter = board::from_toml("my.toml", example("my-adapter")).unwrap();
    let made = plan("v370h3-ph3", &adapter, &Options::default()).unwrap();
    let balls = ["port1_d0_p", "port1_d0_n", "panel_power", "port1_d1_p"]
        .map(|it| &made.pin(crate::support::signal(it)).unwrap().ball);
    assert_eq!(balls, ["L1", "M1", "M4", "J1"]);
}

#[test]
fn a_bad_pin_is_refused_at_its_line() {
    for (pins, expected) in [
        ("panel_power = \"Z99\"", "my.toml:5: the iCE40HX8K-CB132 has no I/O ball"),
        ("panel_power = \"C.3\"\nlvds_sel = \"M4\"", "my.toml:6: ball M4 is used twice"),
        ("uart_rx = \"B.2\"", "my.toml:5: ball A6 is taken by the PLL"),
        ("i2c_sda = \"ball A7\"", "my.toml:5: ball A7 is taken by the PLL"),
        ("panel_power = \"A2\"", "my.toml:5: A2 is the name of both a header pin and a ball"),
        ("panel_power = \"A.1\"", "my.toml:5: this header pin is not an I/O"),
        ("panel_power = \"A.51\"", "my.toml:5: the board has no such header pin"),
        ("panel_powr = \"C.3\"", "did you mean `panel_power`?"),
        (
            "port1_d0_p = \"C.3\"\n[pairs]\nport1_d0 = [\"C.5\", \"C.6\"]",
            "my.toml:7: `port1_d0_p` is given a pin twice",
        ),
        ("[pairs]\nport1_d0 = [\"C.5\"]", "my.toml:6: a pair has two pins"),
        ("port1_d0_p = \"C.5\"\nin_de = \"C.46\"", "my.toml:6: `in_de` and `port1_d0_p` run on different clocks"),
        ("port1_d0_p = \"C.3\"\n[banks]\n2 = 2.5", "my.toml:5: this pair's pins are at 2.5 V and 3.3 V"),
        ("[banks]\n3 = 1.8", "my.toml:6: `port1_clk_n` is on this bank"),
    ] {
        assert_refused(on_cu(&format!("[pins]\n{pins}")), &[expected]);
    }
    assert_eq!(on_cu("[pins]\npanel_power = \"B.2\"").unwrap().ball(signal("panel_power")), Some("A6"));
    // The button leaves the other PLL's pad, and that PLL's first pad has the oscillator.
    assert!(on_cu("[pins]\nbutton = \"B.2\"").unwrap().oscillator_is_on_pll());
}

#[test]
fn a_bad_description_is_refused() {
    for (old, new, expected) in [
        ("version = 1", "version = 2\nnew_key = 1", "my.toml:1: unknown version"),
        ("\"my-board\"", "\"a\\nset_io\"", "this cannot be a board's name"),
        ("oscillator_hz", "oscilator_hz", "did you mean `oscillator_hz`?"),
        ("oscillator_hz", "# oscillator_hz", "`oscillator_hz` is missing"),
        ("25_000_000", "25", "the PLL takes 10 MHz to 133 MHz"),
        ("25_000_000", "nan", "the PLL takes 10 MHz to 133 MHz"),
        ("\"hx4k\"", "\"xc7a35t\"", "unknown device"),
        ("\"tq144\"", "\"ct256\"", "the hx4k has no such package"),
        ("\"hx4k\"\npackage = \"tq144\"", "\"hx1k\"\npackage = \"vq100\"", "has no PLL"),
        ("3 = 3.3", "", "bank 3, which has no voltage"),
        ("3 = 3.3", "3 = 5", "not a bank's voltage"),
        ("3 = 3.3", "3 = 1.8", "pairs need a bank of 2.5 V or 3.3 V"),
        ("led1", "led2", "there is no `led1`"),
        ("\"ice40_generic\"", "\"--bulk-erase\"", "`openfpgaloader` is not a board's name"),
    ] {
        assert_refused(own(&[(old, new)]), &[expected]);
    }
    assert_refused(on_cu("device = \"up5k\""), &["my.toml:4: the base board fixes the chip"]);
    assert_refused(board::load("alchitry"), &["no built-in board or file", "alchitry-cu-v2"]);
}

#[test]
fn a_bad_usb_table_is_refused() {
    for (table, expected) in [
        ("id = '403:6010'\nproduct = 'Mine'", "my.toml:5: this is not a USB ID"),
        ("id = '0403:6010'\nproduct = ''", "could be another board's"),
        ("id = '0403:6010'\nproduct = 'Alchitry*'", "could be another board's"),
        ("id = '0403:6010'\nproduct = 'Mine'\ntwin = 'cu2'", "unknown twin"),
    ] {
        assert_refused(on_cu(&format!("[usb]\n{table}")), &[expected]);
    }
}

#[test]
fn a_description_without_usb_gets_that_of_the_board_that_it_was_made_from() {
    for builtin in board::builtins().unwrap() {
        let (before, rest) = builtin.text.split_once("[usb]").unwrap();
        let old = format!("{before}{}", &rest[rest.find("[programmer]").unwrap()..]);
        let renamed = old.replace(&format!("name = \"{}\"", builtin.name), "name = 'mine'");
        let based = format!("version = 1\nname = 'mine'\nbase = '{}'", builtin.name);
        for text in [old.replace("\nled", "\n# led"), renamed, based] {
            assert_eq!(board::from_toml("my.toml", &text).unwrap().usb, builtin.usb, "{}", builtin.name);
        }
    }
    assert_eq!(own(&[]).unwrap().usb, None);
}

#[test]
fn a_pin_taken_from_the_base_matters_only_to_designs_that_need_it() {
    let board = on_cu("[pins]\npanel_power = \"B.17\"").unwrap();
    assert_eq!(
        plan("st3151b01-1", &board, &Options::default()).unwrap().pin(signal("panel_power")).unwrap().ball,
        "E14"
    );
    assert_refused(
        plan("v370h3-ph3", &board, &Options::default()),
        &["my.toml:5: ball E14 is used twice", "port4_d0_p"],
    );
}

#[test]
fn a_board_that_is_too_small_says_so() {
    let options = Options::default();
    assert_refused(plan("st3151b01-1", &own(&[]).unwrap(), &options), &["needs 10 pairs", "has 5 of them", "port2_d0"]);
    assert_refused(plan("mt3651a01-1", &own(&[("lvds_sel", "# lvds_sel")]).unwrap(), &options), &["[pins]: lvds_sel"]);
    let stick = "version = 1\nname = \"stick\"\ndevice = \"iCE40HX1K\"\npackage = \"TQ144\"\noscillator_hz = 12e6";
    let stick = board::from_toml("stick.toml", stick).unwrap();
    assert_refused(plan("mt3651a01-1", &stick, &options), &["logic cells", "has 1280"]);
}

#[test]
fn an_ultraplus_has_its_own_ratings_and_pins() {
    let board = |pins: &str| {
        let head = "version = 1\nname = \"up\"\ndevice = \"up5k\"\npackage = \"sg48\"\noscillator_hz = 12_000_000";
        board::from_toml("up.toml", &format!("{head}\nbanks = {{ 0 = 3.3, 1 = 2.5, 2 = 1.8 }}\n[pins]\n{pins}"))
    };
    let up = board("clk = \"20\"\nbutton = \"2\"\nuart_rx = \"23\"").unwrap();
    let offer = up.clock_offer();
    assert_eq!(
        [offer.rated.0, offer.limit.0, offer.clocks.last().unwrap().0],
        [185e6, 185e6, 183e6].map(|hz| hz / 3.5)
    );
    assert_eq!(
        ["uart_rx", "clk", "button"].map(|signal| up.volts(crate::support::signal(signal)).unwrap()),
        [3.3, 2.5, 1.8]
    );
    assert!(board("clk = \"35\"").unwrap().oscillator_is_on_pll() && !up.oscillator_is_on_pll());
    assert_refused(board("clk = \"37\""), &["up.toml:8: ball 37 is taken by the PLL", "another pin too"]);
    assert_refused(board("clk = \"35\"\nbutton = \"37\""), &["up.toml:9: ball 37 is taken by the PLL"]);
    assert_refused(board("panel_power = \"39\""), &["cannot drive high"]);
}

#[test]
fn an_oscillator_on_the_top_pll_leaves_the_bottom_one() {
    assert_eq!(own(&[]).unwrap().pll_pad().unwrap().y, 33);
    assert_eq!(own(&[("clk = \"21\"", "clk = \"129\"")]).unwrap().pll_pad().unwrap().y, 0);
}

#[test]
fn a_file_from_windows_gives_the_same_board() {
    let dir = tempfile::tempdir().unwrap();
    let text = format!("\u{feff}{}", example("my-board").replace('\n', "\r\n"));
    std::fs::write(
        dir.path().join("b"),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(board::load(dir.path().join("b")).unwrap().text, example("my-board"));
}

#[test]
fn damaged_descriptions_never_panic() {
    let mut random = fastrand::Rng::with_seed(7);
    let lines: Vec<_> = example("my-board").lines().collect();
    let mut accepted = 0;
    for _ in 0..300 {
        let mut lines: Vec<_> = lines.iter().map(|line| line.to_string()).collect();
        let (at, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
        let digit = random.digit(10).to_string();
        match random.u8(..3) {
            0 => lines.swap(at, other),
            1 => lines[at].clear(),
            _ => lines[at] = lines[at].replacen(|c: char| c.is_ascii_digit(), &digit, 1),
        }
        let board = board::from_toml("my.toml", &lines.join("\n"));
        if let Ok(plan) = board.and_then(|board| plan("mt3651a01-1", &board, &Options::default())) {
            let balls: std::collections::BTreeSet<_> = plan.pins.iter().map(|pin| &pin.ball).collect();
            assert_eq!(balls.len(), plan.pins.len());
            accepted += 1;
        }
    }
    assert!((30..270).contains(&accepted), "{accepted}");
}
