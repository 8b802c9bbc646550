//! The parts that can be ordered, with the ratings that the circuit relies on.

/// One kind of thing on the parts list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    pub device: Device,
    /// As the parts list names it: `220 Ω, 1 %`.
    pub name: String,
    /// Empty, as are the next two, for what is chosen by its description alone.
    pub maker: &'static str,
    pub number: String,
    pub package: Package,
}

/// What a part is to a simulator. Its terminals come in SPICE's order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Device {
    Resistor(f64),
    Capacitor(f64),
    /// Drain, gate, source.
    Mosfet(&'static Mosfet),
    /// Input, output, enable, lockout, limit, slope, ground, and the timer if it has one.
    Efuse(&'static Chip),
    Connector,
    Supply,
    #[default]
    Other,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Package {
    pub name: &'static str,
    /// In KiCad's own libraries.
    pub footprint: &'static str,
    /// The pads of each terminal.
    pub pads: &'static [&'static [u8]],
}

const fn two_ended(name: &'static str, footprint: &'static str) -> Package {
    Package { name, footprint, pads: &[&[1], &[2]] }
}

/// An N-channel MOSFET, by its datasheet.
#[derive(Debug, PartialEq)]
pub struct Mosfet {
    pub maker: &'static str,
    pub number: &'static str,
    pub package: Package,
    pub drain_volts: f64,
    pub gate_volts: f64,
    pub amps: f64,
    /// The least and the most.
    pub threshold_volts: [f64; 2],
    /// The most, at the lowest gate voltage for which one is stated.
    pub on_ohms: f64,
    pub on_gate_volts: f64,
    pub input_farads: f64,
    /// From gate to drain.
    pub reverse_farads: f64,
}

impl Mosfet {
    /// SPICE's `kp`, if half of the on-resistance is the channel's at the highest threshold.
    pub fn gain(&self) -> f64 {
        2.0 / self.on_ohms / (self.on_gate_volts - self.threshold_volts[1])
    }
}

pub const BSS138: Mosfet = Mosfet {
    maker: "onsemi",
    number: "BSS138",
    package: Package { name: "SOT-23", footprint: "Package_TO_SOT_SMD:SOT-23", pads: &[&[3], &[1], &[2]] },
    drain_volts: 50.0,
    gate_volts: 20.0,
    amps: 0.22,
    threshold_volts: [0.8, 1.5],
    on_ohms: 6.0,
    on_gate_volts: 4.5,
    input_farads: 27e-12,
    reverse_farads: 6e-12,
};

/// An eFuse. Each pair is the least and the most.
#[derive(Debug, PartialEq)]
pub struct Chip {
    pub name: &'static str,
    /// What to order, and in which form it can be wired by hand.
    pub number: &'static str,
    pub form: &'static str,
    pub package: Package,
    /// The datasheet's names of its terminals, and what to do with its other pins.
    pub pins: &'static [&'static str],
    pub other_pins: &'static str,
    /// The supplies that it is used for, which leave room for ringing, and the most that its input bears.
    pub volts: [f64; 2],
    pub most_volts: f64,
    /// The threshold of its lockout.
    pub rising_volts: [f64; 2],
    /// What charges the slope's capacitor, and how much faster the output rises than that.
    pub slope_amps: [f64; 2],
    pub gain: f64,
    /// Its current limit, times the resistor that sets it.
    pub limit_volts: [f64; 2],
    pub least_limit_ohms: f64,
    pub on_ohms: f64,
    /// The heat that it takes in a short time before it shuts down. This is assumed.
    pub start_joules: f64,
}

impl Chip {
    /// These three are assumed, here as in `tps259474.lib`.
    pub const PIN_FARADS: f64 = 70e-12;
    pub const DELAY_VOLTS: f64 = 0.3;
    pub const WAKE_SECONDS: f64 = 50e-6;

    pub fn has_timer(&self) -> bool {
        self.pins.contains(&"ITIMER")
    }
}

/// From TI's SLVSFC9, as others have quoted its tables.
pub const TPS259474: Chip = Chip {
    name: "TPS259474L",
    number: "TPS259474LRPWR",
    form: "ready-soldered on a breakout, or on TI's TPS25947EVM",
    package: Package { name: "VQFN-HR-10", footprint: "", pads: &[&[5], &[6], &[1], &[2], &[9], &[7], &[8, 4], &[10]] },
    pins: &["IN", "OUT", "EN", "OVLO", "ILM", "dVdt", "GND", "ITIMER"],
    other_pins: "Pin 4, PGTH, goes to ground, and pin 3, PG, stays open.",
    volts: [2.7, 21.0],
    most_volts: 28.0,
    rising_volts: [1.183, 1.223],
    slope_amps: [0.81e-6, 3.82e-6],
    gain: 0.905,
    limit_volts: [2830.0, 3830.0],
    least_limit_ohms: 549.0,
    on_ohms: 0.045,
    start_joules: 0.1,
};

