//! A cone's slack Z and its direction ΔZ, as sparse matrices, and the LDLᵀ factors of Z.
//!
//! The dense term 2qqᵀ is left out. Without it Z has the eigenvalue s − 1 on q, so one pivot is
//! negative; a solve projects q out, and puts it back with the eigenvalue s + 1.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Par, Side};

use super::iterate::Point;
use super::lanczos::{Pencil, noise};
use crate::program::Cone;

/// A row of a matrix with N right-hand sides. Loops over it compile to vector instructions.
pub(super) type Lanes<const N: usize> = [f64; N];

#[inline(always)]
pub(super) fn add_scaled<const N: usize>(sum: &mut Lanes<N>, scale: f64, lanes: &Lanes<N>) {
    for lane in 0..N {
        sum[lane] += scale * lanes[lane];
    }
}

pub(super) struct Slack<'a> {
    cone: &'a Cone,
    /// Both triangles of Z's pattern.
    pattern: SymbolicSparseColMat<usize>,
    /// For each entry of each term's aaᵀ: its place in the pattern, its variable and its signed value.
    scatter: Vec<(usize, usize, f64)>,
    diagonal: Vec<usize>,
    direction: Vec<f64>,
    symbolic: SymbolicCholesky<usize>,
    /// The factor's columns, in elimination order. Each holds its pivot, then the entries below it.
    starts: Vec<usize>,
    rows: Vec<u32>,
    factor: Vec<f64>,
    s: f64,
}

impl<'a> Slack<'a> {
    pub(super) fn new(cone: &'a Cone) -> Option<Self> {
        let size = cone.size;
        let entries = || {
            cone.terms
                .iter()
                .flat_map(|term| term.outer().map(|(row, col, value)| ((col, row), term.variable, value)))
        };
        let mut places: Vec<_> = entries().map(|entry| entry.0).chain((0..size).map(|i| (i, i))).collect();
        places.sort_unstable();
        places.dedup();
        let find = |place| places.partition_point(|&other| other < place);
        let columns = (0..=size).map(|col| find((col, 0))).collect();
        let pattern = SymbolicSparseColMat::new_checked(
            size,
            size,
            columns,
            None,
            places.iter().map(|place| place.1).collect(),
        );
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_cholesky(pattern.as_ref(), Side::Lower, SymmetricOrdering::Amd, params)
                .ok()?;
        let SymbolicCholeskyRaw::Simplicial(filled) = symbolic.raw() else { return None };
        let order = symbolic.perm()?.arrays().0;
        Some(Self {
            cone,
            scatter: entries()
                .map(|(place, variable, value)| (find(place), variable, cone.side.sign() * value))
                .collect(),
            diagonal: (0..size).map(|i| find((i, i))).collect(),
            direction: Vec::new(),
            starts: filled.col_ptr().to_vec(),
            rows: filled.row_idx().iter().map(|&row| order[row] as u32).collect(),
            factor: vec![0.0; symbolic.len_val()],
            s: 0.0,
            pattern,
            symbolic,
        })
    }

