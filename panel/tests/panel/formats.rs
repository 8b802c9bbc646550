//! The formats that are keys and numbers. Each fixture states the same timing in its own way.

use crate::*;

pub const DRM_MODE: &str = include_str!("../fixtures/drm-mode.c");
pub const DISPLAY_TIMING: &str = include_str!("../fixtures/display-timing.c");
pub const FEX: &str = include_str!("../fixtures/allwinner.fex");
pub const ALLWINNER: &str = include_str!("../fixtures/allwinner.dts");
pub const AMLOGIC: &str = include_str!("../fixtures/amlogic.dts");
pub const ROCKCHIP: &str = include_str!("../fixtures/rockchip.dts");
pub const U_BOOT: &str = include_str!("../fixtures/u-boot.txt");
pub const PI_TIMINGS: &str = include_str!("../fixtures/pi-timings.txt");
pub const PI_OVERLAY: &str = include_str!("../fixtures/pi-overlay.txt");
pub const FBSET: &str = include_str!("../fixtures/fbset.txt");
pub const XORG_MODE: &str = include_str!("../fixtures/xorg-mode.txt");
pub const MODETEST: &str = include_str!("../fixtures/modetest.txt");

/// Lines of [`ROCKCHIP`], in its encoder and in its panel, for tests to replace.
pub const ENCODER: &str = "status = \"okay\";";
pub const FORMAT: &str = "bus-format = <MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA>;";

pub const ALL: [&str; 12] = [
    DRM_MODE,
    DISPLAY_TIMING,
    FEX,
    ALLWINNER,
    AMLOGIC,
    ROCKCHIP,
    U_BOOT,
    PI_TIMINGS,
    PI_OVERLAY,
    FBSET,
    XORG_MODE,
    MODETEST,
];

pub const STATED: StatedTiming = StatedTiming {
    width: 1280,
    height: 800,
    pixel_clock_hz: Some(80_000_000),
    h_total: Some(1560),
    v_total: Some(854),
    h_front_porch: Some(40),
    h_sync: Some(32),
    v_front_porch: Some(3),
    v_sync: Some(6),
};

/// Ports, depth and mapping, with a `?` after each that is a guess.
pub fn link(file: impl AsRef<[u8]>) -> String {
    let panel = read(file).panel;
    let [a, b, c] =
        ["link.ports", "link.depth", "link.mapping"].map(|key| if panel.is_unconfirmed(key) { "?" } else { "" });
    format!("{}{a} {}{b} {}{c}", panel.link.ports, panel.link.depth, panel.link.mapping)
}

pub fn notes(file: impl AsRef<[u8]>) -> String {
    read(file).notes.join("\n")
}

#[test]
fn every_format_gives_the_same_timing_and_polarity() {
    let others = [
        "setenv videomode video=ctfb:x:1280,y:800,depth:16,pclk:12500,\\\n le:208,ri:040,up:45,lo:3,hs:32,vs:6,sync:1",
        "$ vcgencmd hdmi_timings 1280 1 40 32 208 800 0 3 6 45 0 0 0 60 0 80000000 5",
        "hdmi_timings:1=640 0 16 96 48 480 0 10 2 33 0 0 0 60 0 25000000 1\n\
         hdmi_timings:1=1280 1 40 32 208 800 0 3 6 45 0 0 0 60 0 80000000 5",
        "mode \"a\" geometry 1280 800 1280 800 16 timings 12500 208 40 45 3 32 6 hsync high vsync low endmode",
        "    Modeline............... \"1280x800\" 80.000 1280 1320 1352 1560 800 803 809 854 +hsync -vsync",
        "{ DRM_MODE(\"1280x800\", DRM_MODE_TYPE_DRIVER, 80000, 1280, 1320, 1352,\n 1560, 0, 800,803,809,854, 0, 1 | 8) },",
    ];
    for file in ALL.into_iter().chain(others) {
        let Loaded { panel, stated, notes, .. } = read(file);
        assert_eq!(stated, STATED, "{file}");
        let syncs = panel.timing.syncs.unwrap();
        let has_polarity = !file.contains("lcd_x");
        assert_eq!((syncs.h.active_high, syncs.v.active_high), (has_polarity, false), "{file}");
        assert_eq!(panel.is_unconfirmed("timing.v_sync_active"), !has_polarity, "{file}");
        assert!(!panel.timing.de_active_low && !notes.join("\n").contains("not understood"), "{file}\n{notes:?}");
        assert_eq!(read(panel.to_toml()).panel, panel);
    }
}

