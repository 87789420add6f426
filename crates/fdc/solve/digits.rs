//! A solve to many digits: the many-digit engine on the reduced problem, and the exact checker.

use std::borrow::Cow;
use std::cell::Cell;
use std::time::Instant;

use fdc_analytic::heuristics;
use fdc_digits::{Answer, Model, meant_by, round_up, unit};
use fdc_formats::Mention;
use fdc_graph::limits::size;
use fdc_graph::symmetry::{Group, Subspace, subspaces};
use fdc_problem::{Evidence, Limits, Number, Range, Rational, Statement, Tolerance, share};
use fdc_proof::exact::Blocks;
use fdc_proof::{Certificate, Spectrum};
use num_traits::One;

use super::clock::Clock;
use super::doubles::solve_for;
use super::job::{Aim, Arithmetic, Bracket, Job, Proven, Scored, Work};
use super::run::no_weights;
use crate::{Cause, Engine, Error, ErrorKind, Options, Problem, Result, Symmetry, Weights, memory};

/// A problem that is estimated to take more seconds than this is refused.
const LONGEST: f64 = 600.0;
/// An iteration is begun only with time left for this many, since the proof takes a few more.
const RESERVE: f64 = 3.0;
/// A solve that ended before it had any digits is bracketed to this many.
const SALVAGED_DIGITS: u32 = 7;
/// A solve in doubles that only looks for a conflict ends at this tolerance.
const LOOSE: Tolerance = Tolerance { absolute: 1.0, relative: 0.5 };
/// Where a least eigenvalue leaves no room, it is eased by the tolerance with this many more digits, or else by all of it.
const EASED_DIGITS: [u32; 2] = [3, 0];

impl Arithmetic for Rational {
    fn tolerance(job: &Job<Self>, _: &Self) -> Self {
        unit(job.options.digits.unwrap_or_default()) / job.statement.unit()
    }

    fn solve(job: &Job<Self>, aim: Aim) -> Result<Proven<Self>> {
        let (task, digits) = (Task::new(job)?, job.digits(aim.share));
        task.afford(digits)?;
        match job.statement.has_limits().then(|| conflict(job)).transpose()?.flatten() {
            Some(refuted) => Ok(refuted),
            None => Ok(task.solve(digits)?.1),
        }
    }

    /// It is the optimum with every edge held. That proof is never saved, so it may as well be reduced.
    fn score(job: &Job<Self>, weights: &[Self]) -> Result<Scored<Self>> {
        let (graph, masses) = (job.network.graph(), job.statement.masses().into());
        let held = match job.statement.problem().has_slem() {
            true => Statement::new(Problem::Fdla, masses).pinning(graph, weights.iter().cloned().enumerate()),
            false => {
                let edges = weights.iter().cloned().map(Range::only).collect();
                job.statement.bare().limited(graph, Limits { edges, ..Limits::default() })
            }
        };
        let symmetry = if job.options.symmetry == Symmetry::Off { Symmetry::Off } else { Symmetry::On };
        let held = Job { options: &Options { symmetry, ..job.options.clone() }, ..job.restated(held) };
        let (task, digits) = (Task::new(&held)?, held.digits(share::DECISIVE));
        task.afford(digits)?;
        let Proven { bracket: Bracket { lower, value, upper }, spectrum, .. } = task.solve(digits)?.1;
        let [lower, value, upper] =
            [lower, value, upper].map(|score| job.statement.score(held.statement.figure(score)));
        Ok(Scored { bracket: Bracket { lower, value, upper }, spectrum })
    }

    fn keeps(job: &Job<Self>, weights: &[Self], _: &Scored<Self>, least: &Self) -> Result<bool> {
        let automorphisms = &job.network.thorough_group().generators;
        let blocks = Blocks::new(job.network.graph(), automorphisms, job.statement.masses(), weights);
        Ok(blocks.map_err(Error::from_proof)?.lie_between(None, Some(&(Self::one() - least))))
    }

    fn prove(job: &Job<Self>, evidence: Evidence<Self>, score: &Bracket<Self>) -> Result<Certificate<Self>> {
        certify(job, evidence, score.upper.clone(), job.digits(share::DECISIVE))
    }
}

impl Job<'_, Rational> {
    /// The digits that a score needs for this share of the tolerance.
    pub(crate) fn digits(&self, share: f64) -> u32 {
        let of_unit = self.statement.unit().float().log10().ceil().max(0.0);
        self.options.digits.unwrap_or_default() + (share.recip().log10().round() + of_unit) as u32
    }
}

