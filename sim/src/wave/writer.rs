//! Writes a VCD, and a GTKWave view of it.

use std::fmt::Write as _;
use std::io;
use vcd::{IdCode, TimescaleUnit, Value, VarType};

/// A VCD and its view: the name and the content of each.
pub type Files = [(&'static str, Vec<u8>); 2];

/// How a signal is shown.
#[derive(Clone, Copy)]
pub enum Kind {
    Level,
    Decimal(u32),
    /// The name of a state, by its number.
    Named(fn(u32) -> String),
}

/// Signals that are shown together, in a scope of their own.
pub struct Group {
    name: String,
    open: bool,
    pub signals: Vec<(String, Kind)>,
}

/// A VCD in the making. Its values are given in the order of its groups' signals.
pub struct Wave {
    writer: vcd::Writer<Vec<u8>>,
    groups: Vec<Group>,
    signals: Vec<(IdCode, Kind, Option<u32>)>,
    written: Option<u64>,
}

impl Wave {
    pub fn new(unit: TimescaleUnit, groups: Vec<Group>) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(Vec::new());
        writer.timescale(1, unit)?;
        let mut signals = Vec::new();
        for group in &groups {
            writer.add_module(&group.name)?;
            for (name, kind) in &group.signals {
                let id = match *kind {
                    Kind::Level => writer.add_wire(1, name)?,
                    Kind::Decimal(width) => writer.add_wire(width, name)?,
                    Kind::Named(_) => writer.add_var(VarType::String, 1, name, None)?,
                };
                signals.push((id, *kind, None));
            }
            writer.upscope()?;
        }
        writer.enddefinitions()?;
        Ok(Self { writer, groups, signals, written: None })
    }

    fn stamp(&mut self, time: u64) -> io::Result<()> {
        if self.written.replace(time) != Some(time) { self.writer.timestamp(time) } else { Ok(()) }
    }

    pub fn sample(&mut self, time: u64, values: impl Iterator<Item = u32>) -> io::Result<()> {
        for (index, value) in values.enumerate() {
            let (id, kind, before) = self.signals[index];
            if before == Some(value) {
                continue;
            }
            self.signals[index].2 = Some(value);
            self.stamp(time)?;
            let bit = |bit: u32| Value::from(value >> bit & 1 == 1);
            match kind {
                Kind::Level => self.writer.change_scalar(id, bit(0))?,
                Kind::Decimal(width) => self.writer.change_vector(id, (0..width).rev().map(bit))?,
                Kind::Named(name) => self.writer.change_string(id, &name(value))?,
            }
        }
        Ok(())
    }

    /// The VCD, which ends at `end`, and a view of `shown` of it, each with its file's name.
    pub fn finish(
        mut self,
        end: u64,
        [file, view_file]: [&'static str; 2],
        shown: std::ops::Range<u64>,
    ) -> io::Result<Files> {
        self.stamp(end.max(self.written.unwrap_or(0)))?;
        // At a zoom of -z, GTKWave puts 2^z units of time on 200 pixels. About 1,000 are left for the waves.
        let zoom = ((shown.end - shown.start).max(10) as f64 / 5.0).log2();
        let mut view = format!(
            "[dumpfile] \"{file}\"\n[savefile] \"{view_file}\"\n[timestart] {}\n[size] 1400 900\n[signals_width] 260\n\
             [sst_expanded] 0\n*-{zoom:.6}{}\n",
            shown.start,
            " -1".repeat(27),
        );
        for Group { name, open, signals } in &self.groups {
            // Each `@` line is GTKWave's flags for what follows: a group's start or end, open or closed, or a radix.
            let (start, end) = if *open { ("800200", "1000200") } else { ("c00200", "1401200") };
            writeln!(view, "@{start}\n-{name}").ok();
            for (signal, kind) in signals {
                match kind {
                    Kind::Decimal(width) => writeln!(view, "@24\n{name}.{signal}[{}:0]", width - 1),
                    Kind::Level => writeln!(view, "@28\n{name}.{signal}"),
                    Kind::Named(_) => writeln!(view, "@20\n{name}.{signal}"),
                }
                .ok();
            }
            writeln!(view, "@{end}\n-{name}").ok();
        }
        Ok([(file, std::mem::take(self.writer.writer())), (view_file, view.into_bytes())])
    }
}

pub fn levels(name: &str, open: bool, signals: impl IntoIterator<Item = impl ToString>) -> Group {
    let signals = signals.into_iter().map(|signal| (signal.to_string(), Kind::Level)).collect();
    Group { name: name.to_owned(), open, signals }
}
