//! Places nodes so that distances on the page follow distances in the graph.
//!
//! Stress is minimised by stochastic gradient descent (Zheng, Pawar and Goodman, 2019). In a large graph
//! each node is held only to its neighbours and to some pivots.

use std::collections::VecDeque;

use fdc::Network;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

const ROUNDS: i32 = 40;
/// The most pairs of nodes to hold apart.
const PAIRS: usize = 1_000_000;

struct Spring {
    ends: [usize; 2],
    length: f64,
    /// A pivot stands for many nodes, so that one of them does not move it.
    mutual: bool,
}

fn distances(neighbours: &[Vec<usize>], from: usize) -> Vec<Option<u32>> {
    let (mut distance, mut queue) = (vec![None; neighbours.len()], VecDeque::from([(from, 0)]));
    distance[from] = Some(0);
    while let Some((node, steps)) = queue.pop_front() {
        for &next in &neighbours[node] {
            if distance[next].is_none() {
                distance[next] = Some(steps + 1);
                queue.push_back((next, steps + 1));
            }
        }
    }
    distance
}

fn springs(network: &Network, random: &mut Xoshiro256PlusPlus) -> Vec<Spring> {
    let nodes = network.node_count();
    let mut neighbours = vec![Vec::new(); nodes];
    let mut springs = Vec::new();
    for (u, v) in network.edges() {
        neighbours[u].push(v);
        neighbours[v].push(u);
        springs.push(Spring { ends: [u, v], length: 1.0, mutual: true });
    }
    let mut pivots: Vec<_> = (0..nodes).collect();
    pivots.shuffle(random);
    pivots.truncate(PAIRS / nodes);
    let mutual = pivots.len() == nodes;
    for &pivot in &pivots {
        let far = distances(&neighbours, pivot)
            .into_iter()
            .flatten()
            .enumerate()
            .filter(|&(node, steps)| steps > 1 && (node < pivot || !mutual));
        springs.extend(far.map(|(node, steps)| Spring { ends: [node, pivot], length: steps.into(), mutual }));
    }
    springs
}

/// Positions in the unit square, centred and with their proportions kept.
pub(super) fn positions(network: &Network) -> Vec<[f64; 2]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut springs = springs(network, &mut random);
    let mut points: Vec<[f64; 2]> =
        (0..network.node_count()).map(|_| [random.random(), random.random()]).collect();
    let first_rate = springs.iter().map(|spring| spring.length.powi(2)).fold(1.0, f64::max);
    for round in 0..ROUNDS {
        let rate = first_rate * (0.02 / first_rate).powf(f64::from(round) / f64::from(ROUNDS - 1));
        springs.shuffle(&mut random);
        for &Spring { ends: [u, v], length, mutual } in &springs {
            let offset = [0, 1].map(|axis| points[u][axis] - points[v][axis]);
            let distance = (offset[0].powi(2) + offset[1].powi(2)).sqrt().max(1e-9);
            let pull = (rate / length.powi(2)).min(1.0) * (distance - length) / (2.0 * distance);
            for axis in 0..2 {
                points[u][axis] -= pull * offset[axis];
                points[v][axis] += if mutual { pull * offset[axis] } else { 0.0 };
            }
        }
    }
    let bound = |axis: usize, pick: fn(f64, f64) -> f64| {
        points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0)
    };
    let (low, high) = ([0, 1].map(|axis| bound(axis, f64::min)), [0, 1].map(|axis| bound(axis, f64::max)));
    let span = (high[0] - low[0]).max(high[1] - low[1]).max(1e-9);
    points
        .iter()
        .map(|point| [0, 1].map(|axis| 0.5 + (point[axis] - low[axis].midpoint(high[axis])) / span))
        .collect()
}
