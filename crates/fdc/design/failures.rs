//! What the loss of each edge costs, with and without new weights on the others.

use std::cmp::Ordering;
use std::time::Instant;

use fdc_graph::symmetry::Orbits;
use serde::Serialize;

use super::link::{Link, link};
use super::rank::energies;
use super::result::figure;
use super::site::Site;
use super::trial::{Care, Progress, Question, Solver, Trial};
use crate::solve::job::{Arithmetic, Job, Scored};
use crate::{Cause, Error, Network, Options, Problem, Result, Solution, Status, Symmetry};

/// The loss of one edge. Its figures are SLEMs, or under connectivity values of λ₂.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The edge's place in the order of [`Network::edges`].
    #[serde(skip)]
    pub edge: usize,
    /// The name of one end.
    pub u: String,
    /// The name of the other.
    pub v: String,
    /// Whether the graph falls apart without it.
    pub bridge: bool,
    /// The optimum without it. There is none for a bridge, or where the limits then conflict.
    pub after: Option<f64>,
    /// That optimum is proven to be at least this.
    pub lower: Option<f64>,
    /// It is proven to be at most this.
    pub upper: Option<f64>,
    /// The figure if the other weights stay as they are, so that the lost weight goes to the diagonal. It is computed.
    pub untuned: Option<f64>,
}

/// The loss of each edge in turn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failures {
    /// It is `Optimal` if every edge is listed, and every bracket is within the tolerance.
    pub status: Status,
    /// Why the status is `Stopped`.
    pub cause: Option<Cause>,
    /// The optimum of the whole graph.
    pub before: Solution,
    /// The worst come first. Where the work was cut short, the edges that carry least are missing.
    pub failures: Vec<Failure>,
    /// The number of graphs that were solved.
    pub solves: usize,
    /// The time taken.
    pub seconds: f64,
}

impl Serialize for Failures {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Document<'a> {
            problem: Problem,
            status: Status,
            cause: Option<Cause>,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<&'a str>,
            before: f64,
            before_lower: f64,
            before_upper: f64,
            seconds: f64,
            solves: usize,
            failures: &'a [Failure],
        }
        let &Self { status, cause, ref before, ref failures, solves, seconds } = self;
        let (problem, reason, before_lower, before_upper) =
            (before.problem, before.reason.as_deref(), before.lower, before.upper);
        Document {
            problem,
            status,
            cause,
            reason,
            before: figure(before),
            before_lower,
            before_upper,
            seconds,
            solves,
            failures,
        }
        .serialize(serializer)
    }
}

