//! An estimate of an operator's least eigenvalue. It can miss a mode, so it only suggests a shift.

/// A Ritz value, which lies above the eigenvalue.
pub(super) struct Ritz {
    pub(super) value: f64,
    /// How far under it the eigenvalue may be, to judge by the last steps.
    pub(super) error: f64,
}

/// Stops when `settled` accepts, or after `most` steps. Losing orthogonality only repeats converged values.
pub(super) fn least(
    operator: impl Fn(&[f64]) -> Vec<f64>,
    mut vector: Vec<f64>,
    most: usize,
    settled: impl Fn(&Ritz) -> bool,
) -> Ritz {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let (mut previous, mut tridiagonal, mut next_look) = (vec![0.0; vector.len()], Vec::new(), 6);
    let mut beta = dot(&vector, &vector).sqrt();
    loop {
        vector.iter_mut().for_each(|entry| *entry /= beta);
        let mut next = operator(&vector);
        let alpha = dot(&next, &vector);
        for ((next, now), before) in next.iter_mut().zip(&vector).zip(&previous) {
            *next -= alpha * now + beta * before;
        }
        tridiagonal.push((alpha, if tridiagonal.is_empty() { 0.0 } else { beta }));
        beta = dot(&next, &next).sqrt();
        previous = std::mem::replace(&mut vector, next);
        let steps = tridiagonal.len();
        if beta.is_nan() || beta <= 1e-10 * alpha.abs() {
            return Ritz { value: least_eigenvalue(&tridiagonal), error: 0.0 };
        }
        if steps == next_look || steps >= most {
            let value = least_eigenvalue(&tridiagonal);
            // At worst the error falls as 1/steps², and then the last quarter of the steps gained most of it.
            let ritz = Ritz { value, error: 4.0 * (least_eigenvalue(&tridiagonal[..steps * 3 / 4]) - value) };
            if steps >= most || settled(&ritz) {
                return ritz;
            }
            next_look += 2 + steps / 8;
        }
    }
}

/// Of the matrix with these (diagonal, subdiagonal) entries, by Sturm bisection.
fn least_eigenvalue(tridiagonal: &[(f64, f64)]) -> f64 {
    let mut high = tridiagonal.iter().map(|entry| entry.0).fold(f64::INFINITY, f64::min);
    let mut low = high - 2.0 * tridiagonal.iter().map(|entry| entry.1).fold(0.0, f64::max);
    for _ in 0..60 {
        let shift = low.midpoint(high);
        let pivot = |pivot: f64, &(alpha, beta): &(f64, f64)| {
            Some(alpha - shift - beta * beta / pivot).filter(|&next| next > 0.0)
        };
        if tridiagonal.iter().try_fold(1.0, pivot).is_some() { low = shift } else { high = shift }
    }
    high
}
