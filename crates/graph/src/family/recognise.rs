//! Recognises a family in a graph whose nodes come in any order.
//!
//! Each guess proposes a numbering of the nodes, and counts only if that is an isomorphism.

use super::{Core, EdgeKind, Family, Star};
use crate::Network;

/// A family, and the network's node for each of the family's.
type Guess = (Family, Vec<usize>);

/// The family that the network belongs to, and the kind of each of the network's edges.
///
/// Knows paths, cycles, complete and complete bipartite graphs, and stars with plain tails.
pub fn recognise(network: &Network) -> Option<(Family, Vec<EdgeKind>)> {
    [path_or_cycle, complete, star, bipartite].iter().find_map(|guess| confirm(network, guess(network)?))
}

fn confirm(network: &Network, (family, nodes): Guess) -> Option<(Family, Vec<EdgeKind>)> {
    let mut seen = vec![false; network.node_count()];
    let bijective =
        nodes.len() == seen.len() && nodes.iter().all(|&v| !std::mem::replace(&mut seen[v], true));
    if !bijective || family.size() != (nodes.len() as u128, network.edge_count() as u128) {
        return None;
    }
    let (model, model_kinds) = family.build().ok()?;
    let mut kinds = model_kinds.clone();
    for ((u, v), kind) in model.edges().zip(model_kinds) {
        kinds[network.find_edge(nodes[u], nodes[v])?] = kind;
    }
    Some((family, kinds))
}

/// The nodes from `start` up to the first whose degree is not 2, or all the way round.
fn walk(network: &Network, start: usize) -> Vec<usize> {
    let mut nodes = vec![start];
    let (mut previous, mut here) = (start, start);
    while here == start || network.degree(here) == 2 {
        let Some((next, _)) = network.incident(here).find(|&(next, _)| next != previous && next != start)
        else {
            break;
        };
        nodes.push(next);
        (previous, here) = (here, next);
    }
    nodes
}

fn leaves(network: &Network) -> impl Iterator<Item = usize> {
    (0..network.node_count()).filter(|&node| network.degree(node) <= 1)
}

fn path_or_cycle(network: &Network) -> Option<Guess> {
    let n = network.node_count() as u64;
    Some(match leaves(network).next() {
        Some(end) => (Family::Path { n }, walk(network, end)),
        None => (Family::Cycle { n }, walk(network, 0)),
    })
}

fn complete(network: &Network) -> Option<Guess> {
    Some((Family::Complete { n: network.node_count() as u64 }, (0..network.node_count()).collect()))
}

fn bipartite(network: &Network) -> Option<Guess> {
    let (far, near): (Vec<_>, Vec<_>) =
        (0..network.node_count()).partition(|&v| network.find_edge(0, v).is_some());
    let (small, large) = if near.len() <= far.len() { (near, far) } else { (far, near) };
    Some((Family::Bipartite { a: small.len() as u64, b: large.len() as u64 }, [small, large].concat()))
}

fn star(network: &Network) -> Option<Guess> {
    let mut tails: Vec<_> = leaves(network).map(|leaf| walk(network, leaf)).collect();
    tails.iter_mut().for_each(|tail| tail.reverse());
    let first = tails.first()?;
    let mut off_tails = vec![true; network.node_count()];
    tails.iter().flatten().for_each(|&node| off_tails[node] = false);
    let centres: Vec<_> = (0..off_tails.len()).filter(|&node| off_tails[node]).collect();
    let (core, mut nodes, skipped) = if tails.iter().all(|tail| tail[0] == first[0]) {
        (Core::Centres(1), vec![first[0]], 1)
    } else if centres.is_empty() {
        (Core::Clique, tails.iter().map(|tail| tail[0]).collect(), 1)
    } else {
        (Core::Centres(centres.len() as u64), centres, 0)
    };
    nodes.extend(tails.iter().flat_map(|tail| &tail[skipped..]));
    let m = (first.len() - skipped) as u64;
    (m > 0).then_some((Family::Star(Star { core, n: tails.len() as u64, m, shape: None }), nodes))
}