/// Finds the optimum without each edge, and what its loss costs if nobody sets new weights.
///
/// A default budget stays that of the whole graph. `progress` gets the number of solves so far, and the most that there
/// will be.
pub fn failures(
    network: &Network,
    options: &Options,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Failures> {
    run(network, options, &progress)
}

fn run(network: &Network, options: &Options, progress: Progress) -> Result<Failures> {
    let (started, site) = (Instant::now(), Site::whole(network, options)?);
    // One edge stands for its orbit only if the weights that are left untuned have the graph's symmetry.
    let symmetry = if options.symmetry == Symmetry::Off { Symmetry::Off } else { Symmetry::On };
    let [even, solver] = [&Options { symmetry, ..options.clone() }, options]
        .map(|options| Solver::new(&site, options, (started, 1.0), progress));
    let whole = even.one(&[], Question::new(Care::Final, None))?;
    let before = even.solution(&whole)?;
    let losses = losses(&solver, &whole, &before)?;
    let cause =
        solver.cause().or(before.cause).or_else(|| losses.iter().flatten().find_map(|loss| loss.cause));
    let listed = losses.into_iter().enumerate().filter_map(|(edge, loss)| Some(loss?.of(network, edge)));
    let mut failures: Vec<_> = listed.collect();
    let sign = if options.problem.has_slem() { 1.0 } else { -1.0 };
    let harms = |failure: &Failure| {
        [failure.after, failure.untuned].map(|figure| figure.map_or(f64::INFINITY, |figure| sign * figure))
    };
    failures
        .sort_by(|a, b| (b.bridge, harms(b)).partial_cmp(&(a.bridge, harms(a))).unwrap_or(Ordering::Equal));
    let status = if cause.is_some() { Status::Stopped } else { before.status };
    Ok(Failures {
        status,
        cause,
        before,
        failures,
        solves: 1 + solver.done(),
        seconds: started.elapsed().as_secs_f64(),
    })
}

/// The loss of each edge, unless the time ran out first. One edge of each orbit is tried, those of most energy first.
fn losses(solver: &Solver, whole: &Trial, before: &Solution) -> Result<Vec<Option<Loss>>> {
    let (graph, energies) = (whole.variant.network.graph(), energies(whole));
    let orbits = Orbits::generated(graph, &whole.evidence().automorphisms).map_err(Error::from_graph)?;
    let (is_bridge, mut edges) = (graph.bridges(), orbits.first_edges());
    edges.retain(|&edge| !is_bridge[edge]);
    edges.sort_by(|&a, &b| energies[b].total_cmp(&energies[a]));
    solver.expect(edges.len());
    let tried = solver
        .each(&edges, |&edge| solver.goes_on().then(|| loss(solver, whole, before, link(graph.edge(edge)))));
    let apart = Loss {
        bridge: true,
        optimum: None,
        untuned: Some(f64::from(before.problem.has_slem())),
        cause: None,
    };
    let mut by_orbit = vec![Some(apart); orbits.edge_sizes().len()];
    for (edge, loss) in edges.into_iter().zip(tried) {
        // A solve that was cut short may have found no weights at all.
        by_orbit[orbits.of_edge()[edge]] =
            loss.transpose().or_else(|error| if solver.goes_on() { Err(error) } else { Ok(None) })?;
    }
    Ok(orbits.of_edge().iter().map(|&orbit| by_orbit[orbit]).collect())
}

/// What is known of the graph without one edge.
#[derive(Clone, Copy)]
struct Loss {
    bridge: bool,
    /// The lower bound on its optimum, the figure of its best weights, and the upper bound.
    optimum: Option<[f64; 3]>,
    untuned: Option<f64>,
    cause: Option<Cause>,
}

impl Loss {
    fn of(self, network: &Network, edge: usize) -> Failure {
        let (Self { bridge, optimum, untuned, .. }, (u, v)) = (self, network.graph().edge(edge));
        let ([lower, after, upper], [u, v]) = (
            optimum.map_or([None; 3], |figures| figures.map(Some)),
            [u, v].map(|node| network.graph().name(node).into()),
        );
        Failure { edge, u, v, bridge, after, lower, upper, untuned }
    }
}

/// No solve is needed where the weights that are left are still within the tolerance, as when the edge had none.
fn loss(solver: &Solver, whole: &Trial, before: &Solution, edge: Link) -> Result<Loss> {
    let variant = solver.site.variant(&[edge])?;
    let (job, weights) = (solver.job(&variant, Care::Final)?, whole.carried_to(&variant));
    let scored = (before.status != Status::Infeasible).then(|| f64::score(&job, &weights)).transpose()?;
    let untuned = scored.as_ref().map(|scored| job.statement.figure(scored.bracket.value));
    // The whole graph's bound holds without an edge that could have had no weight.
    let floor = solver.site.may_be_unused(edge).then(|| 1.0 - whole.ceiling / job.statement.unit());
    if let Some((scored, floor)) = scored.as_ref().zip(floor)
        && job.is_within(&floor, &scored.bracket.upper)
        && job.statement.allows(variant.network.graph(), &weights)
        && job.is_kept_by(&weights, scored)?
    {
        return Ok(Loss {
            bridge: false,
            optimum: Some(untouched(&job, before, scored)),
            untuned,
            cause: None,
        });
    }
    let solution = solver.solution(&solver.solve(
        &[edge],
        variant.clone(),
        Question::new(Care::Final, Some(whole)),
    )?)?;
    let optimum =
        (solution.status != Status::Infeasible).then(|| [solution.lower, figure(&solution), solution.upper]);
    Ok(Loss { bridge: false, optimum, untuned, cause: solution.cause.filter(|&cause| cause != Cause::Cut) })
}

/// The bracket between the whole graph's bound and the score of the weights that are left.
fn untouched(job: &Job<f64>, before: &Solution, scored: &Scored<f64>) -> [f64; 3] {
    let [value, worst] =
        [scored.bracket.value, scored.bracket.upper].map(|score| job.statement.figure(score));
    if before.problem.has_slem() {
        [before.lower, value, worst]
    } else {
        [worst.next_down().max(0.0), value, before.upper]
    }
}
