//! Looks for another order of the nodes in which a matrix is zero off the graph.

use fdc_graph::Network;
use fdc_graph::symmetry::{BUDGET, Group};

/// A message lists this many nodes.
const SHOWN: usize = 12;

/// Names the node that each row would stand for. `links` are the pairs of rows with an entry between them.
///
/// It tries the orders that other tools use, which may leave edges unused, and then any that uses every edge.
pub(super) fn describe(graph: &Network, links: &[(usize, usize)]) -> Option<String> {
    let fits = |order: &Vec<usize>| {
        links.iter().all(|&(row, col)| graph.find_edge(order[row], order[col]).is_some())
    };
    let own: Vec<_> = (0..graph.node_count()).collect();
    if fits(&own) {
        return None;
    }
    let (mut by_appearance, mut by_name) = (own.clone(), own);
    by_appearance.sort_by_cached_key(|&node| {
        graph.incident(node).map(|(_, edge)| (edge, graph.edge(edge).0 != node)).min()
    });
    by_name.sort_by_key(|&node| graph.name(node));
    let order =
        [by_appearance, by_name].into_iter().find(fits).or_else(|| isomorphism(graph, links).filter(fits))?;
    let names: Vec<_> = order.iter().take(SHOWN).map(|&node| format!("{:?}", graph.name(node))).collect();
    Some(names.join(", ") + if order.len() > SHOWN { ", …" } else { "" })
}

/// The graph and the links hang side by side from one further node. An automorphism that swaps them is an isomorphism.
fn isomorphism(graph: &Network, links: &[(usize, usize)]) -> Option<Vec<usize>> {
    let size = graph.node_count();
    (links.len() == graph.edge_count()).then_some(())?;
    let beside = links.iter().map(|&(row, col)| (size + row, size + col));
    let edges: Vec<_> =
        graph.edges().chain(beside).chain((0..2 * size).map(|node| (node, 2 * size))).collect();
    let joined = Network::new((0..=2 * size).map(|node| node.to_string()).collect(), &edges).ok()?;
    let marks: Vec<_> = (0..=2 * size).map(|node| node / (2 * size)).collect();
    Group::marked(&joined, &marks, BUDGET / 10).generators.into_iter().find_map(|cycles| {
        let moves =
            cycles.iter().flat_map(|cycle| cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)));
        let mut across: Vec<_> = moves.filter(|&(row, node)| row >= size && node < size).collect();
        across.sort_unstable();
        (across.len() == size).then(|| across.into_iter().map(|(_, node)| node).collect())
    })
}
