//! Finds the timings in a device tree, and the nodes around each that describe its link.

use super::choice::Choice;
use super::dts::{Node, Tree};
use super::entry::Entry;
use super::format::{Format, Standing, bears_on_link};
use super::formats::{ALLWINNER, AMLOGIC, PANEL_TIMING, SURROUNDINGS};
use super::record::{self, MOST_NOTES, not_understood, shown};
use crate::draft::{Draft, ONE_PORT};
use crate::{Error, Hertz, catalog, text::TextFile};
use std::{collections::BTreeSet, rc::Rc};

const FORMATS: [&Format; 3] = [&PANEL_TIMING, &ALLWINNER, &AMLOGIC];
/// Words that only the trees for Rockchip's kernels have.
const ROCKCHIP: [&str; 8] =
    ["rockchip", "simple-panel", "prepare-delay-ms", "enable-delay-ms", "screen-type", "out-face", "swap-rb", "1X7X"];

/// A tree, with what is known of each node from those above it.
struct Board<'a> {
    source: &'a TextFile,
    tree: Tree<'a>,
    standings: Vec<Standing>,
    timings: Vec<(usize, &'static Format)>,
    is_rockchip: bool,
    /// Nothing in it has a `compatible` to say whose it is.
    is_bare: bool,
}

/// Every node that holds a timing. `text` is the source's own, with its comments blanked.
pub fn choices<'a>(source: &'a TextFile, text: &'a str) -> Result<Vec<Choice<'a>>, Error> {
    if !FORMATS.iter().flat_map(|format| format.clues()).any(|key| text.contains(key)) {
        return Ok(Vec::new());
    }
    let (tree, mut standings, mut timings) = (Tree::parse(source, text)?, Vec::<Standing>::new(), Vec::new());
    for (index, node) in tree.nodes.iter().enumerate() {
        let format = FORMATS.into_iter().find(|format| format.fits(&node.properties));
        let mut standing = node.parent.map(|parent| standings[parent]).unwrap_or_default();
        standing.disabled |= node.name == "__dormant__";
        standings.push(format.into_iter().chain([&SURROUNDINGS]).fold(standing, |s, f| s.with(f, &node.properties)));
        timings.extend(format.filter(|_| !node.deleted).map(|format| (index, format)));
    }
    let is_rockchip = ROCKCHIP.iter().any(|word| text.contains(word));
    let board = Rc::new(Board { source, tree, standings, timings, is_rockchip, is_bare: !text.contains("compatible") });
    let choice = |&(node, format): &(usize, &'static Format)| {
        let Node { name, at, .. } = board.tree.nodes[node];
        // Without a `native-mode`, every timing is a candidate.
        let native = board.tree.inherited(node, "native-mode").is_none_or(|to| board.tree.target(to) == Some(node));
        let (rank, board) = (board.standings[node].rank(native), Rc::clone(&board));
        Choice { name: name.to_owned(), at: Some(at), rank, read: Box::new(move || board.read(node, format)) }
    };
    Ok(board.timings.iter().map(choice).collect())
}

/// Says that the tree has no timing, and whether the catalog has its panel.
pub fn without_timing(source: &TextFile, text: &str) -> Error {
    let tree = match Tree::parse(source, text) {
        Ok(tree) => tree,
        Err(error) => return error,
    };
    // A `compatible` is a list of strings, which dtc joins with `\0`.
    let lists = tree.nodes.iter().filter(|node| !node.deleted).filter_map(|node| node.get("compatible"));
    let strings = lists.flat_map(|list| list.value.split('"')).flat_map(|string| string.split("\\0"));
    let mut models = strings.filter_map(|string| string.split_once(',')).filter(|name| !name.0.is_empty()).take(2000);
    let hint = match models.find(|(_, model)| catalog::answers_to(model)) {
        Some((_, model)) => format!("its panel is in the catalog: use the name {model}"),
        None => "the timing may be in an included file or in the driver; try the panel's EDID, or `lvdsgen new`".into(),
    };
    source.file_error("no timing found: there is no `panel-timing` or `display-timings` node", hint)
}

fn is_zero(entries: &[Entry], key: &str) -> bool {
    entries.iter().find(|entry| entry.key == key).and_then(Entry::number) == Some(0)
}

