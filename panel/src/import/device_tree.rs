//! What Linux's display bindings say of a panel, read from a device tree.

use super::choice::{Choice, NOT_PROGRESSIVE, diagonal};
use super::dts::{Node, Property, Tree};
use crate::draft::{Axis, Draft, MAPPING_NAMES, ONE_PORT};
use crate::{Error, Hertz, Limits, catalog, text, text::Source};
use std::rc::Rc;

const MAPPING_KEYS: [&str; 2] = ["data-mapping", "fsl,data-mapping"];

/// Every node that holds a timing. `text` is the source's own, with its comments blanked.
pub fn choices<'a>(source: &'a Source, text: &'a str) -> Result<Vec<Choice<'a>>, Error> {
    let tree = Rc::new(Tree::parse(source, text)?);
    let is_timing = |&node: &usize| {
        ["hactive", "vactive"].iter().any(|key| tree.nodes[node].get(key).is_some())
            && !tree.lineage(node).any(|node| node.deleted)
    };
    let choice = |node: usize| {
        let timing = Timing { source, tree: Rc::clone(&tree), node };
        let is_off = |node: &Node| node.get("status").is_some_and(|status| status.value.starts_with("\"disabled"));
        let demerits = [tree.lineage(node).any(is_off), timing.mapping().is_none(), !timing.is_native()];
        let rank = demerits.iter().fold(0, |rank, &demerit| 2 * rank + u8::from(demerit));
        let Node { name, at, .. } = tree.nodes[node];
        Choice { name: name.to_owned(), at: Some(at), rank, read: Box::new(move || timing.read()) }
    };
    Ok((0..tree.nodes.len()).filter(is_timing).map(choice).collect())
}

/// Says that the tree has no timing, and whether the catalog has its panel.
pub fn without_timing(source: &Source, text: &str) -> Error {
    let tree = match Tree::parse(source, text) {
        Ok(tree) => tree,
        Err(error) => return error,
    };
    let mut models = tree.nodes.iter().filter_map(|node| node.get("compatible")?.text().split_once(',')).take(2000);
    let hint = match models.find(|(_, model)| catalog::knows(model)) {
        Some((_, model)) => format!("its panel is in the catalog: use the name {model}"),
        None => "the timing may be in an included file or in the driver; try the panel's EDID, or `lvdsgen new`".into(),
    };
    source.file_error("no timing found: there is no `panel-timing` or `display-timings` node", hint)
}

struct Timing<'a> {
    source: &'a Source,
    tree: Rc<Tree<'a>>,
    node: usize,
}

