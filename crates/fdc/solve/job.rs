//! What every solve shares, whatever its kind of number: the statement, the deadline, and the result's shape.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use fdc_graph::symmetry::Group;
use fdc_problem::{Evidence, Statement, Tolerance, easing};
use fdc_proof::{Certificate, Spectrum};
use fdc_sdp::Goal;

use super::clock::Clock;
use super::cut;
use crate::scalar::Scalar;
use crate::{
    Cause, Digits, Engine, Figures, Network, Options, Pins, Result, Solution, Status, Symmetry, Weights,
};

/// A reduced proof with pins needs a newer certificate than other checkers may read. So `auto` solves a pinned problem
/// whole, unless that is estimated to take more seconds than this.
const WHOLE_WITH_PINS: f64 = 2.0;

/// All that depends on the kind of number.
pub(crate) trait Arithmetic: Scalar {
    /// The width that a bracket may have above this lower bound.
    fn tolerance(job: &Job<Self>, lower: &Self) -> Self;

    /// Finds weights, and proves a bracket on the optimum.
    fn solve(job: &Job<Self>, aim: Aim) -> Result<Proven<Self>>;

    /// Proves a bracket on the score of some weights, which is far narrower than the tolerance.
    fn score(job: &Job<Self>, weights: &[Self]) -> Result<Scored<Self>>;

    /// Whether W has no eigenvalue under this one. `scored` is about the same weights.
    fn keeps(job: &Job<Self>, weights: &[Self], scored: &Scored<Self>, least: &Self) -> Result<bool>;

    /// Proves the evidence, whose weights have this score. The certificate's limits are eased as far as those need.
    fn prove(job: &Job<Self>, evidence: Evidence<Self>, score: &Bracket<Self>) -> Result<Certificate<Self>>;
}

/// How far a solve is to go.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// It ends at this share of the tolerance.
    pub(crate) share: f64,
    /// It may also end once there is a verdict on a score between these bounds.
    pub(crate) verdict_on: Option<[f64; 2]>,
}

impl Aim {
    pub(crate) const TOLERANCE: Self = Self { share: 1.0, verdict_on: None };
}

/// Proven bounds on a score, which is the SLEM wherever there is a W, and its computed value.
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

/// The score of some weights, and the computed ends of their Laplacian's spectrum.
pub(crate) struct Scored<N> {
    pub(crate) bracket: Bracket<N>,
    pub(crate) spectrum: Spectrum,
}

/// What a solve found.
#[derive(Clone)]
pub(crate) struct Proven<N> {
    pub(crate) certificate: Arc<Certificate<N>>,
    /// The certificate's bounds as scores, and the computed score of its weights. Each is 1 if the limits conflict.
    pub(crate) bracket: Bracket<N>,
    pub(crate) spectrum: Spectrum,
    /// Which limits conflict, if the certificate proves that some do.
    pub(crate) conflict: Option<String>,
    /// Why the solve fell short of its aim, if it did.
    pub(crate) cause: Option<Cause>,
    pub(crate) work: Work,
}

