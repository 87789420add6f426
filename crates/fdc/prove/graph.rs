//! States one graph, and any weights that are claimed for it, in exact numbers.

use std::collections::HashMap;
use std::sync::Arc;

use fdc_graph::symmetry::Group;
use fdc_problem::{Number, Rational, Statement, decimal};
use fdc_proof::theorem::Graph;
use num_traits::One;

use super::target::Target;
use crate::scalar::parse;
use crate::solve::job::Job;
use crate::{Candidate, Error, Method, Network, Options, Pins, Problem, Result, Symmetry, Verdict};

/// Built-in formulas are worked out to this many digits, and are fractions if their denominators have at most `SHORT` bits.
const DIGITS: u32 = 60;
const SHORT: u64 = 64;
/// On a graph with more orbits of edges than this, weights are first tested in doubles.
const FEW_ORBITS: usize = 30;

/// The weight of an edge: its value, which may be rounded, and its formula.
struct Weight {
    edge: usize,
    value: Rational,
    formula: String,
}

impl Weight {
    fn new(edge: usize, value: &Rational, written: Option<&str>) -> Self {
        let expression = written.filter(|text| decimal::parse(text).is_none());
        Self {
            edge,
            value: value.clone(),
            formula: expression.map_or_else(|| value.reduced().to_string(), String::from),
        }
    }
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
            let written = |edge| options.pins.written.get(&edge).map(String::as_str);
            job.statement.pins().map(|(edge, value)| Weight::new(edge, value, written(edge))).collect()
        }
    };
    let (graph, masses) = (network.graph(), job.statement.masses());
    let held = Statement::new(Problem::Fdla, masses.into())
        .pinning(graph, weights.iter().map(|of| (of.edge, of.value.clone())));
    let group = if options.symmetry == Symmetry::Off {
        Group::trivial(graph)
    } else {
        // Formulas may differ by less than their values were rounded.
        let formulas: HashMap<_, _> = weights.iter().map(|of| (of.edge, &of.formula)).collect();
        Group::keeping(graph, &network.group_for(&held, true)?.generators, |edge| formulas.get(&edge))
            .map_err(Error::from_graph)?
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
    let (network, mut written) = (job.network, vec![None; given.balanced.len()]);
    if let Candidate::Exact(texts) = candidate {
        written = texts.iter().map(|text| Some(text.as_str())).collect();
    }
    let inexact = |what: String| {
        Error::input(format!(
            "{what} is not known exactly; list the weights as fractions or expressions, one edge a row"
        ))
    };
    for (row, col, text) in &given.rounded {
        // In a matrix, the rounding would decide whether the rows sum to 1.
        let is_weight = |&edge: &usize| {
            parse(text).is_ok_and(|value| value == given.balanced[edge]) && !given.has_diagonal()
        };
        let edge = network.graph().find_edge(*row, *col).filter(is_weight);
        written[edge.ok_or_else(|| inexact(format!("entry {}", network.describe_pair(*row, *col))))?] =
            Some(text);
    }
    let is_computed = matches!(
        candidate,
        Candidate::ClosedForm | Candidate::Method(Method::BestConstant | Method::Optimal)
    );
    if let Some(edge) =
        given.balanced.iter().position(|value| is_computed && value.reduced().denom().bits() > SHORT)
    {
        return Err(inexact(format!("the weight of {}", network.describe_edge(edge))));
    }
    // Expressions are rounded towards zero, so what breaks a limit here breaks it exactly too.
    given.leeway(&Rational::default()).feasible()?;
    notes.extend_from_slice(&given.notes);
    Ok(given
        .balanced
        .iter()
        .zip(written)
        .enumerate()
        .map(|(edge, (value, text))| Weight::new(edge, value, text))
        .collect())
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
