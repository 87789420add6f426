//! Sparse factors R·D·Rᵀ of a shifted block, without pivoting. Nothing here is trusted.

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, SparseColMatRef, Triplet};
use faer::{ColRef, MatRef, Par, RowRef};

use crate::block::{Block, Side};

/// Wider supernodes are cut, which bounds the residual's buffers.
const WIDEST_PANEL: usize = 256;
/// From this many neighbouring rows on, a loop over a slice beats one over their numbers.
const LONG_RUN: usize = 32;

/// Neighbouring columns of R that share their rows. The first of those rows are the columns' own.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub(super) first: usize,
    pub(super) width: usize,
    height: usize,
    /// Where its rows and its values start, and how far apart its columns are stored.
    rows: usize,
    values: usize,
    stride: usize,
}

/// What all shifts of a block share: the elimination order, and where the factor fills in.
pub(crate) struct Pattern {
    lower: SparseColMat<u32, f64>,
    symbolic: SymbolicCholesky<u32>,
    /// Each of the block's rows' place in the elimination order.
    pub(super) place: Vec<usize>,
    pub(super) panels: Vec<Panel>,
    rows: Vec<u32>,
    /// Whether a side has all the threads, since there is no room for the other beside it.
    pub(crate) is_alone: bool,
}

impl Pattern {
    /// `None` if the factor has more entries than can be counted.
    pub(crate) fn new(block: &Block) -> Option<Self> {
        let size = block.size();
        let entries = block.terms.iter().copied().chain((0..size).map(|i| (i, i, 0.0)));
        let triplets: Vec<_> =
            entries.map(|(row, col, value)| Triplet::new(row as u32, col as u32, value)).collect();
        let lower = SparseColMat::try_new_from_triplets(size, size, &triplets).ok()?;
        let (half, ordering) = (faer::Side::Lower, SymmetricOrdering::Amd);
        let symbolic =
            factorize_symbolic_cholesky(lower.symbolic(), half, ordering, Default::default()).ok()?;
        let place = symbolic.perm()?.arrays().1.iter().map(|&place| place as usize).collect();
        let (panels, rows) = panels(symbolic.raw());
        Some(Self { lower, symbolic, place, panels, rows, is_alone: false })
    }

    /// The entries of a factor.
    pub(crate) fn fill(&self) -> f64 {
        self.symbolic.len_val() as f64
    }

    /// The work of a factorisation.
    pub(crate) fn flops(&self) -> f64 {
        self.panels.iter().map(|panel| panel.width as f64 * (panel.height as f64).powi(2)).sum()
    }

    pub(super) fn threads(&self) -> Par {
        if self.is_alone { Par::rayon(0) } else { Par::Seq }
    }

    pub(super) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows..][..panel.height]
    }
}

fn panels(symbolic: &SymbolicCholeskyRaw<u32>) -> (Vec<Panel>, Vec<u32>) {
    let supernodal = match symbolic {
        SymbolicCholeskyRaw::Supernodal(supernodal) => supernodal,
        SymbolicCholeskyRaw::Simplicial(simplicial) => {
            let column = |(first, ends): (usize, &[u32])| {
                let (start, height) = (ends[0] as usize, (ends[1] - ends[0]) as usize);
                Panel { first, width: 1, height, rows: start, values: start, stride: height }
            };
            let panels = simplicial.col_ptr().windows(2).enumerate().map(column);
            return (panels.collect(), simplicial.row_idx().to_vec());
        }
    };
    let (mut panels, mut rows) = (Vec::new(), Vec::new());
    for node in 0..supernodal.n_supernodes() {
        let (own, start) = (supernodal.supernode_begin()[node]..supernodal.supernode_end()[node], rows.len());
        rows.extend(own.clone().chain(supernodal.supernode(node).pattern().iter().copied()));
        let stride = rows.len() - start;
        panels.extend((0..own.len()).step_by(WIDEST_PANEL).map(|skipped| Panel {
            first: own.start as usize + skipped,
            width: WIDEST_PANEL.min(own.len() - skipped),
            height: stride - skipped,
            rows: start + skipped,
            values: supernodal.col_ptr_for_val()[node] as usize + skipped * (stride + 1),
            stride,
        }));
    }
    (panels, rows)
}

