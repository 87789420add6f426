//! The main job: reduce, solve, lift, prove.

use std::borrow::Cow;
use std::cell::OnceCell;

use fdc_analytic::heuristics;
use fdc_formats::Mention;
use fdc_graph::limits::size;
use fdc_graph::symmetry::Group;
use fdc_problem::Statement;
use fdc_proof::{Certificate, Evidence, Slem};
use fdc_sdp::{Answer, Ending, Formulation, Goal, Plan, Refusal, Request};

use crate::digits;
use crate::solve::clock::Clock;
use crate::{
    Cause, Engine, Error, ErrorKind, Network, Options, Result, Solution, Status, Symmetry, Weights, memory,
};

/// Finds the fastest weights, and proves how close to the optimum they are.
///
/// Stopping short of the tolerance is a [`Status`]. A problem that would not fit in memory is an error.
pub fn solve(network: &Network, options: &Options) -> Result<Solution> {
    if let Some(digits) = options.digits {
        return digits::solve(network, options, digits);
    }
    solve_until(network, options, options.tolerance()?.into())
}

/// The same, but it ends as soon as the goal's question is answered.
pub(crate) fn solve_until(network: &Network, options: &Options, goal: Goal) -> Result<Solution> {
    let (clock, groups) = (Clock::start(options), Groups::new(network, options));
    let statement = options.pins.narrow(network, network.statement(options.problem)?)?;
    let (group, formulation) = groups.formulate(network, options, &statement);
    let job = Job { network, options, statement, goal, group, formulation, clock };
    let (mut plan, monitor) = (job.plan()?, job.clock.monitor());
    loop {
        let (engine, answer) = plan.run(&monitor).map_err(|failure| {
            Error::new(ErrorKind::Engine, failure).advise("try another {}", [Mention::Option("engine")])
        })?;
        let solution = job.prove(engine, answer)?;
        if solution.cause.is_none() || !plan.goes_on_from(solution.upper) {
            return Ok(solution);
        }
    }
}

/// The groups that a solve may be reduced by.
struct Groups<'a> {
    found: Option<Cow<'a, Group>>,
    trivial: OnceCell<Group>,
}

impl<'a> Groups<'a> {
    fn new(network: &'a Network, options: &Options) -> Self {
        let found = match options.symmetry {
            _ if !options.pins.held.is_empty() => None,
            Symmetry::Auto => Some(Cow::Borrowed(network.group())),
            Symmetry::On => Some(Cow::Borrowed(network.thorough_group())),
            Symmetry::Off => None,
        };
        Self { found: found.filter(|group| !group.generators.is_empty()), trivial: OnceCell::new() }
    }

    fn formulate(
        &self,
        network: &Network,
        options: &Options,
        statement: &Statement<f64>,
    ) -> (&Group, Formulation<'_>) {
        let graph = network.graph();
        let reduced =
            self.found.as_deref().map(|group| (group, Formulation::new(graph, &group.orbits, statement)));
        reduced.filter(|(_, reduced)| options.symmetry == Symmetry::On || reduced.pays(graph)).unwrap_or_else(
            || {
                let trivial = self.trivial.get_or_init(|| Group::trivial(graph));
                (trivial, Formulation::new(graph, &trivial.orbits, statement))
            },
        )
    }
}

struct Job<'a> {
    network: &'a Network,
    options: &'a Options,
    statement: Statement<f64>,
    goal: Goal,
    group: &'a Group,
    formulation: Formulation<'a>,
    clock: Clock,
}

