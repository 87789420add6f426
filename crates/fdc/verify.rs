//! Judges weights by their SLEM, since optimal weights need not be unique.

use std::sync::Arc;

use fdc_graph::family::{EdgeKind, Family, Shape, Star};
use fdc_proof::Evidence;
use serde::{Deserialize, Serialize};

use crate::weights::COARSEST_ROUNDING;
use crate::{
    Candidate, Certificate, Error, ErrorKind, Network, Options, Pins, Problem, Result, Solution, Symmetry,
    Weights, memory, solve,
};

/// The optimum is bracketed this much more tightly than the tolerance, so that the verdict rests on the weights.
const TIGHTER: f64 = 0.1;

/// What was proven about some weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Their SLEM is within the tolerance of the lower bound.
    Optimal,
    /// It is not, and other weights are faster.
    Suboptimal,
    /// They are not weights that the problem allows.
    Infeasible,
    /// The solve stopped too early to tell.
    Undecided,
}

/// A verdict, and the figures behind it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The verdict.
    pub verdict: Verdict,
    /// The SLEM of the weights under test. With pins, of the best weights that keep them. `None` if infeasible.
    pub slem: Option<f64>,
    /// A proven lower bound on the optimum.
    pub lower: f64,
    /// A proven upper bound on the optimum.
    pub upper: f64,
    /// How far `slem` is above that of the best weights found.
    pub excess: Option<f64>,
    /// The number of edges that were held at their weights.
    pub pinned: usize,
    /// The entry that is infeasible, or a remark that rounding can explain the excess.
    pub reason: Option<String>,
    /// What was guessed or repaired when the weights were read.
    pub notes: Vec<String>,
    /// The free solve. Where the verdict is `Suboptimal`, its weights are better.
    #[serde(skip)]
    pub optimum: Solution,
    /// Of the pinned solve, if there was one; of the weights under test, if they are optimal; else of `optimum`.
    #[serde(skip)]
    pub certificate: Certificate,
}

/// Decides whether weights are optimal.
///
/// With [`Options::pins`] and [`Candidate::ClosedForm`], it decides instead whether holding those edges still
/// allows the optimum. A spec with `branch=FILE` has a closed form for its core alone, and is tested in that way.
pub fn verify(network: &Network, candidate: &Candidate, options: &Options) -> Result<Verification> {
    let goal = options.tolerance()?;
    let tight = Options {
        tol: TIGHTER * options.tol,
        rtol: TIGHTER * options.rtol,
        pins: Pins::default(),
        ..options.clone()
    };
    let started = std::time::Instant::now();
    let tested = match test(network, candidate, &options.pins, &tight) {
        Err(error) if error.kind() != ErrorKind::Infeasible => return Err(error),
        tested => tested,
    };
    let time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    let optimum = solve(network, &Options { time_limit, ..tight })?;
    let mut result = Verification {
        verdict: Verdict::Infeasible,
        slem: None,
        lower: optimum.lower,
        upper: optimum.upper,
        excess: None,
        pinned: 0,
        reason: tested.as_ref().err().map(Error::to_string),
        notes: Vec::new(),
        certificate: optimum.certificate.clone(),
        optimum,
    };
    if let Ok(tested) = tested {
        result.judge(tested, goal.at(result.lower))?;
    }
    Ok(result)
}

/// Weights under test, with proven bounds on their SLEM, or on the best SLEM that keeps the pins.
struct Tested {
    weights: Weights,
    lower: f64,
    slem: f64,
    upper: f64,
    pinned: Option<Certificate>,
}

fn test(network: &Network, candidate: &Candidate, pins: &Pins, options: &Options) -> Result<Tested> {
    let pins = match (candidate, pins.held.is_empty()) {
        (Candidate::ClosedForm, true) => core_pins(network),
        (Candidate::ClosedForm, false) => Some(pins.clone()),
        (_, true) => None,
        (_, false) => return Err(Error::input("give weights or pins to test, not both")),
    };
    if let Some(pins) = pins {
        let Solution { weights, lower, slem, upper, certificate, .. } =
            solve(network, &Options { pins, symmetry: Symmetry::Off, ..options.clone() })?;
        return Ok(Tested { weights, lower, slem, upper, pinned: Some(certificate) });
    }
    let mut weights = match candidate {
        Candidate::Method(crate::Method::Optimal) => solve(network, options)?.weights,
        _ => candidate.weights(network)?,
    };
    if options.problem == Problem::Fmmc {
        weights.require_stochastic(options.tolerance()?.at(0.0))?;
    }
    let slem = weights.blocks()?.slem(&memory::fits).map_err(Error::from_proof)?;
    Ok(Tested { weights, lower: slem.lower, slem: slem.value, upper: slem.upper, pinned: None })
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

impl Verification {
    fn judge(&mut self, tested: Tested, tolerance: f64) -> Result<()> {
        self.verdict = if tested.upper - self.lower <= tolerance {
            Verdict::Optimal
        } else if tested.lower > self.upper {
            Verdict::Suboptimal
        } else {
            Verdict::Undecided
        };
        (self.slem, self.excess) = (Some(tested.slem), Some((tested.slem - self.optimum.slem).max(0.0)));
        self.notes.clone_from(&tested.weights.notes);
        if let Some(certificate) = tested.pinned {
            self.pinned = certificate.0.evidence.pinned.len();
            self.certificate = certificate;
        } else if self.verdict == Verdict::Optimal {
            let evidence = Evidence { weights: tested.weights.values, ..self.certificate.0.evidence.clone() };
            let proven =
                fdc_proof::Certificate::prove(tested.weights.network.graph(), evidence, &memory::fits);
            self.certificate = Certificate(Arc::new(proven.map_err(Error::from_proof)?.0));
        } else if self.verdict == Verdict::Suboptimal
            && rounding_explains(&tested.weights, self.upper + tolerance)?
        {
            self.reason = Some(
                "rounding in the file is enough to explain the excess; save the weights with more digits"
                    .into(),
            );
        }
        Ok(())
    }
}

/// Every eigenvalue of the Laplacian grows with every weight. So the best that the unprinted digits can do
/// is all up for the slow side, and all down for the fast side.
fn rounding_explains(weights: &Weights, target: f64) -> Result<bool> {
    if weights.rounding.is_empty() || weights.rounding.iter().any(|&rounding| rounding > COARSEST_ROUNDING) {
        return Ok(false);
    }
    let moved = |sign: f64| {
        let values =
            weights.values.iter().zip(&weights.rounding).map(|(value, rounding)| value + sign * rounding);
        Weights::new(&weights.network, values.collect()).spectrum()
    };
    Ok(1.0 - moved(1.0)?.least <= target && moved(-1.0)?.greatest - 1.0 <= target)
}