/// The factors of sign·L − shift·I, in elimination order.
pub(super) struct Factor<'a> {
    pub(super) pattern: &'a Pattern,
    pub(super) side: Side,
    pub(super) shift: f64,
    pub(super) pivots: Vec<f64>,
    values: Vec<f64>,
    scratch: MemBuffer,
}

impl<'a> Factor<'a> {
    pub(super) fn new(pattern: &'a Pattern, side: Side) -> Self {
        let scratch =
            pattern.symbolic.factorize_numeric_ldlt_scratch::<f64>(pattern.threads(), Default::default());
        Self {
            pattern,
            side,
            shift: 0.0,
            pivots: vec![0.0; pattern.place.len()],
            values: vec![0.0; pattern.symbolic.len_val()],
            scratch: MemBuffer::new(scratch),
        }
    }

    /// Gives the number of negative pivots, or `None` if one vanished.
    pub(super) fn factorise(&mut self, shift: f64) -> Option<usize> {
        let Pattern { lower, symbolic, panels, .. } = self.pattern;
        let mut entries: Vec<_> = lower.val().iter().map(|entry| self.side.sign() * entry).collect();
        lower.col_ptr()[..lower.ncols()].iter().for_each(|&diagonal| entries[diagonal as usize] -= shift);
        self.shift = shift;
        let matrix = SparseColMatRef::new(lower.symbolic(), &entries);
        let (half, stack) = (faer::Side::Lower, MemStack::new(&mut self.scratch));
        let (exact, params) = Default::default();
        symbolic
            .factorize_numeric_ldlt(
                &mut self.values,
                matrix,
                half,
                exact,
                self.pattern.threads(),
                stack,
                params,
            )
            .ok()?;
        for panel in panels {
            for col in 0..panel.width {
                let diagonal = &mut self.values[panel.values + col * (panel.stride + 1)];
                self.pivots[panel.first + col] = std::mem::replace(diagonal, 1.0);
            }
        }
        Some(self.pivots.iter().filter(|&&pivot| pivot < 0.0).count())
    }

    pub(super) fn column(&self, panel: &Panel, col: usize) -> &[f64] {
        &self.values[panel.values + col * panel.stride..][..panel.height]
    }

    pub(super) fn matrix(&self, panel: &Panel) -> MatRef<'_, f64> {
        let values = &self.values[panel.values..];
        MatRef::from_column_major_slice_with_stride(values, panel.height, panel.width, panel.stride)
    }

    /// (sign·L − shift·I)⁻¹·vector.
    pub(super) fn solve(&self, vector: &[f64]) -> Vec<f64> {
        let mut solved = vec![0.0; vector.len()];
        self.pattern.place.iter().zip(vector).for_each(|(&place, &entry)| solved[place] = entry);
        let below = |panel: &Panel, col: usize| {
            (&self.pattern.rows(panel)[col + 1..], &self.column(panel, col)[col + 1..])
        };
        for panel in &self.pattern.panels {
            for col in 0..panel.width {
                let ((rows, entries), known) = (below(panel, col), solved[panel.first + col]);
                take_off(&mut solved, rows, known, entries);
            }
        }
        for panel in self.pattern.panels.iter().rev() {
            for col in (0..panel.width).rev() {
                let (rows, entries) = below(panel, col);
                let known: f64 = match run(rows) {
                    Some(run) => RowRef::from_slice(entries) * ColRef::from_slice(&solved[run]),
                    None => rows.iter().zip(entries).map(|(&row, entry)| entry * solved[row as usize]).sum(),
                };
                solved[panel.first + col] =
                    solved[panel.first + col] / self.pivots[panel.first + col] - known;
            }
        }
        self.pattern.place.iter().map(|&place| solved[place]).collect()
    }
}

/// These rows as a range, if they are many and have no gaps, as in the dense corner of a factor. They must ascend.
fn run(rows: &[u32]) -> Option<Range<usize>> {
    let run = *rows.first()? as usize..*rows.last()? as usize + 1;
    (rows.len() >= LONG_RUN && run.len() == rows.len()).then_some(run)
}

/// Takes scale·entries off these rows of a vector. They must ascend.
pub(super) fn take_off(vector: &mut [f64], rows: &[u32], scale: f64, entries: &[f64]) {
    match run(rows) {
        Some(run) => vector[run].iter_mut().zip(entries).for_each(|(sum, entry)| *sum -= scale * entry),
        None => rows.iter().zip(entries).for_each(|(&row, entry)| vector[row as usize] -= scale * entry),
    }
}
