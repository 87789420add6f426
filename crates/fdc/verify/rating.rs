//! How fast any square matrix is. Nothing here is proven.
//!
//! With q the unit vector along M^½·1, and S = M^½ W M^−½, the norm is ‖S − qqᵀ‖₂. If W keeps the average and its
//! rows sum to 1, that is the most that one step leaves of the error. The SLEM is the rate in the long run.

use std::time::Instant;

use faer::{Col, Mat};
use sprs::{CsMat, TriMat};

use crate::given::Given;
use crate::{Weights, memory};

/// Up to this size the eigenvalues are computed, in some seconds at most. Past it they are estimated.
const DENSE: usize = 1500;
/// The seconds that all eigenvalues and singular values take, over the cube of the size.
const DENSE_SECONDS: f64 = 3e-9;
/// An estimate is given up after this many visits to entries.
const WORK: usize = 2_000_000_000;
/// It counts as settled once twice the steps change its distance from 1 by less than this share.
const SETTLED: f64 = 0.01;

/// A figure is `None` where its estimate did not settle.
#[derive(Default)]
pub(crate) struct Rating {
    pub(crate) slem: Option<f64>,
    pub(crate) norm: Option<f64>,
    pub(crate) note: Option<&'static str>,
}

/// `reversible` holds the weights of the same matrix under masses that it fits, if there are any.
pub(crate) fn rate(given: &Given<f64>, reversible: Option<&Weights>, deadline: Option<Instant>) -> Rating {
    let matrix = Scaled::of(given);
    let size = matrix.kernel.nrows();
    let seconds =
        deadline.map_or(f64::INFINITY, |end| end.saturating_duration_since(Instant::now()).as_secs_f64());
    if size <= DENSE
        && DENSE_SECONDS * (size as f64).powi(3) < seconds.max(0.1)
        && memory::fits(40.0 * (size * size) as f64)
    {
        return matrix.dense();
    }
    // A reversible matrix has the eigenvalues of a symmetric one, which sparse methods find in full.
    let known = reversible.and_then(|weights| weights.slem().ok());
    if reversible.is_some_and(|other| other.network.graph().masses() == given.network.graph().masses()) {
        return Rating { slem: known, norm: known, note: None };
    }
    let (slem, norm) =
        rayon::join(|| known.or_else(|| matrix.estimate_slem(deadline)), || matrix.estimate_norm(deadline));
    let note = match slem.and(norm) {
        Some(_) => {
            "W is too large to decompose, so it was rated by iterating it, to about 1% of the distance from 1"
        }
        None => {
            "W is too large to decompose, and iterating it did not settle in time, so its rating is incomplete"
        }
    };
    Rating { slem, norm, note: Some(note) }
}

/// The matrix S, and the vector q.
struct Scaled {
    entries: CsMat<f64>,
    kernel: Col<f64>,
}

impl Scaled {
    fn of(given: &Given<f64>) -> Self {
        let graph = given.network.graph();
        let mut kernel = Col::from_fn(graph.node_count(), |node| graph.mass(node).sqrt());
        normalise(&mut kernel);
        let mut entries = TriMat::new((kernel.nrows(), kernel.nrows()));
        for entry in &given.entries {
            entries.add_triplet(entry.row, entry.col, entry.value * (kernel[entry.row] / kernel[entry.col]));
        }
        Self { entries: entries.to_csr(), kernel }
    }

    fn dense(&self) -> Rating {
        let size = self.kernel.nrows();
        let mut matrix = Mat::zeros(size, size);
        self.entries.iter().for_each(|(&value, place)| matrix[place] = value);
        let deviation = Mat::from_fn(size, size, |i, j| matrix[(i, j)] - self.kernel[i] * self.kernel[j]);
        // Past this the iterations overflow.
        if !matrix.is_all_finite() || matrix.norm_max() > 1e100 {
            return Rating { note: Some("the entries of W are too large to rate it"), ..Rating::default() };
        }
        let slem = matrix.eigenvalues().ok().map(|values: Vec<faer::c64>| {
            let mut moduli: Vec<_> = values.iter().map(|value| value.re.hypot(value.im)).collect();
            moduli.sort_by(|a, b| b.total_cmp(a));
            moduli.get(1).copied().unwrap_or(0.0)
        });
        Rating { slem, norm: deviation.singular_values().ok().map(|values| values[0]), note: None }
    }

    /// Two vectors are kept orthonormal under S. In the long run they grow by the two largest moduli.
    fn estimate_slem(&self, deadline: Option<Instant>) -> Option<f64> {
        let (mut first, mut second) = (self.kernel.clone(), self.start());
        let step = || {
            (first, second) = (product(&self.entries, &first), product(&self.entries, &second));
            normalise(&mut first);
            second -= &first * (first.transpose() * &second);
            normalise(&mut second)
        };
        self.settled_growth(step, deadline)
    }

    /// The power method, on S − qqᵀ and its transpose in turn.
    fn estimate_norm(&self, deadline: Option<Instant>) -> Option<f64> {
        let (transposed, mut vector) = (self.entries.transpose_view().to_csr(), self.start());
        let step = || {
            let mut growth = 1.0;
            for matrix in [&self.entries, &transposed] {
                vector = product(matrix, &vector) - &self.kernel * (self.kernel.transpose() * &vector);
                growth *= normalise(&mut vector).sqrt();
            }
            growth
        };
        self.settled_growth(step, deadline)
    }

    /// Entries without a pattern, which no eigenvector is likely to be orthogonal to.
    fn start(&self) -> Col<f64> {
        Col::from_fn(self.kernel.nrows(), |node| (node as f64).powi(2).sin())
    }

    /// The geometric mean of the steps' growth, over rounds of doubling length, once two of them agree.
    fn settled_growth(&self, mut step: impl FnMut() -> f64, deadline: Option<Instant>) -> Option<f64> {
        let (mut steps, mut before) = (32, f64::NAN);
        while steps * self.entries.nnz() <= WORK / 4 {
            let in_time = |_| deadline.is_none_or(|end| Instant::now() < end).then(|| step().ln());
            let rate = ((0..steps).map(in_time).sum::<Option<f64>>()? / steps as f64).exp();
            if (rate - before).abs() <= SETTLED * (1.0 - rate).abs() + 1e-12 {
                return Some(rate);
            }
            (steps, before) = (2 * steps, rate);
        }
        None
    }
}

fn product(matrix: &CsMat<f64>, vector: &Col<f64>) -> Col<f64> {
    matrix
        .outer_iterator()
        .map(|row| row.iter().map(|(col, value)| value * vector[col]).sum::<f64>())
        .collect()
}

/// Scales to length 1, unless the vector is zero, and gives the length that it had.
fn normalise(vector: &mut Col<f64>) -> f64 {
    let length = vector.norm_l2();
    *vector /= length.max(f64::MIN_POSITIVE);
    length
}
