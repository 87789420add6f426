//! `fdc suite`: results that must stay true, kept in a TOML file.

mod file;
mod found;
mod judge;
mod junit;
mod optimum;
mod record;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fdc_formats::text;
use judge::Outcome;
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::files::Files;
use crate::cli::{progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The suite. Paths in it start from its folder
    file: PathBuf,
    /// Fill in the expected values that are missing. Values that are there are checked, and never changed
    #[arg(long)]
    record: bool,
    /// Write a JUnit report, for a CI
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let (name, folder, mut notes) =
        (text::display(&args.file), args.file.parent().unwrap_or(Path::new("")), Vec::new());
    let source = text::read(&args.file, &mut notes)?;
    terminal::notes(&notes);
    let cases = file::parse(&source, args.record).with_context(|| name.clone())?;
    let inputs = cases.iter().flat_map(|case| case.inputs(folder)).chain([args.file.clone()]);
    let junit = args.junit.as_deref().map(|path| Files::reading(inputs).claim(path)).transpose()?;
    ensure!(!args.record || args.file.is_file(), "--record needs a file to write to, not {name}");
    let rewritten = args.record.then(|| Files::reading([]).claim(&args.file)).transpose()?;

    let graphs = cases
        .iter()
        .enumerate()
        .flat_map(|(place, case)| case.graphs.iter().map(move |graph| (place, case, graph)));
    let bar = progress::bar(graphs.clone().count() as u64).with_message("cases");
    let outcomes: Vec<_> =
        bar.wrap_iter(graphs).map(|(place, case, graph)| judge::run(place, case, graph, folder)).collect();
    drop(bar);

    let recorded = outcomes.iter().filter(|outcome| outcome.finding.is_some()).count();
    if let Some(file) = rewritten.filter(|_| recorded > 0) {
        ensure!(
            text::read(&args.file, &mut notes)? == source,
            "{name} changed while it ran, so nothing was recorded; run it again"
        );
        file.write(record::fill(&source, &std::fs::read(&args.file)?, &cases, &outcomes)?)?;
    }
    junit.iter().try_for_each(|file| file.write(junit::report(&name, &outcomes)))?;
    let failed = outcomes.iter().filter(|outcome| !outcome.passed).count();
    let document = json!({ "passed": outcomes.len() - failed, "failed": failed, "recorded": recorded, "cases": outcomes });
    terminal::answer(json, &document, || summary(&outcomes, failed, args.record.then_some(recorded)))?;
    Ok(if failed == 0 { Exit::Done } else { Exit::False })
}

fn summary(outcomes: &[Outcome], failed: usize, recorded: Option<usize>) -> Vec<String> {
    let failure = |outcome: &Outcome| {
        [
            format!("FAILED {} (line {})", outcome.name, outcome.line),
            format!("    expected {}", outcome.expected),
            format!("    found    {}", outcome.found),
        ]
    };
    let mut lines: Vec<_> = outcomes.iter().filter(|outcome| !outcome.passed).flat_map(failure).collect();
    lines.push(format!(
        "{} passed, {failed} failed{}",
        outcomes.len() - failed,
        recorded.map_or(String::new(), |count| format!(", {count} recorded"))
    ));
    lines
}
