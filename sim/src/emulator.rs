//! A board with a panel on it, which runs only while it has something to do.

use crate::engine::{Engine, Line};
use crate::fault::{Fault, Faulty};
use crate::testbench::chips::Chip;
use crate::testbench::{Fixture, Flash, Pace, PllFacts, Testbench};
use crate::{scaled, scenario::universal::await_mode};
use anyhow::{Context, Result};
use lvdsgen_bsp::{Signal, tuning::Silicon};
use lvdsgen_flow::Progress;
use lvdsgen_hdl::control::{preset_switch::PresetSwitch, sequencer::Step, supply_meter::SupplyMeter};
use lvdsgen_hdl::protocol::{self, Command, MODES_HEADER};
use lvdsgen_hdl::{remap::Remap, universal::banner::Banner};
use lvdsgen_panel::{Mapping, Schedule};
use lvdsgen_plan::{Design, Plan, Refusal, refuse_unless, universal};
use lvdsgen_receiver::picture::Picture;
use std::{sync::Arc, time::Duration};

/// No wait of the emulated board is longer.
const LONGEST_WAIT_MS: u32 = 20;

/// The button is steady for longer than the gateware takes to believe it.
const BOUNCE: Duration = Duration::from_millis(25);
/// The watchdog has seen the clock come or go.
const WATCHDOG: Duration = Duration::from_millis(5);
/// A frame is watched in so many slices, for at most three and a half frames.
const SLICES: u32 = 1000;
const MOST_SLICES: u32 = 7 * SLICES / 2;

/// A fault that can come and go under a running board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Injected {
    /// The PLL's lock output falls, and its clock runs on.
    LostLock,
    /// The PLL's clock stops, and its lock output stays high.
    StoppedClock,
    /// The backlight converter raises `DET`.
    Det,
    /// The panel's supply is not at its switch.
    NoSupply,
    /// A power stage has another voltage chosen than the panel's.
    WrongSupply,
    ShortedPanel,
    StuckSda,
    StuckScl,
    /// A universal design's PLL is not as its first source says.
    Pll(Silicon),
    /// The flash gives only ones.
    DamagedFlash,
    Cable(Fault),
}

impl Injected {
    pub fn all() -> impl Iterator<Item = Self> {
        let on_board = [Self::LostLock, Self::StoppedClock, Self::Det, Self::StuckSda, Self::StuckScl];
        let of_supply = [Self::NoSupply, Self::WrongSupply, Self::ShortedPanel];
        let of_modes = [Self::Pll(Silicon::IgnoresWord), Self::Pll(Silicon::SecondReading), Self::DamagedFlash];
        on_board.into_iter().chain(of_supply).chain(of_modes).chain(Fault::ALL.iter().copied().map(Self::Cable))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::LostLock => "lost-lock",
            Self::StoppedClock => "stopped-clock",
            Self::Det => "det",
            Self::NoSupply => "no-supply",
            Self::WrongSupply => "wrong-supply",
            Self::ShortedPanel => "shorted-panel",
            Self::StuckSda => "stuck-sda",
            Self::StuckScl => "stuck-scl",
            Self::Pll(Silicon::IgnoresWord) => "pll-ignores-word",
            Self::Pll(_) => "pll-second-reading",
            Self::DamagedFlash => "damaged-flash",
            Self::Cable(fault) => fault.name(),
        }
    }

    pub fn from_name(name: &str) -> Result<Self> {
        Self::all().find(|fault| fault.name().eq_ignore_ascii_case(name)).with_context(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            format!("there is no fault {name:?}; the faults are {}", names.join(", "))
        })
    }
}

