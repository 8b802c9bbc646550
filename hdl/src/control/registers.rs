//! The settings that commands and the button change.

use super::setting::Setting;
use crate::cdc::guarded::Guard;
use crate::config::Config;
use crate::pixel::Rgb;
use crate::prelude::*;
use crate::protocol::{Answer, Command, Request, WIRING_KEY};
use crate::remap::Remap;
use crate::tunable::Tunable;
use crate::values::Briefing;
use lvdsgen_panel::Mapping;

/// What the pixel domain takes between frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Settings {
    pub pattern: Bits<5>,
    pub colour: Rgb,
    pub jeida: Bit,
    pub inverted: Bits<24>,
    pub port_order: Bits<8>,
}

/// What the supervisor is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Wishes {
    pub power: Bit,
    pub brightness: Bits<7>,
    /// 0: `lvds_sel` follows the mapping; 1: low; 2: high.
    pub select: Bits<2>,
    pub test: Bit,
    pub test_pin: Bits<6>,
    pub test_blinks: Bit,
}

/// Holds the settings, and answers their commands. Control domain; two clocks.
///
/// `changing` is the flag under which the pixel domain takes `settings` and `wishes.test_pin`; see [`Guard`].
#[derive(LogicBlock)]
pub struct Registers {
    pub clock: Signal<In, Clock>,
    /// From the serial port.
    pub request: Signal<In, Request>,
    /// Back to it.
    pub answer: Signal<Out, Answer>,
    /// Go to the next pattern.
    pub tapped: Signal<In, Bit>,
    /// Turn the panel off, or on.
    pub held: Signal<In, Bit>,
    /// Switch the mapping, and undo the hold that came before.
    pub swapped: Signal<In, Bit>,
    /// What the pixel domain is to show.
    pub settings: Signal<Out, Settings>,
    /// `settings` must not be taken.
    pub changing: Signal<Out, Bit>,
    /// What the supervisor is asked for.
    pub wishes: Signal<Out, Wishes>,
    /// In a universal design: what a change of mode does to the settings.
    pub(crate) briefing: Tunable<Briefing>,
    /// The request a clock later, when the guard has announced it.
    announced: Signal<Local, Request>,
    /// The answer to the commands that are no plain setting.
    own: Signal<Local, Answer>,
    /// The panel's ports that a port order reaches.
    reached: Signal<Local, Bits<4>>,
    asked: DFF<Bit>,
    advance: DFF<Bit>,
    flip: Vec<DFF<Bit>>,
    swap: DFF<Bit>,
    guard: Guard,
    pattern: Setting<5>,
    colour: Setting<30>,
    jeida: Setting<1>,
    power: Setting<1>,
    brightness: Setting<7>,
    select: Setting<2>,
    remap: DFFWithInit<Bits<32>>,
    /// As it was before the last hold.
    power_before: DFF<Bits<1>>,
    test: DFF<Bit>,
    test_pin: DFF<Bits<7>>,
    last_pattern: Constant<Bits<5>>,
    pins: Constant<Bits<6>>,
    all_ports: Constant<Bits<4>>,
    unused_remap: Constant<Bits<32>>,
    wiring_key: Constant<Bits<25>>,
    _ports: usize,
}

impl Registers {
    /// `solid` starts at half scale.
    pub const FIRST_COLOUR: [u32; 3] = [512; 3];

    pub fn new(config: &Config, patterns: u32) -> Self {
        let (link, least_duty) = (&config.panel.link, config.panel.backlight.min_duty_percent.into());
        let used_remap = ((1_u32 << config.pairs()) - 1) | ((1 << (2 * link.ports)) - 1) << Remap::ORDER_AT;
        let [r, g, b] = Self::FIRST_COLOUR;
        fill!(Registers {
            pattern: Setting::new(Command::Pattern, 0..=patterns - 1, config.pattern as u32),
            colour: Setting::new(Command::Colour, 0..=u32::MAX >> 2, r | g << 10 | b << 20),
            jeida: Setting::new(Command::Mapping, 0..=1, (link.mapping == Mapping::Jeida).into()),
            power: Setting::new(Command::Power, 0..=1, (!config.extras.starts_off).into()),
            brightness: Setting::new(Command::Brightness, least_duty..=100, config.brightness.into()),
            select: Setting::new(Command::Select, 0..=2, 0),
            remap: DFFWithInit::new(config.remap.value().to_bits()),
            flip: several(config.extras.universal.iter().len()),
            last_pattern: constant(patterns - 1),
            pins: constant(2 * config.pairs()),
            all_ports: constant((1_u8 << link.ports) - 1),
            unused_remap: constant(!used_remap),
            wiring_key: constant(WIRING_KEY << 9),
            _ports: link.ports,
        })
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, guard);
        dff_setup!(self, clock, pattern, colour, jeida, power, brightness, select);
        dff_setup!(self, clock, asked, advance, swap, remap, power_before, test, test_pin);
        self.asked.d.next = self.request.val().now;
        self.advance.d.next = self.tapped.val();
        self.swap.d.next = self.swapped.val();
        self.guard.announce.next = self.request.val().now | self.tapped.val() | self.swapped.val();
        self.guard.write.next = self.asked.q.val() | self.advance.q.val() | self.swap.q.val();
        self.announced.next = self.request.val();
        self.announced.next.now = self.asked.q.val();
        self.pattern.request.next = self.announced.val();
        self.colour.request.next = self.announced.val();
        self.jeida.request.next = self.announced.val();
        self.power.request.next = self.announced.val();
        self.brightness.request.next = self.announced.val();
        self.select.request.next = self.announced.val();

