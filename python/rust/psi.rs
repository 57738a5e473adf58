//! A map, with its inverse and its tables kept once they are built.

use std::sync::{
    OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use lai_massey::{
    algebra::{Element, Field, Matrix},
    custom::Tables,
    permutation::{
        CompletePermutation, Error, Function, Inverse, Map, PsiFile, Shift,
        families::default_psi,
        limits::{Limit, MAX_GROUP_POINTS, MAX_TABLE_ELEMENTS},
    },
    report::PartialCheck,
};
use pyo3::{prelude::*, types::PyBytes};

use crate::{interrupt, value_error};

pyo3::import_exception!(lai_massey._errors, NoVerdictError);

/// Ψ is evaluated point by point until it has been asked for this many. Its tables need a check, which
/// may take seconds, and a few points would not repay that.
const POINTS_BEFORE_TABLES: usize = 1 << 15;

/// The order, the degree, the modulus, and the modulus as text.
type FieldParts = (u32, u32, u32, String);

fn parts(field: &Field) -> FieldParts {
    let polynomial = field.modulus_polynomial();
    (field.order(), field.degree(), field.modulus(), polynomial)
}

/// Reads a `field` and a `modulus` as a Ψ file does.
#[pyfunction]
pub fn parse_field(order: &str, modulus: Option<&str>) -> PyResult<FieldParts> {
    Ok(parts(&Field::parse(order, modulus).map_err(value_error)?))
}

/// The Ψ file of the cipher's own Ψ.
#[pyfunction]
pub fn default_toml(half_len: usize) -> PyResult<String> {
    let psi = default_psi(half_len).map_err(value_error)?;
    psi.map().to_toml().map_err(value_error)
}

type Rows = Vec<Vec<Element>>;

/// A table as Python packs it, with two bytes for each element.
fn unpack(table: &[u8]) -> Vec<Element> {
    let pairs = table.as_chunks().0.iter();
    pairs.map(|&pair| Element::from_le_bytes(pair)).collect()
}

#[pyclass(frozen, eq, module = "lai_massey._native")]
pub struct Psi {
    pub map: Map,
    /// For its notation. A table may have taken the place of its ψ.
    pub file: PsiFile,
    inverse: OnceLock<Inverse>,
    tables: OnceLock<Tables>,
    vartime_tables: OnceLock<Tables>,
    makes_a_cipher: OnceLock<bool>,
    points_asked: AtomicUsize,
}

impl PartialEq for Psi {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

#[pymethods]
impl Psi {
    /// Reads a Ψ file, with `maps` for the named maps that it leaves empty. Errors give no line number
    /// unless the user wrote the text.
    #[new]
    fn parse(
        py: Python<'_>,
        text: String,
        is_users_text: bool,
        maps: Vec<(String, Bound<'_, PyBytes>)>,
    ) -> PyResult<Self> {
        let unpacked = |(name, table): (_, Bound<'_, PyBytes>)| (name, unpack(table.as_bytes()));
        let maps = Vec::from_iter(maps.into_iter().map(unpacked));
        interrupt::on_thread(py, move || {
            let maps = Vec::from_iter(maps.iter().map(|(name, table)| (&**name, &**table)));
            let file = PsiFile::parse_with_tables(&text, &maps).map_err(|mut error| {
                error.line = error.line.filter(|_| is_users_text);
                value_error(error)
            })?;
            Ok(Self::new(file.map().clone(), file))
        })
    }

    /// An entry that is a string.
    fn parse_element(&self, text: &str) -> PyResult<Element> {
        (self.file.parse_element(text)).map_err(|error| value_error(error.fault))
    }

    /// Refuses a table for all of ψ that would be past a limit, before anyone makes it.
    fn require_room_for_table(&self) -> PyResult<()> {
        let (order, variables) = (self.map.field().order(), self.map.m());
        let points = u64::from(order).saturating_pow(variables as u32);
        if points > MAX_GROUP_POINTS {
            let limit = Limit::Table { variables, order };
            return Err(value_error(format!(
                "{limit}, that is as expressions such as \"x1 + f(x2)\" with maps={{\"f\": function}}"
            )));
        }
        if points * self.map.function().outputs() as u64 > MAX_TABLE_ELEMENTS {
            return Err(value_error(Limit::TableElements));
        }
        Ok(())
    }

    /// The same matrices around a table that has a row for each point.
    fn with_table(&self, py: Python<'_>, table: &[u8]) -> PyResult<Self> {
        let (map, file, table) = (self.map.clone(), self.file.clone(), unpack(table));
        interrupt::on_thread(py, move || {
            let map = replace_function(&map, table).map_err(value_error)?;
            Ok(Self::new(map, file))
        })
    }

    /// M or T, A and B.
    fn matrices(&self) -> (Rows, Rows, Option<Rows>) {
        let rows = |matrix: &Matrix| matrix.rows().map(<[_]>::to_vec).collect();
        let map = &self.map;
        (rows(map.outer()), rows(map.a()), map.b().map(rows))
    }

    fn field(&self) -> FieldParts {
        parts(self.map.field())
    }

    /// n and m.
    fn sizes(&self) -> (usize, usize) {
        (self.map.n(), self.map.m())
    }

    fn to_toml(&self) -> PyResult<String> {
        self.map.to_toml().map_err(value_error)
    }

    /// The report of `psi check --json`.
    fn check(&self, py: Python<'_>) -> PyResult<String> {
        let (map, note) = (self.map.clone(), self.file.modulus_note());
        interrupt::on_thread(py, move || {
            let check = PartialCheck::run(&map, note);
            match check.verdict().to_verdict() {
                Ok(_) => Ok(check.to_json().to_string()),
                Err(_) => Err(no_verdict(&check)),
            }
        })
    }

    /// The block size of its cipher.
    fn block_len(&self, py: Python<'_>, vartime: bool) -> PyResult<usize> {
        Ok(self.tables(py, vartime)?.block_len())
    }

    /// Whether so many more `points` should go through the tables.
    fn compiles_for(&self, py: Python<'_>, points: usize) -> PyResult<bool> {
        if let Some(&answer) = self.makes_a_cipher.get() {
            return Ok(answer);
        }
        let field = self.map.field();
        let has_the_size = matches!(field.order(), 2 | 4 | 16 | 256 | 65536)
            && matches!(self.map.n() * field.degree() as usize, 32 | 64 | 128);
        let asked = self.points_asked.fetch_add(points, Ordering::Relaxed) + points;
        if !has_the_size || asked < POINTS_BEFORE_TABLES {
            return Ok(false);
        }
        let map = self.map.clone();
        let tables = interrupt::on_thread(py, || {
            let psi = CompletePermutation::new(map).ok();
            Ok(psi.and_then(|psi| Tables::fastest_vartime(&psi).ok()))
        })?;
        let answer = tables.map(|new| self.vartime_tables.get_or_init(|| new));
        Ok(*self.makes_a_cipher.get_or_init(|| answer.is_some()))
    }
}

fn no_verdict(known: &PartialCheck) -> PyErr {
    NoVerdictError::new_err((known.verdict().to_string(), known.to_json().to_string()))
}

/// The exception for a map that did not pass a check.
fn refusal(map: &Map, error: Error) -> PyErr {
    match error {
        Error::TooLarge(_) => no_verdict(&PartialCheck::run(map, None)),
        _ => value_error(error),
    }
}

pub fn complete(map: Map) -> PyResult<CompletePermutation> {
    CompletePermutation::new(map.clone()).map_err(|error| refusal(&map, error))
}

fn replace_function(map: &Map, table: Vec<Element>) -> Result<Map, Error> {
    let outputs = map.function().outputs();
    // The library visits the points in the order of the rows.
    let mut rows = table.chunks(outputs);
    let next_row = |_: &[Element]| rows.next().unwrap_or_default();
    let function = Function::from_fn(map.field(), map.m(), outputs, next_row)?;
    let (outer, a) = (map.outer().clone(), map.a().clone());
    match map.b() {
        Some(b) => Map::extension(outer, a, b.clone(), function),
        None => Map::new(outer, a, function),
    }
}

impl Psi {
    fn new(map: Map, file: PsiFile) -> Self {
        Self {
            map,
            file,
            inverse: OnceLock::new(),
            tables: OnceLock::new(),
            vartime_tables: OnceLock::new(),
            makes_a_cipher: OnceLock::new(),
            points_asked: AtomicUsize::new(0),
        }
    }

    pub fn tables(&self, py: Python<'_>, vartime: bool) -> PyResult<&Tables> {
        let (cell, tabulate): (_, fn(&CompletePermutation) -> _) = if vartime {
            (&self.vartime_tables, Tables::fastest_vartime)
        } else {
            (&self.tables, Tables::new)
        };
        self.cached(py, cell, move |map| {
            tabulate(&complete(map)?).map_err(value_error)
        })
    }

    pub fn inverse(&self, py: Python<'_>) -> PyResult<&Inverse> {
        self.cached(py, &self.inverse, |map| {
            (map.inverse(Shift::None)).map_err(|error| refusal(&map, error))
        })
    }

    /// What is in `cell`, after filling it with `build` if it is empty.
    fn cached<'a, T: Send + 'static>(
        &self,
        py: Python<'_>,
        cell: &'a OnceLock<T>,
        build: impl FnOnce(Map) -> PyResult<T> + Send + 'static,
    ) -> PyResult<&'a T> {
        if let Some(value) = cell.get() {
            return Ok(value);
        }
        let map = self.map.clone();
        let value = interrupt::on_thread(py, || build(map))?;
        Ok(cell.get_or_init(|| value))
    }
}
