//! What a design gives.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::trial::{Solver, Trial};
use crate::{Cause, Result, Solution, Status};

/// What is known of a choice of links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// It is proven that no other choice is better by more than the tolerance.
    Best,
    /// It is the best that the search found. Another may be better, up to [`Design::bound`].
    Found,
    /// The search was cut short, or a bracket is wider than the tolerance, for some [`Cause`]. The bounds still hold.
    Stopped,
    /// The limits conflict on the graph that was chosen, and no choice was found on which they do not.
    Infeasible,
}

/// The figure after a part of the change.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Step {
    /// So many of the links are added or dropped.
    pub links: usize,
    /// The SLEM or the λ₂ is then about this. It comes from a trial, whose bracket is at most 0.5% of the gap by default.
    pub after: f64,
}

/// A choice of links, and what is proven of it.
///
/// It serialises with names in place of the nodes' places, and with the figures of the two solutions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// Whether the choice is proven to be the best.
    pub status: Outcome,
    /// Why the status is `Stopped`.
    pub cause: Option<Cause>,
    /// The new links, by the places of their ends, in the order in which to add them.
    pub added: Vec<(usize, usize)>,
    /// The edges to drop, in the order in which to drop them.
    pub dropped: Vec<(usize, usize)>,
    /// The optimum of the graph as given, unless that is disconnected.
    pub before: Option<Solution>,
    /// The optimum of the new graph, which is the network of its weights. Added links are its last edges.
    pub after: Solution,
    /// It is proven that no choice of so many links has a smaller SLEM than this, or a larger λ₂.
    pub bound: f64,
    /// The figure after each link, or after each batch where the links are many.
    pub steps: Vec<Step>,
    /// The number of graphs that were solved.
    pub solves: usize,
    /// The time taken.
    pub seconds: f64,
    /// What was guessed or dropped when the candidates were read.
    pub notes: Vec<String>,
}

/// The SLEM of a solution's weights, or their λ₂, kept inside the bracket that rounding may take it out of. It is NaN if
/// there are no weights.
pub(super) fn figure(solution: &Solution) -> f64 {
    let figure = solution.figures.lambda2.unwrap_or(solution.slem);
    if figure.is_nan() { figure } else { figure.max(solution.lower).min(solution.upper) }
}

impl Design {
    /// `bound` and `stages` are gaps. The time is left for the caller to set.
    pub(super) fn new(
        solver: &Solver,
        before: Option<&Trial>,
        after: &Trial,
        bound: f64,
        stages: Vec<(usize, f64)>,
    ) -> Result<Self> {
        let (site, solution) = (solver.site, solver.solution(after)?);
        let before = before.map(|before| solver.solution(before)).transpose()?;
        let is_best = solution.status == Status::Optimal && bound <= after.enough;
        // Weights that cannot converge on the graph as given are a reason to add links, and no fault.
        let first_cause =
            before.as_ref().and_then(|before| before.cause).filter(|&cause| cause != Cause::Cut);
        let cause = solver.cause().filter(|_| !is_best).or(solution.cause).or(first_cause);
        let status = match solution.status {
            Status::Optimal if cause.is_none() && is_best => Outcome::Best,
            Status::Optimal if cause.is_none() => Outcome::Found,
            Status::Infeasible if cause.is_none() => Outcome::Infeasible,
            _ => Outcome::Stopped,
        };
        let has_slem = solution.problem.has_slem();
        let steps = stages.into_iter().map(|(links, gap)| (links, if has_slem { 1.0 - gap } else { gap }));
        let steps = steps.chain([(site.count, figure(&solution))]).filter(|step| step.1.is_finite());
        let links: Vec<_> = after.choice.iter().map(|&link| site.as_given(link)).collect();
        let (added, dropped) = if site.adds { (links, Vec::new()) } else { (Vec::new(), links) };
        Ok(Self {
            status,
            cause,
            added,
            dropped,
            before,
            after: solution,
            bound: if has_slem { (1.0 - bound).next_down().max(0.0) } else { bound },
            steps: steps.map(|(links, after)| Step { links, after }).collect(),
            solves: solver.done(),
            seconds: 0.0,
            notes: site.notes.clone(),
        })
    }

    /// The SLEM or the λ₂ of the graph as given and of the new one. A disconnected graph has a SLEM of 1 and a λ₂ of 0,
    /// and one on which the limits conflict has NaN.
    pub fn figures(&self) -> [f64; 2] {
        let apart = f64::from(self.after.problem.has_slem());
        [self.before.as_ref().map_or(apart, figure), figure(&self.after)]
    }
}

impl Serialize for Design {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (graph, [before, after]) = (self.after.weights.network().graph(), self.figures());
        let named = |links: &[(usize, usize)]| {
            Vec::from_iter(links.iter().map(|&(u, v)| [graph.name(u), graph.name(v)]))
        };
        let [lower, upper] = self.before.as_ref().map_or([before; 2], |before| [before.lower, before.upper]);
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("problem", &self.after.problem)?;
        map.serialize_entry("status", &self.status)?;
        map.serialize_entry("cause", &self.cause)?;
        self.after.reason.iter().try_for_each(|reason| map.serialize_entry("reason", reason))?;
        map.serialize_entry("added", &named(&self.added))?;
        map.serialize_entry("dropped", &named(&self.dropped))?;
        let figures = [
            ("before", before),
            ("before_lower", lower),
            ("before_upper", upper),
            ("after", after),
            ("lower", self.after.lower),
            ("upper", self.after.upper),
            ("bound", self.bound),
            ("seconds", self.seconds),
        ];
        figures.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        map.serialize_entry("steps", &self.steps)?;
        map.serialize_entry("solves", &self.solves)?;
        map.end()
    }
}
