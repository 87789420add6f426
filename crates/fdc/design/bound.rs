//! Proven bounds on the gap of every choice.

use std::collections::HashSet;

use fdc_proof::Cut;

use super::link::{Link, sorted};
use super::site::Site;
use super::trial::{Care, Question, Solver, Trial};
use crate::Result;
use crate::solve::run::estimate;

/// The graph with every link is solved for its bound if that takes no more than this many seconds of counted work.
const RELAXED_SECONDS: f64 = 10.0;

/// The optimum with every link present, which no choice can beat. It is infinite where it is not worth finding.
pub(super) fn by_relaxation(solver: &Solver, before: Option<&Trial>) -> Result<f64> {
    let site = solver.site;
    if let Some(before) = before.filter(|_| !site.adds && site.edges().all(|edge| site.may_be_unused(edge))) {
        return Ok(before.ceiling);
    }
    // Without limits, the complete graph reaches consensus in one step.
    let is_telling = (!site.is_open || site.has_limits()) && solver.goes_on();
    let Some(relaxed) = is_telling.then(|| site.relaxed()).transpose()?.flatten() else {
        return Ok(f64::INFINITY);
    };
    let is_cheap =
        estimate(&solver.job(&relaxed, Care::Close)?).is_some_and(|cost| cost.seconds < RELAXED_SECONDS);
    let trial =
        is_cheap.then(|| solver.alone(&[], &relaxed, Question::new(Care::Close, None)).ok()).flatten();
    Ok(trial.map_or(f64::INFINITY, |trial| trial.ceiling))
}

/// The most that a trial's dual point allows any choice.
pub(super) fn by_cut(site: &Site, trial: &Trial) -> Result<f64> {
    Ok(best_allowed(site, &trial.cut()?, &trial.choice))
}

/// What each of these links would add to a cut's numerator, if it alone were changed from how the cut's graph has it.
fn changes(site: &Site, cut: &Cut, links: &[Link]) -> Vec<f64> {
    links.iter().map(|&link| cut.change(link, site.terms(link).0, site.terms(link).1)).collect()
}

/// The most that a cut allows any choice. `own` is the choice on whose graph the cut was made.
///
/// From that graph, undo all of `own`, and then make the changes that add most. To make one of `own` again takes back
/// exactly what undoing it added.
pub(super) fn best_allowed(site: &Site, cut: &Cut, own: &[Link]) -> f64 {
    let (own, undone) = (sorted(own), changes(site, cut, own));
    let named: Vec<_> = site.pool.clone().unwrap_or_else(|| site.named().collect());
    let others: Vec<_> = named.into_iter().filter(|link| own.binary_search(link).is_err()).collect();
    let mut gains = changes(site, cut, &others);
    gains.extend(undone.iter().map(|change| -change));
    if let Some((range, cost)) = site.unlisted_terms() {
        gains.extend(std::iter::repeat_n(cut.any_change(range, cost), site.count));
    }
    gains.sort_unstable_by(|a, b| b.total_cmp(a));
    cut.gap(undone.into_iter().chain(gains.into_iter().take(site.count)))
}

/// A cut, laid out for the bounds of many choices. Each of those is a sorted list of places in the pool.
pub(super) struct Screen<'a> {
    cut: Cut<'a>,
    changes: Vec<f64>,
    own: Vec<usize>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(site: &Site, pool: &[Link], trial: &'a Trial) -> Result<Self> {
        let (cut, own) = (trial.cut()?, HashSet::<_>::from_iter(&trial.choice));
        let own = (0..pool.len()).filter(|&place| own.contains(&pool[place])).collect();
        Ok(Self { changes: changes(site, &cut, pool), cut, own })
    }

    pub(super) fn gap(&self, choice: &[usize]) -> f64 {
        let undone = self.own.iter().filter(|place| choice.binary_search(place).is_err());
        let made = choice.iter().filter(|place| self.own.binary_search(place).is_err());
        self.cut.gap(undone.chain(made).map(|&place| self.changes[place]))
    }
}
