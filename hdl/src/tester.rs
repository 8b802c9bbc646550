//! The panel tester: all of the design but its clocks and serializer.

use crate::album::unit::AlbumUnit;
use crate::bridge::{Bridge, InputPins, Window, input_timing::Live};
use crate::config::Config;
use crate::control::button::Button;
use crate::control::console::Console;
use crate::control::i2c_commands::I2cPins;
use crate::control::preset_switch::PresetSwitch;
use crate::control::supervisor::{Health, Supervisor, Switches};
use crate::control::supply_meter::SupplyMeter;
use crate::domain::Domain;
use crate::flash_reader::FlashPins;
use crate::pattern::Pattern;
use crate::picture::source::{AnyPicture, PictureSource};
use crate::pixel::video::Video;
use crate::prelude::*;
use crate::protocol::{Answer, Identity};
use crate::text::unit::TextUnit;
use crate::universal::{tuner::PllPins, unit::UniversalUnit};
use lvdsgen_panel::Mapping;

/// The board's LEDs, from `led0` up.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Lights {
    /// In a design that winks, it is inverted for the last 128 of every 1,024 ms.
    pub lock: Bit,
    pub panel_power: Bit,
    pub link: Bit,
    pub backlight: Bit,
    /// Also any fault of the supply.
    pub link_fault: Bit,
    pub backlight_fault: Bit,
    pub wiring_test: Bit,
    /// Blinks for as long as the oscillator runs. In a preset, it blinks that one's number.
    pub pulse: Bit,
}

/// The panel tester: patterns, power steps and the serial port. Control and pixel domains; five clocks from a position
/// to its words.
///
/// `word` and `drive` are in the pixel domain, and every other output in the control domain. Inputs may change at any
/// time.
#[derive(LogicBlock)]
pub struct Tester {
    /// The clock of the power steps and the serial port.
    pub control_clock: Signal<In, Clock>,
    /// The clock of `word` and `drive`.
    pub pixel_clock: Signal<In, Clock>,
    /// The PLL is locked.
    pub lock: Signal<In, Bit>,
    /// Low when pressed.
    pub button: Signal<In, Bit>,
    /// The backlight converter reports a fault.
    pub det: Signal<In, Bit>,
    /// Low while the panel's supply is at its switch.
    pub supply_present_n: Signal<In, Bit>,
    /// The level of the clock line of that supply's meter. A design that has none ignores it.
    pub meter_scl: Signal<In, Bit>,
    /// The level of its data line.
    pub meter_sda: Signal<In, Bit>,
    /// Pull that clock line low.
    pub pull_meter_scl: Signal<Out, Bit>,
    /// Pull that data line low.
    pub pull_meter_sda: Signal<Out, Bit>,
    /// The serial line from the host.
    pub uart_rx: Signal<In, Bit>,
    /// The serial line to the host.
    pub uart_tx: Signal<Out, Bit>,
    /// The level of the I²C clock.
    pub scl: Signal<In, Bit>,
    /// The level of the I²C data line.
    pub sda: Signal<In, Bit>,
    /// What to do with the I²C pins.
    pub i2c_pins: Signal<Out, I2cPins>,
    /// The lines that switch the panel.
    pub switches: Signal<Out, Switches>,
    /// The power step, and any fault.
    pub health: Signal<Out, Health>,
    /// The LEDs, high when lit.
    pub lights: Signal<Out, Lights>,
    /// Each pair's next seven bits. Bit 6 goes first.
    pub word: Vec<Signal<Out, Bits<7>>>,
    /// For each pair: its N pin is the inverse of P. Otherwise N is low.
    pub drive: Signal<Out, Bits<24>>,
    /// The clock of the board's video input. A design that has none ignores it.
    pub in_clock: Signal<In, Clock>,
    /// That input's colour and DE.
    pub in_pins: Signal<In, InputPins>,
    /// Half of `in_clock`, or else low.
    pub in_half: Signal<Out, Bit>,
    /// Holds the PLL in reset. It is low unless the PLL follows the video input, or is set at run time.
    pub pll_reset: Signal<Out, Bit>,
    /// Configure the chip anew. It is low unless the design is a preset.
    pub boot: Signal<Out, Bit>,
    /// With this preset.
    pub next_preset: Signal<Out, Bits<2>>,
    /// In a design that reads the flash: to that.
    pub flash: Vec<Signal<Out, FlashPins>>,
    /// From it: `miso` above `mosi`.
    pub from_flash: Vec<Signal<In, Bits<2>>>,
    /// In a universal design: what sets its PLL.
    pub pll: Vec<Signal<Out, PllPins>>,
    /// The buttons for the panel, the mapping and the depth, from bit 0, low when pressed.
    pub buttons: Vec<Signal<In, Bits<3>>>,
    picture: AnyPicture,
    album: Vec<AlbumUnit>,
    universal: Vec<UniversalUnit>,
    /// The panel is not wanted, and nothing else is going on.
    resting: Vec<Signal<Local, Bit>>,
    bridge: Vec<Bridge>,
    key: Button,
    console: Domain<Console>,
    supervisor: Domain<Supervisor>,
    video: Domain<Video>,
    text: Vec<TextUnit>,
    presets: Vec<Domain<PresetSwitch>>,
    meter: Vec<Domain<SupplyMeter>>,
    /// The answers of the extras, joined.
    answer: Signal<Local, Answer>,
    milliseconds: DFF<Bits<11>>,
    pin_high: DFF<Bit>,
    /// The level of `lvds_sel` for each mapping.
    vesa_level: Constant<Bit>,
    jeida_level: Constant<Bit>,
    watches_det: Constant<Bit>,
    winks: Constant<Bit>,
    no_video: Constant<Live>,
    supply_wrong: Signal<Local, Bit>,
}

