//! The 0-1 knapsack over the sites: the cheapest set whose capacity covers the demand.

use std::hint::select_unpredictable;

use super::Fixing;

/// Past this many states, the dynamic program settles for a bound.
const MAX_STATES: usize = 4096;
/// Items are sorted only as they are needed, at least this many at a time.
const BATCH: usize = 16;
const NO_CHANGE: u32 = u32::MAX;

/// A selection that differs from the greedy one by a chain of changes.
#[derive(Clone, Copy)]
struct State {
    capacity: f64,
    cost: f64,
    change: u32,
}

/// It ends a list in a merge.
const END: State = State { capacity: f64::NEG_INFINITY, cost: 0.0, change: NO_CHANGE };

#[derive(Clone)]
pub(crate) struct Cover {
    capacities: Vec<f64>,
    pub(crate) needed: f64,
    /// All capacities are equal, so the cheapest sites are the best.
    is_uniform: bool,
    /// Whether each site is in the last solution.
    pub(crate) chosen: Vec<bool>,
    /// The last LP relaxation's value, and its price of a unit of capacity.
    relaxed: (f64, f64),
    /// The last fixings, and the sites that they do not close. An ascent keeps them for many calls.
    fixings: Vec<Fixing>,
    active: Vec<usize>,
    /// The undecided sites, each with its cost per unit of capacity.
    items: Vec<(f64, usize)>,
    /// So many of them are in order, and no later one has a lower rate.
    sorted: usize,
    /// The length of the last greedy selection, as a guess at the next.
    taken: usize,
    states: Vec<State>,
    flipped: Vec<State>,
    merged: Vec<State>,
    /// Links of the chains: a site that is flipped, and the link before.
    changes: Vec<(usize, u32)>,
}

impl Cover {
    pub(crate) fn new(capacities: Vec<f64>, needed: f64) -> Self {
        Self {
            is_uniform: capacities.iter().all(|&it| it == capacities[0]),
            chosen: vec![false; capacities.len()],
            fixings: vec![Fixing::Closed; capacities.len()],
            active: Vec::new(),
            capacities,
            needed,
            relaxed: (0.0, 0.0),
            items: Vec::new(),
            sorted: 0,
            taken: 0,
            states: Vec::new(),
            flipped: Vec::new(),
            merged: Vec::new(),
            changes: Vec::new(),
        }
    }

    /// A lower bound on the least cost, infinite if the demand cannot be covered. It is the cost
    /// of `chosen` unless the states overflow.
    pub(crate) fn solve(&mut self, costs: &[f64], fixings: &[Fixing]) -> f64 {
        self.estimate(costs, fixings, 0.0)
    }

    /// As `solve`, but quicker, and up to `slack` too high.
    pub(crate) fn estimate(&mut self, costs: &[f64], fixings: &[Fixing], slack: f64) -> f64 {
        self.search(costs, fixings, slack, None)
    }

    /// Given `enough`, it only asks whether the least cost reaches that, and leaves `chosen` unusable.
    fn search(
        &mut self,
        costs: &[f64],
        fixings: &[Fixing],
        slack: f64,
        enough: Option<f64>,
    ) -> f64 {
        let (cost, missing) = self.list_items(costs, fixings);
        self.relaxed = (cost, 0.0);
        if missing <= 0.0 {
            return cost;
        }
        self.sorted = 0;
        let mut greedy = State { capacity: 0.0, cost, change: NO_CHANGE };
        for taken in 1..=self.items.len() {
            if taken > self.sorted {
                self.sort_more(self.taken.max(self.sorted) + BATCH);
            }
            let (rate, site) = self.items[taken - 1];
            self.chosen[site] = true;
            greedy.capacity += self.capacities[site];
            greedy.cost += costs[site];
            if greedy.capacity >= missing {
                self.taken = taken;
                self.relaxed = (greedy.cost - rate * (greedy.capacity - missing), rate);
                if self.is_uniform {
                    return greedy.cost;
                }
                return self.expand(costs, greedy, missing, slack, enough);
            }
        }
        f64::INFINITY
    }

