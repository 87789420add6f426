//! Judges weights by their SLEM, since optimal weights need not be unique.

pub(crate) mod candidate;
pub(crate) mod decision;
mod rating;
mod reversible;
pub(crate) mod verdict;

use fdc_graph::family::{EdgeKind, Family, Shape, Star};
use serde::Serialize;

use crate::digits::judge::{self, Judgement};
use crate::given::{Entry, Given, Leeway, Repaired};
use crate::verify::decision::{Bracket, Inquiry};
use crate::{
    Candidate, Certificate, Digits, Error, ErrorKind, Method, Network, Options, Pins, Problem, Result,
    Solution, Status, Verdict, Weights, memory, steps,
};

/// Steps are counted until the error has shrunk by this factor.
const MILLIONFOLD: f64 = 1e-6;

/// A verdict, and the figures behind it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The verdict.
    pub verdict: Verdict,
    /// The SLEM of the weights under test. With pins, of the best weights that keep them. For an infeasible
    /// matrix, the second largest modulus of its eigenvalues, if that could be found.
    pub slem: Option<f64>,
    /// ‖W − J/n‖₂, or its counterpart for masses. It is the SLEM wherever W is feasible.
    pub norm: Option<f64>,
    /// Whether a step leaves the average as it was, weighted by the masses if there are any.
    pub keeps_average: Option<bool>,
    /// The steps that shrink the error a millionfold, in the long run. `None` if the nodes never agree.
    pub steps: Option<u64>,
    /// The same for the best weights found.
    pub optimal_steps: Option<u64>,
    /// The largest change that was made to an entry of W, so that it was feasible when it was judged.
    pub repair: f64,
    /// For an infeasible matrix, the masses with which it would be reversible, in node order, with a mean of 1.
    pub fitting_masses: Option<Vec<f64>>,
    /// A proven lower bound on the optimum.
    pub lower: f64,
    /// A proven upper bound on the optimum.
    pub upper: f64,
    /// With [`Options::digits`], those bounds in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<Digits>,
    /// How far `slem` is above that of the best weights found. `None` if infeasible.
    pub excess: Option<f64>,
    /// The number of edges that were held at their weights.
    pub pinned: usize,
    /// Why the matrix is infeasible, or a remark that rounding can explain the excess.
    pub reason: Option<String>,
    /// What was guessed or repaired when the weights were read.
    pub notes: Vec<String>,
    /// The free solve. Where the verdict is `Suboptimal`, its weights are better. On a large graph it is
    /// stopped as soon as the verdict is known.
    #[serde(skip)]
    pub optimum: Solution,
    /// Of the pinned solve, if there was one; of the weights under test, if they are optimal; else of `optimum`.
    #[serde(skip)]
    pub certificate: Certificate,
}

