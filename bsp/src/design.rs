//! A plan as gateware: the blocks, and the files that the tools read.

use crate::pll::SERIAL_RATIO;
use crate::source::Source;
use crate::vendor::{Vendor, vendor};
use crate::{Plan, wrapper};
use anyhow::{Result, ensure};
use lvdsgen_hdl::bridge::mode_checker::ModeChecker;
use lvdsgen_hdl::config::Config;
use lvdsgen_hdl::control::divider::Divider;
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_hdl::picture::{live::LiveVideo, patterns::PatternsOnly, source::PictureSource, user::UserPicture};
use lvdsgen_hdl::pixel::source::PixelSource;
use lvdsgen_hdl::tester::Tester;
use lvdsgen_panel::Hertz;

pub const SOURCE_FILE: &str = "source.v";

/// The slowest control clock at which the UART still sends a frame's bits well inside the protocol's pause.
const SLOWEST_CONTROL_CLOCK: f64 = 25e3;

/// What is simulated and built.
#[derive(Clone)]
pub struct Design {
    pub plan: Plan,
    pub config: Config,
    pub source: Option<Source>,
    /// The frequency at the `clk` pin. Where it is the control clock's, there is no divider.
    pub oscillator: Hertz,
}

impl Design {
    /// A design with a source starts on it, unless a pattern was asked for.
    pub fn new(plan: Plan, source: Option<Source>) -> Result<Self> {
        ensure!(source.is_none() || plan.input_bits.is_none(), "a design shows a pixel source or --input, not both");
        ensure!(
            source.is_some() || plan.input_bits.is_some() || plan.pattern != Pattern::Source,
            "the pattern `source` needs a pixel source; give one with --source FILE.v"
        );
        let config = Config {
            panel: plan.panel.clone(),
            mode: plan.mode,
            schedule: plan.schedule,
            remap: plan.slips.clone(),
            pattern: if source.is_some() { plan.options.pattern.unwrap_or(Pattern::Source) } else { plan.pattern },
            brightness: plan.brightness,
            control_clock: Divider::output(plan.board.oscillator),
        };
        Ok(Self { oscillator: plan.board.oscillator, plan, config, source })
    }

    /// The same design for an oscillator of some kilohertz. Every wait keeps its real length in far fewer clocks.
    pub fn with_slow_oscillator(mut self) -> Self {
        let pwm = self.plan.panel.backlight.pwm.typ.unwrap_or_default().0;
        // A bridge times the input's frames by this clock.
        let for_frames =
            self.plan.input_bits.map_or(0.0, |_| ModeChecker::LEAST_CLOCKS_PER_FRAME * self.plan.mode.refresh().0);
        let clocks_per_period = (SLOWEST_CONTROL_CLOCK.max(for_frames) / pwm / 100.0).ceil() * 100.0;
        self.oscillator = Hertz(pwm * clocks_per_period);
        self.config.control_clock = self.oscillator;
        self
    }

    pub fn vendor(&self) -> &'static dyn Vendor {
        vendor(self.plan.board.chip.family)
    }

    /// The tester, with `source` called once for each port if the design has a source.
    pub fn tester(&self, source: impl Fn(&Source) -> Result<Box<dyn PixelSource>>) -> Result<Tester> {
        let config = &self.config;
        let picture = match (self.plan.window(), &self.source) {
            (Some(window), _) => LiveVideo::new(config, &window).boxed(),
            (None, Some(user)) => {
                let sources = (0..config.panel.link.ports).map(|_| source(user));
                UserPicture::new(config, sources.collect::<Result<_>>()?).boxed()
            }
            (None, None) => PatternsOnly::new(config).boxed(),
        };
        Ok(Tester::new(config, picture))
    }

    /// What timing must close for. A bridge may be sent any clock that it lets through.
    pub fn fastest_serial_clock(&self) -> Hertz {
        self.plan.window().map_or(self.plan.serial_clock(), |window| Hertz(window.fastest_clock().0 * SERIAL_RATIO))
    }

    /// Each clock net, and the rate that it must reach.
    pub fn clocks(&self) -> Vec<(&'static str, Hertz)> {
        let serial = self.fastest_serial_clock();
        let mut clocks = vec![
            ("serial_clock", serial),
            ("pixel_clock", Hertz(serial.0 / self.vendor().pixel_period())),
            ("control_clock", self.config.control_clock),
            ("clk", self.oscillator),
        ];
        let ports = self.plan.panel.link.ports as f64;
        clocks.extend(self.plan.input_bits.map(|_| ("in_clock", Hertz(serial.0 / SERIAL_RATIO * ports))));
        clocks
    }

    /// Pins and clocks. `prefix` leads to the clock nets from the top module.
    pub fn constraints(&self, plan: &Plan, prefix: &str) -> String {
        let line = |(net, rate): (&str, Hertz)| {
            let net = if net == "clk" { net.to_owned() } else { format!("{prefix}{net}") };
            self.vendor().clock_constraint(&net, (rate.0 / 1e3).ceil() / 1e3)
        };
        self.clocks().into_iter().map(line).fold(plan.constraints(), |all, line| all + &line)
    }

    /// `top.v`, and `source.v` if there is one.
    pub fn verilog(&self) -> Result<Vec<(&'static str, String)>> {
        let source = self.source.as_ref().map(|source| (SOURCE_FILE, source.text.clone()));
        Ok([("top.v", wrapper::top(self)?)].into_iter().chain(source).collect())
    }

    /// The Verilog, its constraints and its placement.
    pub fn files(&self) -> Result<Vec<(&'static str, String)>> {
        let mut files = self.verilog()?;
        files.push((self.vendor().file_names()[0], self.constraints(&self.plan, "")));
        files.extend(self.vendor().placement(&self.plan)?.map(|script| ("placement.ys", script)));
        Ok(files)
    }
}
