//! The serial client.

mod ansi;
mod i2c;
mod line;
mod mode_state;
mod modes;
mod port;
mod power;
mod preset;
mod slides;
mod status;
mod supply;
mod text;

pub use power::Power;
pub use status::Status;

use crate::{Panel, Plan, Project, attached::Attached};
use anyhow::{Context, Result, ensure};
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_hdl::protocol::{Command, WIRING_KEY};
use lvdsgen_hdl::{remap::Remap, text::code};
use lvdsgen_panel::Mapping;
use lvdsgen_plan::{Miswiring, refuse_unless};
use port::Port;
use std::{io::Read, path::Path, time::Duration};

/// A running board at the end of a serial port: what `lvdsgen ctl` talks to. [`Emulator`](crate::Emulator) has an
/// example.
///
/// A setting is a request, which the board meets in its own time and in the panel's order; [`status`](Self::status)
/// tells how far it is.
///
/// Several connections, in one program or in many, may share a board: each holds the port only while it asks something.
pub struct Connection(Port);

impl Connection {
    /// Opens a serial port, and asks the board what it is. `timeout` bounds what any one step of a method waits, in
    /// all, for a busy port and for late replies.
    pub fn open(port: &str, timeout: Duration) -> Result<Self> {
        Port::open(port, None, timeout).map(Self)
    }

    /// As [`open`](Self::open), but as `lvdsgen ctl` does it, with a look at the USB devices. Without a `port`, it takes
    /// that of the only board that is recognised, and opens no other device. Unless `force` is given, a board that runs
    /// its twin's bitstream, or that cannot be told from that twin, is [`Refused`](crate::ErrorKind::Refused).
    pub fn find(port: Option<&str>, timeout: Duration, force: bool) -> Result<Self> {
        let attached = Attached::now()?;
        let name = port.map_or_else(|| attached.only_port(), |port| Ok(port.to_owned()))?;
        let heartbeat = attached.at(&name).and_then(|device| attached.recognise(device)?.heartbeat());
        let port = Port::open(&name, heartbeat, timeout)?;
        if let Some(mark) = port.identity.board_mark.filter(|_| !force) {
            attached.ensure_marked(&name, mark)?;
        }
        Ok(Self(port))
    }

    /// What the bitstream is for, and how it stands.
    pub fn status(&mut self) -> Result<Status> {
        Status::read(&mut self.0)
    }

    /// Takes the panel up or down. Either ends a wiring test.
    pub fn set_power(&mut self, on: bool) -> Result<()> {
        self.0.set(Command::Power, on.into())
    }

    /// As [`set_power`](Self::set_power), but returns only when the backlight is on, or the panel has no supply.
    ///
    /// A board that cannot get there, or that shows a fault on its way up, gives an error of the kind
    /// [`CheckFailed`](crate::ErrorKind::CheckFailed).
    pub fn set_power_and_wait(&mut self, on: bool) -> Result<()> {
        self.set_power(on)?;
        power::wait(&mut self.0, on)
    }

    /// Shows a pattern, by its name in `lvdsgen patterns`.
    pub fn set_pattern(&mut self, name: &str) -> Result<()> {
        self.0.catch_up()?;
        let pattern = self.present(name)?;
        self.0.set(Command::Pattern, pattern as u32)
    }

    /// Fills the screen with red, green and blue, in the panel's own depth.
    pub fn set_colour(&mut self, colour: [u32; 3]) -> Result<()> {
        self.0.catch_up()?;
        let depth = self.0.identity.depth;
        let most = (1 << depth) - 1;
        refuse_unless!(
            colour.iter().all(|&value| value <= most),
            "this panel has {depth} bits, so each value is 0 to {most}"
        );
        self.0.set(Command::Colour, colour.iter().rev().fold(0, |all, value| all << 10 | value << (10 - depth)))?;
        self.0.set(Command::Pattern, Pattern::Solid as u32)
    }

    /// Sets the backlight's duty.
    pub fn set_brightness(&mut self, percent: u8) -> Result<()> {
        self.0.catch_up()?;
        let least = self.0.identity.min_duty_percent;
        refuse_unless!(
            (least..=100).contains(&percent),
            "this backlight takes {least} to 100 %; for darkness, use `ctl power off`"
        );
        self.0.set(Command::Brightness, percent.into())
    }

