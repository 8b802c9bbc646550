//! The commands, and how a block is asked one and answers it.
//!
//! Every block that serves commands gets each [`Request`], and gives an [`Answer`]. The answers are joined with `|`.

use crate::prelude::*;
use std::ops::BitOr;

/// The top half of a wiring test's value, so that no mistake starts one.
pub const WIRING_KEY: u32 = 0x5754;
/// The BUF16821's identity register and what it holds, and its VCOM register.
pub const VCOM_ID_POINTER: u8 = 0x3d;
pub const VCOM_ID: u16 = 0x5927;
pub const VCOM_POINTER: u8 = 0x12;

/// An enum with the list of its variants, each at the place of its code.
macro_rules! codes {
    ($(#[$about:meta])* $name:ident { $($(#[$comment:meta])* $variant:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
        pub enum $name {
            $($(#[$comment])* $variant,)*
        }

        impl $name {
            pub const ALL: [Self; [$($name::$variant),*].len()] = [$(Self::$variant),*];
        }
    };
}

codes! {
    /// A command's place in this list is its code, so new ones go at the end.
    Command {
        /// Code 0 is never a command.
        Unknown,
        Identity,
        Status,
        GetColour,
        GetRemap,
        Pattern,
        Colour,
        Brightness,
        Mapping,
        Select,
        Power,
        Remap,
        WiringTest,
        I2cProbe,
        I2cRead,
        Vcom,
        Input,
        Text,
        TextCount,
        Cursor,
        Preset,
        Supply,
        Modes,
        Load,
        LoadWord,
        Slide,
        Slides,
    }
}

/// A plain wire in Verilog. It is given only the codes of [`Command::ALL`].
impl From<Bits<5>> for Command {
    fn from(code: Bits<5>) -> Self {
        Self::ALL.get(code.index()).copied().unwrap_or(Self::Unknown)
    }
}

codes! {
    /// The second byte of a reply.
    Outcome {
        Done,
        UnknownCommand,
        BadValue,
        /// Not allowed as things stand.
        Refused,
        /// No chip acknowledged.
        Unanswered,
        /// An I²C line is held low.
        BusStuck,
    }
}

impl Outcome {
    pub fn from_code(code: u8) -> Option<Self> {
        Self::ALL.get(usize::from(code)).copied()
    }
}

/// A request from the serial port.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Request {
    /// One clock. The rest has been steady for longer, and stays so until the clock after the answer.
    pub now: Bit,
    pub command: Command,
    pub value: Bits<32>,
}

/// What a block makes of a request, from the clock after `now`. It is all zeros if the command is not that block's.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Answer {
    /// The reply's value.
    pub result: Bits<32>,
    /// The command is one of its own.
    pub known: Bit,
    /// The rest is not ready yet.
    pub busy: Bit,
    /// There is to be no reply.
    pub silent: Bit,
    /// At most one of these four is high. Each is an [`Outcome`].
    pub bad_value: Bit,
    pub refused: Bit,
    pub unanswered: Bit,
    pub bus_stuck: Bit,
}

/// A result with no flag, so that `0.into()` is no answer at all.
impl From<u32> for Answer {
    fn from(result: u32) -> Self {
        Self { result: result.to_bits(), ..Self::default() }
    }
}

impl BitOr for Answer {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            result: self.result | other.result,
            known: self.known | other.known,
            busy: self.busy | other.busy,
            silent: self.silent | other.silent,
            bad_value: self.bad_value | other.bad_value,
            refused: self.refused | other.refused,
            unanswered: self.unanswered | other.unanswered,
            bus_stuck: self.bus_stuck | other.bus_stuck,
        }
    }
}
