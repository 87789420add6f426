//! One run of the plan's engines on the reduced program, with the proof of what they find.

use fdc_analytic::heuristics;
use fdc_formats::Mention;
use fdc_graph::limits::size;
use fdc_graph::symmetry::{Group, Orbits, Permutation};
use fdc_problem::{EASING, Evidence, Statement};
use fdc_proof::{Blocks, Certificate, Ends};
use fdc_sdp::{Answer, Cost, Ending, Formulation, Goal, Plan, Refusal, Request};

use super::clock::Clock;
use super::conflict;
use super::doubles::{certify, spectrum};
use super::job::{Job, Proven, Work};
use crate::{Cause, Engine, Error, ErrorKind, Result, Symmetry, memory};

/// What a run is to do.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub(super) job: &'a Job<'a, f64>,
    pub(super) clock: &'a Clock,
    pub(super) goal: Goal,
    /// The engines solve this. It is the job's, or lacks its least eigenvalue.
    pub(super) statement: &'a Statement<f64>,
    /// They may stop once their own upper bound is under this.
    pub(super) enough: Option<f64>,
    /// Weights to fall back on, in case the engines' are worse or do not keep the limits.
    pub(super) rival: Option<&'a [f64]>,
    /// An engine may start from these weights.
    pub(super) start: Option<&'a [f64]>,
}

struct Run<'a> {
    attempt: Attempt<'a>,
    automorphisms: &'a [Permutation],
    formulation: Formulation<'a>,
}

/// A certificate, and whether its weights keep the job's limits.
struct Certified {
    certificate: Certificate<f64>,
    ends: Ends,
    scores: [f64; 2],
    is_allowed: bool,
}

/// The error for a solve that found neither weights that keep the limits, nor a proof that there are none.
pub(super) fn no_weights(clock: &Clock) -> Error {
    let error = Error::new(
        ErrorKind::Engine,
        "no weights were found that keep the limits, nor a proof that there are none",
    );
    match clock.cause() {
        Some(_) => error.advise("the solve was cut short, so raise {}", [Mention::Option("time_limit")]),
        None => error.advise("widen the limits a little, or try another {}", [Mention::Option("engine")]),
    }
}

/// What a solve of the whole graph is expected to take, or `None` if it would be refused.
pub(crate) fn estimate(job: &Job<f64>) -> Option<Cost> {
    let (graph, orbits) = (job.network.graph(), Orbits::trivial(job.network.graph()));
    let formulation = Formulation::new(graph, &orbits, &job.statement);
    let shortage = |rows, fill| proof_shortage(job, &[], rows, fill);
    Plan::new(formulation.program(), request(job, job.tolerance.into(), f64::INFINITY, &shortage))
        .ok()?
        .cost()
}

fn request<'a>(
    job: &Job<f64>,
    goal: Goal,
    seconds: f64,
    proof_shortage: &'a dyn Fn(f64, f64) -> Option<f64>,
) -> Request<'a> {
    Request { goal, engine: job.options.engine.chosen(), seconds, fits: &memory::fits, proof_shortage }
}

/// The memory that the proof needs, if that does not fit. Unless there is ample room, the checker lays out its factors.
fn proof_shortage(job: &Job<f64>, automorphisms: &[Permutation], rows: f64, fill: f64) -> Option<f64> {
    (!memory::fits(fdc_proof::ample_bytes(rows, fill))).then_some(())?;
    let graph = job.network.graph();
    match Blocks::new(graph, automorphisms, &vec![1.0; graph.edge_count()]).ok()?.check_room(&memory::fits) {
        Err(fdc_proof::Error::Memory { bytes }) => Some(bytes),
        _ => None,
    }
}

