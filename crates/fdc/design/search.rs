//! Grows a choice link by link, and then exchanges links while that gains.
//!
//! What is tried depends only on the trials before it, and the work is counted, so the cores change nothing.

use std::collections::HashMap;

use super::link::{Link, link, sorted};
use super::orbit::Mirror;
use super::rank::{batch, ranked, shortlist};
use super::site::Site;
use super::trial::{Care, Question, Solver, Trial};
use crate::Result;

/// The search may take about this many seconds of counted work, half of them for growing.
const SECONDS: f64 = 60.0;
/// Each link is the best of a shortlist, whose length the work keeps within these.
const WIDTHS: [usize; 2] = [2, 8];
/// Links are taken in batches where there would be more steps than this, and more than the work allows.
const STEPS: usize = 20;

pub(super) struct Search<'a> {
    solver: &'a Solver<'a>,
    site: &'a Site,
    /// The gap that each sorted choice has reached.
    seen: HashMap<Vec<Link>, f64>,
    /// The choice that was grown last.
    grown: Vec<Link>,
}

impl<'a> Search<'a> {
    pub(super) fn new(solver: &'a Solver<'a>) -> Self {
        Self { solver, site: solver.site, seen: HashMap::new(), grown: Vec::new() }
    }

    /// The number of trials that the work allows.
    fn allowed(&self) -> usize {
        self.solver.affords(SECONDS)
    }

    /// The gap that a choice reached, if it was tried.
    fn reached(&self, choice: &[Link]) -> Option<f64> {
        self.seen.get(&sorted(choice)).copied()
    }

    pub(super) fn one(&mut self, choice: &[Link], start: Option<&Trial>) -> Result<Trial> {
        let trial = self.solver.one(choice, Question::new(Care::Rough, start))?;
        self.seen.insert(sorted(choice), trial.reached);
        Ok(trial)
    }

    /// The best of these choices, and the earliest of equal ones. One that an engine fails on is passed over.
    fn best_of(&mut self, choices: &[Vec<Link>], question: Question) -> Option<Trial> {
        let trials: Vec<_> = self.solver.all(choices, question).into_iter().flatten().flatten().collect();
        self.seen.extend(trials.iter().map(|trial| (sorted(&trial.choice), trial.reached)));
        trials.into_iter().rev().max_by(|a, b| a.reached.total_cmp(&b.reached))
    }

    /// The length of a shortlist, if there are to be so many of them in half of the work.
    fn width(&self, lists: usize) -> usize {
        (self.allowed() / 2 / lists.max(1) / 2 * 2).clamp(WIDTHS[0], WIDTHS[1])
    }

    /// Completes a choice from the pool, or from the site's. Once the time is up, the rest is taken by rank alone.
    pub(super) fn grow(&mut self, mut current: Trial, pool: Option<&[Link]>) -> Result<Trial> {
        let wanted = self.site.count - current.choice.len();
        let steps = wanted.min(STEPS.max(self.allowed() / 2 / WIDTHS[0]));
        let width = if pool.is_some() { WIDTHS[0] } else { self.width(steps) };
        for left in (1..=steps).rev() {
            self.solver.expect(left * width);
            let (links, missing) =
                (ranked(self.site, &current, pool)?, self.site.count - current.choice.len());
            let with = |links: &[Link]| [&current.choice, links].concat();
            let mut best = None;
            if missing == left && self.solver.goes_on() {
                let listed =
                    shortlist(&links, width, &Mirror::new(self.solver, Some(&current.variant))?, |_| false);
                let choices: Vec<_> = listed.chunks(1).map(with).collect();
                best = self.best_of(&choices, Question::new(Care::Rough, Some(&current)));
            }
            let count = if self.solver.goes_on() { missing / left } else { missing };
            current = match best {
                Some(best) => best,
                None => self.one(&with(&batch(self.site, &current, links, count)), Some(&current))?,
            };
            if current.choice.len() == self.site.count {
                break;
            }
        }
        self.grown.clone_from(&current.choice);
        Ok(current)
    }

    /// Puts the links of a whole choice in the order in which to make them, and gives the gaps on the way.
    pub(super) fn order(
        &mut self,
        choice: &mut Vec<Link>,
        before: Option<&Trial>,
    ) -> Result<Vec<(usize, f64)>> {
        if self.grown != *choice && choice.len() > 1 && self.solver.goes_on() {
            let first = self.one(&self.site.joining(Some(choice)), before)?;
            *choice = self.grow(first, Some(choice))?.choice;
        }
        Ok((1..choice.len()).filter_map(|count| Some((count, self.reached(&choice[..count])?))).collect())
    }

    /// Tries other links in the place of each in turn, until none gains, the work is spent, or the gap is at its `bound`.
    pub(super) fn exchange(&mut self, mut current: Trial, bound: f64) -> Result<Trial> {
        let (count, width) = (self.site.count, self.width(2 * self.site.count));
        let (mut place, mut failures) = (0, 0);
        while failures < count
            && self.solver.done() < self.allowed()
            && current.enough < bound
            && self.solver.goes_on()
        {
            self.solver.expect((count - failures) * (2 * width + 1));
            let choices = self.replacements(&current, place, width)?;
            let question =
                Question { bar: Some(current.reached), ..Question::new(Care::Rough, Some(&current)) };
            // A gain that is within the width of the bracket may be none.
            let bar = current.reached.max(0.0).midpoint(current.ceiling);
            match self.best_of(&choices, question).filter(|best| best.reached > bar) {
                Some(better) => (current, failures) = (better, 0),
                None => (place, failures) = ((place + 1) % count, failures + 1),
            }
        }
        Ok(current)
    }

    /// Choices that have not been tried, with another link at this place. Some are the best by rank without the old link,
    /// and some slide one of its ends to a neighbour, since rank favours the tips of a graph over its junctions.
    fn replacements(&mut self, current: &Trial, place: usize, width: usize) -> Result<Vec<Vec<Link>>> {
        let mut rest = current.choice.clone();
        let (old, (part, sizes)) = (rest.remove(place), self.site.parts(&rest));
        let without = (sizes.len() == 1).then(|| self.one(&rest, Some(current)).ok()).flatten();
        let (guide, mirror) = (
            without.as_ref().unwrap_or(current),
            Mirror::new(self.solver, without.as_ref().map(|without| &without.variant))?,
        );
        let with = |link: Link| [&rest[..place], &[link], &rest[place..]].concat();
        let mut links = Vec::new();
        for pool in [Some(&slides(self.site, current, old)[..]), None] {
            let mut ranked = ranked(self.site, guide, pool)?;
            ranked.retain(|&(u, v)| sizes.len() == 1 || part[u] != part[v]);
            let is_tried = |link| links.contains(&link) || self.reached(&with(link)).is_some();
            links.extend(shortlist(&ranked, width, &mirror, is_tried));
        }
        Ok(links.into_iter().map(with).collect())
    }
}

/// The links that may be chosen, and that differ from this one by a step of one end along an edge.
fn slides(site: &Site, trial: &Trial, (u, v): Link) -> Vec<Link> {
    let from = |(moved, kept): Link| {
        trial.variant.network.graph().incident(moved).map(move |(neighbour, _)| link((neighbour, kept)))
    };
    from((u, v)).chain(from((v, u))).filter(|&link| site.offers(link)).collect()
}