impl Tester {
    /// With a video `input`, the panel is only powered while that is inside its window.
    pub fn new(config: &Config, picture: Box<dyn PictureSource>, input: Option<&Window>) -> Self {
        let patterns = Pattern::offered(picture.has_picture());
        let identity = Identity { input_bits: input.map_or(0, |it| it.bits as u8), ..Identity::new(config, patterns) };
        let video = Video::new(config, picture.has_picture());
        let level = |mapping| Constant::new(config.panel.link.select_level(mapping));
        let meter = || SupplyMeter::new(config.clocks_per_bit(), &config.panel).into();
        let (universal, count) = (config.extras.universal, config.extras.universal.iter().len());
        let readers = usize::from(config.extras.reads_flash());
        let mut tester = fill!(Tester {
            pll: several(count),
            flash: several(readers),
            from_flash: several(readers),
            album: (0..readers).map(|_| AlbumUnit::new(config)).collect(),
            buttons: several(count),
            resting: several(count),
            universal: Vec::from_iter(universal.map(|it| UniversalUnit::new(it, &identity))),
            word: several(config.pairs()),
            picture: AnyPicture::new(picture),
            bridge: Vec::from_iter(input.map(|window| Bridge::new(config, window))),
            no_video: Constant::new(Live::default()),
            meter: Vec::from_iter(config.board_facts.has_meter.then(meter)),
            key: Button::new(Button::HOLD_MS),
            console: Console::new(config, &identity).into(),
            supervisor: Supervisor::planned(config).into(),
            video: video.into(),
            text: Vec::from_iter(config.extras.text.then(|| TextUnit::new(config))),
            presets: Vec::from_iter(config.extras.preset.map(|preset| PresetSwitch::new(preset).into())),
            vesa_level: level(Mapping::Vesa),
            jeida_level: level(Mapping::Jeida),
            watches_det: Constant::new(config.watches_det()),
            winks: Constant::new(config.board_facts.winks),
        });
        // This makes the blocks of a universal design take their values as inputs.
        universal.into_iter().for_each(|_| tester.connect_all());
        tester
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

        self.supervisor.wanted.next = self.console.wishes.val().power;
        self.supervisor.test_wanted.next = self.console.wishes.val().test;
        self.supervisor.percent.next = self.console.wishes.val().brightness;
        if self.console.wishes.val().select != 0 {
            self.supervisor.select.next = self.console.wishes.val().select == 2;
        } else if self.console.settings.val().jeida {
            self.supervisor.select.next = self.jeida_level.val();
        } else {
            self.supervisor.select.next = self.vesa_level.val();
        }
        self.supervisor.lock.next = self.lock.val();
        self.supervisor.echo.next = self.video.echo.val();
        self.supervisor.det.next = self.det.val() & self.watches_det.val();

        self.answer.next = 0.into();
        self.supply_wrong.next = false;
        self.console.meter.next.fitted = false;
        self.console.meter.next.silent = false;
        self.console.meter.next.wrong = false;
        self.console.meter.next.tripped = false;
        self.pull_meter_scl.next = false;
        self.pull_meter_sda.next = false;
        for i in 0..self.meter.len() {
            self.meter[i].clock.next = self.control_clock.val();
            self.meter[i].request.next = self.console.request.val();
            self.meter[i].link.next = self.supervisor.link.val();
            self.meter[i].powered.next = self.supervisor.switches.val().panel_power;
            self.meter[i].absent.next = self.supervisor.health.val().no_supply;
            self.meter[i].wanted.next = self.console.wishes.val().power;
            self.meter[i].scl.next = self.meter_scl.val();
            self.meter[i].sda.next = self.meter_sda.val();
            self.pull_meter_scl.next = self.meter[i].pull_scl.val();
            self.pull_meter_sda.next = self.meter[i].pull_sda.val();
            self.console.meter.next = self.meter[i].state.val();
            self.supply_wrong.next = self.meter[i].unfit.val();
            self.answer.next = self.meter[i].answer.val();
        }
        self.supervisor.supply_present_n.next = self.supply_present_n.val();
        self.supervisor.supply_wrong.next = self.supply_wrong.val();

        self.pin_high.d.next = self.supervisor.test.val()
            & (!self.console.wishes.val().test_blinks | self.milliseconds.q.val().get_bit(10));
        self.video.link.next = self.supervisor.link.val();
        self.video.settings.next = self.console.settings.val();
        self.video.changing.next = self.console.changing.val();
        self.video.test.next = self.pin_high.q.val();
        self.video.test_pin.next = self.console.wishes.val().test_pin;
        self.video.ping.next = self.supervisor.ping.val();

        self.picture.port.pixel_clock.next = self.pixel_clock.val();
        self.picture.port.run.next = self.video.run.val();
        self.picture.port.order.next = self.video.order.val();
        self.video.scan.next = self.picture.port.scan.val();
        for k in 0..self.video.colour.len() {
            self.video.colour[k].next = self.picture.port.colour[k].val();
        }

        self.supervisor.picture_ready.next = true;
        self.picture.port.live.next = self.no_video.val();
        self.in_half.next = false;
        self.pll_reset.next = false;
        for k in 0..self.console.input_mode.len() {
            self.console.input_mode[k].next = 0.into();
        }
        for i in 0..self.bridge.len() {
            self.bridge[i].in_clock.next = self.in_clock.val();
            self.bridge[i].pins.next = self.in_pins.val();
            self.in_half.next = self.bridge[i].half.val();
            self.bridge[i].pixel_clock.next = self.pixel_clock.val();
            self.bridge[i].run.next = self.video.run.val();
            self.picture.port.live.next = self.bridge[i].live.val();
            self.bridge[i].control_clock.next = self.control_clock.val();
            self.bridge[i].tick.next = self.supervisor.tick.val();
            self.bridge[i].lock.next = self.lock.val();
            self.pll_reset.next = self.bridge[i].pll_reset.val();
            self.supervisor.picture_ready.next = self.bridge[i].ready.val();
            self.console.input_mode[0].next = self.bridge[i].size.val();
            self.console.input_mode[1].next = self.bridge[i].totals.val();
            self.console.input_mode[2].next = self.bridge[i].state.val();
            self.console.input_mode[3].next = self.bridge[i].gate.val();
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
        self.lights.next.lock =
            self.supervisor.health.val().alive ^ (self.winks.val() & self.milliseconds.q.val().get_bits::<3>(7).all());
        self.lights.next.panel_power = self.supervisor.switches.val().panel_power;
        self.lights.next.link = self.supervisor.link.val();
        self.lights.next.backlight = self.supervisor.switches.val().backlight_on;
        self.lights.next.link_fault = self.supervisor.health.val().link_fault
            | self.supervisor.health.val().supply_fault
            | self.supervisor.health.val().no_supply
            | self.supply_wrong.val();
        self.lights.next.backlight_fault = self.supervisor.health.val().backlight_fault;
        self.lights.next.wiring_test = self.supervisor.test.val();
        self.lights.next.pulse = self.milliseconds.q.val().get_bit(9);

        self.console.swapped.next = false;
        self.boot.next = false;
        self.next_preset.next = 0.into();
        for i in 0..self.text.len() {
            self.text[i].control_clock.next = self.control_clock.val();
            self.text[i].tick.next = self.supervisor.tick.val();
            self.text[i].request.next = self.console.request.val();
            self.answer.next = self.answer.val() | self.text[i].answer.val();
            self.text[i].asked.next =
                bit_cast::<6, 5>(self.console.settings.val().pattern).replace_bit(5, self.console.settings.val().jeida);
            self.text[i].lit.next = self.supervisor.switches.val().backlight_on;
            self.text[i].pixel_clock.next = self.pixel_clock.val();
            self.text[i].scan.next = self.picture.port.scan.val();
            self.text[i].order.next = self.video.order.val();
            self.text[i].shown.next = bit_cast::<6, 5>(self.video.pattern.val()).replace_bit(5, self.video.jeida.val());
            for k in 0..self.video.ink.len() {
                self.video.ink[k].next = self.text[i].ink[k].val();
            }
        }
        for i in 0..self.presets.len() {
            self.presets[i].clock.next = self.control_clock.val();
            self.presets[i].tick.next = self.supervisor.tick.val();
            self.presets[i].down.next = self.key.down.val();
            self.presets[i].request.next = self.console.request.val();
            self.presets[i].step.next = self.supervisor.health.val().step;
            self.presets[i].switches.next = self.supervisor.switches.val();
            self.answer.next = self.answer.val() | self.presets[i].answer.val();
            if self.presets[i].keep_off.val() {
                self.supervisor.wanted.next = false;
                self.supervisor.test_wanted.next = false;
            }
            self.console.swapped.next = self.presets[i].swapped.val();
            self.boot.next = self.presets[i].boot.val();
            self.next_preset.next = self.presets[i].chosen.val();
            self.lights.next.pulse = self.presets[i].light.val();
        }
        for i in 0..self.album.len() {
            self.album[i].control_clock.next = self.control_clock.val();
            self.album[i].beat.next = self.supervisor.tick.val() & self.milliseconds.q.val().get_bits::<7>(0).all();
            self.album[i].may_read.next = self.supervisor.health.val().alive;
            self.album[i].pattern.next = self.console.settings.val().pattern;
            self.album[i].lit.next = self.supervisor.switches.val().backlight_on;
            self.album[i].tapped.next = self.key.tapped.val();
            self.console.tapped.next = self.key.tapped.val() & !self.album[i].takes_tap.val();
            self.album[i].request.next = self.console.request.val();
            self.answer.next = self.answer.val() | self.album[i].answer.val();
            self.flash[i].next = self.album[i].flash.val();
            self.album[i].levels.next = self.from_flash[i].val();
            self.album[i].pixel_clock.next = self.pixel_clock.val();
            self.album[i].run.next = self.video.run.val();
            self.album[i].ahead.next = self.picture.port.ahead[i].val();
            self.album[i].order.next = self.video.order.val();
            for k in 0..self.video.colour.len() {
                self.video.colour[k].next = self.album[i].colour[k].val();
            }
            if self.album[i].fault.val() {
                self.lights.next.link_fault = true;
            }
        }
        for i in 0..self.universal.len() {
            self.universal[i].control_clock.next = self.control_clock.val();
            self.universal[i].tick.next = self.supervisor.tick.val();
            self.universal[i].request.next = self.console.request.val();
            self.answer.next = self.answer.val() | self.universal[i].answer.val();
            self.resting[i].next = !self.console.wishes.val().power & !self.console.wishes.val().test;
            self.console.tapped.next = self.key.tapped.val() & !self.resting[i].val() & !self.album[i].takes_tap.val();
            self.universal[i].tapped.next = self.key.tapped.val() & self.resting[i].val();
            self.universal[i].down.next = self.key.down.val();
            self.universal[i].buttons.next = self.buttons[i].val();
            self.universal[i].step.next = self.supervisor.health.val().step;
            self.universal[i].switches.next = self.supervisor.switches.val();
            self.universal[i].asked_jeida.next = self.console.settings.val().jeida;
            self.flash[i].next = self.album[i].flash.val() | self.universal[i].flash.val();
            self.universal[i].miso.next = self.from_flash[i].val().get_bit(1);
            self.album[i].may_read.next = self.supervisor.health.val().alive & !self.universal[i].changing.val();
            self.album[i].show.next = self.universal[i].show.val();
            self.album[i].in_group.next = self.universal[i].in_group.val();
            self.universal[i].lock.next = self.lock.val();
            self.pll_reset.next = self.universal[i].pll_reset.val();
            self.pll[i].next = self.universal[i].pll.val();

            if self.universal[i].keep_off.val() {
                self.supervisor.wanted.next = false;
                self.supervisor.test_wanted.next = false;
            }
            // So the off time counts only once there is a mode.
            self.supervisor.supply_wrong.next = self.supply_wrong.val() | !self.universal[i].valid.val();
            self.supervisor.lock.next = self.lock.val() & self.universal[i].clock_right.val();
            self.supervisor.det.next = self.det.val() & self.universal[i].watches_det.val();
            if self.console.wishes.val().select == 0 {
                self.supervisor.select.next = self.universal[i].select.val();
            }
            self.supervisor.powering.next = self.universal[i].powering.val();
            self.console.briefing.next = self.universal[i].briefing.val();
            self.console.swapped.next = self.universal[i].swapped.val();
            for k in 0..self.meter.len() {
                self.meter[k].volts.next = self.universal[i].volts.val();
            }

            self.universal[i].pixel_clock.next = self.pixel_clock.val();
            self.universal[i].run.next = self.video.run.val();
            self.universal[i].scan.next = self.picture.port.scan.val();
            self.universal[i].pattern.next = self.video.pattern.val();
            self.universal[i].jeida.next = self.video.jeida.val();
            self.picture.port.h_marks.next = self.universal[i].h_marks.val();
            self.picture.port.v_marks.next = self.universal[i].v_marks.val();
            self.video.drawing.next = self.universal[i].drawing.val();
            self.video.card_clock.next = self.control_clock.val();
            self.video.in_group.next = self.universal[i].in_group.val();
            self.video.shape.next = self.universal[i].shape.val();
            for k in 0..self.video.ink.len() {
                self.video.ink[k].next = self.universal[i].ink.val();
            }

            if self.universal[i].fault.val() {
                self.lights.next.link_fault = true;
            } else if self.resting[i].val() & !self.supervisor.health.val().step.any() {
                self.lights.next.lock = self.universal[i].lights.val().get_bit(0);
                self.lights.next.panel_power = self.universal[i].lights.val().get_bit(1);
                self.lights.next.link = self.universal[i].lights.val().get_bit(2);
                self.lights.next.backlight = self.universal[i].lights.val().get_bit(3);
                self.lights.next.link_fault = self.universal[i].lights.val().get_bit(4);
                self.lights.next.backlight_fault = self.universal[i].lights.val().get_bit(5);
                self.lights.next.wiring_test = self.universal[i].lights.val().get_bit(6);
            }
        }
        self.console.answer.next = self.answer.val();
    }
}
