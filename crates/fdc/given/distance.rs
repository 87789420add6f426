//! How far a repair can have moved the SLEM.
//!
//! With E the changes to the entries, scaled as M^½·E·M^−½, no eigenvalue and no singular value moves by more than
//! ‖E‖₂. For any positive p, Schur's test bounds its square by maxᵢ Σⱼ |Eᵢⱼ|pⱼ/pᵢ times maxⱼ Σᵢ |Eᵢⱼ|pᵢ/pⱼ. The roots of
//! the row and column sums serve as p, so that d equal errors at a hub count as √d of them.

use super::matrix::{Given, largest};
use crate::scalar::Scalar;

/// This factor outweighs the roundings in the sums of positive doubles below, and any underflow.
const SAFETY: f64 = 1.000_001;

impl<N: Scalar> Given<N> {
    /// A bound on ‖E‖₂, for changes that were computed to within `noise` times each entry.
    pub(super) fn distance(&self, changes: &[N], noise: f64) -> N {
        let unit = largest(changes.iter().cloned());
        if unit.is_zero() {
            return unit;
        }
        let (graph, nodes) = (self.network.graph(), self.network.node_count());
        let terms = self.entries.iter().zip(changes).map(|(entry, change)| {
            let size = ((change.abs() + N::of(noise) * entry.value.abs()) / &unit).float();
            (entry.row, entry.col, size * (graph.mass(entry.row) / graph.mass(entry.col)).sqrt())
        });
        let terms: Vec<_> = terms.filter(|term| term.2 > 0.0).collect();
        let sums = |scales: &[f64]| {
            let mut sums = [vec![0.0; nodes], vec![0.0; nodes]];
            for &(row, col, size) in &terms {
                sums[0][row] += size * (scales[col] / scales[row]);
                sums[1][col] += size * (scales[row] / scales[col]);
            }
            sums
        };
        let bound =
            |sums: [Vec<f64>; 2]| sums.map(|sums| largest(sums.into_iter())).iter().product::<f64>().sqrt();
        let plain = sums(&vec![1.0; nodes]);
        let scales: Vec<_> = plain[0].iter().zip(&plain[1]).map(|(row, col)| (row + col).sqrt()).collect();
        N::of(SAFETY * bound(plain).min(bound(sums(&scales)))) * unit
    }
}
