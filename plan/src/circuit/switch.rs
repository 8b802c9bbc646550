//! What each supply asks of the high-side switch that turns it on, and which switch it gets.

use super::demand::{Corner, Demand};
use super::efuse::Efuse;
use super::stage::{self, Outlet};
use crate::Refusal;
use anyhow::{Context, Result};
use lvdsgen_bsp::board::FittedSupply;
use lvdsgen_bsp::{Board, Signal};
use lvdsgen_panel::{Contact, Limits, Panel, Schedule, milliseconds};
use std::time::Duration;

/// How many times its least rise time a switch may take in all, where a datasheet gives no most.
const SLOWEST_RISE: u32 = 6;
/// With its margin, this still fits the sequencer's counter.
const LONGEST_OFF_TIME: Duration = Duration::from_millis(7900);
/// How far a supply may be from its nominal voltage, unless the description allows less.
const TOLERANCE: f64 = 0.1;
/// The load that is assumed where the description gives no current, or no inrush.
const USUAL_AMPS: f64 = 1.0;
const USUAL_FARADS: f64 = 100e-6;

/// One switched supply.
#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    /// The signal that turns it on.
    pub enable: Signal,
    /// What it feeds, and the pins that it reaches there.
    pub load: &'static str,
    pub contact: Contact,
    /// As the description states them.
    pub volts: Option<f64>,
    pub amps: Option<f64>,
    pub inrush_amps: Option<f64>,
    /// `None` if its voltage is not known.
    pub demand: Option<Demand>,
    /// `None` if no values of this circuit will do, and for a switch behind a jumper, of which nothing is known.
    pub circuit: Option<Efuse>,
    pub source: Source,
}

/// Who provides a switch.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// The user builds it.
    Loose,
    /// The board carries it behind a jumper, whose position is known if the panel's voltage is.
    Jumper(Option<FittedSupply>),
    /// It is part of the board's power stage.
    Stage(Outlet),
}

/// The least and the most that a supply may be.
fn span(volts: Limits<f64>) -> Option<[f64; 2]> {
    let [least, most] = [1.0 - TOLERANCE, 1.0 + TOLERANCE].map(|share| volts.setting().map(|it| it * share));
    Some([least?.max(volts.min.unwrap_or(0.0)), most?.min(volts.max.unwrap_or(f64::INFINITY))])
}

fn takes(volts: Limits<f64>, offered: f64) -> bool {
    span(volts).is_some_and(|[least, most]| (least..=most).contains(&offered))
}

/// The gateware wants a stage's voltage within a tenth of the description's, so the two must be nearer than that.
fn suits(volts: Limits<f64>, outlet: &Outlet) -> bool {
    takes(volts, outlet.volts) && volts.setting().is_some_and(|it| (it / outlet.volts - 1.0).abs() <= TOLERANCE / 2.0)
}

impl Switch {
    /// Holds its enable well under a threshold of 0.8 V while the FPGA is being configured.
    pub const PULL_OHMS: f64 = 1e3;

    /// Whether the board carries it.
    pub fn is_fitted(&self) -> bool {
        self.source != Source::Loose
    }

    pub fn jumper(&self) -> Option<&FittedSupply> {
        if let Source::Jumper(jumper) = &self.source { jumper.as_ref() } else { None }
    }

    pub fn outlet(&self) -> Option<Outlet> {
        if let Source::Stage(outlet) = self.source { Some(outlet) } else { None }
    }

    /// Whether the user buys a supply for it alone.
    pub fn has_own_supply(&self) -> bool {
        self.outlet().is_none() && self.jumper().is_none_or(|jumper| jumper.input.is_some())
    }

    /// The start of the names of its nets.
    pub fn prefix(&self) -> &'static str {
        if self.contact == Contact::Supply { "panel" } else { "backlight" }
    }

    /// The net that its supply feeds.
    pub fn input(&self) -> String {
        format!("{}_supply_in", self.prefix())
    }

    pub fn output(&self) -> String {
        format!("{}_supply", self.prefix())
    }

    /// What a simulation calls its load's capacitance.
    pub fn load_name(&self) -> &'static str {
        if self.contact == Contact::Supply { "panel_uf" } else { "converter_uf" }
    }

    /// The capacitance that draws the stated inrush over the least rise time, which is how datasheets measure it.
    fn load_farads(&self, rise_ms: Limits<f64>) -> f64 {
        let known = || Some(self.inrush_amps? * rise_ms.min.filter(|&ms| ms > 0.0)? / 1e3 / self.volts?);
        known().filter(|farads| farads.is_normal()).unwrap_or(USUAL_FARADS)
    }

    fn demand(&self, volts: [f64; 2], rise: Limits<Duration>, up_within_ms: f64) -> Demand {
        let rise_ms = rise.map(milliseconds);
        Demand {
            volts,
            amps: self.amps.unwrap_or(USUAL_AMPS),
            farads: self.load_farads(rise_ms),
            min_rise_ms: rise_ms.min,
            max_rise_ms: rise_ms.max,
            up_within_ms,
            falling_within_ms: None,
            gone_within_ms: None,
        }
    }

    /// Whether its circuit carries the load, and rises no faster than that allows.
    fn starts_gently(&self) -> bool {
        self.circuit.zip(self.demand).is_some_and(|(circuit, demand)| {
            let rise_ms = circuit.times(&demand, Corner::Fast).rise_ms;
            circuit.is_rated_for(&demand) && demand.min_rise_ms.is_none_or(|least| rise_ms >= least)
        })
    }

    /// Gives it its circuit. `demand` gives what is asked of it between two voltages.
    fn design(self, stated: Limits<f64>, demand: impl Fn(&Self, [f64; 2]) -> Demand) -> Self {
        let demand = self.outlet().map(|outlet| outlet.span()).or(span(stated)).map(|volts| demand(&self, volts));
        let circuit = match &self.source {
            Source::Loose => demand.as_ref().and_then(Efuse::choose),
            Source::Jumper(_) => None,
            Source::Stage(outlet) => Some(outlet.efuse),
        };
        Self { demand, circuit, ..self }
    }
}

