//! Counts the solutions of Ψ(X) = X.

use alloc::{vec, vec::Vec};

use crate::analysis::{
    Stop,
    block::Block,
    budget::Budget,
    figure::{Count, Figure, Obstacle},
};
use crate::{
    algebra::Matrix,
    permutation::{Map, Shift},
};

pub(super) fn count(map: &Map, stop: Stop<'_>) -> Figure<Count> {
    match search(map, stop) {
        Err(_) if map.inverse(Shift::MinusIdentity).is_ok() => {
            Figure::Exact(Count::scaled(1, map.field(), 0))
        }
        count => count.into(),
    }
}

/// With the nonlinear variables held at y, the equation is linear in X. It has either no solution or a
/// coset of one fixed kernel.
fn search(map: &Map, stop: Stop<'_>) -> Result<Count, Obstacle> {
    let (field, n, block) = (map.field(), map.n(), Block::whole(map));
    let mut budget = Budget::new(stop);
    let table = block.table(&mut budget)?;

    // X + ψ(AX) − M⁻¹X = 0, and the rows of A that give y.
    let mut linear = map.psi().linear.transpose().times(map.a()).plus_scalar(1);
    for (row, subtracted) in map.outer_inverse().rows().enumerate() {
        field.subtract(linear.line_mut(row), subtracted);
    }
    let rows = linear
        .rows()
        .chain(block.variables.iter().map(|&i| map.a().line(i)));
    let system = Matrix::stack(field, n, rows);
    let conditions = system.transpose().kernel().transpose();
    let weights = block.variables.len() + block.width();
    budget.spend(&[block.points(), (weights * conditions.width()) as u64])?;

    // What the constant, each direction and each variable add to the conditions.
    let on_values = Matrix::stack(field, conditions.width(), conditions.rows().take(n));
    let on_variables = Matrix::stack(field, conditions.width(), conditions.rows().skip(n));
    let (constant, on_directions) = (
        on_values.combine_rows(&map.psi().constant),
        block.directions.times(&on_values),
    );
    let (mut y, variables) = (
        vec![0; block.variables.len()],
        (0..block.variables.len()).collect::<Vec<_>>(),
    );
    let solvable = table.rows().take_while(|_| !stop()).filter(|value| {
        let mut left = constant.clone();
        on_directions.add_rows(&mut left, value);
        let holds = left == on_variables.combine_rows(&y);
        field.advance(&mut y, &variables);
        holds
    });
    Ok(Count::scaled(
        solvable.count() as u64,
        field,
        n - system.rank(),
    ))
}
