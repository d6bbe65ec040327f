//! From patterns to a classifier, and its cross-validation.

use matheur_core::{Conclusion, Facts, Run, Stop, parameters};

use crate::literals::{Seed, literals};
use crate::{Instance, Observation, Pattern, Solution, support};

parameters! {
    pub struct Formation {
        /// The share of the other class that a pattern may cover: the survey's φ.
        fuzziness: f64 = 0.0, Ours, Real(0.0, 0.5);
        /// Disjoint sets of cuts, each of which tells the classes apart.
        supports: usize = 3, Ours, Integer(1, 100);
    }
}

fn covers(pattern: &Pattern, observation: &Observation) -> bool {
    pattern.conditions.iter().all(|it| it.holds(observation))
}

impl Instance {
    pub fn folds(&self) -> usize {
        self.folds
    }

    /// All that the theory of `fold` may learn from.
    pub fn training(&self, fold: usize) -> Vec<&Observation> {
        self.observations
            .iter()
            .zip(&self.fold_of)
            .filter(|it| *it.1 != fold)
            .map(|it| it.0)
            .collect()
    }

    /// The percent of observations that their fold's theory classifies rightly. Ask once, for the finished
    /// solution: to choose by it would be to learn from the test data.
    pub fn accuracy(&self, Solution { theories }: &Solution) -> f64 {
        let mut correct = 0.0;
        for (fold, theory) in theories.iter().enumerate() {
            let training = self.training(fold);
            let (weights, mut totals) =
                (Vec::from_iter(theory.iter().map(|it| coverage(it, &training))), [0; 2]);
            theory
                .iter()
                .zip(&weights)
                .for_each(|(pattern, weight)| totals[pattern.class] += weight);
            let majority =
                usize::from(2 * training.iter().map(|it| it.class).sum::<usize>() > training.len());
            for (observation, _) in
                self.observations.iter().zip(&self.fold_of).filter(|it| *it.1 == fold)
            {
                let mut votes = [0; 2];
                theory.iter().zip(&weights).filter(|it| covers(it.0, observation)).for_each(
                    |(it, weight)| votes[it.class] += weight * totals[1 - it.class].max(1),
                );
                correct += f64::from(
                    observation.class
                        == if votes[0] == votes[1] {
                            majority
                        } else {
                            usize::from(votes[1] > votes[0])
                        },
                );
            }
        }
        100.0 * correct / self.observations.len() as f64
    }
}

fn coverage(pattern: &Pattern, training: &[&Observation]) -> usize {
    training.iter().filter(|it| it.class == pattern.class && covers(pattern, it)).count()
}

pub(crate) fn facts(instance: &Instance, Solution { theories }: &Solution) -> Facts {
    let covered =
        theories.iter().enumerate().map(|(fold, theory)| (instance.training(fold), theory));
    let covered: usize = covered
        .map(|(training, theory)| theory.iter().map(|it| coverage(it, &training)).sum::<usize>())
        .sum();
    let count = theories.iter().map(Vec::len).sum::<usize>() as f64;
    [
        ("patterns".to_owned(), count / theories.len() as f64),
        ("coverage".to_owned(), covered as f64 / count.max(1.0)),
    ]
    .into()
}

/// Finds the literals of patterns around a seed that each cover at most so many of the other class.
pub(crate) type Finder<'a> =
    &'a mut dyn FnMut(&Seed, usize, &mut Run<Solution>) -> Result<Vec<Vec<usize>>, Stop>;

impl Formation {
    /// In each fold, each training observation that no pattern covers yet is a seed.
    /// A unit of work is a seed. Once the work is spent, the theories are finished as they stand.
    pub(crate) fn learn(
        &self,
        instance: &Instance,
        find: Finder,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut theories = vec![Vec::new(); instance.folds];
        let result = theories
            .iter_mut()
            .enumerate()
            .try_for_each(|(fold, theory)| self.cover(&instance.training(fold), theory, find, run));
        let solution = Solution { theories };
        run.offer(instance.accuracy(&solution), solution)?;
        result.map(|()| Conclusion::Unproved)
    }

    fn cover(
        &self,
        training: &[&Observation],
        theory: &mut Vec<Pattern>,
        find: Finder,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        let (literals, mut seeds) = (
            literals(training, &support::cuts(training, self.supports)),
            Vec::from_iter(0..training.len()),
        );
        run.rng().shuffle(&mut seeds);
        for index in seeds {
            if theory
                .iter()
                .any(|it| it.class == training[index].class && covers(it, training[index]))
            {
                continue;
            }
            let seed = Seed::new(training, &literals, index);
            let allowed = (self.fuzziness * seed.others.shared(&seed.all) as f64) as usize;
            // It may have twins in the other class.
            if seed.cover(0..seed.literals.len()).shared(&seed.others) <= allowed {
                run.spend()?;
                theory.extend(find(&seed, allowed, run)?.iter().map(|it| seed.pattern(it).1));
            }
        }
        Ok(())
    }
}
