//! The data of an instance, and a solution.

use serde::{Deserialize, Serialize};

/// Items and knapsacks count from 0. Every number is whole, and none is negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) weights: Vec<i32>,
    pub(crate) profits: Vec<i32>,
    /// A symmetric matrix, with zeros on its diagonal.
    pub(crate) pairs: Vec<i32>,
    pub(crate) knapsacks: usize,
    pub(crate) capacity: i32,
    /// The file's, where the knapsacks share the total weight instead.
    pub(crate) unused_capacity: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// None for an item that is left out.
    pub knapsack_of: Vec<Option<usize>>,
}

impl Instance {
    pub fn items(&self) -> usize {
        self.weights.len()
    }

    pub fn knapsacks(&self) -> usize {
        self.knapsacks
    }

    /// Of each knapsack.
    pub fn capacity(&self) -> i32 {
        self.capacity
    }

    pub fn weights(&self) -> &[i32] {
        &self.weights
    }

    pub fn profits(&self) -> &[i32] {
        &self.profits
    }

    /// What `item` earns with each other one.
    pub fn pairs(&self, item: usize) -> &[i32] {
        &self.pairs[item * self.items()..][..self.items()]
    }

    /// The profit of one knapsack that holds these items.
    pub fn profit(&self, items: &[usize]) -> i64 {
        let with_earlier = |(place, &item): (usize, &usize)| {
            self.profits[item] + items[..place].iter().map(|&it| self.pairs(item)[it]).sum::<i32>()
        };
        items.iter().enumerate().map(with_earlier).map(i64::from).sum()
    }

    /// The same items in so many knapsacks, which together hold 80% of the total weight.
    pub(crate) fn shared_among(self, knapsacks: usize) -> Self {
        let total: i32 = self.weights.iter().sum();
        Self { knapsacks, capacity: 4 * total / (5 * knapsacks as i32), ..self }
    }

    /// The solution with these contents, and its profit. The checker does not use this.
    pub(crate) fn priced(&self, contents: &[Vec<usize>]) -> (f64, Solution) {
        let profit: i64 = contents.iter().map(|items| self.profit(items)).sum();
        (profit as f64, Solution::new(self.items(), contents.iter().map(Vec::as_slice)))
    }
}

impl Solution {
    pub(crate) fn new<'a>(items: usize, contents: impl Iterator<Item = &'a [usize]>) -> Self {
        let mut knapsack_of = vec![None; items];
        for (knapsack, items) in contents.enumerate() {
            items.iter().for_each(|&item| knapsack_of[item] = Some(knapsack));
        }
        Self { knapsack_of }
    }

    /// The items of each knapsack that has any, ascending.
    pub(crate) fn contents(&self) -> Vec<Vec<usize>> {
        let mut contents =
            vec![Vec::new(); self.knapsack_of.iter().flatten().max().map_or(0, |it| it + 1)];
        for (item, knapsack) in self.knapsack_of.iter().enumerate() {
            knapsack.iter().for_each(|&it| contents[it].push(item));
        }
        contents.retain(|items| !items.is_empty());
        contents
    }
}
