//! Who starts, when to hand over, and what to keep.
//!
//! The engine with the least estimate starts. An interior-point method's estimate is good, so it runs to its end. A
//! first-order method's is a guess, so its rate is watched, and it gives way when the next would finish first. All
//! of this counts work, not seconds, so that a rerun gives the same answer.

use std::sync::{Arc, Mutex, PoisonError};

use fdc_problem::share;

use crate::engine::Subject;
use crate::{Answer, Ending, Engine, Failure, Goal, Monitor, Program, Report};

/// Clarabel, the independent witness, starts where it should take fewer seconds than anybody could notice.
const CLARABEL_FIRST: f64 = 2e-3;
/// Under this estimate for the native engine, weighing the others would cost more than it could save.
const SMALL: f64 = 0.03;
/// The most seconds for which an engine is tried when another has fallen short.
const CLARABEL_AFFORDABLE: f64 = 5.0;
const AFFORDABLE: f64 = 3600.0;
/// A watched engine gets the first of these shares of its rival's time whatever its rate, and never more than the
/// second. Between the two, its rate must promise more and more.
const GRACE: f64 = 0.15;
const PATIENCE: f64 = 0.5;

/// What a plan is for.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The question.
    pub goal: Goal,
    /// The one engine to use, if the user chose.
    pub engine: Option<Engine>,
    /// The time limit.
    pub seconds: f64,
    /// Tells whether this many bytes may be taken.
    pub fits: &'a dyn Fn(f64) -> bool,
    /// What the checker needs for so many rows, and entries in their sparse factor.
    pub proof_bytes: fn(f64, f64) -> f64,
}

/// Nothing can be done in the memory that is left.
#[derive(Clone, Copy, Debug)]
pub struct Refusal {
    /// The engine that does not fit, or `None` if the proof does not.
    pub engine: Option<Engine>,
    /// What that needs.
    pub bytes: f64,
}

/// What a solve is expected to take.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// Its counted work, proof included.
    pub seconds: f64,
    /// The engine's peak memory.
    pub bytes: f64,
}

#[derive(Clone, Copy)]
struct Turn {
    engine: Engine,
    seconds: f64,
    /// Whether it may be told to give way.
    watched: bool,
}

/// The engines that are still to try, and the best that they have found.
pub struct Plan<'a> {
    subject: Subject<'a>,
    goal: Goal,
    /// The likeliest first.
    turns: Vec<Turn>,
    proof_seconds: f64,
    /// The work of the turns that are over.
    spent: f64,
    best: Option<(Engine, Answer)>,
}

impl<'a> Plan<'a> {
    /// Estimates each engine's cost, and leaves out those that do not fit.
    pub fn new(program: &'a Program, request: Request) -> Result<Self, Refusal> {
        let subject = Subject::new(program);
        let small = Engine::Native.seconds(&subject, request.goal) < SMALL;
        let engines = match request.engine {
            Some(engine) => vec![engine],
            None if small => vec![Engine::Native, Engine::Clarabel],
            None => vec![Engine::Native, Engine::LowRank, Engine::Splitting, Engine::Clarabel],
        };
        let leanest =
            engines.iter().map(|&engine| Refusal { engine: Some(engine), bytes: engine.bytes(&subject) });
        if let Some(refusal) =
            leanest.min_by(|a, b| a.bytes.total_cmp(&b.bytes)).filter(|least| !(request.fits)(least.bytes))
        {
            return Err(refusal);
        }
        let pencil = (!small).then(|| subject.pencil()).flatten();
        let bytes = pencil.map_or(0.0, |pencil| (request.proof_bytes)(pencil.size() as f64, pencil.fill));
        if !(request.fits)(bytes) {
            return Err(Refusal { engine: None, bytes });
        }
        let fitting = engines.into_iter().filter(|engine| (request.fits)(engine.bytes(&subject)));
        let turn = |engine: Engine| Turn {
            engine,
            seconds: engine.seconds(&subject, request.goal),
            watched: engine.is_first_order(),
        };
        let turns = in_order(fitting.map(turn).collect(), request.seconds);
        let proof_seconds = pencil.map_or(0.0, |pencil| pencil.proof_seconds());
        Ok(Self { goal: request.goal, turns, proof_seconds, spent: 0.0, best: None, subject })
    }

    /// The cost of the engine that is next, if one is left.
    pub fn cost(&self) -> Option<Cost> {
        let turn = self.turns.first()?;
        Some(Cost { seconds: turn.seconds + self.proof_seconds, bytes: turn.engine.bytes(&self.subject) })
    }

    /// Runs engines until one has met the goal, the monitor says to stop, or none is left.
    /// Gives the best of all that they found, and the engine that did most.
    pub fn run(&mut self, monitor: &Monitor) -> Result<(Engine, &Answer), Failure> {
        let mut failure = Failure("no engine was run".into());
        let goal = self.goal;
        let met = |best: &Answer| goal.is_met(best.lower, best.upper, share::JOINED);
        while !self.turns.is_empty() {
            match self.next_turn(monitor) {
                Ok(Ending::Met) => break,
                Ok(Ending::Told) => self.turns.clear(),
                Ok(_) if self.best.iter().any(|(_, best)| met(best)) => break,
                Ok(_) => {}
                Err(cause) => failure = cause,
            }
        }
        self.best.as_ref().map(|(engine, answer)| (*engine, answer)).ok_or(failure)
    }

