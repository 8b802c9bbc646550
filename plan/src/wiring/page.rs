//! The sheet as one HTML page, with its drawings in SVG.

use super::parts;
use super::sheet::{Connection, Sheet, supply_name};
use crate::Plan;
use crate::circuit::network::DRIVER_OHMS;
use crate::limits::{Limit, pair_levels};
use crate::summary::Summary;
use anyhow::{Context, Result};
use lvdsgen_bsp::Signal;
use lvdsgen_bsp::board::{Header, HeaderPin, Layout};
use lvdsgen_panel::{Connector, Contact, Pair};
use minijinja::{Environment, UndefinedBehavior, value::Serde};
use serde::Serialize;
use serde_json::json;

/// The most pins in one column of a panel's connector.
const COLUMN_PINS: usize = 41;

/// A header or a connector, pin by pin.
#[derive(Serialize)]
struct Drawing {
    title: String,
    rows: usize,
    columns: usize,
    pins: Vec<DrawnPin>,
}

#[derive(Serialize)]
struct DrawnPin {
    number: usize,
    row: usize,
    column: usize,
    /// Its class in the style sheet.
    kind: &'static str,
    label: String,
    /// The other end of its wire.
    other: String,
}

impl Drawing {
    fn new(title: String, pins: Vec<DrawnPin>) -> Self {
        let extent = |of: fn(&DrawnPin) -> usize| pins.iter().map(of).max().map_or(0, |last| last + 1);
        Self { title, rows: extent(|pin| pin.row), columns: extent(|pin| pin.column), pins }
    }
}

fn kind(signal: Signal) -> &'static str {
    match signal {
        Signal::Pair(pin) => ["port1", "port2", "port3", "port4"][pin.pair.port],
        Signal::Video(_) => "in_",
        _ => "control",
    }
}

fn panel_end(connection: &Connection) -> Option<String> {
    Some(format!("{} {}", connection.connector.as_ref()?, connection.panel_pin?))
}

/// A header that has a wire on it.
fn header(sheet: &Sheet, header: &Header) -> Option<Drawing> {
    let wired = |all: &[Connection], number| {
        let found = all.iter().find(|it| it.header_pin == Some(header.label(number)))?;
        Some((kind(found.signal), found.signal.to_string(), panel_end(found).unwrap_or_default()))
    };
    (1..=header.pins.len()).find_map(|number| wired(&sheet.connections, number))?;
    let half = header.pins.len().div_ceil(2);
    let draw = |(index, pin): (usize, &HeaderPin)| {
        let (row, column) = match header.layout {
            Layout::Zigzag => (index / 2, index % 2),
            Layout::U if index >= half => (2 * half - 1 - index, 1),
            Layout::U | Layout::Row => (index, 0),
        };
        let plain = |kind, label: &str| (kind, label.to_owned(), String::new());
        let signal = wired(&sheet.connections, index + 1).or_else(|| wired(&sheet.on_board, index + 1));
        let (kind, label, other) = signal.unwrap_or_else(|| match pin {
            HeaderPin::Ground => plain("ground", "ground"),
            HeaderPin::Supply => plain("supply", "SUPPLY"),
            HeaderPin::Ball(_) => plain("open", "free I/O"),
            HeaderPin::Other => plain("open", ""),
        });
        DrawnPin { number: index + 1, row, column, kind, label, other }
    };
    Some(Drawing::new(format!("Header {}", header.name), header.pins.iter().enumerate().map(draw).collect()))
}

fn connector(plan: &Plan, sheet: &Sheet, connector: &Connector) -> Drawing {
    let count = connector.pins.len();
    let rows = count.div_ceil(count.div_ceil(COLUMN_PINS).max(1));
    let draw = |(index, &carried): (usize, &Contact)| {
        let here = |it: &&Connection| it.connector.as_ref() == Some(&connector.name) && it.panel_pin == Some(index + 1);
        let wire = sheet.connections.iter().find(here);
        let (kind, label, other) = match (supply_name(plan, carried), wire, carried) {
            (Some(name), ..) => ("supply", name, "its switch".to_owned()),
            (_, Some(wire), _) => (
                kind(carried.pair_pin().map_or(wire.signal, Signal::Pair)),
                carried.to_string(),
                wire.header_pin.clone().unwrap_or(format!("ball {}", wire.ball)),
            ),
            (.., Contact::Ground) => ("ground", carried.to_string(), String::new()),
            (.., Contact::NotConnected) => ("open", "leave open".to_owned(), String::new()),
            _ => ("open", carried.to_string(), "not driven".to_owned()),
        };
        DrawnPin { number: index + 1, row: index % rows, column: index / rows, kind, label, other }
    };
    let part = connector.part.as_ref().map(|part| format!(" ({part})")).unwrap_or_default();
    Drawing::new(format!("{}{part}", connector.name), connector.pins.iter().enumerate().map(draw).collect())
}

pub fn render(plan: &Plan, sheet: &Sheet) -> Result<String> {
    let networks = plan.circuit.networks.iter().zip(pair_levels(&plan.limits)).map(|((network, pairs), levels)| {
        let levels: Vec<_> = levels.iter().map(Limit::cells).collect();
        let pairs: Vec<_> = pairs.iter().map(Pair::to_string).collect();
        json!({ "values": network, "levels": levels, "amps": network.bank_amps() * pairs.len() as f64, "pairs": pairs })
    });
    let rails = sheet
        .rails
        .iter()
        .map(|rail| json!({ "name": rail.name, "connector": rail.connector, "pins": rail.pin_list() }));
    let line = |signal: Signal| sheet.connections.iter().find(|it| it.signal == signal);
    let backlight = &plan.panel.backlight;
    let context = json!({
        "sheet": sheet,
        "summary": Summary::new(plan),
        "board": { "title": plan.board.title, "chip": plan.board.chip.to_string(), "sources": plan.board.sources },
        "source": plan.panel.source,
        "headers": plan.board.headers.iter().filter_map(|it| header(sheet, it)).collect::<Vec<_>>(),
        "connectors": plan.panel.connectors.iter().map(|it| connector(plan, sheet, it)).collect::<Vec<_>>(),
        "rails": rails.collect::<Vec<_>>(),
        "networks": networks.collect::<Vec<_>>(),
        "driver_ohms": DRIVER_OHMS,
        "switches": plan.circuit.switches,
        "pull_down": parts::pull_down(),
        "pulled_down": parts::pulled_down(plan).into_iter().filter_map(line).collect::<Vec<_>>(),
        "backlight": {
            "converter": backlight.converter.is_some(),
            "pwm_hz": backlight.pwm.typ,
            "lines": Vec::from_iter([Signal::BacklightOn, Signal::BacklightPwm, Signal::BacklightDet].into_iter().filter_map(line)),
        },
        "video_input": plan.bridge().is_some(),
        "version": env!("CARGO_PKG_VERSION"),
    });

    // Templates whose names end in `.html` escape every value.
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    templates.add_filter("quantity", parts::quantity);
    templates.add_filter("figure", |value: f64| ((value * 10.0).round() / 10.0).to_string());
    templates.add_template("drawings.html", include_str!("drawings.html"))?;
    templates.render_named_str("page.html", include_str!("page.html"), Serde(context)).context("cannot draw the page")
}
