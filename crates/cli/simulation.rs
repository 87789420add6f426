//! Simulates each method's weights, for the command and for Python.

use fdc::sprs::CsMat;
use fdc::{Candidate, Error, ErrorKind, Front, Method, Network, Options, Problem, Result, Status, Weights};
use fdc_formats::{Mention, Message};
use fdc_sim::{Averaging, Quantizer, Settings, Statistics};
use serde::Serialize;

use crate::cli::plot;

/// Past this many edges, the optimum is found only to this percentage of the spectral gap: no trial could tell.
const LARGE: usize = 10_000;
const PERCENT: f64 = 1.0;
/// An entry of W that is under 0 by less than this may be 0 at the exact optimum.
const NEGATIVE: f64 = 1e-4;

/// What to simulate.
pub struct Plan {
    /// The quantizer and the trials.
    pub settings: Settings,
    /// They say which optimum `optimal` is.
    pub options: Options,
    /// One set of weights and its name, in place of the four methods.
    pub weights: Option<(String, Candidate)>,
    /// Whether to run the heavy-ball iteration.
    pub momentum: bool,
}

/// One method's iteration.
struct Iteration {
    name: String,
    matrix: CsMat<f64>,
    momentum: f64,
}

/// One method's trials.
#[derive(Serialize)]
pub struct Run {
    pub(crate) name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) momentum: Option<f64>,
    #[serde(flatten)]
    pub(crate) statistics: Statistics,
}

/// A plan whose weights have been found.
pub struct Simulation {
    plan: Plan,
    iterations: Vec<Iteration>,
    masses: Option<Vec<f64>>,
    /// What was guessed, repaired or left inexact in the weights.
    pub notes: Vec<String>,
}

impl Simulation {
    /// Finds or reads the weights.
    pub fn new(network: &Network, plan: Plan) -> Result<Self> {
        let has_slem = plan.options.problem.has_slem();
        let methods = Method::ALL.iter().filter(|&&method| has_slem || method != Method::MaxDegree);
        let methods = || methods.map(|&method| (method.name().into(), Candidate::Method(method))).collect();
        let (mut iterations, mut notes) = (Vec::new(), Vec::new());
        for (name, candidate) in plan.weights.clone().map_or_else(methods, |given| vec![given]) {
            let weights = match candidate {
                Candidate::Method(Method::Optimal) if network.edge_count() > LARGE => {
                    nearly_optimal(network, plan.options.clone(), &mut notes)?
                }
                _ => candidate.weights_for(network, &plan.options)?,
            };
            notes.extend_from_slice(weights.notes());
            let [step, momentum] = step_and_momentum(&weights, plan.momentum)
                .map_err(|error| error.prefixed(format_args!("{name}: ")))?;
            iterations.push(Iteration { name, matrix: weights.iteration(step), momentum });
        }
        Ok(Self { plan, iterations, masses: network.masses(), notes })
    }

    /// The trials of all methods together.
    pub(crate) fn trials(&self) -> u64 {
        self.plan.settings.trials * self.iterations.len() as u64
    }

    fn averagings(&self) -> impl Iterator<Item = (String, Averaging<'_>, Settings)> {
        self.iterations.iter().map(|Iteration { name, matrix, momentum }| {
            let averaging = Averaging { matrix, masses: self.masses.as_deref(), momentum: *momentum };
            (name.clone(), averaging, self.plan.settings)
        })
    }

    /// Runs the trials, and calls `done` after each.
    pub fn run(&self, done: impl Fn() + Sync) -> Vec<Run> {
        let run = |(name, averaging, settings): (String, Averaging, _)| Run {
            name,
            momentum: self.plan.momentum.then_some(averaging.momentum),
            statistics: fdc_sim::simulate(averaging, &settings, &done),
        };
        self.averagings().map(run).collect()
    }

