//! A design's simulation, from its plan to a picture, waveforms and a verdict.

use crate::engine::Engine;
use crate::fault::{Fault, Faulty};
use crate::reference::{self, FirstFrame};
use crate::scaled;
use crate::scenario::{Expected, Findings, bridge, power_cycle};
use crate::testbench::{Event, Fixture, Testbench, VideoSource};
use crate::wave::{link::LinkTrace, power::PowerTrace};
use anyhow::Result;
use lvdsgen_flow::{Progress, design::Design, folder::Folder};
use lvdsgen_plan::Plan;
use lvdsgen_receiver::picture::Picture;
use std::{collections::VecDeque, path::Path};

pub const FRAME: &str = "frame.png";
pub const FILES: [&str; 5] = [FRAME, LinkTrace::VCD, LinkTrace::VIEW, PowerTrace::VCD, PowerTrace::VIEW];

/// How to simulate.
#[derive(Clone, Copy, Debug)]
pub struct Simulation {
    pub engine: Engine,
    /// The lines of the frame that `trace.vcd` holds.
    pub first_line: u32,
    pub lines: u32,
    /// A fault that `frame.png` is seen through. The verdict is on the link before it.
    pub fault: Option<Fault>,
}

impl Simulation {
    /// Writes [`FILES`] to `out`, whatever the verdict: they are what shows why it failed.
    ///
    /// `video`, of the panel's size, is what a bridge is sent in place of the default picture.
    pub fn run(&self, plan: &Plan, video: Option<&Picture>, out: &Path, progress: Progress) -> Result<Findings> {
        let design = scaled::design(plan)?;
        let mut folder = Folder::open(out, &FILES)?;
        let (panel, mode) = (&plan.panel, &plan.mode);
        let mut link = LinkTrace::new(&panel.link, mode, self.first_line, self.lines)?;
        let mut power = PowerTrace::new()?;
        let mut faulty = self.fault.map(|fault| Faulty::new(panel, panel.link.mapping, fault)).transpose()?;
        let expected = expected(&design, video, self.engine, progress)?;
        let mut lead_in = plan.bridge().map(|_| LeadIn::new(mode.h_total));

        let mut tap = |event: &Event| {
            match &mut lead_in {
                None => link.record(event),
                Some(held) if !event.word.is_some_and(|word| word.de) => held.keep(event),
                Some(_) => lead_in.take().into_iter().for_each(|held| held.replay(event, &mut link)),
            }
            power.record(event);
            if let Some(faulty) = faulty.as_mut().filter(|_| event.slot && event.real_pace) {
                faulty.slot(event.outputs.p, event.outputs.n);
            }
        };
        let mut bench = Testbench::new(self.engine.start(&design, progress)?, Fixture::new(&design));
        bench.tap = Some(&mut tap);
        let mut findings = match plan.bridge() {
            None => power_cycle::run(&mut bench, &expected, progress),
            Some(input) => {
                let feed = VideoSource::new(input.timing, video.unwrap_or(&reference::default_picture(panel)));
                bridge::run(&mut bench, &expected, &feed, plan.pattern, progress)
            }
        };
        bench.ensure_running()?;
        drop(bench);
        findings.verdict.mark_waived(&plan.waivers);

        findings.picture = faulty.map(|faulty| faulty.picture()).or(findings.picture);
        match &findings.picture {
            Some(picture) => folder.put(FRAME, picture.to_png())?,
            None => folder.remove(FRAME),
        }
        for (name, bytes) in link.finish()?.into_iter().chain(power.finish()?) {
            folder.put(name, bytes)?;
        }
        folder.commit()?;
        Ok(findings)
    }
}

/// The link's latest two lines. A bridge's link is blank until the input's next frame, and the trace counts on a
/// first frame that comes two lines after the start.
struct LeadIn {
    slots: usize,
    events: VecDeque<Event>,
}

impl LeadIn {
    fn new(h_total: u32) -> Self {
        Self { slots: 2 * 7 * h_total as usize, events: VecDeque::new() }
    }

    fn keep(&mut self, event: &Event) {
        if event.slot && event.supply.pairs_driven {
            self.events.push_back(*event);
            self.events.drain(..self.events.len().saturating_sub(self.slots));
        }
    }

    fn replay(mut self, first_pixel: &Event, trace: &mut LinkTrace) {
        self.keep(first_pixel);
        let missing = std::iter::repeat_n(&self.events[0], self.slots - self.events.len());
        missing.chain(&self.events).for_each(|event| trace.record(event));
    }
}

/// What a design should do. `engine` runs its source, if it has one.
pub fn expected(design: &Design, video: Option<&Picture>, engine: Engine, progress: Progress) -> Result<Expected> {
    let (config, mode) = (&design.config, &design.plan.mode);
    let first = FirstFrame {
        panel: &config.panel,
        source: design.plan.options.picture.clone(),
        pattern: config.pattern,
        totals: [mode.h_total, mode.v_total],
        video,
        in_rust: engine == Engine::Builtin,
    };
    Ok(Expected {
        picture: first.picture(progress)?,
        h_total: mode.h_total,
        v_total: mode.v_total,
        brightness: config.brightness,
        schedule: config.schedule,
    })
}
