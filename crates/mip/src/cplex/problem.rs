//! A model inside CPLEX, in an environment of its own.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_int};
use std::ptr::{null, null_mut};

use matheur_core::Sense;

use super::library::{self, Handle, Library};
use crate::Model;
use crate::model::Rule;

pub(super) const INFINITE: f64 = 1e20;
const MIQP: c_int = 7;
/// The errors by which a licence refuses: its size limit, and the licence manager's.
const REFUSALS: [c_int; 2] = [1016, 32201];
pub(super) const REFUSAL: &str = "CPLEX's licence refuses this";

pub(super) struct Problem {
    pub(super) library: &'static Library,
    pub(super) environment: Handle,
    pub(super) handle: Handle,
}

impl Problem {
    pub(super) fn new() -> Result<Self, String> {
        let (library, mut code) = (library::get()?, 0);
        // SAFETY: `code` is writable.
        let environment = unsafe { (library.opencplex)(&mut code) };
        let mut problem = Self { library, environment, handle: null_mut() };
        problem.validate(code)?;
        // SAFETY: the environment is open, and the name ends in NUL.
        problem.handle = unsafe { (library.createprob)(environment, &mut code, c"model".as_ptr()) };
        problem.validate(code).map(|()| problem)
    }

    pub(super) fn version(&self) -> String {
        // SAFETY: an open environment has a NUL-terminated version.
        let version = unsafe { CStr::from_ptr((self.library.version)(self.environment)) };
        format!("CPLEX {}", version.to_string_lossy())
    }

    /// Turns a function's code into CPLEX's own words.
    pub(super) fn validate(&self, code: c_int) -> Result<(), String> {
        let words = || self.words(self.library.geterrorstring, code);
        match code {
            0 => Ok(()),
            _ if REFUSALS.contains(&code) => {
                let library = self.library.path.display();
                Err(format!("{REFUSAL}: {} (the library is {library})", words()))
            }
            _ => Err(format!("CPLEX failed: {}", words())),
        }
    }

    pub(super) fn words(
        &self,
        describe: unsafe extern "C" fn(Handle, c_int, *mut c_char) -> *const c_char,
        code: c_int,
    ) -> String {
        let mut buffer = [0_u8; 4096];
        // SAFETY: both describing functions write at most 1,024 bytes, and take a null environment.
        unsafe { describe(self.environment, code, buffer.as_mut_ptr().cast()) };
        let text = CStr::from_bytes_until_nul(&buffer).unwrap_or_default().to_string_lossy();
        if text.is_empty() { format!("code {code}") } else { text.trim().to_owned() }
    }

    pub(super) fn load(&self, model: &Model, sense: Sense) -> Result<(), String> {
        let Self { library, environment, handle } = *self;
        let finite = |end: &f64| end.clamp(-INFINITE, INFINITE);
        let columns = || model.variables.iter();
        let costs = Vec::from_iter(columns().map(|it| it.cost));
        let ranges = model.semi_ranges();
        let lows = Vec::from_iter(ranges.iter().map(|(low, ..)| finite(low)));
        let highs = Vec::from_iter(ranges.iter().map(|(_, high, _)| finite(high)));
        let kinds = Vec::from_iter(columns().zip(&ranges).map(|(variable, range)| {
            match (variable.is_integer, range) {
                (true, (.., true)) => b'N',
                (false, (.., true)) => b'S',
                (true, (0.0, 1.0, _)) => b'B',
                (true, _) => b'I',
                (false, _) => b'C',
            }
        }));
        let count = length(&costs)?;
        // SAFETY: the problem is live, and each array has an entry for each column.
        unsafe {
            self.validate((library.chgobjsen)(
                environment,
                handle,
                sense.excess(1.0, 0.0) as c_int,
            ))?;
            self.validate((library.newcols)(
                environment,
                handle,
                count,
                costs.as_ptr(),
                lows.as_ptr(),
                highs.as_ptr(),
                kinds.as_ptr(),
                null(),
            ))?;
        }
        self.load_rows(model)?;
        model.conditions.iter().try_for_each(|condition| self.load_condition(&condition.rule))?;
        self.load_products(model)?;
        if model.start.len() != costs.len() {
            return Ok(());
        }
        let all = Vec::from_iter(0..count);
        // SAFETY: the one start has an entry for each column.
        self.validate(unsafe {
            (library.addmipstarts)(
                environment,
                handle,
                1,
                count,
                &0,
                all.as_ptr(),
                model.start.as_ptr(),
                null(),
                null(),
            )
        })
    }