    /// The nodes' states in each method's first trial, as SVG.
    pub(crate) fn picture(&self) -> anyhow::Result<String> {
        plot::states(&self.averagings().collect::<Vec<_>>())
    }

    /// Says where the limits do not hold, and where the quantizer undoes what the optimum or the momentum gains.
    pub fn remarks(&self, runs: &[Run], front: Front) -> Vec<String> {
        let Plan { settings, options, weights, momentum } = &self.plan;
        let is_quantized = settings.quantizer != Quantizer::Exact;
        let on_limits = (weights.is_none() && !options.limits.is_empty()).then(|| {
            Message::new("only the optimal weights are held to the limits")
                .advise("{} shows which others keep them", [Mention::Command("compare")])
        });
        let often_fails = runs.iter().any(|run| run.statistics.consensus_percent < 50.0);
        let on_momentum = (is_quantized && *momentum && often_fails).then(|| {
            Message::new("momentum amplifies the noise of a quantizer")
                .advise("{} shows what it gains without one", [Mention::Choice("quantizer", "exact")])
        });
        let remarks = [on_limits, on_momentum, self.on_optimum(runs).filter(|_| is_quantized)];
        remarks.into_iter().flatten().map(|remark| remark.spelled(front)).collect()
    }

    fn on_optimum(&self, runs: &[Run]) -> Option<Message> {
        let found = |method: Method| Some(&runs.iter().find(|run| run.name == method.name())?.statistics);
        is_slower(found(Method::Optimal)?, found(Method::Metropolis)?).then_some(())?;
        let remark =
            Message::new("with this quantizer the optimal weights are slower than Metropolis weights");
        let is_signed = self.iterations[0].matrix.data().iter().any(|&entry| entry < -NEGATIVE);
        Some(match is_signed && self.plan.options.problem == Problem::Fdla {
            true => remark.advise(
                "negative entries of W amplify its noise, so try {}",
                [Mention::Choice("problem", "fmmc")],
            ),
            false => remark,
        })
    }
}

/// A Laplacian has no step of its own, so it gets the best one, which is 2/(λ₂ + λmax).
fn step_and_momentum(weights: &Weights, accelerated: bool) -> Result<[f64; 2]> {
    if !accelerated && !weights.is_laplacian() {
        return Ok([1.0, 0.0]);
    }
    let figures = weights.figures()?;
    let Some((step, momentum)) = figures.momentum_step.zip(figures.momentum) else {
        return Err(Error::input(
            "λ₂ of these weights is not positive, so no step and no momentum suit them; give others",
        ));
    };
    Ok(if accelerated { [step, momentum] } else { [step / (1.0 + momentum), 0.0] })
}

/// Whether the first trials fail more often than the second, or take longer, by more than two standard errors.
fn is_slower(ours: &Statistics, theirs: &Statistics) -> bool {
    let is_clear = |excess: f64, errors: [f64; 2]| excess > 2.0 * errors[0].hypot(errors[1]);
    let fails = theirs.consensus_percent - ours.consensus_percent;
    let lags = || {
        Some(is_clear(
            ours.mean_iterations? - theirs.mean_iterations?,
            [ours.mean_iterations_se?, theirs.mean_iterations_se?],
        ))
    };
    is_clear(fails, [ours.consensus_percent_se, theirs.consensus_percent_se]) || lags() == Some(true)
}

fn nearly_optimal(network: &Network, mut options: Options, notes: &mut Vec<String>) -> Result<Weights> {
    options.within = Some(PERCENT);
    let solution = fdc::solve(network, &options)?;
    let quality = match solution.status {
        Status::Optimal => format!("within {PERCENT}% of the best spectral gap"),
        Status::Infeasible => {
            return Err(Error::new(ErrorKind::Infeasible, solution.reason.unwrap_or_default()));
        }
        _ => "the best that were found".into(),
    };
    notes.push(format!(
        "the graph is large, so the optimal weights are only {quality}; give weights to try others"
    ));
    Ok(solution.weights)
}
