//! A simulated board behind a pseudo-terminal.

use crate::progress::{self, Progress};
use crate::{Engine, Plan};
use anyhow::{Context, Result, ensure};
use lvdsgen_flow::folder::Folder;
use lvdsgen_hdl::control::button::Button;
use lvdsgen_plan::bridge::{SourceTiming, edid};
use lvdsgen_plan::{Miswiring, refuse_unless};
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::emulator::{Emulator as Board, Injected};
use serialport::{SerialPort, TTYPort};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const SCREEN: &str = "screen.png";
/// How long one call of `serve` goes on drawing.
const MOMENT: Duration = Duration::from_millis(100);

/// Configures the chip with one design, and puts its own panel on it.
type Configure = Box<dyn Fn(lvdsgen_flow::Progress) -> Result<Board>>;

/// Does what `lvdsgen emulate` does: runs the gateware, with shortened waits, for a [`Connection`](crate::Connection)
/// to talk to.
///
/// This is a production test, which takes the path of any board's serial port. Here it is tried on the emulator, which
/// passes it while it is healthy and fails it with a short on its I²C bus.
///
/// ```
/// use lvdsgen::{Connection, EmulatedBoard, Emulator, Engine, ErrorKind, Project};
/// use std::{thread, time::Duration};
///
/// fn production_test(port: &str) -> lvdsgen::Result<bool> {
///     let mut board = Connection::open(port, Duration::from_secs(60))?;
///     board.set_power_and_wait(true)?;
///     board.cycle(&["red", "green", "blue"], Duration::from_millis(10), Some(1), |_pattern| {
///         // Here an operator or a camera looks at the panel.
///         Ok(())
///     })?;
///     let edid = board.read_edid();
///     // After this the panel may be unplugged.
///     board.set_power_and_wait(false)?;
///     Ok(edid?.len() == 128)
/// }
///
/// fn try_on(emulated: &mut EmulatedBoard) -> lvdsgen::Result<bool> {
///     let port = emulated.port().to_owned();
///     let test = thread::spawn(move || production_test(&port));
///     while !test.is_finished() {
///         emulated.serve()?;
///     }
///     test.join().unwrap()
/// }
///
/// # let panel = "tests/fixtures/tiny.toml";
/// let mut emulated = Emulator::new(&Project::new(panel).plan()?).engine(Engine::Builtin).start()?;
/// assert!(try_on(&mut emulated)?);
/// emulated.set_fault("stuck-sda", true)?;
/// assert_eq!(ErrorKind::of(&try_on(&mut emulated).unwrap_err()), ErrorKind::Connection);
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[must_use]
pub struct Emulator<'a> {
    /// Several are presets.
    plans: &'a [Plan],
    engine: Engine,
    cable: Miswiring,
    edid: Option<PathBuf>,
    out: Option<PathBuf>,
    progress: Progress<'a>,
}

impl<'a> Emulator<'a> {
    /// Each setting has the default of the command's option.
    pub fn new(plan: &'a Plan) -> Self {
        Self::of(std::slice::from_ref(plan))
    }

    pub(crate) fn of(plans: &'a [Plan]) -> Self {
        let (engine, cable, edid, out) = Default::default();
        Self { plans, engine, cable, edid, out, progress: progress::silent() }
    }

    /// The simulator.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Crosses P and N of these pairs in the emulated cable.
    pub fn cable_invert(mut self, pairs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.cable.invert = pairs.into_iter().map(Into::into).collect();
        self
    }

    /// Leads the board's ports to these ports of the panel, counted from 1.
    pub fn cable_port_order(mut self, ports: impl IntoIterator<Item = usize>) -> Self {
        self.cable.port_order = ports.into_iter().collect();
        self
    }

    /// A binary EDID for the panel's EEPROM, in place of one with the plan's mode.
    pub fn edid(self, file: impl Into<PathBuf>) -> Self {
        Self { edid: Some(file.into()), ..self }
    }

