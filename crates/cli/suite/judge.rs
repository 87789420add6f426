//! Runs one graph of one case.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use fdc::{Candidate, Front, Masses, Network, Options, Pins, Solution, Status, Verdict};
use serde::Serialize;

use super::file::Case;
use super::optimum::{Number, bracket};
use crate::{report, terminal};

/// The values that a case lacked, for `--record`.
#[derive(Default)]
pub(super) struct Finding {
    pub(super) optimum: Option<Number>,
    pub(super) verdict: Option<Verdict>,
}

#[derive(Serialize)]
pub(super) struct Outcome {
    pub(super) name: String,
    pub(super) graph: String,
    pub(super) line: usize,
    pub(super) passed: bool,
    pub(super) expected: String,
    pub(super) found: String,
    pub(super) seconds: f64,
    /// The case's place in the suite.
    #[serde(skip)]
    pub(super) case: usize,
    #[serde(skip)]
    pub(super) finding: Option<Finding>,
}

/// What the solves gave.
struct Found {
    solution: Option<Solution>,
    verdict: Option<Verdict>,
}

fn compute(case: &Case, graph: &str, folder: &Path) -> Result<Found> {
    let mut reading = case.reading()?.options();
    reading.folder = folder.to_owned();
    let mut network = Network::read(graph, &reading)?;
    if let Some(masses) = &case.masses {
        network = network.with_masses(&Masses::named(masses, folder))?;
    }
    network
        .notes_for(Front::Command)
        .iter()
        .for_each(|note| terminal::tell("note", &format!("{graph}: {note}")));
    let mut options = Options::default();
    (options.problem, options.engine, options.symmetry) = (case.problem, case.engine, case.symmetry);
    (options.within, options.digits) = (case.within, case.digits());
    options.pins =
        case.pin.as_ref().map_or(Ok(Pins::default()), |pin| Pins::read(folder.join(pin), &network))?;
    let candidate =
        case.weights.as_ref().map_or(Candidate::ClosedForm, |name| Candidate::named(name, folder));
    let verdict = case
        .verifies()
        .then(|| fdc::verify(&network, &candidate, &options))
        .transpose()?
        .map(|result| result.verdict);
    // The whole bracket must lie within the tolerance, so it has to be much narrower.
    options.tol = options.tol.min(case.tolerance.unwrap_or(options.tol) / 10.0);
    Ok(Found { solution: case.solves().then(|| fdc::solve(&network, &options)).transpose()?, verdict })
}

impl Found {
    fn describe(&self, case: &Case) -> String {
        let scope = if case.pin.is_some() { " with these pins" } else { "" };
        let optimum = self
            .solution
            .iter()
            .map(|solution| format!("optimum{scope} in {}", report::bracket_of(solution)));
        optimum
            .chain(self.verdict.iter().map(|verdict| format!("verdict {}", report::word(verdict))))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// What the case lacks.
    fn missing_from(&self, case: &Case, graph: &str) -> Finding {
        let bracket = self.solution.as_ref().filter(|_| case.lacks_optimum(graph)).and_then(bracket);
        Finding {
            optimum: bracket.map(|bracket| Number::of(&bracket, &case.tolerance())),
            verdict: self.verdict.filter(|_| case.verdict(graph).is_none()),
        }
    }

    fn meets(&self, case: &Case, graph: &str, missing: &Finding) -> bool {
        let holds = |solution: &Solution| {
            let (optimum, sharp) =
                (case.optimum(graph).or(missing.optimum.as_ref()), solution.status == Status::Optimal);
            bracket(solution).is_some_and(|bracket| {
                optimum.is_none_or(|optimum| optimum.holds(&bracket, &case.tolerance()))
                    && case
                        .polynomial(graph)
                        .is_none_or(|polynomial| sharp && polynomial.has_root_in(&bracket))
            })
        };
        self.solution.as_ref().is_none_or(holds)
            && self.verdict == case.verdict(graph).or(missing.verdict)
            && missing.verdict != Some(Verdict::Undecided)
    }
}

fn expectation(case: &Case, graph: &str) -> String {
    let optimum = case.optimum(graph).map(|value| format!("optimum {value} ± {}", case.shown_tolerance()));
    let root = case.polynomial(graph).map(|polynomial| format!("a root of {}", polynomial.written_in('s')));
    let verdict = case.verdict(graph).map(|verdict| format!("verdict {}", report::word(&verdict)));
    let refusal = case.refusal.as_ref().map(|word| format!("a refusal that says {word:?}"));
    let parts: Vec<_> = [optimum, root, verdict, refusal].into_iter().flatten().collect();
    if parts.is_empty() { "a result to record".into() } else { parts.join(", ") }
}

pub(super) fn run(place: usize, case: &Case, graph: &str, folder: &Path) -> Outcome {
    let started = Instant::now();
    let (passed, found, finding) = match (compute(case, graph, folder), &case.refusal) {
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
        (Ok(found), Some(_)) => (false, found.describe(case), None),
        (Ok(found), None) => {
            let missing = found.missing_from(case, graph);
            let passed = found.meets(case, graph, &missing);
            (
                passed,
                found.describe(case),
                Some(missing)
                    .filter(|missing| passed && (missing.optimum.is_some() || missing.verdict.is_some())),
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
        found,
        finding,
    }
}
