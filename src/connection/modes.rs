//! Gives a universal design another mode.

use super::mode_state::{NO_MODE, fault, state, state_in, universal_facts};
use super::port::{Port, UniversalFacts, short_identity};
use super::power::{self, Power};
use crate::error::{CheckFailed, Unreachable};
use crate::{Panel, Plan, Project};
use anyhow::{Context, Result, bail, ensure};
use lvdsgen_flow::board;
use lvdsgen_hdl::protocol::{self, Command, MODES_HEADER};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_panel::Mapping;
use lvdsgen_plan::{Refusal, refuse_unless, universal};
use std::thread::sleep;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(5);
/// A record has been read, and both readings of the PLL's word have been tried, well within this time.
const LONGEST_CHANGE: Duration = Duration::from_secs(5);
/// The first try may find the panel still on, and a noisy line may damage a record.
const TRIES: usize = 4;

/// The same request, for the design that runs.
pub fn adapt(port: &Port, project: Project) -> Result<Project> {
    let (&UniversalFacts { key, fastest, .. }, named) = (universal_facts(port)?, project.named_board()?);
    let unknown = match &named {
        Some(board) => format!(
            "this bitstream is not for {}, or is from another release; leave --board out, or flash a new build",
            board.name
        ),
        None => "this bitstream is for no built-in board, or is from another release; give its board with --board"
            .to_owned(),
    };
    let mut boards = named.map_or_else(board::builtins, |board| Ok(vec![board]))?.into_iter();
    let board = boards.find(|board| universal::facts(board, Some(fastest)).is_ok_and(|it| it.key == key));
    Ok(project.on(board.with_context(|| Refusal::new(unknown))?, fastest))
}

pub fn load(port: &mut Port, plan: &Plan) -> Result<()> {
    universal_facts(port)?;
    let key =
        plan.inner.extras.universal.context("this plan is no mode of a universal design; see `Connection::adapt`")?.key;
    let record = universal::record(&plan.inner)?;
    let words = record.as_chunks().0.iter().map(|&word| protocol::request(Command::LoadWord, u32::from_be_bytes(word)));
    let words: Vec<_> = words.flatten().collect();
    for _ in 0..TRIES {
        // All in one turn: no other program's request may come between the words, and each turn costs four replies.
        let sent = port.turn(|turn| {
            turn.ask(Command::Load, key)?;
            if !state_in(turn)?.receiving {
                return Ok(None);
            }
            turn.send(&words)?;
            Ok(Some((state_in(turn)?, short_identity(turn)?, state_in(turn)?)))
        })?;
        match sent {
            None => power::wait(port, false)?,
            Some((first, _, _)) if first.changing || !first.valid => {}
            Some((_, identity, last)) => {
                port.identity = identity;
                return if last.clock_right { Ok(()) } else { settle(port) };
            }
        }
    }
    bail!(Unreachable(
        "the mode did not arrive whole, so the board has none; check the USB cable, and load it again".to_owned()
    ))
}

/// Goes to one of the panels in the flash. `number` counts from 1, and `None` is the next.
pub fn choose(port: &mut Port, number: Option<u8>) -> Result<()> {
    let count = state(port)?.panels.index() as u8;
    refuse_unless!(count > 0, "{NO_MODE}");
    refuse_unless!(number.is_none_or(|it| (1..=count).contains(&it)), "the presets are 1 to {count}");
    let now = port.turn(short_identity)?.preset;
    let index = number.map_or(now.map_or(0, |it| it.next()), |number| number - 1);
    if now.is_none_or(|now| now.index != index) {
        port.set(Command::Preset, index.into())?;
        power::wait(port, false)?;
    }
    settle(port)
}

/// Waits until the design has its mode, and has measured its clock.
fn settle(port: &mut Port) -> Result<()> {
    let start = Instant::now();
    loop {
        let state = state(port)?;
        fault(state).map_or(Ok(()), |fault| Err(CheckFailed(fault.to_owned())))?;
        if state.clock_right && !state.changing {
            return port.catch_up();
        }
        ensure!(
            start.elapsed() < LONGEST_CHANGE,
            CheckFailed("the change of mode does not end; see `ctl status`".to_owned())
        );
        sleep(POLL);
    }
}

/// The panel of the running mode, with the mapping that it has now. Also gives the mapping that it has while that is not
/// JEIDA.
pub fn running(port: &mut Port) -> Result<(Panel, Mapping)> {
    refuse_unless!(state(port)?.valid, "{NO_MODE}");
    let mut panel = port.turn(|turn| universal::described(|word| turn.ask(Command::Modes, MODES_HEADER + word)))?;
    let [vesa, now] = [false, port.status()?.jeida].map(|is_jeida| panel.link.switched(is_jeida));
    universal::map(&mut panel, now);
    Ok((Panel(panel.into()), vesa))
}

/// As [`load`], for the same cable: crossed pairs stay crossed, and so do exchanged ports while there are as many.
pub fn reload(port: &mut Port, plan: &Plan) -> Result<()> {
    port.catch_up()?;
    let (remap, ports) = (port.ask(Command::GetRemap, 0)?, port.link().ports);
    load(port, plan)?;
    let kept = if port.link().ports == ports { u32::MAX } else { Remap::INVERTED };
    port.change_remap(|new| new & !kept | remap & kept)
}

/// The other settings and the power stay as they were.
pub fn tune(port: &mut Port, project: Project, name: &str, value: &str) -> Result<Plan> {
    let (project, (old, vesa), status) = (adapt(port, project)?, running(port)?, port.status()?);
    let new = old.tuned(name, value)?;
    let plan = project.brightness(status.brightness.index() as u8).exactly(&new, old.0.panel.timing.clock.typ)?;
    let mapping = new.0.panel.link.mapping;
    if name.eq_ignore_ascii_case("mapping") && [vesa, Mapping::Jeida].contains(&mapping) {
        return port.set(Command::Mapping, (mapping == Mapping::Jeida).into()).map(|()| plan);
    }
    reload(port, &plan)?;
    port.set(Command::Select, status.select.index() as u32)?;
    // A mode from the host has no pictures.
    if status.pattern.index() < port.identity.patterns.into() {
        port.set(Command::Pattern, status.pattern.index() as u32)?;
    }
    if matches!(Power::of(&status), Power::On | Power::Starting) {
        port.set(Command::Power, 1)?;
        power::wait(port, true)?;
    }
    Ok(plan)
}
