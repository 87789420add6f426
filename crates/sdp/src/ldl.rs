//! Sparse LDLᵀ factors without pivoting: faer computes them, and each engine solves with them in its own layout.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Par, Side};

/// What a pattern mostly serves for.
#[derive(Clone, Copy)]
pub(crate) enum Workload {
    /// Its columns hold no zeros, which every solve would pay for.
    Solves,
    /// Its columns are merged into dense blocks where it fills in, which makes a factorisation several times as fast.
    Factorisations,
}

/// The upper triangle of a symmetric matrix with a full diagonal.
struct Triangle {
    pattern: SymbolicSparseColMat<u32>,
    /// Where each of the entries that it was made from goes. Several may share a place.
    places: Vec<u32>,
}

impl Triangle {
    fn new(size: usize, entries: &[[u32; 2]]) -> Self {
        let key = |&[a, b]: &[u32; 2]| u64::from(a.max(b)) << 32 | u64::from(a.min(b));
        let mut keys: Vec<_> =
            entries.iter().map(key).chain((0..size as u32).map(|i| key(&[i, i]))).collect();
        keys.sort_unstable();
        keys.dedup();
        let diagonal = (1..).zip(&keys).filter(|(_, key)| **key >> 32 == **key & 0xffff_ffff);
        let starts: Vec<u32> = [0].into_iter().chain(diagonal.map(|(end, _)| end)).collect();
        let place = |entry: &[u32; 2]| {
            let col = entry[0].max(entry[1]) as usize;
            let column = &keys[starts[col] as usize..starts[col + 1] as usize];
            starts[col] + column.partition_point(|&other| other < key(entry)) as u32
        };
        let (places, rows) =
            (entries.iter().map(place).collect(), keys.iter().map(|&key| key as u32).collect());
        Self { pattern: SymbolicSparseColMat::new_checked(size, size, starts, None, rows), places }
    }
}

/// An order of elimination with little fill, and what a factorisation in it costs.
pub(crate) struct Ordering {
    pub(crate) rows: Vec<u32>,
    pub(crate) fill: f64,
    pub(crate) flops: f64,
}

impl Ordering {
    /// For a matrix with these entries off its diagonal.
    pub(crate) fn new(size: usize, entries: &[[u32; 2]]) -> Option<Self> {
        let pattern = Triangle::new(size, entries).pattern;
        let (mut rows, mut places) = (vec![0; size], vec![0; size]);
        let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(size, pattern.compute_nnz()));
        let stack = MemStack::new(&mut scratch);
        let work = amd::order(&mut rows, &mut places, pattern.as_ref(), Default::default(), stack).ok()?;
        Some(Self { rows, fill: work.n_div + size as f64, flops: work.n_div + 2.0 * work.n_mult_subs_ldl })
    }
}

#[derive(Clone, Copy)]
struct Column {
    rows: u32,
    values: u32,
    length: u32,
}

/// What all matrices with one pattern share.
pub(crate) struct Symbolic {
    triangle: Triangle,
    faer: SymbolicCholesky<u32>,
    columns: Vec<Column>,
    /// The rows of the columns. It is empty where faer's own list of them will do.
    rows: Vec<u32>,
}

impl Symbolic {
    /// For a matrix with these entries off its diagonal. It finds an order of elimination, and is for solves.
    pub(crate) fn new(size: usize, entries: &[[u32; 2]]) -> Option<Self> {
        Self::analyse(Triangle::new(size, entries), SymmetricOrdering::Amd, Workload::Solves)
    }

    /// The same, where the rows are already in the order of elimination.
    pub(crate) fn in_order(size: usize, entries: &[[u32; 2]], workload: Workload) -> Option<Self> {
        Self::analyse(Triangle::new(size, entries), SymmetricOrdering::Identity, workload)
    }

    fn analyse(triangle: Triangle, ordering: SymmetricOrdering<u32>, workload: Workload) -> Option<Self> {
        let supernodal_flop_ratio_threshold = match workload {
            Workload::Solves => SupernodalThreshold::FORCE_SIMPLICIAL,
            Workload::Factorisations => SupernodalThreshold::AUTO,
        };
        let params = CholeskySymbolicParams { supernodal_flop_ratio_threshold, ..Default::default() };
        let faer =
            factorize_symbolic_cholesky(triangle.pattern.as_ref(), Side::Upper, ordering, params).ok()?;
        let (columns, rows) = columns(faer.raw());
        let mut symbolic = Self { triangle, faer, columns, rows };
        if let Some(order) = symbolic.faer.perm() {
            symbolic.rows = symbolic.rows().iter().map(|&row| order.arrays().0[row as usize]).collect();
        }
        Some(symbolic)
    }

