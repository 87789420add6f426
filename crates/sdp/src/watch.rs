//! Follows a first-order engine's rate, and tells it to give way when the next would finish first.

use crate::{Goal, Report};

/// An engine gets the first of these shares of its rival's time whatever its rate, and never more than the second. Between
/// the two, its rate must promise more and more.
pub(crate) const GRACE: f64 = 0.1;
pub(crate) const PATIENCE: f64 = 0.6;
/// Within so many tolerances it gets the second share. There its width falls by fits, and a pause tells nothing.
const CLOSE: f64 = 10.0;

pub(crate) struct Watch {
    goal: Goal,
    /// The next engine's estimate.
    rival: f64,
    /// The work after which it gives way, whatever its rate.
    most: f64,
    /// The work, and the logarithm of the width in tolerances, each time that the width changed.
    history: Vec<(f64, f64)>,
    pub(crate) outcome: Outcome,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Outcome {
    pub(crate) spent: f64,
    /// What it would have taken in all, if it was told to give way.
    pub(crate) gave_way: Option<f64>,
}

impl Watch {
    pub(crate) fn new(goal: Goal, rival: f64, most: f64) -> Self {
        Self { goal, rival, most, history: Vec::new(), outcome: Outcome::default() }
    }

    pub(crate) fn goes_on(&mut self, Report { progress, spent, .. }: Report) -> bool {
        self.outcome.spent = spent;
        let excess = (progress.width / self.goal.tolerance.at(progress.lower)).ln();
        if self.history.last().is_none_or(|last| last.1 != excess) {
            self.history.push((spent, excess));
        }
        let remaining = self.remaining(spent);
        let grace = if excess < CLOSE.ln() { PATIENCE } else { GRACE };
        let allowed = (PATIENCE * self.rival - spent) / (PATIENCE - GRACE);
        if spent > self.most || (spent > grace * self.rival && remaining.unwrap_or(0.0) > allowed) {
            self.outcome.gave_way.get_or_insert(spent + remaining.unwrap_or(self.rival));
        }
        self.outcome.gave_way.is_none()
    }

    /// The work that is left, at the rate of about the last half of the work so far. `None` before there is a rate.
    fn remaining(&self, spent: f64) -> Option<f64> {
        let (&(_, now), earlier) = self.history.split_last()?;
        let &(then, before) =
            earlier.iter().rfind(|past| past.0 <= 0.6 * spent).filter(|past| past.0 > 0.0)?;
        Some(if now <= 0.0 { 0.0 } else { now * (spent - then) / (before - now).max(0.0) })
    }
}
