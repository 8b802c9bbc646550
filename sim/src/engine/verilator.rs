//! Compiles Verilog with Verilator, keeps the result, and loads it into this process.
//!
//! The top module is always `bench`, with the ports that `harness` gives it.

use super::cache::CachedFile;
use crate::parallel::cores;
use anyhow::{Context, Result, bail};
use lvdsgen_bsp::tool::{Tool, Workspace};
use lvdsgen_flow::source::{self, SOURCE_FILE};
use lvdsgen_flow::tools::{self, CXX, MAKE, VERILATOR, Work};
use lvdsgen_flow::{cleanup::Scratch, folder};
use lvdsgen_plan::{SourceFile, UserSource};
use std::ffi::{CStr, c_char, c_void};
use std::{fs, path::Path, sync::Arc};

/// All that it takes to compile a model.
pub const TOOLS: [&Tool; 3] = [&VERILATOR, &MAKE, &CXX];
const SHIM: [(&str, &str); 2] = [("shim.cpp", include_str!("shim.cpp")), ("shim.h", include_str!("shim.h"))];
const LIBRARY: [&str; 2] = ["obj_dir/verilated.o", "obj_dir/verilated_threads.o"];
const OPTIONS: &[&str] = &[
    "--cc",
    "--exe",
    "--top-module",
    "bench",
    "-O3",
    // g++ is far quicker on short functions.
    "--output-split-cfuncs",
    "400",
    "--x-assign",
    "0",
    "--x-initial",
    "0",
    "--no-timing",
    "-Wno-fatal",
    "-Wno-lint",
    "-Wno-style",
    "-CFLAGS",
    "-fPIC -fno-semantic-interposition -include ../shim.h",
    "-LDFLAGS",
    "-shared -Wl,-Bsymbolic",
    "-o",
    "model.so",
];

/// How long a model will run, which decides how hard the compiler works on it.
#[derive(Clone, Copy)]
pub enum Use {
    /// For a frame or two.
    Brief,
    /// For dozens of frames. It takes half as long again to compile, and a quarter less time to run.
    Long,
}

impl Use {
    fn make_option(self) -> &'static str {
        match self {
            // Verilator's scheduler loops over a few flags at every edge, and is a quarter quicker with those unrolled.
            Self::Brief => "OPT_FAST=-O1 -fpeel-loops",
            Self::Long => "OPT_FAST=-O3",
        }
    }
}

/// A compiled model.
#[derive(Clone)]
pub struct Compiled(Arc<Loaded>);

struct Loaded {
    library: libloading::Library,
    /// The files of any user's source in it, for messages.
    source: Vec<SourceFile>,
    /// Holds that source's data, if the cache cannot.
    _data: Scratch,
}

/// What `shim.cpp` gives back.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Sample {
    pub pairs: u64,
    pub edges: u64,
    pub lines: u32,
}

type StepFunction = unsafe extern "C" fn(*mut c_void, u64) -> Sample;

/// One run of a compiled model.
pub struct Instance {
    state: *mut c_void,
    poke: StepFunction,
    oscillate: StepFunction,
    look: unsafe extern "C" fn(*mut c_void, u32, *mut u64, usize) -> usize,
    probes: Vec<u64>,
    delete: unsafe extern "C" fn(*mut c_void),
    error: unsafe extern "C" fn(*mut c_void) -> *const c_char,
    /// Keeps the functions loaded.
    compiled: Compiled,
}

