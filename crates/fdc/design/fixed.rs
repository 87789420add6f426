//! The choice of links where every weight is fixed and the aim is λ₂, which needs eigenvectors and no solves.

use fdc_problem::Evidence;
use fdc_sdp::Wanted;

use super::bound::best_allowed;
use super::link::Link;
use super::site::{Site, Variant};
use super::trial::Solver;
use crate::Result;

/// λ₂ is found after at most this many parts of the change.
const STAGES: usize = 10;
/// Up to this many links are few, and up to that many where the nodes are few or any pair may be added.
const FEW_LINKS: [usize; 2] = [10, 20];
const FEW_NODES: usize = 500;

pub(super) struct Rounded {
    pub(super) choice: Vec<Link>,
    /// The λ₂ after some numbers of its links.
    pub(super) stages: Vec<(usize, f64)>,
    /// No choice has a larger one.
    pub(super) bound: f64,
}

/// It gives `None` where the problem is not of this kind, its links are too many to relax, or the choice cuts the graph.
pub(super) fn choose(solver: &Solver) -> Result<Option<Rounded>> {
    let site = solver.site;
    let Some((pool, fullest)) = site.pool.as_deref().zip(site.fullest_fixed()?) else { return Ok(None) };
    let Variant { network, statement } = &fullest;
    let first = network.edge_count() - pool.len();
    let kept = if site.adds { site.count } else { pool.len() - site.count };
    let wanted = Wanted { first, kept, adds: site.adds, stages: STAGES };
    let Some(found) = fdc_sdp::select(network.graph(), statement, wanted, &|| solver.goes_on()) else {
        return Ok(None);
    };
    let evidence =
        Evidence { slow: found.vectors, fast: vec![Vec::new(); network.node_count()], ..Evidence::default() };
    let bound = best_allowed(site, &fullest.cut(evidence)?, if site.adds { pool } else { &[] });
    let choice: Vec<_> = found.edges.iter().map(|edge| pool[edge - first]).collect();
    // Where weights of zero make every λ₂ zero, nothing keeps the exchanges from cutting the graph.
    Ok(site.is_connected(&choice).then_some(Rounded { choice, stages: found.stages, bound }))
}

/// Whether the links are so few that rounding loses much, and whole solves are worth their time.
pub(super) fn is_coarse(site: &Site) -> bool {
    site.count <= FEW_LINKS[usize::from(site.is_open || site.nodes().node_count() <= FEW_NODES)]
}
