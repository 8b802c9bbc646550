//! The cable between board and panel, and the list of things that go wrong with it.

use lvdsgen_hdl::remap::Remap as Slips;
use lvdsgen_panel::Link;

/// A cable with some wiring slips.
#[derive(Clone, Debug)]
pub struct Cable {
    inverted: u32,
    /// For each byte of the board's pairs, where its bits arrive. `None` if every pair goes straight through.
    routes: Option<Box<[[u32; 256]; 3]>>,
}

impl Cable {
    pub fn new(link: &Link, slips: &Slips) -> Self {
        let pairs = link.lanes() + 1;
        let ports = slips.port_order.iter().zip(&slips.lane_order);
        let ends: Vec<_> = ports.flat_map(|(port, lanes)| lanes.iter().map(move |lane| port * pairs + lane)).collect();
        let route =
            |bits: usize| ends.iter().enumerate().fold(0, |out, (pair, end)| out | (bits as u32 >> pair & 1) << end);
        let crossed = ends.iter().enumerate().any(|(pair, end)| pair != *end);
        let routes =
            crossed.then(|| Box::new([0, 8, 16].map(|shift| std::array::from_fn(|byte| route(byte << shift)))));
        Self { inverted: slips.inverted, routes }
    }

    /// The part of a fault that is crossed wires, if any.
    pub(crate) fn with_fault(link: &Link, fault: Fault) -> Self {
        let mut slips = Slips::none(link);
        match fault {
            Fault::SwappedPorts => slips.port_order.swap(0, 1),
            Fault::SwappedLanes => slips.lane_order[0].swap(0, 1),
            Fault::InvertedPair => slips.inverted = 1,
            Fault::InvertedSyncPair => slips.inverted = 1 << 2,
            Fault::InvertedClock => slips.inverted = 1 << link.lanes(),
            _ => {}
        }
        Self::new(link, &slips)
    }

    /// What the panel's P and N pins see when the board drives these.
    #[inline]
    pub fn carry(&self, p: u32, n: u32) -> (u32, u32) {
        let swap = (p ^ n) & self.inverted;
        let route = |legs: u32| match &self.routes {
            None => legs,
            Some(routes) => {
                routes.iter().zip(legs.to_le_bytes()).fold(0, |out, (to, byte)| out | to[usize::from(byte)])
            }
        };
        (route(p ^ swap), route(n ^ swap))
    }
}

macro_rules! faults {
    ($($variant:ident $name:literal, $symptom:literal, $cause:literal, $cure:literal;)*) => {
        /// A common slip of a panel bring-up.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Fault {
            $(#[doc = $cause] $variant,)*
        }

        impl Fault {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What a person sees.
            pub fn symptom(self) -> &'static str {
                match self { $(Self::$variant => $symptom,)* }
            }

            pub fn cause(self) -> &'static str {
                match self { $(Self::$variant => $cause,)* }
            }

            pub fn cure(self) -> &'static str {
                match self { $(Self::$variant => $cure,)* }
            }
        }
    };
}

faults! {
    WrongMapping "wrong-mapping",
        "Colour bars look right, but ramps break into bands and photographs look solarised",
        "The board sends VESA and the panel reads JEIDA, or the other way round",
        "Choose the other mapping with `--mapping` or `ctl mapping`, and check the wire to `lvds_sel`";
    ShallowData "18-bit-data",
        "A dim, grey picture on a VESA panel; coarse ramps on a JEIDA one",
        "The board sends 6 bits to a colour on three lanes, and the panel takes more",
        "Build with the panel's own `--depth`, and wire all of its lanes";
    SwappedPorts "swapped-ports",
        "Fuzzy text, and jagged diagonals",
        "Ports 1 and 2 are exchanged, so neighbouring columns are too",
        "Use `--port-order 2,1` (on four ports, `2,1,3,4`) or `ctl port-order`";
    InvertedPair "inverted-pair",
        "A steady picture in false colours: black turns reddish",
        "P and N of port1_d0 are crossed",
        "Use `--invert port1_d0` or `ctl invert`";
    InvertedSyncPair "inverted-sync-pair",
        "No picture",
        "P and N of port1_d2, which carries DE, are crossed",
        "Use `--invert port1_d2` or `ctl invert`";
    InvertedClock "inverted-clock",
        "No picture",
        "P and N of port1_clk are crossed",
        "Use `--invert port1_clk` or `ctl invert`";
    SwappedLanes "swapped-lanes",
        "Black and white look right, but red and green are mixed up",
        "port1_d0 and port1_d1 are exchanged",
        "Exchange the two pairs, or build with `--lane-order`";
    RotatedSlots "rotated-slots",
        "No picture",
        "The data lies two slots late against the clock, as when slots are counted from another edge",
        "Make all pairs equally long. In a transmitter of your own, send 1100011 on the clock lane";
    OpenLane "open-lane",
        "A steady picture with a green cast, or with green noise",
        "port1_d1 is not connected. It is shown reading high; a real input may float",
        "Follow both legs of the pair with a multimeter, and mend the joint";
    DeadPort "dead-port",
        "Fine black vertical lines and a dim picture; some panels show nothing",
        "The last port is not connected",
        "Wire every port, and check that `--ports` is what the panel has";
}

impl Fault {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|fault| fault.name().eq_ignore_ascii_case(name))
    }
}
