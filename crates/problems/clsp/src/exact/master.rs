//! The LP that mixes each item's plans within the capacities (Dzielinski and Gomory 1965), by the primal
//! simplex method with generalised upper bounds: each item has a key plan, so the system to be solved has
//! only a row for each full period.
//!
//! A plan that a node forbids stays in the basis at a fine, until it is driven out. Nothing is proved by
//! the LP: a bound is always the Lagrangian one at its prices.

use std::sync::Arc;

use super::pricing::{Plan, Pricer};
use super::system::{System, dot, subtract};
use crate::Instance;

/// A smaller share of a plan or of the capacity is noise.
const NOISE: f64 = 1e-9;
/// A fine that was paid is raised so many times, each time by this factor.
const RAISES: usize = 12;
const RAISE: f64 = 8.0;

/// A basic variable other than a key plan or a period's idle time.
#[derive(Clone)]
enum Extra {
    Plan(usize, Arc<Plan>),
    Overtime(usize),
}

#[derive(Clone)]
pub(super) struct Basis {
    keys: Vec<Arc<Plan>>,
    extras: Vec<Extra>,
    /// The periods without idle time, which are as many as the extras.
    full: Vec<usize>,
    /// The values of the extras.
    values: Vec<f64>,
}

enum Entering {
    Extra(Extra),
    /// The idle time of a full period, by its place.
    Idle(usize),
}

enum Leaving {
    Key(usize),
    Extra(usize),
    Idle(usize),
}

impl Basis {
    /// Each item's cheapest plan, with overtime where they do not fit.
    pub(super) fn first(instance: &Instance, pricer: &mut Pricer) -> Self {
        pricer.solve(&vec![0.0; instance.periods]);
        let keys =
            Vec::from_iter((0..instance.items.len()).map(|item| Arc::new(pricer.plan(item))));
        let is_full = |&period: &usize| {
            keys.iter().map(|it| it.loads[period]).sum::<f64>() > instance.capacity
        };
        let full = Vec::from_iter((0..instance.periods).filter(is_full));
        let extras = full.iter().map(|&it| Extra::Overtime(it)).collect();
        Self { keys, extras, values: vec![0.0; full.len()], full }
    }

    /// The item's plans with their shares.
    pub(super) fn mix(&self, item: usize) -> impl Iterator<Item = (&Plan, f64)> + Clone {
        let others =
            self.extras.iter().zip(&self.values).filter_map(move |(extra, &share)| match extra {
                Extra::Plan(owner, plan) if *owner == item => Some((&**plan, share)),
                _ => None,
            });
        let rest = 1.0 - others.clone().map(|it| it.1).sum::<f64>();
        others.chain([(&*self.keys[item], rest)]).filter(|it| it.1 > NOISE)
    }

    pub(super) fn bytes(&self) -> usize {
        (self.keys.len() + self.extras.len()) * 8 + self.extras.len() * 256
    }
}

#[derive(Clone)]
pub(super) struct Master<'a> {
    instance: &'a Instance,
    pub(super) pricer: Pricer<'a>,
    system: System,
    /// What a forbidden plan pays, and a unit of overtime.
    fines: [f64; 2],
    prices: Vec<f64>,
    /// For each extra and then the entering variable, the time that it takes beyond its key plan's.
    columns: Vec<f64>,
    idle: Vec<f64>,
    /// The rates at which a step uses up the idle times, and the key plans' shares beside those shares.
    idle_rates: Vec<f64>,
    keys: Vec<[f64; 2]>,
    numbers: Vec<f64>,
    pub(super) pivots: u64,
}

/// How a solve ended.
pub(super) struct Ending {
    /// The best of all prices, and that at the pricer's last.
    pub(super) bound: f64,
    pub(super) last_bound: f64,
    /// Whether the basis is optimal and pays no fine.
    pub(super) is_solved: bool,
}

