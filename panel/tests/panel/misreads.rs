//! Files that would give a dark screen if they were taken at first sight.

use crate::edid::{dtd, edid, hex, laptop, sealed};
use crate::formats::*;
use crate::*;

fn marked(text: &str, mark: &str) -> String {
    text.lines().map(|line| format!("{mark}{line}\n")).collect()
}

#[test]
fn an_unlikely_rate_is_a_warning_that_names_the_cause() {
    for (file, says) in [
        (
            TREE.replace("<88000000 96000000 110000000>", "<48000000>"),
            "one port of 2; if so, give the whole panel's, 96 MHz",
        ),
        (ROCKCHIP.replace("80000000", "80000"), "in kHz where Hz is meant"),
        (ROCKCHIP.replace("80000000", "8000000"), "a digit too few"),
        (U_BOOT.replace("80000", "53000"), "power-saving"),
        ("1920x1080 60 1920 2008 2052 2200 1080 1084 1089 1125".into(), "refresh rate may stand where the clock"),
        ("Modeline a 74.25 1920 2008 2052 2200 1080 1084 1089 1125".into(), "one port of 2"),
        ("Modeline a 148.5 960 1004 1026 1100 1080 1084 1089 1125".into(), "horizontal figures are most likely"),
        ("Modeline a 74.25 960 1004 1026 1100 1080 1084 1089 1125".into(), "one port's half of 1920x1080"),
    ] {
        assert_has(notes(&file), &[says]);
        assert_has(notes(read(&file).panel.to_toml()), &[says]);
    }
    for file in ALL.into_iter().chain([TREE, MODELINE, TEMPLATE]) {
        assert!(!notes(file).contains("refresh rate"), "{file}");
    }
}

#[test]
fn the_lines_that_a_diff_removes_do_not_count() {
    for file in ALL {
        let stale = marked(&file.replace("1280", "1024").replace("JEIDA", "SPWG"), "-");
        let diff =
            format!("--- a/file\n+++ b/file\n@@ -1,9 +1,9 @@ &ldb {{\n{stale}{}-- \n2.40.0\n", marked(file, "+"));
        for paste in [marked(&diff, "> "), marked(&diff, "    "), marked(&diff, "  ").replace("  @@", "@@"), diff] {
            assert_eq!(read(&paste).panel, read(file).panel, "{paste}");
        }
    }
    let dual = |mark| ROCKCHIP.replace(ENCODER, &format!("{ENCODER}\n{mark}\tdual-channel;"));
    assert_eq!([link(dual('-')), link(dual('+'))], ["1 8 jeida", "2 8 jeida"]);
    assert_has(notes(dual('-')), &["this is a diff"]);
    assert_has(refusal(format!("@@ -1,9 +0,0 @@\n{}", marked(ROCKCHIP, "-"))), &["keeps or adds"]);
    assert_eq!(read(marked(ROCKCHIP, "- ")).stated, STATED);
}

#[test]
fn a_dead_branch_does_not_count_and_any_other_condition_is_a_warning() {
    let under = |condition: &str| ROCKCHIP.replace(ENCODER, &format!("\n{condition}\ndual-channel;\n#endif\n"));
    assert_eq!(
        ["#if 0", "#if 1", "#if 1\n#else", "#if 0\n#else"].map(|c| read(under(c)).panel.link.ports),
        [1, 2, 1, 2]
    );
    assert_has(notes(under("#ifdef DUAL")), &["`#if` is not evaluated"]);
    assert!(!notes(under("#if 0")).contains("#if"));
}

