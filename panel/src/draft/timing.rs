//! Completes the timing, and turns whole-panel figures into per-port ones.

use super::{Axis, Draft, Fault, Horizontal, fault::refuse};
use crate::{Hertz, Limits, Mode, Overrides, Pulse, Syncs};

const H_KEYS: &str = "timing.h_total timing.h_blank timing.h_sync timing.h_front_porch timing.h_back_porch timing";
const V_KEYS: &str = "timing.v_total timing.v_blank timing.v_sync timing.v_front_porch timing.v_back_porch timing";
/// Narrower panels exist only in testbenches, where blanking may well be wider than the picture.
pub(super) const REAL_WIDTH: u32 = 256;
/// The slowest clock that LVDS receivers commonly lock to.
pub(crate) const SLOWEST_CLOCK: f64 = 20e6;

impl Draft {
    /// Both axes with their totals. From here until [`Self::deal_to_ports`], the clock is for the whole panel too.
    pub(super) fn whole_panel_timing(&mut self, overrides: &Overrides) -> Result<(Axis, Axis), Fault> {
        let (width, height) = (self.panel.width, self.panel.height);
        for (key, size) in [("width", width), ("height", height)] {
            if !(1..=Mode::MAX_COUNT).contains(&size) {
                return refuse(
                    key,
                    format!("the {key} is {size}"),
                    format!("it must be from 1 to {}", Mode::MAX_COUNT),
                );
            }
        }
        if let Some(ports) = self.ports.into_iter().chain(overrides.ports).find(|ports| ![1, 2, 4].contains(ports)) {
            return refuse("link.ports", format!("a link cannot have {ports} ports"), "it has 1, 2 or 4");
        }
        let ports = self.ports.or(overrides.ports).unwrap_or(1) as u32;
        let scale = if self.horizontal_form(ports)? == Horizontal::PerPort { ports } else { 1 };
        let timing = &mut self.panel.timing;
        timing.clock = timing.clock.map(|clock| Hertz(clock.0 * f64::from(scale)));

        let mut h = self.h.scaled(scale).summed(width, scale, H_KEYS)?;
        let mut v = self.v.summed(height, 1, V_KEYS)?;
        if h.pulse().is_some() != v.pulse().is_some() {
            let hint = "give both, or neither for a panel that goes by DE alone";
            return refuse("timing.h_sync timing.v_sync", "only one of the two sync pulses is given", hint);
        }
        if self.panel.timing.needs_syncs_low && h.pulse().is_some() {
            let message = "`needs_syncs_low` is for a panel that goes by DE alone, but sync pulses are given";
            return refuse("timing.needs_syncs_low", message, "delete it, or every porch and sync key");
        }
        let blanks = if width < REAL_WIDTH { (32, 4) } else { (160, (height / 32).max(8)) };
        self.complete(&mut h, "h", width, blanks.0);
        self.complete(&mut v, "v", height, blanks.1);
        if h.total.stated().any(|total| total <= width && total * 4 > width && total < width * 3 / 4) && scale == 1 {
            let message = format!("h_total is less than the width of {width}, so it looks like a per-port figure");
            return refuse(H_KEYS, message, "set `horizontal = \"per-port\"` under [timing], and `ports` under [link]");
        }
        h.check_room(width, scale, H_KEYS)?;
        v.check_room(height, 1, V_KEYS)?;
        self.complete_clock(&h, &v, ports)?;
        Ok((h, v))
    }

    fn horizontal_form(&mut self, ports: u32) -> Result<Horizontal, Fault> {
        let (width, height) = (self.panel.width, self.panel.height);
        let say = "set `horizontal` under [timing] to \"per-port\" or \"whole-panel\"";
        match (self.horizontal, self.h.total.nominal()) {
            (Some(form), _) => Ok(form),
            _ if ports == 1 => Ok(Horizontal::WholePanel),
            (_, Some(total)) if total <= width => Ok(Horizontal::PerPort),
            (_, Some(_)) if width >= REAL_WIDTH && width < height => {
                let message = format!("{width} wide by {height} high on {ports} ports: is this the per-port width?");
                refuse("width", message, format!("`width` is for the whole panel; if it is right, {say}"))
            }
            _ if self.h == Axis::default() && self.panel.timing.clock.is_empty() => Ok(Horizontal::WholePanel),
            (_, None) if self.h != Axis::default() => {
                refuse(H_KEYS, "these figures could be per port or for the whole panel", say)
            }
            _ => {
                self.mark("timing.horizontal", "guessed: the clock and h_ figures were taken as for the whole panel");
                Ok(Horizontal::WholePanel)
            }
        }
    }

    fn complete(&mut self, axis: &mut Axis, name: &str, active: u32, usual_blank: u32) {
        if axis.total.is_empty() {
            let pulse_end = axis.pulse().map_or(0, |pulse| pulse.front_porch + pulse.width);
            axis.total = Limits::typical(active + usual_blank.max(pulse_end + 4));
            self.mark(&format!("timing.{name}_total"), "guessed: the picture and a usual blanking");
        }
        if axis.pulse().is_some() && axis.active_high.is_none() {
            self.mark(&format!("timing.{name}_sync_active"), "guessed: active low, as on most panels");
        }
    }