/// The real gateware with shortened waits, a cable, a panel that obeys `lvds_sel`, and chips on its I²C bus.
pub struct Emulator {
    bench: Testbench<'static>,
    frame: Duration,
    modes: Option<Modes>,
    /// What the flash holds while it is sound.
    flash: Option<Arc<[u8]>>,
    /// How long each picture of a slide show stays.
    every: Option<Duration>,
    /// A power stage has another voltage chosen than the panel's.
    is_wrongly_supplied: bool,
    watches_det: bool,
    senses_supply: bool,
    /// The time that the meter takes to find any fault, if the board has one.
    meter: Option<Duration>,
    /// What the meter has had time to see.
    measured: Option<(f64, bool, bool, bool)>,
    has_button: bool,
    is_preset: bool,
    /// How the PLL's output runs while nobody looks at the screen.
    pace: Pace,
    cable_fault: Option<Fault>,
    /// The slices for which the screen has been watched, if it is being watched.
    watched: Option<u32>,
}

/// What a universal design needs beside. It keeps its real waits, and its panel is always that of its mode.
struct Modes {
    has_buttons: bool,
    /// The starts of the PLL that the panel has followed.
    followed: usize,
}

impl Emulator {
    /// Only a universal design takes more than one plan. `cable` is how the cable is really made, whatever the design was told. `edid` goes in an EEPROM at 0x50.
    pub fn new(plans: &[Plan], engine: Engine, cable: Remap, edid: Vec<u8>, progress: Progress) -> Result<Self> {
        let plan = &plans[0];
        let mut design = scaled::design(&plan.gateware()?);
        let Schedule {
            off_ms,
            link_to_backlight_ms,
            backlight_off_to_link_off_ms,
            backlight_supply_to_pwm_ms,
            pwm_to_on_ms,
            pwm_off_to_supply_off_ms,
            ..
        } = &mut design.config.schedule;
        let long = [off_ms, link_to_backlight_ms, backlight_off_to_link_off_ms];
        for wait in long.into_iter().chain([backlight_supply_to_pwm_ms, pwm_to_on_ms, pwm_off_to_supply_off_ms]) {
            *wait = LONGEST_WAIT_MS.min(*wait);
        }
        let fixture = Fixture { cable, panel: Fixture::new(plan).panel, ..Fixture::new(&design) };
        let mut bench = Testbench::new(engine.start(&design, progress)?, fixture);
        bench.tuned = PllFacts::of(plan, design.control_clock).map(|it| it.start(Silicon::default()));
        bench.flash = Flash::of(&Vec::<&Design>::from_iter(plans.iter().map(|plan| &plan.design)))?;
        let flash = bench.flash.as_ref().map(|flash| flash.bytes.clone());
        let modes = plan.extras.universal.map(|it| Modes { has_buttons: it.has_buttons, followed: 0 });
        bench.bus.chips.push((0x50, Chip::eeprom(edid)));
        bench.bus.chips.extend(plan.panel.vcom.map(|chip| (chip.address, Chip::gamma())));
        let frame = Duration::from_secs_f64(1.0 / plan.mode.refresh().0);
        let (watches_det, has_button) = (design.config.watches_det(), plan.pin(Signal::Button).is_some());
        let is_preset = plan.extras.boots();
        let to_trip = Duration::from_secs_f64(f64::from(4 * SupplyMeter::BITS_TO_TRIP) / bench.fixture.baud);
        let mut emulator = Self {
            senses_supply: plan.senses_supply(),
            meter: plan.board_facts.has_meter.then_some(to_trip),
            bench,
            frame,
            modes,
            flash,
            every: plan.extras.album.filter(|it| it.every_ms > 0).map(|it| Duration::from_millis(it.every_ms.into())),
            is_wrongly_supplied: false,
            watches_det,
            has_button,
            is_preset,
            pace: Pace::Idle,
            cable_fault: None,
            watched: None,
            measured: None,
        };
        emulator.settle();
        Ok(emulator)
    }

