//! `fdc simulate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::value_parser;
use fdc::{Candidate, Front, Network, Options, Problem};
use fdc_sim::{Quantizer, Settings};
use serde::Serialize;

use crate::cli::exit::Exit;
use crate::cli::files::Files;
use crate::cli::flags::{self, Graph, Limiting};
use crate::cli::report::{self, line, word};
use crate::cli::simulation::{Plan, Run, Simulation};
use crate::cli::{progress, terminal};

/// The entries of W that a core visits in an hour, roughly.
const AN_HOUR: f64 = 1e12;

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
    #[command(flatten)]
    part: flags::WeightsPart,
    /// States take 2^bits levels on [−1, 1]
    #[arg(long, default_value_t = 8, value_parser = value_parser!(u32).range(1..=i64::from(Settings::MOST_BITS)))]
    bits: u32,
    /// How a state is put on a level
    #[arg(long, default_value = "probabilistic")]
    quantizer: Kind,
    /// The number of random starts
    #[arg(long, default_value_t = 1000, value_parser = value_parser!(u64).range(1..=Settings::MOST_TRIALS))]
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
    let simulation = Simulation::new(&network, plan(args, &network, settings)?)?;
    terminal::notes(&simulation.notes);
    let bar = progress::bar(simulation.trials()).with_message("trials");
    let runs = simulation.run(|| bar.inc(1));
    drop(bar);
    if let Some(picture) = picture {
        picture.write(simulation.picture()?)?;
    }
    let remarks = simulation.remarks(&runs, Front::Command);
    let document = Document { settings, first: &runs[0], methods: &runs, remarks: &remarks };
    terminal::answer_on_graph(network.read_as(), json, &document, || {
        summary(&settings, &runs)
            .into_iter()
            .chain(remarks.iter().map(|remark| line("remark", remark)))
            .collect()
    })?;
    Ok(Exit::Done)
}

fn plan(args: &Args, network: &Network, settings: Settings) -> Result<Plan> {
    let mut options = Options::default();
    (options.problem, options.limits) = (args.problem.unwrap_or(network.problem()), args.limiting.limits()?);
    options.weights_select.clone_from(&args.part.weights_select);
    let weights = args.weights.as_ref().map(|name| (name.display().to_string(), Candidate::named(name, "")));
    Ok(Plan { settings, options, weights, momentum: args.momentum })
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
