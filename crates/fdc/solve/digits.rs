//! A problem in exact numbers: reduce, solve, lift, prove.

use std::cell::Cell;
use std::time::Instant;

use fdc_digits::{Answer, Interval, Model, Rational, meant_by, round_up, unit};
use fdc_formats::Mention;
use fdc_graph::limits::size;
use fdc_graph::symmetry::{Group, Orbits, Permutation};
use fdc_problem::{Number, Statement};
use fdc_proof::exact::{Blocks, float_above, float_below, text};
use fdc_proof::{Certificate, Evidence};

use crate::solve::clock::Clock;
use crate::{
    Cause, Digits, Engine, Error, ErrorKind, Network, Options, Problem, Progress, Result, Solution, Status,
    Symmetry, Weights, memory,
};

/// A problem that is estimated to take more seconds than this is refused.
const LONGEST: f64 = 600.0;
/// An iteration is begun only with time left for this many, since the proof takes a few more.
const RESERVE: f64 = 3.0;
/// The digits to which a solve that ended before it had any is bracketed.
const SALVAGED_DIGITS: u32 = 7;

pub(crate) struct Task<'a> {
    pub(crate) network: &'a Network,
    pub(crate) problem: Problem,
    pub(crate) masses: Vec<Rational>,
    pub(crate) statement: Statement<Rational>,
    pub(crate) automorphisms: Vec<Permutation>,
    pub(crate) orbits: Orbits,
    /// The pins, by edge orbit.
    pub(crate) held: Vec<Option<Rational>>,
    clock: &'a Clock,
}

/// An answer, and the proof of its bracket.
pub(crate) struct Proven {
    pub(crate) answer: Answer,
    pub(crate) certificate: Certificate<Rational>,
}

impl Proven {
    /// The digits that the engine reached, as far as the proof bears them out.
    pub(crate) fn digits(&self) -> u32 {
        let width = &self.certificate.upper - &self.certificate.lower;
        (0..=self.answer.digits).rev().find(|&digits| width <= unit(digits)).unwrap_or(0)
    }

    pub(crate) fn bracket(&self) -> Interval {
        Interval { low: self.certificate.lower.clone(), high: self.certificate.upper.clone() }
    }
}

impl<'a> Task<'a> {
    pub(crate) fn new(network: &'a Network, options: &Options, clock: &'a Clock) -> Result<Self> {
        if let Some(digits) = options.digits.filter(|digits| !(1..=Options::MOST_DIGITS).contains(digits)) {
            let error = Error::input(format!("{digits} digits are out of range"));
            return Err(error.advise(
                format!("give {{}} from 1 to {}", Options::MOST_DIGITS),
                [Mention::Option("digits")],
            ));
        }
        if !matches!(options.engine, Engine::Auto | Engine::Digits) {
            let error = Error::input("many digits have an engine of their own");
            return Err(error.advise("drop {} or {}", [Mention::Option("engine"), Mention::Option("digits")]));
        }
        let statement = options.pins.narrow(network, network.statement::<Rational>(options.problem)?)?;
        let masses = statement.masses().to_vec();
        let pins: Vec<_> =
            (0..network.edge_count()).map(|edge| statement.edge(edge).point().cloned()).collect();
        let reduces = options.symmetry != Symmetry::Off && pins.iter().all(Option::is_none);
        let generators = if reduces { network.thorough_group().generators.clone() } else { Vec::new() };
        let task = Self {
            network,
            problem: options.problem,
            statement: Statement::new(options.problem, masses.clone()),
            masses,
            automorphisms: generators,
            orbits: Orbits::trivial(network.graph()),
            held: Vec::new(),
            clock,
        };
        task.holding(pins)
    }

    /// The same with these edges held, reduced by the automorphisms that keep them and the exact masses.
    pub(crate) fn holding(&self, pins: Vec<Option<Rational>>) -> Result<Self> {
        let graph = self.network.graph();
        let Group { generators: automorphisms, orbits, .. } =
            Group::keeping(graph, &self.automorphisms, |edge| &pins[edge]).map_err(Error::from_graph)?;
        let mut held = vec![None; orbits.edge_sizes().len()];
        orbits.of_edge().iter().zip(pins).for_each(|(&orbit, pin)| held[orbit] = pin);
        Ok(Self {
            masses: self.masses.clone(),
            statement: self.statement.clone(),
            automorphisms,
            orbits,
            held,
            ..*self
        })
    }

