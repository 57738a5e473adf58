//! Linearity.
//!
//! M is invertible, so the components of Ψ are those of ψ plus linear functions, and the best correlation
//! of one is the product of its best correlations on the blocks. The best single block is therefore an
//! upper bound. It is reached if some component is affine on all the others, which is so when the blocks'
//! nonlinear values span independent subspaces.

use alloc::{vec, vec::Vec};

use crate::analysis::{
    Stop,
    bits::walsh_hadamard,
    block::Block,
    budget::Budget,
    figure::{Count, Figure, Obstacle},
};
use crate::{
    algebra::{Element, Field, Matrix, Span},
    permutation::Map,
};

/// The linearity, and the largest coefficient below q^n.
pub(super) fn measure(
    map: &Map,
    blocks: &[Block],
    stop: Stop<'_>,
) -> (Figure<Count>, Figure<Count>) {
    let (field, n, whole) = (map.field(), map.n(), Block::whole(map));
    let everything = Figure::Exact(Count::scaled(1, field, n));
    let misses_a_direction = whole.width() < n;
    let found = match search(map, blocks, stop) {
        Ok(bound @ (Figure::AtMost(_), _)) => search(map, &[whole], stop).or(Ok(bound)),
        found => found,
    };
    match found {
        Ok((largest, true)) => (everything, largest),
        Ok((largest, false)) => (largest, largest),
        Err(obstacle) if misses_a_direction => (everything, Figure::NotComputed(obstacle)),
        Err(obstacle) => (Figure::NotComputed(obstacle), Figure::NotComputed(obstacle)),
    }
}

/// The largest coefficient below q^n, and whether some nonzero component is affine.
fn search(map: &Map, blocks: &[Block], stop: Stop<'_>) -> Result<(Figure<Count>, bool), Obstacle> {
    let (field, mut budget) = (map.field(), Budget::new(stop));
    let gf2 = Field::new(2).ok().filter(|_| field.characteristic() == 2);
    let gf2 = gf2.ok_or(Obstacle::OddCharacteristic)?;
    let u = field.degree() as usize;
    let to_bits = |vector: &[Element]| -> Vec<Element> {
        vector
            .iter()
            .flat_map(|element| (0..u).map(move |bit| element >> bit & 1))
            .collect()
    };
    let from_bits = |bits: &[Element]| -> Vec<Element> {
        bits.chunks(u)
            .map(|bits| bits.iter().rfold(0, |element, bit| element << 1 | bit))
            .collect()
    };

    let mut all_values = Span::new(&gf2, map.n() * u);
    let (mut best, mut independent) = (Count::scaled(0, field, 0), true);
    for block in blocks {
        let table = without_affine_part(&block.table(&mut budget)?);
        budget.spend(&[block.points(), (block.width() * u) as u64])?;
        let table = Matrix::stack(&gf2, block.width() * u, table.rows().map(to_bits));
        let values = table.row_span();
        for value in values.basis().rows() {
            independent &=
                all_values.insert(&to_bits(&block.directions.combine_rows(&from_bits(value))));
        }
        let largest = largest_coefficient(&table.columns(values.pivots()), &mut budget)?;
        best = best.max(Count::scaled(
            largest,
            field,
            map.n() - block.variables.len(),
        ));
    }
    let largest = if independent {
        Figure::Exact(best)
    } else {
        Figure::AtMost(best)
    };
    Ok((largest, !all_values.is_everything()))
}

/// Subtracts the affine function over GF(2) that agrees with a table at zero and at each single bit.
fn without_affine_part(table: &Matrix) -> Matrix {
    let mut affine = table.clone();
    for index in (1..table.height()).filter(|index| !index.is_power_of_two()) {
        let lowest = 1 << index.trailing_zeros();
        for column in 0..table.width() {
            let parts = [0, lowest, index - lowest].map(|row| affine.line(row)[column]);
            affine.line_mut(index)[column] = parts[0] ^ parts[1] ^ parts[2];
        }
    }
    let entry = |row, column| table.line(row)[column] ^ affine.line(row)[column];
    Matrix::build(table.field(), table.height(), table.width(), entry)
}

/// Over every nonzero sum of the columns, by the fast Walsh–Hadamard transform.
fn largest_coefficient(bits: &Matrix, budget: &mut Budget<'_>) -> Result<u64, Obstacle> {
    let (points, components) = (bits.height(), bits.field().points(bits.width()));
    // Several additions go at once, so a transform counts for less than its length suggests.
    budget.spend(&[
        components,
        points as u64,
        u64::from(points.ilog2()).div_ceil(4),
    ])?;
    let (columns, mut component, mut largest) = (bits.transpose(), vec![0; points], 0);
    for step in 1..components {
        budget.poll()?;
        // In Gray code order, each sum is the last one plus a column.
        bits.field().add_multiple(
            &mut component,
            1,
            columns.line(step.trailing_zeros() as usize),
        );
        let mut spectrum: Vec<i32> = component
            .iter()
            .map(|&bit| 1 - 2 * i32::from(bit))
            .collect();
        walsh_hadamard(&mut spectrum);
        largest = spectrum
            .iter()
            .map(|coefficient| coefficient.unsigned_abs())
            .fold(largest, u32::max);
    }
    Ok(largest.into())
}
