//! Turns an iCE40 bitstream back into Verilog.

use super::{pll::Ice40Pll, tools};
use crate::family::{Built, Recovered};
use crate::pll::{self, Parameters, PllReading};
use crate::signal::VideoSignal;
use crate::tool::{Missing, Workspace, YOSYS};
use anyhow::{Context, Result, bail, ensure};
use lvdsgen_panel::Hertz;
use std::collections::HashSet;
use std::{path::Path, path::PathBuf};

pub fn cell_models(work: &dyn Workspace) -> Result<String> {
    Ok(format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}", work.yosys_data(&YOSYS, "ice40/cells_sim.v")?))
}

/// Writes a bitstream's bits to `top.asc`.
pub(super) fn to_text(bitstream: &Path, work: &dyn Workspace) -> Result<()> {
    work.bring(bitstream, "top.bin")?;
    work.run(&tools::ICEUNPACK, &["top.bin", "top.asc"]).map(drop).map_err(|error| match error.is::<Missing>() {
        true => error,
        false => error.context("top.bin is not a sound bitstream; build it again"),
    })
}

/// Reads nothing of the build but the bitstream and the names of its pins.
pub fn recover(built: &Built, work: &dyn Workspace) -> Result<Recovered> {
    let pins: String = built.pins.iter().map(|pin| format!("set_io {} {}\n", pin.signal, pin.ball)).collect();
    work.write("pins.pcf", &pins)?;
    let cells = cell_models(work)?;
    to_text(built.bitstream, work)?;
    let netlist = icebox_vlog(&["-s", "-d", &built.chip.database_package, "-p", "pins.pcf", "top.asc"], work)?;

    let start = netlist.find("module chip").context("icebox_vlog wrote no module")?;
    let end = netlist.rfind("endmodule").context("icebox_vlog's netlist is cut short")?;
    let (netlist, pll, reference) =
        replace_pll(&netlist[start..end], built.reference, built.is_tuned, &|cell| on_own_pad(built, cell))?;
    let (netlist, ports) = declare_ports_once(&netlist)?;
    if let Some(pin) = built.pairs.iter().flat_map(|pair| pair.pins()).find(|pin| !ports.contains(&pin.to_string())) {
        bail!("top.bin does not drive {pin}: it was built for another panel or board");
    }
    ensure!(
        built.bridged_ports.is_none() || ports.contains(&VideoSignal::Clock.to_string()),
        "top.bin does not read in_clk: it was built without --input"
    );
    Ok(Recovered {
        files: vec![
            ("cells.v", cells),
            ("pll.v", pll::model(built.bridged_ports)),
            ("chip.v", netlist + "endmodule\n"),
        ],
        module: "chip",
        ports,
        pll,
        reference,
        subject: "top.bin itself, turned back into a netlist",
    })
}

/// Runs it with the changes of `run_icebox_vlog.py`. If that fails, it is run as it comes.
fn icebox_vlog(args: &[&str], work: &dyn Workspace) -> Result<String> {
    let changed = |script: PathBuf| {
        work.run(
            &tools::PYTHON,
            &[&["-c", include_str!("run_icebox_vlog.py"), &script.to_string_lossy()], args].concat(),
        )
    };
    let changed = work.locate(&tools::ICEBOX_VLOG).and_then(|script| changed(script).ok());
    changed.map_or_else(|| work.run(&tools::ICEBOX_VLOG, args), Ok)
}

/// The port on the pad of the PLL that icebox_vlog calls `cell`, after its tile. It joins the two by no net.
fn on_own_pad(built: &Built, cell: &str) -> Option<String> {
    let pad =
        built.chip.balls.plls.iter().map(|pads| pads[0]).find(|pad| cell == format!("PLL_{}_{}", pad.x, pad.y))?;
    built.pads().find(|pin| pin.1 == pad).map(|pin| pin.0.signal.to_string())
}

/// The netlist with a model for its PLL, the PLL's settings, and its reference net.
fn replace_pll(
    netlist: &str,
    reference: Hertz,
    is_tuned: bool,
    port_at: &dyn Fn(&str) -> Option<String>,
) -> Result<(String, PllReading, String)> {
    let start = ["SB_PLL40_CORE", "SB_PLL40_2_PAD"].into_iter().find_map(|kind| netlist.find(kind));
    let start = start.context("the bitstream has no PLL of the kind that lvdsgen builds")?;
    let on_pad = netlist[start..].starts_with("SB_PLL40_2_PAD");
    let end = start + netlist[start..].find("\n);").context("the PLL in the netlist is cut short")? + "\n);".len();
    ensure!(!netlist[end..].contains("SB_PLL40"), "the bitstream has two PLLs, and lvdsgen builds one");
    let (parameters, ports) = netlist[start..end].split_once("\n) ").context("the PLL in the netlist has no ports")?;
    let pll = Ice40Pll::read(Parameters::new(fields(parameters)), reference, on_pad, is_tuned);
    let pll = pll.context("the bitstream's PLL is outside its ratings")?;
    let field = |name: &str| {
        fields(ports).find(|port| port.0 == name).map(|port| port.1).with_context(|| format!("the PLL has no {name}"))
    };
    let [from, clock] = if on_pad { ["PACKAGEPIN", "PLLOUTGLOBALB"] } else { ["REFERENCECLK", "PLLOUTGLOBAL"] };
    let [from, run, bypass, clock, lock] = [from, "RESETB", "BYPASS", clock, "LOCK"].map(field);
    let own = ports.split_whitespace().next().filter(|_| on_pad).and_then(port_at);
    let (from, run) = (own.as_deref().unwrap_or(from?), run?);
    let mut model =
        format!("wire pll_reset = ~{run};\npll_model pll({from}, {run}, {}, {}, {});", bypass?, clock?, lock?);
    if is_tuned {
        model += &format!("\nwire [15:0] pll_pins = {{14'b0, {}, {}}};", field("SCLK")?, field("SDI")?);
    }
    if on_pad {
        model += &format!("\nassign {} = {from};", field("PLLOUTGLOBALA")?);
    }
    Ok(([&netlist[..start], &model, &netlist[end..]].concat(), pll, driver(netlist, from).to_owned()))
}

