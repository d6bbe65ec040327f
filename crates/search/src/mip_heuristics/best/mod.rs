//! The suite's own heuristic for any MIP: feasibility jump, and then an adaptive large neighbourhood
//! search (after Hendel 2022). `docs/problems/mip.md` explains the method.

mod jump;
mod neighbourhoods;
mod repair;

use matheur_core::{Algorithm, Conclusion, Rng, Run, Start, Stop};
use matheur_mip::{AnyMip, Emphasis, Point, Program, Vertex};

use super::explorer::{Explorer, SubproblemLimits};
use super::parts::{self, Parts, Wanted};
use super::structure::{Distance, fix};
use jump::Jump;
use neighbourhoods::{Guides, Neighbourhoods, Rule};

/// The terms that one turn of feasibility jump visits, which takes about ten milliseconds.
const JUMP_EFFORT: u64 = 2_000_000;
/// The simplex iterations of a subproblem. They grow by this part after each that gains nothing.
const FIRST_ITERATIONS: u64 = 500;
const GROWTH: u64 = 40;
const MAX_ITERATIONS: u64 = 100_000;
/// The integer columns that are free at first, and the factor by which a neighbourhood's size changes.
const FIRST_FREE: f64 = 150.0;
const STEP: f64 = 1.15;
/// Earlier incumbents that are kept.
const EARLIER: usize = 8;
/// Before each turn of the solver, while there is no solution.
const REPAIRS: usize = 4;
const DIVE_ROUNDS: usize = 300;
/// A dive is rounded to a solution once in so many rounds, by jumps that visit each term so often.
const ROUNDS_PER_ROUNDING: u64 = 4;
const ROUNDING_VISITS: u64 = 10;

/// The algorithm `best`.
pub struct Best;