/// What a solve took.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    pub(crate) engine: Engine,
    pub(crate) iterations: usize,
    pub(crate) variables: usize,
    pub(crate) seconds: f64,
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
    /// It holds these pins, whatever those of the options are. Its tolerance is one on scores.
    pub(crate) fn new(network: &'a Network, options: &'a Options, pins: &Pins) -> Result<Self> {
        let deadline = options.deadline();
        options.tolerance()?;
        let limited =
            options.limits.narrow(network, network.statement::<N>(options.problem)?, options.digits)?;
        Self::stated(network, options, pins.narrow(network, limited)?, deadline)
    }

    /// It holds this statement and this deadline, whatever the options say of them.
    pub(crate) fn stated(
        network: &'a Network,
        options: &'a Options,
        statement: Statement<N>,
        deadline: Option<Instant>,
    ) -> Result<Self> {
        let mut tolerance = options.tolerance()?;
        if options.within.is_none() && !options.problem.has_slem() {
            tolerance.absolute *= (statement.mean_weight(network.graph()) / statement.unit()).float();
        }
        Ok(Self { network, options, statement, tolerance, deadline })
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
        self.statement.has_pins()
            && !self.statement.has_limits()
            && (self.network.claim().is_none() || !self.options.pins.held.is_empty())
    }

    /// Whether `upper` is within the tolerance of `lower`. Every status and every verdict comes from this.
    pub(crate) fn is_within(&self, lower: &N, upper: &N) -> bool {
        upper.clone() - lower <= N::tolerance(self, lower)
    }

    /// What a certificate proves, whose weights have this computed score and spectrum.
    pub(crate) fn proven(
        &self,
        certificate: Certificate<N>,
        value: N,
        spectrum: Spectrum,
        work: Work,
    ) -> Proven<N> {
        let [lower, upper] = certificate.scores(&self.statement);
        let bracket = Bracket { lower, value, upper };
        Proven { certificate: certificate.into(), bracket, spectrum, conflict: None, cause: None, work }
    }

    /// What a certificate of infeasibility proves.
    pub(crate) fn refuted(&self, certificate: Certificate<N>, conflict: String, work: Work) -> Proven<N> {
        let spectrum = Spectrum { least: 0.0, greatest: 0.0 };
        Proven { conflict: Some(conflict), ..self.proven(certificate, N::one(), spectrum, work) }
    }

    /// A solve's lower bound, with other weights for its upper one.
    pub(crate) fn with_weights(
        &self,
        proven: &Proven<N>,
        weights: Vec<N>,
        scored: &Scored<N>,
    ) -> Result<Proven<N>> {
        let certificate = N::prove(self, proven.certificate.evidence_with(weights), &scored.bracket)?;
        Ok(Proven {
            cause: proven.cause,
            ..self.proven(certificate, scored.bracket.value.clone(), scored.spectrum, proven.work)
        })
    }

    /// Whether these weights keep every limit, as closely as those of a solve must.
    pub(crate) fn is_kept_by(&self, weights: &[N], scored: &Scored<N>) -> Result<bool> {
        let keeps = |least: &N| N::keeps(self, weights, scored, &(least.clone() - easing::<N>()));
        Ok(self.statement.nearly_allows(self.network.graph(), weights)
            && self.statement.limits().min_eigenvalue.as_ref().map_or(Ok(true), keeps)?)
    }

    /// Says where the pins or the limits cut the graph, if they do.
    pub(crate) fn cut(&self) -> Option<String> {
        cut::describe(self.network.graph(), &self.statement)
    }

    /// These weights as a user gets them.
    pub(crate) fn weights(&self, values: &[N]) -> Weights {
        let written = values.iter().filter(|_| N::EXACT).map(N::text).collect();
        Weights {
            written,
            ..Weights::new(self.network, values.iter().map(N::float).collect()).of(self.statement.problem())
        }
    }

    /// The SLEM that a score stands for, if there is one.
    pub(crate) fn slem(&self, score: &N) -> Option<f64> {
        self.statement.problem().has_slem().then(|| score.float())
    }

    /// The figures of weights that have this score. Their λ₂ is the score's, which lies within its proven bounds.
    pub(crate) fn figures(&self, weights: &Weights, score: &N, spectrum: Spectrum) -> Figures {
        let figures = Figures::of(weights, spectrum);
        Figures {
            lambda2: figures.lambda2.map(|_| self.statement.figure(score.clone()).float().max(0.0)),
            ..figures
        }
    }

    /// The status is about the tolerance that the caller asked for, whatever the aim was.
    pub(crate) fn solution(&self, proven: &Proven<N>) -> Solution {
        let (Bracket { lower, value, upper }, Work { engine, iterations, variables, seconds }) =
            (&proven.bracket, proven.work);
        let (mut weights, bounds) = (self.weights(&proven.certificate.weights), proven.certificate.bounds());
        let status = match proven.conflict {
            Some(_) => Status::Infeasible,
            None if self.is_within(lower, upper) => Status::Optimal,
            None => Status::Stopped,
        };
        let hopeless = || self.statement.has_limits() && Goal::is_hopeless(lower.float(), upper.float());
        let reason = proven
            .conflict
            .clone()
            .or_else(|| self.cut())
            .or_else(|| hopeless().then(|| cut::HOPELESS.into()));
        let pinned = self.statement.pins().count();
        if pinned > 0 && !self.statement.has_limits() {
            self.options.pins.restore(&mut weights);
        }
        let unbounded =
            if self.statement.problem().has_slem() { [1.0, f64::INFINITY] } else { [f64::NEG_INFINITY, 0.0] };
        let [lower, upper] = bounds
            .as_ref()
            .map_or(unbounded, |[lower, upper]| [lower.below(), 0.0 - (-upper.clone()).below()]);
        Solution {
            problem: self.statement.problem(),
            status,
            cause: if reason.is_some() { Some(Cause::Cut) } else { proven.cause }
                .filter(|_| status == Status::Stopped),
            reason,
            slem: self.slem(value).filter(|_| bounds.is_some()).unwrap_or(f64::NAN),
            figures: bounds
                .as_ref()
                .map_or_else(Figures::default, |_| self.figures(&weights, value, proven.spectrum)),
            lower,
            upper,
            digits: (bounds.filter(|_| N::EXACT)).map(|[lower, upper]| Digits {
                lower: lower.text(),
                upper: upper.text(),
                weights: weights.written.clone(),
            }),
            pinned,
            engine,
            iterations,
            variables,
            seconds,
            weights,
            certificate: crate::Certificate(proven.certificate.clone()),
        }
    }
}
