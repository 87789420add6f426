//! The one problem type: blocks of rank-one terms. The whole program and its reductions all have this shape.

use std::sync::Arc;

use crate::region::Region;

/// Which end of the spectrum a cone bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// L − (1 − s)I ⪰ 0, off the constant vector.
    Slow,
    /// (c − t·(1 − s))I − L ⪰ 0.
    Fast,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Slow, Self::Fast];

    /// The sign of L in its cones.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Slow { 1.0 } else { -1.0 }
    }
}

/// The multiple slope·s + offset of the identity in a cone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shift {
    pub(crate) slope: f64,
    pub(crate) offset: f64,
}

impl Shift {
    /// That of the slow side, and that of the fast side which makes s the SLEM.
    pub(crate) const SLOW: Self = Self { slope: 1.0, offset: -1.0 };
    pub(crate) const SLEM: Self = Self { slope: 1.0, offset: 1.0 };

    /// Whether no s can make up for weights that break it, as for a least eigenvalue of W.
    pub(crate) fn is_rigid(self) -> bool {
        self.slope == 0.0
    }

    /// On a fast side, the largest eigenvalue that L may have at this gap.
    pub(crate) fn ceiling(self, gap: f64) -> f64 {
        self.offset + self.slope - self.slope * gap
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

/// One side of one block: Z = shift·I + sign·Σ w·aaᵀ + 2qqᵀ ⪰ 0.
#[derive(Clone, Debug)]
pub(crate) struct Cone {
    pub(crate) side: Side,
    pub(crate) shift: Shift,
    pub(crate) size: usize,
    /// The terms are in the order of their variables.
    pub(crate) terms: Arc<[Term]>,
    /// What each row stands for. Divided by their roots, the entries of each a have one magnitude.
    pub(crate) masses: Arc<[f64]>,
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
        (0..self.size).for_each(|i| packed[packed_index(i, i)] += self.shift.offset);
        for term in self.terms.iter().filter(|term| term.variable >= program.free) {
            for (row, col, value) in term.outer().filter(|entry| entry.0 <= entry.1) {
                packed[packed_index(row, col)] += self.side.sign() * program.base[term.variable] * value;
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
        weights.chain((0..self.size).filter(|_| !self.shift.is_rigid()).map(move |i| (free, i, i, 1.0)))
    }
}

/// The place of an entry, row ≤ col, in an upper triangle stored column by column.
pub(crate) fn packed_index(row: usize, col: usize) -> usize {
    col * (col + 1) / 2 + row
}

/// Minimise s over the free weights in a region, subject to the cones. Weights are in the statement's unit.
#[derive(Clone, Debug)]
pub struct Program {
    /// A weight for each variable, in the region and near Metropolis weights. Those past `free` are held there.
    pub(crate) base: Vec<f64>,
    pub(crate) free: usize,
    pub(crate) cones: Vec<Cone>,
    /// The shift of the fast cones, if there are any.
    pub(crate) fast: Option<Shift>,
    pub(crate) region: Region,
    /// A weight for each variable, from the optimum of a problem like this one.
    pub(crate) start: Option<Vec<f64>>,
}

impl Program {
    /// The number of free weights.
    pub fn variables(&self) -> usize {
        self.free
    }

    /// Whether some cone is rigid.
    pub(crate) fn is_rigid(&self) -> bool {
        self.fast.is_some_and(Shift::is_rigid)
    }

    /// The slow cone of each block. `None` unless each fast cone follows the slow cone of its block, as it does in
    /// all but the paper's reduced program.
    pub(crate) fn blocks(&self) -> Option<impl Iterator<Item = &Cone> + Clone> {
        let follows =
            |pair: &[Cone]| pair[1].side == Side::Slow || Arc::ptr_eq(&pair[0].terms, &pair[1].terms);
        self.cones.windows(2).all(follows).then(|| self.slow_cones())
    }

    pub(crate) fn slow_cones(&self) -> impl Iterator<Item = &Cone> + Clone {
        self.cones.iter().filter(|cone| cone.side == Side::Slow)
    }

    /// The factors by which these allowed weights may be scaled. Held weights allow none but 1, unless they are 0.
    pub(crate) fn scales(&self, weights: &[f64]) -> [f64; 2] {
        let is_held = self.base[self.free..].iter().any(|&weight| weight != 0.0);
        if is_held { [1.0; 2] } else { self.region.scales(weights) }
    }

    /// The best factor in `scales` for weights whose spectrum has these ends, and the gap that it gives. It is `None` if
    /// none keeps a rigid side.
    pub(crate) fn best_scale(
        &self,
        [low, high]: [f64; 2],
        [least, greatest]: [f64; 2],
    ) -> Option<(f64, f64)> {
        let Some(fast) = self.fast else { return Some((high, high * least)) };
        let ideal = fast.ceiling(0.0) / (fast.slope * least + greatest);
        let scale = ideal.min(high).max(low);
        match fast.is_rigid() {
            true => (scale <= ideal).then_some((scale, scale * least)),
            false => Some((scale, (scale * least).min(2.0 - scale * greatest))),
        }
    }
}
