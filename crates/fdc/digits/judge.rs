//! Verdicts to many digits. With the tolerance t = 10^−digits, a SLEM is optimal if it is at most lower + t,
//! and suboptimal if it is above upper + t. Both are decided exactly.

use fdc_digits::{Rational, unit};
use fdc_problem::Number;
use num_traits::Zero;

use super::{Proven, Task};
use crate::given::{Given, Repaired};
use crate::solve::clock::Clock;
use crate::{Candidate, Certificate, Network, Options, Pins, Result, Solution, Symmetry, Verdict, Weights};

/// A verdict that the first bracket leaves open gets another, of these many digits more.
const FURTHER: u32 = 10;

pub(crate) struct Judgement {
    pub(crate) verdict: Verdict,
    pub(crate) slem: f64,
    /// It may be far smaller than the error in `slem`.
    pub(crate) excess: f64,
    pub(crate) repair: f64,
    pub(crate) optimum: Solution,
    pub(crate) certificate: Certificate,
}

/// Whether the best weights that keep these pins are optimal.
pub(crate) fn pins(network: &Network, pins: &Pins, options: &Options, digits: u32) -> Result<Judgement> {
    let clock = Clock::start(options);
    let free = Task::new(network, &Options { pins: Pins::default(), ..options.clone() }, &clock)?;
    let held = Task::new(
        network,
        &Options { pins: pins.clone(), symmetry: Symmetry::Off, ..options.clone() },
        &clock,
    )?;
    free.require_affordable(digits, free.seconds(digits)? + held.seconds(digits)?)?;
    let (verdict, [pinned, optimum]) = decide(&free, digits, |places| {
        let [pinned, optimum] = [held.solve(places)?, free.solve(places)?];
        let (own, best) = (pinned.bracket(), optimum.bracket());
        Ok((
            verdict(|| own.high <= &best.low + unit(digits), || own.low > &best.high + unit(digits)),
            [pinned, optimum],
        ))
    })?;
    let excess = excess(&pinned.certificate.upper, &optimum);
    let Solution { slem, certificate, .. } = held.solution(pinned, digits)?;
    Ok(Judgement {
        verdict,
        slem,
        excess,
        repair: 0.0,
        optimum: free.solution(optimum, digits)?,
        certificate,
    })
}

/// Whether a candidate is optimal. `given` is its matrix in doubles.
pub(crate) fn weights(
    candidate: &Candidate,
    given: &Given<f64>,
    options: &Options,
    digits: u32,
) -> Result<Judgement> {
    let clock = Clock::start(options);
    let free = Task::new(&given.network, options, &clock)?;
    let seconds = free.seconds(digits)?;
    free.require_affordable(digits, seconds)?;
    let exact = candidate.given(free.network, &free.statement, Some((&free, digits)));
    let Repaired { weights, repair, .. } =
        match exact.and_then(|given| given.leeway(&unit(digits)).feasible()) {
            Err(_) if free.stopped() => return unfinished(&free, given, digits),
            tested => tested?,
        };
    let (held, blocks) = (free.holding(weights.iter().cloned().map(Some).collect())?, free.blocks(&weights)?);
    free.require_affordable(digits, seconds + 2.0 * held.seconds(digits)?)?;
    let (verdict, optimum) = decide(&free, digits, |places| {
        let optimum = free.solve(places)?;
        let within = |bound: &Rational| blocks.slem_is_at_most(&(bound + unit(digits)));
        Ok((verdict(|| within(&optimum.certificate.lower), || !within(&optimum.certificate.upper)), optimum))
    })?;

    let own = held.iterate(&held.model(), &held.held, digits);
    let (slem, excess) = match own.digits >= f64::DIGITS {
        true => (Rational::float(&own.upper), excess(&own.upper, &optimum)),
        false => free
            .weights(&weights)
            .slem()
            .map(|slem| (slem, (slem - Rational::float(&optimum.certificate.upper)).max(0.0)))?,
    };
    let certificate = match verdict {
        Verdict::Optimal => {
            let upper = own.upper.min(&optimum.certificate.lower + unit(digits));
            free.prove(optimum.certificate.evidence_with(weights), upper, digits + FURTHER)?
        }
        _ => optimum.certificate.clone(),
    };
    let (optimum, certificate) = (free.solution(optimum, digits)?, certificate.into());
    Ok(Judgement { verdict, slem, excess, repair: Rational::float(&repair), optimum, certificate })
}

/// The time ran out before the weights under test had their digits.
fn unfinished(free: &Task, given: &Given<f64>, digits: u32) -> Result<Judgement> {
    let (slem, optimum) = (
        Weights::new(free.network, given.leeway(&0.0).nearest().weights).slem()?,
        free.solution(free.solve(digits)?, digits)?,
    );
    let certificate = optimum.certificate.clone();
    Ok(Judgement { verdict: Verdict::Undecided, slem, excess: 0.0, repair: 0.0, optimum, certificate })
}

fn decide<T>(
    task: &Task,
    digits: u32,
    attempt: impl Fn(u32) -> Result<(Verdict, T)>,
) -> Result<(Verdict, T)> {
    let first = attempt(digits)?;
    if first.0 != Verdict::Undecided || task.stopped() {
        return Ok(first);
    }
    Ok(Some(attempt(digits + FURTHER)?).filter(|second| second.0 != Verdict::Undecided).unwrap_or(first))
}

fn verdict(is_optimal: impl Fn() -> bool, is_suboptimal: impl Fn() -> bool) -> Verdict {
    if is_optimal() {
        Verdict::Optimal
    } else if is_suboptimal() {
        Verdict::Suboptimal
    } else {
        Verdict::Undecided
    }
}

fn excess(slem: &Rational, optimum: &Proven) -> f64 {
    Rational::float(&(slem - &optimum.certificate.upper).max(Rational::zero()))
}
