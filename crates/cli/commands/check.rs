//! `fdc check`.

use std::path::PathBuf;

use anyhow::Result;
use fdc::{Check, Validity};
use serde::Serialize;

use crate::cli::exit::Exit;
use crate::cli::report::{self, line, word};
use crate::cli::terminal;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A file that --certificate saved, or `-` for standard input
    certificate: PathBuf,
}

#[derive(Serialize)]
struct Document<'a> {
    valid: bool,
    #[serde(flatten)]
    check: &'a Check,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let check = fdc::check_file(&args.certificate)?;
    terminal::answer(json, &Document { valid: check.validity == Validity::Valid, check: &check }, || {
        summary(&check)
    })?;
    Ok(match check.validity {
        Validity::Valid => Exit::Done,
        Validity::Invalid => Exit::False,
        _ => Exit::Stopped,
    })
}

fn summary(check: &Check) -> Vec<String> {
    let mut lines = vec![line("verdict", word(&check.validity))];
    lines.extend(check.reason.iter().map(|reason| line("reason", reason)));
    lines.extend(check.theorems.iter().map(|theorem| line("proven", theorem)));
    if let Some(subject) = check.subject.as_ref().filter(|_| check.infeasible) {
        lines.extend([line("about", subject), line("proven", report::CONFLICT)]);
    }
    if let (Some(lower), Some(upper), Some(subject)) = (check.lower, check.upper, &check.subject) {
        lines.push(line("about", subject));
        lines.extend(match &check.digits {
            Some(bounds) => report::proven_exactly("the optimum", &bounds.lower, &bounds.upper),
            None => vec![line(
                "proven",
                format!(
                    "the optimum is in {}",
                    report::bracket_for(check.problem.unwrap_or_default(), lower, upper)
                ),
            )],
        });
    }
    lines
}