    /// Guesses a clock if nothing gives one, and checks the rates against one another.
    fn complete_clock(&mut self, h: &Axis, v: &Axis, ports: u32) -> Result<(), Fault> {
        let timing = &mut self.panel.timing;
        let [line, lines] = [h, v].map(|axis| f64::from(axis.total.nominal().unwrap_or(1)));
        if timing.clock.is_empty() && timing.refresh.is_empty() {
            let clock = (60.0 * line * lines).max(SLOWEST_CLOCK * f64::from(ports));
            timing.clock = Limits::typical(timing.line_rate.nominal().map_or(Hertz(clock), |hz| Hertz(hz.0 * line)));
            self.mark("timing.clock", "guessed: for the line rate if there is one, else 60 Hz, and 20 MHz at least");
            return Ok(());
        }
        let (Some(clock), Some(_), Some(_)) = (timing.clock.typ, h.total.typ, v.total.typ) else { return Ok(()) };
        for (name, stated, clocks) in [("refresh", timing.refresh, line * lines), ("line_rate", timing.line_rate, line)]
        {
            let rate = Hertz(clock.0 / clocks);
            let Some(nearest) =
                stated.typ.or(stated.min.filter(|&min| rate < min)).or(stated.max.filter(|&max| rate > max))
            else {
                continue;
            };
            let ratio = (rate.0 / nearest.0).max(nearest.0 / rate.0);
            if ratio > 1.1 {
                // A lone bound allows any multiple, so only a wide miss of it points to the ports.
                let telling = stated.min.and(stated.max).is_some() || ratio > 1.5;
                let allowed = |hz: f64| telling && stated.allow(Hertz(hz));
                let suits = |hz: f64| stated.typ.map_or(allowed(hz), |typ| (hz / typ.0 - 1.0).abs() < 0.1);
                let hint = if [0.25, 0.5, 2.0, 4.0].iter().any(|factor| suits(rate.0 * factor)) {
                    "this is a mix-up of per-port and whole-panel figures: give the clock and h_total the same way"
                } else {
                    "check these figures and their units"
                };
                let message = format!("the typical clock and totals give a `{name}` of {rate}, not {nearest}");
                return refuse("timing.clock", message, hint);
            }
        }
        Ok(())
    }

    /// The pixels that the whole panel takes in a second.
    pub(super) fn pixel_rate(&self, (h, v): (Axis, Axis)) -> Hertz {
        let [line, lines] = [h, v].map(|axis| f64::from(axis.total.nominal().unwrap_or(1)));
        let timing = &self.panel.timing;
        timing.clock.nominal().or(timing.refresh.nominal().map(|hz| Hertz(hz.0 * line * lines))).unwrap_or_default()
    }

    pub(super) fn deal_to_ports(&mut self, (h, v): (Axis, Axis)) -> Result<(), Fault> {
        let (width, ports) = (self.panel.width, self.panel.link.ports as u32);
        if !width.is_multiple_of(ports) {
            let message = format!("a width of {width} does not divide among {ports} ports");
            let hint = format!("use --ports {}", 2 - width % 2);
            let hint = if self.panel.connectors.is_empty() { &hint } else { "keep to the ports of the panel's pinout" };
            return refuse("link.ports width", message, hint);
        }
        let min = h.total.min.map(|total| total.div_ceil(ports));
        let max = h.total.max.map(|total| (total / ports).max(min.unwrap_or(width / ports + 1)));
        let typ = h.total.typ.map(|total| total.div_ceil(ports).min(max.unwrap_or(u32::MAX)));
        let h_total = Limits { min, typ, max };
        let line = h_total.nominal().unwrap_or_default();
        if ports > 1 && width >= REAL_WIDTH && line > width {
            let message =
                format!("h_total is {line} per port, where each of {ports} ports has {} pixels", width / ports);
            let hint = "either the figures are for the whole panel (set `horizontal = \"whole-panel\"`), \
                        or `width` is the per-port width and must be the whole panel's";
            return refuse(H_KEYS, message, hint);
        }
        if h_total.stated().chain(v.total.stated()).any(|total| total * ports > u16::MAX.into()) {
            return refuse(H_KEYS, "a total is too large", "check the figures of the timing");
        }
        let pulse = h.pulse().map(|pulse| {
            Pulse { front_porch: pulse.front_porch / ports, width: pulse.width.div_ceil(ports), ..pulse }
                .fitted(line - width / ports)
        });
        let rounded = [
            ("h_total", h.total.typ, typ),
            ("h_front_porch", h.front.nominal(), pulse.map(|pulse| pulse.front_porch)),
            ("h_sync", h.sync.nominal(), pulse.map(|pulse| pulse.width)),
        ];
        for (name, whole, each) in rounded {
            if let Some((whole, now)) = whole.zip(each.map(|each| each * ports)).filter(|(whole, now)| whole != now) {
                self.notes
                    .push(format!("{name} of {whole} does not divide among {ports} ports, and is rounded to {now}"));
            }
        }
        let timing = &mut self.panel.timing;
        timing.clock = timing.clock.map(|clock| Hertz(clock.0 / f64::from(ports)));
        if timing.clock.stated().any(|clock| !(1e3..=1e10).contains(&clock.0)) {
            return refuse(
                "timing.clock",
                "the clock is not between 1 kHz and 10 GHz",
                "check the figure and its unit",
            );
        }
        (timing.h_total, timing.v_total) = (h_total, v.total);
        timing.syncs = pulse.zip(v.pulse()).map(|(h, v)| Syncs { h, v });
        Ok(())
    }
}
