//! What a file says, before it is cleaned into a [`Network`].

use rustc_hash::FxHashSet;

use crate::error::{counted, quoted};
use crate::index::Index;
use crate::network::components;
use crate::read::number::Digits;
use crate::{Error, Network, Result, limits, lookalike};

/// A link as it was written: perhaps a loop, a repeat, or one direction of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// Its line in the file, or 0.
    pub(crate) line: u32,
    pub(crate) directed: bool,
    pub(crate) weight: Option<f64>,
}

/// How the links were laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Layout {
    #[default]
    List,
    /// The nonzero entries of a matrix. Where it is `mirrored`, one triangle stands for both.
    Matrix { labelled: bool, mirrored: bool },
}

/// Nodes and links on their way to becoming a [`Network`], or weights for one.
#[derive(Debug, Default)]
pub struct Draft {
    pub(crate) names: Vec<String>,
    pub(crate) links: Vec<Link>,
    pub(crate) layout: Layout,
    pub(crate) digits: Digits,
    pub(crate) notes: Vec<String>,
    /// A likely cause, should the graph turn out to be disconnected.
    pub(crate) hint: Option<String>,
    index: Index,
}

impl Draft {
    /// A draft whose nodes are named `first`, `first + 1`, and so on.
    pub(crate) fn numbered(first: usize, count: u128) -> Result<Self> {
        let count = limits::check(count, limits::NODES, "nodes")?;
        Ok(Self { names: (first..first + count).map(|name| name.to_string()).collect(), ..Self::default() })
    }

    /// From the entries (row, column, value) of a square matrix, at full precision. Nodes are named from 0.
    pub fn of_matrix(
        (rows, cols): (usize, usize),
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        if rows != cols {
            return Err(Error::new(format!(
                "the matrix is {rows} by {cols}, but must be square, with one row a node"
            )));
        }
        let mut draft = Self::numbered(0, rows as u128)?;
        draft.layout = Layout::Matrix { labelled: false, mirrored: false };
        draft.digits = Digits { decimals: i32::MAX, significant: 16 };
        for (row, col, value) in entries.into_iter().filter(|entry| entry.2 != 0.0) {
            if row.max(col) >= rows || !value.is_finite() {
                return Err(Error::new(format!("entry ({row}, {col}) is outside the matrix or not finite")));
            }
            draft.push(0, (row, col), true, Some(value))?;
        }
        Ok(draft)
    }

    /// The number of the node with this name, which is added if it is new.
    pub fn node(&mut self, name: &str) -> Result<usize> {
        if let Some(node) = self.find(name) {
            return Ok(node);
        }
        let node = limits::check(self.names.len() as u128 + 1, limits::NODES, "nodes")? - 1;
        self.index.insert(name, node);
        self.names.push(name.to_owned());
        Ok(node)
    }

    /// Adds a node that must be new.
    pub fn declare(&mut self, name: &str) -> Result<usize> {
        match self.find(name) {
            Some(_) => {
                Err(Error::new(format!("node {} is listed twice; give each its own id", quoted(name))))
            }
            None => self.node(name),
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name)
    }

    /// The number of a node that must have been declared.
    pub(crate) fn declared(&self, name: &str) -> Result<usize> {
        let unknown = || format!("an edge names node {}, which is not listed; add the node", quoted(name));
        self.find(name).ok_or_else(|| Error::new(unknown()))
    }

    /// Links two nodes, given by number.
    pub fn link(&mut self, from: usize, to: usize, directed: bool) -> Result<()> {
        if from.max(to) >= self.names.len() {
            return Err(Error::new(format!("the link ({from}, {to}) names a node that is not listed")));
        }
        self.push(0, (from, to), directed, None)
    }

    pub(crate) fn push(
        &mut self,
        line: usize,
        ends: (usize, usize),
        directed: bool,
        weight: Option<f64>,
    ) -> Result<()> {
        limits::check(self.links.len() as u128 + 1, limits::EDGES, "edges")?;
        self.links.push(Link { from: ends.0 as u32, to: ends.1 as u32, line: line as u32, directed, weight });
        Ok(())
    }

    /// Names the nodes by their labels, if every node has its own.
    pub(crate) fn label(&mut self, labels: Vec<Option<String>>) {
        if labels.iter().map(Option::as_ref).eq(self.names.iter().map(Some)) {
            return;
        }
        let distinct: FxHashSet<_> = labels.iter().flatten().filter(|label| !label.is_empty()).collect();
        if distinct.len() == self.names.len() {
            self.names = labels.into_iter().flatten().collect();
        } else if !distinct.is_empty() {
            self.notes.push("not every node has a label of its own, so nodes are named by their ids".into());
        }
    }

