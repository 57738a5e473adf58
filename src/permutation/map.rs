//! The paper's two forms of map.

use alloc::vec::Vec;
use core::fmt;

use super::{
    Error, Function,
    error::{require_count, require_dimensions, require_vector},
    function::Sum,
};
use crate::{
    algebra::{Element, Field, Matrix},
    shared::Shared,
};

/// Ψ(X) = M(X + ψ(AX)) or F(X) = T(X + Bᵗf(AX)) on F_q^n: well formed, but not yet checked.
///
/// F is the Ψ with M = T and ψ = Bᵗf, and the rest of this module calls both Ψ. Clones share their parts.
///
/// ```
/// use lai_massey::algebra::{Field, Matrix};
/// use lai_massey::permutation::{Function, Map};
///
/// // (x, y) ↦ (2x, 2(y + x²)) over GF(5).
/// let field = Field::new(5)?;
/// let map = Map::new(
///     Matrix::from_rows(&field, &[[2, 0], [0, 2]])?,
///     Matrix::from_rows(&field, &[[1, 0]])?,
///     Function::from_expressions(&field, 1, &["0", "x1^2"], &[])?,
/// )?;
/// assert_eq!(map.evaluate(&[2, 0])?, [4, 3]);
/// assert!(map.check()?.is_complete());
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Map(Shared<Parts>);

struct Parts {
    outer: Matrix,
    outer_inverse: Matrix,
    a: Matrix,
    b: Option<Matrix>,
    function: Function,
    /// Bᵗf, if there is a B.
    psi: Option<Sum>,
}

impl PartialEq for Parts {
    fn eq(&self, other: &Self) -> bool {
        (&self.outer, &self.a, &self.b, &self.function)
            == (&other.outer, &other.a, &other.b, &other.function)
    }
}

impl Eq for Parts {}

/// Ψ itself, or Ψ with the identity added or subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// X ↦ Ψ(X).
    None,
    /// X ↦ Ψ(X) + X.
    PlusIdentity,
    /// X ↦ Ψ(X) − X.
    MinusIdentity,
}

impl Shift {
    /// The c of Ψ + cI.
    pub(super) fn scalar(self, field: &Field) -> Element {
        match self {
            Self::None => 0,
            Self::PlusIdentity => 1,
            Self::MinusIdentity => field.neg(1),
        }
    }
}

impl Map {
    /// Ψ(X) = M(X + ψ(AX)), as in section 4 of the paper.
    ///
    /// # Errors
    /// Unless M is an invertible n × n matrix, A is m × n of rank m with 0 < m < n ≤ 256, and ψ takes m
    /// elements to n, all over one field.
    pub fn new(m: Matrix, a: Matrix, psi: Function) -> Result<Self, Error> {
        let outer_inverse = invert_outer("M", &m, &a)?;
        require_function("ψ", &psi, &a, m.height())?;
        Ok(Self(Shared::new(Parts {
            outer: m,
            outer_inverse,
            a,
            b: None,
            function: psi,
            psi: None,
        })))
    }

    /// F(X) = T(X + Bᵗf(AX)), as in section 3 of the paper.
    ///
    /// # Errors
    /// As [`Self::new`] for T and A, and unless B is (n − m) × n of full rank and f takes m elements
    /// to n − m.
    pub fn extension(t: Matrix, a: Matrix, b: Matrix, f: Function) -> Result<Self, Error> {
        let outer_inverse = invert_outer("T", &t, &a)?;
        let outputs = a.width() - a.height();
        require_full_rank("B", &b, &t, outputs)?;
        require_function("f", &f, &a, outputs)?;
        Ok(Self(Shared::new(Parts {
            outer: t,
            outer_inverse,
            a,
            psi: Some(f.sum().then(&b.transpose())),
            b: Some(b),
            function: f,
        })))
    }

    /// The field F_q.
    pub fn field(&self) -> &Field {
        self.0.outer.field()
    }

    /// The length of X.
    pub fn n(&self) -> usize {
        self.0.a.width()
    }

    /// The length of AX.
    pub fn m(&self) -> usize {
        self.0.a.height()
    }

    /// The outer matrix, M or T.
    pub fn outer(&self) -> &Matrix {
        &self.0.outer
    }

    /// The matrix A.
    pub fn a(&self) -> &Matrix {
        &self.0.a
    }

    /// The matrix B, if the map was given as T(X + Bᵗf(AX)).
    pub fn b(&self) -> Option<&Matrix> {
        self.0.b.as_ref()
    }

    /// The inner function as it was given, ψ or f.
    pub fn function(&self) -> &Function {
        &self.0.function
    }

    /// Ψ(X).
    ///
    /// # Errors
    /// If X is not n elements of the field.
    pub fn evaluate(&self, x: &[Element]) -> Result<Vec<Element>, Error> {
        self.evaluate_shifted(Shift::None, x)
    }

    /// Ψ(X), Ψ(X) + X or Ψ(X) − X.
    ///
    /// # Errors
    /// If X is not n elements of the field.
    pub fn evaluate_shifted(&self, shift: Shift, x: &[Element]) -> Result<Vec<Element>, Error> {
        self.require_point(x)?;
        Ok(self.image(shift, x))
    }

    pub(super) fn require_point(&self, x: &[Element]) -> Result<(), Error> {
        require_vector("the input", self.field(), self.n(), x)
    }

    pub(super) fn image(&self, shift: Shift, x: &[Element]) -> Vec<Element> {
        let field = self.field();
        let mut inner = self.psi().evaluate(&self.0.a.times_vector(x));
        field.add_multiple(&mut inner, 1, x);
        let mut image = self.0.outer.times_vector(&inner);
        field.add_multiple(&mut image, shift.scalar(field), x);
        image
    }

    /// ψ, or Bᵗf.
    pub(crate) fn psi(&self) -> &Sum {
        self.0.psi.as_ref().unwrap_or(self.0.function.sum())
    }

    pub(crate) fn outer_inverse(&self) -> &Matrix {
        &self.0.outer_inverse
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts {
            outer,
            a,
            b,
            function,
            ..
        } = &*self.0;
        let mut parts = f.debug_struct("Map");
        parts
            .field("outer", outer)
            .field("a", a)
            .field("b", b)
            .field("function", function)
            .finish()
    }
}

/// Checks M or T, and A against it.
fn invert_outer(place: &'static str, outer: &Matrix, a: &Matrix) -> Result<Matrix, Error> {
    let n = outer.height();
    require_count(place, "columns", n, outer.width())?;
    require_dimensions(n, a.height())?;
    let inverse = outer.eliminator().map_err(|rank| Error::Rank {
        place,
        rank,
        expected: n,
    })?;
    require_full_rank("A", a, outer, a.height())?;
    Ok(inverse)
}

fn require_full_rank(
    place: &'static str,
    matrix: &Matrix,
    outer: &Matrix,
    rows: usize,
) -> Result<(), Error> {
    if matrix.field() != outer.field() {
        return Err(Error::DifferentField { place });
    }
    require_count(place, "rows", rows, matrix.height())?;
    require_count(place, "columns", outer.width(), matrix.width())?;
    let rank = matrix.rank();
    (rank == rows).then_some(()).ok_or(Error::Rank {
        place,
        rank,
        expected: rows,
    })
}

fn require_function(
    place: &'static str,
    function: &Function,
    a: &Matrix,
    outputs: usize,
) -> Result<(), Error> {
    if function.field() != a.field() {
        return Err(Error::DifferentField { place });
    }
    require_count(place, "variables", a.height(), function.inputs())?;
    require_count(place, "components", outputs, function.outputs())
}