/// Decides whether weights are optimal.
///
/// A matrix that is feasible but for the tolerance, single precision or its printed digits is first made feasible.
/// Any other is rated as it stands.
///
/// With [`Options::pins`] and [`Candidate::ClosedForm`], it decides instead whether holding those edges still
/// allows the optimum. A spec with `branch=FILE` has a closed form for its core alone, and is tested in that way.
pub fn verify(network: &Network, candidate: &Candidate, options: &Options) -> Result<Verification> {
    let inquiry = Inquiry::new(network, options)?;
    match (candidate, options.pins.held.is_empty()) {
        (Candidate::ClosedForm, false) => return of_pins(&inquiry, &options.pins),
        (Candidate::ClosedForm, true) if let Some(pins) = core_pins(network) => {
            return of_pins(&inquiry, &pins);
        }
        (Candidate::Method(Method::Optimal), true) => return of_the_optimum(&inquiry),
        (_, false) => return Err(Error::input("give weights or pins to test, not both")),
        (_, true) => {}
    }
    let given = match candidate.given(network, &network.statement(options.problem)?, None) {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            return infeasible(&inquiry, error.to_string());
        }
        given => given?,
    };
    let leeway = inquiry.leeway(&given);
    match leeway.feasible() {
        Ok(_) if let Some(digits) = options.digits => {
            let judged = judge::weights(candidate, &given, options, digits);
            Ok(Verification { notes: given.notes, ..of_judgement(&inquiry, judged)? })
        }
        Ok(repaired) => of_weights(&inquiry, &given, repaired),
        Err(cause) => of_any_matrix(&inquiry, &given, cause, &leeway),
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

fn of_pins(inquiry: &Inquiry, pins: &Pins) -> Result<Verification> {
    if let Some(digits) = inquiry.options.digits {
        let result = of_judgement(inquiry, judge::pins(inquiry.network, pins, inquiry.options, digits))?;
        return Ok(Verification { pinned: result.slem.map_or(0, |_| pins.held.len()), ..result });
    }
    let (pinned, optimum) = match inquiry.decide_pins(pins) {
        Err(error) if error.kind() == ErrorKind::Infeasible => return infeasible(inquiry, error.to_string()),
        solved => solved?,
    };
    let verdict = inquiry.verdict(Bracket::from(&pinned), &optimum);
    let result = Verification::of_feasible(verdict, pinned.slem, optimum);
    Ok(Verification { pinned: pins.held.len(), certificate: pinned.certificate, ..result })
}

fn of_the_optimum(inquiry: &Inquiry) -> Result<Verification> {
    let optimum = inquiry.optimum()?;
    let verdict = if optimum.status == Status::Optimal { Verdict::Optimal } else { Verdict::Undecided };
    Ok(Verification::of_feasible(verdict, optimum.slem, optimum))
}

/// A verdict to many digits.
fn of_judgement(inquiry: &Inquiry, judged: Result<Judgement>) -> Result<Verification> {
    let Judgement { verdict, slem, excess, repair, optimum, certificate } = match judged {
        Err(error) if error.kind() == ErrorKind::Infeasible => return infeasible(inquiry, error.to_string()),
        judged => judged?,
    };
    let close = verdict == Verdict::Suboptimal && 0.0 < excess && excess < Options::default().tol;
    let reason = close
        .then(|| format!("taken as exact, they are optimal to {} digits only", (-excess.log10()).floor()));
    Ok(Verification {
        excess: Some(excess),
        repair,
        reason,
        certificate,
        ..Verification::of_feasible(verdict, slem, optimum)
    })
}

fn of_weights(
    inquiry: &Inquiry,
    given: &Given<f64>,
    Repaired { weights, repair, notes }: Repaired<f64>,
) -> Result<Verification> {
    let weights = Weights::new(inquiry.network, weights);
    let slem = weights.blocks()?.slem(&memory::fits).map_err(Error::from_proof)?;
    let tested = Bracket { lower: slem.lower, upper: slem.upper };
    let mut optimum = inquiry.decide(tested)?;
    let (verdict, mut certificate) = (inquiry.verdict(tested, &optimum), optimum.certificate.clone());
    if verdict == Verdict::Optimal || tested.upper < optimum.upper {
        let proven = inquiry.with_weights(&optimum, &weights)?;
        certificate = proven.certificate.clone();
        optimum = std::cmp::min_by(optimum, proven, |a, b| a.upper.total_cmp(&b.upper));
    }
    let rounded = verdict == Verdict::Suboptimal
        && rounding_explains(&weights, given, slem.value, inquiry.limit(optimum.upper))?;
    Ok(Verification {
        reason: rounded
            .then(|| "rounding is enough to explain the excess; save the weights with more digits".into()),
        notes,
        repair,
        certificate,
        ..Verification::of_feasible(verdict, slem.value, optimum)
    })
}

/// Every eigenvalue of the Laplacian grows with every weight. So the best that the lost digits can do
/// is all up for the slow side, and all down for the fast side.
fn rounding_explains(weights: &Weights, given: &Given<f64>, slem: f64, target: f64) -> Result<bool> {
    let rounding =
        |entry: &Entry<f64>| weights.network.graph().mass(entry.row) * entry.rounding.unwrap_or(0.0);
    let roundings: &Vec<_> = &given.pairs().iter().map(|[a, b]| rounding(a).max(rounding(b))).collect();
    let loads = weights.network.graph().self_weights(roundings).into_iter().map(|own| 1.0 - own);
    let reach = 2.0 * loads.fold(0.0, f64::max);
    if reach == 0.0 || slem - reach > target {
        return Ok(false);
    }
    let moved = |sign: f64| {
        let values = weights.values.iter().zip(roundings).map(|(value, rounding)| value + sign * rounding);
        Weights::new(&weights.network, values.collect()).spectrum()
    };
    Ok(1.0 - moved(1.0)?.least <= target && moved(-1.0)?.greatest - 1.0 <= target)
}

fn of_any_matrix(
    inquiry: &Inquiry,
    given: &Given<f64>,
    cause: Error,
    leeway: &Leeway<f64>,
) -> Result<Verification> {
    let (agrees, keeps_average) = (leeway.row().is_none(), leeway.keeps_average());
    let own = given.on(inquiry.network, Problem::Fdla)?.weights().ok();
    let refitted = (agrees && leeway.asymmetry().is_some())
        .then(|| reversible::refit(given, inquiry.options.tol))
        .flatten();
    let rating = rating::rate(given, refitted.as_ref().or(own.as_ref()), inquiry.halfway());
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
        ..infeasible(inquiry, format!("{cause}{remark}"))?
    })
}

fn infeasible(inquiry: &Inquiry, reason: String) -> Result<Verification> {
    Ok(Verification { reason: Some(reason), ..Verification::new(Verdict::Infeasible, inquiry.yardstick()?) })
}

impl Verification {
    fn new(verdict: Verdict, optimum: Solution) -> Self {
        Self {
            verdict,
            slem: None,
            norm: None,
            keeps_average: None,
            steps: None,
            optimal_steps: steps(optimum.slem, MILLIONFOLD),
            repair: 0.0,
            fitting_masses: None,
            lower: optimum.lower,
            upper: optimum.upper,
            digits: optimum.digits.clone(),
            excess: None,
            pinned: 0,
            reason: None,
            notes: Vec::new(),
            certificate: optimum.certificate.clone(),
            optimum,
        }
    }

    fn of_feasible(verdict: Verdict, slem: f64, optimum: Solution) -> Self {
        Self {
            slem: Some(slem),
            norm: Some(slem),
            keeps_average: Some(true),
            steps: steps(slem, MILLIONFOLD),
            excess: Some((slem - optimum.slem).max(0.0)),
            ..Self::new(verdict, optimum)
        }
    }
}
