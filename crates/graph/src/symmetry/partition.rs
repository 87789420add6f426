//! An ordered partition of the nodes, with colour refinement that can be undone.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHasher;

/// A graph with coloured edges, as rows of (neighbour, colour) by neighbour.
pub(super) struct Adjacency {
    starts: Vec<usize>,
    arcs: Vec<(u32, u32)>,
}

impl Adjacency {
    pub(super) fn new(rows: impl Iterator<Item = impl Iterator<Item = (usize, usize)>>) -> Self {
        let (mut starts, mut arcs) = (vec![0], Vec::new());
        for row in rows {
            arcs.extend(row.map(|(neighbour, colour)| (neighbour as u32, colour as u32)));
            starts.push(arcs.len());
        }
        Self { starts, arcs }
    }

    pub(super) fn row(&self, node: usize) -> &[(u32, u32)] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    pub(super) fn joins(&self, u: usize, v: usize) -> bool {
        self.row(u).binary_search_by_key(&(v as u32), |arc| arc.0).is_ok()
    }
}

/// Cells are ranges of `order`, named by where they start. Their places never depend on node numbers.
#[derive(Clone)]
pub(super) struct Partition<'a> {
    graph: &'a Adjacency,
    pub(super) order: Vec<usize>,
    pub(super) place: Vec<usize>,
    start_of: Vec<usize>,
    end_of: Vec<usize>,
    /// The cells that were split off, oldest first.
    pub(super) trail: Vec<usize>,
    /// Visits to nodes and edges so far.
    pub(super) work: u64,
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    count: Vec<u32>,
}

impl<'a> Partition<'a> {
    /// The coarsest equitable partition that keeps different colours apart.
    pub(super) fn new(graph: &'a Adjacency, colours: &[usize]) -> Self {
        let nodes = colours.len();
        let mut order: Vec<_> = (0..nodes).collect();
        order.sort_by_key(|&node| colours[node]);
        let mut partition = Self {
            graph,
            order: order.clone(),
            place: vec![0; nodes],
            start_of: vec![0; nodes],
            end_of: vec![0; nodes],
            trail: Vec::new(),
            work: 0,
            queue: VecDeque::new(),
            queued: vec![false; nodes],
            count: vec![0; nodes],
        };
        let mut start = 0;
        for cell in order.chunk_by(|&u, &v| colours[u] == colours[v]) {
            partition.settle(start, cell);
            partition.enqueue(start);
            start += cell.len();
        }
        partition.refine(|_| true);
        partition
    }

    pub(super) fn cell_at(&self, start: usize) -> Range<usize> {
        start..self.end_of[start]
    }

    pub(super) fn cell_of(&self, node: usize) -> Range<usize> {
        self.cell_at(self.start_of[node])
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Range<usize>> {
        let after = |cell: &Range<usize>| (cell.end < self.order.len()).then(|| self.cell_at(cell.end));
        std::iter::successors(Some(self.cell_at(0)), after)
    }

    /// Puts a node in a cell of its own. [`refine`](Self::refine) must follow.
    pub(super) fn individualise(&mut self, node: usize) {
        self.split(self.start_of[node], &[node]);
    }

    /// Splits cells until any two nodes of a cell have as many neighbours in each cell, by each colour.
    ///
    /// `accept` sees a digest of each step that is the same under any renumbering, and may stop the work.
    pub(super) fn refine(&mut self, mut accept: impl FnMut(u64) -> bool) -> bool {
        let (mut arcs, mut touched) = (Vec::new(), Vec::new());
        while let Some(splitter) = self.queue.pop_front() {
            self.queued[splitter] = false;
            arcs.clear();
            arcs.extend(self.order[self.cell_at(splitter)].iter().flat_map(|&node| self.graph.row(node)));
            arcs.sort_unstable_by_key(|arc: &(u32, u32)| arc.1);
            self.work += 4 * arcs.len() as u64 + 4;
            let mut digest = FxHasher::default();
            for alike in arcs.chunk_by(|a, b| a.1 == b.1) {
                self.split_by(alike, &mut touched, &mut digest);
            }
            if !accept(digest.finish()) {
                self.queue.drain(..).for_each(|cell| self.queued[cell] = false);
                return false;
            }
        }
        true
    }

    fn split_by(&mut self, arcs: &[(u32, u32)], touched: &mut Vec<usize>, digest: &mut FxHasher) {
        touched.clear();
        for node in arcs.iter().map(|arc| arc.0 as usize) {
            touched.extend((self.count[node] == 0).then_some(node));
            self.count[node] += 1;
        }
        touched.sort_unstable_by_key(|&node| (self.start_of[node], self.count[node]));
        touched.iter().for_each(|&node| (self.start_of[node], self.count[node]).hash(digest));
        let mut rest = &touched[..];
        while let Some(&first) = rest.first() {
            let start = self.start_of[first];
            let (cell, later) =
                rest.split_at(rest.iter().take_while(|&&node| self.start_of[node] == start).count());
            self.split(start, cell);
            rest = later;
        }
        touched.iter().for_each(|&node| self.count[node] = 0);
    }

    /// Moves `touched`, which is sorted by count, to the cell's end, as one cell for each count.
    fn split(&mut self, start: usize, touched: &[usize]) {
        let end = self.end_of[start];
        let first = end - touched.len();
        if first == start && self.count[touched[0]] == self.count[touched[touched.len() - 1]] {
            return;
        }
        for (&node, place) in touched.iter().zip(first..) {
            let (from, displaced) = (self.place[node], self.order[place]);
            self.order.swap(from, place);
            (self.place[displaced], self.place[node]) = (from, place);
        }
        self.end_of[start] = first;
        let (made, mut place) = (self.trail.len(), first);
        while place < end {
            let rest = &touched[place - first..];
            let alike = rest.iter().take_while(|&&node| self.count[node] == self.count[rest[0]]).count();
            self.settle(place, &rest[..alike]);
            self.trail.extend((place != start).then_some(place));
            place += alike;
        }
        // Hopcroft: counts into the largest part follow from those into the whole and the others.
        let parts: Vec<_> = [start].into_iter().chain(self.trail[made..].iter().copied()).collect();
        let largest = parts.iter().copied().rev().max_by_key(|&part| self.cell_at(part).len());
        let skipped = if self.queued[start] { None } else { largest };
        parts.into_iter().filter(|&part| Some(part) != skipped).for_each(|part| self.enqueue(part));
    }

    fn settle(&mut self, start: usize, nodes: &[usize]) {
        for (&node, place) in nodes.iter().zip(start..) {
            (self.place[node], self.start_of[node]) = (place, start);
        }
        self.end_of[start] = start + nodes.len();
    }

    fn enqueue(&mut self, start: usize) {
        if !std::mem::replace(&mut self.queued[start], true) {
            self.queue.push_back(start);
        }
    }

    /// Merges cells back, until the trail has this length.
    pub(super) fn undo(&mut self, length: usize) {
        for start in self.trail.split_off(length).into_iter().rev() {
            let (parent, cell) = (self.start_of[self.order[start - 1]], self.cell_at(start));
            self.end_of[parent] = cell.end;
            self.work += cell.len() as u64;
            self.order[cell].iter().for_each(|&node| self.start_of[node] = parent);
        }
    }
}
