//! Small random descriptions, whose figures crowd the bounds of the boards, of the gateware and of one another.

use super::case::Case;
use crate::support::board;
use lvdsgen_panel::ClockOffer;

pub struct Generator {
    rng: fastrand::Rng,
    boards: Vec<(String, ClockOffer)>,
}

impl Generator {
    pub fn new() -> Self {
        let boards = board::builtins().unwrap().into_iter().map(|board| (board.name.clone(), board.clock_offer()));
        Self { rng: fastrand::Rng::with_seed(0), boards: boards.collect() }
    }

    /// A seed always gives the same case, for as long as the boards stay the same.
    pub fn case(&mut self, seed: u64) -> Case {
        self.rng.seed(seed);
        let (board, offer) = self.boards[self.rng.usize(..self.boards.len())].clone();
        let mut case = Case { board, ..Case::default() };
        case.say("version", 1);
        let ports = self.link(&mut case);
        self.timing(&mut case, ports, &offer);
        self.power(&mut case);
        self.backlight(&mut case);
        case
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, cases: u32) -> bool {
        self.rng.u32(..cases) == 0
    }

    /// Leaves out some of three figures, as datasheets do.
    fn some_of(&mut self, figures: [f64; 3]) -> [Option<f64>; 3] {
        let kept = self.pick(&[0b111, 0b111, 0b111, 0b111, 0b010, 0b010, 0b101, 0b011, 0b110, 0b001, 0b100]);
        [0, 1, 2].map(|index| (kept >> index & 1 == 1).then_some(figures[index]))
    }

    /// Bounds that touch a rate, lie at the solver's tolerances, or leave it room.
    fn around(&mut self, rate: f64) -> [Option<f64>; 3] {
        let [down, up] = [(); 2].map(|()| self.pick(&[0.0, 0.001, 0.02, 0.05, 0.2, 0.2, 0.4]));
        self.some_of([rate * (1.0 - down), rate, rate * (1.0 + up)])
    }

    fn link(&mut self, case: &mut Case) -> u32 {
        let ports = self.pick(&[1, 1, 1, 1, 2, 2, 4]);
        case.say("link.ports", ports);
        case.say("link.depth", self.pick(&[6, 8, 10]));
        case.say("link.mapping", self.pick(&["vesa", "jeida"]));
        if self.rng.bool() {
            case.say("link.select_high", self.pick(&["vesa", "jeida"]));
        }
        case.say("link.even_first", ports == 2 && self.one_in(4));
        ports
    }

    fn timing(&mut self, case: &mut Case, ports: u32, offer: &ClockOffer) {
        let (columns, rows) = (self.pick(&[1, 2, 3, 4, 7, 8]), self.pick(&[1, 2, 3, 5]));
        case.say("width", columns * ports + u32::from(self.one_in(25)));
        case.say("height", rows);
        let scale = self.pick(&[1, ports]);
        case.say("timing.horizontal", if scale == 1 { "per-port" } else { "whole-panel" });
        case.say("timing.de_active", self.pick(&["high", "high", "low"]));
        // The gateware needs 4 clocks and 2 lines, and --reduce-blanking leaves 64 pixels and 8 lines.
        let syncs = self.rng.bool();
        let line = self.axis(case, "h", columns, scale, &[4, 4, 5, 6, 9, 64 / ports + 1, 80 / ports], syncs);
        let lines = self.axis(case, "v", rows, 1, &[2, 2, 3, 4, 6, 9, 11], syncs);

        // Around 6.5 MHz the control clock must start to slow down.
        let bound = self.pick(&[offer.clocks[0].0, 3.1e6, 6.38e6, 6.67e6, offer.rated.0, offer.limit.0]);
        let near = offer.clocks.partition_point(|clock| clock.0 < bound).saturating_sub(self.rng.usize(..2));
        let index = if self.rng.bool() { near } else { self.rng.usize(..offer.clocks.len()) };
        let off = self.pick(&[1.0, 1.0, 1.0, 1.0, 0.999, 1.001, 0.98, 1.02]);
        let clock = offer.clocks[index.min(offer.clocks.len() - 1)].0 * off;
        for (key, rate, odds) in [
            ("clock", clock * f64::from(scale), 8),
            ("line_rate", clock / line, 1),
            ("refresh", clock / line / lines, 2),
        ] {
            if self.rng.u32(..odds + 2) < odds {
                case.state(&format!("timing.{key}"), self.around(rate), "Hz");
            }
        }
        if self.one_in(3) {
            let asked = clock * self.pick(&[0.3, 0.8, 0.98, 1.0, 1.02, 1.2, 1.5]);
            if self.one_in(3) {
                case.clock_mhz = Some((asked / 1e3).round() / 1e3);
            } else {
                case.refresh = Some((asked / line / lines).round());
            }
            (case.reduce_blanking, case.below_limits) = (self.one_in(3), self.one_in(3));
        }
    }