    /// Chooses the sites that are open or cost nothing, and lists the other free ones. Returns the
    /// cost of the former, and the capacity that is still missing.
    fn list_items(&mut self, costs: &[f64], fixings: &[Fixing]) -> (f64, f64) {
        if fixings.iter().zip(&self.fixings).fold(false, |differs, (a, b)| differs | (a != b)) {
            self.fixings.copy_from_slice(fixings);
            self.chosen.fill(false);
            self.active.clear();
            self.active.extend((0..fixings.len()).filter(|&it| fixings[it] != Fixing::Closed));
        }
        let (mut cost, mut missing, mut count) = (0.0, self.needed, 0);
        self.items.resize(self.active.len(), (0.0, 0));
        let (items, chosen) = (&mut self.items[..], &mut self.chosen[..]);
        // Without a branch, as the kinds of site come in no order.
        for &site in &self.active {
            let (own, capacity) = (costs[site], self.capacities[site]);
            let is_chosen = (fixings[site] == Fixing::Open) | (own <= 0.0);
            let if_chosen = |it: f64| f64::from_bits(it.to_bits() * u64::from(is_chosen));
            (cost, missing) = (cost + if_chosen(own), missing - if_chosen(capacity));
            (chosen[site], items[count]) = (is_chosen, (own / capacity, site));
            count += usize::from(!is_chosen & (capacity > 0.0));
        }
        self.items.truncate(count);
        (cost, missing)
    }

    fn sort_more(&mut self, count: usize) {
        // Rates are positive, and so in the order of their bits.
        let key = |item: &(f64, usize)| u128::from(item.0.to_bits()) << 64 | item.1 as u128;
        let rest = &mut self.items[self.sorted..];
        let count = count.min(rest.len());
        if count < rest.len() {
            rest.select_nth_unstable_by_key(count, key);
        }
        rest[..count].sort_unstable_by_key(key);
        self.sorted += count;
    }

    /// For each free site, a lower bound on the least cost with the site forced against its place
    /// in `chosen`; it is weak unless it reaches `enough`. Follows a call of `solve`.
    pub(crate) fn flips(&mut self, costs: &[f64], fixings: &[Fixing], enough: f64) -> Vec<f64> {
        let (chosen, (relaxed, rate)) = (self.chosen.clone(), self.relaxed);
        let (mut forced, free) = (fixings.to_vec(), Fixing::Free.sites(fixings));
        let (inside, outside): (Vec<usize>, Vec<usize>) = free.iter().partition(|&&it| chosen[it]);
        let total =
            |of: &[f64]| (0..of.len()).filter(|&it| chosen[it]).map(|it| of[it]).sum::<f64>();
        let (cost, spare) = (total(costs), total(&self.capacities) - self.needed);
        let mut flips = vec![f64::NEG_INFINITY; fixings.len()];
        for site in free {
            let (sign, partners) = if chosen[site] { (-1.0, &outside) } else { (1.0, &inside) };
            flips[site] = relaxed + (sign * (costs[site] - rate * self.capacities[site])).max(0.0);
            // A single exchange often shows that the flip costs too little.
            let is_cheap = |other_cost: f64, other_capacity: f64| {
                cost + sign * (costs[site] - other_cost) < enough
                    && spare + sign * (self.capacities[site] - other_capacity) >= 0.0
            };
            if flips[site] < enough
                && !is_cheap(0.0, 0.0)
                && !partners.iter().any(|&it| is_cheap(costs[it], self.capacities[it]))
            {
                forced[site] = Fixing::at(!chosen[site]);
                flips[site] = self.search(costs, &forced, 0.0, Some(enough));
                forced[site] = Fixing::Free;
            }
        }
        self.chosen = chosen;
        flips
    }