#[test]
fn a_joined_node_gives_the_link() {
    let plain = ROCKCHIP.replace(FORMAT, "");
    for (encoder, expected) in [
        ("fsl,dual-channel;", "2 8? vesa?"),
        ("fsl,data-mapping = \"jeida\"; fsl,data-width = <24>;", "1 8 jeida"),
        ("rockchip,output = <LVDS_OUTPUT_DUAL>; rockchip,data-mapping = <LVDS_FORMAT_JEIDA>;", "2 8? jeida"),
        ("ti,lvds-format = <1>; ti,lvds-bpp = <24>; ti,lvds-channels = <2>;", "2 8 jeida"),
        ("rockchip,output = \"duallvds\"; rockchip,data-mapping = \"vesa\"; rockchip,data-width = <18>;", "2 6 vesa"),
    ] {
        let tree = plain.replace(ENCODER, encoder);
        let one_way = |label: &str| tree.replace(&format!("remote-endpoint = <&{label}>;"), "");
        let by_panel = one_way("lvds_out").replace("remote-endpoint = <&panel_in>", "rockchip,panel = <&{/panel}>");
        for tree in [one_way("lvds_out"), one_way("panel_in"), by_panel, tree.clone()] {
            assert_eq!(link(&tree), expected, "{tree}");
            assert!(!notes(&tree).contains("nothing joins"), "{tree}");
        }
    }
    let both = ROCKCHIP.replace(ENCODER, "data-mapping = \"vesa-24\";");
    assert_eq!(link(&both), "1 8 jeida");
    assert_has(notes(&both), &["disagree on the mapping"]);
}

#[test]
fn a_node_that_nothing_joins_counts_only_for_a_lone_panel() {
    let stray = |status: &str| format!("&ldb {{ status = \"{status}\"; fsl,dual-channel; }};");
    let fragment = &ROCKCHIP[..ROCKCHIP.find("&lvds {").unwrap()];
    for (tree, ports, says) in [
        (format!("{fragment}{}", stray("okay")), 2, Some("it is used")),
        (format!("{ROCKCHIP}{}", stray("okay")), 1, Some("it is not used")),
        (format!("{fragment}{}", stray("disabled")), 1, None),
    ] {
        let Loaded { panel, notes, .. } = read(&tree);
        let note = notes.iter().find(|note| note.starts_with("`fsl,dual-channel`"));
        assert_eq!((panel.link.ports, note.is_some()), (ports, says.is_some()), "{tree}");
        assert_has(note.cloned().unwrap_or_default(), says.as_slice());
    }
}

#[test]
fn what_cannot_be_sent_is_refused_and_what_is_not_understood_is_named() {
    assert_has(refusal(ROCKCHIP.replace(FORMAT, "data-mirror;")), &["file:4: ", "`data-mirror`", "cannot send"]);
    for place in ["panel_in:", "lvds_out:"] {
        let halves = ROCKCHIP.replace(place, &format!("dual-lvds-left-pixels; {place}"));
        assert_has(refusal(halves), &["`dual-lvds-left-pixels`", "halves"]);
    }
    for (place, property) in [
        (FORMAT, "acme,lane-order = <3 2 1 0>"),
        (ENCODER, "dual-mode"),
        (ENCODER, "rockchip,data-swap"),
        ("de-active = <0>;", "doubleclk"),
        ("de-active = <0>;", "swap-rb = <1>"),
    ] {
        assert_has(notes(ROCKCHIP.replace(place, &format!("{place} {property};"))), &[&format!("`{property}`")]);
    }
    assert!(
        !notes(ROCKCHIP.replace(FORMAT, "lvds-supply = <&vcc>; sellvds-gpios = <&gpio 1>;")).contains("not understood")
    );
}

#[test]
fn rockchips_trees_mean_de_high() {
    assert_has(notes(ROCKCHIP), &["DE is sent high"]);
    let mainline = ROCKCHIP.replace("simple-panel", "panel-lvds").replace(FORMAT, "data-mapping = \"vesa-24\";");
    assert!(read(mainline).panel.timing.de_active_low);
    let timings = &ROCKCHIP[ROCKCHIP.find("display-timings").unwrap()..ROCKCHIP.find("port {").unwrap()];
    let bare = timings.replace("hsync-active = <1>", "hsync-active = <0>; pixelclk-active = <0>");
    assert!(!read(bare).panel.timing.de_active_low);
    for (keys, expected) in [
        ("screen-type = <SCREEN_DUAL_LVDS>; lvds-format = <LVDS_8BIT_1>; out-face = <OUT_D888_P666>;", "2 8 vesa"),
        ("screen-type = <0x02>; lvds-format = <0x01>;", "1 8 jeida"),
        ("screen-type = <SCREEN_LVDS>; lvds-format = <LVDS_8BIT_3>;", "1 6 vesa"),
        ("screen-type = <SCREEN_EDP>; lvds-format = <LVDS_8BIT_2>;", "1? 8? vesa?"),
    ] {
        let tree = timings.replace("hactive", &format!("{keys} hactive"));
        assert_eq!((link(&tree), read(&tree).panel.timing.de_active_low), (expected.into(), false));
    }
}

