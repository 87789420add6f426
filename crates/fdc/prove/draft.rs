//! States what a search found as a theorem: for people, for the checker, and as a family file.

use std::collections::{BTreeMap, HashSet};

use fdc_algebra::{Expression, Meaning, Style};
use fdc_analytic::file::{self, Form, Instance, Piece, Revision, Span};
use fdc_problem::Number;
use fdc_proof::theorem::{self, Flaw};
use fdc_search::Found;

use super::optimum::Optimum;
use super::proof::{LinkWeight, Theorem};
use super::target::{Scope, Target};
use crate::FamilyFile;

/// A theorem before it has cases.
pub(super) struct Draft {
    /// What the cases must prove: the target, with the formulas that were found for it.
    pub(super) target: Target,
    pub(super) optimum: Optimum,
    /// The family with all of its formulas, which for one member is more than `target` claims.
    completed: Option<FamilyFile>,
    shown: Theorem,
}

/// A theorem that has been proven: for people, for the checker, and as a family file.
pub(super) struct Proven {
    pub(super) shown: Theorem,
    pub(super) document: theorem::Theorem,
    pub(super) file: Option<String>,
}

impl Draft {
    /// States what a search found on a scope of a target.
    pub(super) fn new(target: &Target, scope: &Scope, found: &Found) -> Result<Self, Flaw> {
        let writer = Writer { open: target.open(), scope, found };
        let (mut optimum, claimed) = (Optimum::of(found, writer.open), writer.claimed_slem());
        optimum.theorem.slem.take_if(|_| claimed.is_some());
        let is_one_graph = scope.span.point().is_some();
        let shown = Theorem {
            parameters: BTreeMap::new(),
            open: (!is_one_graph).then(|| writer.open.into()),
            from: None,
            to: scope.span.last.filter(|_| !is_one_graph),
            polynomial: optimum.theorem.polynomial.clone(),
            root: optimum.theorem.root,
            slem: claimed.or(optimum.theorem.slem.clone()),
            value: is_one_graph.then(|| found.value.float()),
            weights: Vec::new(),
            indices: Vec::new(),
        };
        let mut draft = Self { target: target.clone(), optimum, completed: None, shown };
        match target {
            Target::Graph(graph, group) => {
                let orbits: Vec<_> = (0..found.weights.len())
                    .map(|orbit| (writer.found(orbit), writer.value(orbit)))
                    .collect();
                let weight = |(&(u, v), &orbit): (&(usize, usize), &usize)| {
                    LinkWeight::new(
                        format!("{} -- {}", graph.nodes[u], graph.nodes[v]),
                        orbits[orbit].clone(),
                    )
                };
                draft.shown.weights = graph.edges.iter().zip(group.orbits.of_edge()).map(weight).collect();
            }
            Target::Family(family) => draft.add_family(family, &writer)?,
        }
        Ok(draft)
    }

    fn add_family(&mut self, family: &FamilyFile, writer: &Writer) -> Result<(), Flaw> {
        let (Scope { span, setting, .. }, definition) = (writer.scope, &family.definition);
        let spans = family.narrowed(*span);
        let meanings: Vec<_> = spans.iter().map(|span| span.meaning()).collect();
        let links = links(
            &setting.instance,
            |link| definition.link_at(link, &meanings),
            |piece| writer.weight(piece),
        );
        let completed = complete(family, &spans, &self.optimum, &links)?;

        let words: HashSet<_> =
            links.iter().flat_map(|of| of.link.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        self.shown.indices = definition.indices_at(&meanings);
        self.shown.indices.retain(|(name, _)| words.contains(name.as_str()));
        self.shown.parameters = family.named(spans.iter().map(|span| span.point()));
        self.shown.weights = links;
        if span.point().is_none() {
            self.target = Target::Family(completed.clone());
        }
        self.completed = Some(completed);
        Ok(())
    }

    /// The theorem that these cases prove. They end at the last member of `span`.
    pub(super) fn proven(self, span: Span, cases: Vec<theorem::Case>) -> Proven {
        let span = Span { first: cases.last().map_or(span.first, |case| case.from), ..span };
        let mut document = theorem::Theorem { cases, ..self.optimum.theorem };
        match &self.target {
            Target::Graph(graph, _) => document.graph = Some(graph.clone()),
            Target::Family(family) => document.family = Some(family.text(&family.narrowed(span))),
        }
        // A theorem about one graph has no open parameter, and calls its member 0.
        document.cases.iter_mut().filter(|_| span.point().is_some()).for_each(|case| case.from = 0);
        let shown = Theorem { from: self.shown.open.is_some().then_some(span.first), ..self.shown };
        Proven { shown, document, file: self.completed.map(|family| family.text(&family.narrowed(span))) }
    }
}

/// Writes formulas in the open parameter and s.
struct Writer<'a> {
    open: &'a str,
    scope: &'a Scope,
    found: &'a Found,
}

