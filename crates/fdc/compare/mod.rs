//! The optimum against the usual heuristics.

pub(crate) mod method;

use fdc_analytic::heuristics;
use fdc_problem::Rational;
use fdc_proof::Spectrum;
use serde::Serialize;

use crate::given::Given;
use crate::solve::job::{Aim, Arithmetic, Job};
use crate::{Error, Method, Network, Options, Result, Solution, Weights, steps};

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
    let job = Job::<f64>::new(network, options, &options.pins)?;
    let rivals = rivals(&job)?;
    let exact = one_step(network).map(|weights| Speed::of_rival(&job, Method::Optimal, weights, 0.0));
    let fastest =
        rivals.iter().chain(&exact).filter(|rival| rival.feasible).min_by(|a, b| a.slem.total_cmp(&b.slem));
    let optimum = match options.digits {
        Some(_) => optimum(&Job::<Rational>::new(network, options, &options.pins)?, fastest)?,
        None => optimum(&job, fastest)?,
    };
    let best = Speed::new(Method::Optimal, optimum.weights.clone(), optimum.slem, true);
    let best = Speed { name: if optimum.pinned > 0 { "pinned" } else { best.name }, ..best };
    let counted = |speed: Speed| {
        let (own, fewest) = (steps(speed.slem, accuracy), steps(optimum.slem, accuracy));
        Speed { steps: own, ratio: own.zip(fewest).map(|(own, fewest)| own as f64 / fewest as f64), ..speed }
    };
    Ok(Comparison { accuracy, methods: [best].into_iter().chain(rivals).map(counted).collect(), optimum })
}

/// A solve ends a little above the optimum. A rival that is nearer to it takes its place, and does not seem to beat it.
fn optimum<N: Arithmetic>(job: &Job<N>, rival: Option<&Speed>) -> Result<Solution> {
    let mut optimum = N::solve(job, Aim::TOLERANCE)?;
    if let Some(rival) = rival.filter(|rival| rival.slem < optimum.slem.float()) {
        let meant =
            rival.weights.values.iter().map(|&weight| N::meant(weight, None)).collect::<Result<_>>()?;
        if let Ok(weights) = Given::allowed(job.network, &job.statement, meant) {
            let slem = N::slem(job, &weights)?;
            if slem.upper < optimum.certificate.bounds().unwrap_or_default()[1].clone() {
                optimum = job.with_weights(&optimum, weights, &slem)?;
            }
        }
    }
    Ok(job.solution(&optimum))
}

impl Speed {
    /// Its steps are not counted yet.
    fn new(method: Method, weights: Weights, slem: f64, feasible: bool) -> Self {
        Self { method, name: method.name(), feasible, slem, steps: None, ratio: None, weights }
    }

    fn of_rival(job: &Job<f64>, method: Method, weights: Weights, slem: f64) -> Self {
        match Given::allowed(job.network, &job.statement, weights.values.clone()) {
            Ok(values) => Self::new(method, Weights { values, ..weights }, slem, true),
            Err(_) => Self::new(method, weights, slem, false),
        }
    }
}

/// The heuristics. The two constant ones share a spectrum, which is dear on a large graph.
fn rivals(job: &Job<f64>) -> Result<[Speed; 3]> {
    let (network, masses) = (job.network, job.statement.masses());
    let metropolis = Weights::new(network, heuristics::metropolis(network.graph(), masses));
    let (slem, Spectrum { least, greatest }) =
        (metropolis.slem()?, Weights::constant(network, 1.0).spectrum()?);
    let scaled = |method, weight: f64| {
        let slem = Spectrum { least: weight * least, greatest: weight * greatest }.slem();
        Speed::of_rival(job, method, Weights::constant(network, weight), slem)
    };
    Ok([
        Speed::of_rival(job, Method::Metropolis, metropolis, slem),
        scaled(Method::MaxDegree, heuristics::max_degree(network.graph(), masses)),
        scaled(Method::BestConstant, heuristics::best_constant(least, greatest)),
    ])
}

/// Gives a complete graph the weights that reach the average in one step. Only there is the optimum 0.
fn one_step(network: &Network) -> Option<Weights> {
    let (graph, nodes) = (network.graph(), network.node_count());
    let weights = graph.edges().map(|(u, v)| graph.mass(u) * graph.mass(v) / nodes as f64);
    (2 * graph.edge_count() == nodes * (nodes - 1)).then(|| Weights::new(network, weights.collect()))
}
