//! Verilog from rust-hdl blocks.

use crate::prelude::ast::{VerilogExpression, VerilogStatement};
use crate::prelude::*;
use std::collections::{HashMap, HashSet};

/// The body of a block that is only wires: each pair is a target and what drives it.
pub fn wires(pairs: impl IntoIterator<Item = (String, String)>) -> Verilog {
    let assign =
        |(to, from)| VerilogStatement::Assignment(VerilogExpression::Signal(to), VerilogExpression::Signal(from));
    Verilog::Combinatorial(pairs.into_iter().map(assign).collect())
}

/// What `block` calls the interface that holds the signal `id`, as that begins the signal's name in Verilog.
pub fn interface_of(block: &dyn Block, id: usize) -> String {
    let mut finder = InterfaceFinder { id, ..Default::default() };
    block.accept("block", &mut finder);
    finder.found
}

#[derive(Default)]
struct InterfaceFinder {
    id: usize,
    path: Vec<String>,
    found: String,
}

impl Probe for InterfaceFinder {
    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.path.push(name.to_owned());
    }

    fn visit_atom(&mut self, _: &str, signal: &dyn Atom) {
        if signal.id() == self.id {
            self.found = self.path.join("$");
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
    }
}

/// The modules of `block`, whose own is called `name`; every other name begins with that.
///
/// rust-hdl writes a module for each instance. Equal ones are merged here, which leaves a tenth of the text.
pub fn modules(block: &mut impl Block, name: &str) -> Result<String, String> {
    block.connect_all();
    check_all(block).map_err(|error| format!("rust-hdl refuses the design: {error:?}"))?;
    let mut defines = ModuleDefines::default();
    block.accept(name, &mut defines);
    let text = defines.defines();

    let mut found: Vec<(&str, &str)> = Vec::new();
    let mut rest = text.as_str();
    while let Some((path, body, after)) = next_module(rest, name) {
        found.push((path, body));
        rest = after;
    }
    // Children come first, so that a parent's text has their final names.
    found.sort_by_key(|(path, _)| std::cmp::Reverse(path.split('$').filter(|part| !is_index(part)).count()));
    let mut renamed: HashMap<&str, String> = HashMap::new();
    let mut by_body: HashMap<String, String> = HashMap::new();
    let mut taken: HashSet<String> = HashSet::new();
    let mut out = Vec::new();
    for (path, body) in found {
        let body = tidy(body, &renamed);
        let merged = by_body.get(&body).filter(|_| path != name).cloned();
        let new_name = merged.unwrap_or_else(|| {
            let stem = short_name(path, &body);
            let numbered = (2..).map(|number| format!("{stem}_{number}"));
            let free = [stem.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()));
            let free = free.unwrap_or(stem);
            out.push(format!("module {free}{body}endmodule\n\n"));
            by_body.insert(body, free.clone());
            free
        });
        renamed.insert(path, new_name);
    }
    // What is left is the text that wrappers bring with them.
    Ok(out.into_iter().rev().chain([rest.trim_start().to_owned()]).collect())
}

/// The next module under `top`: its path, its text from the port list on, and what follows it.
fn next_module<'a>(text: &'a str, top: &str) -> Option<(&'a str, &'a str, &'a str)> {
    let start = text.find(&format!("\nmodule {top}"))? + "\nmodule ".len();
    let path = &text[start..start + text[start..].find('(')?];
    let (body, after) = text[start + path.len()..].split_once(&format!("endmodule // {path}\n"))?;
    Some((path, body, after))
}

fn tidy(body: &str, renamed: &HashMap<&str, String>) -> String {
    let line = |line: &str| {
        let indent = &line[..line.len() - line.trim_start().len()];
        let mut words: Vec<&str> = line.split_whitespace().collect();
        if let Some(new_name) = words.first().and_then(|word| renamed.get(word)) {
            words[0] = new_name;
        }
        if words.is_empty() { "\n".to_owned() } else { format!("{indent}{}\n", words.join(" ")) }
    };
    body.trim_end().lines().map(line).collect()
}

fn short_name(path: &str, body: &str) -> String {
    let mut parts = path.split('$').filter(|part| !is_index(part));
    let top = parts.next().unwrap_or_default();
    let is_register = body.starts_with("(d,q,clock);") && body.contains("q <= d;");
    let top_bit = body.split_once('[').and_then(|(_, range)| range.split_once(':')?.0.parse::<usize>().ok());
    match parts.next_back() {
        None => top.to_owned(),
        Some(_) if is_register => format!("{top}_dff{}", top_bit.map_or(1, |bit| bit + 1)),
        Some(last) => format!("{top}_{last}"),
    }
}

fn is_index(part: &str) -> bool {
    part.bytes().all(|byte| byte.is_ascii_digit())
}
