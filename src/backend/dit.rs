//! ARM's DIT bit. While it is set, the CPU promises that timing does not depend on data.

/// Runs `work` with the bit set, where the CPU has it, and then restores it.
#[inline(always)]
pub(crate) fn with_data_independent_timing<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "aarch64")]
    let _guard = aarch64::Guard::new();
    let result = work();
    // The result must be complete before the guard goes.
    #[cfg(target_arch = "aarch64")]
    zeroize::optimization_barrier(&result);
    result
}

#[cfg(target_arch = "aarch64")]
mod aarch64 {
    use core::arch::asm;

    const SET: u64 = 1 << 24;

    cpufeatures::new!(has_dit, "dit");

    /// Exists only if it set the bit, so the CPU has the register.
    pub(super) struct Guard(());

    impl Guard {
        #[inline(always)]
        pub(super) fn new() -> Option<Self> {
            if !has_dit::get() {
                return None;
            }
            let before: u64;
            // SAFETY: the CPU has the register, which is named by its number so that the assembler
            // need not know it. Reading it changes nothing.
            unsafe {
                asm!("mrs {}, s3_3_c4_c2_5", out(reg) before, options(nostack, preserves_flags))
            };
            (before & SET == 0).then(|| {
                let guard = Self(());
                guard.write(SET);
                guard
            })
        }

        #[inline(always)]
        fn write(&self, value: u64) {
            // SAFETY: `self` proves that the CPU has the register, which affects only timing.
            // Without `nomem`, no load of a secret moves across this.
            unsafe {
                asm!("msr s3_3_c4_c2_5, {}", in(reg) value, options(nostack, preserves_flags))
            };
        }
    }

    impl Drop for Guard {
        #[inline(always)]
        fn drop(&mut self) {
            self.write(0);
        }
    }
}
