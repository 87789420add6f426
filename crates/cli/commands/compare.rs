//! `fdc compare`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use fdc::{Candidate, Comparison, Method, Options, Problem, Speed, Status};

use super::Job;
use super::solve::explain_stop;
use crate::cli::exit::Exit;
use crate::cli::report::{self, line};
use crate::cli::{flags, plot, progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Set these weights beside the others, as the method `given`: a file as for `verify`, or closed-form
    #[arg(long, value_name = "FILE|NAME")]
    weights: Option<PathBuf>,
    #[command(flatten)]
    part: flags::WeightsPart,
    /// The method whose weights --output saves [default: optimal]
    #[arg(long, requires = "output", value_parser = ["optimal", "metropolis", "max-degree", "best-constant", "given"])]
    method: Option<String>,
    /// Count the steps that shrink the error by this factor
    #[arg(long, value_name = "X", default_value = "1e-6", allow_negative_numbers = true)]
    accuracy: f64,
    /// Draw each method's error against steps, or under connectivity against time, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let saved = args.method.as_deref().unwrap_or(Method::Optimal.name());
    ensure!(
        saved != Method::Given.name() || args.weights.is_some(),
        "no weights are given; add --weights, or drop --method"
    );
    let mut files = args.job.files(args.weights.as_ref());
    let picture = files.claim_picture(args.plot.as_ref())?;
    let (network, mut options, outputs) = args.job.prepare(&mut files)?;
    options.weights_select.clone_from(&args.part.weights_select);
    ensure!(
        saved != Method::MaxDegree.name() || options.problem.has_slem(),
        "connectivity has one constant method; pass --method best-constant"
    );
    let given = args.weights.as_ref().map(|name| Candidate::named(name, ""));
    let comparison = progress::watched(&options, |options| {
        fdc::compare_with(&network, given.as_ref(), args.accuracy, options)
    })?;
    comparison.methods.iter().for_each(|speed| terminal::notes(speed.weights.notes()));
    let chosen = comparison.methods.iter().find(|speed| speed.method.name() == saved);
    outputs.save(chosen.map(|speed| &speed.weights), Some(&comparison.optimum.certificate))?;
    if let Some(picture) = picture {
        picture.write(plot::errors(&comparison)?)?;
    }
    terminal::answer_on_graph(network.read_as(), json, &comparison, || summary(&comparison, &options))?;
    explain_stop(&comparison.optimum, &options);
    Ok(comparison.optimum.status.into())
}

fn summary(comparison: &Comparison, options: &Options) -> Vec<String> {
    let (optimum, problem) = (&comparison.optimum, comparison.optimum.problem);
    let best = match (optimum.status, optimum.pinned > 0) {
        (Status::Stopped, true) => "pinned, best so far",
        (Status::Stopped, false) => "best so far",
        (_, true) => "pinned",
        (_, false) => Method::Optimal.name(),
    };
    let or_dash = |figure: Option<String>| figure.unwrap_or("-".into());
    let row = |speed: &Speed| {
        let (name, figures) =
            (if speed.method == Method::Optimal { best } else { speed.name }, &speed.figures);
        let needed = match figures.lambda2 {
            Some(lambda2) => Some(-comparison.accuracy.ln() / lambda2)
                .filter(|time| time.is_finite())
                .map(|time| format!("{time:.2}")),
            None => speed.steps.map(|steps| steps.to_string()),
        };
        [
            format!("{name}{}", if speed.feasible { "" } else { " (infeasible)" }),
            report::figure(problem, figures.lambda2.unwrap_or(speed.slem)),
            needed.unwrap_or("does not converge".into()),
            or_dash(speed.ratio.map(|ratio| format!("{ratio:.2}"))),
            or_dash(figures.condition.map(|condition| format!("{condition:.2}"))),
            or_dash(figures.momentum.map(|momentum| format!("{momentum:.4}"))),
            or_dash(
                figures
                    .momentum_rate
                    .and_then(|rate| fdc::steps(rate, comparison.accuracy))
                    .map(|steps| steps.to_string()),
            ),
        ]
    };
    let needed =
        format!("{} to {:e}", if problem.has_slem() { "steps" } else { "time" }, comparison.accuracy);
    let header = [
        "method",
        report::name(problem),
        &needed,
        &format!("ratio to {best}"),
        "κ",
        "momentum",
        "steps with it",
    ];
    let mut lines = report::table(header, comparison.methods.iter().map(row));
    if comparison.methods.iter().any(|speed| !speed.feasible) {
        let rules = [
            (problem == Problem::Fmmc, "make an entry of W negative"),
            (optimum.pinned > 0, "do not keep the pins"),
            (
                !options.limits.is_empty() || (problem != Problem::Fmmc && optimum.pinned == 0),
                "break a limit",
            ),
        ];
        let broken: Vec<_> = rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1).collect();
        lines.push(format!(
            "infeasible weights {}, so they may be faster than any that are allowed",
            broken.join(", or ")
        ));
    }
    lines.extend(
        optimum
            .reason
            .iter()
            .filter(|_| optimum.status == Status::Infeasible)
            .map(|reason| line("reason", reason)),
    );
    lines
}
