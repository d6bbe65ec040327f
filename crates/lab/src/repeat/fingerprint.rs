//! Whether a run must repeat, and whether it did. A record, an archived line and a recorded trajectory
//! each keep another part of a run, and all are held against a rerun here.

use matheur_core::tolerance::ROUNDING;
use matheur_core::{Budget, Outcome, Stop};
use matheur_text::files::sha256;
use serde::Serialize;

use crate::{Line, Record};

/// What kind of fact a row of the comparison is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Aspect {
    Result,
    /// How the run came to its result, which another build may record in its own way.
    Course,
    Environment,
    /// Never the same twice.
    Measurement,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fact {
    pub aspect: Aspect,
    pub name: &'static str,
    pub recorded: String,
    pub now: String,
    #[serde(skip)]
    pub differs: bool,
}

impl Fact {
    pub(super) fn new(aspect: Aspect, name: &'static str, [recorded, now]: [String; 2]) -> Self {
        Self {
            aspect,
            name,
            differs: aspect != Aspect::Measurement && recorded != now,
            recorded,
            now,
        }
    }

    /// Whether it shows that the rerun is another run.
    pub fn refutes(&self, is_same_build: bool) -> bool {
        self.differs
            && (self.aspect == Aspect::Result || self.aspect == Aspect::Course && is_same_build)
    }
}

/// An incumbent's work and objective.
type Step = (u64, f64);

#[derive(Clone, Debug)]
pub struct Fingerprint {
    /// False if a limit on time or memory had a say in the result.
    pub must_repeat: bool,
    outcome: Option<Outcome>,
    steps: Vec<Step>,
    /// An archived line may keep one step for each unit of work, or only the last, and lack newer facts.
    is_whole: bool,
    /// The decimals to which the steps' objectives are rounded.
    decimals: Option<usize>,
    /// The start of a hash of the solution, and the start of that of its text as it was sent.
    solution: Vec<String>,
}

/// An outside program may watch the clock, unless a budget of work ends it in time.
fn must_repeat(budget: Budget, outcome: &Outcome, is_program: bool) -> bool {
    let Some(limit) = budget.seconds else { return true };
    let may_watch_clock = is_program && (budget.work.is_none() || outcome.seconds >= limit);
    !outcome.stop.is_by_clock() && !may_watch_clock
}

impl Fingerprint {
    /// Those of a recorded trajectory.
    pub(super) const DECIMALS: usize = 6;

    pub fn of(record: &Record) -> Self {
        let Record { request, outcome, .. } = record;
        let lacked_memory = outcome.stop == Stop::MemoryLimit && request.memory_limit_mb.is_some();
        Self {
            must_repeat: !lacked_memory
                && must_repeat(request.budget, outcome, record.program.is_some()),
            outcome: Some(outcome.clone()),
            steps: record.incumbents().map(|(point, objective)| (point.work, objective)).collect(),
            is_whole: true,
            decimals: None,
            solution: vec![record.solution_hash(), hash_as_sent(record)],
        }
    }

    /// A line does not say whether a program made it, and so counts as a program's.
    pub fn of_line(line: &Line) -> Self {
        let outcome = line.outcome();
        Self {
            must_repeat: must_repeat(line.budget(), &outcome, true),
            outcome: Some(outcome),
            steps: line.steps().map(|(work, _, objective)| (work, objective)).collect(),
            is_whole: false,
            decimals: None,
            solution: vec![line.solution.clone()],
        }
    }

    pub(super) fn of_trajectory(steps: Vec<Step>, solution: String) -> Self {
        let (decimals, solution) = (Some(Self::DECIMALS), vec![solution]);
        Self { must_repeat: true, outcome: None, steps, is_whole: true, decimals, solution }
    }

    /// The first thing in which a rerun differs, in words.
    pub fn difference(&self, rerun: &Record) -> Option<String> {
        let Fact { name, recorded, now, .. } =
            self.facts(rerun).into_iter().find(|fact| fact.differs)?;
        Some(format!("its {name} is {now}, and was {recorded}"))
    }

