//! A build folder, read back as the design that it holds.

use crate::report::{self, AGAIN, FLASH, MODES, PictureKind, REPORT, Report, STILL};
use crate::source::{self, SOURCE_FILE};
use crate::{flash_image, modes};
use anyhow::{Context, Result, ensure};
use lvdsgen_bsp::{Board, Pin, Signal, board, family::Built, netlist};
use lvdsgen_hdl::config::{BoardFacts, Config, Extras};
use lvdsgen_hdl::{bridge::Window, control::divider::Divider, text::grid::Grid};
use lvdsgen_panel::{Hertz, Panel, Pinout, Waiver, text};
use lvdsgen_plan::bridge::{PlannedInput, source::VideoSource};
use lvdsgen_plan::summary::ModeSummary;
use lvdsgen_plan::{Clocking, Design, PlannedPicture, Reference, Target, Top};
use serde::Deserialize;
use serde_json::{Value, json};
use std::{collections::BTreeMap, fs, path::Path, path::PathBuf, rc::Rc};

/// A build folder whose files are the ones that were built together.
pub struct Build {
    pub folder: PathBuf,
    pub report: Report,
    /// In a universal build, this is the [gateware](Design::gateware).
    pub design: Design,
    /// The modes in its flash, if it is one.
    pub modes: Vec<Design>,
    pub bitstream: PathBuf,
    /// The file that the chip is to start from: the bitstream, with any modes and pictures that share its flash.
    pub image: PathBuf,
    /// An older folder may have none.
    pub netlist: Option<PathBuf>,
}

/// Gives a report that any earlier release wrote the keys that it lacks. `None` if it is damaged.
fn upgrade(mut report: Value, panel: &Panel, board: &Board) -> Option<Value> {
    let mut waivers = Waiver::of_mode(panel, &ModeSummary::deserialize(&report["mode"]).ok()?.for_panel(panel));
    waivers.extend(Waiver::of_off_time(panel));
    let kinds = [("input", PictureKind::Video), ("source_latency", PictureKind::Source), ("still", PictureKind::Still)];
    let picture = kinds.into_iter().find(|kind| !report[kind.0].is_null()).map_or(PictureKind::Patterns, |kind| kind.1);
    let as_it_was = [
        ("revision", json!(0)),
        ("control_clock_hz", json!(Divider::usual_clock(board.oscillator).0)),
        ("waivers", json!(waivers)),
        ("hazards", json!(unrecorded_hazards(&report, panel))),
        ("picture", json!(picture)),
        ("extras", json!(Extras::default())),
        ("board_facts", json!(BoardFacts::default())),
        ("tools", json!({})),
    ];
    let keys = report.as_object_mut()?;
    as_it_was.into_iter().for_each(|(key, value)| _ = keys.entry(key).or_insert(value));
    for (table, key) in [("input", "resets_pll"), ("extras", "starts_off"), ("board_facts", "has_meter")] {
        keys.get_mut(table).and_then(Value::as_object_mut).map(|table| table.entry(key).or_insert(json!(false)));
    }
    Some(report)
}

/// What may harm a panel in a build from before reports had hazards, and what a new build does safely.
fn unrecorded_hazards(report: &Value, panel: &Panel) -> Vec<String> {
    let is_hasty = panel.pinout.is_some_and(Pinout::has_led_driver) && panel.backlight.converter.is_none();
    let hazards = [
        (!report["extras"]["preset"].is_null(), "it powers whatever panel is connected as soon as it starts"),
        (is_hasty, "it gives the panel's LED driver too little time between its steps"),
    ];
    hazards.iter().filter(|it| it.0).map(|it| format!("an earlier lvdsgen built this, and {}; {AGAIN}", it.1)).collect()
}

