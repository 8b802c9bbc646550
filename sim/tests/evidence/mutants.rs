//! The checks can fail: deliberate faults in the generated Verilog, each with the check or rule that must catch it.
//!
//! A fault is a statement that goes last in a module's process, where it overrides what came before.

use crate::proofs::Proof;
use crate::{agreement, support::*, top};
use lvdsgen_flow::design::Design;
use lvdsgen_sim::engine::verilator::{Compiled, Instance};
use lvdsgen_sim::engine::{Engine, Inputs, Model, Outputs, harness};
use lvdsgen_sim::testbench::{Fixture, Testbench};
use lvdsgen_sim::{scenario::power_cycle, simulation};

/// What is wrong; the module, by the end of its name; the statement; and what catches it.
type Mutant = (&'static str, &'static str, &'static str, &'static str);

#[rustfmt::skip]
const FOR_THE_VIRTUAL_PANEL: [Mutant; 18] = [
    ("two bits swapped", "mapper", "lane$3$d[1:0] = {lane$3$d[0], lane$3$d[1]};", "picture"),
    ("two lanes swapped", "encoder", "{word$0, word$1} = {word$1, word$0};", "picture"),
    ("two ports swapped", "splitter", "{x$0, x$1} = {x$1, x$0};", "picture"),
    ("the other mapping", "video", "encoder$jeida = ~encoder$jeida;", "picture"),
    ("DE ahead of the colours", "raster", "strobes = timing$strobes;", "picture"),
    ("the gearbox keeps the wrong bit", "gearbox", "left_over$d = word[1];", "picture"),
    ("a late load", "ring", "load$d = |(position$q & 7'b0001001);", "framing"),
    ("a clock high for three slots", "mapper", "lane$5$d[1] = 0;", "framing"),
    ("N not inverted", "lane", "second_n$d = second_p$d;", "N is the inverse of P"),
    ("a line too long", "h", "if (run) at_last$d = count$q == before_last + 1;", "horizontal total"),
    ("HS high on a DE-only panel", "mapper", "lane$2$d[4] = run;", "HS and VS low"),
    ("lvds_sel inverted", "tester", "supervisor$select = ~supervisor$select;", "lvds_sel for vesa"),
    ("a short off time", "sequencer", "if (state$q == Step$Off) timer$ticks = off_ms - 6;", "off time (T4)"),
    ("link off at once", "sequencer", "if (state$q == Step$Dim) state$d = Step$Unlink;",
        "backlight off to link off (T6)"),
    ("N pins always driven", "pins", "driven$d = ~0;", "nothing driven while unpowered"),
    ("enable with the supply", "backlight", "lit$d = powered$d;", "converter: PWM to on (T3)"),
    ("a fast PWM", "pwm", "if (gone$q == 90) gone$d = 99;", "PWM frequency"),
    ("a runt pulse", "pwm", "if (gone$q == 80) high$d = 1;", "PWM shortest pulse"),
];

#[rustfmt::skip]
const FOR_THE_SUPERVISORS_PROOF: [Mutant; 12] = [
    ("lvds_sel ignores the steps", "sequencer", "selected$d = select;", "order"),
    ("the backlight follows the supply", "dut", "backlight$allow = sequencer$panel_power;", "backlight_needs_link"),
    ("the watchdog trusts the lock", "watchdog", "if (locked$q & twice$q) twice$d = 1;", "backlight_outlives_link"),
    ("the wiring test starts at once", "sequencer", "testing$d = test_wanted;", "test_is_unpowered"),
    ("a short off time", "sequencer", "if (state$q == Step$Off) timer$ticks = off_ms - 2;", "off_time"),
    ("no wait after lvds_sel", "sequencer", "if (state$q == Step$Select) state$d = Step$Link;", "supply_wait"),
    ("a short wait for the picture", "sequencer", "if (state$q == Step$Link) timer$ticks = link_ms - 2;", "link_wait"),
    ("T6 runs while the backlight dims", "sequencer", "timer$restart = next != state$q;", "dim_wait"),
    ("no wait after the link", "sequencer", "if (state$q == Step$Unlink) state$d = Step$Deselect;", "unlink_wait"),
    ("a long wait after the link", "sequencer", "if (state$q == Step$Unlink) timer$ticks = 9;", "supply_lingers"),
    ("an early enable", "backlight", "if (state$q == Lamp$Pwm) timer$ticks = pwm_ms - 2;", "converter_up"),
    ("the converter is not drained", "backlight", "if (state$q == Lamp$Drain) state$d = Lamp$Off;", "converter_down"),
];

