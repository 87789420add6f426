//! Cuts a dual point down to the columns and the digits that its bound needs.

use faer::Mat;
use fdc_problem::share;

use crate::dual::{Dual, Moments};
use crate::program::Cone;
use crate::region::Penalty;
use crate::{Goal, Program};

/// The largest entry is tried as a whole number of this many bits.
const BITS: [i32; 10] = [12, 16, 20, 24, 28, 32, 36, 40, 45, 50];
/// With more variables than this a bound is dear, so no cut is tried before a column of that share of its factor's heaviest.
const LARGE: usize = 20_000;
const WEIGHTY: f64 = 0.1;

/// Vectors and prices in whole numbers. The bound does not depend on their common scale.
pub(crate) struct Compressed {
    /// Each cone has its columns here, with each row divided by the root of its mass.
    pub(crate) columns: Vec<Vec<Vec<f64>>>,
    /// Each is the price of one node of an orbit, or of the budget.
    pub(crate) prices: Vec<f64>,
}

struct Compressor<'a> {
    program: &'a Program,
    dual: &'a Dual,
    penalty: Penalty,
}

/// `upper` is the SLEM of the weights that go with the point.
pub(crate) fn compress(program: &Program, dual: &Dual, upper: f64, goal: Goal) -> Compressed {
    let whole = dual.moments(program);
    let [plain, tight] =
        [Penalty::Entries, Penalty::Rows].map(|penalty| whole.bound(program, &dual.prices, penalty));
    let aim = upper.min(1.0) - share::COMPRESSED * goal.tolerance.at(tight);
    let keeps_plain =
        plain >= aim && !goal.or_conflict && program.region.nodes.iter().all(|node| node.mass == 1.0);
    let (penalty, bound) = if keeps_plain { (Penalty::Entries, plain) } else { (Penalty::Rows, tight) };
    let enough = aim.min(bound - share::LOSS * (upper.min(1.0) - bound).abs());
    let enough = goal
        .lower_above
        .filter(|&level| level < bound)
        .map_or(enough, |level| enough.max(level.midpoint(bound)));
    let enough = if goal.is_conflict(bound) { bound.min(2.0).midpoint(1.0) } else { enough };
    let compressor = Compressor { program, dual, penalty };
    let ranks = compressor.ranks(enough.midpoint(bound.min(2.0)));
    let too_coarse = |&bits: &i32| compressor.bound(&compressor.rounded(&ranks, bits)) < enough;
    compressor.rounded(&ranks, BITS[BITS[..BITS.len() - 1].partition_point(too_coarse)])
}

impl Compressor<'_> {
    /// The fewest columns of each factor, weightiest first, that give this bound, or else the best one.
    fn ranks(&self, enough: f64) -> Vec<usize> {
        let Self { program, dual, penalty } = *self;
        let columns = dual.factors.iter().enumerate().flat_map(|(cone, factor)| {
            let sizes = factor.col_iter().map(|column| column.squared_norm_l2());
            sizes.scan(f64::INFINITY, move |least, size| {
                *least = size.min(*least);
                Some((*least, cone))
            })
        });
        let mut queue: Vec<_> = columns.collect();
        queue.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut heaviest = vec![0.0; dual.factors.len()];
        queue.iter().rev().for_each(|&(size, cone)| heaviest[cone] = size);

        let (mut moments, mut ranks) = (Moments::zero(program), vec![0; dual.factors.len()]);
        let (mut best, mut best_ranks, mut taken) = (0.0, ranks.clone(), 0);
        while best < enough && taken < queue.len() {
            // The bound costs a pass over the graph, and a column of a small block far less.
            let mut batch: Vec<_> =
                queue[taken..].iter().take(1 + taken / 8).map(|column| column.1).collect();
            batch.sort_unstable();
            for same in batch.chunk_by(PartialEq::eq) {
                let cone = same[0];
                moments.add_factor(&program.cones[cone], dual.factors[cone].subcols(ranks[cone], same.len()));
                (ranks[cone], taken) = (ranks[cone] + same.len(), taken + same.len());
            }
            let is_weighty = |&(size, cone): &(f64, usize)| size > WEIGHTY * heaviest[cone];
            if program.free > LARGE && queue.get(taken).is_some_and(is_weighty) {
                continue;
            }
            let bound = moments.bound(program, &dual.prices, penalty);
            if bound > best {
                (best, best_ranks) = (bound, ranks.clone());
            }
        }
        best_ranks
    }

    fn rounded(&self, ranks: &[usize], bits: i32) -> Compressed {
        let unscaled = |((cone, factor), &rank): ((&Cone, &Mat<f64>), &usize)| {
            let column = |col| {
                factor.col_as_slice(col).iter().zip(&*cone.masses).map(|(x, mass)| x / mass.sqrt()).collect()
            };
            (0..rank).map(column).collect()
        };
        let mut columns: Vec<Vec<Vec<f64>>> =
            self.program.cones.iter().zip(&self.dual.factors).zip(ranks).map(unscaled).collect();
        let largest = columns.iter().flatten().flatten().fold(0.0, |most, entry| entry.abs().max(most));
        let scale = if largest > 0.0 { 2f64.powi(bits) / largest } else { 1.0 };
        // Adding zero turns −0 into 0.
        columns.iter_mut().flatten().flatten().for_each(|entry| *entry = (*entry * scale).round() + 0.0);
        let prices = self.dual.prices.iter().zip(&self.program.region.sums);
        let mut prices: Vec<_> = prices.map(|(price, sum)| price / sum.copies * scale * scale).collect();
        // Costs may be at any scale, so the budget's price is left as it is.
        prices[..self.program.region.loads()].iter_mut().for_each(|price| *price = price.round() + 0.0);
        Compressed { columns, prices }
    }

    fn bound(&self, compressed: &Compressed) -> f64 {
        let (program, mut moments) = (self.program, Moments::zero(self.program));
        for (cone, columns) in program.cones.iter().zip(&compressed.columns) {
            let factor = Mat::from_fn(cone.size, columns.len(), |row, col| {
                columns[col][row] * cone.masses[row].sqrt()
            });
            moments.add_factor(cone, factor.as_ref());
        }
        let prices: Vec<_> = compressed
            .prices
            .iter()
            .zip(&program.region.sums)
            .map(|(price, sum)| price * sum.copies)
            .collect();
        moments.bound(program, &prices, self.penalty)
    }
}