#[test]
fn each_format_gives_the_link_that_it_states() {
    for (file, right, changed, expected) in [
        (DRM_MODE, "", "", "1? 8 jeida"),
        (DRM_MODE, "RGB888_1X7X4_JEIDA", "RGB666_1X7X3_SPWG", "1? 6 vesa"),
        (DRM_MODE, "MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA", "0x1011", "1? 8 vesa"),
        (DISPLAY_TIMING, "", "", "1? 8? vesa?"),
        (FEX, "", "", "1 8 jeida"),
        (FEX, "lcd_lvds_ch = 0\nlcd_lvds_mode = 1", "lcd_lvds_ch = 1\nlcd_lvds_mode = 0", "2 8 vesa"),
        (FEX, "bitwidth = 0", "bitwidth = 1", "1 6 jeida"),
        (FEX, "lcd_if = 3", "lcd_if = 0", "1? 8? vesa?"),
        (ALLWINNER, "lvds_if = <0>", "lvds_if = <1>", "2 8 jeida"),
        (ALLWINNER, "colordepth = <0>", "colordepth = <1>", "1 6 jeida"),
        (AMLOGIC, "", "", "1 8 jeida"),
        (AMLOGIC, "<0 0 0 0 0>", "<1 1 0 0>", "2 8 vesa"),
        (AMLOGIC, "8 261", "10 261", "1 10 jeida"),
        (ROCKCHIP, "status =", "dsi,lanes = <4>; status =", "1 8 jeida"),
        (XORG_MODE, "", "", "1? 6? vesa"),
        (U_BOOT, "depth:24", "depth:18", "1? 6 vesa"),
        (U_BOOT, "depth:24", "depth:32", "1? 8? vesa?"),
    ] {
        assert_eq!(link(file.replace(right, changed)), expected, "{changed} in {file}");
    }
}

#[test]
fn a_panel_desc_gives_the_name_the_size_and_the_waits() {
    let panel = read(DRM_MODE).panel;
    assert_eq!((&*panel.name, panel.maker.as_deref(), panel.diagonal_inch), ("ex121-a1", Some("example"), Some(12.1)));
    let power = [panel.power.supply_to_link, panel.power.link_to_backlight, panel.power.off_time];
    assert_eq!(power.map(|wait| wait.min.unwrap().as_millis()), [20, 500, 1500]);
    assert_has(notes(DRM_MODE.replace("bpc = 8", "bpc = 6")), &["`bpc = 6` disagree on the depth"]);
    assert_has(notes(DRM_MODE.replace("CONNECTOR_LVDS", "CONNECTOR_eDP")), &["eDP", "takes LVDS"]);
    assert!(read(DRM_MODE.replace("DE_HIGH", "DE_LOW")).panel.timing.de_active_low);
}

#[test]
fn of_a_drivers_panels_an_lvds_one_comes_first_and_each_has_its_own_link() {
    let other = DRM_MODE.replace("ex121", "ex070").replace("CONNECTOR_LVDS", "CONNECTOR_DPI").replace("80000", "79000");
    let driver = format!("struct timing {{ u32 hactive; }};\nwidth = a\n    - b;\n{other}{DRM_MODE}");
    assert!(!notes(&driver).contains("diff"));
    assert_eq!((read(&driver).stated, link(&driver)), (STATED, "1? 8 jeida".into()));
    for name in ["example_ex070", "EX070"] {
        assert_eq!(read_with(&driver, &timing(name)).stated.pixel_clock_hz, Some(79_000_000));
    }
}

#[test]
fn ranges_become_limits() {
    for (file, totals) in [(DISPLAY_TIMING, [1460, 1660]), (AMLOGIC, [1400, 1700])] {
        let timing = read(file).panel.timing;
        assert_eq!([timing.clock.min, timing.clock.max], [70e6, 85e6].map(|hz| Some(Hertz(hz))));
        assert_eq!([timing.h_total.min, timing.h_total.max], totals.map(Some));
    }
}

#[test]
fn a_rate_in_place_of_a_clock_gives_a_clock_that_is_marked() {
    let old_row = "1280x800 50 1280 1320 1352 1560 800 803 809 854";
    for (file, rate) in [
        (AMLOGIC.replace("1 80000000>", "1 0>"), 60),
        (AMLOGIC.replace("1 80000000>", "1 50>"), 50),
        (format!("{old_row} flags: phsync, nvsync; type: driver"), 50),
        (format!("name refresh (Hz) hdisp hss hse htot vdisp vss vse vtot)\n{old_row}"), 50),
    ] {
        let Loaded { panel, stated, .. } = read(&file);
        assert_eq!(stated, StatedTiming { pixel_clock_hz: Some(rate * 1560 * 854), ..STATED }, "{file}");
        assert!(panel.is_unconfirmed("timing.clock"));
    }
}

