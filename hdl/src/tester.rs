//! The panel tester: all of the design but its clocks and serializer.

use crate::bridge::{Bridge, InputPins, Window};
use crate::config::Config;
use crate::control::button::Button;
use crate::control::console::{Console, I2cPins};
use crate::control::supervisor::{Health, Supervisor, Switches};
use crate::domain::Domain;
use crate::pattern::Pattern;
use crate::pixel::source::PixelSource;
use crate::pixel::video::Video;
use crate::prelude::*;
use crate::protocol::Identity;
use lvdsgen_panel::Mapping;

/// The board's LEDs, from `led0` up.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Lights {
    pub lock: Bit,
    pub panel_power: Bit,
    pub link: Bit,
    pub backlight: Bit,
    pub link_fault: Bit,
    pub backlight_fault: Bit,
    pub wiring_test: Bit,
    /// Blinks for as long as the oscillator runs.
    pub pulse: Bit,
}

/// Joins the control and pixel domains. `word` and `drive` are in the pixel domain, and every other output in the
/// control domain. Inputs may change at any time.
#[derive(LogicBlock)]
pub struct Tester {
    pub control_clock: Signal<In, Clock>,
    pub pixel_clock: Signal<In, Clock>,
    pub lock: Signal<In, Bit>,
    pub button: Signal<In, Bit>,
    pub det: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub scl: Signal<In, Bit>,
    pub sda: Signal<In, Bit>,
    pub i2c_pins: Signal<Out, I2cPins>,
    pub switches: Signal<Out, Switches>,
    pub health: Signal<Out, Health>,
    pub lights: Signal<Out, Lights>,
    pub word: Vec<Signal<Out, Bits<7>>>,
    pub drive: Signal<Out, Bits<24>>,
    /// Only a bridge has these three, one of each. They are in the input's domain.
    pub in_clock: Vec<Signal<In, Clock>>,
    pub in_pins: Vec<Signal<In, InputPins>>,
    pub in_half: Vec<Signal<Out, Bit>>,
    bridge: Vec<Bridge>,
    key: Button,
    console: Domain<Console>,
    supervisor: Domain<Supervisor>,
    video: Domain<Video>,
    milliseconds: DFF<Bits<11>>,
    pin_high: DFF<Bit>,
    /// The level of `lvds_sel` for each mapping.
    vesa_level: Constant<Bit>,
    jeida_level: Constant<Bit>,
    watches_det: Constant<Bit>,
}

impl Tester {
    /// `sources` is empty, or holds the user's source for each port.
    pub fn new(config: &Config, sources: Vec<Box<dyn PixelSource>>) -> Self {
        let identity = Identity::new(config, Pattern::Source as usize + usize::from(!sources.is_empty()));
        Self::assemble(config, &identity, Video::new(config, sources), Vec::new())
    }

    /// A tester whose pattern `source` is live video, and whose panel is only powered while that is inside `window`.
    pub fn bridged(config: &Config, window: &Window) -> Self {
        let identity =
            Identity { input_bits: window.bits as u8, ..Identity::new(config, Pattern::Source as usize + 1) };
        Self::assemble(config, &identity, Video::bridged(config), vec![Bridge::new(config, window)])
    }

    fn assemble(config: &Config, identity: &Identity, video: Video, bridge: Vec<Bridge>) -> Self {
        let level = |mapping| Constant::new(config.panel.link.select_high == Some(mapping));
        let (control_clock, pixel_clock, lock, button, det, uart_rx, uart_tx, scl, sda) = Default::default();
        let (i2c_pins, switches, health, lights, drive, milliseconds, pin_high) = Default::default();
        Self {
            control_clock,
            pixel_clock,
            lock,
            button,
            det,
            uart_rx,
            uart_tx,
            scl,
            sda,
            i2c_pins,
            switches,
            health,
            lights,
            word: several(config.pairs()),
            drive,
            in_clock: several(bridge.len()),
            in_pins: several(bridge.len()),
            in_half: several(bridge.len()),
            bridge,
            key: Button::new(Button::HOLD_MS),
            console: Console::new(config, identity).into(),
            supervisor: Supervisor::new(config).into(),
            video: video.into(),
            milliseconds,
            pin_high,
            vesa_level: level(Mapping::Vesa),
            jeida_level: level(Mapping::Jeida),
            watches_det: Constant::new(config.watches_det()),
        }
    }
}

