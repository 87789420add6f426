//! Solves the graphs of choices, several at once, until the time is up.
//!
//! Choices are compared by their gaps, which are 1 − SLEM or λ₂, since under connectivity each graph has scores of its own.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use fdc_problem::Evidence;
use fdc_proof::Cut;
use fdc_sdp::{Cost, Goal};

use super::link::Link;
use super::site::{Site, Variant};
use crate::solve::clock::Clock;
use crate::solve::doubles::solve_from;
use crate::solve::job::{Job, Proven};
use crate::solve::run::estimate;
use crate::{Cause, Error, Options, Result, Solution, Symmetry, memory, workers};

/// A trial is solved to the first of these percentages of its gap, or to the second where the graph is small.
const ROUGH: [f64; 2] = [0.5, 0.02];
/// A trial for a bound is solved to this percentage.
const COARSE: f64 = 2.0;
/// A graph is small if an interior-point method should take under this many seconds, since its last digits are cheap.
const SMALL: f64 = 0.05;
/// Beside its engine's work, a trial takes about this many seconds, and this many bytes for each node and edge.
const OVERHEAD: Cost = Cost { seconds: 5e-4, bytes: 1000.0 };

/// It gets the number of solves so far, and the number that are expected.
pub(super) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// A choice, with a proven bracket on the optimum of its graph.
pub(super) struct Trial {
    pub(super) choice: Vec<Link>,
    pub(super) variant: Variant,
    pub(super) proven: Proven<f64>,
    /// Its weights have at least this gap. It is −∞ if the limits conflict.
    pub(super) reached: f64,
    /// No weights have a larger one.
    pub(super) ceiling: f64,
    /// A gap up to this is no better than `reached`, within the tolerance that it was solved to.
    pub(super) enough: f64,
}

/// How a trial is solved. The first three solve the whole graph, since the vectors of one that is reduced by its
/// symmetry say nothing about the links that it lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// Just well enough for a bound on other choices.
    Coarse,
    /// Well enough to tell which of two choices is the better.
    Rough,
    /// To the user's tolerance.
    Close,
    /// As `solve` would.
    Final,
}

/// What a trial is asked.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) care: Care,
    /// The trial of a choice like it.
    pub(super) start: Option<&'a Trial>,
    /// It may end once it is shown not to pass this gap.
    pub(super) bar: Option<f64>,
    /// It ends at this share of the time limit, if that is before its care says.
    pub(super) share: f64,
}

impl<'a> Question<'a> {
    pub(super) fn new(care: Care, start: Option<&'a Trial>) -> Self {
        Self { care, start, bar: None, share: 1.0 }
    }
}

pub(super) struct Solver<'a> {
    pub(super) site: &'a Site,
    /// The options for each kind of care.
    options: [Options; 4],
    started: Instant,
    /// Trials end at this share of the time limit.
    share: f64,
    clock: Clock,
    cut_short: OnceLock<Cause>,
    /// The cost of a trial is taken to be that of the first graph that is connected.
    cost: OnceLock<Cost>,
    done: AtomicUsize,
    /// The number of solves that will have been done by the end of the present stage.
    planned: AtomicUsize,
    progress: Progress<'a>,
}

impl Trial {
    pub(super) fn evidence(&self) -> Evidence<f64> {
        self.proven.certificate.evidence_with(self.proven.certificate.weights.clone())
    }

    /// The bound that its dual point puts on other choices.
    pub(super) fn cut(&self) -> Result<Cut<'_>> {
        self.variant.cut(self.evidence())
    }

    /// Its weights on the edges of another graph, where a new link has none.
    pub(super) fn carried_to(&self, other: &Variant) -> Vec<f64> {
        let (graph, weights) = (self.variant.network.graph(), &self.proven.certificate.weights);
        let weight =
            |(u, v)| graph.find_edge(u, v).and_then(|edge| weights.get(edge).copied()).unwrap_or(0.0);
        other.network.edges().map(weight).collect()
    }
}

impl Variant {
    pub(super) fn cut(&self, evidence: Evidence<f64>) -> Result<Cut<'_>> {
        Cut::new(self.network.graph(), &self.statement, evidence).map_err(Error::from_proof)
    }
}

impl<'a> Solver<'a> {
    /// The time limit counts from `started`, and trials end at this `share` of it.
    pub(super) fn new(
        site: &'a Site,
        options: &Options,
        (started, share): (Instant, f64),
        progress: Progress<'a>,
    ) -> Self {
        // The pins are in each statement, and their places among the given edges would be wrong for another graph.
        let given = Options { pins: Default::default(), ..options.clone() };
        let close = Options { symmetry: Symmetry::Off, ..given.clone() };
        let is_small = fdc_sdp::unreduced_seconds(site.nodes().graph()) < SMALL;
        let loose = |percent: f64| Options {
            within: Some(percent.max(options.within.unwrap_or(0.0))),
            ..close.clone()
        };
        Self {
            site,
            options: [loose(COARSE), loose(ROUGH[usize::from(is_small)]), close, given],
            started,
            share,
            clock: Clock::start(deadline(options, started, share), options.monitor.clone()),
            cut_short: OnceLock::new(),
            cost: OnceLock::new(),
            done: AtomicUsize::new(0),
            planned: AtomicUsize::new(0),
            progress,
        }
    }

