//! Sets what one graph of a case gave against what the case expects.

use fdc::{Options, Solution, Status, Verdict, Verification};
use fdc_digits::{Interval, meant_by};

use super::file::Case;
use super::optimum::{Number, bracket};
use crate::cli::report;

/// A tolerance of more than this share of the spectral gap gets a warning.
const TOO_WIDE: f64 = 0.1;

/// The values that a case lacked, for `--record`.
pub(super) struct Finding {
    pub(super) optimum: Option<Number>,
    pub(super) verdict: Option<Verdict>,
    pub(super) slem: Option<Number>,
    /// Whether that is λ₂, which stands in its place under connectivity.
    pub(super) is_lambda2: bool,
    pub(super) tolerance: Option<f64>,
}

impl Finding {
    pub(super) fn is_empty(&self) -> bool {
        self.optimum.is_none() && self.verdict.is_none()
    }
}

/// What the solves gave.
pub(super) struct Found {
    pub(super) solution: Option<Solution>,
    pub(super) verification: Option<Verification>,
    /// The tolerance that they were run with, unless it was the default.
    pub(super) tolerance: Option<f64>,
    /// Whether the expected verdict came only at the default tolerance.
    pub(super) verdict_at_default: bool,
}

impl Found {
    pub(super) fn has_verdict_of(&self, case: &Case, graph: &str) -> bool {
        case.verdict(graph).is_none_or(|verdict| self.verdict() == Some(verdict))
    }

    fn verdict(&self) -> Option<Verdict> {
        self.verification.as_ref().map(|result| result.verdict)
    }

    /// The SLEM of the case's weights, or under connectivity their λ₂.
    fn slem(&self) -> Option<f64> {
        self.verification.as_ref().and_then(|result| result.slem.or(result.figures.lambda2))
    }

    /// The SLEM of the case's weights, as a bracket of no width.
    fn slem_bracket(&self) -> Option<Interval> {
        self.slem()
            .filter(|slem| slem.is_finite())
            .map(|slem| Interval::around(&meant_by(slem), &Default::default()))
    }

    /// The least spectral gap among the figures that are held. One that does not converge has none.
    fn gap(&self, optimum: bool, slem: bool) -> Option<f64> {
        let of_optimum =
            self.solution.iter().filter(|_| optimum).map(|found| (found.figures.lambda2, Some(found.slem)));
        let of_weights =
            self.verification.iter().filter(|_| slem).map(|found| (found.figures.lambda2, found.slem));
        let gap = |(lambda2, slem): (Option<f64>, Option<f64>)| {
            lambda2
                .filter(|&gap| gap > 0.0)
                .or(slem.filter(|&slem| fdc::steps(slem, 0.5).is_some()).map(|slem| 1.0 - slem))
        };
        of_optimum.chain(of_weights).filter_map(gap).reduce(f64::min)
    }

    /// The tolerance to record beside new values, where the default is too wide for the gap. It has room for two
    /// brackets of the usual share of the gap.
    pub(super) fn needed_tolerance(&self, case: &Case, graph: &str) -> Option<f64> {
        let stored = case.optimum(graph).or(case.slem(graph));
        let gap = self
            .gap(case.lacks_optimum(graph), case.lacks_verdict(graph))
            .filter(|_| stored.is_none() && case.lacks_tolerance(graph))?;
        let Options { tol, rtol, .. } = Options::default();
        let needed = report::two_digits(2.0 * gap * case.within.map_or(rtol, |percent| percent / 100.0));
        needed.parse().ok().filter(|&needed| needed < tol && case.can_hold_slem(Some(needed)))
    }

    pub(super) fn warning(&self, case: &Case, graph: &str) -> Option<String> {
        if self.verdict_at_default {
            return Some(format!(
                "the verdict holds at the default tolerance, but not at {}; give the verdict a case of its own",
                case.shown_tolerance(graph)
            ));
        }
        let gap = self.gap(case.optimum(graph).is_some(), case.slem(graph).is_some())?;
        (case.tolerance(self.tolerance) > meant_by(TOO_WIDE * gap)).then(|| format!(
            "the tolerance {} is too wide for a spectral gap of {gap:.1e}, so a real regression can pass; delete the value and the tolerance, and run with --record",
            case.shown_tolerance(graph)
        ))
    }

