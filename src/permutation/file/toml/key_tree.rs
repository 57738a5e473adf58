//! The keys that a file has defined so far, and TOML's rules on defining one again.

use alloc::{
    borrow::Cow,
    collections::{BTreeMap, btree_map},
    format,
    string::String,
    vec::Vec,
};

use super::{Document, Entry, Origin, quoted};

/// Stands for one table of the file.
pub(super) type TableId = u32;

pub(super) const ROOT: TableId = 0;
const MAPS: TableId = 1;

/// Keys in other tables than those two are remembered up to this many, to bound the memory. A file
/// that has even one is no Ψ file, so a duplicate that is missed only changes which error it gets.
const MAX_OTHER_KEYS: usize = 1 << 14;

struct Definition {
    start: u32,
    origin: Origin,
    /// Holds the keys below this one. In a list of tables, it is the last table.
    table: TableId,
}

#[derive(Default)]
pub(super) struct KeyTree<'t> {
    keys: BTreeMap<(TableId, Cow<'t, str>), Definition>,
    other_tables: u32,
    other_keys: usize,
}

impl<'t> KeyTree<'t> {
    /// A table that no key leads to, such as an item of a list.
    pub(super) fn new_table(&mut self) -> TableId {
        self.other_tables += 1;
        MAPS + self.other_tables
    }

    /// Records a mention of `key` in `parent`. Gives the table for the keys below it, or a message if
    /// TOML forbids the mention.
    pub(super) fn define(
        &mut self,
        parent: TableId,
        key: Cow<'t, str>,
        start: usize,
        origin: Origin,
    ) -> Result<TableId, String> {
        let (is_maps, new_table) = (parent == ROOT && key == "maps", self.new_table());
        let mut entry = match self.keys.entry((parent, key)) {
            btree_map::Entry::Occupied(entry) => entry,
            btree_map::Entry::Vacant(entry) => {
                let table = if is_maps { MAPS } else { new_table };
                self.other_keys += usize::from(parent > MAPS);
                if parent <= MAPS || self.other_keys <= MAX_OTHER_KEYS {
                    let start = start as u32;
                    entry.insert(Definition {
                        start,
                        origin,
                        table,
                    });
                }
                return Ok(table);
            }
        };
        let earlier = entry.get_mut();
        match (earlier.origin, origin) {
            (Origin::ListHeader, Origin::ListHeader) => earlier.table = new_table,
            (Origin::HeaderPrefix, Origin::Header | Origin::KeyPrefix) => earlier.origin = origin,
            (Origin::KeyPrefix, Origin::KeyPrefix) => {}
            (first, Origin::HeaderPrefix) if first != Origin::Assignment => {}
            (first, second) => return Err(duplicate(&entry.key().1, first, second)),
        }
        Ok(earlier.table)
    }

    pub(super) fn into_document(self) -> Document<'t> {
        let (mut root, mut maps) = (Vec::new(), Vec::new());
        for ((parent, key), Definition { start, origin, .. }) in self.keys {
            match parent {
                ROOT => root.push(Entry { key, start, origin }),
                MAPS => maps.push(Entry { key, start, origin }),
                _ => break,
            }
        }
        Document { root, maps }
    }
}

fn duplicate(key: &str, first: Origin, second: Origin) -> String {
    let kind = |origin| match origin {
        Origin::Assignment => "a value",
        Origin::ListHeader => "a list of tables",
        Origin::Header | Origin::HeaderPrefix | Origin::KeyPrefix => "a table",
    };
    let (key, first, second) = (quoted(key), kind(first), kind(second));
    if first == second {
        format!("duplicate key {key}")
    } else {
        format!("duplicate key {key}: it is both {first} and {second}")
    }
}
