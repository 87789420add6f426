//! `fdc compare`.

use std::path::PathBuf;

use anyhow::Result;
use fdc::{Comparison, Method, Problem, Speed, Status};

use super::Job;
use super::solve::explain_stop;
use crate::exit::Exit;
use crate::{plot, progress, report, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Count the steps that shrink the error by this factor
    #[arg(long, value_name = "X", default_value = "1e-6", allow_negative_numbers = true)]
    accuracy: f64,
    /// Draw each method's error against steps, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let mut files = args.job.files(None);
    let picture = files.claim_picture(args.plot.as_ref())?;
    let (network, options, outputs) = args.job.prepare(&mut files)?;
    let comparison = progress::watched(&options, |options| fdc::compare(&network, args.accuracy, options))?;
    outputs.save(&comparison.optimum.weights, Some(&comparison.optimum.certificate))?;
    if let Some(picture) = picture {
        picture.write(plot::errors(&comparison)?)?;
    }
    terminal::answer_on_graph(network.read_as(), json, &comparison, || summary(&comparison))?;
    explain_stop(&comparison.optimum, &options);
    Ok(comparison.optimum.status.into())
}

fn summary(comparison: &Comparison) -> Vec<String> {
    let pinned = comparison.methods[0].name != Method::Optimal.name();
    let best = match (comparison.optimum.status == Status::Optimal, pinned) {
        (true, _) => comparison.methods[0].name,
        (false, true) => "pinned, best so far",
        (false, false) => "best so far",
    };
    let row = |speed: &Speed| {
        let name = if speed.method == Method::Optimal { best } else { speed.name };
        [
            format!("{name}{}", if speed.feasible { "" } else { " (infeasible)" }),
            report::slem(speed.slem),
            speed.steps.map_or("does not converge".into(), |steps| steps.to_string()),
            speed.ratio.map_or("-".into(), |ratio| format!("{ratio:.2}")),
        ]
    };
    let (steps, ratio) = (format!("steps to {:e}", comparison.accuracy), format!("ratio to {best}"));
    let mut lines = report::table(["method", "SLEM", &steps, &ratio], comparison.methods.iter().map(row));
    if comparison.methods.iter().any(|speed| !speed.feasible) {
        let rules = [
            (comparison.optimum.problem == Problem::Fmmc, "make an entry of W negative"),
            (pinned, "do not keep the pins"),
        ];
        let broken: Vec<_> = rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1).collect();
        lines.push(format!(
            "infeasible weights {}, so they may be faster than any that are allowed",
            broken.join(", or ")
        ));
    }
    lines
}
