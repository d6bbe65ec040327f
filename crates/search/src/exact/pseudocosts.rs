//! Pseudocosts: how much branching on each variable has raised the bound so far.

/// A variable's own record counts as much as the mean over all variables once it has moved this far.
const PRIOR: f64 = 2.0;

/// The branching that made a node.
#[derive(Clone, Copy)]
pub struct Decision {
    pub variable: usize,
    pub is_up: bool,
    /// Its value in the parent's relaxation.
    pub value: f32,
    pub parent_bound: f64,
}

/// Gains of the bound, and the changes of value that brought them.
#[derive(Clone, Copy)]
struct Totals {
    gain: f64,
    moved: f64,
}

/// For setting each variable to 0, and to 1.
#[derive(Clone, Default)]
pub struct Pseudocosts {
    variables: Vec<[Totals; 2]>,
}

impl Pseudocosts {
    pub fn new(variables: usize) -> Self {
        // The last entry is for all variables together.
        Self { variables: vec![[Totals { gain: 1e-9, moved: 1e-9 }; 2]; variables + 1] }
    }

    pub fn note(&mut self, decision: Decision, bound: f64) {
        let Decision { variable, is_up, value, parent_bound } = decision;
        for variable in
            [variable, self.variables.len() - 1].into_iter().filter(|_| bound.is_finite())
        {
            let totals = &mut self.variables[variable][usize::from(is_up)];
            totals.gain += (bound - parent_bound).max(0.0);
            totals.moved += f64::from(f32::from(is_up) - value).abs();
        }
    }

    /// Adds what each copy has noted since it was equal to this, and makes them all equal again.
    pub fn merge(&mut self, copies: Vec<&mut Self>) {
        let before = self.variables.clone();
        for copy in &copies {
            let changes = copy.variables.iter().flatten().zip(before.iter().flatten());
            for (totals, (new, old)) in self.variables.iter_mut().flatten().zip(changes) {
                totals.gain += new.gain - old.gain;
                totals.moved += new.moved - old.moved;
            }
        }
        copies.into_iter().for_each(|copy| copy.clone_from(self));
    }

    /// The product of the gains that both children can expect.
    pub fn score(&self, variable: usize, value: f32) -> f64 {
        let rate = |side: usize| {
            let (own, all) =
                (self.variables[variable][side], self.variables[self.variables.len() - 1][side]);
            (own.gain + PRIOR * all.gain / all.moved) / (own.moved + PRIOR)
        };
        rate(0) * rate(1) * f64::from(value * (1.0 - value))
    }
}
