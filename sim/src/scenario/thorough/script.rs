//! A board on the testbench, what it should hold by now, and the means to compare the two.

use crate::engine::Line;
use crate::scenario::{steps, steps::milliseconds, universal};
use crate::testbench::{Pace, Testbench, VideoFeed};
use anyhow::{Context, Result, ensure};
use lvdsgen_bsp::Signal;
use lvdsgen_flow::Progress;
use lvdsgen_hdl::control::{registers::Registers, sequencer::Step};
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_hdl::prelude::{Bits, ToBits};
use lvdsgen_hdl::protocol::{Command, Outcome, Status};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_hdl::universal::{record, tuner::Tuner};
use lvdsgen_hdl::{bridge::pll_reset::PllReset, config::Config, text::model::Page};
use lvdsgen_panel::Mapping;
use lvdsgen_receiver::{PowerMonitor, picture::Picture, verdict::Check};
use std::{fmt::Debug, time::Duration};

/// How long a wink lasts. Seven times as long passes before each.
pub(super) const WINK_MS: f64 = 128.0;
/// A universal design has tried both readings of its PLL's word within this time.
const BOTH_ATTEMPTS_MS: u32 = 2 * Tuner::ATTEMPT_MS + 4;

/// What a board was built to be.
pub struct Subject {
    pub config: Config,
    /// The pins that it has.
    pub signals: Vec<Signal>,
    /// See [`Family::driver_lead`](lvdsgen_bsp::family::Family::driver_lead).
    pub driver_lead: f64,
    /// It has the pattern `source`.
    pub has_picture: bool,
    /// The first frames of that in ten bits, for a thorough run.
    pub source: Vec<Picture>,
    /// Each of its pictures in the flash, likewise.
    pub slides: Vec<Picture>,
    /// A bridge's video, and the width of its input.
    pub input: Option<(VideoFeed, u8)>,
}

impl Subject {
    pub(super) fn patterns(&self) -> u32 {
        Pattern::offered(self.has_picture) as u32
    }
}

pub(super) struct Script<'a, 'b> {
    pub bench: &'a mut Testbench<'b>,
    pub subject: &'a Subject,
    pub config: &'a Config,
    pub progress: Progress<'a>,
    /// What the board should answer to `Status`, `GetColour` and `GetRemap`.
    pub status: Status,
    pub colour: u32,
    pub remap: u32,
    /// What a design with text should show.
    pub page: Page,
    /// The pattern on which the link started. Any other ends a universal design's banner.
    pub first_pattern: Bits<5>,
    /// The comparisons that have held.
    pub compared: usize,
}

/// The value of the command `Remap` for a cable to the panel of `config`.
pub(super) fn remap_value(config: &Config, remap: &Remap) -> u32 {
    remap.widened(&config.panel.link, &config.board_link()).value()
}

impl<'a, 'b> Script<'a, 'b> {
    /// Takes a freshly configured board, and keeps its PLL from locking, so that the panel stays off.
    pub fn new(bench: &'a mut Testbench<'b>, subject: &'a Subject, progress: Progress<'a>) -> Self {
        let (config, [r, g, b]) = (&subject.config, Registers::FIRST_COLOUR);
        let status = Status {
            pattern: (config.pattern as u8).to_bits(),
            jeida: config.panel.link.mapping == Mapping::Jeida,
            brightness: config.brightness.to_bits(),
            wanted: true,
            has_meter: config.board_facts.has_meter,
            ..Status::default()
        };
        // The stages keep the panel off for as long as they like, and move `lvds_sel` under a running link.
        let mut judged = bench.fixture.panel.clone();
        (judged.power.off_time.max, judged.link.select_high) = (None, None);
        bench.power = PowerMonitor::new(&judged);
        config.extras.universal.into_iter().for_each(|_| _ = universal::await_mode(bench));
        bench.unplug();
        bench.wait(Duration::from_millis(1));
        if config.extras.starts_off {
            bench.ask(Command::Power, 1);
        }
        let (colour, remap) = (r | g << 10 | b << 20, remap_value(config, &config.remap));
        Self {
            bench,
            subject,
            config,
            progress,
            status,
            colour,
            remap,
            page: Page::new(config),
            first_pattern: status.pattern,
            compared: 0,
        }
    }

