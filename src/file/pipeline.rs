//! Reads items in order, works on them in parallel and writes them in order.
//!
//! Each thread does all three for a batch of its own, so the data stays in that core's cache.

use std::{
    panic,
    sync::{Condvar, Mutex},
    thread,
    vec::Vec,
};

use super::wipe;

/// Reading and writing are serial, so more would only use memory.
const MAX_THREADS: usize = 16;
/// How many items a thread takes at a time, when there are several threads.
const BATCH_LEN: usize = 8;

/// Whether an item is the last one.
pub type IsLast = bool;

struct Reader<R> {
    read: R,
    batches: u64,
    ended: bool,
}

struct Writer<W, E> {
    write: W,
    batches: u64,
    outcome: Result<(), E>,
}

/// Wakes the waiting threads when dropped, even by a panic.
struct WakeAll<'a>(&'a Condvar);

impl Drop for WakeAll<'_> {
    fn drop(&mut self) {
        self.0.notify_all();
    }
}

/// Ends as a plain loop would: all items before the first that fails are written, and no others. A
/// panic in `read` or `write` stops every thread and reaches the caller.
pub fn run<T: Default, E: Send>(
    threads: usize,
    read: impl FnMut(&mut T) -> Result<IsLast, E> + Send,
    work: impl Fn(&mut T) -> Result<(), E> + Sync,
    write: impl FnMut(&[T]) -> Result<(), E> + Send,
) -> Result<(), E> {
    let reader = Mutex::new(Reader {
        read,
        batches: 0,
        ended: false,
    });
    let writer = Mutex::new(Writer {
        write,
        batches: 0,
        outcome: Ok(()),
    });
    let turn_changed = Condvar::new();
    // One thread does not read ahead, which would hold back output and errors while the input stalls.
    let batch_len = if threads > 1 { BATCH_LEN } else { 1 };

    let serve = || {
        let mut batch = Vec::from_iter((0..batch_len).map(|_| T::default()));
        loop {
            // A poisoned lock means that another thread has panicked.
            let filled = reader.lock().ok().and_then(|mut it| it.fill(&mut batch));
            let Some((turn, mut len, mut outcome)) = filled else {
                return;
            };
            let failure = (0..len).find_map(|i| Some((i, work(&mut batch[i]).err()?)));
            if let Some((index, error)) = failure {
                (len, outcome) = (index, Err(error));
            }

            let _pass_the_turn = WakeAll(&turn_changed);
            let wait_for_turn =
                |writer| turn_changed.wait_while(writer, |w: &mut Writer<_, _>| w.batches != turn);
            let Ok(mut writer) = writer.lock().and_then(wait_for_turn) else {
                return;
            };
            if writer.outcome.is_ok() {
                writer.outcome = (writer.write)(&batch[..len]).and(outcome);
            }
            writer.batches += 1;
            if writer.outcome.is_err() {
                return;
            }
        }
    };
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || wipe::stack_after(serve));
        // If the system refuses a thread, the others do its work.
        let others = Vec::from_iter((1..threads.min(MAX_THREADS)).flat_map(spawn));
        wipe::stack_after(serve);
        for other in others {
            other.join().unwrap_or_else(|it| panic::resume_unwind(it));
        }
    });
    writer.into_inner().expect("no thread panicked").outcome
}

impl<R> Reader<R> {
    /// The batch's number, how many items were read into it, and the error that came after them.
    fn fill<T, E>(&mut self, batch: &mut [T]) -> Option<(u64, usize, Result<(), E>)>
    where
        R: FnMut(&mut T) -> Result<IsLast, E>,
    {
        if self.ended {
            return None;
        }
        let (turn, mut len) = (self.batches, 0);
        self.batches += 1;
        while len < batch.len() && !self.ended {
            match (self.read)(&mut batch[len]) {
                Ok(last) => (len, self.ended) = (len + 1, last),
                Err(error) => {
                    self.ended = true;
                    return Some((turn, len, Err(error)));
                }
            }
        }
        Some((turn, len, Ok(())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_failure_in_order_decides_on_any_number_of_threads() {
        const ITEMS: usize = 50;
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [bad_read, bad_work, bad_write] = [(); 3].map(|()| random.usize(..3 * ITEMS));
            let fails_at = |bad, item| if item == bad { Err(item) } else { Ok(()) };
            let (mut items, mut written) = (0.., Vec::new());
            let outcome = run(
                random.usize(0..=4),
                |item: &mut usize| {
                    *item = items.next().unwrap();
                    fails_at(bad_read, *item).map(|()| *item == ITEMS - 1)
                },
                |item| fails_at(bad_work, *item),
                |batch| {
                    batch.iter().try_for_each(|&item| {
                        fails_at(bad_write, item).map(|()| written.push(item))
                    })
                },
            );
            let end = bad_read.min(bad_work).min(bad_write).min(ITEMS);
            assert_eq!(written, Vec::from_iter(0..end));
            assert_eq!(outcome, if end == ITEMS { Ok(()) } else { Err(end) });
        }
    }
}
