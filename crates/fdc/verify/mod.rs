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
use fdc_graph::family::{EdgeKind, Family, Shape, Star};
use fdc_problem::Rational;

use crate::given::{Given, Repaired};
use crate::network::member::Membership;
use crate::solve::job::{Aim, Arithmetic, Bracket, Job, Proven};
use crate::{
    Candidate, Certificate, Error, ErrorKind, Method, Network, Options, Pins, Result, Verdict, Verification,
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
    or_infeasible(job, judged)
}

/// Weights that no W has are a verdict, and no error.
fn or_infeasible<N: Arithmetic>(job: &Job<N>, judged: Result<Verification>) -> Result<Verification> {
    match judged {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            infeasible::unrated(&in_doubles(job)?, error.to_string())
        }
        judged => judged,
    }
}

/// Where only some links have weights, the claim is that the optimum can be reached with those held.
fn of_member<N: Arithmetic>(job: &Job<N>, member: &Membership) -> Result<Verification> {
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
    let reason = held.cut().or(remarks::close_to_digits::<N>(&result));
    Ok(Verification {
        pinned: pins.held.len(),
        reason,
        certificate: Certificate(pinned.certificate),
        ..result
    })
}

/// The verdict on the weights that one solve found, against the free optimum.
fn of_optima<N: Arithmetic>(job: &Job<N>, tested: &Proven<N>, optimum: &Proven<N>) -> Verification {
    let verdict = Verdict::of(job, &tested.bracket(), &optimum.bracket());
    let open = (verdict == Verdict::Undecided)
        .then(|| remarks::on_open_verdict(job.options, [tested.cause, optimum.cause]));
    Verification {
        remarks: open.into_iter().collect(),
        ..Verification::of_feasible(job, verdict, &tested.slem, optimum)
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
    let rounded = || Ok((in_doubles(job)?, given.on(job.network, job.options.problem)?));
    let mut result = match leeway.feasible() {
        Ok(repaired) => of_repaired(job, given, repaired)?,
        Err(cause) => rounded().and_then(|(job, given)| infeasible::rated(&job, &given, &cause))?,
    };
    let too_far = result.verdict == Verdict::Infeasible
        || (result.verdict == Verdict::Undecided && result.reason.is_some());
    if too_far && !N::EXACT {
        rounded().map(|(job, given)| remarks::suggest_tolerance(&job, &given, &mut result))?;
    }
    result
        .remarks
        .extend((result.verdict != Verdict::Optimal).then(|| remarks::on_signs(job, &leeway)).flatten());
    Ok(result)
}

/// The verdict is about the matrix as it was written, whose SLEM is near that of its repair.
fn of_repaired<N: Arithmetic>(job: &Job<N>, given: &Given<N>, repaired: Repaired<N>) -> Result<Verification> {
    let tested = N::slem(job, &repaired.weights)?;
    let (lower, upper) =
        (tested.lower.clone() - &repaired.distance, tested.upper.clone() + &repaired.distance);
    let written = Bracket { lower, upper, ..tested.clone() };
    let mut optimum = decision::for_weights(job, &written)?;
    let (verdict, mut certificate) =
        (Verdict::of(job, &written, &optimum.bracket()), optimum.certificate.clone());
    if verdict == Verdict::Optimal || tested.upper < certificate.bounds().unwrap_or_default()[1].clone() {
        let proven = job.with_weights(&optimum, repaired.weights.clone(), &tested)?;
        certificate = proven.certificate.clone();
        optimum = if certificate.bounds().unwrap_or_default()[1].clone()
            < optimum.certificate.bounds().unwrap_or_default()[1].clone()
        {
            proven
        } else {
            optimum
        };
    }
    let mut result = Verification::of_feasible(job, verdict, &tested.value, &optimum);
    result.reason = remarks::lost_digits(job, given, &repaired, &result)?;
    if verdict == Verdict::Undecided && (result.reason.is_none() || optimum.cause.is_some()) {
        result.remarks.push(remarks::on_open_verdict(job.options, [optimum.cause; 2]));
    }
    let Repaired { notes, repair, .. } = repaired;
    Ok(Verification { notes, repair: repair.float(), certificate: Certificate(certificate), ..result })
}

/// What is infeasible is rated in doubles, whatever the digits that were asked for.
fn in_doubles<'a, N: Arithmetic>(job: &Job<'a, N>) -> Result<Job<'a, f64>> {
    Ok(job.restated(job.network.statement(job.options.problem)?))
}