    /// Takes the proven SLEM from a proof that fell short, and tells whether an engine is left to try.
    pub fn goes_on_from(&mut self, upper: f64) -> bool {
        self.best.iter_mut().for_each(|(_, best)| best.upper = upper);
        !self.turns.is_empty()
    }

    fn next_turn(&mut self, monitor: &Monitor) -> Result<Ending, Failure> {
        let turn = self.turns.remove(0);
        let rival = self.turns.first().filter(|_| turn.watched).map_or(f64::INFINITY, |next| next.seconds);
        let watch = Arc::new(Mutex::new(Watch {
            goal: self.goal,
            rival,
            spent: 0.0,
            history: Vec::new(),
            gave_way: None,
        }));
        let (shared, theirs, proof, earlier) =
            (watch.clone(), monitor.clone(), self.proof_seconds, self.spent);
        let watching: Monitor = Arc::new(move |report| {
            theirs(Report { spent: earlier + report.spent, ahead: report.ahead + proof, ..report })
                && shared.lock().unwrap_or_else(PoisonError::into_inner).goes_on(report)
        });
        let mut answer = turn.engine.run(&self.subject, self.goal, &watching)?;
        let Watch { gave_way, spent, .. } = *watch.lock().unwrap_or_else(PoisonError::into_inner);
        self.spent += spent;
        if let Some(seconds) = gave_way.filter(|_| answer.ending == Ending::Told) {
            // The rival's estimate may be a guess too, so this engine keeps one more turn, to its end.
            answer.ending = Ending::Stalled;
            let place = self.turns.partition_point(|other| other.seconds <= seconds).max(1);
            self.turns.splice(
                place..place,
                (seconds < AFFORDABLE).then_some(Turn { seconds, watched: false, ..turn }),
            );
        }
        let ending = answer.ending;
        // One engine's answer that meets the goal is not mixed with another's estimates.
        self.best = Some(match self.best.take().filter(|_| ending != Ending::Met) {
            Some((first, earlier)) if earlier.width() < answer.width() => {
                (first, Answer { iterations: earlier.iterations, ..earlier.joined(answer) })
            }
            Some((_, earlier)) => (turn.engine, earlier.joined(answer)),
            None => (turn.engine, answer),
        });
        Ok(ending)
    }
}

/// The order in which to try the engines, without those that are not worth a try.
fn in_order(mut turns: Vec<Turn>, time_limit: f64) -> Vec<Turn> {
    // An interior-point method has little to show before its end.
    let rank = |turn: &Turn| match turn.engine {
        Engine::Clarabel if turn.seconds < CLARABEL_FIRST => 0.0,
        Engine::Clarabel => f64::INFINITY,
        Engine::Native if turn.seconds > 2.0 * time_limit.max(1.0) => f64::MAX,
        _ => turn.seconds,
    };
    turns.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    // Where the native engine falls short, rounding is the cause, and no first-order method would do better.
    let native = turns.iter().position(|turn| turn.engine == Engine::Native).unwrap_or(usize::MAX);
    let worth_a_try = |&(place, turn): &(usize, Turn)| match turn.engine {
        _ if place == 0 => true,
        Engine::Clarabel => turn.seconds < CLARABEL_AFFORDABLE,
        _ => place <= native && turn.seconds < AFFORDABLE,
    };
    turns.into_iter().enumerate().filter(worth_a_try).map(|(_, turn)| turn).collect()
}

/// Follows a first-order engine's rate.
struct Watch {
    goal: Goal,
    /// The next engine's estimate.
    rival: f64,
    spent: f64,
    /// The work, and the logarithm of the width in tolerances, each time that the width changed.
    history: Vec<(f64, f64)>,
    /// What it would have taken in all, if it was told to give way.
    gave_way: Option<f64>,
}

impl Watch {
    fn goes_on(&mut self, Report { progress, spent, .. }: Report) -> bool {
        self.spent = spent;
        let excess = (progress.width / self.goal.tolerance.at(progress.lower)).ln();
        if self.history.last().is_none_or(|last| last.1 != excess) {
            self.history.push((spent, excess));
        }
        let remaining = self.remaining(spent);
        let allowed = (PATIENCE * self.rival - spent) / (PATIENCE - GRACE);
        if spent > GRACE * self.rival && remaining.unwrap_or(0.0) > allowed {
            self.gave_way.get_or_insert(spent + remaining.unwrap_or(self.rival));
        }
        self.gave_way.is_none()
    }

    /// The work that is left, at the rate of about the last half of the work so far. `None` before there is a rate.
    fn remaining(&self, spent: f64) -> Option<f64> {
        let (&(_, now), earlier) = self.history.split_last()?;
        let &(then, before) =
            earlier.iter().rfind(|past| past.0 <= 0.6 * spent).filter(|past| past.0 > 0.0)?;
        Some(if now <= 0.0 { 0.0 } else { now * (spent - then) / (before - now).max(0.0) })
    }
}