    /// Sends bytes to the board, and gives what it answers. Any power step that they start is then run to its end.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.look_away();
        self.bench.send(bytes);
        let reply = self.bench.await_reply();
        // A record's words get no reply, and nothing may come between them.
        if !reply.is_empty() || self.modes.is_none() {
            self.settle();
        }
        reply
    }

    /// The line has been quiet, so the board drops any half of a frame.
    pub fn pause(&mut self) {
        self.wait(Duration::from_millis(u64::from(protocol::PAUSE_MS) + 2));
    }

    /// Presses the button, for so long beyond its bounce, and runs the power steps that follow.
    /// On a board with none, only time passes.
    pub fn press(&mut self, time_ms: u32) {
        self.look_away();
        self.bench.inputs.pressed = self.has_button;
        self.bench.wait(BOUNCE + Duration::from_millis(time_ms.into()));
        self.bench.inputs.pressed = false;
        self.bench.wait(BOUNCE);
        self.settle();
    }

    /// Presses the button for the panel, the mapping or the depth.
    pub fn press_further(&mut self, name: &str) -> Result<()> {
        let index = ["panel", "mapping", "depth"].iter().position(|it| it.eq_ignore_ascii_case(name));
        let index = index.with_context(|| format!("there is no button {name:?}; give panel, mapping or depth"))?;
        refuse_unless!(
            self.modes.as_ref().is_some_and(|it| it.has_buttons),
            "only a universal design on a carrier has that button"
        );
        self.look_away();
        for pressed in [true, false] {
            self.bench.inputs.further_pressed[index] = pressed;
            self.bench.wait(BOUNCE);
        }
        self.settle();
        Ok(())
    }

    /// How long a lit panel's picture takes to change by itself, if it does: for the next slide, or if it `is_new`, for the
    /// end of a universal design's banner.
    pub fn time_to_change(&self, is_new: bool) -> Option<Duration> {
        let banner = (is_new && self.modes.is_some()).then_some(Duration::from_millis(u64::from(Banner::MS) + 10));
        banner.or(self.every).filter(|_| self.bench.pins().is_high(Line::BacklightOn))
    }

    pub fn wait(&mut self, time: Duration) {
        self.look_away();
        self.bench.wait(time);
    }

    /// In a preset, runs for as long as it takes to leave, if its panel is off. Gives the index of the one that it boots.
    pub fn boot(&mut self) -> Option<u8> {
        if self.is_preset && self.bench.pins().step() == Some(Step::Off) {
            let limit = Duration::from_millis(u64::from(PresetSwitch::FAREWELL_MS) + 2);
            self.bench.run_until(limit, |bench| bench.pins().boot().is_some());
        }
        self.bench.pins().boot()
    }

    /// Makes a fault come or go, and runs the power steps that follow.
    pub fn set_fault(&mut self, fault: Injected, present: bool) -> Result<()> {
        self.look_away();
        let bench = &mut self.bench;
        match fault {
            Injected::LostLock => bench.inputs.lock = !present,
            Injected::StoppedClock => {
                self.pace = if present { Pace::Stopped } else { Pace::Idle };
                bench.set_pace(self.pace);
            }
            Injected::Det => {
                refuse_unless!(
                    self.watches_det || !present,
                    "{} has no DET; its description would say `fault_output = true` under [converter]",
                    bench.fixture.panel.name
                );
                bench.inputs.det = present;
            }
            Injected::NoSupply => {
                refuse_unless!(
                    self.senses_supply || !present,
                    "this board has no supply_present_n; add it to its [pins]"
                );
                bench.inputs.no_supply = present;
            }
            Injected::WrongSupply | Injected::ShortedPanel => {
                refuse_unless!(self.meter.is_some(), "only a board with a power stage has a meter to see this");
                match fault {
                    Injected::ShortedPanel => bench.stage.shorted = present,
                    _ => self.is_wrongly_supplied = present,
                }
            }
            Injected::StuckSda => (bench.bus.shorted, bench.inputs.sda_held) = (present, present),
            Injected::StuckScl => bench.inputs.scl_held = present,
            Injected::Pll(silicon) => {
                let tuned =
                    bench.tuned.as_mut().context(Refusal::new("only a universal design sets its PLL".to_owned()))?;
                tuned.replace(if present { silicon } else { Silicon::default() });
            }
            Injected::DamagedFlash => {
                let unread = Refusal::new("this design has no modes and no pictures in the flash".to_owned());
                let (flash, whole) = bench.flash.as_mut().zip(self.flash.clone()).context(unread)?;
                flash.bytes = if present { Arc::default() } else { whole };
            }
            Injected::Cable(fault) if present => {
                let (panel, old) = (&bench.fixture.panel, self.cable_fault.unwrap_or(fault));
                refuse_unless!(old == fault, "the cable has one fault at a time; clear {} first", old.name());
                Faulty::new(panel, panel.link.mapping, fault).map_err(|error| Refusal::new(error.to_string()))?;
                self.cable_fault = Some(fault);
            }
            Injected::Cable(fault) => self.cable_fault = self.cable_fault.filter(|&old| old != fault),
        }
        self.choose_supply();
        self.bench.wait(WATCHDOG);
        self.settle();
        Ok(())
    }

    fn choose_supply(&mut self) {
        let right = SupplyMeter::wanted_volts(&self.bench.fixture.panel);
        let wrong = if right > 4.0 { 3.3 } else { 12.0 };
        self.bench.stage.chosen_volts = if self.is_wrongly_supplied { wrong } else { right };
    }

    /// A meter takes a while to see what has changed, which may start further steps.
    fn settle(&mut self) {
        self.finish_steps();
        if self.modes.is_some() && self.follow_mode() {
            self.finish_steps();
        }
        let (stage, pins) = (&self.bench.stage, self.bench.pins());
        let now = (stage.chosen_volts, stage.shorted, self.bench.inputs.no_supply, pins.is_high(Line::PanelPower));
        if let Some(to_trip) = self.meter.filter(|_| self.measured != Some(now)) {
            self.measured = Some(now);
            self.bench.wait(to_trip);
            self.settle();
        }
    }

    /// Lets any change of mode end, and puts that mode's panel on the board. Says whether the panel is then on its way up.
    fn follow_mode(&mut self) -> bool {
        let bench = &mut self.bench;
        if bench.pins().step() != Some(Step::Off) {
            return false;
        }
        let state = bench.mode_state();
        let is_due = !state.receiving && (state.changing || state.valid && !state.clock_right && !state.clock_wrong);
        let state = if is_due { await_mode(bench) } else { state };
        if !state.clock_right || state.changing {
            return false;
        }
        let starts = bench.tuned.as_ref().map_or(0, |tuned| tuned.starts);
        if self.modes.as_mut().is_some_and(|modes| std::mem::replace(&mut modes.followed, starts) != starts) {
            self.change_panel();
        }
        let status = self.bench.status();
        let is_due =
            status.is_some_and(|it| it.wanted && it.alive && !it.link_fault && !it.supply_fault && !it.no_supply);
        let longest = Duration::from_millis(Schedule::MAX_WAIT_MS.into()) + BOUNCE;
        is_due
            && !self.is_wrongly_supplied
            && self.bench.run_until(longest, |bench| bench.pins().step() != Some(Step::Off))
    }

    /// A panel with other pairs than the last comes with a sound cable of its own.
    fn change_panel(&mut self) {
        let bench = &mut self.bench;
        let word = |word| bench.ask(Command::Modes, MODES_HEADER + word).map(|reply| reply.1).context("no reply");
        let Ok(panel) = universal::described(word) else { return };
        let (timing, old) = (&panel.timing, &bench.fixture);
        let clocks = [timing.h_total, timing.v_total].map(|total| f64::from(total.typ.unwrap_or(1)));
        let clock = timing.clock.typ.unwrap_or(old.port_clock);
        let cable =
            if panel.link.pairs() == old.panel.link.pairs() { old.cable.clone() } else { Remap::none(&panel.link) };
        bench.bus.chips.truncate(1);
        bench.bus.chips.extend(panel.vcom.map(|chip| (chip.address, Chip::gamma())));
        self.watches_det = panel.backlight.converter.as_ref().is_some_and(|it| it.fault_output);
        (self.frame, bench.fixture.port_clock) = (Duration::from_secs_f64(clocks[0] * clocks[1] / clock.0), clock);
        bench.change_panel(panel, cable);
        self.choose_supply();
    }

    fn finish_steps(&mut self) {
        let at_rest = |bench: &Testbench| match bench.pins().step() {
            Some(Step::Run) if bench.pins().is_high(Line::BacklightFaultLed) => {
                !bench.pins().is_high(Line::BacklightPower)
            }
            Some(Step::Run) => bench.pins().is_high(Line::BacklightOn) && !bench.inputs.det,
            step => step == Some(Step::Test),
        };
        if !at_rest(&self.bench) {
            // Off is a place of rest only once the off time is over and the board has stayed there.
            let off_time = Duration::from_millis(u64::from(LONGEST_WAIT_MS) + 5);
            let mut off_since = None;
            self.bench.run_until(Duration::from_millis(2 * u64::from(Schedule::MAX_WAIT_MS)), |bench| {
                let off = bench.pins().step() == Some(Step::Off);
                off_since = off.then(|| off_since.unwrap_or(bench.now()));
                at_rest(bench) || off_since.is_some_and(|since| bench.now() - since > off_time)
            });
        }
    }

    /// Watches the screen for a moment. After enough calls with nothing else between them, gives what a person would
    /// see: black without a backlight, or where the panel finds no steady frames.
    pub fn watch(&mut self) -> Option<Picture> {
        if !self.bench.pins().is_high(Line::BacklightOn) {
            self.look_away();
            return Some(self.black());
        }
        let slices = self.watched.unwrap_or_else(|| {
            self.look();
            0
        });
        self.watched = Some(slices + 1);
        // Settings are taken a line before a frame, so the first frame to start may be one with the old ones.
        let seen = |bench: &Testbench| bench.faulty.as_ref().map_or(bench.frames(), Faulty::frames) > 1;
        if !self.bench.run_until(self.frame / SLICES, seen) && slices < MOST_SLICES {
            return None;
        }
        let healthy = self.bench.receiver.as_ref().filter(|receiver| receiver.frames() > 0);
        let picture = healthy.and_then(|receiver| receiver.picture().cloned());
        let picture = picture.or_else(|| self.bench.faulty.as_ref().map(Faulty::picture));
        self.look_away();
        Some(picture.unwrap_or_else(|| self.black()))
    }

    fn look(&mut self) {
        let panel = &self.bench.fixture.panel;
        let mapping = match (panel.link.select_high, self.bench.pins().is_high(Line::LvdsSel)) {
            // Under this fault the panel is deaf to `lvds_sel`, so that the other mapping cures it.
            _ if self.cable_fault == Some(Fault::WrongMapping) => panel.link.mapping,
            (None, _) => panel.link.mapping,
            (Some(high), is_high) => panel.link.switched((high == Mapping::Jeida) == is_high),
        };
        match self.cable_fault {
            Some(fault) => self.bench.faulty = Faulty::new(panel, mapping, fault).ok(),
            None => self.bench.listen(mapping),
        }
        self.bench.set_pace(Pace::Real);
    }

    fn look_away(&mut self) {
        if self.watched.take().is_some() {
            self.bench.set_pace(self.pace);
            (self.bench.receiver, self.bench.faulty) = (None, None);
        }
    }

    fn black(&self) -> Picture {
        let panel = &self.bench.fixture.panel;
        Picture::black(panel.width, panel.height, panel.link.depth)
    }
}
