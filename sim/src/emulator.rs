//! A board with a panel on it, which runs only while it has something to do.

use crate::engine::{Engine, Line};
use crate::scaled;
use crate::testbench::chips::Chip;
use crate::testbench::{Fixture, Pace, Testbench};
use anyhow::Result;
use lvdsgen_flow::Progress;
use lvdsgen_hdl::control::sequencer::Step;
use lvdsgen_hdl::{protocol, remap::Remap};
use lvdsgen_panel::{Mapping, Schedule};
use lvdsgen_plan::Plan;
use lvdsgen_receiver::picture::Picture;
use std::time::Duration;

/// No wait of the emulated board is longer.
const LONGEST_WAIT_MS: u32 = 20;

/// The real gateware with shortened waits, a cable, a panel that obeys `lvds_sel`, and chips on its I²C bus.
pub struct Emulator {
    bench: Testbench<'static>,
    frame: Duration,
}

impl Emulator {
    /// `cable` is how the cable is really made, whatever the design was told. `edid` goes in an EEPROM at 0x50.
    pub fn new(plan: &Plan, engine: Engine, cable: Remap, edid: Vec<u8>, progress: Progress) -> Result<Self> {
        let mut design = scaled::design(plan)?;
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
        let mut bench = Testbench::new(engine.start(&design, progress)?, Fixture { cable, ..Fixture::new(&design) });
        bench.bus.chips.push((0x50, Chip::eeprom(edid)));
        bench.bus.chips.extend(plan.panel.vcom.map(|chip| (chip.address, Chip::gamma())));
        let frame = Duration::from_secs_f64(1.0 / plan.mode.refresh().0);
        let mut emulator = Self { bench, frame };
        emulator.settle();
        Ok(emulator)
    }

    /// Sends bytes to the board, and gives what it answers. Any power step that they start is then run to its end.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.bench.send(bytes);
        let reply = self.bench.await_reply();
        self.settle();
        reply
    }

    /// The line has been quiet, so the board drops any half of a frame.
    pub fn pause(&mut self) {
        self.bench.wait(Duration::from_millis(u64::from(protocol::PAUSE_MS) + 2));
    }

    fn settle(&mut self) {
        let at_rest = |bench: &Testbench| match bench.pins().step() {
            Some(Step::Run) => bench.pins().is_high(Line::BacklightOn),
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

    /// What a person would see: black without a backlight, or where the panel finds no steady frames.
    /// Gives up, with nothing, as soon as `interrupted`.
    pub fn screen(&mut self, mut interrupted: impl FnMut() -> bool) -> Option<Picture> {
        let (panel, pins) = (self.bench.fixture.panel.clone(), self.bench.pins());
        let black = Picture::black(panel.width, panel.height, panel.link.depth);
        if !pins.is_high(Line::BacklightOn) {
            return Some(black);
        }
        self.bench.listen(match (panel.link.select_high, pins.is_high(Line::LvdsSel)) {
            (None, _) => panel.link.mapping,
            (Some(Mapping::Vesa), true) | (Some(Mapping::Jeida), false) => Mapping::Vesa,
            (Some(_), _) => Mapping::Jeida,
        });
        self.bench.set_pace(Pace::Real);
        // Settings are taken a line before a frame, so the first frame to start may be one with the old ones.
        let mut gave_up = false;
        for _ in 0..3500 {
            gave_up = interrupted();
            if gave_up || self.bench.run_until(self.frame / 1000, |bench| bench.frames() > 1) {
                break;
            }
        }
        self.bench.set_pace(Pace::Idle);
        let receiver = self.bench.receiver.take().filter(|receiver| receiver.frames() > 0);
        (!gave_up).then(|| receiver.and_then(|receiver| receiver.picture().cloned()).unwrap_or(black))
    }
}
