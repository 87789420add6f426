//! The main job: reduce, solve, lift, prove.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::Arc;

use fdc_analytic::heuristics;
use fdc_graph::symmetry::Group;
use fdc_proof::Evidence;
use fdc_sdp::{Formulation, Program, Tolerance};
use serde::Serialize;

use crate::clock::Clock;
use crate::{
    Certificate, Engine, Error, ErrorKind, Network, Options, Problem, Result, Symmetry, Weights, memory,
};

/// Clarabel is chosen where it is estimated to take less than this many seconds, so that nobody could notice.
const CLARABEL_FIRST: f64 = 2e-3;
/// It is the fallback where it is estimated to take less than this.
const CLARABEL_AFFORDABLE: f64 = 30.0;

/// Whether the bracket is within the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It is.
    Optimal,
    /// The time ran out, the monitor said to stop, or rounding allowed no more. The bounds still hold.
    Stopped,
}

/// The best weights found, and proven bounds on the optimum.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The problem that was solved.
    pub problem: Problem,
    /// Whether the bounds are within the tolerance.
    pub status: Status,
    /// The SLEM of `weights`, computed from them.
    pub slem: f64,
    /// No allowed weights have a smaller SLEM.
    pub lower: f64,
    /// The SLEM of `weights` is at most this.
    pub upper: f64,
    /// The engine that found them. Never `Auto`.
    pub engine: Engine,
    /// Its iterations.
    pub iterations: usize,
    /// The weights that it had to find, after any reduction.
    pub variables: usize,
    /// The time taken, proof included.
    pub seconds: f64,
    /// The weights.
    #[serde(skip)]
    pub weights: Weights,
    /// The proof.
    #[serde(skip)]
    pub certificate: Certificate,
}

/// Finds the fastest weights, and proves how close to the optimum they are.
///
/// Stopping short of the tolerance is a [`Status`]. A problem that would not fit in memory is an error.
pub fn solve(network: &Network, options: &Options) -> Result<Solution> {
    let (clock, goal) = (Clock::start(options), options.tolerance()?);
    let pins = checked_pins(network, options)?;
    let found = match options.symmetry {
        Symmetry::Auto if pins.is_empty() => Some(Cow::Borrowed(network.group())),
        Symmetry::On => Some(Cow::Owned(network.thorough_group())),
        _ => None,
    };
    let trivial = LazyCell::new(|| Group::trivial(network.graph()));
    let (graph, nonnegative) = (network.graph(), options.problem == Problem::Fmmc);
    let (group, formulation) = found
        .as_deref()
        .filter(|group| !group.generators.is_empty())
        .map(|group| (group, Formulation::new(graph, &group.orbits, nonnegative, &[])))
        .filter(|(_, reduced)| options.symmetry == Symmetry::On || pays(reduced.program(), network))
        .unwrap_or_else(|| (&*trivial, Formulation::new(graph, &trivial.orbits, nonnegative, &pins)));
    let job = Job { network, options, goal, group, formulation, clock };
    let (first, fallback) = engines(job.formulation.program(), options)?;
    let mut outcome = job.run(first);
    let fell_short = !outcome.as_ref().is_ok_and(|solution| solution.status == Status::Optimal);
    if let Some(fallback) = fallback.filter(|_| fell_short && !job.clock.stopped()) {
        let width = |outcome: &Result<Solution>| {
            outcome.as_ref().map_or(f64::INFINITY, |solution| solution.upper - solution.lower)
        };
        outcome = std::cmp::min_by(outcome, job.run(fallback), |a, b| width(a).total_cmp(&width(b)));
    }
    outcome.map(|solution| Solution { seconds: job.clock.started.elapsed().as_secs_f64(), ..solution })
}

/// The pinned edges, with weights that the problem allows.
fn checked_pins(network: &Network, options: &Options) -> Result<Vec<(usize, f64)>> {
    if options.pins.held.is_empty() {
        return Ok(Vec::new());
    }
    if options.symmetry == Symmetry::On {
        return Err(Error::input("a solve with pinned edges cannot be reduced; drop --symmetry on"));
    }
    let mut pinned = Weights::new(network, options.pins.spread(network)?);
    if options.problem == Problem::Fmmc {
        pinned
            .require_stochastic(0.0)
            .map_err(|error| Error::new(error.kind(), format!("with these pins, {error}")))?;
    }
    Ok(options.pins.held.iter().map(|&(edge, _)| (edge, pinned.values[edge])).collect())
}

