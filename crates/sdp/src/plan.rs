//! Who starts, when to hand over, and what to keep.
//!
//! The engine with the least estimate starts. An interior-point method's estimate is good, so it runs to its end. A
//! first-order method's is a guess, so its rate is watched, and it gives way when the next would finish first. The
//! native engine starts from what was found before it, so the low-rank one goes first wherever that is cheap. All
//! of this counts work, not seconds, so that a rerun gives the same answer.

use std::sync::{Arc, Mutex, PoisonError};

use fdc_problem::share;

use crate::engine::{Handover, Subject};
use crate::watch::{GRACE, Outcome, PATIENCE, Watch};
use crate::{Answer, Ending, Engine, Failure, Goal, Monitor, Program, Report, low_rank, native};

/// Clarabel, the independent witness, starts where it should take fewer seconds than anybody could notice.
const CLARABEL_FIRST: f64 = 2e-3;
/// Under this estimate for the native engine, weighing the others would cost more than it could save.
const SMALL: f64 = 0.015;
/// The most seconds for which an engine is tried when another has fallen short.
const CLARABEL_AFFORDABLE: f64 = 5.0;
const AFFORDABLE: f64 = 3600.0;
/// A primer gets at most this many times the work of a rough answer. A closer start saves the next engine nothing.
const LONGEST_PRIMER: f64 = 1.5;
/// A warm start that leaves a bracket wider than this is to blame, and not rounding.
const WARM_FAILURE: f64 = 1e-8;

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
    /// Gives what the checker needs if that does not fit, for so many rows, and entries in their sparse factor.
    pub proof_shortage: &'a dyn Fn(f64, f64) -> Option<f64>,
}

/// What does not fit in the memory that is left.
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
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It runs to its end, from the best answer so far if it can use one.
    Final,
    /// It runs to its end, from its own start.
    Cold,
    /// It is told to give way if its rate is poor.
    Watched,
    /// It only finds a start for the next, in the turn's seconds.
    Primer,
}

/// The engines that are still to try, and the best that they have found.
pub struct Plan<'a> {
    subject: Subject<'a>,
    goal: Goal,
    /// The likeliest first.
    turns: Vec<Turn>,
    fits: &'a dyn Fn(f64) -> bool,
    /// Whether some engine would have had a turn, had there been room.
    is_cramped: bool,
    proof_seconds: f64,
    /// The work of the turns that are over.
    spent: f64,
    best: Option<(Engine, Answer)>,
}

impl<'a> Plan<'a> {
    /// Estimates each engine's cost, and leaves out those that do not fit.
    pub fn new(program: &'a Program, request: Request<'a>) -> Result<Self, Refusal> {
        let (subject, Request { goal, fits, .. }) = (Subject::new(program), request);
        let small = Engine::Native.seconds(&subject, goal) < SMALL;
        let engines = match request.engine {
            Some(engine) => vec![engine],
            None if small => vec![Engine::Native, Engine::Clarabel],
            None => vec![Engine::Native, Engine::LowRank, Engine::Splitting, Engine::Clarabel],
        };
        let refusal = |engine: Engine| Refusal { engine: Some(engine), bytes: engine.bytes(&subject) };
        let leanest = engines.iter().copied().map(refusal).min_by(|a, b| a.bytes.total_cmp(&b.bytes));
        leanest.filter(|leanest| !fits(leanest.bytes)).map_or(Ok(()), Err)?;
        let pencil = (!small).then(|| subject.pencil()).flatten();
        if let Some(bytes) =
            pencil.and_then(|pencil| (request.proof_shortage)(pencil.size() as f64, pencil.fill))
        {
            return Err(Refusal { engine: None, bytes });
        }
        let turn = |engine: Engine| Turn {
            engine,
            seconds: engine.seconds(&subject, goal),
            role: if engine.is_first_order() { Role::Watched } else { Role::Final },
        };
        // Clarabel seldom gets its turn, and asking the system about its memory would take longer than a small solve.
        let (turns, crowded): (Vec<_>, Vec<_>) = engines
            .into_iter()
            .map(turn)
            .partition(|turn| turn.engine == Engine::Clarabel || fits(turn.engine.bytes(&subject)));
        let is_cramped = crowded.iter().any(|turn| turn.seconds < AFFORDABLE);
        let may_prime = turns.iter().any(|turn| turn.engine == Engine::LowRank);
        let mut turns = in_order(turns, request.seconds);
        turns.splice(..0, may_prime.then(|| primer(&subject, goal, turns[0])).flatten());
        let proof_seconds = pencil.map_or(0.0, |pencil| pencil.proof_seconds());
        Ok(Self { goal, turns, fits, is_cramped, proof_seconds, spent: 0.0, best: None, subject })
    }

