//! Estimates of the Laplacian's extreme eigenvalues. No proof relies on them.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::reborrow::ReborrowMut;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, Par, Side};

use crate::block::Block;
use crate::{Blocks, Error, Fits};

/// Up to this size, a dense eigensolver beats bisection however sparse the block is.
const ALWAYS_DENSE: usize = 100;

/// The extreme eigenvalues of a Laplacian, on vectors whose sum is zero.
#[derive(Clone, Copy, Debug)]
pub struct Spectrum {
    /// λ₂, the smallest.
    pub least: f64,
    /// The largest.
    pub greatest: f64,
}

impl Spectrum {
    /// A single node has no such eigenvalue.
    const EMPTY: Self = Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY };

    /// The SLEM of W = I − L.
    pub fn slem(self) -> f64 {
        (1.0 - self.least).max(self.greatest - 1.0).max(0.0)
    }

    fn join(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }
}

impl Blocks {
    /// Accurate to a small multiple of the rounding error, but not proven.
    pub fn spectrum(&self, fits: Fits) -> Result<Spectrum, Error> {
        self.0.iter().try_fold(Spectrum::EMPTY, |all, block| {
            let sparse = (block.size() > ALWAYS_DENSE).then(|| Inertia::new(block)).flatten();
            Ok(all.join(sparse.map_or_else(|| dense(block, fits), |mut inertia| Ok(inertia.bisect(block)))?))
        })
    }
}

fn dense(block: &Block, fits: Fits) -> Result<Spectrum, Error> {
    block.require_room(3, fits)?;
    let mut matrix = Mat::zeros(block.size(), block.size());
    block.add_to(&mut matrix, 1.0);
    let mut values = matrix.self_adjoint_eigenvalues(Side::Lower).map_err(|_| Error::Unbounded)?;
    if block.space.is_quotient {
        let constant = (0..values.len()).min_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()));
        values.remove(constant.unwrap_or(0));
    }
    Ok(values
        .into_iter()
        .map(|value| Spectrum { least: value, greatest: value })
        .fold(Spectrum::EMPTY, Spectrum::join))
}

/// Counts eigenvalues below a shift as the negative pivots of a sparse LDLᵀ, by Sylvester's law.
struct Inertia {
    matrix: SparseColMat<usize, f64>,
    diagonal: Vec<f64>,
    symbolic: SymbolicCholesky<usize>,
    pivots: Vec<usize>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

impl Inertia {
    /// `None` if the factor fills in so much that a hundred of them cost more than a dense solve.
    fn new(block: &Block) -> Option<Self> {
        let size = block.size();
        let entries = block.terms.iter().copied().chain((0..size).map(|i| (i, i, 0.0)));
        let triplets: Vec<_> = entries.map(|(row, col, value)| Triplet::new(row, col, value)).collect();
        let matrix = SparseColMat::try_new_from_triplets(size, size, &triplets).ok()?;
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_cholesky(matrix.symbolic(), Side::Lower, SymmetricOrdering::Amd, params)
                .ok()?;
        let SymbolicCholeskyRaw::Simplicial(pattern) = symbolic.raw() else { return None };
        let flops: f64 =
            pattern.col_ptr().windows(2).map(|column| ((column[1] - column[0]) as f64).powi(2)).sum();
        (500.0 * flops < (size as f64).powi(3)).then_some(())?;
        Some(Self {
            diagonal: (0..size).map(|col| matrix.val_of_col(col)[0]).collect(),
            pivots: pattern.col_ptr()[..size].to_vec(),
            factor: vec![0.0; symbolic.len_val()],
            scratch: MemBuffer::new(
                symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default()),
            ),
            matrix,
            symbolic,
        })
    }

    /// `None` on a zero pivot.
    fn below(&mut self, shift: f64) -> Option<usize> {
        for (col, entry) in self.diagonal.iter().enumerate() {
            self.matrix.rb_mut().val_of_col_mut(col)[0] = entry - shift;
        }
        let stack = MemStack::new(&mut self.scratch);
        let (matrix, none) = (self.matrix.as_ref(), Default::default());
        self.symbolic
            .factorize_numeric_ldlt(
                &mut self.factor,
                matrix,
                Side::Lower,
                none,
                Par::Seq,
                stack,
                Default::default(),
            )
            .ok()?;
        Some(self.pivots.iter().filter(|&&pivot| self.factor[pivot] < 0.0).count())
    }

    fn bisect(&mut self, block: &Block) -> Spectrum {
        let resolution = f64::EPSILON * block.norm.max(f64::MIN_POSITIVE);
        let mut eigenvalue = |rank: usize| {
            // Lopsided, so that the shifts miss the simple fractions at which pivots vanish.
            let (mut low, mut high) = (-1.013 * block.norm, 1.071 * block.norm);
            while high - low > 2.0 * resolution {
                let middle = low.midpoint(high);
                let count =
                    (0..8).find_map(|nudge| self.below(middle + f64::from(nudge) * resolution)).unwrap_or(0);
                let constant = usize::from(block.space.is_quotient && middle > 0.0);
                if count >= rank + constant { high = middle } else { low = middle }
            }
            low.midpoint(high)
        };
        Spectrum {
            least: eigenvalue(1),
            greatest: eigenvalue(block.size() - usize::from(block.space.is_quotient)),
        }
    }
}
