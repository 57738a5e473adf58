//! Turns a checked Ψ into a [`Program`] of tables for each direction, and that into a [`Network`].
//!
//! A program XORs table entries into two half blocks, called the *registers*: the *output*, which ends as
//! the result, and the *scratch*, from which later look-ups take their indices.
//!
//! It starts with a look-up on each input byte, which does all the linear work.
//!
//! - For Ψ, that leaves y = AX in the scratch, and a look-up for each term of ψ(y) follows.
//! - For Ψ⁻¹, it leaves g(y) = y + Aψ(y) there. The solver has split g into stages, each a group of
//!   variables that can be found from the earlier ones. A look-up for each stage recovers its part of y.

mod assemble;
mod layer;
mod layout;
mod limits;
mod network;
#[cfg(vector_backends)]
mod operation;
mod program;
#[cfg(all(test, vector_backends))]
pub(super) mod random;
mod recognise;
#[cfg(vector_backends)]
mod schedule;
#[cfg(test)]
mod tests;

use alloc::{boxed::Box, rc::Rc, vec, vec::Vec};

#[cfg(vector_backends)]
pub(super) use self::operation::{Operation, PlaneSum, Row, Slot, TILE_TERMS, slots};
use self::{
    assemble::{Lookup, Outline},
    layout::Layout,
    program::Entry,
};
pub(super) use self::{
    layer::{Index, MAX_HALF_LEN, Value, scratch_start},
    limits::Limits,
    network::Network,
    program::{BitRun, Program, Step},
    recognise::is_standard,
};
use super::error::Error;
use crate::{
    algebra::{Element, Matrix},
    permutation::{CompletePermutation, Map, Sum, Term},
};

/// The bits in a half block of the cipher with this Ψ, or why its field or size does not suit a cipher.
pub(crate) fn half_bits(map: &Map) -> Result<usize, Error> {
    let order = map.field().order();
    if ![2, 4, 16, 256, 65536].contains(&order) {
        return Err(Error::Field { order });
    }
    match map.n() * order.ilog2() as usize {
        bits @ (32 | 64 | 128) => Ok(bits),
        bits => Err(Error::HalfSize { bits }),
    }
}

/// Ψ and its inverse. Both are checked against the limits before any table is filled.
pub(super) fn compile(psi: &CompletePermutation, limits: Limits) -> Result<[Program; 2], Error> {
    let map = psi.map();
    half_bits(map)?;
    let outer_psi = map.psi().then(map.outer());
    let terms = || map.psi().terms.iter().map(|term| term.variables().to_vec());
    let stages = psi
        .g_inverse()
        .stages()
        .iter()
        .map(|stage| stage.enumerated());
    let forward_layout = Layout::new(map, terms());
    let backward_layout = Layout::new(map, terms().chain(stages));

    let forward = forward(psi, &outer_psi, &forward_layout);
    let backward = backward(psi, &backward_layout);
    forward.require(limits)?;
    backward.require(limits)?;
    Ok([forward.assemble(), backward.assemble()])
}

/// Ψ(X) = MX + Mψ(AX).
fn forward<'a>(psi: &CompletePermutation, outer_psi: &'a Sum, layout: &'a Layout) -> Outline<'a> {
    let map = psi.map();
    let mut linear = map.outer().transpose();
    for (row, added) in map
        .a()
        .transpose()
        .times(&outer_psi.linear)
        .rows()
        .enumerate()
    {
        map.field().add_multiple(linear.line_mut(row), 1, added);
    }
    let mut lookups: Vec<Lookup<'a>> = (outer_psi.terms.iter())
        .map(|term| Lookup {
            mask: layout.mask(term.variables()),
            is_linear: false,
            entry: Box::new(move |scratch| Entry {
                output: layout.half(&value(term, &layout.point(scratch))),
                scratch: 0,
            }),
        })
        .collect();
    // Their order does not matter, so put those that can share a table side by side.
    lookups.sort_by_key(|lookup| lookup.mask);
    Outline {
        constant: Entry {
            output: layout.half(&outer_psi.constant),
            scratch: 0,
        },
        input_bits: input_bits(layout, &linear, &map.a().transpose()),
        lookups,
    }
}

