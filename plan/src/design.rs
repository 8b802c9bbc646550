//! The one value that gateware is made from, and that a build stores.

use crate::bridge::PlannedInput;
use crate::{Core, UserSource};
use anyhow::{Result, ensure};
use lvdsgen_bsp::clock::{Clock, ClockNet, SERIAL_RATIO};
use lvdsgen_bsp::{Board, Pin, Signal, family::Family, multiboot::Multiboot, pll::Pll};
use lvdsgen_hdl::album::format::{Grid, Slide};
use lvdsgen_hdl::config::{Config, Extras};
use lvdsgen_hdl::picture::{live::LiveVideo, scanned::Scanned, source::PictureSource as _, still::Still};
use lvdsgen_hdl::{pixel::source::PixelSource, tester::Tester};
use lvdsgen_panel::{Hertz, Waiver};
use std::{ops::Deref, rc::Rc};

/// What is written as Verilog, simulated, built and verified. It reads as its [`Config`] too.
#[derive(Clone, Debug)]
pub struct Design {
    pub config: Config,
    pub picture: PlannedPicture,
    pub clocking: Clocking,
    pub target: Target,
    pub top: Top,
    /// The pairs come first, in the order of [`Link::pins`](lvdsgen_panel::Link::pins). With no board there are none.
    pub pins: Vec<Pin>,
    /// Where it departs from the panel's description.
    pub waivers: Vec<Waiver>,
}

/// What the pattern `source` shows.
#[derive(Clone, Debug)]
pub enum PlannedPicture {
    Patterns,
    User(UserSource),
    /// In block RAM.
    Still(Rc<Still>),
    /// In the flash.
    Album(Rc<[Slide]>),
    Video(PlannedInput),
}

impl PlannedPicture {
    pub fn user(&self) -> Option<&UserSource> {
        if let Self::User(source) = self { Some(source) } else { None }
    }

    pub fn slides(&self) -> &[Slide] {
        if let Self::Album(slides) = self { slides } else { &[] }
    }

    pub fn still(&self) -> Option<&Still> {
        if let Self::Still(still) = self { Some(still) } else { None }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Clocking {
    /// The frequency at the `clk` pin, which times the power steps. Where it is the control clock's, there is no divider.
    pub oscillator: Hertz,
    pub reference: Reference,
}

/// What the link's clocks are made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reference {
    Oscillator,
    /// The clock of the video input.
    Input,
    /// The user's own design makes them.
    External,
}

#[derive(Clone, Debug)]
pub enum Target {
    Board(Rc<Board>),
    /// Any FPGA. Only the core is made for that.
    Generic,
}

#[derive(Clone, Debug)]
pub enum Top {
    Tester,
    Core(Core),
}

impl Deref for Design {
    type Target = Config;

    fn deref(&self) -> &Config {
        &self.config
    }
}

impl Design {
    /// The same as the embeddable core. It fails if the design has anything that only the tester has.
    pub fn core(&self, core: Core) -> Result<Self> {
        ensure!(
            matches!(self.picture, PlannedPicture::Patterns),
            "the core takes its pixels from your design, so it has no --input, no --source and no --image"
        );
        ensure!(self.extras == Extras::default(), "the core has no --text and no --dither; leave them out");
        let reference = if core.external_clocks { Reference::External } else { self.clocking.reference };
        Ok(Self { top: Top::Core(core), clocking: Clocking { reference, ..self.clocking }, ..self.clone() })
    }

    /// Whether it has the input `supply_present_n`.
    pub fn senses_supply(&self) -> bool {
        matches!(self.target, Target::Generic) || self.pin(Signal::SupplyPresentN).is_some()
    }

    /// The board of a design that is not [generic](Target::Generic).
    pub fn board(&self) -> &Board {
        let Target::Board(board) = &self.target else { panic!("only the core is made with no board") };
        board
    }

    pub fn family(&self) -> &'static dyn Family {
        self.board().family
    }

    pub fn pin(&self, signal: Signal) -> Option<&Pin> {
        self.pins.iter().find(|pin| pin.signal == signal)
    }

