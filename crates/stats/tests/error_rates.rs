//! Simulated studies: how often is a difference found where there is none, and where there is one?

use matheur_core::Rng;
use matheur_stats::{Comparison, Method};

const STUDIES: usize = 1000;

fn bell(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.between(0.0, 1.0)).sum::<f64>() - 6.0
}

/// Like a heuristic's gaps: often exactly 0, and sometimes large.
fn skewed(rng: &mut Rng) -> f64 {
    bell(rng).max(0.0).powi(3)
}

/// The share of studies that name any difference, and the share that an ANOVA decides. The first
/// algorithm's results are lower by `edge`.
fn simulate(
    instances: usize,
    algorithms: usize,
    noise: fn(&mut Rng) -> f64,
    edge: f64,
) -> (f64, f64) {
    let mut rng = Rng::new((instances * algorithms) as u64);
    let (mut different, mut parametric) = (0, 0);
    for _ in 0..STUDIES {
        let mut row = |_| {
            let level = rng.between(0.0, 3.0);
            let mean_of_seeds = |algorithm| {
                level + (0..3).map(|_| noise(&mut rng)).sum::<f64>() / 3.0
                    - if algorithm == 0 { edge } else { 0.0 }
            };
            (0..algorithms).map(mean_of_seeds).collect()
        };
        let table: Vec<Vec<f64>> = (0..instances).map(&mut row).collect();
        let comparison = Comparison::new(&table, false).unwrap();
        different += usize::from(comparison.pairs.iter().any(|it| it.winner.is_some()));
        parametric += usize::from(comparison.method == Method::Parametric);
    }
    (different as f64 / STUDIES as f64, parametric as f64 / STUDIES as f64)
}

#[test]
fn an_algorithm_differs_from_itself_in_about_five_percent_of_studies() {
    let mut total = 0.0;
    let designs = [(12, 2), (30, 2), (80, 2), (20, 3)];
    for (instances, algorithms) in designs {
        for (name, noise) in [("bell", bell as fn(&mut Rng) -> f64), ("skewed", skewed)] {
            let (rate, parametric) = simulate(instances, algorithms, noise, 0.0);
            println!("{instances} × {algorithms}, {name}: {rate}; ANOVA decides {parametric}");
            // Three standard errors above 5%.
            assert!((0.01..0.071).contains(&rate), "{instances} × {algorithms}, {name}: {rate}");
            total += rate;
        }
    }
    assert!(total / (2 * designs.len()) as f64 <= 0.055);
}

#[test]
fn a_real_edge_is_found_by_the_test_that_fits() {
    let (rate, parametric) = simulate(30, 2, bell, 0.7);
    assert!(rate > 0.95 && parametric > 0.8, "{rate} {parametric}");
    let (rate, parametric) = simulate(80, 2, skewed, 0.7);
    assert!(rate > 0.9 && parametric < 0.2, "{rate} {parametric}");
}

#[test]
fn the_pairs_of_a_control_keep_their_error_rate_together() {
    for (instances, noise) in [(20, bell as fn(&mut Rng) -> f64), (12, skewed)] {
        let mut rng = Rng::new(1);
        let errs = |_: &usize| {
            let row = |_| (0..4).map(|_| noise(&mut rng) + noise(&mut rng)).collect();
            let table: Vec<Vec<f64>> = (0..instances).map(row).collect();
            let comparison = Comparison::new(&table, false).unwrap().with_control(1);
            comparison.pairs.iter().any(|pair| pair.winner.is_some())
        };
        let errors = (0..STUDIES / 2).filter(errs).count();
        // Three standard errors above 5%.
        assert!((5..40).contains(&errors), "{errors}");
    }
}

#[test]
fn the_fewest_instances_are_enough_and_one_less_is_not() {
    let wins = |instances: usize, control: Option<usize>| {
        let table = vec![vec![1.0, 2.0, 3.0, 4.0]; instances];
        let all = Comparison::new(&table, false).unwrap();
        control.into_iter().fold(all, Comparison::with_control).beaten_by(0).len()
    };
    for (pairs, control) in [(6, None), (3, Some(0))] {
        let fewest = matheur_stats::fewest_instances(pairs);
        assert_eq!([wins(fewest - 1, control), wins(fewest, control)], [0, 3]);
    }
}