        if self.swap.q.val() {
            self.jeida.d.next = !self.jeida.q.val();
            self.power.d.next = self.power_before.q.val();
        }
        if self.advance.q.val() {
            self.pattern.d.next = self.pattern.q.val() + 1;
            if self.pattern.q.val() == self.last_pattern.val() {
                self.pattern.d.next = 0.into();
            }
        }
        if self.held.val() {
            // A hold ends a wiring test, and it takes another to turn the power on.
            self.power.d.next = (!self.power.q.val().any() & !self.test.q.val()).into();
            self.power_before.d.next = self.power.q.val();
        }
        if self.held.val() | self.power.storing.val() {
            self.test.d.next = false;
        }

        self.reached.next = 0.into();
        for k in 0..self._ports {
            for port in 0..4 {
                if self.request.val().value.get_bits::<2>(24 + 2 * k).index() == port {
                    self.reached.next = self.reached.val().replace_bit(port, true);
                }
            }
        }
        self.own.next = 0.into();
        self.own.next.known = true;
        match self.request.val().command {
            Command::GetColour => self.own.next.result = bit_cast::<32, 30>(self.colour.q.val()),
            Command::GetRemap => self.own.next.result = self.remap.q.val(),
            Command::Remap => {
                self.own.next.bad_value = (self.request.val().value & self.unused_remap.val()).any()
                    | (self.reached.val() != self.all_ports.val());
                if self.asked.q.val() & !self.own.val().bad_value {
                    self.remap.d.next = self.request.val().value & !self.unused_remap.val();
                }
            }
            Command::WiringTest => {
                self.own.next.bad_value = (self.request.val().value.get_bits::<25>(7) != self.wiring_key.val())
                    | (self.request.val().value.get_bits::<6>(0) >= self.pins.val());
                if self.asked.q.val() & !self.own.val().bad_value {
                    self.power.d.next = 0.into();
                    self.test.d.next = true;
                    self.test_pin.d.next = self.request.val().value.get_bits::<7>(0);
                }
            }
            _ => self.own.next.known = false,
        }
        // A mode is loaded while the pixel clock stands still, so only the mapping's button needs the guard.
        for i in 0..self.flip.len() {
            self.flip[i].clock.next = self.clock.val();
            self.flip[i].d.next = self.briefing.val().flipped;
            self.brightness.least.next = self.briefing.val().least_percent;
            self.pattern.most.next = self.briefing.val().last_pattern;
            if self.advance.q.val() & (self.pattern.q.val() == self.briefing.val().last_pattern) {
                self.pattern.d.next = 0.into();
            }
            if self.briefing.val().flipped {
                self.guard.announce.next = true;
            }
            if self.flip[i].q.val() {
                self.guard.write.next = true;
                self.jeida.d.next = !self.jeida.q.val();
            }
            if self.briefing.val().leaving {
                self.power.d.next = 0.into();
                self.power_before.d.next = 0.into();
                self.test.d.next = false;
            }
            if self.briefing.val().loading {
                self.pattern.d.next = self.briefing.val().pattern;
                self.jeida.d.next = self.briefing.val().jeida;
                self.brightness.d.next = self.briefing.val().brightness;
                self.select.d.next = 0.into();
                self.remap.d.next = self.briefing.val().remap & !self.unused_remap.val();
            }
        }
        self.answer.next = self.own.val()
            | self.pattern.answer.val()
            | self.colour.answer.val()
            | self.jeida.answer.val()
            | self.power.answer.val()
            | self.brightness.answer.val()
            | self.select.answer.val();

        self.changing.next = self.guard.changing.val();
        self.settings.next.pattern = self.pattern.q.val();
        self.settings.next.colour = self.colour.q.val().into();
        self.settings.next.jeida = self.jeida.q.val().any();
        self.settings.next.inverted = self.remap.q.val().get_bits::<24>(0);
        self.settings.next.port_order = self.remap.q.val().get_bits::<8>(24);
        self.wishes.next.power = self.power.q.val().any();
        self.wishes.next.brightness = self.brightness.q.val();
        self.wishes.next.select = self.select.q.val();
        self.wishes.next.test = self.test.q.val();
        self.wishes.next.test_pin = self.test_pin.q.val().get_bits::<6>(0);
        self.wishes.next.test_blinks = self.test_pin.q.val().get_bit(6);
    }
}
