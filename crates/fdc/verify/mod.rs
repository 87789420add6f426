//! Judges weights by their SLEM, since optimal weights need not be unique.
//!
//! It is one pass, in any kind of number: read the candidate, make it feasible, bound its SLEM, and solve until the
//! verdict is known.

pub(crate) mod candidate;
mod claim;
pub(crate) mod decision;
mod infeasible;
mod order;
mod rating;
mod remarks;
mod reversible;
pub(crate) mod survey;
pub(crate) mod verdict;
pub(crate) mod verification;

use claim::Claim;
use fdc_formats::Mention;
use fdc_graph::family::{EdgeKind, Family, Shape, Star};
use fdc_problem::Rational;

use crate::given::{Given, Repaired};
use crate::network::member::Membership;
use crate::solve::job::{Aim, Arithmetic, Bracket, Job, Proven, Scored};
use crate::{
    Candidate, Certificate, Error, ErrorKind, Method, Network, Options, Pins, Result, Status, Verdict,
    Verification,
};

/// A larger weight in a family file is simply infeasible, since working out its SLEM could overflow.
const LARGEST_RATED: f64 = 1e15;

/// Decides whether weights are optimal.
///
/// A matrix that is feasible but for the tolerance, single precision or its printed digits is first made feasible,
/// and the verdict allows for what that changed. Any other is rated as it stands.
///
/// With [`Options::pins`] and [`Candidate::ClosedForm`], it decides instead whether holding those edges still
/// allows the optimum. A spec with `branch=FILE` has a closed form for its core alone, and is tested in that way.
///
/// For a member of a family file, [`Candidate::ClosedForm`] stands for the file's weights and its claimed optimum.
pub fn verify(network: &Network, candidate: &Candidate, options: &Options) -> Result<Verification> {
    match options.digits {
        Some(_) => judge(&Job::<Rational>::new(network, options, &Pins::default())?, candidate),
        None => judge(&Job::<f64>::new(network, options, &Pins::default())?, candidate),
    }
}

fn judge<N: Arithmetic>(job: &Job<N>, candidate: &Candidate) -> Result<Verification> {
    let judged = match (candidate, job.options.pins.held.is_empty()) {
        (Candidate::ClosedForm, false) => of_pins(job, &job.options.pins),
        (Candidate::ClosedForm, true) if let Some(member) = job.network.claim() => {
            of_member(job, member).map_err(|error| member.blame(error))
        }
        (Candidate::ClosedForm, true) if let Some(pins) = core_pins(job.network) => of_pins(job, &pins),
        (Candidate::Method(Method::Optimal), true) => of_optimum(job),
        (_, true) => of_weights(job, candidate),
        (_, false) => Err(Error::input("give weights or pins to test, not both")),
    };
    let result = or_infeasible(job, judged)?;
    Ok(match result.optimum.status {
        Status::Infeasible => Verification {
            verdict: Verdict::Infeasible,
            reason: result.optimum.reason.clone(),
            excess: None,
            ..result
        },
        _ => result,
    })
}

/// Weights that no W has are a verdict, and no error.
fn or_infeasible<N: Arithmetic>(job: &Job<N>, judged: Result<Verification>) -> Result<Verification> {
    match judged {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            infeasible::unrated(&in_doubles(job), error.to_string())
        }
        judged => judged,
    }
}

/// Where only some links have weights, the claim is that the optimum can be reached with those held.
fn of_member<N: Arithmetic>(job: &Job<N>, member: &Membership) -> Result<Verification> {
    let (stated, asked) = (member.member.family.problem, job.statement.problem());
    if stated.has_slem() != asked.has_slem() {
        let error = Error::input(format!("the claim is made for {stated}, and says nothing of {asked}"));
        return Err(error.advise("drop {}", [Mention::Option("problem")]));
    }
    let claim = Claim::new(member, job.options.digits)?;
    let judged = match claim.weights::<N>() {
        Some(weights) if weights.iter().all(|weight| weight.float().abs() <= LARGEST_RATED) => {
            of_given(job, &Given::of_weights(job.network, &job.statement, weights))
        }
        _ => claim
            .pins::<N>()
            .and_then(|pins| if pins.held.is_empty() { of_optimum(job) } else { of_pins(job, &pins) }),
    };
    claim.conclude(job, or_infeasible(job, judged)?)
}

fn of_optimum<N: Arithmetic>(job: &Job<N>) -> Result<Verification> {
    N::solve(job, Aim::TOLERANCE).map(|optimum| of_optima(job, &optimum, &optimum))
}

/// The claim of the paper's section IV-E: the core keeps its weight, whatever the branches are.
fn core_pins(network: &Network) -> Option<Pins> {
    let (Family::Star(star @ Star { shape: Some(Shape::Graph(..)), .. }), kinds) = network.family()? else {
        return None;
    };
    let core = (0..kinds.len()).filter(|&edge| kinds[edge] == EdgeKind::Core);
    Some(Pins::new(core.map(|edge| (edge, fdc_analytic::core_weight(star)))))
        .filter(|pins| !pins.held.is_empty())
}

fn of_pins<N: Arithmetic>(job: &Job<N>, pins: &Pins) -> Result<Verification> {
    let held = job.restated(pins.narrow(job.network, job.statement.clone())?);
    let [pinned, optimum] = decision::for_pins(&held, job)?;
    let result = of_optima(job, &pinned, &optimum);
    let reason = pinned.conflict.clone().or_else(|| held.cut()).or(remarks::close_to_digits::<N>(&result));
    Ok(Verification {
        pinned: pins.held.len(),
        reason,
        certificate: Certificate(pinned.certificate),
        ..result
    })
}

