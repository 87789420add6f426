//! Looks for closed forms in the digits of an optimum.
//!
//! The SLEM's polynomial comes from its proven bracket. The method ends in the middle of the optimal
//! weights, so a weight that is free is held at a simple fraction, until the others have one value each.

use fdc_digits::{Answer, Interval, Polynomial, Rational, round_nearest, unit};
use fdc_problem::Number;
use fdc_problem::decimal::text;

use super::confirm::confirm;
use super::discovery::{Conjecture, Discovery, OrbitWeight};
use super::freedom::free_edges;
use crate::solve::digits::{Task, certify, iterate};
use crate::solve::job::{Job, Proven, Work};
use crate::{Error, Network, Options, Result, limits};

/// The digits that are tried in turn, until a polynomial is found.
const LADDER: [u32; 3] = [60, 150, 300];
/// A search needs this many digits, so that enough are left to hold back.
const LEAST_DIGITS: u32 = 40;
/// The estimated seconds that may go into solves after the first, unless that one takes longer.
const BUDGET: f64 = 120.0;
/// A weight that can move by more than 10 to minus this has a range of optimal values.
const FREE_PLACES: u32 = 7;
/// The simplest fraction is tried within each of these many quarters of a weight's leeway.
/// Its range is at least its leeway, and is usually a few times that.
const REACHES: [i32; 4] = [32, 12, 4, 1];
/// A weight that is not free is taken to be within this many times its leeway.
const MARGIN: i32 = 1000;
/// The decimals shown of a weight that is no fraction.
const SHOWN_PLACES: u32 = 20;

/// Solves to many digits, and looks for the polynomials of the optimum and of its weights.
///
/// It tries 60, 150 and 300 digits while they take no more than minutes, or else [`Options::digits`] alone.
/// Finding nothing is no error.
///
/// ```
/// let star = fdc::Network::from_edges([(0, 1), (0, 2), (0, 3), (3, 4)])?;
/// let found = fdc::discover(&star, &Default::default())?;
/// assert_eq!(found.optimum.root_of.unwrap(), "12s² − 7");
/// assert_eq!(found.orbits[0].value.exact.as_deref(), Some("1/3"));
/// # Ok::<(), fdc::Error>(())
/// ```
pub fn discover(network: &Network, options: &Options) -> Result<Discovery> {
    limits::refuse_for("the search for a closed form", network.limited_membership().is_some(), options)?;
    let ladder = options.digits.map_or(LADDER.into(), |digits| vec![digits]);
    if ladder[0] < LEAST_DIGITS {
        return Err(Error::input(format!(
            "a search needs at least {LEAST_DIGITS} digits, to rule out chance"
        )));
    }
    let options = &Options { digits: Some(ladder[0]), ..options.clone() };
    let job = Job::new(network, options, &options.pins)?;
    let task = Task::new(&job)?;
    let first = task.afford(ladder[0])?;
    let mut search =
        Search { task: &task, held: task.held.clone(), budget: BUDGET.max(first), starved: false };
    let mut solved = Solved::by(&task, ladder[0])?;
    let mut polynomial = solved.identify();
    for &digits in &ladder[1..] {
        if polynomial.is_none() && search.affords(digits) {
            solved = std::cmp::max_by_key(solved, Solved::by(&task, digits)?, Solved::digits);
            polynomial = solved.identify();
        }
    }
    let (digits, bracket) = (solved.digits(), solved.bracket());
    let ranges = Range::all(&solved.answer);
    let free = solved.free_orbits(&task, &ranges);
    search.hold_free_weights(&solved, ranges, ladder[0]);
    let mut values = search.identify_weights(digits, polynomial.as_ref());
    if !search.prove_held(&mut solved)? {
        values.fill(None);
    }
    let proven = polynomial.as_ref().and_then(|slem| confirm(&task, &search.held, slem, &values));
    let mut orbits = describe(&task, &solved.answer.weights, &values, &free);
    orbits.iter_mut().zip(proven.iter().flatten()).for_each(|(orbit, &proven)| orbit.value.proven = proven);
    Ok(Discovery {
        optimum: Conjecture {
            proven: proven.is_some(),
            ..Conjecture::of(polynomial.as_ref(), 's', &bracket.middle())
        },
        confirmed_digits: polynomial.map(|_| digits),
        searched_digits: digits,
        searched_degree: Polynomial::highest_degree(digits),
        complete: !search.starved && task.clock.cause().is_none(),
        orbits,
        solution: job.solution(&Proven {
            work: Work { seconds: task.clock.seconds(), ..solved.proven.work },
            ..solved.proven
        }),
    })
}

