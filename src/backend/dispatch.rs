//! From a [`Backend`](super::Backend) to code that is compiled for it.

/// Evaluates `$vector` with `$token` bound to the back end's token, or else `$portable`.
macro_rules! match_backend {
    ($backend:expr, $token:ident => $vector:expr, else $portable:expr) => {
        match $backend.0 {
            #[cfg(x86_backends)]
            $crate::backend::Kind::Vaes512($token) => $vector,
            #[cfg(x86_backends)]
            $crate::backend::Kind::Vaes256($token) => $vector,
            #[cfg(x86_backends)]
            $crate::backend::Kind::AesNiAvx($token) => $vector,
            #[cfg(x86_backends)]
            $crate::backend::Kind::AesNi($token) => $vector,
            #[cfg(arm_backend)]
            $crate::backend::Kind::Armv8($token) => $vector,
            #[cfg(all(test, vector_backends))]
            $crate::backend::Kind::Model2($token) => $vector,
            #[cfg(all(test, vector_backends))]
            $crate::backend::Kind::Model4($token) => $vector,
            $crate::backend::Kind::Portable => $portable,
        }
    };
}
pub(crate) use match_backend;

/// Evaluates `$body` with `$token` bound to the back end's token, its CPU features enabled and ARM's
/// DIT bit set. All keyed work goes through here or through `dispatch_carryless`.
macro_rules! dispatch {
    ($backend:expr, $token:ident => $body:expr) => {
        $crate::backend::with_data_independent_timing(
            #[inline(always)]
            || {
                $crate::backend::match_backend!(
                    $backend,
                    $token => $crate::backend::Token::enter($token, #[inline(always)] move || $body),
                    else {
                        let $token = $crate::backend::Portable;
                        $body
                    }
                )
            },
        )
    };
}
pub(crate) use dispatch;

/// The same with a token for carry-less multiplication, or `$without` where there is none.
#[cfg(feature = "aead")]
macro_rules! dispatch_carryless {
    ($backend:expr, $token:ident => $body:expr, else $without:expr) => {
        $crate::backend::with_data_independent_timing(
            #[inline(always)]
            || {
                $crate::backend::match_backend!(
                    $backend,
                    lanes => match $crate::backend::carryless::MayMultiply::carryless(lanes) {
                        Some($token) => $crate::backend::Token::enter($token, #[inline(always)] || $body),
                        None => $without,
                    },
                    else $without
                )
            },
        )
    };
}
#[cfg(feature = "aead")]
pub(crate) use dispatch_carryless;