impl Attempt<'_> {
    /// It gives `None` if no weights were found that keep the limits, and no conflict.
    pub(super) fn run(self) -> Result<Option<Proven<f64>>> {
        let (job, graph) = (self.job, self.job.network.graph());
        if job.statement.has_limits() && job.statement.first_empty(graph).is_some() {
            let (empty, prices) =
                (vec![Vec::new(); graph.node_count()], vec![0.0; job.statement.loads().len()]);
            return self.refute(
                Evidence { slow: empty.clone(), fast: empty, prices, ..Evidence::default() },
                self.no_work(),
            );
        }
        let group = job.group(|| fdc_sdp::unreduced_seconds(graph))?;
        let reduced =
            group.as_deref().map(|group| (group, Formulation::new(graph, &group.orbits, self.statement)));
        let reduced =
            reduced.filter(|(_, reduced)| job.options.symmetry == Symmetry::On || reduced.pays(graph));
        let trivial;
        let (group, formulation) = match reduced {
            Some(reduced) => reduced,
            None => {
                trivial = Group::trivial(graph);
                (&trivial, Formulation::new(graph, &trivial.orbits, self.statement))
            }
        };
        Run {
            attempt: self,
            automorphisms: &group.generators,
            formulation: formulation.starting_at(self.start),
        }
        .finish()
    }

    /// A conflict among the linear limits is found before any engine starts.
    fn no_work(&self) -> Work {
        let engine = self.job.options.engine.chosen().map_or(Engine::Native, Engine::of);
        Work { engine, iterations: 0, variables: 0, seconds: self.clock.seconds() }
    }

    fn refute(&self, evidence: Evidence<f64>, work: Work) -> Result<Option<Proven<f64>>> {
        let Job { network, statement, .. } = self.job;
        let refuted =
            Certificate::refute(network.graph(), statement, evidence.clone()).map_err(Error::from_proof)?;
        Ok(refuted.map(|(certificate, found)| {
            self.job.refuted(certificate, conflict::describe(network, statement, &evidence, &found), work)
        }))
    }
}

