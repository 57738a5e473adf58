//! Tokens: values that prove what the CPU can do.

/// A value that exists only after the CPU announced a set of features, and they passed their
/// [self-test](super::self_test).
pub(crate) trait Token: Copy {
    /// Calls `body` from a function that is compiled with those features.
    ///
    /// Only code that is inlined into `body` gets them, so everything between here and an
    /// instruction must be `#[inline(always)]`, or each operation becomes a call.
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;
}

/// Declares a token that only its `detect` can make. `enter` enables the listed features.
///
/// `$test` is the self-test. It is a function from the untested token to whether it works.
macro_rules! token {
    ($(#[$doc:meta])* $name:ident: $($feature:tt),+; tested by $test:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) struct $name(());

        impl $name {
            #[inline]
            pub(in crate::backend) fn status() -> $crate::backend::Status {
                static STATUS: $crate::backend::CachedStatus = $crate::backend::CachedStatus::new();
                cpufeatures::new!(features, $($feature),+);
                STATUS.get(features::get, Self::passes_self_test)
            }

            /// `status` calls this only after the CPU announced the features.
            fn passes_self_test() -> bool {
                $test(Self(()))
            }

            /// # Safety
            ///
            /// The caller must hold a token whose features include these.
            #[inline(always)]
            #[allow(dead_code, reason = "not every token is extended by another")]
            pub(in crate::backend) unsafe fn assume() -> Self {
                Self(())
            }

            #[inline]
            pub(in crate::backend) fn detect() -> Option<Self> {
                (Self::status() == $crate::backend::Status::Working).then_some(Self(()))
            }
        }

        impl $crate::backend::Token for $name {
            #[inline(always)]
            fn enter<R>(self, body: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                #[inline]
                fn call<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: `self` proves that the CPU announced these same features.
                unsafe { call(body) }
            }
        }
    };
}
