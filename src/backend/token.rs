//! Values that prove what the CPU can do.

/// A value that exists only after a set of CPU features was detected.
pub(crate) trait Token: Copy {
    /// Calls `body` from a function that is compiled with those features.
    ///
    /// Only code that is inlined into `body` gets them, so everything between here and an
    /// instruction must be `#[inline(always)]`, or each operation becomes a call.
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;
}

/// Implements [`Token`] for a type that is only made after these features were detected.
macro_rules! impl_token {
    ($name:ident: $($feature:tt),+) => {
        impl $crate::backend::Token for $name {
            #[inline(always)]
            fn enter<R>(self, body: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                #[inline]
                fn call<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: `self` proves that these same features were detected.
                unsafe { call(body) }
            }
        }
    };
}

/// Declares a token that only `detect` can make, for the features that `enter` enables.
macro_rules! token {
    ($(#[$doc:meta])* $name:ident: $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) struct $name(());

        impl $name {
            #[inline]
            pub(in crate::backend) fn detect() -> Option<Self> {
                cpufeatures::new!(features, $($feature),+);
                features::get().then_some(Self(()))
            }
        }

        impl_token!($name: $($feature),+);
    };
}
