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
            // `raise` returns if we are process 1 of a container.
            std::process::exit(128 + signal as i32);
        }
    });
    if watcher.is_err() {
        let _ = blocked.thread_set_mask();
    }
}

/// A bit for each ignored signal, as under `nohup`, that must not be waited for. Only Linux delivers
/// an ignored signal to a waiting thread, so elsewhere there are none.
fn ignored_signals() -> Option<u128> {
    if !cfg!(any(target_os = "linux", target_os = "android")) {
        return Some(0);
    }
    super::status_bits("SigIgn:")
}
