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

/// The design is taken down to gates, as a vector may feed itself bit by bit with no loop. A latch that is always open
/// is only a wire, so those are worked out and removed.
const FIND_FAULTS: &str = "flatten; opt_clean; techmap; opt_expr; opt_clean; \
    abc t:$_DLATCH* %ci*; opt_clean; opt_dff t:$_DLATCH*; opt_clean; \
    tee -q -o faults.txt check; tee -q -o latches.txt select -list t:$_DLATCH* %co:+[Q] w:* %i";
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
    let script = format!("read_verilog -sv {SOURCE_FILE}; hierarchy -check -top source; proc; write_json source.json");
    work.run(&YOSYS, &["-q", "-p", &script, "-p", FIND_FAULTS]).map_err(|error| blame(source, error))?;
    let netlist: serde_json::Value = serde_json::from_str(&work.read("source.json")?)?;
    let ports = netlist["modules"]["source"]["ports"].as_object().into_iter().flatten();
    let port = |(name, port): (&String, &serde_json::Value)| {
        let direction = port["direction"].as_str().unwrap_or_default().to_owned();
        (name.clone(), direction, port["bits"].as_array().map_or(0, Vec::len))
    };
    check_ports(source, &ports.map(port).collect::<Vec<_>>())?;
    check_logic(source, &work.read("faults.txt")?, &work.read("latches.txt")?)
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

/// Refuses what cannot be timed, or would differ between the simulator and the chip.
fn check_logic(source: &UserSource, warnings: &str, latches: &str) -> Result<()> {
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
    let faults = Vec::from_iter(BTreeSet::from_iter(latches.chain(warnings)).into_iter().take(FAULTS_SHOWN));
    ensure!(faults.is_empty(), "{} cannot be built:\n{}", source.origin(), faults.join("\n"));
    Ok(())
}
