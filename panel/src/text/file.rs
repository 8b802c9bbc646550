//! Reads a file, up to a limit.

use super::{error::Error, source::TextFile};
use std::{fs::File, io, io::Read, path::Path};

/// The largest file that is read.
const MAX_BYTES: usize = 16 << 20;

/// Reads a text file, or standard input for `-`.
pub fn read(path: impl AsRef<Path>) -> Result<TextFile, Error> {
    let (origin, bytes) = read_bytes(path.as_ref())?;
    TextFile::decode(&origin, &bytes)
}

/// The same with a lower limit, of whole megabytes, and the hint for a file that is over it.
pub fn read_at_most(path: &Path, limit: usize, hint: &str) -> Result<TextFile, Error> {
    let (origin, bytes) = read_bytes_at_most(path, limit, hint)?;
    TextFile::decode(&origin, &bytes)
}

/// A name for the file in messages, and its bytes.
pub(crate) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Error> {
    read_bytes_at_most(path, MAX_BYTES, "cut it down to the part that matters")
}

fn read_bytes_at_most(path: &Path, limit: usize, hint: &str) -> Result<(String, Vec<u8>), Error> {
    let stdin = path == Path::new("-");
    let origin = if stdin { "stdin".to_owned() } else { path.display().to_string() };
    let failed = |error: io::Error| Error::new(format!("cannot read {origin}: {error}"), "give the path of a file");
    let reader: Box<dyn Read> = if stdin { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(failed)?) };
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > limit {
        return Err(Error::new(format!("{origin} is over the limit of {} MB", limit >> 20), hint));
    }
    Ok((origin, bytes))
}
