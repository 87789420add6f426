//! The optimum against the usual heuristics.

pub(crate) mod method;

use fdc_analytic::heuristics;
use fdc_problem::{EASING, Rational};
use fdc_proof::Spectrum;
use serde::Serialize;

use crate::given::Given;
use crate::solve::job::{Aim, Arithmetic, Job};
use crate::{Candidate, Error, Figures, Method, Network, Options, Result, Solution, Status, Weights, steps};

/// How fast one method is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Speed {
    /// The method.
    #[serde(skip)]
    pub method: Method,
    /// Its name, or `pinned` for the best weights that keep the pins.
    pub name: &'static str,
    /// Whether the problem allows its weights, and they keep the pins and the limits. If not, they may beat the optimum.
    pub feasible: bool,
    /// The SLEM of its weights, as computed. Under connectivity it is NaN, and null in JSON.
    pub slem: f64,
    /// Their other figures.
    #[serde(flatten)]
    pub figures: Figures,
    /// The steps to the accuracy, or `None` if it does not converge.
    pub steps: Option<u64>,
    /// Those steps over the optimum's. Under connectivity it is the optimum's λ₂ over its own.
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
    /// The optimum first, unless the limits conflict.
    pub methods: Vec<Speed>,
    /// The solve behind the first method.
    pub optimum: Solution,
}

/// Solves the network, and sets the heuristics beside the result.
pub fn compare(network: &Network, accuracy: f64, options: &Options) -> Result<Comparison> {
    compare_with(network, None, accuracy, options)
}

/// The same, with any weights of the caller's own as the last method.
pub fn compare_with(
    network: &Network,
    given: Option<&Candidate>,
    accuracy: f64,
    options: &Options,
) -> Result<Comparison> {
    if !(accuracy > 0.0 && accuracy < 1.0) {
        return Err(Error::input(format!("the accuracy must lie between 0 and 1, not {accuracy}")));
    }
    let job = Job::<f64>::new(network, options, &options.pins)?;
    let given = given.map(|given| Speed::of_given(&job, given)).transpose()?;
    let rivals: Vec<_> = rivals(&job)?.into_iter().chain(given).collect();
    let exact = one_step(network).filter(|_| options.problem.has_slem());
    let exact = exact.map(|weights| {
        Speed::of_rival(&job, Method::Optimal, weights, Spectrum { least: 1.0, greatest: 1.0 })
    });
    let fastest = rivals
        .iter()
        .chain(&exact)
        .filter(|rival| rival.feasible)
        .min_by(|a, b| a.score(&job).total_cmp(&b.score(&job)));
    let optimum = match options.digits {
        Some(_) => optimum(&Job::<Rational>::new(network, options, &options.pins)?, fastest)?,
        None => optimum(&job, fastest)?,
    };
    let best =
        Speed::new(Method::Optimal, optimum.weights.clone(), optimum.slem, optimum.figures.clone(), true);
    let best = Speed { name: if optimum.pinned > 0 { "pinned" } else { best.name }, ..best };
    let counted = |speed: Speed| {
        let (own, fewest) = (steps(speed.slem, accuracy), steps(optimum.slem, accuracy));
        let by_lambda2 = optimum.figures.lambda2.zip(speed.figures.lambda2).map(|(best, own)| best / own);
        let ratio = own.zip(fewest).map(|(own, fewest)| own as f64 / fewest as f64).or(by_lambda2);
        Speed { steps: own, ratio: ratio.filter(|ratio| ratio.is_finite()), ..speed }
    };
    let best = Some(best).filter(|_| optimum.status != Status::Infeasible);
    Ok(Comparison { accuracy, methods: best.into_iter().chain(rivals).map(counted).collect(), optimum })
}

