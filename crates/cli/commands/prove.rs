//! `fdc prove`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fdc::{Conclusion, FamilyFile, LinkWeight, Monitor, Options, Pins, Problem, Proof, Theorem};

use crate::cli::exit::Exit;
use crate::cli::files::{Destination, Files, has_extension};
use crate::cli::flags::{self, Graph};
use crate::cli::report::{self, line, word};
use crate::cli::{progress, terminal};

/// A summary has at most this many rows of weights for each theorem.
const MOST_ROWS: usize = 40;
/// A longer formula gives way to its value, where it has one.
const LONGEST_FORMULA: usize = 100;

/// It takes the flags of the limits only so as to say that it cannot keep them.
#[derive(clap::Args)]
#[command(mut_args = |arg| if arg.get_help_heading() == Some(flags::LIMITS) { arg.hide(true) } else { arg })]
pub(crate) struct Args {
    /// Prove that these weights of one graph are optimal, or that they are not. Each number is taken as exact
    #[arg(long, value_name = "FILE|NAME", conflicts_with = "pin")]
    weights: Option<PathBuf>,
    #[command(flatten)]
    part: flags::WeightsPart,
    /// Each row of the --weights file stands for the whole orbit of its edge
    #[arg(long, requires = "weights")]
    per_orbit: bool,
    /// Prove that the optimum can be reached with the edges of a `u v weight` list held, or that it cannot
    #[arg(long, value_name = "FILE")]
    pin: Option<PathBuf>,
    /// fdla allows negative weights; fmmc keeps every entry of W non-negative [default: a family file's, or else fdla]
    #[arg(long, value_parser = flags::problem())]
    problem: Option<Problem>,
    /// Stop then, with the theorems so far
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Save the family with its formulas as .toml, or the theorems as .tex. May be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Save the proof
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    graph: Graph,
    #[command(flatten)]
    limiting: flags::Limiting,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Exit> {
    let family = family(args)?;
    let mut files =
        Files::reading(args.graph.inputs().into_iter().chain(args.weights.clone()).chain(args.pin.clone()));
    let outputs = args
        .output
        .iter()
        .map(|path| claim(path, family.as_ref(), &mut files))
        .collect::<Result<Vec<_>>>()?;
    let certificate = args.certificate.as_deref().map(|path| files.claim(path)).transpose()?;
    let (subject, proof) = prove(args, family.as_ref())?;
    terminal::notes(&proof.notes);

    let mut saved = Vec::new();
    if let Some(document) = &proof.certificate {
        saved.extend(certificate.map(|destination| destination.write_certificate(document)));
        saved.extend(args.output.iter().zip(&outputs).map(|(path, destination)| {
            match has_extension(path, "tex") {
                true => destination.write(proof.to_latex()),
                false => destination.write(
                    proof.to_family_file().with_context(|| format!("cannot write {}", path.display()))?,
                ),
            }
        }));
    } else if certificate.is_some() || !outputs.is_empty() {
        terminal::tell("note", "the claim was not proven, so no file is written");
    }
    terminal::answer(json, &proof, || summary(subject, &proof))?;
    saved.into_iter().collect::<Result<()>>()?;
    Ok(match proof.verdict {
        Conclusion::Proven => Exit::Done,
        Conclusion::Refuted => Exit::False,
        _ => Exit::Stopped,
    })
}

/// The family that is to be proven, unless the source or a flag shows that it is one graph.
fn family(args: &Args) -> Result<Option<FamilyFile>> {
    let family = FamilyFile::find(&args.graph.source, &args.graph.reading.options())?;
    let flags = [("weights", &args.weights), ("pin", &args.pin), ("masses", &args.graph.masses)];
    let Some((flag, _)) = flags.iter().find(|(_, path)| path.is_some()) else { return Ok(family) };
    ensure!(
        family.is_none_or(|family| family.is_one_member()),
        "{}: --{flag} is about one graph, and this is a family; give each parameter one value, or leave the flag out",
        args.graph.source.display()
    );
    Ok(None)
}

fn claim(path: &Path, family: Option<&FamilyFile>, files: &mut Files) -> Result<Destination> {
    ensure!(
        has_extension(path, "tex") || (family.is_some() && has_extension(path, "toml")),
        "{}: theorems are saved as .tex, and a family also as .toml; end its name in one of those",
        path.display()
    );
    ensure!(
        has_extension(path, "tex") || family.is_some_and(FamilyFile::fits_one_file),
        "{}: one family file cannot hold the formulas of several theorems; give each closed parameter one value, or save .tex",
        path.display()
    );
    files.claim(path)
}

/// It also gives the first line of the summary.
fn prove(args: &Args, family: Option<&FamilyFile>) -> Result<(String, Proof)> {
    let mut options = Options {
        limits: args.limiting.limits()?,
        weights_select: args.part.weights_select.clone(),
        time_limit: args.time_limit,
        monitor: Some(Monitor::new(|_| !progress::interrupted())),
        ..Options::default()
    };
    let Some(family) = family else {
        let network = args.graph.read()?;
        options.problem = args.problem.unwrap_or(network.problem());
        options.pins =
            args.pin.as_ref().map(|path| Pins::read(path, &network)).transpose()?.unwrap_or_default();
        terminal::notes(options.pins.notes());
        let weights = args
            .weights
            .as_deref()
            .map(|name| flags::candidate(Some(name), args.per_orbit, Path::new("")))
            .transpose()?;
        let _bar = progress::ticking("looking for the exact optimum");
        return Ok((
            line("graph", report::size(&network)),
            fdc::prove(&network, weights.as_ref(), &options)?,
        ));
    };
    options.problem = args.problem.unwrap_or(family.problem());
    let bar = progress::ticking("");
    let proof = fdc::prove_family(family, &options, |done, planned| {
        bar.set_length(planned as u64);
        bar.set_position(done as u64);
        bar.set_message(format!("{done} of {}", report::counted(planned, "theorem")));
    })?;
    Ok((line("family", family.name()), proof))
}

fn summary(subject: String, proof: &Proof) -> Vec<String> {
    let mut lines = vec![subject];
    lines.extend(proof.theorems.iter().flat_map(theorem));
    lines.push(line("verdict", format!("{} ({})", word(&proof.verdict), word(&proof.problem))));
    lines.extend(proof.reason.iter().map(|reason| line("reason", reason)));
    lines
}

fn theorem(theorem: &Theorem) -> Vec<String> {
    let mut lines = vec![line("theorem", theorem)];
    let row = |of: &LinkWeight| [of.link.clone(), weight(of)];
    let rows = report::table(["link", "weight"], theorem.weights.iter().take(MOST_ROWS).map(row));
    lines.extend(rows.iter().skip(1).map(|row| line("", row)));
    let more = theorem.weights.len().saturating_sub(MOST_ROWS);
    lines.extend((more > 0).then(|| line("", format!("and {more} more, which --json gives"))));
    lines
}

fn weight(of: &LinkWeight) -> String {
    match (&of.weight, of.value) {
        (Some(formula), Some(value)) if formula.len() > LONGEST_FORMULA => {
            format!("about {value:.12}; --json has the formula")
        }
        (Some(formula), _) => formula.clone(),
        (None, Some(value)) => format!("about {value:.12}; the certificate has the formula"),
        (None, None) => "see the certificate".into(),
    }
}
