//! Builds problem (2) for a network, reduced by a group, and carries the answer back to the network.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Subspace, subspaces};

use crate::program::{Cone, Program, Row, Side, Term};
use crate::{Answer, Tolerance};

/// Metropolis weights are shrunk by this, to start well inside the fast cone and the loads.
pub(crate) const SHRINK: f64 = 0.5;

/// The most numbers in one side of a certificate.
const CERTIFICATE_ENTRIES: usize = 50_000_000;

/// A program, and how it maps to its network.
pub struct Formulation<'a> {
    orbits: &'a Orbits,
    /// Subspace i has the cones 2i and 2i + 1.
    subspaces: Vec<Subspace>,
    /// Each edge orbit's variable.
    variables: Vec<usize>,
    program: Program,
}

/// An answer in terms of the whole network.
pub struct Lifted {
    /// One for each edge.
    pub weights: Vec<f64>,
    /// A row for each node: a factor of the slow side's dual matrix.
    pub slow: Vec<Vec<f64>>,
    /// The same for the fast side.
    pub fast: Vec<Vec<f64>>,
    /// For FMMC, one for each node.
    pub prices: Vec<f64>,
}

impl<'a> Formulation<'a> {
    /// One variable for each edge orbit. `pins` holds orbits at given weights.
    pub fn new(network: &Network, orbits: &'a Orbits, nonnegative: bool, pins: &[(usize, f64)]) -> Self {
        let mut pinned = vec![None; orbits.edge_sizes().len()];
        pins.iter().for_each(|&(orbit, weight)| pinned[orbit] = Some(weight));
        let mut order: Vec<_> = (0..pinned.len()).collect();
        order.sort_by_key(|&orbit| pinned[orbit].is_some());
        let mut variables = vec![0; order.len()];
        order.iter().enumerate().for_each(|(variable, &orbit)| variables[orbit] = variable);

        let mut start = vec![0.0; order.len()];
        for ((u, v), &orbit) in network.edges().zip(orbits.of_edge()) {
            start[variables[orbit]] =
                pinned[orbit].unwrap_or(SHRINK / (1 + network.degree(u).max(network.degree(v))) as f64);
        }
        let subspaces = subspaces(network, orbits);
        let cones = subspaces.iter().flat_map(|space| cones(space, &variables)).collect();
        let program =
            Program { start, free: pinned.iter().filter(|pin| pin.is_none()).count(), cones, loads: None };
        let mut formulation = Self { orbits, subspaces, variables, program };
        formulation.program.loads = nonnegative.then(|| formulation.loads(network));
        formulation.program.shrink_start();
        formulation
    }

    /// The program to solve.
    pub fn program(&self) -> &Program {
        &self.program
    }

    fn loads(&self, network: &Network) -> Vec<Row> {
        let mut loads = Vec::new();
        for node in 0..network.node_count() {
            // Orbits are numbered by their first members.
            if self.orbits.of_node()[node] < loads.len() {
                continue;
            }
            let mut variables: Vec<_> =
                network.incident(node).map(|(_, edge)| self.variables[self.orbits.of_edge()[edge]]).collect();
            variables.sort_unstable();
            let (free, pinned) =
                variables.split_at(variables.partition_point(|&variable| variable < self.program.free));
            let held: f64 = pinned.iter().map(|&variable| self.program.start[variable]).sum();
            let entries = free.chunk_by(PartialEq::eq).map(|same| (same[0], same.len() as f64)).collect();
            loads.push(Row { entries, capacity: 1.0 - held - pinned.len() as f64 * f64::EPSILON });
        }
        loads
    }

    /// Weights for every edge, and the narrowest dual factors that still meet the goal.
    pub fn lift(&self, mut answer: Answer, goal: Tolerance) -> Lifted {
        self.program.make_feasible(&mut answer.weights);
        let nodes = self.orbits.of_node();
        let prices = nodes.iter().filter_map(|&orbit| {
            Some(answer.dual.prices.get(orbit)? / self.orbits.node_sizes()[orbit] as f64)
        });
        let prices = prices.collect();
        let factors = answer.dual.into_factors(
            &self.program,
            answer.objective,
            goal,
            CERTIFICATE_ENTRIES / nodes.len(),
        );
        let [slow, fast] =
            [0, 1].map(|side| self.rows(&factors.iter().skip(side).step_by(2).collect::<Vec<_>>()));
        let weights =
            self.orbits.of_edge().iter().map(|&orbit| answer.weights[self.variables[orbit]]).collect();
        Lifted { weights, slow, fast, prices }
    }

    /// Quotients overlap, so each has columns of its own. The differences are orthogonal under every
    /// weighting that the group keeps, so they share theirs.
    fn rows(&self, factors: &[&Vec<Vec<f64>>]) -> Vec<Vec<f64>> {
        let quotients = self.subspaces.partition_point(|space| space.is_quotient);
        let own: usize = factors[..quotients].iter().map(|columns| columns.len()).sum();
        let shared = factors[quotients..].iter().map(|columns| columns.len()).max().unwrap_or(0);
        let mut rows = vec![vec![0.0; own + shared]; self.orbits.of_node().len()];
        let mut first = 0;
        for (space, columns) in self.subspaces.iter().zip(factors) {
            for member in &space.members {
                let scale = f64::from(member.sign) / (space.masses[member.cell] as f64).sqrt();
                rows[member.node][first..]
                    .iter_mut()
                    .zip(*columns)
                    .for_each(|(entry, column)| *entry += scale * column[member.cell]);
            }
            first += if space.is_quotient { columns.len() } else { 0 };
        }
        rows
    }
}

fn cones(space: &Subspace, variables: &[usize]) -> [Cone; 2] {
    let terms = space.couplings.iter().map(|coupling| {
        let [a, b] = coupling.cells.map(|cell| (coupling.count as f64 / space.masses[cell] as f64).sqrt());
        Term {
            variable: variables[coupling.orbit],
            index: coupling.cells,
            value: [a, f64::from(coupling.sign) * b],
        }
    });
    let mut terms: Vec<_> = terms.collect();
    terms.sort_by_key(|term| term.variable);
    let (size, total) = (space.masses.len(), space.members.len() as f64);
    let kernel =
        space.is_quotient.then(|| space.masses.iter().map(|&mass| (mass as f64 / total).sqrt()).collect());
    [
        Cone { side: Side::Slow, size, terms: terms.clone(), kernel },
        Cone { side: Side::Fast, size, terms, kernel: None },
    ]
}
