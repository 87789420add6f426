//! `fdc verify`.

use std::path::PathBuf;

use anyhow::Result;
use fdc::{Candidate, Verdict, Verification};

use super::Job;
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
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let (network, options, outputs) = args.job.prepare(&mut args.job.files(args.weights.as_ref()))?;
    let candidate = args.weights.as_ref().map_or(Candidate::ClosedForm, |name| Candidate::named(name, ""));
    let result = progress::watched(&options, |options| fdc::verify(&network, &candidate, options))?;
    terminal::notes(&result.notes);
    let saved = outputs.save(&result.optimum.weights, Some(&result.certificate));
    terminal::answer(json, &result, || summary(&result))?;
    saved.map(|()| match result.verdict {
        Verdict::Optimal => Exit::Done,
        Verdict::Suboptimal | Verdict::Infeasible => Exit::False,
        _ => Exit::Stopped,
    })
}

fn summary(result: &Verification) -> Vec<String> {
    let mut lines = vec![
        line("graph", report::size(result.optimum.weights.network())),
        line("verdict", word(&result.verdict)),
    ];
    lines.extend(result.reason.iter().map(|reason| line("reason", reason)));
    let tested = match result.pinned {
        0 => "for the weights under test".into(),
        held => format!("at best, with {} pinned", report::counted(held, "edge")),
    };
    lines.extend(result.slem.map(|slem| line("SLEM", format!("{} {tested}", report::slem(slem)))));
    lines.push(line("proven", format!("the optimum is in {}", report::bracket(result.lower, result.upper))));
    match (result.verdict, result.slem.zip(result.excess)) {
        (Verdict::Suboptimal, Some((slem, excess))) => lines.extend([
            line("excess", format!("{excess:.3e} in SLEM; --output saves better weights")),
            line(
                "steps",
                format!(
                    "{}, against {} at the optimum, to shrink the error a millionfold",
                    report::steps(slem),
                    report::steps(result.optimum.slem)
                ),
            ),
        ]),
        (Verdict::Undecided, _) => lines.push(line("next", "raise --time-limit, or --tol and --rtol")),
        _ => {}
    }
    lines
}
