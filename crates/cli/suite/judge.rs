//! Runs one graph of one case.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use fdc::{Candidate, Network, Options, Pins, Solution, Verdict};
use serde::Serialize;

use super::file::Case;
use crate::{report, terminal};

/// The values that a case lacked, for `--record`.
#[derive(Default)]
pub(super) struct Finding {
    pub(super) optimum: Option<f64>,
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
    let network = Network::read(graph, &reading)?;
    network.notes().iter().for_each(|note| terminal::tell("note", &format!("{graph}: {note}")));
    let mut options = Options::default();
    (options.problem, options.engine, options.symmetry) = (case.problem, case.engine, case.symmetry);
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
    options.tol = options.tol.min(case.tolerance() / 10.0);
    Ok(Found { solution: case.solves().then(|| fdc::solve(&network, &options)).transpose()?, verdict })
}

impl Found {
    fn describe(&self) -> String {
        let optimum = self
            .solution
            .iter()
            .map(|solution| format!("optimum in {}", report::bracket(solution.lower, solution.upper)));
        optimum
            .chain(self.verdict.iter().map(|verdict| format!("verdict {}", report::word(verdict))))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// What the case lacks. The optimum has only the digits that its tolerance needs.
    fn missing_from(&self, case: &Case, graph: &str) -> Finding {
        let decimals = (2.0 - case.tolerance().log10()).ceil().clamp(0.0, 17.0) as usize;
        let optimum =
            self.solution.as_ref().and_then(|solution| format!("{:.decimals$}", solution.slem).parse().ok());
        Finding {
            optimum: optimum.filter(|_| case.optimum(graph).is_none()),
            verdict: self.verdict.filter(|_| case.verdict(graph).is_none()),
        }
    }

    fn meets(&self, optimum: Option<f64>, tolerance: f64, verdict: Option<Verdict>) -> bool {
        let near = |solution: &Solution| {
            optimum.is_some_and(|value| {
                value - tolerance <= solution.lower && solution.upper <= value + tolerance
            })
        };
        self.solution.as_ref().is_none_or(near) && self.verdict == verdict
    }
}

fn expectation(case: &Case, graph: &str) -> String {
    let optimum = case.optimum(graph).map(|value| format!("optimum {value} ± {:e}", case.tolerance()));
    let verdict = case.verdict(graph).map(|verdict| format!("verdict {}", report::word(&verdict)));
    let refusal = case.refusal.as_ref().map(|word| format!("a refusal that says {word:?}"));
    let parts: Vec<_> = [optimum, verdict, refusal].into_iter().flatten().collect();
    if parts.is_empty() { "a result to record".into() } else { parts.join(", ") }
}

pub(super) fn run(place: usize, case: &Case, graph: &str, folder: &Path) -> Outcome {
    let started = Instant::now();
    let (passed, found, finding) = match (compute(case, graph, folder), &case.refusal) {
        (Err(error), refusal) => {
            // The graph's own name must not supply the word.
            let message = error.to_string().replace(graph, "").to_lowercase();
            (
                refusal.as_ref().is_some_and(|word| message.contains(&word.to_lowercase())),
                format!("a refusal: {error}"),
                None,
            )
        }
        (Ok(found), Some(_)) => (false, found.describe(), None),
        (Ok(found), None) => {
            let missing = found.missing_from(case, graph);
            let decided = missing.verdict != Some(Verdict::Undecided);
            let passed = decided
                && found.meets(
                    case.optimum(graph).or(missing.optimum),
                    case.tolerance(),
                    case.verdict(graph).or(missing.verdict),
                );
            (
                passed,
                found.describe(),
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
