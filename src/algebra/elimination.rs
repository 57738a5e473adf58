//! Gaussian elimination: spans, ranks, kernels, determinants and inverses.

use alloc::{vec, vec::Vec};

use super::{Element, Field, Matrix, MatrixError};

/// A subspace that grows a vector at a time, with its basis in reduced row echelon form.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    field: Field,
    width: usize,
    rows: Vec<Vec<Element>>,
    pivots: Vec<usize>,
    /// The determinant of the independent vectors, in the order inserted, on the pivot columns.
    determinant: Element,
    remainder: Vec<Element>,
}

impl Span {
    pub(crate) fn new(field: &Field, width: usize) -> Self {
        let (rows, pivots, remainder) = (Vec::new(), Vec::new(), vec![0; width]);
        Self {
            field: field.clone(),
            width,
            rows,
            pivots,
            determinant: 1,
            remainder,
        }
    }

    pub(crate) fn of<R: AsRef<[Element]>>(
        field: &Field,
        width: usize,
        vectors: impl IntoIterator<Item = R>,
    ) -> Self {
        let mut span = Self::new(field, width);
        for vector in vectors {
            if span.is_everything() {
                break;
            }
            span.insert(vector.as_ref());
        }
        span
    }

    /// Adds a vector, and says whether the subspace grew.
    pub(crate) fn insert(&mut self, vector: &[Element]) -> bool {
        let field = &self.field;
        self.remainder.copy_from_slice(vector);
        for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
            field.add_multiple(&mut self.remainder, field.neg(vector[pivot]), row);
        }
        let Some(pivot) = self.remainder.iter().position(|&entry| entry != 0) else {
            return false;
        };
        let leading = self.remainder[pivot];
        let mut new_row = vec![0; self.width];
        field.add_multiple(&mut new_row, field.reciprocal(leading), &self.remainder);
        for row in &mut self.rows {
            let factor = field.neg(row[pivot]);
            field.add_multiple(&mut row[pivot..], factor, &new_row[pivot..]);
        }
        let place = self.pivots.partition_point(|&other| other < pivot);
        let sign = field.pow(field.neg(1), (self.pivots.len() - place) as u64);
        self.determinant = field.mul(self.determinant, field.mul(sign, leading));
        self.rows.insert(place, new_row);
        self.pivots.insert(place, pivot);
        true
    }

    pub(crate) fn dimension(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.dimension() == self.width
    }

    /// The pivot columns. A member's entries there are its coordinates in [`Self::basis`].
    pub(crate) fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    pub(crate) fn basis(&self) -> Matrix {
        Matrix::stack(&self.field, self.width, &self.rows)
    }

    /// A basis of the vectors whose dot product with every member is zero.
    pub(crate) fn annihilator(&self) -> Matrix {
        let free_columns = (0..self.width).filter(|column| !self.pivots.contains(column));
        let vectors = free_columns.map(|free| {
            let mut vector = vec![0; self.width];
            vector[free] = 1;
            for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
                vector[pivot] = self.field.neg(row[free]);
            }
            vector
        });
        Matrix::stack(&self.field, self.width, vectors)
    }
}

impl Matrix {
    /// The rank.
    pub fn rank(&self) -> usize {
        self.row_span().dimension()
    }

    /// A matrix whose rows are a basis of the vectors x with self · x = 0.
    #[must_use]
    pub fn kernel(&self) -> Self {
        self.row_span().annihilator()
    }

    /// The determinant.
    ///
    /// # Errors
    /// If the matrix is not square.
    pub fn determinant(&self) -> Result<Element, MatrixError> {
        self.require_square()?;
        let span = self.row_span();
        Ok(if span.is_everything() {
            span.determinant
        } else {
            0
        })
    }

    /// The inverse.
    ///
    /// # Errors
    /// If the matrix is not square, or is singular.
    pub fn inverse(&self) -> Result<Self, MatrixError> {
        self.require_square()?;
        self.eliminator()
            .map_err(|rank| MatrixError::Singular { rank })
    }

    /// An invertible E such that E · self is the identity on top of rows of zeros.
    /// If the columns are dependent there is none, and the error is the rank.
    pub(crate) fn eliminator(&self) -> Result<Self, usize> {
        let (field, height, width) = (self.field(), self.height(), self.width());
        let identity = Self::unit(field, height);
        let augmented = self
            .rows()
            .zip(identity.rows())
            .map(|(row, unit)| [row, unit].concat());
        let span = Span::of(field, width + height, augmented);
        match span.pivots.partition_point(|&pivot| pivot < width) {
            rank if rank < width => Err(rank),
            _ => Ok(Self::stack(
                field,
                height,
                span.rows.iter().map(|row| &row[width..]),
            )),
        }
    }

    /// Some x with self · x = `image`, for a matrix with independent rows.
    pub(crate) fn preimage(&self, image: &[Element]) -> Vec<Element> {
        let width = self.width();
        let equations = self
            .rows()
            .zip(image)
            .map(|(row, &value)| [row, &[value]].concat());
        let span = Span::of(self.field(), width + 1, equations);
        let mut solution = vec![0; width];
        for (row, &pivot) in span.rows.iter().zip(&span.pivots) {
            solution[pivot] = row[width];
        }
        solution
    }

    pub(crate) fn row_span(&self) -> Span {
        Span::of(self.field(), self.width(), self.rows())
    }

    fn require_square(&self) -> Result<(), MatrixError> {
        let (rows, columns) = (self.height(), self.width());
        (rows == columns)
            .then_some(())
            .ok_or(MatrixError::NotSquare { rows, columns })
    }
}