    /// That many of the gateware's milliseconds, each of which is a whole number of control clocks.
    pub fn ms(&self, count: u32) -> Duration {
        Duration::from_secs_f64(f64::from(count * self.config.clocks_per_ms()) / self.config.control_clock.0)
    }

    pub fn expect<T: PartialEq + Debug>(&mut self, what: &str, found: T, wanted: T) -> Result<()> {
        ensure!(found == wanted, "{what} is {found:?}, and must be {wanted:?}");
        self.compared += 1;
        Ok(())
    }

    pub fn expect_passed(&mut self, checks: impl IntoIterator<Item = Check>) -> Result<()> {
        for Check { name, measured, limit, passed, advice, .. } in checks {
            let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
            ensure!(passed, "{name}: {measured}, and the limit is {limit}{advice}");
            self.compared += 1;
        }
        Ok(())
    }

    /// Runs until `done`, which is due after `usual`.
    pub fn expect_soon(&mut self, what: &str, usual: Duration, done: impl Fn(&Testbench) -> bool) -> Result<()> {
        let name = format!("waiting for {what}");
        ensure!(steps::phase(self.bench, &name, usual, self.progress, done), "{name} in vain");
        self.compared += 1;
        Ok(())
    }

    /// Sends a command that must end with `outcome`, and gives its result.
    pub fn ask(&mut self, command: Command, value: u32, outcome: Outcome) -> Result<u32> {
        let what = format!("the reply to {command:?} {value:#x}");
        let reply = self.bench.ask(command, value).with_context(|| format!("{what} is missing or damaged"))?;
        self.expect(&what, reply.0, outcome).map(|()| reply.1)
    }

    pub fn read(&mut self, command: Command, value: u32, wanted: u32) -> Result<()> {
        let found = self.ask(command, value, Outcome::Done)?;
        ensure!(found == wanted, "{command:?} {value:#x} gives {found:#x}, and must give {wanted:#x}");
        Ok(())
    }

    /// Changes a setting, and notes what the board then holds.
    pub fn set(&mut self, command: Command, value: u32) -> Result<()> {
        let status = &mut self.status;
        match command {
            Command::Pattern => status.pattern = value.to_bits(),
            Command::Brightness => status.brightness = value.to_bits(),
            Command::Select => status.select = value.to_bits(),
            Command::Mapping => status.jeida = value == 1,
            Command::Power => status.wanted = value == 1,
            Command::WiringTest => status.wanted = false,
            Command::Colour => self.colour = value,
            Command::Remap => self.remap = value,
            _ => unreachable!("{command:?} sets nothing"),
        }
        self.read(command, value, 0)
    }

    pub fn mapping(&self) -> Mapping {
        self.config.panel.link.switched(self.status.jeida)
    }

    /// The board rests in `step`: its status, its switches and its LEDs must all say so.
    pub fn rests_in(&mut self, step: Step) -> Result<()> {
        let (running, status) = (step == Step::Run, &mut self.status);
        let wanted = status.wanted;
        for fault in
            [&mut status.link_fault, &mut status.backlight_fault, &mut status.supply_fault, &mut status.supply_tripped]
        {
            *fault &= wanted;
        }
        (status.step, status.backlight_on) = ((step as u8).to_bits(), running && !status.backlight_fault);
        let status = *status;
        self.read(Command::Status, 0, Bits::<30>::from(status).to_u32())?;
        let selected = match status.select.index() {
            0 => self.config.panel.link.select_level(self.mapping()),
            level => level == 2,
        };
        // A universal design whose PLL is kept from locking calls that a fault, once both its attempts have failed.
        let is_unlocked = self.config.extras.universal.is_some() && !status.alive;
        if is_unlocked && !self.bench.mode_state().clock_wrong {
            self.bench.wait(self.ms(BOTH_ATTEMPTS_MS));
        }
        let has_fault = status.link_fault || status.supply_fault || status.no_supply || status.supply_wrong;
        let lock = self.is_winking().map(|winking| (Line::LockLed, status.alive != winking));
        let lines = [
            (Line::PanelPower, running),
            (Line::LvdsSel, running && selected),
            (Line::BacklightPower, status.backlight_on),
            (Line::BacklightOn, status.backlight_on),
            (Line::I2cWrite, false),
            (Line::PowerLed, running),
            (Line::LinkLed, running),
            (Line::BacklightLed, status.backlight_on),
            (Line::LinkFaultLed, has_fault || is_unlocked),
            (Line::BacklightFaultLed, status.backlight_fault),
            (Line::TestLed, step == Step::Test),
        ];
        // A universal design that rests with no such fault shows its panel's number instead.
        let place = self
            .config
            .extras
            .universal
            .filter(|_| step == Step::Off && !wanted && !is_unlocked)
            .map(|_| self.config.extras.preset);
        for (line, wanted) in lines.into_iter().chain(lock) {
            let wanted = match (place, line.signal()) {
                (Some(place), Some(Signal::Led(led))) => record::panel_lights(place) >> led & 1 == 1,
                _ => wanted,
            };
            let Some(signal) = self.pin(line) else { continue };
            let level = |on| if on { "on" } else { "off" };
            let found = level(self.bench.pins().is_high(line));
            self.expect(&format!("in the step `{}`, {signal}", step.name()), found, level(wanted))?;
        }
        Ok(())
    }