/// Gives a most to each rise time that has only a least, where the next step can wait: no switch takes just the least.
/// Adds a tenth to the off time too, which datasheets count from when the supply is gone.
pub(crate) fn allow_for_switches(mut panel: Panel) -> Panel {
    let off_time = &mut panel.power.off_time;
    off_time.min = off_time.min.map(|least| {
        let room = LONGEST_OFF_TIME.saturating_sub(least);
        least + Duration::from_millis(least.as_millis() as u64 / 100 * 10).min(room)
    });
    let converter = panel.backlight.converter.as_mut().map(|it| (&mut it.supply_rise, it.supply_to_pwm));
    for (rise, next) in converter.into_iter().chain([(&mut panel.power.supply_rise, panel.power.supply_to_link)]) {
        if rise.max.is_none() && next.max.is_none() {
            rise.max = rise.min.map(|least| least.saturating_mul(SLOWEST_RISE)).max(rise.typ);
        }
    }
    panel
}

/// The panel's switch, and the backlight converter's if it has one.
pub(super) fn for_panel(panel: &Panel, board: &Board, waits: &Schedule) -> Result<Vec<Switch>> {
    let (electrical, power) = (&panel.electrical, &panel.power);
    let spans = waits.spans(panel, 1.0);
    let left = |[least, _]: [f64; 2], window: Limits<Duration>| least - window.min.map_or(0.0, milliseconds);
    let own = Switch {
        enable: Signal::PanelPower,
        load: "panel",
        contact: Contact::Supply,
        volts: electrical.supply_volts.setting(),
        amps: electrical.supply_amps,
        inrush_amps: electrical.inrush_amps,
        demand: None,
        circuit: None,
        source: panel_source(panel, board)?,
    };
    let up_within_ms = left(spans.supply_to_link, power.supply_to_link).min(waits.supply_to_select_ms.into());
    let [_, to_off] = spans.link_off_to_supply_off;
    let own = own.design(electrical.supply_volts, |switch, volts| Demand {
        falling_within_ms: power.link_off_to_supply_off.max.map(|most| milliseconds(most) - to_off),
        gone_within_ms: Some(left(spans.off_time, power.off_time)),
        ..switch.demand(volts, power.supply_rise, up_within_ms)
    });

    let converter = panel.backlight.converter.as_ref().map(|it| {
        let switch = Switch {
            enable: Signal::BacklightPower,
            load: if panel.has_contact(Contact::BacklightSupply) && panel.connectors.len() == 1 {
                "LED driver"
            } else {
                "backlight converter"
            },
            contact: Contact::BacklightSupply,
            volts: it.supply_volts.setting(),
            amps: it.supply_amps,
            inrush_amps: it.inrush_amps,
            demand: None,
            circuit: None,
            source: Source::Loose,
        };
        let up_within_ms = left(spans.supply_to_pwm, it.supply_to_pwm);
        let designed = |source| {
            let switch = Switch { source, ..switch.clone() };
            switch.design(it.supply_volts, |switch, volts| switch.demand(volts, it.supply_rise, up_within_ms))
        };
        let on_stage = own.outlet().is_some() && suits(it.supply_volts, &stage::BACKLIGHT);
        let on_stage = on_stage.then(|| designed(Source::Stage(stage::BACKLIGHT)));
        on_stage.filter(Switch::starts_gently).unwrap_or_else(|| designed(Source::Loose))
    });
    Ok([own].into_iter().chain(converter).collect())
}

fn panel_source(panel: &Panel, board: &Board) -> Result<Source> {
    let (Some(fitted), volts) = (&board.fitted, panel.electrical.supply_volts) else { return Ok(Source::Loose) };
    if fitted.power_stage.is_some() {
        let outlet = stage::PANEL.into_iter().find(|outlet| volts.is_empty() || suits(volts, outlet));
        return outlet.map(Source::Stage).with_context(|| {
            Refusal::new(format!(
                "{} takes {} V, and the power stage of {} gives only 3.3, 5 or 12 V; check that voltage in the \
                 datasheet, and if it is right, use a board with no power stage, whose sheet has a switch for it",
                panel.name,
                volts.setting().unwrap_or_default(),
                board.name
            ))
        });
    }
    let jumper = jumper(&fitted.supplies, volts, panel.electrical.supply_amps);
    let is_fitted = jumper.is_some() || (volts.is_empty() && !fitted.supplies.is_empty());
    Ok(if is_fitted { Source::Jumper(jumper) } else { Source::Loose })
}

/// Of a board's supplies that suit the panel, the first that carries its current, or else the strongest.
fn jumper(supplies: &[FittedSupply], volts: Limits<f64>, amps: Option<f64>) -> Option<FittedSupply> {
    let suitable = || supplies.iter().filter(|supply| takes(volts, supply.volts));
    let enough = suitable().find(|supply| amps.is_some_and(|amps| amps <= supply.amps));
    enough.or_else(|| suitable().max_by(|a, b| a.amps.total_cmp(&b.amps))).cloned()
}