/// Ψ⁻¹(Y) = Z − ψ(g⁻¹(AZ)) with Z = M⁻¹Y.
///
/// Between stages, let y have the variables that are solved so far, and zero for the others. The output
/// then holds Z − ψ(y). The scratch holds y in the solved places, and AZ − g(y) in the others.
fn backward<'a>(psi: &'a CompletePermutation, layout: &'a Layout) -> Outline<'a> {
    let (map, solver) = (psi.map(), psi.g_inverse());
    let (inner, to_scratch) = (map.psi(), solver.to_stages().times(map.a()));
    // g(y) = y + Aψ(y), in the coordinates of the stages.
    let g = Rc::new(inner.then(&to_scratch).plus_linear(solver.to_stages()));
    let (mut lookups, mut known) = (Vec::new(), 0);
    for stage in solver.stages() {
        let (own, earlier) = (layout.mask(stage.variables()), known);
        let g = Rc::clone(&g);
        known |= own;
        lookups.push(Lookup {
            mask: own | layout.mask(stage.context()),
            is_linear: stage.is_linear(),
            entry: Box::new(move |scratch| {
                let mut point = layout.point(scratch);
                stage.solve_in_place(&mut point);
                let solved = layout.scratch(&point) & own;
                let y = layout.point(solved);
                let later = layout.scratch(&g.linear.combine_rows(&y)) & !known;
                let output = layout.half(&inner.linear.combine_rows(&y));
                Entry {
                    output,
                    scratch: (scratch & own) ^ solved ^ later,
                }
            }),
        });
        let first_term = lookups.len();
        for term in &inner.terms {
            let mask = layout.mask(term.variables());
            if mask & own == 0 || (term.needs_all_variables() && mask & !known != 0) {
                continue;
            }
            let directions = term.directions.times(&to_scratch.transpose());
            let in_g = Term {
                weights: term.weights.clone(),
                directions,
            };
            let at = move |scratch| {
                let point = layout.point(scratch);
                let later = layout.scratch(&value(&in_g, &point)) & !known;
                Entry {
                    output: layout.half(&value(term, &point)),
                    scratch: later,
                }
            };
            let entry = Box::new(move |scratch| at(scratch) ^ at(scratch & earlier));
            lookups.push(Lookup {
                mask: mask & known,
                is_linear: false,
                entry,
            });
        }
        lookups[first_term..].sort_by_key(|lookup| lookup.mask);
    }
    let (zero, to_z) = (vec![0; map.m()], map.outer_inverse().transpose());
    Outline {
        constant: Entry {
            output: layout.half(&inner.evaluate(&zero)),
            scratch: layout.scratch(&g.evaluate(&zero)),
        },
        input_bits: input_bits(layout, &to_z, &to_z.times(&to_scratch.transpose())),
        lookups,
    }
}

fn value(term: &Term, point: &[Element]) -> Vec<Element> {
    let mut value = vec![0; term.directions.width()];
    term.add_to(&mut value, point);
    value
}

/// What each bit of the input adds to the registers. Row i of each matrix is the image of coordinate i.
fn input_bits(layout: &Layout, to_output: &Matrix, to_scratch: &Matrix) -> Vec<Entry> {
    let field = to_output.field();
    let mut entries = Vec::new();
    for (output, scratch) in to_output.rows().zip(to_scratch.rows()) {
        entries.extend((0..field.degree()).map(|bit| {
            let scaled = |row: &[Element]| {
                row.iter()
                    .map(|&x| field.mul(x, 1 << bit))
                    .collect::<Vec<_>>()
            };
            Entry {
                output: layout.half(&scaled(output)),
                scratch: layout.scratch(&scaled(scratch)),
            }
        }));
    }
    entries
}
