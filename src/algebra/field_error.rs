//! Why a field cannot be made.

use alloc::string::String;
use core::fmt;

use super::Field;

/// Why there is no such field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldError {
    /// The order is not a power of a prime.
    NotPrimePower {
        /// The order asked for.
        order: u32,
    },
    /// The order is past [`Field::MAX_ORDER`].
    TooLarge {
        /// The order asked for.
        order: u32,
    },
    /// The modulus is not a monic polynomial of the field's degree.
    ModulusDegree {
        /// The modulus given.
        modulus: u32,
        /// The order asked for.
        order: u32,
    },
    /// The modulus has a proper factor.
    Reducible {
        /// The modulus given.
        modulus: u32,
        /// Its smallest factor, written the same way.
        factor: u32,
    },
    /// A modulus written as a polynomial is not monic of the field's degree.
    LeadingTerm {
        /// The order asked for.
        order: u32,
        /// The degree that the modulus must have.
        degree: u32,
    },
    /// A text is not an order or a modulus.
    Unreadable {
        /// What it must be.
        expected: &'static str,
        /// The start of the text.
        found: String,
    },
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPrimePower { order } => {
                write!(
                    f,
                    "no field has order {order}: it is not a power of a prime"
                )
            }
            Self::TooLarge { order } => {
                write!(
                    f,
                    "the field order {order} is past the limit of {}",
                    Field::MAX_ORDER
                )
            }
            Self::ModulusDegree { modulus, order } => write!(
                f,
                "the modulus {modulus} is not monic of the right degree: \
                 for GF({order}) it must be from {order} to {}",
                2 * u64::from(order) - 1
            ),
            Self::Reducible { modulus, factor } => {
                write!(
                    f,
                    "the modulus {modulus} is reducible: the polynomial {factor} divides it"
                )
            }
            Self::LeadingTerm { order, degree } => write!(
                f,
                "the modulus is not monic of the right degree: \
                 for GF({order}) its highest term must be x^{degree}"
            ),
            Self::Unreadable {
                expected,
                ref found,
            } => {
                write!(f, "expected {expected}, found {found:?}")
            }
        }
    }
}

impl core::error::Error for FieldError {}
