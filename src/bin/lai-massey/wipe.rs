//! Wipes the copies of keys that moves and other crates leave on the stack.

/// More than any subcommand's keyed work uses, and half of what `ulimit -s 256` allows.
const STACK_LEN: usize = 128 << 10;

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
