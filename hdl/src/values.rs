//! The numbers of a mode, as the blocks take them: in a [`Tunable`](crate::tunable::Tunable).
//!
//! Each group is one slot of a [record](crate::universal::record), with its first field lowest. So a change to one is a
//! new version of that format.

use crate::prelude::*;

macro_rules! groups {
    ($($(#[$about:meta])* $name:ident { $($(#[$comment:meta])* $field:ident: $width:literal,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
        pub struct $name {
            $($(#[$comment])* pub $field: Bits<$width>,)*
        }

        /// A plain wire in Verilog.
        impl From<Bits<{ 0 $(+ $width)* }>> for $name {
            fn from(all: Bits<{ 0 $(+ $width)* }>) -> Self {
                let mut end = 0;
                Self { $($field: all.get_bits({ end += $width; end - $width }),)* }
            }
        }
    )*};
}

groups! {
    /// The counts at which something changes along a line or a frame.
    Marks {
        picture_end: 12,
        before_sync: 12,
        sync_end: 12,
        before_last: 12,
        starts_in_sync: 1,
    }

    /// Where the border, the ramp, the card's text and the moving bar lie.
    Guides {
        right: 12,
        bottom: 12,
        /// In fours of pixels.
        ramp_start: 10,
        text_top: 12,
        dot_log2: 3,
        bar_mask: 8,
    }

    /// The ramp's length.
    Ramp {
        log2: 4,
        /// The bits of a distance in fours that are set past its end.
        past: 11,
    }

    /// What the patterns need to know of the link.
    Brush {
        /// Pairs of bits beyond six.
        spare_pairs: 2,
        port_mask: 2,
        vesa_ink: 10,
        jeida_ink: 10,
    }

    /// The shape of the link.
    Shape {
        /// The pairs of least bits that VESA passes over.
        skipped_pairs: 2,
        /// DE, VS and HS, from the top: set where the panel wants the strobe active low.
        active_low: 3,
        /// Those of the board's that are in use.
        ports: 4,
        pairs: 24,
        /// Lanes 3 and 4.
        upper_lanes: 2,
    }

    /// The waits on the panel's way up, in milliseconds.
    Rising {
        off_ms: 13,
        supply_ms: 13,
        select_ms: 13,
        link_ms: 13,
    }

    /// Those on its way down.
    Falling {
        dim_ms: 13,
        unlink_ms: 13,
        deselect_ms: 13,
    }

    /// Those of the backlight.
    LampWaits {
        supply_ms: 13,
        pwm_ms: 13,
        tail_ms: 13,
        drain_ms: 13,
    }

    /// The PWM, and the panel's other pins.
    Lines {
        /// The period in clocks, less 100.
        carry_at: 20,
        least_percent: 7,
        /// The level of `lvds_sel` for each mapping.
        vesa_level: 1,
        jeida_level: 1,
        watches_det: 1,
        vcom_address: 7,
    }

    /// The panel's voltage, and its bounds as the meter gives them.
    Volts {
        millivolts: 16,
        least: 13,
        most: 13,
    }

    /// The settings that a mode starts with.
    Start {
        pattern: 5,
        jeida: 1,
        brightness: 7,
        remap: 32,
    }

    /// What the PLL is told, and the port clocks that must then come in the time of a gate.
    ClockSetting {
        word: 26,
        least: 16,
        most: 16,
    }

    /// A record's place in the flash, and what shows it.
    Standing {
        /// The slots that the buttons lead to.
        next_panel: 10,
        next_depth: 10,
        /// The panels in the flash. It is 0 in a record from the host.
        panels: 8,
        panel_lights: 7,
        depth_lights: 3,
        has_banner: 1,
        /// A dot of the banner is `1 << across` port clocks wide and `1 << down` lines tall.
        across: 2,
        down: 2,
    }

    /// The pictures in the flash.
    Show {
        /// The last block of a row, and a quarter of the line on which the last row begins.
        last_block: 8,
        last_fours: 10,
        is_tall: 1,
        /// In sectors: where the first begins, and from one to the next.
        first: 10,
        stride: 8,
        count: 8,
        /// How long each is shown, or 0 for ever.
        beats: 13,
    }
}

/// For each edge of the patterns' grid, whether the scan has passed it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Passed {
    pub columns: Bits<7>,
    pub rows: Bits<7>,
}

/// A byte on its way into a memory of 512, in the control domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct ByteWrite {
    pub enable: Bit,
    pub address: Bits<9>,
    pub data: Bits<8>,
}

/// All that a painter is told.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Drawing {
    pub guides: Guides,
    pub ramp: Ramp,
    pub brush: Brush,
    pub passed: Passed,
    /// The card's text.
    pub card: ByteWrite,
}

/// All that the supervisor is told.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Powering {
    pub rising: Rising,
    pub falling: Falling,
    pub lamp: LampWaits,
    pub carry_at: Bits<20>,
    pub least_percent: Bits<7>,
}

/// All that the console is told.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Briefing {
    /// These four are a [`Start`].
    pub pattern: Bits<5>,
    pub jeida: Bits<1>,
    pub brightness: Bits<7>,
    pub remap: Bits<32>,
    pub least_percent: Bits<7>,
    pub vcom_address: Bits<7>,
    pub last_pattern: Bits<5>,
    /// Another mode is wanted, so the power is not.
    pub leaving: Bit,
    /// The panel is off, and the settings are to be the first four.
    pub loading: Bit,
    /// One clock: switch the mapping.
    pub flipped: Bit,
}
