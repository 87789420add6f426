//! Ranks the links that could come next, from the last trial's dual point. A rank is only a guess.
//!
//! The stretch of an absent link is the rate at which weight on it would raise the gap. An edge's stretch is 0 at the
//! optimum, so an edge is ranked by its energy: its weight times its squared lengths.

use std::collections::HashSet;

use fdc_problem::Evidence;

use super::link::{Link, by_falling, link, spanning};
use super::orbit::Mirror;
use super::site::Site;
use super::trial::Trial;
use crate::Result;

/// Where the pairs are too many to list, only those of this many nodes are ranked.
const LANDMARKS: usize = 200;
/// This share of the mean squared length is added to each, so that of two slack edges the lighter goes first.
const LEAST_LENGTH: f64 = 1e-3;

/// The links of the pool that the trial's choice lacks, the most promising first. Without a pool they are those of the
/// site. A bridge is never offered for dropping.
pub(super) fn ranked(site: &Site, trial: &Trial, pool: Option<&[Link]>) -> Result<Vec<Link>> {
    let chosen: HashSet<_> = trial.choice.iter().collect();
    let mut links = pool.or(site.pool.as_deref()).map_or_else(|| far_pairs(site, trial), Vec::from);
    links.retain(|link| !chosen.contains(link));
    if site.adds {
        let cut = trial.cut()?;
        return Ok(by_falling(links, |link| cut.change(link, site.terms(link).0, site.terms(link).1)));
    }
    let (graph, energies) = (trial.variant.network.graph(), energies(trial));
    let (is_bridge, edge) = (graph.bridges(), |(u, v): Link| graph.find_edge(u, v));
    links.retain(|&link| edge(link).is_some_and(|edge| !is_bridge[edge]));
    Ok(by_falling(links, |link| edge(link).map_or(0.0, |edge| -energies[edge])))
}

/// Each edge's energy, on any common scale.
pub(super) fn energies(trial: &Trial) -> Vec<f64> {
    let (evidence, network) = (trial.evidence(), &trial.variant.network);
    let lengths: Vec<_> = network.edges().map(|ends| squared_distance(&evidence, ends)).collect();
    let least = LEAST_LENGTH * lengths.iter().sum::<f64>() / lengths.len() as f64 + f64::MIN_POSITIVE;
    let weight = |edge: usize| evidence.weights.get(edge).map_or(1.0, |weight| weight.abs());
    lengths.iter().enumerate().map(|(edge, length)| weight(edge) * (length + least)).collect()
}

/// The distance between two nodes on both sides together.
fn squared_distance(evidence: &Evidence<f64>, (u, v): (usize, usize)) -> f64 {
    let side = |rows: &[Vec<f64>]| rows[u].iter().zip(&rows[v]).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
    side(&evidence.slow) + side(&evidence.fast)
}

/// The absent pairs of a few nodes, each of which is the farthest from those before it. They come with the pairs that
/// have terms of their own, and with enough others for any choice.
fn far_pairs(site: &Site, trial: &Trial) -> Vec<Link> {
    let (evidence, nodes) = (trial.evidence(), site.nodes().node_count());
    let (mut landmarks, mut nearest) = (vec![0], vec![f64::INFINITY; nodes]);
    while landmarks.len() < LANDMARKS.max(2 * site.count).min(4 * LANDMARKS).min(nodes) {
        let last = landmarks[landmarks.len() - 1];
        (0..nodes)
            .for_each(|node| nearest[node] = nearest[node].min(squared_distance(&evidence, (last, node))));
        nearest[last] = f64::NEG_INFINITY;
        landmarks.extend((0..nodes).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])));
    }
    let pairs = (0..landmarks.len()).flat_map(|last| (0..last).map(move |first| (first, last)));
    let pairs = pairs.map(|(first, last)| link((landmarks[first], landmarks[last])));
    let mut seen = HashSet::new();
    let all = pairs.chain(site.named()).chain(site.absent().take(site.count + 1));
    all.filter(|&pair| site.offers(pair) && seen.insert(pair)).collect()
}

/// The first few of the ranked links, one of each orbit in which none `is_tried`. Those that share no node with an earlier
/// one go first, since the best by stretch tend to crowd at two nodes.
pub(super) fn shortlist(
    ranked: &[Link],
    count: usize,
    mirror: &Mirror,
    is_tried: impl Fn(Link) -> bool,
) -> Vec<Link> {
    let mut alike = HashSet::<Link>::new();
    let is_new = |&link: &Link| {
        if alike.contains(&link) {
            return false;
        }
        let orbit = Vec::from_iter(mirror.orbit(&[link]).into_iter().flatten());
        alike.extend(&orbit);
        !orbit.into_iter().any(&is_tried)
    };
    let untried = Vec::from_iter(ranked.iter().copied().filter(|&link| !is_tried(link)));
    apart(&untried, count).into_iter().chain(untried).filter(is_new).take(count).collect()
}

/// Up to so many of the ranked links, no two of which share a node.
fn apart(ranked: &[Link], count: usize) -> Vec<Link> {
    let mut used = HashSet::new();
    let is_apart =
        |&(u, v): &Link| !used.contains(&u) && !used.contains(&v) && used.insert(u) && used.insert(v);
    ranked.iter().copied().filter(is_apart).take(count).collect()
}

/// So many of the ranked links, to be taken together. The graph stays connected if they are dropped.
pub(super) fn batch(site: &Site, trial: &Trial, mut ranked: Vec<Link>, count: usize) -> Vec<Link> {
    if !site.adds {
        let (network, offered) = (&trial.variant.network, HashSet::<Link>::from_iter(ranked.iter().copied()));
        let kept = network.edges().filter(|&edge| !offered.contains(&link(edge)));
        ranked = spanning(network.node_count(), kept, ranked.into_iter().rev()).1;
        ranked.reverse();
    }
    // Stretch crowds at a few nodes, so links to add are sought far down the ranks. Edges to drop are not.
    let depth = if site.adds { ranked.len() } else { ranked.len().min(2 * count) };
    let (first, mut seen) = (apart(&ranked[..depth], count), HashSet::new());
    first.into_iter().chain(ranked).filter(|&link| seen.insert(link)).take(count).collect()
}
