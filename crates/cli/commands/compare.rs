//! `fdc compare`.

use std::path::PathBuf;

use anyhow::Result;
use fdc::{Comparison, Method, Speed, Status};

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
    terminal::answer(json, &comparison, || summary(&comparison))?;
    explain_stop(&comparison.optimum, &options);
    Ok(comparison.optimum.status.into())
}

fn summary(comparison: &Comparison) -> Vec<String> {
    let unfinished = comparison.optimum.status != Status::Optimal;
    let row = |speed: &Speed| {
        [
            if unfinished && speed.method == Method::Optimal { "best so far" } else { speed.method.name() }
                .into(),
            report::slem(speed.slem),
            speed.steps.map_or("does not converge".into(), |steps| steps.to_string()),
            speed.ratio.map_or("-".into(), |ratio| format!("{ratio:.2}")),
        ]
    };
    let steps = format!("steps to {:e}", comparison.accuracy);
    report::table(["method", "SLEM", &steps, "ratio to optimal"], comparison.methods.iter().map(row))
}
