//! A description and the options that go with it, in a form that a hint can be followed on.

use crate::support::Desk;
use lvdsgen::Project;
use std::collections::BTreeMap;
use std::fmt;

/// A minimum, a typical figure and a maximum, and their unit.
#[derive(Clone, Debug)]
pub struct Figure(pub [Option<f64>; 3], pub &'static str);

#[derive(Clone, Debug, Default)]
pub struct Case {
    /// By dotted key, as are the figures. Each is a TOML value.
    pub words: BTreeMap<String, String>,
    pub figures: BTreeMap<String, Figure>,
    pub board: String,
    pub ports: Option<usize>,
    pub brightness: Option<u8>,
    pub refresh: Option<f64>,
    pub clock_mhz: Option<f64>,
    pub reduce_blanking: bool,
    pub below_limits: bool,
}

impl Case {
    pub const FILE: &str = "case.toml";

    pub fn say(&mut self, key: &str, value: impl fmt::Debug) {
        self.words.insert(key.to_owned(), format!("{value:?}"));
    }

    pub fn state(&mut self, key: &str, figures: [Option<f64>; 3], unit: &'static str) {
        if figures != [None; 3] {
            self.figures.insert(key.to_owned(), Figure(figures, unit));
        }
    }

    /// Writes the description to the desk.
    pub fn project(&self, desk: &Desk) -> Project {
        desk.write(Self::FILE, self.to_string());
        let project = desk.project(Self::FILE).board(&self.board);
        let project = project.reduce_blanking(self.reduce_blanking).below_limits(self.below_limits);
        let project = self.clock_mhz.into_iter().fold(project, Project::clock);
        let project = self.ports.into_iter().fold(project, Project::ports);
        self.refresh.into_iter().fold(self.brightness.into_iter().fold(project, Project::brightness), Project::refresh)
    }
}

impl fmt::Display for Case {
    /// The description, with the options in a comment.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = [
            self.ports.map(|ports| format!(" --ports {ports}")),
            self.brightness.map(|percent| format!(" --brightness {percent}")),
            self.refresh.map(|hz| format!(" --refresh {hz}")),
            self.clock_mhz.map(|mhz| format!(" --clock {mhz}")),
            self.reduce_blanking.then(|| " --reduce-blanking".to_owned()),
            self.below_limits.then(|| " --below-limits".to_owned()),
        ];
        writeln!(f, "# --board {}{}", self.board, options.into_iter().flatten().collect::<String>())?;
        self.words.iter().try_for_each(|(key, value)| writeln!(f, "{key} = {value}"))?;
        self.figures.iter().try_for_each(|(key, Figure(figures, unit))| {
            let [min, typ, max] = figures.map(|figure| figure.map_or("-".to_owned(), |figure| figure.to_string()));
            writeln!(f, "{key} = \"{min} / {typ} / {max} {unit}\"")
        })
    }
}