    fn load_rows(&self, model: &Model) -> Result<(), String> {
        let (mut sides, mut kinds, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut columns, mut factors) = (Vec::new(), Vec::new());
        let (mut ranged, mut widths) = (Vec::new(), Vec::new());
        for (range, terms) in model.rows() {
            let (low, high) = range.into_inner();
            let (kind, side) = match (low.is_finite(), high.is_finite()) {
                (false, false) => continue,
                _ if low == high => (b'E', low),
                (true, true) => (b'R', low),
                (true, false) => (b'G', low),
                (false, true) => (b'L', high),
            };
            if kind == b'R' {
                ranged.push(length(&sides)?);
                widths.push(high - low);
            }
            sides.push(side);
            kinds.push(kind);
            starts.push(length(&factors)?);
            columns.extend(terms.iter().map(|it| it.0.index() as c_int));
            factors.extend(terms.iter().map(|it| it.1));
        }
        let Self { library, environment, handle } = *self;
        // SAFETY: the problem is live, and each count is the length of its arrays.
        unsafe {
            self.validate((library.addrows)(
                environment,
                handle,
                0,
                length(&sides)?,
                length(&factors)?,
                sides.as_ptr(),
                kinds.as_ptr(),
                starts.as_ptr(),
                columns.as_ptr(),
                factors.as_ptr(),
                null(),
                null(),
            ))?;
            self.validate((library.chgrngval)(
                environment,
                handle,
                length(&ranged)?,
                ranged.as_ptr(),
                widths.as_ptr(),
            ))
        }
    }

    fn load_condition(&self, rule: &Rule) -> Result<(), String> {
        let Self { library, environment, handle } = *self;
        self.validate(match rule {
            Rule::Set { width, columns } if columns.len() > *width => {
                let indices: Vec<c_int> =
                    columns.iter().map(|column| column.index() as c_int).collect();
                let weights: Vec<f64> = (1..=length(columns)?).map(f64::from).collect();
                let kind = b'0' + *width as u8;
                // SAFETY: the problem is live, and the one set has a weight for each member.
                unsafe {
                    (library.addsos)(
                        environment,
                        handle,
                        1,
                        length(columns)?,
                        &kind,
                        &0,
                        indices.as_ptr(),
                        weights.as_ptr(),
                        null(),
                    )
                }
            }
            Rule::Indicator { switch, value, low, high, terms } => {
                let (kind, side) = if low == high {
                    (b'E', low)
                } else if high.is_finite() {
                    (b'L', high)
                } else {
                    (b'G', low)
                };
                let (indices, factors): (Vec<c_int>, Vec<f64>) =
                    terms.iter().map(|&(column, factor)| (column.index() as c_int, factor)).unzip();
                let (switch, is_complemented) = (switch.index() as c_int, c_int::from(!value));
                // SAFETY: the problem is live, and the count is the length of both arrays.
                unsafe {
                    (library.addindconstr)(
                        environment,
                        handle,
                        switch,
                        is_complemented,
                        length(terms)?,
                        *side,
                        kind.into(),
                        indices.as_ptr(),
                        factors.as_ptr(),
                        null(),
                    )
                }
            }
            Rule::Set { .. } | Rule::Semi { .. } => 0,
        })
    }

    /// CPLEX halves the symmetric matrix that these fill.
    fn load_products(&self, model: &Model) -> Result<(), String> {
        let Self { library, environment, handle } = *self;
        let mut matrix = BTreeMap::new();
        for &(first, second, cost) in &model.products {
            let pair = (
                first.index().min(second.index()) as c_int,
                first.index().max(second.index()) as c_int,
            );
            *matrix.entry(pair).or_insert(0.0) += if first == second { 2.0 * cost } else { cost };
        }
        // SAFETY: the problem is live, and has these columns.
        unsafe {
            if !matrix.is_empty() {
                self.validate((library.chgprobtype)(environment, handle, MIQP))?;
            }
            matrix.into_iter().try_for_each(|((row, column), entry)| {
                self.validate((library.chgqpcoef)(environment, handle, row, column, entry))
            })
        }
    }
}

fn length<T>(items: &[T]) -> Result<c_int, String> {
    c_int::try_from(items.len()).map_err(|_| "the model is too large for CPLEX".to_owned())
}

impl Drop for Problem {
    fn drop(&mut self) {
        // SAFETY: each is freed once, and only if it was made.
        unsafe {
            if !self.handle.is_null() {
                (self.library.freeprob)(self.environment, &mut self.handle);
            }
            if !self.environment.is_null() {
                (self.library.closecplex)(&mut self.environment);
            }
        }
    }
}
