//! Mends the rows by a maximum flow, which finds a way where nearly all of the room is needed.
//!
//! A move of an edge serves both of its ends, so it is no flow on the graph. It is one on the bipartite double cover,
//! where the first copy of each node supplies its row's error and the second takes it. An edge then moves by the mean
//! of its two arcs' flows. The method is push-relabel, with all labels renewed before each wave of pushes.

use fdc_graph::Network;

use super::spread::{MOST_SWEEPS, Slider};

/// The direction in which an even arc and an odd one move their slider.
const SIGNS: [f64; 2] = [1.0, -1.0];
/// A smaller room or excess, in units of the largest error, is what rounding left of none.
const SLIVER: f64 = 1e-15;

/// A residual network. The arcs 2i and 2i + 1 are opposite, and share the slider i.
struct Residual {
    heads: Vec<usize>,
    sliders: Vec<Slider>,
    leaving: Vec<Vec<usize>>,
}

impl Residual {
    fn link(&mut self, from: usize, to: usize, slider: &Slider) {
        for (tail, head) in [(from, to), (to, from)] {
            self.leaving[tail].push(self.heads.len());
            self.heads.push(head);
        }
        self.sliders.push(*slider);
    }

    fn room(&self, arc: usize) -> f64 {
        self.sliders[arc / 2].room(SIGNS[arc % 2])
    }

    /// The nodes that can reach a deficit, the nearest first, and every node's distance from one.
    fn search(&self, excess: &[f64]) -> (Vec<usize>, Vec<Option<usize>>) {
        let mut labels: Vec<_> = excess.iter().map(|&excess| (excess < -SLIVER).then_some(0)).collect();
        let mut order: Vec<_> = (0..excess.len()).filter(|&node| labels[node].is_some()).collect();
        for place in 0..excess.len() {
            let Some(&node) = order.get(place) else { break };
            for &arc in &self.leaving[node] {
                let tail = self.heads[arc];
                if self.room(arc ^ 1) > SLIVER && labels[tail].is_none() {
                    labels[tail] = labels[node].map(|label| label + 1);
                    order.push(tail);
                }
            }
        }
        (order, labels)
    }

    /// Pushes each excess towards its nearest deficit, and tells whether any could be pushed.
    fn wave(&mut self, excess: &mut [f64]) -> bool {
        let (order, labels) = self.search(excess);
        let mut pushed = false;
        for &node in order.iter().rev() {
            for &arc in &self.leaving[node] {
                let (head, step) = (self.heads[arc], excess[node].min(self.room(arc)));
                if step > SLIVER && labels[head].map(|label| label + 1) == labels[node] {
                    self.sliders[arc / 2].moved += SIGNS[arc % 2] * step;
                    (excess[node], excess[head]) = (excess[node] - step, excess[head] + step);
                    pushed = true;
                }
            }
        }
        pushed
    }
}

/// The move of each edge. What no flow can carry is left to the diagonal.
pub(super) fn route(graph: &Network, edges: Vec<Slider>, nodes: Vec<Slider>, errors: Vec<f64>) -> Vec<f64> {
    let second = nodes.len();
    let mut residual =
        Residual { heads: Vec::new(), sliders: Vec::new(), leaving: vec![Vec::new(); 2 * second] };
    for (slider, (u, v)) in edges.iter().zip(graph.edges()) {
        residual.link(u, second + v, slider);
        residual.link(v, second + u, slider);
    }
    for (node, slider) in nodes.iter().enumerate() {
        residual.link(node, second + node, slider);
    }
    let mut excess: Vec<_> = errors.iter().copied().chain(errors.iter().map(|error| -error)).collect();
    for _ in 0..MOST_SWEEPS {
        if !residual.wave(&mut excess) {
            break;
        }
    }
    let pairs = &residual.sliders.as_chunks().0[..edges.len()];
    pairs.iter().map(|[there, back]| there.moved.midpoint(back.moved)).collect()
}
