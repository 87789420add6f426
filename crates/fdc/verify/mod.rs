//! Judges weights by their SLEM, since optimal weights need not be unique.
//!
//! It is one pass, in any kind of number: read the candidate, make it feasible, bound its SLEM, and solve until the
//! verdict is known.

pub(crate) mod candidate;
mod decision;
mod rating;
mod reversible;
pub(crate) mod verdict;
pub(crate) mod verification;

use fdc_graph::family::{EdgeKind, Family, Shape, Star};
use fdc_problem::{Rational, share};
use verification::MILLIONFOLD;

use crate::given::{Entry, Given, Leeway, Repaired};
use crate::solve::job::{Aim, Arithmetic, Bracket, Job};
use crate::{
    Candidate, Certificate, Error, ErrorKind, Method, Network, Options, Pins, Problem, Result, Verdict,
    Verification, Weights, steps,
};

/// Decides whether weights are optimal.
///
/// A matrix that is feasible but for the tolerance, single precision or its printed digits is first made feasible,
/// and the verdict allows for what that changed. Any other is rated as it stands.
///
/// With [`Options::pins`] and [`Candidate::ClosedForm`], it decides instead whether holding those edges still
/// allows the optimum. A spec with `branch=FILE` has a closed form for its core alone, and is tested in that way.
pub fn verify(network: &Network, candidate: &Candidate, options: &Options) -> Result<Verification> {
    match options.digits {
        Some(_) => judge(&Job::<Rational>::new(network, options, &Pins::default())?, candidate),
        None => judge(&Job::<f64>::new(network, options, &Pins::default())?, candidate),
    }
}

fn judge<N: Arithmetic>(job: &Job<N>, candidate: &Candidate) -> Result<Verification> {
    let judged = match (candidate, job.options.pins.held.is_empty()) {
        (Candidate::ClosedForm, false) => of_pins(job, &job.options.pins),
        (Candidate::ClosedForm, true) if let Some(pins) = core_pins(job.network) => of_pins(job, &pins),
        (Candidate::Method(Method::Optimal), true) => of_the_optimum(job),
        (_, true) => of_weights(job, candidate),
        (_, false) => Err(Error::input("give weights or pins to test, not both")),
    };
    match judged {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            infeasible(&in_doubles(job)?, error.to_string())
        }
        judged => judged,
    }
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
    let verdict = Verdict::of(job, &pinned.bracket(), &optimum.bracket());
    let result = Verification::of_feasible(job, verdict, &pinned.slem, &optimum);
    let reason = held.cut().or(close_to_digits::<N>(&result));
    Ok(Verification {
        pinned: pins.held.len(),
        reason,
        certificate: Certificate(pinned.certificate),
        ..result
    })
}

fn of_the_optimum<N: Arithmetic>(job: &Job<N>) -> Result<Verification> {
    let optimum = N::solve(job, Aim::TOLERANCE)?;
    let verdict = Verdict::of(job, &optimum.bracket(), &optimum.bracket());
    Ok(Verification::of_feasible(job, verdict, &optimum.slem, &optimum))
}

fn of_weights<N: Arithmetic>(job: &Job<N>, candidate: &Candidate) -> Result<Verification> {
    let clock = job.clock();
    let given = match candidate.given(job, &clock) {
        Err(_) if clock.cause().is_some() => {
            return Ok(Verification::new(Verdict::Undecided, job.solution(&N::solve(job, Aim::TOLERANCE)?)));
        }
        given => given?,
    };
    let leeway = leeway(job, &given);
    let Repaired { weights, repair, distance, notes } = match leeway.feasible() {
        Ok(repaired) => repaired,
        Err(cause) => {
            return of_any_matrix(&in_doubles(job)?, &given.on(job.network, job.options.problem)?, &cause);
        }
    };
    let tested = N::slem(job, &weights)?;
    // The verdict is about the matrix as it was written, whose SLEM is near that of its repair.
    let written = Bracket {
        lower: tested.lower.clone() - &distance,
        upper: tested.upper.clone() + &distance,
        ..tested.clone()
    };
    let mut optimum = decision::for_weights(job, &written)?;
    let verdict = Verdict::of(job, &written, &optimum.bracket());
    let blurred = verdict == Verdict::Undecided
        && distance > N::of(share::DECISIVE) * N::tolerance(job, &optimum.certificate.lower);
    let rounded = verdict == Verdict::Suboptimal
        && rounding_explains(
            job,
            &weights,
            &given,
            [&tested.value, &optimum.certificate.upper].map(N::float),
        )?;
    let mut certificate = optimum.certificate.clone();
    if verdict == Verdict::Optimal || tested.upper < certificate.upper {
        let proven = job.with_weights(&optimum, weights, &tested)?;
        certificate = proven.certificate.clone();
        optimum = if certificate.upper < optimum.certificate.upper { proven } else { optimum };
    }
    let result = Verification::of_feasible(job, verdict, &tested.value, &optimum);
    let rounded =
        rounded.then(|| "rounding is enough to explain the excess; save the weights with more digits".into());
    let blurred = blurred.then(|| format!("W has too few correct digits to tell: making it feasible can move its SLEM by {:.1e}, so the figures are those of the repaired W", distance.float()));
    let reason = close_to_digits::<N>(&result).or(rounded).or(blurred);
    Ok(Verification {
        reason,
        notes,
        repair: repair.float(),
        certificate: Certificate(certificate),
        ..result
    })
}

