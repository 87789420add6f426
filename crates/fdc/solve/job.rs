//! What every solve shares, whatever its kind of number: the statement, the deadline, and the result's shape.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use fdc_graph::symmetry::Group;
use fdc_problem::{Evidence, Statement, Tolerance};
use fdc_proof::Certificate;

use super::clock::Clock;
use super::cut;
use crate::scalar::Scalar;
use crate::{Cause, Digits, Engine, Network, Options, Pins, Result, Solution, Status, Symmetry, Weights};

/// A reduced proof with pins needs a newer certificate than other checkers may read. So `auto` solves a pinned problem
/// whole, unless that is estimated to take more seconds than this.
const WHOLE_WITH_PINS: f64 = 2.0;

/// All that depends on the kind of number.
pub(crate) trait Arithmetic: Scalar {
    /// The width that a bracket may have above this lower bound.
    fn tolerance(job: &Job<Self>, lower: &Self) -> Self;

    /// Finds weights, and proves a bracket on the optimum.
    fn solve(job: &Job<Self>, aim: Aim) -> Result<Proven<Self>>;

    /// Proves a bracket on the SLEM of some weights, which is far narrower than the tolerance.
    fn slem(job: &Job<Self>, weights: &[Self]) -> Result<Bracket<Self>>;

    /// Proves the evidence, whose weights have this SLEM.
    fn prove(job: &Job<Self>, evidence: Evidence<Self>, slem: &Bracket<Self>) -> Result<Certificate<Self>>;
}

/// How far a solve is to go.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// It ends at this share of the tolerance.
    pub(crate) share: f64,
    /// It may also end once there is a verdict on a SLEM between these bounds.
    pub(crate) verdict_on: Option<[f64; 2]>,
}

impl Aim {
    pub(crate) const TOLERANCE: Self = Self { share: 1.0, verdict_on: None };
}

/// Proven bounds on a SLEM, and its computed value.
#[derive(Clone)]
pub(crate) struct Bracket<N> {
    pub(crate) lower: N,
    pub(crate) value: N,
    pub(crate) upper: N,
}

impl<N: Scalar> Bracket<N> {
    pub(crate) fn width(&self) -> N {
        self.upper.clone() - &self.lower
    }
}

/// What a solve found.
#[derive(Clone)]
pub(crate) struct Proven<N> {
    pub(crate) certificate: Arc<Certificate<N>>,
    /// The computed SLEM of the certificate's weights.
    pub(crate) slem: N,
    /// Why the solve fell short of its aim, if it did.
    pub(crate) cause: Option<Cause>,
    pub(crate) engine: Engine,
    pub(crate) iterations: usize,
    pub(crate) variables: usize,
    pub(crate) seconds: f64,
}

impl<N: Scalar> Proven<N> {
    pub(crate) fn bracket(&self) -> Bracket<N> {
        let [lower, upper] = &self.certificate.bounds().unwrap_or_default();
        Bracket { lower: lower.clone(), value: self.slem.clone(), upper: upper.clone() }
    }
}

/// A problem, stated once. Its solves share one time limit.
#[derive(Clone)]
pub(crate) struct Job<'a, N> {
    pub(crate) network: &'a Network,
    pub(crate) options: &'a Options,
    pub(crate) statement: Statement<N>,
    /// The tolerance that holds unless there are `digits`.
    pub(crate) tolerance: Tolerance,
    pub(crate) deadline: Option<Instant>,
}

impl<'a, N: Arithmetic> Job<'a, N> {
    /// It holds these pins, whatever those of the options are.
    pub(crate) fn new(network: &'a Network, options: &'a Options, pins: &Pins) -> Result<Self> {
        let deadline = options.deadline();
        let tolerance = options.tolerance()?;
        Ok(Self {
            network,
            options,
            statement: pins.narrow(network, network.statement(options.problem)?)?,
            tolerance,
            deadline,
        })
    }

    /// The same job for another statement, which may be in another kind of number.
    pub(crate) fn restated<M>(&self, statement: Statement<M>) -> Job<'a, M> {
        let Self { network, options, tolerance, deadline, .. } = *self;
        Job { network, options, statement, tolerance, deadline }
    }

    /// When half of the time that is left will have passed.
    pub(crate) fn halfway(&self) -> Option<Instant> {
        self.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 2)
    }

    pub(crate) fn clock(&self) -> Clock {
        Clock::start(self.deadline, self.options.monitor.clone())
    }

    /// The group to reduce by, if there is to be one. `whole` estimates the seconds of a solve without it.
    pub(crate) fn group(&self, whole: impl FnOnce() -> f64) -> Result<Option<Cow<'a, Group>>> {
        let thorough = match self.options.symmetry {
            Symmetry::Off => return Ok(None),
            Symmetry::Auto if self.has_plain_pins() && whole() < WHOLE_WITH_PINS => {
                return Ok(None);
            }
            symmetry => symmetry == Symmetry::On || N::EXACT,
        };
        Ok(Some(self.network.group_for(&self.statement, thorough)?)
            .filter(|group| !group.generators.is_empty()))
    }

    /// Whether it has pins other than those of a family file's claim, which are solved by the hundred.
    fn has_plain_pins(&self) -> bool {
        self.statement.has_pins() && (self.network.claim().is_none() || !self.options.pins.held.is_empty())
    }

    /// Whether `upper` is within the tolerance of `lower`. Every status and every verdict comes from this.
    pub(crate) fn is_within(&self, lower: &N, upper: &N) -> bool {
        upper.clone() - lower <= N::tolerance(self, lower)
    }

    /// A solve's lower bound, with other weights for its upper one.
    pub(crate) fn with_weights(
        &self,
        proven: &Proven<N>,
        weights: Vec<N>,
        slem: &Bracket<N>,
    ) -> Result<Proven<N>> {
        let certificate = N::prove(self, proven.certificate.evidence_with(weights), slem)?;
        Ok(Proven { certificate: certificate.into(), slem: slem.value.clone(), ..*proven })
    }

    /// Says where the pins cut the graph, if they do.
    pub(crate) fn cut(&self) -> Option<String> {
        cut::describe(self.network.graph(), &self.statement)
    }

    /// The status is about the tolerance that the caller asked for, whatever the aim was.
    pub(crate) fn solution(&self, proven: &Proven<N>) -> Solution {
        let ([lower, upper], weights) =
            (&proven.certificate.bounds().unwrap_or_default(), &proven.certificate.weights);
        let met = self.is_within(lower, upper);
        let written: Vec<_> = weights.iter().filter(|_| N::EXACT).map(N::text).collect();
        let mut weights = Weights {
            written: written.clone(),
            ..Weights::new(self.network, weights.iter().map(N::float).collect())
        };
        let (pinned, reason) = (self.statement.pins().count(), self.cut());
        if pinned > 0 {
            self.options.pins.restore(&mut weights);
        }
        Solution {
            problem: self.statement.problem(),
            status: if met { Status::Optimal } else { Status::Stopped },
            cause: if reason.is_some() { Some(Cause::Cut) } else { proven.cause }.filter(|_| !met),
            reason,
            slem: proven.slem.float(),
            lower: lower.below(),
            upper: 0.0 - (-upper.clone()).below(),
            digits: N::EXACT.then(|| Digits { lower: lower.text(), upper: upper.text(), weights: written }),
            pinned,
            engine: proven.engine,
            iterations: proven.iterations,
            variables: proven.variables,
            seconds: proven.seconds,
            weights,
            certificate: crate::Certificate(proven.certificate.clone()),
        }
    }
}
