//! `fdc solve`.

use anyhow::Result;
use fdc::{Candidate, Method, Options, Solution, Status, Weights};
use serde::Serialize;

pub(crate) use super::Job as Args;
use crate::exit::Exit;
use crate::report::{self, MILLIONFOLD, line, word};
use crate::{progress, terminal};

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
    let (network, options, outputs) = args.prepare(&mut args.files(None))?;
    let solution = progress::watched(&options, |options| fdc::solve(&network, options))?;
    let saved = outputs.save(&solution.weights, Some(&solution.certificate));
    let document = Document {
        format: "fdc-weights",
        version: 1,
        record: Record::of(&solution),
        weights: &solution.weights,
    };
    terminal::answer(json, &document, || summary(&solution, args.solving.pin.is_some()))?;
    explain_stop(&solution, &options);
    saved.map(|()| solution.status.into())
}

pub(super) fn explain_stop(solution: &Solution, options: &Options) {
    if solution.status == Status::Optimal {
        return;
    }
    let cause = match options.time_limit {
        _ if solution.lower >= 1.0 - options.tol && solution.upper >= 1.0 => {
            "no convergent weights were found; if edges are pinned, change the pins"
        }
        _ if progress::interrupted() => "interrupted before the tolerance was met",
        Some(_) => "the tolerance was not met; raise --time-limit, or --tol and --rtol",
        None => "rounding errors allow no narrower bracket; raise --tol and --rtol",
    };
    terminal::tell("note", &format!("{cause}. The bounds still hold"));
}

fn summary(solution: &Solution, pinned: bool) -> Vec<String> {
    let network = solution.weights.network();
    let scope = if pinned { "the optimum with these pins" } else { "the optimum" };
    let mut lines = vec![
        line("graph", report::size(network)),
        line("status", format!("{} ({})", word(&solution.status), word(&solution.problem))),
        line("SLEM", report::slem(solution.slem)),
        line("proven", format!("{scope} is in {}", report::bracket(solution.lower, solution.upper))),
    ];
    let steps = fdc::steps(solution.slem, MILLIONFOLD);
    lines.push(line(
        "steps",
        steps.map_or("these weights do not converge".into(), |steps| {
            format!("{steps} to shrink the error a millionfold")
        }),
    ));
    let metropolis =
        Candidate::Method(Method::Metropolis).weights(network).and_then(|weights| weights.slem());
    if let Some((theirs, ours)) = metropolis.ok().and_then(|slem| fdc::steps(slem, MILLIONFOLD)).zip(steps) {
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