/// Compiles `files` and a user's source, unless the cache has them. `compiling` is called first if it does not.
///
/// A file whose name ends in `.hex` is data.
pub fn compile(
    files: &[(&str, String)],
    source: Option<&UserSource>,
    usage: Use,
    compiling: &dyn Fn(),
) -> Result<Compiled> {
    let data = Scratch::new()?;
    let (tables, files): (Vec<_>, Vec<_>) =
        files.iter().map(|it| (it.0, it.1.as_str())).partition(|it| it.0.ends_with(".hex"));
    let own = |is_data| {
        let files = source.iter().flat_map(|source| &source.files).filter(|file| file.is_data == is_data);
        files.map(|file| (file.name.as_str(), file.text.as_str())).collect::<Vec<_>>()
    };
    let verilog =
        with_whole_paths(&[files.clone(), own(false)].concat(), &[tables, own(true)].concat(), data.as_ref())?;
    let all = || verilog.iter().map(|(name, text)| (*name, text.as_str()));
    let version = tools::version(&VERILATOR)?.unwrap_or_default();
    let recipe = || SHIM.map(|file| file.1).into_iter().chain([version.as_str()]).chain(OPTIONS.iter().copied());
    let cached = CachedFile::new(recipe().chain([usage.make_option()]).chain(all().flat_map(<[&str; 2]>::from)), "so");
    let library = match cached.as_ref().and_then(CachedFile::compiled).and_then(|path| load(path).ok()) {
        Some(library) => library,
        None => {
            compiling();
            let work = Work::temporary()?;
            all().chain(SHIM).try_for_each(|(name, text)| folder::write(work.path(), name, text))?;
            // The source comes last, so that none of its directives reaches our own files.
            let roots: Vec<_> = files.iter().map(|file| file.0).chain(source.map(|_| SOURCE_FILE)).collect();
            make(&roots, &recipe().collect::<Vec<_>>(), usage, &work)?;
            // A cache that cannot be written only costs time.
            let built = work.path().join("obj_dir/model.so");
            let kept = cached.as_ref().and_then(|entry| load(entry.keep_compiled(&built).ok()?).ok());
            kept.map_or_else(|| load(&built), Ok)?
        }
    };
    Ok(Compiled(Arc::new(Loaded {
        library,
        source: source.map(|it| it.files.clone()).unwrap_or_default(),
        _data: data,
    })))
}