    pub(super) fn describe(&self, case: &Case, graph: &str) -> String {
        let scope = if case.pin.is_some() { " with these pins" } else { "" };
        let optimum = self.solution.as_ref().map(|solution| match (solution.status, &solution.reason) {
            (Status::Infeasible, Some(reason)) => reason.clone(),
            _ => format!("optimum{scope} in {}", report::bracket_of(solution)),
        });
        let verdict = self.verification.as_ref().map(|result| {
            let expected = case
                .verdict(graph)
                .map_or(result.verdict != Verdict::Undecided, |verdict| verdict == result.verdict);
            let word = report::word(&result.verdict);
            match (expected, self.tolerance) {
                (true, _) => format!("verdict {word}"),
                (false, None) => format!("verdict {word} ({})", reason(result)),
                (false, Some(tolerance)) => {
                    format!("verdict {word} at the tolerance {tolerance:e} ({})", reason(result))
                }
            }
        });
        let slem =
            case.slem(graph).and(self.slem()).zip(self.verification.as_ref().map(|result| result.problem));
        let slem = slem
            .map(|(value, problem)| format!("{} {}", report::name(problem), report::figure(problem, value)));
        [optimum, verdict, slem].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// What the case lacks.
    pub(super) fn missing_from(&self, case: &Case, graph: &str) -> Finding {
        let number = |bracket: Interval| Number::of(&bracket, &case.tolerance(self.tolerance));
        let new_weights = case.lacks_verdict(graph) && case.can_hold_slem(self.tolerance);
        Finding {
            optimum: self
                .solution
                .as_ref()
                .filter(|_| case.lacks_optimum(graph))
                .and_then(bracket)
                .map(number),
            verdict: self.verdict().filter(|_| case.lacks_verdict(graph)),
            slem: self.slem_bracket().filter(|_| new_weights).map(number),
            is_lambda2: self.verification.iter().any(|result| !result.problem.has_slem()),
            tolerance: self.tolerance.filter(|_| case.lacks_tolerance(graph)),
        }
    }

    pub(super) fn meets(&self, case: &Case, graph: &str, missing: &Finding) -> bool {
        let tolerance = case.tolerance(self.tolerance);
        let holds = |solution: &Solution| {
            if case.is_infeasible() {
                return solution.status == Status::Infeasible;
            }
            let (optimum, sharp) =
                (case.optimum(graph).or(missing.optimum.as_ref()), solution.status == Status::Optimal);
            bracket(solution).is_some_and(|bracket| {
                optimum.is_none_or(|optimum| optimum.holds(&bracket, &tolerance))
                    && case
                        .polynomial(graph)
                        .is_none_or(|polynomial| sharp && polynomial.has_root_in(&bracket))
            })
        };
        self.solution.as_ref().is_none_or(holds)
            && case
                .slem(graph)
                .is_none_or(|slem| self.slem_bracket().is_some_and(|found| slem.holds(&found, &tolerance)))
            && self.has_verdict_of(case, graph)
            && missing.verdict != Some(Verdict::Undecided)
    }
}

/// Why a verdict is what it is.
fn reason(result: &Verification) -> String {
    let figures = || {
        let value = result
            .slem
            .or(result.figures.lambda2)
            .map_or("unknown".into(), |value| report::figure(result.problem, value));
        format!(
            "the {} is {value}, and the optimum is in {}",
            report::name(result.problem),
            report::bracket_of(&result.optimum)
        )
    };
    let member = result
        .survey
        .iter()
        .filter(|survey| survey.members.len() > 1)
        .map(|survey| format!("at {}, ", survey.member));
    member.chain([result.reason.clone().unwrap_or_else(figures)]).collect()
}
