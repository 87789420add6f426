//! The points b − A·w that weights can give, and the projection on them.
//!
//! A point holds the lower triangle of each block's D = I − qqᵀ − L(w), with the entries off the diagonal times
//! √2. It goes on with the room that each of the program's rows leaves, which may not be negative, and in an equation
//! is 0. Where W has a positive least eigenvalue, D has that on q.
//!
//! Most entries of a point depend on one weight, and put only a diagonal C into AᵀA. The others, about one for each
//! node, are the rows B of the sparse system [C Bᵀ; B −I], whose factors are those of a matrix with B's few rows.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use faer::{Mat, MatRef};
use rayon::prelude::*;

use crate::Program;
use crate::ldl::{Symbolic, Workload};
use crate::program::Cone;
use crate::region::Row;

/// How much the inequalities count beside the matrix: a weight against its own terms, and the room at a node
/// against a diagonal entry. The iterations change little within a factor of two.
const WEIGHT_SCALE: f64 = 0.3;
const ROOM_SCALE: f64 = 0.5;
/// The room in the budget counts this much against all the terms.
const BUDGET_SCALE: f64 = 3.0;

/// Threads pay from this many entries in the blocks on.
const THREADED: usize = 2000;

/// An entry of A.
#[derive(Clone, Copy)]
struct Entry {
    place: u32,
    variable: u32,
    value: f64,
}

/// Where a block's triangle lies in a point.
pub(super) struct Block<'a> {
    pub(super) cone: &'a Cone,
    first: usize,
}

impl Block<'_> {
    fn place(&self, row: usize, col: usize) -> usize {
        self.first + col * self.cone.size - col * (col + 1) / 2 + row
    }

    /// A column's places, from its diagonal down.
    fn column(&self, col: usize) -> Range<usize> {
        self.place(col, col)..self.place(self.cone.size, col)
    }

    /// The lower triangle.
    pub(super) fn unpack(&self, point: &[f64]) -> Mat<f64> {
        let mut lower = Mat::zeros(self.cone.size, self.cone.size);
        for col in 0..self.cone.size {
            let (packed, column) = (&point[self.column(col)], &mut lower.col_as_slice_mut(col)[col..]);
            column.iter_mut().zip(packed).for_each(|(entry, packed)| *entry = packed * SQRT_2.recip());
            column[0] = packed[0];
        }
        lower
    }

    pub(super) fn pack(&self, lower: MatRef<f64>, point: &mut [f64]) {
        for col in 0..self.cone.size {
            let packed = &mut point[self.column(col)];
            packed
                .iter_mut()
                .zip(lower.col(col).subrows(col, self.cone.size - col).iter())
                .for_each(|(packed, entry)| *packed = entry * SQRT_2);
            packed[0] = lower[(col, col)];
        }
    }

    /// Sets a lower triangle to that of one point less another.
    pub(super) fn unpack_difference(&self, point: &[f64], other: &[f64], lower: &mut Mat<f32>) {
        for col in 0..self.cone.size {
            let (column, places) = (&mut lower.col_as_slice_mut(col)[col..], self.column(col));
            for ((entry, own), other) in column.iter_mut().zip(&point[places.clone()]).zip(&other[places]) {
                *entry = ((own - other) * SQRT_2.recip()) as f32;
            }
            column[0] *= SQRT_2 as f32;
        }
    }

    /// Sets this block of a point to that of another, plus a lower triangle.
    pub(super) fn pack_sum(&self, other: &[f64], lower: &Mat<f32>, point: &mut [f64]) {
        for col in 0..self.cone.size {
            let (column, places) = (&lower.col_as_slice(col)[col..], self.column(col));
            let (packed, other) = (&mut point[places.clone()], &other[places]);
            for ((packed, other), &entry) in packed.iter_mut().zip(other).zip(column) {
                *packed = other + f64::from(entry) * SQRT_2;
            }
            packed[0] = other[0] + f64::from(column[0]);
        }
    }

    /// The entries (place, variable, value) that the terms put into L.
    fn entries(&self) -> impl Iterator<Item = Entry> {
        self.cone.terms.iter().flat_map(move |term| {
            term.outer().filter(|(row, col, _)| row >= col).map(move |(row, col, value)| Entry {
                place: self.place(row, col) as u32,
                variable: term.variable as u32,
                value: if row == col { value } else { SQRT_2 * value },
            })
        })
    }
}

pub(super) struct Affine<'a> {
    pub(super) blocks: Vec<Block<'a>>,
    /// The places of the blocks, which come first.
    pub(super) matrices: usize,
    /// The rooms of these rows follow the blocks, each at its scale.
    pub(super) rows: Vec<Row>,
    pub(super) room_scales: Vec<f64>,
    pub(super) origin: Vec<f64>,
    /// The eigenvalue of D on q.
    pub(super) kernel: f64,
    entries: Vec<Entry>,
    free: usize,
    system: Symbolic,
    unknowns: usize,
    factor: Vec<f64>,
}

