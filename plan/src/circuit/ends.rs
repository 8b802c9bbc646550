//! Where the circuit's nets end: on the board's headers, the panel's connectors and the supplies.

use super::component::{Components, GROUND, Origin, Terminal};
use super::part::Device;
use super::route::{Goal, Route};
use super::stage;
use super::switch::Switch;
use lvdsgen_bsp::Board;
use lvdsgen_bsp::board::{Header, HeaderPin};
use lvdsgen_panel::{Contact, Panel};

const READY_MADE: &str = "ready-made cable for this panel";

/// The net of a pin that carries a supply or ground.
fn rail(contact: Contact) -> Option<&'static str> {
    match contact {
        Contact::Supply => Some("panel_supply"),
        Contact::BacklightSupply => Some("backlight_supply"),
        Contact::Ground => Some(GROUND),
        _ => None,
    }
}

/// The header that a ready-made cable plugs straight into: each pin of its plug meets the pin of the same number.
pub(super) fn cable_header<'a>(
    panel: &Panel,
    board: &'a Board,
    routes: &[Route],
    own_switch: &Switch,
) -> Option<&'a Header> {
    let plug =
        panel.connectors.first().filter(|_| panel.pinout.is_some_and(|it| it.on_cable) && own_switch.is_fitted())?;
    let takes_it = |header: &&Header| {
        let meets = |((number, contact), pin): ((usize, &Contact), &HeaderPin)| match contact {
            Contact::Supply => *pin == HeaderPin::PanelSupply,
            Contact::Ground => *pin == HeaderPin::Ground,
            _ => routes.iter().all(|route| {
                route.goal != Goal::Contact(0, number) || board.header_pin(&route.pin.ball) == Some((*header, number))
            }),
        };
        header.pins.len() == plug.pins.len() && (1..).zip(&plug.pins).zip(&header.pins).all(meets)
    };
    board.headers.iter().find(takes_it)
}

/// Adds each header that has a wire on it, and the balls that are on no header.
pub(super) fn add_board(
    all: &mut Components,
    board: &Board,
    routes: &[Route],
    switches: &[Switch],
    cabled: Option<&Header>,
) {
    let (own_switch, feeds_backlight) = (&switches[0], switches.get(1).is_some_and(Switch::is_fitted));
    let wired = || routes.iter().filter(|route| route.is_wired());
    let net = |route: &Route| if board.fitted.is_some() { route.net.clone() } else { route.pin.signal.to_string() };
    for header in &board.headers {
        let here = |route: &Route| board.header_pin(&route.pin.ball).filter(|pin| pin.0 == header).map(|pin| pin.1);
        let mut terminals: Vec<_> = wired().filter_map(|it| Some(Terminal::new(here(it)?, net(it)))).collect();
        let outlets = header.numbers(&HeaderPin::PanelSupply).into_iter().filter(|_| own_switch.is_fitted());
        terminals.extend(outlets.map(|number| Terminal::new(number, own_switch.output())));
        let outlets = header.numbers(&HeaderPin::BacklightSupply).into_iter().filter(|_| feeds_backlight);
        terminals.extend(outlets.map(|number| Terminal::new(number, "backlight_supply")));
        if terminals.is_empty() {
            continue;
        }
        terminals.extend(header.numbers(&HeaderPin::Ground).into_iter().map(|number| Terminal::new(number, GROUND)));
        let plug = header.plug.clone().filter(|_| cabled != Some(header));
        all.origin = if plug.is_some() { Origin::Bought } else { Origin::Present };
        let name = plug.unwrap_or(format!("header {}", header.name));
        all.describe(Device::Connector, &name, &format!("mates with header {} of the board", header.name), terminals);
    }
    let loose = wired().filter(|route| route.pin.header_pin.is_none());
    let mut terminals: Vec<_> = loose.map(|route| Terminal::new(&route.pin.ball, net(route))).collect();
    if !terminals.is_empty() {
        terminals.push(Terminal::new(GROUND, GROUND));
        all.origin = Origin::Present;
        all.describe(Device::Connector, &board.chip.to_string(), "the FPGA's balls that are on no header", terminals);
    }
}