/// Whether this is an SN65DSI83, 84 or 85. The board makers' driver takes DE's polarity from a property of its own.
fn is_ti_bridge(node: &Node) -> bool {
    let mut names = node.get("compatible").map(|compatible| compatible.value).into_iter().chain([node.name]);
    names.any(|name| name.contains("sn65dsi8")) || node.properties.iter().any(|entry| entry.key.starts_with("ti,lvds-"))
}

impl<'a> Board<'a> {
    fn read(&self, node: usize, format: &Format) -> Result<Draft, Error> {
        let Node { name, at, ref properties, .. } = self.tree.nodes[node];
        let mut entries: Vec<_> = properties.iter().collect();
        // The vendors' own formats have everything in the one node.
        if format.name != PANEL_TIMING.name {
            return record::read(self.source, format, at, &entries);
        }
        let is_unknown = |entry: &Entry| node > 0 && format.fields(entry.key).is_none() && !bears_on_link(*entry);
        let unknown = properties.iter().filter(is_unknown).filter(|_| name.contains("timing") || self.owner(node) > 0);
        let mut notes: Vec<_> = unknown.take(MOST_NOTES).map(not_understood).collect();
        let around = self.gather(node, &mut entries, &mut notes);
        let is_ti = around.iter().any(|&node| is_ti_bridge(&self.tree.nodes[node]));
        if is_ti || self.means_de_high(&entries) {
            let says_low = is_zero(&entries, "de-active");
            entries.retain(|entry| entry.key != "de-active");
            if says_low && entries.iter().all(|entry| entry.key != "ti,de-neg-polarity") {
                let whose = if is_ti { "Trees for TI's SN65DSI83 and its kin" } else { "Rockchip's trees" };
                notes.push(format!("{whose} say `de-active = <0>` and mean DE high, so DE is sent high"));
            }
        }
        let mut draft = record::read(self.source, format, at, &entries)?;
        draft.notes.extend(notes);

        let owner = &self.tree.nodes[self.owner(node)];
        let model = owner.get("compatible").and_then(|compatible| compatible.text().split_once(','));
        let generic = name.contains("timing") || name.starts_with('&');
        draft.panel.name = model.map_or(if generic { "" } else { name }, |(_, model)| model).to_owned();
        let holder = owner.children.get("ports").map_or(owner, |&ports| &self.tree.nodes[ports]);
        let is_wired = |port: &&usize| {
            let Node { name, children, .. } = &self.tree.nodes[**port];
            name.starts_with("port")
                && children.values().any(|&it| self.tree.nodes[it].get("remote-endpoint").is_some())
        };
        let has_two = owner.name.contains("panel") && holder.children.values().filter(is_wired).count() > 1;
        // A fragment may have lost the node that makes a fast panel dual, so that case is left to the guess.
        if has_two && draft.ports.is_none() {
            let note = "two of the panel's ports are wired, but nothing says that they share the pixels; if so, give --ports 2";
            draft.notes.push(note.into());
        } else if draft.mapping.is_some() && draft.panel.timing.clock.typ <= Some(Hertz(ONE_PORT)) {
            draft.ports.get_or_insert(1);
        }
        // The bindings count pixels from 1, so the odd ones include the leftmost.
        let port = |flag| holder.children.values().position(|&port| self.tree.nodes[port].get(flag).is_some());
        let (odd, even) = (port("dual-lvds-odd-pixels"), port("dual-lvds-even-pixels"));
        draft.panel.link.even_first = odd.zip(even).is_some_and(|(odd, even)| even < odd);
        Ok(draft)
    }

    /// The panel, channel or bridge that a timing belongs to.
    fn owner(&self, node: usize) -> usize {
        let mut above = self.tree.lineage(node).skip(1);
        above.find(|&node| self.tree.nodes[node].name != "display-timings").unwrap_or(0)
    }

    /// A bare timing is told to be Rockchip's by the four zeros that all of theirs have.
    fn means_de_high(&self, entries: &[Entry]) -> bool {
        let get = |key: &str| entries.iter().find(|entry| entry.key == key);
        let is_zero = |key| is_zero(entries, key);
        let four_zeros = ["hsync-active", "vsync-active", "pixelclk-active"].into_iter().all(is_zero);
        let other_vendor = get("data-mapping").or(get("fsl,data-mapping")).is_some();
        is_zero("de-active") && (self.is_rockchip || self.is_bare && four_zeros && !other_vendor)
    }

