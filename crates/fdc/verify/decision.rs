//! Applies the tolerance to a given matrix, and solves for as long as a verdict needs, and no longer.

use fdc_graph::symmetry::subspaces;
use fdc_problem::{Tolerance, share};

use crate::given::{Given, Leeway};
use crate::solve::doubles::solve_for;
use crate::solve::job::{Aim, Arithmetic, Bracket, Job, Proven, Scored};
use crate::{Cause, Result, Symmetry, Verdict};

/// A solve that is not quick, and decides nothing, ends within this share of the spectral gap.
const LOOSE: Tolerance = Tolerance { absolute: 1.0, relative: 0.05 };
/// With no more variables than this, and no larger block, a whole solve takes a few seconds at most.
const QUICK: usize = 1500;

/// Each entry may move by `tol`. A tolerance that is a share of the gap may be wider, but it takes a SLEM to tell.
pub(super) fn leeway<'a, N: Arithmetic>(job: &Job<N>, given: &'a Given<N>) -> Leeway<'a, N> {
    let widest = N::tolerance(job, &N::zero()) * job.statement.unit();
    let tol = if N::EXACT {
        widest.clone()
    } else {
        N::of(job.options.tol) * job.statement.mean_weight(job.network.graph())
    };
    let leeway = given.leeway(&tol);
    let wider = widest > tol && leeway.feasible().is_err();
    let scored = wider.then(|| N::score(job, &leeway.nearest().weights).ok()).flatten();
    let at = |scored: Scored<N>| N::tolerance(job, &scored.bracket.value) * job.statement.unit();
    scored.map_or(leeway, |scored| given.leeway(&at(scored).greater(tol)))
}

/// The optimum, bracketed well enough to judge a SLEM, if it can be.
pub(super) fn for_weights<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>) -> Result<Proven<N>> {
    let mut optimum = first_round(job, tested, 1.0)?;
    // A solve that looks for a verdict takes another path than `solve`, and may stall where that does not. So the same
    // solve is run too, and what it calls optimal is optimal here.
    let hurried = optimum.cause.is_some_and(Cause::is_hurried);
    if !N::EXACT && !is_quick(job) && !hurried && is_worth_narrowing(job, tested, &optimum) {
        optimum = better(job, tested, optimum, N::solve(job, Aim::TOLERANCE)?);
    }
    narrowed(job, tested, optimum)
}

/// The optimum of the pinned job, and then that of the free one.
pub(super) fn for_pins<N: Arithmetic>(pinned: &Job<N>, free: &Job<N>) -> Result<[Proven<N>; 2]> {
    let solve = |share| {
        N::solve(&Job { deadline: free.halfway(), ..pinned.clone() }, Aim { share, verdict_on: None })
    };
    let mut held = solve(share::PINNED)?;
    let first = first_round(free, &held.bracket, share::PINNED)?;
    if is_open(free, &held.bracket, &first) && held.cause.is_none() {
        held = narrower(held, solve(share::DECISIVE)?);
    }
    Ok([held.clone(), narrowed(free, &held.bracket, first)?])
}

/// The optimum, closely enough to set steps against.
pub(super) fn yardstick(job: &Job<f64>) -> Result<Proven<f64>> {
    solve_for(job, if is_quick(job) { job.tolerance } else { LOOSE }.into())
}

/// Where it costs little, a verdict does not cut the solve short: the excess of slow weights is worth knowing.
fn first_round<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>, share: f64) -> Result<Proven<N>> {
    N::solve(job, if is_quick(job) { Aim { share, verdict_on: None } } else { until_decided(tested, share) })
}

/// Solves again, far more closely, if the verdict is open and the last solve could have gone on.
fn narrowed<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>, last: Proven<N>) -> Result<Proven<N>> {
    if !is_worth_narrowing(job, tested, &last) || last.cause.is_some() {
        return Ok(last);
    }
    Ok(better(job, tested, last, N::solve(job, until_decided(tested, share::DECISIVE))?))
}

fn better<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>, last: Proven<N>, next: Proven<N>) -> Proven<N> {
    if is_open(job, tested, &next) { narrower(last, next) } else { next }
}

fn until_decided<N: Arithmetic>(tested: &Bracket<N>, share: f64) -> Aim {
    Aim { share, verdict_on: Some([&tested.lower, &tested.upper].map(N::float)) }
}

fn is_open<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>, optimum: &Proven<N>) -> bool {
    optimum.conflict.is_none() && Verdict::of(job, tested, &optimum.bracket) == Verdict::Undecided
}

/// A verdict may be open because the tested bracket is too wide, wherever in its own bracket the optimum lies.
fn is_worth_narrowing<N: Arithmetic>(job: &Job<N>, tested: &Bracket<N>, optimum: &Proven<N>) -> bool {
    let Bracket { lower, upper, .. } = optimum.bracket.clone();
    is_open(job, tested, optimum)
        && (job.is_within(&upper.lesser(N::one()), &tested.upper) || !job.is_within(&lower, &tested.lower))
}

fn is_quick<N>(job: &Job<N>) -> bool {
    is_small(job, QUICK)
}

/// Whether its program has no more variables than this, and no larger block.
pub(crate) fn is_small<N>(Job { network, options, .. }: &Job<N>, size: usize) -> bool {
    let reduced = || {
        let orbits = &network.group().orbits;
        orbits.edge_sizes().len() <= size
            && subspaces(network.graph(), orbits).iter().all(|space| space.counts.len() <= size)
    };
    network.edge_count() <= size || (options.symmetry != Symmetry::Off && reduced())
}

fn narrower<N: Arithmetic>(a: Proven<N>, b: Proven<N>) -> Proven<N> {
    if b.bracket.width() < a.bracket.width() { b } else { a }
}