    pub(crate) fn model(&self) -> Model<'_> {
        Model::new(self.network.graph(), &self.orbits, &self.statement)
    }

    /// The estimated time of a solve and its proof.
    pub(crate) fn seconds(&self, digits: u32) -> Result<f64> {
        let weights = self.by_edge(&self.held).into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>();
        let proof = self.blocks(&weights)?.seconds(u64::from(digits + 10) * 10 / 3);
        let lifting = self.numbers() * (f64::from(digits) + 50.0).powi(2) * 5e-10;
        Ok(self.model().seconds(&self.held, digits) + proof + lifting)
    }

    /// About how many a certificate holds.
    fn numbers(&self) -> f64 {
        (4 * self.network.node_count() + self.network.edge_count()) as f64
    }

    /// Refuses work that is estimated at too many `seconds`, or whose proof would not fit in memory.
    pub(crate) fn require_affordable(&self, digits: u32, seconds: f64) -> Result<()> {
        let fewer = |error: Error| {
            let way_out =
                "ask for fewer {}, or use a smaller or more symmetric graph; {} without it takes any graph";
            Err(error.advise(way_out, [Mention::Option("digits"), Mention::Command("solve")]))
        };
        let bytes = self.numbers() * (400.0 + 4.0 * f64::from(digits));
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
            Ok(())
        }
    }

    pub(crate) fn stopped(&self) -> bool {
        self.clock.cause().is_some()
    }

    /// Runs the engine under the clock.
    pub(crate) fn iterate(&self, model: &Model, held: &[Option<Rational>], digits: u32) -> Answer {
        let last = Cell::new(Instant::now());
        model.solve(held, digits, &|progress| {
            let ahead = RESERVE * last.replace(Instant::now()).elapsed().as_secs_f64();
            self.clock.goes_on(Progress::new(progress.iterations, progress.lower, progress.width), ahead)
        })
    }

    pub(crate) fn solve(&self, digits: u32) -> Result<Proven> {
        let model = self.model();
        let answer = self.iterate(&model, &self.held, digits);
        let (lifted, weights) = (model.lift(&answer), self.by_edge(&answer.weights));
        let mut evidence = Evidence {
            weights,
            slow: lifted.slow,
            fast: lifted.fast,
            prices: lifted.prices,
            automorphisms: self.automorphisms.clone(),
        };
        let (upper, reached) = match answer.digits {
            0 => (self.salvage(&mut evidence)?, SALVAGED_DIGITS),
            reached => (answer.upper.clone(), reached),
        };
        let certificate = self.prove(evidence, upper, reached)?;
        Ok(Proven { answer, certificate })
    }

    /// An early iterate has a loose bound, and may be slower than Metropolis weights. Gives the better SLEM.
    fn salvage(&self, evidence: &mut Evidence<Rational>) -> Result<Rational> {
        let upper = |weights: &[Rational]| -> Result<Rational> {
            let slem = self.weights(weights).slem()?;
            Ok(round_up(&meant_by(slem.max(0.0) * (1.0 + 1e-9) + 1e-9), SALVAGED_DIGITS + 2))
        };
        let metropolis = fdc_analytic::heuristics::metropolis(self.network.graph(), &self.masses);
        if self.held.iter().all(Option::is_none) && upper(&metropolis)? < upper(&evidence.weights)? {
            evidence.weights = metropolis;
        }
        upper(&evidence.weights)
    }

    /// The lower bound that the evidence gives, and this upper bound, which the weights must meet.
    pub(crate) fn prove(
        &self,
        evidence: Evidence<Rational>,
        upper: Rational,
        digits: u32,
    ) -> Result<Certificate<Rational>> {
        let pins =
            self.by_edge(&self.held).into_iter().enumerate().filter_map(|(edge, pin)| Some((edge, pin?)));
        let statement = Statement::new(self.problem, self.masses.clone()).pinning(pins);
        let proven =
            Certificate::prove_exactly(self.network.graph(), &statement, evidence, upper, digits + 2)
                .map_err(Error::from_proof)?;
        proven.ok_or_else(|| {
            Error::new(ErrorKind::Engine, "the checker refused the weights of the many-digit engine")
        })
    }

    pub(crate) fn blocks(&self, weights: &[Rational]) -> Result<Blocks> {
        Blocks::new(self.network.graph(), &self.automorphisms, &self.masses, weights)
            .map_err(Error::from_proof)
    }

    pub(crate) fn by_edge<T: Clone>(&self, by_orbit: &[T]) -> Vec<T> {
        self.orbits.of_edge().iter().map(|&orbit| by_orbit[orbit].clone()).collect()
    }

    pub(crate) fn weights(&self, exact: &[Rational]) -> Weights {
        Weights::new(self.network, exact.iter().map(Rational::float).collect())
    }

    pub(crate) fn solution(&self, proven: Proven, digits: u32) -> Result<Solution> {
        let optimal = proven.digits() >= digits;
        let Proven { answer, certificate } = proven;
        let (lower, upper) = (float_below(&certificate.lower), float_above(&certificate.upper));
        let written = Digits {
            lower: text(&certificate.lower),
            upper: text(&certificate.upper),
            weights: certificate.weights.iter().map(text).collect(),
        };
        let weights = Weights { written: written.weights.clone(), ..self.weights(&certificate.weights) };
        Ok(Solution {
            problem: self.problem,
            status: if optimal { Status::Optimal } else { Status::Stopped },
            slem: if answer.digits > f64::DIGITS {
                Rational::float(&certificate.upper)
            } else {
                weights.slem()?.clamp(lower, upper)
            },
            cause: (!optimal).then(|| self.clock.cause().unwrap_or(Cause::Stalled)),
            lower,
            upper,
            pinned: self.held.iter().flatten().count(),
            digits: Some(written),
            engine: Engine::Digits,
            iterations: answer.iterations,
            variables: self.held.iter().filter(|pin| pin.is_none()).count(),
            seconds: self.clock.seconds(),
            weights,
            certificate: certificate.into(),
        })
    }
}

fn duration(seconds: f64) -> String {
    let units = [("years", 31_557_600.0), ("days", 86_400.0), ("hours", 3600.0)];
    let (name, length) =
        units.into_iter().find(|&(_, length)| seconds >= 2.0 * length).unwrap_or(("minutes", 60.0));
    let count = (seconds / length).ceil();
    if count < 1e6 { format!("{count} {name}") } else { format!("{count:.0e} {name}") }
}
