//! A cone's slack Z and its direction ΔZ, as sparse matrices, and solves with Z.

use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::ReborrowMut;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Mat, MatMut, Par};
use pulp::{Scalar, Simd};

use super::ldl::{Inertia, Ldl};
use super::point::Point;
use crate::kernels;
use crate::lanczos::{Eigenproblem, noise};
use crate::lanes::{Lanes, add_scaled};
use crate::program::Cone;

pub(super) struct Slack<'a> {
    cone: &'a Cone,
    /// Both triangles of Z's pattern, without the dense term 2qqᵀ.
    pattern: SymbolicSparseColMat<usize>,
    /// Each entry of each term's aaᵀ has its place in the pattern, its variable and its signed value here.
    scatter: Vec<(usize, usize, f64)>,
    diagonal: Vec<usize>,
    direction: Vec<f64>,
    sparse: Ldl<'a>,
    /// The Cholesky factor of all of Z, at a point where the sparse factors are unstable.
    dense: Option<Mat<f64>>,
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
        Some(Self {
            cone,
            scatter: entries()
                .map(|(place, variable, value)| (find(place), variable, cone.side.sign() * value))
                .collect(),
            diagonal: (0..size).map(|i| find((i, i))).collect(),
            direction: Vec::new(),
            sparse: Ldl::new(&pattern, cone.kernel.as_deref())?,
            dense: None,
            pattern,
        })
    }

    fn values(&self, weights: &[f64], diagonal: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.pattern.row_idx().len()];
        self.scatter.iter().for_each(|&(place, variable, value)| values[place] += weights[variable] * value);
        self.diagonal.iter().for_each(|&place| values[place] += diagonal);
        values
    }

    pub(super) fn set_direction(&mut self, direction: &Point) {
        self.direction = self.values(&direction.weights, direction.lift(self.cone.shift));
    }

    /// Factorises Z at this point, and tells whether it is definite.
    pub(super) fn factorise(&mut self, point: &Point) -> bool {
        let values = self.values(&point.weights, point.lift(self.cone.shift) + self.cone.shift.offset);
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &values);
        self.dense = None;
        match (self.sparse.factorise(matrix, point.s), &self.cone.kernel) {
            (Inertia::Unstable, Some(q)) => {
                let mut whole = Mat::from_fn(q.len(), q.len(), |row, col| 2.0 * q[row] * q[col]);
                matrix.triplet_iter().for_each(|entry| whole[(entry.row, entry.col)] += entry.val);
                crate::cholesky::factorise(self.dense.insert(whole))
            }
            (inertia, _) => inertia == Inertia::Definite,
        }
    }

    /// Gives roughly Z^½ times noise.
    pub(super) fn whitened_noise(&self) -> Vec<f64> {
        let noise = noise(self.cone.size);
        self.dense.as_ref().map_or_else(
            || self.sparse.root_times(&noise),
            |factor| kernels::lower_times(factor, false, &noise),
        )
    }

    /// product ← ΔZ·panel.
    #[inline(always)]
    pub(super) fn multiply<S: Simd, const N: usize>(
        &self,
        simd: S,
        panel: &[Lanes<N>],
        product: &mut [Lanes<N>],
    ) {
        for (entries, out) in self.pattern.col_ptr().windows(2).zip(product) {
            let mut sum = [0.0; N];
            for (&row, &value) in self.pattern.row_idx()[entries[0]..entries[1]]
                .iter()
                .zip(&self.direction[entries[0]..entries[1]])
            {
                add_scaled(simd, &mut sum, value, &panel[row]);
            }
            *out = sum;
        }
    }

    /// panel ← Z⁻¹·panel.
    #[inline(always)]
    pub(super) fn solve_lanes<S: Simd, const N: usize>(&self, simd: S, panel: &mut [Lanes<N>]) {
        let Some(factor) = &self.dense else { return self.sparse.solve(simd, panel) };
        let mut panel = MatMut::from_row_major_slice_mut(panel.as_flattened_mut(), self.cone.size, N);
        solve_lower_triangular_in_place(factor.as_ref(), panel.rb_mut(), Par::Seq);
        solve_upper_triangular_in_place(factor.transpose(), panel, Par::Seq);
    }
}

/// The pencil (ΔZ, Z).
impl Eigenproblem for Slack<'_> {
    fn change(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![[0.0]; vector.len()];
        self.multiply(Scalar::new(), vector.as_chunks().0, &mut product);
        product.into_flattened()
    }

    fn solve(&self, vector: &mut [f64]) {
        self.solve_lanes::<_, 1>(Scalar::new(), vector.as_chunks_mut().0);
    }
}
