//! A reduced problem, and what is claimed for it.
//!
//! Its expressions have two variables: the open parameter, and then `s` or `theta`.

use fdc_algebra::exact::Quotient;
use fdc_algebra::{Expression, Meaning, Style};
use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, subspaces};
use fdc_problem::{Rational, Reduced, Statement};
use indexmap::IndexSet;

use super::definition::{FamilyFile, Form};
use super::member::Member;

/// One graph, or a stretch of a family's members.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Its numbers are polynomials in the open parameter, or fractions.
    pub reduced: Reduced<Quotient>,
    /// What the links say of the orbits.
    pub pieces: Vec<Piece>,
    /// Each of these is claimed to be the optimum.
    pub optima: Vec<(Form, Expression)>,
}

/// Edges of one orbit that one link gives.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The link's place in the file.
    pub link: usize,
    /// The orbit.
    pub orbit: usize,
    /// A link that gives these edges.
    pub text: String,
    /// Their claimed weight.
    pub weight: Option<Expression>,
}

impl Instance {
    /// A graph's problem, reduced by automorphisms that keep the statement. Nothing is claimed yet.
    pub fn of_graph(graph: &Network, orbits: &Orbits, statement: &Statement<Rational>) -> Self {
        let reduced = Reduced::of(graph, orbits, &subspaces(graph, orbits), statement);
        Self { reduced: reduced.map(|value| value.into()), pieces: Vec::new(), optima: Vec::new() }
    }

    /// The first weight that is claimed for each orbit.
    pub fn weights(&self) -> Vec<Option<&Expression>> {
        let mut weights = vec![None; self.reduced.sizes.len()];
        self.pieces
            .iter()
            .for_each(|piece| weights[piece.orbit] = weights[piece.orbit].or(piece.weight.as_ref()));
        weights
    }

    /// Every claimed weight, with its piece.
    pub fn claims(&self) -> impl Iterator<Item = (&Piece, &Expression)> {
        self.pieces.iter().filter_map(|piece| Some((piece, piece.weight.as_ref()?)))
    }
}

impl FamilyFile {
    /// The meaning of each variable where the parameters have theirs. An index stays a variable, after the two.
    pub(super) fn meanings(&self, parameters: &[Meaning]) -> Vec<Meaning> {
        let indices = (0..self.indices.len()).map(|index| Meaning::Variable(2 + index));
        parameters.iter().copied().chain(indices).chain([Meaning::Variable(1); 2]).collect()
    }

    /// An expression of the file as text, after its variables have been given these meanings.
    pub(super) fn text_of(&self, expression: &Expression, meanings: &[Meaning]) -> String {
        let open =
            self.parameters.iter().zip(meanings).find(|(_, meaning)| **meaning == Meaning::Variable(0));
        let indices = self.indices.iter().map(|index| &*index.name);
        let names: Vec<_> = [open.map_or("", |open| &open.0.name), "s"].into_iter().chain(indices).collect();
        expression.with(meanings).written(&names, Style::Plain)
    }

    /// The same for a link.
    pub(super) fn link_text(&self, link: usize, meanings: &[Meaning]) -> String {
        let ends = self.links[link].ends.each_ref();
        let subscripts =
            |subscripts: &[Expression]| subscripts.iter().map(|of| self.text_of(of, meanings)).collect();
        ends.map(|end| self.node_text(end.kind, subscripts(&end.subscripts))).join(" -- ")
    }

    fn node_text(&self, kind: usize, subscripts: Vec<String>) -> String {
        let name = &self.kinds[kind].0;
        if subscripts.is_empty() { name.clone() } else { format!("{name}[{}]", subscripts.join(", ")) }
    }

    pub(super) fn piece(&self, link: usize, orbit: usize, meanings: &[Meaning]) -> Piece {
        let weight = self.links[link].weight.as_ref().map(|weight| weight.expression.with(meanings));
        Piece { link, orbit, text: self.link_text(link, meanings), weight }
    }

    /// The optimum that it claims where the parameters have these meanings.
    pub fn optimum_at(&self, parameters: &[Meaning]) -> Option<(Form, Expression)> {
        self.optimum
            .as_ref()
            .map(|(form, formula)| (*form, formula.expression.with(&self.meanings(parameters))))
    }
}

impl Member {
    /// Its graph's problem, reduced by the automorphisms that have these orbits.
    pub fn instance(&self, graph: &Network, orbits: &Orbits) -> Instance {
        let (family, one) = (&self.family, Rational::from_integer(1.into()));
        let statement = Statement::new(family.problem, vec![one; graph.node_count()]);
        let parameters: Vec<_> = self.parameters.iter().copied().map(Meaning::Whole).collect();
        let (mut pieces, mut weighted) = (Vec::new(), IndexSet::new());
        for (((u, v), &class), &orbit) in graph.edges().zip(&self.class_of).zip(orbits.of_edge()) {
            if self.link_of(class).weight.is_some() {
                weighted.insert((class, orbit));
            } else {
                let text = [u, v].map(|node| self.node_text(node)).join(" -- ");
                pieces.push(Piece {
                    link: self.classes[class as usize][0] as usize,
                    orbit,
                    text,
                    weight: None,
                });
            }
        }
        for (&[_, second], &[u, v]) in &self.overlaps {
            weighted
                .extend(graph.find_edge(u as usize, v as usize).map(|edge| (second, orbits.of_edge()[edge])));
        }
        for (class, orbit) in weighted {
            let (key, mut meanings) = (&self.classes[class as usize], family.meanings(&parameters));
            let values = self.link_of(class).weight_indices().into_iter().zip(&key[1..]);
            values.for_each(|(index, &value)| meanings[index] = Meaning::Whole(value));
            pieces.push(family.piece(key[0] as usize, orbit, &meanings));
        }
        let optima = family.optimum_at(&parameters).into_iter().collect();
        Instance { pieces, optima, ..Instance::of_graph(graph, orbits, &statement) }
    }

    fn node_text(&self, node: usize) -> String {
        let key = &self.nodes[node];
        self.family.node_text(key[0] as usize, key[1..].iter().map(i64::to_string).collect())
    }
}
