//! A map, with its inverse and its tables kept once they are built.

use std::sync::OnceLock;

use lai_massey::{
    algebra::{Element, Field},
    custom::Tables,
    permutation::{
        CompletePermutation, Error, FileError, Function, Inverse, Map, PsiFile, Shift,
        families::default_psi, limits::Limit,
    },
    report::Check,
};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::{interrupt, value_error};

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

#[pyclass(frozen, eq, module = "lai_massey._native")]
pub struct Psi {
    pub map: Map,
    pub modulus_note: Option<String>,
    inverse: OnceLock<Inverse>,
    tables: OnceLock<Tables>,
    vartime_tables: OnceLock<Tables>,
}

impl PartialEq for Psi {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

#[pymethods]
impl Psi {
    /// Reads a Ψ file. Errors give no line number unless the user wrote the text.
    #[new]
    fn parse(py: Python<'_>, text: String, is_users_text: bool) -> PyResult<Self> {
        interrupt::on_thread(py, move || {
            let file: PsiFile = text.parse().map_err(|mut error: FileError| {
                error.line = error.line.filter(|_| is_users_text);
                value_error(error)
            })?;
            Ok(Self::new(file.map().clone(), file.modulus_note()))
        })
    }

    #[staticmethod]
    fn default(half_len: usize) -> PyResult<Self> {
        let psi = default_psi(half_len).map_err(value_error)?;
        Ok(Self::new(psi.map().clone(), None))
    }

    /// The same matrices around a Python function from a list of elements to a list of elements.
    fn with_function(&self, function: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (map, mut raised) = (&self.map, None);
        let outputs = map.function().outputs();
        let tabulated = Function::from_fn(map.field(), map.m(), outputs, |y| {
            let value = function.call1((y,)).and_then(|value| value.extract());
            // A value of the wrong length makes the library stop at once.
            value.unwrap_or_else(|exception| {
                raised = Some(exception);
                Vec::<Element>::new()
            })
        });
        let function = tabulated.map_err(|error| match (raised, &error) {
            (Some(exception), _) => exception,
            (None, Error::TooLarge(Limit::Table { .. })) => value_error(format!(
                "{error}, that is as expressions such as \"x1 + f(x2)\" with maps={{\"f\": function}}"
            )),
            (None, _) => value_error(error),
        })?;
        let (outer, a) = (map.outer().clone(), map.a().clone());
        let map = match map.b() {
            Some(b) => Map::extension(outer, a, b.clone(), function),
            None => Map::new(outer, a, function),
        };
        Ok(Self::new(map.map_err(value_error)?, None))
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
        let (map, note) = (self.map.clone(), self.modulus_note.clone());
        interrupt::on_thread(py, move || {
            let check = Check::run(&map).map_err(value_error)?;
            Ok(check.with_modulus_note(note).to_json().to_string())
        })
    }

    /// Writes Ψ or Ψ⁻¹ of each n elements of `points` to `out`, which is as long.
    fn evaluate(
        &self,
        py: Python<'_>,
        invert: bool,
        points: PyReadonlyArray1<'_, Element>,
        mut out: PyReadwriteArray1<'_, Element>,
    ) -> PyResult<()> {
        let build = |map: Map| map.inverse(Shift::None).map_err(|cause| cause.to_string());
        let inverse = invert.then(|| self.cached(py, &self.inverse, build));
        let (inverse, n) = (inverse.transpose()?, self.map.n());
        let pairs =
            (points.as_slice()?.chunks_exact(n)).zip(out.as_slice_mut()?.chunks_exact_mut(n));
        interrupt::for_each(py, pairs, |(point, out)| {
            let image = match inverse {
                Some(inverse) => inverse.evaluate(point),
                None => self.map.evaluate(point),
            };
            out.copy_from_slice(&image.map_err(value_error)?);
            Ok(())
        })
    }
}

impl Psi {
    fn new(map: Map, modulus_note: Option<String>) -> Self {
        Self {
            map,
            modulus_note,
            inverse: OnceLock::new(),
            tables: OnceLock::new(),
            vartime_tables: OnceLock::new(),
        }
    }

    pub fn tables(&self, py: Python<'_>, vartime: bool) -> PyResult<&Tables> {
        let (cell, tabulate): (_, fn(&CompletePermutation) -> _) = if vartime {
            (&self.vartime_tables, Tables::fastest_vartime)
        } else {
            (&self.tables, Tables::new)
        };
        self.cached(py, cell, move |map| {
            let psi = CompletePermutation::new(map).map_err(|cause| cause.to_string())?;
            tabulate(&psi).map_err(|cause| cause.to_string())
        })
    }

    /// What is in `cell`, after filling it with `build` if it is empty.
    fn cached<'a, T: Send + 'static>(
        &self,
        py: Python<'_>,
        cell: &'a OnceLock<T>,
        build: impl FnOnce(Map) -> Result<T, String> + Send + 'static,
    ) -> PyResult<&'a T> {
        if let Some(value) = cell.get() {
            return Ok(value);
        }
        let map = self.map.clone();
        let value = interrupt::on_thread(py, || build(map).map_err(value_error))?;
        Ok(cell.get_or_init(|| value))
    }
}
