//! Cleans up before a signal ends the command.

use nix::sys::signal::{SigSet, Signal::*, raise};

/// From now on, `clean_up` runs before Ctrl-C or the like takes effect. Call this once, while there is
/// only one thread. If it cannot be arranged, signals act as before.
pub fn before_ending_signal(clean_up: fn()) {
    let (Some(ignored), Ok(blocked)) = (ignored_signals(), SigSet::thread_get_mask()) else {
        return;
    };
    let fatal = [
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
    ];
    let watched =
        SigSet::from_iter(fatal.into_iter().filter(|&signal| {
            ignored >> (signal as u32 - 1) & 1 == 0 && !blocked.contains(signal)
        }));
    // No handler is set. The signals are held back in every thread, and one thread waits for them.
    let _ = watched.thread_block();
    let watcher = std::thread::Builder::new().spawn(move || {
        if let Ok(signal) = watched.wait() {
            clean_up();
            let _ = watched.thread_unblock();
            let _ = raise(signal);
            // The first process of a container survives its own signals.
            std::process::exit(128 + signal as i32);
        }
    });
    if watcher.is_err() {
        let _ = blocked.thread_set_mask();
    }
}

/// A bit for each signal that is ignored, as under `nohup`, and that would still reach a waiting
/// thread. Linux lets them through; other systems discard them.
fn ignored_signals() -> Option<u128> {
    if !cfg!(any(target_os = "linux", target_os = "android")) {
        return Some(0);
    }
    let status = std::fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
