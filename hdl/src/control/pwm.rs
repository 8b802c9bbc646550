//! The backlight's PWM.

use crate::tunable::Tunable;
use crate::{prelude::*, spec::check_pwm};
use anyhow::Result;
use lvdsgen_panel::{Hertz, Limits};

/// Dims the backlight, in whole periods only, so that there is no runt pulse. Control domain; `enable` and `percent`
/// are taken on the clock that starts a period.
///
/// A pulse is `percent` of the period, rounded up to a clock, and never under the least duty. Over 100 counts as 100.
///
/// ```text
///           | one period    | one period    |
/// enable   _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_______________
/// percent  <      25   X       75
/// pulse    ___/‾‾‾\___________/‾‾‾‾‾‾‾‾‾‾‾\_______
/// idle     ‾‾\_______________________________/‾‾‾‾
/// ```
///
/// ```
/// use lvdsgen::{blocks::*, prelude::*};
///
/// let mut pwm = Bench::new(Pwm::new(1e6, 1e3, 5)?, 1e6)?;
/// (pwm.enable.next, pwm.percent.next) = (true, bits(25));
/// let mut high = 0;
/// for _ in 0..1000 {
///     pwm.tick(|it| &mut it.clock)?;
///     high += u32::from(pwm.pulse.val());
/// }
/// assert_eq!(high, 250);
/// # Ok::<(), lvdsgen::Error>(())
/// ```
#[derive(LogicBlock)]
pub struct Pwm {
    /// The control clock, at the rate that the block was made for.
    pub clock: Signal<In, Clock>,
    /// Start another period when this one ends.
    pub enable: Signal<In, Bit>,
    /// The next period's duty.
    pub percent: Signal<In, Bits<7>>,
    /// The PWM line.
    pub pulse: Signal<Out, Bit>,
    /// No period is under way.
    pub idle: Signal<Out, Bit>,
    /// Hundredths of a clock into the current percent of the period.
    fraction: DFF<Bits<27>>,
    gone: DFF<Bits<7>>,
    duty: DFF<Bits<7>>,
    running: DFF<Bit>,
    high: DFF<Bit>,
    percent_ends: Signal<Local, Bit>,
    /// The period in clocks, less 100.
    pub(super) carry_at: Tunable<Bits<27>>,
    /// The bits of `fraction` that this period needs. Synthesis drops the others.
    needed: Constant<Bits<27>>,
    /// The least duty.
    pub(super) least: Tunable<Bits<7>>,
}

impl Pwm {
    /// One clock to each percent.
    pub const LEAST_PERIOD: u32 = 100;
    /// The longest period of a universal design.
    #[doc(hidden)]
    pub const LONGEST_TUNED: u32 = 1 << 20;

    /// Clocks to a period: the nearest count whose frequency `limits` allow, or else the nearest of all.
    #[doc(hidden)]
    pub fn period(clock: Hertz, limits: Limits<Hertz>) -> u32 {
        let exact = clock.0 / limits.typ.map_or(200.0, |typ| typ.0);
        let allowed = |clocks: &f64| limits.allow(Hertz(clock.0 / clocks));
        let clocks = [exact.round(), exact.floor(), exact.ceil()].into_iter().find(allowed);
        (clocks.unwrap_or(exact.round()) as u32).max(Self::LEAST_PERIOD)
    }

    /// The frequency that [`Self::period`] gives.
    #[doc(hidden)]
    pub fn frequency(clock: Hertz, limits: Limits<Hertz>) -> Hertz {
        Hertz(clock.0 / f64::from(Self::period(clock, limits)))
    }

    /// A period is the nearest whole number of clocks, and needs at least 100.
    pub fn new(clock_hz: f64, pwm_hz: f64, least_percent: u8) -> Result<Self> {
        check_pwm(clock_hz, pwm_hz, least_percent)?;
        Ok(Self::planned((clock_hz / pwm_hz).round() as u32, least_percent))
    }

    /// `period` is at least [`Self::LEAST_PERIOD`] clocks.
    #[doc(hidden)]
    pub fn planned(period: u32, least_percent: u8) -> Self {
        let (carry_at, needed) =
            (Tunable::new((period - Self::LEAST_PERIOD).to_bits()), constant(period.next_power_of_two() - 1));
        fill!(Pwm { carry_at, needed, least: Tunable::new(least_percent.to_bits()) })
    }
}

impl Logic for Pwm {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fraction, gone, duty, running, high);
        self.percent_ends.next = self.fraction.q.val() >= self.carry_at.val();
        if !self.running.q.val() | (self.percent_ends.val() & (self.gone.q.val() == 99)) {
            self.fraction.d.next = 0.into();
            self.gone.d.next = 0.into();
            self.running.d.next = self.enable.val();
            self.duty.d.next = self.percent.val();
            if self.percent.val() < self.least.val() {
                self.duty.d.next = self.least.val();
            }
        } else if self.percent_ends.val() {
            self.fraction.d.next = (self.fraction.q.val() - self.carry_at.val()) & self.needed.val();
            self.gone.d.next = self.gone.q.val() + 1;
        } else {
            self.fraction.d.next = (self.fraction.q.val() + 100) & self.needed.val();
        }
        self.high.d.next = self.running.q.val() & (self.gone.q.val() < self.duty.q.val());
        self.pulse.next = self.high.q.val();
        self.idle.next = !self.running.q.val() & !self.high.q.val();
    }
}
