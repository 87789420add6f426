//! What a file says, before it is cleaned into a [`Network`](crate::Network).

use std::num::NonZeroU32;

use fdc_graph::components;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{counted, quoted};
use crate::index::Index;
use crate::number::{self, Digits};
use crate::syntax::stated::Stated;
use crate::{Error, Mention, Message, Result, limits};

/// A link as it was written: perhaps a loop, a repeat, or one direction of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// Its line in the file, or 0.
    pub(crate) line: u32,
    pub(crate) way: Way,
    pub(crate) weight: Option<Weight>,
}

impl Link {
    /// Its ends, the lower first.
    pub(crate) fn pair(&self) -> [u32; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

/// Whether a link has a direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Way {
    /// An edge.
    #[default]
    Both,
    /// An arc.
    One,
}

impl Way {
    /// The way of the links in a graph that is `directed`, or is not.
    pub fn of(directed: bool) -> Self {
        if directed { Self::One } else { Self::Both }
    }
}

/// A finite number on a link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weight {
    pub(crate) value: f64,
    /// One more than the place of its text in the draft. Past the end, for a number that had none.
    written: NonZeroU32,
}

impl Weight {
    pub(crate) fn binary(value: f64) -> Self {
        Self { value, written: NonZeroU32::MAX }
    }
}

/// What a list's syntax says of its zero weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Zeros {
    /// It declares edges, so they are links, unless it lists every pair of nodes.
    #[default]
    Declared,
    /// It is a bare table, which may have been made from a matrix.
    Doubtful,
    /// They are links, since fdc wrote them.
    Links,
}

/// How the links were laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Layout {
    #[default]
    List,
    /// The nonzero entries of a matrix. Where it is `mirrored`, one triangle stands for both.
    Matrix { labelled: bool, mirrored: bool },
}

/// Nodes and links on their way to becoming a [`Network`](crate::Network), or weights for one.
#[derive(Debug, Default)]
pub struct Draft {
    pub(crate) names: Vec<String>,
    pub(crate) links: Vec<Link>,
    pub(crate) layout: Layout,
    pub(crate) digits: Digits,
    pub(crate) notes: Vec<Message>,
    pub(crate) read_as: String,
    pub(crate) zeros: Zeros,
    /// Whether each link should be listed from both of its ends, as in a matrix.
    pub(crate) paired: bool,
    pub(crate) stated: Vec<Stated>,
    /// Signs that it was misread.
    pub(crate) suspicions: Vec<Message>,
    /// Should the graph be disconnected: what else may be the cause, and what may mend it.
    pub(crate) hints: Vec<Message>,
    pub(crate) offers: Vec<Mention>,
    index: Index,
    /// The text of each weight, ended by a space.
    written: String,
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
        draft.digits = Digits::DOUBLE;
        for (row, col, value) in entries.into_iter().filter(|entry| entry.2 != 0.0) {
            if row.max(col) >= rows || !value.is_finite() {
                return Err(Error::new(format!("entry ({row}, {col}) is outside the matrix or not finite")));
            }
            draft.push(0, (row, col), Way::One, Some(Weight::binary(value)))?;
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
    pub fn link(&mut self, from: usize, to: usize, way: Way) -> Result<()> {
        if from.max(to) >= self.names.len() {
            return Err(Error::new(format!("the link ({from}, {to}) names a node that is not listed")));
        }
        self.push(0, (from, to), way, None)
    }

    pub(crate) fn push(
        &mut self,
        line: usize,
        ends: (usize, usize),
        way: Way,
        weight: Option<Weight>,
    ) -> Result<()> {
        limits::check(self.links.len() as u128 + 1, limits::EDGES, "edges")?;
        self.links.push(Link { from: ends.0 as u32, to: ends.1 as u32, line: line as u32, way, weight });
        Ok(())
    }

    /// Reads a weight, and keeps its text and the count of its digits.
    pub(crate) fn weight(&mut self, text: &str) -> Option<Weight> {
        let value = self.digits.read(text)?;
        let written = NonZeroU32::MIN.saturating_add(self.written.len() as u32);
        self.written.extend([&number::plain(text), " "]);
        Some(Weight { value, written })
    }

    /// The same for a value that the format itself calls a weight, which may be an expression.
    pub(crate) fn named_weight(&mut self, text: &str) -> Option<Weight> {
        self.weight(text).or_else(|| self.weight(&fdc_algebra::constant(text).ok()?))
    }

    /// A weight with all of its digits, as a decimal or a fraction of two. `None` if it came from a binary file.
    pub(crate) fn written(&self, weight: Weight) -> Option<&str> {
        self.written.get(weight.written.get() as usize - 1..)?.split(' ').next()
    }

    /// For weights that passed through text on their way from a binary file.
    pub(crate) fn forget_text(&mut self, digits: Digits) {
        self.links
            .iter_mut()
            .filter_map(|link| link.weight.as_mut())
            .for_each(|weight| *weight = Weight::binary(weight.value));
        self.digits = digits;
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

    /// Where every name is a number, makes `2.0` the node `2`.
    pub(crate) fn merge_float_names(&mut self) {
        let floats = self.names.iter().filter(|name| number::whole_float(name).is_some()).count();
        if floats == 0 || self.names.iter().any(|name| number::number(name).is_none()) {
            return;
        }
        let (mut index, mut names) = (FxHashMap::default(), Vec::new());
        let mut place_of = |name: &String| {
            *index.entry(number::whole_float(name).unwrap_or_else(|| name.clone())).or_insert_with_key(
                |name| {
                    names.push(name.clone());
                    names.len() - 1
                },
            )
        };
        let place: Vec<_> = self.names.iter().map(&mut place_of).collect();
        self.renumber(names, &place);
        self.notes.push(format!("read {} such as 2.0 as whole numbers", counted(floats, "name")).into());
    }

    pub(crate) fn is_connected(&self) -> bool {
        let edges: Vec<_> = self.links.iter().map(|link| (link.from as usize, link.to as usize)).collect();
        components(self.names.len(), &edges).1.len() == 1
    }
}
