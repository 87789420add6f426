//! The rounds of a solve: when to recover weights, to polish the vectors, to add columns, and to end.

use fdc_problem::share;

use super::iterate::{Iterate, Snapshot, Stiffness};
use super::recover::Recovery;
use super::setup::Setup;
use crate::ldl::Symbolic;
use crate::pencil::Pencil;
use crate::program::Side;
use crate::{Answer, Ending, Goal, Monitor, Program, Report};

/// The shortest round takes this many steps of conjugate gradients.
const STEPS: usize = 20;
/// Starting costs as much as the first of these many steps, and stopping as much as the second.
pub(super) const START_STEPS: f64 = 12.0;
const STOP_STEPS: f64 = 42.0;
/// With a diagonal preconditioner, a round is longer by this over the root of the gap, but by no more than that.
const LENGTHENING: f64 = 0.5;
const LONGEST: f64 = 3.0;
/// Weights are first recovered in this round. The waits for a recovery and a polish are the rounds so far over these.
const FIRST_RECOVERY: usize = 12;
const RECOVERY_DIVISOR: usize = 6;
const POLISH_DIVISOR: usize = 3;
/// Neither a recovery nor a look at the columns comes more often than once in this many rounds.
const LEAST_WAIT: usize = 3;
/// The weights stay as they are for this many rounds, while the vectors take shape.
const WARM_UP: usize = 1;
/// The weights of a problem like this one count as so many rounds.
const HEAD_START: usize = 5;
/// The noise is at most this share of the lengths. After so many rounds it fades, since it can itself hold the error up.
const LOUDEST: f64 = 0.05;
const LOUD_ROUNDS: f64 = 40.0;
/// From this many rounds on, it has stalled if the last half of them did not halve the weights' error.
/// Within twice the tolerance it has four times as long.
const PATIENCE: usize = 100;
/// A run ends after this many rounds, even if its error still seems to fall.
const MOST_ROUNDS: usize = 20_000;
/// Polishing raises the stiffness from the first of these towards the last, each round by one of the growths.
const FIRST_RHO: f64 = 40.0;
const LAST_RHO: f64 = 1e7;
const GROWTHS: [f64; 3] = [1.6, 1.2, 1.1];
/// On a graph with a small gap, polishing divides what the stretches cost by only about this.
const SMOOTH_GAIN: f64 = 4.0;
/// Past this stiffness, polishing ends once the width falls by less than this power of the growth.
const STIFF_RHO: f64 = 400.0;
const LEAST_GAIN: f64 = 0.08;
/// A run that is stopped polishes once, with this much stiffness for each round that it has had. Young vectors have far to go.
const HASTY_RHO: f64 = 1.5;
/// A side is short of columns if the least of them holds this share of an even split of its energy.
const FULL: f64 = 0.002;
/// The weights are stuck if the last third of the rounds left this share of their error.
const STUCK: f64 = 0.6;
/// The fast side is then widened first if its least column holds this share of an even split.
const CROWDED: f64 = 0.5;

pub(super) struct Run<'a> {
    program: &'a Program,
    pencil: &'a Pencil,
    setup: Setup,
    goal: Goal,
    monitor: &'a Monitor,
    iterate: Iterate<'a>,
    recovery: Recovery<'a>,
    /// The best lower bound, and its vectors.
    lower: f64,
    vectors: Option<Snapshot>,
    polishes: usize,
    steps: usize,
    spent: f64,
    /// The weights' error as a share of the gap, after each round.
    errors: Vec<f64>,
}

impl<'a> Run<'a> {
    pub(super) fn start(
        program: &'a Program,
        pencil: &'a Pencil,
        symbolic: Option<&'a Symbolic>,
        setup: Setup,
        goal: Goal,
        monitor: &'a Monitor,
    ) -> Self {
        let iterate = Iterate::start(program, pencil, symbolic, setup);
        let recovery = Recovery::new(program, pencil, symbolic, setup.threaded);
        Self {
            program,
            pencil,
            setup,
            goal,
            monitor,
            iterate,
            recovery,
            lower: 0.0,
            vectors: None,
            polishes: 0,
            steps: 0,
            spent: START_STEPS * setup.step_seconds(pencil, setup.widths),
            errors: vec![1.0; 1 + if program.start.is_some() { HEAD_START } else { 0 }],
        }
    }

