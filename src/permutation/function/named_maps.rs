//! The named maps that expressions call.

use alloc::{string::String, vec::Vec};

use super::scope::is_free_name;
use crate::{
    algebra::{Element, Field},
    permutation::{Error, error::require_vector},
};

/// Tables, sorted by name.
pub(in crate::permutation) struct NamedMaps {
    pub(in crate::permutation) names: Vec<String>,
    pub(in crate::permutation) tables: Vec<Vec<Element>>,
}

impl NamedMaps {
    pub(in crate::permutation) fn new(
        field: &Field,
        maps: &[(&str, &[Element])],
    ) -> Result<Self, Error> {
        for &(name, values) in maps {
            require_map_name(name)?;
            require_map_values(field, name, values)?;
        }
        let mut sorted = maps.to_vec();
        sorted.sort_unstable_by_key(|&(name, _)| name);
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let (name, cause) = (pair[0].0.into(), "is given twice");
            return Err(Error::NamedMap { name, cause });
        }
        let owned = sorted
            .into_iter()
            .map(|(name, values)| (name.into(), values.to_vec()));
        let (names, tables) = owned.unzip();
        Ok(Self { names, tables })
    }
}

pub(in crate::permutation) fn require_map_name(name: &str) -> Result<(), Error> {
    let cause = "needs a name of letters, digits and `_` that is not a variable's";
    is_free_name(name)
        .then_some(())
        .ok_or_else(|| Error::NamedMap {
            name: name.chars().take(40).collect(),
            cause,
        })
}

pub(in crate::permutation) fn require_map_values(
    field: &Field,
    name: &str,
    values: &[Element],
) -> Result<(), Error> {
    // The error names the power of q nearest to the length, as the one most likely meant.
    let arguments = (values.len() * 3 / 2)
        .max(1)
        .ilog(field.order() as usize)
        .max(1);
    let len = field.points(arguments as usize) as usize;
    require_vector(format_args!("the map \"{name:.40}\""), field, len, values)
}
