//! Theorems: the exact optimum of one graph, or of every member of a family.

mod draft;
mod graph;
mod latex;
mod optimum;
pub(crate) mod proof;
mod prover;
mod refute;
mod report;
mod target;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use fdc_algebra::exact::Watch;
use fdc_analytic::file::Span;
use rayon::prelude::*;

use self::proof::{Proof, Theorem};
use self::prover::{Halt, Prover};
use self::report::Outcome;
use self::target::Target;
use crate::{Candidate, Error, ErrorKind, FamilyFile, Network, Options, Progress, Result, limits};

/// The most combinations of the closed parameters.
const MOST_COMBINATIONS: usize = 10_000;
/// A member with no more links than this is built, which shows the faults that its blocks would hide.
const SMALL: usize = 100_000;

/// Finds the optimum of one graph as an algebraic number, with exact weights, and proves it.
///
/// Any `weights` are proven to be optimal, or not to be, with no tolerance. With none, the same goes for
/// [`Options::pins`], and for the claim of a family file. The options that set a tolerance or an engine mean nothing here.
///
/// ```
/// let star = fdc::Network::from_edges([(0, 1), (0, 2), (0, 3), (3, 4)])?;
/// let proof = fdc::prove(&star, None, &Default::default())?;
/// assert_eq!(proof.verdict, fdc::Conclusion::Proven);
/// assert_eq!(proof.theorems[0].slem.as_deref(), Some("sqrt(21)/6"));
/// # Ok::<(), fdc::Error>(())
/// ```
pub fn prove(network: &Network, weights: Option<&Candidate>, options: &Options) -> Result<Proof> {
    limits::refuse_for("a proof of a theorem", network.limited_membership().is_some(), options)?;
    let is_own = matches!(weights, None | Some(Candidate::ClosedForm)) && options.pins.held.is_empty();
    if let Some(claim) = network.claim().filter(|_| is_own) {
        return prove_family(&claim.family(), options, |_, _| {});
    }
    if network.edge_count() == 0 {
        return Err(Error::input(
            "a graph of one node has no weights, and nothing to prove; give one with an edge",
        ));
    }
    let (started, watch, mut notes) = (Instant::now(), watch(options), Vec::new());
    let refuted = |reason: String| (Vec::new(), Some((Span::of(0), Halt::Refuted(0, reason))));
    let (theorems, halt) = match graph::target(network, weights, options, &mut notes) {
        Ok(target) => match graph::refutation(network, &target, options) {
            Some(reason) => refuted(reason),
            None => Prover::new(&target, &watch).cover(Span::of(0)),
        },
        Err(error) if error.kind() == ErrorKind::Infeasible => refuted(error.to_string()),
        Err(error) => return Err(error),
    };
    Ok(Proof {
        notes,
        ..report::proof(vec![Outcome { family: None, theorems, halt }], None, options, started)
    })
}

/// The theorem about one graph and its pins, if the first efforts give it.
pub(crate) fn prove_quickly(network: &Network, options: &Options) -> Option<Theorem> {
    let target =
        graph::target(network, None, options, &mut Vec::new()).ok().filter(|_| network.edge_count() > 0)?;
    Prover::new(&target, &watch(options)).casually(Span::of(0)).map(|(proven, _)| proven.shown)
}

