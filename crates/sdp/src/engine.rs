//! The four engines behind one face.

use std::sync::OnceLock;

use crate::clean::clean;
use crate::pencil::Pencil;
use crate::{Answer, Ending, Failure, Goal, Monitor, Program, clarabel, low_rank, native, splitting};

/// A way to solve a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The general conic solver. Its memory grows as the fourth power of a block's size.
    Clarabel,
    /// The interior-point method that knows that every term has rank one.
    Native,
    /// The method of multipliers on thin factors of the dual matrices, for many nodes.
    LowRank,
    /// Douglas-Rachford splitting, for few nodes and many edges.
    Splitting,
}

/// A program, and its sparse form, which is made when it is first needed.
pub(crate) struct Subject<'a> {
    pub(crate) program: &'a Program,
    pencil: OnceLock<Option<Pencil>>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Self { program, pencil: OnceLock::new() }
    }

    /// The paper's reduced program has no pencil, since its two sides have different blocks.
    pub(crate) fn pencil(&self) -> Option<&Pencil> {
        self.pencil.get_or_init(|| Pencil::new(self.program)).as_ref()
    }
}

/// What the plan hands to an engine.
#[derive(Clone, Copy, Default)]
pub(crate) struct Handover<'a> {
    /// The best that other engines have found, if this one can start from it.
    pub(crate) earlier: Option<&'a Answer>,
    /// Before this much work, slow progress is no reason to end, since the next engine is slower still.
    pub(crate) least_work: f64,
}

impl Engine {
    /// Runs until the goal is met, the monitor says to stop, or no more progress is made.
    pub fn solve(self, program: &Program, goal: Goal, monitor: &Monitor) -> Result<Answer, Failure> {
        self.run(&Subject::new(program), Handover::default(), goal, monitor)
    }

    /// The seconds that the plan expects [`solve`](Self::solve) to take.
    pub fn estimate(self, program: &Program, goal: Goal) -> f64 {
        self.seconds(&Subject::new(program), goal)
    }

    pub(crate) fn run(
        self,
        subject: &Subject,
        handover: Handover,
        goal: Goal,
        monitor: &Monitor,
    ) -> Result<Answer, Failure> {
        let program = subject.program;
        let cleaned = |mut answer: Answer| {
            let stuck = matches!(answer.ending, Ending::Rounding | Ending::Stalled);
            if let Some((dual, lower)) =
                stuck.then(|| clean(program, &answer.dual, &answer.weights, answer.lower)).flatten()
            {
                (answer.dual, answer.lower) = (dual, lower);
            }
            answer
        };
        match self {
            Self::Clarabel => clarabel::solve(program, goal, monitor).map(cleaned),
            Self::Native => native::solve(program, handover.earlier, goal, monitor).map(cleaned),
            Self::LowRank => Ok(low_rank::solve(
                program,
                subject.pencil().ok_or_else(Failure::unpaired)?,
                handover.least_work,
                goal,
                monitor,
            )),
            Self::Splitting => splitting::solve(program, goal, monitor),
        }
    }

    /// Its estimated time, in seconds of two AMD Zen 3 cores.
    pub(crate) fn seconds(self, subject: &Subject, goal: Goal) -> f64 {
        let sparse = |seconds: fn(&Program, &Pencil, f64) -> f64| {
            let estimate = |pencil: &Pencil| seconds(subject.program, pencil, goal.share_of(pencil.gap));
            subject.pencil().map_or(f64::INFINITY, estimate)
        };
        match self {
            Self::Clarabel => clarabel::seconds(subject.program),
            Self::Native => native::seconds(subject.program),
            Self::LowRank => sparse(low_rank::seconds),
            Self::Splitting => sparse(splitting::seconds),
        }
    }

    /// Its estimated peak memory.
    pub(crate) fn bytes(self, subject: &Subject) -> f64 {
        match self {
            Self::Clarabel => clarabel::bytes(subject.program),
            Self::Native => native::bytes(subject.program),
            Self::LowRank => subject.pencil().map_or(0.0, |pencil| low_rank::bytes(subject.program, pencil)),
            Self::Splitting => splitting::bytes(subject.program),
        }
    }

    /// Whether its time depends so much on the graph that its estimate is a guess, and its rate must be watched.
    pub(crate) fn is_first_order(self) -> bool {
        matches!(self, Self::LowRank | Self::Splitting)
    }
}