#[test]
fn an_edid_that_a_decoder_shows_again_is_the_same_edid() {
    let bytes = edid(dtd(7000, [1366, 126, 0x30, 0x31], [768, 14, 3, 5]));
    let shown = |byte: &u8| if (b' '..=b'~').contains(byte) { char::from(*byte) } else { '.' };
    let rows =
        bytes.chunks(16).map(|row| format!("  {} '{}'\n", hex(row, " "), row.iter().map(shown).collect::<String>()));
    let block: String = rows.collect();
    for again in [format!("Block 1, Unknown:\n{block}"), "header: 00 ff ff ff ff ff ff 00\nserial number: 1".into()] {
        assert_eq!(read(format!("{0}\n{0}\n\n{again}", hex(&bytes, " "))), read(&bytes));
    }
    assert_eq!(read(block), read(&bytes));
}

#[test]
fn a_monitors_edid_does_not_hide_the_panels_modes() {
    let blob = format!("  props:\n\t1 EDID:\n\t\tvalue:\n\t\t\t{}\n32\t31", hex(&laptop(), ""));
    assert_eq!(read(MODETEST.replace("32\t31", &blob)).stated, STATED);
}

#[test]
fn a_guess_of_the_ports_suits_the_size_and_is_never_the_cause_of_a_refusal() {
    for (clock, h, v, expected) in [
        (8600, [1366, 430, 40, 30], [768, 30, 3, 5], 1),
        (10200, [1024, 1100, 40, 30], [768, 32, 3, 5], 1),
        (18000, [1280, 1400, 40, 30], [1024, 42, 3, 5], 1),
        (8875, [1440, 160, 48, 32], [900, 26, 3, 6], 2),
        (14600, [1366, 160, 48, 32], [768, 30, 3, 6], 2),
    ] {
        assert_eq!(read(edid(dtd(clock, h, v))).panel.link.ports, expected, "{h:?}");
    }
    let mut unstated = named("st3151b01-1").to_toml();
    unstated = unstated.lines().filter(|line| !line.starts_with("depth")).collect::<Vec<_>>().join("\n");
    let small = unstated.lines().map(|line| if line.starts_with("diagonal") { "diagonal = 10" } else { line });
    assert_has(notes(small.collect::<Vec<_>>().join("\n")), &["link.depth = 8 is inferred from the pinout"]);
}

#[test]
fn spwgs_descriptor_gives_the_ports() {
    for (tag, channels, expected) in
        [(0xfe, 1, "1 6? vesa"), (0xfe, 2, "2 6? vesa"), (0, 2, "2 6? vesa"), (0, 9, "1? 6? vesa")]
    {
        let mut bytes = laptop();
        bytes[72..90].copy_from_slice(&dtd(5800, [1366, 126, 40, 30], [768, 14, 3, 5]));
        bytes[90..108].copy_from_slice(b"\0\0\0\xfe\0AB123\x80EX140A1");
        bytes[108..126].copy_from_slice(&[0, 0, 0, tag, 0, 1, 2, 3, 4, 5, 6, 7, 8, channels, 1, b'\n', b' ', b' ']);
        assert_eq!(link(sealed(bytes)), expected);
    }
}

const PLAIN_TREE: &str = "/ { panel { data-mapping = \"vesa-24\"; panel-timing { clock-frequency = <65000000>;
    hactive = <1024>; hfront-porch = <24>; hsync-len = <136>; hback-porch = <160>;
    vactive = <768>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <29>; }; }; };\n";

