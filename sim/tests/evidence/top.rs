//! The generated `top.v` as a whole: clean in Verilator's lint, free of latches, and alive in Icarus.

use crate::{support::*, tools::Work};
use lvdsgen_bsp::board;
use lvdsgen_flow::design::Design;
use lvdsgen_panel::{Overrides, load};
use lvdsgen_plan::{Options, Plan};
use lvdsgen_sim::engine::{Inputs, Model, Outputs, builtin::Builtin, harness};
use lvdsgen_sim::testbench::{Fixture, Testbench};
use std::{cell::RefCell, rc::Rc};

pub fn top(design: &Design) -> String {
    lvdsgen_flow::verilog::top::module(design).unwrap()
}

fn real(name: &str) -> Design {
    let panel = load(name, &Overrides::default()).unwrap().panel;
    Design::new(Plan::new(panel, board::load("alchitry-cu").unwrap(), &Options::default()).unwrap()).unwrap()
}

/// `top`, with the cells' models and the module `bench` around it.
fn on_the_bench(design: &Design) -> String {
    let dut = harness::Dut {
        module: "top",
        signals: design.plan.pins.iter().map(|pin| pin.signal).collect(),
        link: &design.plan.panel.link,
        leds_active_low: design.plan.board.leds_active_low,
        transparent: true,
    };
    // The bench, which is no part of the design, leaves the top of its outputs to be filled with zeros.
    [design.family().cell_models(), &top(design), "/* verilator lint_off WIDTH */\n", &harness::bench(&dut)].concat()
}

/// Those that yosys finds in any module.
pub fn latches(verilog: &str) -> usize {
    let script = "read_verilog top.v; proc -noopt; tee -q -o latches.txt select -list t:$*latch* t:$sr";
    let work = Work::with(&[("top.v", verilog)]);
    work.run("yosys", &["-q", "-p", script]);
    work.read("latches.txt").lines().count()
}

#[test]
#[ignore = "needs Verilator and Icarus"]
fn each_real_panels_verilog_passes_lint_and_compiles_in_icarus() {
    for name in ["mt3651a01-1", "st3151b01-1", "v370h3-ph3"] {
        let work = Work::with(&[("all.v", &on_the_bench(&real(name)))]);
        let said = work.run("verilator", &["--lint-only", "--top-module", "bench", "all.v"]);
        assert!(!said.contains("%Warning"), "{name}: {said}");
        assert_eq!(work.run("iverilog", &["-g2005", "-s", "bench", "-o", "all.vvp", "all.v"]), "", "{name}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn there_is_no_latch() {
    assert_eq!(latches(&top(&real("v370h3-ph3"))), 0);
}

/// Runs the built-in engine, and notes its pins after every edge of either clock.
struct Recorder {
    model: Builtin,
    oscillator: bool,
    inputs: Inputs,
    record: Rc<RefCell<Vec<String>>>,
}

impl Recorder {
    fn note(&self, outputs: Outputs) -> Outputs {
        let [oscillator, lock, serial] = [self.oscillator, self.inputs.lock, self.inputs.serial_clock].map(u8::from);
        let Outputs { p, n, lines } = outputs;
        self.record.borrow_mut().push(format!("{:x}{n:08x}{p:08x}{lines:08x}", oscillator << 2 | lock << 1 | serial));
        outputs
    }
}

impl Model for Recorder {
    fn poke(&mut self, inputs: Inputs) -> Outputs {
        self.inputs = inputs;
        let outputs = self.model.poke(inputs);
        self.note(outputs)
    }

    fn oscillate(&mut self, _: u64) -> (u64, Outputs) {
        self.oscillator = !self.oscillator;
        let (_, outputs) = self.model.oscillate(1);
        (1, self.note(outputs))
    }
}

#[test]
#[ignore = "needs Icarus"]
fn icarus_runs_it_from_configuration_to_a_lit_picture_with_every_pin_as_in_rust() {
    let (design, record) = (Tiny::default().design(), Rc::default());
    let model = Builtin::new(&design).unwrap();
    let recorder = Recorder { model, oscillator: false, inputs: Inputs::default(), record: Rc::clone(&record) };
    let mut bench = Testbench::new(Box::new(recorder), Fixture::new(&design));
    frames(&mut bench, 1);
    await_light(&mut bench);

    let record = record.borrow();
    let replay = format!(
        "module replay;
            reg [98:0] record[0:{steps} - 1], now = 0;
            reg poke = 0;
            wire [95:0] pins;
            integer step;
            bench bench(.oscillator(now[98]), .poke(poke), .inputs({{62'b0, now[97:96]}}),
                .pairs(pins[95:32]), .lines(pins[31:0]));
            initial begin
                $readmemh(\"record.txt\", record);
                for (step = 0; step < {steps}; step = step + 1) begin
                    #1 now = record[step];
                    #1 poke = !poke;
                    #1 if (pins !== now[95:0]) begin
                        $display(\"step %0d: %b, and %b in Rust\", step, pins, now[95:0]); $finish;
                    end
                end
                $display(\"alike\");
            end
        endmodule\n",
        steps = record.len()
    );
    let work = Work::with(&[("all.v", &(on_the_bench(&design) + &replay)), ("record.txt", &record.join("\n"))]);
    work.run("iverilog", &["-s", "replay", "-o", "all.vvp", "all.v"]);
    assert_eq!(work.run("vvp", &["-n", "all.vvp"]), "alike\n");
}
