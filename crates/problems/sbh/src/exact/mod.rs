//! Branch and bound for a sequence of one more oligo than the incumbent's. The bound on its letters is an
//! assignment problem with a fine for each oligo that is left out. `docs/problems/survey.md` has more.

mod assignment;
mod patching;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::graph::{Graph, offer};
use crate::{Instance, Sbh, Solution};
use assignment::{Assignment, Cover, LETTER};

/// The algorithm `exact`.
pub struct Exact;

impl Algorithm<Sbh> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Native branch and bound on a Lagrangian assignment problem";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let graph = Graph::new(instance);
        offer(&[], run)?;
        run.prove_bound(graph.depot as f64);
        let mut search = Search { graph: &graph, assignment: Assignment::new(&graph), run };
        search.all()?;
        Ok(run.exhausted())
    }
}

struct Search<'a, 'run> {
    graph: &'a Graph,
    assignment: Assignment,
    run: &'a mut Run<'run, Solution>,
}

/// A node's children, of which so many are `done`. The arcs of the last are still forbidden.
struct Branching {
    cover: Cover,
    rule: Rule,
    done: usize,
}

enum Rule {
    /// The first oligo of this subtour that is entered from outside it, if any (Bellmore and Malone 1971).
    Entry(Vec<usize>),
    /// Whether this oligo is used.
    Use(usize),
}

impl Rule {
    fn children(&self) -> usize {
        match self {
            Self::Entry(subtour) => subtour.len() + 1,
            Self::Use(_) => 2,
        }
    }

    fn bar(&self, child: usize, size: usize, assignment: &mut Assignment, is_barred: bool) {
        let mut bar = |from: usize, to: usize| assignment.bar(from, to, is_barred);
        match *self {
            Self::Use(oligo) => {
                (0..size).filter(|&it| (it == oligo) == (child == 0)).for_each(|it| bar(it, oligo));
            }
            Self::Entry(ref subtour) => {
                let mut is_inside = vec![false; size];
                subtour.iter().for_each(|&it| is_inside[it] = true);
                for (place, &to) in subtour.iter().enumerate().take(child + 1) {
                    let is_hit = |&from: &usize| match child == subtour.len() {
                        true => from != to,
                        false => is_inside[from] == (place == child),
                    };
                    (0..size).filter(is_hit).for_each(|from| bar(from, to));
                }
            }
        }
    }
}

impl Search<'_, '_> {
    fn wanted(&self) -> usize {
        self.run.incumbent().map_or(0, |it| it.1.order.len()) + 1
    }

    /// By how much a cover's bound on the letters of so many `oligos` lies below the length.
    fn slack(&self, cover: &Cover, oligos: usize) -> i64 {
        let (letters, lack) =
            (cover.letters(self.graph) as i64, oligos as i64 - cover.oligos() as i64);
        i64::from(LETTER) * (self.graph.length as i64 - letters) - i64::from(cover.fine) * lack
    }

    fn all(&mut self) -> Result<(), Stop> {
        let size = self.graph.depot + 1;
        let mut path = Vec::from_iter(self.expand(Cover::blank(self.graph, 3 * LETTER))?);
        let root = path.first().map(|it| it.cover.clone());
        if let Some(root) = &root {
            let most = (0..size).rfind(|&it| self.slack(root, it) >= 0).unwrap_or(0);
            self.run.prove_bound(most.max(self.wanted() - 1) as f64);
        }
        while let Some(Branching { cover, rule, done }) = path.last_mut() {
            if let Some(last) = done.checked_sub(1) {
                rule.bar(last, size, &mut self.assignment, false);
            }
            let slack = self.slack(cover, self.wanted());
            let is_hopeful = |&child: &usize| match &*rule {
                Rule::Entry(subtour) if child < subtour.len() => (0..size).any(|from| {
                    i64::from(self.assignment.loss(cover, from, subtour[child])) <= slack
                        && !subtour.contains(&from)
                }),
                _ => slack >= 0,
            };
            let Some(child) = (*done..rule.children()).find(is_hopeful) else {
                path.pop();
                continue;
            };
            rule.bar(child, size, &mut self.assignment, true);
            *done = child + 1;
            let start = cover.clone();
            path.extend(self.expand(start)?);
        }
        Ok(())
    }

    /// Bounds a node from its parent's cover, and says how to split it unless it is settled.
    fn expand(&mut self, mut cover: Cover) -> Result<Option<Branching>, Stop> {
        self.run.spend()?;
        loop {
            let wanted = self.wanted();
            let Some(mut covers) = self.bracket(&mut cover, wanted)? else { return Ok(None) };
            for cover in &covers {
                offer(&patching::sequence(self.graph, cover.next.clone()), self.run)?;
            }
            if self.wanted() > wanted {
                continue;
            }
            let subtour = covers.iter().enumerate().find_map(|(place, cover)| {
                let mut next = cover.next.clone();
                patching::join(self.graph, &mut next, 0);
                Some((place, patching::subtours(&next).into_iter().min_by_key(Vec::len)?))
            });
            let (place, rule) = match subtour {
                Some((place, subtour)) => (place, Rule::Entry(subtour)),
                None => (0, Rule::Use(self.doubtful(&covers))),
            };
            return Ok(Some(Branching { cover: covers.swap_remove(place), rule, done: 0 }));
        }
    }

    /// An oligo that the first cover uses, and the other does not.
    fn doubtful(&self, covers: &[Cover]) -> usize {
        let is_used = |cover: &Cover, oligo: usize| cover.next[oligo] != oligo;
        (0..self.graph.depot)
            .find(|&it| is_used(&covers[0], it) && !is_used(&covers[covers.len() - 1], it))
            .unwrap_or(0)
    }

    /// Seeks the fine with the best bound, and ends with nothing if that rules the node out. Otherwise it
    /// has a cover with the `wanted` oligos, or one with more and one with fewer.
    fn bracket(&mut self, cover: &mut Cover, wanted: usize) -> Result<Option<Vec<Cover>>, Stop> {
        let (mut more, mut fewer): (Option<Cover>, Option<Cover>) = (None, None);
        for round in 0.. {
            self.run.poll()?;
            if wanted > self.graph.depot
                || !self.assignment.solve(cover)
                || self.slack(cover, wanted) < 0
            {
                return Ok(None);
            }
            match cover.oligos().cmp(&wanted) {
                std::cmp::Ordering::Equal => return Ok(Some(vec![cover.clone()])),
                std::cmp::Ordering::Greater => more = Some(cover.clone()),
                std::cmp::Ordering::Less => fewer = Some(cover.clone()),
            }
            let stride = (LETTER / 4) << round.min(16);
            cover.fine = match (&more, &fewer) {
                (Some(more), Some(fewer)) => {
                    let letters = more.letters(self.graph) - fewer.letters(self.graph);
                    let even =
                        (LETTER as usize * letters / (more.oligos() - fewer.oligos())) as i32;
                    let mut inside = [even, even + 1]
                        .into_iter()
                        .filter(|it| (fewer.fine + 1..more.fine).contains(it));
                    match inside.next() {
                        Some(fine) => fine,
                        None => break,
                    }
                }
                // With no fine and still too many, the cover's own letters are the bound.
                (Some(_), None) if cover.fine == 0 => break,
                (Some(_), None) => (cover.fine - stride).max(0),
                _ => cover.fine + stride,
            };
        }
        Ok(Some(more.into_iter().chain(fewer).collect()))
    }
}