    pub fn bridge(&self) -> Option<&PlannedInput> {
        if let PlannedPicture::Video(input) = &self.picture { Some(input) } else { None }
    }

    /// Whether it holds its PLL in reset at times.
    pub fn resets_pll(&self) -> bool {
        self.bridge().is_some() || self.extras.universal.is_some()
    }

    /// The clock of the shifters and the output flip-flops, which send a bit on each of its edges.
    pub fn serial_clock(&self) -> Hertz {
        // Undoes the rounding of the division by 3.5, so that a clock at a rating is not over it.
        Hertz((self.mode.clock.0 * SERIAL_RATIO * 1e3).round() / 1e3)
    }

    /// The setting of the board's PLL that makes it.
    pub fn pll(&self) -> Option<Rc<dyn Pll>> {
        self.pll_from(self.clocking.reference)
    }

    /// The same if it had that reference.
    pub fn pll_from(&self, reference: Reference) -> Option<Rc<dyn Pll>> {
        let Target::Board(board) = &self.target else { return None };
        match reference {
            _ if self.extras.universal.is_some() => board.family.tuning()?.pll(board.oscillator, self.serial_clock()),
            Reference::Oscillator => {
                board.family.pll(board.oscillator, self.serial_clock(), board.oscillator_is_on_pll())
            }
            Reference::Input => Some(board.family.video_input().pll(self.mode.clock).0),
            Reference::External => None,
        }
    }

    /// The net that carries the oscillator, which may have passed through the PLL.
    pub fn oscillator_net(&self) -> ClockNet {
        match (self.pll(), &self.target) {
            (Some(pll), _) => pll.oscillator(),
            (None, Target::Board(_)) => ClockNet::Passed,
            (None, Target::Generic) => ClockNet::Oscillator,
        }
    }

    /// What timing must close for. A bridge may be sent any clock that it lets through.
    pub fn clocks(&self) -> Vec<Clock> {
        let (bridge, ports) = (self.bridge(), self.panel.link.ports as f64);
        let serial = bridge.map_or(self.serial_clock().0, |it| it.window.fastest_clock().0 * SERIAL_RATIO);
        let clocks = [
            (ClockNet::Serial, serial),
            (ClockNet::Pixel, serial / self.family().pixel_period()),
            (ClockNet::Control, self.control_clock.0),
            (self.oscillator_net(), self.clocking.oscillator.0),
        ];
        let input = bridge.map(|_| (ClockNet::Input, serial / SERIAL_RATIO * ports));
        clocks.into_iter().chain(input).map(|(net, hz)| Clock { net, rate: Hertz(hz) }).collect()
    }

    /// The tester. If it shows a user's source, `instance` is called once for each port.
    pub fn tester(&self, instance: impl Fn(&UserSource) -> Result<Box<dyn PixelSource>>) -> Result<Tester> {
        let picture = match &self.picture {
            PlannedPicture::Patterns if !self.extras.reads_flash() => Scanned::patterns(self).boxed(),
            PlannedPicture::Patterns | PlannedPicture::Album(_) => Scanned::leading(self).boxed(),
            PlannedPicture::Still(still) => Scanned::still(self, still).boxed(),
            PlannedPicture::User(source) => {
                let ports = 0..self.panel.link.ports;
                Scanned::user(self, ports.map(|_| instance(source)).collect::<Result<_>>()?).boxed()
            }
            PlannedPicture::Video(_) => LiveVideo::new(self).boxed(),
        };
        Ok(Tester::new(self, picture, self.bridge().map(|input| &input.window)))
    }

    /// The name and text of each file that its own Verilog reads.
    pub fn data_files(&self) -> Vec<(&'static str, String)> {
        self.picture.still().map(|still| still.files(self.panel.link.ports)).unwrap_or_default()
    }

    /// The address in the flash at which its pictures end, or 0.
    pub fn pictures_end(&self) -> u32 {
        self.extras.album.map_or(0, |album| album.at + u32::from(album.count) * Grid::new(&self.mode).stride())
    }

    /// How it starts another design, if it is a preset.
    pub fn multiboot(&self) -> Option<&'static dyn Multiboot> {
        self.extras.boots().then(|| self.family().multiboot())?
    }
}
