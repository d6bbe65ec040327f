//! What the runner hears of a run, on a problem whose solution is its own cost.

use std::cell::RefCell;

use matheur_core::{
    About, Algorithm, Budget, Check, Conclusion, Event, Outcome, Problem, ReadOptions, Registry,
    Request, Run, Sense, Status, Stop,
};
use matheur_text::ReadError;

struct Least;

impl Problem for Least {
    const NAME: &'static str = "least";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About::new("", "", "", "");
    const FORMATS: &'static [&'static str] = &[];
    type Instance = ();
    type Solution = f64;

    fn read(_: &str, _: &ReadOptions) -> Result<(), ReadError> {
        Ok(())
    }

    fn write((): &()) -> String {
        String::new()
    }

    fn check((): &(), &cost: &f64) -> Check {
        let violations = Vec::from_iter((cost < 0.0).then(|| "it is negative".to_owned()));
        Check { objective: Some(cost), violations }
    }
}

type Script = Box<dyn FnOnce(&mut Run<f64>) -> Result<Conclusion, Stop>>;

thread_local! {
    static SCRIPT: RefCell<Option<Script>> = RefCell::default();
    static HEARD: RefCell<Vec<f64>> = RefCell::default();
}

struct Scripted;

impl Algorithm<Least> for Scripted {
    const NAME: &'static str = "scripted";
    const SUMMARY: &'static str = "";
    const WORK: &'static str = "";
    type Parameters = ();

    fn solve((): &(), (): &(), run: &mut Run<f64>) -> Result<Conclusion, Stop> {
        SCRIPT.take().unwrap()(run)
    }
}

fn outcome(script: impl FnOnce(&mut Run<f64>) -> Result<Conclusion, Stop> + 'static) -> Outcome {
    SCRIPT.set(Some(Box::new(script)));
    HEARD.take();
    let registry = Registry::default().with::<Least, Scripted>();
    let family = registry.family(Least::NAME).unwrap();
    let algorithm = &family.algorithms[0];
    let request = Request::new(algorithm, algorithm.values(&[]).unwrap(), 1, Budget::default());
    family.load("", &ReadOptions::default()).unwrap().run(&request, &mut |event| {
        if let Event::Incumbent { objective, .. } = event {
            HEARD.with_borrow_mut(|heard| heard.push(objective));
        }
    })
}

fn heard() -> Vec<f64> {
    HEARD.with_borrow(Vec::clone)
}

#[test]
fn a_nested_subproblem_passes_each_gain_on_at_once_and_only_once() {
    let outcome = outcome(|run| {
        run.offer(9.0, 9.0)?;
        run.delegate(1, false, |middle| {
            let nested = middle.delegate(1, false, |inner| {
                inner.offer(10.0, 10.0)?;
                inner.offer(8.0, 8.0)?;
                assert_eq!(heard(), [9.0, 8.0]);
                inner.offer(7.0, 7.0)
            });
            nested.map(drop)
        })?;
        assert_eq!(run.incumbent(), Some(&(7.0, 7.0)));
        Ok(Conclusion::Unproved)
    });
    assert_eq!((heard(), outcome.stop), (vec![9.0, 8.0, 7.0], Stop::Finished));
}

#[test]
fn a_solution_that_was_passed_on_is_checked_and_kept() {
    let outcome = outcome(|run| {
        let (result, _) =
            run.watch(run.inner(None), |inner| inner.offer(5.0, 5.0).and(inner.offer(-1.0, -1.0)));
        assert_eq!(run.incumbent(), None);
        result.map(|()| Conclusion::Unproved)
    });
    assert_eq!((heard(), outcome.status), (vec![5.0], Status::Feasible));
}

#[test]
fn a_native_proof_holds_to_the_tie_and_a_solvers_to_its_tolerance() {
    for (bound, is_of_solver, status, reported) in [
        (999.999_999_5, false, Status::Optimal, Some(1000.0)),
        (999.9995, false, Status::Feasible, Some(999.9995)),
        (1000.0005, false, Status::Feasible, None),
        (999.9995, true, Status::Optimal, Some(1000.0)),
    ] {
        let outcome = outcome(move |run| {
            run.delegate(1, true, |inner| {
                if is_of_solver {
                    inner.rely_on_solver();
                }
                inner.prove_bound(bound);
                inner.offer(1000.0, 1000.0)
            })?;
            Ok(Conclusion::Proved)
        });
        assert_eq!((outcome.status, outcome.bound), (status, reported), "{bound}");
    }
}

#[test]
fn the_algorithm_decides_among_equal_solutions() {
    let [found, chosen] = [5.0, 5.0 + 1e-15];
    outcome(move |run| {
        run.watch(run.inner(None), |inner| inner.offer(found, found)).0?;
        run.offer(chosen, chosen).map(|()| Conclusion::Unproved)
    });
    assert_eq!(heard(), [found, chosen]);
}
