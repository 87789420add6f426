//! States what a search found as a theorem: for people, for the checker, and as a family file.

use std::collections::BTreeMap;

use fdc_algebra::{Meaning, Style};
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

impl Target {
    /// States what a search found on a scope.
    pub(super) fn draft(&self, scope: &Scope, found: &Found) -> Result<Draft, Flaw> {
        let (open, instance, n) = (self.open(), &scope.setting.instance, scope.span.point());
        let at_member = |formula: &fdc_algebra::Expression| {
            formula.with(&[n.map_or(Meaning::Variable(0), Meaning::Whole), Meaning::Variable(1)])
        };
        let written =
            |formula: &fdc_algebra::Expression| at_member(formula).written(&[open, "s"], Style::Plain);
        let of_orbit = |orbit: usize| found.weights[orbit].as_ref().map(|weight| weight.written([open, "s"]));
        let mut optimum = Optimum::of(found, open);
        let claimed =
            instance.optima.iter().find(|(form, _)| *form == Form::Slem).map(|(_, slem)| written(slem));
        optimum.theorem.slem.take_if(|_| claimed.is_some());
        let mut shown = Theorem {
            parameters: BTreeMap::new(),
            open: n.is_none().then(|| open.into()),
            from: None,
            to: scope.span.last.filter(|_| n.is_none()),
            polynomial: optimum.theorem.polynomial.clone(),
            root: optimum.theorem.root,
            slem: claimed.or(optimum.theorem.slem.clone()),
            value: n.map(|_| found.value.float()),
            weights: Vec::new(),
            indices: Vec::new(),
        };
        match self {
            Self::Graph(graph, group) => {
                let weight = |(&(u, v), &orbit): (&(usize, usize), &usize)| LinkWeight {
                    link: format!("{} -- {}", graph.nodes[u], graph.nodes[v]),
                    weight: of_orbit(orbit),
                };
                shown.weights = graph.edges.iter().zip(group.orbits.of_edge()).map(weight).collect();
                Ok(Draft { target: self.clone(), optimum, completed: None, shown })
            }
            Self::Family(family) => {
                let spans = family.narrowed(scope.span);
                let meanings: Vec<_> = spans
                    .iter()
                    .map(|span| span.point().map_or(Meaning::Variable(0), Meaning::Whole))
                    .collect();
                let weight =
                    |piece: &Piece| piece.weight.as_ref().map(written).or_else(|| of_orbit(piece.orbit));
                let links = links(instance, |link| family.definition.link_at(link, &meanings), weight);
                let completed = complete(family, &spans, &optimum, &links)?;
                shown.parameters = family.named(spans.iter().map(|span| span.point()));
                shown.indices = family.definition.indices_at(&meanings);
                shown.indices.retain(|(name, _)| {
                    links.iter().any(|link| {
                        link.0.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
                    })
                });
                shown.weights = links.into_iter().map(|(link, weight)| LinkWeight { link, weight }).collect();
                let target = if n.is_some() { self.clone() } else { Self::Family(completed.clone()) };
                Ok(Draft { target, optimum, completed: Some(completed), shown })
            }
        }
    }
}

/// Each link with its weight. One whose edges have several weights is given in pieces.
fn links(
    instance: &Instance,
    whole: impl Fn(usize) -> String,
    weight: impl Fn(&Piece) -> Option<String>,
) -> Vec<(String, Option<String>)> {
    let mut pieces: Vec<_> = instance.pieces.iter().map(|piece| (piece, weight(piece))).collect();
    pieces.sort_by_key(|(piece, _)| piece.link);
    let common = |pieces: &[(&Piece, Option<String>)]| {
        pieces.iter().all(|piece| piece.1 == pieces[0].1).then(|| pieces[0].1.clone())
    };
    let of_link = |pieces: &[(&Piece, Option<String>)]| match common(pieces) {
        Some(weight) => vec![(whole(pieces[0].0.link), weight)],
        None => pieces
            .chunk_by(|a, b| a.0.text == b.0.text)
            .map(|same| (same[0].0.text.clone(), common(same).flatten()))
            .collect(),
    };
    pieces.chunk_by(|a, b| a.0.link == b.0.link).flat_map(of_link).collect()
}

/// The family with the formulas that it lacks.
fn complete(
    family: &FamilyFile,
    spans: &[Span],
    optimum: &Optimum,
    links: &[(String, Option<String>)],
) -> Result<FamilyFile, Flaw> {
    let theorem::Theorem { polynomial, root, slem, .. } = &optimum.theorem;
    let optimum = match slem.as_ref().filter(|_| optimum.degree == 1) {
        Some(slem) => (Form::Slem, slem.clone()),
        None => (Form::Polynomial { skipped: root - 1 }, polynomial.clone()),
    };
    let (definition, problem) = (&family.definition, family.definition.problem);
    let links = (!definition.has_all_weights()).then_some(links);
    let text = definition.revised(&Revision { problem, spans, optimum: Some(optimum), links });
    Ok(FamilyFile { definition: file::FamilyFile::parse(&text)?.into(), ..family.clone() })
}

impl Draft {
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
