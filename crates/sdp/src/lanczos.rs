//! The extreme eigenvalues of a pencil. They are estimates, from the inside.

use crate::kernels::dot;

/// The accuracy that is asked for may be finer than the spacing of doubles, which this many halvings reach.
const MOST_BISECTIONS: usize = 100;

/// A symmetric direction ΔB at a definite point B.
pub(crate) trait Eigenproblem {
    /// ΔB·v.
    fn change(&self, vector: &[f64]) -> Vec<f64>;
    /// v ← B⁻¹v.
    fn solve(&self, vector: &mut [f64]);
    /// Takes out what `solve` ignores. Rounding seeds such a part, and the recurrence can double it at every step.
    fn deflate(&self, _residual: &mut [f64]) {}
}

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) least_steps: usize,
    pub(crate) most_steps: usize,
    /// The relative change in the least eigenvalue that counts as none.
    pub(crate) settled: f64,
}

/// A fixed vector with no structure, so that runs repeat.
pub(crate) fn noise(size: usize) -> Vec<f64> {
    let hash = |i: u64| {
        (i * i).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (1..=size as u64).map(|i| hash(i) as i64 as f64 / i64::MAX as f64).collect()
}

/// The least and greatest Ritz values of B⁻¹ΔB, by Lanczos in the B inner product.
///
/// `start` should be B^½ times noise, so that no direction is hidden by B's scaling.
pub(crate) fn extremes(problem: &impl Eigenproblem, start: Vec<f64>, effort: Effort) -> (f64, f64) {
    let size = start.len();
    let (mut residual, mut previous) = (start, vec![0.0; size]);
    let (mut tridiagonal, mut least): (Vec<(f64, f64)>, f64) = (Vec::new(), 0.0);
    // In a tight cluster, a start that is close to one eigenvector leaves a residual far under the cluster's width.
    let exhausted = (1e-4 * effort.settled).clamp(1e-12, 1e-7);
    while tridiagonal.len() < effort.most_steps.min(size) {
        let mut vector = residual.clone();
        problem.solve(&mut vector);
        let beta = dot(&vector, &residual).sqrt();
        if beta.is_nan() || beta <= tridiagonal.last().map_or(0.0, |last| exhausted * last.0.abs()) {
            break;
        }
        vector.iter_mut().chain(&mut residual).for_each(|entry| *entry /= beta);
        let mut next = problem.change(&vector);
        let alpha = dot(&next, &vector);
        let coupling = if tridiagonal.is_empty() { 0.0 } else { beta };
        next.iter_mut()
            .zip(&residual)
            .zip(&previous)
            .for_each(|((next, now), before)| *next -= alpha * now + coupling * before);
        problem.deflate(&mut next);
        previous = std::mem::replace(&mut residual, next);
        tridiagonal.push((alpha, coupling));
        // On a long run, each look at the eigenvalue costs as much as many steps.
        if tridiagonal.len() + 1 >= effort.least_steps
            && (tridiagonal.len() < 40 || tridiagonal.len() % 20 == 0)
        {
            let before = std::mem::replace(&mut least, least_eigenvalue(&tridiagonal, 1.0, effort));
            if tridiagonal.len() >= effort.least_steps
                && before - least <= effort.settled * least.abs().max(1.0)
            {
                break;
            }
        }
    }
    (least_eigenvalue(&tridiagonal, 1.0, effort), -least_eigenvalue(&tridiagonal, -1.0, effort))
}

/// Bisects by Sturm's test, from below, for `sign` times the matrix with these (diagonal, subdiagonal) entries.
fn least_eigenvalue(tridiagonal: &[(f64, f64)], sign: f64, effort: Effort) -> f64 {
    let mut high = tridiagonal.iter().map(|entry| sign * entry.0).reduce(f64::min).unwrap_or(0.0);
    let mut low = high - 2.0 * tridiagonal.iter().map(|entry| entry.1).fold(0.0, f64::max);
    for _ in 0..MOST_BISECTIONS {
        if high - low <= 0.1 * effort.settled * low.abs().max(1.0) {
            break;
        }
        let shift = low.midpoint(high);
        let pivot = |pivot: f64, &(alpha, beta): &(f64, f64)| {
            Some(sign * alpha - shift - beta * beta / pivot).filter(|&next| next > 0.0)
        };
        if tridiagonal.iter().try_fold(1.0, pivot).is_some() { low = shift } else { high = shift }
    }
    low
}
