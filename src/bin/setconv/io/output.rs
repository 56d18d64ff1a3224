//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use super::replace::{Replacement, close, follow};
use crate::failure::Failure;

pub type Writer = BufWriter<File>;

pub struct Destination {
    writer: Writer,
    name: String,
    replacement: Option<Replacement>,
}

impl Destination {
    /// Opens the output. Call this before the work starts, so that a bad path wastes no time.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let opened = path.map_or_else(|| Ok((duplicate(io::stdout())?, None)), create);
        let (file, replacement) = opened.map_err(|error| Failure::at(&name, error.into()))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), name, replacement })
    }

    /// Writes one part and flushes it, so that a reader of standard output sees it.
    pub fn write(
        &mut self,
        part: impl FnOnce(&mut Writer) -> setconv::Result<()>,
    ) -> Result<(), Failure> {
        let written = part(&mut self.writer).and_then(|()| Ok(self.writer.flush()?));
        written.map_err(|error| Failure::at(&self.name, error))
    }

    /// Replaces the target file. Without this call, the old file stays.
    pub fn finish(self) -> Result<(), Failure> {
        let closed = self.writer.into_inner().map_err(io::Error::from).and_then(close);
        let committed = closed.and_then(|()| self.replacement.map_or(Ok(()), Replacement::commit));
        committed.map_err(|error| Failure::at(&self.name, error.into()))
    }

    pub fn write_whole(
        mut self,
        all: impl FnOnce(&mut Writer) -> setconv::Result<()>,
    ) -> Result<(), Failure> {
        self.write(all)?;
        self.finish()
    }
}

pub fn is_npy(path: Option<&Path>) -> bool {
    path.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("npy"))
}

fn create(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    // A path that names an open descriptor is appended to, so that `>> log` keeps its contents.
    let Some(target) = follow(path)? else {
        let file = File::options().append(true).open(path);
        let is_same =
            |stream: &File| std::fs::metadata(path).is_ok_and(|named| is_same_file(&named, stream));
        let streams = [duplicate(io::stdout()), duplicate(io::stderr())];
        return Ok((streams.into_iter().flatten().find(is_same).map_or(file, Ok)?, None));
    };
    let old = match File::options().write(true).open(&target) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        result => Some(result?),
    };
    match old {
        // A device or a pipe cannot be replaced.
        Some(device) if !device.metadata()?.is_file() => Ok((device, None)),
        old => Replacement::begin(target, old).map(|(file, replacement)| (file, Some(replacement))),
    }
}

/// A duplicate of a standard stream, which can be closed. The two share their position.
#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(unix)]
fn is_same_file(named: &std::fs::Metadata, open: &File) -> bool {
    use std::os::unix::fs::MetadataExt;
    open.metadata().is_ok_and(|open| (open.dev(), open.ino()) == (named.dev(), named.ino()))
}

#[cfg(not(unix))]
fn is_same_file(_: &std::fs::Metadata, _: &File) -> bool {
    false
}
