//! The automorphisms of a network, each kind of which is looked for once.

use std::borrow::Cow;
use std::collections::HashMap;

use fdc_graph::symmetry::{self, Group, Orbits, Permutation};
use fdc_problem::{Range, Statement};

use crate::scalar::Scalar;
use crate::{Error, Network, Result};

/// Where a member's indices leave no more edge orbits than this, further automorphisms are worth little.
const FEW_ORBITS: usize = 100;
/// The search for them then gets only this many passes over the graph.
const PASSES: f64 = 100.0;

/// The automorphisms that a member's indices show.
#[derive(Debug)]
pub(super) struct Shown {
    automorphisms: Vec<Permutation>,
    are_enough: bool,
}

impl Network {
    /// The automorphisms that can be found in about a tenth of the time of an unreduced solve.
    pub(crate) fn group(&self) -> &Group {
        self.0.group.get_or_init(|| self.search(&self.0.classes, self.budget()))
    }

    /// The automorphisms that can be found within the whole budget.
    pub(crate) fn thorough_group(&self) -> &Group {
        self.0.thorough_group.get_or_init(|| self.search(&self.0.classes, symmetry::BUDGET))
    }

    /// Gives one of those two groups, or its counterpart that keeps the pins, the limits and the costs.
    pub(crate) fn group_for<N: Scalar>(
        &self,
        statement: &Statement<N>,
        thorough: bool,
    ) -> Result<Cow<'_, Group>> {
        let thorough = thorough && !self.shown().are_enough;
        let (graph, loads) = (self.graph(), statement.loads());
        let terms = |edge: usize| (statement.edge(edge), statement.limits().costs.get(edge));
        let first_alike = |node: usize| self.0.classes.get(node).copied().unwrap_or(0);
        if (0..self.edge_count()).all(|edge| terms(edge) == terms(0))
            && (0..loads.len()).all(|node| loads[node] == loads[first_alike(node)])
        {
            return Ok(Cow::Borrowed(if thorough { self.thorough_group() } else { self.group() }));
        }
        // The search knows only marks on nodes, so each is marked by the terms of its edges, and what it finds is then sifted.
        let bits = |number: Option<&N>| number.map(|number| number.float().to_bits());
        let ends = |range: &Range<N>| [&range.low, &range.high].map(|end| bits(end.as_ref()));
        let mut firsts = HashMap::new();
        let mark = |node: usize| {
            let own = graph.incident(node).map(|(_, edge)| terms(edge));
            let mut own: Vec<_> = own.map(|(range, cost)| (ends(range), bits(cost))).collect();
            own.sort_unstable();
            own.retain(|term| *term != ([None; 2], None));
            *firsts.entry((self.0.classes.get(node), loads.get(node).map(ends), own)).or_insert(node)
        };
        let marks: Vec<_> = (0..self.node_count()).map(mark).collect();
        let mut found =
            self.search(&marks, if thorough { symmetry::BUDGET } else { self.budget() }).generators;
        found.retain(|cycles| {
            cycles.iter().all(|cycle| cycle.iter().all(|&node| loads.get(node) == loads.get(cycle[0])))
        });
        Group::keeping(graph, &found, terms).map(Cow::Owned).map_err(Error::from_graph)
    }

    /// Where the budget runs out, the automorphisms that a member's indices show are added, if they keep the marks.
    fn search(&self, marks: &[usize], budget: u64) -> Group {
        let found = Group::marked(self.graph(), marks, budget);
        if found.complete {
            return found;
        }
        let keeps_marks = |cycles: &&Permutation| {
            cycles.iter().all(|cycle| cycle.iter().all(|&node| marks.get(node) == marks.get(cycle[0])))
        };
        found.with(self.graph(), self.shown().automorphisms.iter().filter(keeps_marks).cloned())
    }

    fn shown(&self) -> &Shown {
        self.0.shown.get_or_init(|| {
            let automorphisms: Vec<_> =
                self.0.membership.iter().flat_map(|of| of.member.automorphisms(self.graph())).collect();
            let leave_few = || {
                Orbits::generated(self.graph(), &automorphisms)
                    .is_ok_and(|orbits| orbits.edge_sizes().len() <= FEW_ORBITS)
            };
            Shown {
                are_enough: !automorphisms.is_empty() && self.has_equal_masses() && leave_few(),
                automorphisms,
            }
        })
    }

    fn budget(&self) -> u64 {
        let (nodes, edges) = (self.node_count() as f64, self.edge_count() as f64);
        let usual = 6.0 * nodes * nodes + 3e-3 * nodes.powi(3) + 1e-3 * edges.powi(3);
        let most = if self.shown().are_enough { PASSES * (nodes + edges) } else { usual };
        symmetry::BUDGET.min((2e4 + usual.min(most)) as u64)
    }
}
