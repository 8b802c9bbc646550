//! What is checked of a build's files with no simulation.

use anyhow::Result;
use lvdsgen_bsp::readback::{ReadBack, Setting, Unpacked};
use lvdsgen_flow::{presets::FlashImage, stored::Build};
use lvdsgen_hdl::universal::record;
use lvdsgen_plan::{Design, flash, universal::depths};
use lvdsgen_receiver::verdict::Check;
use std::fs;

/// Every record that a button or a command can reach must be whole, and any bitstream before them the one that was run.
pub(super) fn records(build: &Build, flash: &[u8]) -> Check {
    let at = build.design.family().data_at().unwrap_or_default() as usize;
    let key = build.design.extras.universal.map_or(0, |it| it.key);
    let slots =
        |(mode, index): (&Design, usize)| (0..depths(mode).len()).map(move |depth| record::SLOTS * index + depth);
    let bytes = |slot: usize| flash.get(at + slot * record::BYTES..).and_then(|rest| rest.get(..record::BYTES));
    let is_whole = |&slot: &usize| bytes(slot).is_some_and(|bytes| record::is_whole(bytes, key));
    let damaged = build.modes.iter().zip(0..).flat_map(slots).filter(|slot| !is_whole(slot)).count();
    let is_other = at > 0 && !fs::read(&build.bitstream).is_ok_and(|bitstream| flash.starts_with(&bitstream));
    Check::none("damaged parts of flash.bin", (damaged + usize::from(is_other)) as u64, "parts")
}

/// Holds the settings of a bitstream that has been [unpacked](lvdsgen_bsp::family::Family::unpack) against its design.
pub fn read_back(build: &Build, unpacked: &str) -> Vec<Check> {
    let ReadBack { clocks, pll, pads, dual_purpose } =
        build.design.family().read_back(&build.built(), &Unpacked::new(unpacked));
    let groups = [("clock gates", clocks), ("PLL", pll), ("pads", pads), ("dual-purpose pins", dual_purpose)];
    let check = |(name, all): &(&str, Vec<_>)| settings(&format!("{name} in the bitstream"), all);
    groups.iter().filter(|group| !group.1.is_empty()).map(check).collect()
}

/// Holds a flash image's table against the bitstreams that were verified, and their off times against each other.
pub fn image(FlashImage { path, builds, .. }: &FlashImage) -> Result<Vec<Check>> {
    let (bytes, bitstreams) = (fs::read(path)?, builds.iter().map(|it| fs::read(&it.bitstream)));
    let bitstreams = bitstreams.collect::<Result<Vec<_>, _>>()?;
    let starts = builds[0].design.family().multiboot().map(|it| it.starts(&bytes)).unwrap_or_default();
    let check = |(entry, index): (usize, usize)| {
        let start = starts.get(entry).copied().flatten();
        let found = start.and_then(|start| bitstreams.iter().position(|it| start.starts_with(it)));
        let name = |index: Option<usize>| index.map_or("no preset".to_owned(), |index| format!("preset {}", index + 1));
        let when = if entry == 0 { "at power-on".to_owned() } else { format!("for number {entry}") };
        Check::equal(&format!("the image's table, {when}"), name(found), name(Some(index)))
    };
    let off_times = || builds.iter().map(|build| f64::from(build.design.schedule.off_ms) / 1e3);
    let needed =
        builds.iter().filter_map(|build| build.design.panel.power.off_time.min).max().map(|it| it.as_secs_f64());
    let off_time = Check::range("off time between presets", off_times().fold(f64::MAX, f64::min), needed, None, "s");
    let pictures = flash::image(&Vec::from_iter(builds.iter().map(|build| &build.design)))?;
    let start = builds.iter().find_map(|build| build.design.extras.album).map(|album| album.at as usize);
    let pictures = start.map(|at| {
        Check::none("pictures that the image lacks", (bytes.get(at..) != pictures.get(at..)).into(), "parts")
    });
    Ok([0].into_iter().chain(0..builds.len()).enumerate().map(check).chain([off_time]).chain(pictures).collect())
}

pub(super) fn settings(name: &str, settings: &[Setting]) -> Check {
    const SHOWN: usize = 4;
    let wrong = settings.iter().filter(|setting| setting.is_wrong());
    let wrong: Vec<_> = wrong.map(|it| format!("{} is {}, and must be {}", it.name, it.found, it.wanted)).collect();
    let more = if wrong.len() > SHOWN { format!("; and {} more", wrong.len() - SHOWN) } else { String::new() };
    let advice = format!("{}{more}. Run `lvdsgen build` again", wrong[..wrong.len().min(SHOWN)].join("; "));
    Check::none(name, wrong.len() as u64, "wrong").advise(advice)
}