impl Run<'_> {
    fn finish(&self) -> Result<Option<Proven<f64>>> {
        let Attempt { clock, enough, .. } = self.attempt;
        if let Some(evidence) = self.formulation.conflict()
            && let Some(refuted) = self.attempt.refute(self.with_group(evidence), self.attempt.no_work())?
        {
            return Ok(Some(refuted));
        }
        let shortage = |rows, fill| proof_shortage(self.attempt.job, self.automorphisms, rows, fill);
        let (mut plan, monitor) = (self.plan(&shortage)?, clock.monitor());
        loop {
            let (engine, answer) = plan.run(&monitor).map_err(|failure| {
                Error::new(ErrorKind::Engine, failure).advise("try another {}", [Mention::Option("engine")])
            })?;
            let (proven, is_enough) =
                (self.prove(engine, answer)?, enough.is_some_and(|enough| answer.upper < enough));
            let upper = proven.as_ref().map_or(f64::INFINITY, |proven| proven.bracket.upper);
            if proven
                .as_ref()
                .is_some_and(|proven| proven.cause.is_none_or(|cause| cause == Cause::Memory) || is_enough)
            {
                return Ok(proven);
            }
            if !plan.goes_on_from(upper) {
                let blame = |cause: Cause| {
                    if cause == Cause::Stalled && plan.is_cramped() { Cause::Memory } else { cause }
                };
                return Ok(proven.map(|proven| Proven { cause: proven.cause.map(blame), ..proven }));
            }
        }
    }

    fn with_group(&self, evidence: Evidence<f64>) -> Evidence<f64> {
        Evidence { automorphisms: self.automorphisms.into(), ..evidence }
    }

    fn plan<'b>(&'b self, proof_shortage: &'b dyn Fn(f64, f64) -> Option<f64>) -> Result<Plan<'b>> {
        let Attempt { job, clock, goal, enough, .. } = self.attempt;
        let goal = Goal { upper_below: goal.upper_below.into_iter().chain(enough).reduce(f64::max), ..goal };
        Plan::new(self.formulation.program(), request(job, goal, clock.limit, proof_shortage))
            .map_err(|refusal| self.refuse(refusal))
    }

    fn refuse(&self, Refusal { engine, bytes }: Refusal) -> Error {
        let Some(engine) = engine else { return Error::from_proof(fdc_proof::Error::Memory { bytes }) };
        let (name, needed, available) = (Engine::of(engine).name(), size(bytes), size(memory::available()));
        let cause = format!(
            "the {name} engine would need about {needed} of memory, past the limit of {available} available"
        );
        let (error, options) = (Error::new(ErrorKind::Memory, cause), self.attempt.job.options);
        match (options.engine, options.symmetry) {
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

    fn prove(&self, engine: fdc_sdp::Engine, answer: &Answer) -> Result<Option<Proven<f64>>> {
        let Attempt { job, clock, goal, .. } = self.attempt;
        let (evidence, variables) =
            (self.with_group(self.formulation.lift(answer, goal)), self.formulation.program().variables());
        let work = || Work {
            engine: Engine::of(engine),
            iterations: answer.iterations,
            variables,
            seconds: clock.seconds(),
        };
        if goal.is_conflict(answer.lower)
            && let Some(refuted) = self.attempt.refute(evidence.clone(), work())?
        {
            return Ok(Some(refuted));
        }
        let width = goal.tolerance.at(answer.lower.min(1.0));
        let answered = |best: &Certified| best.is_allowed && goal.is_met(best.scores[0], best.scores[1], 1.0);
        let mut best = self.certify(evidence, width)?;
        if let Some(weights) =
            (!answered(&best) && !best.ends.is_rough).then(|| self.rival_weights(&best)).flatten()
        {
            let rival = self.certify(best.certificate.evidence_with(weights), width)?;
            let is_better = rival.is_allowed && (!best.is_allowed || rival.scores[1] < best.scores[1]);
            best = if is_better { rival } else { best };
        }
        let cause = match answer.ending {
            _ if best.ends.is_rough => Cause::Memory,
            Ending::Told => clock.cause().unwrap_or(Cause::Stalled),
            Ending::Stalled => Cause::Stalled,
            // The engine's estimate missed a mode.
            Ending::Met if best.ends.score().lower > answer.upper => Cause::Stalled,
            Ending::Met | Ending::Rounding => Cause::Rounding,
        };
        let (cause, Certified { certificate, ends, is_allowed, .. }) =
            ((!answered(&best)).then_some(cause), best);
        Ok(is_allowed.then(|| Proven {
            cause,
            ..job.proven(certificate, ends.score().value, spectrum(job, ends), work())
        }))
    }

    fn certify(&self, mut evidence: Evidence<f64>, width: f64) -> Result<Certified> {
        let job = self.attempt.job;
        let (graph, statement) = (job.network.graph(), &job.statement);
        statement.settle(graph, &mut evidence.weights);
        let keeps_ranges = statement.nearly_allows(graph, &evidence.weights);
        let (certificate, ends) = certify(job, evidence, width)?;
        let keeps_floor =
            statement.limits().min_eigenvalue.is_none_or(|least| ends.fast.value <= EASING - least);
        Ok(Certified {
            scores: certificate.scores(statement),
            certificate,
            ends,
            is_allowed: keeps_ranges && keeps_floor,
        })
    }

    /// An early iterate may not even converge. Metropolis weights always do, and only pins and limits rule them out.
    /// This gives them, unless they are the certificate's own, or its slow vectors show them to be slower.
    fn rival_weights(
        &self,
        Certified { certificate, scores: [lower, upper], .. }: &Certified,
    ) -> Option<Vec<f64>> {
        let (Attempt { job, rival, .. }, Certificate { weights, slow, .. }) = (self.attempt, certificate);
        let (graph, statement) = (job.network.graph(), &job.statement);
        if statement.has_limits() || rival.is_some() {
            return Some(rival.map_or_else(|| self.formulation.base(), Vec::from))
                .filter(|rival| rival != weights);
        }
        let metropolis =
            (!statement.has_pins()).then(|| heuristics::metropolis(graph, statement.masses()))?;
        let square = |row: &[f64]| row.iter().map(|entry| entry * entry).sum::<f64>();
        let length =
            |(u, v): (usize, usize)| slow[u].iter().zip(&slow[v]).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let energy: f64 = graph.edges().zip(&metropolis).map(|(ends, weight)| weight * length(ends)).sum();
        let norm: f64 = slow.iter().enumerate().map(|(node, row)| graph.mass(node) * square(row)).sum();
        let same =
            weights.iter().zip(&metropolis).all(|(ours, theirs)| (ours - theirs).abs() <= 1e-12 * theirs);
        (!same && (*lower == 0.0 || energy >= (1.0 - upper) * norm)).then_some(metropolis)
    }
}