    /// `"vesa"` or `"jeida"`. A board that was built for `"vesa24+2"` has that in place of `"vesa"`.
    pub fn set_mapping(&mut self, mapping: &str) -> Result<()> {
        self.0.catch_up()?;
        let (wanted, vesa) = (mapping.parse::<Mapping>().map_err(anyhow::Error::msg)?, self.0.identity.vesa);
        refuse_unless!(
            wanted == Mapping::Jeida || wanted == vesa,
            "this board switches between {vesa} and jeida; for {wanted}, build it with --mapping {wanted}"
        );
        self.0.set(Command::Mapping, (wanted == Mapping::Jeida).into())
    }

    /// Holds `lvds_sel` high or low whatever the mapping, or with `None` lets it follow again.
    pub fn set_select(&mut self, high: Option<bool>) -> Result<()> {
        self.0.set(Command::Select, high.map_or(0, |high| 1 + u32::from(high)))
    }

    /// Names all pairs whose P and N are crossed in the cable, such as `port1_d0`.
    pub fn set_inverted(&mut self, pairs: impl IntoIterator<Item = impl Into<String>>) -> Result<()> {
        let invert = pairs.into_iter().map(Into::into).collect();
        let wanted = self.remap(Miswiring { invert, ..Miswiring::default() })?;
        self.0.change_remap(|now| now & !Remap::INVERTED | wanted.inverted)
    }

    /// For each of the board's ports, names the panel's port that it reaches, counted from 1.
    pub fn set_port_order(&mut self, ports: impl IntoIterator<Item = usize>) -> Result<()> {
        let wanted = self.remap(Miswiring { port_order: ports.into_iter().collect(), ..Miswiring::default() })?;
        self.0.change_remap(|now| now & Remap::INVERTED | wanted.value() & !Remap::INVERTED)
    }

    /// Writes to the terminal of a design with [text](crate::Project::text), until `text` ends. It takes UTF-8 with
    /// ANSI's colours, and a form feed clears the screen. Each call begins in white.
    pub fn write_text(&mut self, text: impl Read) -> Result<()> {
        self.ensure_text()?;
        text::write(&mut self.0, text)
    }

    /// Puts the crosshair of such a design on a pixel's x and y, or with `None` takes it away.
    pub fn set_cursor(&mut self, pixel: Option<[u32; 2]>) -> Result<()> {
        self.ensure_text()?;
        let size = self.0.ask(Command::Identity, 1)?;
        let (width, height) = (size & 0xffff, size >> 16);
        refuse_unless!(
            pixel.is_none_or(|[x, y]| x < width && y < height),
            "this panel's pixels are from 0 0 to {} {}",
            width.saturating_sub(1),
            height.saturating_sub(1)
        );
        self.0.set(Command::Cursor, pixel.map_or(code::NO_CURSOR, code::cursor))
    }

    /// Takes the panel down and starts the [preset](crate::Presets) of this number, from 1, or with `None` the next.
    /// Returns when that answers.
    pub fn set_preset(&mut self, number: Option<u8>) -> Result<()> {
        if self.0.identity.is_universal {
            modes::choose(&mut self.0, number)
        } else {
            preset::choose(&mut self.0, number)
        }
    }

    /// Shows the picture of this number, from 1, or with `None` the next one of a [slide show](Project::images).
    pub fn set_slide(&mut self, number: Option<u8>) -> Result<()> {
        self.0.catch_up()?;
        slides::choose(&mut self.0, number)
    }

    /// Makes a project one for the [universal](crate::Presets::universal) design that runs here, so that its plan can be
    /// [loaded](Self::load). It needs a [board](Project::board) only if that is not a built-in one.
    pub fn adapt(&self, project: Project) -> Result<Project> {
        modes::adapt(&self.0, project)
    }

    /// Takes the panel down, and gives such a design this mode. The panel then stays off, so that it can be changed.
    pub fn load(&mut self, plan: &Plan) -> Result<()> {
        modes::load(&mut self.0, plan)
    }

    /// The same, for the same cable: what [`set_inverted`](Self::set_inverted) and its like have set stays.
    pub fn reload(&mut self, plan: &Plan) -> Result<()> {
        modes::reload(&mut self.0, plan)
    }

    /// The panel that such a design is set for, with the timing and the mapping that it gets. It has no pinout.
    pub fn running_panel(&mut self) -> Result<Panel> {
        modes::running(&mut self.0).map(|(panel, _)| panel)
    }

