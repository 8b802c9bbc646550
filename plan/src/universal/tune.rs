//! Changes one value of a panel's mode.

use crate::{Refusal, refuse_unless, values};
use anyhow::{Context, Result, anyhow, bail};
use lvdsgen_panel::{Hertz, Limits, Mapping, Panel, Pulse, Syncs, Unconfirmed};
use std::time::Duration;

type Set = fn(&mut Panel, &str) -> Result<()>;

/// Each value's name, the key that it leaves unconfirmed, and how it is set. Horizontal figures are per port.
const VALUES: [(&str, &str, Set); 18] = [
    ("clock", "timing", |panel, typed| within(&mut panel.timing.clock, values::clock(typed)?)),
    ("h-total", "timing", |panel, typed| within(&mut panel.timing.h_total, count(typed)?)),
    ("v-total", "timing", |panel, typed| within(&mut panel.timing.v_total, count(typed)?)),
    ("h-front-porch", "timing", |panel, typed| count(typed).map(|it| syncs(panel).h.front_porch = it)),
    ("h-sync", "timing", |panel, typed| count(typed).map(|it| syncs(panel).h.width = it)),
    ("h-sync-active", "timing", |panel, typed| is_high(typed).map(|it| syncs(panel).h.active_high = it)),
    ("v-front-porch", "timing", |panel, typed| count(typed).map(|it| syncs(panel).v.front_porch = it)),
    ("v-sync", "timing", |panel, typed| count(typed).map(|it| syncs(panel).v.width = it)),
    ("v-sync-active", "timing", |panel, typed| is_high(typed).map(|it| syncs(panel).v.active_high = it)),
    ("width", "timing", |panel, typed| count(typed).map(|it| resize(panel, it, panel.height))),
    ("height", "timing", |panel, typed| count(typed).map(|it| resize(panel, panel.width, it))),
    ("ports", "link.ports", |panel, typed| one_of([1, 2, 4], typed).map(|it| share(panel, it))),
    ("depth", "link.depth", |panel, typed| one_of([6, 8, 10], typed).map(|it| panel.link = panel.link.at_depth(it))),
    ("mapping", "link.mapping", |panel, typed| {
        typed.parse().map(|it| map(panel, it)).map_err(|error: String| anyhow!(error))
    }),
    ("pwm", "backlight.pwm", |panel, typed| within(&mut panel.backlight.pwm, values::refresh(typed)?)),
    ("off-time", "power", |panel, typed| lengthen(&mut panel.power.off_time, typed)),
    ("supply-to-link", "power", |panel, typed| lengthen(&mut panel.power.supply_to_link, typed)),
    ("link-to-backlight", "power", |panel, typed| lengthen(&mut panel.power.link_to_backlight, typed)),
];

/// The values that can be tuned. The supply is none of them.
pub fn tunable() -> [&'static str; VALUES.len()] {
    VALUES.map(|value| value.0)
}

/// The panel with one value changed, and marked as found by trial.
pub fn tuned(mut panel: Panel, name: &str, typed: &str) -> Result<Panel> {
    let found = VALUES.iter().find(|value| value.0.eq_ignore_ascii_case(&name.replace('_', "-")));
    let (name, key, set) =
        found.with_context(|| format!("{name:?} cannot be tuned; these can: {}", tunable().join(", ")))?;
    set(&mut panel, typed.trim()).with_context(|| format!("cannot set {name} to {typed:?}"))?;
    (panel.timing.refresh.typ, panel.timing.line_rate.typ) = (None, None);
    panel.unconfirmed.retain(|mark| mark.key != *key);
    panel.unconfirmed.push(Unconfirmed { key: (*key).to_owned(), why: "guessed: found by trial".to_owned() });
    let checked = Panel::from_toml("the tuned mode", &panel.to_toml());
    checked.map_err(|error| Refusal::new(format!("cannot set {name} to {typed:?}: {error}")).into())
}

