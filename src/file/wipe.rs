//! Wipes the copies of keys that moves and other crates leave on the stack.

/// Far more than key derivation and the ciphers use.
const STACK_LEN: usize = 256 << 10;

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
