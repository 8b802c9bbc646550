//! What a user may choose beside the panel and the board, as it was typed.

use anyhow::{Context, Result, ensure};
use lvdsgen_hdl::{pattern::Pattern, remap::Remap as Slips};
use lvdsgen_panel::{Hertz, Link, Request};
use serde::{Deserialize, Serialize};

/// The choices from which a [`Plan`](crate::Plan) is made. The default leaves each to the panel's description.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub refresh: Option<Hertz>,
    pub reduce_blanking: bool,
    pub below_limits: bool,
    /// The pattern at start-up.
    pub pattern: Option<Pattern>,
    /// The backlight's duty at start-up, in percent.
    pub brightness: Option<u8>,
    /// The board's pairs whose legs are crossed, such as `port1_d0`.
    pub invert: Vec<String>,
    /// For each of the board's ports, the panel's port that it reaches, counted from 1. Empty for no slip.
    pub port_order: Vec<usize>,
    /// Each as `[PORT:]d1,d0,d2,d3,clk`: for each of the board's pairs, the lane that it reaches.
    pub lane_order: Vec<String>,
    /// The width of a parallel RGB input: 18 or 24.
    pub input_bits: Option<usize>,
}

impl Options {
    /// What the mode solver is asked for.
    pub fn request(&self) -> Request {
        Request { refresh: self.refresh, reduce_blanking: self.reduce_blanking, below_limits: self.below_limits }
    }

    /// Checks the wiring slips against a link.
    pub fn slips(&self, link: &Link) -> Result<Slips> {
        let mut slips = Slips::none(link);
        let pairs = link.pair_names();
        for name in &self.invert {
            let pair = position(&pairs, name)
                .with_context(|| format!("--invert: there is no pair {name:?}; the pairs are {}", pairs.join(", ")))?;
            slips.inverted |= 1 << pair;
        }

        let ports: Vec<_> = (1..=link.ports).map(|port| port.to_string()).collect();
        if !self.port_order.is_empty() {
            let typed: Vec<_> = self.port_order.iter().map(usize::to_string).collect();
            slips.port_order = permutation("--port-order", &ports, &typed.join(","))?;
        }

        let lanes: Vec<_> = pairs.iter().filter_map(|pair| pair.strip_prefix("port1_")).map(String::from).collect();
        let mut ordered = vec![false; link.ports];
        for order in &self.lane_order {
            let (chosen, typed) = match order.split_once(':') {
                None => (0..link.ports, order.as_str()),
                Some((port, typed)) => {
                    let unknown =
                        || format!("--lane-order: there is no port {port:?}; the ports are {}", ports.join(", "));
                    let port = position(&ports, port.trim_start_matches("port")).with_context(unknown)?;
                    (port..port + 1, typed)
                }
            };
            for port in chosen {
                ensure!(!ordered[port], "--lane-order: port {} is given two orders; write PORT: before each", port + 1);
                ordered[port] = true;
                slips.lane_order[port] = permutation("--lane-order", &lanes, typed)?;
            }
        }
        Ok(slips)
    }
}

fn position(names: &[String], typed: &str) -> Option<usize> {
    names.iter().position(|name| name.eq_ignore_ascii_case(typed.trim()))
}

/// The place in `names` of each item of a list that has every name once.
fn permutation(option: &str, names: &[String], typed: &str) -> Result<Vec<usize>> {
    let order: Option<Vec<_>> = typed.split(',').map(|item| position(names, item)).collect();
    order
        .filter(|order| order.len() == names.len() && (0..names.len()).all(|index| order.contains(&index)))
        .with_context(|| format!("{option}: {typed:?} must list each of {} once", names.join(",")))
}
