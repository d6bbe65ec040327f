//! An LP that stays in HiGHS while its bounds and its last rows change.

use std::ffi::c_int;

use highs::HighsModelStatus;
use matheur_core::{Run, Sense, Stop};

use super::Row;
use crate::highs::{build, set, vertex_of};
use crate::{Model, Vertex};

pub(super) struct Relaxation {
    /// Absent after HiGHS has failed.
    highs: Option<highs::Model>,
    ranges: Vec<(f64, f64)>,
    own_rows: c_int,
    added_rows: c_int,
}

// SAFETY: a HiGHS model belongs to no thread, and every use of it here takes `&mut self`.
unsafe impl Send for Relaxation {}
// SAFETY: as above.
unsafe impl Sync for Relaxation {}

impl Relaxation {
    pub(super) fn new(model: &Model, sense: Sense) -> Result<Self, String> {
        let mut relaxed = model.clone();
        model.columns().for_each(|column| relaxed.relax(column));
        let ranges = model.columns().map(|column| model.range(column)).collect();
        Ok(Self {
            highs: Some(build(&relaxed, sense)?),
            ranges,
            own_rows: model.rows().count() as c_int,
            added_rows: 0,
        })
    }

    pub(super) fn solve<S>(
        &mut self,
        ranges: Vec<(f64, f64)>,
        rows: &[Row],
        run: &mut Run<S>,
    ) -> Result<Option<Vertex>, Stop> {
        run.poll()?;
        let mut highs =
            self.highs.take().ok_or_else(|| run.fail("HiGHS failed on an earlier relaxation"))?;
        let pointer = highs.as_mut_ptr();
        let changed = (0..).zip(&ranges).zip(&self.ranges).filter(|((_, new), old)| new != old);
        let (columns, (lows, uppers)): (Vec<c_int>, (Vec<f64>, Vec<f64>)) =
            changed.map(|((column, &range), _)| (column, range)).unzip();
        // SAFETY: the model is live and has these columns and rows, and each count is the length of its arrays.
        let seconds = unsafe {
            highs_sys::Highs_changeColsBoundsBySet(
                pointer,
                columns.len() as c_int,
                columns.as_ptr(),
                lows.as_ptr(),
                uppers.as_ptr(),
            );
            if self.added_rows > 0 {
                highs_sys::Highs_deleteRowsByRange(
                    pointer,
                    self.own_rows,
                    self.own_rows + self.added_rows - 1,
                );
            }
            for (range, terms) in rows {
                let (columns, factors): (Vec<c_int>, Vec<f64>) =
                    terms.iter().map(|&(column, factor)| (column.index() as c_int, factor)).unzip();
                highs_sys::Highs_addRow(
                    pointer,
                    *range.start(),
                    *range.end(),
                    columns.len() as c_int,
                    columns.as_ptr(),
                    factors.as_ptr(),
                );
            }
            self.added_rows = highs_sys::Highs_getNumRow(pointer) - self.own_rows;
            highs_sys::Highs_getRunTime(pointer)
        };
        self.ranges = ranges;
        // HiGHS holds its limit against the time of all solves together.
        set(&mut highs, "time_limit", seconds + run.seconds_left().unwrap_or(f64::INFINITY))
            .and(set(&mut highs, "threads", run.threads() as i32))
            .map_err(|cause| run.fail(cause))?;
        let solved = highs.try_solve().map_err(|status| run.fail(format!("HiGHS: {status:?}")))?;
        let result = match solved.status() {
            _ if self.added_rows as usize != rows.len() => Err(run.fail("HiGHS refused a row")),
            HighsModelStatus::Optimal => Ok(Some(vertex_of(&solved))),
            HighsModelStatus::Infeasible => Ok(None),
            HighsModelStatus::Unbounded | HighsModelStatus::UnboundedOrInfeasible => {
                Err(Stop::Unbounded)
            }
            HighsModelStatus::ReachedTimeLimit => Err(Stop::TimeLimit),
            other => Err(run.fail(format!("HiGHS: {other:?}"))),
        };
        self.highs = Some(solved.into());
        result
    }
}