impl Writer<'_> {
    fn claimed(&self, formula: &Expression) -> String {
        formula
            .with(&[self.scope.span.meaning(), Meaning::Variable(1)])
            .written(&[self.open, "s"], Style::Plain)
    }

    fn claimed_slem(&self) -> Option<String> {
        self.scope
            .setting
            .instance
            .optima
            .iter()
            .find(|(form, _)| *form == Form::Slem)
            .map(|(_, slem)| self.claimed(slem))
    }

    fn found(&self, orbit: usize) -> Option<String> {
        self.found.weights[orbit].as_ref().map(|weight| weight.written([self.open, "s"]))
    }

    fn value(&self, orbit: usize) -> Option<f64> {
        self.found.values[orbit].as_ref().map(Number::float)
    }

    fn weight(&self, piece: &Piece) -> Weight {
        let claimed = piece.weight.as_ref().map(|weight| self.claimed(weight));
        (claimed.or_else(|| self.found(piece.orbit)), self.value(piece.orbit))
    }
}

/// The formula of a weight, and its value.
type Weight = (Option<String>, Option<f64>);

impl LinkWeight {
    fn new(link: String, (weight, value): Weight) -> Self {
        Self { link, weight, value }
    }
}

/// Each link with its weight. One whose edges have several weights is given in pieces.
fn links(
    instance: &Instance,
    whole: impl Fn(usize) -> String,
    weight: impl Fn(&Piece) -> Weight,
) -> Vec<LinkWeight> {
    let mut pieces: Vec<_> = instance.pieces.iter().map(|piece| (piece, weight(piece))).collect();
    pieces.sort_by_key(|(piece, _)| piece.link);
    let common = |pieces: &[(&Piece, Weight)]| {
        pieces.iter().all(|piece| piece.1 == pieces[0].1).then(|| pieces[0].1.clone())
    };
    let of_link = |pieces: &[(&Piece, Weight)]| match common(pieces) {
        Some(weight) => vec![LinkWeight::new(whole(pieces[0].0.link), weight)],
        None => pieces
            .chunk_by(|a, b| a.0.text == b.0.text)
            .map(|same| LinkWeight::new(same[0].0.text.clone(), common(same).unwrap_or_default()))
            .collect(),
    };
    pieces.chunk_by(|a, b| a.0.link == b.0.link).flat_map(of_link).collect()
}

/// The family with the formulas that it lacks.
fn complete(
    family: &FamilyFile,
    spans: &[Span],
    optimum: &Optimum,
    links: &[LinkWeight],
) -> Result<FamilyFile, Flaw> {
    let theorem::Theorem { polynomial, root, slem, .. } = &optimum.theorem;
    let optimum = match slem.as_ref().filter(|_| optimum.degree == 1) {
        Some(slem) => (Form::Slem, slem.clone()),
        None => (Form::Polynomial { skipped: root - 1 }, polynomial.clone()),
    };
    let (definition, problem) = (&family.definition, family.definition.problem);
    let links: Vec<_> = links.iter().map(|of| (of.link.clone(), of.weight.clone())).collect();
    let links = (!definition.has_all_weights()).then_some(&links[..]);
    let text = definition.revised(&Revision { problem, spans, optimum: Some(optimum), links });
    Ok(FamilyFile { definition: file::FamilyFile::parse(&text)?.into(), ..family.clone() })
}
