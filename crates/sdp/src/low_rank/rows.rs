//! A tall matrix of few columns, stored by rows, so that vector instructions run across the columns.

use std::ops::{Add, AddAssign, Mul, Range, Sub};

use faer::Mat;
use rayon::prelude::*;

use crate::dense::{self, Eigen};
use crate::lanes::dispatch;

/// Four columns of one row. Its arithmetic is not fused, so every machine rounds alike.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Quad(pub(super) [f64; 4]);

macro_rules! by_lane {
    ($trait:ident, $method:ident, $op:tt) => {
        impl $trait for Quad {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self(b): Self) -> Self {
                Self([self.0[0] $op b[0], self.0[1] $op b[1], self.0[2] $op b[2], self.0[3] $op b[3]])
            }
        }
    };
}
by_lane!(Add, add, +);
by_lane!(Sub, sub, -);
by_lane!(Mul, mul, *);

impl Mul<f64> for Quad {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: f64) -> Self {
        self * Self([scale; 4])
    }
}

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Quad {
    #[inline(always)]
    pub(super) fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }
}

/// Compiles a kernel for the machine's vector instructions, and apart for each common width, whose loops over a
/// row then unroll. Whatever the kernel calls must be inlined into it.
macro_rules! vectorised {
    ($width:ident, $kernel:expr) => {
        $crate::lanes::dispatch(
            #[inline(always)]
            || match $width {
                1 => {
                    let $width = 1usize;
                    $kernel
                }
                2 => {
                    let $width = 2usize;
                    $kernel
                }
                3 => {
                    let $width = 3usize;
                    $kernel
                }
                4 => {
                    let $width = 4usize;
                    $kernel
                }
                _ => $kernel,
            },
        )
    };
}
pub(super) use vectorised;

/// sum += scale·row.
#[inline(always)]
pub(super) fn add_scaled(sum: &mut [Quad], scale: f64, row: &[Quad]) {
    for (sum, &entry) in sum.iter_mut().zip(row) {
        *sum += entry * scale;
    }
}

/// A thread takes about this many quads at a time. The split is fixed, so sums do not depend on the threads.
pub(super) const CHUNK: usize = 1 << 15;

/// Adds up the results of the chunks, in order.
pub(super) fn total<const N: usize>(chunks: impl IndexedParallelIterator<Item = [f64; N]>) -> [f64; N] {
    let parts: Vec<_> = chunks.collect();
    std::array::from_fn(|place| parts.iter().map(|part| part[place]).sum())
}

#[derive(Clone)]
pub(super) struct Rows {
    /// The quads in a row.
    pub(super) width: usize,
    pub(super) quads: Vec<Quad>,
}

impl Rows {
    pub(super) fn zeros(rows: usize, width: usize) -> Self {
        Self { width, quads: vec![Quad::default(); rows * width] }
    }

    pub(super) fn rank(&self) -> usize {
        4 * self.width
    }

    pub(super) fn entry(&self, row: usize, col: usize) -> f64 {
        self.quads[row * self.width + col / 4].0[col % 4]
    }

    /// With columns of zeros added.
    pub(super) fn widened(&self, width: usize) -> Self {
        let mut wider = Self::zeros(self.quads.len() / self.width, width);
        let rows = wider.quads.chunks_exact_mut(width).zip(self.quads.chunks_exact(self.width));
        rows.for_each(|(wider, row)| wider[..row.len()].copy_from_slice(row));
        wider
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

    /// Xᵀ·D·Y for these rows X, the other rows Y, and this diagonal D.
    pub(super) fn inner(&self, other: &Self, diagonal: impl Fn(usize) -> f64) -> Mat<f64> {
        let (width, mut sums) = (self.width, Self::zeros(self.rank(), self.width));
        vectorised!(width, {
            let rows = self.quads.chunks_exact(width).zip(other.quads.chunks_exact(width));
            for (row, (left, right)) in rows.enumerate() {
                for (col, sum) in sums.quads[..4 * width * width].chunks_exact_mut(width).enumerate() {
                    add_scaled(sum, diagonal(row) * left[col / 4].0[col % 4], right);
                }
            }
        });
        sums.to_matrix()
    }

    /// The product with a square matrix on the right.
    pub(super) fn times(&self, matrix: &Mat<f64>) -> Self {
        let (width, mut product) = (self.width, Self::zeros(self.quads.len() / self.width, self.width));
        let quad = |place: usize| {
            Quad(std::array::from_fn(|lane| matrix[(place / width, place % width * 4 + lane)]))
        };
        let right: Vec<_> = (0..self.rank() * width).map(quad).collect();
        vectorised!(width, {
            for (sum, left) in product.quads.chunks_exact_mut(width).zip(self.quads.chunks_exact(width)) {
                for (col, right) in right[..4 * width * width].chunks_exact(width).enumerate() {
                    add_scaled(sum, left[col / 4].0[col % 4], right);
                }
            }
        });
        product
    }

    /// Gives the squared distance between two rows, in which each column counts with its factor.
    pub(super) fn squared_distances(&self, factors: &[f64]) -> impl Fn([usize; 2]) -> f64 + use<'_> {
        let factors: Vec<_> = factors.as_chunks().0.iter().copied().map(Quad).collect();
        move |rows| {
            let [a, b] = rows.map(|row| &self.quads[row * self.width..]);
            let squares = a.iter().zip(b).zip(&factors).map(|((&a, &b), &factor)| (a - b) * (a - b) * factor);
            squares.fold(Quad::default(), Quad::add).sum()
        }
    }

    pub(super) fn to_matrix(&self) -> Mat<f64> {
        Mat::from_fn(self.quads.len() / self.width, self.rank(), |row, col| self.entry(row, col))
    }

    /// Each chunk's first row, and its quads.
    pub(super) fn chunks(&mut self) -> impl IndexedParallelIterator<Item = (usize, &mut [Quad])> {
        let rows = CHUNK.div_ceil(self.width);
        self.quads
            .par_chunks_mut(rows * self.width)
            .enumerate()
            .map(move |(chunk, quads)| (chunk * rows, quads))
    }

    /// self += scale·other.
    pub(super) fn add_scaled(&mut self, scale: f64, other: &Self) {
        let chunks = self.quads.par_chunks_mut(CHUNK).zip(other.quads.par_chunks(CHUNK));
        chunks.for_each(|(sum, other)| {
            dispatch(
                #[inline(always)]
                || add_scaled(sum, scale, other),
            )
        });
    }

    /// Σ mass·‖row‖².
    pub(super) fn norm(&self, masses: &[f64]) -> f64 {
        let square = |row: &[Quad]| row.iter().fold(Quad::default(), |sum, &quad| sum + quad * quad).sum();
        self.quads.chunks_exact(self.width).zip(masses).map(|(row, mass)| mass * square(row)).sum()
    }

    /// Takes their mean, by mass, off these rows.
    pub(super) fn centre(&mut self, rows: Range<usize>, masses: &[f64]) {
        let width = self.width;
        let (quads, masses) = (&mut self.quads[rows.start * width..rows.end * width], &masses[rows]);
        let (mut moment, mut total) = (vec![Quad::default(); width], 0.0);
        vectorised!(width, {
            for (row, &mass) in quads.chunks_exact(width).zip(masses) {
                add_scaled(&mut moment[..width], mass, row);
                total += mass;
            }
            for row in quads.chunks_exact_mut(width) {
                add_scaled(row, -total.recip(), &moment[..width]);
            }
        });
    }
}
