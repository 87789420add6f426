//! The dense proof of one side of a block.
//!
//! The side keeps the SLEM under s if M = sI + sign·(L − I) is semidefinite, once the constant vector is lifted
//! out of the way. For any matrix R, M ⪰ −‖M − RRᵀ‖·I. So the Cholesky factor R need not be trusted: only the
//! residual is bounded.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Accum, Mat, Par};

use crate::block::{Block, Side, SideProof};
use crate::interval::{gamma, largest};

/// Each side holds its matrix and a factor.
pub(crate) fn bytes(block: &Block) -> f64 {
    32.0 * (block.size() as f64).powi(2)
}

/// The block's eigenvalues, but for the constant vector's, in ascending order. They are estimates.
pub(crate) fn eigenvalues(block: &Block) -> Option<Vec<f64>> {
    let mut matrix = Mat::<f64>::zeros(block.size(), block.size());
    block.terms.iter().for_each(|&(row, col, value)| matrix[(row, col)] += value);
    let mut values = matrix.self_adjoint_eigenvalues(faer::Side::Lower).ok()?;
    if block.space.is_quotient {
        values.remove((0..values.len()).min_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))?);
    }
    Some(values)
}

/// Proves a bound just above `estimate`. The margin is at most `slack` at first.
pub(crate) fn prove(block: &Block, side: Side, estimate: f64, slack: f64) -> Option<SideProof> {
    // The constant vector must not be what makes M indefinite.
    let estimate = estimate.max(if side == Side::Slow { 0.0 } else { -1.0 });
    let margin = (gamma(block.size() + 16) * (block.norm + 1.0))
        .min(slack)
        .max(f64::EPSILON * (block.norm / 16.0).max(1.0));
    (0..20).find_map(|retry| prove_at(block, side, estimate + margin * 10f64.powi(retry)))
}

/// `None` if M is not numerically definite at this shift.
fn prove_at(block: &Block, side: Side, shift: f64) -> Option<SideProof> {
    let size = block.size();
    let threads = rayon::current_num_threads() / 2;
    let par = if size > 500 && threads > 1 { Par::rayon(threads) } else { Par::Seq };
    let mut matrix = side_matrix(block, side, shift);
    let mut factor = matrix.clone();
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(size, par, Default::default()));
    let (exact, params) = Default::default();
    cholesky_in_place(factor.as_mut(), exact, par, MemStack::new(&mut scratch), params).ok()?;
    let (lower, upper) = (BlockStructure::TriangularLower, BlockStructure::TriangularUpper);
    matmul(&mut matrix, lower, Accum::Add, &factor, lower, factor.transpose(), upper, -1.0, par);

    // The terms of M have row sums of at most this: the block, the shifted identity, and 2qqᵀ in the 2-norm.
    let magnitude = block.norm + shift.abs() + 3.0;
    let multiplying = gamma(size + 2) * (magnitude + product_norm(&factor));
    // The last factor outweighs the roundings in these sums of positive terms, and any underflow.
    let rounding = (symmetric_norm(&matrix) + block.forming(magnitude) + multiplying) * 1.001;
    rounding.is_finite().then(|| SideProof {
        lower: block.rayleigh_bound(side, &lowest_mode(block, &factor)),
        upper: (shift + rounding).next_up(),
        rounding,
    })
}

/// The lower triangle of M. On the slow side of a quotient it has 2qqᵀ added, with q the constant vector.
/// Only the direction of q matters, since the other eigenvectors are orthogonal to it.
fn side_matrix(block: &Block, side: Side, shift: f64) -> Mat<f64> {
    let mut matrix = Mat::zeros(block.size(), block.size());
    let constant = block.constant().filter(|_| side == Side::Slow).unwrap_or_default();
    for (col, q) in constant.iter().enumerate() {
        let column = matrix.col_as_slice_mut(col)[col..].iter_mut();
        column.zip(&constant[col..]).for_each(|(entry, p)| *entry = 2.0 * p * q);
    }
    block.terms.iter().for_each(|&(row, col, value)| matrix[(row, col)] += side.sign() * value);
    (0..block.size()).for_each(|i| matrix[(i, i)] += shift - side.sign());
    matrix
}

/// The ∞-norm, which bounds the 2-norm, of the symmetric matrix with this lower triangle.
fn symmetric_norm(lower: &Mat<f64>) -> f64 {
    let mut sums = vec![0.0; lower.ncols()];
    for col in 0..lower.ncols() {
        let column = &lower.col_as_slice(col)[col..];
        sums[col + 1..].iter_mut().zip(&column[1..]).for_each(|(sum, entry)| *sum += entry.abs());
        sums[col] += column.iter().map(|entry| entry.abs()).sum::<f64>();
    }
    largest(sums)
}

/// The ∞-norm of |R|·|R|ᵀ.
fn product_norm(factor: &Mat<f64>) -> f64 {
    let mut sums = vec![0.0; factor.ncols()];
    for col in 0..factor.ncols() {
        let column = &factor.col_as_slice(col)[col..];
        let total: f64 = column.iter().map(|entry| entry.abs()).sum();
        sums[col..].iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry.abs() * total);
    }
    largest(sums)
}

/// Inverse iteration. On the side that sets the SLEM, M is so nearly singular that two steps are enough.
fn lowest_mode(block: &Block, factor: &Mat<f64>) -> Vec<f64> {
    let noise = block.noise();
    let mut mode = Mat::from_fn(noise.len(), 1, |row, _| noise[row]);
    for _ in 0..2 {
        solve_lower_triangular_in_place(factor.as_ref(), mode.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(factor.transpose(), mode.as_mut(), Par::Seq);
        mode /= mode.norm_max();
    }
    mode.col_as_slice(0).to_vec()
}
