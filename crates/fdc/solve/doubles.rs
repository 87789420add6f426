//! The arithmetic of doubles: the checker in intervals, and the choice of a fast side for the engines.

use fdc_problem::{Evidence, Limits, share};
use fdc_proof::{Blocks, Certificate, Ends, SHARP, Slem, Spectrum};
use fdc_sdp::Goal;

use super::job::{Aim, Arithmetic, Bracket, Job, Proven, Scored};
use super::run::{self, Attempt};
use crate::{Cause, Error, Result, memory};

impl Arithmetic for f64 {
    fn tolerance(job: &Job<f64>, lower: &f64) -> f64 {
        job.tolerance.at(*lower)
    }

    fn solve(job: &Job<f64>, aim: Aim) -> Result<Proven<f64>> {
        let (lower_above, upper_below) = aim
            .verdict_on
            .map(|[lower, upper]| (job.tolerance.threshold(upper), job.tolerance.threshold(lower).min(1.0)))
            .unzip();
        solve_for(job, Goal { lower_above, upper_below, ..job.tolerance.times(aim.share).into() })
    }

    fn score(job: &Job<f64>, weights: &[f64]) -> Result<Scored<f64>> {
        let (graph, automorphisms) = (job.network.graph(), &job.network.group().generators);
        let blocks =
            Blocks::scored(graph, &job.statement, automorphisms, weights).map_err(Error::from_proof)?;
        let within = |slack| blocks.ends_within(slack, &memory::fits).map_err(Error::from_proof);
        // The slack that a costly proof may take depends on the tolerance, which depends on the score.
        let first = within(SHARP)?;
        let slack = share::PROOF / 2.0 * job.tolerance.at(first.score().value);
        let too_wide = 0.0 < slack && slack < SHARP.min(first.score().upper - first.score().value);
        let ends = if too_wide { within(slack)? } else { first };
        let Slem { lower, value, upper, .. } = ends.score();
        Ok(Scored { bracket: Bracket { lower, value, upper }, spectrum: spectrum(job, ends) })
    }

    fn keeps(_: &Job<f64>, _: &[f64], scored: &Scored<f64>, least: &f64) -> Result<bool> {
        Ok(1.0 - scored.spectrum.greatest >= *least)
    }

    fn prove(job: &Job<f64>, evidence: Evidence<f64>, score: &Bracket<f64>) -> Result<Certificate<f64>> {
        let (loose, _) = certify(job, evidence, job.tolerance.at(score.lower.min(1.0)))?;
        let [lower, upper] = loose.scores(&job.statement);
        // The slack that makes a proof cheap must not be what misses the tolerance.
        if job.is_within(&lower, &score.lower) && !job.is_within(&lower, &upper) {
            return Ok(certify(job, loose.evidence_with(loose.weights.clone()), SHARP / share::PROOF)?.0);
        }
        Ok(loose)
    }
}

/// The ends of the Laplacian's spectrum, out of the statement's unit.
pub(super) fn spectrum(job: &Job<f64>, ends: Ends) -> Spectrum {
    ends.spectrum().times(*job.statement.unit())
}

/// The certificate's limits are eased as far as the weights need.
pub(super) fn certify(
    job: &Job<f64>,
    evidence: Evidence<f64>,
    width: f64,
) -> Result<(Certificate<f64>, Ends)> {
    let (graph, statement) = (job.network.graph(), &job.statement);
    let eased = statement.admitting(graph, &evidence.weights);
    Certificate::prove(graph, eased.as_ref().unwrap_or(statement), evidence, width, &memory::fits)
        .map_err(Error::from_proof)
}

/// Solves until the goal's question is answered, or no engine is left to try.
pub(crate) fn solve_for(job: &Job<f64>, goal: Goal) -> Result<Proven<f64>> {
    solve_from(job, goal, None)
}

/// The same from the weights of a problem like this one, on which a solve that is cut short may fall back.
///
/// Beside a least eigenvalue f, one fast side is enough. If the slow side cannot be brought under −f while f is kept,
/// then it alone sets the SLEM. If it can, then the optimum without f is under −f too, and so keeps f.
pub(crate) fn solve_from(job: &Job<f64>, goal: Goal, start: Option<&[f64]>) -> Result<Proven<f64>> {
    let (graph, statement, clock) = (job.network.graph(), &job.statement, job.clock());
    let goal = Goal { or_conflict: statement.has_limits(), ..goal };
    let attempt = Attempt { job, clock: &clock, goal, statement, enough: None, rival: start, start };
    let Some(least) = statement.limits().min_eigenvalue else {
        return attempt.run()?.ok_or_else(|| run::no_weights(&clock));
    };
    let first =
        (least > -1.0).then(|| Attempt { enough: Some(-least), ..attempt }.run()).transpose()?.flatten();
    let is_final =
        |first: &Proven<f64>| first.cause.is_none_or(Cause::is_hurried) || first.bracket.lower > -least;
    if first.as_ref().map_or(least > -1.0, is_final) {
        return first.ok_or_else(|| run::no_weights(&clock));
    }
    let statement = &statement.limited(graph, Limits { min_eigenvalue: None, ..statement.limits().clone() });
    let rival = first.as_ref().map(|first| &first.certificate.weights[..]).or(start);
    Attempt { statement, rival, ..attempt }.run()?.or(first).ok_or_else(|| run::no_weights(&clock))
}
