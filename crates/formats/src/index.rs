//! Finds a node by its name.

use rustc_hash::FxHashMap;

use crate::limits;

/// Large files nearly always number their nodes, and a plain table finds those without hashing.
#[derive(Debug, Default)]
pub(crate) struct Index {
    numbered: Vec<Option<u32>>,
    named: FxHashMap<Box<str>, u32>,
}

/// The value of a name that is a small number in its one plain spelling: not `+7` or `007`.
fn plain_number(name: &str) -> Option<usize> {
    let plain = name == "0" || name.starts_with(|c| ('1'..='9').contains(&c));
    name.parse().ok().filter(|&value| plain && value <= limits::NODES)
}

impl Index {
    pub(crate) fn get(&self, name: &str) -> Option<usize> {
        let node = match plain_number(name) {
            Some(value) => *self.numbered.get(value)?,
            None => self.named.get(name).copied(),
        };
        node.map(|node| node as usize)
    }

    pub(crate) fn insert(&mut self, name: &str, node: usize) {
        match plain_number(name) {
            Some(value) => {
                self.numbered.resize(self.numbered.len().max(value + 1), None);
                self.numbered[value] = Some(node as u32);
            }
            None => drop(self.named.insert(name.into(), node as u32)),
        }
    }
}
