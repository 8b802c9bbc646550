//! Settles ports, depth and mapping from the source, the user's options and guesses, and checks the pinout.

use super::{Axis, Draft, Fault, fault::refuse, timing::REAL_WIDTH};
use crate::{Lane, Mapping, Overrides};
use std::{collections::BTreeSet, fmt::Display};

/// One port is usual up to this pixel rate.
pub(crate) const ONE_PORT: f64 = 85e6;
/// Two ports are usual up to this one, which takes in 1920x1200 at 60 Hz with wide blanking.
const TWO_PORTS: f64 = 200e6;
/// Up to this size and 75 Hz, a panel has one port however long its blanking.
pub(super) const ONE_PORT_SIZE: u32 = 1366 * 800;
const ONE_PORT_PICTURE: f64 = ONE_PORT_SIZE as f64 * 76.0;

impl Draft {
    /// The usual number of ports, among those that the figures can be dealt to, and the reason.
    fn usual_ports(&self, whole: (Axis, Axis)) -> (usize, String) {
        let (width, height, pixel_rate) = (self.panel.width, self.panel.height, self.pixel_rate(whole));
        let [line, lines] = [whole.0, whole.1].map(|axis| axis.total.nominal().unwrap_or(1));
        let picture_rate = pixel_rate.0 * f64::from(width * height) / (f64::from(line) * f64::from(lines));
        if pixel_rate.0 > ONE_PORT && width * height <= ONE_PORT_SIZE && picture_rate <= ONE_PORT_PICTURE {
            return (1, format!("guessed: a panel of {width}x{height} has one port"));
        }
        let longest = whole.0.total.stated().chain(whole.1.total.stated()).max().unwrap_or(0);
        let fits = |ports: u32| {
            width.is_multiple_of(ports)
                && (width < REAL_WIDTH || line.div_ceil(ports) <= width)
                && (longest + ports) * ports <= u16::MAX.into()
        };
        let usual = [(TWO_PORTS, 4), (ONE_PORT, 2)].into_iter().find(|&(above, n)| pixel_rate.0 > above && fits(n));
        let why = format!("guessed from the pixel clock of {pixel_rate} (two ports above 85 MHz, four above 200)");
        (usual.map_or(1, |(_, ports)| ports as usize), why)
    }

