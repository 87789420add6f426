//! Solves for as long as a verdict needs, and no longer.
//!
//! Let f(s) be s plus the tolerance at s. A SLEM is optimal if it is at most f(lower), and suboptimal if it is
//! above f(upper). Since f rises, and lower ≤ optimum ≤ upper in every run, no two runs can disagree.

use std::time::Instant;

use fdc_graph::symmetry::subspaces;
use fdc_problem::{Tolerance, share};
use fdc_proof::SHARP;
use fdc_sdp::Goal;

use crate::given::{Given, Leeway};
use crate::solve::solve_until;
use crate::{Error, Network, Options, Pins, Result, Solution, Status, Symmetry, Verdict, Weights, memory};

/// A solve that is not quick, and decides nothing, ends within this share of the spectral gap.
const LOOSE: f64 = 0.05;
/// With no more variables than this, and no larger block, a whole solve takes a few seconds at most.
const QUICK: usize = 1500;

/// Proven bounds on the SLEM under test.
#[derive(Clone, Copy)]
pub(crate) struct Bracket {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl From<&Solution> for Bracket {
    fn from(solution: &Solution) -> Self {
        Self { lower: solution.lower, upper: solution.upper }
    }
}

/// The solves of one command, which share its time limit.
pub(crate) struct Inquiry<'a> {
    pub(crate) network: &'a Network,
    pub(crate) options: &'a Options,
    tolerance: Tolerance,
    deadline: Option<Instant>,
}

impl<'a> Inquiry<'a> {
    pub(crate) fn new(network: &'a Network, options: &'a Options) -> Result<Self> {
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Ok(Self { network, options, tolerance: options.tolerance()?, deadline })
    }

    /// f(s).
    pub(crate) fn limit(&self, slem: f64) -> f64 {
        slem + self.tolerance.at(slem)
    }

    /// The s at which f(s) reaches this SLEM.
    fn threshold(&self, slem: f64) -> f64 {
        let Tolerance { absolute, relative } = self.tolerance;
        let by_share = if relative < 1.0 { relative * (1.0 - slem) / (1.0 - relative) } else { absolute };
        slem - absolute.min(by_share)
    }

    pub(crate) fn verdict(&self, tested: Bracket, optimum: &Solution) -> Verdict {
        if tested.upper - optimum.lower <= self.tolerance.at(optimum.lower) {
            Verdict::Optimal
        } else if tested.lower > self.limit(optimum.upper.min(1.0)) {
            Verdict::Suboptimal
        } else {
            Verdict::Undecided
        }
    }

