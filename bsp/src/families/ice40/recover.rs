//! Turns an iCE40 bitstream back into Verilog.

use super::{pll::Ice40Pll, tools};
use crate::family::{Built, Recovered};
use crate::pll::Pll;
use crate::signal::VideoSignal;
use crate::tool::{Missing, Workspace};
use anyhow::{Context, Result, bail, ensure};
use lvdsgen_panel::Hertz;
use std::collections::HashSet;
use std::fs;

/// Takes the place of the PLL. It gives the testbench's clock only if the real one would run, and in a bridge it only locks
/// for as long as its reference has one edge to every `ports` of the input's clock.
fn pll_model(bridged_ports: Option<usize>) -> String {
    let astray = bridged_ports.map(|ports| {
        format!(
            "    reg [3:0] ours = 4, theirs = 0;
    wire [3:0] lead = ours - theirs;
    always @(posedge reference) ours <= ours + {ports};
    always @(posedge bench.in_clk) begin theirs <= theirs + 1; astray <= astray | lead[3]; end
"
        )
    });
    format!(
        "module pll_model(input reference, input run, input bypass, output clock, output lock);
    reg astray = 0;
{}    assign clock = bench.pll_clock & run & ~bypass;
    assign lock = bench.pll_lock & run & ~bypass & ~astray;
endmodule
",
        astray.unwrap_or_default()
    )
}

/// Reads nothing of the build but the bitstream and the names of its pins.
pub fn recover(built: &Built, work: &dyn Workspace) -> Result<Recovered> {
    fs::copy(built.file, work.path().join("top.bin"))?;
    let pins: String = built.balls.iter().map(|(signal, ball)| format!("set_io {signal} {ball}\n")).collect();
    fs::write(work.path().join("pins.pcf"), pins)?;
    let cells = format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}", work.yosys_data("ice40/cells_sim.v")?);
    work.run(&tools::ICEUNPACK, &["top.bin", "top.asc"]).map_err(|error| match error.is::<Missing>() {
        true => error,
        false => error.context("top.bin is not a sound bitstream; build it again"),
    })?;
    let netlist =
        work.run(&tools::ICEBOX_VLOG, &["-s", "-d", &built.chip.database_package, "-p", "pins.pcf", "top.asc"])?;

    let start = netlist.find("module chip").context("icebox_vlog wrote no module")?;
    let end = netlist.rfind("endmodule").context("icebox_vlog's netlist is cut short")?;
    let (netlist, serial_clock, reference) = replace_pll(&netlist[start..end], built.reference)?;
    let (netlist, ports) = declare_ports_once(&netlist)?;
    if let Some(pin) = built.pairs.iter().flat_map(|pair| pair.pins()).find(|pin| !ports.contains(&pin.to_string())) {
        bail!("top.bin does not drive {pin}: it was built for another panel or board");
    }
    ensure!(
        built.bridged_ports.is_none() || ports.contains(&VideoSignal::Clock.to_string()),
        "top.bin does not read in_clk: it was built without --input"
    );
    Ok(Recovered {
        files: vec![("cells.v", cells), ("pll.v", pll_model(built.bridged_ports)), ("chip.v", netlist + "endmodule\n")],
        module: "chip",
        ports,
        serial_clock,
        reference,
        subject: "top.bin itself, turned back into a netlist",
    })
}

/// The netlist with a model for its PLL, the serial clock that the PLL's settings give, and its reference net.
fn replace_pll(netlist: &str, reference: Hertz) -> Result<(String, Hertz, String)> {
    let start = netlist.find("SB_PLL40_CORE").context("the bitstream has no PLL of the kind that lvdsgen builds")?;
    let end = start + netlist[start..].find("\n);").context("the PLL in the netlist is cut short")? + "\n);".len();
    let field = |name: &str| {
        let value = netlist[start..end].lines().find_map(|line| line.trim().strip_prefix(&format!(".{name}(")));
        value
            .and_then(|value| value.trim_end_matches(',').strip_suffix(')'))
            .with_context(|| format!("the PLL has no {name}"))
    };
    let number = |name: &str| {
        let digits = field(name)?.split_once("'b").map(|(_, digits)| digits);
        digits
            .and_then(|digits| u8::from_str_radix(digits, 2).ok())
            .with_context(|| format!("the PLL's {name} is no number"))
    };
    if [field("FEEDBACK_PATH")?, field("PLLOUT_SELECT")?] != ["\"SIMPLE\"", "\"GENCLK\""] {
        bail!("the bitstream's PLL is not in the mode that lvdsgen builds");
    }
    let (divr, divf, divq) = (number("DIVR")?, number("DIVF")?, number("DIVQ")?);
    let pll = Ice40Pll { divr, divf, divq, filter_range: number("FILTER_RANGE")? };
    let serial = pll.output(reference).context("the bitstream's PLL is outside its ratings")?;
    let [from, run, bypass, clock, lock] = ["REFERENCECLK", "RESETB", "BYPASS", "PLLOUTGLOBAL", "LOCK"].map(field);
    let from = from?;
    let model = format!("pll_model pll({from}, {}, {}, {}, {});", run?, bypass?, clock?, lock?);
    Ok(([&netlist[..start], &model, &netlist[end..]].concat(), serial, driver(netlist, from).to_owned()))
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
        let value = netlist.split_once(&format!("assign {net} = "))?.1.split_once(';')?.0;
        let value = value.rsplit("*/").next()?.trim();
        value.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_').then_some(value)
    };
    std::iter::successors(Some(net), copied).take(16).last().unwrap_or(net)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_net_is_followed_through_wires_but_not_through_logic() {
        let netlist =
            "assign n2 = /* LUT 1 1 5 */ clk;\n/* FF 1 1 5 */ assign n1 = n2;\nassign n3 = /* LUT 1 1 6 */ !clk;";
        assert_eq!(["n1", "n3", "clk"].map(|net| super::driver(netlist, net)), ["clk", "n3", "clk"]);
    }
}
