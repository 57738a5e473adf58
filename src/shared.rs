//! The reference-counted pointer through which clones share their tables.
//!
//! It is `Arc` wherever that exists. A CPU without compare-and-swap, such as a Cortex-M0, has only
//! `Rc`, so there the types that hold one are neither `Send` nor `Sync`.

#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;
