//! Estimates which engine is faster on many blocks, from the work that each does for one Ψ.
//!
//! The unit is about one vector instruction.

use crate::{
    backend::{Backend, match_backend},
    custom::compile::{Network, Program, Value},
};

/// The cost of reading a byte table of 256 entries with byte shuffles, and with AVX-512's wider permutations.
const PAGE: usize = 32;
const PAGE_WITH_AVX_512: usize = 4;

/// The cost of applying a linear map to a byte, and adding the result to another.
const LINEAR_MAP: usize = 3;

/// Larger tables cost more to read whole than to index, on every back end.
const MOST_ENTRIES: usize = 1 << 12;

/// Ψ and its inverse as constant-time networks, if `backend` runs those faster than the vartime `programs`.
pub(in crate::custom) fn faster_networks(
    backend: Backend,
    programs: &[Program; 2],
) -> Option<[Network; 2]> {
    // The portable back end reads each byte table whole for each block, so there indexing always wins.
    let blocks_at_once = match_backend!(backend, token => Some(vector_len(token)), else None)?;
    let half_len = programs[0].input.len();
    let mut steps = programs.iter().flat_map(|program| &program.scratch);
    if steps.any(|step| step.table.len() > MOST_ENTRIES * 2 * half_len) {
        return None;
    }
    let networks = programs.each_ref().map(Network::new);
    let scanning = (networks.iter()).map(|network| scanning_cost(network, blocks_at_once));
    let indexing = programs.iter().map(indexing_cost);
    (scanning.sum::<usize>() < blocks_at_once * indexing.sum::<usize>()).then_some(networks)
}

#[cfg(vector_backends)]
fn vector_len<L: crate::backend::Lanes>(_: L) -> usize {
    L::BYTES
}

/// The cost of the constant-time engine, for as many blocks as a vector has bytes.
fn scanning_cost(network: &Network, vector_len: usize) -> usize {
    let page = if vector_len == 64 {
        PAGE_WITH_AVX_512
    } else {
        PAGE
    };
    let terms = network.layers.iter().flat_map(|layer| &layer.terms);
    let costs = terms.map(|term| {
        let pages = match &term.value {
            Value::Plain(_) => 0,
            Value::Table(..) => 1,
            Value::PagedTable(_, pages) => pages.len(),
        };
        let bytes_reached = term.columns.iter().flat_map(|columns| {
            (0..16).filter(|&byte| columns.0.iter().any(|column| column[byte] != 0))
        });
        pages * page + bytes_reached.count() * LINEAR_MAP
    });
    costs.sum()
}

/// The cost of the vartime engine, for one block. A look-up finds an entry, and adds it 8 bytes at a time.
fn indexing_cost(program: &Program) -> usize {
    let half_len = program.input.len();
    (half_len + program.scratch.len()) * (1 + half_len / 4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        algebra::Field,
        custom::compile::{Limits, compile},
        permutation::{
            CompletePermutation, Function, Map,
            families::{default_psi, generate, linear_orthomorphism},
        },
    };

    #[test]
    fn small_tables_are_scanned_on_vector_back_ends_and_large_ones_never() {
        let large = generate(&Field::new(65536).unwrap(), 2, 1, 1).unwrap();
        let [small, large] =
            [default_psi(8).unwrap(), large].map(|psi| compile(&psi, Limits::VARTIME).unwrap());
        for backend in Backend::available() {
            let has_vectors = backend != Backend::PORTABLE;
            assert_eq!(faster_networks(backend, &small).is_some(), has_vectors);
            assert!(faster_networks(backend, &large).is_none());
        }
    }

    /// Timings on Zen 3 agree: scanning is the faster on `vaes256`, and indexing on `aesni`.
    #[test]
    fn a_table_of_4096_entries_is_scanned_only_on_wide_vectors() {
        let field = Field::new(16).unwrap();
        let linear = linear_orthomorphism(&field, 16).unwrap();
        let mut psi = ["0"; 16];
        psi[0] = "x2*x3*x4";
        let psi = Function::from_expressions(&field, 8, &psi, &[]).unwrap();
        let map = Map::new(linear.map().outer().clone(), linear.map().a().clone(), psi);
        let psi = CompletePermutation::new(map.unwrap()).unwrap();
        let programs = compile(&psi, Limits::VARTIME).unwrap();
        for backend in Backend::available() {
            let is_wide = matches!(backend.name(), "vaes256" | "vaes512");
            assert_eq!(
                faster_networks(backend, &programs).is_some(),
                is_wide,
                "{backend}"
            );
        }
    }
}
