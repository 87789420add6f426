//! A solve in doubles: the plan's engines on the reduced program, and the checker in intervals.

use fdc_problem::{Evidence, share};
use fdc_proof::{Certificate, SHARP, Slem};
use fdc_sdp::Goal;

use super::job::{Aim, Arithmetic, Bracket, Job, Proven};
pub(crate) use super::run::solve_for;
use crate::{Error, Result, memory};

impl Arithmetic for f64 {
    fn tolerance(job: &Job<f64>, lower: &f64) -> f64 {
        job.tolerance.at(*lower)
    }

    fn solve(job: &Job<f64>, aim: Aim) -> Result<Proven<f64>> {
        let (lower_above, upper_below) = aim
            .verdict_on
            .map(|[lower, upper]| (job.tolerance.threshold(upper), job.tolerance.threshold(lower).min(1.0)))
            .unzip();
        solve_for(
            job,
            Goal { tolerance: job.tolerance.times(aim.share), lower_above, upper_below, or_conflict: false },
        )
    }

    fn slem(job: &Job<f64>, weights: &[f64]) -> Result<Bracket<f64>> {
        let blocks = fdc_proof::Blocks::new(job.network.graph(), &job.network.group().generators, weights)
            .map_err(Error::from_proof)?;
        let within = |slack| {
            blocks.ends_within(slack, &memory::fits).map(|ends| ends.score()).map_err(Error::from_proof)
        };
        // The slack that a costly proof may take depends on the tolerance, which depends on the SLEM.
        let first = within(SHARP)?;
        let slack = share::PROOF / 2.0 * job.tolerance.at(first.value);
        let too_wide = 0.0 < slack && slack < SHARP.min(first.upper - first.value);
        let Slem { lower, value, upper, .. } = if too_wide { within(slack)? } else { first };
        Ok(Bracket { lower, value, upper })
    }

    fn prove(job: &Job<f64>, evidence: Evidence<f64>, slem: &Bracket<f64>) -> Result<Certificate<f64>> {
        let (loose, _) = certify(job, evidence, job.tolerance.at(slem.lower.min(1.0)))?;
        // The slack that makes a proof cheap must not be what misses the tolerance.
        if job.is_within(&loose.bounds().unwrap_or_default()[0].clone(), &slem.lower)
            && !job.is_within(
                &loose.bounds().unwrap_or_default()[0].clone(),
                &loose.bounds().unwrap_or_default()[1].clone(),
            )
        {
            return Ok(certify(job, loose.evidence_with(loose.weights.clone()), SHARP / share::PROOF)?.0);
        }
        Ok(loose)
    }
}

pub(super) fn certify(
    job: &Job<f64>,
    evidence: Evidence<f64>,
    width: f64,
) -> Result<(Certificate<f64>, Slem)> {
    Certificate::prove(job.network.graph(), &job.statement, evidence, width, &memory::fits)
        .map(|(certificate, ends)| (certificate, ends.score()))
        .map_err(Error::from_proof)
}
