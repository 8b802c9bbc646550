//! Has yosys read a user's source alone, so that any fault is told in terms of the user's file.

use super::{PORT_LIST, SOURCE_FILE, blame};
use crate::folder;
use crate::tools::{self, Work};
use anyhow::{Result, ensure};
use lvdsgen_bsp::tool::{Workspace, YOSYS};
use lvdsgen_plan::UserSource;
use std::{collections::BTreeSet, path::Path};

const PORTS: [(&str, &str, usize); 7] = [
    ("clk", "input", 1),
    ("x", "input", 12),
    ("y", "input", 12),
    ("frame", "input", 8),
    ("r", "output", 10),
    ("g", "output", 10),
    ("b", "output", 10),
];

const FLATTEN: &str = "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; flatten; opt_clean";
/// Clears what only looks like a fault: a vector may feed itself bit by bit with no loop, and a latch that is always
/// open is a wire. It takes seconds for a large source, so it is only done to confirm a fault.
const TO_GATES: &str = "techmap; opt_expr; opt_clean; abc t:$_DLATCH* %ci*; opt_clean; opt_dff t:$_DLATCH*; opt_clean;";
const LIST_FAULTS: &str = "tee -q -o faults.txt check; \
    tee -q -o latches.txt select -list t:$*dlatch* t:$_DLATCH* %u %co:+[Q] w:* %i";
const FAULTS_SHOWN: usize = 8;

/// Whether [`check`] can do its work, which takes yosys.
pub fn can_check() -> bool {
    tools::find(&YOSYS).is_some()
}

/// Checks its syntax, its ports and its logic, if it can.
pub fn check(source: &UserSource) -> Result<()> {
    if can_check() { check_with_yosys(source, &Work::temporary()?) } else { Ok(()) }
}

/// The same in `work`, where it leaves the source's files. Without yosys it fails.
pub fn check_with_yosys(source: &UserSource, work: &Work<impl AsRef<Path>>) -> Result<()> {
    tools::require(&YOSYS)?;
    source.files.iter().try_for_each(|file| folder::write(work.path(), &file.name, &file.text))?;
    let read = format!("read_verilog -sv {SOURCE_FILE}; hierarchy -check -top source; proc; write_json source.json");
    let find_faults = |steps: &str| -> Result<Vec<String>> {
        let script = format!("{read}; {FLATTEN}; {steps} {LIST_FAULTS}");
        work.run(&YOSYS, &["-q", "-p", &script]).map_err(|error| blame(source, error))?;
        Ok(explain_faults(&work.read("faults.txt")?, &work.read("latches.txt")?))
    };
    let suspected = find_faults("")?;
    let netlist: serde_json::Value = serde_json::from_str(&work.read("source.json")?)?;
    let ports = netlist["modules"]["source"]["ports"].as_object().into_iter().flatten();
    let port = |(name, port): (&String, &serde_json::Value)| {
        let direction = port["direction"].as_str().unwrap_or_default().to_owned();
        (name.clone(), direction, port["bits"].as_array().map_or(0, Vec::len))
    };
    check_ports(source, &ports.map(port).collect::<Vec<_>>())?;
    let faults = if suspected.is_empty() { suspected } else { find_faults(TO_GATES)? };
    ensure!(faults.is_empty(), "{} cannot be built:\n{}", source.origin(), faults.join("\n"));
    Ok(())
}

/// Holds the module's ports (name, direction, width) against the ones it must have.
fn check_ports(source: &UserSource, found: &[(String, String, usize)]) -> Result<()> {
    let wrong = PORTS.iter().filter_map(|&(name, direction, width)| match found.iter().find(|port| port.0 == name) {
        None => Some(format!("it has no port `{name}`")),
        Some(port) if port.1 != direction => Some(format!("`{name}` must be an {direction}")),
        Some(port) if port.2 != width => Some(format!("`{name}` has {} bit(s) and must have {width}", port.2)),
        Some(_) => None,
    });
    let extra = found.iter().filter(|port| PORTS.iter().all(|wanted| wanted.0 != port.0));
    let faults: Vec<_> = wrong.chain(extra.map(|port| format!("nothing drives or reads `{}`", port.0))).collect();
    ensure!(
        faults.is_empty(),
        "{}: the module `source` has the wrong ports: {}\nit must begin:\n{PORT_LIST}",
        source.origin(),
        faults[..faults.len().min(FAULTS_SHOWN)].join("; ")
    );
    Ok(())
}

/// A line for each thing that cannot be timed, or would differ between the simulator and the chip.
fn explain_faults(warnings: &str, latches: &str) -> Vec<String> {
    let latches = latches.lines().filter_map(|line| line.strip_prefix("source/")).map(|name| {
        format!("`{name}` is a latch; give it a value on every path through its block, or clock it with `clk`")
    });
    let explain = |warning: &str| {
        let name = warning.split_once('\\').and_then(|(_, rest)| rest.split([' ', ':']).next());
        match name {
            Some(name) if warning.contains("no driver") => format!("`{name}` is used, but nothing gives it a value"),
            Some(name) if warning.contains("drivers") => format!("`{name}` is given values in two places; keep one"),
            _ if warning.contains("loop") => "some logic feeds itself; put a register in that loop".to_owned(),
            _ => warning.to_owned(),
        }
    };
    let warnings = warnings.lines().filter_map(|line| line.strip_prefix("Warning: ")).map(explain);
    BTreeSet::from_iter(latches.chain(warnings)).into_iter().take(FAULTS_SHOWN).collect()
}
