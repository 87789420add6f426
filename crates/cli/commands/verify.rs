//! `fdc verify`.

use std::path::PathBuf;

use anyhow::Result;
use fdc::{Candidate, Front, Status, Verdict, Verification};
use serde::Serialize;

use super::{Job, Precision};
use crate::exit::Exit;
use crate::report::{self, line, word};
use crate::{progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A `u v weight` list, a matrix W, a file that `solve` wrote, or metropolis, max-degree or best-constant
    /// [default: the graph's closed form]
    #[arg(long, value_name = "FILE|NAME", conflicts_with = "pin")]
    weights: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    precision: Precision,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    result: &'a Verification,
    remarks: Vec<String>,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let (network, mut options, outputs) = args.job.prepare(&mut args.job.files(args.weights.as_ref()))?;
    options.digits = args.precision.digits;
    let candidate = args.weights.as_ref().map_or(Candidate::ClosedForm, |name| Candidate::named(name, ""));
    let result = progress::watched(&options, |options| fdc::verify(&network, &candidate, options))?;
    terminal::notes(&result.notes);
    let saved = outputs.save(&result.optimum.weights, Some(&result.certificate));
    terminal::answer_on_graph(
        network.read_as(),
        json,
        &Document { result: &result, remarks: result.remarks(Front::Command) },
        || summary(&result),
    )?;
    saved.map(|()| match result.verdict {
        Verdict::Optimal => Exit::Done,
        Verdict::Suboptimal | Verdict::Infeasible => Exit::False,
        _ => Exit::Stopped,
    })
}

fn summary(result: &Verification) -> Vec<String> {
    let mut lines = vec![
        line("graph", report::size(result.optimum.weights.network())),
        line("verdict", format!("{} ({})", word(&result.verdict), word(&result.problem))),
    ];
    lines.extend(result.reason.iter().map(|reason| line("reason", reason)));
    lines.extend(rating(result));
    lines.extend(report::proven("the optimum", &result.optimum));
    let finished = result.optimum.status == Status::Optimal;
    if let (Verdict::Suboptimal, Some(excess)) = (result.verdict, result.excess) {
        let bound = if finished { "" } else { "at least " };
        lines.push(line("excess", format!("{bound}{excess:.3e} in SLEM; --output saves better weights")));
    }
    if matches!(result.verdict, Verdict::Suboptimal | Verdict::Infeasible) && result.slem.is_some() {
        let own = result.steps.map_or("does not converge".into(), |steps| steps.to_string());
        let (fewest, best) = (
            report::steps(result.optimum.slem),
            if finished { "at the optimum" } else { "for the best weights found" },
        );
        lines.push(line(
            "steps",
            format!("{own}, against {fewest} {best}, to shrink the error a millionfold"),
        ));
    }
    let nearest = |slem| {
        format!("feasible weights have the SLEM {}; steps: {}", report::slem(slem), report::steps(slem))
    };
    lines.extend(result.nearest_slem.map(|slem| line("nearest", nearest(slem))));
    lines.extend(result.remarks(Front::Command).iter().map(|remark| line("remark", remark)));
    lines
}

/// What is known of the matrix under test.
fn rating(result: &Verification) -> Vec<String> {
    let figure = |label, value: Option<f64>, meaning: &str| {
        value.map(|value| line(label, format!("{} {meaning}", report::slem(value))))
    };
    if result.verdict != Verdict::Infeasible {
        let tested = match result.pinned {
            0 if result.verdict == Verdict::Undecided && result.reason.is_some() => {
                "for the repaired W".into()
            }
            0 => "for the weights under test".into(),
            held => format!("at best, with {} pinned", report::counted(held, "edge")),
        };
        return figure("SLEM", result.slem, &tested).into_iter().collect();
    }
    let average = |kept| line("average", if kept { "is kept by every step" } else { "is not kept" });
    [
        figure("SLEM", result.slem, "for the matrix as it stands, which the bounds below do not cover"),
        figure("norm", result.norm, "for W less the matrix that averages"),
        result.keeps_average.map(average),
    ]
    .into_iter()
    .flatten()
    .collect()
}