    #[inline(always)]
    fn rows(&self) -> &[u32] {
        match self.faer.raw() {
            SymbolicCholeskyRaw::Simplicial(simplicial) if self.rows.is_empty() => simplicial.row_idx(),
            _ => &self.rows,
        }
    }

    /// `off_diagonal` goes with the entries that this was made from. `None` if a pivot vanishes.
    pub(crate) fn factorise(
        &self,
        diagonal: impl IntoIterator<Item = f64>,
        off_diagonal: impl IntoIterator<Item = f64>,
        factor: &mut Vec<f64>,
    ) -> Option<()> {
        let Triangle { pattern, places } = &self.triangle;
        let mut values = vec![0.0; pattern.compute_nnz()];
        pattern.col_ptr()[1..]
            .iter()
            .zip(diagonal)
            .for_each(|(&end, value)| values[end as usize - 1] = value);
        places.iter().zip(off_diagonal).for_each(|(&place, value)| values[place as usize] += value);
        factor.resize(self.faer.len_val(), 0.0);
        let (exact, params) = Default::default();
        let mut scratch = MemBuffer::new(self.faer.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, params));
        let (matrix, stack) = (SparseColMatRef::new(pattern.as_ref(), &values), MemStack::new(&mut scratch));
        self.faer
            .factorize_numeric_ldlt(factor, matrix, Side::Upper, exact, Par::Seq, stack, params)
            .ok()
            .map(drop)
    }

    /// The rows and values of each column, in the order of elimination: its pivot, then the entries below it.
    #[inline(always)]
    pub(crate) fn columns<'a>(
        &'a self,
        factor: &'a [f64],
    ) -> impl DoubleEndedIterator<Item = (&'a [u32], &'a [f64])> {
        let rows = self.rows();
        self.columns.iter().map(move |column| {
            let length = column.length as usize;
            (&rows[column.rows as usize..][..length], &factor[column.values as usize..][..length])
        })
    }

    pub(crate) fn negative_pivots(&self, factor: &[f64]) -> usize {
        self.columns(factor).filter(|(_, values)| values[0] < 0.0 || values[0].is_nan()).count()
    }

    /// vector ← A⁻¹·vector.
    pub(crate) fn solve(&self, factor: &[f64], vector: &mut [f64]) {
        for (rows, values) in self.columns(factor) {
            let known = vector[rows[0] as usize];
            rows[1..]
                .iter()
                .zip(&values[1..])
                .for_each(|(&row, value)| vector[row as usize] -= value * known);
        }
        for (rows, values) in self.columns(factor).rev() {
            let known: f64 =
                rows[1..].iter().zip(&values[1..]).map(|(&row, value)| value * vector[row as usize]).sum();
            vector[rows[0] as usize] = vector[rows[0] as usize] / values[0] - known;
        }
    }
}

fn columns(symbolic: &SymbolicCholeskyRaw<u32>) -> (Vec<Column>, Vec<u32>) {
    match symbolic {
        SymbolicCholeskyRaw::Simplicial(simplicial) => {
            let column = |ends: &[u32]| Column { rows: ends[0], values: ends[0], length: ends[1] - ends[0] };
            (simplicial.col_ptr().windows(2).map(column).collect(), Vec::new())
        }
        SymbolicCholeskyRaw::Supernodal(supernodal) => {
            let (mut columns, mut rows) = (Vec::new(), Vec::new());
            for node in 0..supernodal.n_supernodes() {
                let (own, start) =
                    (supernodal.supernode_begin()[node]..supernodal.supernode_end()[node], rows.len() as u32);
                rows.extend(own.clone().chain(supernodal.supernode(node).pattern().iter().copied()));
                let (height, values) = (rows.len() as u32 - start, supernodal.col_ptr_for_val()[node]);
                columns.extend((0..own.len() as u32).map(|col| Column {
                    rows: start + col,
                    values: values + col * (height + 1),
                    length: height - col,
                }));
            }
            (columns, rows)
        }
    }
}