/// A solve ends a little above the optimum. A rival that is nearer to it takes its place, and does not seem to beat it.
fn optimum<N: Arithmetic>(job: &Job<N>, rival: Option<&Speed>) -> Result<Solution> {
    let mut optimum = N::solve(job, Aim::TOLERANCE)?;
    if let Some(rival) =
        rival.filter(|rival| optimum.conflict.is_none() && rival.score(job) < optimum.bracket.value.float())
    {
        let meant =
            rival.weights.values.iter().map(|&weight| N::meant(weight, None)).collect::<Result<_>>()?;
        if let Ok(weights) = Given::allowed(job.network, &job.statement, meant) {
            let scored = N::score(job, &weights)?;
            if scored.bracket.upper < optimum.bracket.upper && job.is_kept_by(&weights, &scored)? {
                optimum = job.with_weights(&optimum, weights, &scored)?;
            }
        }
    }
    Ok(job.solution(&optimum))
}

impl Speed {
    /// Its steps are not counted yet.
    fn new(method: Method, weights: Weights, slem: f64, figures: Figures, feasible: bool) -> Self {
        Self { method, name: method.name(), feasible, slem, figures, steps: None, ratio: None, weights }
    }

    fn of_rival(job: &Job<f64>, method: Method, weights: Weights, spectrum: Spectrum) -> Self {
        let allowed = Given::allowed(job.network, &job.statement, weights.values.clone()).ok();
        let keeps_floor = job
            .statement
            .limits()
            .min_eigenvalue
            .is_none_or(|least| 1.0 - spectrum.greatest >= least - EASING);
        let feasible = allowed.is_some() && keeps_floor;
        let weights =
            Weights { values: allowed.unwrap_or(weights.values), ..weights }.of(job.statement.problem());
        let figures = Figures::of(&weights, spectrum);
        Self::new(method, weights, job.slem(&spectrum.slem()).unwrap_or(f64::NAN), figures, feasible)
    }

    /// Weights that miss a limit by no more than their lost digits are repaired, as `verify` repairs them.
    fn of_given(job: &Job<f64>, given: &Candidate) -> Result<Self> {
        let weights = given.given(job, &job.clock())?.weights_or_unlimited()?;
        let spectrum = weights.spectrum()?;
        Ok(Self::of_rival(job, Method::Given, weights, spectrum))
    }

    fn score<N: Arithmetic>(&self, job: &Job<N>) -> f64 {
        self.figures.lambda2.map_or(self.slem, |lambda2| 1.0 - lambda2 / job.statement.unit().float())
    }
}

/// The heuristics. The two constant ones share a spectrum, which is dear on a large graph. Under connectivity they are
/// the same weights, and come once.
fn rivals(job: &Job<f64>) -> Result<Vec<Speed>> {
    let (network, statement, ones) = (job.network, &job.statement, Weights::constant(job.network, 1.0));
    let (metropolis, spectrum) =
        (heuristics::metropolis(network.graph(), statement.masses()), ones.spectrum()?);
    let (metropolis, constants) = match statement.problem().has_slem() {
        true => {
            let best = heuristics::best_constant(spectrum.least, spectrum.greatest);
            (
                metropolis,
                vec![
                    (Method::MaxDegree, heuristics::max_degree(network.graph(), statement.masses())),
                    (Method::BestConstant, best),
                ],
            )
        }
        false => (
            heuristics::filling(statement, metropolis),
            vec![(Method::BestConstant, heuristics::filling(statement, ones.values)[0])],
        ),
    };
    let (metropolis, constant) = (Weights::new(network, metropolis), |(method, weight): (Method, f64)| {
        Speed::of_rival(job, method, Weights::constant(network, weight), spectrum.times(weight))
    });
    let first = metropolis
        .spectrum()
        .map(|spectrum| Speed::of_rival(job, Method::Metropolis, metropolis, spectrum))?;
    Ok([first].into_iter().chain(constants.into_iter().map(constant)).collect())
}

/// Gives a complete graph the weights that reach the average in one step. Only there is the optimum 0.
fn one_step(network: &Network) -> Option<Weights> {
    let (graph, nodes) = (network.graph(), network.node_count());
    let weights = graph.edges().map(|(u, v)| graph.mass(u) * graph.mass(v) / nodes as f64);
    (2 * graph.edge_count() == nodes * (nodes - 1)).then(|| Weights::new(network, weights.collect()))
}
