//! The handling of a tour of 200 customers, by Algorithm 1, by the envelope and by the estimate.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use matheur_core::abilities::Generated;
use matheur_core::{Problem, ReadOptions, Rng};
use matheur_tsppdh::handling::{estimate, linear, quadratic};
use matheur_tsppdh::{Instance, Tsppdh};

type Evaluation = fn(&Instance, &[usize]) -> f64;

fn handling(criterion: &mut Criterion) {
    let text = Tsppdh::generate("tsppdh/200-1").expect("it is of the benchmark");
    let instance = Tsppdh::read(&text, &ReadOptions::default()).expect("a generated file is sound");
    let (mut shuffled, mut rng) = (vec![Vec::from_iter(1..=200); 1000], Rng::new(1));
    shuffled.iter_mut().for_each(|it| rng.shuffle(it));
    // A local search prices the neighbours of one tour, whose branches the processor learns in part.
    let mut neighbours = vec![shuffled[0].clone(); 1000];
    for tour in &mut neighbours {
        let customer = tour.remove(rng.below(200));
        tour.insert(rng.below(200), customer);
    }
    let evaluations: [(&str, Evaluation); 3] =
        [("quadratic", quadratic), ("linear", linear), ("estimate", estimate)];
    for (kind, tours) in [("neighbours", neighbours), ("shuffled", shuffled)] {
        for (name, evaluate) in evaluations {
            let mut tours = tours.iter().cycle();
            criterion.bench_function(&format!("{kind}/{name}"), |bencher| {
                bencher.iter(|| tours.next().map(|tour| evaluate(black_box(&instance), tour)));
            });
        }
    }
}

criterion_group!(benches, handling);
criterion_main!(benches);
