//! Wipes the copies of keys that moves and other crates leave on the stack.

/// More than key derivation or a chunk uses, yet little enough for a caller with a small stack.
const STACK_LEN: usize = if cfg!(debug_assertions) {
    64 << 10
} else {
    16 << 10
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
