//! A tall matrix of few columns, stored by rows, so that vector instructions run across the columns.

use std::ops::{Add, Range};

use faer::Mat;
use pulp::Scalar;
use rayon::prelude::*;

use super::pack::{Pack, Quad, add_scaled, vectorised};
use crate::dense::{self, Eigen};

/// A thread takes about this many packs at a time. The split is fixed, so sums do not depend on the threads.
pub(super) const CHUNK: usize = 1 << 15;

/// Adds up the results of the chunks, in order.
pub(super) fn total<const N: usize>(chunks: impl IndexedParallelIterator<Item = [f64; N]>) -> [f64; N] {
    let parts: Vec<_> = chunks.collect();
    std::array::from_fn(|place| parts.iter().map(|part| part[place]).sum())
}

#[derive(Clone)]
pub(super) struct Rows<P = Quad> {
    /// The packs in a row.
    pub(super) width: usize,
    pub(super) packs: Vec<P>,
}

impl<P: Pack> Rows<P> {
    pub(super) fn zeros(rows: usize, width: usize) -> Self {
        Self { width, packs: vec![P::default(); rows * width] }
    }

    pub(super) fn rank(&self) -> usize {
        P::LANES * self.width
    }

    #[inline(always)]
    pub(super) fn entry(&self, row: usize, col: usize) -> f64 {
        self.packs[row * self.width + col / P::LANES].lane(col % P::LANES)
    }

    /// The same in any precision, with columns of zeros added until it has at least this rank.
    pub(super) fn converted<Q: Pack>(&self, rank: usize) -> Rows<Q> {
        let mut other = Rows::zeros(self.packs.len() / self.width, rank.max(self.rank()).div_ceil(Q::LANES));
        let entry = |row: usize, col: usize| if col < self.rank() { self.entry(row, col) } else { 0.0 };
        for (row, packs) in other.packs.chunks_exact_mut(other.width).enumerate() {
            for (place, pack) in packs.iter_mut().enumerate() {
                *pack = Q::from_fn(|lane| entry(row, place * Q::LANES + lane));
            }
        }
        other
    }

    /// The eigendecomposition of Xᵀ·M·X.
    pub(super) fn principal_axes(&self, masses: &[f64]) -> Eigen {
        const ROWS: usize = 4096;
        let rank = self.rank();
        let parts = masses.par_chunks(ROWS).enumerate().map(|(chunk, masses)| {
            let part = Mat::from_fn(rank, masses.len(), |col, row| {
                self.entry(chunk * ROWS + row, col) * masses[row].sqrt()
            });
            dense::product(part.as_ref(), part.transpose())
        });
        let gram = parts.collect::<Vec<_>>().into_iter().fold(Mat::zeros(rank, rank), |sum, part| sum + part);
        dense::eigen(gram.as_ref())
            .unwrap_or(Eigen { values: vec![1.0; rank], vectors: Mat::identity(rank, rank) })
    }

    pub(super) fn to_matrix(&self) -> Mat<f64> {
        Mat::from_fn(self.packs.len() / self.width, self.rank(), |row, col| self.entry(row, col))
    }

    /// Each chunk's first row, and its packs.
    pub(super) fn chunks(&mut self) -> impl IndexedParallelIterator<Item = (usize, &mut [P])> {
        let rows = CHUNK.div_ceil(self.width);
        self.packs
            .par_chunks_mut(rows * self.width)
            .enumerate()
            .map(move |(chunk, packs)| (chunk * rows, packs))
    }

    /// self += scale·other.
    pub(super) fn add_scaled(&mut self, scale: f64, other: &Self) {
        let (width, rows) = (self.width, CHUNK.div_ceil(self.width));
        self.chunks().zip(other.packs.par_chunks(rows * width)).for_each(|((_, sum), other)| {
            vectorised!(simd, width, add_scaled(simd, sum, scale, &other[..other.len() / width * width]));
        });
    }

