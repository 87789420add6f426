//! Closed forms, for a spec or for a graph that is recognised.

mod confirm;
pub(crate) mod digits;
pub(crate) mod discover;
pub(crate) mod discovery;
mod freedom;
mod known;

use std::path::Path;
use std::sync::Arc;

use fdc_analytic::{ClosedForm, Declined, DualVectors, closed_form};
use fdc_formats::{Front, Mention};
use fdc_graph::family::Family;
use fdc_problem::{Evidence, Number, Problem, Rational, share};
use fdc_proof::SHARP;
use known::{Known, decline};
use serde::Serialize;

use crate::network::SPEC;
use crate::network::member::Membership;
use crate::network::spec::parse_spec;
use crate::{Certificate, Error, ErrorKind, Network, ReadOptions, Result, Weights, memory};

/// A spec with no formula of its own is built, to be recognised as another, only up to this size.
const MOST_EDGES_TO_RECOGNISE: u128 = fdc_graph::limits::EDGES as u128 / 10;

/// The optimal FDLA weights of a graph by formula, or the weights that a family file claims.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Formula {
    /// The family's name, as in a spec or a family file, or `edge-transitive`.
    pub family: String,
    /// The family's spec, if it has one.
    pub spec: Option<String>,
    /// The SLEM.
    pub slem: f64,
    /// 1 − SLEM, computed without cancellation.
    pub gap: f64,
    /// There is a class for each kind of edge.
    pub classes: Vec<EdgeClass>,
    /// What determines the SLEM.
    pub equation: String,
    /// For KCS, the most centres for which the paper's weights are optimal, up to 10¹⁴.
    pub k_max: Option<u64>,
    #[serde(skip)]
    subject: Subject,
}

/// The edges of one kind.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EdgeClass {
    /// Their role, such as `core` or `tail`, or their link in a family file.
    pub kind: String,
    /// Their number.
    pub count: u128,
    /// Their weight.
    pub weight: f64,
    /// The weight as a fraction, where the formula gives one.
    pub fraction: Option<String>,
}

#[derive(Clone, Debug)]
enum Subject {
    Unbuilt(Family),
    Built(Weights),
}

/// The closed form of a network. It calls no solver.
///
/// Every built-in family that has one is recognised in any node order, and so is every edge-transitive graph.
/// Otherwise, or with unequal masses, the error's kind is [`ErrorKind::NoFormula`].
///
/// For a member of a family file it is what the file claims, which only [`verify`](crate::verify) tests.
pub fn formula(network: &Network) -> Result<Formula> {
    if !network.problem().has_slem() {
        let error =
            Error::new(ErrorKind::NoFormula, "the file is about connectivity, which has no SLEM to give");
        return Err(error.advise("{} shows its claim, and tests it", [Mention::Command("verify")]));
    }
    if let Some(claim) = network.claim() {
        return Formula::claimed(network, claim).map_err(|error| claim.blame(error));
    }
    let Known { family, form, kinds } = Known::of(network)?;
    Ok(Formula::new(family.as_ref(), &form, Subject::Built(Weights::new(network, form.weights(&kinds)))))
}

impl Formula {
    /// Does [`Network::read`] and then [`formula`], but a spec's graph is not built, so it may be of any size.
    pub fn read(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        if let Some((family, _)) = parse_spec(source.as_ref(), options)? {
            let too_large = family.size().1 > MOST_EDGES_TO_RECOGNISE;
            let named = family.alias().filter(|_| too_large).unwrap_or_else(|| family.clone());
            match closed_form(&named) {
                Ok(form) => return Ok(Self::new(Some(&named), &form, Subject::Unbuilt(family))),
                Err(reason) if too_large => return Err(decline(reason)),
                Err(_) => {}
            }
        }
        formula(&Network::read(source, options)?)
    }