/// Adds a plug for each of the panel's connectors, and what else the wires go to, with its pins by name.
pub(super) fn add_panel(
    all: &mut Components,
    panel: &Panel,
    routes: &[Route],
    switches: &[Switch],
    cabled: Option<&Header>,
) {
    all.origin = Origin::Bought;
    for (index, connector) in panel.connectors.iter().enumerate() {
        let terminal = |(number, &contact): (usize, &Contact)| {
            let route = routes.iter().find(|route| route.goal == Goal::Contact(index, number));
            Some(Terminal::new(number, route.map(|route| &*route.net).or(rail(contact))?))
        };
        let (count, part) = (connector.pins.len(), connector.part.as_ref().map(|part| format!(" ({part})")));
        let (name, purpose) = match cabled {
            Some(header) => (READY_MADE.to_owned(), format!("plugs into header {}, pin 1 on pin 1", header.name)),
            None if panel.pinout.is_some_and(|pinout| pinout.on_cable) => {
                (format!("header of {count} pins"), format!("takes the plug of a {READY_MADE}"))
            }
            None => (
                connector.plug.clone().unwrap_or(format!("plug of {count} pins")),
                format!("mates with {}{} of the panel", connector.name, part.unwrap_or_default()),
            ),
        };
        all.describe(Device::Connector, &name, &purpose, (1..).zip(&connector.pins).filter_map(terminal).collect());
    }
    let listed = |contact| panel.has_contact(contact);
    let mut unlisted = |goal, supply: Option<Contact>, origin, name, purpose| {
        let routes = routes.iter().filter(|route| route.goal == goal);
        let mut terminals: Vec<_> = routes.map(|route| Terminal::new(route.wanted, &route.net)).collect();
        // A load with a switch takes the supply here, if no connector does. With no switch, this is the supply itself.
        let supply = supply.filter(|&supply| listed(supply) != switches.iter().any(|it| it.contact == supply));
        terminals.extend(supply.and_then(|supply| Some(Terminal::new(supply, rail(supply)?))));
        if !terminals.is_empty() {
            terminals.push(Terminal::new(Contact::Ground, GROUND));
            all.origin = origin;
            all.describe(Device::Connector, name, purpose, terminals);
        }
    };
    let origin = if panel.connectors.is_empty() { Origin::Bought } else { Origin::Present };
    let purpose = "take its type and its pins from the panel's datasheet";
    unlisted(Goal::Panel, Some(Contact::Supply), origin, "plug for the panel", purpose);
    let (origin, name, purpose) = match &panel.backlight.converter {
        Some(_) => (Origin::Bought, "plug for the backlight converter", purpose),
        None if listed(Contact::BacklightSupply) => {
            (Origin::Bought, "backlight supply, with a switch", "take its voltage from the panel's datasheet")
        }
        None => (
            Origin::Bought,
            "backlight driver, with its supply",
            "only if the panel has bare LEDs or lamps: most laptop panels with LEDs have their own driver",
        ),
    };
    unlisted(Goal::Backlight, Some(Contact::BacklightSupply), origin, name, purpose);
    unlisted(Goal::VideoSource, None, Origin::Present, "video source", "feeds the input");
}

/// Adds the one supply of a power stage, and that of each other switch unless the board makes it.
pub(super) fn add_supplies(all: &mut Components, switches: &[Switch]) {
    all.origin = Origin::Bought;
    let most_amps = |switch: &Switch| switch.circuit.map(|circuit| circuit.limit_amps()[1]);
    let watts = switches.iter().filter_map(|it| Some(1.5 * it.outlet()?.volts * it.demand?.amps)).reduce(|a, b| a + b);
    if let Some(watts) = watts {
        let name = format!("{} V supply, {} A", stage::INPUT_VOLTS, (watts / stage::INPUT_VOLTS).ceil());
        let purpose = match switches.len() {
            1 => "feeds the board's power stage; regulated, and with more current if it feeds a backlight too",
            _ => "feeds the board's power stage; regulated",
        };
        all.describe(Device::Supply, &name, purpose, Vec::new());
    }
    for switch in switches.iter().filter(|it| it.has_own_supply()) {
        let stated = switch.amps.map(|amps| switch.inrush_amps.unwrap_or(0.0).max(1.25 * amps));
        let name = match (switch.volts, most_amps(switch).or(stated)) {
            (Some(volts), Some(amps)) => format!("{volts} V supply, {} A", amps.ceil()),
            (Some(volts), None) => format!("{volts} V supply, for the current in the datasheet"),
            (None, _) => format!("supply for the {}, of the voltage in the datasheet", switch.load),
        };
        let terminals = vec![Terminal::new(1, switch.input()), Terminal::new(2, GROUND)];
        let purpose = format!("feeds the {}; regulated, and fused or current-limited", switch.load);
        // A board's own switch has its own socket, so this is no part of the cable.
        all.describe(Device::Supply, &name, &purpose, if switch.is_fitted() { Vec::new() } else { terminals });
    }
}
