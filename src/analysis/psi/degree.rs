//! The algebraic degree over the prime field, which is that of the highest block, and at least 1.

use alloc::{vec, vec::Vec};

use crate::analysis::{
    Stop,
    block::Block,
    budget::Budget,
    figure::{Figure, Obstacle},
    random::Random,
};
use crate::{algebra::Element, permutation::Term};

/// The degree, and whether it is 1.
pub(super) fn measure(blocks: &[Block], stop: Stop<'_>) -> (Figure<u32>, Option<bool>) {
    let mut budget = Budget::new(stop);
    let (mut at_least, mut at_most) = (1, 1);
    for block in blocks {
        // If each monomial of a term has all the term's variables, no two terms share a monomial. Then
        // they cannot cancel, and can be measured one by one.
        let apart = block.terms.iter().all(Term::needs_all_variables);
        let single =
            |term: &Term| Block::of(block.field(), block.directions.width(), vec![term.clone()]);
        let singles = || block.terms.iter().map(single);
        let exact = if apart {
            singles().try_fold(0, |highest, part| {
                Ok(interpolate(&part, &mut budget)?.max(highest))
            })
        } else {
            interpolate(block, &mut budget)
        };
        let (low, high) = exact.map(|degree| (degree, degree)).unwrap_or_else(|_| {
            let per_variable = block.field().degree() * (block.field().characteristic() - 1);
            let widest = block
                .terms
                .iter()
                .map(|term| term.variables().len())
                .max()
                .unwrap_or(0);
            (
                if is_seen_not_affine(block) { 2 } else { 1 },
                per_variable * widest as u32,
            )
        });
        (at_least, at_most) = (at_least.max(low), at_most.max(high));
    }
    let degree = if at_least == at_most {
        Figure::Exact(at_most)
    } else {
        Figure::AtMost(at_most)
    };
    (
        degree,
        (at_most == 1 || at_least > 1).then_some(at_most == 1),
    )
}

/// Newton's forward differences along each digit leave, in row i, the coefficient of a polynomial whose
/// degree is the sum of the digits of i.
fn interpolate(block: &Block, budget: &mut Budget<'_>) -> Result<u32, Obstacle> {
    let (field, width) = (block.field(), block.width());
    let (p, digits) = (
        field.characteristic() as usize,
        field.degree() * block.variables.len() as u32,
    );
    budget.spend(&[block.points(), digits.into(), p as u64 / 2, width as u64])?;
    let mut table: Vec<Element> = block.table(budget)?.rows().flatten().copied().collect();
    for stride in (0..digits).map(|digit| width * p.pow(digit)) {
        for line in table.chunks_exact_mut(stride * p) {
            for order in 1..p {
                budget.poll()?;
                for at in (order * stride..line.len()).rev() {
                    line[at] = field.sub(line[at], line[at - stride]);
                }
            }
        }
    }
    let nonzero = table
        .chunks_exact(width)
        .enumerate()
        .filter(|(_, row)| row.iter().any(|&c| c != 0));
    let digit_sum = |index: usize| {
        (0..digits)
            .map(|digit| (index / p.pow(digit) % p) as u32)
            .sum()
    };
    Ok(nonzero
        .map(|(index, _)| digit_sum(index))
        .max()
        .unwrap_or(0))
}

/// Looks for a second difference that is not zero, which proves that the block is not affine.
fn is_seen_not_affine(block: &Block) -> bool {
    let (field, len) = (block.field(), block.variables.len());
    let mut random = Random::new(0);
    (0..64).any(|_| {
        let [a, b] = [(); 2].map(|()| random.point(field, len));
        let mut second = block.value(a.iter().zip(&b).map(|(&a, &b)| field.add(a, b)));
        field.subtract(&mut second, &block.value(a.into_iter()));
        field.subtract(&mut second, &block.value(b.into_iter()));
        field.add_multiple(&mut second, 1, &block.value(core::iter::repeat(0)));
        second.iter().any(|&entry| entry != 0)
    })
}