#[test]
fn a_node_that_is_opened_again_by_its_path_is_changed() {
    for (path, change) in
        [("/panel/panel-timing", "hback-porch = <116>;"), ("/panel", "panel-timing { hback-porch = <116>; };")]
    {
        let overlay = format!("/ {{ fragment@0 {{ target-path = \"{path}\"; __overlay__ {{ {change} }}; }}; }};");
        for later in [format!("&{{{path}}} {{ {change} }};"), overlay] {
            assert_eq!(read(format!("{PLAIN_TREE}{later}")).stated.h_total, Some(1300), "{later}");
        }
    }
}

#[test]
fn two_wired_ports_are_not_taken_for_one() {
    let port = |number| format!("port@{number} {{ endpoint {{ remote-endpoint = <&out{number}>; }}; }};");
    let tree = format!("{PLAIN_TREE}&{{/panel}} {{ ports {{ {} {} }}; }};", port(0), port(1));
    assert_has(notes(&tree), &["give --ports 2"]);
    assert!(read(&tree).panel.is_unconfirmed("link.ports") && !read(PLAIN_TREE).panel.is_unconfirmed("link.ports"));
}

#[test]
fn a_timing_that_is_commented_out_says_so_and_gives_way_to_hdmi_cvt() {
    let old = "#hdmi_timings=800 0 40 48 88 480 0 13 3 32 0 0 0 60 0 32000000 6\n";
    assert_has(notes(old), &["commented out"]);
    assert!(!notes(&old[1..]).contains("commented out"));
    assert_has(refusal(format!("{old}hdmi_cvt=1024 600 60\n")), &["only names its mode"]);
}

#[test]
fn plain_diffs_and_diffs_of_mode_blocks_are_read_as_they_stand_afterwards() {
    let mode = |x| format!("video-mode=sunxi:x:{x},y:600,depth:24,pclk_khz:51000,le:138,ri:162,up:22,lo:10,hs:20,vs:3");
    for diff in [
        format!("3c3\n< {}\n---\n> {}\n", mode(800), mode(1024)),
        " mode \"a\"\n-    geometry 800 600 800 600 32\n+    geometry 1024 600 1024 600 32\n     timings 19607 138 162 22 10 20 3\n".into(),
        " Mode \"a\"\n \tDotClock 51\n-\tHTimings 800 900 920 1000\n+\tHTimings 1024 1186 1206 1344\n \tVTimings 600 610 613 635\n".into(),
    ] {
        assert_eq!(read(&diff).stated.h_total, Some(1344), "{diff}");
        assert_has(notes(&diff), &["this is a diff"]);
    }
}

#[test]
fn of_allwinners_two_names_for_a_sync_the_one_in_use_counts() {
    let fex = |syncs| {
        format!(
            "[lcd0_para]\nlcd_x = 1024\nlcd_y = 600\nlcd_dclk_freq = 52\nlcd_hbp = 160\nlcd_ht = 1344\nlcd_vbp = 23\nlcd_vt = 1270\n{syncs}"
        )
    };
    let stated = read(fex("lcd_hspw = 20\nlcd_vspw = 3\nlcd_hv_hspw = 0\nlcd_hv_vspw = 0\n")).stated;
    assert_eq!([stated.h_sync, stated.v_sync], [Some(20), Some(3)]);
    assert_has(notes(fex("lcd_hspw = 20\nlcd_hv_hspw = 30\n")), &["disagree"]);
}

#[test]
fn a_triple_may_name_its_members() {
    let text = "static const struct display_timing t = { .pixelclock = { .typ = 65000000, .max = 80000000, .min = 50000000 },
        .hactive = { .typ = 1024 }, .hfront_porch = { 24, 24, 24 }, .hsync_len = { .typ = 136 }, .hback_porch = { .typ = 160, },
        .vactive = { .typ = 768 }, .vfront_porch = { .typ = 3 }, .vsync_len = { .typ = 6 }, .vback_porch = { .typ = 29 }, };";
    let Loaded { panel, stated, .. } = read(text);
    assert_eq!((stated.h_total, stated.v_total), (Some(1344), Some(806)));
    assert_eq!(panel.timing.clock, Limits { min: Some(Hertz(50e6)), typ: Some(Hertz(65e6)), max: Some(Hertz(80e6)) });
}