/// Overlapping quotients and many small blocks can cost more than the whole matrix.
fn pays(reduced: &Program, network: &Network) -> bool {
    fdc_sdp::Engine::Native.seconds(reduced) < fdc_sdp::unreduced_seconds(network.graph())
}

/// The engine to try first, and the one to try if that falls short.
fn engines(program: &Program, options: &Options) -> Result<(fdc_sdp::Engine, Option<fdc_sdp::Engine>)> {
    use fdc_sdp::Engine::{Clarabel, Native};
    let within = |seconds| Clarabel.seconds(program) < seconds && memory::fits(Clarabel.bytes(program));
    let (first, fallback) = match options.engine {
        Engine::Clarabel => (Clarabel, None),
        Engine::Native => (Native, None),
        Engine::Auto if within(CLARABEL_FIRST) => (Clarabel, Some(Native)),
        Engine::Auto => (Native, within(CLARABEL_AFFORDABLE).then_some(Clarabel)),
    };
    if memory::fits(first.bytes(program)) {
        return Ok((first, fallback));
    }
    let (name, way_out) = match (first, options.symmetry) {
        (Clarabel, _) => {
            ("Clarabel", format!("use --engine native, which needs {:.2} GB", Native.bytes(program) / 1e9))
        }
        (Native, Symmetry::Off) => {
            ("the native engine", "try --symmetry auto, a smaller graph, or more memory".into())
        }
        (Native, _) => (
            "the native engine",
            "use a smaller graph or more memory, or see if `fdc formula` knows this one".into(),
        ),
    };
    let (needed, available) = (first.bytes(program) / 1e9, memory::available() / 1e9);
    let cause = format!(
        "{name} would need about {needed:.2} GB of memory, past the limit of {available:.2} GB available; {way_out}"
    );
    Err(Error::new(ErrorKind::Memory, cause))
}

struct Job<'a> {
    network: &'a Network,
    options: &'a Options,
    goal: Tolerance,
    group: &'a Group,
    formulation: Formulation<'a>,
    clock: Clock,
}

impl Job<'_> {
    fn run(&self, engine: fdc_sdp::Engine) -> Result<Solution> {
        let program = self.formulation.program();
        let answer = engine
            .solve(program, self.goal, &self.clock.monitor)
            .map_err(|failure| Error::new(ErrorKind::Engine, failure))?;
        let iterations = answer.iterations;
        let lifted = self.formulation.lift(answer, self.goal);
        let evidence = Evidence {
            problem: self.options.problem,
            weights: if self.clock.stopped() {
                self.at_least_metropolis(lifted.weights)
            } else {
                lifted.weights
            },
            slow: lifted.slow,
            fast: lifted.fast,
            prices: lifted.prices,
            automorphisms: self.group.generators.clone(),
            pinned: self.options.pins.held.iter().map(|pin| pin.0).collect(),
        };
        let (certificate, slem) =
            fdc_proof::Certificate::prove(self.network.graph(), evidence, &memory::fits)
                .map_err(Error::from_proof)?;
        let (lower, upper) = (certificate.lower, certificate.upper);
        Ok(Solution {
            problem: self.options.problem,
            status: if upper - lower <= self.goal.at(lower) { Status::Optimal } else { Status::Stopped },
            slem: slem.value,
            lower,
            upper,
            engine: if engine == fdc_sdp::Engine::Native { Engine::Native } else { Engine::Clarabel },
            iterations,
            variables: program.variables(),
            seconds: 0.0,
            weights: Weights::new(self.network, certificate.evidence.weights.clone()),
            certificate: Certificate(Arc::new(certificate)),
        })
    }

    /// An early iterate may not even converge. Metropolis weights always do, and are feasible for both problems.
    fn at_least_metropolis(&self, weights: Vec<f64>) -> Vec<f64> {
        let metropolis = heuristics::metropolis(self.network.graph());
        let slem =
            |weights: &[f64]| Weights::new(self.network, weights.to_vec()).slem().unwrap_or(f64::INFINITY);
        if self.options.pins.held.is_empty() && slem(&metropolis) < slem(&weights) {
            metropolis
        } else {
            weights
        }
    }
}
