//! Maps that have passed the check.

use alloc::vec::Vec;

use super::{Error, Inverse, Map, Shift, error::require_vector, solver::Solver};
use crate::{
    algebra::{Element, Field},
    scheme,
};

macro_rules! checked_map {
    ($(#[$doc:meta])* $name:ident, $shift:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(Inverse);

        impl $name {
            /// Checks a map.
            ///
            /// # Errors
            /// [`Error::Refuted`], with a collision, if it fails; [`Error::TooLarge`] if it has no
            /// [verdict](Map::check).
            pub fn new(map: Map) -> Result<Self, Error> {
                map.prove($shift).map(Self)
            }

            /// The map.
            pub fn map(&self) -> &Map {
                self.0.map()
            }

            /// The field F_q.
            pub fn field(&self) -> &Field {
                self.map().field()
            }

            /// The length of X.
            pub fn n(&self) -> usize {
                self.map().n()
            }

            /// The length of AX.
            pub fn m(&self) -> usize {
                self.map().m()
            }

            /// Ψ(X), in variable time.
            ///
            /// # Errors
            /// If X is not n elements of the field.
            pub fn evaluate(&self, x: &[Element]) -> Result<Vec<Element>, Error> {
                self.map().evaluate(x)
            }

            /// Ψ⁻¹(Y) by AGW decomposition, in variable time.
            ///
            /// # Errors
            /// If Y is not n elements of the field.
            pub fn invert(&self, y: &[Element]) -> Result<Vec<Element>, Error> {
                self.0.evaluate(y)
            }
        }

        impl TryFrom<Map> for $name {
            type Error = Error;

            fn try_from(map: Map) -> Result<Self, Error> {
                Self::new(map)
            }
        }
    };
}

checked_map! {
    /// A map for which Ψ and Ψ + I are both permutations.
    ///
    /// Passing the check is the only way to get one. Clones share their tables.
    ///
    /// ```
    /// use lai_massey::algebra::{Field, Matrix};
    /// use lai_massey::permutation::{CompletePermutation, Error, Function, Map};
    ///
    /// // (x, y) ↦ c·(x, y + x²) over GF(5) is complete unless c = −1.
    /// let field = Field::new(5)?;
    /// let with_factor = |c| {
    ///     CompletePermutation::new(Map::new(
    ///         Matrix::from_rows(&field, &[[c, 0], [0, c]])?,
    ///         Matrix::from_rows(&field, &[[1, 0]])?,
    ///         Function::from_expressions(&field, 1, &["0", "x1^2"], &[])?,
    ///     )?)
    /// };
    /// assert_eq!(with_factor(2)?.invert(&[4, 3])?, [2, 0]);
    /// assert!(matches!(with_factor(4), Err(Error::Refuted(_))));
    /// # Ok::<(), Error>(())
    /// ```
    CompletePermutation, Shift::PlusIdentity
}

checked_map! {
    /// A map for which Ψ and Ψ − I are both permutations, as the Lai–Massey scheme needs.
    /// In characteristic 2 that is the same as complete.
    ///
    /// Passing the check is the only way to get one. Clones share their tables.
    ///
    /// ```
    /// use lai_massey::permutation::{Orthomorphism, families::default_psi};
    ///
    /// let psi = Orthomorphism::new(default_psi(4)?.map().clone())?;
    /// assert_eq!(psi.invert(&psi.evaluate(&[1, 2, 3, 4])?)?, [1, 2, 3, 4]);
    /// # Ok::<(), lai_massey::permutation::Error>(())
    /// ```
    Orthomorphism, Shift::MinusIdentity
}

impl CompletePermutation {
    /// The inverse of g(y) = y + Aψ(y).
    pub(crate) fn g_inverse(&self) -> &Solver {
        self.0.solver()
    }
}

impl Orthomorphism {
    /// Ψ in the form that [`scheme::LaiMassey`] takes. Its timing depends on the data.
    pub fn into_vartime(self) -> VartimeOrthomorphism {
        VartimeOrthomorphism(self)
    }
}

/// An [`Orthomorphism`] for [`scheme::LaiMassey`], on halves of n field elements.
///
/// It is for study. It indexes tables with the data, so its timing leaks it, and it wipes nothing.
/// Called directly on a half that fails `validate`, a method gives an empty half, which fails it too.
#[derive(Clone, Debug)]
pub struct VartimeOrthomorphism(Orthomorphism);

impl VartimeOrthomorphism {
    fn add_multiple(&self, a: &[Element], factor: Element, b: &[Element]) -> Vec<Element> {
        let map = self.0.map();
        let checked = map.require_point(a).and(map.require_point(b));
        checked.map_or(Vec::new(), |()| {
            let mut sum = a.to_vec();
            map.field().add_multiple(&mut sum, factor, b);
            sum
        })
    }
}

impl scheme::Orthomorphism for VartimeOrthomorphism {
    type Half = Vec<Element>;
    type Error = Error;

    fn add(&self, a: &Self::Half, b: &Self::Half) -> Self::Half {
        self.add_multiple(a, 1, b)
    }

    fn sub(&self, a: &Self::Half, b: &Self::Half) -> Self::Half {
        self.add_multiple(a, self.0.field().neg(1), b)
    }

    fn apply(&self, x: &Self::Half) -> Self::Half {
        self.0.evaluate(x).unwrap_or_default()
    }

    fn invert(&self, y: &Self::Half) -> Self::Half {
        self.0.invert(y).unwrap_or_default()
    }

    fn validate(&self, half: &Self::Half) -> Result<(), Error> {
        require_vector(
            "a half or the round function's value",
            self.0.field(),
            self.0.n(),
            half,
        )
    }
}
