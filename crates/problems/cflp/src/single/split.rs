//! How a node is split: by a site, then by cost, and then by where a customer goes.

use matheur_search::exact::tree::Brancher;

use super::branch::BranchAndBound;
use super::node::{Node, Pair, Stage};
use super::relaxation::{Certificate, Link};
use crate::exact::Fixing;
use matheur_search::exact::pseudocosts::Decision;

/// The first search of a set of sites goes this share above its bound.
const FIRST_REACH: f64 = 2e-4;

impl BranchAndBound<'_> {
    pub(super) fn split_site(&self, node: &Node, certificate: &Certificate) -> Option<[Node; 2]> {
        let openness = &self.relaxation.openness;
        let doubt = |site: usize| self.site_history.score(site, openness[site]);
        let free = (0..openness.len()).filter(|&site| node.fixings[site] == Fixing::Free);
        let site = free.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))?;
        let [mut open, mut closed] = [true, false].map(|is_up| {
            let decision =
                Decision { variable: site, is_up, value: openness[site], parent_bound: node.bound };
            Node { decision: Some(decision), ..node.clone() }
        });
        (open.fixings[site], closed.fixings[site]) = (Fixing::Open, Fixing::Closed);
        let flipped = if certificate.chosen[site] { &mut closed } else { &mut open };
        flipped.bound = flipped.bound.max(certificate.flips[site]);
        Some(if openness[site] > 0.3 { [open, closed] } else { [closed, open] })
    }

    /// The solutions that cost little more than the bound, and the rest. A low ceiling rules out most
    /// pairs, even while the best solution is poor (Posta, Ferland and Michelon 2012).
    pub(super) fn split_cost(&self, node: &Node, last_reach: f64) -> [Node; 2] {
        let gap = self.upper() - node.bound;
        let reach =
            (2.0 * last_reach).max(FIRST_REACH * node.bound).max(1e-3 * gap).max(self.grain);
        let ceiling = match self.grain {
            _ if 1.5 * reach >= gap => f64::INFINITY,
            0.0 => node.bound + reach,
            grain => ((node.bound + reach) / grain).ceil() * grain,
        };
        let below = Node { stage: Stage::Below(ceiling), decision: None, ..node.clone() };
        let beyond = Node { stage: Stage::Beyond(reach), bound: ceiling, ..below.clone() };
        [below, beyond]
    }

    pub(super) fn split_pair(&self, node: &Node, certificate: &Certificate) -> Option<[Node; 2]> {
        let score = |link: &Link| {
            let share = self.relaxation.share(link);
            let demand = self.instance.demands[link.customer];
            let is_split = (0.01..0.99).contains(&share);
            let doubt = if is_split {
                self.customer_history.score(link.customer, share as f32)
            } else {
                share
            };
            (is_split, doubt * (demand + 1e-9))
        };
        let links = self.relaxation.links.iter().zip(&certificate.forced);
        let (_, link, forced) = links
            .filter(|it| *it.1 < self.limit(node))
            .map(|(link, &forced)| (score(link), link, forced))
            .max_by(|(a, ..), (b, ..)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        let pair = Pair { site: link.site as u32, customer: link.customer as u32 };
        let [mut there, mut elsewhere] = [true, false].map(|is_up| {
            let (value, parent_bound) = (self.relaxation.share(link) as f32, certificate.bound);
            let decision = Decision { variable: link.customer, is_up, value, parent_bound };
            Node { decision: Some(decision), ..node.clone() }
        });
        there.pairs.retain(|it| it.customer != pair.customer || *it == pair);
        there.bound = there.bound.max(forced);
        elsewhere.pairs.retain(|it| *it != pair);
        Some([there, elsewhere])
    }
}
