//! Random nonlinear complete permutations, by construction.
//!
//! Work first in coordinates X = (y, z) with AX = y, and put N = M + I. If ψ takes its values in
//! N(ker A), say ψ = Nv, then g and h₁ are one map, y + AMv(y). M is random but for its block from z to
//! y, which is I_k padded with zeros, so that map is y + (v₁, …, v_k, 0, …, 0). Each small group of the
//! first k variables then gets a random permutation from v; the other variables add random functions
//! to those, and the other components of v are free. A random change of basis makes M and A dense.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::selection;
use crate::{
    algebra::{Element, Field, Matrix},
    permutation::{
        CompletePermutation, Error, Function, Map, error::require_dimensions, split_mix::SplitMix,
    },
};

/// A random complete permutation of F_q^n that is not affine, even over the prime field.
///
/// M and A are dense. ψ is a sum of tables of at most 256 entries, or q if that is more, so the result
/// is quick to check and makes a cipher at any size. It is an orthomorphism too, except over GF(3) with
/// m = 1 or n = 2m − 1.
///
/// The same arguments give the same map on every platform and in every version. The seed is not a
/// secret, and the choice is not uniform over all complete permutations.
///
/// # Errors
/// Unless 0 < m < n ≤ 256. [`Error::NoNonlinear`] over GF(2) with m = 1 or n = 3, where none exists.
pub fn generate(
    field: &Field,
    n: usize,
    m: usize,
    seed: u64,
) -> Result<CompletePermutation, Error> {
    require_dimensions(n, m)?;
    let order = field.order();
    // One bit has only affine functions, and every complete permutation of GF(2)³ is affine.
    if order == 2 && (m == 1 || n == 3) {
        return Err(Error::NoNonlinear { order, n, m });
    }
    // Up to four points have only affine permutations, so there a component of v must stay free.
    let k = m.min(n - m) - usize::from(n == 2 * m && field.points(m) <= 4);
    let mut sampler = Sampler {
        field,
        n,
        m,
        k,
        random: SplitMix(seed),
    };
    let outer = sampler.outer();
    let (basis, basis_inverse) = sampler.basis();
    // Row i is the value of ψ, in the final coordinates, for v = the unit vector on zᵢ.
    let directions = basis_inverse
        .times(&outer.clone().plus_scalar(1))
        .transpose();
    let directions = Matrix::stack(field, n, directions.rows().skip(m));
    let psi = loop {
        let psi = sampler.psi(&directions)?;
        if !is_affine(&psi) {
            break psi;
        }
    };
    let a = selection(field, n, 0..m).times(&basis);
    CompletePermutation::new(Map::new(basis_inverse.times(&outer).times(&basis), a, psi)?)
}

/// Over the prime field. The terms here never cancel one another, and are zero at zero.
fn is_affine(psi: &Function) -> bool {
    let (field, sum) = (psi.field(), psi.sum());
    sum.terms.iter().all(|term| {
        let &[variable] = term.variables() else {
            return false;
        };
        let add_value = |total: &mut [Element], y| {
            let mut point = vec![0; sum.inputs()];
            point[variable] = y;
            term.add_to(total, &point);
        };
        // By induction, f is additive if f(y) = f(u) + f(y − u), with u the largest power of p up to y.
        field.elements().skip(1).all(|y| {
            let p = field.characteristic();
            let unit = p.pow(u32::from(y).ilog(p)) as Element;
            let (mut whole, mut parts) = (vec![0; sum.outputs()], vec![0; sum.outputs()]);
            add_value(&mut whole, y);
            add_value(&mut parts, unit);
            add_value(&mut parts, y - unit);
            whole == parts
        })
    })
}

/// Draws the parts of a map from one seeded stream.
struct Sampler<'a> {
    field: &'a Field,
    n: usize,
    m: usize,
    k: usize,
    random: SplitMix,
}