    /// Keeps `screen.png` in this folder up to date with what the panel shows.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// As [`Simulator::progress`](crate::Simulator::progress).
    pub fn progress(self, show: impl Fn(&str, Option<f64>) + 'a) -> Self {
        Self { progress: Box::new(show), ..self }
    }

    /// Runs the board until its panel is lit.
    pub fn start(self) -> Result<EmulatedBoard> {
        let design = |plans: &[Plan]| {
            plans.iter().try_for_each(Plan::check_source)?;
            let plans = Vec::from_iter(plans.iter().map(|plan| plan.inner.clone()));
            let plan = &plans[0];
            refuse_unless!(
                plan.bridge().is_none(),
                "the emulator has no video to feed a bridge; try `sim --input rgb --image`"
            );
            let cable =
                self.cable.remap_as(&plan.panel.link, "--cable-").context("the emulated cable cannot be made")?;
            let edid = match &self.edid {
                Some(path) => eeprom(path).with_context(|| format!("cannot put {} in the EEPROM", path.display()))?,
                None => edid::write(&plan.panel, &SourceTiming::new(&plan.mode, plan.panel.link.ports), 24).to_vec(),
            };
            let engine = self.engine.resolve();
            Ok(Box::new(move |progress: lvdsgen_flow::Progress| {
                Board::new(&plans, engine, cable.clone(), edid.clone(), progress)
            }) as Configure)
        };
        let together = if self.plans[0].inner.extras.universal.is_some() { self.plans.len() } else { 1 };
        let designs = self.plans.chunks(together).map(design).collect::<Result<Vec<_>>>()?;
        let inputs = self.plans.iter().flat_map(|plan| &plan.inputs).chain(&self.edid);
        let inputs: Vec<_> = inputs.cloned().collect();
        self.out.as_ref().map(|out| Folder::open(out, &[SCREEN], &inputs)).transpose()?;
        // Each is run once, so that it is compiled before anything waits for it.
        designs[1..].iter().try_for_each(|start| start(&self.progress).map(drop))?;
        let board = designs[0](&self.progress)?;
        let (terminal, far_end) = TTYPort::pair().context("cannot make a pseudo-terminal")?;
        let path = far_end.name().context("the pseudo-terminal has no path")?;
        Ok(EmulatedBoard {
            board,
            designs,
            terminal,
            _far_end: far_end,
            path,
            out: self.out,
            screen: Screen::Stale,
            shown: None,
            changes_at: None,
        })
    }
}

fn eeprom(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(257).read_to_end(&mut bytes)?;
    ensure!(matches!(bytes.len(), 128 | 256), "it must be a binary EDID of 128 or 256 bytes");
    Ok(bytes)
}

/// A board that an [`Emulator`] has started. It runs only inside its methods, and answers only in
/// [`serve`](Self::serve).
pub struct EmulatedBoard {
    board: Board,
    designs: Vec<Configure>,
    terminal: TTYPort,
    /// Our own hold on the far end keeps the terminal open between one connection and the next.
    _far_end: TTYPort,
    path: String,
    out: Option<PathBuf>,
    screen: Screen,
    shown: Option<Picture>,
    /// The board's time stands still while nothing happens, until its picture is due to change by itself.
    changes_at: Option<(Instant, Duration)>,
}

/// How far `screen.png` has caught up with the board.
#[derive(Clone, Copy, PartialEq)]
enum Screen {
    /// Something has happened to the board, and more may follow.
    Stale,
    /// The line has gone quiet, which leaves time to look.
    Drawing,
    Current,
}

impl EmulatedBoard {
    /// The path of its serial port.
    pub fn port(&self) -> &str {
        &self.path
    }

