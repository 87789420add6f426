//! The optimum against the usual heuristics.

pub(crate) mod method;

use fdc_analytic::heuristics;
use fdc_problem::Statement;
use fdc_proof::Spectrum;
use serde::Serialize;

use crate::given::Given;
use crate::verify::decision::Inquiry;
use crate::{Error, Method, Network, Options, Result, Solution, Weights};

/// A SLEM this close to 0 or to 1 cannot be told from it.
const ROUNDING: f64 = 1e-14;

/// The steps that shrink any error by the factor `accuracy`, or `None` if this SLEM does not converge.
pub fn steps(slem: f64, accuracy: f64) -> Option<u64> {
    let rate = if slem < ROUNDING { 0.0 } else { slem };
    (slem < 1.0 - ROUNDING).then(|| (accuracy.ln() / rate.ln()).ceil().max(1.0) as u64)
}

/// How fast one method is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Speed {
    /// The method.
    #[serde(skip)]
    pub method: Method,
    /// Its name, or `pinned` for the best weights that keep the pins.
    pub name: &'static str,
    /// Whether the problem allows its weights, and they keep the pins. If not, they may beat the optimum.
    pub feasible: bool,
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
    let inquiry = Inquiry::new(network, options)?;
    let statement = &options.pins.narrow(network, network.statement(options.problem)?)?;
    let rivals = rivals(network, statement)?;
    let mut optimum = inquiry.optimum()?;
    // A solve ends a little above the optimum. Weights that are nearer to it must not seem to beat it.
    let exact = one_step(network).map(|weights| Rival::new(Method::Optimal, weights, 0.0, statement));
    let allowed = rivals.iter().chain(&exact).filter(|rival| rival.feasible && rival.slem < optimum.slem);
    if let Some(better) = allowed.min_by(|a, b| a.slem.total_cmp(&b.slem)) {
        optimum = inquiry.with_weights(&optimum, &better.weights)?;
    }
    let best = Rival {
        method: Method::Optimal,
        weights: optimum.weights.clone(),
        slem: optimum.slem,
        feasible: true,
    };
    let speed = |Rival { method, weights, slem, feasible }| {
        let (own, fewest) = (steps(slem, accuracy), steps(optimum.slem, accuracy));
        let pinned = method == Method::Optimal && !options.pins.held.is_empty();
        let ratio = own.zip(fewest).map(|(own, fewest)| own as f64 / fewest as f64);
        Speed {
            method,
            name: if pinned { "pinned" } else { method.name() },
            feasible,
            slem,
            steps: own,
            ratio,
            weights,
        }
    };
    let methods = [best].into_iter().chain(rivals).map(speed).collect();
    Ok(Comparison { accuracy, methods, optimum })
}

struct Rival {
    method: Method,
    weights: Weights,
    slem: f64,
    feasible: bool,
}

impl Rival {
    fn new(method: Method, weights: Weights, slem: f64, statement: &Statement<f64>) -> Self {
        match Given::of_weights(&weights.network, statement, weights.values.clone()).allowed() {
            Ok(values) => Self { method, weights: Weights { values, ..weights }, slem, feasible: true },
            Err(_) => Self { method, weights, slem, feasible: false },
        }
    }
}

/// The heuristics. The two constant ones share a spectrum, which is dear on a large graph.
fn rivals(network: &Network, statement: &Statement<f64>) -> Result<[Rival; 3]> {
    let (metropolis, Spectrum { least, greatest }) = (
        Weights::new(network, heuristics::metropolis(network.graph(), statement.masses())),
        Weights::constant(network, 1.0).spectrum()?,
    );
    let scaled = |method, weight: f64| {
        let slem = Spectrum { least: weight * least, greatest: weight * greatest }.slem();
        Rival::new(method, Weights::constant(network, weight), slem, statement)
    };
    let slem = metropolis.slem()?;
    Ok([
        Rival::new(Method::Metropolis, metropolis, slem, statement),
        scaled(Method::MaxDegree, heuristics::max_degree(network.graph(), statement.masses())),
        scaled(Method::BestConstant, heuristics::best_constant(least, greatest)),
    ])
}

/// On a complete graph, the weights that give the average in one step. Only there is the optimum 0.
fn one_step(network: &Network) -> Option<Weights> {
    let (graph, nodes) = (network.graph(), network.node_count());
    let weights = graph.edges().map(|(u, v)| graph.mass(u) * graph.mass(v) / nodes as f64);
    (2 * graph.edge_count() == nodes * (nodes - 1)).then(|| Weights::new(network, weights.collect()))
}
