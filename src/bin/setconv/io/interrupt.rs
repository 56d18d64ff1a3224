//! Removes the temporary output file when a signal arrives, and then lets the signal end the
//! process.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

static LEFTOVER: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Locks the path of the file to remove. A signal waits until the lock is released.
pub fn leftover() -> MutexGuard<'static, Option<PathBuf>> {
    LEFTOVER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the file, and then calls `die`, which ends the process.
pub fn clean_up_and(die: impl FnOnce()) {
    let leftover = leftover();
    if let Some(path) = &*leftover {
        _ = std::fs::remove_file(path);
    }
    die();
}

/// Installs the handlers. If that fails, a signal merely leaves the file behind. The process must
/// die by the signal itself, because a shell does not end a loop for an exit status.
#[cfg(unix)]
pub fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    use signal_hook::iterator::Signals;

    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU]
        .into_iter()
        .filter(move |signal| ignored >> (signal - 1) & 1 == 0);
    // The thread that serves the handlers also installs them, so they never exist without it.
    let (ready, is_ready) = std::sync::mpsc::channel::<()>();
    _ = std::thread::Builder::new().spawn(move || {
        let signals = Signals::new(watched);
        drop(ready);
        for signal in signals.into_iter().flat_map(|mut signals| signals.forever().next()) {
            clean_up_and(|| _ = signal_hook::low_level::emulate_default_handler(signal));
        }
    });
    _ = is_ready.recv();
}

/// The signals that `nohup` or a shell has set to be ignored, which must stay ignored. Only Linux
/// reports them.
#[cfg(unix)]
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    u64::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16)
        .ok()
}

#[cfg(not(unix))]
pub fn watch() {
    _ = ctrlc::try_set_handler(|| clean_up_and(|| std::process::exit(130)));
}
