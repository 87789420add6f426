//! Prices that show a region to be empty, cut down to as few nodes as will do, so that a message can name them.
//!
//! Without a budget the limits are those of a flow. So, as in Hall's theorem, some prices of −1, 0 and 1 show it.

use std::collections::VecDeque;

use fdc_problem::EASING;

use super::{Penalty, Region};

/// A price is kept if it has at least one of these shares of the largest.
const LEVELS: [f64; 6] = [0.9, 0.5, 0.2, 0.05, 1e-2, 1e-4];
/// Each try at a shorter proof costs a pass over the graph, so there are at most this many.
const MOST_PRUNED: usize = 100;

impl Region {
    /// The simplest prices like these that show a conflict, if these do.
    pub(super) fn conflict(&self, prices: &[f64]) -> Option<Vec<f64>> {
        let allowed =
            |(price, sum): (&f64, &super::Sum)| if sum.end_for(*price).is_finite() { *price } else { 0.0 };
        let prices: Vec<_> = prices.iter().zip(&self.sums).map(allowed).collect();
        self.is_shown_empty(&prices).then(|| self.simple_conflict(&prices).unwrap_or(prices))
    }

    /// Prices of one sum, or signs of a few of these, that show a conflict. All of them together need not show it.
    pub(super) fn simple_conflict(&self, prices: &[f64]) -> Option<Vec<f64>> {
        self.lone_conflict().or_else(|| self.local_conflict(prices))
    }

    fn is_shown_empty(&self, prices: &[f64]) -> bool {
        let size: f64 = prices.iter().zip(&self.sums).map(|(price, sum)| price.abs() * sum.size).sum();
        self.penalty(&vec![0.0; self.links.len()], prices, Penalty::Rows) < -EASING * size
    }

    /// The price of the first sum that the ends of its own weights keep out of its range.
    fn lone_conflict(&self) -> Option<Vec<f64>> {
        let [least, most] = [0, 1]
            .map(|end| self.totals(&Vec::from_iter((0..self.links.len()).map(|k| self.ends_of(k)[end]))));
        self.sums.iter().enumerate().find_map(|(place, sum)| {
            let misses = [(1.0, least[place] - sum.most), (-1.0, sum.least - most[place])];
            let (sign, _) = misses.into_iter().find(|(_, miss)| *miss > EASING * sum.size)?;
            Some(
                (0..self.sums.len())
                    .map(|other| if other == place { sign * sum.copies } else { 0.0 })
                    .collect(),
            )
        })
    }

    /// The signs of the larger prices of the loads, on as small a neighbourhood of the largest as will do.
    fn local_conflict(&self, prices: &[f64]) -> Option<Vec<f64>> {
        let size = |node: usize| prices[node].abs() / self.sums[node].copies;
        let centre = (0..self.loads()).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
        let nearest = self.by_distance(centre, |node| size(node) >= LEVELS[LEVELS.len() - 1] * size(centre));
        let counts = std::iter::successors(Some(1), |&count| {
            (count < nearest.len()).then_some(count + count.div_ceil(2))
        });
        let signs = |count: usize, level: f64| {
            let mut signs = vec![0.0; prices.len()];
            for &node in nearest.iter().take(count).filter(|&&node| size(node) > level * size(centre)) {
                signs[node] = prices[node].signum() * self.sums[node].copies;
            }
            signs
        };
        let tries = counts.flat_map(|count| LEVELS.map(|level| signs(count, level)));
        tries
            .flat_map(|signs| [self.closed(&signs), signs])
            .find(|signs| self.is_shown_empty(signs))
            .map(|signs| self.pruned(signs))
    }

    /// Gives the opposite sign to the neighbours of the nodes that want more weight, where those can take only so much.
    /// That makes a proof which does not lean on convergence.
    fn closed(&self, signs: &[f64]) -> Vec<f64> {
        let mut closed = signs.to_vec();
        for [own, other] in self.links.iter().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]]) {
            if signs[own] < 0.0 && signs[other] == 0.0 && self.sums[other].most.is_finite() {
                closed[other] = self.sums[other].copies;
            }
        }
        closed
    }

    /// Drops each of the first nodes that want more weight, with the neighbours that are then needless, if the rest still conflict.
    fn pruned(&self, mut signs: Vec<f64>) -> Vec<f64> {
        let wanting: Vec<_> = (0..self.loads()).filter(|&node| signs[node] < 0.0).take(MOST_PRUNED).collect();
        for node in wanting {
            let others = signs
                .iter()
                .enumerate()
                .map(|(other, &sign)| if other == node { 0.0 } else { sign.min(0.0) });
            signs = Some(self.closed(&others.collect::<Vec<_>>()))
                .filter(|fewer| self.is_shown_empty(fewer))
                .unwrap_or(signs);
        }
        signs
    }

    /// The node orbits that count, in the order in which a search from this one reaches them through each other.
    fn by_distance(&self, first: usize, counts: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for [a, b] in
            self.links.iter().map(|link| link.ends).filter(|ends| ends.iter().all(|&end| counts(end)))
        {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let (mut order, mut seen, mut queue) =
            (Vec::new(), vec![false; self.nodes.len()], VecDeque::from([first]));
        while let Some(node) = queue.pop_front() {
            if !std::mem::replace(&mut seen[node], true) {
                order.push(node);
                queue.extend(&neighbours[node]);
            }
        }
        order
    }
}
