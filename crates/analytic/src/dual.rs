//! The dual vectors (30) of the symmetric star.

use std::f64::consts::FRAC_1_SQRT_2;

use fdc_graph::family::{Core, Star};
use fdc_graph::symmetry::Permutation;

use crate::form::versine;
use crate::star;

/// Evidence that the star's closed form is optimal, in the node order of its spec.
#[derive(Clone, Debug)]
pub struct DualVectors {
    /// z₁ on the first tail, and −z₁ on the second, scaled to keep its length.
    pub slow: Vec<f64>,
    /// z₂, spread over all tails.
    pub fast: Vec<f64>,
    /// A rotation of the tails: the vectors balance only on average over them.
    pub rotation: Permutation,
}

impl DualVectors {
    /// Only a symmetric star of at least two plain tails has these vectors.
    pub fn new(star: &Star) -> Option<Self> {
        (star.core == Core::Centres(1) && star.shape.is_none() && star.n >= 2).then_some(())?;
        let (n, m, theta) = (star.n as usize, star.m as usize, star::angle(star)?);
        // (30), with a(m + 1) = 0. The scale of b is what (19) and (22) require.
        let a = |i: usize| ((m + 1 - i) as f64 * theta).sin() / theta.sin();
        let b = |i: usize| a(i) * (-1f64).powi((m + i) as i32) * versine(theta) / (1.0 + theta.cos());
        // (21), with the vectors α and β of Appendix B.
        let z1 = (1..=m).map(|i| (a(i + 1) - a(i)) * FRAC_1_SQRT_2);
        let z2 = (1..=m).map(|i| (b(i + 1) - b(i)) / (n as f64).sqrt());

        let mut slow: Vec<_> = [0.0].into_iter().chain(z1.clone()).chain(z1.map(|x| -x)).collect();
        slow.resize(1 + n * m, 0.0);
        let fast = [(n as f64).sqrt() * b(1)].into_iter().chain(z2.cycle().take(n * m)).collect();
        let rotation = (1..=m).map(|depth| (0..n).map(|tail| tail * m + depth).collect()).collect();
        Some(Self { slow, fast, rotation })
    }
}
