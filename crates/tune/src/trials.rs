//! The budget, and the memory of what was asked.

use std::collections::BTreeMap;

use matheur_lab::LabError;

use crate::Configuration;
use crate::space::{Keys, Space};

/// The costs of configurations on blocks. Lower is better, and a run without a solution costs infinitely much.
pub type Response<'a> = &'a mut dyn FnMut(&[(Configuration, usize)]) -> Result<Vec<f64>, LabError>;

pub struct Trials<'a> {
    pub(crate) space: &'a Space,
    budget: usize,
    response: Response<'a>,
    /// A run counts once, and also if it comes from the store.
    known: BTreeMap<(Configuration, usize), f64>,
}

impl<'a> Trials<'a> {
    pub fn new(space: &'a Space, budget: usize, response: Response<'a>) -> Self {
        Self { space, budget, response, known: BTreeMap::new() }
    }

    pub fn runs(&self) -> usize {
        self.known.len()
    }

    pub(crate) fn left(&self) -> usize {
        self.budget - self.runs()
    }

    /// The runs that a table would add.
    fn lacking(&self, candidates: &[Keys], blocks: &[usize]) -> Vec<(Configuration, usize)> {
        let all = blocks
            .iter()
            .flat_map(|&block| candidates.iter().map(move |it| (self.space.decode(it), block)));
        let mut lacking = Vec::from_iter(all.filter(|it| !self.known.contains_key(it)));
        lacking.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        lacking.dedup();
        lacking
    }

    /// A row of the candidates' costs for each block; nothing if that takes over `most` runs, or the budget.
    /// A failure costs as much more than the row's worst as that does than its best, and 100 more.
    pub(crate) fn table(
        &mut self,
        candidates: &[Keys],
        blocks: &[usize],
        most: usize,
    ) -> Result<Option<Vec<Vec<f64>>>, LabError> {
        let lacking = self.lacking(candidates, blocks);
        if lacking.len() > most.min(self.left()) {
            return Ok(None);
        }
        let costs = (self.response)(&lacking)?;
        self.known.extend(lacking.into_iter().zip(costs));
        let row = |&block: &usize| {
            let costs = Vec::from_iter(
                candidates.iter().map(|it| self.known[&(self.space.decode(it), block)]),
            );
            let [best, worst] = [f64::min, f64::max].map(|pick| {
                costs.iter().copied().filter(|it| it.is_finite()).reduce(pick).unwrap_or(0.0)
            });
            // Costs are in percent.
            let leaders = matheur_stats::leaders(&costs, |_| 100.0 * matheur_core::tolerance::TIE);
            leaders.into_iter().map(|it| costs[it].min(2.0 * worst - best + 100.0)).collect()
        };
        Ok(Some(blocks.iter().map(row).collect()))
    }

    /// The candidates with their mean costs on the first blocks, the best first; none past the budget.
    pub(crate) fn ranked(
        &mut self,
        candidates: Vec<Keys>,
        blocks: usize,
    ) -> Result<Vec<(f64, Keys)>, LabError> {
        let Some(table) = self.table(&candidates, &Vec::from_iter(0..blocks), usize::MAX)? else {
            return Ok(Vec::new());
        };
        let mut ranked = Vec::from_iter(
            (0..)
                .map(|it| table.iter().map(|row| row[it]).sum::<f64>() / blocks as f64)
                .take(candidates.len())
                .zip(candidates),
        );
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(ranked)
    }

    /// Keeps the first of those that decode alike.
    pub(crate) fn distinct(&self, mut candidates: Vec<Keys>) -> Vec<Keys> {
        let mut seen = std::collections::BTreeSet::new();
        candidates.retain(|it| seen.insert(self.space.decode(it)));
        candidates
    }
}
