//! The netlist that yosys gives nextpnr, to be altered for simulation and turned into Verilog.

use crate::family::Built;
use crate::pll::{self, Parameters};
use crate::tool::{Tool, Workspace};
use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

/// Its name, while it is built and in the build folder.
pub const FILE: &str = "netlist.json";

/// The open-drain buffer that nextpnr would put in a pad, and a piece of wire.
const MODELS: &str = r"module \$_TBUF_ (input A, input E, output Y);
    assign Y = E ? A : 1'bz;
endmodule
module lead(input A, output Y);
    assign Y = A;
endmodule
";

/// The flattened module `top`, in yosys's JSON.
pub(crate) struct Netlist {
    top: Value,
    /// A net is a number, and yosys counts them up from 2. Ours are counted down.
    last_net: i32,
    bridged_ports: Option<usize>,
}

impl Netlist {
    pub fn of(built: &Built, work: &dyn Workspace) -> Result<Self> {
        let file = built.netlist.with_context(|| format!("the build has no {FILE}; build it again"))?;
        work.bring(file, FILE)?;
        let top = serde_json::from_str::<Value>(&work.read(FILE)?).ok();
        let top = top.and_then(|mut all| all.pointer_mut("/modules/top").map(Value::take));
        let mut top = top.filter(Value::is_object).with_context(|| format!("{FILE} is damaged; build it again"))?;
        // With no names kept, each net is a wire of its own: a vector that feeds itself would slow Verilator down.
        top["netnames"] = json!({});
        Ok(Self { top, last_net: i32::MAX, bridged_ports: built.bridged_ports })
    }

    /// Each cell of a kind, and its name.
    pub fn cells(&self, kind: &str) -> Vec<(String, Value)> {
        let all = self.top["cells"].as_object().into_iter().flatten();
        all.filter(|cell| cell.1["type"] == kind).map(|(name, cell)| (name.clone(), cell.clone())).collect()
    }

    pub fn pll(&self, kind: &str) -> Result<(String, Value)> {
        match <[_; 1]>::try_from(self.cells(kind)) {
            Ok([pll]) => Ok(pll),
            Err(all) => bail!("the netlist has {} PLLs, and lvdsgen builds one", all.len()),
        }
    }

    /// Adds a cell, or replaces the one of that name.
    pub fn put(&mut self, name: &str, kind: &str, connections: Value) {
        self.top["cells"][name] = json!({ "type": kind, "connections": connections });
    }

    /// Puts the [model](pll::model) in the place of the PLL `name`, whose reset is active high. Gives the port that its
    /// reference comes from.
    pub fn model_pll(&mut self, name: &str, [reference, reset, clock, lock]: [&Value; 4], bypass: &Value) -> String {
        let (in_reset, run) = (self.add_net("pll_reset"), self.add_net("pll_run"));
        self.put("pll_reset_lead", "lead", json!({ "A": reset, "Y": in_reset }));
        self.put("pll_reset_inverter", "$_NOT_", json!({ "A": reset, "Y": run }));
        let wires = json!({ "reference": reference, "run": run, "bypass": bypass, "clock": clock, "lock": lock });
        self.put(name, "pll_model", wires);
        self.source(reference)
    }

