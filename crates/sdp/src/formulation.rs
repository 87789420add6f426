//! Builds problem (2) for a network, reduced by a group, and carries the answer back to the network.

use std::sync::Arc;

use fdc_graph::symmetry::{Orbits, Subspace, subspaces};
use fdc_graph::{Network, exact_sum};
use fdc_problem::{Evidence, Statement, node_vectors};

use crate::compress::compress;
use crate::program::{Cone, Link, Node, Program, SHRINK, Side, Term};
use crate::{Answer, Goal, native};

/// Past this many seconds for the native engine, a solve is likely to cost in proportion to its rows and terms.
const INTERIOR: f64 = 30.0;

/// A program, and how it maps to its network.
pub struct Formulation<'a> {
    orbits: &'a Orbits,
    /// Subspace i has the cones 2i and 2i + 1.
    subspaces: Vec<Subspace>,
    /// Each edge orbit's variable.
    variables: Vec<usize>,
    program: Program,
}

impl<'a> Formulation<'a> {
    /// It has one variable for each edge orbit. The statement must be constant on the orbits.
    pub fn new(network: &Network, orbits: &'a Orbits, statement: &Statement<f64>) -> Self {
        let firsts = orbits.first_edges();
        let pinned: Vec<_> = firsts.iter().map(|&edge| statement.edge(edge).point().copied()).collect();
        let mut order: Vec<_> = (0..pinned.len()).collect();
        order.sort_by_key(|&orbit| pinned[orbit].is_some());
        let mut variables = vec![0; order.len()];
        order.iter().enumerate().for_each(|(variable, &orbit)| variables[orbit] = variable);

        let nodes = nodes(network, orbits, statement);
        // A node whose load is limited shares out only the room that its pinned edges leave.
        let share = |node: usize| {
            let orbit = &nodes[orbits.of_node()[node]];
            orbit.room().min(orbit.mass) / (1 + network.degree(node)) as f64
        };
        let (mut start, mut links) =
            (vec![0.0; order.len()], vec![Link { edges: 0.0, ends: [0; 2] }; order.len()]);
        for ((u, v), &orbit) in network.edges().zip(orbits.of_edge()) {
            start[variables[orbit]] = pinned[orbit].unwrap_or(SHRINK * share(u).min(share(v)));
            links[variables[orbit]] = Link {
                edges: orbits.edge_sizes()[orbit] as f64,
                ends: [u, v].map(|end| orbits.of_node()[end]),
            };
        }
        let free = pinned.iter().filter(|pin| pin.is_none()).count();
        links.truncate(free);
        let floors = order[..free].iter().map_while(|&orbit| statement.edge(firsts[orbit]).low).collect();
        let mut subspaces = subspaces(network, orbits);
        let cones = subspaces.iter_mut().flat_map(|space| cones(space, &variables)).collect();
        Self { orbits, subspaces, variables, program: Program { start, free, cones, links, nodes, floors } }
    }

    /// The program to solve.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Whether this reduction pays. Overlapping quotients and many small blocks can cost more than the whole matrix.
    pub fn pays(&self, network: &Network) -> bool {
        let (nodes, edges) = (network.node_count(), network.edge_count());
        let cubic = native::seconds(&self.program);
        let linear: usize = self.program.cones.iter().map(|cone| cone.size + cone.terms.len()).sum();
        cubic < native::unreduced_seconds(network) && (cubic < INTERIOR || linear <= 2 * (nodes + edges))
    }

    /// Weights for every edge, and the narrowest dual factors that still meet the goal. The caller adds the group.
    pub fn lift(&self, answer: &Answer, goal: Goal) -> Evidence<f64> {
        let mut weights = answer.weights.clone();
        self.program.make_feasible(&mut weights);
        let (mut dual, orbits) = (compress(&self.program, &answer.dual, answer.upper, goal), self.orbits);
        let [slow, fast] = [0, 1].map(|side| {
            let factors: Vec<_> = dual.columns.iter_mut().skip(side).step_by(2).map(std::mem::take).collect();
            node_vectors(&self.subspaces, &factors)
        });
        let weights = orbits.of_edge().iter().map(|&orbit| weights[self.variables[orbit]]).collect();
        let prices = orbits.of_node().iter().filter_map(|&orbit| dual.prices.get(orbit).copied()).collect();
        Evidence { weights, slow, fast, prices, budget_price: 0.0, automorphisms: Vec::new() }
    }
}

fn nodes(network: &Network, orbits: &Orbits, statement: &Statement<f64>) -> Vec<Node> {
    let orbit = |(node, &copies): (usize, &usize)| {
        let held =
            network.incident(node).filter_map(|(_, edge)| statement.edge(edge).point()).map(|pin| -pin);
        let limit = statement.loads().get(node).and_then(|load| load.high);
        let capacity = limit.map_or(f64::INFINITY, |limit| exact_sum(held.chain([limit])));
        Node { copies: copies as f64, mass: network.mass(node), capacity }
    };
    orbits.first_nodes().into_iter().zip(orbits.node_sizes()).map(orbit).collect()
}

/// Takes the subspace's couplings, which nothing needs afterwards.
fn cones(space: &mut Subspace, variables: &[usize]) -> [Cone; 2] {
    let masses: Arc<[f64]> =
        space.counts.iter().zip(&space.node_masses).map(|(&count, mass)| count as f64 * mass).collect();
    let terms = std::mem::take(&mut space.couplings).into_iter().map(|coupling| {
        let [a, b] = coupling.cells.map(|cell| (coupling.count as f64 / masses[cell]).sqrt());
        Term {
            variable: variables[coupling.orbit],
            index: coupling.cells,
            value: [a, f64::from(coupling.sign) * b],
        }
    });
    let mut terms: Vec<_> = terms.collect();
    terms.sort_by_key(|term| term.variable);
    let total: f64 = masses.iter().sum();
    let kernel = space.is_quotient.then(|| masses.iter().map(|mass| (mass / total).sqrt()).collect());
    let fast = Cone { side: Side::Fast, size: masses.len(), terms: terms.into(), masses, kernel: None };
    [Cone { side: Side::Slow, kernel, ..fast.clone() }, fast]
}