    /// Whether the LED of the lock is inverted now. `None` in the millisecond on either side of a change.
    fn is_winking(&self) -> Option<bool> {
        let ms = 1e3 * self.bench.now().as_secs_f64() / self.ms(1000).as_secs_f64();
        let at = |ms: f64| self.config.board_facts.winks && ms.max(0.0) % (8.0 * WINK_MS) >= 7.0 * WINK_MS;
        Some(at(ms - 1.0)).filter(|&before| before == at(ms + 1.0))
    }

    /// The pin of a line, if the board has one. In a preset, the last LED has another job.
    pub fn pin(&self, line: Line) -> Option<Signal> {
        let signals = &self.subject.signals;
        let last_led = signals.iter().rfind(|it| matches!(it, Signal::Led(_))).filter(|_| self.config.extras.boots());
        line.signal().filter(|signal| signals.contains(signal) && last_led != Some(signal))
    }

    /// Lets the PLL lock, and gives the time that the board may take to see that.
    pub fn lock(&mut self) -> Duration {
        (self.bench.inputs.lock, self.status.alive) = (true, true);
        self.bench.set_pace(Pace::Idle);
        // A universal design's attempts have gone on in vain, so it may be in the middle of one.
        self.ms(4 + self.config.extras.universal.map_or(0, |_| BOTH_ATTEMPTS_MS))
    }

    /// Has the PLL lock, which in a bridge takes video, and runs until the link starts with a panel listening.
    pub fn start_link(&mut self) -> Result<()> {
        let (waits, mode) = (self.config.schedule, self.config.mode);
        let mut usual = milliseconds(&[waits.supply_to_select_ms, waits.select_to_link_ms]) + self.ms(4);
        if let Some((feed, _)) = &self.subject.input {
            self.bench.wait(milliseconds(&[waits.off_ms]).saturating_sub(self.bench.now()));
            self.bench.plug(feed.clone());
            self.status.alive = true;
            self.expect_soon("the PLL to lock", PllReset::time_to_lock(self.config.pll_times), |bench| {
                bench.inputs.lock
            })?;
            usual += Duration::from_secs_f64(4.0 / mode.refresh().0);
        } else {
            usual += self.lock() + milliseconds(&[waits.off_ms]);
        }
        self.page.banner |= self.config.extras.universal.is_some();
        self.first_pattern = self.status.pattern;
        self.bench.listen(self.mapping());
        self.expect_soon("the link", usual, |bench| bench.supply().pairs_driven)
    }

    /// Starts the link and waits for the backlight, with no panel listening.
    pub fn light_unseen(&mut self) -> Result<()> {
        self.start_link()?;
        self.bench.receiver = None;
        self.await_light()
    }

    pub fn await_light(&mut self) -> Result<()> {
        let usual = steps::time_to_light(&self.config.schedule);
        self.expect_soon("the backlight", usual, |bench| bench.supply().backlight_on)?;
        self.bench.wait(2 * steps::pwm_period(self.bench));
        self.rests_in(Step::Run)
    }

    pub fn await_off(&mut self) -> Result<()> {
        let usual = steps::time_to_power_off(&self.config.schedule) + steps::pwm_period(self.bench);
        self.expect_soon("every line to go low", usual, |bench| bench.supply() == Default::default())?;
        self.rests_in(Step::Off)
    }
}
