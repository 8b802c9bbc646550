//! The measurements that tell a standard pinout from its rivals before any power is applied.

use crate::{Contact, Link, Pinout};

/// Pins that an ohmmeter must find all joined, or no two of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub pins: Vec<usize>,
    pub joined: bool,
    /// What they are if joined: a rail of this pinout, or a fault, or another kind of connector.
    pub what: String,
}

impl Pinout {
    /// The readings that a panel with this pinout and link gives, and that no known rival does.
    pub fn continuity(&self, link: &Link) -> Vec<Reading> {
        let connector = self.connector(link);
        let (pins, with) = (&connector.pins, |carried| connector.numbers(carried));
        let [ground, supply, backlight] = [Contact::Ground, Contact::Supply, Contact::BacklightSupply].map(with);
        // An LED driver's ground may meet the logic's only in the laptop, so it is measured apart.
        let last_pair = pins.iter().rposition(|pin| pin.pair_pin().is_some()).unwrap_or_default();
        let (logic, led) = ground.iter().partition(|&&pin| backlight.is_empty() || pin <= last_pair);
        let rails = [
            (logic, "ground"),
            (supply.clone(), "the panel's supply"),
            (led, "the backlight's ground"),
            (backlight.clone(), "the backlight's supply"),
        ];
        let reading = |joined| move |(pins, what): (Vec<usize>, &str)| Reading { pins, joined, what: what.to_owned() };
        let joined = rails.into_iter().filter(|rail| !rail.0.is_empty()).map(reading(true));

        let mut one_of_each: Vec<_> =
            [&ground, &supply, &backlight].iter().filter_map(|it| it.first().copied()).collect();
        one_of_each.sort_unstable();
        let mirrored = |rail: &[usize]| rail.iter().rev().map(|pin| pins.len() + 1 - pin).collect::<Vec<_>>();
        // Ground pins may lie alike from both ends.
        let backwards = self.telltale(&mirrored(&ground)).or_else(|| self.telltale(&mirrored(&supply)));
        let rivals = self.rivals().map(|(what, ground)| (self.telltale(&ground), what));
        let telltales = rivals.chain([(backwards, "this pinout, counted from the wrong end")]);
        let telltales = telltales.map(|(pins, what)| (pins.expect("a test tells each pinout from its rivals"), what));
        joined.chain([(one_of_each, "a shorted supply")].into_iter().chain(telltales).map(reading(false))).collect()
    }

    /// Two of a rival's joined pins that are certainly apart on this pinout, whichever link a panel has.
    fn telltale(&self, joined: &[usize]) -> Option<Vec<usize>> {
        let pins = self.connector(&Link::widest()).pins;
        let is_known = |pin: Contact| pin.pair_pin().is_some() || [Contact::Ground, Contact::Supply].contains(&pin);
        // P and N of a pair have a terminator between them, at which some meters beep.
        let is_pair = |a: Contact, b: Contact| a.pair_pin().zip(b.pair_pin()).is_some_and(|(a, b)| a.pair == b.pair);
        let are_apart = |[a, b]: [Contact; 2]| a != b && is_known(a) && is_known(b) && !is_pair(a, b);
        let mut twos = joined.iter().flat_map(|&b| joined.iter().filter(move |&&a| a < b).map(move |&a| [a, b]));
        twos.find(|two| are_apart(two.map(|pin| pins[pin - 1]))).map(Vec::from)
    }
}