    fn cost(&self) -> Cost {
        *self.cost.get_or_init(|| {
            let sample = self.site.variant(&self.site.joining(None)).ok();
            let planned = sample.and_then(|sample| estimate(&self.job(&sample, Care::Rough).ok()?));
            let (Cost { seconds, bytes }, size) =
                (planned.unwrap_or(OVERHEAD), self.site.nodes().node_count() + self.site.given);
            Cost { seconds: seconds + OVERHEAD.seconds, bytes: bytes + OVERHEAD.bytes * size as f64 }
        })
    }

    /// The number of trials that count as so many seconds of work. A time limit may lower that.
    pub(super) fn affords(&self, seconds: f64) -> usize {
        let limit = self.options[0].time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
        (seconds.min(limit) / self.cost().seconds) as usize
    }

    pub(super) fn uses_symmetry(&self) -> bool {
        self.options[Care::Final as usize].symmetry != Symmetry::Off
    }

    /// The number of solves so far.
    pub(super) fn done(&self) -> usize {
        self.done.load(Ordering::Relaxed)
    }

    /// Says that about so many more solves are to come.
    pub(super) fn expect(&self, solves: usize) {
        self.planned.store(self.done().saturating_add(solves), Ordering::Relaxed);
    }

    /// Whether the time limit and the monitor allow another trial.
    pub(super) fn goes_on(&self) -> bool {
        self.cause().is_none() && self.clock.goes_on(crate::Progress::new(self.done(), 0.0, 1.0), 0.0)
    }

    /// Why the trials were cut short, if they were.
    pub(super) fn cause(&self) -> Option<Cause> {
        self.cut_short.get().copied().or(self.clock.cause())
    }

    pub(super) fn job<'b>(&'b self, variant: &'b Variant, care: Care) -> Result<Job<'b, f64>> {
        let options = &self.options[care as usize];
        let deadline = deadline(options, self.started, if care == Care::Final { 1.0 } else { self.share });
        Job::stated(&variant.network, options, variant.statement.clone(), deadline)
    }

    pub(super) fn solution(&self, trial: &Trial) -> Result<Solution> {
        Ok(self.job(&trial.variant, Care::Final)?.solution(&trial.proven))
    }

    /// Does a job for each item, on as many cores as the memory allows.
    pub(super) fn each<I: Sync, T: Send>(&self, items: &[I], job: impl Fn(&I) -> T + Sync) -> Vec<T> {
        let fits = |&threads: &usize| memory::fits(threads as f64 * self.cost().bytes);
        let most = rayon::current_num_threads().min(items.len());
        workers::each((2..=most).rev().find(fits).unwrap_or(1), items, job)
    }

    /// Solves one choice, even if the time is up.
    pub(super) fn one(&self, choice: &[Link], question: Question) -> Result<Trial> {
        self.alone(choice, &self.site.variant(choice)?, question)
    }

    /// The same for a graph that is at hand. It has one thread, as a trial among others has.
    pub(super) fn alone(&self, choice: &[Link], variant: &Variant, question: Question) -> Result<Trial> {
        self.each(&[variant], |&variant| self.solve(choice, variant.clone(), question)).remove(0)
    }

    /// Solves these choices, apart from those that come after the time is up.
    pub(super) fn all(&self, choices: &[Vec<Link>], question: Question) -> Vec<Option<Result<Trial>>> {
        self.each(choices, |choice| {
            self.goes_on().then(|| self.solve(choice, self.site.variant(choice)?, question))
        })
    }

    pub(super) fn solve(&self, choice: &[Link], variant: Variant, question: Question) -> Result<Trial> {
        let (mut job, statement) = (self.job(&variant, question.care)?, &variant.statement);
        job.deadline = job.deadline.min(deadline(job.options, self.started, question.share));
        let goal = Goal {
            lower_above: question.bar.map(|bar| 1.0 - bar / statement.unit()),
            ..job.tolerance.into()
        };
        let proven =
            solve_from(&job, goal, question.start.map(|start| start.carried_to(&variant)).as_deref());
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        (self.progress)(done, self.planned.load(Ordering::Relaxed).max(done));
        let proven = proven?;
        // A solve that only ran out of its own share of the time leaves the rest to the others.
        let ends_all =
            |cause: &Cause| *cause == Cause::Interrupted || (*cause == Cause::Time && question.share == 1.0);
        if let Some(cause) = proven.cause.filter(ends_all) {
            self.cut_short.get_or_init(|| cause);
        }
        self.trial(choice.into(), variant, proven, question.care)
    }

    /// What is proven of a choice, held to the tolerance of this care.
    pub(super) fn trial(
        &self,
        choice: Vec<Link>,
        variant: Variant,
        proven: Proven<f64>,
        care: Care,
    ) -> Result<Trial> {
        let (tolerance, statement) = (self.job(&variant, care)?.tolerance, &variant.statement);
        let [reached, ceiling] = match proven.certificate.bounds() {
            None => [f64::NEG_INFINITY, 0.0],
            Some([lower, upper]) if statement.problem().has_slem() => {
                [(1.0 - upper).next_down(), (1.0 - lower).next_up()]
            }
            Some(bounds) => bounds,
        };
        let enough = (1.0 - tolerance.threshold(proven.bracket.upper.min(1.0))) * statement.unit();
        Ok(Trial { choice, variant, proven, reached, ceiling, enough })
    }
}

/// When this share of the time limit ends. A limit that is too long for the clock is none.
fn deadline(options: &Options, started: Instant, share: f64) -> Option<Instant> {
    let limit = options.time_limit.filter(|&limit| started.checked_add(limit).is_some())?;
    started.checked_add(limit.mul_f64(share))
}
