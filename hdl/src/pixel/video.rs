//! The whole pixel domain of the panel tester.

use super::encoder::Encoder;
use super::pin_control::PinControl;
use super::raster::Raster;
use super::source::{DelayedSource, PixelSource};
use super::{Place, Rgb};
use crate::bridge::{input_timing::Live, port_demux::PortDemux};
use crate::cdc::guarded::GuardedRegister;
use crate::cdc::ping::Echo;
use crate::cdc::synchroniser::Synchroniser;
use crate::config::Config;
use crate::control::registers::Settings;
use crate::delay::Delay;
use crate::domain::Clocked;
use crate::pattern::Pattern;
use crate::pattern::painter::Painter;
use crate::prelude::*;

/// Draws the chosen pattern and encodes it. Every input but `live` comes from the control domain.
#[derive(LogicBlock)]
pub struct Video {
    pub clock: Signal<In, Clock>,
    /// Send video. Within [`Echo::CLOCKS`] of its fall, every LVDS pin is low.
    pub link: Signal<In, Bit>,
    /// Taken between frames, unless `changing` is high.
    pub settings: Signal<In, Settings>,
    pub changing: Signal<In, Bit>,
    /// The wiring test: raise `test_pin` alone.
    pub test: Signal<In, Bit>,
    pub test_pin: Signal<In, Bits<6>>,
    pub ping: Signal<In, Bit>,
    pub echo: Signal<Out, Bit>,
    pub word: Vec<Signal<Out, Bits<7>>>,
    /// For each pair: its N pin is the inverse of P. Otherwise N is low.
    pub drive: Signal<Out, Bits<24>>,
    /// Empty, or a bridge's video, which then sets the pace in place of the raster.
    pub live: Vec<Signal<In, Live>>,
    run: Synchroniser,
    testing: Synchroniser,
    heartbeat: Echo,
    sending: Signal<Local, Bit>,
    order: Signal<Local, Bits<8>>,
    place: Signal<Local, Place>,
    pixel: Signal<Local, Rgb>,
    now: GuardedRegister<Settings>,
    raster: Raster,
    /// A slow source of the user's makes the painters wait.
    late: Vec<Delay<Place>>,
    painter: Vec<Painter>,
    user: Vec<DelayedSource>,
    port_demux: Vec<PortDemux>,
    encoder: Encoder,
    pins: PinControl,
    source_pattern: Constant<Bits<5>>,
}

impl Video {
    /// `sources` is empty, or holds the user's source for each port.
    pub fn new(config: &Config, sources: Vec<Box<dyn PixelSource>>) -> Self {
        let ports = config.panel.link.ports;
        // A source's colour goes through the painter's last stage.
        let colour_due = sources.iter().map(|source| source.latency()).fold(Painter::LATENCY - 1, usize::max);
        let (clock, link, settings, changing, test, test_pin, ping, echo, drive) = Default::default();
        let (run, testing, heartbeat, sending, order, place, pixel, now) = Default::default();
        Self {
            clock,
            link,
            settings,
            changing,
            test,
            test_pin,
            ping,
            echo,
            word: several(config.pairs()),
            drive,
            live: Vec::new(),
            run,
            testing,
            heartbeat,
            sending,
            order,
            place,
            pixel,
            now,
            raster: Raster::new(&config.mode, ports, colour_due + 1),
            late: (0..ports).map(|_| Delay::new(colour_due + 1 - Painter::LATENCY)).collect(),
            painter: (0..ports).map(|_| Painter::new(&config.panel)).collect(),
            user: sources.into_iter().map(|source| DelayedSource::new(source, colour_due)).collect(),
            port_demux: Vec::new(),
            encoder: Encoder::new(config),
            pins: PinControl::new(config.pairs()),
            source_pattern: constant(Pattern::Source as u8),
        }
    }

    /// Shows a bridge's video as the pattern `source`, and draws the others on its timing.
    pub fn bridged(config: &Config) -> Self {
        let ports = config.panel.link.ports;
        let port_demux = (0..ports).map(|_| PortDemux::new(ports)).collect();
        Self { live: several(1), port_demux, ..Self::new(config, Vec::new()) }
    }
}

impl Clocked for Video {
    fn clock(&mut self) -> &mut Signal<In, Clock> {
        &mut self.clock
    }
}

impl Logic for Video {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, run, testing, heartbeat, now, raster, encoder, pins);
        self.run.d.next = self.link.val();
        self.testing.d.next = self.test.val();
        self.now.d.next = self.settings.val();
        self.now.changing.next = self.changing.val();
        self.heartbeat.ping.next = self.ping.val();
        self.echo.next = self.heartbeat.echo.val();
        self.now.load.next = self.raster.between_frames.val();
        self.sending.next = self.run.q.val();
        self.order.next = self.now.q.val().port_order;
        self.encoder.strobes.next = self.raster.strobes.val();

        self.raster.run.next = self.run.q.val();
        self.raster.order.next = self.order.val();
        for k in 0..self.painter.len() {
            self.late[k].clock.next = self.clock.val();
            self.late[k].d.next = self.raster.place[k].val();
            self.place.next = self.late[k].q.val();
            self.painter[k].port.clock.next = self.clock.val();
            self.painter[k].port.x.next = self.place.val().x;
            self.painter[k].port.y.next = self.place.val().y;
            self.painter[k].port.frame.next = self.place.val().frame;
            self.painter[k].pattern.next = self.now.q.val().pattern;
            self.painter[k].colour.next = self.now.q.val().colour;
            self.pixel.next.r = self.painter[k].port.r.val();
            self.pixel.next.g = self.painter[k].port.g.val();
            self.pixel.next.b = self.painter[k].port.b.val();
            self.encoder.pixel[k].next = self.pixel.val();
        }
        for k in 0..self.user.len() {
            self.user[k].clock.next = self.clock.val();
            self.user[k].place.next = self.raster.place[k].val();
            if self.now.q.val().pattern == self.source_pattern.val() {
                self.painter[k].colour.next = self.user[k].pixel.val();
            }
        }
        for k in 0..self.port_demux.len() {
            self.port_demux[k].clock.next = self.clock.val();
            self.port_demux[k].live.next = self.live[0].val();
            self.port_demux[k].run.next = self.run.q.val();
            self.port_demux[k].second.next = self.order.val().get_bit(2 * k);
            self.late[k].d.next = self.port_demux[k].place.val();
            if self.now.q.val().pattern == self.source_pattern.val() {
                self.painter[k].colour.next = self.port_demux[k].pixel.val();
            }
            self.encoder.strobes.next = self.port_demux[k].strobes.val();
            self.now.load.next = self.port_demux[k].between_frames.val();
            self.sending.next = self.run.q.val() & !self.port_demux[k].broken.val();
        }

        self.encoder.run.next = self.sending.val();
        self.encoder.jeida.next = self.now.q.val().jeida;
        self.pins.run.next = self.sending.val();
        self.pins.take.next = self.now.loading.val();
        self.pins.inverted.next = self.settings.val().inverted;
        self.pins.test.next = self.testing.q.val();
        self.pins.test_pin.next = self.test_pin.val();
        for i in 0..self.word.len() {
            self.pins.plain[i].next = self.encoder.word[i].val();
            self.word[i].next = self.pins.word[i].val();
        }
        self.drive.next = self.pins.drive.val();
    }
}
