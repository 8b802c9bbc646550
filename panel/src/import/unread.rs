//! Formats that are recognised but not read, each with the way forward.

use super::choice::is_name;
use crate::{Error, text::TextFile};

/// Words that tell a format, with spaces between; what the format is; and what to do.
type Unread = (&'static str, &'static str, &'static str);

const FROM_SCALER: &str = "copy its size, totals and clock into the description that `lvdsgen new` starts; \
                           any EDID in it is what the scaler tells the PC, not the panel's timing";

/// Both makers have a `PanelType`, so MStar's own words are looked for first.
const SCALERS: [Unread; 2] = [
    (
        "PanelHTotal _PanelHTotal PanelDualPort PanelDCLK PanelWidth _PanelWidth m_wPanelHTotal m_wPanelWidth \
         PANEL_DCLK_DELAY PANEL_LVDS_TI_MODE LINK_LVDS E_PNL_ASPECT_RATIO_WIDE",
        "a panel header from the firmware of an MStar scaler",
        FROM_SCALER,
    ),
    (
        "_DISP_WID _DH_ACT_STA_POS _DISP_OUTPUT_PORT _PANEL_DH_WIDTH _PANEL_DH_TOTAL _DISP_DH_TOTAL PanelType",
        "a panel header from the firmware of a Realtek scaler (RTD2660 and its kin)",
        FROM_SCALER,
    ),
];

const VBT: Unread = (
    "BDB VBT BIOS_DATA_BLOCK",
    "Intel's Video BIOS Table (VBT)",
    "give the panel's EDID, or copy the timing that `intel_vbt_decode` marks with * into the description that \
     `lvdsgen new` starts; a `timings:` line has a modeline's eight figures, then the clock in kHz",
);

const FBSET: Unread =
    ("fbset", "an fbset command with no timing", "`fbset -s` or `modetest -c` on that machine prints the figures");

const OTHERS: [Unread; 10] = [
    (
        "LCM_PARAMS LCM_DRIVER lcm_get_params lcm_params PLL_CLOCK lvds_tx_en dpi.hsync_pulse_width",
        "a MediaTek LCM driver",
        "copy its size, porches and syncs into the description that `lvdsgen new` starts; \
         leave out the clock to get 60 Hz, as `PLL_CLOCK` is not always the pixel clock",
    ),
    (
        "pix_clk h_sync_offset",
        "a table of LiteX's video timings",
        "copy its figures into the description that `lvdsgen new` starts: `pix_clk` is the `clock`, \
         `h_blanking` is `h_blank`, `h_sync_offset` is `h_front_porch`, and `h_sync_width` is `h_sync`",
    ),
    VBT,
    (
        "H_VD",
        "a screen header from an old Rockchip kernel",
        "copy its figures into the description that `lvdsgen new` starts: `_VD` is the picture, and `_PW` the sync",
    ),
    (
        "fb_videomode left_margin FB_VMODE_NONINTERLACED",
        "Linux's `fb_videomode`",
        "give its figures as fbset prints them, in two lines: `geometry XRES YRES XRES YRES 32` and \
         `timings PIXCLOCK LEFT RIGHT UPPER LOWER HSYNC VSYNC`",
    ),
    (
        "Hfront",
        "edid-decode's summary without the EDID's bytes",
        "paste its whole output, from `edid-decode (hex):` on",
    ),
    (
        "lcd0_para disp_init disp_init_para boot_clock",
        "an Allwinner fex file with no LCD timing",
        "its `[lcd0_para]` needs `lcd_x` and the keys after it",
    ),
    (
        "hdmi_cvt dpi_mode hdmi_mode",
        "a Raspberry Pi's config.txt that only names its mode",
        "`vcgencmd hdmi_timings` or `modetest -c` on that Pi prints the figures",
    ),
    ("panel_desc", "a `panel_desc` without its timing", "paste the struct that `.modes` or `.timings` points at too"),
    (
        "struct",
        "C source with no `drm_display_mode` or `display_timing` filled in",
        "try the panel's EDID, or `lvdsgen new`",
    ),
];

/// A scaler's header is told before anything else, as the EDID in it must not be taken for the panel's.
pub fn scaler_firmware(source: &TextFile, code: &str) -> Option<Error> {
    SCALERS.into_iter().find_map(|unread| recognise(source, code, unread))
}

/// Names the format of a file that is no text. A VBT may also lie inside a video BIOS.
pub fn binary(origin: &str, bytes: &[u8]) -> Option<Error> {
    let (_, format, hint) = VBT;
    let has_signature = bytes.windows(4).any(|four| four == b"$VBT");
    has_signature.then(|| TextFile::new(origin, "").file_error(format!("this is {format}, which is not read"), hint))
}

/// Names the format of a file in which no timing was found.
pub fn refusal(source: &TextFile, code: &str) -> Option<Error> {
    let command = code.contains("fbset -").then_some(FBSET);
    OTHERS.into_iter().chain(command).find_map(|unread| recognise(source, code, unread)).or_else(|| {
        let lower = code.to_ascii_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| lower.contains(word));
        let is_table = ["min", "typ", "max"].iter().all(|word| lower.contains(word)) && !code.contains('{');
        let hint = "`lvdsgen new` starts a description, which takes each row as \"min / typ / max\"";
        (is_table && has(&["mhz", "clk", "clock"]))
            .then(|| source.file_error("this looks like a datasheet's timing table, which is not read", hint))
    })
}

fn recognise(source: &TextFile, code: &str, (clues, format, hint): Unread) -> Option<Error> {
    let mut found = clues.split_whitespace().flat_map(|clue| code.match_indices(clue));
    let (at, clue) =
        found.find(|(at, clue)| !code[..*at].ends_with(is_name) && !code[at + clue.len()..].starts_with(is_name))?;
    Some(source.error(at..at + clue.len(), format!("this is {format}, which is not read"), hint))
}
