//! Holds a draft to the sizes that its file states.

use rustc_hash::FxHashSet;

use crate::draft::Link;
use crate::number::whole;
use crate::syntax::stated::{Count, Stated};
use crate::{Draft, Error, Result, limits};

impl Draft {
    /// Nodes that are counted, but have no link, are added where their numbers are plain.
    pub(crate) fn check_sizes(&mut self) -> Result<()> {
        let stated = std::mem::take(&mut self.stated);
        if let Some(size) =
            stated.iter().find(|size| size.count == Count::Edges && !self.has_edges(size.value))
        {
            return Err(Error::miscount(size.line, "edges", size.value, self.links.len()));
        }
        for Stated { line, count, value } in stated {
            match count {
                Count::Nodes if value < self.names.len() => {
                    return Err(Error::miscount(line, "nodes", value, self.names.len()));
                }
                Count::Nodes | Count::LeastNodes if value > self.names.len() => {
                    self.add_unlinked(value).map_err(|error| error.on_line(line))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A file may count its rows or its edges, with their loops or without, or half of its rows if it lists both ways.
    fn has_edges(&self, count: usize) -> bool {
        count == self.links.len() || {
            let pairs: FxHashSet<_> = self.links.iter().map(Link::pair).collect();
            let halved = if pairs.len() < self.links.len() { self.links.len() / 2 } else { pairs.len() };
            [pairs.len(), pairs.iter().filter(|[u, v]| u != v).count(), halved].contains(&count)
        }
    }

    /// Where the links name their nodes in words, the others can only be called after their places.
    fn add_unlinked(&mut self, nodes: usize) -> Result<()> {
        limits::check(nodes as u128, limits::NODES, "nodes")?;
        let listed: FxHashSet<_> = self.names.iter().filter_map(|name| whole(name)).collect();
        let (linked, first) = (self.names.len(), u128::from(!listed.contains(&0)));
        self.hints.push(format!("the file has {nodes} nodes, and its links name only {linked}").into());
        self.names.extend(
            (first..).filter(|id| !listed.contains(id)).take(nodes - linked).map(|id| id.to_string()),
        );
        self.sort_numeric_names();
        Ok(())
    }
}