impl Build {
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let (json, damaged) = (report::read(folder)?, || report::damaged(folder));
        let files = BTreeMap::<String, String>::deserialize(&json["files"]).with_context(damaged)?;
        let checked = |name: &str| report::check_hash(&files, folder, name);
        let is_source_file = |name: &&str| name.strip_prefix(source::FOLDER).is_some_and(|rest| !rest.contains('/'));
        let source_files = || files.keys().map(String::as_str).filter(is_source_file);
        for name in report::file_names().into_iter().filter(|name| files.contains_key(*name)).chain(source_files()) {
            checked(name)?;
        }
        let panel = Panel::from_toml("panel.toml", text::read(checked("panel.toml")?)?.text())?;
        let board = board::from_toml("board.toml", text::read(checked("board.toml")?)?.text())?;
        let report = Report::deserialize(upgrade(json, &panel, &board).with_context(damaged)?).with_context(damaged)?;
        let disagrees = || format!("{REPORT} in {} does not agree with the other files; {AGAIN}", folder.display());
        ensure!(is_coherent(&report, &panel, &board), disagrees());

        let picture = match report.picture {
            // An album is read when its design is known.
            PictureKind::Patterns | PictureKind::Album => PlannedPicture::Patterns,
            PictureKind::Source => {
                checked(SOURCE_FILE)?;
                PlannedPicture::User(source::stored(
                    folder,
                    source_files(),
                    report.source_latency.with_context(damaged)?,
                )?)
            }
            PictureKind::Still => PlannedPicture::Still(Rc::new(
                serde_json::from_slice(&fs::read(checked(STILL)?)?).with_context(damaged)?,
            )),
            PictureKind::Video => PlannedPicture::Video(input(&report, &panel, &board).with_context(damaged)?),
        };
        ensure!(picture.still().is_none_or(|still| still.fits(&panel)), disagrees());
        let bitstream = checked(board.family.files().bitstream)?;
        let netlist = files.contains_key(netlist::FILE).then(|| folder.join(netlist::FILE));
        let (mut design, mut modes) = (design(&report, panel, board, picture), Vec::new());
        if report.extras.universal.is_some() {
            modes = modes::read(&fs::read(checked(MODES)?)?, &report.modes, &design).with_context(disagrees)?;
            design = Design { pins: design.pins.clone(), ..design.gateware()? };
        }
        if design.extras.reads_flash() {
            let image = fs::read(checked(FLASH)?)?;
            let mut all = modes.iter_mut().chain([&mut design]);
            all.try_for_each(|it| flash_image::read_pictures(it, &image)).with_context(disagrees)?;
        }
        let is_joined = design.extras.reads_flash() && design.family().data_at() > Some(0);
        let image = if is_joined { folder.join(FLASH) } else { bitstream.clone() };
        Ok(Self { folder: folder.to_owned(), report, design, modes, bitstream, image, netlist })
    }

    /// The designs that a panel may get of it: its modes, or else its one design.
    pub fn designs(&self) -> &[Design] {
        if self.modes.is_empty() { std::slice::from_ref(&self.design) } else { &self.modes }
    }

    /// The file with its modes and pictures, if the bitstream has a flash of its own.
    pub fn data(&self) -> Option<PathBuf> {
        (self.design.extras.reads_flash() && self.image == self.bitstream).then(|| self.folder.join(FLASH))
    }

    /// As its chip's family is told of it.
    pub fn built(&self) -> Built<'_> {
        let (design, link) = (&self.design, &self.design.panel.link);
        let follows_input = design.clocking.reference == Reference::Input;
        Built {
            revision: self.report.revision,
            chip: &design.board().chip,
            bitstream: &self.bitstream,
            netlist: self.netlist.as_deref(),
            pins: design.pins.clone(),
            pairs: link.pairs(),
            serial_clock: design.serial_clock(),
            reference: if follows_input { design.mode.clock } else { design.clocking.oscillator },
            bridged_ports: follows_input.then_some(link.ports),
            is_tuned: design.extras.universal.is_some(),
        }
    }

    /// Why it must be built again, if an earlier release left a fault in it.
    pub fn known_fault(&self) -> Option<String> {
        let unreset = self.report.summary.input.is_some_and(|input| !input.resets_pll);
        let unreset = unreset.then_some("it never resets its PLL, which may then not lock to the video's clock");
        let fault = self.design.family().known_fault(&self.built()).or(unreset)?;
        Some(format!("an earlier lvdsgen built this, and {fault}; {AGAIN}"))
    }
}