    /// Changes one [value](Panel::tuned) of that panel. Unless that is the mapping, a lit panel is taken down and up
    /// again. `board` is the description of a board that is not built in.
    pub fn tune(&mut self, name: &str, value: &str, board: Option<&Path>) -> Result<Plan> {
        modes::tune(&mut self.0, board.into_iter().fold(Project::new(""), Project::board), name, value)
    }

    /// Shows `patterns` in turn, for burn-in, and tells `shown` of each. Without `rounds` it ends only with an error.
    /// A panel that is on its way up is waited for. One that is off or goes off, and a fault of the board, are errors
    /// of the kind [`CheckFailed`](crate::ErrorKind::CheckFailed).
    pub fn cycle(
        &mut self,
        patterns: &[&str],
        every: Duration,
        rounds: Option<usize>,
        mut shown: impl FnMut(&str) -> Result<()>,
    ) -> Result<()> {
        ensure!(!patterns.is_empty(), "there is no pattern to show");
        self.0.catch_up()?;
        let patterns = patterns.iter().map(|name| self.present(name)).collect::<Result<Vec<_>>>()?;
        power::wait(&mut self.0, true)?;
        for &pattern in std::iter::repeat_n(&patterns, rounds.unwrap_or(usize::MAX)).flatten() {
            self.0.set(Command::Pattern, pattern as u32)?;
            shown(pattern.name())?;
            std::thread::sleep(every);
            power::ensure_lit(&self.0.status()?)?;
        }
        Ok(())
    }

    /// Takes the panel's power down, and then raises one pin, such as `port1_d0_p`, for a multimeter to follow.
    ///
    /// **Unplug the panel first:** a high pin can harm an unpowered panel.
    ///
    /// The pins need the PLL's clock, so a board that has none, such as a bridge without video, is refused.
    pub fn start_wiring_test(&mut self, pin: &str, toggle: bool) -> Result<()> {
        self.0.catch_up()?;
        let pins: Vec<String> = self.0.board_link().pins().map(|pin| pin.to_string()).collect();
        let number = pins.iter().position(|name| name.eq_ignore_ascii_case(pin));
        let number = number.with_context(|| format!("there is no pin {pin:?}; the pins are {}", pins.join(", ")))?;
        refuse_unless!(self.0.status()?.alive, "no pin can be raised: {}", power::no_clock(&self.0));
        self.0.set(Command::WiringTest, WIRING_KEY << 16 | u32::from(toggle) << 6 | number as u32)
    }

    /// The addresses that answer on the panel's I²C bus.
    pub fn scan_i2c(&mut self) -> Result<Vec<u8>> {
        i2c::scan(&mut self.0)
    }

    /// The panel's EDID: its base block, and its first extension if it has any.
    pub fn read_edid(&mut self) -> Result<Vec<u8>> {
        i2c::edid(&mut self.0)
    }

    /// The I²C address of the panel's VCOM chip, if its description names one.
    pub fn vcom_address(&self) -> Option<u8> {
        self.0.vcom_address()
    }

    /// Reads the VCOM chip's setting, 0 to 1023.
    pub fn vcom(&mut self) -> Result<u16> {
        self.0.catch_up()?;
        i2c::vcom(&mut self.0)
    }

    /// Sets VCOM until the panel is next turned off. The chip's memory is never written.
    pub fn set_vcom(&mut self, value: u16) -> Result<()> {
        self.0.catch_up()?;
        i2c::set_vcom(&mut self.0, value)
    }

    /// With the pairs numbered as the board numbers them.
    fn remap(&mut self, miswiring: Miswiring) -> Result<Remap> {
        self.0.catch_up()?;
        Ok(miswiring.remap_as(&self.0.link(), "ctl ")?.widened(&self.0.link(), &self.0.board_link()))
    }

    fn ensure_text(&mut self) -> Result<()> {
        self.0.catch_up()?;
        refuse_unless!(self.0.identity.has_text, "this bitstream has no text and no cursor; build it with --text");
        Ok(())
    }

    fn present(&self, name: &str) -> Result<Pattern> {
        let pattern = lvdsgen_plan::values::pattern(name)?;
        refuse_unless!(
            (pattern as u8) < self.0.identity.patterns,
            "this bitstream has no pattern `{}`",
            pattern.name()
        );
        Ok(pattern)
    }
}
