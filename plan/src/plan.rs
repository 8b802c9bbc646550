//! A design on a board, with its circuit and every limit. All that is shown of a design derives from this plan.

use crate::choice::{Choice, clock_offer};
use crate::circuit::Circuit;
use crate::limits::{Judge, Limit};
use crate::{Design, Options, Refusal, Target, hazards, still::Fitting};
use anyhow::{Context, Result};
use lvdsgen_bsp::Board;
use lvdsgen_panel::{Hertz, Loaded, Mode, Panel, Request, solve};
use std::{ops::Deref, rc::Rc};

/// One design, inside every limit that can be checked without an outside tool.
///
/// It lends its [`Decisions`] out only to be read, so nothing can change it once it is made. A clone shares them.
#[derive(Clone, Debug)]
pub struct Plan(Rc<Decisions>);

/// All that a [`Plan`] holds. It reads as its [`Design`] too.
#[derive(Debug)]
#[non_exhaustive]
pub struct Decisions {
    pub design: Design,
    pub board: Rc<Board>,
    /// What it was made with.
    pub options: Options,
    /// By how many percent the serial clock is over the chip's pin rating, if it is.
    pub excess_percent: Option<f64>,
    /// The mode falls short of the panel's own rate, to keep inside the board's ratings.
    pub is_slowed: bool,
    /// What was made of an image.
    pub fitting: Option<Fitting>,
    pub circuit: Circuit,
    /// By group.
    pub limits: Vec<Limit>,
    /// All that its user should know. The hazards are among them, last.
    pub warnings: Vec<String>,
    /// What may leave the screen dark or harm a part, each with what to do.
    pub hazards: Vec<String>,
}

impl Deref for Plan {
    type Target = Decisions;

    fn deref(&self) -> &Decisions {
        &self.0
    }
}

impl Deref for Decisions {
    type Target = Design;

    fn deref(&self) -> &Design {
        &self.design
    }
}

impl Plan {
    /// `panel` may come with the notes of its loading, which the plan's own then follow.
    pub fn new(panel: impl Into<Loaded>, board: Board, options: &Options) -> Result<Self> {
        let board = Rc::new(board);
        let Choice { design, is_slowed, fitting, mut notes, mut hazards } =
            Choice::new(panel.into(), Target::Board(board.clone()), options)?;
        let (panel, chip, serial) = (&design.panel, &board.chip, design.serial_clock());
        design.pll().with_context(|| Refusal::new(format!("the PLL cannot give {serial}")))?;
        let excess_percent = Some((serial.0 / chip.part.ratings.pin.0 - 1.0) * 100.0).filter(|&it| it > 0.0);
        let circuit = Circuit::new(panel, &board, &design.schedule, &design.pins, &design.remap)?;
        let (clock, logic_limit) = (design.mode.clock, options.logic_limit(&board, panel.link.ports));
        let judge = Judge { design: &design, board: &board, logic_limit, circuit: &circuit };
        let limits = judge.limits();

        notes.extend((clock > logic_limit).then(|| {
            format!("the port clock, {clock}, is over the {logic_limit} that the logic of the {chip} reaches, so `build` will most likely miss timing")
        }));
        notes.extend(design.bridge().into_iter().flat_map(|input| input.warnings(&limits)));
        hazards.extend(excess_percent.map(|excess| {
            let inside = rated_refresh(panel, &board, options, &design.mode);
            hazards::pin_rating(&board, options, serial, excess, inside)
        }));
        hazards.extend(hazards::jitter(panel, judge.jitter_ps()));
        hazards.extend(hazards::levels(&limits).chain(hazards::weak_switches(&design.pins)));
        hazards.extend(hazards::blind_to_supply(&board).into_iter().chain(hazards::logic_level(panel, &board)?));
        hazards.extend(design.bridge().into_iter().flat_map(|input| input.hazards(&limits)));
        let (options, warnings) = (options.clone(), [notes, hazards.clone()].concat());
        let decisions = Decisions {
            design,
            board,
            options,
            excess_percent,
            is_slowed,
            fitting,
            circuit,
            limits,
            warnings,
            hazards,
        };
        Ok(Self(Rc::new(decisions)))
    }
}

/// A whole refresh rate that keeps the serial clock inside the pin rating. Those just below that of `mode` are tried
/// first, and then those just below what its totals give at the rating.
fn rated_refresh(panel: &Panel, board: &Board, options: &Options, mode: &Mode) -> Option<Hertz> {
    let mut offer = clock_offer(panel, Some(board), options).ok()?;
    offer.limit = offer.rated;
    offer.clocks.retain(|&clock| clock <= offer.rated);
    let solves = |&rate: &Hertz| {
        solve(panel, &Request { refresh: Some(rate), clock: None, ..options.request() }, &offer).is_ok()
    };
    let below = |most: Hertz| (1..=most.0 as u32).rev().take(10).map(|rate| Hertz(rate.into()));
    below(mode.refresh()).chain(below(Mode { clock: offer.rated, ..*mode }.refresh())).find(solves)
}

#[cfg(test)]
mod tests {
    use super::*;
    use lvdsgen_panel::{Overrides, load};

    #[test]
    fn a_rate_far_over_the_pin_rating_is_offered_one_inside_it() {
        let panel = load("v370h3-ph3", &Overrides::default()).unwrap();
        let board = lvdsgen_bsp::board::builtin("alchitry-cu").unwrap().unwrap();
        let plan = Plan::new(panel, board, &Options { refresh: Some(Hertz(130.0)), ..Options::default() }).unwrap();
        assert!(plan.hazards.iter().any(|it| it.ends_with("use --refresh 118")), "{:?}", plan.hazards);
    }
}