fn design(report: &Report, panel: Panel, board: Board, picture: PlannedPicture) -> Design {
    let &Report { pattern, brightness, schedule, extras, board_facts, .. } = report;
    let (mode, remap) = (report.summary.mode.for_panel(&panel), report.remap.clone());
    let (control_clock, pll_times) = (Hertz(report.control_clock_hz), board.family.video_input().pll_times());
    let reference = if let PlannedPicture::Video(_) = picture { Reference::Input } else { Reference::Oscillator };
    Design {
        config: Config {
            panel,
            mode,
            schedule,
            remap,
            pattern,
            brightness,
            control_clock,
            pll_times,
            extras,
            board_facts,
        },
        picture,
        clocking: Clocking { oscillator: board.oscillator, reference },
        pins: pins(report, &board),
        target: Target::Board(board.into()),
        top: Top::Tester,
        waivers: report.summary.waivers.clone(),
    }
}

fn input(Report { summary, .. }: &Report, panel: &Panel, board: &Board) -> Option<PlannedInput> {
    let (input, mode) = (summary.input?, summary.mode.for_panel(panel));
    let clocks = [input.min_clock_hz, input.max_clock_hz].map(|hz| Hertz(hz / panel.link.ports as f64));
    Some(PlannedInput {
        window: Window::new(input.bits, panel, &mode, clocks),
        timing: input.timing,
        source: summary.video_source.as_deref().and_then(VideoSource::named),
        needs: board.family.video_input().needs(&board.chip, mode.clock),
    })
}

/// The pins that the report and the board agree on.
fn pins(report: &Report, board: &Board) -> Vec<Pin> {
    let agreed = |pin: &Pin| report.pins.get(&pin.signal.to_string()) == Some(&pin.ball);
    Signal::all().filter_map(|signal| board.pin(signal)).filter(agreed).collect()
}

/// The report has no hash of its own, so what is used of it is held against the descriptions.
fn is_coherent(report: &Report, panel: &Panel, board: &Board) -> bool {
    let (link, summary) = (&panel.link, &report.summary);
    let has_keys = [summary.input.is_some(), report.source_latency.is_some(), summary.still.is_some()];
    let is = |kind| report.picture == kind;
    let is_order = |order: &[usize], count: usize| order.len() == count && (0..count).all(|i| order.contains(&i));
    [is(PictureKind::Video), is(PictureKind::Source), is(PictureKind::Still) || is(PictureKind::Album)] == has_keys
        && is(PictureKind::Album) == report.extras.album.is_some()
        && pins(report, board).len() == report.pins.len()
        && link.pins().all(|pin| report.pins.contains_key(&pin.to_string()))
        && (2.0..=512.0).contains(&(board.oscillator.0 / report.control_clock_hz).round())
        && summary.mapping == link.mapping
        && summary.input.is_none_or(|input| input.fits(panel, &summary.mode))
        && (!report.extras.text || panel.height >= Grid::new(panel).least_size()[1])
        && (!report.extras.dither || link.depth < 10)
        && report.extras.preset.is_none_or(|preset| preset.index < preset.count)
        && report.timing.iter().all(|margin| margin.percent() >= 0.0)
        && is_order(&report.remap.port_order, link.ports)
        && report.remap.lane_order.len() == link.ports
        && report.remap.lane_order.iter().all(|order| is_order(order, link.lanes() + 1))
}
