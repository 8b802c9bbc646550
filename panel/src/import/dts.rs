//! Device-tree source as a tree of nodes. It takes fragments, and skips the prose and prompts around them.

use super::entry::{Entries, Entry, number};
use crate::{Error, text::MAX_DEPTH, text::TextFile};
use std::collections::{BTreeMap, HashMap};

/// An overlay's own tables, whose keys are named after properties and nodes.
const TABLES: [&str; 5] = ["__overrides__", "__symbols__", "__fixups__", "__local_fixups__", "aliases"];

/// Nodes by index, parents before children. The first stands for the file, and holds any loose properties.
pub struct Tree<'a> {
    pub nodes: Vec<Node<'a>>,
    labels: HashMap<&'a str, usize>,
    phandles: HashMap<u32, usize>,
}

#[derive(Default)]
pub struct Node<'a> {
    pub name: &'a str,
    pub at: usize,
    pub parent: Option<usize>,
    pub children: BTreeMap<&'a str, usize>,
    pub properties: Entries<'a>,
    /// It or a node above it was deleted, or is no part of the hardware.
    pub deleted: bool,
    depth: usize,
}

impl<'a> Tree<'a> {
    /// `text` is the source's own, with its comments blanked.
    pub fn parse(source: &TextFile, text: &'a str) -> Result<Self, Error> {
        if let Some(at) = brace_overflow(text) {
            return Err(source.too_deep(at));
        }
        let mut tree = Self { nodes: vec![Node::default()], labels: HashMap::new(), phandles: HashMap::new() };
        let (mut open, mut at) = (Vec::new(), 0);
        while let Some(length) = head_length(&text[at..]) {
            let (head, here) = (text[at..at + length].trim_end(), open.last().copied().unwrap_or(0));
            let name = head.rsplit(|c: char| c.is_whitespace() || c == ':').next().unwrap_or_default();
            let (name_at, mark) = (at + head.len() - name.len(), text.as_bytes()[at + length]);
            let mut before = head[..head.len() - name.len()].split_whitespace().rev();
            at += length + 1;
            match (mark, before.clone().next()) {
                (b'{', _) => {
                    let node = tree.open(here, name, name_at);
                    // Reopening a node by its label nests further than the braces show.
                    if tree.nodes[node].depth > MAX_DEPTH {
                        return Err(source.too_deep(at - 1));
                    }
                    while let Some(label) = before.next().and_then(|word| word.strip_suffix(':')) {
                        tree.labels.insert(label, node);
                    }
                    open.push(node);
                }
                (b'}', _) => drop(open.pop()),
                (b';', Some("/delete-property/")) => tree.nodes[here].properties.remove(name),
                (b';', Some("/delete-node/")) => {
                    if let Some(node) = tree.nodes[here].children.remove(name).or(tree.labelled(name)) {
                        tree.nodes[node].deleted = true;
                    }
                }
                _ if name.is_empty() => {}
                _ => {
                    let length = if mark == b'=' { value_length(&text[at..]) } else { 0 };
                    tree.nodes[here].properties.set(name, text[at..at + length].trim(), name_at);
                    if name.ends_with("phandle") {
                        let phandle = tree.nodes[here].get(name).and_then(|entry| entry.number());
                        tree.phandles.extend(phandle.map(|phandle| (phandle, here)));
                    }
                    at += length;
                }
            }
        }
        for node in 1..tree.nodes.len() {
            let Node { name, parent, .. } = tree.nodes[node];
            tree.nodes[node].deleted |= TABLES.contains(&name) || tree.nodes[parent.unwrap_or(0)].deleted;
        }
        Ok(tree)
    }

    /// The node of `&label` or `&{/a/path}`.
    fn labelled(&self, reference: &str) -> Option<usize> {
        if let Some(path) = reference.strip_prefix("&{").and_then(|path| path.strip_suffix('}')) {
            return self.at_path(path);
        }
        self.labels.get(reference.strip_prefix('&')?).copied()
    }

    fn at_path(&self, path: &str) -> Option<usize> {
        let root = *self.nodes[0].children.get("/").unwrap_or(&0);
        let mut names = path.strip_prefix('/')?.split_terminator('/');
        names.try_fold(root, |node, name| self.nodes[node].children.get(name).copied())
    }

    /// The node that a property points at, by label, path or phandle.
    pub fn target(&self, pointer: Entry) -> Option<usize> {
        let pointer = pointer.value.get(..pointer.value.len().min(200))?.trim_matches(['<', '>', ' ', '\t', '\n']);
        self.labelled(pointer).or_else(|| self.phandles.get(&number(pointer)?).copied())
    }

    /// The node that `name {` opens: one that exists is added to.
    fn open(&mut self, parent: usize, name: &'a str, at: usize) -> usize {
        let overlaid = |key| self.nodes[parent].get(key).filter(|_| name == "__overlay__");
        let by_path = overlaid("target-path").and_then(|path| self.at_path(path.text()));
        let known = overlaid("target").and_then(|target| self.target(target)).or(by_path).or(self.labelled(name));
        known.or(self.nodes[parent].children.get(name).copied()).unwrap_or_else(|| {
            let (node, depth) = (self.nodes.len(), self.nodes[parent].depth + 1);
            self.nodes[parent].children.insert(name, node);
            self.labels.extend(name.strip_prefix('&').map(|label| (label, node)));
            self.nodes.push(Node { name, at, parent: Some(parent), depth, ..Node::default() });
            node
        })
    }

    /// A node, then its parent, and so on up.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// The nearest property of this name, on the node or above it.
    pub fn inherited(&self, node: usize, name: &str) -> Option<Entry<'a>> {
        self.lineage(node).find_map(|node| self.nodes[node].get(name))
    }
}

impl<'a> Node<'a> {
    pub fn get(&self, name: &str) -> Option<Entry<'a>> {
        self.properties.get(name)
    }
}

/// Where the braces first go deeper than [`MAX_DEPTH`]. It is found before any node is built, to refuse quickly.
fn brace_overflow(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    text.bytes().position(|byte| {
        depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        depth > MAX_DEPTH
    })
}

/// The length up to the next `{`, `}`, `=` or `;`. The braces of `&{/a/path}` do not count.
fn head_length(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find(['{', '}', '=', ';'])?;
        match text[at..].strip_prefix("{/").filter(|_| text[..at].ends_with('&')) {
            Some(path) => at += path.find('}')? + 3,
            None => return Some(at),
        }
    }
}

/// The length of a value: up to its `;`, or where that is missing, to the end of its line.
fn value_length(text: &str) -> usize {
    let (mut quoted, mut in_cells, mut in_path, mut last) = (false, false, false, b'=');
    let end = text.bytes().position(|byte| {
        match byte {
            b'\n' if quoted || !(in_cells || b"=,".contains(&last)) => return true,
            b'"' if last != b'\\' => quoted = !quoted,
            _ if quoted => {}
            b'{' if last == b'&' => in_path = true,
            b'}' if in_path => in_path = false,
            b';' | b'{' | b'}' => return true,
            b'<' | b'[' => in_cells = true,
            b'>' | b']' => in_cells = false,
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            last = if last == b'\\' { b' ' } else { byte };
        }
        false
    });
    end.unwrap_or(text.len())
}
