//! A MIP model in memory, whatever library it came from.

use std::collections::HashMap;

use matheur_core::{Budget, Fork, Problem, ReadOptions, Run, Sense};
use matheur_mip::{
    AnyMip, Column, Decomposition, ListedColumn, ListedRow, ListedSet, Lists, Program,
};
use pyo3::prelude::*;

use crate::background::shared_suite;
use crate::errors::{raised, refused};
use crate::hosted::{self, Limits};
use crate::instance::Loaded;

/// A name, a cost, two bounds, and whether it is an integer and semi-continuous.
type ColumnTuple = (String, f64, f64, f64, bool, bool);
/// A name, two ends, and the places and factors of its columns.
type RowTuple = (String, f64, f64, Vec<usize>, Vec<f64>);
/// A name, a type, and the places and weights of its columns.
type SetTuple = (String, usize, Vec<usize>, Vec<f64>);

#[pyclass(frozen, module = "matheur._native")]
pub(crate) struct Model(pub(crate) Program);

#[pymethods]
impl Model {
    #[staticmethod]
    fn of_lists(
        is_maximised: bool,
        constant: f64,
        columns: Vec<ColumnTuple>,
        rows: Vec<RowTuple>,
        sets: Vec<SetTuple>,
    ) -> PyResult<Self> {
        let pairs =
            |places: Vec<usize>, numbers: Vec<f64>| places.into_iter().zip(numbers).collect();
        let column = |(name, cost, low, high, is_integer, is_semi)| ListedColumn {
            name,
            cost,
            range: (low, high),
            is_integer,
            is_semi,
        };
        let row = |(name, low, high, places, factors)| ListedRow {
            name,
            range: (low, high),
            terms: pairs(places, factors),
        };
        let set = |(name, width, places, weights)| ListedSet {
            name,
            width,
            members: pairs(places, weights),
        };
        let lists = Lists {
            is_maximised,
            constant,
            columns: columns.into_iter().map(column).collect(),
            rows: rows.into_iter().map(row).collect(),
            sets: sets.into_iter().map(set).collect(),
        };
        Program::of_lists(lists)
            .map(Self)
            .map_err(|cause| refused(format!("in the model, {cause}")))
    }

    /// From the text of an MPS or LP file. `names` has the true name of each column and row, by its name there.
    #[staticmethod]
    fn of_text(text: &str, names: HashMap<String, String>) -> PyResult<Self> {
        let mut program = AnyMip::read(text, &ReadOptions::default())
            .map_err(|error| refused(format!("in the model, {error}")))?;
        program.rename(&names);
        Ok(Self(program))
    }

    #[staticmethod]
    fn of_instance(instance: &Loaded) -> PyResult<Self> {
        let program = instance.data.data().downcast_ref::<Program>();
        Ok(Self(program.ok_or_else(|| refused("this instance is no MIP"))?.clone()))
    }

    #[getter]
    fn columns(&self) -> &[String] {
        self.0.columns()
    }

    #[getter]
    fn rows(&self) -> &[String] {
        self.0.rows()
    }

    #[getter]
    fn sense(&self) -> &'static str {
        self.0.sense.word()
    }

    /// The values of the solution that has these, by their places. An integer column that is left out is 0, unless the model fixes it.
    fn complete(&self, given: HashMap<usize, f64>, seconds: Option<f64>) -> PyResult<Vec<f64>> {
        let model = &self.0.model;
        let value = |column: Column| {
            let (low, high) = model.range(column);
            let unsaid = (model.is_integer(column) && low < high).then_some(0.0);
            Some((column, given.get(&column.index()).copied().or(unsaid)?))
        };
        let given: Vec<(Column, f64)> = model.columns().filter_map(value).collect();
        Ok(self.0.complete(&given, clock(seconds)).map_err(refused)?.1.values)
    }

    /// Runs an algorithm of the problem `mip`. `parts` gives the columns by their places.
    fn run(
        &self,
        algorithm: &str,
        settings: Vec<(String, String)>,
        parts: Vec<(String, Vec<Vec<usize>>)>,
        limits: Limits,
        hear: &Bound<PyAny>,
    ) -> PyResult<String> {
        let (mut program, columns) = (self.0.clone(), Vec::from_iter(self.0.model.columns()));
        let part = |places: Vec<usize>| {
            places.into_iter().filter_map(|place| columns.get(place).copied()).collect()
        };
        let decomposition = |(name, parts): (String, Vec<Vec<usize>>)| Decomposition {
            name,
            parts: parts.into_iter().map(part).collect(),
        };
        program.parts = parts.into_iter().map(decomposition).collect();
        let instance =
            shared_suite().and_then(|suite| Ok(suite.registry.hold::<AnyMip>(program)?));
        hosted::run(&*instance.map_err(raised)?, AnyMip::NAME, algorithm, &settings, &limits, hear)
    }
}

fn clock(seconds: Option<f64>) -> Fork {
    Run::<()>::new(Sense::Minimise, Budget { seconds, work: None }, 0).fork()
}
