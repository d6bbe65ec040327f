//! `best` for `uflp` against a plain tabu search, by the time to the reference value once the file is read.

mod timing;

use std::time::Instant;

use matheur_cflp::{Instance as Sites, Uflp};
use matheur_core::{Problem, ReadOptions, Rng};
use matheur_data::Fetcher;
use timing::{Fallible, Instance, matheur, solve};

const CUTOFF: f64 = 2.0;
const SEEDS: u64 = 10;
/// The plain search has the tenure of ours, and closes three sites after so many steps without a gain.
const TENURE: usize = 20;
const STALL: usize = 200;

fn main() -> Fallible<()> {
    timing::run_parts(&[("tabu", |all| table(all, "ga").and(table(all, "gs")))])
}

fn table(all: &[Instance], half: &str) -> Fallible<()> {
    println!("\n| instance | best, ms | plain tabu search, ms |\n|---|--:|--:|");
    let mut ratios = Vec::new();
    let instances =
        all.iter().filter(|instance| instance.id.starts_with(&format!("koerkel-ghosh/{half}")));
    for (instance, value) in instances.filter_map(|instance| Some((instance, instance.value?))) {
        matheur(&["fetch", &instance.id])?;
        let text = std::fs::read_to_string(
            Fetcher::from_environment().cache().join("cflp").join(&instance.id),
        )?;
        let sites = Uflp::read(&text, &ReadOptions::default())?;
        let (mut ours, mut theirs) = (0.0, 0.0);
        for seed in 1..=SEEDS {
            let run =
                solve(instance, CUTOFF, &format!("--algo best --seed {seed} --target {value}"))?;
            ours += if run.stop == "target" { run.seconds } else { CUTOFF };
            theirs += plain_tabu(&sites, value, CUTOFF, &mut Rng::new(seed));
        }
        let milliseconds = 1e3 / SEEDS as f64;
        println!("| {} | {:.1} | {:.1} |", instance.id, ours * milliseconds, theirs * milliseconds);
        ratios.push((ours / theirs).ln());
    }
    let ratio = matheur_stats::mean(&ratios).unwrap_or(f64::NAN).exp();
    println!("\nIn the geometric mean, best takes {ratio:.2} of its time.");
    Ok(())
}

/// The seconds that a plain tabu search (Michel and Van Hentenryck 2004) takes to a cost, up to `cutoff`.
fn plain_tabu(instance: &Sites, target: f64, cutoff: f64, rng: &mut Rng) -> f64 {
    let started = Instant::now();
    let (mut state, sites) = (State::new(instance, rng), instance.sites());
    let (mut free_from, mut tenure, mut best, mut last_gain) =
        (vec![0; sites], 10, f64::INFINITY, 0);
    for step in 1.. {
        if state.cost <= target || step % 64 == 0 && started.elapsed().as_secs_f64() > cutoff {
            break;
        }
        let (mut site, mut least) = (0, f64::INFINITY);
        for (other, &free_from) in free_from.iter().enumerate() {
            let change = state.change(other);
            if change < least && (free_from <= step || state.cost + change < best) {
                (site, least) = (other, change);
            }
        }
        if step - last_gain > STALL {
            last_gain = step;
            for _ in 0..3 {
                let site = state.open[rng.below(state.open.len())];
                state.flip(site);
                free_from[site] = step + tenure;
            }
            continue;
        }
        state.flip(site);
        tenure = 2 + rng.below(TENURE);
        free_from[site] = step + tenure;
        if state.cost < best {
            (best, last_gain) = (state.cost, step);
        }
    }
    started.elapsed().as_secs_f64().min(cutoff)
}

/// Each customer's two nearest open sites, and what each site's flip saves or loses in service.
struct State<'a> {
    instance: &'a Sites,
    by_customer: Vec<Vec<f64>>,
    open: Vec<usize>,
    is_open: Vec<bool>,
    nearest: Vec<[usize; 2]>,
    savings: Vec<f64>,
    losses: Vec<f64>,
    cost: f64,
}

impl<'a> State<'a> {
    fn new(instance: &'a Sites, rng: &mut Rng) -> Self {
        let sites = instance.sites();
        let is_open: Vec<bool> = (0..sites).map(|site| site < 2 || rng.below(8) == 0).collect();
        let open: Vec<usize> = (0..sites).filter(|&site| is_open[site]).collect();
        let of_customer =
            |customer: usize| (0..sites).map(|site| instance.costs(site)[customer]).collect();
        let mut state = Self {
            instance,
            by_customer: (0..instance.customers()).map(of_customer).collect(),
            cost: open.iter().map(|&site| instance.fixed_costs()[site]).sum(),
            open,
            is_open,
            nearest: vec![[0; 2]; instance.customers()],
            savings: vec![0.0; sites],
            losses: vec![0.0; sites],
        };
        (0..instance.customers()).for_each(|customer| state.assign(customer, None));
        state
    }

    fn change(&self, site: usize) -> f64 {
        let fixed_cost = self.instance.fixed_costs()[site];
        if self.is_open[site] {
            self.losses[site] - fixed_cost
        } else {
            fixed_cost - self.savings[site]
        }
    }

    /// Two sites always stay open.
    fn flip(&mut self, site: usize) {
        if self.is_open[site] && self.open.len() == 2 {
            return;
        }
        self.is_open[site] ^= true;
        self.open.retain(|&other| other != site);
        self.open.extend(self.is_open[site].then_some(site));
        self.cost +=
            self.instance.fixed_costs()[site] * if self.is_open[site] { 1.0 } else { -1.0 };
        for (customer, &cost) in self.instance.costs(site).iter().enumerate() {
            let nearest = self.nearest[customer];
            if nearest.contains(&site)
                || self.is_open[site] && cost < self.by_customer[customer][nearest[1]]
            {
                self.assign(customer, Some(nearest));
            }
        }
    }

    fn assign(&mut self, customer: usize, before: Option<[usize; 2]>) {
        let costs = &self.by_customer[customer];
        let (mut nearest, mut least) = ([0; 2], [f64::INFINITY; 2]);
        for &site in &self.open {
            if costs[site] < least[0] {
                (nearest, least) = ([site, nearest[0]], [costs[site], least[0]]);
            } else if costs[site] < least[1] {
                (nearest[1], least[1]) = (site, costs[site]);
            }
        }
        let old = before.map_or(0.0, |[first, second]| {
            self.losses[first] -= costs[second] - costs[first];
            costs[first]
        });
        self.losses[nearest[0]] += least[1] - least[0];
        (self.nearest[customer], self.cost) = (nearest, self.cost + least[0] - old);
        if least[0] != old {
            for (saving, cost) in self.savings.iter_mut().zip(costs) {
                *saving += (least[0] - cost).max(0.0) - (old - cost).max(0.0);
            }
        }
    }
}
