//! The limit on the weight of a trail, as a generalised totalizer. Weights are in hundredths of a bit.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};

use super::clauses::{Clauses, Literal};

/// With more distinct totals than this, weights are rounded down further to keep the file small.
const MAX_TOTALS: usize = 1 << 12;

/// Each total that some S-boxes can have, in order, with a literal that is true if they have it.
type Totals = Vec<(u32, Literal)>;

/// Requires that the weights of the true flags add up to at most `limit`. Each weight is first
/// rounded down to a multiple of the result, which is 1 unless there are very many distinct ones.
pub(super) fn require_at_most(clauses: &mut Clauses, flags: &[(u32, Literal)], limit: u32) -> u32 {
    let fits = |&unit: &u32| {
        let mut totals = BTreeSet::from([0]);
        flags.iter().all(|&(weight, _)| {
            let raised = totals.iter().map(|total| total + weight / unit * unit);
            totals.extend(Vec::from_iter(raised.filter(|&total| total <= limit)));
            totals.len() <= MAX_TOTALS
        })
    };
    let unit = [1, 10].into_iter().find(fits).unwrap_or(100);

    // Flags of one weight are counted first, as that has few totals.
    let mut classes = BTreeMap::<u32, Totals>::new();
    for &(weight, flag) in flags.iter().filter(|&&(weight, _)| weight >= unit) {
        let weight = weight / unit * unit;
        classes.entry(weight).or_default().push((weight, flag));
    }
    let mut classes = Vec::from_iter(classes.into_values());
    classes.sort_by_key(Vec::len);
    let (mut so_far, mut left) = (Vec::new(), classes.len());
    for class in classes {
        let counted = count(clauses, &class, limit);
        left -= 1;
        forbid_excess(clauses, &so_far, &counted, limit);
        if left > 0 {
            so_far = add(clauses, &so_far, &counted, limit);
        }
    }
    unit
}

fn count(clauses: &mut Clauses, flags: &[(u32, Literal)], limit: u32) -> Totals {
    if flags.len() == 1 {
        return flags.to_vec();
    }
    let (low, high) = flags.split_at(flags.len() / 2);
    let (low, high) = (count(clauses, low, limit), count(clauses, high, limit));
    forbid_excess(clauses, &low, &high, limit);
    add(clauses, &low, &high, limit)
}

/// The totals of two sets together, up to the limit.
fn add(clauses: &mut Clauses, a: &Totals, b: &Totals, limit: u32) -> Totals {
    let mut totals = BTreeMap::new();
    for (total, unless) in pairs(a, b).filter(|&(total, _)| total <= limit) {
        let reached = *totals.entry(total).or_insert_with(|| clauses.variable());
        clauses.require(unless.chain([reached]));
    }
    totals.into_iter().collect()
}

fn forbid_excess(clauses: &mut Clauses, a: &Totals, b: &Totals, limit: u32) {
    for (_, unless) in pairs(a, b).filter(|&(total, _)| total > limit) {
        clauses.require(unless);
    }
}

/// Each nonzero sum of a total from either side, with the negations of the literals that make it.
fn pairs<'a>(
    a: &'a Totals,
    b: &'a Totals,
) -> impl Iterator<Item = (u32, impl Iterator<Item = Literal>)> {
    let or_none = |totals: &'a Totals| {
        let negated = totals.iter().map(|&(total, has)| (total, Some(-has)));
        [(0, None)].into_iter().chain(negated)
    };
    let with = move |(first, not_first): (u32, Option<Literal>)| {
        or_none(b).map(move |(second, not_second)| {
            (first + second, not_first.into_iter().chain(not_second))
        })
    };
    or_none(a).flat_map(with).skip(1)
}