/// The verdict on the weights that one solve found, against the free optimum.
fn of_optima<N: Arithmetic>(job: &Job<N>, tested: &Proven<N>, optimum: &Proven<N>) -> Verification {
    if tested.conflict.is_some() {
        return Verification::new(Verdict::Infeasible, job.solution(optimum));
    }
    let verdict = Verdict::of(job, &tested.bracket, &optimum.bracket);
    let open = (verdict == Verdict::Undecided)
        .then(|| remarks::on_open_verdict(job.options, [tested.cause, optimum.cause]));
    Verification {
        remarks: open.into_iter().collect(),
        ..Verification::of_feasible(
            job,
            verdict,
            (&tested.certificate.weights, &tested.bracket.value, tested.spectrum),
            optimum,
        )
    }
}

fn of_weights<N: Arithmetic>(job: &Job<N>, candidate: &Candidate) -> Result<Verification> {
    let clock = job.clock();
    match candidate.given(job, &clock) {
        Err(_) if clock.cause().is_some() => {
            let (optimum, open) =
                (N::solve(job, Aim::TOLERANCE)?, remarks::on_open_verdict(job.options, [clock.cause(); 2]));
            Ok(Verification {
                remarks: vec![open],
                ..Verification::new(Verdict::Undecided, job.solution(&optimum))
            })
        }
        given => of_given(job, &given?),
    }
}

fn of_given<N: Arithmetic>(job: &Job<N>, given: &Given<N>) -> Result<Verification> {
    let leeway = decision::leeway(job, given);
    let rounded = || {
        let job = in_doubles(job);
        (given.on(job.network, job.statement.clone()), job)
    };
    let mut result =
        match leeway.feasible().and_then(|repaired| scored(job, given, &leeway.tolerance, repaired)) {
            Ok((repaired, tested)) => of_repaired(job, given, repaired, &tested)?,
            Err(cause) if cause.kind() == ErrorKind::Infeasible => {
                let (given, job) = rounded();
                infeasible::rated(&job, &given, &cause)?
            }
            Err(error) => return Err(error),
        };
    let too_far = result.verdict == Verdict::Infeasible
        || (result.verdict == Verdict::Undecided && result.reason.is_some());
    if too_far && !N::EXACT && !job.statement.has_limits() {
        let (given, job) = rounded();
        remarks::suggest_tolerance(&job, &given, &mut result);
    }
    result
        .remarks
        .extend((result.verdict != Verdict::Optimal).then(|| remarks::on_signs(job, &leeway)).flatten());
    Ok(Verification { weights_read_as: given.read_as.clone(), ..result })
}

/// Scores a repaired matrix, and refuses one that has an eigenvalue clearly under the least. Where only its lost digits
/// can excuse that, it counts as part of the repair.
fn scored<N: Arithmetic>(
    job: &Job<N>,
    given: &Given<N>,
    tolerance: &N,
    mut repaired: Repaired<N>,
) -> Result<(Repaired<N>, Scored<N>)> {
    let tested = N::score(job, &repaired.weights)?;
    let Some(least) = &job.statement.limits().min_eigenvalue else { return Ok((repaired, tested)) };
    let keeps = |leeway: N| N::keeps(job, &repaired.weights, &tested, &(least.clone() - tolerance - leeway));
    if !keeps(N::zero())? {
        let found = 1.0 - tested.spectrum.greatest;
        if N::EXACT || !keeps(N::of(given.reach()) + &repaired.distance)? {
            let cause =
                format!("W has the eigenvalue {found}, and the limits allow none under {}", least.text());
            return Err(Error::new(ErrorKind::Infeasible, cause));
        }
        repaired.distance = repaired.distance + least - N::of(found);
    }
    Ok((repaired, tested))
}

/// The verdict is about the matrix as it was written, whose score is near that of its repair.
fn of_repaired<N: Arithmetic>(
    job: &Job<N>,
    given: &Given<N>,
    repaired: Repaired<N>,
    tested: &Scored<N>,
) -> Result<Verification> {
    let (Bracket { lower, value, upper }, distance) =
        (&tested.bracket, repaired.distance.clone() / job.statement.unit());
    let written =
        Bracket { lower: lower.clone() - &distance, value: value.clone(), upper: upper.clone() + &distance };
    let mut optimum = decision::for_weights(job, &written)?;
    let (verdict, mut certificate) =
        (Verdict::of(job, &written, &optimum.bracket), optimum.certificate.clone());
    if optimum.conflict.is_none() && (verdict == Verdict::Optimal || *upper < optimum.bracket.upper) {
        let proven = job.with_weights(&optimum, repaired.weights.clone(), tested)?;
        // Weights for which the limits had to be eased say nothing of the optimum under the limits as they are.
        let keeps_limits = job.is_kept_by(&repaired.weights, tested)?;
        let is_better = keeps_limits && proven.bracket.upper < optimum.bracket.upper;
        certificate = if verdict == Verdict::Optimal || keeps_limits {
            proven.certificate.clone()
        } else {
            certificate
        };
        optimum = if is_better { proven } else { optimum };
    }
    let mut result =
        Verification::of_feasible(job, verdict, (&repaired.weights, value, tested.spectrum), &optimum);
    result.reason = remarks::lost_digits(job, given, &repaired, &result)?;
    if verdict == Verdict::Undecided && (result.reason.is_none() || optimum.cause.is_some()) {
        result.remarks.push(remarks::on_open_verdict(job.options, [optimum.cause; 2]));
    }
    let Repaired { notes, repair, .. } = repaired;
    Ok(Verification { notes, repair: repair.float(), certificate: Certificate(certificate), ..result })
}

/// What is infeasible is rated in doubles, whatever the digits that were asked for.
fn in_doubles<'a, N: Arithmetic>(job: &Job<'a, N>) -> Job<'a, f64> {
    job.restated(job.statement.rounded(job.network.graph()))
}
