//! A node of the branch and price: pairs of items that must stay together or apart.

use std::sync::Arc;

use matheur_search::exact::tree;

use super::Column;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rule {
    pub(super) items: [usize; 2],
    /// Either both share a knapsack or both are left out; if not, they share none.
    pub(super) is_together: bool,
}

impl Rule {
    fn allows(self, column: &Column) -> bool {
        let [first, second] = self.items.map(|item| column.has(item));
        if self.is_together { first == second } else { !(first && second) }
    }
}

#[derive(Clone)]
pub(super) struct Node {
    /// No solution in it earns more.
    pub(super) ceiling: f64,
    pub(super) rules: Vec<Rule>,
    /// Where its LP starts.
    pub(super) columns: Vec<Arc<Column>>,
    /// Once it is known: every column that a better solution can have.
    pub(super) pool: Option<Vec<Arc<Column>>>,
}

impl Node {
    pub(super) fn root(columns: Vec<Arc<Column>>, pool: Option<Vec<Arc<Column>>>) -> Self {
        Self { ceiling: f64::INFINITY, rules: Vec::new(), columns, pool }
    }

    pub(super) fn child(&self, rule: Rule) -> Self {
        let allowed = |columns: &Vec<Arc<Column>>| {
            columns.iter().filter(|it| rule.allows(it)).cloned().collect()
        };
        let rules = [&self.rules[..], &[rule]].concat();
        Self {
            ceiling: self.ceiling,
            rules,
            columns: allowed(&self.columns),
            pool: self.pool.as_ref().map(allowed),
        }
    }

    /// For each of so many items, the first item of those that must stay together with it.
    pub(super) fn leaders(&self, items: usize) -> Vec<usize> {
        let mut leaders: Vec<usize> = (0..items).collect();
        for rule in self.rules.iter().filter(|rule| rule.is_together) {
            let [first, second] = rule.items.map(|item| leaders[item]);
            leaders
                .iter_mut()
                .filter(|it| **it == first.max(second))
                .for_each(|it| *it = first.min(second));
        }
        leaders
    }
}

impl tree::Node for Node {
    fn bound(&self) -> f64 {
        -self.ceiling
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + 8 * (self.columns.len() + self.pool.as_ref().map_or(0, Vec::len))
    }
}
