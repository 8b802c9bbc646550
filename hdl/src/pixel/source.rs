//! The interface of a pixel source.

use super::{Place, Rgb};
use crate::delay::Delay;
use crate::prelude::*;
use crate::verilog::{interface_of, wires};

/// The signals of a [`PixelSource`].
#[derive(Default, LogicInterface)]
#[non_exhaustive]
pub struct PixelPort {
    /// The pixel clock.
    pub clock: Signal<In, Clock>,
    /// The column, from 0 at the left. With several ports, each instance sees every second or fourth one.
    pub x: Signal<In, Bits<12>>,
    /// The row, from 0 at the top.
    pub y: Signal<In, Bits<12>>,
    /// Frames since the link started, modulo 256.
    pub frame: Signal<In, Bits<8>>,
    /// Red. A panel of less than ten bits takes the top ones.
    pub r: Signal<Out, Bits<10>>,
    /// Green.
    pub g: Signal<Out, Bits<10>>,
    /// Blue.
    pub b: Signal<Out, Bits<10>>,
}

/// A rust-hdl block that gets coordinates and gives their colour a fixed number of clocks later.
///
/// Coordinates run on through the blanking, where the colour is ignored.
pub trait PixelSource: Block {
    /// The block's own [`PixelPort`] field.
    fn port(&mut self) -> &mut PixelPort;

    /// Clocks from `x` and `y` to their colour.
    fn latency(&self) -> usize;
}

/// A source of any type, as a child block.
pub struct AnySource(pub Box<dyn PixelSource>);

impl Logic for AnySource {
    fn update(&mut self) {}
}

impl Block for AnySource {
    fn connect_all(&mut self) {
        self.0.connect_all();
    }

    fn update_all(&mut self) {
        self.0.update_all();
    }

    fn has_changed(&self) -> bool {
        self.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}

/// Holds a source, and delays its coordinates so that the colour comes after a wanted latency. Pixel domain.
#[derive(LogicBlock)]
pub struct DelayedSource {
    pub clock: Signal<In, Clock>,
    pub place: Signal<In, Place>,
    pub pixel: Signal<Out, Rgb>,
    early: Delay<Place>,
    source: AnySource,
    /// What the source calls its port.
    _port: String,
}

impl DelayedSource {
    /// `latency` is at least the source's own.
    pub fn new(mut source: Box<dyn PixelSource>, latency: usize) -> Self {
        let id = source.port().x.id();
        let _port = interface_of(&*source, id);
        let (clock, place, pixel) = Default::default();
        let early = Delay::new(latency - source.latency());
        Self { clock, place, pixel, early, source: AnySource(source), _port }
    }
}

impl Logic for DelayedSource {
    fn update(&mut self) {
        self.early.clock.next = self.clock.val();
        self.early.d.next = self.place.val();
        let (port, place) = (self.source.0.port(), self.early.q.val());
        port.clock.next = self.clock.val();
        (port.x.next, port.y.next, port.frame.next) = (place.x, place.y, place.frame);
        self.pixel.next = Rgb { r: port.r.val(), g: port.g.val(), b: port.b.val() };
    }

    fn connect(&mut self) {
        self.early.clock.connect();
        self.early.d.connect();
        self.pixel.connect();
        let port = self.source.0.port();
        port.clock.connect();
        port.x.connect();
        port.y.connect();
        port.frame.connect();
    }

    fn hdl(&self) -> Verilog {
        let port = |name: &str| format!("source${}${name}", self._port);
        wires([
            ("early$clock".to_owned(), "clock".to_owned()),
            ("early$d".to_owned(), "place".to_owned()),
            (port("clock"), "clock".to_owned()),
            (format!("{{{}, {}, {}}}", port("frame"), port("y"), port("x")), "early$q".to_owned()),
            ("pixel".to_owned(), format!("{{{}, {}, {}}}", port("b"), port("g"), port("r"))),
        ])
    }
}
