//! What a chip family needs for a universal design: a PLL that is set at run time.

use crate::pll::Pll;
use lvdsgen_panel::Hertz;
use std::rc::Rc;

/// How a family does that.
pub trait Tuning: Sync {
    /// Every serial clock that the running PLL can be set to, with the word that does it.
    fn words(&self, reference: Hertz) -> Vec<(Hertz, u32)>;
    /// How many of the word's bits are shifted in. With none, it is given side by side.
    fn shifted_bits(&self) -> u32;
    /// The bits of the word on which the sources disagree.
    fn disputed_bits(&self) -> u32;
    /// The PLL, with the setting for `fastest` as its own. Its Verilog reads the 16 wires `pll_pins`: the data that is
    /// shifted in, its clock, and then the word.
    fn pll(&self, reference: Hertz, fastest: Hertz) -> Option<Rc<dyn Pll>>;
    fn model(&self, silicon: Silicon) -> Box<dyn TunedPll>;
    /// What its user must know of it, if the maker does not promise that it works.
    fn doubt(&self) -> Option<&'static str>;
}

/// How a real PLL may take its word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Silicon {
    #[default]
    FirstReading,
    SecondReading,
    /// It keeps the setting of the bitstream.
    IgnoresWord,
}

/// A model of that PLL, written from the sources and not from [`Tuning::words`].
pub trait TunedPll {
    /// Is shown each change of `pll_pins` or of its reset.
    fn see(&mut self, pins: u16, in_reset: bool);
    /// The clock that it gives after that reset, if it locks. `own` is that of the bitstream's setting.
    fn output(&self, reference: Hertz, own: Hertz) -> Option<Hertz>;
}
