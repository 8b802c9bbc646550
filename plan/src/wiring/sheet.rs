//! Every wire and part between the board and the panel, read off the plan's circuit.

use super::advice;
use super::checks::{self, MeterCheck};
use super::parts::{self, PartsRow};
use super::rails::{self, PowerWire, Rail};
use crate::Plan;
use crate::circuit::component::Origin;
use crate::circuit::route::{Goal, Route};
use crate::eye::Reach;
use lvdsgen_bsp::signal::{Pin, Signal};
use lvdsgen_panel::Contact;
use serde::{Serialize, Serializer};

/// What the table, the JSON and the page all show.
#[derive(Serialize)]
pub struct Sheet {
    pub panel: String,
    pub board: String,
    pub checks: Vec<MeterCheck>,
    pub connections: Vec<Connection>,
    /// Signals that stay on the board.
    pub on_board: Vec<Connection>,
    pub rails: Vec<Rail>,
    pub power_wires: Vec<PowerWire>,
    /// What to buy.
    pub parts: Vec<PartsRow>,
    /// What the board carries already.
    pub fitted_parts: Vec<PartsRow>,
    pub notes: Vec<String>,
    /// How far the resistors may be from the pins, if a simulation has found that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_stub_mm: Option<f64>,
    /// The hazards are among them, last.
    pub warnings: Vec<String>,
    pub hazards: Vec<String>,
}

/// One of the FPGA's signals, and where it goes.
#[derive(Serialize)]
pub struct Connection {
    #[serde(serialize_with = "by_name")]
    pub signal: Signal,
    pub ball: String,
    pub header_pin: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connector: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub panel_pin: Option<usize>,
    /// The same in words.
    pub to: String,
}

fn by_name<S: Serializer>(signal: &Signal, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(signal)
}

impl Sheet {
    pub fn new(plan: &Plan) -> Self {
        Self::with_reach(plan, None)
    }

    /// `reach` is how far the resistors may be from the pins, if that has been simulated.
    pub fn with_reach(plan: &Plan, reach: Option<Reach>) -> Self {
        let signals = |on_board: bool| {
            let routes = plan.circuit.routes.iter().filter(|route| (route.goal == Goal::OnBoard) == on_board);
            routes.map(|route| connect(plan, route)).collect()
        };
        let hazards = advice::hazards(plan, reach);
        Self {
            panel: plan.panel.name.clone(),
            board: plan.board.name.clone(),
            checks: checks::list(plan),
            connections: signals(false),
            on_board: signals(true),
            rails: rails::rails(plan),
            power_wires: rails::wires(plan),
            parts: parts::list(&plan.circuit, Origin::Bought),
            fitted_parts: parts::list(&plan.circuit, Origin::Fitted),
            notes: advice::notes(plan, reach),
            max_stub_mm: reach.and_then(|reach| reach.max_stub_mm),
            warnings: [plan.warnings.clone(), hazards.clone()].concat(),
            hazards: [plan.hazards.clone(), hazards].concat(),
        }
    }
}

fn connect(plan: &Plan, route: &Route) -> Connection {
    let Route { pin: Pin { signal, ball, header_pin, .. }, wanted, goal, .. } = route.clone();
    let found = match goal {
        Goal::Contact(connector, number) => Some((plan.panel.connectors[connector].name.clone(), number)),
        _ => None,
    };
    let for_vcom = plan.panel.vcom.is_some() && matches!(signal, Signal::I2cScl | Signal::I2cSda | Signal::I2cWrite);
    let for_edid = plan.panel.has_contact(Contact::EdidSupply) && matches!(signal, Signal::I2cScl | Signal::I2cSda);
    let to = match &found {
        Some((connector, number)) if wanted != signal => format!("{connector} pin {number} ({wanted})"),
        Some((connector, number)) if for_vcom => format!("{connector} pin {number}, only to adjust VCOM"),
        Some((connector, number)) if for_edid => format!("{connector} pin {number}, only to read the EDID"),
        Some((connector, number)) => format!("{connector} pin {number}"),
        None if goal == Goal::Nothing => "nothing: leave it open".to_owned(),
        None => describe(plan, wanted, goal),
    };
    let (connector, panel_pin) = found.unzip();
    Connection { signal, ball, header_pin, connector, panel_pin, to }
}

/// Where a signal goes that no pinout lists.
fn describe(plan: &Plan, signal: Signal, goal: Goal) -> String {
    let driver =
        plan.circuit.switches.get(1).map_or("the backlight's driver".to_owned(), |it| format!("the {}", it.load));
    match signal {
        Signal::PanelPower if goal == Goal::OnBoard => "the board's own supply switch".to_owned(),
        Signal::PanelPower => "the panel's supply switch".to_owned(),
        Signal::BacklightPower if goal == Goal::OnBoard => "the switch of the board's backlight plug".to_owned(),
        Signal::BacklightPower if goal == Goal::Switch => format!("the supply switch of {driver}"),
        Signal::BacklightPower if plan.panel.has_contact(Contact::BacklightSupply) => {
            "the switch of the backlight's supply".to_owned()
        }
        Signal::BacklightPower => format!("a switch in the supply of {driver}, if it needs one"),
        Signal::BacklightOn => format!("the enable input of {driver}"),
        Signal::BacklightPwm => format!("the dimming input of {driver}"),
        Signal::BacklightDet => format!("the fault output of {driver}"),
        Signal::LvdsSel => "the panel's mapping select pin".to_owned(),
        Signal::I2cScl | Signal::I2cSda => "the panel's I2C bus, if it has one".to_owned(),
        Signal::I2cWrite => "the panel's write enable pin".to_owned(),
        Signal::Pair(pin) => format!("the panel's {pin}"),
        Signal::Video(signal) => plan.bridge().map(|bridge| bridge.source_pin(signal)).unwrap_or_default(),
        Signal::Oscillator => "the board's oscillator".to_owned(),
        Signal::SupplyPresentN => "the transistor that senses the panel's supply".to_owned(),
        Signal::MonitorScl | Signal::MonitorSda => "the meter of the panel's supply".to_owned(),
        Signal::Button | Signal::ButtonPanel | Signal::ButtonMapping | Signal::ButtonDepth => {
            format!("a button to {}", if plan.board.button_active_high { "the bank's supply" } else { "ground" })
        }
        Signal::FlashCsN | Signal::FlashSck | Signal::FlashMosi | Signal::FlashMiso => "the board's flash".to_owned(),
        Signal::UartRx => "the serial port, from the computer".to_owned(),
        Signal::UartTx => "the serial port, to the computer".to_owned(),
        Signal::Led(_) if plan.board.heartbeat() == Some(signal) => "an LED, which shows the heartbeat".to_owned(),
        Signal::Led(_) => "an LED".to_owned(),
    }
}
