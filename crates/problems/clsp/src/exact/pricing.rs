//! Each item's cheapest plan at prices for the periods' time (Wagner and Whitin 1958), under the setups
//! that a node has decided. A lane is an item.

use fearless_simd::dispatch;
use matheur_core::simd;

use crate::Instance;

const LANES: usize = 8;
type Lanes = [f64; LANES];

/// An item's decided setups, with a bit for each period.
#[derive(Clone, Copy, Default)]
pub(super) struct Decided {
    pub(super) on: u64,
    pub(super) off: u64,
}

/// A plan of one item, in which a lot lasts until the next.
#[derive(Clone)]
pub(super) struct Plan {
    /// The periods with a lot, and those with a setup.
    pub(super) lots: u64,
    pub(super) setups: u64,
    pub(super) cost: f64,
    /// The time that it takes in each period.
    pub(super) loads: Vec<f64>,
}

impl Plan {
    pub(super) fn new(instance: &Instance, item: usize, lots: u64, setups: u64) -> Self {
        let (item, mut loads) = (&instance.items[item], vec![0.0; instance.periods]);
        let (mut cost, mut made) = (0.0, 0);
        for (period, demand) in item.demands.iter().enumerate() {
            made = if lots >> period & 1 == 1 { period } else { made };
            cost += item.holding_cost * demand * (period - made) as f64;
            loads[made] += item.unit_time * demand;
            if setups >> period & 1 == 1 {
                cost += item.setup_cost;
                loads[period] += item.setup_time;
            }
        }
        Self { lots, setups, cost, loads }
    }

    pub(super) fn obeys(&self, Decided { on, off }: Decided) -> bool {
        self.setups & on == on && self.setups & off == 0
    }
}

/// The data of so many items as there are lanes.
#[derive(Clone)]
struct Group {
    /// For each last period of a lot and each first: its holding cost and its time.
    lots: Vec<[Lanes; 2]>,
    /// For each period: 0 if it has no demand, and so needs no lot, and otherwise infinity.
    skips: Vec<Lanes>,
    /// For each period: the cost and the time of a setup, unless the node pays it anyway.
    setups: Vec<[Lanes; 2]>,
    /// The same at the last prices.
    charges: Vec<Lanes>,
    /// For each count of periods, their least cost at the last prices.
    least: Vec<Lanes>,
}

#[derive(Clone)]
pub(super) struct Pricer<'a> {
    instance: &'a Instance,
    groups: Vec<Group>,
    decided: Vec<Decided>,
    prices: Vec<f64>,
}

fn lot(first: usize, last: usize) -> usize {
    last * (last + 1) / 2 + first
}