    /// How far the tolerance lets an entry of this matrix be moved.
    pub(crate) fn leeway<'b>(&self, given: &'b Given<f64>) -> Leeway<'b, f64> {
        let (tol, leeway) = (self.options.tol, given.leeway(&self.options.tol));
        // A tolerance that is a share of the gap may be wider than `tol`, but it takes a SLEM to tell.
        let wider = self.tolerance.at(0.0) > tol && leeway.feasible().is_err();
        let slem = wider.then(|| Weights::new(self.network, leeway.nearest().weights).slem().ok()).flatten();
        slem.map_or(leeway, |slem| given.leeway(&self.tolerance.at(slem).max(tol)))
    }

    /// When half of the time that is left will have passed.
    pub(crate) fn halfway(&self) -> Option<Instant> {
        self.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 2)
    }

    fn options_until(&self, deadline: Option<Instant>, pins: &Pins) -> Options {
        let time_limit = deadline.map(|end| end.saturating_duration_since(Instant::now()));
        Options { time_limit, pins: pins.clone(), ..self.options.clone() }
    }

    fn free(&self, goal: Goal) -> Result<Solution> {
        let solution = solve_until(self.network, &self.options_until(self.deadline, &Pins::default()), goal)?;
        Ok(self.with_status(solution))
    }

    /// The status is about the tolerance that the caller asked for, whatever the goal was.
    fn with_status(&self, solution: Solution) -> Solution {
        let met = solution.upper - solution.lower <= self.tolerance.at(solution.lower);
        Solution {
            status: if met { Status::Optimal } else { Status::Stopped },
            cause: solution.cause.filter(|_| !met),
            ..solution
        }
    }

    /// A share of the tolerance.
    fn goal(&self, share: f64) -> Goal {
        self.tolerance.times(share).into()
    }

    /// The same, but it also ends once either verdict is proven.
    fn goal_for(&self, tested: Bracket, share: f64) -> Goal {
        let (lower_above, upper_below) =
            (self.threshold(tested.upper), self.threshold(tested.lower).min(1.0));
        Goal { lower_above: Some(lower_above), upper_below: Some(upper_below), ..self.goal(share) }
    }

    fn is_quick(&self) -> bool {
        let reduced = || {
            let orbits = &self.network.group().orbits;
            orbits.edge_sizes().len() <= QUICK
                && subspaces(self.network.graph(), orbits).iter().all(|space| space.counts.len() <= QUICK)
        };
        self.network.edge_count() <= QUICK || (self.options.symmetry != Symmetry::Off && reduced())
    }

    /// What `solve` gives, in the time that is left.
    pub(crate) fn optimum(&self) -> Result<Solution> {
        crate::solve(self.network, &self.options_until(self.deadline, &self.options.pins))
    }

    /// The free optimum, closely enough to set steps against.
    pub(crate) fn yardstick(&self) -> Result<Solution> {
        let loose = Tolerance { absolute: 1.0, relative: LOOSE };
        self.free(if self.is_quick() { self.goal(1.0) } else { loose.into() })
    }

    /// Where it costs little, slow weights do not cut the solve short: their excess is worth knowing.
    fn first_round(&self, tested: Bracket, share: f64) -> Result<Solution> {
        let goal = self.goal_for(tested, share);
        self.free(Goal { upper_below: goal.upper_below.filter(|_| !self.is_quick()), ..goal })
    }

    /// Whether the verdict is open, and the solve could have gone on.
    fn is_open(&self, tested: Bracket, optimum: &Solution) -> bool {
        self.verdict(tested, optimum) == Verdict::Undecided && optimum.cause.is_none()
    }

    fn second_round(&self, tested: Bracket, first: Solution) -> Result<Solution> {
        if !self.is_open(tested, &first) {
            return Ok(first);
        }
        let second = self.free(self.goal_for(tested, share::DECISIVE))?;
        let decided = self.verdict(tested, &second) != Verdict::Undecided;
        Ok(if decided { second } else { narrower(first, second) })
    }

    /// The free optimum, bracketed well enough to judge a SLEM, if it can be.
    pub(crate) fn decide(&self, tested: Bracket) -> Result<Solution> {
        self.second_round(tested, self.first_round(tested, 1.0)?)
    }

    /// The optimum with these pins, and then the free one.
    pub(crate) fn decide_pins(&self, pins: &Pins) -> Result<(Solution, Solution)> {
        let solve_pinned = |share| {
            let options = Options { symmetry: Symmetry::Off, ..self.options_until(self.halfway(), pins) };
            solve_until(self.network, &options, self.goal(share))
        };
        let mut pinned = solve_pinned(share::PINNED)?;
        let first = self.first_round(Bracket::from(&pinned), share::PINNED)?;
        if self.is_open(Bracket::from(&pinned), &first) && pinned.cause.is_none() {
            pinned = narrower(pinned, solve_pinned(share::DECISIVE)?);
        }
        let optimum = self.second_round(Bracket::from(&pinned), first)?;
        Ok((pinned, optimum))
    }

    /// A solution's lower bound, with other weights for its upper one.
    pub(crate) fn with_weights(&self, solution: &Solution, weights: &Weights) -> Result<Solution> {
        let (graph, width) = (self.network.graph(), self.tolerance.at(solution.lower));
        let pins = self.options.pins.held.iter().map(|&(edge, _)| (edge, weights.values[edge]));
        let statement = self.network.statement(self.options.problem)?.pinning(pins);
        let prove = |width| {
            let evidence = solution.certificate.doubles().evidence_with(weights.values.clone());
            fdc_proof::Certificate::prove(graph, &statement, evidence, width, &memory::fits)
                .map_err(Error::from_proof)
        };
        let (certificate, slem) = match prove(width)? {
            // The slack that makes a proof cheap must not be what misses the tolerance.
            (loose, slem) if (slem.lower..loose.upper).contains(&(loose.lower + width)) => {
                prove(SHARP / share::PROOF)?
            }
            proven => proven,
        };
        Ok(self.with_status(Solution {
            slem: slem.value,
            lower: certificate.lower,
            upper: certificate.upper,
            weights: Weights::new(self.network, weights.values.clone()),
            certificate: certificate.into(),
            ..solution.clone()
        }))
    }
}

fn narrower(a: Solution, b: Solution) -> Solution {
    std::cmp::min_by(a, b, |a, b| (a.upper - a.lower).total_cmp(&(b.upper - b.lower)))
}