/// The engine's answer, and the proof of its bracket.
struct Solved {
    answer: Answer,
    proven: Proven<Rational>,
}

impl Solved {
    fn by(task: &Task, digits: u32) -> Result<Self> {
        task.solve(digits).map(|(answer, proven)| Self { answer, proven })
    }

    fn bracket(&self) -> Interval {
        Interval { low: self.proven.bracket.lower.clone(), high: self.proven.bracket.upper.clone() }
    }

    /// The digits that the engine reached, as far as the proof bears them out.
    fn digits(&self) -> u32 {
        let width = &self.proven.bracket.upper - &self.proven.bracket.lower;
        (0..=self.answer.digits).rev().find(|&digits| width <= unit(digits)).unwrap_or(0)
    }

    /// Whether each orbit has an edge whose weight is free. No weight may have been chosen yet.
    fn free_orbits(&self, task: &Task, ranges: &[Range]) -> Vec<bool> {
        let (Job { network, statement, .. }, certificate) = (task.job, &self.proven.certificate);
        let mut free = vec![false; task.held.len()];
        free.iter_mut().zip(ranges).for_each(|(free, range)| *free = range.is_free());
        // A reduced solve sees only the changes that keep the symmetry.
        if !task.group.generators.is_empty() && self.digits() >= LEAST_DIGITS {
            let weights: Vec<_> = certificate.weights.iter().map(Number::float).collect();
            let edges = free_edges(network.graph(), statement, &weights, self.proven.bracket.upper.float())
                .unwrap_or_default();
            edges
                .into_iter()
                .zip(task.group.orbits.of_edge())
                .for_each(|(is_free, &orbit)| free[orbit] |= is_free);
        }
        free
    }

    fn identify(&self) -> Option<Polynomial> {
        Polynomial::find(&self.bracket(), u32::MAX, &|| true)
    }
}

struct Search<'a> {
    task: &'a Task<'a>,
    /// The fractions chosen so far, by edge orbit.
    held: Vec<Option<Rational>>,
    /// It is spent by estimates, not by the clock, so that what is found does not depend on the machine.
    budget: f64,
    /// Whether a solve was left out for want of it.
    starved: bool,
}