impl<'a> Master<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let row = || vec![0.0; instance.periods];
        Self {
            instance,
            pricer: Pricer::new(instance),
            system: System::default(),
            fines: [0.0; 2],
            prices: row(),
            columns: Vec::new(),
            idle: row(),
            idle_rates: row(),
            keys: Vec::new(),
            numbers: Vec::new(),
            pivots: 0,
        }
    }

    /// Ends early at a bound of `cutoff`. `fine` is the first one for a forbidden plan.
    pub(super) fn solve(&mut self, basis: &mut Basis, fine: f64, cutoff: f64) -> Ending {
        let Instance { items, periods, capacity } = self.instance;
        let keys: f64 = basis.keys.iter().map(|it| it.cost).sum();
        self.fines = [fine, (fine + keys).max(NOISE) / capacity.max(NOISE)];
        let mut ending = Ending { bound: 0.0, last_bound: 0.0, is_solved: false };
        let mut raises = 0;
        for _ in 0..100 * (items.len() + periods) {
            if !self.refactor(basis) {
                break;
            }
            let entering = match self.misplaced_price(basis) {
                Some(entering) => Some(entering),
                None => {
                    let entering = self.price(basis, &mut ending);
                    if ending.bound >= cutoff {
                        break;
                    }
                    entering
                }
            };
            match entering {
                Some(entering) => {
                    if !self.pivot(basis, entering) {
                        break;
                    }
                }
                None if !self.pays_fine(basis) => return Ending { is_solved: true, ..ending },
                None if raises == RAISES => break,
                None => (self.fines, raises) = (self.fines.map(|it| RAISE * it), raises + 1),
            }
        }
        ending
    }

    fn cost(&self, item: usize, plan: &Plan) -> f64 {
        plan.cost + if plan.obeys(self.pricer.decided()[item]) { 0.0 } else { self.fines[0] }
    }

    fn pays_fine(&self, basis: &Basis) -> bool {
        let is_forbidden =
            |item: usize| basis.mix(item).any(|it| !it.0.obeys(self.pricer.decided()[item]));
        let is_late = |(extra, &value): (&Extra, &f64)| {
            matches!(extra, Extra::Overtime(_)) && value > 1e-4 * NOISE * self.instance.capacity
        };
        (0..basis.keys.len()).any(is_forbidden)
            || basis.extras.iter().zip(&basis.values).any(is_late)
    }

    fn push_column(&mut self, basis: &Basis, extra: &Extra) {
        match extra {
            Extra::Plan(item, plan) => {
                self.columns
                    .extend(plan.loads.iter().zip(&basis.keys[*item].loads).map(|(a, b)| a - b));
            }
            Extra::Overtime(period) => {
                self.columns.extend((0..self.instance.periods).map(|it| -f64::from(it == *period)));
            }
        }
    }

    /// Computes the basis's values and prices afresh. Fails if it is singular.
    fn refactor(&mut self, basis: &mut Basis) -> bool {
        let periods = self.instance.periods;
        self.columns.clear();
        basis.extras.iter().for_each(|it| self.push_column(basis, it));
        let entries =
            self.columns.chunks(periods).flat_map(|it| basis.full.iter().map(|&row| it[row]));
        if !self.system.factor(basis.full.len(), entries) {
            return false;
        }
        self.idle.fill(self.instance.capacity);
        basis.keys.iter().for_each(|it| subtract(1.0, &it.loads, &mut self.idle));
        basis.values.clear();
        basis.values.extend(basis.full.iter().map(|&row| self.idle[row]));
        self.system.solve(&mut basis.values);

        let mut savings = std::mem::take(&mut self.numbers);
        savings.clear();
        savings.extend(basis.extras.iter().map(|extra| match extra {
            Extra::Plan(item, plan) => {
                self.cost(*item, &basis.keys[*item]) - self.cost(*item, plan)
            }
            Extra::Overtime(_) => -self.fines[1],
        }));
        self.system.solve_transposed(&mut savings);
        self.prices.fill(0.0);
        basis.full.iter().zip(&savings).for_each(|(&row, &price)| self.prices[row] = price);
        self.numbers = savings;
        true
    }

    /// Idle time where a price is negative, or overtime where it is above the fine.
    fn misplaced_price(&mut self, basis: &Basis) -> Option<Entering> {
        let price = |place: usize| self.prices[basis.full[place]];
        let by_price = |a: &usize, b: &usize| price(*a).total_cmp(&price(*b));
        let (low, high) =
            ((0..basis.full.len()).min_by(by_price)?, (0..basis.full.len()).max_by(by_price)?);
        if price(low) < -1e-3 * NOISE * price(high).max(0.0) {
            return Some(Entering::Idle(low));
        } else if price(high) > (1.0 + 1e-6) * self.fines[1] {
            return Some(Entering::Extra(Extra::Overtime(basis.full[high])));
        }
        self.prices.iter_mut().for_each(|it| *it = it.max(0.0));
        None
    }

    /// Notes the bound at the prices, and returns the plan that saves most.
    fn price(&mut self, basis: &Basis, ending: &mut Ending) -> Option<Entering> {
        self.pricer.solve(&self.prices);
        let (mut total, mut best) = (0.0, (0.0, None));
        for (item, key) in basis.keys.iter().enumerate() {
            let (least, own) =
                (self.pricer.cost(item), self.cost(item, key) + dot(&key.loads, &self.prices));
            total += least;
            if own - least > f64::max(best.0, 1e-2 * NOISE * own) {
                best = (own - least, Some(item));
            }
        }
        let rent = self.instance.capacity * self.prices.iter().sum::<f64>();
        let rounding = (basis.keys.len() + 8 * self.instance.periods) as f64 * f64::EPSILON;
        ending.last_bound = (1.0 - rounding) * total - (1.0 + rounding) * rent;
        ending.bound = ending.bound.max(ending.last_bound);
        best.1.map(|item| Entering::Extra(Extra::Plan(item, Arc::new(self.pricer.plan(item)))))
    }

    fn pivot(&mut self, basis: &mut Basis, entering: Entering) -> bool {
        self.pivots += 1;
        let Some(leaving) = self.leaving(basis, &entering) else { return false };
        match entering {
            Entering::Extra(extra) => basis.extras.push(extra),
            Entering::Idle(place) => _ = basis.full.swap_remove(place),
        }
        match leaving {
            Leaving::Idle(period) => basis.full.push(period),
            Leaving::Extra(place) => _ = basis.extras.swap_remove(place),
            Leaving::Key(item) => {
                let heir = basis
                    .extras
                    .iter()
                    .position(|it| matches!(it, Extra::Plan(owner, _) if *owner == item));
                if let Some(Extra::Plan(_, plan)) = heir.map(|it| basis.extras.swap_remove(it)) {
                    basis.keys[item] = plan;
                }
            }
        }
        basis.values.resize(basis.extras.len(), 0.0);
        true
    }

    /// The ratio test. Times count as shares of the capacity, so that one tolerance serves all.
    fn leaving(&mut self, basis: &Basis, entering: &Entering) -> Option<Leaving> {
        let (periods, unit) = (self.instance.periods, self.instance.capacity.max(NOISE).recip());
        self.keys.clear();
        self.keys.resize(basis.keys.len(), [1.0, 0.0]);
        match entering {
            Entering::Extra(extra) => self.push_column(basis, extra),
            Entering::Idle(place) => {
                self.columns.extend((0..periods).map(|it| f64::from(it == basis.full[*place])))
            }
        }
        if let Entering::Extra(Extra::Plan(item, _)) = entering {
            self.keys[*item][1] = 1.0;
        }
        let Self { columns, numbers: rates, idle, idle_rates, keys, .. } = self;
        idle_rates.copy_from_slice(&columns[basis.extras.len() * periods..]);
        rates.clear();
        rates.extend(basis.full.iter().map(|&row| idle_rates[row]));
        self.system.solve(rates);

        let least_rate =
            NOISE * if matches!(entering, Entering::Extra(Extra::Plan(..))) { 1.0 } else { unit };
        let mut best = (f64::INFINITY, None);
        let mut consider = |value: f64, rate: f64, leaving: Leaving| {
            // The margin favours a large pivot among ties.
            let value = value.max(0.0) + 1e-14;
            if rate > least_rate && value < best.0 * rate {
                best = (value / rate, Some(leaving));
            }
        };
        for (place, (extra, column)) in basis.extras.iter().zip(columns.chunks(periods)).enumerate()
        {
            let (value, rate) = (basis.values[place], rates[place]);
            subtract(value, column, idle);
            subtract(rate, column, idle_rates);
            match extra {
                Extra::Plan(item, _) => {
                    keys[*item] = [keys[*item][0] - value, keys[*item][1] - rate];
                    consider(value, rate, Leaving::Extra(place));
                }
                Extra::Overtime(_) => consider(unit * value, unit * rate, Leaving::Extra(place)),
            }
        }
        basis.full.iter().for_each(|&row| idle_rates[row] = 0.0);
        (0..periods)
            .for_each(|it| consider(unit * idle[it], unit * idle_rates[it], Leaving::Idle(it)));
        keys.iter().enumerate().for_each(|(item, it)| consider(it[0], it[1], Leaving::Key(item)));
        best.1
    }
}
