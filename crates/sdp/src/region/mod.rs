//! The free weights that the linear limits allow: a range for each, and a range for some sums of them.

mod conflict;
mod penalty;
mod project;

use fdc_problem::EASING;
pub(crate) use penalty::Penalty;
pub(crate) use project::Projection;

/// The inequality Σ coefficient·w ≤ capacity over free variables, or that equation.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) entries: Vec<(usize, f64)>,
    pub(crate) capacity: f64,
    pub(crate) is_equation: bool,
    /// The sum that it limits, and the sign of its multiplier in that sum's price. An end of one weight has none.
    pub(crate) sum: Option<(usize, f64)>,
}

impl Row {
    pub(crate) fn dot(&self, weights: &[f64]) -> f64 {
        self.entries.iter().map(|&(variable, coefficient)| coefficient * weights[variable]).sum()
    }
}

/// The edges that a variable stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) edges: f64,
    /// The node orbits that they join.
    pub(crate) ends: [usize; 2],
    /// A positive weight of the size that suits them.
    pub(crate) size: f64,
}

/// An orbit of nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) copies: f64,
    pub(crate) mass: f64,
    /// The most that the magnitudes of its weights add up to, where the checker knows that.
    pub(crate) capacity: Option<f64>,
}

/// The load of a node, or the cost of all edges, less what the held weights take. An open end is infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sum {
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// The number of nodes that it stands for.
    pub(crate) copies: f64,
    /// The node's mass, or the budget.
    pub(crate) size: f64,
}

impl Sum {
    /// A range this narrow has no interior to speak of. It is met at its high end, which is the one that was asked for.
    pub(crate) fn is_equation(&self) -> bool {
        self.most - self.least <= 2.0 * EASING * self.size
    }

    /// The end that a price of this sign leans on.
    pub(crate) fn end_for(&self, price: f64) -> f64 {
        if price < 0.0 { self.least } else { self.most }
    }

    /// The ends that the engines aim for.
    fn aims(&self) -> [f64; 2] {
        [if self.is_equation() { self.most } else { self.least }, self.most]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    /// Each free variable has a link.
    pub(crate) links: Vec<Link>,
    pub(crate) nodes: Vec<Node>,
    /// The least and the greatest weight of each free variable. It is empty where all of those are infinite.
    pub(crate) ends: Vec<[f64; 2]>,
    /// These have prices: the load of each node orbit if any is limited, and then the cost if there is a budget.
    pub(crate) sums: Vec<Sum>,
    /// The cost of a unit of weight on one edge of each link, if there is a budget.
    pub(crate) costs: Option<Vec<f64>>,
    /// Whether convergence bounds the weights that have no end. Otherwise only the budget does.
    pub(crate) has_slem: bool,
}

impl Region {
    /// The number of loads that have a price.
    pub(crate) fn loads(&self) -> usize {
        self.sums.len() - usize::from(self.costs.is_some())
    }

    pub(crate) fn ends_of(&self, variable: usize) -> [f64; 2] {
        self.ends.get(variable).copied().unwrap_or([f64::NEG_INFINITY, f64::INFINITY])
    }

    /// The same, cut to the weights with which W can converge, if there is a W.
    fn converging_ends(&self, variable: usize) -> [f64; 2] {
        let ([least, most], [a, b]) =
            (self.ends_of(variable), self.links[variable].ends.map(|end| self.nodes[end].mass));
        let implied = if self.has_slem { (a * b).sqrt() } else { f64::INFINITY };
        [least.max(-implied).min(most), most.min(implied).max(least)]
    }

    /// Whether it has no limit at all.
    pub(crate) fn is_everything(&self) -> bool {
        self.sums.is_empty() && self.ends.is_empty()
    }

    /// Lists each end of each link: its variable, its node orbit, and how many of its edges meet at one such node.
    pub(crate) fn incidences(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.links.iter().enumerate().flat_map(move |(variable, link)| {
            link.ends.map(|node| (variable, node, link.edges / self.nodes[node].copies))
        })
    }

    /// Lists each term of each sum: its variable, its sum, and its coefficient.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let loads = self.loads();
        let costs = self.costs.iter().flatten().zip(&self.links).enumerate();
        (self.incidences().take(if loads > 0 { usize::MAX } else { 0 }))
            .chain(costs.map(move |(variable, (cost, link))| (variable, loads, cost * link.edges)))
    }