    fn values(&self, weights: &[f64], diagonal: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.pattern.row_idx().len()];
        self.scatter.iter().for_each(|&(place, variable, value)| values[place] += weights[variable] * value);
        self.diagonal.iter().for_each(|&place| values[place] += diagonal);
        values
    }

    pub(super) fn set_direction(&mut self, direction: &Point) {
        self.direction = self.values(&direction.weights, direction.s);
    }

    /// Factorises Z at this point, and tells whether it is definite.
    pub(super) fn factorise(&mut self, point: &Point) -> bool {
        self.s = point.s;
        let values = self.values(&point.weights, point.s - self.cone.side.sign());
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &values);
        let mut scratch =
            MemBuffer::new(self.symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default()));
        let (stack, none) = (MemStack::new(&mut scratch), Default::default());
        let done = self
            .symbolic
            .factorize_numeric_ldlt(
                &mut self.factor,
                matrix,
                Side::Lower,
                none,
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok();
        let positive = self.columns().filter(|column| column.1[0] > 0.0).count();
        done && point.s > -1.0
            && positive + usize::from(self.cone.kernel.is_some() && point.s < 1.0) == self.cone.size
    }

    #[inline(always)]
    fn columns(&self) -> impl DoubleEndedIterator<Item = (&[u32], &[f64])> {
        self.starts
            .windows(2)
            .map(|column| (&self.rows[column[0]..column[1]], &self.factor[column[0]..column[1]]))
    }

    /// L·|D|^½ times noise.
    pub(super) fn whitened_noise(&self) -> Vec<f64> {
        let mut vector = vec![0.0; self.cone.size];
        for ((rows, values), noise) in self.columns().zip(noise(self.cone.size)) {
            let scaled = noise * values[0].abs().sqrt();
            vector[rows[0] as usize] += scaled;
            rows[1..]
                .iter()
                .zip(&values[1..])
                .for_each(|(&row, value)| vector[row as usize] += value * scaled);
        }
        vector
    }

    /// product ← ΔZ·panel.
    #[inline(always)]
    pub(super) fn multiply<const N: usize>(&self, panel: &[Lanes<N>], product: &mut [Lanes<N>]) {
        for (entries, out) in self.pattern.col_ptr().windows(2).zip(product) {
            let mut sum = [0.0; N];
            for (&row, &value) in self.pattern.row_idx()[entries[0]..entries[1]]
                .iter()
                .zip(&self.direction[entries[0]..entries[1]])
            {
                add_scaled(&mut sum, value, &panel[row]);
            }
            *out = sum;
        }
    }

    /// panel ← Z⁻¹·panel.
    #[inline(always)]
    pub(super) fn solve_lanes<const N: usize>(&self, panel: &mut [Lanes<N>]) {
        let Some(kernel) = &self.cone.kernel else { return self.substitute(panel) };
        let along = component(kernel, panel);
        subtract(kernel, &along, panel);
        self.substitute(panel);
        let mut drift = component(kernel, panel);
        add_scaled(&mut drift, -1.0 / (1.0 + self.s), &along);
        subtract(kernel, &drift, panel);
    }

    #[inline(always)]
    fn substitute<const N: usize>(&self, panel: &mut [Lanes<N>]) {
        for (rows, values) in self.columns() {
            let solved = panel[rows[0] as usize];
            for (&row, &value) in rows[1..].iter().zip(&values[1..]) {
                add_scaled(&mut panel[row as usize], -value, &solved);
            }
        }
        for (rows, values) in self.columns().rev() {
            let mut sum = [0.0; N];
            add_scaled(&mut sum, values[0].recip(), &panel[rows[0] as usize]);
            for (&row, &value) in rows[1..].iter().zip(&values[1..]) {
                add_scaled(&mut sum, -value, &panel[row as usize]);
            }
            panel[rows[0] as usize] = sum;
        }
    }
}

#[inline(always)]
fn component<const N: usize>(kernel: &[f64], panel: &[Lanes<N>]) -> Lanes<N> {
    let mut sum = [0.0; N];
    for (&q, row) in kernel.iter().zip(panel) {
        add_scaled(&mut sum, q, row);
    }
    sum
}

#[inline(always)]
fn subtract<const N: usize>(kernel: &[f64], along: &Lanes<N>, panel: &mut [Lanes<N>]) {
    for (&q, row) in kernel.iter().zip(panel) {
        add_scaled(row, -q, along);
    }
}

/// The pencil (ΔZ, Z).
impl Pencil for Slack<'_> {
    fn change(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![[0.0]; vector.len()];
        self.multiply(vector.as_chunks().0, &mut product);
        product.into_flattened()
    }

    fn solve(&self, vector: &mut [f64]) {
        self.solve_lanes::<1>(vector.as_chunks_mut().0);
    }
}
