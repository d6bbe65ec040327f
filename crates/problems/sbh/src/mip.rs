//! The survey's orienteering model. In place of its subtour constraints, each oligo has a position
//! (Desrochers and Laporte 1991, doi:10.1016/0167-6377(91)90083-2).

use matheur_mip::{Column, Formulated, Model, Modelled, ones_at};

use crate::graph::Graph;
use crate::{Instance, Sbh, Solution};

const MAX_OLIGOS: usize = 1000;

impl Modelled for Sbh {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let (graph, mut model) = (Graph::new(instance), Model::default());
        let (depot, most) = (graph.depot, graph.depot as f64);
        if depot > MAX_OLIGOS {
            return Err(format!("the model takes at most {MAX_OLIGOS} oligos; try `best`"));
        }
        // A node that follows itself is left out.
        let follows: Vec<Vec<Column>> = (0..=depot)
            .map(|from| {
                (0..=depot).map(|to| model.binary(f64::from(to != from && to != depot))).collect()
            })
            .collect();
        let positions = Vec::from_iter((0..depot).map(|_| model.continuous(0.0, 1.0..=most)));
        let mut letters = Vec::new();
        for from in 0..=depot {
            model.row(1.0..=1.0, follows[from].iter().map(|&it| (it, 1.0)));
            model.row(1.0..=1.0, follows.iter().map(|it| (it[from], 1.0)));
            for to in (0..depot).filter(|&it| it != from) {
                letters.push((follows[from][to], graph.step(from, to) as f64));
                if from != depot {
                    let terms = [
                        (positions[from], 1.0),
                        (positions[to], -1.0),
                        (follows[from][to], most),
                        (follows[to][from], most - 2.0),
                    ];
                    model.row(f64::NEG_INFINITY..=most - 1.0, terms);
                }
            }
        }
        model.row(f64::NEG_INFINITY..=graph.length as f64, letters);
        let arcs = follows.clone();
        let encode = move |solution: &Solution| {
            let mut next: Vec<usize> = (0..=depot).collect();
            let round = [&[depot], &solution.order[..], &[depot]].concat();
            round.windows(2).for_each(|arc| next[arc[0]] = arc[1]);
            arcs.iter().zip(next).flat_map(|(leaving, to)| ones_at(leaving, &[to])).collect()
        };
        let formulated = Formulated::new(model, move |values| {
            let next = |&from: &usize| {
                follows[from].iter().position(|it| it.value(values) > 0.5).filter(|&it| it != depot)
            };
            let order = Vec::from_iter(std::iter::successors(next(&depot), next).take(depot));
            Some((order.len() as f64, Solution { order }))
        });
        Ok(formulated.with_encode(encode))
    }
}
