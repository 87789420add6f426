//! What a file says of its links under other keys or in other variables, which must not be dropped.

use rustc_hash::FxHashSet;

use super::content::{Content, Part, WEIGHTS};
use crate::draft::{Layout, Zeros};
use crate::error::quoted;
use crate::options::Purpose;
use crate::readings::titled_ends;
use crate::syntax::stated::{Count, Stated};
use crate::syntax::value::Value;
use crate::{Draft, Error, Mention, Result};

#[derive(Default)]
pub(super) struct Beside {
    stated: Vec<Stated>,
    weights: Vec<String>,
    /// Whether those weights were asked for, and so replace any that the links have.
    are_chosen: bool,
    /// The order of the rows of a matrix of weights.
    nodes: Vec<String>,
    /// Each key that holds a list of pairs, with their names.
    pairs: Vec<(String, Vec<[String; 2]>)>,
}

fn names(list: &Value) -> Option<Vec<String>> {
    list.list()?.iter().map(|item| Some(item.name()?.into())).collect()
}

/// From `[u, v]`, or from a mapping that names both ends.
fn pair(link: &Value) -> Option<[String; 2]> {
    let Some(entries) = link.map() else { return names(link)?.try_into().ok() };
    let [source, target] = titled_ends(entries.iter().map(|entry| entry.0.scalar().unwrap_or("")))?;
    Some([entries[source].1.name()?.into(), entries[target].1.name()?.into()])
}

fn pairs((key, links): &(Value, Value)) -> Option<(String, Vec<[String; 2]>)> {
    // The list that is read may be long, and holds nothing further.
    let links = if matches!(key.scalar()?, "edges" | "links") { &[] } else { links.list()? };
    Some((key.scalar()?.into(), links.iter().map(pair).collect::<Option<_>>()?))
}

fn size((key, value): &(Value, Value)) -> Option<Stated> {
    let (key, line, count) = (key.scalar()?, key.line, Count::LeastNodes);
    match (key, value.list()) {
        ("nodes" | "vertices" | "V", Some(nodes)) => Some(Stated { line, count, value: nodes.len() }),
        ("size", Some([rows, cols])) if rows.scalar() == cols.scalar() => {
            Stated::parse(line, count, rows.scalar()?)
        }
        ("n" | "V", None) => Stated::parse(line, count, value.scalar()?),
        // `num_edges` is the count of all of them, and `lost_edges` is not.
        _ if key.contains('_') && !key.starts_with("n_") && !key.starts_with("num") => None,
        _ => Stated::parse(line, Count::named(key)?, value.scalar()?),
    }
}

impl Beside {
    /// Where a part `is_selected`, the other keys may speak of another graph.
    pub(super) fn of(root: &Value, purpose: Purpose, is_selected: bool) -> Self {
        let weights = WEIGHTS.iter().find_map(|key| root.get(key)?.list()).unwrap_or_default();
        let entries = root.map().filter(|_| !is_selected).unwrap_or_default();
        let lists = || entries.iter().filter(|entry| entry.1.list().is_some());
        let may_have_more = purpose == Purpose::Graph && lists().count() > 1 && root.get("format").is_none();
        let nodes = ["nodes", "node_order", "vertices"].iter().find_map(|key| root.get(key));
        Self {
            stated: entries.iter().filter_map(size).collect(),
            weights: weights.iter().map_while(|weight| Some(weight.scalar()?.into())).collect(),
            are_chosen: false,
            nodes: nodes.filter(|_| purpose == Purpose::Weights).and_then(names).unwrap_or_default(),
            pairs: lists().filter(|_| may_have_more).filter_map(pairs).collect(),
        }
    }

    pub(super) fn of_parts(parts: &[Part]) -> Self {
        let vector =
            |(name, part): &Part| part.as_ref().ok().filter(|_| WEIGHTS.contains(&&**name))?.vector();
        Self { weights: parts.iter().find_map(vector).unwrap_or_default(), ..Self::default() }
    }

    /// Takes the weights of a part that stands beside their links.
    pub(super) fn choose(&mut self, weights: &Content) {
        (self.weights, self.are_chosen) = (weights.vector().unwrap_or_default(), true);
    }

    /// The weights go to a list that has as many links, and the names of nodes to a matrix that has none.
    pub(super) fn lend(&mut self, draft: &mut Draft) -> Result<()> {
        draft.stated.append(&mut self.stated);
        let fits = self.weights.len() == draft.links.len();
        if self.are_chosen && (!fits || draft.links.iter().any(|link| link.from == link.to)) {
            return Err(Error::doubt(0, "the weights are not one for each of the links beside them", []));
        }
        if fits && (self.are_chosen || draft.links.iter().all(|link| link.weight.is_none())) {
            for (link, text) in self.weights.iter().enumerate() {
                (draft.links[link].weight, draft.zeros) = (draft.named_weight(text), Zeros::Doubtful);
            }
        }
        if let Layout::Matrix { labelled: labelled @ false, .. } = &mut draft.layout
            && self.nodes.len() == draft.names.len()
        {
            (*labelled, draft.names) = (true, std::mem::take(&mut self.nodes));
        }
        let has_others = draft.layout == Layout::List && self.pairs.len() > 1;
        if has_others { self.check_pairs(draft) } else { Ok(()) }
    }

    /// Refuses a second list that links the same nodes in other ways.
    fn check_pairs(&self, draft: &Draft) -> Result<()> {
        let names: FxHashSet<_> = draft.names.iter().collect();
        let named = draft.links.iter().map(|link| link.pair().map(|node| &draft.names[node as usize]));
        let read: FxHashSet<_> = named.flat_map(|[u, v]| [[u, v], [v, u]]).collect();
        let has_more = |pairs: &[[String; 2]]| {
            pairs.iter().all(|[u, v]| u != v && names.contains(u) && names.contains(v))
                && pairs.iter().any(|[u, v]| !read.contains(&[u, v]))
        };
        let Some((key, _)) = self.pairs.iter().find(|list| has_more(&list.1)) else { return Ok(()) };
        let cause = format!("the key {} holds further pairs of the same nodes", quoted(key));
        Err(Error::doubt(0, cause, self.pairs.iter().map(|list| Mention::Part("select", list.0.clone()))))
    }
}
