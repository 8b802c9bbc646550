//! What a source says of a panel, and how that becomes a complete, checked one.
//!
//! Descriptions, importers and the catalog all come this way, so they share every guess and every check.

mod axis;
mod fault;
mod link;
mod model;
mod pinout;
mod plausible;
mod power;
mod supply;
mod timing;

pub(crate) use axis::Axis;
pub(crate) use fault::Fault;
pub(crate) use link::ONE_PORT;
pub(crate) use model::{Draft, Horizontal, MAPPING_NAMES};
pub(crate) use power::USUAL_WAITS_MS;
pub(crate) use timing::SLOWEST_CLOCK;

use crate::{Limits, Loaded, Overrides, StatedTiming, text};

impl Draft {
    pub fn finish(mut self, overrides: &Overrides) -> Result<Loaded, Fault> {
        self.choose_pinout(overrides)?;
        let whole = self.whole_panel_timing(overrides)?;
        self.choose_link(overrides, whole)?;
        self.doubt_figures(whole);
        self.deal_to_ports(whole)?;
        self.fit_pinout()?;
        self.check_pinout()?;
        if !overrides.as_stored {
            self.take_led_driver();
        }
        self.take_supplies(overrides)?;
        self.complete_power()?;
        let stated = StatedTiming::new(&self.panel, whole.0, whole.1);
        let notes = [self.notes, self.panel.guesses(), self.hazards.clone()].concat();
        Ok(Loaded { panel: self.panel, notes, hazards: self.hazards, stated })
    }
}

/// Completes a draft that came from outside. Its totals are kept, and sync pulses that do not fit them are mended.
pub(crate) fn finish_imported(mut draft: Draft, overrides: &Overrides) -> Result<Loaded, (String, String)> {
    let (h, v) = (draft.h, draft.v);
    draft.horizontal = Some(Horizontal::WholePanel);
    fn one_line(words: &str) -> String {
        text::shorten(words, 60).trim().to_owned()
    }
    draft.panel.name = one_line(&draft.panel.name);
    draft.panel.maker = draft.panel.maker.as_deref().map(one_line).filter(|maker| !maker.is_empty());
    if draft.panel.name.is_empty() {
        draft.panel.name = format!("{}x{}", draft.panel.width, draft.panel.height);
    }
    let sizes = [("horizontal", &mut draft.h, draft.panel.width), ("vertical", &mut draft.v, draft.panel.height)];
    for (name, axis, active) in sizes {
        *axis = Axis {
            back: Limits::default(),
            ..axis.summed(active, 1, "").map_err(|fault| (fault.message, fault.hint))?
        };
        let blank = axis.total.typ.unwrap_or_default().saturating_sub(active);
        let Some((old, new)) = axis.pulse().map(|pulse| (pulse, pulse.fitted(blank))).filter(|(old, new)| old != new)
        else {
            continue;
        };
        let flaw = match (old.front_porch + old.width).checked_sub(blank) {
            Some(over @ 1..) => format!("back porch is -{over}"),
            _ => "sync has no width".to_owned(),
        };
        let mended = format!("a front porch of {} and a sync of {}", new.front_porch, new.width);
        draft.notes.push(format!("the {name} {flaw}: the total is kept, and the pulse mended to {mended}"));
        (axis.front, axis.sync) = (Limits::typical(new.front_porch), Limits::typical(new.width));
    }
    let mut loaded = draft.finish(overrides).map_err(|fault| (fault.message, fault.hint))?;
    let [h_front_porch, h_sync, v_front_porch, v_sync] = [h.front.typ, h.sync.typ, v.front.typ, v.sync.typ];
    loaded.stated = StatedTiming { h_front_porch, h_sync, v_front_porch, v_sync, ..loaded.stated };
    Ok(loaded)
}