    pub(super) fn choose_link(&mut self, overrides: &Overrides, whole: (Axis, Axis)) -> Result<(), Fault> {
        const FROM_PINOUT: &str = "inferred from the pinout";
        let last_pair = self.panel.pair_pins().map(|pin| pin.pair).max();
        let (usual, why) = match last_pair.map(|pair| pair.port + 1) {
            Some(ports @ (1 | 2 | 4)) => (ports, FROM_PINOUT.to_owned()),
            _ => self.usual_ports(whole),
        };
        let ports = self.settle("ports", self.ports, overrides.ports, usual, &why);

        let (usual, why) = match self.panel.diagonal_inch {
            _ if let Some(Lane::Data(last @ 2..=4)) = last_pair.map(|pair| pair.lane) => (2 * last + 2, FROM_PINOUT),
            Some(inches) if inches < 18.5 => (6, "guessed: most laptop-sized panels have three data pairs to a port"),
            None if self.from_laptop => {
                (6, "guessed: modelines mostly come from laptops, with three data pairs to a port")
            }
            _ => (8, "guessed: most panels outside laptops have four data pairs to a port"),
        };
        let depth = self.settle("depth", self.depth, overrides.depth, usual, why);
        if ![6, 8, 10].contains(&depth) {
            let hint = "it is 6, 8 or 10 bits to a colour; a datasheet's 18, 24 and 30 count all three colours";
            return refuse("link.depth link.lanes", format!("a depth of {depth} is not possible"), hint);
        }

        let link = &self.panel.link;
        if self.mapping.is_some_and(|mapping| !link.mappings.is_empty() && !link.mappings.contains(&mapping)) {
            return refuse("link.mapping", "`mapping` is not among `mappings`", "add it there, or delete `mappings`");
        }
        let both = [Mapping::Vesa, Mapping::Jeida];
        if link.select_high.is_some() && !link.mappings.is_empty() && !both.iter().all(|m| link.mappings.contains(m)) {
            let message = "`select_high` means a pin that chooses between two mappings, but `mappings` has one";
            return refuse("link.mappings", message, "list both, or delete `select_high`");
        }
        // The two mappings are the same at six bits, so what is said of them there tells nothing about more.
        let told = self.depth != Some(6) || depth == 6;
        let stated = self.mapping.or(link.mappings.first().copied()).filter(|_| told);
        let takes_both =
            depth == 6 || link.select_high.is_some() || told && both.iter().all(|m| link.mappings.contains(m));
        let mapping = if takes_both {
            self.panel.unconfirmed.retain(|mark| overrides.mapping.is_none() || mark.key != "link.mapping");
            overrides.mapping.or(stated).unwrap_or_default()
        } else {
            self.settle("mapping", stated, overrides.mapping, Mapping::Vesa, "guessed: it is the more common one")
        };
        let is_third = mapping == Mapping::Vesa24Plus2;
        if is_third && depth != 10 {
            let message = format!("the mapping {mapping} is for 10 bits to a colour, and this link has {depth}");
            return refuse("link.mapping", message, "give --mapping vesa, which is the same on the lanes that it has");
        }
        let link = &mut self.panel.link;
        link.mappings = if takes_both || stated != Some(mapping) { both.to_vec() } else { Vec::new() };
        link.mappings.extend((is_third || link.mappings.is_empty()).then_some(mapping));
        (link.ports, link.depth, link.mapping) = (ports, depth, mapping);
        link.even_first &= ports == 2;
        if link.even_first {
            self.notes.push(
                "the panel's second port takes the leftmost pixel: wire port1 to it, and port2 to its first".into(),
            );
        }
        Ok(())
    }

    /// The user's choice, else the source's, else the guess, which is marked.
    fn settle<T: Copy + PartialEq + Display>(
        &mut self,
        name: &str,
        stated: Option<T>,
        asked: Option<T>,
        guess: T,
        why: &str,
    ) -> T {
        let key = format!("link.{name}");
        let Some(asked) = asked else {
            return stated.unwrap_or_else(|| {
                self.mark(&key, why);
                guess
            });
        };
        if let Some(stated) = stated.filter(|&stated| stated != asked && !self.panel.is_unconfirmed(&key)) {
            self.notes.push(format!("--{name} {asked} goes against the panel's own {stated}"));
        }
        self.panel.unconfirmed.retain(|mark| mark.key != key);
        asked
    }

    /// A pinout has each pin of the link once, or none of them.
    pub(super) fn check_pinout(&self) -> Result<(), Fault> {
        let link = &self.panel.link;
        let mut listed = BTreeSet::new();
        if let Some(twice) = self.panel.pair_pins().find(|&pin| !listed.insert(pin)) {
            return refuse("connector", format!("the pinout has `{twice}` twice"), "check it against the datasheet");
        }
        let wanted: BTreeSet<_> = link.pins().collect();
        let (pin, has, uses) = match (listed.difference(&wanted).next(), wanted.difference(&listed).next()) {
            (Some(extra), _) => (extra, "has", "leave undriven"),
            (_, Some(missing)) if !listed.is_empty() => (missing, "lacks", "need"),
            _ => return Ok(()),
        };
        let message =
            format!("the pinout {has} `{pin}`, which ports = {} and depth = {} {uses}", link.ports, link.depth);
        refuse(
            "connector",
            message,
            "the ports, the depth and the pinout must agree; leave --ports and --depth out, or edit a copy from `lvdsgen import`",
        )
    }
}