/// Each `.NAME(value)` of a list that has one to a line.
fn fields(list: &str) -> impl Iterator<Item = (&str, &str)> {
    list.lines()
        .filter_map(|line| line.trim().trim_end_matches(',').strip_prefix('.')?.strip_suffix(')')?.split_once('('))
}

/// icebox_vlog declares each port again as a wire or register, which Verilator refuses. Also gives the ports' names.
fn declare_ports_once(netlist: &str) -> Result<(String, Vec<String>)> {
    let (header, body) = netlist.split_once(");").context("the netlist has no port list")?;
    let declared: Vec<&str> = header.split_once('(').map_or("", |(_, list)| list).split(',').map(str::trim).collect();
    let mut seen = HashSet::new();
    let names = declared.iter().filter_map(|port| port.split_whitespace().nth(1)).filter(|name| seen.insert(*name));
    let names: Vec<String> = names.map(str::to_owned).collect();
    Ok((format!("module chip({});\n{};{body}", names.join(", "), declared.join(";\n")), names))
}

/// What `net` is a copy of. The router may take a signal through a LUT that only passes it on.
fn driver<'a>(netlist: &'a str, net: &'a str) -> &'a str {
    let copied = |net: &&str| {
        // icebox_vlog pads the names of LUTs' outputs to one length.
        let value = netlist.split_once(&format!("assign {net} "))?.1.trim_start().strip_prefix('=')?.split_once(';')?.0;
        let value = value.rsplit("*/").next()?.trim();
        value.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_').then_some(value)
    };
    std::iter::successors(Some(net), copied).take(16).last().unwrap_or(net)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SETTINGS: [(&str, &str, &str); 10] = [
        ("FILTER_RANGE", "3'b101", "3'b001"),
        ("FEEDBACK_PATH", "\"SIMPLE\"", "\"DELAY\""),
        ("DELAY_ADJUSTMENT_MODE_FEEDBACK", "\"FIXED\"", "\"DYNAMIC\""),
        ("DELAY_ADJUSTMENT_MODE_RELATIVE", "\"FIXED\"", "\"DYNAMIC\""),
        ("PLLOUT_SELECT", "\"GENCLK\"", "\"GENCLK_HALF\""),
        ("SHIFTREG_DIV_MODE", "2'b00", "2'b01"),
        ("FDA_FEEDBACK", "4'b0000", "4'b0010"),
        ("FDA_RELATIVE", "4'b0000", "4'b1000"),
        ("ENABLE_ICEGATE", "1'b0", "1'b1"),
        ("TEST_MODE", "1'b0", "1'b1"),
    ];

    /// The settings that are found wrong in a PLL that multiplies by 7/8, and in which `spoiled` is.
    fn found_wrong(spoiled: &str, reference: Hertz) -> Vec<String> {
        let line = |(name, right, wrong)| format!("  .{name}({}),\n", if name == spoiled { wrong } else { right });
        let ports = ["REFERENCECLK", "RESETB", "BYPASS", "PLLOUTGLOBAL", "LOCK"].map(|port| format!("  .{port}(n1)"));
        let netlist = format!(
            "SB_PLL40_CORE #(\n{}  .DIVR(4'b0000),\n  .DIVF(7'b0000110),\n  .DIVQ(3'b011)\n) pll (\n{}\n);",
            SETTINGS.map(line).concat(),
            ports.join(",\n")
        );
        let pll = replace_pll(&netlist, reference, false, &|_| None).unwrap().1;
        assert_eq!(pll.serial_clock.0, reference.0 * 7.0 / 8.0);
        pll.loop_filter.into_iter().chain(pll.others).filter(|it| it.is_wrong()).map(|it| it.name).collect()
    }

    #[test]
    fn every_setting_of_the_pll_is_read() {
        assert_eq!(found_wrong("", Hertz(100e6)), [""; 0]);
        for (name, ..) in SETTINGS {
            assert_eq!(found_wrong(name, Hertz(100e6)), [name]);
        }
        // The filter must suit the reference, which in a bridge is the port clock.
        assert_eq!(found_wrong("", Hertz(110e6)), ["FILTER_RANGE"]);
    }

    #[test]
    fn a_net_is_followed_through_wires_but_not_through_logic() {
        let netlist =
            "assign n2   = /* LUT 1 1 5 */ clk;\n/* FF 1 1 5 */ assign n1 = n2;\nassign n3 = /* LUT 1 1 6 */ !clk;";
        assert_eq!(["n1", "n3", "clk"].map(|net| super::driver(netlist, net)), ["clk", "n3", "clk"]);
    }
}
