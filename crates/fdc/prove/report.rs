//! Gathers the theorems of all combinations into one verdict.

use std::sync::Arc;
use std::time::Instant;

use fdc_analytic::file::Span;
use fdc_proof::theorem;

use super::draft::Proven;
use super::proof::{Conclusion, Proof};
use super::prover::Halt;
use crate::{Certificate, FamilyFile, Options};

/// What came of one graph, or of one combination of a family's closed parameters.
pub(super) struct Outcome {
    pub(super) family: Option<FamilyFile>,
    /// From the last members down.
    pub(super) theorems: Vec<Proven>,
    /// The members that those leave out, and the reason.
    pub(super) halt: Option<(Span, Halt)>,
}

impl Outcome {
    fn reason(&self) -> Option<String> {
        let (family, (left, halt)) = (self.family.as_ref(), self.halt.as_ref()?);
        let place = |n: Option<i64>| match (family, n) {
            (Some(family), Some(n)) => format!("at {}, ", family.spec(&family.member(n))),
            (Some(family), None) => format!("on {}, ", family.ranges(*left)),
            (None, _) => String::new(),
        };
        let instead = match family {
            Some(_) => "`verify` tests members, and `prove` takes one member or a closed range",
            None => "`solve` with digits brackets the optimum",
        };
        Some(match halt {
            Halt::Refuted(n, reason) => place(Some(*n)) + reason,
            Halt::Missed { member, cause, .. } => format!(
                "{}{cause}; it may help to state the optimum or more weights. Otherwise, {instead}",
                place(*member)
            ),
            Halt::Beyond(cause) => {
                // A built-in family has no file whose lines a user could look at.
                let is_unseen = family.is_some_and(FamilyFile::is_built_in) && cause.starts_with("line ");
                let cause = cause.split_once(": ").filter(|_| is_unseen).map_or(&**cause, |parts| parts.1);
                format!("{}{cause}; {instead}", place(None))
            }
            Halt::Crowded => {
                place(None)
                    + "the formulas of the theorems were not proven, and those members are too many to list; state their weights, or start the range after them"
            }
            Halt::Stopped => place(None) + "the work ran out of time or was interrupted; allow it more",
        })
    }
}

impl FamilyFile {
    /// The spec of its members whose first open parameter is in this span.
    fn ranges(&self, span: Span) -> String {
        let mut spans = self.spans.clone();
        self.open().into_iter().for_each(|open| spans[open] = span);
        let keys: Vec<_> = self
            .definition
            .parameters
            .iter()
            .zip(spans)
            .map(|(of, span)| format!("{}={span}", of.name))
            .collect();
        format!("{}:{}", self.shown, keys.join(",")).trim_end_matches(':').into()
    }
}

pub(super) fn proof(
    outcomes: Vec<Outcome>,
    family: Option<&FamilyFile>,
    options: &Options,
    started: Instant,
) -> Proof {
    let refuted = outcomes.iter().find_map(|outcome| {
        if let Some((_, Halt::Refuted(n, _))) = outcome.halt { Some((outcome, n)) } else { None }
    });
    let reason = refuted.map(|(outcome, _)| outcome).into_iter().chain(&outcomes).find_map(Outcome::reason);
    let verdict = match (refuted, &reason) {
        (Some(_), _) => Conclusion::Refuted,
        (None, Some(_)) => Conclusion::Undecided,
        (None, None) => Conclusion::Proven,
    };
    let counterexample = refuted.and_then(|(outcome, n)| {
        outcome.family.as_ref().map(|family| family.named(family.member(n).into_iter().map(Some)))
    });
    let file = file(&outcomes, family, verdict);
    let (theorems, documents): (Vec<_>, Vec<_>) =
        outcomes.into_iter().flat_map(|outcome| outcome.theorems).map(|of| (of.shown, of.document)).unzip();
    let certificate = (verdict != Conclusion::Refuted && !documents.is_empty())
        .then(|| Certificate(Arc::new(theorem::Proof::new(documents))));
    Proof {
        verdict,
        problem: options.problem,
        theorems,
        counterexample,
        reason,
        seconds: started.elapsed().as_secs_f64(),
        notes: Vec::new(),
        certificate,
        name: family.map_or("the graph", FamilyFile::name).into(),
        file,
    }
}

/// A file has one formula for each link, so it holds one theorem, or else formulas that were all given.
fn file(
    outcomes: &[Outcome],
    family: Option<&FamilyFile>,
    verdict: Conclusion,
) -> Result<String, &'static str> {
    let family = family.ok_or("one graph has no family file; write LaTeX, or the certificate")?;
    let is_as_given = verdict == Conclusion::Proven && family.definition.has_all_weights();
    match outcomes {
        [Outcome { theorems, .. }] if theorems.len() == 1 || !is_as_given => {
            theorems.first().and_then(|main| main.file.clone()).ok_or("no theorem was proven")
        }
        _ if is_as_given => Ok(family.text(&family.spans)),
        _ => Err(
            "one family file cannot hold the formulas of several theorems; give each closed parameter one value",
        ),
    }
}
