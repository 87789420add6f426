//! The relaxation, in which shares lie between 0 and 1 and add up to the number kept, and its rounding.
//!
//! At its optimum, the links with a share strictly between have one energy for a unit of share. So each round multiplies
//! every share by a power of that energy, and scales them back to their sum: the method of optimality criteria.

use faer::Mat;
use petgraph::unionfind::UnionFind;

use super::{Links, by_falling};

/// It ends after this many rounds, or once λ₂ is within that share of its bound.
const ROUNDS: i32 = 14;
const CLOSE: f64 = 5e-3;
/// The modes' emphasis starts at this power, and gains 1 each round, so that it ends close to λ₂ alone.
const FIRST_POWER: i32 = 4;
/// A round changes a share by this power of its energy.
const BOLDNESS: f64 = 0.75;
/// No share falls under this share of their mean, so that any can come back.
const LEAST: f64 = 1e-6;

impl Links<'_> {
    /// Leaves the shares near the relaxation's optimum, and gives the vectors of the best bound that it met.
    pub(super) fn relax(&mut self, kept: usize, goes_on: &dyn Fn() -> bool) -> Option<Mat<f64>> {
        let (first, mut best) = (self.first, None::<(f64, Mat<f64>)>);
        share_out(&mut self.shares[first..], kept);
        self.value()?;
        for round in 0..ROUNDS {
            let emphasis = self.emphasis(FIRST_POWER + round);
            let energies = self.energies(&emphasis);
            let bound = energies[..first].iter().sum::<f64>() + largest(energies[first..].into(), kept);
            if best.as_ref().is_none_or(|best| bound < best.0) {
                let entry = |row, col: usize| emphasis[col].sqrt() * self.modes.vectors.entry(row, col);
                best = Some((bound, Mat::from_fn(self.pencil.size(), emphasis.len(), entry)));
            }
            let shares = self.shares.iter_mut().zip(energies).skip(first);
            shares.for_each(|(share, energy)| *share *= energy.powf(BOLDNESS));
            share_out(&mut self.shares[first..], kept);
            if round + 1 == ROUNDS || self.modes.values[0] >= bound * (1.0 - CLOSE) || !goes_on() {
                break;
            }
            self.weigh()?;
            self.modes.step()?;
        }
        best.map(|best| best.1)
    }

    /// Makes a connected choice of the shares, the better of two, and gives its λ₂.
    ///
    /// One keeps the largest shares. That fails where many links side by side have a small share each, so the other
    /// walks along the links in the pencil's order, which keeps neighbours close, and takes one for each unit of share.
    pub(super) fn round(&mut self, kept: usize) -> Option<f64> {
        let (needed, spare) = self.spanning(by_falling(self.optional(), &self.shares));
        let left = kept.checked_sub(needed.len())?;
        let mut best = None::<(f64, Vec<f64>)>;
        for taken in [spare[..left].into(), self.sampled(spare, left)] {
            self.shares[self.first..].fill(0.0);
            needed.iter().chain(&taken).for_each(|&edge| self.shares[edge] = 1.0);
            let value = self.value()?;
            best = best.filter(|best| best.0 >= value).or_else(|| Some((value, self.shares.clone())));
        }
        self.shares = best?.1;
        self.value()
    }

    /// Parts these edges into the earliest that make the graph connected, and the others.
    fn spanning(&self, edges: Vec<usize>) -> (Vec<usize>, Vec<usize>) {
        let mut parts = UnionFind::new(self.pencil.size());
        let mut joins = |&edge: &usize| parts.union(self.ends(edge)[0], self.ends(edge)[1]);
        (0..self.first).for_each(|edge| _ = joins(&edge));
        edges.into_iter().partition(joins)
    }

    /// Madow's systematic sample of so many of these edges.
    fn sampled(&self, mut edges: Vec<usize>, count: usize) -> Vec<usize> {
        edges.sort_by_key(|&edge| self.ends(edge).into_iter().min());
        let mut shares: Vec<_> = edges.iter().map(|&edge| self.shares[edge]).collect();
        share_out(&mut shares, count);
        let mut carried = 0.0;
        let is_taken = |share: &f64| {
            let is_taken = carried + share >= 0.5;
            carried += share - f64::from(is_taken);
            f64::from(is_taken)
        };
        // Ranking makes the count exact, whatever rounding did to the sum.
        let taken: Vec<_> = shares.iter().map(is_taken).collect();
        by_falling(0..edges.len(), &taken)[..count].iter().map(|&place| edges[place]).collect()
    }
}

/// The sum of so many of the largest values.
fn largest(mut values: Vec<f64>, count: usize) -> f64 {
    if count < values.len() {
        values.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    }
    values[..count].iter().sum()
}

/// Scales the shares so that they add up to `total`, once those that pass 1 are cut to it.
fn share_out(shares: &mut [f64], total: usize) {
    let least = (LEAST * shares.iter().sum::<f64>() / shares.len() as f64).max(f64::MIN_POSITIVE.sqrt());
    shares.iter_mut().for_each(|share| *share = share.max(least));
    // The sum is concave in the scale, so Newton's method rises to the answer, and ends once no further share is cut.
    let (mut scale, mut cut) = (0.0, None);
    loop {
        let uncut = shares.iter().filter(|&&share| scale * share < 1.0);
        let (count, sum) = uncut.fold((0, 0.0), |(count, sum), share| (count + 1, sum + share));
        if count == 0 || cut.replace(shares.len() - count) >= Some(shares.len() - count) {
            break;
        }
        scale = scale.max(total.saturating_sub(shares.len() - count) as f64 / sum);
    }
    shares.iter_mut().for_each(|share| *share = (scale * *share).min(1.0));
}