    /// Adds what other nodes say of the link: those above the timing, those joined to it, and then any others.
    /// Gives the nodes of the first two kinds.
    fn gather(&self, timing: usize, entries: &mut Vec<Entry<'a>>, notes: &mut Vec<String>) -> BTreeSet<usize> {
        let (nodes, owner) = (&self.tree.nodes, self.owner(timing));
        let is_port = |node: usize| ["port", "endpoint"].iter().any(|name| nodes[node].name.starts_with(name));
        let owners = |node: &usize| self.tree.lineage(*node).find(|&above| !is_port(above)) == Some(owner);
        let ports = (0..nodes.len()).filter(|&node| is_port(node) && !nodes[node].deleted).filter(owners);
        let own: BTreeSet<_> = self.tree.lineage(timing).take_while(|&node| node >= owner).chain(ports).collect();
        let joined = self.joined(&own);

        let mut seen = BTreeSet::from([timing]);
        let near = self.tree.lineage(timing).chain(own.iter().copied()).map(|node| (node, false));
        let far = joined.iter().flat_map(|&node| self.tree.lineage(node)).map(|node| (node, true));
        for (node, distant) in near.chain(far).filter(|&(node, _)| seen.insert(node)) {
            let counts = |entry: &Entry| SURROUNDINGS.fields(entry.key).is_some() || bears_on_link(*entry);
            // Only the nearest node that has a key speaks for a timing inside it.
            let is_new =
                |entry: &Entry| distant || self.tree.inherited(timing, entry.key).is_none_or(|e| e.at == entry.at);
            entries.extend(nodes[node].properties.iter().filter(counts).filter(is_new).map(|e| Entry { distant, ..e }));
        }

        let is_alone = self.timings.iter().all(|&(other, _)| self.owner(other) == owner);
        let is_apart = |node: &usize| {
            !(seen.contains(node) || nodes[*node].deleted || self.standings[*node].disabled)
                && self.timings.binary_search_by_key(node, |timing| timing.0).is_err()
        };
        let stated: BTreeSet<_> = entries.iter().map(|entry| (entry.key, is_alone.then_some(entry.value))).collect();
        let strays = (0..nodes.len()).filter(is_apart).flat_map(|node| nodes[node].properties.iter());
        let strays = strays.filter(|entry| !stated.contains(&(entry.key, is_alone.then_some(entry.value))));
        for stray in strays.filter(|&entry| SURROUNDINGS.facts(entry).iter().any(|f| f.is_of_lvds())).take(MOST_NOTES) {
            let adopted = is_alone && joined.is_empty();
            let fate = if adopted { "it is used, as there is no other panel" } else { "it is not used" };
            notes.push(format!("{} is in a node that nothing joins to this timing: {fate}", shown(stray)));
            entries.extend(adopted.then_some(Entry { distant: true, ..stray }));
        }
        seen
    }

    /// The nodes that point at one of `own`, or that one of those points at. Disabled ones count only if all are.
    fn joined(&self, own: &BTreeSet<usize>) -> Vec<usize> {
        let joins = |entry: &Entry| {
            ["remote-endpoint", "native-mode", "display", "display-timings"].contains(&entry.key)
                || entry.key.ends_with("panel")
        };
        let mut joined = Vec::new();
        for (from, node) in self.tree.nodes.iter().enumerate().filter(|(_, node)| !node.deleted) {
            for to in node.properties.iter().filter(joins).filter_map(|entry| self.tree.target(entry)) {
                // `native-mode` may point at a timing beside this one.
                let is_sibling =
                    self.timings.binary_search_by_key(&to, |timing| timing.0).is_ok() && !own.contains(&to);
                if own.contains(&from) != own.contains(&to) && !is_sibling && !self.tree.nodes[to].deleted {
                    joined.push(if own.contains(&from) { to } else { from });
                }
            }
        }
        let any_enabled = joined.iter().any(|&node| !self.standings[node].disabled);
        joined.retain(|&node| !(any_enabled && self.standings[node].disabled));
        joined
    }
}
