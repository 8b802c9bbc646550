//! Runs a model through time, and shows its pins to the panel and the rest of its surroundings.

use super::chips::Bus;
use super::pll::PllModel;
use super::stage::PowerStage;
use super::{Event, Femtoseconds, Fixture, Flash, Tap, Tuned, VideoFeed, femtoseconds, uart};
use crate::cable::Cable;
use crate::engine::{Inputs, Line, Model, Outputs};
use crate::fault::Faulty;
use lvdsgen_hdl::protocol::{self, Command, MODES_STATE, ModeState, Outcome, Status};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_panel::{Hertz, Mapping, Panel};
use lvdsgen_receiver::{PowerMonitor, Receiver, Supply};
use std::time::Duration;

/// The port clock during long waits: a little over the least that the gateware's watchdog accepts.
const IDLE_PORT_CLOCK: Hertz = Hertz(16e3);

/// More port clocks than a design takes to wake the flash, find its tap and read its first row of blocks.
const FIRST_ROW: f64 = 14e3;
const FLASH_LINES: u32 = 7 << Line::FlashCsN as u32;

/// How the PLL's output runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Real,
    /// Thousands of times slower, which makes a wait of a second affordable. The link stays well formed.
    Idle,
    Stopped,
}

/// A board, its clocks, a cable, a panel and a serial port.
pub struct Testbench<'a> {
    pub fixture: Fixture,
    /// Changes take effect when the testbench next runs.
    pub inputs: Inputs,
    pub power: PowerMonitor,
    /// While there is one, it is given every bit.
    pub receiver: Option<Receiver>,
    /// A panel behind a fault, which is given every bit too.
    pub faulty: Option<Faulty>,
    pub bus: Bus,
    /// Only a board with a meter sees it.
    pub stage: PowerStage,
    /// The video that [`Self::plug`] started. Without it, `in_clk` stands still.
    pub feed: Option<VideoFeed>,
    /// Some designs read modes or pictures from it.
    pub flash: Option<Flash>,
    /// A universal design's PLL.
    pub tuned: Option<Tuned>,
    /// The board's pairs that have had a high pin.
    pub ever_driven: u32,
    pub tap: Option<&'a mut dyn Tap>,
    model: Box<dyn Model>,
    pll: PllModel,
    cable: Cable,
    now: Femtoseconds,
    oscillator: ClockEdges,
    oscillator_is_high: bool,
    serial: ClockEdges,
    pace: Pace,
    /// A design reads its first row of blocks while the link is off, and is given its real clock for that.
    hurries_until: Option<Femtoseconds>,
    may_hurry: bool,
    pins: Outputs,
    supply: Supply,
    /// The latest bits of port 1's clock lane.
    clock_lane: u32,
    serial_port: uart::Listener,
}

/// A clock's next edge, and the time between edges.
#[derive(Clone, Copy)]
struct ClockEdges {
    next: Femtoseconds,
    every: u64,
}

impl ClockEdges {
    fn new(now: Femtoseconds, edge_rate: f64) -> Self {
        let every = (1e15 / edge_rate).round() as u64;
        Self { next: now + Femtoseconds::from(every), every }
    }
}

