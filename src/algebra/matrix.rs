//! Dense matrices and their arithmetic.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::{Element, Field};

/// Why a matrix cannot be made or an operation does not apply.
///
/// Rows and columns count from 0 in the fields, and from 1 in the messages as in the paper.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixError {
    /// A side is past [`Matrix::MAX_SIDE`].
    TooLarge {
        /// The longer side.
        side: usize,
    },
    /// A row is not as long as the first.
    Ragged {
        /// The row.
        row: usize,
        /// The length of the first row.
        expected: usize,
        /// The length of this one.
        found: usize,
    },
    /// An entry is outside the field. A vector is one column.
    NotInField {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// The entry.
        value: Element,
        /// The field's order.
        order: u32,
    },
    /// The operands' shapes do not fit.
    Shapes {
        /// Rows and columns of the left operand.
        left: (usize, usize),
        /// Rows and columns of the right operand.
        right: (usize, usize),
    },
    /// The operands are over different fields.
    DifferentFields,
    /// The operation needs a square matrix.
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// The matrix has no inverse.
    Singular {
        /// Its rank.
        rank: usize,
    },
}

impl fmt::Display for MatrixError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooLarge { side } => {
                write!(
                    f,
                    "a matrix side of {side} is past the limit of {}",
                    Matrix::MAX_SIDE
                )
            }
            Self::Ragged {
                row,
                expected,
                found,
            } => {
                write!(
                    f,
                    "row {} has length {found}, but row 1 has length {expected}",
                    row + 1
                )
            }
            Self::NotInField {
                row,
                column,
                value,
                order,
            } => {
                write!(
                    f,
                    "row {}, column {}: {value} is not in GF({order})",
                    row + 1,
                    column + 1
                )
            }
            Self::Shapes {
                left: (a, b),
                right: (c, d),
            } => {
                write!(f, "the shapes {a} × {b} and {c} × {d} do not fit")
            }
            Self::DifferentFields => f.write_str("the matrices are over different fields"),
            Self::NotSquare { rows, columns } => {
                write!(f, "the matrix is {rows} × {columns}, not square")
            }
            Self::Singular { rank } => write!(f, "the matrix is singular: its rank is {rank}"),
        }
    }
}

impl core::error::Error for MatrixError {}

/// A matrix over a finite field. It acts on column vectors.
///
/// ```
/// use lai_massey::algebra::{Field, Matrix};
///
/// let matrix = Matrix::from_rows(&Field::new(5)?, &[[1, 2], [3, 4]])?;
/// assert_eq!(matrix.apply(&[1, 1])?, [3, 2]);
/// assert_eq!(matrix.inverse()?.apply(&[3, 2])?, [1, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Matrix {
    field: Field,
    height: usize,
    width: usize,
    entries: Vec<Element>,
}

impl Matrix {
    /// The most rows or columns.
    pub const MAX_SIDE: usize = 1024;

    /// The matrix with these rows.
    ///
    /// # Errors
    /// If the rows differ in length, or as [`Self::from_fn`].
    pub fn from_rows<R: AsRef<[Element]>>(field: &Field, rows: &[R]) -> Result<Self, MatrixError> {
        let expected = rows.first().map_or(0, |row| row.as_ref().len());
        let lengths = rows.iter().map(|row| row.as_ref().len());
        if let Some((row, found)) = lengths.enumerate().find(|&(_, len)| len != expected) {
            return Err(MatrixError::Ragged {
                row,
                expected,
                found,
            });
        }
        Self::from_fn(field, rows.len(), expected, |row, column| {
            rows[row].as_ref()[column]
        })
    }

    /// The matrix with `entry(row, column)` in each place, filled row by row.
    ///
    /// # Errors
    /// If a side is past [`Self::MAX_SIDE`] or an entry is outside the field.
    pub fn from_fn(
        field: &Field,
        height: usize,
        width: usize,
        entry: impl FnMut(usize, usize) -> Element,
    ) -> Result<Self, MatrixError> {
        let side = height.max(width);
        if side > Self::MAX_SIDE {
            return Err(MatrixError::TooLarge { side });
        }
        let matrix = Self::build(field, height, width, entry);
        match matrix
            .entries
            .iter()
            .position(|&value| !field.contains(value))
        {
            None => Ok(matrix),
            Some(at) => Err(MatrixError::NotInField {
                row: at / width,
                column: at % width,
                value: matrix.entries[at],
                order: field.order(),
            }),
        }
    }

    /// The identity matrix.
    ///
    /// # Errors
    /// If `side` is past [`Self::MAX_SIDE`].
    pub fn identity(field: &Field, side: usize) -> Result<Self, MatrixError> {
        Self::from_fn(field, side, side, |row, column| {
            Element::from(row == column)
        })
    }