impl<'a> Timing<'a> {
    fn own(&self, name: &str) -> Option<Property<'a>> {
        self.tree.nodes[self.node].get(name)
    }

    fn mapping(&self) -> Option<Property<'a>> {
        self.tree.lineage(self.node).find_map(|node| MAPPING_KEYS.iter().find_map(|key| node.get(key)))
    }

    /// The panel or channel that the timing belongs to.
    fn owner(&self) -> &Node<'a> {
        let mut above = self.tree.lineage(self.node).skip(1);
        above.find(|node| node.name != "display-timings").unwrap_or(&self.tree.nodes[0])
    }

    /// Whether `native-mode` points here, by label, path or phandle. Without one, every timing is a candidate.
    fn is_native(&self) -> bool {
        let Some(native) = self.tree.inherited(self.node, "native-mode") else { return true };
        let target = native.value.get(..native.value.len().min(200)).unwrap_or_default().trim_matches(['<', '>', ' ']);
        let by_path = target.strip_suffix('}').and_then(|path| path.rsplit('/').next());
        let phandle = self.own("phandle").or(self.own("linux,phandle"));
        target.strip_prefix('&').and_then(|label| self.tree.labels.get(label)) == Some(&self.node)
            || by_path == Some(self.tree.nodes[self.node].name)
            || phandle.is_some_and(|phandle| phandle.value.trim_matches(['<', '>', ' ']) == target)
    }

    fn error(&self, property: Property, message: impl AsRef<str>, hint: &str) -> Error {
        let message = format!("`{}` {}", property.name, message.as_ref());
        self.source.error(property.at..property.at + property.name.len(), message, hint)
    }

    /// One number, or a triple. A triple of equal numbers sets no bounds.
    fn limits(&self, property: Property, most: u32) -> Result<Limits<u32>, Error> {
        let cells = property.cells().map_err(|word| {
            let hint = if text::has_digit_comma(word) || word.contains('.') {
                "cells are whole numbers, without a decimal comma, a point or thousands separators"
            } else {
                "put the value in place of any macro or sum, as in <1024>"
            };
            self.error(property, format!("holds `{}`, which is not a number", text::shorten(word, 30)), hint)
        })?;
        match cells[..] {
            _ if cells.iter().any(|&cell| cell > most) => Err(self.error(property, "is too large", "check the figure")),
            [typ] => Ok(Limits::typical(typ)),
            [min, typ, max] if min == typ && typ == max => Ok(Limits::typical(typ)),
            [min, typ, max] if cells.is_sorted() => Ok(Limits { min: Some(min), typ: Some(typ), max: Some(max) }),
            _ => Err(self.error(property, "is neither one number nor three that rise", "write <typ> or <min typ max>")),
        }
    }

    fn number(&self, property: Property) -> Result<u32, Error> {
        Ok(self.limits(property, u16::MAX.into())?.typ.unwrap_or_default())
    }

    fn needed(&self, name: &str) -> Result<Property<'a>, Error> {
        let Node { at, name: node, .. } = self.tree.nodes[self.node];
        let missing = || format!("this timing has no `{name}`");
        self.own(name).ok_or_else(|| self.source.error(at..at + node.len(), missing(), "paste the whole node"))
    }

    fn level(&self, name: &str, notes: &mut Vec<String>) -> Result<Option<bool>, Error> {
        let level = self.own(name).map(|level| self.number(level)).transpose()?;
        if let Some(odd @ 2..) = level {
            notes.push(format!("{name} is {odd}, where the binding has 0 or 1: it is taken as active high"));
        }
        Ok(level.map(|level| level != 0))
    }

    fn axis(&self, axis: char, notes: &mut Vec<String>) -> Result<Axis, Error> {
        let limits = |part: &str| self.limits(self.needed(&format!("{axis}{part}"))?, u16::MAX.into());
        let (front, sync, back) = (limits("front-porch")?, limits("sync-len")?, limits("back-porch")?);
        Ok(Axis {
            front,
            sync,
            back,
            active_high: self.level(&format!("{axis}sync-active"), notes)?,
            ..Axis::default()
        })
    }

    fn read(&self) -> Result<Draft, Error> {
        if let Some(flag) = self.own("interlaced").or(self.own("doublescan")) {
            return Err(self.source.error(flag.at..flag.at + flag.name.len(), NOT_PROGRESSIVE[0], NOT_PROGRESSIVE[1]));
        }
        let mut draft = Draft::default();
        let (panel, notes) = (&mut draft.panel, &mut draft.notes);
        (panel.width, panel.height) = (self.number(self.needed("hactive")?)?, self.number(self.needed("vactive")?)?);
        panel.timing.clock = self.limits(self.needed("clock-frequency")?, u32::MAX)?.map(|hz| Hertz(hz.into()));
        (draft.h, draft.v) = (self.axis('h', notes)?, self.axis('v', notes)?);
        panel.timing.de_active_low = self.level("de-active", notes)? == Some(false);
        if panel.timing.de_active_low {
            notes.push("de-active = <0> is followed, but few LVDS panels take DE low: check the datasheet".into());
        }
        let (node, owner) = (&self.tree.nodes[self.node], self.owner());
        let repeated = node.properties.values().copied().chain(self.mapping()).filter(|property| property.replaces);
        notes.extend(repeated.take(12).map(|property| {
            let [name, value] = [property.name, property.value].map(|text| text::shorten(text, 40));
            format!("{name} is set more than once: the last value, {value}, is used")
        }));

        let model = owner.get("compatible").and_then(|compatible| compatible.text().split_once(','));
        let generic = node.name.contains("timing") || node.name.starts_with('&');
        panel.name = model.map_or(if generic { "" } else { node.name }, |(_, model)| model).to_owned();
        panel.source = Some("a device tree".into());
        let size = |name| self.number(owner.get(name)?).ok();
        panel.diagonal_inch =
            size("width-mm").zip(size("height-mm")).and_then(|(width, height)| diagonal(width, height));
        self.read_mapping(&mut draft)?;
        self.read_ports(&mut draft);
        Ok(draft)
    }

    fn read_mapping(&self, draft: &mut Draft) -> Result<(), Error> {
        if let Some(property) = self.mapping() {
            let named = MAPPING_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(property.text()));
            let hint = "it is jeida-18, jeida-24, vesa-24, jeida-30 or vesa-30; after `fsl,` it is spwg or jeida";
            let (_, (mapping, depth)) = named.ok_or_else(|| self.error(property, "names no known mapping", hint))?;
            (draft.mapping, draft.depth) = (Some(*mapping), *depth);
        }
        let Some(property) = self.tree.inherited(self.node, "fsl,data-width") else { return Ok(()) };
        let bits = self.number(property)? as usize;
        if ![18, 24, 30].contains(&bits) {
            return Err(self.error(property, format!("is {bits}"), "it is 18, 24 or 30"));
        }
        match draft.depth.replace(bits / 3) {
            Some(depth) if depth != bits / 3 => Err(self.error(
                property,
                format!("is {bits}, but `data-mapping` has {} bits", depth * 3),
                "correct one",
            )),
            _ => Ok(()),
        }
    }

    /// The bindings count pixels from 1, so the odd ones include the leftmost.
    fn read_ports(&self, draft: &mut Draft) {
        let (nodes, owner) = (&self.tree.nodes, self.owner());
        let holder = owner.children.get("ports").map_or(owner, |&ports| &nodes[ports]);
        let port =
            |flag| holder.children.iter().find(|(_, port)| nodes[**port].get(flag).is_some()).map(|(name, _)| name);
        let (odd, even) = (port("dual-lvds-odd-pixels"), port("dual-lvds-even-pixels"));
        let split =
            ["fsl,dual-channel", "split-mode"].iter().any(|flag| self.tree.inherited(self.node, flag).is_some());
        // A fragment may have lost the node that makes a fast panel dual, so that case is left to the guess.
        let single = self.mapping().is_some() && draft.panel.timing.clock.typ <= Some(Hertz(ONE_PORT));
        draft.ports = if split || odd.or(even).is_some() { Some(2) } else { single.then_some(1) };
        draft.panel.link.even_first = odd.zip(even).is_some_and(|(odd, even)| even < odd);
    }
}
