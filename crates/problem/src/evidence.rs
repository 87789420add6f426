//! What an engine hands to the checker.

use fdc_graph::symmetry::{Permutation, Subspace};
use num_traits::Signed;

/// What the bounds are proven from. Nothing in it is trusted.
#[derive(Clone, Debug, Default)]
pub struct Evidence<N> {
    /// The weight of each edge.
    pub weights: Vec<N>,
    /// A vector for each node, from the slow side's dual matrix.
    pub slow: Vec<Vec<N>>,
    /// A vector for each node, from the fast side's dual matrix.
    pub fast: Vec<Vec<N>>,
    /// The price of each node's load, where loads are limited.
    pub prices: Vec<N>,
    /// The price of the budget, which is 0 where there is none.
    pub budget_price: N,
    /// Generators of the group that the problem was reduced by.
    pub automorphisms: Vec<Permutation>,
}

impl<N> Evidence<N> {
    /// The same evidence in another kind of number.
    pub fn map<M>(self, convert: impl Fn(&N) -> M) -> Evidence<M> {
        let all = |values: &Vec<N>| values.iter().map(&convert).collect();
        let [slow, fast] = [&self.slow, &self.fast].map(|rows| rows.iter().map(all).collect());
        let (weights, prices, budget_price) =
            (all(&self.weights), all(&self.prices), convert(&self.budget_price));
        Evidence { weights, slow, fast, prices, budget_price, automorphisms: self.automorphisms }
    }
}

/// The vector of each node, from the columns of a dual factor on each subspace.
///
/// Quotients overlap, so each has columns of its own. The differences are orthogonal under every weighting that the
/// group keeps, so they share theirs.
pub fn node_vectors<T: Clone + Signed>(subspaces: &[Subspace], factors: &[Vec<Vec<T>>]) -> Vec<Vec<T>> {
    let quotients = subspaces.partition_point(|space| space.is_quotient);
    let own: usize = factors[..quotients].iter().map(Vec::len).sum();
    let shared = factors[quotients..].iter().map(Vec::len).max().unwrap_or(0);
    // The first quotient has every node.
    let (mut rows, mut first) = (vec![vec![T::zero(); own + shared]; subspaces[0].members.len()], 0);
    for (space, columns) in subspaces.iter().zip(factors) {
        for member in &space.members {
            for (entry, column) in rows[member.node][first..].iter_mut().zip(columns) {
                let value = column[member.cell].clone();
                *entry = entry.clone() + if member.sign < 0 { -value } else { value };
            }
        }
        first += if space.is_quotient { columns.len() } else { 0 };
    }
    rows
}
