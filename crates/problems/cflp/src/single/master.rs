//! The Lagrangian dual of a node whose sites are all decided, solved by column generation in a box
//! around the best multipliers (Marsten, Hogan and Blankenship 1975). Where capacities are tight, the
//! volume algorithm stalls far below this bound.
//!
//! The master LP has a row for each waiting customer, and one for each site that can take any. Its
//! columns are the unit vectors, the customers' negative unit vectors, and then the loads of sites.

use matheur_core::simd::{Block, LANES};
use matheur_core::{Run, Stop};
use matheur_search::exact::volume::Relaxation as _;

use super::node::Load;
use super::relaxation::Relaxation;
use super::simplex::Simplex;

// These set the speed, never the answer.
/// A larger LP is too slow for a dense inverse.
pub(super) const MAX_ROWS: usize = 600;
const MAX_ROUNDS: usize = 300;
/// As shares of the gap to the goal: the first box, the least gain of a column, and the accuracy sought.
const FIRST_RADIUS: f64 = 0.1;
const LEAST_GAIN: f64 = 1e-3;
const ACCURACY: f64 = 0.1;
/// The box no longer binds when its columns serve less than this share of one customer.
const UNSERVED: f64 = 0.05;
const INHERITED_PER_ROW: usize = 2;

pub(super) struct Master<'r, 'a> {
    relaxation: &'r mut Relaxation<'a>,
    simplex: Simplex,
    /// The customers and then the sites of the rows.
    waiting: Vec<usize>,
    sites: Vec<usize>,
    customer_rows: Vec<usize>,
    /// The site and the links of each load's column.
    loads: Vec<(usize, Vec<usize>)>,
}

impl<'r, 'a> Master<'r, 'a> {
    /// Starts with those of the `known` loads that still fit.
    pub(super) fn new(relaxation: &'r mut Relaxation<'a>, known: &[Load]) -> Self {
        let (waiting, sites) = relaxation.undecided();
        let mut customer_rows = vec![0; relaxation.assigned.len()];
        waiting.iter().enumerate().for_each(|(row, &it)| customer_rows[it] = row);
        // Against cycling, each row is loosened by a little of its own.
        let loosened = |row: usize| {
            let little = 1e-5 * (1.0 + (row as f64 * 0.618_033_988_7).fract());
            if row < waiting.len() { 1.0 - little } else { 1.0 + little }
        };
        let right_side = (0..waiting.len() + sites.len()).map(loosened).collect();
        let mut simplex = Simplex::new(right_side, matheur_core::simd::current().1);
        for row in 0..waiting.len() {
            simplex.add(0.0, -1.0, [row], f64::INFINITY);
        }
        let mut master =
            Self { relaxation, simplex, waiting, sites, customer_rows, loads: Vec::new() };
        for load in known {
            if let Some(links) = master.relaxation.links_of(load) {
                master.add(load.site, links, f64::INFINITY);
            }
        }
        master
    }

