//! The test patterns: their list, their gateware and their software models.

mod font;
pub mod geometry;
pub mod layout;
pub mod model;
pub mod painter;
pub mod threshold;

use crate::prelude::*;
use serde::{Deserialize, Serialize};

macro_rules! patterns {
    ($($variant:ident $name:literal $purpose:literal,)*) => {
        /// A picture that the gateware can draw. Its place in this list is its number in the serial protocol,
        /// so new ones go at the end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, LogicState)]
        pub enum Pattern {
            $(#[doc = $purpose] #[serde(rename = $name)] $variant,)*
        }

        impl Pattern {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it shows, and what it is for.
            pub fn purpose(self) -> &'static str {
                match self { $(Self::$variant => $purpose,)* }
            }
        }
    };
}

patterns! {
    Card "card" "test card: border, bars, ramps, and marks for mapping, depth and port order",
    White "white" "full white: dark dots, uniformity",
    Black "black" "full black: bright dots, light leaks",
    Red "red" "full red",
    Green "green" "full green",
    Blue "blue" "full blue",
    Grey25 "grey25" "a quarter of full scale",
    Grey50 "grey50" "half of full scale: stains, image retention",
    Grey75 "grey75" "three quarters of full scale",
    Bars "bars" "eight colour bars",
    GreyRamp "grey-ramp" "black to white, one step to a pixel: stuck or swapped bits",
    ColourRamps "colour-ramps" "a red, a green, a blue and a grey ramp",
    HStripes "h-stripes" "white and black rows in turn: the highest supply current",
    VStripes "v-stripes" "white and black columns in turn",
    Dots "dots" "half-scale subpixels on and off in turn: flicker, for setting VCOM",
    Checkerboard "checkerboard" "squares of 64 pixels: contrast",
    Crosshatch "crosshatch" "a one-pixel grid and border: geometry",
    Bits "bits" "one bit at a time, in a patch for each bit of each colour: a dead lane",
    Ports "ports" "one port at a time, in a band for each: a dead port",
    Moving "moving" "a moving bar and a frame counter: dropped or repeated frames",
    Coords "coords" "red = x, green = y, blue = x XOR y: every bit moves",
    Solid "solid" "any one colour, set with `ctl colour`",
    Source "source" "your own pixel source, in a build that has one",
}

impl Pattern {
    /// How many a bitstream offers: those before `source`, and that too if it has a picture.
    pub fn offered(has_picture: bool) -> usize {
        Self::Source as usize + usize::from(has_picture)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|pattern| pattern.name().eq_ignore_ascii_case(name))
    }
}

/// Like any `into` inside `#[hdl_gen]`, this is a plain wire in Verilog. A number past the list draws black in both.
impl From<Bits<5>> for Pattern {
    fn from(number: Bits<5>) -> Self {
        Self::ALL.get(number.index()).copied().unwrap_or(Self::Black)
    }
}
