//! `fdc simulate`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::value_parser;
use fdc::sprs::CsMat;
use fdc::{Candidate, Method, Network, Options, Problem, Status, Weights};
use fdc_sim::{Averaging, Quantizer, Settings, Statistics};
use serde::Serialize;

use crate::cli::exit::Exit;
use crate::cli::files::Files;
use crate::cli::flags::{self, Graph, Limiting};
use crate::cli::report::{self, line, word};
use crate::cli::{plot, progress, terminal};

/// Past this many edges, the optimum is found only to this percentage of the spectral gap: no trial could tell.
const LARGE: usize = 10_000;
const PERCENT: f64 = 1.0;
/// The entries of W that a core visits in an hour, roughly.
const AN_HOUR: f64 = 1e12;
/// An entry of W that is under 0 by less than this may be 0 at the exact optimum.
const NEGATIVE: f64 = 1e-4;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// To the nearest level
    Uniform,
    /// To one of the two nearest levels, without bias
    Probabilistic,
    /// No quantizer: consensus is a millionfold smaller range
    #[value(alias = "none")]
    Exact,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// optimal, metropolis, max-degree, best-constant, closed-form, or a file [default: the first four]
    #[arg(long, value_name = "NAME|FILE")]
    weights: Option<PathBuf>,
    /// The variable, sheet, key or packed file to read, where the --weights file holds several
    #[arg(long, value_name = "NAME", requires = "weights")]
    weights_select: Option<String>,
    /// States take 2^bits levels on [−1, 1]
    #[arg(long, default_value_t = 8, value_parser = value_parser!(u32).range(1..=40))]
    bits: u32,
    /// How a state is put on a level
    #[arg(long, default_value = "probabilistic")]
    quantizer: Kind,
    /// The number of random starts
    #[arg(long, default_value_t = 1000, value_parser = value_parser!(u64).range(1..=10_000_000))]
    trials: u64,
    /// The same seed gives the same result, for any number of threads
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Give a trial up after this many iterations
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_iterations: u64,
    /// Run the heavy-ball iteration, with the momentum and the step that suit each method's weights
    #[arg(long)]
    momentum: bool,
    /// The problem whose optimum is `optimal` [default: a family file's, or else fdla]
    #[arg(long, value_parser = flags::problem())]
    problem: Option<Problem>,
    /// Draw the nodes' states in the first trial, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    graph: Graph,
    #[command(flatten)]
    limiting: Limiting,
}

/// One method's iteration.
struct Iteration {
    name: String,
    matrix: CsMat<f64>,
    momentum: f64,
}

#[derive(Serialize)]
struct Run {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    momentum: Option<f64>,
    #[serde(flatten)]
    statistics: Statistics,
}

/// The first method's figures also stand at the top, so that a script finds them with or without `--weights`.
#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    settings: Settings,
    #[serde(flatten)]
    first: &'a Run,
    methods: &'a [Run],
    remarks: &'a [String],
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let picture = Files::reading(
        args.graph.inputs().into_iter().chain(args.weights.clone()).chain(args.limiting.inputs()),
    )
    .claim_picture(args.plot.as_ref())?;
    let network = args.graph.read()?;
    let quantizer = match args.quantizer {
        Kind::Uniform => Quantizer::Uniform,
        Kind::Probabilistic => Quantizer::Probabilistic,
        Kind::Exact => Quantizer::Exact,
    };
    let settings = Settings {
        quantizer,
        bits: args.bits,
        trials: args.trials,
        seed: args.seed,
        max_iterations: args.max_iterations,
    };
    warn_if_long(&settings, &network);
    let (iterations, masses) = (iterations(args, &network)?, network.masses());
    let bar = progress::bar(args.trials * iterations.len() as u64).with_message("trials");
    let named: Vec<_> = (iterations.iter())
        .map(|of| {
            (
                of.name.clone(),
                Averaging { matrix: &of.matrix, masses: masses.as_deref(), momentum: of.momentum },
                settings,
            )
        })
        .collect();
    let simulate = |(name, averaging, _): &(String, Averaging, _)| Run {
        name: name.clone(),
        momentum: args.momentum.then_some(averaging.momentum),
        statistics: fdc_sim::simulate(*averaging, &settings, || bar.inc(1)),
    };
    let runs: Vec<_> = named.iter().map(simulate).collect();
    drop(bar);
    if let Some(picture) = picture {
        picture.write(plot::states(&named)?)?;
    }
    let mut remarks = Vec::from_iter(on_limits(args)?);
    if quantizer != Quantizer::Exact {
        remarks.extend(on_quantization(args, &iterations[0], &runs));
    }
    let document = Document { settings, first: &runs[0], methods: &runs, remarks: &remarks };
    terminal::answer_on_graph(network.read_as(), json, &document, || {
        summary(&settings, &runs)
            .into_iter()
            .chain(remarks.iter().map(|remark| line("remark", remark)))
            .collect()
    })?;
    Ok(Exit::Done)
}

fn iterations(args: &Args, network: &Network) -> Result<Vec<Iteration>> {
    let mut options = Options::default();
    (options.problem, options.limits) = (args.problem.unwrap_or(network.problem()), args.limiting.limits()?);
    options.weights_select.clone_from(&args.weights_select);
    let methods =
        Method::ALL.iter().filter(|&&method| options.problem.has_slem() || method != Method::MaxDegree);
    let candidates = match &args.weights {
        Some(name) => vec![(name.display().to_string(), Candidate::named(name, ""))],
        None => methods.map(|&method| (method.name().into(), Candidate::Method(method))).collect(),
    };
    let iteration = |(name, candidate): (String, Candidate)| {
        let weights = match candidate {
            Candidate::Method(Method::Optimal) if network.edge_count() > LARGE => {
                nearly_optimal(network, options.clone())?
            }
            _ => candidate.weights_for(network, &options)?,
        };
        terminal::notes(weights.notes());
        let [step, momentum] = step_and_momentum(&weights, args.momentum).with_context(|| name.clone())?;
        Ok(Iteration { name, matrix: weights.iteration(step), momentum })
    };
    candidates.into_iter().map(iteration).collect()
}