    /// Multiplies each row by its own factor.
    pub(super) fn scale(&mut self, factor: impl Fn(usize) -> f64) {
        for (row, packs) in self.packs.chunks_exact_mut(self.width).enumerate() {
            packs.iter_mut().for_each(|pack| *pack = pack.times(Scalar::new(), P::splat(factor(row))));
        }
    }

    /// Σ mass·‖row‖².
    pub(super) fn norm(&self, masses: &[f64]) -> f64 {
        let add_square = |sum: P, &pack: &P| sum.plus_product(Scalar::new(), pack, pack);
        let square = |row: &[P]| row.iter().fold(P::default(), add_square).sum();
        self.packs.chunks_exact(self.width).zip(masses).map(|(row, mass)| mass * square(row)).sum()
    }

    /// Takes their mean, by mass, off these rows.
    pub(super) fn centre(&mut self, rows: Range<usize>, masses: &[f64]) {
        let width = self.width;
        let (packs, masses) = (&mut self.packs[rows.start * width..rows.end * width], &masses[rows]);
        vectorised!(simd, width, {
            let (mut few, mut many, mut total) = ([P::default(); 4], Vec::new(), 0.0);
            let moment = spare_row(width, &mut few, &mut many);
            for (row, &mass) in packs.chunks_exact(width).zip(masses) {
                add_scaled(simd, moment, mass, row);
                total += mass;
            }
            for row in packs.chunks_exact_mut(width) {
                add_scaled(simd, row, -total.recip(), moment);
            }
        });
    }
}

/// A row of zeros, which stays in registers if it is short.
#[inline(always)]
pub(super) fn spare_row<'a, P: Pack>(width: usize, few: &'a mut [P; 4], many: &'a mut Vec<P>) -> &'a mut [P] {
    if width <= few.len() {
        return &mut few[..width];
    }
    many.resize(width, P::default());
    &mut many[..width]
}

impl Rows {
    /// Xᵀ·D·Y for these rows X, the other rows Y, and this diagonal D.
    pub(super) fn inner(&self, other: &Self, diagonal: impl Fn(usize) -> f64) -> Mat<f64> {
        let (width, mut sums) = (self.width, Self::zeros(self.rank(), self.width));
        vectorised!(simd, width, {
            let rows = self.packs.chunks_exact(width).zip(other.packs.chunks_exact(width));
            for (row, (left, right)) in rows.enumerate() {
                for (col, sum) in sums.packs[..4 * width * width].chunks_exact_mut(width).enumerate() {
                    add_scaled(simd, sum, diagonal(row) * left[col / 4].0[col % 4], right);
                }
            }
        });
        sums.to_matrix()
    }

    /// The product with a square matrix on the right.
    pub(super) fn times(&self, matrix: &Mat<f64>) -> Self {
        let (width, mut product) = (self.width, Self::zeros(self.packs.len() / self.width, self.width));
        let quad = |place: usize| {
            Quad(std::array::from_fn(|lane| matrix[(place / width, place % width * 4 + lane)]))
        };
        let right: Vec<_> = (0..self.rank() * width).map(quad).collect();
        vectorised!(simd, width, {
            for (sum, left) in product.packs.chunks_exact_mut(width).zip(self.packs.chunks_exact(width)) {
                for (col, right) in right[..4 * width * width].chunks_exact(width).enumerate() {
                    add_scaled(simd, sum, left[col / 4].0[col % 4], right);
                }
            }
        });
        product
    }

    /// Gives the squared distance between two rows, in which each column counts with its factor.
    pub(super) fn squared_distances(&self, factors: &[f64]) -> impl Fn([usize; 2]) -> f64 + use<'_> {
        let factors: Vec<_> = factors.as_chunks().0.iter().copied().map(Quad).collect();
        move |rows| {
            let [a, b] = rows.map(|row| &self.packs[row * self.width..]);
            let squares = a.iter().zip(b).zip(&factors).map(|((&a, &b), &factor)| (a - b) * (a - b) * factor);
            squares.fold(Quad::default(), Quad::add).sum()
        }
    }
}
