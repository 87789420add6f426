//! The one problem type: blocks of rank-one terms. Problem (2), its quotients and (16) all have this shape.

/// Which end of the spectrum a cone bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// L − (1 − s)I ⪰ 0, off the constant vector.
    Slow,
    /// (1 + s)I − L ⪰ 0.
    Fast,
}

impl Side {
    /// Both sides read sI + sign·(L − I).
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Slow { 1.0 } else { -1.0 }
    }
}

/// The term w·aaᵀ of a block's Laplacian, where a has two entries. The second may be zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) variable: usize,
    pub(crate) index: [usize; 2],
    pub(crate) value: [f64; 2],
}

impl Term {
    pub(crate) fn dot(&self, vector: &[f64]) -> f64 {
        self.value[0] * vector[self.index[0]] + self.value[1] * vector[self.index[1]]
    }

    /// The entries (row, column, value) of aaᵀ.
    pub(crate) fn outer(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let entries = [(0, 0), (0, 1), (1, 0), (1, 1)]
            .map(|(a, b)| (self.index[a], self.index[b], self.value[a] * self.value[b]));
        entries.into_iter().filter(|entry| entry.2 != 0.0)
    }
}

/// One side of one block: Z = sI + sign·(Σ w·aaᵀ − I) + 2qqᵀ ⪰ 0.
#[derive(Clone, Debug)]
pub(crate) struct Cone {
    pub(crate) side: Side,
    pub(crate) size: usize,
    /// In the order of their variables.
    pub(crate) terms: Vec<Term>,
    /// q, the unit constant vector, on a slow side that holds it.
    pub(crate) kernel: Option<Vec<f64>>,
}

impl Cone {
    /// The upper triangle of Z where every free weight and s are zero, column by column.
    pub(crate) fn constant(&self, program: &Program) -> Vec<f64> {
        let kernel = |i: usize| self.kernel.as_ref().map_or(0.0, |q| q[i]);
        let mut packed: Vec<_> = (0..self.size)
            .flat_map(|col| (0..=col).map(move |row| 2.0 * kernel(row) * kernel(col)))
            .collect();
        (0..self.size).for_each(|i| packed[packed_index(i, i)] -= self.side.sign());
        for term in self.terms.iter().filter(|term| term.variable >= program.free) {
            for (row, col, value) in term.outer().filter(|entry| entry.0 <= entry.1) {
                packed[packed_index(row, col)] += self.side.sign() * program.start[term.variable] * value;
            }
        }
        packed
    }

    /// The entries (variable, row, column, value) of Z's linear part, on and above the diagonal. s is the last variable.
    pub(crate) fn linear(&self, program: &Program) -> impl Iterator<Item = (usize, usize, usize, f64)> {
        let free = program.free;
        let weights = self.terms.iter().filter(move |term| term.variable < free).flat_map(|term| {
            let upper = term.outer().filter(|entry| entry.0 <= entry.1);
            upper.map(|(row, col, value)| (term.variable, row, col, self.side.sign() * value))
        });
        weights.chain((0..self.size).map(move |i| (free, i, i, 1.0)))
    }
}

/// The place of an entry, row ≤ col, in an upper triangle stored column by column.
pub(crate) fn packed_index(row: usize, col: usize) -> usize {
    col * (col + 1) / 2 + row
}

/// The inequality Σ coefficient·w ≤ capacity, over free variables.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) entries: Vec<(usize, f64)>,
    pub(crate) capacity: f64,
}

impl Row {
    pub(crate) fn dot(&self, weights: &[f64]) -> f64 {
        self.entries.iter().map(|&(variable, coefficient)| coefficient * weights[variable]).sum()
    }
}

/// Minimise s over the free weights, subject to the cones and, for FMMC, to linear inequalities.
#[derive(Clone, Debug)]
pub struct Program {
    /// A weight for each variable that is strictly feasible for a large s. Those past `free` are pinned.
    pub(crate) start: Vec<f64>,
    pub(crate) free: usize,
    pub(crate) cones: Vec<Cone>,
    /// For FMMC, a row for each node orbit that keeps the diagonal of W non-negative.
    pub(crate) loads: Option<Vec<Row>>,
}

/// Interior-point methods need room, even at a node that pinned weights fill.
const LEAST_CAPACITY: f64 = 1e-11;

impl Program {
    /// The number of free weights.
    pub fn variables(&self) -> usize {
        self.free
    }

    /// All linear inequalities: the loads, then w ≥ 0.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let Some(loads) = &self.loads else { return Vec::new() };
        let roomy =
            loads.iter().map(|load| Row { capacity: load.capacity.max(LEAST_CAPACITY), ..load.clone() });
        roomy
            .chain((0..self.free).map(|variable| Row { entries: vec![(variable, -1.0)], capacity: 0.0 }))
            .collect()
    }

    /// Shrinks the start, so that it keeps its share of the room that pinned weights leave.
    pub(crate) fn shrink_start(&mut self) {
        let mut room = vec![1.0; self.free];
        for load in self.loads.iter().flatten() {
            load.entries.iter().for_each(|&(variable, _)| {
                room[variable] = load.capacity.max(LEAST_CAPACITY).min(room[variable])
            });
        }
        self.start.iter_mut().zip(room).for_each(|(weight, room)| *weight *= room);
    }

    /// For FMMC, makes the weights exactly feasible.
    ///
    /// They become multiples of 2⁻⁵², so that a row of W adds up without rounding, in any order.
    pub(crate) fn make_feasible(&self, weights: &mut [f64]) {
        let Some(loads) = &self.loads else { return };
        let weights = &mut weights[..self.free];
        weights.iter_mut().for_each(|weight| *weight = weight.max(0.0));
        let mut scale = vec![1.0; self.free];
        for load in loads {
            let room = (load.capacity - (load.entries.len() + 4) as f64 * f64::EPSILON).max(0.0);
            load.entries
                .iter()
                .for_each(|&(variable, _)| scale[variable] = (room / load.dot(weights)).min(scale[variable]));
        }
        weights
            .iter_mut()
            .zip(scale)
            .for_each(|(weight, scale)| *weight = (*weight * scale / f64::EPSILON).floor() * f64::EPSILON);
    }
}
