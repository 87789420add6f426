//! A solve to many digits: the many-digit engine on the reduced problem, and the exact checker.

use std::borrow::Cow;
use std::cell::Cell;
use std::time::Instant;

use fdc_analytic::heuristics;
use fdc_digits::{Answer, Model, meant_by, round_up, unit};
use fdc_formats::Mention;
use fdc_graph::limits::size;
use fdc_graph::symmetry::{Group, Subspace, subspaces};
use fdc_problem::{Evidence, Number, Rational, Statement, share};
use fdc_proof::Certificate;
use fdc_proof::exact::Blocks;

use super::clock::Clock;
use super::job::{Aim, Arithmetic, Bracket, Job, Proven};
use crate::{Cause, Engine, Error, ErrorKind, Options, Problem, Result, Symmetry, Weights, memory};

/// A problem that is estimated to take more seconds than this is refused.
const LONGEST: f64 = 600.0;
/// An iteration is begun only with time left for this many, since the proof takes a few more.
const RESERVE: f64 = 3.0;
/// A solve that ended before it had any digits is bracketed to this many.
const SALVAGED_DIGITS: u32 = 7;

impl Arithmetic for Rational {
    fn tolerance(job: &Job<Self>, _: &Self) -> Self {
        unit(job.digits(1.0))
    }

    fn solve(job: &Job<Self>, aim: Aim) -> Result<Proven<Self>> {
        let (task, digits) = (Task::new(job)?, job.digits(aim.share));
        task.afford(digits)?;
        Ok(task.solve(digits)?.1)
    }

    /// It is the optimum with every edge pinned. That proof is never saved, so it may as well be reduced.
    fn slem(job: &Job<Self>, weights: &[Self]) -> Result<Bracket<Self>> {
        let free = Statement::new(Problem::Fdla, job.statement.masses().into());
        let symmetry = if job.options.symmetry == Symmetry::Off { Symmetry::Off } else { Symmetry::On };
        let held = job.restated(free.pinning(job.network.graph(), weights.iter().cloned().enumerate()));
        let held = Job { options: &Options { symmetry, ..job.options.clone() }, ..held };
        Ok(Self::solve(&held, Aim { share: share::DECISIVE, verdict_on: None })?.bracket())
    }

    fn prove(job: &Job<Self>, evidence: Evidence<Self>, slem: &Bracket<Self>) -> Result<Certificate<Self>> {
        certify(job, evidence, slem.upper.clone(), job.digits(share::DECISIVE))
    }
}

impl Job<'_, Rational> {
    /// The digits of this share of the tolerance.
    pub(crate) fn digits(&self, share: f64) -> u32 {
        self.options.digits.unwrap_or_default() + share.recip().log10().round() as u32
    }
}

/// Proves the lower bound that the evidence gives, and this upper bound, which the weights must meet.
pub(crate) fn certify(
    job: &Job<Rational>,
    evidence: Evidence<Rational>,
    upper: Rational,
    digits: u32,
) -> Result<Certificate<Rational>> {
    let proven = Certificate::prove_exactly(job.network.graph(), &job.statement, evidence, upper, digits + 2);
    let refused =
        || Error::new(ErrorKind::Engine, "the checker refused the weights of the many-digit engine");
    proven.map_err(Error::from_proof)?.ok_or_else(refused)
}

/// Runs the engine under a clock.
pub(crate) fn iterate(clock: &Clock, model: &Model, held: &[Option<Rational>], digits: u32) -> Answer {
    let last = Cell::new(Instant::now());
    model.solve(held, digits, &|progress| {
        let ahead = RESERVE * last.replace(Instant::now()).elapsed().as_secs_f64();
        clock.goes_on(progress, ahead)
    })
}

/// A job, reduced by its symmetry.
pub(crate) struct Task<'a> {
    pub(crate) job: &'a Job<'a, Rational>,
    pub(crate) group: Cow<'a, Group>,
    subspaces: Vec<Subspace>,
    pub(crate) model: Model,
    /// The pin of each edge orbit.
    pub(crate) held: Vec<Option<Rational>>,
    pub(crate) clock: Clock,
}

