//! The parallel genetic algorithm of Rey's thesis, sections 4.2 and 4.3.
//! `baselines/rey-pit/README.md` has the choices that it leaves open.

use std::sync::atomic::{AtomicUsize, Ordering};

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};

use super::fitness::Fitness;
use super::order::Order;
use super::{clusters, plain};
use crate::{CpitP, Mine, Phases};

parameters! {
    pub struct Settings {
        /// The most phases: k of k-means.
        clusters: usize = 50, Paper, Integer(1, 10_000);
        /// The centroids of each first individual (Size Chrom).
        centroids: usize = 80, Paper, Integer(1, 100_000);
        /// The generations of each population in a round (Ngen).
        generations: usize = 60, Paper, Integer(1, 1_000_000);
        /// The individuals of each population (Npop).
        population: usize = 70, Paper, Integer(2, 10_000);
        /// The chance that two parents are crossed (Cx).
        crossover: f64 = 0.9784, Paper, Real(0.0, 1.0);
        /// The chance that a child mutates (Mx).
        mutation: f64 = 0.0216, Paper, Real(0.0, 1.0);
        /// The populations that evolve side by side (NumSGA).
        populations: usize = 4, Ours, Integer(1, 1024);
        /// The rounds of the main scheme, each of which starts with the best of those before.
        rounds: usize = 2, Ours, Integer(1, 1_000_000);
        /// The fittest of parents and children form the next generation. Without this, the children do.
        survival: bool = true, Ours, Switch;
        /// The order of the phases: a random one that the individual fixes. Or else the phase that
        /// earns most in a period, or the highest, comes first, and so does the cone within it.
        order: Order = "drawn", Ours, Choice(&["drawn", "richest", "highest"]);
        /// Evaluate by Algorithm 17 as printed, without bitsets and cached cones. The steps are the same.
        plain: bool = false, Ours, Switch;
    }
}

/// A set of centroids, ascending.
type Genes = Vec<usize>;

#[derive(Clone)]
struct Individual {
    genes: Genes,
    fitness: f64,
}

/// The algorithm `pga`.
pub struct Pga;

impl Algorithm<CpitP> for Pga {
    const NAME: &'static str = "pga";
    const SUMMARY: &'static str =
        "The parallel genetic algorithm of Rey's thesis, on sets of cones";
    const WORK: &'static str = "individuals evaluated";
    const FINITE: bool = true;
    const THREADED: bool = true;
    const CHECK_WORK: u64 = 3000;
    type Parameters = Settings;

    fn solve(mine: &Mine, settings: &Settings, run: &mut Run<Phases>) -> Result<Conclusion, Stop> {
        let judge = Judge { mine, fitness: Fitness::new(mine), settings };
        let random = (0..settings.population)
            .map(|_| random_genes(mine.blocks(), settings.centroids, run.rng()));
        let mut first = judge.evaluate(random.collect(), run)?;
        // Figure 4.4.
        for _ in 0..settings.rounds {
            let mut populations = vec![first.clone(); settings.populations];
            let mut repository = vec![fittest(&first).clone(); settings.populations];
            // Figure 4.3, for all populations in step.
            for _ in 0..settings.generations {
                let children =
                    populations.iter().flat_map(|it| breed(it, mine.blocks(), settings, run.rng()));
                let children = judge.evaluate(children.collect(), run)?;
                for (population, children) in
                    populations.iter_mut().zip(children.chunks(settings.population))
                {
                    match settings.survival {
                        true => admit(population, children),
                        false => population.clone_from_slice(children),
                    }
                }
                for (best, population) in repository.iter_mut().zip(&populations) {
                    *best = fittest([&*best, fittest(population)]).clone();
                }
            }
            admit(&mut first, &repository);
        }
        Ok(Conclusion::Unproved)
    }
}

/// The fittest stay, and the population keeps its size.
fn admit(population: &mut Vec<Individual>, newcomers: &[Individual]) {
    let size = population.len();
    population.extend_from_slice(newcomers);
    population.sort_by(|a, b| b.fitness.total_cmp(&a.fitness));
    population.truncate(size);
}

fn fittest<'a>(all: impl IntoIterator<Item = &'a Individual>) -> &'a Individual {
    all.into_iter()
        .max_by(|a, b| a.fitness.total_cmp(&b.fitness))
        .expect("a population is not empty")
}

fn random_genes(blocks: usize, count: usize, rng: &mut Rng) -> Genes {
    let mut genes = Genes::new();
    while genes.len() < count.min(blocks) {
        add(&mut genes, rng.below(blocks));
    }
    genes
}

fn add(genes: &mut Genes, block: usize) {
    if let Err(place) = genes.binary_search(&block) {
        genes.insert(place, block);
    }
}

/// Section 4.3.2.
fn breed(parents: &[Individual], blocks: usize, settings: &Settings, rng: &mut Rng) -> Vec<Genes> {
    // A share of the wheel cannot be negative.
    let floor = parents.iter().map(|it| it.fitness).fold(0.0, f64::min);
    let mut shares = Vec::from_iter(parents.iter().map(|it| it.fitness - floor));
    if shares.iter().all(|&it| it == 0.0) {
        shares.fill(1.0);
    }
    let mut children = Vec::new();
    while children.len() < parents.len() {
        let [mother, father] = [(); 2].map(|()| &parents[rng.roulette(&shares)].genes);
        let is_crossed = rng.between(0.0, 1.0) < settings.crossover;
        children.extend(if is_crossed {
            cross(mother, father)
        } else {
            [mother.clone(), father.clone()]
        });
    }
    children.truncate(parents.len());
    for genes in &mut children {
        if rng.between(0.0, 1.0) < settings.mutation {
            match genes.is_empty() || rng.below(2) == 0 {
                true => add(genes, rng.below(blocks)),
                false => drop(genes.remove(rng.below(genes.len()))),
            }
        }
    }
    children
}

