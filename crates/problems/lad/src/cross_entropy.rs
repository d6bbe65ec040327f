//! Patterns by cross entropy: section 2.2.5 of Caserta's survey, after Caserta and Reiners 2016.
//! `docs/problems/survey.md` lists our choices.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::metaheuristics::cross_entropy::{Learning, Sample, Sampler, draw};

use crate::literals::Seed;
use crate::pool::Pool;
use crate::theory::Formation;
use crate::{Instance, Lad, LadPattern, Pattern, Solution};

/// Generations without a gain that end the search for a pattern.
const PATIENCE: usize = 2;
/// The literals of a first sample, on average.
const DEGREE: f64 = 3.0;

parameters! {
    pub struct Improvement {
        /// Drop each literal that an elite pattern can do without.
        local_search: bool = true, Paper, Switch;
    }
}

pub(crate) type Search = (Improvement, Learning);

/// The algorithm `cross-entropy`.
pub struct CrossEntropy;

impl Algorithm<Lad> for CrossEntropy {
    const NAME: &'static str = "cross-entropy";
    const SUMMARY: &'static str = "Theories of cross-entropy patterns (Caserta's survey, 2.2.5)";
    const WORK: &'static str = "pools of patterns";
    const FINITE: bool = true;
    const CHECK_WORK: u64 = 1000;
    type Parameters = (Formation, (Pool, Search));

    fn solve(
        instance: &Instance,
        (formation, (pool, search)): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut pooled = |seed: &Seed, allowed: usize, run: &mut Run<Solution>| {
            Ok(pool.select(seed, find(seed, allowed, search, run)?.1))
        };
        formation.learn(instance, &mut pooled, run)
    }
}

impl Algorithm<LadPattern> for CrossEntropy {
    const NAME: &'static str = "cross-entropy";
    const SUMMARY: &'static str = "Cross entropy on the literals (Caserta's survey, 2.2.5)";
    const WORK: &'static str = "runs of cross entropy";
    const CHECK_WORK: u64 = 2;
    type Parameters = Search;

    fn solve(
        instance: &Instance,
        search: &Search,
        run: &mut Run<Pattern>,
    ) -> Result<Conclusion, Stop> {
        let seed = Seed::first(instance).map_err(|cause| run.fail(cause))?;
        while seed.cover(0..seed.literals.len()).shared(&seed.others) == 0 {
            run.spend()?;
            let (coverage, pattern) = seed.pattern(&find(&seed, 0, search, run)?.0);
            run.offer(coverage, pattern)?;
        }
        Ok(Conclusion::Proved)
    }
}

/// The best pattern, and the elite of every generation.
fn find<S>(
    seed: &Seed,
    allowed: usize,
    (improvement, learning): &Search,
    run: &mut Run<S>,
) -> Result<(Vec<usize>, Vec<Vec<usize>>), Stop> {
    // A literal is at first as likely as it is common in the seed's class.
    let shares = Vec::from_iter(seed.literals.iter().map(|it| it.1.shared(&seed.own) as f64));
    let total: f64 = shares.iter().sum();
    let probabilities = shares.iter().map(|it| (DEGREE * it / total).min(0.5)).collect();
    let mut patterns =
        Patterns { seed, allowed, improves: improvement.local_search, elite: Vec::new(), run };
    let best = learning.learn(probabilities, PATIENCE, &mut patterns)?;
    Ok((best.members, patterns.elite))
}

struct Patterns<'a, 'run, S> {
    seed: &'a Seed,
    allowed: usize,
    improves: bool,
    elite: Vec<Vec<usize>>,
    run: &'a mut Run<'run, S>,
}

impl<S> Sampler for Patterns<'_, '_, S> {
    /// While it covers too many of the other class, it gains literals that leave some of them out.
    fn sample(&mut self, probabilities: &[f64]) -> Result<Sample, Stop> {
        self.run.poll()?;
        let (seed, mut members) = (self.seed, draw(probabilities, self.run.rng()));
        let mut wrong = seed.cover(members.iter().copied());
        wrong.keep(&seed.others);
        let mut weights = Vec::new();
        while let count = wrong.shared(&wrong)
            && count > self.allowed
        {
            if weights.is_empty() {
                weights.extend(probabilities.iter().map(|it| it + 1e-9));
            }
            let literal = self.run.rng().roulette(&weights);
            weights[literal] = 0.0;
            if wrong.shared(&seed.literals[literal].1) < count {
                wrong.keep(&seed.literals[literal].1);
                members.push(literal);
            }
        }
        Ok(Sample {
            cost: -(seed.cover(members.iter().copied()).shared(&seed.own) as f64),
            members,
        })
    }

    fn improve(&mut self, Sample { mut members, .. }: Sample) -> Result<Sample, Stop> {
        let seed = self.seed;
        self.run.rng().shuffle(&mut members);
        for literal in members.clone().into_iter().filter(|_| self.improves) {
            if seed.cover(members.iter().copied().filter(|&it| it != literal)).shared(&seed.others)
                <= self.allowed
            {
                members.retain(|&it| it != literal);
            }
        }
        self.elite.push(members.clone());
        Ok(Sample {
            cost: -(seed.cover(members.iter().copied()).shared(&seed.own) as f64),
            members,
        })
    }
}
