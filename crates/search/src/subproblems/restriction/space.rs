//! The space of restrictions: random points, neighbours (equation 3) and repair (section 3.2).

use matheur_core::Rng;

/// For each binary, whether it is held at 0: the paper's set I.
pub(super) type Forbidden = Vec<bool>;

/// The restrictions that leave a given number of binaries available.
pub(super) struct Space {
    binaries: usize,
    available: usize,
}

impl Space {
    pub(super) fn new(binaries: usize, share: f64) -> Self {
        let available = ((share * binaries as f64).round() as usize).max(1).min(binaries);
        Self { binaries, available }
    }

    /// Whether a solution that uses these binaries leaves room for any other.
    pub(super) fn has_neighbours(&self, used: &[usize]) -> bool {
        used.len() < self.available
    }

    /// A restriction that keeps `used` available and draws the rest, at least `spare` of them, at
    /// random. While it is too tight, one more random binary is made available.
    pub(super) fn draw(
        &self,
        used: &[usize],
        spare: usize,
        rng: &mut Rng,
        is_too_tight: impl Fn(&[bool]) -> bool,
    ) -> Forbidden {
        let mut forbidden = vec![true; self.binaries];
        for &binary in used {
            forbidden[binary] = false;
        }
        let mut others: Vec<usize> = (0..self.binaries).filter(|&it| forbidden[it]).collect();
        rng.shuffle(&mut others);
        let with = |count: usize| {
            let mut forbidden = forbidden.clone();
            others[..count].iter().for_each(|&it| forbidden[it] = false);
            forbidden
        };
        let least = self.available.saturating_sub(used.len()).max(spare).min(others.len());
        if !is_too_tight(&with(least)) {
            return with(least);
        }
        // By bisection, as a model may have many thousands.
        let counts = Vec::from_iter(least..others.len());
        with(least + counts.partition_point(|&it| is_too_tight(&with(it))))
    }

    /// Makes a quarter more available.
    pub(super) fn widen(&mut self) {
        self.available = (self.available + self.available / 4 + 1).min(self.binaries);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available(forbidden: &[bool]) -> usize {
        forbidden.iter().filter(|&&it| !it).count()
    }

    #[test]
    fn a_neighbour_keeps_the_used_binaries_and_the_share() {
        let mut rng = Rng::new(1);
        for _ in 0..50 {
            let forbidden = Space::new(100, 0.3).draw(&[4, 77], 0, &mut rng, |_| false);
            assert_eq!(available(&forbidden), 30);
            assert!(!forbidden[4] && !forbidden[77]);
        }
    }

    #[test]
    fn repair_adds_no_more_than_it_must() {
        let forbidden =
            Space::new(100, 0.1).draw(&[], 0, &mut Rng::new(1), |it| available(it) < 13);
        assert_eq!(available(&forbidden), 13);
    }

    #[test]
    fn a_full_share_has_no_neighbours() {
        let space = Space::new(20, 0.1);
        assert!(space.has_neighbours(&[3]));
        assert!(!space.has_neighbours(&[3, 4]));
    }

    #[test]
    fn a_spare_binary_exceeds_only_a_full_share() {
        let (space, rng) = (Space::new(20, 0.15), &mut Rng::new(1));
        assert_eq!(available(&space.draw(&[3], 1, rng, |_| false)), 3);
        assert_eq!(available(&space.draw(&[3, 4, 5], 0, rng, |_| false)), 3);
        assert_eq!(available(&space.draw(&[3, 4, 5], 1, rng, |_| false)), 4);
    }
}