/// The model reads its data as it runs, in whatever folder lvdsgen does, so each data file gets a whole path. One in the
/// cache is the same next time, and so is the model. Each file is a name and a text.
fn with_whole_paths<'a>(
    verilog: &[(&'a str, &str)],
    data: &[(&str, &str)],
    spare: &Path,
) -> Result<Vec<(&'a str, String)>> {
    let mut verilog: Vec<_> = verilog.iter().map(|&(name, text)| (name, text.to_owned())).collect();
    for &(name, text) in data {
        let entry = CachedFile::new([text], "data");
        let path = match entry.as_ref().and_then(|entry| entry.holding(text).ok()) {
            Some(path) => path.to_owned(),
            None => folder::write(spare, name, text).map(|()| spare.join(name))?,
        };
        let escaped = |&byte: &u8| match byte {
            b'/' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        let path: String = path.as_os_str().as_encoded_bytes().iter().map(escaped).collect();
        let (copy, whole) = (format!("\"{name}\""), format!("\"{path}\""));
        verilog.iter_mut().for_each(|(_, text)| *text = text.replace(&copy, &whole));
    }
    Ok(verilog)
}

/// Makes `obj_dir/model.so` of the files in `work`.
fn make(roots: &[&str], recipe: &[&str], usage: Use, work: &Work<impl AsRef<Path>>) -> Result<()> {
    tools::require(&CXX)?;
    work.run(&VERILATOR, &[OPTIONS, roots].concat())?;
    // Verilator's own library takes as long to compile as a small model, and is the same for all.
    let entry = |name| Some((work.path().join(name), CachedFile::new(recipe.iter().copied().chain([name]), "o")?));
    let mut missing: Vec<_> = LIBRARY.into_iter().filter_map(entry).collect();
    missing.retain(|(object, cached)| cached.compiled().is_none_or(|path| fs::copy(path, object).is_err()));
    let (jobs, lists) = (format!("-j{}", cores()), join_sources(&work.path().join("obj_dir"))?);
    let speed = [usage.make_option(), "OPT_GLOBAL=-O1"];
    // Its makefile refuses a folder with a space in its path, though all paths here are relative.
    work.run(
        &MAKE,
        &[&["-C", "obj_dir", "-f", "Vbench.mk", &jobs, "CURDIR=."], &speed[..], &lists.each_ref().map(String::as_str)]
            .concat(),
    )?;
    missing.iter().for_each(|(object, cached)| drop(cached.keep_compiled(object)));
    Ok(())
}

/// Each of Verilator's files would spend most of its time on the same headers. So those that run only at the start are
/// joined into one, and the others into one for each further core. Gives the lists that then replace the makefile's.
fn join_sources(folder: &Path) -> Result<[String; 7]> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<Result<Vec<_>>>()?;
    names.retain(|name| name.ends_with(".cpp"));
    names.sort();
    let (slow, mut fast): (Vec<_>, Vec<_>) =
        names.into_iter().partition(|it| it.contains("Slow") || it.contains("Syms"));
    fast.push("../shim.cpp".to_owned());
    let join = |name: String, files: &[String]| {
        let text: String = files.iter().map(|file| format!("#include \"{file}\"\n")).collect();
        fs::write(folder.join(&name).with_extension("cpp"), text).map(|()| name)
    };
    let shares = fast.chunks(fast.len().div_ceil((cores() - 1).max(1))).enumerate();
    let fast = shares.map(|(index, files)| join(format!("fast{index}"), files)).collect::<Result<Vec<_>, _>>()?;
    Ok([
        format!("VM_CLASSES_FAST={}", fast.join(" ")),
        format!("VM_CLASSES_SLOW={}", join("slow".to_owned(), &slow)?),
        "VM_SUPPORT_FAST=".to_owned(),
        "VM_SUPPORT_SLOW=".to_owned(),
        "VM_PARALLEL_BUILDS=1".to_owned(),
        // Later Verilators then name a precompiled header, which g++ cannot take after `shim.h`.
        "VK_PCH_I_FAST=".to_owned(),
        "VK_PCH_I_SLOW=".to_owned(),
    ])
}

fn load(path: &Path) -> Result<libloading::Library> {
    // SAFETY: the library is one that `compile` built from `shim.cpp`, whose initialisers only set up Verilator.
    let library = unsafe { libloading::Library::new(path) };
    library.context("cannot load Verilator's model; `sim` can do without, with --engine builtin")
}

impl Compiled {
    pub fn start(&self) -> Result<Instance> {
        // SAFETY: the types are those of `shim.cpp`, which is part of the cache's key.
        unsafe {
            Ok(Instance {
                poke: *self.0.library.get(b"bench_poke")?,
                oscillate: *self.0.library.get(b"bench_oscillate")?,
                look: *self.0.library.get(b"bench_look")?,
                probes: Vec::new(),
                delete: *self.0.library.get(b"bench_delete")?,
                error: *self.0.library.get(b"bench_error")?,
                state: self.0.library.get::<unsafe extern "C" fn() -> *mut c_void>(b"bench_new")?(),
                compiled: self.clone(),
            })
        }
    }
}

impl Instance {
    /// Fails if a fatal error in the Verilog has stopped the model.
    pub fn ensure_running(&self) -> Result<()> {
        // SAFETY: as in `apply`. The text is the instance's own, and ends in a zero byte.
        let said = unsafe { CStr::from_ptr((self.error)(self.state)) }.to_string_lossy();
        let files = &self.compiled.0.source;
        match files.first() {
            _ if said.is_empty() => Ok(()),
            Some(root) => bail!("{} cannot be simulated: {}", root.origin, source::in_users_terms(files, &said)),
            None => bail!("the design cannot be simulated: {said}"),
        }
    }

    /// Sets `inputs`, and gives `poke` an edge.
    #[inline]
    pub fn apply(&mut self, inputs: u64) -> Sample {
        // SAFETY: `state` came from this library's `bench_new`, and lives until `drop`.
        unsafe { (self.poke)(self.state, inputs) }
    }

    /// Pokes with `bit` of the inputs set, and gives `probes`.
    pub fn probes(&mut self, bit: u32) -> &[u64] {
        loop {
            // SAFETY: as in `apply`, and no more bytes are written than `probes` has.
            let bytes = unsafe { (self.look)(self.state, bit, self.probes.as_mut_ptr(), 8 * self.probes.len()) };
            if bytes <= 8 * self.probes.len() {
                return &self.probes;
            }
            self.probes.resize(bytes.div_ceil(8), 0);
        }
    }

    /// Gives `oscillator` up to `edges` edges, and stops at one that changes an output.
    #[inline]
    pub fn run(&mut self, edges: u64) -> Sample {
        // SAFETY: as in `apply`.
        unsafe { (self.oscillate)(self.state, edges) }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: as in `apply`, and `state` is not used again.
        unsafe { (self.delete)(self.state) }
    }
}
