//! All the tests on one table, and the choice of the one that decides.

use serde::Serialize;

use crate::adjust::bonferroni;
use crate::summary::column;
use crate::{ALPHA, Anova, Assumptions, Friedman, Wilcoxon, hochberg, holm};

/// On fewer instances, the checks of the assumptions would pass almost anything.
const MIN_PARAMETRIC_ROWS: usize = 15;

/// The test that decides, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Repeated-measures ANOVA and Tukey's test. In all other cases ranks decide: Friedman's test
    /// in the Iman-Davenport form, and then Wilcoxon's with Holm's adjustment.
    Parametric,
    /// Some values are penalties that only say "worst".
    Ordinal,
    FewInstances,
    NotNormal,
    UnequalVariances,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    pub a: usize,
    pub b: usize,
    pub wilcoxon: Wilcoxon,
    /// Wilcoxon's p, adjusted for all pairs, or for those with the control if it is one of them.
    pub holm_p: f64,
    pub hochberg_p: f64,
    pub nemenyi_p: f64,
    pub tukey_p: Option<f64>,
    /// Positive when `a` is better.
    pub cohen_d: Option<f64>,
    /// The better one, if the deciding test tells them apart.
    pub winner: Option<usize>,
}

/// One column against the control, adjusted for all the others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AgainstControl {
    pub column: usize,
    /// These three adjust the test of mean ranks.
    pub bonferroni_dunn_p: f64,
    pub holm_p: f64,
    pub hochberg_p: f64,
    pub dunnett_p: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    pub method: Method,
    pub friedman: Friedman,
    pub anova: Option<Anova>,
    pub assumptions: Option<Assumptions>,
    pub pairs: Vec<Pair>,
    /// If there is one, only its pairs are decided.
    pub control: Option<usize>,
}

/// The fewest instances on which one of so many pairs can differ significantly.
pub fn fewest_instances(pairs: usize) -> usize {
    // The smallest two-sided p of n instances is 2 / 2ⁿ, and Holm multiplies it by the count of pairs.
    (2.0 * pairs as f64 / ALPHA).log2().floor() as usize + 1
}

impl Comparison {
    /// The table needs a row and two columns. If it `is_ordinal`, only ranks are used.
    pub fn new(table: &[Vec<f64>], is_ordinal: bool) -> Option<Self> {
        table.first()?.get(1)?;
        let friedman = Friedman::new(table);
        let anova = Anova::new(table).filter(|_| !is_ordinal);
        let assumptions = anova.as_ref().map(|anova| Assumptions::new(table, anova));
        let method = choose(table.len(), is_ordinal, assumptions);

        let columns: Vec<Vec<f64>> = (0..table[0].len()).map(|it| column(table, it)).collect();
        let indices =
            || (0..columns.len()).flat_map(|a| (a + 1..columns.len()).map(move |b| (a, b)));
        let tests: Vec<Wilcoxon> =
            indices().map(|(a, b)| Wilcoxon::new(&columns[a], &columns[b])).collect();
        let plain: Vec<f64> = tests.iter().map(|it| it.p).collect();
        let (holm, hochberg) = (holm(&plain), hochberg(&plain));
        let pair = |(index, (a, b)): (usize, (usize, usize))| {
            let tukey_p = anova.as_ref().map(|it| it.tukey_p(a, b));
            let cohen_d = anova.as_ref().map(|it| it.cohen_d(a, b));
            let (overall, p, effect) = match (&anova, tukey_p.zip(cohen_d)) {
                (Some(anova), Some((p, d))) if method == Method::Parametric => (anova.test.p, p, d),
                // One pair needs no test of the whole before it.
                _ if columns.len() == 2 => (0.0, holm[index], tests[index].rank_biserial),
                _ => (friedman.iman_davenport.p, holm[index], tests[index].rank_biserial),
            };
            Pair {
                a,
                b,
                wilcoxon: tests[index],
                holm_p: holm[index],
                hochberg_p: hochberg[index],
                nemenyi_p: friedman.nemenyi_p(a, b),
                tukey_p,
                cohen_d,
                winner: (overall < ALPHA && p < ALPHA).then_some(if effect > 0.0 { a } else { b }),
            }
        };
        let pairs = indices().enumerate().map(pair).collect();
        Some(Self { method, friedman, anova, assumptions, pairs, control: None })
    }

