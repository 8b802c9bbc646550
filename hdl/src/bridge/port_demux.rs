//! One port's share of the input.

use super::input_timing::Live;
use crate::delay::Delay;
use crate::pattern::painter::Painter;
use crate::pixel::{Place, Rgb, Strobes};
use crate::prelude::*;

/// Stands in for the raster and a pixel source on one port. Pixel domain.
///
/// `pixel` is in time for the painter's last stage, and `strobes` for what the painter makes of `place`.
#[derive(LogicBlock)]
pub struct PortDemux {
    pub clock: Signal<In, Clock>,
    pub live: Signal<In, Live>,
    pub run: Signal<In, Bit>,
    /// This port reaches the panel's second.
    pub second: Signal<In, Bit>,
    pub place: Signal<Out, Place>,
    pub pixel: Signal<Out, Rgb>,
    pub strobes: Signal<Out, Strobes>,
    pub between_frames: Signal<Out, Bit>,
    pub broken: Signal<Out, Bit>,
    colour: Delay<Bits<24>>,
    due: Delay<Strobes>,
    gap: DFF<Bit>,
    two_ports: Constant<Bit>,
}

impl PortDemux {
    pub fn new(ports: usize) -> Self {
        let (clock, live, run, second, place, pixel, strobes, between_frames, broken, gap) = Default::default();
        let (colour, due) = (Delay::new(Painter::LATENCY - 1), Delay::new(Painter::LATENCY));
        let two_ports = Constant::new(ports == 2);
        Self { clock, live, run, second, place, pixel, strobes, between_frames, broken, colour, due, gap, two_ports }
    }
}

impl Logic for PortDemux {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, colour, due);
        dff_setup!(self, clock, gap);
        self.colour.d.next = self.live.val().left;
        self.place.next.x = self.live.val().column;
        if self.two_ports.val() {
            self.place.next.x = (self.live.val().column << 1.index()).replace_bit(0, self.second.val());
            if self.second.val() {
                self.colour.d.next = self.live.val().right;
            }
        }
        self.place.next.y = self.live.val().row;
        self.place.next.frame = self.live.val().frame;
        // The top bits are repeated below, so that white stays white on a panel of ten.
        self.pixel.next.r = (bit_cast::<10, 8>(self.colour.q.val().get_bits::<8>(0)) << 2.index())
            | bit_cast::<10, 2>(self.colour.q.val().get_bits::<2>(6));
        self.pixel.next.g = (bit_cast::<10, 8>(self.colour.q.val().get_bits::<8>(8)) << 2.index())
            | bit_cast::<10, 2>(self.colour.q.val().get_bits::<2>(14));
        self.pixel.next.b = (bit_cast::<10, 8>(self.colour.q.val().get_bits::<8>(16)) << 2.index())
            | bit_cast::<10, 2>(self.colour.q.val().get_bits::<2>(22));
        self.due.d.next = self.live.val().strobes;
        self.strobes.next = self.due.q.val();
        self.gap.d.next = !self.run.val() | self.live.val().gap;
        self.between_frames.next = self.gap.q.val();
        self.broken.next = self.live.val().broken;
    }
}
