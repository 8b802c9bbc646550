//! Gathers a Verilog source's files, its includes and its data into a set that stands alone.
//!
//! `source.v` is the root of the set, and all else lies in [`FOLDER`]. Each string that names a file is rewritten to
//! the copy's name, so tools that run in the set's folder find it.

use super::tokens::{Token, tokens};
use anyhow::{Context, Result, ensure};
use lvdsgen_panel::text;
use lvdsgen_plan::SourceFile;
use std::path::{Path, PathBuf};

pub const SOURCE_FILE: &str = "source.v";
pub const FOLDER: &str = "source-files/";

const MAX_FILES: usize = 256;
const MAX_BYTES: usize = 16 << 20;

/// The modules that a source is compiled beside.
fn is_taken(module: &str) -> bool {
    matches!(module, "top" | "bench") || module.starts_with("lvdsgen_")
}

#[derive(Default)]
struct Bundle {
    files: Vec<SourceFile>,
    /// Where each file was read from.
    paths: Vec<PathBuf>,
    /// The folders of the files that the user named.
    homes: Vec<PathBuf>,
}

/// The set for the Verilog files `paths`, `source.v` first.
pub fn gather(paths: &[PathBuf]) -> Result<Vec<SourceFile>> {
    let mut bundle = Bundle { homes: paths.iter().map(|path| home(path)).collect(), ..Bundle::default() };
    if let [only] = paths {
        bundle.add(only, false)?;
    } else {
        let origin = paths.first().context("a Verilog source needs at least one file")?.display().to_string();
        bundle.files.push(SourceFile { name: SOURCE_FILE.to_owned(), origin, text: String::new(), is_data: false });
        bundle.paths.push(PathBuf::new());
        for path in paths {
            let known = bundle.files.len();
            let name = bundle.add(path, false)?;
            // A file that is named twice, or that an earlier one includes, is read once.
            if bundle.files.len() > known {
                bundle.files[0].text += &format!("`include \"{name}\"\n");
            }
        }
    }
    bundle.rename_modules();
    Ok(bundle.files)
}

/// Tells the data of a stored set from its Verilog, which is the root and whatever is included.
pub fn mark_data(files: &mut [SourceFile]) {
    let mut included = vec![format!("\"{SOURCE_FILE}\"")];
    for file in &*files {
        included.extend(after(&file.text, "`include").map(str::to_owned));
    }
    files.iter_mut().for_each(|file| file.is_data = !included.contains(&format!("\"{}\"", file.name)));
}

/// What follows each `keyword` in some Verilog.
fn after<'a>(verilog: &'a str, keyword: &'a str) -> impl Iterator<Item = &'a str> {
    let code = || tokens(verilog).filter(Token::is_code).map(|token| token.text());
    code().zip(code().skip(1)).filter(move |pair| pair.0 == keyword).map(|pair| pair.1)
}

fn home(file: &Path) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).to_owned()
}

impl Bundle {
    /// Adds a file with all that it names, and gives the name of its copy.
    fn add(&mut self, path: &Path, is_data: bool) -> Result<String> {
        let real = path.canonicalize().unwrap_or(path.to_owned());
        if let Some(known) = self.paths.iter().position(|known| *known == real) {
            return Ok(self.files[known].name.clone());
        }
        let (read, index) = (text::read(path)?, self.files.len());
        let origin = read.origin().to_owned();
        ensure!(
            index < MAX_FILES
                && self.files.iter().map(|file| file.text.len()).sum::<usize>() + read.text().len() <= MAX_BYTES,
            "with {origin}, the source is over the limit of {MAX_FILES} files or 16 MB; leave out what it does not need"
        );
        let name = if index == 0 { SOURCE_FILE.to_owned() } else { self.free_name(path) };
        self.files.push(SourceFile { name: name.clone(), origin, text: read.text().to_owned(), is_data });
        self.paths.push(real);
        if !is_data {
            self.files[index].text = self.follow(read.text(), &home(path))?;
        }
        Ok(name)
    }

    fn free_name(&self, path: &Path) -> String {
        let plain = text::plain(&path.file_name().unwrap_or_default().to_string_lossy());
        let name = format!("{FOLDER}{plain}");
        let is_taken = self.files.iter().any(|file| file.name.eq_ignore_ascii_case(&name));
        if is_taken { format!("{FOLDER}{}+{plain}", self.files.len()) } else { name }
    }

    /// `verilog`, with each file that it names added. One that is not found is left for the tools to miss, as it may
    /// stand in a branch that they skip.
    fn follow(&mut self, verilog: &str, home: &Path) -> Result<String> {
        let (mut out, mut before) = (String::new(), "");
        for token in tokens(verilog) {
            let Token::String(name) = token else {
                out += token.text();
                before = if token.is_code() { token.text() } else { before };
                continue;
            };
            // A name can reach `$readmemh` through a parameter or a macro, so any string that names a file counts.
            let places = [home].into_iter().chain(self.homes.iter().map(PathBuf::as_path)).chain([Path::new("")]);
            let found = places.map(|place| place.join(name.trim_matches('"'))).find(|path| path.is_file());
            match found {
                Some(path) => out += &format!("\"{}\"", self.add(&path, before != "`include")?),
                None => out += name,
            }
            before = name;
        }
        Ok(out)
    }

    /// Gives another name, wherever it stands, to each module that has the name of one of ours.
    fn rename_modules(&mut self) {
        let modules = self.files.iter().filter(|file| !file.is_data).flat_map(|file| after(&file.text, "module"));
        let taken: Vec<_> = modules.filter(|module| is_taken(module)).map(str::to_owned).collect();
        for file in self.files.iter_mut().filter(|file| !file.is_data && !taken.is_empty()) {
            let renamed = tokens(&file.text).map(|token| match token {
                Token::Word(word) if taken.iter().any(|name| name == word) => format!("source_{word}"),
                other => other.text().to_owned(),
            });
            file.text = renamed.collect();
        }
    }
}
