//! Builds the paper's whole program (2) for a network, reduced by a group, and carries the answer back to the network.

use std::sync::Arc;

use fdc_graph::symmetry::{Orbits, Subspace, subspaces};
use fdc_graph::{Network, exact_sum};
use fdc_problem::{EASING, Evidence, FastSide, Range, Statement, node_vectors};

use crate::compress::compress;
use crate::program::{Cone, Program, Shift, Side, Term};
use crate::region::{Link, Node, Projection, Region, Sum};
use crate::{Answer, Goal, native, sdpa};

/// Past this many seconds for the native engine, a solve is likely to cost in proportion to its rows and terms.
const INTERIOR: f64 = 30.0;

/// A program, and how it maps to its network.
pub struct Formulation<'a> {
    orbits: &'a Orbits,
    /// Each has a slow cone, and then any fast one.
    subspaces: Vec<Subspace>,
    /// Each edge orbit's variable.
    variables: Vec<usize>,
    program: Program,
    /// The weight that is 1 in the program.
    unit: f64,
    /// Prices that show the linear limits to conflict, if they do.
    conflict: Option<Vec<f64>>,
}

impl<'a> Formulation<'a> {
    /// It has one variable for each edge orbit, and the last of the statement's fast sides. The statement must be
    /// constant on the orbits.
    pub fn new(network: &Network, orbits: &'a Orbits, statement: &Statement<f64>) -> Self {
        let mut edges = orbits.first_edges();
        edges.sort_by_key(|&edge| statement.edge(edge).point().is_some());
        let mut variables = vec![0; edges.len()];
        edges.iter().enumerate().for_each(|(variable, &edge)| variables[orbits.of_edge()[edge]] = variable);
        let free = edges.partition_point(|&edge| statement.edge(edge).point().is_none());

        let (fast, unit) = (statement.fast_sides().last().map(shift), *statement.unit());
        let region = region(network, orbits, statement, &edges[..free], fast);
        let held =
            edges[free..].iter().filter_map(|&edge| statement.edge(edge).point()).map(|weight| weight / unit);
        let mut base: Vec<_> = region.links.iter().map(|link| link.size).chain(held).collect();
        let conflict =
            if let Projection::Conflict(prices) = region.admit(&mut base) { Some(prices) } else { None };
        let mut subspaces = subspaces(network, orbits);
        let cones = subspaces.iter_mut().flat_map(|space| cones(space, &variables, fast)).collect();
        Self {
            orbits,
            subspaces,
            variables,
            program: Program { base, free, cones, fast, region, start: None },
            unit,
            conflict,
        }
    }

    /// The same with a weight for each edge to start from, if there are any. An edge that has 0 starts as usual, since a
    /// new link would be slow to grow from that.
    pub fn starting_at(mut self, weights: Option<&[f64]>) -> Self {
        self.program.start = weights.map(|weights| {
            let mut start = self.program.base.clone();
            let given = self.orbits.of_edge().iter().map(|&orbit| self.variables[orbit]).zip(weights);
            let free = given.filter(|&(variable, &weight)| variable < self.program.free && weight != 0.0);
            free.for_each(|(variable, weight)| start[variable] = weight / self.unit);
            start
        });
        self
    }

    /// The whole problem in sparse SDPA form, with every fast side.
    pub fn sdpa(network: &Network, statement: &Statement<f64>) -> String {
        let orbits = Orbits::trivial(network);
        let Formulation { mut program, unit, .. } = Formulation::new(network, &orbits, statement);
        let rigid = program.cones.iter().filter(|cone| cone.shift.is_rigid());
        program
            .cones
            .extend(rigid.map(|cone| Cone { shift: Shift::SLEM, ..cone.clone() }).collect::<Vec<_>>());
        sdpa::sdpa(&program, program.fast.is_none().then_some(unit))
    }

    /// Evidence that the linear limits conflict, if they do. The caller adds the group.
    pub fn conflict(&self) -> Option<Evidence<f64>> {
        let prices = self.conflict.as_ref()?.iter().zip(&self.program.region.sums);
        let prices: Vec<_> = prices.map(|(price, sum)| price / sum.copies).collect();
        let empty = vec![Vec::new(); self.orbits.of_node().len()];
        Some(self.evidence(&self.program.base, [empty.clone(), empty], &prices))
    }

    /// Weights near Metropolis weights that keep the linear limits, for every edge.
    pub fn base(&self) -> Vec<f64> {
        self.by_edge(&self.program.base)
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
        self.program.region.admit(&mut weights);
        let mut dual = compress(&self.program, &answer.dual, answer.upper, goal);
        let vectors = Side::BOTH.map(|side| {
            let own = dual.columns.iter_mut().zip(&self.program.cones).filter(|(_, cone)| cone.side == side);
            let mut factors: Vec<_> = own.map(|(columns, _)| std::mem::take(columns)).collect();
            factors.resize(self.subspaces.len(), Vec::new());
            node_vectors(&self.subspaces, &factors)
        });
        self.evidence(&weights, vectors, &dual.prices)
    }

