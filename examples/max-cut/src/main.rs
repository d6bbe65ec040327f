//! The whole `matheur` command line with one more problem, the maximum cut, and two algorithms for it.

use matheur::mip::{Column, Formulated, Mip, Model, Modelled, Solver};
use matheur::search::metaheuristics::tabu::{Flips, Restart, TabuSearch};
use matheur::search::mip_heuristics::register_via_model;
use matheur::text::{ReadError, Tokens};
use matheur::{About, Algorithm, Check, Conclusion, Problem, ReadOptions, Run, Sense, Stop};

struct Graph {
    nodes: usize,
    edges: Vec<(usize, usize)>,
}

/// The side of each node.
type Cut = Vec<bool>;

struct MaxCut;

impl Problem for MaxCut {
    const NAME: &'static str = "max-cut";
    const SENSE: Sense = Sense::Maximise;
    const ABOUT: About =
        About::new("The maximum cut", "the number of nodes; each edge", "[true, false]", "by node");
    type Instance = Graph;
    type Solution = Cut;

    fn read(text: &str, _: &ReadOptions) -> Result<Graph, ReadError> {
        let mut tokens = Tokens::new(text);
        let nodes = tokens.size("the number of nodes", 100_000)?;
        let mut edges = Vec::new();
        while tokens.peek().is_some() {
            edges.push((tokens.size("a node", nodes)? - 1, tokens.size("a node", nodes)? - 1));
        }
        // A loop is in no cut.
        edges.retain(|(from, to)| from != to);
        Ok(Graph { nodes, edges })
    }

    fn write(graph: &Graph) -> String {
        let edges = graph.edges.iter().map(|(from, to)| format!("{} {}\n", from + 1, to + 1));
        format!("{}\n{}", graph.nodes, edges.collect::<String>())
    }

    fn check(graph: &Graph, cut: &Cut) -> Check {
        if cut.len() != graph.nodes {
            return Check { objective: None, violations: vec!["each node needs a side".into()] };
        }
        let crossing = graph.edges.iter().filter(|&&(from, to)| cut[from] != cut[to]);
        Check { objective: Some(crossing.count() as f64), violations: Vec::new() }
    }
}

impl Modelled for MaxCut {
    fn formulate(graph: &Graph) -> Result<Formulated<'_, Cut>, String> {
        let mut model = Model::default();
        let sides: Vec<Column> = (0..graph.nodes).map(|_| model.binary(0.0)).collect();
        for &(from, to) in &graph.edges {
            let (crosses, from, to) = (model.binary(1.0), sides[from], sides[to]);
            model.row(f64::NEG_INFINITY..=0.0, [(crosses, 1.0), (from, -1.0), (to, -1.0)]);
            model.row(f64::NEG_INFINITY..=2.0, [(crosses, 1.0), (from, 1.0), (to, 1.0)]);
        }
        Ok(Formulated::new(model, move |values| {
            let cut = sides.iter().map(|side| side.value(values) > 0.5).collect();
            let walk = Walk { graph, cut };
            Some((walk.objective()?, walk.cut))
        }))
    }
}

/// A cut under tabu search, in which a move takes one node to the other side.
struct Walk<'a> {
    graph: &'a Graph,
    cut: Cut,
}

impl Flips<Cut> for Walk<'_> {
    fn bits(&self) -> &[bool] {
        &self.cut
    }

    fn flip(&mut self, node: usize) {
        self.cut[node] = !self.cut[node];
    }

    fn choose(&mut self, is_allowed: &dyn Fn(usize) -> bool, _: &mut Run<Cut>) -> Option<usize> {
        let mut gains = vec![0; self.graph.nodes];
        for &(from, to) in &self.graph.edges {
            let gain = if self.cut[from] == self.cut[to] { 1 } else { -1 };
            gains[from] += gain;
            gains[to] += gain;
        }
        (0..self.graph.nodes).filter(|&node| is_allowed(node)).max_by_key(|&node| gains[node])
    }

    fn objective(&self) -> Option<f64> {
        let crosses = |&&(from, to): &&(usize, usize)| self.cut[from] != self.cut[to];
        Some(self.graph.edges.iter().filter(crosses).count() as f64)
    }

    fn solution(&self) -> Cut {
        self.cut.clone()
    }
}

struct Tabu;

impl Algorithm<MaxCut> for Tabu {
    const NAME: &'static str = "tabu";
    const SUMMARY: &'static str = "Tabu search with path relinking";
    const WORK: &'static str = "moves";
    type Parameters = TabuSearch;

    fn solve(graph: &Graph, tabu: &TabuSearch, run: &mut Run<Cut>) -> Result<Conclusion, Stop> {
        tabu.search(&mut Walk { graph, cut: vec![false; graph.nodes] }, Restart::Relink, run)
    }
}

struct FreeHalf;

impl Algorithm<MaxCut> for FreeHalf {
    const NAME: &'static str = "free-half";
    const SUMMARY: &'static str = "Fixes a random half of the incumbent, and solves the rest";
    const WORK: &'static str = "subproblems";
    type Parameters = ();

    fn solve(graph: &Graph, _: &(), run: &mut Run<Cut>) -> Result<Conclusion, Stop> {
        run.offer(0.0, vec![false; graph.nodes])?;
        loop {
            run.spend()?;
            let Formulated { mut model, mut decode, .. } =
                MaxCut::formulate(graph).map_err(|cause| run.fail(cause))?;
            let cut = run.incumbent().map(|(_, cut)| cut.clone()).unwrap_or_default();
            for (column, side) in model.columns().zip(cut).filter(|_| run.rng().below(2) == 0) {
                model.fix(column, f64::from(side));
            }
            run.delegate(100, false, |inner| {
                Solver::Highs.solve(&model, None, inner, &mut decode).map(drop)
            })?;
        }
    }
}

fn main() -> std::process::ExitCode {
    let own = matheur::registry().with::<MaxCut, Tabu>().with::<MaxCut, FreeHalf>();
    // The model also gives local branching, RINS and the other matheuristics for any MIP.
    matheur::main(register_via_model::<MaxCut>(own.with::<MaxCut, Mip>()))
}
