//! Goes through every choice, where they are few, and rules each out by a proven bound.
//!
//! The choice that has the highest bound is solved next. Its dual point bounds all the others too, so most are never solved.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::bound::Screen;
use super::link::Link;
use super::orbit::Mirror;
use super::site::Site;
use super::trial::{Care, Question, Solver, Trial};
use crate::Result;

/// The choices are listed if they have no more than this many links between them.
const MOST_LINKS: usize = 500_000;
/// It gives up once it expects to need more than this many seconds of counted work.
const SECONDS: f64 = 20.0;
/// Between two screenings it solves this share of the choices that are left, within those limits.
const BATCH_SHARE: usize = 32;
const BATCHES: [usize; 2] = [4, 16];
/// Its pace is judged from this many solves on, and by the last half of them.
const FIRST_JUDGED: usize = 64;

/// A choice that is not yet ruled out.
struct Open {
    /// The places of its links in the pool, ascending.
    places: Vec<usize>,
    /// Its gap is at most this.
    ceiling: f64,
}

pub(super) struct Exhaustion<'a> {
    solver: &'a Solver<'a>,
    pool: &'a [Link],
    places: HashMap<Link, usize>,
    /// It has the symmetry of the graph as given.
    mirror: Mirror<'a>,
    open: Vec<Open>,
    /// The choices that are in hand, and those like them, which will share their bounds.
    taken: HashSet<Vec<usize>>,
    /// No choice that has left `open` has a larger gap than this.
    closed: f64,
    /// It is solved to the user's tolerance.
    best: Trial,
}

/// Every choice, by places in the pool, unless those are too many.
pub(super) fn choices(site: &Site) -> Option<Vec<Vec<usize>>> {
    let (places, count) = (site.pool.as_ref()?.len(), site.count);
    let grown = |ways: usize, taken: usize| {
        Some(ways * (places - taken) / (taken + 1)).filter(|ways| ways * count <= MOST_LINKS)
    };
    (0..count.min(places - count)).try_fold(1, grown)?;
    let next = |last: &Vec<usize>| {
        let moved = (0..count).rfind(|&index| last[index] + count - index < places)?;
        Some(last[..moved].iter().copied().chain(last[moved] + 1..).take(count).collect())
    };
    Some(std::iter::successors(Some((0..count).collect()), next).collect())
}

impl<'a> Exhaustion<'a> {
    /// `bound` holds for every choice.
    pub(super) fn new(
        solver: &'a Solver<'a>,
        choices: Vec<Vec<usize>>,
        best: Trial,
        bound: f64,
        before: Option<&Trial>,
    ) -> Result<Self> {
        let pool = solver.site.pool.as_deref().unwrap_or_default();
        let mut all = Self {
            solver,
            pool,
            places: pool.iter().copied().zip(0..).collect(),
            mirror: Mirror::new(solver, before.map(|before| &before.variant))?,
            open: choices.into_iter().map(|places| Open { places, ceiling: bound }).collect(),
            taken: HashSet::new(),
            closed: best.ceiling.min(bound),
            best,
        };
        all.take(&all.best.choice.clone());
        all.screen(before.as_slice())?;
        Ok(all)
    }

    /// Rules out all that the work allows. It gives the best choice that it met, and a bound on every choice.
    pub(super) fn run(mut self) -> Result<(Trial, f64)> {
        let (first, mut history) = (self.solver.done(), Vec::new());
        while !self.open.is_empty() && self.solver.goes_on() {
            history.push((self.solver.done() - first, self.open.len()));
            let needed = remaining(&history);
            if self.solver.done() - first + needed > self.solver.affords(SECONDS) {
                break;
            }
            self.solver.expect(needed.max(self.open.len() / BATCH_SHARE));
            self.round()?;
        }
        Ok((self.best, self.open.iter().map(|open| open.ceiling).fold(self.closed, f64::max)))
    }

    /// Solves the likeliest choices coarsely, and those that this leaves open to the user's tolerance. Such a choice is
    /// then either ruled out, or better than the best.
    fn round(&mut self) -> Result<()> {
        let (mut batch, mut trials) = (self.next_batch(), Vec::new());
        for care in [Care::Coarse, Care::Close] {
            let bar = Some(self.best.enough).filter(|_| care == Care::Close);
            let choices: Vec<_> = batch.iter().map(|open| self.links(&open.places)).collect();
            let solved = self.solver.all(&choices, Question { bar, ..Question::new(care, Some(&self.best)) });
            for (open, trial) in batch.iter_mut().zip(solved) {
                let Some(Ok(mut trial)) = trial else { continue };
                open.ceiling = open.ceiling.min(trial.ceiling);
                if care == Care::Close && open.ceiling > self.best.enough && trial.reached > self.best.reached
                {
                    std::mem::swap(&mut self.best, &mut trial);
                }
                trials.push(trial);
            }
            let ended = batch.extract_if(.., |open| care == Care::Close || open.ceiling <= self.best.enough);
            self.closed = ended.map(|open| open.ceiling).fold(self.closed, f64::max);
        }
        self.screen(&Vec::from_iter(&trials))
    }

    /// Takes the connected choices of highest bound out of `open`, one for each orbit.
    fn next_batch(&mut self) -> Vec<Open> {
        let (size, mut batch) = ((self.open.len() / BATCH_SHARE).clamp(BATCHES[0], BATCHES[1]), Vec::new());
        self.open.sort_by(|a, b| a.ceiling.total_cmp(&b.ceiling));
        while let Some(open) = (batch.len() < size).then(|| self.open.pop()).flatten() {
            let choice = self.links(&open.places);
            if !self.taken.contains(&open.places) && self.solver.site.is_connected(&choice) {
                self.take(&choice);
                batch.push(open);
            }
        }
        batch
    }

    fn take(&mut self, choice: &[Link]) {
        for image in self.mirror.orbit(choice) {
            let mut places: Vec<_> = image.iter().map(|link| self.places[link]).collect();
            places.sort_unstable();
            self.taken.insert(places);
        }
    }

    /// Lowers each open bound by the cuts of these trials and of the best, and closes the choices that cannot beat it.
    fn screen(&mut self, trials: &[&Trial]) -> Result<()> {
        let taken = std::mem::take(&mut self.taken);
        self.open.retain(|open| !taken.contains(&open.places));
        let screen = |trial| Screen::new(self.solver.site, self.pool, trial);
        let screens: Vec<_> =
            trials.par_iter().copied().chain([&self.best]).map(screen).collect::<Result<_>>()?;
        self.open.par_iter_mut().for_each(|open| {
            open.ceiling = screens.iter().map(|screen| screen.gap(&open.places)).fold(open.ceiling, f64::min);
        });
        let beaten = self.open.extract_if(.., |open| open.ceiling <= self.best.enough);
        self.closed = beaten.map(|open| open.ceiling).fold(self.closed, f64::max);
        Ok(())
    }

    fn links(&self, places: &[usize]) -> Vec<Link> {
        places.iter().map(|&place| self.pool[place]).collect()
    }
}

/// The solves that are still needed, at the recent pace. `history` has the solves so far, and the choices then open.
fn remaining(history: &[(usize, usize)]) -> usize {
    let (solves, open) = history[history.len() - 1];
    let (earlier, before) = history[history.len() / 2];
    if solves < FIRST_JUDGED { 1 } else { open * (solves - earlier) / (before - open).max(1) }
}