/// The exact proof of a conflict that a solve in doubles finds. The many-digit engine would only diverge on it.
fn conflict(job: &Job<Rational>) -> Result<Option<Proven<Rational>>> {
    let graph = job.network.graph();
    let rough = match solve_for(&job.restated(job.statement.rounded(graph)), LOOSE.into()) {
        Err(error) if error.kind() == ErrorKind::Engine => return Ok(None),
        rough => rough?,
    };
    let Some(reason) = rough.conflict else { return Ok(None) };
    let evidence = rough.certificate.evidence_with(Vec::new()).map(|&number| Rational::of(number));
    // Doubles may have found a symmetry that the exact limits lack, and then the proof is refused.
    let certificate = Certificate::refute_exactly(graph, &job.statement, evidence).ok().flatten();
    Ok(certificate.map(|certificate| job.refuted(certificate, reason, rough.work)))
}

/// Proves the bound that the evidence gives, and this score, which the weights must reach. The certificate's limits are
/// eased as far as the weights need, but its least eigenvalue by the tolerance at most.
pub(crate) fn certify(
    job: &Job<Rational>,
    evidence: Evidence<Rational>,
    upper: Rational,
    digits: u32,
) -> Result<Certificate<Rational>> {
    let (graph, reached) = (job.network.graph(), job.statement.figure(upper).max(Rational::default()));
    let statement =
        job.statement.admitting(graph, &evidence.weights).unwrap_or_else(|| job.statement.clone());
    let lowered = |more: u32| {
        let least = statement.limits().min_eigenvalue.as_ref()? - unit(job.digits(1.0) + more);
        statement.admitting_eigenvalue(graph, least)
    };
    for statement in [statement.clone()].into_iter().chain(EASED_DIGITS.into_iter().filter_map(lowered)) {
        let proven =
            Certificate::prove_exactly(graph, &statement, evidence.clone(), reached.clone(), digits + 2);
        if let Some(certificate) = proven.map_err(Error::from_proof)? {
            return Ok(certificate);
        }
    }
    Err(Error::new(ErrorKind::Engine, "the checker refused the weights of the many-digit engine"))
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
        let (Self { job, clock, .. }, statement) = (self, &self.job.statement);
        if !statement.allows(job.network.graph(), &evidence.weights) {
            return Err(no_weights(clock));
        }
        let (upper, reached) = match answer.digits {
            0 => (self.salvage(&mut evidence.weights)?, SALVAGED_DIGITS),
            reached => (answer.upper.clone(), reached),
        };
        let spectrum = self.spectrum(&evidence.weights)?;
        let is_short = answer.digits < digits && statement.has_limits();
        let certificate = certify(job, evidence, upper, reached)
            .map_err(|error| if is_short { no_weights(clock) } else { error })?;
        let [lower, upper] = certificate.scores(statement);
        let value = match answer.digits > f64::DIGITS {
            true => upper.clone(),
            false => Rational::of(self.score(spectrum)).greater(lower.clone()).lesser(upper.clone()),
        };
        let variables = self.held.iter().filter(|pin| pin.is_none()).count();
        let work = Work {
            engine: Engine::Digits,
            iterations: answer.iterations,
            variables,
            seconds: clock.seconds(),
        };
        let cause = (upper - lower > unit(digits)).then(|| clock.cause().unwrap_or(Cause::Stalled));
        Ok((answer, Proven { cause, ..job.proven(certificate, value, spectrum, work) }))
    }

    /// An early iterate has a loose bound, and may be slower than Metropolis weights. This keeps the better weights,
    /// and gives a bound on their score.
    fn salvage(&self, weights: &mut Vec<Rational>) -> Result<Rational> {
        let (statement, score) = (&self.job.statement, |weights: &[Rational]| {
            self.spectrum(weights).map(|spectrum| self.score(spectrum))
        });
        let metropolis = heuristics::metropolis(self.job.network.graph(), statement.masses());
        if !statement.has_pins() && !statement.has_limits() && score(&metropolis)? < score(weights)? {
            *weights = metropolis;
        }
        Ok(round_up(&meant_by(score(weights)? * (1.0 + 1e-9) + 1e-9), SALVAGED_DIGITS + 2))
    }

    fn spectrum(&self, weights: &[Rational]) -> Result<Spectrum> {
        Weights::new(self.job.network, weights.iter().map(Rational::float).collect()).spectrum()
    }

    fn score(&self, spectrum: Spectrum) -> f64 {
        let statement = &self.job.statement;
        if statement.problem().has_slem() {
            spectrum.slem()
        } else {
            1.0 - spectrum.least / statement.unit().float()
        }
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