/// From TI's SLVSE94, likewise. It blocks a reverse current only with the two MOSFETs that its module has.
pub const TPS26630: Chip = Chip {
    name: "TPS26630",
    number: "TPS26630-33EVM",
    form: "on TI's evaluation module, with its blocking MOSFETs",
    package: Package { name: "module", footprint: "", pads: &[&[5, 6], &[17, 18], &[12], &[7], &[10], &[9], &[8, 15]] },
    pins: &["IN_SYS", "OUT", "SHDN", "OVP", "ILIM", "dVdT", "GND"],
    other_pins: "Pin 6, UVLO, goes to the input, and pin 15, PGTH, to ground. MODE stays open, so that a fault latches.",
    volts: [4.5, 36.0],
    most_volts: 60.0,
    rising_volts: [1.176, 1.224],
    slope_amps: [1.775e-6 * 23.5 / 25.0, 2.225e-6 * 26.0 / 25.0],
    gain: 25.0,
    limit_volts: [16.2e3, 19.8e3],
    least_limit_ohms: 3e3,
    on_ohms: 0.053,
    start_joules: 2.0,
};

/// The capacitors that may set a slope, smallest first.
pub const SLOPE_FARADS: [f64; 21] = [
    100e-12, 150e-12, 220e-12, 330e-12, 470e-12, 680e-12, 1e-9, 1.5e-9, 2.2e-9, 3.3e-9, 4.7e-9, 6.8e-9, 10e-9, 15e-9,
    22e-9, 33e-9, 47e-9, 68e-9, 100e-9, 150e-9, 220e-9,
];

/// The E96 values from 100 Ω to 9.76 MΩ, smallest first.
pub fn standard_ohms() -> impl DoubleEndedIterator<Item = f64> {
    (0..5 * 96).map(|step| (100.0 * 10f64.powf(f64::from(step % 96) / 96.0)).round() * 10f64.powi(step / 96))
}

/// A value as it is printed on a parts bag: `4.7 kΩ`, `100 nF`.
pub fn quantity(value: f64, unit: &str) -> String {
    let scales = [(1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")];
    let (scale, prefix) = scales.into_iter().find(|(scale, _)| value >= scale * 0.999).unwrap_or((1e-12, "p"));
    format!("{} {prefix}{unit}", (value / scale * 100.0).round() / 100.0)
}

/// A value with its unit in place of the decimal point, as part numbers have it: `4K7`, `220R`.
fn coded(value: f64, unit: char) -> String {
    let digits = value.to_string();
    if digits.contains('.') { digits.replace('.', &unit.to_string()) } else { format!("{digits}{unit}") }
}

impl Part {
    pub fn resistor(ohms: f64) -> Self {
        Self::resistor_in(ohms, two_ended("0603", "Resistor_SMD:R_0603_1608Metric"))
    }

    /// One that takes a pulse.
    pub fn large_resistor(ohms: f64) -> Self {
        Self::resistor_in(ohms, two_ended("1206", "Resistor_SMD:R_1206_3216Metric"))
    }

    fn resistor_in(ohms: f64, package: Package) -> Self {
        let (scale, unit) = [(1e6, 'M'), (1e3, 'K')].into_iter().find(|it| ohms >= it.0).unwrap_or((1.0, 'R'));
        let code = coded(ohms / scale, unit);
        let (name, number) = (format!("{}, 1 %", quantity(ohms, "Ω")), format!("RC{}FR-07{code}L", package.name));
        Self { device: Device::Resistor(ohms), name, maker: "Yageo", number, package }
    }

    /// A ceramic one of 50 V, numbered by Samsung's scheme.
    pub fn capacitor(farads: f64) -> Self {
        let zeros = (farads * 1.001e12).log10().floor() - 1.0;
        let code = format!("{:.0}{zeros}", farads * 1e12 / 10f64.powf(zeros));
        let small = two_ended("0805", "Capacitor_SMD:C_0805_2012Metric");
        let large = two_ended("1206", "Capacitor_SMD:C_1206_3216Metric");
        let (package, kind, number) = match farads {
            ..=1e-9 => (small, "C0G", format!("CL21C{code}J{}NNNC", if farads < 1e-9 { "BA" } else { "BC" })),
            ..=22e-9 => (small, "X7R", format!("CL21B{code}KBANNNC")),
            ..=100e-9 => (small, "X7R", format!("CL21B{code}KBCNNNC")),
            ..=1e-6 => (small, "X7R", format!("CL21B{code}KBFNNNE")),
            _ => (large, "X5R", format!("CL31A{code}KBHNNNE")),
        };
        let name = format!("{}, 50 V, {kind}", quantity(farads, "F"));
        Self { device: Device::Capacitor(farads), name, maker: "Samsung", number, package }
    }

    pub fn mosfet(it: &'static Mosfet) -> Self {
        let name = format!("N-MOSFET, {} V, {} A, gate ±{} V", it.drain_volts, it.amps, it.gate_volts);
        Self { device: Device::Mosfet(it), name, maker: it.maker, number: it.number.into(), package: it.package }
    }

    pub fn efuse(it: &'static Chip) -> Self {
        let (name, maker) = (format!("eFuse {}, {}", it.name, it.form), "Texas Instruments");
        Self { device: Device::Efuse(it), name, maker, number: it.number.into(), package: it.package }
    }

    /// As a schematic labels it: `220 Ω`, `BSS138`.
    pub fn value(&self) -> String {
        match self.device {
            Device::Resistor(ohms) => quantity(ohms, "Ω"),
            Device::Capacitor(farads) => quantity(farads, "F"),
            Device::Mosfet(it) => it.number.to_owned(),
            Device::Efuse(it) => it.name.to_owned(),
            Device::Connector | Device::Supply | Device::Other => self.name.clone(),
        }
    }
}