impl Testbench<'_> {
    /// Time 0 is the end of configuration. The PLL is locked, and idles.
    pub fn new(model: Box<dyn Model>, fixture: Fixture) -> Self {
        Self {
            inputs: Inputs { lock: true, ..Inputs::default() },
            power: PowerMonitor::new(&fixture.panel),
            receiver: None,
            faulty: None,
            bus: Bus::default(),
            stage: PowerStage::new(&fixture.panel),
            feed: None,
            flash: None,
            tuned: None,
            ever_driven: 0,
            tap: None,
            model,
            pll: PllModel::new(fixture.pll),
            cable: Cable::on(&fixture.board_link, &fixture.panel.link, &fixture.cable),
            now: 0,
            oscillator: ClockEdges::new(0, 2.0 * fixture.oscillator.0),
            oscillator_is_high: false,
            serial: ClockEdges::new(0, 7.0 * IDLE_PORT_CLOCK.0),
            pace: Pace::Idle,
            hurries_until: None,
            may_hurry: true,
            pins: Outputs::default(),
            supply: Supply::default(),
            clock_lane: 0,
            serial_port: uart::Listener::new(fixture.baud),
            fixture,
        }
    }

    /// Configures the FPGA afresh, with everything else as it is.
    pub fn reload(&mut self, model: Box<dyn Model>) {
        self.model = model;
        (self.inputs.serial_clock, self.oscillator_is_high) = (false, false);
    }

    /// Puts another cable between the board and the panel.
    pub fn change_cable(&mut self, cable: Remap) {
        self.cable = Cable::on(&self.fixture.board_link, &self.fixture.panel.link, &cable);
        self.fixture.cable = cable;
    }

    /// Puts another panel on a universal design, with the right button held for its voltage.
    pub fn change_panel(&mut self, panel: Panel, cable: Remap) {
        (self.power, self.stage.chosen_volts) = (PowerMonitor::new(&panel), PowerStage::new(&panel).chosen_volts);
        (self.fixture.panel, self.ever_driven) = (panel, 0);
        self.change_cable(cable);
    }

    /// Fails if an error in the design has stopped it, after which no verdict means anything.
    pub fn ensure_running(&self) -> anyhow::Result<()> {
        self.model.ensure_running()
    }

    pub fn now(&self) -> Duration {
        Duration::from_nanos((self.now / 1_000_000) as u64)
    }

    /// The board's pins, before the cable.
    pub fn pins(&self) -> Outputs {
        self.pins
    }

    pub fn supply(&self) -> Supply {
        self.supply
    }

    /// The port clock at the present pace, unless it is stopped.
    pub fn paced_clock(&self) -> Hertz {
        if self.pace == Pace::Real { self.fixture.port_clock } else { IDLE_PORT_CLOCK }
    }

    pub fn set_pace(&mut self, pace: Pace) {
        self.pace = pace;
        let paced = if self.hurries_until.is_some() { self.fixture.port_clock } else { self.paced_clock() };
        let rate = self.tuned.as_ref().map_or(Some(paced), |tuned| tuned.rate(paced));
        self.serial = ClockEdges::new(self.now, 7.0 * rate.unwrap_or(paced).0);
        if pace == Pace::Stopped || rate.is_none() {
            self.serial.next = Femtoseconds::MAX;
            self.clock_lane = 0;
        }
    }

    /// Starts video on a bridge's input. The PLL locks to it once the board has reset it.
    pub fn plug(&mut self, mut feed: VideoFeed) {
        let ports = self.fixture.panel.link.ports;
        self.fixture.port_clock = Hertz(feed.timing.clock.0 / ports as f64);
        self.set_pace(Pace::Real);
        feed.start(self.now, self.serial.every, ports);
        (self.feed, self.inputs.lock) = (Some(feed), false);
        self.pll.lose_reference();
    }

    /// Stops a bridge's input, and with it the PLL.
    pub fn unplug(&mut self) {
        (self.feed, self.inputs.lock) = (None, false);
        self.pll.lose_reference();
        self.set_pace(Pace::Stopped);
    }

    /// Has a panel listen that reads the link by `mapping`.
    pub fn listen(&mut self, mapping: Mapping) {
        self.receiver = Some(Receiver::new(&self.fixture.panel, mapping));
    }

    /// Frames that the listening panel has completed.
    pub fn frames(&self) -> usize {
        self.receiver.as_ref().map_or(0, Receiver::frames)
    }

    pub fn wait(&mut self, time: Duration) {
        self.run_until(time, |_| false);
    }

    /// Runs until `done`, for at most `limit`. Says whether it got there.
    pub fn run_until(&mut self, limit: Duration, mut done: impl FnMut(&Self) -> bool) -> bool {
        let end = self.now + femtoseconds(limit);
        self.apply(false);
        while !done(self) {
            let ClockEdges { next, every } = self.oscillator;
            let video = self.feed.as_ref().map_or(Femtoseconds::MAX, VideoFeed::next_edge);
            let soonest = video.min(self.serial.next);
            if next.min(soonest) > end {
                self.now = end;
                return false;
            }
            if let Some(feed) = self.feed.as_mut().filter(|_| video < next.min(self.serial.next)) {
                // No output follows the input's clock directly, so there is nothing to observe.
                self.now = video;
                feed.edge(&mut self.inputs.video);
                self.inputs.lock |= self.pll.locks(video);
                self.model.poke(self.inputs);
            } else if self.serial.next < next {
                self.now = self.serial.next;
                self.serial.next += Femtoseconds::from(self.serial.every);
                self.inputs.serial_clock = !self.inputs.serial_clock;
                self.apply(true);
            } else {
                let room = u64::try_from(soonest.min(end) - next).unwrap_or(u64::MAX);
                let is_tapped = self.tap.as_ref().is_some_and(|tap| tap.wants_control_clock());
                let (given, pins) = self.model.oscillate(if room < every || is_tapped { 1 } else { room / every + 1 });
                self.oscillator_is_high ^= given % 2 == 1;
                self.oscillator.next += Femtoseconds::from(given) * Femtoseconds::from(every);
                self.now = self.oscillator.next - Femtoseconds::from(every);
                if pins != self.pins || is_tapped && self.oscillator_is_high {
                    self.observe(pins, false, self.oscillator_is_high);
                }
            }
        }
        true
    }

    /// Sends bytes to the board, in the time that takes.
    pub fn send(&mut self, bytes: &[u8]) {
        let bit = Duration::from_secs_f64(1.0 / self.fixture.baud);
        for &byte in bytes {
            let levels = 0x200 | u16::from(byte) << 1;
            for slot in 0..10 {
                self.inputs.uart_low = levels >> slot & 1 == 0;
                self.wait(bit);
            }
        }
    }

    /// Takes what the board has sent.
    pub fn received(&mut self) -> Vec<u8> {
        self.serial_port.take(self.now)
    }

    /// Runs until the board has sent a reply's worth of bytes, or for longer than any command takes.
    pub fn await_reply(&mut self) -> Vec<u8> {
        let mut reply = Vec::new();
        for _ in 0..40 {
            self.wait(Duration::from_secs_f64(10.0 / self.fixture.baud));
            reply.extend(self.received());
            if reply.len() >= 8 {
                break;
            }
        }
        reply
    }

    /// Sends a command. Gives nothing if no sound reply comes.
    pub fn ask(&mut self, command: Command, value: u32) -> Option<(Outcome, u32)> {
        self.send(&protocol::request(command, value));
        let (code, value) = protocol::read_reply(self.await_reply().try_into().ok()?)?;
        Some((Outcome::from_code(code)?, value))
    }

    pub fn status(&mut self) -> Option<Status> {
        self.ask(Command::Status, 0).map(|reply| Status::from_value(reply.1))
    }

    /// Asks a universal design how its mode stands.
    pub fn mode_state(&mut self) -> ModeState {
        ModeState::from_value(self.ask(Command::Modes, MODES_STATE).map_or(0, |reply| reply.1))
    }

    fn apply(&mut self, slot: bool) {
        if self.tuned.as_mut().is_some_and(|tuned| tuned.follow(self.now, self.inputs.lock)) {
            self.set_pace(self.pace);
        }
        if let Some(flash) = self.flash.as_mut().filter(|_| slot) {
            self.inputs.flash = flash.step();
            if self.hurries_until.take_if(|until| *until <= self.now).is_some() {
                self.set_pace(self.pace);
            }
        }
        let lock = self.tuned.as_ref().map_or(self.inputs.lock, Tuned::is_locked);
        let pins = self.model.poke(Inputs { lock, ..self.inputs });
        self.observe(pins, slot, false);
    }

    fn observe(&mut self, pins: Outputs, slot: bool, control_clock: bool) {
        let moved = (pins.lines ^ self.pins.lines) & !(1 << Line::PixelClock as u32);
        let changed = moved & !FLASH_LINES != 0 || pins.pll != self.pins.pll;
        (self.pins, self.ever_driven) = (pins, self.ever_driven | pins.p | pins.n);
        let (p, n) = self.cable.carry(pins.p, pins.n);
        let mut word = None;
        if slot {
            self.clock_lane = self.clock_lane << 1 | p >> self.fixture.panel.link.lanes() & 1;
            word = self.receiver.as_mut().and_then(|receiver| receiver.slot(p, n)).copied();
            if let Some(faulty) = &mut self.faulty {
                faulty.slot(p, n);
            }
        }
        let supply = Supply {
            panel_power: pins.is_high(Line::PanelPower),
            lvds_sel: pins.is_high(Line::LvdsSel),
            backlight_power: pins.is_high(Line::BacklightPower),
            backlight_on: pins.is_high(Line::BacklightOn),
            backlight_pwm: pins.is_high(Line::BacklightPwm),
            link_valid: self.inputs.lock && is_clock(self.clock_lane),
            pairs_driven: pins.p | pins.n != 0,
        };
        if supply != self.supply {
            self.supply = supply;
            self.power.observe(self.now(), supply);
        }
        if let Some(tap) = &mut self.tap {
            let (outputs, real_pace) = (Outputs { p, n, ..pins }, self.pace == Pace::Real);
            let event =
                Event { time: self.now, inputs: self.inputs, outputs, slot, control_clock, real_pace, supply, word };
            tap.see(&event, &mut *self.model);
        }
        self.may_hurry |= supply.pairs_driven || !self.inputs.lock || pins.is_high(Line::PllReset);
        if moved & FLASH_LINES != 0 {
            self.watch_flash(pins);
        }
        if changed {
            let in_reset = pins.is_high(Line::PllReset);
            self.pll.reset(self.now, in_reset, self.feed.is_some());
            let relocked = match &mut self.tuned {
                Some(tuned) => {
                    let before = tuned.clock;
                    tuned.see(pins.pll, in_reset);
                    tuned.clock != before
                }
                None => in_reset && std::mem::take(&mut self.inputs.lock),
            };
            self.serial_port.level(self.now, pins.is_high(Line::UartTx));
            let held = self.bus.watch(pins.is_high(Line::Scl), pins.is_high(Line::Sda), pins.is_high(Line::I2cWrite));
            let held = (held, self.stage.watch(pins, self.inputs.no_supply));
            let Inputs { sda_held, meter_sda_held, .. } = &mut self.inputs;
            if relocked || held != (*sda_held, *meter_sda_held) {
                (*sda_held, *meter_sda_held) = held;
                self.apply(false);
            }
        }
    }

    fn watch_flash(&mut self, pins: Outputs) {
        let (Some(flash), clock) = (&mut self.flash, self.fixture.port_clock.0) else { return };
        let lines = [Line::FlashCsN, Line::FlashSck, Line::FlashMosi].map(|line| pins.is_high(line));
        let levels = flash.watch(self.now, 1e9 / (7.0 * clock), lines);
        let is_locked = self.tuned.as_ref().map_or(self.inputs.lock, Tuned::is_locked);
        if self.may_hurry && is_locked && !lines[0] && pins.p | pins.n == 0 {
            self.may_hurry = false;
            self.hurries_until = Some(self.now + femtoseconds(Duration::from_secs_f64(FIRST_ROW / clock)));
            self.set_pace(self.pace);
        }
        if std::mem::replace(&mut self.inputs.flash, levels) != levels {
            self.apply(false);
        }
    }
}

/// Whether the latest 14 bits are two periods of a clock that is high for four bits of seven.
pub fn is_clock(bits: u32) -> bool {
    let period = bits & 0x7f;
    period == bits >> 7 & 0x7f && period.count_ones() == 4 && ((bits ^ bits >> 1) & 0x7f).count_ones() == 2
}