    /// Dynamic programming outward from the end of the greedy selection: by turns one more item may
    /// be dropped, and one more added.
    fn expand(
        &mut self,
        costs: &[f64],
        greedy: State,
        missing: f64,
        slack: f64,
        enough: Option<f64>,
    ) -> f64 {
        let ((relaxed, rate), taken) = (self.relaxed, self.taken);
        let (mut low, mut high) = (taken, taken);
        let mut best = State { cost: greedy.cost.min(enough.unwrap_or(f64::INFINITY)), ..greedy };
        let is_hopeless = |cover: &Self, site: usize, best: &State| {
            relaxed + (costs[site] - rate * cover.capacities[site]).abs() >= best.cost - slack
        };
        self.changes.clear();
        self.states.clear();
        self.states.push(greedy);
        loop {
            if enough.is_some_and(|enough| best.cost < enough) {
                return relaxed;
            }
            // The item after the next must be in order too, for its rate bounds all later ones.
            if high + 2 > self.sorted && self.sorted < self.items.len() {
                let mut kept = self.sorted;
                for place in self.sorted..self.items.len() {
                    self.items[kept] = self.items[place];
                    kept += usize::from(!is_hopeless(self, self.items[place].1, &best));
                }
                self.items.truncate(kept);
                self.sort_more(high + BATCH);
            }
            if !(1..=MAX_STATES).contains(&self.states.len())
                || (low, high) == (0, self.items.len())
            {
                break;
            }
            let drops = high == self.items.len() || (low > 0 && taken - low <= high - taken);
            let (sign, (_, site)) = if drops {
                low -= 1;
                (-1.0, self.items[low])
            } else {
                high += 1;
                (1.0, self.items[high - 1])
            };
            if is_hopeless(self, site, &best) {
                continue;
            }
            let bound = self.completion(low, high, missing);
            let shift = (sign * self.capacities[site], sign * costs[site]);
            let is_better =
                |state: &State, best: f64| (state.capacity >= missing) & (state.cost < best);
            let is_useful =
                |state: &State, best: f64| is_better(state, best) | (bound(state) < best - slack);
            self.flip(shift, |state| is_useful(state, best.cost));
            self.merge(site, |state| {
                let is_kept = is_useful(state, best.cost);
                if is_better(state, best.cost) {
                    best = *state;
                }
                is_kept
            });
        }
        let mut link = best.change;
        while link != NO_CHANGE {
            let (site, before) = self.changes[link as usize];
            self.chosen[site] ^= true;
            link = before;
        }
        self.states.iter().map(self.completion(low, high, missing)).fold(best.cost, f64::min)
    }

    /// The LP bound on what a state can become through the items outside `low..high`.
    fn completion(&self, low: usize, high: usize, missing: f64) -> impl Fn(&State) -> f64 + use<> {
        let drop_rate = low.checked_sub(1).map_or(0.0, |last| self.items[last].0);
        let add_rate = self.items.get(high).map_or(f64::INFINITY, |next| next.0);
        move |state| {
            let lack = missing - state.capacity;
            state.cost + lack * if lack > 0.0 { add_rate } else { drop_rate }
        }
    }

    /// Copies the states with this `shift` of capacity and cost, and keeps the useful ones of both
    /// kinds. One that is not useful dominates none that is, so the merge need not see it.
    fn flip(&mut self, shift: (f64, f64), is_useful: impl Fn(&State) -> bool) {
        self.flipped.clone_from(&self.states);
        let (states, flipped) = (&mut self.states[..], &mut self.flipped[..]);
        let mut counts = (0, 0);
        for place in 0..states.len() {
            let same = states[place];
            let copy =
                State { capacity: same.capacity + shift.0, cost: same.cost + shift.1, ..same };
            (states[counts.0], flipped[counts.1]) = (same, copy);
            counts.0 += usize::from(is_useful(&same));
            counts.1 += usize::from(is_useful(&copy));
        }
        self.states.truncate(counts.0);
        self.flipped.truncate(counts.1);
    }

