//! The price of robustness in facility location: section 2.3.2 of Caserta's survey. Each level of
//! protection is solved, and its solution is tried on random demand.

mod report;

use std::num::NonZeroU16;

use matheur_cflp::{BoxCflp, EllipsoidCflp, simulate};
use matheur_core::Problem;
use matheur_report::Report;
use matheur_suite::{Failure, InstanceName, Solving, Suite};

use report::Protection;

pub struct Simulation {
    pub instance: InstanceName,
    /// The values of omega to try, where the instance's options give none.
    pub levels: Vec<f64>,
    pub algorithm: String,
    /// For each level.
    pub time_limit: f64,
    pub samples: u64,
    pub seed: u64,
}

impl Simulation {
    pub fn run(&self, suite: &Suite) -> Result<Report, Failure> {
        let InstanceName { instance, problem, options, .. } = &self.instance;
        let both = vec![BoxCflp::NAME, EllipsoidCflp::NAME];
        let problems = problem.as_deref().map_or(both, |named| vec![named]);
        let mut levels = options.get("omega").map_or(self.levels.clone(), |&omega| vec![omega]);
        // The price is measured against no protection.
        levels.push(0.0);
        levels.sort_by(f64::total_cmp);
        levels.dedup();

        let mut rows = Vec::new();
        for problem in problems {
            for &omega in &levels {
                let row = self.protect(suite, problem, omega)?;
                suite.note(format_args!("{problem}, omega {omega}: {}", row.status));
                let is_safe = row.risk.is_some_and(|risk| risk.failures == 0);
                rows.push(row);
                if is_safe {
                    break;
                }
            }
        }
        let deviation = match options.get("deviation") {
            Some(share) => format!("{share} of their size"),
            None => "0.1 of their size, unless the file says otherwise".to_owned(),
        };
        let method = format!(
            "Solved by {} with at most {} s each, for demands that deviate by up to {deviation}.",
            self.algorithm, self.time_limit
        );
        Ok(report::report(instance, &method, self.samples, &rows)?)
    }

    fn protect(&self, suite: &Suite, problem: &str, omega: f64) -> Result<Protection, Failure> {
        let mut name = self.instance.as_problem(problem);
        name.options.insert("omega".to_owned(), omega);
        let (run_instance, family) = suite.run_instance(&name)?;
        let loaded = run_instance.load(family)?;
        let solving = Solving {
            algo: self.algorithm.clone(),
            seed: self.seed,
            time_limit: Some(self.time_limit),
            max_work: None,
            target: None,
            threads: NonZeroU16::MIN,
            parameters: None,
            set: Vec::new(),
        };
        let solved = suite.solve_run_instance(run_instance, &solving)?;
        solved.outcome()?;
        let record = solved.record;
        let solution = record.solution.and_then(|text| serde_json::from_str(text.get()).ok());
        let risk =
            (loaded.data().downcast_ref().zip(solution)).and_then(|(uncertain, solution)| {
                simulate(uncertain, &solution, self.samples, self.seed)
            });
        let (status, worst_objective) = (record.outcome.status, record.outcome.objective);
        Ok(Protection { problem: problem.to_owned(), omega, status, worst_objective, risk })
    }
}