impl Job<'_> {
    fn plan(&self) -> Result<Plan<'_>> {
        let request = Request {
            goal: self.goal,
            engine: self.options.engine.chosen(),
            seconds: self.options.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64()),
            fits: &memory::fits,
            proof_bytes: fdc_proof::proof_bytes,
        };
        Plan::new(self.formulation.program(), request).map_err(|refusal| self.refuse(refusal))
    }

    fn refuse(&self, Refusal { engine, bytes }: Refusal) -> Error {
        let Some(engine) = engine else { return Error::from_proof(fdc_proof::Error::Memory { bytes }) };
        let (name, needed, available) = (Engine::of(engine).name(), size(bytes), size(memory::available()));
        let cause = format!(
            "the {name} engine would need about {needed} of memory, past the limit of {available} available"
        );
        let error = Error::new(ErrorKind::Memory, cause);
        match (self.options.engine, self.options.symmetry) {
            (Engine::Auto, Symmetry::Off) => {
                error.advise("try {}, a smaller graph, or more memory", [Mention::Choice("symmetry", "auto")])
            }
            (Engine::Auto, _) => error.advise(
                "use a smaller graph or more memory, or see if {} knows this one",
                [Mention::Command("formula")],
            ),
            _ => error.advise("try {}, which picks one that fits", [Mention::Choice("engine", "auto")]),
        }
    }

    fn prove(&self, engine: fdc_sdp::Engine, answer: &Answer) -> Result<Solution> {
        let (mut certificate, mut slem) = self.certify(self.evidence(answer), answer)?;
        let answered =
            |certificate: &Certificate<f64>| self.goal.is_met(certificate.lower, certificate.upper, 1.0);
        if let Some(weights) = (!answered(&certificate)).then(|| self.rival_weights(&certificate)).flatten() {
            let rival = self.certify(certificate.evidence_with(weights), answer)?;
            (certificate, slem) =
                std::cmp::min_by((certificate, slem), rival, |a, b| a.0.upper.total_cmp(&b.0.upper));
        }
        let (lower, upper) = (certificate.lower, certificate.upper);
        let cause = match answer.ending {
            Ending::Told => self.clock.cause().unwrap_or(Cause::Stalled),
            Ending::Stalled => Cause::Stalled,
            // The engine's estimate missed a mode.
            Ending::Met if slem.lower > answer.upper => Cause::Stalled,
            Ending::Met | Ending::Rounding => Cause::Rounding,
        };
        Ok(Solution {
            problem: self.options.problem,
            status: if upper - lower <= self.goal.tolerance.at(lower) {
                Status::Optimal
            } else {
                Status::Stopped
            },
            cause: (!answered(&certificate)).then_some(cause),
            slem: slem.value,
            lower,
            upper,
            pinned: self.options.pins.held.len(),
            digits: None,
            engine: Engine::of(engine),
            iterations: answer.iterations,
            variables: self.formulation.program().variables(),
            seconds: self.clock.seconds(),
            weights: Weights::new(self.network, certificate.weights.clone()),
            certificate: certificate.into(),
        })
    }

    fn evidence(&self, answer: &Answer) -> Evidence<f64> {
        let lifted = self.formulation.lift(answer, self.goal);
        Evidence {
            weights: lifted.weights,
            slow: lifted.slow,
            fast: lifted.fast,
            prices: lifted.prices,
            automorphisms: self.group.generators.clone(),
        }
    }

    fn certify(&self, evidence: Evidence<f64>, answer: &Answer) -> Result<(Certificate<f64>, Slem)> {
        let width = self.goal.tolerance.at(answer.lower.min(1.0));
        Certificate::prove(self.network.graph(), &self.statement, evidence, width, &memory::fits)
            .map_err(Error::from_proof)
    }

    /// An early iterate may not even converge. Metropolis weights always do, and are feasible for both problems.
    /// Gives them, unless they are the certificate's own, or its slow vectors show them to be slower.
    fn rival_weights(&self, certificate: &Certificate<f64>) -> Option<Vec<f64>> {
        let (graph, Certificate { weights, slow, .. }) = (self.network.graph(), certificate);
        let metropolis = self
            .options
            .pins
            .held
            .is_empty()
            .then(|| heuristics::metropolis(graph, self.statement.masses()))?;
        let square = |row: &[f64]| row.iter().map(|entry| entry * entry).sum::<f64>();
        let length =
            |(u, v): (usize, usize)| slow[u].iter().zip(&slow[v]).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let energy: f64 = graph.edges().zip(&metropolis).map(|(ends, weight)| weight * length(ends)).sum();
        let norm: f64 = slow.iter().enumerate().map(|(node, row)| graph.mass(node) * square(row)).sum();
        let same =
            weights.iter().zip(&metropolis).all(|(ours, theirs)| (ours - theirs).abs() <= 1e-12 * theirs);
        (!same && (certificate.lower == 0.0 || energy >= (1.0 - certificate.upper) * norm))
            .then_some(metropolis)
    }
}
