//! `fdc solve`.

use anyhow::Result;
use fdc::{Candidate, Cause, Method, Options, Solution, Status, Weights};
use serde::Serialize;

use super::{Job, Precision};
use crate::cli::exit::Exit;
use crate::cli::report::{self, MILLIONFOLD, line, word};
use crate::cli::{progress, terminal};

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
    let saved = outputs.save(report::weights(&solution), Some(&solution.certificate));
    let document = Document {
        format: "fdc-weights",
        version: 1,
        record: Record::of(&solution),
        weights: &solution.weights,
    };
    terminal::answer_on_graph(network.read_as(), json, &document, || summary(&solution, &options))?;
    explain_stop(&solution, &options);
    saved.map(|()| solution.status.into())
}

pub(super) fn explain_stop(solution: &Solution, options: &Options) {
    let (has_slem, chosen) =
        (solution.problem.has_slem(), if options.limits.is_empty() { "pins" } else { "limits" });
    if let Some(cut) = solution.reason.as_ref().filter(|_| solution.status != Status::Infeasible) {
        return terminal::tell("note", &format!("{cut}; change the {chosen}"));
    }
    let Some(cause) = solution.cause else { return };
    let engine = word(&solution.engine);
    let cause = match cause {
        _ if has_slem && solution.lower >= 1.0 - options.tol && solution.upper >= 1.0 => {
            "no convergent weights were found; if edges are pinned, change the pins".into()
        }
        Cause::Interrupted => "interrupted before the tolerance was met".into(),
        Cause::Time if solution.iterations == 0 => {
            format!(
                "one iteration of the {engine} engine, with the proof, would overrun the limit; raise --time-limit"
            )
        }
        Cause::Time => "the time ran out before the tolerance was met; raise --time-limit".into(),
        Cause::Memory if has_slem && solution.upper >= 1.0 => {
            "the weights were kept, but their proof does not fit in memory; run `fdc verify` on them with more".into()
        }
        Cause::Memory => "there is too little memory for a narrower bracket; give it more".into(),
        Cause::Rounding => "rounding errors allow no narrower bracket".into(),
        _ => format!("the {engine} engine stopped gaining before the tolerance was met"),
    };
    // The bracket's share of the gap is never more than the share of extra steps, so the latter is a `--within` too.
    let met = match surplus(solution).filter(|_| solution.digits.is_none()) {
        Some(percent) if percent <= 99.0 && !has_slem => {
            format!(", and meet --within {}", report::two_digits(percent))
        }
        Some(percent) if percent <= 99.0 => format!(
            ", and meet --within {0}: the weights need at most {0}% more steps than the best",
            report::two_digits(percent)
        ),
        _ => String::new(),
    };
    terminal::tell("note", &format!("{cause}. The bounds still hold{met}"));
}

/// The percentage by which these weights can need more steps, or more time, than the best, if they converge.
fn surplus(solution: &Solution) -> Option<f64> {
    match solution.problem.has_slem() {
        true => (solution.upper < 1.0).then(|| 100.0 * (solution.lower.ln() / solution.upper.ln() - 1.0)),
        false => (solution.lower > 0.0).then(|| 100.0 * (solution.upper / solution.lower - 1.0)),
    }
}

fn summary(solution: &Solution, options: &Options) -> Vec<String> {
    let mut lines = vec![
        line("graph", report::size(solution.weights.network())),
        line("status", format!("{} ({})", word(&solution.status), word(&solution.problem))),
    ];
    if solution.status == Status::Infeasible {
        lines.extend(
            solution
                .reason
                .iter()
                .map(|reason| line("reason", reason))
                .chain([line("proven", report::CONFLICT)]),
        );
        return lines;
    }
    let scope = match (options.limits.is_empty(), solution.pinned) {
        (true, 0) => "the optimum",
        (true, _) => "the optimum with these pins",
        (false, _) => "the optimum within these limits",
    };
    let gap = 1.0 - solution.slem;
    let gap = if gap > 0.0 && gap < 1e-3 { format!(", a gap of {gap:.4e}") } else { String::new() };
    let figure = report::figure(solution.problem, report::achieved(solution));
    lines.push(line(report::name(solution.problem), figure + &gap));
    lines.extend(report::proven(scope, solution));
    lines.extend(solution.problem.has_slem().then(|| line("steps", steps(solution))));
    // On a large graph this takes about as long as the proof, which a solve that was cut short has no time for.
    let hurried = matches!(solution.cause, Some(Cause::Time | Cause::Interrupted));
    lines.extend((!hurried).then(|| gain(solution, options)).flatten().map(|gain| line("gain", gain)));
    lines.extend(report::figures(&solution.figures));
    let work = format!(
        "{}, {}",
        report::counted(solution.variables, "variable"),
        report::counted(solution.iterations, "iteration")
    );
    lines.push(line("engine", format!("{}: {work}, {:.3} s", word(&solution.engine), solution.seconds)));
    lines
}

fn steps(solution: &Solution) -> String {
    let Some(steps) = fdc::steps(solution.slem, MILLIONFOLD) else {
        return "these weights do not converge".into();
    };
    let notable = surplus(solution).filter(|percent| (0.01..1e6).contains(percent)).map(report::two_digits);
    let more = notable.map(|percent| format!(", at most {percent}% more than the best weights need"));
    format!("{steps} to shrink the error a millionfold{}", more.unwrap_or_default())
}

/// Sets the weights against the usual ones, unless those could break a pin or a limit, and so are no rival.
fn gain(solution: &Solution, options: &Options) -> Option<String> {
    let (network, limits) = (solution.weights.network(), &options.limits);
    if let Some(lambda2) = solution.figures.lambda2 {
        let even = (solution.pinned == 0 && limits.edge_weights.is_none())
            .then_some(Candidate::Method(Method::BestConstant))?;
        let theirs = even.weights_for(network, options).and_then(|weights| weights.figures()).ok()?.lambda2?;
        let shown = report::figure(solution.problem, theirs);
        return (theirs > 0.0)
            .then(|| format!("{:.2} times the λ₂ of equal weights, which is {shown}", lambda2 / theirs));
    }
    (solution.pinned == 0 && limits.is_empty()).then_some(())?;
    let metropolis = Candidate::Method(Method::Metropolis).weights_for(network, options).ok()?.slem().ok()?;
    let (theirs, ours) = fdc::steps(metropolis, MILLIONFOLD).zip(fdc::steps(solution.slem, MILLIONFOLD))?;
    Some(format!(
        "{:.2} times as fast as Metropolis weights, which take {theirs}",
        theirs as f64 / ours as f64
    ))
}
