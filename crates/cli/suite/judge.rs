//! Runs one graph of one case.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use fdc::{FamilyFile, Front, Masses, Network, Options, Pins, Problem, ReadOptions, Solution, Verification};
use fdc_problem::share;
use serde::Serialize;

use super::file::Case;
use super::found::{Finding, Found};
use crate::cli::{flags, report, terminal};

#[derive(Serialize)]
pub(super) struct Outcome {
    pub(super) name: String,
    pub(super) graph: String,
    pub(super) line: usize,
    pub(super) passed: bool,
    pub(super) expected: String,
    pub(super) found: String,
    /// Why a pass says little.
    warning: Option<String>,
    pub(super) seconds: f64,
    /// The case's place in the suite.
    #[serde(skip)]
    pub(super) case: usize,
    #[serde(skip)]
    pub(super) finding: Option<Finding>,
}

fn reading(case: &Case, folder: &Path) -> Result<ReadOptions> {
    let mut reading = case.reading()?.options();
    reading.folder = folder.to_owned();
    Ok(reading)
}

fn read(case: &Case, graph: &str, folder: &Path) -> Result<Network> {
    let mut network = Network::read(graph, &reading(case, folder)?)?;
    if let Some(masses) = &case.masses {
        network = network.with_masses(&Masses::named(masses, folder))?;
    }
    network
        .notes_for(Front::Command)
        .iter()
        .for_each(|note| terminal::tell("note", &format!("{graph}: {note}")));
    Ok(network)
}

/// `problem` holds unless the case names one.
fn unpinned(case: &Case, problem: Problem, folder: &Path, tolerance: Option<f64>) -> Result<Options> {
    let mut options = Options::default();
    (options.problem, options.engine, options.symmetry) =
        (case.problem.unwrap_or(problem), case.engine, case.symmetry);
    (options.within, options.digits, options.tol) =
        (case.within, case.digits(), tolerance.unwrap_or(options.tol));
    options.weights_select.clone_from(&case.weights_select);
    options.limits = case.limiting().read_in(folder, "")?;
    Ok(options)
}

fn options(case: &Case, network: &Network, folder: &Path, tolerance: Option<f64>) -> Result<Options> {
    let mut options = unpinned(case, network.problem(), folder, tolerance)?;
    options.pins =
        case.pin.as_ref().map_or(Ok(Pins::default()), |pin| Pins::read(folder.join(pin), network))?;
    Ok(options)
}

fn verify(case: &Case, network: &Network, folder: &Path, options: &Options) -> Result<Verification> {
    let candidate = flags::candidate(case.weights.as_deref().map(Path::new), case.per_orbit, folder)?;
    Ok(fdc::verify(network, &candidate, options)?)
}

fn compute(case: &Case, network: &Network, folder: &Path, tolerance: Option<f64>) -> Result<Found> {
    let mut options = options(case, network, folder, tolerance)?;
    let verification = case.verifies().then(|| verify(case, network, folder, &options)).transpose()?;
    options.tol = Options::default().tol.min(share::HELD * options.tol);
    let mut solution = case.solves().then(|| fdc::solve(network, &options)).transpose()?;
    // A case's tolerance is on λ₂ as it stands, and a solve's is in units of the mean weight.
    if let Some(mean) =
        solution.as_ref().map(mean_weight).filter(|&mean| !options.problem.has_slem() && mean > 2.0)
    {
        options.tol /= mean;
        solution = Some(fdc::solve(network, &options)?);
    }
    Ok(Found { solution, verification, tolerance, verdict_at_default: false })
}

fn mean_weight(solution: &Solution) -> f64 {
    solution.weights.values().iter().sum::<f64>() / solution.weights.values().len() as f64
}

