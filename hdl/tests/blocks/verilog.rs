//! The Verilog writer, on what a user's block may have and ours do not.

use lvdsgen_hdl::{prelude::*, verilog};

#[derive(Default, LogicBlock)]
struct Indexed {
    d: Signal<In, Bits<8>>,
    halved: [Signal<Out, Bit>; 3],
    raised: [Signal<Out, Bit>; 3],
    crossed: [Signal<Out, Bit>; 3],
    lowered: [Signal<Out, Bit>; 3],
}

impl Logic for Indexed {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..3 {
            self.halved[i].next = self.d.val().get_bit(i >> 1);
            self.raised[i].next = self.d.val().get_bit(1 << i);
            self.crossed[i].next = self.d.val().get_bit((i ^ 1) + 1);
            self.lowered[i].next = false;
            if i > 0 {
                self.lowered[i].next = self.d.val().get_bit(i - 1);
            }
        }
    }
}

#[test]
fn arithmetic_on_the_index_of_a_loop_gives_what_it_does_in_rust() {
    let text = verilog::file(&mut Indexed::default(), "top").unwrap();
    for wanted in ["halved_2 = d[1];", "raised_2 = d[4];", "crossed_2 = d[4];", "lowered_2 = d[1];"] {
        assert!(text.contains(wanted), "{wanted} is not in:\n{text}");
    }
}

#[derive(Default, LogicBlock)]
struct OneHot {
    place: Signal<In, Bits<3>>,
    q: Signal<Out, Bits<8>>,
}

impl Logic for OneHot {
    #[hdl_gen]
    fn update(&mut self) {
        self.q.next = (1_u32 << self.place.val().index()).to_bits();
    }
}

#[test]
fn a_bare_number_that_is_shifted_by_a_signal_is_refused() {
    let fault = verilog::file(&mut OneHot::default(), "top").unwrap_err();
    assert_eq!(fault, "OneHot: `1 << place` has no width; write `bits::<N>(1)`");
}
