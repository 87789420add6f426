//! One run of the plan's engines on the reduced program, with the proof of what they find.

use fdc_analytic::heuristics;
use fdc_formats::Mention;
use fdc_graph::limits::size;
use fdc_graph::symmetry::{Group, Permutation};
use fdc_problem::Evidence;
use fdc_proof::Certificate;
use fdc_sdp::{Answer, Ending, Formulation, Goal, Plan, Refusal, Request};

use super::clock::Clock;
use super::doubles::certify;
use super::job::{Job, Proven};
use crate::{Cause, Engine, Error, ErrorKind, Result, Symmetry, memory};

/// Runs engines until the goal's question is answered, or none is left to try.
pub(crate) fn solve_for(job: &Job<f64>, goal: Goal) -> Result<Proven<f64>> {
    let (graph, clock) = (job.network.graph(), job.clock());
    let group = job.group(|| fdc_sdp::unreduced_seconds(graph))?;
    let reduced =
        group.as_deref().map(|group| (group, Formulation::new(graph, &group.orbits, &job.statement)));
    let reduced = reduced.filter(|(_, reduced)| job.options.symmetry == Symmetry::On || reduced.pays(graph));
    let trivial;
    let (group, formulation) = match reduced {
        Some(reduced) => reduced,
        None => {
            trivial = Group::trivial(graph);
            (&trivial, Formulation::new(graph, &trivial.orbits, &job.statement))
        }
    };
    let run = Run { job, goal, automorphisms: &group.generators, formulation, clock };
    let (mut plan, monitor) = (run.plan()?, run.clock.monitor());
    loop {
        let (engine, answer) = plan.run(&monitor).map_err(|failure| {
            Error::new(ErrorKind::Engine, failure).advise("try another {}", [Mention::Option("engine")])
        })?;
        let proven = run.prove(engine, answer)?;
        if proven.cause.is_none()
            || !plan.goes_on_from(proven.certificate.bounds().unwrap_or_default()[1].clone())
        {
            return Ok(proven);
        }
    }
}

struct Run<'a> {
    job: &'a Job<'a, f64>,
    goal: Goal,
    automorphisms: &'a [Permutation],
    formulation: Formulation<'a>,
    clock: Clock,
}

impl Run<'_> {
    fn plan(&self) -> Result<Plan<'_>> {
        let request = Request {
            goal: self.goal,
            engine: self.job.options.engine.chosen(),
            seconds: self.clock.limit,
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
        match (self.job.options.engine, self.job.options.symmetry) {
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

    fn prove(&self, engine: fdc_sdp::Engine, answer: &Answer) -> Result<Proven<f64>> {
        let evidence =
            Evidence { automorphisms: self.automorphisms.into(), ..self.formulation.lift(answer, self.goal) };
        let width = self.goal.tolerance.at(answer.lower.min(1.0));
        let (mut certificate, mut slem) = certify(self.job, evidence, width)?;
        let answered = |certificate: &Certificate<f64>| {
            self.goal.is_met(
                certificate.bounds().unwrap_or_default()[0].clone(),
                certificate.bounds().unwrap_or_default()[1].clone(),
                1.0,
            )
        };
        if let Some(weights) = (!answered(&certificate)).then(|| self.rival_weights(&certificate)).flatten() {
            let rival = certify(self.job, certificate.evidence_with(weights), width)?;
            (certificate, slem) = std::cmp::min_by((certificate, slem), rival, |a, b| {
                a.0.bounds().unwrap_or_default()[1]
                    .clone()
                    .total_cmp(&b.0.bounds().unwrap_or_default()[1].clone())
            });
        }
        let cause = match answer.ending {
            Ending::Told => self.clock.cause().unwrap_or(Cause::Stalled),
            Ending::Stalled => Cause::Stalled,
            // The engine's estimate missed a mode.
            Ending::Met if slem.lower > answer.upper => Cause::Stalled,
            Ending::Met | Ending::Rounding => Cause::Rounding,
        };
        Ok(Proven {
            cause: (!answered(&certificate)).then_some(cause),
            certificate: certificate.into(),
            slem: slem.value,
            engine: Engine::of(engine),
            iterations: answer.iterations,
            variables: self.formulation.program().variables(),
            seconds: self.clock.seconds(),
        })
    }

    /// An early iterate may not even converge. Metropolis weights always do, and only pins rule them out.
    /// This gives them, unless they are the certificate's own, or its slow vectors show them to be slower.
    fn rival_weights(&self, certificate: &Certificate<f64>) -> Option<Vec<f64>> {
        let (graph, Certificate { weights, slow, .. }) = (self.job.network.graph(), certificate);
        let statement = &self.job.statement;
        let metropolis =
            (!statement.has_pins()).then(|| heuristics::metropolis(graph, statement.masses()))?;
        let square = |row: &[f64]| row.iter().map(|entry| entry * entry).sum::<f64>();
        let length =
            |(u, v): (usize, usize)| slow[u].iter().zip(&slow[v]).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let energy: f64 = graph.edges().zip(&metropolis).map(|(ends, weight)| weight * length(ends)).sum();
        let norm: f64 = slow.iter().enumerate().map(|(node, row)| graph.mass(node) * square(row)).sum();
        let same =
            weights.iter().zip(&metropolis).all(|(ours, theirs)| (ours - theirs).abs() <= 1e-12 * theirs);
        (!same
            && (certificate.bounds().unwrap_or_default()[0].clone() == 0.0
                || energy >= (1.0 - certificate.bounds().unwrap_or_default()[1].clone()) * norm))
            .then_some(metropolis)
    }
}
