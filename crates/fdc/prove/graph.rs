//! States one graph, and any weights that are claimed for it, in exact numbers.

use std::sync::Arc;

use fdc_digits::unit;
use fdc_graph::symmetry::Group;
use fdc_problem::{Number, Rational, Statement};
use fdc_proof::theorem::Graph;
use num_traits::One;

use super::target::Target;
use crate::scalar::parse;
use crate::solve::job::Job;
use crate::{Candidate, Error, Method, Network, Options, Pins, Problem, Result, Symmetry, Verdict};

/// Built-in formulas are worked out to this many digits, and are fractions if their denominators have at most `SHORT` bits.
const DIGITS: u32 = 60;
const SHORT: u64 = 64;
/// The value of an expression is rounded to more than this many places.
const ROUNDED_PLACES: u32 = 520;
/// On a graph with more orbits of edges than this, weights are first tested in doubles.
const FEW_ORBITS: usize = 30;

/// The weight of an edge: its value, which may be rounded, and its formula.
struct Weight {
    edge: usize,
    value: Rational,
    formula: String,
}

/// The graph, with the weights of a candidate or else of the pins. Weights that no W has are an
/// [`Infeasible`](crate::ErrorKind::Infeasible) error.
pub(super) fn target(
    network: &Network,
    candidate: Option<&Candidate>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Target> {
    let exact = Options { digits: Some(DIGITS), engine: Default::default(), ..options.clone() };
    let job = Job::<Rational>::new(
        network,
        &exact,
        &if candidate.is_some() { Pins::default() } else { options.pins.clone() },
    )?;
    let weights = match candidate {
        Some(candidate) => given(&job, candidate, notes)?,
        None => {
            let formula = |edge, value: &Rational| {
                options.pins.written.get(&edge).cloned().unwrap_or(value.to_string())
            };
            job.statement
                .pins()
                .map(|(edge, value)| Weight { edge, formula: formula(edge, value), value: value.clone() })
                .collect()
        }
    };
    let (graph, masses) = (network.graph(), job.statement.masses());
    let held = Statement::new(Problem::Fdla, masses.into())
        .pinning(weights.iter().map(|of| (of.edge, of.value.clone())));
    let group = if options.symmetry == Symmetry::Off {
        Group::trivial(graph)
    } else {
        network.group_for(&held, true)?.into_owned()
    };
    let graph = Graph {
        problem: options.problem,
        nodes: graph.names().map(String::from).collect(),
        edges: graph.edges().collect(),
        masses: (!masses.iter().all(One::is_one)).then(|| masses.into()),
        weights: weights.into_iter().map(|of| (of.edge, of.formula)).collect(),
    };
    Ok(Target::Graph(Arc::new(graph), Arc::new(group)))
}

fn given(job: &Job<Rational>, candidate: &Candidate, notes: &mut Vec<String>) -> Result<Vec<Weight>> {
    let given = candidate.given(job, &job.clock())?;
    let mut formulas =
        given.rounded.iter().map(|(value, text)| Ok((parse(value)?, text))).collect::<Result<Vec<_>>>()?;
    if let Candidate::Exact(texts) = candidate {
        formulas.extend(given.balanced.iter().cloned().zip(texts));
    }
    let leeway = if formulas.is_empty() { Rational::default() } else { unit(ROUNDED_PLACES) };
    notes.extend(given.leeway(&leeway).feasible().map(|_| given.notes.clone())?);
    let is_computed = matches!(
        candidate,
        Candidate::ClosedForm | Candidate::Method(Method::BestConstant | Method::Optimal)
    );
    let weight = |(edge, value): (usize, &Rational)| {
        let formula = formulas.iter().find(|formula| formula.0 == *value).map(|formula| formula.1.clone());
        let may_be_rounded =
            (is_computed || !given.rounded.is_empty()) && value.reduced().denom().bits() > SHORT;
        let inexact = || {
            format!(
                "the weight of {} is not known exactly; list the weights as fractions or expressions, or give none",
                job.network.describe_edge(edge)
            )
        };
        let formula = formula
            .or_else(|| (!may_be_rounded).then(|| value.reduced().to_string()))
            .ok_or_else(|| Error::input(inexact()))?;
        Ok(Weight { edge, value: value.clone(), formula })
    };
    given.balanced.iter().enumerate().map(weight).collect()
}

/// Why the weights of a large graph are not optimal, if doubles show that. They are proven to be slower by far more than
/// their rounding can explain.
pub(super) fn refutation(network: &Network, target: &Target, options: &Options) -> Option<String> {
    let Target::Graph(graph, group) = target else { return None };
    if graph.weights.len() < graph.edges.len() || group.orbits.edge_sizes().len() <= FEW_ORBITS {
        return None;
    }
    let weights: Vec<_> =
        graph.weights.iter().map(|(_, formula)| Some(parse(formula).ok()?.float())).collect::<Option<_>>()?;
    let Options { problem, time_limit, monitor, .. } = options.clone();
    let found = crate::verify(
        network,
        &Candidate::Edges(weights),
        &Options { problem, time_limit, monitor, ..Options::default() },
    )
    .ok()?;
    let excess = found
        .excess
        .filter(|&excess| found.verdict == Verdict::Suboptimal && excess > Options::default().tol)?;
    Some(format!("other weights are better, by about {excess:.1e} or more in SLEM"))
}
