//! The bees algorithm of Cabrera et al. 2012, section 3 and Algorithm 1, doi:10.1155/2012/954249.
//! The choices that the paper leaves open are listed in `baselines/cabrera2012/README.md`.

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};

use super::rules::Hybrid;
use super::subsets::{Move, Priced, Subsets};
use super::{Selectable, WORK};

parameters! {
    pub struct Swarm {
        /// Scouts at the start: the paper's ns.
        scouts: usize = 20, Ours, Integer(1, 10_000);
        /// Elite bees: the paper's e.
        elite: usize = 2, Ours, Integer(1, 10_000);
        /// Other bees whose patches are searched: the paper's ne.
        others: usize = 4, Ours, Integer(0, 10_000);
        /// Followers in each iteration.
        followers: usize = 20, Ours, Integer(1, 10_000);
        /// Random bees that join in each iteration.
        random_bees: usize = 2, Ours, Integer(0, 10_000);
        /// Swaps in a large move.
        large_move: usize = 3, Ours, Integer(1, 10_000);
        /// Medium moves in a row that fail before a follower ends its search.
        follower_patience: u64 = 3, Ours, Integer(1, 1_000_000);
        /// Small moves in a row that fail before an intensification ends.
        intensify_patience: u64 = 30, Ours, Integer(0, 1_000_000);
        /// Only the best bee of each patch goes on; else all followers and patches do.
        best_of_patch: bool = true, Paper, Switch;
    }
}

/// The algorithm `bees`, which allocates greedily.
pub struct Bees;
/// The algorithm `bees-mip`, in which a solver prices each bee.
pub struct BeesMip;

impl<P: Selectable> Algorithm<P> for Bees {
    const NAME: &'static str = "bees";
    const SUMMARY: &'static str = "Bees algorithm with greedy allocation (Cabrera et al. 2012)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = 1000;
    type Parameters = Swarm;

    fn solve(
        instance: &P::Instance,
        swarm: &Swarm,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subsets::<P>::search(instance, None, run, |subsets| forage(subsets, swarm))
    }
}

impl<P: Selectable> Algorithm<P> for BeesMip {
    const NAME: &'static str = "bees-mip";
    const SUMMARY: &'static str =
        "Bees algorithm over subsets that a solver prices (Cabrera et al. 2012, Algorithm 1)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = 1000;
    type Parameters = (Swarm, Hybrid);

    fn solve(
        instance: &P::Instance,
        (swarm, hybrid): &Self::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subsets::<P>::search(instance, hybrid, run, |subsets| forage(subsets, swarm))
    }
}

/// Why a bee's patch is searched.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Elite,
    Other,
    Random,
    /// The experienced forager, which brings the best solution back.
    Forager,
}

impl Role {
    const NAMES: [&str; 4] = ["elite", "other", "random", "forager"];

    fn is_elite(self) -> bool {
        matches!(self, Self::Elite | Self::Forager)
    }
}

struct Patch {
    bee: Priced,
    role: Role,
}

/// The uses of each component, and the new best solutions that it has found.
#[derive(Default)]
struct Usage {
    followers: [usize; 4],
    gains: [usize; 4],
    intensifications: usize,
    intensification_gains: usize,
}

impl Usage {
    fn note<P: Selectable>(&self, subsets: &mut Subsets<P>) {
        for (role, name) in Role::NAMES.iter().enumerate() {
            subsets.note(&format!("{name}_followers"), self.followers[role]);
            subsets.note(&format!("{name}_gains"), self.gains[role]);
        }
        subsets.note("intensifications", self.intensifications);
        subsets.note("intensification_gains", self.intensification_gains);
    }
}

