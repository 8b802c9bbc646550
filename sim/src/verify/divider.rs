//! Runs the oscillator's divider apart from the rest of a chip.
//!
//! Nearly every step of a long wait would be an edge of the oscillator, which only the divider sees. So the divider is
//! run alone and measured, and the rest of the chip is given the control clock itself.

use crate::engine::{Model, harness::SPARE_INPUT, verilator::Instance};
use lvdsgen_panel::Hertz;
use lvdsgen_receiver::verdict::Check;
use std::collections::{BTreeSet, HashMap, HashSet};

const OSCILLATOR: &str = "clk";
/// More statements than a divider has. A net that is in so many leads to the rest of the chip.
const MOST_STATEMENTS: usize = 100;
/// The oscillator's edges in eight periods of the longest divider.
const EDGES: usize = 8192;

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || "_$'.\\".contains(letter)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter| !is_word(letter)).filter(|word| !word.is_empty())
}

fn begins_with(statement: &str, keywords: &[&str]) -> bool {
    statement.lines().filter_map(|line| words(line).next()).any(|word| keywords.contains(&word))
}

fn renamed(statement: &str, from: &str, to: &str) -> String {
    let piece = |piece: &str| match piece.strip_prefix(from).filter(|rest| !rest.starts_with(is_word)) {
        Some(rest) => format!("{to}{rest}"),
        None => piece.to_owned(),
    };
    statement.split_inclusive(|letter| !is_word(letter)).map(piece).collect()
}

/// The nets that each statement joins. A declaration, a constant and the PLL's model join none.
fn joined<'a>(statements: &[&'a str]) -> Vec<BTreeSet<&'a str>> {
    let declares = |statement: &str| begins_with(statement, &["module", "input", "output", "inout", "wire", "reg"]);
    let declared = statements.iter().filter(|it| declares(it)).flat_map(|it| words(it));
    let nets: HashSet<_> = declared.filter(|word| !word.starts_with(|first: char| first.is_ascii_digit())).collect();
    let of = |statement: &&'a str| {
        let is_named_only = declares(statement) && !(begins_with(statement, &["wire"]) && statement.contains('='));
        let is_passed_over = is_named_only || begins_with(statement, &["pll_model"]);
        words(statement).filter(|word| !is_passed_over && nets.contains(word)).collect()
    };
    let mut joined: Vec<BTreeSet<_>> = statements.iter().map(of).collect();
    loop {
        let assigns = statements.iter().zip(&joined).filter(|it| it.1.len() == 1 && it.0.contains("assign "));
        let constants: HashSet<_> = assigns.flat_map(|it| it.1).copied().collect();
        if constants.is_empty() {
            return joined;
        }
        joined.iter_mut().for_each(|nets| nets.retain(|net| !constants.contains(net)));
    }
}

/// A flat netlist with its divider on the bench's spare input, and the divider's output. The rest of the chip takes
/// `clk` for that output. `None` unless that net is all that joins the two, and the divider has no other pin.
pub(super) fn set_apart(netlist: &str) -> Option<(String, String)> {
    let (module, others) = netlist.split_at(netlist.find("endmodule")?);
    let statements = Vec::from_iter(module.split_inclusive(';'));
    let (joined, mut places) = (joined(&statements), HashMap::<_, Vec<_>>::new());
    for (place, nets) in joined.iter().enumerate() {
        nets.iter().for_each(|&net| places.entry(net).or_default().push(place));
    }
    let (mut divider, mut nets, mut shared, mut next) =
        (HashSet::<usize>::new(), HashSet::new(), Vec::new(), vec![OSCILLATOR]);
    while let Some(net) = next.pop() {
        let places = places.get(net)?;
        match nets.insert(net) {
            false => {}
            true if places.len() > MOST_STATEMENTS => shared.push(net),
            true => {
                divider.extend(places);
                next.extend(places.iter().flat_map(|&place| &joined[place]));
            }
        }
    }
    let ports = statements.iter().filter(|it| begins_with(it, &["input", "output", "inout"])).flat_map(|it| words(it));
    let has_other_pin = ports.filter(|&port| port != OSCILLATOR).any(|port| nets.contains(port));
    // The divider will stand still, so the PLL may take nothing of it but the reference.
    let of_pll = statements.iter().filter(|it| begins_with(it, &["pll_model"])).flat_map(|it| words(it));
    let steers_pll = of_pll.filter(|word| nets.contains(word)).count() > 1;
    let [output] = shared[..] else { return None };
    let spare = format!("bench.held[{SPARE_INPUT}]");
    let rewired = statements.iter().enumerate().map(|(place, &statement)| match divider.contains(&place) {
        true => renamed(statement, OSCILLATOR, &spare),
        false if joined[place].contains(output) => renamed(statement, output, OSCILLATOR),
        false => statement.to_owned(),
    });
    (output != OSCILLATOR && !has_other_pin && !steers_pll && divider.len() <= MOST_STATEMENTS)
        .then(|| (rewired.collect::<String>() + others, output.to_owned()))
}

/// Runs the divider of a model that looks at its output. All its periods must be that of the control clock.
pub(super) fn check(model: &mut Instance, oscillator: Hertz, control_clock: Hertz) -> Check {
    let after = |edge: usize| {
        model.apply(u64::from(edge.is_multiple_of(2)) << SPARE_INPUT);
        model.look()[0]
    };
    let levels = Vec::from_iter((0..EDGES).map(after));
    let rises = Vec::from_iter((1..EDGES).filter(|&at| levels[at] > levels[at - 1]));
    let lengths = BTreeSet::from_iter(rises.windows(2).map(|pair| pair[1] - pair[0]));
    let lasts = |length| rises[0] <= length && EDGES - rises[rises.len() - 1] <= length;
    let found = match Vec::from_iter(lengths)[..] {
        [length] if lasts(length) => Hertz(2.0 * oscillator.0 / length as f64).to_string(),
        _ => "no steady clock".to_owned(),
    };
    Check::equal("control clock from the oscillator", found, control_clock)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A divider by two, and many flip-flops on its output.
    fn chip(more: &str) -> String {
        let users: String = (0..=MOST_STATEMENTS).map(|_| "always @(posedge slow) if (one) led <= button;\n").collect();
        format!(
            "module chip(clk, led, button);\ninput clk;\ninput button;\noutput led;\nwire one, fast, next, tap;\n\
             reg slow = 0;\nassign one = 1'b1;\nassign fast = clk;\npll_model pll(fast, button);\n\
             assign next = !slow;\nalways @(posedge fast) if (one) slow <= next;\n{users}{more}endmodule\n"
        )
    }

    #[test]
    fn a_divider_is_set_apart_only_if_its_output_is_all_that_joins_it_to_the_chip() {
        let (netlist, output) = set_apart(&chip("")).unwrap();
        let wanted = chip("").replace("posedge slow", "posedge clk").replace("= clk", "= bench.held[14]");
        assert_eq!((netlist, output.as_str()), (wanted, "slow"));
        for more in ["assign led = next;", "assign tap = next & button;", "always @(posedge fast) led <= 1'b1;"] {
            assert_eq!(set_apart(&chip(more)), None, "{more}");
        }
        assert_eq!(set_apart(&chip("").replace("pll(fast, button)", "pll(fast, next)")), None);
    }
}
