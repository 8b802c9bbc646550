//! The generated `top.v` as a whole: clean in Verilator's lint, free of latches, and alive in Icarus.

use crate::{support::*, tools::Work};
use lvdsgen_flow::board;
use lvdsgen_panel::{Overrides, load};
use lvdsgen_plan::Design;
use lvdsgen_plan::{Core, Feed, Options, PictureRequest, Plan};
use lvdsgen_sim::engine::{Inputs, Model, Outputs, builtin::Builtin, harness};
use lvdsgen_sim::testbench::{Fixture, Testbench};
use std::{cell::RefCell, rc::Rc};

pub fn top(design: &Design) -> String {
    lvdsgen_flow::verilog::top::module(design).unwrap()
}

fn on(panel: &str, board: &str, options: &Options) -> Design {
    let panel = load(panel, &Overrides::default()).unwrap().panel;
    Plan::new(panel, board::load(board).unwrap(), options).unwrap().design.clone()
}

fn real(name: &str) -> Design {
    on(name, "alchitry-cu", &Options::default())
}

/// `top`, with the cells' models and the module `bench` around it.
fn on_the_bench(design: &Design) -> String {
    let dut = harness::Dut::top(design);
    // The bench, which is no part of the design, leaves the top of its outputs to be filled with zeros.
    let cells = design.family().cell_models().to_owned() + &lvdsgen_bsp::pll::model(None);
    [&cells, &top(design), "/* verilator lint_off WIDTH */\n", &harness::bench(&dut, &[])].concat()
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
    let boards = ["ecp5-evn", "tang-nano-9k", "alchitry-cu"];
    for (name, board) in ["mt3651a01-1", "st3151b01-1", "v370h3-ph3"].into_iter().zip(boards) {
        let work = Work::with(&[("all.v", &on_the_bench(&on(name, board, &Options::default())))]);
        let said = work.run("verilator", &["--lint-only", "--top-module", "bench", "all.v"]);
        assert!(!said.contains("%Warning"), "{name}: {said}");
        assert_eq!(work.run("iverilog", &["-g2005", "-s", "bench", "-o", "all.vvp", "all.v"]), "", "{name}");
    }
}

/// The words of a module's opening comment, and its lines from `module` to the end of its ports.
fn heads(verilog: &str) -> Vec<(String, Vec<&str>)> {
    let lines: Vec<_> = verilog.lines().collect();
    let head = |at: usize| {
        let comment = lines[..at].rsplit(|line| !line.starts_with("//")).next().unwrap().concat().replace("//", "");
        (comment, lines[at..].iter().copied().take_while(|line| *line != ");").collect())
    };
    (0..lines.len()).filter(|&at| lines[at].starts_with("module ")).map(head).collect()
}

#[test]
fn every_module_is_in_the_map_and_tells_its_job_its_domain_and_its_ports() {
    let bridge = Options { picture: PictureRequest::Video(24), ..Options::default() };
    let designs = [
        real("v370h3-ph3"),
        on("st3151b01-1", "alchitry-cu", &bridge),
        on("mt3651a01-1", "ecp5-evn", &Options::default()),
        on("mt3651a01-1", "tang-nano-9k", &Options::default()),
    ];
    let core = lvdsgen_flow::verilog::files(
        &designs[0].core(Core { feed: Feed::Stream(Default::default()), ..Core::default() }).unwrap(),
    )
    .unwrap()
    .remove(0)
    .1;
    for verilog in designs.iter().map(top).chain([core, top(&verilated_design())]) {
        let map = verilog.split_once("\n\n").unwrap().0;
        for (comment, lines) in heads(&verilog) {
            let name = lines[0].split([' ', '(']).nth(1).unwrap();
            assert!(map.contains(&format!(" {name} ")), "{name} is not in the map");
            let has = |words: &[&str]| words.iter().any(|word| comment.contains(word));
            assert!(has(&["domain", "all clocks"]) && has(&["clock", "late", "tick"]), "{name}: {comment}");
            // A struct's further fields follow the line that has its comment.
            let mut commented = String::new();
            for pair in lines
                .windows(2)
                .filter(|pair| ["input ", "output "].iter().any(|it| pair[1].trim_start().starts_with(it)))
            {
                let port = pair[1].split([',', '/']).next().unwrap().split_whitespace().last().unwrap();
                if pair[1].contains("//") || pair[0].trim_start().starts_with("//") {
                    commented = port.split('_').next().unwrap().to_owned();
                }
                assert!(
                    port.starts_with(&commented) && !commented.is_empty() || port.ends_with("_n"),
                    "{name}: {port} has no comment"
                );
            }
        }
        let mut logic = verilog.lines().filter(|line| !line.contains("param"));
        let but_the_open_pin = verilog.replace("lint_off PINCONNECTEMPTY */\n    ECLKBRIDGECS", "");
        let waived = but_the_open_pin.split("lint_off ").skip(1).filter_map(|rest| rest.split(' ').next());
        assert_eq!(
            Vec::from_iter(waived),
            ["DECLFILENAME", "MULTITOP", "TIMESCALEMOD"],
            "only the file's layout is waived"
        );
        assert!(!logic.any(|line| line.contains("32'h0")));
    }
    let verilog = top(&designs[0]);
    assert!(verilog.lines().count() < 4000);
    assert!(verilog.contains(&format!("RISING_OFF_MS = 13'd{},", designs[0].config.schedule.off_ms)));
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
        let Outputs { p, n, lines, .. } = outputs;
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