    /// The same where the question is how `control` stands to each other column. These few tests keep
    /// their error rate without a test of the whole.
    #[must_use]
    pub fn with_control(mut self, control: usize) -> Self {
        // With one pair, it is the same question.
        if self.pairs.len() == 1 {
            return self;
        }
        self.control = Some(control);
        self.pairs.iter_mut().for_each(|pair| pair.winner = None);
        let plain: Vec<f64> = self.decided_pairs().map(|pair| pair.wilcoxon.p).collect();
        let anova = self.anova.as_ref().filter(|_| self.method == Method::Parametric);
        let own = self.pairs.iter_mut().filter(|pair| [pair.a, pair.b].contains(&control));
        for ((pair, holm_p), hochberg_p) in own.zip(holm(&plain)).zip(hochberg(&plain)) {
            let (p, effect) = match anova {
                Some(anova) => (anova.dunnett_p(pair.a, pair.b), anova.cohen_d(pair.a, pair.b)),
                None => (holm_p, pair.wilcoxon.rank_biserial),
            };
            let winner = (p < ALPHA).then_some(if effect > 0.0 { pair.a } else { pair.b });
            *pair = Pair { holm_p, hochberg_p, winner, ..*pair };
        }
        self
    }

    pub fn decided_pairs(&self) -> impl Iterator<Item = &Pair> {
        let is_decided =
            |pair: &&Pair| self.control.is_none_or(|own| [pair.a, pair.b].contains(&own));
        self.pairs.iter().filter(is_decided)
    }

    /// The columns, best first: by mean if the ANOVA decides, and otherwise by mean rank.
    pub fn order(&self) -> Vec<usize> {
        let anova = self.anova.as_ref().filter(|_| self.method == Method::Parametric);
        let scores = anova.map_or(&self.friedman.mean_ranks, |it| &it.means);
        let mut order: Vec<usize> = (0..scores.len()).collect();
        order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        order
    }

    /// The columns that `column` is significantly better than.
    pub fn beaten_by(&self, column: usize) -> Vec<usize> {
        let won = self.pairs.iter().filter(|it| it.winner == Some(column));
        won.map(|it| if it.a == column { it.b } else { it.a }).collect()
    }

    pub fn against(&self, control: usize) -> Vec<AgainstControl> {
        let others = || (0..self.friedman.mean_ranks.len()).filter(|&it| it != control);
        let plain: Vec<f64> = others().map(|it| self.friedman.pair_p(it, control)).collect();
        let (dunn, holm, hochberg) = (bonferroni(&plain), holm(&plain), hochberg(&plain));
        let row = |(index, column): (usize, usize)| AgainstControl {
            column,
            bonferroni_dunn_p: dunn[index],
            holm_p: holm[index],
            hochberg_p: hochberg[index],
            dunnett_p: self.anova.as_ref().map(|it| it.dunnett_p(column, control)),
        };
        others().enumerate().map(row).collect()
    }
}

fn choose(rows: usize, is_ordinal: bool, assumptions: Option<Assumptions>) -> Method {
    let passes = |test: Option<crate::Test>| test.is_some_and(|it| it.p >= ALPHA);
    match assumptions {
        _ if is_ordinal => Method::Ordinal,
        _ if rows < MIN_PARAMETRIC_ROWS => Method::FewInstances,
        Some(it) if passes(it.normality) && passes(it.equal_variances) && passes(it.sphericity) => {
            Method::Parametric
        }
        Some(it) if passes(it.normality) => Method::UnequalVariances,
        _ => Method::NotNormal,
    }
}