#[inline(always)]
fn lower(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl<'a> Pricer<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let (periods, zero) = (instance.periods, [0.0; LANES]);
        let blank = Group {
            lots: vec![[zero; 2]; lot(0, periods)],
            skips: vec![zero; periods],
            setups: vec![[zero; 2]; periods],
            charges: vec![zero; periods],
            least: vec![zero; periods + 1],
        };
        let mut groups = vec![blank; instance.items.len().div_ceil(LANES)];
        for (index, item) in instance.items.iter().enumerate() {
            let (group, lane) = (&mut groups[index / LANES], index % LANES);
            for first in 0..periods {
                group.skips[first][lane] =
                    if item.demands[first] > 0.0 { f64::INFINITY } else { 0.0 };
                let (mut holding, mut time) = (0.0, 0.0);
                for (last, demand) in item.demands.iter().enumerate().skip(first) {
                    holding += item.holding_cost * demand * (last - first) as f64;
                    time += item.unit_time * demand;
                    let [holdings, times] = &mut group.lots[lot(first, last)];
                    (holdings[lane], times[lane]) = (holding, time);
                }
            }
        }
        let decided = vec![Decided::default(); instance.items.len()];
        let mut pricer = Self { instance, groups, decided, prices: vec![0.0; periods] };
        (0..instance.items.len()).for_each(|item| pricer.note(item));
        pricer
    }

    pub(super) fn decided(&self) -> &[Decided] {
        &self.decided
    }

    pub(super) fn decide(&mut self, decided: &[Decided]) {
        for (item, &new) in decided.iter().enumerate() {
            let old = std::mem::replace(&mut self.decided[item], new);
            if (old.on, old.off) != (new.on, new.off) {
                self.note(item);
            }
        }
    }

    fn note(&mut self, index: usize) {
        let (item, Decided { on, off }) = (&self.instance.items[index], self.decided[index]);
        for (period, [costs, times]) in self.groups[index / LANES].setups.iter_mut().enumerate() {
            (costs[index % LANES], times[index % LANES]) =
                match (on >> period & 1, off >> period & 1) {
                    (_, 1) => (f64::INFINITY, 0.0),
                    (1, _) => (0.0, 0.0),
                    _ => (item.setup_cost, item.setup_time),
                };
        }
    }

    /// No price may be negative.
    pub(super) fn solve(&mut self, prices: &[f64]) {
        self.prices.copy_from_slice(prices);
        dispatch!(simd::current().1, _simd => {
            for Group { lots, skips, setups, charges, least } in &mut self.groups {
                for (last, [costs, times]) in setups.iter().enumerate() {
                    charges[last] = std::array::from_fn(|it| costs[it] + prices[last] * times[it]);
                    let mut best: Lanes = std::array::from_fn(|it| least[last][it] + skips[last][it]);
                    let starts = lots[lot(0, last)..][..=last].iter().zip(prices);
                    for (([holding, time], price), (before, charge)) in starts.zip(least.iter().zip(&*charges)) {
                        for it in 0..LANES {
                            let cost = (before[it] + charge[it]) + (holding[it] + price * time[it]);
                            best[it] = lower(cost, best[it]);
                        }
                    }
                    least[last + 1] = best;
                }
            }
        });
    }

    /// What a setup costs at the last prices.
    fn charge(&self, item: usize, period: usize) -> f64 {
        let item = &self.instance.items[item];
        item.setup_cost + self.prices[period] * item.setup_time
    }

    /// That of the item's cheapest plan at the last prices; infinite if it has none.
    pub(super) fn cost(&self, item: usize) -> f64 {
        let (mut cost, mut on) = (
            self.groups[item / LANES].least[self.instance.periods][item % LANES],
            self.decided[item].on,
        );
        while on != 0 {
            cost += self.charge(item, on.trailing_zeros() as usize);
            on &= on - 1;
        }
        cost
    }

    /// Without its setup.
    fn lot_cost(&self, item: usize, first: usize, last: usize) -> f64 {
        let [holding, time] = &self.groups[item / LANES].lots[lot(first, last)];
        holding[item % LANES] + self.prices[first] * time[item % LANES]
    }

    /// The item's cheapest plan at the last prices.
    pub(super) fn plan(&self, item: usize) -> Plan {
        let (Group { skips, charges, least, .. }, lane) =
            (&self.groups[item / LANES], item % LANES);
        let (mut end, mut lots) = (self.instance.periods, 0);
        while let Some(last) = end.checked_sub(1) {
            let is_start = |&first: &usize| {
                least[first][lane] + charges[first][lane] + self.lot_cost(item, first, last)
                    <= least[end][lane]
            };
            if least[last][lane] + skips[last][lane] <= least[end][lane] {
                end = last;
            } else {
                end = (0..end).rfind(is_start).unwrap_or(0);
                lots |= 1 << end;
            }
        }
        Plan::new(self.instance, item, lots, lots | self.decided[item].on)
    }

    /// Also decides the item's setups whose other choice would raise its [`Self::cost`] by over `gap`.
    pub(super) fn forced(&self, item: usize, gap: f64) -> Decided {
        let (Group { skips, charges, least, .. }, lane) =
            (&self.groups[item / LANES], item % LANES);
        let (periods, mut decided) = (self.instance.periods, self.decided[item]);
        // The least cost from each period on, and that of all with and without a lot in each.
        let (mut after, mut with, mut without) = ([0.0; 65], [0.0; 64], [f64::INFINITY; 64]);
        for first in (0..periods).rev() {
            let (before, mut onward) = (least[first][lane], f64::INFINITY);
            for last in (first..periods).rev() {
                onward = lower(
                    charges[first][lane] + self.lot_cost(item, first, last) + after[last + 1],
                    onward,
                );
                if last > first {
                    without[last] = lower(before + onward, without[last]);
                }
            }
            let skipping = skips[first][lane] + after[first + 1];
            (after[first], with[first], without[first]) =
                (lower(onward, skipping), before + onward, before + skipping);
        }
        let most = least[periods][lane] + gap;
        for period in
            (0..periods).filter(|it| (decided.on | decided.off) >> it & 1 == 0).collect::<Vec<_>>()
        {
            // A plan with a setup but no lot can be a part of a mix of plans.
            if lower(with[period], without[period] + self.charge(item, period)) > most {
                decided.off |= 1 << period;
            } else if without[period] > most {
                decided.on |= 1 << period;
            }
        }
        decided
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;
    use matheur_testing::read;

    use super::*;

    #[test]
    fn the_cheapest_plan_and_the_forced_setups_are_those_of_all_plans() {
        let (mut rng, mut forced) = (Rng::new(1), 0);
        for seed in 0..30 {
            let instance = read::<crate::Clsp>(&crate::generate(9, 6, seed));
            let (mut pricer, mut draw) = (Pricer::new(&instance), || rng.below(64) as u64);
            let decided = [(); 9].map(|()| (draw() & draw(), draw() & draw() & !1));
            let decided = decided.map(|(on, off)| Decided { on: on & !off, off });
            let prices = [(); 6].map(|()| draw() as f64 / 8.0);
            pricer.decide(&decided);
            pricer.solve(&prices);
            let cost = |plan: &Plan| {
                plan.cost + plan.loads.iter().zip(prices).map(|(a, b)| a * b).sum::<f64>()
            };
            for (item, &own) in decided.iter().enumerate() {
                let first = instance.items[item].demands.iter().position(|&it| it > 0.0).unwrap();
                let choices = (0..64).flat_map(|setups| (0..64).map(move |lots| (lots, setups)));
                let is_plan = |&(lots, setups): &(u64, u64)| {
                    lots & !setups == 0 && lots.trailing_zeros() as usize <= first
                };
                let plans = choices
                    .filter(is_plan)
                    .map(|(lots, setups)| Plan::new(&instance, item, lots, setups));
                let plans = Vec::from_iter(plans.filter(|it| it.obeys(own)));
                let least = plans.iter().map(cost).fold(f64::INFINITY, f64::min);
                assert_eq!((pricer.cost(item), cost(&pricer.plan(item))), (least, least));
                let more = pricer.forced(item, 300.0);
                assert!(plans.iter().all(|it| it.obeys(more) || cost(it) > least + 300.0));
                forced += ((more.on | more.off) & !(own.on | own.off)).count_ones();
            }
        }
        assert!(forced > 100);
    }
}
