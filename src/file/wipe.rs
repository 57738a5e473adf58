//! Wipes the copies of keys that moves and other crates leave on the stack.

/// More than key derivation or a chunk uses, yet little enough for a caller with a small stack.
///
/// On x86-64 they use about 50 KiB unoptimised. Otherwise they use at most 16, even if only this crate
/// is optimised.
const STACK_LEN: usize = if cfg!(unoptimized) {
    64 << 10
} else {
    20 << 10
};

/// Runs `work`, then overwrites the stack that it used.
pub fn stack_after<T>(work: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn in_a_frame_of_its_own<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    let result = in_a_frame_of_its_own(work);
    zeroize::zeroize_stack::<STACK_LEN>();
    result
}