    /// The value of each sum.
    pub(crate) fn totals(&self, weights: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.sums.len()];
        self.terms().for_each(|(variable, sum, coefficient)| totals[sum] += coefficient * weights[variable]);
        totals
    }

    /// What each variable pays at these prices of the sums.
    pub(crate) fn charges(&self, prices: &[f64]) -> Vec<f64> {
        let mut charges = vec![0.0; self.links.len()];
        self.terms().for_each(|(variable, sum, coefficient)| charges[variable] += coefficient * prices[sum]);
        charges
    }

    /// All linear constraints: those of the sums that have a free weight, and then the weights' own ends.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let mut terms = vec![Vec::<(usize, f64)>::new(); self.sums.len()];
        for (variable, sum, coefficient) in self.terms() {
            match terms[sum].last_mut() {
                Some(last) if last.0 == variable => last.1 += coefficient,
                _ => terms[sum].push((variable, coefficient)),
            }
        }
        let mut rows = Vec::new();
        let mut add = |entries: &[(usize, f64)], [least, most]: [f64; 2], sum: Option<usize>| {
            let sides = [(1.0, most), (-1.0, least)].into_iter().take(if least == most { 1 } else { 2 });
            rows.extend(sides.filter(|(_, end)| end.is_finite() && !entries.is_empty()).map(
                |(sign, end)| {
                    Row {
                        entries: entries
                            .iter()
                            .map(|&(variable, coefficient)| (variable, sign * coefficient))
                            .collect(),
                        capacity: sign * end + 0.0,
                        is_equation: least == most,
                        sum: sum.map(|sum| (sum, sign)),
                    }
                },
            ));
        };
        (0..terms.len()).for_each(|sum| add(&terms[sum], self.sums[sum].aims(), Some(sum)));
        self.ends.iter().enumerate().for_each(|(variable, &ends)| add(&[(variable, 1.0)], ends, None));
        rows
    }

    /// The price of each sum, from a multiplier for each row.
    pub(crate) fn prices(&self, rows: &[Row], multipliers: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut prices = vec![0.0; self.sums.len()];
        for (row, multiplier) in rows.iter().zip(multipliers) {
            let Some((sum, sign)) = row.sum else { break };
            prices[sum] += sign * if row.is_equation { multiplier } else { multiplier.max(0.0) };
        }
        prices
    }

    /// The least and the greatest factor by which these allowed weights may be scaled.
    pub(crate) fn scales(&self, weights: &[f64]) -> [f64; 2] {
        let own = self.ends.iter().copied().zip(weights.iter().copied());
        let sums = self.sums.iter().map(Sum::aims).zip(self.totals(weights));
        let [low, high] = own.chain(sums).filter(|(_, value)| *value != 0.0).fold(
            [0.0, f64::INFINITY],
            |[low, high]: [f64; 2], ([least, most], value)| {
                let (a, b) = (least / value, most / value);
                [low.max(a.min(b)), high.min(a.max(b))]
            },
        );
        [low.min(high), high]
    }

    /// Whether it allows all weights to be 0.
    pub(crate) fn holds_zero(&self) -> bool {
        let mut ranges = self.ends.iter().copied().chain(self.sums.iter().map(Sum::aims));
        ranges.all(|[least, most]| least <= 0.0 && most >= 0.0)
    }

    /// Whether weights that lie within their own ends stay in it when any of them is moved towards 0.
    fn is_packing(&self) -> bool {
        self.holds_zero() && (0..self.links.len()).all(|variable| self.ends_of(variable)[0] == 0.0)
    }

    /// Moves the free weights into it, by little if they are near.
    pub(crate) fn admit(&self, weights: &mut [f64]) -> Projection {
        weights
            .iter_mut()
            .zip(&self.ends)
            .for_each(|(weight, [least, most])| *weight = weight.min(*most).max(*least));
        if self.sums.is_empty() {
            return Projection::Inside;
        } else if !self.is_packing() {
            return self.project(weights);
        }
        self.shrink(weights);
        Projection::Inside
    }

    /// Scales down the weights at each node that they overfill, and then all of them if they pass the budget.
    ///
    /// Where loads are limited, they become multiples of the last place of the smaller mass at their ends. So without
    /// masses, a row of W adds up without rounding, in any order.
    fn shrink(&self, weights: &mut [f64]) {
        let mut terms = vec![4.0; self.sums.len()];
        self.terms().filter(|term| term.1 < self.loads()).for_each(|(_, sum, _)| terms[sum] += 1.0);
        let scale = |((sum, terms), total): ((&Sum, f64), f64)| {
            ((sum.most - terms * f64::EPSILON * sum.size).max(0.0) / total).min(1.0)
        };
        let scales: Vec<_> = self.sums.iter().zip(terms).zip(self.totals(weights)).map(scale).collect();
        let (by_load, by_budget) = scales.split_at(self.loads());
        for (weight, link) in weights.iter_mut().zip(&self.links) {
            let at_ends = link.ends.iter().filter_map(|&node| by_load.get(node));
            *weight *= at_ends.chain(by_budget).fold(1.0, |least, scale| scale.min(least));
            if !by_load.is_empty() {
                let [a, b] = link.ends.map(|node| self.nodes[node].mass);
                let place = f64::EPSILON * a.min(b).log2().floor().exp2();
                *weight = (*weight / place).floor() * place;
            }
        }
    }
}