impl Sampler<'_> {
    fn element(&mut self) -> Element {
        self.random.below(self.field.order() as usize) as Element
    }

    fn matrix(&mut self, height: usize, width: usize) -> Matrix {
        Matrix::build(self.field, height, width, |_, _| self.element())
    }

    fn basis(&mut self) -> (Matrix, Matrix) {
        loop {
            let basis = self.matrix(self.n, self.n);
            if let Ok(inverse) = basis.inverse() {
                return (basis, inverse);
            }
        }
    }

    /// M in the working coordinates.
    fn outer(&mut self) -> Matrix {
        let Self { field, n, m, k, .. } = *self;
        loop {
            let mut columns = self.matrix(n, n);
            for z in 0..n - m {
                let to_y = &mut columns.line_mut(m + z)[..m];
                to_y.fill(0);
                if z < k {
                    to_y[z] = 1;
                }
            }
            if field.characteristic() != 2 {
                // With M(yᵢ + zᵢ) = yᵢ − zᵢ, Nzᵢ is (M − I)(−yᵢ), and the h of Ψ − I is linear.
                for i in 0..k {
                    let mut column = vec![0; n];
                    (column[i], column[m + i]) = (1, field.neg(1));
                    field.subtract(&mut column, columns.line(m + i));
                    columns.line_mut(i).copy_from_slice(&column);
                }
            }
            // At these sizes one coordinate is left over, and its eigenvalue can only be 1.
            let only_complete = field.order() == 3 && (m == 1 || n == 2 * m - 1);
            let shifts = [0, 1, if only_complete { 1 } else { field.neg(1) }];
            if shifts
                .iter()
                .all(|&c| columns.clone().plus_scalar(c).rank() == n)
            {
                return columns.transpose();
            }
        }
    }

    fn psi(&mut self, directions: &Matrix) -> Result<Function, Error> {
        let Self { field, n, m, k, .. } = *self;
        let mut builder = Function::builder(field, m, n)?;
        let group_len = 256u32.ilog(field.order()).max(1) as usize;
        for start in (0..m).step_by(group_len) {
            let group = start..m.min(start + group_len);
            let permuted = start.min(k)..group.end.min(k);
            if !permuted.is_empty() {
                let entries = self.permutations(permuted.len(), group.len());
                builder.add_table(group.clone().collect(), entries, rows(directions, permuted));
            }
            // In odd characteristic the free components could stop Ψ − I from being a permutation, so
            // there they are used only if nothing else can be nonlinear.
            let uses_free = field.characteristic() == 2 || field.points(m) == 3;
            let end = if uses_free { n - m } else { k };
            let open = rows(directions, if start < k { k..end } else { 0..end });
            let weights = group.len().min(open.height());
            let entries = (0..field.points(group.len()) as usize * weights).map(|_| self.element());
            let entries = entries.collect();
            builder.add_table(
                group.collect(),
                entries,
                self.matrix(weights, open.height()).times(&open),
            );
        }
        Ok(builder.build())
    }

    /// The table of π(y) − y, where y is the first `permuted` of `count` variables, with a fresh
    /// permutation π for each value of the others.
    fn permutations(&mut self, permuted: usize, count: usize) -> Vec<Element> {
        let field = self.field;
        let mut entries = Vec::new();
        for _ in 0..field.points(count - permuted) {
            let mut images: Vec<usize> = (0..field.points(permuted) as usize).collect();
            for last in (1..images.len()).rev() {
                images.swap(last, self.random.below(last + 1));
            }
            for (y, image) in images.into_iter().enumerate() {
                let pairs = field.point_at(image).zip(field.point_at(y)).take(permuted);
                entries.extend(pairs.map(|(image, y)| field.sub(image, y)));
            }
        }
        entries
    }
}

fn rows(matrix: &Matrix, range: Range<usize>) -> Matrix {
    Matrix::stack(
        matrix.field(),
        matrix.width(),
        range.map(|row| matrix.line(row)),
    )
}
