//! What a search hands to the checker of theorems.

use serde::{Deserialize, Serialize};

/// Exact weights and an exact dual of a [`Reduced`](crate::Reduced) problem. Each number is a formula in the open
/// parameter n, and in the root x of the field.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Witness<N> {
    /// The polynomial of x.
    pub field: N,
    /// Which of its real roots x is, counted from the largest, which is 1.
    pub root: usize,
    /// The values of the roots and the cosines that the claim's formulas take.
    pub radicals: Vec<N>,
    /// The optimum.
    pub slem: N,
    /// The weight of each orbit.
    pub weights: Vec<N>,
    /// One for each side of each block.
    pub duals: Vec<Dual<N>>,
    /// The price of each load that has a limit.
    pub prices: Vec<N>,
}

/// The matrix KZKᵀ.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dual<N> {
    /// The columns of K.
    pub vectors: Vec<Vec<N>>,
    /// The lower triangle of Z, by rows.
    pub matrix: Vec<Vec<N>>,
}

impl<N> Witness<N> {
    /// The same in another kind of number, where a number may have no counterpart.
    pub fn try_map<M, E>(&self, convert: impl Fn(&N) -> Result<M, E>) -> Result<Witness<M>, E> {
        let list = |list: &Vec<N>| list.iter().map(&convert).collect::<Result<Vec<_>, E>>();
        let lists = |lists: &[Vec<N>]| lists.iter().map(list).collect::<Result<Vec<_>, E>>();
        let dual = |dual: &Dual<N>| Ok(Dual { vectors: lists(&dual.vectors)?, matrix: lists(&dual.matrix)? });
        Ok(Witness {
            field: convert(&self.field)?,
            root: self.root,
            radicals: list(&self.radicals)?,
            slem: convert(&self.slem)?,
            weights: list(&self.weights)?,
            duals: self.duals.iter().map(dual).collect::<Result<_, E>>()?,
            prices: list(&self.prices)?,
        })
    }

    /// The same in another kind of number.
    pub fn map<M>(&self, convert: impl Fn(&N) -> M) -> Witness<M> {
        let Ok(converted) = self.try_map(|value| Ok::<_, std::convert::Infallible>(convert(value)));
        converted
    }
}