impl<'a> Affine<'a> {
    pub(super) fn new(program: &'a Program) -> Option<Self> {
        let (mut blocks, mut origin) = (Vec::new(), Vec::new());
        let kernel =
            program.fast.filter(|fast| fast.is_rigid()).map_or(0.0, |fast| (1.0 - fast.offset).max(0.0));
        for cone in program.blocks()? {
            let (block, q) =
                (Block { cone, first: origin.len() }, |i: usize| cone.kernel.as_ref().map_or(0.0, |q| q[i]));
            origin.resize(origin.len() + cone.size * (cone.size + 1) / 2, 0.0);
            block.pack(
                Mat::from_fn(cone.size, cone.size, |i, j| f64::from(i == j) - (1.0 - kernel) * q(i) * q(j))
                    .as_ref(),
                &mut origin,
            );
            blocks.push(block);
        }
        let (mut entries, pinned): (Vec<_>, Vec<_>) = blocks
            .iter()
            .flat_map(Block::entries)
            .partition(|entry| (entry.variable as usize) < program.free);
        pinned
            .iter()
            .for_each(|pin| origin[pin.place as usize] -= program.base[pin.variable as usize] * pin.value);
        let mut squares = vec![0.0; program.free];
        entries.iter().for_each(|entry| squares[entry.variable as usize] += entry.value.powi(2));

        let matrices = origin.len();
        let (region, rows) = (&program.region, program.region.rows());
        let scale = |row: &Row| match row.sum {
            Some((sum, _)) if sum < region.loads() => ROOM_SCALE / region.sums[sum].size,
            Some(_) => {
                BUDGET_SCALE / row.entries.iter().map(|&(k, a)| a * a / squares[k]).sum::<f64>().sqrt()
            }
            None => WEIGHT_SCALE * squares[row.entries[0].0].sqrt(),
        };
        let room_scales: Vec<_> = rows.iter().map(scale).collect();
        for (row, scale) in rows.iter().zip(&room_scales) {
            let place = origin.len() as u32;
            entries.extend(row.entries.iter().map(|&(variable, value)| Entry {
                place,
                variable: variable as u32,
                value: scale * value,
            }));
            origin.push(scale * row.capacity);
        }
        entries.sort_by_key(|entry| entry.place);
        let (system, unknowns, factor) = factorise(&entries, &squares)?;
        Some(Self {
            blocks,
            matrices,
            rows,
            room_scales,
            origin,
            kernel,
            entries,
            free: program.free,
            system,
            unknowns,
            factor,
        })
    }

    pub(super) fn is_threaded(&self) -> bool {
        self.matrices > THREADED
    }

    pub(super) fn each_block<T: Send>(&self, job: impl Fn(&Block) -> Option<T> + Sync) -> Option<Vec<T>> {
        self.each_block_with(&mut vec![(); self.blocks.len()], |block, ()| job(block)).into_iter().collect()
    }

    /// Each block has one of the items.
    pub(super) fn each_block_with<I: Send, T: Send>(
        &self,
        items: &mut [I],
        job: impl Fn(&Block, &mut I) -> T + Sync,
    ) -> Vec<T> {
        match self.is_threaded() && self.blocks.len() > 1 {
            true => self.blocks.par_iter().zip(items).map(|(block, item)| job(block, item)).collect(),
            false => self.blocks.iter().zip(items).map(|(block, item)| job(block, item)).collect(),
        }
    }

    /// point −= A·weights.
    pub(super) fn subtract(&self, weights: &[f64], point: &mut [f64]) {
        self.entries
            .iter()
            .for_each(|entry| point[entry.place as usize] -= entry.value * weights[entry.variable as usize]);
    }

    /// The weights w for which A·w is nearest to the vector with these entries.
    pub(super) fn fit(&self, vector: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut weights = vec![0.0; self.unknowns];
        self.entries
            .iter()
            .for_each(|entry| weights[entry.variable as usize] += entry.value * vector(entry.place as usize));
        self.system.solve(&self.factor, &mut weights);
        weights.truncate(self.free);
        weights
    }

    /// The point of these weights.
    pub(super) fn point(&self, weights: &[f64]) -> Vec<f64> {
        let mut point = self.origin.clone();
        self.subtract(weights, &mut point);
        point
    }
}

/// The entries must be sorted by place. `squares` holds each variable's squared size.
fn factorise(entries: &[Entry], squares: &[f64]) -> Option<(Symbolic, usize, Vec<f64>)> {
    // An edge inside a cell has no entry of its own. The bias fades, since each projection starts from the last.
    let mut diagonal: Vec<_> = squares.iter().map(|square| 1e-8 * square).collect();
    let (mut pairs, mut values) = (Vec::new(), Vec::new());
    for row in entries.chunk_by(|a, b| a.place == b.place) {
        if let [only] = row {
            diagonal[only.variable as usize] += only.value.powi(2);
        } else {
            pairs.extend(row.iter().map(|entry| [entry.variable, diagonal.len() as u32]));
            values.extend(row.iter().map(|entry| entry.value));
            diagonal.push(-1.0);
        }
    }
    let (unknowns, mut factor) = (diagonal.len(), Vec::new());
    let system = Symbolic::in_order(unknowns, &pairs, Workload::Solves)?;
    system.factorise(diagonal, values, &mut factor)?;
    Some((system, unknowns, factor))
}
