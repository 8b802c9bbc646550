//! How a running board stands.

use super::port::{Port, whole_identity};
use super::power::Power;
use super::{mode_state, slides, supply};
use crate::Mode;
use anyhow::Result;
use lvdsgen_hdl::control::sequencer::Step;
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_hdl::protocol::{self, Command, InputMode};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_panel::{Hertz, Mapping};
use lvdsgen_plan::{summary::ModeSummary, table::columns};
use serde_json::{Value, json};
use std::fmt;

/// What a board's bitstream is for, and how it stands. It is displayed as `lvdsgen ctl status` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    /// The name of the panel that it was built for, cut to 40 bytes.
    pub panel: String,
    /// The timing that it was built for.
    pub mode: Mode,
    /// The name of the pattern that it shows.
    pub pattern: String,
    /// The backlight's duty, in percent.
    pub brightness: u8,
    /// How far the panel is up.
    pub power: Power,
    /// The PLL is locked and its clock runs.
    pub locked: bool,
    /// The link died under a powered panel. The faults stay until power is turned off.
    pub link_fault: bool,
    /// The backlight converter's `DET` stayed high.
    pub backlight_fault: bool,
    /// The panel's supply is missing or wrong, or failed under a powered panel.
    pub supply_fault: bool,
    /// A universal design has no mode, or cannot set its PLL for it.
    pub mode_fault: bool,
    /// A picture's data came late or damaged from the flash.
    pub picture_fault: bool,
    /// The panel's voltage, on a board that has a meter.
    pub volts: Option<f64>,
    /// Its current, likewise.
    pub milliamps: Option<f64>,
    json: Value,
    rows: Vec<[String; 2]>,
}