    /// The cost of the engine that is next to finish, if one is left.
    pub fn cost(&self) -> Option<Cost> {
        let turn = self.turns.iter().find(|turn| turn.role != Role::Primer)?;
        Some(Cost { seconds: turn.seconds + self.proof_seconds, bytes: turn.engine.bytes(&self.subject) })
    }

    /// Whether an engine that might have gone further did not fit.
    pub fn is_cramped(&self) -> bool {
        self.is_cramped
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
        if turn.engine == Engine::Clarabel && !(self.fits)(turn.engine.bytes(&self.subject)) {
            return Err(Failure("the clarabel engine does not fit in memory".into()));
        }
        let rival = self.turns.first().filter(|_| turn.role == Role::Watched).copied();
        let earlier = self.best.as_ref().map(|(_, best)| best).filter(|best| {
            (turn.engine, turn.role) == (Engine::Native, Role::Final)
                && native::can_start_from(self.subject.program, best)
        });
        let is_before_native = rival.filter(|next| next.engine == Engine::Native);
        let handover =
            Handover { earlier, least_work: is_before_native.map_or(0.0, |next| PATIENCE * next.seconds) };
        let (mut answer, Outcome { gave_way, spent }) = self.watched(turn, rival, handover, monitor)?;
        if earlier.is_some()
            && matches!(answer.ending, Ending::Stalled | Ending::Rounding)
            && answer.width() > WARM_FAILURE
        {
            self.turns.insert(0, Turn { role: Role::Cold, ..turn });
        }
        self.spent += spent;
        if let Some(seconds) = gave_way.filter(|_| answer.ending == Ending::Told) {
            answer.ending = Ending::Stalled;
            // A first-order rival's estimate is a guess too, so this engine keeps one more turn, to its end.
            if rival.is_some_and(|next| next.engine != Engine::Native) && seconds < AFFORDABLE {
                let place = self.turns.partition_point(|other| other.seconds <= seconds).max(1);
                self.turns.insert(place, Turn { seconds, role: Role::Final, ..turn });
            }
        }
        Ok(self.keep(turn.engine, answer))
    }

    /// Runs a turn under the caller's monitor, and under a watch on its rate.
    fn watched(
        &self,
        turn: Turn,
        rival: Option<Turn>,
        handover: Handover,
        monitor: &Monitor,
    ) -> Result<(Answer, Outcome), Failure> {
        let most = if turn.role == Role::Primer { turn.seconds } else { f64::INFINITY };
        let watch = Watch::new(self.goal, rival.map_or(f64::INFINITY, |next| next.seconds), most);
        let watch = Arc::new(Mutex::new(watch));
        let (shared, theirs, proof, earlier) =
            (watch.clone(), monitor.clone(), self.proof_seconds, self.spent);
        let watching: Monitor = Arc::new(move |report| {
            theirs(Report { spent: earlier + report.spent, ahead: report.ahead + proof, ..report })
                && shared.lock().unwrap_or_else(PoisonError::into_inner).goes_on(report)
        });
        let answer = turn.engine.run(&self.subject, handover, self.goal, &watching)?;
        Ok((answer, watch.lock().unwrap_or_else(PoisonError::into_inner).outcome))
    }

    fn keep(&mut self, engine: Engine, answer: Answer) -> Ending {
        let ending = answer.ending;
        // One engine's answer that meets the goal is not mixed with another's estimates.
        self.best = Some(match self.best.take().filter(|_| ending != Ending::Met) {
            Some((first, earlier)) if earlier.width() < answer.width() => {
                (first, Answer { iterations: earlier.iterations, ..earlier.joined(answer) })
            }
            Some((_, earlier)) => (engine, earlier.joined(answer)),
            None => (engine, answer),
        });
        ending
    }
}

/// A turn of the low-rank engine before this first one, if it would find a good start in a small share of that one's time.
fn primer(subject: &Subject, goal: Goal, first: Turn) -> Option<Turn> {
    (first.engine == Engine::Native && native::can_start_warm(subject.program)).then_some(())?;
    let pencil = subject.pencil()?;
    let (rough, granted) =
        (low_rank::rough_seconds(subject.program, pencil, goal.share_of(pencil.gap)), GRACE * first.seconds);
    let seconds = granted.min(LONGEST_PRIMER * rough);
    (rough < granted).then_some(Turn { engine: Engine::LowRank, seconds, role: Role::Primer })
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
