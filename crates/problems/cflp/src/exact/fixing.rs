//! What a node of the search has decided about a site.

use matheur_search::subproblems::corridor::Hamming;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixing {
    Free,
    Open,
    Closed,
}

impl Fixing {
    pub(crate) fn at(is_open: bool) -> Self {
        if is_open { Self::Open } else { Self::Closed }
    }

    /// The sites that have this fixing.
    pub(crate) fn sites(self, fixings: &[Self]) -> Vec<usize> {
        (0..fixings.len()).filter(|&site| fixings[site] == self).collect()
    }

    /// Once the fixed sites use up a corridor's radius, fixes the others at its centre. Returns
    /// false if they lie outside it.
    pub(crate) fn confine(fixings: &mut [Self], corridor: Option<&Hamming>) -> bool {
        let Some(Hamming { centre, radius }) = corridor else { return true };
        let distance =
            fixings.iter().zip(centre).filter(|(it, at)| **it == Self::at(!**at)).count();
        if distance == *radius {
            let free = fixings.iter_mut().zip(centre).filter(|(it, _)| **it == Self::Free);
            free.for_each(|(fixing, &is_open)| *fixing = Self::at(is_open));
        }
        distance <= *radius
    }
}
