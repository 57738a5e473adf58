//! Ciphers whose key size, block size and back end are known only at run time.

/// Evaluates `$body` with `$cipher` bound to the standard type for the length of `$key`, or gives
/// `None` if there is no such type.
macro_rules! with_standard {
    ($key:expr, $backend:expr, |$cipher:ident| $body:expr) => {{
        let key: &[u8] = $key;
        if let Ok(key) = key.try_into() {
            let $cipher = &lai_massey::LaiMassey128::with_backend(key, $backend);
            Some($body)
        } else if let Ok(key) = key.try_into() {
            let $cipher = &lai_massey::LaiMassey192::with_backend(key, $backend);
            Some($body)
        } else if let Ok(key) = key.try_into() {
            let $cipher = &lai_massey::LaiMassey256::with_backend(key, $backend);
            Some($body)
        } else {
            None
        }
    }};
}
pub(crate) use with_standard;