impl<'a> Task<'a> {
    pub(crate) fn new(job: &'a Job<Rational>) -> Result<Self> {
        let clock = job.clock();
        let reduced_by = |group: Cow<'a, Group>| {
            let held =
                group.orbits.first_edges().into_iter().map(|edge| job.statement.edge(edge).point().cloned());
            let (graph, orbits) = (job.network.graph(), &group.orbits);
            let subspaces = subspaces(graph, orbits);
            let model = Model::of(graph, orbits, &subspaces, &job.statement);
            Self { job, held: held.collect(), group, subspaces, model, clock: clock.clone() }
        };
        let whole = || reduced_by(Cow::Owned(Group::trivial(job.network.graph())));
        let group = job.group(|| whole().afford(job.digits(1.0)).unwrap_or(f64::INFINITY))?;
        Ok(group.map_or_else(whole, reduced_by))
    }

    /// Gives the estimated time of a solve and its proof. It refuses one that would take too long, or too much memory.
    pub(crate) fn afford(&self, digits: u32) -> Result<f64> {
        let Job { network, statement, .. } = self.job;
        let weights = self.by_edge(&self.held).into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>();
        let blocks = Blocks::new(network.graph(), &self.group.generators, statement.masses(), &weights);
        let proof = blocks.map_err(Error::from_proof)?.seconds(u64::from(digits + 10) * 10 / 3);
        // A certificate holds about this many numbers.
        let numbers = (4 * network.node_count() + network.edge_count()) as f64;
        let lifting = numbers * (f64::from(digits) + 50.0).powi(2) * 5e-10;
        let seconds = self.model.seconds(&self.held, digits) + proof + lifting;
        let fewer = |error: Error| {
            let way_out =
                "ask for fewer {}, or use a smaller or more symmetric graph; {} without it takes any graph";
            Err(error.advise(way_out, [Mention::Option("digits"), Mention::Command("solve")]))
        };
        let bytes = numbers * (400.0 + 4.0 * f64::from(digits));
        if seconds > LONGEST {
            let cause = format!(
                "{digits} digits would take about {}, past the limit of {}",
                duration(seconds),
                duration(LONGEST)
            );
            fewer(Error::new(ErrorKind::Limit, cause))
        } else if !memory::fits(bytes) {
            let cause = format!("{digits} digits would need about {}, past the memory limit", size(bytes));
            fewer(Error::new(ErrorKind::Memory, cause))
        } else {
            Ok(seconds)
        }
    }

    /// Gives the engine's answer, and the proof of its bracket.
    pub(crate) fn solve(&self, digits: u32) -> Result<(Answer, Proven<Rational>)> {
        let answer = iterate(&self.clock, &self.model, &self.held, digits);
        let mut evidence = self.model.lift(&answer, &self.group.orbits, &self.subspaces);
        evidence.automorphisms.clone_from(&self.group.generators);
        let (upper, reached) = match answer.digits {
            0 => (self.salvage(&mut evidence.weights)?, SALVAGED_DIGITS),
            reached => (answer.upper.clone(), reached),
        };
        let certificate = certify(self.job, evidence, upper, reached)?;
        let ([lower, upper], weights) = (&certificate.bounds().unwrap_or_default(), &certificate.weights);
        let slem = match answer.digits > f64::DIGITS {
            true => upper.clone(),
            false => Rational::of(self.computed_slem(weights)?).greater(lower.clone()).lesser(upper.clone()),
        };
        let proven = Proven {
            cause: (upper - lower > unit(digits)).then(|| self.clock.cause().unwrap_or(Cause::Stalled)),
            certificate: certificate.into(),
            slem,
            engine: Engine::Digits,
            iterations: answer.iterations,
            variables: self.held.iter().filter(|pin| pin.is_none()).count(),
            seconds: self.clock.seconds(),
        };
        Ok((answer, proven))
    }

    /// An early iterate has a loose bound, and may be slower than Metropolis weights. This keeps the better weights,
    /// and gives a bound on their SLEM.
    fn salvage(&self, weights: &mut Vec<Rational>) -> Result<Rational> {
        let metropolis = heuristics::metropolis(self.job.network.graph(), self.job.statement.masses());
        if self.held.iter().all(Option::is_none)
            && self.computed_slem(&metropolis)? < self.computed_slem(weights)?
        {
            *weights = metropolis;
        }
        Ok(round_up(&meant_by(self.computed_slem(weights)? * (1.0 + 1e-9) + 1e-9), SALVAGED_DIGITS + 2))
    }

    fn computed_slem(&self, weights: &[Rational]) -> Result<f64> {
        Weights::new(self.job.network, weights.iter().map(Rational::float).collect()).slem()
    }

    pub(crate) fn by_edge<T: Clone>(&self, by_orbit: &[T]) -> Vec<T> {
        self.group.orbits.of_edge().iter().map(|&orbit| by_orbit[orbit].clone()).collect()
    }
}

fn duration(seconds: f64) -> String {
    let units = [("years", 31_557_600.0), ("days", 86_400.0), ("hours", 3600.0)];
    let (name, length) =
        units.into_iter().find(|&(_, length)| seconds >= 2.0 * length).unwrap_or(("minutes", 60.0));
    let count = (seconds / length).ceil();
    if count < 1e6 { format!("{count} {name}") } else { format!("{count:.0e} {name}") }
}
