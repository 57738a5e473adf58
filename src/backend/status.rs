//! Whether a set of instructions may be used, found out once in a process.

use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::with_data_independent_timing;

/// What is known of a set of instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    /// The CPU does not announce them.
    Absent,
    /// It announces them, but they gave a wrong answer.
    Faulty,
    Working,
}

/// A [`Status`] that is worked out on first use. Threads that race may each work it out.
pub(crate) struct CachedStatus(AtomicU8);

impl CachedStatus {
    const UNKNOWN: u8 = u8::MAX;

    pub(crate) const fn new() -> Self {
        Self(AtomicU8::new(Self::UNKNOWN))
    }

    /// `passes` runs only if `is_announced` says so.
    #[inline]
    pub(crate) fn get(&self, is_announced: fn() -> bool, passes: fn() -> bool) -> Status {
        match self.0.load(Relaxed) {
            known if known == Status::Working as u8 => Status::Working,
            known if known == Status::Absent as u8 => Status::Absent,
            known if known == Status::Faulty as u8 => Status::Faulty,
            _ => self.find_out(is_announced, passes),
        }
    }

    #[cold]
    fn find_out(&self, is_announced: fn() -> bool, passes: fn() -> bool) -> Status {
        let status = if !is_announced() {
            Status::Absent
        // With ARM's DIT bit set, as in keyed work.
        } else if with_data_independent_timing(passes) {
            Status::Working
        } else {
            Status::Faulty
        };
        self.0.store(status as u8, Relaxed);
        status
    }
}
