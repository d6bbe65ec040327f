//! Elitist iterated racing (López-Ibáñez, Dubois-Lacoste, Pérez Cáceres, Birattari and Stützle 2016,
//! doi:10.1016/j.orp.2016.09.002), on our own Friedman test.

use matheur_core::Rng;
use matheur_lab::LabError;
use matheur_search::metaheuristics::brkga::random;
use matheur_stats::Friedman;

use crate::Trials;
use crate::space::Keys;

/// The blocks before the first test.
const FIRST_TEST: usize = 5;
pub(crate) const LEAST_BUDGET: usize = 6 * FIRST_TEST;

/// Races the candidates over the blocks, with at most `most` runs, until only `enough` are left. The first
/// `elite` stay for as many blocks as they have `seen`. Returns the survivors, best first, and the blocks taken.
fn race(
    trials: &mut Trials,
    candidates: Vec<Keys>,
    blocks: impl Iterator<Item = usize>,
    most: usize,
    enough: usize,
    (elite, seen): (usize, usize),
) -> Result<(Vec<Keys>, Vec<usize>), LabError> {
    let (mut alive, safe, start, mut taken) =
        (trials.distinct(candidates.clone()), &candidates[..elite], trials.runs(), Vec::new());
    for block in blocks {
        taken.push(block);
        if taken.len() < FIRST_TEST {
            continue;
        }
        let Some(table) = trials.table(&alive, &taken, most - (trials.runs() - start))? else {
            taken.pop();
            break;
        };
        let mut survivors =
            Vec::from_iter(Friedman::survivors(&table).into_iter().map(|it| alive[it].clone()));
        let spared = Vec::from_iter(
            safe.iter().filter(|it| taken.len() <= seen && !survivors.contains(it)).cloned(),
        );
        survivors.extend(spared);
        alive = survivors;
        if alive.len() <= enough && taken.len() > seen {
            break;
        }
    }
    Ok((alive, taken))
}

/// The winner of a race on blocks from `first` on, with all the budget that is left. Another method's best
/// is partly the luckiest, and this sorts that out.
pub(crate) fn validate(
    trials: &mut Trials,
    mut candidates: Vec<Keys>,
    first: usize,
) -> Result<Keys, LabError> {
    candidates = trials.distinct(candidates);
    candidates.truncate((trials.left() / FIRST_TEST).max(1));
    Ok(race(trials, candidates, first.., usize::MAX, 1, (0, 0))?.0.swap_remove(0))
}

pub(crate) fn iterated(trials: &mut Trials, rng: &mut Rng) -> Result<Keys, LabError> {
    let count = trials.space.axes.len();
    let planned = 2 + count.ilog2() as usize;
    let (mut elite, mut old, mut spread, mut fresh) =
        (vec![trials.space.default_keys()], Vec::new(), 0.5, 0);
    for iteration in 0..4 * planned {
        let most = (trials.left() / planned.saturating_sub(iteration).max(1))
            .max(LEAST_BUDGET)
            .min(trials.left());
        let size = (most + elite.len() * old.len())
            / (FIRST_TEST + 1 + iteration.min(5)).max(old.len() + 1);
        let Some(new) = size.checked_sub(elite.len()).filter(|&it| it > 0) else { break };
        let (mut candidates, weights) =
            (elite.clone(), Vec::from_iter((1..=elite.len()).rev().map(|it| it as f64)));
        if iteration > 0 {
            spread *= libm::pow(new as f64, -1.0 / count as f64).max(0.5);
        }
        // The chance that a choice is the parent's, and not drawn anew.
        let loyalty = (iteration as f64 / planned as f64).min(0.8);
        for _ in 0..new {
            let (parent, mut keys) = (&elite[rng.roulette(&weights)], random(count, rng));
            for ((key, &old), axis) in
                keys.iter_mut().zip(parent).zip(&trials.space.axes).filter(|_| iteration > 0)
            {
                *key = match axis.choices() {
                    Some(_) if rng.between(0.0, 1.0) < loyalty => old,
                    Some(_) => *key,
                    None => std::iter::repeat_with(|| old + spread * rng.normal())
                        .find(|it| (0.0..=1.0).contains(it))
                        .unwrap_or(old),
                };
            }
            candidates.push(keys);
        }
        // A new block comes first, so that the elite cannot live off old luck.
        rng.shuffle(&mut old);
        let (blocks, seen) =
            ([fresh].into_iter().chain(old.clone()).chain(fresh + 1..), (elite.len(), old.len()));
        (elite, old) = race(trials, candidates, blocks, most, planned, seen)?;
        elite.truncate(planned);
        fresh = old.iter().fold(fresh, |fresh, &it| fresh.max(it + 1));
    }
    let blocks = old.clone().into_iter().chain(fresh..);
    Ok(race(trials, elite, blocks, usize::MAX, 1, (0, old.len()))?.0.swap_remove(0))
}