impl Status {
    pub(super) fn read(port: &mut Port) -> Result<Self> {
        let (id, status, remap, colour, input) = port.turn(|turn| {
            let id = whole_identity(turn)?;
            let status = protocol::Status::from_value(turn.ask(Command::Status, 0)?);
            let (remap, colour) = (turn.ask(Command::GetRemap, 0)?, turn.ask(Command::GetColour, 0)?);
            let input = (id.input_bits != 0).then(|| InputMode::read(|word| turn.ask(Command::Input, word)));
            Ok((id, status, remap, colour, input.transpose()?))
        })?;
        port.identity = id.clone();
        let pattern = Pattern::ALL.get(status.pattern.index()).map_or("unknown", |pattern| pattern.name());
        let mapping = if status.jeida { Mapping::Jeida } else { id.vesa };
        let select = ["auto", "low", "high"].get(status.select.index()).unwrap_or(&"unknown");
        let step = status.power_step().map_or("unknown".to_owned(), Step::name);
        let power = Power::of(&status);
        let power_name = power.name();
        let (reading, supply_fault) =
            (supply::read(port, &status)?, status.supply_fault || status.no_supply || status.supply_wrong);
        let state = id.is_universal.then(|| mode_state::state(port)).transpose()?;
        let slides = slides::read(port)?;
        let picture_fault = slides.as_ref().is_some_and(|it| it.has_fault);
        let mode_fault = state.and_then(mode_state::fault);
        let faults = [
            (status.link_fault, "link"),
            (status.backlight_fault, "backlight"),
            (supply_fault, "supply"),
            (mode_fault.is_some(), "mode"),
            (picture_fault, "picture"),
        ];
        let faults: Vec<_> = faults.into_iter().filter_map(|(is, name)| is.then_some(name)).collect();
        let colour = [0, 10, 20].map(|shift| (colour >> shift & 0x3ff) >> (10 - id.depth));
        let (clock_hz, h_total, v_total) = (f64::from(id.clock_hz), u32::from(id.h_total), u32::from(id.v_total));
        let refresh_hz = clock_hz / (f64::from(h_total) * f64::from(v_total)).max(1.0);
        let mode = Mode::new(ModeSummary { clock_hz, h_total, v_total, refresh_hz });
        let pairs = port.board_link().pair_names().into_iter().enumerate();
        let inverted: Vec<_> = pairs.filter(|(pair, _)| remap >> pair & 1 == 1).map(|(_, name)| name).collect();
        let order: Vec<_> =
            (0..u32::from(id.ports)).map(|port| (remap >> (Remap::ORDER_AT + 2 * port) & 3) + 1).collect();

        let json = json!({
            "protocol": id.version, "panel": id.panel, "width": id.width, "height": id.height,
            "ports": id.ports, "depth": id.depth,
            "mode": { "clock_hz": id.clock_hz, "h_total": id.h_total, "v_total": id.v_total, "refresh_hz": refresh_hz },
            "pattern": pattern, "colour": colour, "mapping": mapping, "select": select,
            "brightness": status.brightness.index(), "power": power_name, "step": step, "backlight": status.backlight_on,
            "lock": status.alive, "faults": faults, "inverted": inverted, "port_order": order, "input": input,
            "supply_present": !status.no_supply, "supply": reading, "text": id.has_text,
            "universal": state.map(|it| json!({ "stored": it.panels.index(), "second_reading": it.other_reading })),
            "slide": slides.as_ref().map(|it| json!({ "number": it.index + 1, "of": it.count })),
            "preset": id.preset.map(|it| json!({ "number": it.index + 1, "of": it.count })),
        });
        let list = |items: &[String]| if items.is_empty() { "none".to_owned() } else { items.join(",") };
        let advice = |&fault: &&str| match fault {
            "link" => "link (it died under a powered panel; `ctl power off` clears this)".to_owned(),
            "supply" if status.supply_fault => {
                "supply (it failed under a powered panel; `ctl power off` clears this)".to_owned()
            }
            "supply" => "supply".to_owned(),
            "picture" => format!("picture ({})", slides::FAULT),
            "mode" => format!("mode ({})", mode_fault.unwrap_or_default()),
            _ => "backlight (DET stayed high: check that wire and the LEDs; `ctl power off` clears this)".to_owned(),
        };
        let (clock, refresh) = (Hertz(mode.clock_hz), Hertz(mode.refresh_hz));
        let rows = [
            (
                "panel",
                format!(
                    "{}, {} x {}, {} port(s) of {} bits",
                    id.panel.escape_debug(),
                    id.width,
                    id.height,
                    id.ports,
                    id.depth
                ),
            ),
            ("mode", format!("{refresh}; port clock {clock}, totals {} x {}", id.h_total, id.v_total)),
            ("lock", if status.alive { "yes" } else { "no: the PLL gives no clock" }.to_owned()),
            (
                "power",
                format!("{power_name} (step {step}, backlight {})", if status.backlight_on { "on" } else { "off" }),
            ),
            ("faults", list(&faults.iter().map(advice).collect::<Vec<_>>())),
            ("pattern", if pattern == "solid" { format!("solid {colour:?}") } else { pattern.to_owned() }),
            ("brightness", format!("{} %", status.brightness.index())),
            ("mapping", format!("{mapping}, lvds_sel {select}")),
            ("inverted", list(&inverted)),
            ("port order", list(&order.iter().map(u32::to_string).collect::<Vec<_>>())),
        ];
        let mut rows = Vec::from(rows.map(|(name, value)| [name.to_owned(), value]));
        rows.splice(6..6, slides.map(|it| ["slide".to_owned(), format!("{} of {}", it.index + 1, it.count)]));
        rows.splice(3..3, supply::describe(&status, reading).map(|said| ["supply".to_owned(), said]));
        rows.splice(2..2, input.map(|input| ["input".to_owned(), input.to_string()]));
        rows.splice(..0, id.preset.map(|it| ["preset".to_owned(), format!("{} of {}", it.index + 1, it.count)]));
        if state.is_some_and(|it| !it.valid) {
            rows.retain(|row| ["power", "faults"].contains(&row[0].as_str()));
        }
        Ok(Self {
            panel: id.panel,
            mode,
            pattern: pattern.to_owned(),
            brightness: status.brightness.index() as u8,
            power,
            locked: status.alive,
            link_fault: status.link_fault,
            backlight_fault: status.backlight_fault,
            supply_fault,
            picture_fault,
            mode_fault: mode_fault.is_some(),
            volts: reading.map(|it| it.volts),
            milliamps: reading.map(|it| it.milliamps),
            json,
            rows,
        })
    }

    /// What `lvdsgen ctl status --json` prints, which has the other settings too.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&columns("", &self.rows))
    }
}
