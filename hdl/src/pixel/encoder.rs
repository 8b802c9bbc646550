//! The pixel domain's side of the back half, from every port's pixel to every pair's word.
//!
//! The [`Supervisor`](crate::control::supervisor::Supervisor) is its other side, in the control domain. The tester, a
//! bridge and the core all contain both, and only join their `link`, `ping` and `echo`.

use super::lane_order::LaneOrder;
use super::mapper::Mapper;
use super::pin_control::PinControl;
use super::{Rgb, Strobes};
use crate::cdc::ping::Echo;
use crate::cdc::synchroniser::Synchroniser;
use crate::config::Config;
use crate::domain::Domain;
use crate::prelude::*;
use crate::tunable::Tunable;
use crate::values::Shape;

/// Sends pixels for as long as the supervisor allows the link, and shows it that this clock runs. Pixel domain; one
/// clock from `pixel` to `word`.
#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: Signal<In, Clock>,
    /// From the supervisor: send video. Within [`Echo::CLOCKS`] of its fall, every LVDS pin is low.
    pub link: Signal<In, Bit>,
    /// From the supervisor's watchdog.
    pub ping: Signal<In, Bit>,
    /// Back to it.
    pub echo: Signal<Out, Bit>,
    /// `link`, in this domain.
    pub run: Signal<Out, Bit>,
    /// The picture has faltered, so the pins go low now.
    pub broken: Signal<In, Bit>,
    /// The mapping is JEIDA, not VESA.
    pub jeida: Signal<In, Bit>,
    /// DE, HS and VS, active high.
    pub strobes: Signal<In, Strobes>,
    /// Each port's colour.
    pub pixel: Vec<Signal<In, Rgb>>,
    /// `inverted` may be read now.
    pub take: Signal<In, Bit>,
    /// For each pair: its wires are crossed.
    pub inverted: Signal<In, Bits<24>>,
    /// The wiring test: raise `test_pin` alone. It is ignored while the link is on.
    pub test: Signal<In, Bit>,
    /// Twice the pair's number, plus one for its N pin.
    pub test_pin: Signal<In, Bits<6>>,
    /// Each pair's next seven bits. Bit 6 goes first.
    pub word: Vec<Signal<Out, Bits<7>>>,
    /// For each pair: its N pin is the inverse of P. Otherwise N is low.
    pub drive: Signal<Out, Bits<24>>,
    /// In a universal design: the shape of the link.
    pub(crate) shape: Tunable<Shape>,
    sending: Signal<Local, Bit>,
    linked: Synchroniser,
    heartbeat: Echo,
    mapper: Vec<Domain<Mapper>>,
    cable: LaneOrder,
    pins: PinControl,
}

impl Encoder {
    /// `pixels` has, for each of the board's ports, the one of `pixel` that it sends.
    pub fn new(config: &Config, pixels: &[usize]) -> Self {
        let link = &config.panel.link;
        fill!(Encoder {
            pixel: several(link.ports),
            word: several(config.pairs()),
            mapper: (0..link.ports).map(|_| Mapper::planned(link, &config.mode).into()).collect(),
            cable: LaneOrder::new(config, pixels),
            pins: PinControl::new(config.pairs()),
        })
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, linked, heartbeat, pins);
        self.linked.d.next = self.link.val();
        self.run.next = self.linked.q.val();
        self.heartbeat.ping.next = self.ping.val();
        self.echo.next = self.heartbeat.echo.val();
        self.sending.next = self.linked.q.val() & !self.broken.val();
        for k in 0..self.mapper.len() {
            self.mapper[k].clock.next = self.clock.val();
            self.mapper[k].run.next = self.sending.val();
            self.mapper[k].jeida.next = self.jeida.val();
            self.mapper[k].strobes.next = self.strobes.val();
            self.mapper[k].pixel.next = self.pixel[k].val();
            for i in 0..6 {
                self.cable.lane[6 * k + i].next = self.mapper[k].lanes.val().get_bits::<7>(7 * i);
            }
        }
        for _driven in 0..self.shape.count() {
            self.pins.used.next = self.shape.val().pairs;
            for k in 0..self.mapper.len() {
                self.mapper[k].shape.next = self.shape.val();
                self.mapper[k].run.next = self.sending.val() & self.shape.val().ports.get_bit(k);
            }
        }
        self.pins.run.next = self.sending.val();
        self.pins.take.next = self.take.val();
        self.pins.inverted.next = self.inverted.val();
        self.pins.test.next = self.test.val();
        self.pins.test_pin.next = self.test_pin.val();
        for i in 0..self.word.len() {
            self.pins.plain[i].next = self.cable.pair[i].val();
            self.word[i].next = self.pins.word[i].val();
        }
        self.drive.next = self.pins.drive.val();
    }
}