    /// Merges the states with their copies that flip `site`, by falling capacity and cost, and
    /// keeps the undominated ones that `keep` accepts.
    fn merge(&mut self, site: usize, mut keep: impl FnMut(&State) -> bool) {
        if self.flipped.is_empty() {
            return;
        }
        let count = self.states.len() + self.flipped.len();
        for copy in &mut self.flipped {
            self.changes.push((site, copy.change));
            copy.change = self.changes.len() as u32 - 1;
        }
        self.states.push(END);
        self.flipped.push(END);
        self.merged.resize(count + 1, END);
        let (states, copies, merged) = (&self.states[..], &self.flipped[..], &mut self.merged[..]);
        let (mut same, mut flipped, mut kept) = (0, 0, 0);
        let (mut cheapest, mut last) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..count {
            let is_copy = copies[flipped].capacity > states[same].capacity;
            let state = *select_unpredictable(is_copy, &copies[flipped], &states[same]);
            (same, flipped) = (same + usize::from(!is_copy), flipped + usize::from(is_copy));
            let is_kept = (state.cost < cheapest) & keep(&state);
            cheapest = if state.cost < cheapest { state.cost } else { cheapest };
            kept -= usize::from(is_kept & (state.capacity == last));
            merged[kept] = state;
            kept += usize::from(is_kept);
            last = select_unpredictable(is_kept, state.capacity, last);
        }
        self.merged.truncate(kept);
        std::mem::swap(&mut self.states, &mut self.merged);
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;

    fn brute_force(capacities: &[f64], needed: f64, costs: &[f64], fixings: &[Fixing]) -> f64 {
        let cost = |set: usize| {
            let has = |site: usize| set >> site & 1 == 1;
            let sum =
                |of: &[f64]| (0..of.len()).filter(|&it| has(it)).map(|it| of[it]).sum::<f64>();
            let obeys = (fixings.iter().enumerate())
                .all(|(site, &it)| it == Fixing::Free || has(site) == (it == Fixing::Open));
            if obeys && sum(capacities) >= needed { sum(costs) } else { f64::INFINITY }
        };
        (0..1 << costs.len()).map(cost).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn values_choices_and_flips_equal_brute_force() {
        let mut rng = Rng::new(1);
        for case in 0..1500 {
            let sites = 1 + rng.below(9);
            let capacity = |rng: &mut Rng| if case % 3 == 0 { 7.0 } else { rng.below(20) as f64 };
            let capacities: Vec<f64> = (0..sites).map(|_| capacity(&mut rng)).collect();
            let costs: Vec<f64> = (0..sites).map(|_| rng.below(30) as f64 - 4.0).collect();
            let kinds = [Fixing::Open, Fixing::Closed, Fixing::Free];
            let fixings: Vec<Fixing> = (0..sites).map(|_| kinds[rng.below(10).min(2)]).collect();
            let needed = rng.below(8 * sites) as f64;

            let mut cover = Cover::new(capacities.clone(), needed);
            let value = cover.solve(&costs, &fixings);
            assert_eq!(value, brute_force(&capacities, needed, &costs, &fixings), "case {case}");
            if value.is_infinite() {
                continue;
            }
            let chosen = cover.chosen.clone();
            let fixed: Vec<Fixing> = chosen.iter().map(|&it| kinds[usize::from(!it)]).collect();
            assert_eq!(brute_force(&capacities, needed, &costs, &fixed), value, "case {case}");

            let enough = value + 6.0;
            let flips = cover.flips(&costs, &fixings, enough);
            for site in (0..sites).filter(|&site| fixings[site] == Fixing::Free) {
                let mut forced = fixings.clone();
                forced[site] = kinds[usize::from(chosen[site])];
                let truth = brute_force(&capacities, needed, &costs, &forced);
                assert!(
                    flips[site] <= truth + 1e-9 && (truth < enough || flips[site] >= enough - 1e-9)
                );
            }
        }
    }

    #[test]
    fn a_subset_sum_that_overflows_the_states_still_gets_a_valid_bound() {
        let mut rng = Rng::new(2);
        let capacities: Vec<f64> = (0..18).map(|_| rng.between(1.0, 2.0)).collect();
        let fixings = [Fixing::Free; 18];
        let mut cover = Cover::new(capacities.clone(), 13.0);
        let bound = cover.solve(&capacities, &fixings);
        assert!(cover.states.len() > MAX_STATES);
        assert!(
            (13.0 - 1e-9..=brute_force(&capacities, 13.0, &capacities, &fixings)).contains(&bound)
        );
    }
}
