//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::failure::Failure;

pub type Writer = BufWriter<Box<dyn Write>>;

pub struct Output {
    writer: Writer,
    name: String,
    /// The file that is being written, and the one that it will replace.
    pending: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Opens it before the work starts, so that a bad path costs no time.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let (sink, pending) = match path {
            None => (Box::new(io::stdout().lock()) as Box<dyn Write>, None),
            Some(path) => {
                let (file, pending) =
                    create(path).map_err(|error| Failure::at(&name, error.into()))?;
                (Box::new(file) as _, pending)
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, sink), name, pending })
    }

    /// Writes a part, and lets a reader of standard output see it.
    pub fn write(
        &mut self,
        part: impl FnOnce(&mut Writer) -> setconv::Result<()>,
    ) -> Result<(), Failure> {
        part(&mut self.writer)
            .and_then(|()| Ok(self.writer.flush()?))
            .map_err(|error| Failure::at(&self.name, error))
    }

    /// Puts the file in place. Without this call, the old one stays.
    pub fn finish(self) -> Result<(), Failure> {
        drop(self.writer);
        let persisted =
            self.pending.map(|(temporary, target)| temporary.persist(target)).transpose();
        persisted.map(drop).map_err(|error| Failure::at(&self.name, error.error.into()))
    }

    pub fn write_whole(
        mut self,
        all: impl FnOnce(&mut Writer) -> setconv::Result<()>,
    ) -> Result<(), Failure> {
        self.write(all).and_then(|()| self.finish())
    }
}

fn create(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced. For a file, this checks that it may be written.
    if let Some(old) = &old {
        let file = File::options().write(true).open(path)?;
        if !old.is_file() {
            return Ok((file, None));
        }
    }
    // A link keeps pointing at the result.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let new_file = |path: &Path| File::create_new(path);
    let temporary = tempfile::Builder::new()
        .prefix(".setconv-")
        .make_in(target.parent().unwrap_or(&target), new_file)?;
    let (file, temporary) = temporary.into_parts();
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    // If the handler cannot be set, an interrupt only leaves the temporary file behind.
    let leftover = temporary.to_path_buf();
    _ = ctrlc::try_set_handler(move || {
        _ = fs::remove_file(&leftover);
        std::process::exit(130);
    });
    Ok((file, Some((temporary, target))))
}