/// Gives a panel a mapping, whatever its description allows.
pub fn map(panel: &mut Panel, mapping: Mapping) {
    let link = &mut panel.link;
    link.mapping = mapping;
    link.mappings.extend((!link.mappings.contains(&mapping)).then_some(mapping));
}

fn count(typed: &str) -> Result<u32> {
    typed.parse().ok().filter(|&it| it <= lvdsgen_panel::Mode::MAX_COUNT).context("give a whole number up to 4095")
}

fn one_of(allowed: [usize; 3], typed: &str) -> Result<usize> {
    let [a, b, c] = allowed;
    typed.parse().ok().filter(|it| allowed.contains(it)).with_context(|| format!("give {a}, {b} or {c}"))
}

fn is_high(typed: &str) -> Result<bool> {
    match typed.to_lowercase().as_str() {
        "high" => Ok(true),
        "low" => Ok(false),
        _ => bail!("give high or low"),
    }
}

fn within<T: Copy + PartialOrd + std::fmt::Display>(limits: &mut Limits<T>, value: T) -> Result<()> {
    let bounds = [(limits.min.filter(|&min| value < min), "least"), (limits.max.filter(|&max| value > max), "most")];
    if let Some((bound, which)) = bounds.into_iter().find_map(|(bound, which)| Some((bound?, which))) {
        bail!(Refusal::new(format!(
            "this panel takes at {which} {bound}; to go past that, edit its description and load it"
        )));
    }
    limits.typ = Some(value);
    Ok(())
}

fn lengthen(window: &mut Limits<Duration>, typed: &str) -> Result<()> {
    let time = humantime::parse_duration(typed).ok().context("give a time with its unit, such as 500ms or 2s")?;
    let least = window.min.or(window.typ).unwrap_or_default();
    refuse_unless!(
        time >= least,
        "a wait can only be made longer than its {least:?}; for less, edit the description and load it"
    );
    *window = Limits { min: Some(time), typ: None, ..*window };
    Ok(())
}

/// A panel that has gone by DE alone gets the shortest pulses.
fn syncs(panel: &mut Panel) -> &mut Syncs {
    let pulse = Pulse { front_porch: 1, width: 1, active_high: true };
    panel.timing.syncs.get_or_insert(Syncs { h: pulse, v: pulse })
}

/// The blanking stays as it is.
fn resize(panel: &mut Panel, width: u32, height: u32) {
    let (ports, timing) = (panel.link.ports as u32, &mut panel.timing);
    timing.h_total = timing.h_total.map(|total| (total + width / ports).saturating_sub(panel.width / ports));
    timing.v_total = timing.v_total.map(|total| (total + height).saturating_sub(panel.height));
    (panel.width, panel.height) = (width, height);
}

/// The whole panel's timing stays as it is.
fn share(panel: &mut Panel, ports: usize) {
    let (was, timing) = (std::mem::replace(&mut panel.link.ports, ports) as u32, &mut panel.timing);
    let scaled = |clocks: u32| (clocks * was).div_ceil(ports as u32);
    timing.clock = timing.clock.map(|Hertz(hz)| Hertz(hz * f64::from(was) / ports as f64));
    timing.h_total = timing.h_total.map(scaled);
    timing
        .syncs
        .iter_mut()
        .for_each(|it| (it.h.front_porch, it.h.width) = (scaled(it.h.front_porch), scaled(it.h.width)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_with_no_minimum_is_not_made_shorter_than_its_typical_time() {
        let text = "version = 1\nwidth = 36\nheight = 5\n[power]\nlink_to_backlight = \"- / 500 / 900 ms\"";
        let tune = |typed| tuned(Panel::from_toml("file", text).unwrap(), "link-to-backlight", typed);
        assert!(format!("{:#}", tune("1ms").unwrap_err()).contains("only be made longer than its 500ms"));
        assert_eq!(tune("600ms").unwrap().power.link_to_backlight.min, Some(Duration::from_millis(600)));
    }
}
