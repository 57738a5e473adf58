//! The criterion of Akbary, Ghioca and Wang (AGW). It reduces the question whether
//! Φ(X) = NX + Mψ(AX) permutes F_q^n to one about a map on the smaller F_q^m.
//!
//! Here N = M + cI. A *fibre* of A is a set of points with the same AX, and Φ is injective on each fibre
//! exactly when N stacked on A has rank n. Then there are P and Q, of m rows and with P of full rank,
//! such that PN = QA. So PΦ(X) = h(AX) with h(y) = Qy + PMψ(y), and Φ is a permutation exactly when h
//! is. For c = 0, h is the paper's g.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::{
    Collision, Error, Failure, Map, Shift,
    limits::Limit,
    solver::{Pair, Plan, Solver},
};
use crate::{
    algebra::{Element, Matrix},
    shared::Shared,
};

/// The test of one Φ, not yet run.
pub(super) struct Test {
    map: Map,
    shift: Shift,
    /// The error is a nonzero vector that N and A both take to zero, which shows that Φ is not injective.
    reduced: Result<(Decomposition, Plan), Vec<Element>>,
}

struct Decomposition {
    /// P.
    projection: Matrix,
    /// Takes NX followed by AX to X.
    recovery: Matrix,
}

impl Test {
    pub(super) fn new(map: &Map, shift: Shift) -> Self {
        let reduced = match decompose(map, shift) {
            Ok((decomposition, q)) => {
                let h = map
                    .psi()
                    .then(&decomposition.projection.times(map.outer()))
                    .plus_linear(&q);
                Ok((decomposition, Plan::new(&h)))
            }
            Err(common_kernel) => Err(common_kernel),
        };
        Self {
            map: map.clone(),
            shift,
            reduced,
        }
    }

    pub(super) fn groups(&self) -> Vec<Vec<usize>> {
        self.reduced
            .as_ref()
            .map_or(Vec::new(), |(_, plan)| plan.groups())
    }

    /// The inverse or a collision. The outer error means that neither was found.
    pub(super) fn run(self) -> Result<Result<Inverse, Collision>, Limit> {
        let Self {
            map,
            shift,
            reduced,
        } = self;
        let collision = |failure, (first, second): Pair| {
            let image = map.image(shift, &first);
            Collision {
                shift,
                failure,
                first,
                second,
                image,
            }
        };
        let (decomposition, plan) = match reduced {
            Ok(reduced) => reduced,
            Err(vector) => return Ok(Err(collision(Failure::Fibre, (vec![0; map.n()], vector)))),
        };
        Ok(match plan.decide()? {
            Ok(solver) => Ok(Inverse {
                map,
                shift,
                parts: Shared::new((decomposition, solver)),
            }),
            Err((y, other_y)) => {
                let first = map.a().preimage(&y);
                let second = decomposition.lift(&map, map.image(shift, &first), &other_y);
                Err(collision(
                    if shift == Shift::None {
                        Failure::G
                    } else {
                        Failure::H
                    },
                    (first, second),
                ))
            }
        })
    }
}

/// The decomposition and Q, or a nonzero vector that N and A both take to zero.
fn decompose(map: &Map, shift: Shift) -> Result<(Decomposition, Matrix), Vec<Element>> {
    let (field, n, m) = (map.field(), map.n(), map.m());
    if shift == Shift::None {
        let projection = map.a().times(map.outer_inverse());
        let recovery = map.outer_inverse().clone();
        return Ok((
            Decomposition {
                projection,
                recovery,
            },
            Matrix::unit(field, m),
        ));
    }
    let shifted = map.outer().clone().plus_scalar(shift.scalar(field));
    let stacked = Matrix::stack(field, n, shifted.rows().chain(map.a().rows()));
    let eliminator = stacked
        .eliminator()
        .map_err(|_| stacked.kernel().line(0).to_vec())?;
    // Its last m rows take the stack to zero, so they are P beside −Q.
    let relation = |row, column| eliminator.line(n + row)[column];
    let decomposition = Decomposition {
        projection: Matrix::build(field, m, n, relation),
        recovery: Matrix::stack(field, n + m, eliminator.rows().take(n)),
    };
    Ok((
        decomposition,
        Matrix::build(field, m, m, |row, column| {
            field.neg(relation(row, n + column))
        }),
    ))
}

impl Decomposition {
    /// The X with AX = y and Φ(X) = `image`, given that h(y) = P · `image`.
    fn lift(&self, map: &Map, mut image: Vec<Element>, y: &[Element]) -> Vec<Element> {
        map.field().subtract(
            &mut image,
            &map.outer().times_vector(&map.psi().evaluate(y)),
        );
        // If N = M, then NX alone determines X, and `recovery` has no columns for y.
        image.extend(y);
        self.recovery.times_vector(&image[..self.recovery.width()])
    }
}

/// The inverse of Ψ, Ψ + I or Ψ − I by AGW decomposition. [`Map::inverse`] makes one.
///
/// For Ψ itself it is Ψ⁻¹(Y) = Z − ψ(g⁻¹(AZ)) with Z = M⁻¹Y. Clones share their tables.
///
/// ```
/// use lai_massey::permutation::{Shift, families::default_psi};
///
/// let psi = default_psi(4)?;
/// let image = psi.map().evaluate_shifted(Shift::PlusIdentity, &[1, 2, 3, 4])?;
/// let inverse = psi.map().inverse(Shift::PlusIdentity)?;
/// assert_eq!(inverse.evaluate(&image)?, [1, 2, 3, 4]);
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
#[derive(Clone)]
pub struct Inverse {
    map: Map,
    shift: Shift,
    parts: Shared<(Decomposition, Solver)>,
}

impl Inverse {
    /// The X whose image is Y.
    ///
    /// # Errors
    /// If Y is not n elements of the field.
    pub fn evaluate(&self, y: &[Element]) -> Result<Vec<Element>, Error> {
        self.map.require_point(y)?;
        Ok(self.preimage(y))
    }

    pub(super) fn preimage(&self, image: &[Element]) -> Vec<Element> {
        let (decomposition, solver) = &*self.parts;
        let y = solver.solve(&decomposition.projection.times_vector(image));
        decomposition.lift(&self.map, image.to_vec(), &y)
    }

    pub(super) fn map(&self) -> &Map {
        &self.map
    }

    pub(super) fn solver(&self) -> &Solver {
        &self.parts.1
    }
}

impl fmt::Debug for Inverse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = f.debug_struct("Inverse");
        parts
            .field("map", &self.map)
            .field("shift", &self.shift)
            .finish_non_exhaustive()
    }
}
