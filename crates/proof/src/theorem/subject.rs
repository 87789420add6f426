//! What a theorem is about, and the reduced problem of each of its cases. That is built here, from the subject alone.

use std::sync::Arc;

use fdc_algebra::exact::Field;
use fdc_algebra::{Expression, Meaning};
use fdc_analytic::file::{FamilyFile, Instance, Piece, Span};
use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Permutation};
use fdc_problem::{Problem, Rational, Statement};
use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use super::flaw::{Flaw, require};
use crate::Json;

/// It stands for the open parameter of a theorem that has none, since no formula can name it.
pub const NO_PARAMETER: &str = "?";
/// No block of a theorem has more rows.
const MOST_ROWS: usize = 400;

/// One graph, as a certificate holds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Graph {
    /// Which weights are allowed.
    pub problem: Problem,
    /// The names of its nodes.
    pub nodes: Vec<String>,
    /// The ends of its edges.
    pub edges: Vec<(usize, usize)>,
    /// The mass of each node, unless all are 1.
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    pub masses: Option<Vec<Rational>>,
    /// Edges, and formulas for the weights that are claimed to be optimal on them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<(usize, String)>,
}

/// A graph, or the members of a family that differ in one parameter at most.
#[derive(Clone)]
pub enum Subject {
    /// The graph.
    Graph(Arc<Graph>),
    /// The family, and the meaning of each parameter. The one that is not fixed is the variable 0.
    Family(Arc<FamilyFile>, Vec<Meaning>),
}

impl Subject {
    /// The members that a family's spans choose, and the span of their open parameter. With none it is 0.
    pub fn of_family(family: Arc<FamilyFile>, spans: &[Span]) -> Result<(Self, Span), Flaw> {
        let open: Vec<_> = spans.iter().filter(|span| span.point().is_none()).collect();
        require(open.len() <= 1, "a theorem may have one parameter that is not fixed")?;
        let parameters = spans.iter().map(|span| span.meaning());
        Ok((Self::Family(family, parameters.collect()), open.first().map_or(Span::of(0), |span| **span)))
    }

    /// The name of its open parameter.
    pub(super) fn open(&self) -> &str {
        let Self::Family(family, meanings) = self else { return NO_PARAMETER };
        let open = meanings.iter().position(|meaning| *meaning == Meaning::Variable(0));
        open.map_or(NO_PARAMETER, |open| &family.parameters[open].name)
    }

    /// It in words, with the weights that it claims to be optimal.
    pub(super) fn describe(&self) -> String {
        let (about, stated) = match self {
            Self::Family(family, _) => {
                let keys: String =
                    family.parameters.iter().map(|of| format!(", {}={}", of.name, of.span)).collect();
                let name = family.name.as_deref().unwrap_or("a family");
                (format!("{} on {name:?}{keys}", family.problem), family.stated_weights().join(", "))
            }
            Self::Graph(graph) => {
                let Graph { problem, nodes, edges, masses, weights } = &**graph;
                let masses = if masses.is_some() { " with masses" } else { "" };
                let stated = if weights.is_empty() {
                    String::new()
                } else {
                    format!("stated for {} edges", weights.len())
                };
                (format!("{problem} on {} nodes{masses} and {} edges", nodes.len(), edges.len()), stated)
            }
        };
        if stated.is_empty() { about } else { format!("{about}, at the weights {stated}") }
    }

    /// The value of each parameter at one member.
    fn member(&self, n: i64) -> Vec<i64> {
        let Self::Family(_, parameters) = self else { return Vec::new() };
        parameters
            .iter()
            .map(|meaning| if let Meaning::Whole(value) = meaning { *value } else { n })
            .collect()
    }

    /// The problem on a field's span. With `automorphisms` that is one graph, which is built and reduced by them.
    pub fn instance(&self, field: &Field, automorphisms: Option<&[Permutation]>) -> Result<Instance, Flaw> {
        let has_limits = match self {
            Self::Graph(graph) => !graph.problem.has_slem(),
            Self::Family(family, _) => family.has_limits(),
        };
        require(!has_limits, "a theorem cannot be about limits, or about connectivity")?;
        let instance = match (self, automorphisms, field.member()) {
            (Self::Graph(graph), _, _) => graph.instance(automorphisms.unwrap_or_default())?,
            (Self::Family(family, parameters), None, _) => family.instance(parameters, field)?,
            (Self::Family(family, _), Some(automorphisms), Some(n)) => {
                let (graph, member) = family.member(&self.member(n))?;
                member.instance(&graph, &Orbits::generated(&graph, automorphisms)?)
            }
            _ => return Err(Flaw::Premise("a case with automorphisms must be about one member".into())),
        };
        match instance.reduced.blocks.iter().map(|block| block.masses.len()).max() {
            Some(rows) if rows > MOST_ROWS => {
                Err(Flaw::Limit(format!("a block of {rows} rows is past the limit of {MOST_ROWS}")))
            }
            _ => Ok(instance),
        }
    }
}

impl Graph {
    fn instance(&self, automorphisms: &[Permutation]) -> Result<Instance, Flaw> {
        let network = Network::new(self.nodes.clone(), &self.edges)?;
        let masses = self.masses.clone().unwrap_or_else(|| vec![Rational::one(); self.nodes.len()]);
        require(
            masses.len() == self.nodes.len() && masses.iter().all(Signed::is_positive),
            "there must be one positive mass for each node",
        )?;
        let orbits = Orbits::generated(&network, automorphisms)?;
        let firsts = orbits.first_nodes();
        require(
            orbits.of_node().iter().zip(&masses).all(|(&orbit, mass)| *mass == masses[firsts[orbit]]),
            "a permutation changes a mass",
        )?;
        require(
            self.weights.iter().all(|(edge, _)| *edge < self.edges.len()),
            "a weight's edge does not exist",
        )?;

        let piece = |edge: usize, weight| {
            let ((u, v), orbit) = (network.edge(edge), orbits.of_edge()[edge]);
            Piece { link: orbit, orbit, text: format!("{} -- {}", network.name(u), network.name(v)), weight }
        };
        let mut pieces: Vec<_> = orbits.first_edges().into_iter().map(|edge| piece(edge, None)).collect();
        for (edge, weight) in &self.weights {
            pieces.push(piece(*edge, Some(Expression::parse(weight, &[])?)));
        }
        Ok(Instance {
            pieces,
            ..Instance::of_graph(&network, &orbits, &Statement::new(self.problem, masses))
        })
    }
}
