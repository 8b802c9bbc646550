//! Ways in which real bring-ups have failed: `decode` names each.

use super::{assert_says, diagnoses::*};
use crate::transmitter::*;
use lvdsgen_receiver::BitMap;

#[test]
fn odd_and_even_ports_swapped() {
    let causes = likely(BitMap::Vesa, each(|p| swap(p, 0, 5, 5)));
    assert_eq!(causes, ["the ports are swapped: from the left, the pixels are on ports 2, 1"]);
    let (panel, picture) = waves(2, 8);
    assert_eq!(sent(&panel, BitMap::Vesa, &picture, false, each(|p| swap(p, 0, 5, 5))).likely, causes);
}

#[test]
fn p_and_n_swapped_on_any_pair() {
    for (pair, name) in panel(2, 8).link.pair_names().iter().enumerate() {
        let causes = likely(BitMap::Vesa, each(|p| p ^ 1 << pair));
        assert_eq!(causes.len(), 1, "{causes:?}");
        assert_says(&causes[0], &format!("{name} is inverted"));
    }
}

#[test]
fn slots_counted_from_another_place_in_the_clock() {
    for (by, words) in (1..).zip(["1 of 7 slots late", "2 of 7 slots late", "3 of 7 slots late", "3 of 7 slots early"])
    {
        let causes = likely(BitMap::Vesa, |slots| delay(slots, 0b01111_01111, by));
        assert_eq!(causes.iter().map(|cause| cause.contains(words)).collect::<Vec<_>>(), [true; 2], "{causes:?}");
    }
    for by in 1..7 {
        assert_says(likely(BitMap::Vesa, |slots| delay(slots, 0b10000_10000, by)).concat(), "port1 are rotated");
    }
}