/// The intersection, and the symmetric difference.
fn cross(mut mother: &[usize], mut father: &[usize]) -> [Genes; 2] {
    let (mut both, mut either) = (Genes::new(), Genes::with_capacity(mother.len() + father.len()));
    while let (Some(&hers), Some(&his)) = (mother.first(), father.first()) {
        if hers == his { &mut both } else { &mut either }.push(hers.min(his));
        (mother, father) =
            (&mother[usize::from(hers <= his)..], &father[usize::from(his <= hers)..]);
    }
    either.extend(mother.iter().chain(father));
    [both, either]
}

/// The master, whose threads only evaluate. So their number changes no step.
struct Judge<'a> {
    mine: &'a Mine,
    fitness: Fitness<'a>,
    settings: &'a Settings,
}

impl Judge<'_> {
    fn phases(&self, genes: &Genes) -> Vec<Vec<usize>> {
        let k_means = if self.settings.plain { plain::k_means } else { clusters::phases };
        let mut phases = k_means(self.mine, genes, self.settings.clusters);
        self.settings.order.arrange(&mut phases, |centroid| self.fitness.worth(centroid));
        phases
    }

    fn value(&self, genes: &Genes) -> f64 {
        match self.settings.plain {
            true => plain::evaluate(self.mine, self.phases(genes)).0,
            false => self.fitness.value(self.phases(genes).into_iter().flatten()),
        }
    }

    fn solution(&self, genes: &Genes) -> Phases {
        match self.settings.plain {
            true => plain::evaluate(self.mine, self.phases(genes)).1,
            false => self.fitness.solution(self.phases(genes)),
        }
    }

    /// Evaluates as many as the budget allows, and offers the fittest.
    fn evaluate(&self, all: Vec<Genes>, run: &mut Run<Phases>) -> Result<Vec<Individual>, Stop> {
        let paid = run.work_left().map_or(all.len(), |left| all.len().min(left as usize));
        let (next, fork) = (AtomicUsize::new(0), run.fork());
        let work = || {
            let mut clock = fork.start::<()>(None);
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mine = indices.take_while(|&index| index < paid && clock.poll().is_ok());
            Vec::from_iter(mine.map(|index| (index, self.value(&all[index]))))
        };
        let mut values = std::thread::scope(|scope| {
            let helpers = Vec::from_iter((1..run.threads()).map(|_| scope.spawn(work)));
            let theirs =
                helpers.into_iter().flat_map(|it| it.join().expect("an evaluation does not panic"));
            Vec::from_iter(work().into_iter().chain(theirs))
        });
        values.sort_unstable_by_key(|it| it.0);
        run.count_work(run.work() + values.len() as u64);
        let best = values.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some(&(index, value)) =
            best.filter(|it| run.incumbent().is_none_or(|old| it.1 > old.0 + 1e-9 * old.0.abs()))
        {
            run.offer(value, self.solution(&all[index]))?;
        }
        if values.len() < all.len() {
            run.spend()?;
        }
        Ok(all
            .into_iter()
            .zip(values)
            .map(|(genes, (_, fitness))| Individual { genes, fitness })
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::abilities::Generated;
    use matheur_core::{Problem, ReadOptions};

    use super::*;
    use crate::instance::{Limit, Resource};

    #[test]
    fn the_children_are_the_intersection_and_the_symmetric_difference() {
        assert_eq!(
            cross(&[3, 46, 54, 79], &[3, 7, 54, 80, 91]),
            [vec![3, 54], vec![7, 46, 79, 80, 91]]
        );
    }

    #[test]
    fn a_parent_outlives_a_worse_child() {
        let all = |values: [f64; 2]| values.map(|fitness| Individual { genes: vec![], fitness });
        let mut population = all([1.0, 5.0]).to_vec();
        admit(&mut population, &all([3.0, 2.0]));
        assert_eq!(Vec::from_iter(population.iter().map(|it| it.fitness)), [5.0, 3.0]);
    }

    #[test]
    fn bitsets_give_what_algorithm_17_gives_and_the_checker_agrees() {
        for seed in 0..150 {
            let mut rng = Rng::new(seed);
            let values = [
                ("radius", rng.below(6) as f64 / 2.0),
                ("slope", [30.0, 45.0, 60.0, 90.0][rng.below(4)]),
            ];
            let options =
                ReadOptions { format: None, values: values.map(|(a, b)| (a.to_owned(), b)).into() };
            let mut mine =
                CpitP::read(&CpitP::generate(&format!("deposit/11x8x5-{seed}")).unwrap(), &options)
                    .unwrap();
            let amounts = (0..mine.blocks()).map(|_| rng.below(3) as f64).collect();
            mine.resources
                .push(Resource { amounts, limits: vec![Limit { least: 0.0, most: 30.0 }] });
            mine.resources.truncate(rng.below(4));
            let (genes, count) =
                (random_genes(mine.blocks(), rng.below(60), &mut rng), 1 + rng.below(20));
            let (value, solution) = plain::evaluate(&mine, plain::k_means(&mine, &genes, count));
            let (fitness, phases) = (Fitness::new(&mine), clusters::phases(&mine, &genes, count));
            assert_eq!(fitness.value(phases.concat()), value);
            assert_eq!(fitness.solution(phases), solution);
            CpitP::check(&mine, &solution).validate(Some(value)).unwrap();
        }
    }
}
