//! Replaces the contents of a file, entirely or not at all, and keeps its links, owner and mode.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::interrupt;

/// New contents in a temporary file, which is deleted unless this is committed.
pub struct Replacement {
    temporary: TempPath,
    target: PathBuf,
    /// The old file, if it must be overwritten because a renamed file could not keep its identity.
    in_place: Option<File>,
}

impl Replacement {
    /// Starts a replacement, and returns the file to write to. `target` must not be a symbolic
    /// link, and `old` is that file, open for writing, if it exists.
    pub fn begin(target: PathBuf, old: Option<File>) -> io::Result<(File, Self)> {
        interrupt::watch();
        let mut leftover = interrupt::leftover();
        let in_folder = |folder: &Path| {
            tempfile::Builder::new()
                .prefix(".setconv-")
                .make_in(folder, |path| File::create_new(path))
        };
        let (temporary, is_beside) = match in_folder(target.parent().unwrap_or(&target)) {
            // The file may be writable in a folder that is not.
            Err(_) if old.is_some() => {
                (tempfile::Builder::new().prefix(".setconv-").tempfile()?, false)
            }
            result => (result?, true),
        };
        let (file, temporary) = temporary.into_parts();
        *leftover = Some(temporary.to_path_buf());
        let mut in_place = None;
        if let Some(old) = old {
            let metadata = old.metadata()?;
            let can_stand_for_it = is_beside && take_identity(&file, &metadata);
            if is_beside {
                file.set_permissions(metadata.permissions())?;
            }
            in_place = (!can_stand_for_it).then_some(old);
        }
        Ok((file, Self { temporary, target, in_place }))
    }

    /// Puts the temporary file in place. It must be fully written and closed.
    pub fn commit(self) -> io::Result<()> {
        let _no_signal = interrupt::leftover();
        match self.in_place {
            None => self.temporary.persist(self.target).map_err(|error| error.error),
            Some(old) => write_over(old, self.temporary),
        }
    }
}

/// Gives `file` the owner of `old`. Returns `false` if that fails, or if `old` has other hard
/// links.
#[cfg(unix)]
fn take_identity(file: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let is_owned =
        || file.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    old.nlink() == 1 && (is_owned() || fchown(file, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    true
}

/// Overwrites `old`. The part that makes it longer is written first, so that a full disk is
/// detected while the old contents are intact.
fn write_over(mut old: File, temporary: TempPath) -> io::Result<()> {
    let mut new = File::open(&temporary)?;
    let old_len = old.metadata()?.len();
    let len = new.metadata()?.len();
    let mut copy = |old: &mut File, start: u64, end: u64| {
        new.seek(SeekFrom::Start(start)).and(old.seek(SeekFrom::Start(start)))?;
        io::copy(&mut new.by_ref().take(end.saturating_sub(start)), old)
            .and_then(|_| close(old.try_clone()?))
    };
    if let Err(error) = copy(&mut old, old_len, len) {
        return old.set_len(old_len).and(Err(error));
    }
    copy(&mut old, 0, old_len.min(len)).and_then(|()| old.set_len(len)).map_err(|error| {
        match temporary.keep() {
            Ok(path) => io::Error::other(format!(
                "{error}; the file is damaged, and the result is in {}",
                path.display()
            )),
            Err(_) => error,
        }
    })
}

/// Closes `file` and reports any error. Some file systems, such as NFS, report a failed write only
/// here, and dropping the file would hide that.
pub fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(nix::unistd::close(file)?);
    #[cfg(not(unix))]
    return if file.metadata()?.is_file() { file.sync_all() } else { Ok(()) };
}

/// The path that the symbolic links from `path` lead to, even if nothing exists there yet. `None`
/// if they lead through an open descriptor, as from `/dev/stdout`.
pub fn follow(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..40 {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