    /// Makes the wires [`pll_pins`](crate::tuning::Tuning::pll) of these nets, the lowest first.
    pub fn name_pll_pins<'a>(&mut self, nets: impl IntoIterator<Item = &'a Value>) {
        let mut bits: Vec<_> = nets.into_iter().filter_map(Value::as_array).flatten().cloned().collect();
        bits.resize(16, json!("0"));
        self.top["netnames"]["pll_pins"] = json!({ "bits": bits });
    }

    /// The port that a net is, or that it comes from through an input buffer.
    fn source(&self, net: &Value) -> String {
        let buffer = self.cells("IBUF").into_iter().find(|cell| cell.1["connections"]["O"] == *net);
        let net = buffer.as_ref().map_or(net, |cell| &cell.1["connections"]["I"]);
        self.port(net).unwrap_or_else(|| "no pin".to_owned())
    }

    /// Gives `level` to every input that a cell of this kind drives from its port `output`.
    pub fn tie(&mut self, kind: &str, output: &str, level: &str) {
        let nets: Vec<_> = self.cells(kind).iter().map(|cell| cell.1["connections"][output][0].clone()).collect();
        let cells = self.top["cells"].as_object_mut().into_iter().flatten().filter(|cell| cell.1["type"] != kind);
        let ports = cells.filter_map(|cell| cell.1["connections"].as_object_mut()).flatten();
        let bits = ports.filter_map(|port| port.1.as_array_mut()).flatten();
        bits.filter(|bit| nets.contains(bit)).for_each(|bit| *bit = level.into());
    }

    pub fn set_parameters(&mut self, cell: &str, parameters: Value) {
        self.top["cells"][cell]["parameters"] = parameters;
    }

    pub fn connect(&mut self, cell: &str, port: &str, net: Value) {
        self.top["cells"][cell]["connections"][port] = net;
    }

    /// A new net. It is a wire called `name` in the Verilog.
    pub fn add_net(&mut self, name: &str) -> Value {
        self.last_net -= 1;
        self.top["netnames"][name] = json!({ "bits": [self.last_net] });
        json!([self.last_net])
    }

    /// One bit that nothing reads.
    pub fn spare_net(&mut self) -> Value {
        self.last_net -= 1;
        json!(self.last_net)
    }

    pub fn add_output(&mut self, name: &str) -> Value {
        let net = self.add_net(name);
        self.top["ports"][name] = json!({ "direction": "output", "bits": net });
        net
    }

    pub fn ports(&self) -> Vec<String> {
        self.top["ports"].as_object().into_iter().flatten().map(|port| port.0.clone()).collect()
    }

    pub fn is_input(&self, port: &str) -> bool {
        self.top["ports"][port]["direction"] == "input"
    }

    /// The name of the port on a net.
    pub fn port(&self, net: &Value) -> Option<String> {
        self.ports().into_iter().find(|name| self.top["ports"][name]["bits"] == *net)
    }

    /// With the models of the cells that are put in here.
    pub fn verilog(&self, yosys: &Tool, work: &dyn Workspace) -> Result<String> {
        work.write("top.json", &json!({ "modules": { "top": self.top } }).to_string())?;
        work.run(yosys, &["-q", "-p", "read_json top.json; write_verilog -noattr chip.v"])?;
        Ok(work.read("chip.v")? + MODELS + &pll::model(self.bridged_ports))
    }
}

/// The entries of a cell's `parameters`, `attributes` or `connections`.
pub(crate) fn entries<'a>(cell: &'a Value, key: &str) -> impl Iterator<Item = (&'a str, &'a Value)> + use<'a> {
    cell[key].as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
}

pub(crate) fn settings<'a>(written: impl Iterator<Item = (&'a str, &'a Value)>) -> Parameters {
    Parameters::new(written.map(|(name, value)| (name, value.as_str().unwrap_or("unreadable"))))
}

/// The levels at those of a cell's inputs that are fixed. A wire is a number, and only a level is a string.
pub(crate) fn levels(cell: &Value) -> impl Iterator<Item = (&str, &Value)> {
    entries(cell, "connections").map(|(name, bits)| (name, &bits[0])).filter(|level| level.1.is_string())
}

/// The module of a LUT with these inputs, the lowest first. Verilator takes twice as long over yosys's own, which is a
/// tree of multiplexers.
pub(crate) fn lut_model(inputs: &[&str], output: &str) -> String {
    let (size, address) = (inputs.len(), Vec::from_iter(inputs.iter().rev().copied()).join(", "));
    format!(
        "module LUT{size} #(parameter [{}:0] INIT = 0) (input {address}, output {output});
    assign {output} = INIT[{{{address}}}];
endmodule
",
        (1 << size) - 1
    )
}

/// Yosys's models of a family's cells, with those that `ours` has too renamed. It has only empty shells of them.
pub(crate) fn other_models(theirs: &str, ours: &str) -> String {
    let name = |module: &str| {
        let head = module.lines().find_map(|line| line.strip_prefix("module "))?;
        head.split([' ', '(', ';']).next().map(str::to_owned)
    };
    let own: Vec<_> = ours.split_inclusive("endmodule").filter_map(name).collect();
    let renamed = |text: String, name: &String| {
        let heads = [" ", "(", ";"].map(|after| format!("module {name}{after}"));
        heads.iter().fold(text, |text, head| text.replace(head, &head.replace("module ", "module unused_")))
    };
    own.iter().fold(theirs.to_owned(), renamed)
}