    /// Improves `centre` until its value reaches `goal` or is about optimal.
    pub(super) fn climb<S>(
        &mut self,
        centre: &mut [Block],
        goal: f64,
        run: &mut Run<S>,
    ) -> Result<(), Stop> {
        let (mut trial, mut subgradient) = (centre.to_vec(), centre.to_vec());
        let mut value = self.relaxation.evaluate(centre, &mut subgradient);
        self.add_last_loads(f64::INFINITY);
        let gap = |value: f64| {
            (goal - value).min(0.01 * value.abs()).max(1e-5 * value.abs()).max(1e-12 * goal)
        };
        let (mut radius, mut is_moved) = (FIRST_RADIUS * gap(value), true);
        for _ in 0..MAX_ROUNDS {
            if value >= goal {
                break;
            }
            let sides = self.sides(centre, radius);
            if is_moved {
                let lower = self.simplex.duals.len();
                let costs = |(row, it): (usize, &[f64; 2])| [(lower + row, -it[0]), (row, it[1])];
                self.simplex.reprice(sides.iter().enumerate().flat_map(costs));
            }
            if !self.simplex.solve(LEAST_GAIN * gap(value), run)? {
                break;
            }
            for ((&customer, dual), side) in
                self.waiting.iter().zip(&self.simplex.duals).zip(&sides)
            {
                trial[customer / LANES].0[customer % LANES] = dual.max(side[0]).min(side[1]) as f32;
            }
            let model = self.relaxation.settled_cost() + self.simplex.duals.iter().sum::<f64>();
            let found = self.relaxation.evaluate(&trial, &mut subgradient);
            let is_exhausted = !self.add_last_loads(-LEAST_GAIN * gap(value));
            let (promised, gained) = (model - value, found - value);
            is_moved = gained > 0.0;
            if is_moved {
                value = found;
                centre.copy_from_slice(&trial);
            }
            let is_close = is_exhausted || model - value < ACCURACY * gap(value);
            if is_close && self.unserved(&sides) < UNSERVED {
                break;
            }
            if is_close || gained > 0.5 * promised {
                // Multipliers must stay finite in single precision.
                (radius, is_moved) = ((2.0 * radius).min(1e25), true);
            } else if gained < -2.0 * promised {
                (radius, is_moved) = (0.7 * radius, true);
            }
        }
        Ok(())
    }

    /// Makes the LP's solution the relaxation's primal estimate, and returns the most promising loads.
    pub(super) fn finish(self) -> Vec<Load> {
        let first = self.simplex.duals.len() + self.waiting.len();
        let used = self.simplex.solution().filter(|it| it.0 >= first);
        self.relaxation
            .set_shares(used.map(|(column, share)| (&self.loads[column - first].1[..], share)));
        self.relaxation.effort += self.simplex.effort / 8;

        let mut order: Vec<usize> = (0..self.loads.len()).collect();
        order.sort_by(|a, b| {
            self.simplex.reduced(first + a).total_cmp(&self.simplex.reduced(first + b))
        });
        let load = |index: usize| {
            let (site, ref links) = self.loads[index];
            Load {
                site,
                customers: links
                    .iter()
                    .map(|&it| self.relaxation.links[it].customer as u32)
                    .collect(),
            }
        };
        order.into_iter().take(INHERITED_PER_ROW * self.simplex.duals.len()).map(load).collect()
    }

    /// The least and the largest multiplier of each waiting customer.
    fn sides(&self, centre: &[Block], radius: f64) -> Vec<[f64; 2]> {
        let middles = self.waiting.iter().map(|it| f64::from(centre[it / LANES].0[it % LANES]));
        middles.map(|it| [(it - radius).max(0.0), it + radius]).collect()
    }

    /// How much of the LP's solution leans on the box. Serving a customer twice does not.
    fn unserved(&self, sides: &[[f64; 2]]) -> f64 {
        let is_boxed = |column: usize| match column.checked_sub(self.simplex.duals.len()) {
            None => column < sides.len(),
            Some(row) => sides.get(row).is_some_and(|side| side[0] > 0.0),
        };
        self.simplex.solution().filter(|it| is_boxed(it.0)).map(|it| it.1).sum()
    }

    /// Adds the last relaxed solution's loads with a reduced cost below `limit`, and says whether there were any.
    fn add_last_loads(&mut self, limit: f64) -> bool {
        let before = self.loads.len();
        for index in 0..self.sites.len() {
            let site = self.sites[index];
            self.add(site, self.relaxation.taken(site).to_vec(), limit);
        }
        self.loads.len() > before
    }

    fn add(&mut self, site: usize, links: Vec<usize>, limit: f64) {
        let taken = || links.iter().map(|&it| &self.relaxation.links[it]);
        let site_row = self.waiting.len() + self.sites.partition_point(|&it| it < site);
        let rows = taken().map(|it| self.customer_rows[it.customer]).chain([site_row]);
        if self.simplex.add(taken().map(|it| it.cost).sum(), 1.0, rows, limit) {
            self.loads.push((site, links));
        }
    }
}
