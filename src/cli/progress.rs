//! Shows on standard error how a long job is going.

use indicatif::{ProgressBar, ProgressStyle};
use std::{cell::RefCell, time::Duration};

/// A bar on a terminal, and one line for each stage elsewhere.
pub struct Progress {
    bar: ProgressBar,
    stage: RefCell<String>,
}

const STEPS: u64 = 1000;

impl Progress {
    /// The bar is cleared when the function is dropped, which a job does as it ends.
    pub fn start() -> impl Fn(&str, Option<f64>) {
        let bar = ProgressBar::new(STEPS);
        bar.enable_steady_tick(Duration::from_millis(200));
        let progress = Self { bar, stage: RefCell::default() };
        move |stage, done| progress.show(stage, done)
    }

    /// Names the current stage, with the share of it that is done if that is known.
    fn show(&self, stage: &str, done: Option<f64>) {
        if self.stage.replace(stage.to_owned()) != stage {
            let template =
                if done.is_some() { "{elapsed:>3} {msg} {bar:30} {percent} %" } else { "{elapsed:>3} {msg}" };
            self.bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
            self.bar.set_message(stage.to_owned());
            if self.bar.is_hidden() {
                super::output::say(&format!("{:5.1} s", self.bar.elapsed().as_secs_f64()), stage);
            }
        }
        self.bar.set_position((done.unwrap_or(0.0) * STEPS as f64) as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
