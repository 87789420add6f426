//! Chooses links: which to add, which to drop, and which must not fail.
//!
//! A search finds a good choice, which is then solved and proven like any graph. Its rivals are bounded by the dual
//! points that turned up, and where they are few, each is ruled out.

mod bound;
pub(crate) mod change;
mod exhaust;
pub(crate) mod failures;
mod fixed;
mod link;
mod orbit;
mod rank;
pub(crate) mod result;
mod search;
mod site;
mod trial;

use std::time::Instant;

use change::Change;
use exhaust::Exhaustion;
use fixed::Rounded;
use result::Design;
use search::Search;
use site::Site;
use trial::{Care, Progress, Question, Solver, Trial};

use crate::solve::job::Proven;
use crate::{Options, Result, Topology};

/// The solve of the graph as given ends at the first of these shares of the time limit, and the trials at the second.
const BEFORE_ENDS: f64 = 0.4;
const TRIALS_END: f64 = 0.8;

/// Chooses links to add or to drop, so that the optimum of the new graph is the best that can be found.
///
/// The optimum before and after, and a bound on every choice, are proven. The limits and the costs speak of candidates
/// as they do of edges, and a default budget is that of the graph as given. `progress` gets the number of solves so far,
/// and the number that are expected by the end of the present stage.
///
/// ```
/// use fdc::{Change, Links, Network, Options, Outcome};
///
/// let path = Network::read("path:n=6", &Default::default())?;
/// let design = fdc::design(&path, &Change::Add(1, Links::Absent), &Options::default(), |_, _| ())?;
/// assert_eq!((design.added, design.status), (vec![(0, 5)], Outcome::Best));
/// # Ok::<(), fdc::Error>(())
/// ```
pub fn design(
    graph: impl Into<Topology>,
    change: &Change,
    options: &Options,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Design> {
    run(&graph.into(), change, options, &progress)
}

/// The best choice so far.
struct Found {
    /// It is solved to the user's tolerance, unless the time ran out.
    after: Trial,
    /// The gap after some numbers of its links, where the rounding of fixed weights gave that.
    stages: Option<Vec<(usize, f64)>>,
    /// No choice has a larger gap.
    bound: f64,
}

fn run(topology: &Topology, change: &Change, options: &Options, progress: Progress) -> Result<Design> {
    let (started, site) = (Instant::now(), Site::new(topology, change, options)?);
    let solver = Solver::new(&site, options, (started, TRIALS_END), progress);
    let first = Question { share: BEFORE_ENDS, ..Question::new(Care::Final, None) };
    let (before, rounded) = rayon::join(
        || topology.network().map(|_| solver.one(&[], first)).transpose(),
        || fixed::choose(&solver),
    );
    let (before, mut search) = (before?, Search::new(&solver));
    let found = match rounded? {
        Some(Rounded { choice, stages, bound }) if !fixed::is_coarse(&site) => Found {
            after: solver.one(&choice, Question::new(Care::Final, None))?,
            stages: Some(stages),
            bound,
        },
        Some(Rounded { choice, bound, .. }) => {
            improved(&solver, search.one(&choice, None)?, bound, &mut search)?
        }
        None => {
            let first = search.one(&site.joining(None), before.as_ref())?;
            let bound = bound::by_cut(&site, &first)?.min(bound::by_relaxation(&solver, before.as_ref())?);
            improved(&solver, search.grow(first, None)?, bound, &mut search)?
        }
    };
    let Found { mut after, stages, bound } = exhausted(&solver, found, before.as_ref())?;
    let stages = stages.map_or_else(|| search.order(&mut after.choice, before.as_ref()), Ok)?;
    let design = Design::new(&solver, before.as_ref(), &after, bound, stages)?;
    Ok(Design { seconds: started.elapsed().as_secs_f64(), ..design })
}

/// Exchanges the links of a whole choice, and then solves it as the user asked.
fn improved(solver: &Solver, start: Trial, bound: f64, search: &mut Search) -> Result<Found> {
    let rough = search.exchange(start, bound)?;
    let bound = bound.min(bound::by_cut(solver.site, &rough)?);
    let last = solver.one(&rough.choice, Question::new(Care::Final, Some(&rough)))?;
    let is_worse = last.proven.cause.is_some() && last.ceiling - last.reached > rough.ceiling - rough.reached;
    let kept = Proven { cause: last.proven.cause, ..rough.proven };
    let after = if is_worse { solver.trial(rough.choice, rough.variant, kept, Care::Final)? } else { last };
    Ok(Found { after, stages: None, bound })
}

/// Goes through the other choices, if they are few, and if the bound leaves them a chance.
fn exhausted(solver: &Solver, found: Found, before: Option<&Trial>) -> Result<Found> {
    let is_open = found.bound > found.after.enough && solver.goes_on();
    let Some(choices) = is_open.then(|| exhaust::choices(solver.site)).flatten() else { return Ok(found) };
    let Found { after, stages, bound } = found;
    let first = after.choice.clone();
    let (after, bound) = Exhaustion::new(solver, choices, after, bound, before)?.run()?;
    Ok(Found { stages: stages.filter(|_| after.choice == first), after, bound })
}