    /// Gives the typical total, per port.
    fn axis(&mut self, case: &mut Case, name: &str, active: u32, scale: u32, blanks: &[u32], syncs: bool) -> f64 {
        let blank = self.pick(blanks) - u32::from(self.one_in(20));
        let (less, more) = (self.pick(&[0, 0, 1, 2, 4]).min(blank - 1), self.pick(&[0, 0, 1, 3, 8]));
        let ragged = u32::from(scale > 1 && self.one_in(4));
        let totals = [blank - less, blank, blank + more].map(|blank| f64::from((active + blank) * scale + ragged));
        case.state(&format!("timing.{name}_total"), self.some_of(totals), "");
        if syncs {
            let end = self.pick(&[1, blank - less, blank.max(2) - 1, blank, blank, blank + 1]);
            let middle = self.rng.u32(..end);
            let porch = self.pick(&[0, middle, end - 1]);
            case.say(&format!("timing.{name}_front_porch"), porch * scale + ragged);
            case.say(&format!("timing.{name}_sync"), (end - porch) * scale);
            case.say(&format!("timing.{name}_sync_active"), self.pick(&["high", "low"]));
        }
        f64::from(active + blank)
    }

    fn power(&mut self, case: &mut Case) {
        let panel =
            ["supply_to_link", "link_off_to_supply_off", "off_time", "link_to_backlight", "backlight_off_to_link_off"];
        self.steps(case, "power", &panel);
        if self.one_in(3) {
            self.steps(case, "converter", &["supply_to_pwm", "pwm_to_on", "off_to_pwm_off", "pwm_off_to_supply_off"]);
            case.say("converter.fault_output", self.rng.bool());
        }
    }

    /// Most windows with a maximum come out too narrow, and following the hint then makes them just wide enough.
    fn steps(&mut self, case: &mut Case, table: &str, keys: &[&str]) {
        let rise = self.pick(&[0.0, 0.1, 0.5, 0.99, 1.0]);
        let rises = [rise, rise, rise + self.pick(&[0.0, 0.5, 1.0])];
        case.state(&format!("{table}.supply_rise"), self.some_of(rises), "ms");
        for key in keys {
            let long = self.one_in(100);
            let min = if long { 99.0 } else { self.pick(&[0.0, 0.0, 0.1, 0.99, 1.0, 1.98, 2.0, 2.5]) };
            let room = f64::from(self.rng.u32(..9)) + self.pick(&[0.0, 0.01, 0.05, 0.1, 0.25, 0.3, 0.5]);
            let max = self.one_in(3).then_some(((min + room) * 100.0).round() / 100.0);
            let figures = match self.rng.u32(..8) {
                0 => [None, Some(min), max],
                1 if max.is_some() => [None, None, max],
                _ => [Some(min), None, max],
            };
            case.state(&format!("{table}.{key}"), figures, "ms");
        }
    }

    fn backlight(&mut self, case: &mut Case) {
        // A fast PWM needs a fast clock, which is dear to simulate.
        let hz = match self.rng.u32(..50) {
            0 => self.pick(&[21e3, 24_999.0, 25e3, 25_001.0]),
            1..=4 => self.pick(&[49.0, 50.0, 50.5]),
            5..=19 => self.pick(&[150.0, 200.0, 240.0, 250.0, 300.0]),
            _ => f64::from(self.rng.u32(2000..6000)) / 10.0,
        };
        let exact = self.one_in(30);
        let [down, up] = [(); 2].map(|()| if exact { 0.0 } else { self.pick(&[0.0, 0.001, 0.01, 0.2]) });
        let up = if !exact && down + up == 0.0 { 0.002 } else { up };
        case.state("backlight.pwm", self.some_of([hz * (1.0 - down), hz, hz * (1.0 + up)]), "Hz");
        let least = self.pick(&[0, 1, 1, 10, 50, 51, 99, 100]);
        case.say("backlight.min_duty", least);
        case.brightness = self.pick(&[None, None, None, Some(least.max(1)), Some(99), Some(100)]);
    }
}