    /// It does not stall before `least_work` is done.
    pub(super) fn finish(mut self, least_work: f64) -> Answer {
        let ending = self.rounds(least_work).unwrap_or(Ending::Told);
        if ending == Ending::Told {
            self.stop();
        }
        let Self { program, pencil, .. } = self;
        let mut answer =
            Answer { lower: self.lower, iterations: self.steps, ending, ..Answer::unstarted(program) };
        if let Some(best) = self.recovery.best {
            (answer.weights, answer.upper) = (pencil.scatter(&best.weights), 1.0 - best.gap);
        }
        drop(self.iterate);
        if let Some(vectors) = self.vectors {
            answer.dual = vectors.into_dual(program, pencil);
        }
        answer
    }

    /// Makes the most of the weights and the vectors as they are, however early that is.
    fn stop(&mut self) {
        let error = self.errors[self.errors.len() - 1];
        self.recovery.glance(self.iterate.average(), self.iterate.base(), self.gap(), error);
        let rho = (HASTY_RHO * self.errors.len() as f64).min(FIRST_RHO);
        self.iterate.begin(Stiffness::Polishing { rho });
        (0..STEPS).for_each(|_| self.iterate.step());
        self.keep_vectors();
    }

    /// Runs the rounds to their end, which is `None` if the monitor said to stop.
    fn rounds(&mut self, least_work: f64) -> Option<Ending> {
        let (mut next_recovery, mut next_polish) = (FIRST_RECOVERY, 0);
        for round in self.errors.len()..=MOST_ROUNDS {
            self.seek(round)?;
            if !self.iterate.gap().is_finite() {
                return Some(Ending::Rounding);
            }
            if round > LEAST_WAIT
                && round.is_multiple_of(LEAST_WAIT)
                && self.iterate.least_share(Side::Slow) > FULL
            {
                self.widen(Side::Slow);
            }
            if round < next_recovery {
                self.errors.push(self.errors[round - 1]);
                continue;
            }
            next_recovery = round + (round / RECOVERY_DIVISOR).max(LEAST_WAIT);
            self.recover();
            self.errors.push(self.error());
            let stalled = self.spent >= least_work && self.is_stalled(round);
            if stalled || (round >= next_polish && self.leaves_room()) {
                self.polish()?;
                next_polish = round + round / POLISH_DIVISOR;
            }
            if self.is_met() || stalled {
                return Some(if self.is_met() { Ending::Met } else { Ending::Stalled });
            }
            self.widen_if_stuck(round);
        }
        Some(Ending::Stalled)
    }

    /// The best guess at the optimal gap.
    fn gap(&self) -> f64 {
        self.iterate.gap().min(1.0 - self.lower)
    }

    fn upper(&self) -> f64 {
        self.recovery.best.as_ref().map_or(1.0, |best| 1.0 - best.gap)
    }

    fn error(&self) -> f64 {
        (1.0 - (1.0 - self.upper()) / self.gap()).abs().max(1e-12)
    }

    fn is_met(&self) -> bool {
        let upper = if self.recovery.best.is_some() { self.upper() } else { f64::INFINITY };
        self.goal.is_met(self.lower, upper, share::LOW_RANK)
    }

    /// Whether the weights leave enough of the tolerance to the vectors. Where the stretches already cost little, as
    /// on expanders, the first round of polishing divides that by about its stiffness.
    fn leaves_room(&mut self) -> bool {
        let (optimum, divisor) =
            (1.0 - self.gap(), if self.setup.factorised { SMOOTH_GAIN } else { FIRST_RHO });
        let polished = optimum - (optimum - self.iterate.lower_bound()).max(0.0) / divisor;
        self.goal.is_met(optimum, self.upper(), share::LOW_RANK_WEIGHTS)
            || self.goal.is_met(polished, self.upper(), share::LOW_RANK)
    }

    fn is_stalled(&self, round: usize) -> bool {
        let close = self.goal.is_met(1.0 - self.gap(), self.upper(), 2.0);
        round >= PATIENCE * if close { 4 } else { 1 } && self.errors[round] >= 0.5 * self.errors[round / 2]
    }

    fn step_seconds(&self) -> f64 {
        self.setup.step_seconds(self.pencil, self.iterate.widths())
    }

