//! The one problem type: blocks of rank-one terms. Problem (2), its quotients and (16) all have this shape.

use std::sync::Arc;

/// Metropolis weights are shrunk by this, to start well inside the fast cone and the loads.
pub(crate) const SHRINK: f64 = 0.5;

/// Which end of the spectrum a cone bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// L − (1 − s)I ⪰ 0, off the constant vector.
    Slow,
    /// (1 + s)I − L ⪰ 0.
    Fast,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Slow, Self::Fast];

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

/// The edges that a variable stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) edges: f64,
    /// The node orbits that they join.
    pub(crate) ends: [usize; 2],
}

/// An orbit of nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) copies: f64,
    pub(crate) mass: f64,
    /// The most that the free weights at one such node may add up to. It is infinite where the load has no limit.
    pub(crate) capacity: f64,
}

/// Minimise s over the free weights, subject to the cones, the floors and the capacities.
#[derive(Clone, Debug)]
pub struct Program {
    /// A weight for each variable that is strictly feasible for a large s. Those past `free` are pinned.
    pub(crate) start: Vec<f64>,
    pub(crate) free: usize,
    pub(crate) cones: Vec<Cone>,
    /// Each free variable has a link.
    pub(crate) links: Vec<Link>,
    pub(crate) nodes: Vec<Node>,
    /// The least weight of each free variable. It is empty where none has a floor.
    pub(crate) floors: Vec<f64>,
}

/// Interior-point methods need room, even at a node that pinned weights fill.
const LEAST_CAPACITY: f64 = 1e-11;

impl Node {
    pub(crate) fn room(&self) -> f64 {
        self.capacity.max(LEAST_CAPACITY * self.mass)
    }
}

impl Program {
    /// The number of free weights.
    pub fn variables(&self) -> usize {
        self.free
    }

    /// Metropolis weights for the free variables, and the pins.
    pub(crate) fn metropolis(&self) -> Vec<f64> {
        let (free, pinned) = self.start.split_at(self.free);
        free.iter().map(|weight| weight / SHRINK).chain(pinned.iter().copied()).collect()
    }

    /// The slow cone of each block. `None` unless the fast cone of the same block follows each, as it does in
    /// all but (16).
    pub(crate) fn blocks(&self) -> Option<impl Iterator<Item = &Cone> + Clone> {
        let paired = |pair: &[Cone]| matches!(pair, [slow, fast] if Arc::ptr_eq(&slow.terms, &fast.terms));
        self.cones.chunks(2).all(paired).then(|| self.cones.iter().step_by(2))
    }

    /// The number of prices: one for each node orbit, if loads are limited.
    pub(crate) fn prices(&self) -> usize {
        if self.nodes.first().is_some_and(|node| node.capacity.is_finite()) { self.nodes.len() } else { 0 }
    }

    /// Whether there is any linear inequality.
    pub(crate) fn has_rows(&self) -> bool {
        self.prices() + self.floors.len() > 0
    }

    /// The least weight of a variable.
    pub(crate) fn floor(&self, variable: usize) -> f64 {
        self.floors.get(variable).copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// Lists each end of each link: its variable, its node orbit, and how many of its edges meet at one such node.
    pub(crate) fn incidences(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.links.iter().enumerate().flat_map(move |(variable, link)| {
            link.ends.map(|node| (variable, node, link.edges / self.nodes[node].copies))
        })
    }

    /// The sum of the free weights at a node of each orbit.
    pub(crate) fn loads(&self, weights: &[f64]) -> Vec<f64> {
        let mut loads = vec![0.0; self.nodes.len()];
        self.incidences().for_each(|(variable, node, count)| loads[node] += count * weights[variable]);
        loads
    }

    /// The incidences of the nodes that have a price.
    pub(crate) fn priced_incidences(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.incidences().take(if self.prices() > 0 { usize::MAX } else { 0 })
    }

    /// All linear inequalities: the loads, then the floors.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let load = |node: &Node| Row { entries: Vec::new(), capacity: node.room() };
        let mut rows: Vec<_> = self.nodes[..self.prices()].iter().map(load).collect();
        for (variable, node, count) in self.priced_incidences() {
            match rows[node].entries.last_mut() {
                Some(last) if last.0 == variable => last.1 += count,
                _ => rows[node].entries.push((variable, count)),
            }
        }
        rows.extend(
            (0..)
                .zip(&self.floors)
                .map(|(variable, floor)| Row { entries: vec![(variable, -1.0)], capacity: 0.0 - floor }),
        );
        rows
    }

    /// Raises the weights to their floors, and scales down those at a node that they overfill.
    ///
    /// Where loads are limited, they become multiples of the last place of the smaller mass at their ends. So without masses, a row of W
    /// adds up without rounding, in any order.
    pub(crate) fn make_feasible(&self, weights: &mut [f64]) {
        weights.iter_mut().zip(&self.floors).for_each(|(weight, floor)| *weight = weight.max(*floor));
        if self.prices() == 0 {
            return;
        }
        let mut terms = vec![4.0; self.nodes.len()];
        self.incidences().for_each(|(_, node, _)| terms[node] += 1.0);
        let scale = |((node, terms), load): ((&Node, f64), f64)| {
            ((node.capacity - terms * f64::EPSILON * node.mass).max(0.0) / load).min(1.0)
        };
        let scales: Vec<_> = self.nodes.iter().zip(terms).zip(self.loads(weights)).map(scale).collect();
        for (weight, Link { ends: [a, b], .. }) in weights.iter_mut().zip(&self.links) {
            let place = f64::EPSILON * self.nodes[*a].mass.min(self.nodes[*b].mass).log2().floor().exp2();
            *weight = (*weight * scales[*a].min(scales[*b]) / place).floor() * place;
        }
    }
}
