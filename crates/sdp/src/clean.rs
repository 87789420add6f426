//! Rids a dual point of the stretch that rounding left in it, by Gauss-Newton steps on its leading columns.
//!
//! Where the optimal weights are not unique, the Schur matrix turns singular before the gap has closed, and each
//! step then leaves some stretch r, which the bound pays for in full. Near the optimum, a change δ to the few
//! columns that matter costs only δ². So the others are dropped, and r + J·δ = 0 is solved by least squares.

use faer::Mat;

use crate::Program;
use crate::dual::Dual;
use crate::kernels::dot;
use crate::program::Cone;
use crate::region::Penalty;

/// Columns are dropped under each of these shares of the heaviest one's squared norm, in turn.
const CUTS: [f64; 3] = [1e-4, 1e-6, 1e-8];
const NEWTON_STEPS: usize = 3;
const GRADIENT_STEPS: usize = 300;
/// A weight that is within this share of its size from an end of its range may keep a stretch that leans on that end.
const AT_AN_END: f64 = 5e-6;

/// The best cleaned point and its bound, if that is above `lower`. The weights are those that go with the point.
pub(crate) fn clean(program: &Program, dual: &Dual, weights: &[f64], lower: f64) -> Option<(Dual, f64)> {
    let heaviest = dual
        .factors
        .iter()
        .flat_map(Mat::col_iter)
        .map(|column| column.squared_norm_l2())
        .fold(0.0, f64::max);
    let ranks = |cut: f64| {
        let rank = |factor: &Mat<f64>| {
            factor.col_iter().take_while(|column| column.squared_norm_l2() > cut * heaviest).count()
        };
        dual.factors.iter().map(rank).collect::<Vec<_>>()
    };
    let mut choices = CUTS.map(ranks).to_vec();
    choices.dedup();
    let cleaned = choices.into_iter().map(|ranks| {
        let mut point = Point::new(program, dual, ranks);
        (0..NEWTON_STEPS).for_each(|_| point.step(weights));
        let dual = point.into_dual();
        let bound = dual.moments(program).bound(program, &dual.prices, Penalty::Rows);
        (dual, bound)
    });
    cleaned.filter(|(_, bound)| *bound > lower).max_by(|a, b| a.1.total_cmp(&b.1))
}

/// The leading columns of each factor, one after another, and then the roots of the prices' magnitudes.
struct Point<'a> {
    program: &'a Program,
    ranks: Vec<usize>,
    entries: Vec<f64>,
    /// The sign of each price, which it keeps.
    signs: Vec<f64>,
}

impl<'a> Point<'a> {
    fn new(program: &'a Program, dual: &Dual, ranks: Vec<usize>) -> Self {
        let columns = dual
            .factors
            .iter()
            .zip(&ranks)
            .flat_map(|(factor, &rank)| (0..rank).flat_map(|col| factor.col_as_slice(col)));
        let entries = columns.copied().chain(dual.prices.iter().map(|price| price.abs().sqrt())).collect();
        Self { program, ranks, entries, signs: dual.prices.iter().map(|price| price.signum()).collect() }
    }

    /// Calls `visit(variable, place, value)` for each entry of J.
    fn jacobian(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let mut first = 0;
        for (cone, &rank) in self.program.cones.iter().zip(&self.ranks) {
            for _ in 0..rank {
                for term in cone.terms.iter().take_while(|term| term.variable < self.program.free) {
                    let slope = 2.0 * cone.side.sign() * term.dot(&self.entries[first..]);
                    (0..2).for_each(|end| {
                        visit(term.variable, first + term.index[end], slope * term.value[end])
                    });
                }
                first += cone.size;
            }
        }
        for (variable, sum, coefficient) in self.program.region.terms() {
            visit(variable, first + sum, -2.0 * coefficient * self.signs[sum] * self.entries[first + sum]);
        }
    }

    /// J·direction, on the variables that count.
    fn apply(&self, direction: &[f64], counts: impl Fn(usize) -> bool) -> Vec<f64> {
        let mut product = vec![0.0; self.program.free];
        self.jacobian(|variable, place, value| product[variable] += value * direction[place]);
        (0..product.len()).filter(|&variable| !counts(variable)).for_each(|variable| product[variable] = 0.0);
        product
    }

    /// Conjugate gradients on the normal equations.
    fn step(&mut self, weights: &[f64]) {
        // The stretch is a quadratic form of the point, so it is half of J times the point.
        let twice = self.apply(&self.entries, |_| true);
        let region = &self.program.region;
        let counts = |k: usize| {
            (weights[k] - region.ends_of(k)[usize::from(twice[k] > 0.0)]).abs()
                > AT_AN_END * region.links[k].size
        };
        let mut left: Vec<_> = self.apply(&self.entries, counts).iter().map(|twice| -0.5 * twice).collect();
        let (mut change, mut direction, mut before) =
            (vec![0.0; self.entries.len()], vec![0.0; self.entries.len()], f64::INFINITY);
        for _ in 0..GRADIENT_STEPS {
            let mut gradient = vec![0.0; change.len()];
            self.jacobian(|variable, place, value| gradient[place] += value * left[variable]);
            let now = dot(&gradient, &gradient);
            direction
                .iter_mut()
                .zip(&gradient)
                .for_each(|(entry, gradient)| *entry = gradient + now / before * *entry);
            let moved = self.apply(&direction, counts);
            let step = now / dot(&moved, &moved);
            if !step.is_finite() {
                break;
            }
            change.iter_mut().zip(&direction).for_each(|(entry, direction)| *entry += step * direction);
            left.iter_mut().zip(&moved).for_each(|(entry, moved)| *entry -= step * moved);
            before = now;
        }
        self.entries.iter_mut().zip(change).for_each(|(entry, change)| *entry += change);
    }

    fn into_dual(self) -> Dual {
        let mut entries = self.entries.into_iter();
        let factor = |(cone, &rank): (&Cone, &usize)| {
            let columns: Vec<_> = entries.by_ref().take(cone.size * rank).collect();
            Mat::from_fn(cone.size, rank, |row, col| columns[col * cone.size + row])
        };
        let factors = self.program.cones.iter().zip(&self.ranks).map(factor).collect();
        Dual { factors, prices: entries.zip(self.signs).map(|(root, sign)| sign * root * root).collect() }
    }
}
