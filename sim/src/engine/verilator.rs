//! Compiles Verilog with Verilator, keeps the result, and loads it into this process.
//!
//! The top module is always `bench(input oscillator, poke, [63:0] inputs, output [63:0] pairs, [31:0] lines)`.

use anyhow::{Context, Result};
use lvdsgen_bsp::tool::{Tool, Workspace};
use lvdsgen_flow::tools::{self, CXX, MAKE, VERILATOR, Work};
use sha2::{Digest, Sha256};
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::{fs, rc::Rc, time::SystemTime};

/// All that it takes to compile a model.
pub const TOOLS: [&Tool; 3] = [&VERILATOR, &MAKE, &CXX];
const SHIM: &str = include_str!("shim.cpp");
/// How many compiled models the cache keeps.
const KEPT: usize = 40;
const LIBRARY: [&str; 2] = ["obj_dir/verilated.o", "obj_dir/verilated_threads.o"];
const OPTIONS: &[&str] = &[
    "--cc",
    "--exe",
    "--top-module",
    "bench",
    "-O3",
    "--x-assign",
    "0",
    "--x-initial",
    "0",
    "--no-timing",
    "-Wno-fatal",
    "-Wno-lint",
    "-Wno-style",
    "-CFLAGS",
    "-fPIC -fno-semantic-interposition -DVL_USER_FINISH -DVL_USER_STOP",
    "-LDFLAGS",
    "-shared -Wl,-Bsymbolic",
    "-o",
    "model.so",
    "shim.cpp",
];

/// A compiled model.
#[derive(Clone)]
pub struct Compiled(Rc<libloading::Library>);

/// What `shim.cpp` gives back.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Sample {
    pub pairs: u64,
    pub edges: u64,
    pub lines: u32,
}

type Step = unsafe extern "C" fn(*mut c_void, u64) -> Sample;

/// One run of a compiled model.
pub struct Instance {
    state: *mut c_void,
    poke: Step,
    oscillate: Step,
    delete: unsafe extern "C" fn(*mut c_void),
    /// Keeps the three functions loaded.
    _library: Compiled,
}

/// Compiles `files`, unless the cache has them. `compiling` is called first if it does not.
pub fn compile(files: &[(&str, String)], compiling: &dyn Fn()) -> Result<Compiled> {
    let version = tools::version(&VERILATOR)?.unwrap_or_default();
    let recipe = || [SHIM, &version].into_iter().chain(OPTIONS.iter().copied());
    let parts = files.iter().flat_map(|(name, text)| [*name, text.as_str()]);
    let cached = in_cache(recipe().chain(parts), "so");
    if let Some((path, Ok(compiled))) = cached.as_ref().map(|path| (path, load(path))) {
        fs::File::open(path).and_then(|file| file.set_modified(SystemTime::now())).ok();
        return Ok(compiled);
    }

    compiling();
    tools::require(&CXX)?;
    let work = Work::temporary()?;
    for (name, text) in files.iter().map(|(name, text)| (*name, text.as_str())).chain([("shim.cpp", SHIM)]) {
        fs::write(work.path().join(name), text).context("cannot write in the temporary folder")?;
    }
    let names: Vec<&str> = files.iter().map(|file| file.0).collect();
    work.run(&VERILATOR, &[OPTIONS, &names].concat())?;
    // Verilator's own library takes as long to compile as a small model, and is the same for all.
    let library =
        LIBRARY.iter().filter_map(|name| Some((work.path().join(name), in_cache(recipe().chain([*name]), "o")?)));
    let missing: Vec<_> = library.filter(|(object, cached)| fs::copy(cached, object).is_err()).collect();
    let jobs = format!("-j{}", std::thread::available_parallelism().map_or(1, usize::from));
    work.run(&MAKE, &["-C", "obj_dir", "-f", "Vbench.mk", &jobs, "OPT_FAST=-O1", "OPT_GLOBAL=-O1"])?;
    let built = work.path().join("obj_dir/model.so");
    // A cache that cannot be written only costs time.
    for (object, cached) in missing {
        keep(&object, &cached).ok();
    }
    match cached.filter(|cached| keep(&built, cached).is_ok()) {
        Some(cached) => load(&cached).or_else(|_| load(&built)),
        None => load(&built),
    }
}

/// The cache's name for a file that is made from `parts`.
fn in_cache<'a>(parts: impl Iterator<Item = &'a str>, extension: &str) -> Option<PathBuf> {
    let key = parts.fold(Sha256::new(), |key, part| key.chain_update(part).chain_update([0])).finalize();
    Some(dirs::cache_dir()?.join("lvdsgen").join(hex::encode(&key[..16])).with_extension(extension))
}

fn keep(built: &Path, cached: &Path) -> std::io::Result<()> {
    let folder = cached.parent().unwrap_or(cached);
    fs::create_dir_all(folder)?;
    let copy = tempfile::NamedTempFile::new_in(folder)?;
    fs::copy(built, &copy)?;
    copy.persist(cached)?;
    let is_model = |path: &PathBuf| {
        let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".so"));
        name.is_some_and(|key| key.len() == 32 && hex::decode(key).is_ok())
    };
    let mut models: Vec<_> = fs::read_dir(folder)?.flatten().map(|entry| entry.path()).filter(is_model).collect();
    models.sort_by_cached_key(|path| std::cmp::Reverse(path.metadata().and_then(|data| data.modified()).ok()));
    models.iter().skip(KEPT).try_for_each(fs::remove_file)
}

fn load(path: &Path) -> Result<Compiled> {
    // SAFETY: the library is one that `compile` built from `shim.cpp`, whose initialisers only set up Verilator.
    let library = unsafe { libloading::Library::new(path) };
    Ok(Compiled(Rc::new(
        library.context("cannot load Verilator's model; `sim` can do without, with --engine builtin")?,
    )))
}

impl Compiled {
    pub fn start(&self) -> Result<Instance> {
        // SAFETY: the types are those of `shim.cpp`, which is part of the cache's key.
        unsafe {
            Ok(Instance {
                poke: *self.0.get(b"bench_poke")?,
                oscillate: *self.0.get(b"bench_oscillate")?,
                delete: *self.0.get(b"bench_delete")?,
                state: self.0.get::<unsafe extern "C" fn() -> *mut c_void>(b"bench_new")?(),
                _library: self.clone(),
            })
        }
    }
}

impl Instance {
    /// Sets `inputs`, and gives `poke` an edge.
    #[inline]
    pub fn apply(&mut self, inputs: u64) -> Sample {
        // SAFETY: `state` came from this library's `bench_new`, and lives until `drop`.
        unsafe { (self.poke)(self.state, inputs) }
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
