//! What must hold for any file at all, shared by the fuzz targets.

use lvdsgen_panel::{ClockOffer, Hertz, Overrides, Panel, Request, Schedule, load_bytes, solve};

/// A refusal is short. A panel reads back from its description, and has a legal mode or an offer that works.
pub fn check(bytes: &[u8]) {
    let ports = [None, None, Some(1), Some(2), Some(4)][bytes.len() % 5];
    let panel = match load_bytes("fuzz", bytes, &Overrides { ports, ..Overrides::default() }) {
        Ok(loaded) => loaded.panel,
        Err(error) => return assert!(error.to_string().chars().count() < 1200, "{error}"),
    };
    assert_eq!(Panel::from_toml("fuzz", &panel.to_toml()).as_ref(), Ok(&panel));
    Schedule::choose(&panel).ok();
    let clocks = [20e6, 45e6, 65e6, 71e6, 72e6, 78e6].map(Hertz).to_vec();
    let offer = ClockOffer { clocks, rated: Hertz(71e6), limit: Hertz(78e6), prefers_even_total: false };
    match solve(&panel, &Request::default(), &offer) {
        Ok(solution) => assert!(panel.margins(&solution.mode).iter().all(|m| m.room().is_none_or(|room| room >= 0.0))),
        Err(refusal) => assert!(refusal.alternatives.iter().all(|(request, _)| solve(&panel, request, &offer).is_ok())),
    }
}
