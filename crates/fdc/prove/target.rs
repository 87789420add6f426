//! What is to be proven: a graph, or a family with one parameter at most that is not fixed.

use std::collections::BTreeMap;
use std::sync::Arc;

use fdc_algebra::exact::Watch;
use fdc_analytic::file::{Revision, Span};
use fdc_graph::symmetry::{Group, Permutation};
use fdc_proof::theorem::{self, Flaw, Graph, Setting, Subject};

use crate::{FamilyFile, Network};

/// Weights that agree to this many places are taken for equal when automorphisms are chosen.
const SAME_PLACES: u32 = 100;

#[derive(Clone)]
pub(super) enum Target {
    /// A graph, the automorphisms that keep its claim, and the orbit of each edge.
    Graph(Arc<Graph>, Arc<Group>),
    /// The spans of the family choose its members.
    Family(FamilyFile),
}

/// The members of a span, in the form in which a case takes them.
pub(super) struct Scope {
    subject: Subject,
    pub(super) span: Span,
    pub(super) automorphisms: Option<Vec<Permutation>>,
    /// The search has this for itself. Each check builds its own.
    pub(super) setting: Setting,
}

impl Scope {
    pub(super) fn fresh(&self, watch: &Watch) -> Result<Setting, Flaw> {
        Setting::new(&self.subject, self.span, self.automorphisms.as_deref(), watch)
    }
}

impl FamilyFile {
    /// The place of the parameter that is not fixed.
    pub(super) fn open(&self) -> Option<usize> {
        self.spans.iter().position(|span| span.point().is_none())
    }

    pub(super) fn narrowed(&self, span: Span) -> Vec<Span> {
        self.spans.iter().map(|own| if own.point().is_some() { *own } else { span }).collect()
    }

    /// The value of each parameter at one member.
    pub(super) fn member(&self, n: i64) -> Vec<i64> {
        self.narrowed(Span::of(n)).iter().map(|span| span.first).collect()
    }

    pub(super) fn named(&self, values: impl IntoIterator<Item = Option<i64>>) -> BTreeMap<String, i64> {
        self.definition
            .parameters
            .iter()
            .zip(values)
            .filter_map(|(of, value)| Some((of.name.clone(), value?)))
            .collect()
    }

    pub(super) fn text(&self, spans: &[Span]) -> String {
        self.definition.revised(&Revision {
            problem: self.definition.problem,
            spans,
            optimum: None,
            links: None,
        })
    }

    /// Automorphisms of one member that keep its claimed weights.
    fn automorphisms(&self, n: i64) -> Option<Vec<Permutation>> {
        let network = Network::of_member(self, &self.member(n)).ok()?;
        let weights = network.claim().map(|claim| (&claim.member.class_of, claim.member.values(SAME_PLACES)));
        let weight = |edge: usize| match &weights {
            Some((class_of, Ok(values))) => values.weights[class_of[edge] as usize]
                .as_ref()
                .map(|weight| weight.rounded(SAME_PLACES - 10)),
            _ => None,
        };
        let weights: Vec<_> = (0..network.edge_count()).map(weight).collect();
        Some(
            Group::keeping(network.graph(), &network.thorough_group().generators, |edge| &weights[edge])
                .ok()?
                .generators,
        )
    }
}

impl Target {
    /// The name of the open parameter. Where there is none, it is one that no formula has.
    pub(super) fn open(&self) -> &str {
        let Self::Family(family) = self else { return theorem::NO_PARAMETER };
        family.open().map_or(theorem::NO_PARAMETER, |open| &family.definition.parameters[open].name)
    }

    /// Whether it is a family that states a formula for every link.
    pub(super) fn has_formulas(&self) -> bool {
        matches!(self, Self::Family(family) if family.definition.has_all_weights())
    }

    pub(super) fn has_claim(&self) -> bool {
        match self {
            Self::Graph(graph, _) => !graph.weights.is_empty(),
            Self::Family(family) => family.definition.has_claim(),
        }
    }

    /// One member whose indices show no symmetry is built, and reduced by its own automorphisms.
    pub(super) fn scope(&self, span: Span, watch: &Watch) -> Result<Scope, Flaw> {
        let reduced = |subject: &Subject, automorphisms: Option<Vec<_>>| {
            let setting = Setting::new(subject, span, automorphisms.as_deref(), watch)?;
            Ok(Scope { subject: subject.clone(), span, automorphisms, setting })
        };
        match self {
            Self::Graph(graph, group) => {
                reduced(&Subject::Graph(graph.clone()), Some(group.generators.clone()))
            }
            Self::Family(family) => {
                let (subject, _) = Subject::of_family(family.definition.clone(), &family.spans)?;
                let by_plates = reduced(&subject, None);
                let is_enough =
                    by_plates.as_ref().is_ok_and(|scope| scope.setting.instance.reduced.blocks.len() > 1);
                match span.point().filter(|_| !is_enough).and_then(|n| family.automorphisms(n)) {
                    Some(automorphisms) => reduced(&subject, Some(automorphisms)),
                    None => by_plates,
                }
            }
        }
    }
}
