//! A range of numbers, which an edge's weight or a node's load must lie in.

use crate::Number;

/// The numbers between two ends, which are included. An end that is `None` is open.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Range<N> {
    /// The least.
    pub low: Option<N>,
    /// The greatest.
    pub high: Option<N>,
}

impl<N: Number> Range<N> {
    /// The range of this one number.
    pub fn only(value: N) -> Self {
        Self { low: Some(value.clone()), high: Some(value) }
    }

    /// Whether its ends cross, so that it holds no number.
    pub fn is_empty(&self) -> bool {
        self.low.as_ref().zip(self.high.as_ref()).is_some_and(|(low, high)| low > high)
    }

    /// Its one number, if it has no other.
    pub fn point(&self) -> Option<&N> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// Whether it holds a negative number.
    pub fn allows_negative(&self) -> bool {
        self.low.as_ref().is_none_or(|low| *low < N::zero())
    }

    /// The end at which a nonzero price times a number of the range is greatest.
    pub fn end_for(&self, price: &N) -> Option<&N> {
        if *price < N::zero() { self.low.as_ref() } else { self.high.as_ref() }
    }

    /// The numbers that both ranges hold. Its ends cross if there are none.
    pub fn meet(self, other: Self) -> Self {
        let low = self.low.into_iter().chain(other.low).reduce(N::greater);
        Self { low, high: self.high.into_iter().chain(other.high).reduce(N::lesser) }
    }

    /// The least range that holds it, and this number too.
    pub fn reaching(&self, value: N) -> Self {
        let low = self.low.clone().map(|low| low.lesser(value.clone()));
        Self { low, high: self.high.clone().map(|high| high.greater(value)) }
    }

    /// Its numbers times a positive one.
    pub fn times(self, factor: &N) -> Self {
        Self { low: self.low.map(|low| low * factor), high: self.high.map(|high| high * factor) }
    }

    /// The same range, with each end that it has moved outwards by this much.
    pub fn widened(&self, by: &N) -> Self {
        Self { low: self.low.clone().map(|low| low - by), high: self.high.clone().map(|high| high + by) }
    }

    /// The same range in another kind of number.
    pub fn map<M>(&self, convert: impl Fn(&N) -> M) -> Range<M> {
        Range { low: self.low.as_ref().map(&convert), high: self.high.as_ref().map(&convert) }
    }

    /// Its number that is nearest to this one.
    pub fn nearest(&self, value: N) -> N {
        let value = self.high.iter().cloned().fold(value, N::lesser);
        self.low.iter().cloned().fold(value, N::greater)
    }
}
