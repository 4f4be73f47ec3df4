//! Replaces files atomically. A fault or an interrupt leaves the old ones whole, and no litter.

use crate::status::Failure;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The temporary files that exist now. Whoever holds the lock cannot be interrupted.
static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A complete file beside the one that it is to replace. It is removed unless it is committed.
pub struct Staged {
    temporary: PathBuf,
    target: PathBuf,
}

impl Staged {
    pub fn new(path: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> Result<Self, Failure> {
        Self::try_new(path, write).map_err(|cause| unwritable(path, &cause))
    }

    fn try_new(path: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<Self> {
        // Renaming onto a link would cut it, and renaming onto a read-only file would succeed.
        let target = links(path).last().unwrap_or_default();
        let permissions = match File::options().append(true).open(&target) {
            Ok(old) => Some(old.metadata()?.permissions()),
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        clean_up_on_interrupt();
        let (file, staged) = Self::create_beside(target)?;
        if let Some(permissions) = permissions {
            // Some file systems have none.
            file.set_permissions(permissions).ok();
        }
        write(&file)?;
        file.sync_all()?;
        Ok(staged)
    }

    fn create_beside(target: PathBuf) -> io::Result<(File, Self)> {
        let mut temporaries = temporary_files();
        let mut number = temporaries.len();
        loop {
            let temporary =
                target.with_file_name(format!(".momex-{}-{number}.tmp", std::process::id()));
            match File::create_new(&temporary) {
                Ok(file) => {
                    temporaries.push(temporary.clone());
                    return Ok((file, Self { temporary, target }));
                }
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => number += 1,
                Err(cause) => return Err(cause),
            }
        }
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        fs::remove_file(&self.temporary).ok();
        temporary_files().retain(|path| *path != self.temporary);
    }
}

/// Removes the obsolete files and puts the staged ones in place, with no interrupt between.
pub fn commit(staged: Vec<Staged>, obsolete: &[PathBuf]) -> Result<(), Failure> {
    let _uninterrupted = temporary_files();
    for path in obsolete {
        fs::remove_file(path).map_err(|cause| unwritable(path, &cause))?;
    }
    for Staged { temporary, target } in &staged {
        fs::rename(temporary, target).map_err(|cause| unwritable(target, &cause))?;
    }
    Ok(())
}

/// A path, and each path that its symbolic links lead to. The system refuses a longer chain.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(64)
}

/// Whether a path is a device, a pipe or an open descriptor, which must be written where it is.
pub fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
        || links(path).any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc/self/fd"))
}

pub fn unwritable(path: &Path, cause: &io::Error) -> Failure {
    let help = match cause.kind() {
        ErrorKind::NotFound => "create its folder first",
        ErrorKind::IsADirectory => "name a file, not a folder",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "free some space, or write elsewhere"
        }
        _ => "check the path and its permissions, or write elsewhere",
    };
    Failure::new(&format!("cannot write {}: {cause}", path.display()), help)
}

#[cfg(unix)]
fn clean_up_on_interrupt() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    static WATCH: std::sync::Once = std::sync::Once::new();
    WATCH.call_once(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])
        else {
            return;
        };
        std::thread::spawn(move || {
            // Catching SIGXFSZ turns a limit on file size into an ordinary fault of the write.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let temporaries = temporary_files();
                temporaries
                    .iter()
                    .for_each(|path| drop(fs::remove_file(path)));
                signal_hook::low_level::emulate_default_handler(signal).ok();
            }
        });
    });
}

#[cfg(not(unix))]
fn clean_up_on_interrupt() {}
