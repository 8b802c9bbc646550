//! `power.vcd`: a whole power cycle, in real time.

use super::writer::{Files, Kind, Wave, levels};
use crate::engine::Line;
use crate::testbench::Event;
use anyhow::Result;
use lvdsgen_hdl::control::sequencer::Step;

/// Records the power lines, in microseconds from configuration.
pub struct PowerTrace {
    wave: Wave,
    seen: Option<[u32; 4]>,
    last: u64,
}

impl PowerTrace {
    pub const VCD: &str = "power.vcd";
    pub const VIEW: &str = "power.gtkw";

    pub fn new() -> Result<Self> {
        let mut panel = levels("panel", true, ["panel_power", "lvds_sel", "legs_driven", "link_valid"]);
        let step = |step: u32| Step::ALL.get(step as usize).map_or("?".to_owned(), |step| step.name());
        panel.signals.insert(0, ("step".to_owned(), Kind::Named(step)));
        let backlight = levels("backlight", true, ["backlight_power", "backlight_pwm", "backlight_on"]);
        let serial = levels("serial_port", true, ["uart_rx", "uart_tx"]);
        Ok(Self { wave: Wave::new(vcd::TimescaleUnit::US, vec![panel, backlight, serial])?, seen: None, last: 0 })
    }

    pub fn record(&mut self, event: &Event) {
        let (supply, outputs) = (event.supply, event.outputs);
        let lines = outputs.lines & !(1 << Line::PixelClock as u32);
        let seen = Some([lines, supply.pairs_driven.into(), supply.link_valid.into(), event.inputs.uart_low.into()]);
        if std::mem::replace(&mut self.seen, seen) == seen {
            return;
        }
        self.last = (event.time / 1_000_000_000) as u64;
        let levels = [
            supply.panel_power,
            supply.lvds_sel,
            supply.pairs_driven,
            supply.link_valid,
            supply.backlight_power,
            supply.backlight_pwm,
            supply.backlight_on,
            !event.inputs.uart_low,
            outputs.is_high(Line::UartTx),
        ];
        let step = outputs.step().map_or(u32::MAX, |step| step as u32);
        let values = [step].into_iter().chain(levels.map(u32::from));
        self.wave.sample(self.last, values).expect("a Vec takes every write");
    }

    /// The view shows all of the VCD.
    pub fn finish(self) -> Result<Files> {
        let end = self.last + self.last / 20;
        Ok(self.wave.finish(end, [Self::VCD, Self::VIEW], 0..end)?)
    }
}