    fn new(family: Option<&Family>, form: &ClosedForm, subject: Subject) -> Self {
        let class = |class: &fdc_analytic::Class| EdgeClass {
            kind: class.kind.name().into(),
            count: class.count,
            weight: class.weight,
            fraction: class.fraction.map(|fraction| fraction.to_string()),
        };
        Self {
            family: family.map_or("edge-transitive", Family::name).into(),
            spec: family.map(Family::to_string),
            slem: form.slem(),
            gap: form.gap,
            classes: form.classes.iter().map(class).collect(),
            equation: form.equation.clone(),
            k_max: match family {
                Some(family @ Family::Star(star)) if family.name() == "kcs" => fdc_analytic::k_max(star),
                _ => None,
            },
            subject,
        }
    }

    fn claimed(network: &Network, claim: &Membership) -> Result<Self> {
        let ((values, places), member) = (claim.values(None)?, &claim.member);
        let (mut classes, mut weights) = (Vec::new(), Weights::constant(network, 0.0));
        for (class, edges) in claim.classes() {
            let kind = member.describe_class(class);
            let lacking = || decline(Declined::OutOfRange(format!("the file gives no weight for {kind}")));
            let value = values.weights[class as usize].as_ref().ok_or_else(lacking)?;
            let (weight, fraction) = (value.rounded(places).float(), value.exact().map(Rational::to_string));
            edges.iter().for_each(|&edge| weights.values[edge] = weight);
            classes.push(EdgeClass { kind, count: edges.len() as u128, weight, fraction });
        }
        let (slem, equation) = match values.optimum.zip(member.family.claim()) {
            Some((optimum, equation)) => (optimum.rounded(places), format!("{equation}, as the file claims")),
            None => (Rational::of(weights.slem()?), "SLEM = that of the file's weights, as computed".into()),
        };
        Ok(Self {
            family: member.family.name.clone().unwrap_or_else(|| "family file".into()),
            spec: Some(claim.spec.clone()),
            slem: slem.float(),
            gap: (Rational::of(1.0) - slem).float(),
            classes,
            equation,
            k_max: None,
            subject: Subject::Built(weights),
        })
    }

    fn network(&self) -> Option<&Network> {
        if let Subject::Built(weights) = &self.subject { Some(weights.network()) } else { None }
    }

    /// What was guessed or dropped when the graph was read.
    pub fn notes(&self) -> &[String] {
        self.network().map_or(&[], Network::notes)
    }

    /// The [notes](Self::notes), with the options that they name as that front spells them.
    pub fn notes_for(&self, front: Front) -> Vec<String> {
        self.network().map_or(Vec::new(), |network| network.notes_for(front))
    }

    /// How the graph was read, as [`Network::read_as`] says it.
    pub fn read_as(&self) -> &str {
        self.network().map_or(SPEC, Network::read_as)
    }

    /// The weight of every edge. This builds a spec's graph, within the limits on size.
    pub fn weights(&self) -> Result<Weights> {
        match &self.subject {
            Subject::Built(weights) => Ok(weights.clone()),
            Subject::Unbuilt(family) => formula(&Network::build(family.clone(), Vec::new())?)?.weights(),
        }
    }

    /// Proves the spec of a symmetric star optimal by the paper's dual vectors (30), with no solver.
    pub fn certificate(&self) -> Result<Certificate> {
        let weights = self.weights()?;
        let dual = if let Some((Family::Star(star), _)) = weights.network.family() {
            DualVectors::new(star)
        } else {
            None
        };
        let only_stars = "only a spec star:n=N,m=M with N ≥ 2 has a certificate by formula";
        let dual = dual.ok_or_else(|| {
            Error::new(ErrorKind::NoFormula, only_stars)
                .advise("{} makes one for any graph", [Mention::Command("verify")])
        })?;
        let rows = |column: Vec<f64>| column.into_iter().map(|entry| vec![entry]).collect();
        let evidence = Evidence {
            weights: weights.values,
            slow: rows(dual.slow),
            fast: rows(dual.fast),
            automorphisms: vec![dual.rotation],
            ..Evidence::default()
        };
        let graph = weights.network.graph();
        let (certificate, _) = fdc_proof::Certificate::prove(
            graph,
            &weights.network.statement(Problem::Fdla)?,
            evidence,
            SHARP / share::PROOF,
            &memory::fits,
        )
        .map_err(Error::from_proof)?;
        Ok(Certificate(Arc::new(certificate)))
    }
}