/// A case that holds only a verdict may be about all the members that `verify` tries.
fn whole_family(case: &Case, graph: &str, folder: &Path) -> Result<Option<FamilyFile>> {
    let reading = reading(case, folder)?;
    let family = FamilyFile::named_by(graph, &reading).filter(|_| case.holds_only_a_claims_verdict(graph));
    Ok(family
        .map(|_| FamilyFile::read(graph, &reading))
        .transpose()?
        .filter(|family| !family.is_one_member()))
}

/// Where the gap needs a tolerance to be recorded, the case is run again as it will be run from then on.
fn find(case: &Case, graph: &str, folder: &Path) -> Result<Found> {
    if let Some(family) = whole_family(case, graph, folder)? {
        let tolerance = case.stated_tolerance(graph);
        let verification = Some(fdc::verify_family(
            &family,
            &unpinned(case, family.problem(), folder, tolerance)?,
            |_, _| (),
        )?);
        return Ok(Found { solution: None, verification, tolerance, verdict_at_default: false });
    }
    let network = read(case, graph, folder)?;
    let found = compute(case, &network, folder, case.stated_tolerance(graph))?;
    if let Some(needed) = found.needed_tolerance(case, graph) {
        return compute(case, &network, folder, Some(needed));
    }
    // Stored suites may state a tolerance that is meant for the optimum alone, and they must keep passing.
    if found.tolerance.is_some() && case.optimum(graph).is_some() && !found.has_verdict_of(case, graph) {
        let usual = verify(case, &network, folder, &options(case, &network, folder, None)?)?;
        if case.verdict(graph) == Some(usual.verdict) {
            return Ok(Found { verification: Some(usual), verdict_at_default: true, ..found });
        }
    }
    Ok(found)
}

fn expectation(case: &Case, graph: &str) -> String {
    let [optimum, slem] = [("optimum", case.optimum(graph)), ("SLEM", case.slem(graph))]
        .map(|(name, value)| value.map(|value| format!("{name} {value} ± {}", case.shown_tolerance(graph))));
    let root = case.polynomial(graph).map(|polynomial| format!("a root of {}", polynomial.written_in('s')));
    let verdict = case.verdict(graph).map(|verdict| format!("verdict {}", report::word(&verdict)));
    let refusal = case.refusal.as_ref().map(|word| format!("a refusal that says {word:?}"));
    let status = case.is_infeasible().then(|| "limits that conflict".into());
    let parts: Vec<_> = [optimum, root, status, verdict, slem, refusal].into_iter().flatten().collect();
    if parts.is_empty() { "a result to record".into() } else { parts.join(", ") }
}

pub(super) fn run(place: usize, case: &Case, graph: &str, folder: &Path) -> Outcome {
    let started = Instant::now();
    let found = find(case, graph, folder);
    let warning = found.as_ref().ok().and_then(|found| found.warning(case, graph));
    warning
        .iter()
        .for_each(|warning| terminal::tell("warning", &format!("{graph} (line {}): {warning}", case.line)));
    let (passed, found, finding) = match (found, &case.refusal) {
        (Err(error), refusal) => {
            let error = terminal::describe(&error);
            // The graph's own name must not supply the word.
            let message = error.replace(graph, "").to_lowercase();
            (
                refusal.as_ref().is_some_and(|word| message.contains(&word.to_lowercase())),
                format!("a refusal: {error}"),
                None,
            )
        }
        (Ok(found), Some(_)) => (false, found.describe(case, graph), None),
        (Ok(found), None) => {
            let missing = found.missing_from(case, graph);
            let passed = found.meets(case, graph, &missing);
            (
                passed,
                found.describe(case, graph),
                Some(missing).filter(|missing| passed && !missing.is_empty()),
            )
        }
    };
    Outcome {
        name: case.name.as_ref().map_or(graph.into(), |name| format!("{name}: {graph}")),
        graph: graph.into(),
        line: case.line,
        expected: expectation(case, graph),
        seconds: started.elapsed().as_secs_f64(),
        case: place,
        passed,
        warning,
        found,
        finding,
    }
}
