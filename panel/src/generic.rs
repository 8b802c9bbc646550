//! A panel of which only the size is known, such as `1366x768`.

use crate::draft::{Draft, SLOWEST_CLOCK, finish_imported};
use crate::{Error, Hertz, Loaded, Overrides, text};

/// A picture's size, its front porch, sync and total, and whether the sync is active high.
type AxisFigures = (u32, u32, u32, u32, bool);

/// The sizes whose panels do not go by CVT's reduced blanking, each with its pixel clock in kHz at 60 Hz.
const USUAL: [(u32, AxisFigures, AxisFigures, &str); 13] = [
    (25_175, (640, 16, 96, 800, false), (480, 10, 2, 525, false), "VESA DMT"),
    (33_260, (800, 40, 128, 1056, false), (480, 10, 2, 525, false), "small industrial panels"),
    (40_000, (800, 40, 128, 1056, true), (600, 1, 4, 628, true), "VESA DMT"),
    (51_200, (1024, 160, 20, 1344, false), (600, 12, 3, 635, false), "small industrial panels"),
    (65_000, (1024, 24, 136, 1344, false), (768, 3, 6, 806, false), "VESA DMT"),
    (74_250, (1280, 110, 40, 1650, true), (720, 5, 5, 750, true), "CTA-861"),
    (108_000, (1280, 48, 112, 1688, true), (1024, 1, 3, 1066, true), "VESA DMT"),
    (72_000, (1366, 14, 56, 1500, true), (768, 1, 3, 800, true), "VESA DMT"),
    // Many monitors' panels of the next three sizes take no line as short as that of reduced blanking.
    (103_100, (1440, 80, 152, 1840, false), (900, 3, 6, 934, true), "monitors' panels"),
    (118_250, (1600, 88, 168, 2112, false), (900, 3, 5, 934, true), "VESA CVT"),
    (124_400, (1680, 48, 32, 1920, true), (1050, 3, 6, 1080, false), "monitors' panels"),
    (162_000, (1600, 64, 192, 2160, true), (1200, 1, 3, 1250, true), "VESA DMT"),
    (148_500, (1920, 88, 44, 2200, true), (1080, 4, 5, 1125, true), "CTA-861"),
];
/// Above this rate a panel is one made for 100 Hz or more, with twice the ports.
pub(crate) const DOUBLED: f64 = 85.0;

/// The width and height in a name such as `1366x768`.
pub(crate) fn size(name: &str) -> Option<(u32, u32)> {
    let number = |text: &str| {
        let digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        digits.then(|| text.parse().unwrap_or(u32::MAX))
    };
    let (width, height) = name.split_once(['x', 'X', '×', '*'])?;
    number(width.trim()).zip(number(height.trim()))
}

pub(crate) fn find(name: &str, overrides: &Overrides) -> Option<Result<Loaded, Error>> {
    let (width, height) = size(name)?;
    Some(named(name, (width, height), overrides, |_| ()))
}

/// The generic panel that the user calls `name`. `amend` adds what else is known of it.
pub(crate) fn named(
    name: &str,
    size: (u32, u32),
    overrides: &Overrides,
    amend: impl Fn(&mut Draft),
) -> Result<Loaded, Error> {
    let loaded = match overrides.timing {
        Some(_) => Err(("a generic panel has only one timing".to_owned(), "leave out --timing".to_owned())),
        None => load(size, overrides, amend),
    };
    loaded.map_err(|(message, hint)| Error::new(format!("{}: {message}", text::shorten(name, 40)), hint))
}

fn load(
    (width, height): (u32, u32),
    overrides: &Overrides,
    amend: impl Fn(&mut Draft),
) -> Result<Loaded, (String, String)> {
    let most = crate::Mode::MAX_COUNT;
    if ![width, height].iter().all(|size| (1..=most).contains(size)) {
        return Err(("no panel has this size".to_owned(), format!("the width and the height are from 1 to {most}")));
    }
    let mut draft = draft(width, height);
    amend(&mut draft);
    // The solver goes below a typical clock on request, but never above it.
    let Some(Hertz(rate)) = overrides.refresh.filter(|rate| rate.0 > 60.0 && rate.0.is_finite()) else {
        return finish_imported(draft, overrides);
    };
    if rate <= DOUBLED {
        let at_60 = finish_imported(draft.clone(), overrides)?.panel;
        draft.ports = Some(at_60.link.ports).filter(|_| overrides.ports.is_none());
        draft.mark("link.ports", "guessed: as many as a panel of this size has at 60 Hz");
    }
    let clock = &mut draft.panel.timing.clock;
    *clock = clock.map(|at_60| Hertz((at_60.0 * rate / 60.0).round()));
    finish_imported(draft, overrides)
}

fn draft(width: u32, height: u32) -> Draft {
    let usual = USUAL.into_iter().find(|(_, h, v, _)| (h.0, v.0) == (width, height));
    let (khz, h, v, origin) = usual.unwrap_or_else(|| reduced_blanking(width, height));
    let counts = |(active, front, sync, total, _): AxisFigures| [active, front, sync, total];
    let mut draft = Draft::single_timing(Hertz(f64::from(khz) * 1e3), counts(h), counts(v), [h.4, v.4].map(Some));
    draft.panel.name = format!("{width}x{height}");
    draft.panel.source = Some("none: a generic panel of this size".to_owned());
    draft.mark("timing", format!("guessed: the usual one for this size, from {origin}"));
    draft
}

/// VESA's CVT with reduced blanking at 60 Hz. A small panel gets more blanking, to keep its clock up.
fn reduced_blanking(width: u32, height: u32) -> (u32, AxisFigures, AxisFigures, &'static str) {
    let shapes = [(4, 3, 4), (16, 9, 5), (16, 10, 6), (5, 4, 7), (15, 9, 7)];
    let sync = shapes.iter().find(|(across, down, _)| width * down == height * across).map_or(10, |shape| shape.2);
    // The vertical blanking lasts at least 460 µs.
    let line_us = (1e6 / 60.0 - 460.0) / f64::from(height);
    let (line, lines) = (width + 160, height + ((460.0 / line_us) as u32 + 1).max(3 + sync + 6));
    let lines = lines.max((SLOWEST_CLOCK as u32).div_ceil(60 * line));
    let khz = (u64::from(line) * u64::from(lines) * 60 / 250_000 * 250) as u32;
    (khz, (width, 48, 32, line, true), (height, 3, sync, lines, false), "VESA CVT with reduced blanking")
}