    fn descend(&mut self, stiffness: Stiffness) -> Option<()> {
        self.iterate.begin(stiffness);
        let each = self.step_seconds();
        // Polishing is expected to bring the lower bound up to about here.
        let lower = (self.upper()
            - self.errors[self.errors.len() - 1] * self.gap() / share::LOW_RANK_WEIGHTS)
            .max(self.lower);
        // With a diagonal, a mode just under the gap grows as the square of the steps between two restarts.
        let longer =
            if self.setup.factorised { 1.0 } else { (LENGTHENING / self.gap().sqrt()).clamp(1.0, LONGEST) };
        for _ in 0..(longer * STEPS as f64) as usize {
            self.iterate.step();
            (self.steps, self.spent) = (self.steps + 1, self.spent + each);
            let report = Report::new(self.steps, lower, self.upper());
            (self.monitor)(Report { spent: self.spent, ahead: STOP_STEPS * each, ..report }).then_some(())?;
        }
        self.iterate.update_gap();
        Some(())
    }

    fn seek(&mut self, round: usize) -> Option<()> {
        // Without noise, nothing opposes weights that turn negative where the vectors are slack.
        if round > 1 {
            let fade = (LOUD_ROUNDS / round as f64).min(1.0);
            self.iterate.shake(fade * (2.0 * self.errors[round - 1].sqrt()).min(LOUDEST));
        }
        // The floor starts high, or the few edges whose lengths leap would shorten every step.
        let [last, first, decay] = [0.1, 10.0, 0.65f64];
        let before = self.steps;
        let finished = self.descend(Stiffness::Seeking { floor: last + first * decay.powi(round as i32) });
        // Most of a round that was cut short still tells which way the weights should go.
        if round > WARM_UP && 4 * (self.steps - before) >= 3 * STEPS {
            self.iterate.update_weights(round - WARM_UP);
        }
        finished
    }

    fn recover(&mut self) {
        let error = self.errors[self.errors.len() - 1];
        let tries = self.recovery.improve(self.iterate.average(), self.iterate.base(), self.gap(), error);
        self.spent += (tries * STEPS) as f64 * self.step_seconds() / 2.0;
    }

    /// Stiffens a copy of the vectors until the goal is met, or a round gains little. The slower that is done, the
    /// less it costs the bound, so each attempt takes more time than the last.
    fn polish(&mut self) -> Option<()> {
        let (saved, mut width) = (self.iterate.snapshot(), f64::INFINITY);
        let (mut rho, growth) = (FIRST_RHO, GROWTHS[self.polishes.min(GROWTHS.len() - 1)]);
        self.polishes += 1;
        while rho < LAST_RHO && self.iterate.gap().is_finite() {
            let finished = self.descend(Stiffness::Polishing { rho });
            let before = std::mem::replace(&mut width, self.upper() - self.keep_vectors());
            finished?;
            if self.is_met() || (rho > STIFF_RHO && width > before * (1.0 - LEAST_GAIN * growth.ln())) {
                break;
            }
            rho *= growth;
        }
        self.iterate.restore(saved);
        Some(())
    }

    /// Keeps the vectors if they are the best so far. Gives their bound.
    fn keep_vectors(&mut self) -> f64 {
        let lower = self.iterate.lower_bound();
        // The checker works in doubles, and must find no less.
        let rounding = if self.setup.single.contains(&true) { 2.0 * f64::from(f32::EPSILON) } else { 0.0 };
        let lower = lower - rounding * (1.0 - lower).abs();
        if lower > self.lower {
            (self.lower, self.vectors) = (lower, Some(self.iterate.snapshot()));
        }
        lower
    }

    /// Weights that stop improving have modes for which no column is free, though perhaps only at a few nodes.
    fn widen_if_stuck(&mut self, round: usize) {
        let settled = self.iterate.widened() < round * 2 / 3;
        if settled && self.errors[round] > STUCK * self.errors[round * 2 / 3] {
            let short = self.recovery.mix() == 0.0
                || self.iterate.least_share(Side::Fast) > CROWDED
                    && self.iterate.widths()[0] >= self.iterate.widths()[1];
            self.widen(if short { Side::Fast } else { Side::Slow });
        }
    }

    /// Gives a side half as many columns again. The fast side never has fewer columns than the slow.
    fn widen(&mut self, side: Side) {
        let wider = |width: usize| (width + width.div_ceil(2)).min(self.setup.widest);
        let [slow, fast] = self.iterate.widths();
        let widths = match side {
            _ if self.program.fast.is_none() => [wider(slow), fast],
            Side::Slow => [wider(slow), wider(slow).max(fast)],
            Side::Fast => [slow, wider(fast)],
        };
        self.iterate.widen(widths, self.errors.len());
    }
}