    /// Each price is that of one node of an orbit, or that of the budget.
    fn evidence(&self, weights: &[f64], [slow, fast]: [Vec<Vec<f64>>; 2], prices: &[f64]) -> Evidence<f64> {
        let (of_loads, of_budget) = prices.split_at(self.program.region.loads());
        let prices = self.orbits.of_node().iter().filter_map(|&orbit| of_loads.get(orbit).copied()).collect();
        let budget_price = of_budget.first().copied().unwrap_or(0.0);
        Evidence {
            weights: self.by_edge(weights),
            slow,
            fast,
            prices,
            budget_price,
            automorphisms: Vec::new(),
        }
    }

    fn by_edge(&self, weights: &[f64]) -> Vec<f64> {
        self.orbits.of_edge().iter().map(|&orbit| self.unit * weights[self.variables[orbit]]).collect()
    }
}

fn shift(side: FastSide<f64>) -> Shift {
    match side {
        FastSide::Slem => Shift::SLEM,
        FastSide::Floor(least) => Shift { slope: 0.0, offset: 1.0 - least },
    }
}

/// The region of the free variables, each of which is given by one of its edges.
fn region(
    network: &Network,
    orbits: &Orbits,
    statement: &Statement<f64>,
    free: &[usize],
    fast: Option<Shift>,
) -> Region {
    let (limits, unit, sizes) = (statement.limits(), statement.unit(), sizes(network, statement, fast));
    let link = |&edge: &usize| {
        let (u, v) = network.edge(edge);
        let edges = orbits.edge_sizes()[orbits.of_edge()[edge]] as f64;
        Link { edges, ends: [u, v].map(|end| orbits.of_node()[end]), size: sizes(edge) / unit }
    };
    let node = |(node, &copies): (usize, &usize)| Node {
        copies: copies as f64,
        mass: network.mass(node),
        capacity: statement.capacity(network, node).copied(),
    };
    let ends = |&edge: &usize| {
        let Range { low, high } = statement.binding(network, edge);
        [low.unwrap_or(f64::NEG_INFINITY) / unit, high.unwrap_or(f64::INFINITY) / unit]
    };
    let has_ends = free.iter().flat_map(ends).any(f64::is_finite);
    Region {
        links: free.iter().map(link).collect(),
        nodes: orbits.first_nodes().into_iter().zip(orbits.node_sizes()).map(node).collect(),
        ends: if has_ends { free.iter().map(ends).collect() } else { Vec::new() },
        sums: sums(network, orbits, statement),
        costs: limits.budget.map(|_| free.iter().map(|&edge| limits.cost(edge)).collect()),
        has_slem: fast.is_some(),
    }
}

/// The size of weight that suits each edge. With a fast side it is the Metropolis weight, scaled to keep that side.
/// Without one, it is an even share of the budget, or the edge's high end if that is less.
fn sizes(network: &Network, statement: &Statement<f64>, fast: Option<Shift>) -> impl Fn(usize) -> f64 {
    let share = |node: usize| network.mass(node) / (1 + network.degree(node)) as f64;
    move |edge| {
        let ((u, v), limits) = (network.edge(edge), statement.limits());
        let by_budget = limits.budget.map(|budget| budget / network.edge_count() as f64 / limits.cost(edge));
        match fast {
            Some(fast) => share(u).min(share(v)) * (fast.ceiling(0.0) / 2.0).min(1.0),
            None => by_budget.into_iter().chain(statement.edge(edge).high).fold(f64::MAX, f64::min),
        }
    }
}

/// The load of each node orbit, and the cost, where they are limited.
fn sums(network: &Network, orbits: &Orbits, statement: &Statement<f64>) -> Vec<Sum> {
    let (unit, held) = (statement.unit(), |edge: usize| statement.edge(edge).point().map(|weight| -weight));
    let load = |(node, &copies): (usize, &usize)| {
        let left = |end: f64| {
            exact_sum(network.incident(node).filter_map(|(_, edge)| held(edge)).chain([end])) / unit
        };
        let Range { low, high } = statement.loads().get(node)?;
        let (least, most) = (low.map_or(f64::NEG_INFINITY, left), high.map_or(f64::INFINITY, left));
        // Pins may overfill a node by their rounding.
        let most = if most < 0.0 && most > -EASING * network.mass(node) { 0.0 } else { most };
        Some(Sum { least, most, copies: copies as f64, size: network.mass(node) })
    };
    let cost = statement.limits().budget.map(|budget| {
        let spent =
            (0..network.edge_count()).filter_map(|edge| Some(held(edge)? * statement.limits().cost(edge)));
        Sum {
            least: f64::NEG_INFINITY,
            most: exact_sum(spent.chain([budget])) / unit,
            copies: 1.0,
            size: budget / unit,
        }
    });
    orbits.first_nodes().into_iter().zip(orbits.node_sizes()).filter_map(load).chain(cost).collect()
}

/// Takes the subspace's couplings, which nothing needs afterwards.
fn cones(
    space: &mut Subspace,
    variables: &[usize],
    fast: Option<Shift>,
) -> impl Iterator<Item = Cone> + use<> {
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
    let slow = Cone {
        side: Side::Slow,
        shift: Shift::SLOW,
        size: masses.len(),
        terms: terms.into(),
        masses,
        kernel,
    };
    let fast = fast.map(|shift| Cone { side: Side::Fast, shift, kernel: None, ..slow.clone() });
    [slow].into_iter().chain(fast)
}
