//! The slowest modes of given weights, by inverse iteration on a block of vectors:
//!
//! ```text
//! Y = (L − σM)⁻¹·M·X,      X ← the Ritz vectors of (L, M) in the span of Y.
//! ```
//!
//! The shift σ is just under 0, or under a cluster of modes that must be told apart. The block is kept when the weights change, so a small change costs one factorisation and a step or two.

use faer::Mat;

use super::noise;
use super::pack::Quad;
use super::rows::Rows;
use super::sweeps::{centre, solve};
use crate::dense;
use crate::ldl::Symbolic;
use crate::pencil::Pencil;

/// The block has this many quads in a row.
const WIDTH: usize = 2;
/// The shift is lowered by this share of the mean eigenvalue, which is enough to keep the last pivot from vanishing.
const SHIFT: f64 = 1e-13;
/// A direction with under this share of the block's energy is rounding noise.
const LOST: f64 = 1e-13;

#[derive(Clone)]
pub(super) struct Modes<'a> {
    pencil: &'a Pencil,
    symbolic: &'a Symbolic,
    factor: Vec<f64>,
    shift: f64,
    /// The columns are centred, and orthonormal under the masses.
    pub(super) vectors: Rows,
    /// The Rayleigh quotient of each column, ascending. It is infinite for a column that holds no mode, and is zero.
    pub(super) values: Vec<f64>,
}

impl<'a> Modes<'a> {
    pub(super) fn new(pencil: &'a Pencil, symbolic: &'a Symbolic) -> Self {
        let vectors: Rows = Rows::zeros(pencil.size(), WIDTH);
        let values = vec![f64::INFINITY; vectors.rank()];
        Self { pencil, symbolic, factor: Vec::new(), shift: 0.0, vectors, values }
    }

    /// Turns to these weights, none of which is negative, at a shift under their λ₂. It gives `None` if a pivot vanishes.
    pub(super) fn weigh(&mut self, weights: &[f64], shift: f64) -> Option<()> {
        let pencil = self.pencil;
        self.shift =
            shift - SHIFT * pencil.diagonal(weights, 0.0).sum::<f64>() / pencil.masses.iter().sum::<f64>();
        let diagonal = pencil.diagonal(weights, -self.shift);
        self.symbolic.factorise(diagonal, pencil.off_diagonal(weights), &mut self.factor)
    }

    /// Whether only constant vectors lie under a positive shift, by the signs of the pivots.
    pub(super) fn is_shift_below(&self) -> bool {
        self.symbolic.negative_pivots(&self.factor) == self.pencil.quotients.len()
    }

    /// Steps until λ₂ seems to be within this share, and gives it. It gives `None` if `most` steps do not get there.
    pub(super) fn settle(&mut self, share: f64, most: usize) -> Option<f64> {
        let mut last = f64::INFINITY;
        for _ in 0..most {
            self.step()?;
            let (least, greatest) = (self.values[0], self.values[self.values.len() - 1]);
            // Each step leaves about this share of the error.
            let rate = ((least - self.shift) / (greatest - self.shift)).powi(2);
            if (last - least).abs() <= share * least * (1.0 - rate) {
                return Some(least);
            }
            last = least;
        }
        None
    }

    /// It gives `None`, and changes nothing, if the arithmetic breaks down.
    pub(super) fn step(&mut self) -> Option<()> {
        let mut pushed = self.seeded();
        pushed.scale(|row| self.pencil.masses[row]);
        let mut moved = pushed.clone();
        self.solve(&mut moved);
        let norms = moved.inner(&moved, |row| self.pencil.masses[row]);
        let (values, turn) = ritz(&moved.inner(&pushed, |_| 1.0), &norms)?;
        self.values = values.into_iter().map(|value| (value + self.shift).max(0.0)).collect();
        self.vectors = moved.times(&turn);
        Some(())
    }

    /// rows ← L⁺·rows, for columns that sum to 0.
    pub(super) fn solve(&self, rows: &mut Rows) {
        solve(self.symbolic, &self.factor, rows);
        centre(self.pencil, rows);
    }

    /// The vectors, with noise in each column that holds no mode.
    fn seeded(&self) -> Rows {
        let mut rows = self.vectors.clone();
        if self.values.iter().any(|value| value.is_infinite()) {
            let mut fresh: Rows = Rows::zeros(self.pencil.size(), WIDTH);
            noise::add(&mut fresh, 1, |row| self.pencil.masses[row].sqrt().recip());
            centre(self.pencil, &mut fresh);
            let empty = |quad: usize| {
                Quad(std::array::from_fn(|lane| f64::from(self.values[4 * quad + lane].is_infinite())))
            };
            let entries = rows.packs.iter_mut().zip(fresh.packs).enumerate();
            entries.for_each(|(place, (quad, fresh))| *quad += fresh * empty(place % WIDTH));
        }
        rows
    }
}

/// The eigenvalues and the vectors of the small pencil (`energies`, `norms`), without the directions that `norms` lacks.
fn ritz(energies: &Mat<f64>, norms: &Mat<f64>) -> Option<(Vec<f64>, Mat<f64>)> {
    let size = norms.nrows();
    let scale = |col: usize| Some(norms[(col, col)].sqrt().recip()).filter(|x| x.is_finite()).unwrap_or(0.0);
    let axes = dense::eigen(Mat::from_fn(size, size, |i, j| scale(i) * norms[(i, j)] * scale(j)).as_ref())?;
    let lost = axes.values.partition_point(|&value| value <= LOST * axes.values[size - 1]);
    let basis = Mat::from_fn(size, size - lost, |row, col| {
        scale(row) * axes.vectors[(row, lost + col)] / axes.values[lost + col].sqrt()
    });
    let applied = dense::product(energies.as_ref(), basis.as_ref());
    let mut modes = dense::eigen(dense::product(basis.transpose(), applied.as_ref()).as_ref())?;
    modes.values.first().filter(|least| least.is_finite())?;
    let mut turn = dense::product(basis.as_ref(), modes.vectors.as_ref());
    turn.resize_with(size, size, |_, _| 0.0);
    modes.values.resize(size, f64::INFINITY);
    Some((modes.values, turn))
}
