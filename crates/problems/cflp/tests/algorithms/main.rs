//! The algorithms against independent truth, through the registry and so through the checker.

mod awkward;
mod decimals;
mod exact;
mod lagrangian;
mod magnitudes;
mod robust;
mod searches;
mod single;
mod subsets;

use matheur_cflp::{Best, BoxCflp, Cflp, EllipsoidCflp, Exact, Sscflp};
use matheur_core::{Budget, Event, Outcome, ReadOptions, Registry, Request, Status};
use matheur_mip::Mip;
use matheur_search::subproblems::corridor::Corridor;
use matheur_search::subproblems::restriction::{Blind, NextDescent, SteepestDescent, Tabu};
use matheur_search::subproblems::subset::{Bees, BeesMip, CrossEntropy, LocalSearchMip};
use matheur_testing::cases;

/// The last incumbent at each amount of work, with its objective and solution.
type Trajectory = Vec<(u64, f64, serde_json::Value)>;

fn orlib() -> ReadOptions {
    ReadOptions { format: Some("orlib".into()), ..Default::default() }
}

#[derive(Clone, Copy)]
struct Setup {
    problem: &'static str,
    threads: usize,
}

const PLAIN: Setup = Setup { problem: "cflp", threads: 1 };

fn run(
    text: &str,
    algorithm: &str,
    settings: &[(&str, &str)],
    work: Option<u64>,
) -> (Outcome, Trajectory) {
    PLAIN.run(text, algorithm, settings, work)
}

impl Setup {
    fn run(
        self,
        text: &str,
        algorithm: &str,
        settings: &[(&str, &str)],
        work: Option<u64>,
    ) -> (Outcome, Trajectory) {
        let registry = Registry::default()
            .with::<Cflp, Mip>()
            .with::<Cflp, matheur_cflp::WeakMip>()
            .with::<Cflp, Exact>()
            .with::<Cflp, Best>()
            .with::<Cflp, matheur_cflp::Lagrangian>()
            .with::<Cflp, Blind>()
            .with::<Cflp, SteepestDescent>()
            .with::<Cflp, NextDescent>()
            .with::<Cflp, Tabu>()
            .with::<Cflp, Bees>()
            .with::<Cflp, BeesMip>()
            .with::<Cflp, LocalSearchMip>()
            .with::<Cflp, CrossEntropy>()
            .with::<Cflp, Corridor>()
            .with::<Sscflp, Mip>()
            .with::<Sscflp, Exact>()
            .with::<Sscflp, Best>()
            .with::<Sscflp, Corridor>()
            .with::<BoxCflp, Mip>()
            .with::<BoxCflp, Exact>()
            .with::<BoxCflp, Best>()
            .with::<BoxCflp, Corridor>()
            .with::<EllipsoidCflp, Mip>()
            .with::<EllipsoidCflp, Best>()
            .with::<EllipsoidCflp, Corridor>();
        let family = registry.family(self.problem).unwrap();
        let settings: Vec<_> =
            settings.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        let info = family.algorithm(algorithm).unwrap();
        let parameters = info.values(&settings).unwrap();
        let request = Request {
            threads: self.threads,
            ..Request::new(info, parameters, 1, Budget { seconds: None, work })
        };
        let mut trajectory = Trajectory::new();
        let outcome = family.load(text, &orlib()).unwrap().run(&request, &mut |event| {
            if let Event::Incumbent { work, objective, solution, .. } = event {
                trajectory.pop_if(|(last_work, ..)| *last_work == work);
                trajectory.push((work, objective, serde_json::from_str(solution.get()).unwrap()));
            }
        });
        assert_eq!(outcome.error, None, "{algorithm} on\n{text}");
        (outcome, trajectory)
    }

    fn assert_proves(self, text: &str, algorithm: &str, optimum: Option<f64>) {
        let (outcome, trajectory) = self.run(text, algorithm, &[], None);
        let found = trajectory.last().map(|it| it.1);
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(outcome.status, status, "{algorithm} on\n{text}");
        assert!(
            optimum.zip(found).is_none_or(|(a, b)| is_close(a, b)),
            "{algorithm}: {found:?}, not {optimum:?}, on\n{text}"
        );
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(1.0)
}