    /// For input that does not list its nodes: orders them by value, if every name is a whole number.
    pub fn sort_numeric_names(&mut self) {
        let Ok(values) =
            self.names.iter().map(|name| name.parse()).collect::<std::result::Result<Vec<i128>, _>>()
        else {
            return;
        };
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by_key(|&node| values[node]);
        let mut place = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            place[old] = new;
        }
        let names = order.iter().map(|&old| std::mem::take(&mut self.names[old])).collect();
        self.renumber(names, &place);
    }

    pub(crate) fn renumber(&mut self, names: Vec<String>, place: &[usize]) {
        self.names = names;
        self.index = Index::default();
        for link in &mut self.links {
            (link.from, link.to) = (place[link.from as usize] as u32, place[link.to as usize] as u32);
        }
    }

    /// The network, and a note on each guess made and each kind of thing dropped.
    ///
    /// `largest_component` is `None` where the user has no such option to be pointed to.
    pub fn finish(mut self, largest_component: Option<bool>) -> Result<(Network, Vec<String>)> {
        if self.names.is_empty() {
            return Err(Error::new("no nodes or edges found; give one edge a line, such as `a b`"));
        }
        if let Some(remark) = lookalike::remark(&self.names) {
            self.hint = Some(remark.clone());
            self.notes.push(remark);
        }
        let mut edges = self.simple_edges();
        let (component, sizes) = components(self.names.len(), &edges);
        if sizes.len() > 1 {
            if largest_component != Some(true) {
                let way_out = largest_component.map_or("keep only one", |_| "pass --largest-component");
                return Err(self.disconnected(&component, &sizes, way_out));
            }
            self.keep_largest(&mut edges, &component, &sizes);
        }
        Ok((Network::assemble(self.names, &edges), self.notes))
    }

    /// Each linked pair once, in the order of first appearance.
    fn simple_edges(&mut self) -> Vec<(usize, usize)> {
        const BOTH_WAYS: u8 = 3;
        let pair = |(link, place): (&Link, u32)| ([link.from.min(link.to), link.from.max(link.to)], place);
        let mut pairs: Vec<_> = self.links.iter().zip(0..).map(pair).filter(|([u, v], _)| u != v).collect();
        pairs.sort_unstable();
        let (mut is_first, mut repeats, mut one_way) = (vec![false; self.links.len()], 0, 0);
        for same in pairs.chunk_by(|a, b| a.0 == b.0) {
            is_first[same[0].1 as usize] = true;
            let mut seen = 0;
            for link in same.iter().map(|&(_, place)| &self.links[place as usize]) {
                let way = if link.directed { 1 + u8::from(link.from < link.to) } else { BOTH_WAYS };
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
            Layout::List => self.links.iter().filter(|link| link.directed).count(),
            Layout::Matrix { .. } => one_way,
        };
        let weighted = self.links.iter().filter(|link| link.weight.is_some_and(|w| w != 1.0)).count();
        for (count, what, noun) in [
            (directed, "ignored the direction of", "link"),
            (repeats, "dropped", "repeated link"),
            (loops, "dropped", "self-loop"),
            (weighted, "ignored the weights of", "link"),
        ] {
            if count > 0 {
                self.notes.push(format!("{what} {}", counted(count, noun)));
            }
        }
    }

    fn disconnected(&self, component: &[usize], sizes: &[usize], way_out: &str) -> Error {
        let mut sorted = sizes.to_vec();
        sorted.sort_unstable_by(|a, b| b.cmp(a));
        let shown: Vec<_> = sorted.iter().take(10).map(usize::to_string).collect();
        let largest = largest(sizes);
        let stray = component.iter().position(|&c| c != largest).unwrap_or(0);
        Error::new(format!(
            "the graph is disconnected, so it cannot reach consensus: {} components, of {}{} nodes \
             (node {} is outside the largest); {}join them, or {way_out}",
            sizes.len(),
            shown.join(", "),
            if sizes.len() > shown.len() { ", …" } else { "" },
            quoted(&self.names[stray]),
            self.hint.as_ref().map_or(String::new(), |hint| format!("{hint}; otherwise ")),
        ))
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
        self.notes.push(format!(
            "kept the largest of {} components{}: {} of {} nodes",
            sizes.len(),
            if tied { " (the first, of a tie)" } else { "" },
            sizes[kept],
            component.len()
        ));
    }
}

fn largest(sizes: &[usize]) -> usize {
    (0..sizes.len()).rev().max_by_key(|&component| sizes[component]).unwrap_or(0)
}