    /// The field of the entries.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// A row, counted from 0.
    pub fn row(&self, row: usize) -> Option<&[Element]> {
        (row < self.height).then(|| self.line(row))
    }

    /// The rows from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Element]> + Clone {
        (0..self.height).map(|row| self.line(row))
    }

    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        self.entries.iter().all(|&entry| entry == 0)
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::build(&self.field, self.width, self.height, |row, column| {
            self.line(column)[row]
        })
    }

    /// self + other.
    ///
    /// # Errors
    /// If the fields or the shapes differ.
    pub fn add(&self, other: &Self) -> Result<Self, MatrixError> {
        self.require_fit(
            other,
            (self.height, self.width) == (other.height, other.width),
        )?;
        let mut sum = self.clone();
        self.field.add_multiple(&mut sum.entries, 1, &other.entries);
        Ok(sum)
    }

    /// self · other.
    ///
    /// # Errors
    /// If the fields differ or the shapes do not fit.
    pub fn mul(&self, other: &Self) -> Result<Self, MatrixError> {
        self.require_fit(other, self.width == other.height)?;
        Ok(self.times(other))
    }

    /// self · vector.
    ///
    /// # Errors
    /// If the vector has the wrong length or an entry outside the field.
    pub fn apply(&self, vector: &[Element]) -> Result<Vec<Element>, MatrixError> {
        let column = Self::from_fn(&self.field, vector.len(), 1, |row, _| vector[row])?;
        Ok(self.mul(&column)?.entries)
    }

    fn require_fit(&self, other: &Self, shapes_fit: bool) -> Result<(), MatrixError> {
        if self.field != other.field {
            return Err(MatrixError::DifferentFields);
        }
        let (left, right) = ((self.height, self.width), (other.height, other.width));
        shapes_fit
            .then_some(())
            .ok_or(MatrixError::Shapes { left, right })
    }
}

/// The same operations for callers that have already checked shapes and entries.
impl Matrix {
    pub(crate) fn build(
        field: &Field,
        height: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> Element,
    ) -> Self {
        let mut entries = Vec::with_capacity(height * width);
        for row in 0..height {
            entries.extend((0..width).map(|column| entry(row, column)));
        }
        Self {
            field: field.clone(),
            height,
            width,
            entries,
        }
    }

    pub(crate) fn zero(field: &Field, height: usize, width: usize) -> Self {
        Self {
            field: field.clone(),
            height,
            width,
            entries: vec![0; height * width],
        }
    }

    pub(crate) fn unit(field: &Field, side: usize) -> Self {
        Self::zero(field, side, side).plus_scalar(1)
    }

    pub(crate) fn stack<R: AsRef<[Element]>>(
        field: &Field,
        width: usize,
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        let mut matrix = Self::zero(field, 0, width);
        for row in rows {
            matrix.entries.extend(row.as_ref());
            matrix.height += 1;
        }
        matrix
    }

    #[inline]
    pub(crate) fn line(&self, row: usize) -> &[Element] {
        &self.entries[row * self.width..][..self.width]
    }

    pub(crate) fn line_mut(&mut self, row: usize) -> &mut [Element] {
        &mut self.entries[row * self.width..][..self.width]
    }

    pub(crate) fn columns(&self, columns: &[usize]) -> Self {
        Self::build(&self.field, self.height, columns.len(), |row, i| {
            self.line(row)[columns[i]]
        })
    }

    /// self + scalar · I.
    pub(crate) fn plus_scalar(mut self, scalar: Element) -> Self {
        for entry in self.entries.iter_mut().step_by(self.width + 1) {
            *entry = self.field.add(*entry, scalar);
        }
        self
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::stack(
            &self.field,
            other.width,
            self.rows().map(|row| other.combine_rows(row)),
        )
    }

    pub(crate) fn times_vector(&self, vector: &[Element]) -> Vec<Element> {
        let field = &self.field;
        let add_product = |sum, (&a, &b)| field.add(sum, field.mul(a, b));
        self.rows()
            .map(|row| row.iter().zip(vector).fold(0, add_product))
            .collect()
    }

    /// The sum of the rows, each times its weight.
    pub(crate) fn combine_rows(&self, weights: &[Element]) -> Vec<Element> {
        let mut sum = vec![0; self.width];
        self.add_rows(&mut sum, weights);
        sum
    }

    #[inline]
    pub(crate) fn add_rows(&self, sum: &mut [Element], weights: &[Element]) {
        for (row, &weight) in weights.iter().enumerate() {
            self.field.add_multiple(sum, weight, self.line(row));
        }
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rows()).finish()?;
        write!(f, " over {}", self.field)
    }
}