#[rustfmt::skip]
const FOR_THE_OTHER_PROOFS: [(Proof, Mutant); 12] = [
    (Proof::Board, ("a hasty echo", "heartbeat", "echo = stage$3$q;", "echo_outlasts_pins")),
    (Proof::Pins, ("a pair is never tri-stated", "serializer", "lane$3$enable = 1;", "stop_clears_pins")),
    (Proof::Board, ("the supply falls with the link", "sequencer",
        "if (state$q == Step$Unlink) powered$d = 0;", "power_waits_for_pins")),
    (Proof::Board, ("light before the link", "backlight", "lit$d = 1;", "backlight_waits_for_clock")),
    (Proof::Board, ("a command cuts the supply", "tester", "switches[0] = switches[0] & supervisor$wanted;", "order")),
    (Proof::Pins, ("no clock pair", "mapper", "lane$5$d = 0;", "start_gives_clock")),
    (Proof::Ring, ("a ring that only rotates", "dut", "position$d[0] = position$q[6] | !position$q;", "cycle")),
    (Proof::Pwm, ("a pulse cut short", "dut", "high$d = high$d & enable;", "least_pulse")),
    (Proof::Pwm, ("the duty changes in mid-period", "dut", "duty$d = percent | 16;", "one_pulse_a_period")),
    (Proof::Pwm, ("a long period", "dut", "if (gone$q == 99 && !gone$d) running$d = 0;", "period")),
    (Proof::I2c, ("top bits 01", "dut",
        "if (part$q == Part$WriteHigh && quarter$tick && !phase$q && slot$q < 2) sda_low$d = !sda_low$d;", "burn")),
    (Proof::I2c, ("a second word", "dut",
        "if (part$q == Part$WriteLow && part$d == Part$Stop) part$d = Part$WriteHigh;", "one_word")),
];

fn inject(verilog: &str, module: &str, statement: &str) -> String {
    let is_it = |line: &&str| {
        line.strip_prefix("module ")
            .and_then(|rest| rest.split_once('('))
            .is_some_and(|(name, _)| name.rsplit('_').next() == Some(module))
    };
    let headers: Vec<_> = verilog.lines().filter(is_it).collect();
    assert_eq!(headers.len(), 1, "modules called {module}");
    let start = verilog.find(headers[0]).unwrap();
    let module_end = start + verilog[start..].find("endmodule").unwrap();
    let (before, after) = verilog.split_at(verilog[..module_end].rfind("end").unwrap());
    format!("{before}{statement}\n{after}")
}

/// A board with one fault switched on, by the top byte of the bench's inputs.
struct Chosen(Instance, u64);

impl Model for Chosen {
    fn poke(&mut self, inputs: Inputs) -> Outputs {
        let Inputs { serial_clock, lock, pressed, det, uart_low, .. } = inputs;
        let levels = [uart_low, det, pressed, lock, serial_clock];
        self.0.apply(self.1 << 56 | levels.into_iter().fold(0, |all, level| all << 1 | u64::from(level)));
        self.0.oscillate(0).1
    }

    fn oscillate(&mut self, edges: u64) -> (u64, Outputs) {
        self.0.oscillate(edges)
    }
}

/// One model with every fault, as a compilation takes far longer than a run. Fault 0 is none.
fn all_in_one(design: &Design) -> Compiled {
    let mut top = lvdsgen_flow::verilog::top::module(design).unwrap();
    for (number, (_, module, statement, _)) in (1..).zip(FOR_THE_VIRTUAL_PANEL) {
        top = inject(&top, module, &format!("if (bench.held[63:56] == {number}) begin {statement} end"));
    }
    harness::compile(design, top, &|_, _| {}).unwrap()
}

#[test]
#[ignore = "needs Verilator"]
fn the_virtual_panel_catches_each_fault_and_passes_the_board_without_one() {
    let design = Tiny { ports: 2, ..Tiny::default() }.with_noise(2, 1).design_with_time_to_talk();
    let (model, expected) =
        (all_in_one(&design), simulation::expected(&design, None, Engine::Builtin, &|_, _| {}).unwrap());
    let checks = |number| {
        let mut bench = Testbench::new(Box::new(Chosen(model.start().unwrap(), number)), Fixture::new(&design));
        power_cycle::run(&mut bench, &expected, &|_, _| {}).verdict.checks
    };
    assert_passed(&checks(0), "no fault");
    for (number, (fault, _, _, check)) in (1..).zip(FOR_THE_VIRTUAL_PANEL) {
        let checks = checks(number);
        assert!(failed(&checks).contains(&check), "{fault} fails only {:?}", failed(&checks));
    }
}

fn refute(proof: Proof, (fault, module, statement, rule): Mutant) {
    assert!(proof.refutes(&inject(&proof.design(), module, statement), rule), "{fault} keeps the rule {rule}");
}

#[test]
#[ignore = "needs yosys"]
fn each_rule_of_the_supervisors_proof_catches_a_fault() {
    FOR_THE_SUPERVISORS_PROOF.into_iter().for_each(|mutant| refute(Proof::Supervisor, mutant));
}

#[test]
#[ignore = "needs yosys"]
fn each_rule_of_the_other_proofs_catches_a_fault() {
    FOR_THE_OTHER_PROOFS.into_iter().for_each(|(proof, mutant)| refute(proof, mutant));
}

#[test]
#[ignore = "needs Icarus"]
fn the_comparison_with_rust_catches_a_wrong_bit_and_an_unknown_one() {
    let run = agreement::mapper();
    for statement in ["if (pixel[3:0] == 5) lane$4$d[2] = !lane$4$d[2];", "if (!run) lane$4$d[6] = 1'bx;"] {
        let difference = run.difference(|verilog| inject(verilog, "dut", statement));
        assert!(difference.is_some_and(|said| said.contains("word$4")), "{statement}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_search_for_latches_finds_one() {
    let latch =
        inject(&Proof::Ring.design(), "dut", "if (empty) kept = strobe;").replace("reg empty;", "reg empty, kept;");
    assert_eq!(top::latches(&latch), 1);
}