#[test]
fn allwinners_total_is_halved_only_where_it_counts_half_lines() {
    assert_has(notes(FEX), &["twice 854 lines"]);
    assert_eq!(read(ALLWINNER.replace("<800>", "<400>")).stated.v_total, Some(854));
    assert_eq!(read(FEX.replace("hspw = 32", "hspw = 0")).stated, StatedTiming { h_sync: Some(1), ..STATED });
}

#[test]
fn a_swap_or_an_unknown_code_is_never_passed_over() {
    for (file, right, changed, says) in [
        (FEX, "cross = 0", "cross = 1", "`lcd_lvds_io_cross = 1` swaps"),
        (FEX, "0x10000000", "0x08000000", "`lcd_io_cfg0 = 0x08000000` is not understood"),
        (FEX, "lcd_gpio_0 =", "lcd_lvds_order = 2", "`lcd_lvds_order = 2` is not understood"),
        (ALLWINNER, "mode = <1>", "mode = <7>", "`lcd_lvds_mode = <7>` is not understood"),
        (FEX, "lcd_used = 1", "lcd_used = 0", "placeholder"),
        (PI_TIMINGS, "dpi_group=2", "dpi_output_format=0x70016", "`dpi_output_format = 0x70016` is not understood"),
        (AMLOGIC, "<0 0 0 0 0>", "<0 1 0 1 0>", "`lvds_attr = <0 1 0 1 0>` swaps"),
        (DRM_MODE, "RGB888_1X7X4_JEIDA", "RGB121212_1X7X6", "1X7X6` is not understood"),
    ] {
        assert_has(notes(file.replace(right, changed)), &[says]);
    }
}

#[test]
fn slips_are_named() {
    for (file, right, wrong, says) in [
        (DRM_MODE, "= 80000", "= 80,000", "thousands separators"),
        (DRM_MODE, "= 803", "= V_START", "`V_START`"),
        (DRM_MODE, "= 803", "= 803 / 0", "not a whole number"),
        (DRM_MODE, "= 803", "= 3", "must rise"),
        (DRM_MODE, ".vtotal = 854,", "", "no `vtotal`"),
        (DRM_MODE, "NVSYNC", "INTERLACE", "interlaced"),
        (DRM_MODE, "DE_HIGH", "DATA_LSB_TO_MSB", "reverse order"),
        (FEX, "freq = 80", "freq = 79,5", "decimal comma"),
        (AMLOGIC, "6 45 0>", "6 45>", "5 figures, not 6"),
        (U_BOOT, "80000", "80,000", "thousands separators"),
        (U_BOOT, "vmode:0", "vmode:1", "interlaced"),
        (U_BOOT, "hs:32,", "", "no `hs`"),
        (PI_TIMINGS, "45 0 0 0", "45 0 0", "16 figures, not 17"),
        (PI_TIMINGS, "60 0 80000000", "60 1 80000000", "interlaced"),
        (PI_OVERLAY, "=1280", "=1,280", "thousands separators"),
        (PI_OVERLAY, "hfp=40,", "", "no `hfp`"),
        (FBSET, "12500 208 40 45 3 32 6", "0 0 0 0 0 0 0", "modetest"),
        (FBSET, "hsync high", "laced true", "interlaced"),
        (XORG_MODE, "80.000", "80,5", "decimal comma"),
        (MODETEST, "80000 flags:", "80000 flags: interlace,", "interlaced"),
    ] {
        assert_has(refusal(file.replace(right, wrong)), &[says]);
    }
}

#[test]
fn a_format_that_is_not_read_is_refused_by_its_name() {
    let scaler = format!("#define _DISP_WID 1024\nBYTE code edid[] = {{ {} }};", edid::hex(&edid::laptop(), ", "));
    for (file, says) in [
        (&*scaler, ["RTD2660", "lvdsgen new"]),
        ("static struct fb_videomode m[] = { { \"a\", 60, 800, 480, 30000 } };", ["fb_videomode", "timings PIXCLOCK"]),
        ("Symbol MIN. TYP. MAX. Unit\n1/Tc 60 71 80 MHz", ["datasheet", "lvdsgen new"]),
        ("hdmi_group=2\nhdmi_cvt=1024 600 60", ["Raspberry Pi", "vcgencmd"]),
        ("[product]\nversion = \"1\"\n[lcd0_para]\nlcd_used = 0", ["fex", "lcd_x"]),
        (&DRM_MODE[DRM_MODE.find("static const struct panel_desc").unwrap()..], ["panel_desc", "`.modes`"]),
    ] {
        assert_has(refusal(file), &says);
    }
}

#[test]
fn a_makers_name_is_one_short_line_in_the_description() {
    for maker in ["exam\u{1f}le".to_owned(), "x".repeat(400), String::new()] {
        let panel = read(DRM_MODE.replace("\"example,", &format!("\"{maker},"))).panel;
        assert_eq!(Panel::from_toml("file", &panel.to_toml()).unwrap(), panel);
    }
}