/// Each entry may move by `tol`. A tolerance that is a share of the gap may be wider, but it takes a SLEM to tell.
fn leeway<'a, N: Arithmetic>(job: &Job<N>, given: &'a Given<N>) -> Leeway<'a, N> {
    let widest = N::tolerance(job, &N::zero());
    let tol = if N::EXACT { widest.clone() } else { N::of(job.options.tol) };
    let leeway = given.leeway(&tol);
    let wider = widest > tol && leeway.feasible().is_err();
    let slem = wider.then(|| N::slem(job, &leeway.nearest().weights).ok()).flatten();
    slem.map_or(leeway, |slem| given.leeway(&N::tolerance(job, &slem.value).greater(tol)))
}

/// Says how many digits hold, where exact weights fail a test that doubles would pass.
fn close_to_digits<N: Arithmetic>(result: &Verification) -> Option<String> {
    let excess = result.excess.filter(|&excess| 0.0 < excess && excess < Options::default().tol)?;
    (N::EXACT && result.verdict == Verdict::Suboptimal)
        .then(|| format!("taken as exact, they are optimal to {} digits only", (-excess.log10()).floor()))
}

/// Every eigenvalue of the Laplacian grows with every weight. So the best that the lost digits can do
/// is all up for the slow side, and all down for the fast side.
fn rounding_explains<N: Arithmetic>(
    job: &Job<N>,
    weights: &[N],
    given: &Given<N>,
    [slem, upper]: [f64; 2],
) -> Result<bool> {
    let rounding = |entry: &Entry<N>| job.network.graph().mass(entry.row) * entry.rounding.unwrap_or(0.0);
    let roundings: &Vec<_> = &given.pairs().iter().map(|[a, b]| rounding(a).max(rounding(b))).collect();
    let loads = job.network.graph().self_weights(roundings).into_iter().map(|own| 1.0 - own);
    let (reach, target) = (2.0 * loads.fold(0.0, f64::max), upper + job.tolerance.at(upper));
    if reach == 0.0 || slem - reach > target {
        return Ok(false);
    }
    let moved = |sign: f64| {
        let values = weights.iter().zip(roundings).map(|(value, rounding)| value.float() + sign * rounding);
        Weights::new(job.network, values.collect()).spectrum()
    };
    Ok(1.0 - moved(1.0)?.least <= target && moved(-1.0)?.greatest - 1.0 <= target)
}

/// What is infeasible is rated in doubles, whatever the digits that were asked for.
fn in_doubles<'a, N: Arithmetic>(job: &Job<'a, N>) -> Result<Job<'a, f64>> {
    Ok(job.restated(job.network.statement(job.options.problem)?))
}

fn of_any_matrix(job: &Job<f64>, given: &Given<f64>, cause: &Error) -> Result<Verification> {
    let leeway = leeway(job, given);
    let (agrees, keeps_average) = (leeway.row().is_none(), leeway.keeps_average());
    let refitted =
        (agrees && leeway.asymmetry().is_some()).then(|| reversible::refit(given, job.options.tol)).flatten();
    let own = given.on(job.network, Problem::Fdla)?.weights().ok();
    let rating = rating::rate(given, refitted.as_ref().or(own.as_ref()), job.halfway());
    let remark = match &refitted {
        Some(refitted) => format!("; it fits {}", reversible::describe(refitted.network.graph())),
        None if keeps_average && !agrees => "; its columns keep the average, so it may be transposed".into(),
        None => String::new(),
    };
    Ok(Verification {
        slem: rating.slem,
        norm: rating.norm,
        keeps_average: Some(keeps_average),
        steps: rating.slem.filter(|_| agrees).and_then(|slem| steps(slem, MILLIONFOLD)),
        fitting_masses: refitted.and_then(|refitted| refitted.network.masses()),
        notes: given.notes.iter().cloned().chain(rating.note.map(String::from)).collect(),
        ..infeasible(job, format!("{cause}{remark}"))?
    })
}

fn infeasible(job: &Job<f64>, reason: String) -> Result<Verification> {
    let optimum = job.solution(&decision::yardstick(job)?);
    Ok(Verification { reason: Some(reason), ..Verification::new(Verdict::Infeasible, optimum) })
}
