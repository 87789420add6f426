//! Links, and lists of them.

use petgraph::unionfind::UnionFind;

/// Two nodes, the lesser first.
pub(super) type Link = (usize, usize);

pub(super) fn link((u, v): (usize, usize)) -> Link {
    (u.min(v), u.max(v))
}

/// A choice is the links that are added, or the edges that are dropped. This is the form in which two are compared.
pub(super) fn sorted(choice: &[Link]) -> Vec<Link> {
    let mut sorted = choice.to_vec();
    sorted.sort_unstable();
    sorted
}

/// Equal links keep their order.
pub(super) fn by_falling(links: Vec<Link>, value: impl Fn(Link) -> f64) -> Vec<Link> {
    let mut valued: Vec<_> = links.into_iter().map(|link| (value(link), link)).collect();
    valued.sort_by(|a, b| b.0.total_cmp(&a.0));
    valued.into_iter().map(|(_, link)| link).collect()
}

/// Parts the links into the earliest that join what the edges leave apart, and the others.
pub(super) fn spanning(
    nodes: usize,
    edges: impl Iterator<Item = (usize, usize)>,
    links: impl Iterator<Item = Link>,
) -> (Vec<Link>, Vec<Link>) {
    let mut parts = UnionFind::new(nodes);
    edges.for_each(|(u, v)| _ = parts.union(u, v));
    links.partition(|&(u, v)| parts.union(u, v))
}
