//! An instance, and the ways to fill a subsystem.

use serde::{Deserialize, Serialize};

/// Two are enough for the published instances, and for tables over them.
pub(crate) type Resources = [usize; 2];
const MAX_FILLINGS: usize = 200_000;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Component {
    pub reliability: f64,
    pub uses: [usize; 2],
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The choices for each.
    pub subsystems: Vec<Vec<Component>>,
    /// Each with its share of the system's use, and its subsystems.
    pub programs: Vec<(f64, Vec<usize>)>,
    pub budgets: [usize; 2],
    /// The most components in a subsystem; without it, each choice at most once.
    pub most: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    /// For each subsystem, how many it has of each choice.
    pub counts: Vec<Vec<usize>>,
}

#[derive(Clone)]
pub(crate) struct Filling {
    pub(crate) counts: Vec<usize>,
    pub(crate) reliability: f64,
    pub(crate) uses: Resources,
}

pub(crate) fn fits(uses: Resources, room: Resources) -> bool {
    uses[0] <= room[0] && uses[1] <= room[1]
}

impl Instance {
    pub(crate) fn reliability(&self, of_subsystem: impl Fn(usize) -> f64) -> f64 {
        self.programs
            .iter()
            .map(|(share, members)| {
                share * members.iter().map(|&it| of_subsystem(it)).product::<f64>()
            })
            .sum()
    }

    pub(crate) fn priced(&self, fillings: &[&Filling]) -> (f64, Solution) {
        (
            self.reliability(|it| fillings[it].reliability),
            Solution { counts: fillings.iter().map(|it| it.counts.clone()).collect() },
        )
    }

    /// For each subsystem, the fillings that no other betters in all respects, the most reliable first.
    pub(crate) fn fillings(&self) -> Result<Vec<Vec<Filling>>, String> {
        self.subsystems.iter().map(|it| self.fillings_of(it)).collect()
    }

    fn fillings_of(&self, choices: &[Component]) -> Result<Vec<Filling>, String> {
        let mut all =
            vec![Filling { counts: vec![0; choices.len()], reliability: 0.0, uses: [0; 2] }];
        for (choice, component) in choices.iter().enumerate() {
            let mut index = 0;
            while let Some(mut next) = all.get(index).cloned() {
                next.counts[choice] += 1;
                next.reliability = 1.0 - (1.0 - next.reliability) * (1.0 - component.reliability);
                next.uses = [0, 1].map(|it| next.uses[it] + component.uses[it]);
                if fits(next.uses, self.budgets)
                    && self.most.map_or(next.counts[choice] == 1, |it| {
                        next.counts.iter().sum::<usize>() <= it
                    })
                {
                    all.push(next);
                }
                index += 1;
                if all.len() > MAX_FILLINGS {
                    return Err(format!(
                        "a subsystem can be filled in over {MAX_FILLINGS} ways; try `best`"
                    ));
                }
            }
        }
        all[1..].sort_by(|a, b| b.reliability.total_cmp(&a.reliability).then(a.uses.cmp(&b.uses)));
        let mut kept: Vec<Filling> = Vec::new();
        for filling in all.into_iter().skip(1) {
            if kept.iter().rev().all(|it| !fits(it.uses, filling.uses)) {
                kept.push(filling);
            }
        }
        Ok(kept)
    }
}
