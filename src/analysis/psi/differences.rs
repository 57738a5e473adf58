//! The largest entry of the difference table below q^n.
//!
//! A derivative of ψ is a sum of one independent part for each block, and the likeliest value of such a
//! sum is no likelier than that of any part. So the best difference is active in a single block.

use alloc::vec::Vec;

use crate::analysis::{
    Stop,
    block::Block,
    budget::Budget,
    figure::{Count, Figure, Obstacle},
};
use crate::permutation::Map;

pub(super) fn nontrivial(map: &Map, blocks: &[Block], stop: Stop<'_>) -> Figure<Count> {
    let mut budget = Budget::new(stop);
    let best = blocks
        .iter()
        .try_fold(Count::scaled(0, map.field(), 0), |best, block| {
            let count = largest_entry(block, &mut budget)?;
            Ok(best.max(Count::scaled(
                count,
                map.field(),
                map.n() - block.variables.len(),
            )))
        });
    best.into()
}

fn largest_entry(block: &Block, budget: &mut Budget<'_>) -> Result<u64, Obstacle> {
    const SORTING: u64 = 10;
    budget.spend(&[
        block.points(),
        block.points(),
        SORTING + block.width() as u64,
    ])?;
    let (field, table, len) = (block.field(), block.table(budget)?, block.variables.len());
    let (points, mut largest) = (table.height(), 0);
    let mut derivative = Vec::new();
    for difference in 1..points {
        budget.poll()?;
        derivative.clear();
        for (y, value) in table.rows().enumerate() {
            let sum = field
                .point_at(y)
                .zip(field.point_at(difference))
                .map(|(y, a)| field.add(y, a));
            let moved = (0..len)
                .zip(sum)
                .map(|(i, y)| usize::from(y) * field.points(i) as usize)
                .sum();
            derivative.extend(
                table
                    .line(moved)
                    .iter()
                    .zip(value)
                    .map(|(&a, &b)| field.sub(a, b)),
            );
        }
        let mut values: Vec<_> = derivative.chunks_exact(block.width()).collect();
        values.sort_unstable();
        let counts = values.chunk_by(PartialEq::eq).map(<[_]>::len);
        largest = counts
            .filter(|&count| count < points)
            .fold(largest, usize::max);
    }
    Ok(largest as u64)
}
