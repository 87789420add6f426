//! `fdc solve`.

use anyhow::Result;
use fdc::{Candidate, Cause, Method, Options, Solution, Weights};
use serde::Serialize;

use super::{Job, Precision};
use crate::exit::Exit;
use crate::report::{self, MILLIONFOLD, line, word};
use crate::{progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    precision: Precision,
}

/// A solution with its graph's size, as `solve` and `batch` print it.
#[derive(Serialize)]
pub(super) struct Record<'a> {
    nodes: usize,
    edges: usize,
    #[serde(flatten)]
    solution: &'a Solution,
}

impl<'a> Record<'a> {
    pub(super) fn of(solution: &'a Solution) -> Self {
        let network = solution.weights.network();
        Self { nodes: network.node_count(), edges: network.edge_count(), solution }
    }
}

/// It is a weights file too, so it carries that format's version.
#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    version: u32,
    #[serde(flatten)]
    record: Record<'a>,
    #[serde(flatten)]
    weights: &'a Weights,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let (network, mut options, outputs) = args.job.prepare(&mut args.job.files(None))?;
    options.digits = args.precision.digits;
    let solution = progress::watched(&options, |options| fdc::solve(&network, options))?;
    let saved = outputs.save(&solution.weights, Some(&solution.certificate));
    let document = Document {
        format: "fdc-weights",
        version: 1,
        record: Record::of(&solution),
        weights: &solution.weights,
    };
    terminal::answer_on_graph(network.read_as(), json, &document, || summary(&solution))?;
    explain_stop(&solution, &options);
    saved.map(|()| solution.status.into())
}

pub(super) fn explain_stop(solution: &Solution, options: &Options) {
    if let Some(cut) = &solution.reason {
        return terminal::tell("note", &format!("{cut}; change the pins"));
    }
    let Some(cause) = solution.cause else { return };
    let engine = word(&solution.engine);
    let cause = match cause {
        _ if solution.lower >= 1.0 - options.tol && solution.upper >= 1.0 => {
            "no convergent weights were found; if edges are pinned, change the pins".into()
        }
        Cause::Interrupted => "interrupted before the tolerance was met".into(),
        Cause::Time if solution.iterations == 0 => {
            format!(
                "one iteration of the {engine} engine, with the proof, would overrun the limit; raise --time-limit"
            )
        }
        Cause::Time => "the time ran out before the tolerance was met; raise --time-limit".into(),
        Cause::Rounding => "rounding errors allow no narrower bracket".into(),
        _ => format!("the {engine} engine stopped gaining before the tolerance was met"),
    };
    // The bracket's share of the gap is never more than the share of extra steps, so the latter is a `--within` too.
    let met = match surplus(solution).filter(|_| solution.digits.is_none()) {
        Some(percent) if percent <= 99.0 => format!(
            ", and meet --within {0}: the weights need at most {0}% more steps than the best",
            report::two_digits(percent)
        ),
        _ => String::new(),
    };
    terminal::tell("note", &format!("{cause}. The bounds still hold{met}"));
}

/// The percentage by which these weights can need more steps than the best, if they converge.
fn surplus(solution: &Solution) -> Option<f64> {
    (solution.upper < 1.0).then(|| 100.0 * (solution.lower.ln() / solution.upper.ln() - 1.0))
}

fn summary(solution: &Solution) -> Vec<String> {
    let network = solution.weights.network();
    let scope = if solution.pinned > 0 { "the optimum with these pins" } else { "the optimum" };
    let gap = 1.0 - solution.slem;
    let gap = if gap > 0.0 && gap < 1e-3 { format!(", a gap of {gap:.4e}") } else { String::new() };
    let mut lines = vec![
        line("graph", report::size(network)),
        line("status", format!("{} ({})", word(&solution.status), word(&solution.problem))),
        line("SLEM", report::slem(solution.slem) + &gap),
    ];
    lines.extend(report::proven(scope, solution));
    let steps = fdc::steps(solution.slem, MILLIONFOLD);
    lines.push(line(
        "steps",
        steps.map_or("these weights do not converge".into(), |steps| {
            let notable =
                surplus(solution).filter(|percent| (0.01..1e6).contains(percent)).map(report::two_digits);
            let more = notable.map(|percent| format!(", at most {percent}% more than the best weights need"));
            format!("{steps} to shrink the error a millionfold{}", more.unwrap_or_default())
        }),
    ));
    // On a large graph this takes about as long as the proof, which a solve that was cut short has no time for.
    let hurried = matches!(solution.cause, Some(Cause::Time | Cause::Interrupted));
    // Metropolis weights do not keep the pins, so they are no rival to weights that do.
    let metropolis = (!hurried && solution.pinned == 0)
        .then(|| Candidate::Method(Method::Metropolis).weights(network)?.slem());
    if let Some((theirs, ours)) =
        metropolis.and_then(Result::ok).and_then(|slem| fdc::steps(slem, MILLIONFOLD)).zip(steps)
    {
        lines.push(line(
            "gain",
            format!(
                "{:.2} times as fast as Metropolis weights, which take {theirs}",
                theirs as f64 / ours as f64
            ),
        ));
    }
    let work = format!(
        "{}, {}",
        report::counted(solution.variables, "variable"),
        report::counted(solution.iterations, "iteration")
    );
    lines.push(line("engine", format!("{}: {work}, {:.3} s", word(&solution.engine), solution.seconds)));
    lines
}