impl Search<'_> {
    fn affords(&mut self, digits: u32) -> bool {
        let seconds = self.task.model.seconds(&self.held, digits);
        let affords = seconds <= self.budget && self.task.clock.cause().is_none();
        self.budget -= if affords { seconds } else { 0.0 };
        self.starved |= !affords;
        affords
    }

    /// Solves with the held weights. It gives `None` if they are not allowed, or the digits were not reached.
    fn solve(&self, digits: u32) -> Option<Answer> {
        let answer = self
            .task
            .model
            .allows(&self.held)
            .then(|| iterate(&self.task.clock, &self.task.model, &self.held, digits));
        answer.filter(|answer| answer.digits == digits)
    }

    fn hold_free_weights(&mut self, solved: &Solved, mut ranges: Vec<Range>, digits: u32) {
        let enough = &solved.proven.bracket.lower + unit(digits);
        for orbit in 0..self.held.len() {
            let Some(range) = ranges.get(orbit).filter(|range| range.is_free()) else {
                continue;
            };
            let mut fractions = REACHES
                .map(|quarters| range.within(Rational::new(quarters.into(), 4.into())).simplest())
                .to_vec();
            fractions.dedup();
            let kept = fractions.into_iter().find_map(|fraction| {
                self.held[orbit] = Some(fraction);
                self.affords(digits).then(|| self.solve(digits))?.filter(|answer| answer.upper <= enough)
            });
            match kept {
                Some(answer) => ranges = Range::all(&answer),
                None => self.held[orbit] = None,
            }
        }
    }

    /// The polynomial of each orbit's weight. Those that are fractions are held too.
    fn identify_weights(&mut self, digits: u32, slem: Option<&Polynomial>) -> Vec<Option<Polynomial>> {
        // A weight may have only half the digits of the SLEM, and is mostly in the same field.
        let (more, degree) = match slem {
            Some(slem) => ((5 * digits / 2).min(Options::MOST_DIGITS), 2 * slem.coefficients().len() as u32),
            None => (LADDER[1], 2),
        };
        let unknown = self.held.contains(&None);
        let digits = [more, digits.min(more)].into_iter().find(|&digits| unknown && self.affords(digits));
        let ranges =
            digits.and_then(|digits| self.solve(digits)).map_or(Vec::new(), |answer| Range::all(&answer));
        let identify = |(orbit, held): (usize, &mut Option<Rational>)| match held {
            Some(fraction) => Polynomial::new([fraction.denom().clone(), -fraction.numer()]),
            None => {
                let range = ranges.get(orbit).filter(|_| self.task.clock.cause().is_none())?;
                let found =
                    Polynomial::find(&range.within(Rational::from_integer(MARGIN.into())), degree, &|| true)?;
                *held = found.fraction();
                Some(found)
            }
        };
        self.held.iter_mut().enumerate().map(identify).collect()
    }

    /// Replaces the weights by ones that have the held fractions, if those are proven to be as good.
    fn prove_held(&self, solved: &mut Solved) -> Result<bool> {
        if self.held == self.task.held {
            return Ok(true);
        }
        let (digits, proven) = (solved.digits(), &mut solved.proven);
        let Some(answer) =
            self.solve(digits).filter(|answer| answer.upper <= &proven.bracket.lower + unit(digits))
        else {
            return Ok(false);
        };
        let evidence = proven.certificate.evidence_with(self.task.by_edge(&answer.weights));
        proven.certificate = certify(self.task.job, evidence, answer.upper, digits)?.into();
        solved.answer.weights = answer.weights;
        Ok(true)
    }
}

/// Where an orbit's optimal weights lie.
struct Range {
    middle: Rational,
    leeway: Rational,
}

impl Range {
    /// None, if the answer cannot tell.
    fn all(answer: &Answer) -> Vec<Self> {
        let pairs = answer.weights.iter().cloned().zip(answer.leeway().unwrap_or_default());
        pairs.map(|(middle, leeway)| Self { middle, leeway }).collect()
    }

    fn is_free(&self) -> bool {
        self.leeway > unit(FREE_PLACES)
    }

    fn within(&self, times: Rational) -> Interval {
        Interval::around(&self.middle, &(times * &self.leeway))
    }
}

fn describe(
    task: &Task,
    weights: &[Rational],
    values: &[Option<Polynomial>],
    free: &[bool],
) -> Vec<OrbitWeight> {
    let (graph, mut described) = (task.job.network.graph(), Vec::new());
    for ((u, v), &orbit) in graph.edges().zip(task.group.orbits.of_edge()) {
        // Orbits are numbered by their first members.
        if orbit == described.len() {
            described.push(OrbitWeight {
                edge: [u, v].map(|node| graph.name(node).into()),
                count: task.group.orbits.edge_sizes()[orbit],
                weight: weights[orbit].float(),
                decimal: text(&round_nearest(&weights[orbit], SHOWN_PLACES)),
                free: free[orbit],
                value: Conjecture::of(values[orbit].as_ref(), 'w', &weights[orbit]),
            });
        }
    }
    described
}
