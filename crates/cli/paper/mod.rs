//! `fdc paper`: recomputes what Jafarizadeh and Jamalipour print, and judges each claim.

mod branches;
mod claim;
mod closed_forms;
mod html;
mod k_max;
mod printed;
mod quantized;
mod spectra;
mod theorems;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use claim::{Findings, Verdict};
use printed::Printed;
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::files::Files;
use crate::cli::{progress, report, terminal};

const REPORT: &str = "report.html";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write an HTML report there, with the figures, the tables as CSV and the certificates beside it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The random starts for each entry of Tables 3 to 5 [default: the paper's 10000]. With that many or more,
    /// an entry whose verdict is close gets further ones
    #[arg(long, value_parser = clap::value_parser!(u64).range(100..=10_000_000))]
    trials: Option<u64>,
    /// The seed of those trials
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    if let Some(folder) = &args.out {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        Files::reading([]).claim(&folder.join(REPORT))?;
    }
    let printed = Printed::load()?;
    let trials = args.trials.unwrap_or(printed.trials);
    let mut findings = Findings { theorems: theorems::prove()?, ..Findings::default() };
    let bar = progress::bar(5).with_message("recomputing the paper");
    for section in [closed_forms::judge, k_max::judge, branches::judge, spectra::judge] {
        section(&printed, &mut findings)?;
        bar.inc(1);
    }
    quantized::judge(&printed, trials, args.seed, &mut findings)?;
    drop(bar);
    args.out.iter().try_for_each(|folder| save(&findings, folder))?;
    let document = json!({ "trials": trials, "seed": args.seed, "claims": findings.claims, "theorems": findings.theorems });
    terminal::answer(json, &document, || summary(&findings, args.out.as_deref()))?;
    Ok(Exit::Done)
}

fn save(findings: &Findings, folder: &Path) -> Result<()> {
    let mut files = Files::reading([]);
    let tables = findings.tables.iter().map(|table| (format!("{}.csv", table.name), table.csv()));
    let figures = findings.figures.iter().map(|figure| (format!("{}.svg", figure.name), figure.svg.clone()));
    let certificates = findings.claims.iter().flat_map(|claim| {
        claim.certificates.iter().cloned().zip(claim.proofs.iter().map(fdc::Certificate::to_json))
    });
    let theorems = findings.theorems.iter().map(|of| (of.certificate.clone(), of.proof.to_json()));
    let mut contents = tables
        .chain(figures)
        .chain(certificates)
        .chain(theorems)
        .chain([(REPORT.into(), html::report(findings))]);
    contents.try_for_each(|(name, content)| files.claim(&folder.join(name))?.write(content))
}

fn summary(findings: &Findings, folder: Option<&Path>) -> Vec<String> {
    let mut lines = Vec::new();
    for claim in &findings.claims {
        let verdict = report::word(&claim.verdict);
        // The many entries of the simulated tables get one line each, unless they disagree.
        if claim.verdict == Verdict::WithinSamplingError && claim.id.starts_with("table") {
            lines.push(format!(
                "{}: {verdict} (printed {}; ours {})",
                claim.id, claim.printed, claim.computed
            ));
        } else {
            lines.extend([
                format!("{}: {verdict}", claim.id),
                format!("    printed  {}", claim.printed),
                format!("    ours     {}", claim.computed),
            ]);
            lines.extend(claim.optima.iter().map(|optimum| format!("    optimum  {optimum}")));
        }
    }
    for theorems in &findings.theorems {
        lines.push(format!("{}: {}", theorems.id, theorems.statement));
        lines.extend(theorems.lines().iter().map(|line| format!("    {line}")));
    }
    lines.extend([String::new(), findings.tally()]);
    lines.extend(folder.map(|folder| format!("The report is {}", folder.join(REPORT).display())));
    lines
}
