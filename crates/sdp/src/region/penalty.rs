//! The most that Σ w·r can be over a region, as the checker will bound it from the prices.

use super::Region;

/// How the bound pays for the stretch that is left where a weight's range has no end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Penalty {
    /// Edge by edge, as a certificate of version 1 does. It allows no masses.
    Entries,
    /// Node by node, which is never more.
    Rows,
}

impl Region {
    /// `stretches` are those of the free variables.
    pub(crate) fn penalty(&self, stretches: &[f64], prices: &[f64], penalty: Penalty) -> f64 {
        let priced = prices.iter().zip(&self.sums).filter(|(price, _)| **price != 0.0);
        let (mut fixed, mut excess) =
            (priced.map(|(price, sum)| price * sum.end_for(*price)).sum::<f64>(), self.charges(prices));
        for (variable, (excess, link)) in excess.iter_mut().zip(&self.links).enumerate() {
            let left = stretches[variable] - *excess;
            let end = self.ends_of(variable)[usize::from(left > 0.0)];
            (fixed, *excess) =
                if end.is_finite() { (fixed + left * end, 0.0) } else { (fixed, left.abs() / link.edges) };
        }
        fixed
            + match (self.costs.as_ref().filter(|_| !self.has_slem), penalty) {
                (Some(costs), _) => {
                    self.sums[self.loads()].size
                        * excess.iter().zip(costs).map(|(excess, cost)| excess / cost).fold(0.0, f64::max)
                }
                (None, Penalty::Entries) => {
                    excess.iter().zip(&self.links).map(|(excess, link)| excess * link.edges).sum()
                }
                (None, Penalty::Rows) => self.by_rows(&excess),
            }
    }

    /// The penalty for this excess on each edge of each link.
    fn by_rows(&self, excess: &[f64]) -> f64 {
        let mut rows = vec![0.0; self.nodes.len()];
        for (link, &excess) in self.links.iter().zip(excess) {
            let [a, b] = link.ends.map(|end| &self.nodes[end]);
            let square = link.edges * a.mass * b.mass * excess * excess;
            for (end, node) in link.ends.into_iter().zip([a, b]) {
                rows[end] = match node.capacity {
                    Some(capacity) => f64::max(rows[end], capacity * excess),
                    None => rows[end] + square / node.copies,
                };
            }
        }
        let halves = rows.into_iter().zip(&self.nodes);
        halves
            .map(|(row, node)| 0.5 * node.copies * if node.capacity.is_some() { row } else { row.sqrt() })
            .sum()
    }
}