/// Proves a family's claim for every member, and finds the formulas that it does not state.
///
/// One parameter may be open. There is a theorem for each combination of the others, and `progress` is told how many of
/// those are done, out of how many. They run on all cores.
///
/// ```
/// let family = fdc::FamilyFile::find("complete:n=2..", &Default::default())?.unwrap();
/// let proof = fdc::prove_family(&family, &Default::default(), |_, _| {})?;
/// assert_eq!(proof.theorems[0].weights[0].weight.as_deref(), Some("1/n"));
/// # Ok::<(), fdc::Error>(())
/// ```
pub fn prove_family(
    family: &FamilyFile,
    options: &Options,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Proof> {
    limits::refuse_for("a proof of a theorem", family.definition.has_limits(), options)?;
    let (started, watch, mut family) = (Instant::now(), watch(options), family.clone());
    for definition in [Some(&mut family.definition), family.guess.as_mut()].into_iter().flatten() {
        Arc::make_mut(definition).problem = options.problem;
    }
    let (parts, done, first_refuted) =
        (combinations(&family)?, AtomicUsize::new(0), Arc::new(AtomicUsize::new(usize::MAX)));
    progress(0, parts.len());
    let outcome = |(place, part): (usize, &FamilyFile)| {
        // The first counterexample is the one that is reported, so the work after it is not needed.
        let (watch, earlier) = (watch.clone(), first_refuted.clone());
        let outcome =
            cover(part, &(Arc::new(move || place <= earlier.load(Ordering::Relaxed) && watch()) as Watch));
        if matches!(outcome, Err(_) | Ok(Outcome { halt: Some((_, Halt::Refuted(..))), .. })) {
            first_refuted.fetch_min(place, Ordering::Relaxed);
        }
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, parts.len());
        (place, outcome)
    };
    let mut outcomes: Vec<_> = parts.iter().enumerate().par_bridge().map(outcome).collect();
    outcomes.retain(|(place, _)| *place <= first_refuted.load(Ordering::Relaxed));
    outcomes.sort_by_key(|(place, _)| *place);
    let outcomes = outcomes.into_iter().map(|(_, outcome)| outcome).collect::<Result<_>>()?;
    Ok(Proof { notes: family.notes.clone(), ..report::proof(outcomes, Some(&family), options, started) })
}

fn watch(options: &Options) -> Watch {
    let (deadline, monitor) = (options.deadline(), options.monitor.clone());
    Arc::new(move || {
        deadline.is_none_or(|end| Instant::now() < end)
            && monitor.iter().all(|monitor| (monitor.0)(Progress::new(0, 0.0, 1.0)))
    })
}

/// The family at each combination of its closed parameters.
fn combinations(family: &FamilyFile) -> Result<Vec<FamilyFile>> {
    let mut chosen = vec![family.spans.clone()];
    for (place, span) in family.spans.iter().enumerate() {
        let Some(last) = span.last else { continue };
        if chosen.len().saturating_mul((last - span.first + 1) as usize) > MOST_COMBINATIONS {
            let cause = format!(
                "{}: the closed ranges are past the limit of {MOST_COMBINATIONS} combinations; narrow them, or leave one open, like n=2..",
                family.shown
            );
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        let with =
            |spans: &[Span], value| [&spans[..place], &[Span::of(value)], &spans[place + 1..]].concat();
        chosen =
            chosen.iter().flat_map(|spans| (span.first..=last).map(|value| with(spans, value))).collect();
    }
    Ok(chosen.into_iter().map(|spans| FamilyFile { spans, ..family.clone() }).collect())
}

fn cover(family: &FamilyFile, watch: &Watch) -> Result<Outcome> {
    let outcome = |(theorems, halt)| Outcome { family: Some(family.clone()), theorems, halt };
    let span = family.open().map_or(Span::of(0), |open| family.spans[open]);
    if family.spans.iter().filter(|span| span.last.is_none()).count() > 1 {
        let halt = Halt::Beyond("a theorem can have only one open parameter".into());
        return Ok(outcome((Vec::new(), Some((span, halt)))));
    }
    let build = |n: i64| {
        let member = family.member(n);
        let is_small = family
            .definition
            .count_links(&member)
            .map_or_else(|error| !error.is_limit, |links| links <= SMALL);
        if is_small && watch() { Network::of_member(family, &member).map(drop) } else { Ok(()) }
    };
    build(span.first)?;
    let covered = Prover::new(&Target::Family(family.clone()), watch).cover(span);
    if let (_, Some((_, Halt::Missed { member: Some(n), .. } | Halt::Refuted(n, _)))) = covered {
        build(n)?;
    }
    Ok(outcome(covered))
}