/// A Laplacian has no step of its own, so it gets the best one, which is 2/(λ₂ + λmax).
fn step_and_momentum(weights: &Weights, accelerated: bool) -> Result<[f64; 2]> {
    if !accelerated && !weights.is_laplacian() {
        return Ok([1.0, 0.0]);
    }
    let figures = weights.figures()?;
    let Some((step, momentum)) = figures.momentum_step.zip(figures.momentum) else {
        bail!("λ₂ of these weights is not positive, so no step and no momentum suit them; give others");
    };
    Ok(if accelerated { [step, momentum] } else { [step / (1.0 + momentum), 0.0] })
}

fn on_limits(args: &Args) -> Result<Option<String>> {
    let remark =
        "only the optimal weights are held to the limits; `fdc compare` shows which others keep them";
    Ok((args.weights.is_none() && !args.limiting.limits()?.is_empty()).then(|| remark.into()))
}

/// Says where the noise of a quantizer undoes what the optimal weights, which come first, or the momentum gain without it.
fn on_quantization(args: &Args, first: &Iteration, runs: &[Run]) -> Vec<String> {
    let mut remarks = Vec::new();
    if args.momentum && runs.iter().any(|run| run.statistics.consensus_percent < 50.0) {
        remarks.push(
            "momentum amplifies the noise of a quantizer; --quantizer exact shows what it gains without one"
                .into(),
        );
    }
    let found = |method: Method| Some(&runs.iter().find(|run| run.name == method.name())?.statistics);
    if found(Method::Optimal)
        .zip(found(Method::Metropolis))
        .is_some_and(|(ours, theirs)| is_slower(ours, theirs))
    {
        let is_signed = args.problem.is_none_or(|problem| problem == Problem::Fdla)
            && first.matrix.data().iter().any(|&entry| entry < -NEGATIVE);
        let advice =
            if is_signed { "; negative entries of W amplify its noise, so try --problem fmmc" } else { "" };
        remarks.push(format!(
            "with this quantizer the optimal weights are slower than Metropolis weights{advice}"
        ));
    }
    remarks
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

fn nearly_optimal(network: &Network, mut options: Options) -> Result<Weights> {
    options.within = Some(PERCENT);
    let solution = fdc::solve(network, &options)?;
    let quality = match solution.status {
        Status::Optimal => format!("within {PERCENT}% of the best spectral gap"),
        Status::Infeasible => bail!(solution.reason.unwrap_or_default()),
        _ => "the best that were found".into(),
    };
    terminal::tell(
        "note",
        &format!("the graph is large, so the optimal weights are only {quality}; --weights takes others"),
    );
    Ok(solution.weights)
}

fn warn_if_long(settings: &Settings, network: &Network) {
    let entries = network.node_count() + 2 * network.edge_count();
    if settings.trials as f64 * settings.max_iterations as f64 * entries as f64 > AN_HOUR {
        terminal::tell(
            "note",
            "on a graph of this size so many trials can take hours; lower --trials or --max-iterations",
        );
    }
}

/// With as many decimals as show two digits of the error.
fn with_error(value: Option<f64>, error: Option<f64>) -> String {
    match (value, error) {
        (Some(value), Some(error)) if error > 0.0 => {
            let places = (1.0 - error.log10().floor()).clamp(0.0, 12.0) as usize;
            format!("{value:.places$} ± {error:.places$}")
        }
        (Some(value), _) => format!("{}", value as f32),
        (None, _) => "-".into(),
    }
}

fn row(Run { name, momentum, statistics: found }: &Run) -> [String; 6] {
    let ways = ["stuck", "cycled", "diverged", "hit the cap"];
    let counts = [found.stuck, found.cycled, found.diverged, found.capped].into_iter().zip(ways);
    let failures: Vec<_> =
        counts.filter(|way| way.0 > 0).map(|(count, way)| format!("{count} {way}")).collect();
    [
        momentum.map_or(name.clone(), |momentum| format!("{name}, momentum {momentum:.4}")),
        with_error(Some(found.consensus_percent), Some(found.consensus_percent_se)),
        with_error(found.mean_iterations, found.mean_iterations_se),
        with_error(found.error_mean, found.error_mean_se),
        with_error(found.error_variance, found.error_variance_se),
        if failures.is_empty() { "none".into() } else { failures.join(", ") },
    ]
}

fn summary(settings: &Settings, runs: &[Run]) -> Vec<String> {
    let Settings { quantizer, bits, trials, seed, max_iterations } = settings;
    let levels = match quantizer {
        Quantizer::Exact => String::new(),
        _ => format!(", {bits} bits; errors are in steps between levels"),
    };
    let trials =
        format!("{trials}, capped at {max_iterations} iterations, seed {seed}; ± is one standard error");
    let mut lines = vec![line("quantizer", word(quantizer) + &levels), line("trials", trials), String::new()];
    let header = ["weights", "consensus %", "mean iterations", "error mean", "error variance", "failures"];
    lines.extend(report::table(header, runs.iter().map(row)));
    lines
}
