//! The optimum against the usual heuristics.

use fdc_analytic::heuristics;
use serde::Serialize;

use crate::{Error, Network, Options, Result, Solution, Weights, solve};

/// A SLEM this close to 1 cannot be told from 1.
const ROUNDING: f64 = 1e-14;

/// A way to choose weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The solution of the semidefinite program.
    Optimal,
    /// 1/(1 + the larger degree) on each edge.
    Metropolis,
    /// 1/(the largest degree) on every edge.
    MaxDegree,
    /// The best single weight for all edges.
    BestConstant,
}

impl Method {
    /// Every method, the optimum first.
    pub const ALL: &[Self] = &[Self::Optimal, Self::Metropolis, Self::MaxDegree, Self::BestConstant];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Metropolis => "metropolis",
            Self::MaxDegree => "max-degree",
            Self::BestConstant => "best-constant",
        }
    }

    pub(crate) fn weights(self, network: &Network) -> Result<Weights> {
        let values = match self {
            Self::Optimal => return Ok(solve(network, &Options::default())?.weights),
            Self::Metropolis => heuristics::metropolis(network.graph()),
            Self::MaxDegree => heuristics::max_degree(network.graph()),
            Self::BestConstant => {
                let spectrum = Weights::new(network, vec![1.0; network.edge_count()]).spectrum()?;
                vec![heuristics::best_constant(spectrum.least, spectrum.greatest); network.edge_count()]
            }
        };
        Ok(Weights::new(network, values))
    }
}

/// The steps that shrink any error by the factor `accuracy`, or `None` if this SLEM does not converge.
pub fn steps(slem: f64, accuracy: f64) -> Option<u64> {
    (slem < 1.0 - ROUNDING).then(|| (accuracy.ln() / slem.max(0.0).ln()).ceil().max(1.0) as u64)
}

/// How fast one method is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Speed {
    /// The method.
    #[serde(rename = "name")]
    pub method: Method,
    /// The SLEM of its weights, as computed.
    pub slem: f64,
    /// The steps to the accuracy, or `None` if it does not converge.
    pub steps: Option<u64>,
    /// Those steps over the optimum's.
    pub ratio: Option<f64>,
    /// Its weights.
    #[serde(skip)]
    pub weights: Weights,
}

/// The methods side by side.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The factor by which the error is to shrink.
    pub accuracy: f64,
    /// The optimum first.
    pub methods: Vec<Speed>,
    /// The solve behind the first method.
    pub optimum: Solution,
}

/// Solves the network, and sets the heuristics beside the result.
pub fn compare(network: &Network, accuracy: f64, options: &Options) -> Result<Comparison> {
    if !(accuracy > 0.0 && accuracy < 1.0) {
        return Err(Error::input(format!("the accuracy must lie between 0 and 1, not {accuracy}")));
    }
    let optimum = solve(network, options)?;
    let speed = |method: Method| {
        let weights =
            if method == Method::Optimal { optimum.weights.clone() } else { method.weights(network)? };
        let slem = if method == Method::Optimal { optimum.slem } else { weights.slem()? };
        let ratio = steps(slem, accuracy)
            .zip(steps(optimum.slem, accuracy))
            .map(|(own, best)| own as f64 / best as f64);
        Ok(Speed { method, slem, steps: steps(slem, accuracy), ratio, weights })
    };
    Ok(Comparison {
        accuracy,
        methods: Method::ALL.iter().copied().map(speed).collect::<Result<_>>()?,
        optimum,
    })
}
