//! The paper's ψ, η, μ and ρ, with standard errors.

use serde::Serialize;

use crate::trial::Outcome;

/// What the trials showed. The means are over those that reached consensus, and `None` if too few did.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "each `_se` is the standard error of the field before it")]
pub struct Statistics {
    /// ψ.
    pub consensus_percent: f64,
    pub consensus_percent_se: f64,
    /// η.
    pub mean_iterations: Option<f64>,
    pub mean_iterations_se: Option<f64>,
    /// μ: the agreed value less the true average, in steps between levels.
    pub error_mean: Option<f64>,
    pub error_mean_se: Option<f64>,
    /// ρ.
    pub error_variance: Option<f64>,
    pub error_variance_se: Option<f64>,
    /// Trials that came to rest without agreeing.
    pub stuck: usize,
    /// Trials that came back to an earlier state, with no chance of leaving.
    pub cycled: usize,
    /// Exact trials that grew without bound.
    pub diverged: usize,
    /// Trials that reached the cap on iterations.
    pub capped: usize,
}

/// The mean, and its standard error.
fn estimate(sample: &[f64]) -> (Option<f64>, Option<f64>) {
    let count = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / count;
    let variance = sample.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
    ((count > 0.0).then_some(mean), (count > 1.0).then(|| (variance / count).sqrt()))
}

impl Statistics {
    pub(crate) fn of(outcomes: &[Outcome]) -> Self {
        let agreed = |outcome: &Outcome| match *outcome {
            Outcome::Consensus { iterations, error } => Some((iterations as f64, error)),
            _ => None,
        };
        let (iterations, errors): (Vec<_>, Vec<_>) = outcomes.iter().filter_map(agreed).unzip();
        let (count, trials) = (errors.len() as f64, outcomes.len() as f64);
        let (mean_iterations, mean_iterations_se) = estimate(&iterations);
        let (error_mean, error_mean_se) = estimate(&errors);
        let square = |error: &f64| (error - error_mean.unwrap_or(0.0)).powi(2) * count / (count - 1.0);
        let (error_variance, error_variance_se) =
            estimate(&errors.iter().filter(|_| count > 1.0).map(square).collect::<Vec<_>>());
        let ended = |way| outcomes.iter().filter(|&&outcome| outcome == way).count();
        Self {
            consensus_percent: 100.0 * count / trials,
            consensus_percent_se: 100.0 * (count * (trials - count) / trials).sqrt() / trials,
            mean_iterations,
            mean_iterations_se,
            error_mean,
            error_mean_se,
            error_variance,
            error_variance_se,
            stuck: ended(Outcome::Stuck),
            cycled: ended(Outcome::Cycled),
            diverged: ended(Outcome::Diverged),
            capped: ended(Outcome::Capped),
        }
    }
}