impl Logic for Tester {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, control_clock, key, console, supervisor);
        dff_setup!(self, control_clock, milliseconds, pin_high);
        clock!(self, pixel_clock, video);
        if self.supervisor.tick.val() {
            self.milliseconds.d.next = self.milliseconds.q.val() + 1;
        }
        self.key.tick.next = self.supervisor.tick.val();
        self.key.pin.next = self.button.val();

        self.console.tick.next = self.supervisor.tick.val();
        self.console.rx.next = self.uart_rx.val();
        self.console.scl.next = self.scl.val();
        self.console.sda.next = self.sda.val();
        self.console.tapped.next = self.key.tapped.val();
        self.console.held.next = self.key.held.val();
        self.console.switches.next = self.supervisor.switches.val();
        self.console.health.next = self.supervisor.health.val();

        self.supervisor.wanted.next = self.console.requests.val().power;
        self.supervisor.test_wanted.next = self.console.requests.val().test;
        self.supervisor.percent.next = self.console.requests.val().brightness;
        if self.console.requests.val().select != 0 {
            self.supervisor.select.next = self.console.requests.val().select == 2;
        } else if self.console.settings.val().jeida {
            self.supervisor.select.next = self.jeida_level.val();
        } else {
            self.supervisor.select.next = self.vesa_level.val();
        }
        self.supervisor.picture_ready.next = true;
        self.supervisor.lock.next = self.lock.val();
        self.supervisor.echo.next = self.video.echo.val();
        self.supervisor.det.next = self.det.val() & self.watches_det.val();

        self.pin_high.d.next = self.supervisor.test.val()
            & (!self.console.requests.val().test_blinks | self.milliseconds.q.val().get_bit(10));
        self.video.link.next = self.supervisor.link.val();
        self.video.settings.next = self.console.settings.val();
        self.video.changing.next = self.console.changing.val();
        self.video.test.next = self.pin_high.q.val();
        self.video.test_pin.next = self.console.requests.val().test_pin;
        self.video.ping.next = self.supervisor.ping.val();

        for i in 0..self.bridge.len() {
            self.bridge[i].in_clock.next = self.in_clock[i].val();
            self.bridge[i].pins.next = self.in_pins[i].val();
            self.bridge[i].pixel_clock.next = self.pixel_clock.val();
            self.bridge[i].control_clock.next = self.control_clock.val();
            self.bridge[i].tick.next = self.supervisor.tick.val();
            self.bridge[i].link.next = self.supervisor.link.val();
            self.in_half[i].next = self.bridge[i].half.val();
            self.video.live[i].next = self.bridge[i].live.val();
            self.supervisor.picture_ready.next = self.bridge[i].ready.val();
            self.console.input[0].next = self.bridge[i].size.val();
            self.console.input[1].next = self.bridge[i].totals.val();
            self.console.input[2].next = self.bridge[i].state.val();
            self.console.input[3].next = self.bridge[i].gate.val();
        }

        for i in 0..self.word.len() {
            self.word[i].next = self.video.word[i].val();
        }
        self.drive.next = self.video.drive.val();
        self.uart_tx.next = self.console.tx.val();
        self.i2c_pins.next = self.console.i2c_pins.val();
        self.i2c_pins.next.writing = self.console.i2c_pins.val().writing & self.supervisor.switches.val().panel_power;
        self.switches.next = self.supervisor.switches.val();
        self.health.next = self.supervisor.health.val();
        self.lights.next.lock = self.supervisor.health.val().alive;
        self.lights.next.panel_power = self.supervisor.switches.val().panel_power;
        self.lights.next.link = self.supervisor.link.val();
        self.lights.next.backlight = self.supervisor.switches.val().backlight_on;
        self.lights.next.link_fault = self.supervisor.health.val().link_fault;
        self.lights.next.backlight_fault = self.supervisor.health.val().backlight_fault;
        self.lights.next.wiring_test = self.supervisor.test.val();
        self.lights.next.pulse = self.milliseconds.q.val().get_bit(9);
    }
}