    /// Answers what has come on the serial port, or waits a moment for it. Call it in a loop.
    ///
    /// Gives the path of `screen.png` if it has just written a new one.
    pub fn serve(&mut self) -> Result<Option<PathBuf>> {
        if self.screen == Screen::Drawing && !self.is_asked() {
            return self.draw();
        }
        let mut bytes = [0; 64];
        match self.terminal.read(&mut bytes) {
            Ok(count) => {
                // A program that never reads must not stop the board.
                self.terminal.write_all(&self.board.exchange(&bytes[..count])).ok();
                self.screen = Screen::Stale;
                Ok(None)
            }
            // A signal is no fault of the terminal's.
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(None),
            Err(error) if error.kind() != ErrorKind::TimedOut => Err(error).context("lost the terminal"),
            Err(_) if self.screen == Screen::Stale => {
                self.board.pause();
                if let Some(start) = self.board.boot().and_then(|index| self.designs.get(usize::from(index))) {
                    self.board = start(&|_, _| ())?;
                }
                self.changes_at = self.board.time_to_change(true).map(|time| (Instant::now() + time, time));
                self.screen = Screen::Drawing;
                self.draw()
            }
            Err(_) if self.changes_at.is_some_and(|(at, _)| at <= Instant::now()) => {
                self.board.wait(self.changes_at.map(|(_, time)| time).unwrap_or_default());
                self.changes_at = self.board.time_to_change(false).map(|time| (Instant::now() + time, time));
                self.screen = Screen::Drawing;
                Ok(None)
            }
            Err(_) => Ok(None),
        }
    }

    /// Whether `screen.png` shows the outcome of all that has been sent or done to the board. Until then, call
    /// [`serve`](Self::serve). Without [`Emulator::out`] it tells only that the board has nothing left to do.
    pub fn is_current(&self) -> bool {
        self.screen == Screen::Current && !self.is_asked()
    }

    /// Presses the button briefly, which shows the next pattern.
    pub fn press_button(&mut self) {
        self.hold_button_for(Duration::ZERO);
    }

    /// Presses a carrier's button for the `"panel"`, the `"mapping"` or the `"depth"`, which a universal design reads.
    pub fn press_button_for(&mut self, name: &str) -> Result<()> {
        self.screen = Screen::Stale;
        self.board.press_further(name)
    }

    /// Holds the button for a second, which turns the panel off or on. The power steps are over when this returns.
    pub fn hold_button(&mut self) {
        self.hold_button_for(Duration::from_millis(Button::HOLD_MS.into()));
    }

    /// Holds the button for this long, or at most for ten seconds. A preset that this chooses starts in
    /// [`serve`](Self::serve).
    pub fn hold_button_for(&mut self, time: Duration) {
        self.screen = Screen::Stale;
        self.board.press(time.as_millis().min(10_000) as u32);
    }

    /// Makes a fault come or go. The board has met it when this returns.
    ///
    /// The names are `lost-lock`, `stopped-clock`, `det`, `no-supply`, `wrong-supply`, `shorted-panel`, `stuck-sda` and
    /// `stuck-scl`; for a universal design `pll-ignores-word` and `pll-second-reading`; for a design that reads its flash
    /// `damaged-flash`; and for the cable, which has one fault at a time, those of
    /// [`Simulator::fault`](crate::Simulator::fault). A fault that this panel or board cannot have is
    /// [`Refused`](crate::ErrorKind::Refused).
    pub fn set_fault(&mut self, name: &str, present: bool) -> Result<()> {
        let fault = Injected::from_name(name)?;
        self.screen = Screen::Stale;
        self.board.set_fault(fault, present)
    }

    fn is_asked(&self) -> bool {
        self.terminal.bytes_to_read().is_ok_and(|waiting| waiting > 0)
    }

    fn draw(&mut self) -> Result<Option<PathBuf>> {
        let Some(out) = &self.out else {
            self.screen = Screen::Current;
            return Ok(None);
        };
        let start = Instant::now();
        let picture = loop {
            match self.board.watch() {
                Some(picture) => break picture,
                None if self.is_asked() || start.elapsed() > MOMENT => return Ok(None),
                None => {}
            }
        };
        let is_new = self.shown.as_ref() != Some(&picture);
        if is_new {
            // `start` has made sure that the screen is none of the inputs.
            let mut folder = Folder::open(out, &[SCREEN], &[])?;
            folder.put(SCREEN, picture.to_png())?;
            folder.commit()?;
        }
        (self.screen, self.shown) = (Screen::Current, Some(picture));
        Ok(is_new.then(|| out.join(SCREEN)))
    }
}