    /// Each thing that it keeps, beside that of the rerun.
    pub fn facts(&self, rerun: &Record) -> Vec<Fact> {
        let now = Self::of(rerun);
        let mut facts = Vec::new();
        if let Some(old) = &self.outcome {
            let both = [old, &rerun.outcome];
            let result = |name, read: fn(&Outcome) -> String| {
                Fact::new(Aspect::Result, name, both.map(read))
            };
            facts.extend([
                number("objective", both.map(|outcome| outcome.objective)),
                number("bound", both.map(|outcome| outcome.bound)),
                result("status", |outcome| outcome.status.to_string()),
                result("stop", |outcome| outcome.stop.to_string()),
                result("work", |outcome| outcome.work.to_string()),
                self.further_figures(both),
            ]);
        }
        facts.extend([self.trajectory(&now.steps), self.same_solution(&now)]);
        facts
    }

    /// How many incumbents the two runs share from their start.
    pub fn shared_steps(&self, now: &Self) -> usize {
        self.shared_with(&now.steps)
    }

    fn shared_with(&self, now: &[Step]) -> usize {
        self.steps.iter().zip(now).take_while(|&(&old, &new)| self.is_same_step(old, new)).count()
    }

    fn is_same_step(&self, (old_work, old): Step, (work, new): Step) -> bool {
        let is_rounded = |decimals| format!("{old:.decimals$}") == format!("{new:.decimals$}");
        old_work == work && (is_same_number(old, new) || self.decimals.is_some_and(is_rounded))
    }

    fn trajectory(&self, now: &[Step]) -> Fact {
        let (old, shared) = (&self.steps[..], self.shared_with(now));
        let mut rest = now.iter();
        let is_part = !self.is_whole
            && old.iter().all(|&step| rest.any(|&new| self.is_same_step(step, new)))
            && old.last().map(|last| last.0) == now.last().map(|last| last.0)
            && (old.len() == 1
                || now.iter().all(|new| old.binary_search_by_key(&new.0, |step| step.0).is_ok()));
        let differs = !is_part && shared < old.len().max(now.len());
        let show = |steps: &[Step]| match steps.get(shared).filter(|_| differs) {
            Some((work, objective)) => {
                let objective = self
                    .decimals
                    .map_or(objective.to_string(), |decimals| format!("{objective:.decimals$}"));
                format!("at {objective} after {work} units of work in step {}", shared + 1)
            }
            None => format!("{} steps", steps.len()),
        };
        Fact { differs, ..Fact::new(Aspect::Course, "trajectory", [old, now].map(show)) }
    }

    fn further_figures(&self, both @ [old, new]: [&Outcome; 2]) -> Fact {
        let names = old.facts.keys().chain(new.facts.keys().filter(|_| self.is_whole));
        let mut figures =
            names.map(|name| (name, number("", both.map(|it| it.facts.get(name).copied()))));
        let shown = match figures.find(|(_, figure)| figure.differs) {
            Some((name, figure)) => {
                [figure.recorded, figure.now].map(|value| format!("{name}={value}"))
            }
            None => [(); 2].map(|()| format!("{} figures", old.facts.len())),
        };
        Fact::new(Aspect::Course, "facts", shown)
    }

    fn same_solution(&self, now: &Self) -> Fact {
        let old = &self.solution[0];
        let is_it = |hash: &String| hash.starts_with(old) && hash.is_empty() == old.is_empty();
        let new = now.solution.iter().find(|hash| is_it(hash)).unwrap_or(&now.solution[0]);
        let show =
            |hash: &String| if hash.is_empty() { "none".to_owned() } else { format!("{hash:.8}") };
        Fact { differs: !is_it(new), ..Fact::new(Aspect::Result, "solution", [old, new].map(show)) }
    }
}

pub(super) fn hash_as_sent(record: &Record) -> String {
    sha256(record.solution.as_ref().map_or("", |text| text.get()).as_bytes())
}

/// A harmless change in the order of a sum moves a number by less.
fn is_same_number(old: f64, new: f64) -> bool {
    (old - new).abs() <= ROUNDING * old.abs()
}

fn number(name: &'static str, values @ [old, new]: [Option<f64>; 2]) -> Fact {
    let differs = old.zip(new).map_or(old != new, |(old, new)| !is_same_number(old, new));
    let show = |value: Option<f64>| value.map_or("none".to_owned(), |it| it.to_string());
    Fact { differs, ..Fact::new(Aspect::Result, name, values.map(show)) }
}