fn forage<P: Selectable>(subsets: &mut Subsets<P>, swarm: &Swarm) -> Result<(), Stop> {
    let mut usage = Usage::default();
    usage.note(subsets);
    let mut scouts = vec![subsets.random()?];
    for last in 0..swarm.scouts - 1 {
        scouts.push(subsets.neighbour(&scouts[last], Move::Large(swarm.large_move))?);
    }
    scouts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut best = scouts[0].clone();
    let mut patches = select(scouts, swarm, subsets.rng());
    loop {
        let followers = follow(subsets, &patches, swarm)?;
        followers.iter().for_each(|&(patch, _)| usage.followers[patches[patch].role as usize] += 1);
        let mut found = if swarm.best_of_patch {
            best_of_each(patches, followers)
        } else {
            let as_patch = |(patch, bee): (usize, Priced)| Patch { bee, role: patches[patch].role };
            Vec::from_iter(followers.into_iter().map(as_patch)).into_iter().chain(patches).collect()
        };
        found.sort_by(|a, b| a.bee.cost.total_cmp(&b.bee.cost));
        let Patch { bee: leader, role } = &found[0];
        if leader.beats(&best) {
            best = subsets.descend(leader.clone(), &[Move::Small], swarm.intensify_patience)?;
            usage.gains[*role as usize] += 1;
            usage.intensifications += 1;
            usage.intensification_gains += usize::from(best.beats(leader));
        }
        usage.note(subsets);
        patches = select(found.into_iter().map(|patch| patch.bee).collect(), swarm, subsets.rng());
        for _ in 0..swarm.random_bees {
            patches.push(Patch { bee: subsets.random()?, role: Role::Random });
        }
        patches.push(Patch { bee: best.clone(), role: Role::Forager });
    }
}

/// Each follower's patch, drawn by the roulette, with the bee that its local search ends at.
fn follow<P: Selectable>(
    subsets: &mut Subsets<P>,
    patches: &[Patch],
    swarm: &Swarm,
) -> Result<Vec<(usize, Priced)>, Stop> {
    let weights = recruitment(patches);
    let follower = |_| {
        let patch = subsets.rng().roulette(&weights);
        let start = patches[patch].bee.clone();
        Ok((patch, subsets.descend(start, &[Move::Medium], swarm.follower_patience)?))
    };
    (0..swarm.followers).map(follower).collect()
}

/// Attractiveness is shared out within the elite and within the rest, so a smaller elite recruits more.
fn recruitment(patches: &[Patch]) -> Vec<f64> {
    let total = |is_elite: bool| -> f64 {
        let peers = patches.iter().filter(|patch| patch.role.is_elite() == is_elite);
        peers.map(|patch| attractiveness(&patch.bee)).sum()
    };
    let totals = [total(false), total(true)];
    let share =
        |patch: &Patch| attractiveness(&patch.bee) / totals[usize::from(patch.role.is_elite())];
    patches.iter().map(share).collect()
}

fn best_of_each(mut patches: Vec<Patch>, followers: Vec<(usize, Priced)>) -> Vec<Patch> {
    for (patch, bee) in followers {
        if bee.beats(&patches[patch].bee) {
            patches[patch].bee = bee;
        }
    }
    patches
}

/// The elite and then the other bees, each by the roulette from those that are left.
fn select(mut bees: Vec<Priced>, swarm: &Swarm, rng: &mut Rng) -> Vec<Patch> {
    let count = (swarm.elite + swarm.others).min(bees.len());
    let draw = |place: usize| {
        let weights: Vec<f64> = bees.iter().map(attractiveness).collect();
        let role = if place < swarm.elite { Role::Elite } else { Role::Other };
        Patch { bee: bees.remove(rng.roulette(&weights)), role }
    };
    (0..count).map(draw).collect()
}

/// In inverse proportion to the bee's cost.
fn attractiveness(bee: &Priced) -> f64 {
    1.0 / bee.cost.max(1e-100)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bee(cost: f64) -> Priced {
        Priced { members: Vec::new(), cost }
    }

    #[test]
    fn a_patch_keeps_its_best_bee_even_if_another_patch_has_two_better_ones() {
        let patches = [3.0, 8.0, 9.0].map(|cost| Patch { bee: bee(cost), role: Role::Other });
        let followers = vec![(0, bee(1.0)), (0, bee(2.0)), (1, bee(7.0))];
        let kept = best_of_each(patches.into(), followers);
        assert_eq!(Vec::from_iter(kept.iter().map(|patch| patch.bee.cost)), [1.0, 7.0, 9.0]);
    }

    #[test]
    fn one_elite_bee_recruits_as_many_followers_as_four_others() {
        let roles = [Role::Elite, Role::Other, Role::Other, Role::Other, Role::Other];
        let patches = roles.map(|role| Patch { bee: bee(2.0), role });
        assert_eq!(recruitment(&patches), [1.0, 0.25, 0.25, 0.25, 0.25]);
    }
}
