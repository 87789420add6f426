//! Cleans a draft into a simple, connected network, with a note on all that is dropped.

use fdc_graph::components;

use crate::draft::{Layout, Link};
use crate::error::{counted, quoted};
use crate::{Draft, Error, Mention, Message, Network, Result, Way, lookalike};

/// What to do with a graph that is in several parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parts {
    /// Refuse it. The caller has no option that would keep a part.
    Refuse,
    /// Refuse it, and point to the option that keeps the largest.
    OfferLargest,
    /// Keep the largest.
    KeepLargest,
    /// Keep them all, and join them by made-up edges, which come last.
    Join,
}

/// A network, and how it came to be.
#[derive(Debug)]
pub struct Cleaned {
    /// The network.
    pub network: Network,
    /// Each guess made, and each kind of thing dropped.
    pub notes: Vec<Message>,
    /// The format and the reading, in words.
    pub read_as: String,
    /// The number of edges that were made up to join its parts.
    pub joins: usize,
}

impl Cleaned {
    /// A network that needed no cleaning.
    pub fn of(network: Network, notes: Vec<Message>, read_as: impl Into<String>) -> Self {
        Self { network, notes, read_as: read_as.into(), joins: 0 }
    }
}

impl Draft {
    /// Drops direction, repeats, loops and weights.
    pub fn finish(mut self, parts: Parts) -> Result<Cleaned> {
        if self.names.is_empty() {
            return Err(Error::new("no nodes or edges found; give one edge a line, such as `a b`"));
        }
        let lookalikes = lookalike::find(&self.names);
        let remark = lookalikes.map(|nodes| {
            let [one, other] = nodes.map(|node| quoted(&self.names[node]));
            Message::new(format!(
                "{one} and {other} look alike, but are two nodes; if they are one, respell it"
            ))
        });
        self.notes.extend(remark.clone());
        let (mut edges, mut joins) = (self.simple_edges(), 0);
        let (component, sizes) = components(self.names.len(), &edges);
        if sizes.len() > 1 && parts == Parts::KeepLargest {
            self.notes.append(&mut self.hints);
            self.keep_largest(&mut edges, &component, &sizes);
        } else if sizes.len() > 1 && parts == Parts::Join {
            self.notes.append(&mut self.hints);
            self.notes.push(format!("the graph is disconnected: it has {} components", sizes.len()).into());
            // Components are numbered in the order of their first nodes.
            for (node, &part) in component.iter().enumerate() {
                if part > joins {
                    edges.push((0, node));
                    joins = part;
                }
            }
        } else if sizes.len() > 1 {
            let split = lookalikes.is_some_and(|[one, other]| component[one] != component[other]);
            if split { &mut self.suspicions } else { &mut self.hints }.extend(remark);
            return Err(self.disconnected(&component, &sizes, parts));
        }
        let notes = [self.suspicions, self.notes].concat();
        Ok(Cleaned { network: Network::new(self.names, &edges)?, notes, read_as: self.read_as, joins })
    }

    /// Each linked pair once, in the order of first appearance.
    fn simple_edges(&mut self) -> Vec<(usize, usize)> {
        const BOTH_WAYS: u8 = 3;
        let pair = |(link, place): (&Link, u32)| (link.pair(), place);
        let mut pairs: Vec<_> = self.links.iter().zip(0..).map(pair).filter(|([u, v], _)| u != v).collect();
        pairs.sort_unstable();
        let (mut is_first, mut repeats, mut one_way) = (vec![false; self.links.len()], 0, 0);
        for same in pairs.chunk_by(|a, b| a.0 == b.0) {
            is_first[same[0].1 as usize] = true;
            let mut seen = 0;
            for link in same.iter().map(|&(_, place)| &self.links[place as usize]) {
                let way = if link.way == Way::One { 1 + u8::from(link.from < link.to) } else { BOTH_WAYS };
                repeats += usize::from(seen & way != 0);
                seen |= way;
            }
            one_way += usize::from(seen != BOTH_WAYS);
        }
        self.note_dropped(one_way, repeats, self.links.len() - pairs.len());
        let firsts = self.links.iter().zip(is_first).filter(|entry| entry.1);
        firsts.map(|(link, _)| (link.from as usize, link.to as usize)).collect()
    }

    fn note_dropped(&mut self, one_way: usize, repeats: usize, loops: usize) {
        let directed = match self.layout {
            Layout::List if !self.paired => self.links.iter().filter(|link| link.way == Way::One).count(),
            _ => one_way,
        };
        let weighted = self.links.iter().filter(|link| link.weight.is_some_and(|w| w.value != 1.0)).count();
        for (count, what, noun) in [
            (directed, "ignored the direction of", "link"),
            (repeats, "dropped", "repeated link"),
            (loops, "dropped", "self-loop"),
            (weighted, "ignored the weights of", "link"),
        ] {
            if count > 0 {
                self.notes.push(format!("{what} {}", counted(count, noun)).into());
            }
        }
    }

    /// Keeping a part of a misread graph would only hide the fault, so that is not offered where one is suspected,
    /// nor where that part has under half of the nodes.
    fn disconnected(self, component: &[usize], sizes: &[usize], parts: Parts) -> Error {
        let mut sorted = sizes.to_vec();
        sorted.sort_unstable_by(|a, b| b.cmp(a));
        let shown: Vec<_> = sorted.iter().take(10).map(usize::to_string).collect();
        let largest = largest(sizes);
        let stray = component.iter().position(|&c| c != largest).unwrap_or(0);
        let cause = Message::new(format!(
            "the graph is disconnected, so it cannot reach consensus: {} components, of {}{} nodes \
             (node {} is outside the largest)",
            sizes.len(),
            shown.join(", "),
            if sizes.len() > shown.len() { ", …" } else { "" },
            quoted(&self.names[stray]),
        ));
        let is_main = self.suspicions.is_empty() && 2 * sizes[largest] >= component.len();
        let cause = self.suspicions.into_iter().chain(self.hints).fold(cause, Message::and);
        let largest =
            (is_main && parts == Parts::OfferLargest).then_some(Mention::Switch("largest_component"));
        let offers = self.offers.into_iter().chain(largest);
        Error::new(cause.advise("join the components, or keep only one", []).offering(offers))
    }

    fn keep_largest(&mut self, edges: &mut Vec<(usize, usize)>, component: &[usize], sizes: &[usize]) {
        let kept = largest(sizes);
        let mut place = vec![0; component.len()];
        for (node, name) in std::mem::take(&mut self.names).into_iter().enumerate() {
            if component[node] == kept {
                place[node] = self.names.len();
                self.names.push(name);
            }
        }
        edges.retain(|&(u, _)| component[u] == kept);
        for (u, v) in edges {
            (*u, *v) = (place[*u], place[*v]);
        }
        let tied = sizes.iter().filter(|&&size| size == sizes[kept]).count() > 1;
        self.notes.push(
            format!(
                "kept the largest of {} components{}: {} of {} nodes",
                sizes.len(),
                if tied { " (the first, of a tie)" } else { "" },
                sizes[kept],
                component.len()
            )
            .into(),
        );
    }
}

fn largest(sizes: &[usize]) -> usize {
    (0..sizes.len()).rev().max_by_key(|&component| sizes[component]).unwrap_or(0)
}