impl Algorithm<AnyMip> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Feasibility jump, and then an adaptive choice among neighbourhoods";
    const WORK: &'static str = "subproblems, and turns of feasibility jump";
    const CHECK_WORK: u64 = 12;
    type Parameters = (Wanted, Start);

    fn solve(
        program: &Program,
        (wanted, _): &Self::Parameters,
        run: &mut Run<Point>,
    ) -> Result<Conclusion, Stop> {
        Explorer::lend(program, &SubproblemLimits::of_highs(FIRST_ITERATIONS), run, |explorer| {
            search(explorer, wanted)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Jump,
    Fixing(Rule),
    /// Frees some parts of this decomposition.
    Parts(usize),
    LocalBranching,
    Whole,
}

struct Arm {
    method: Method,
    /// The share of the integer columns that are free; or a radius, or a count of iterations.
    size: f64,
    /// The arm with the earliest clock is next.
    clock: f64,
    failures: f64,
}

impl Arm {
    /// A turn counts for less the more it has gained, as a share of the cost.
    fn charge(&mut self, effort: f64, gain: f64) {
        let has_gained = gain > 1e-5;
        self.failures = if has_gained { 0.0 } else { self.failures + 1.0 };
        self.clock += effort
            * match has_gained {
                true => (0.002 / gain).clamp(0.1, 0.7),
                false => (1.0 + 0.1 * self.failures).min(4.0),
            };
    }
}

struct Search {
    jump: Jump,
    /// The cost of the last incumbent that the jumps know of.
    jump_cost: f64,
    neighbourhoods: Neighbourhoods,
    decompositions: Vec<Parts>,
    root: Option<Vertex>,
    earlier: Vec<Vec<f64>>,
    terms: f64,
}

fn search(explorer: &mut Explorer, wanted: &Wanted) -> Result<(), Stop> {
    let mut search = Search {
        jump: Jump::new(&explorer.model),
        jump_cost: f64::INFINITY,
        neighbourhoods: Neighbourhoods::new(&explorer.model, &explorer.integers),
        decompositions: parts::given(explorer, wanted.parts.as_deref())?,
        root: None,
        earlier: Vec::new(),
        terms: explorer.model.rows().map(|it| it.1.len() + 3).sum::<usize>() as f64,
    };
    let rules = [Rule::Related, Rule::Relaxation, Rule::Removal, Rule::Mutation, Rule::Crossover];
    if explorer.best.is_none() {
        search.start(explorer)?;
    }
    // The methods on the whole model are slow, and so begin late.
    let late = search.effort(explorer.nodes as f64, 1.0);
    let share = (FIRST_FREE / explorer.integers.len() as f64).min(0.25);
    let arm = |method, size, clock| Arm { method, size, clock, failures: 0.0 };
    let mut arms = vec![arm(Method::Jump, 0.0, 0.0)];
    arms.extend(rules.map(|it| arm(Method::Fixing(it), share, 0.0)));
    arms.extend(
        (0..search.decompositions.len()).map(|place| arm(Method::Parts(place), share, 0.0)),
    );
    arms.push(arm(Method::LocalBranching, 10.0, 2.0 * late));
    arms.push(arm(Method::Whole, 8.0 * explorer.nodes as f64, 2.0 * late));
    loop {
        let next = (0..arms.len()).min_by(|&a, &b| arms[a].clock.total_cmp(&arms[b].clock));
        let (arm, before) = (&mut arms[next.unwrap_or(0)], explorer.incumbent()?);
        let effort = search.turn(arm, &before.values, explorer)?;
        let gain = (before.cost - explorer.incumbent()?.cost) / before.cost.abs().max(1e-9);
        arm.charge(effort, gain);
        if gain > 0.0 {
            search.earlier.insert(0, before.values);
            search.earlier.truncate(EARLIER);
        }
    }
}

impl Search {
    /// Until there is a solution, ever longer turns of feasibility jump and of the solver alternate.
    fn start(&mut self, explorer: &mut Explorer) -> Result<(), Stop> {
        for round in 0..40 {
            for _ in 0..4_u64 << round {
                if self.let_jump(explorer)? {
                    return Ok(());
                }
            }
            if round == 0 {
                self.dive(explorer)?;
            }
            for _ in 0..REPAIRS {
                if explorer.best.is_none() {
                    let values = self.jump.nearly_feasible(JUMP_EFFORT, explorer.rng());
                    repair::repair(values, &self.neighbourhoods, explorer)?;
                }
            }
            if explorer.best.is_some()
                || explorer.attempt((20 * explorer.nodes) << round)?.found.is_some()
            {
                break;
            }
        }
        Ok(())
    }

    /// Solves the relaxation and dives from it. The jumps go on from where the dive ends.
    fn dive(&mut self, explorer: &mut Explorer) -> Result<(), Stop> {
        let root = self.root.insert(explorer.root()?);
        let (mut jump, mut rng) = (self.jump.clone(), Rng::new(0));
        let effort = JUMP_EFFORT.min(ROUNDING_VISITS * self.terms as u64);
        let mut is_due = (0..ROUNDS_PER_ROUNDING).map(|round| round == 0).cycle();
        let round_off = |values: &[f64]| {
            is_due.next().filter(|&is_due| is_due)?;
            jump.go_to(values);
            jump.search(effort, &mut rng)
        };
        if let Some(values) = explorer.dive(root, DIVE_ROUNDS, round_off)? {
            self.jump.go_to(&values);
            explorer.adopt(values)?;
        }
        self.let_jump(explorer).map(drop)
    }

    fn let_jump(&mut self, explorer: &mut Explorer) -> Result<bool, Stop> {
        explorer.spend()?;
        if let Some(best) = explorer.best.as_ref().filter(|it| it.cost < self.jump_cost) {
            self.jump.go_to(&best.values);
        }
        let found = self.jump.search(JUMP_EFFORT, explorer.rng());
        let has_gained = found.map_or(Ok(false), |it| explorer.adopt(it))?;
        self.jump_cost = explorer.best.as_ref().map_or(f64::INFINITY, |it| it.cost);
        Ok(has_gained)
    }

    /// About the microseconds of a subproblem with this `share` of the model.
    fn effort(&self, iterations: f64, share: f64) -> f64 {
        5000.0 + self.terms * (0.3 + 3.0 * share) + iterations * (80.0 + 0.01 * self.terms * share)
    }

    /// Returns its effort.
    fn turn(
        &mut self,
        arm: &mut Arm,
        centre: &[f64],
        explorer: &mut Explorer,
    ) -> Result<f64, Stop> {
        let mut model = explorer.model.clone();
        let share = match arm.method {
            Method::Jump => return self.let_jump(explorer).map(|_| 10_000.0),
            Method::Whole => {
                arm.size *= 2.0;
                return Ok(self.effort(explorer.attempt(arm.size as u64)?.work as f64, 1.0));
            }
            Method::Fixing(Rule::Relaxation) if self.root.is_none() => {
                return self.dive(explorer).map(|()| 0.0);
            }
            Method::Fixing(rule) => {
                let count = (arm.size * explorer.integers.len() as f64).ceil() as usize;
                let guides = Guides { centre, earlier: &self.earlier, root: self.root.as_ref() };
                let mut order = self.neighbourhoods.ranked(rule, count, &guides, explorer.rng());
                if explorer.rng().below(2) == 0 {
                    neighbourhoods::favour_used(&mut order, count, centre);
                }
                fix(&mut model, order.into_iter().skip(count), centre);
                arm.size
            }
            Method::Parts(place) => {
                let kept = neighbourhoods::outside_some(
                    &self.decompositions[place],
                    arm.size,
                    &model,
                    explorer.rng(),
                );
                fix(&mut model, kept, centre);
                arm.size
            }
            Method::LocalBranching => {
                Distance::new(&explorer.model, &explorer.integers, centre)
                    .at_most(arm.size.ceil() as usize, &mut model);
                1.0
            }
        };
        model.set_emphasis(Emphasis::Light);
        let explored = explorer.improve(&model)?;
        arm.size *= match (explored.is_complete, explored.found.is_some()) {
            (true, _) if explored.work < explorer.nodes / 20 => STEP * STEP * STEP,
            (true, false) => STEP,
            (true, true) if explored.work < explorer.nodes / 4 => STEP,
            (false, false) => 1.0 / STEP,
            _ => 1.0,
        };
        if let Method::Fixing(_) | Method::Parts(_) = arm.method {
            arm.size = arm.size.min(0.95);
        }
        if explored.found.is_none() {
            explorer.nodes = MAX_ITERATIONS.min(explorer.nodes + explorer.nodes / GROWTH);
        }
        Ok(self.effort(explored.work as f64, share))
    }
}
