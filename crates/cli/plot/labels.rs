//! Finds room for a picture's labels, so that none covers another or a node.

use std::f64::consts::TAU;

/// Half of a label's height, and half of the width of one of its characters.
const HALF_HEIGHT: f64 = 8.0;
const HALF_CHARACTER: f64 = 4.0;
/// Where along an edge its label may stand, best first.
const ALONG: [f64; 5] = [0.5, 0.62, 0.38, 0.74, 0.26];
const DIRECTIONS: u32 = 16;

/// A rectangle, by its centre and half of each side.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) centre: [f64; 2],
    pub(super) half: [f64; 2],
}

/// The rectangles that are taken.
pub(super) struct Room(Vec<Spot>);

fn half_size(label: &str) -> [f64; 2] {
    [2.0 + HALF_CHARACTER * label.chars().count() as f64, HALF_HEIGHT]
}

impl Room {
    pub(super) fn around(nodes: &[[f64; 2]], radius: f64) -> Self {
        Self(nodes.iter().map(|&centre| Spot { centre, half: [radius; 2] }).collect())
    }

    fn take(&mut self, half: [f64; 2], mut centres: impl Iterator<Item = [f64; 2]>) -> Option<Spot> {
        let apart = |centre: &[f64; 2], other: &Spot| {
            (0..2).any(|axis| (centre[axis] - other.centre[axis]).abs() >= half[axis] + other.half[axis])
        };
        let centre = centres.find(|centre| self.0.iter().all(|other| apart(centre, other)))?;
        Some(*self.0.push_mut(Spot { centre, half }))
    }

    pub(super) fn on_edge(&mut self, label: &str, from: [f64; 2], to: [f64; 2]) -> Option<Spot> {
        let at = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
        self.take(half_size(label), ALONG.into_iter().map(at))
    }

    /// In the free direction that is furthest from the node's edges.
    pub(super) fn beside_node(
        &mut self,
        label: &str,
        ([x, y], radius): ([f64; 2], f64),
        neighbours: &[[f64; 2]],
    ) -> Option<Spot> {
        let crowding = |angle: &f64| {
            neighbours.iter().map(|to| (angle - (to[1] - y).atan2(to[0] - x)).cos()).fold(-1.0, f64::max)
        };
        let mut angles: Vec<_> =
            (0..DIRECTIONS).map(|i| TAU * f64::from(i) / f64::from(DIRECTIONS)).collect();
        angles.sort_by(|a, b| crowding(a).total_cmp(&crowding(b)));
        let half = half_size(label);
        let reach = half.map(|half| half + radius + 1.0);
        let at = |angle: f64| {
            let scale = angle.cos().abs().max(angle.sin().abs());
            [x + reach[0] * angle.cos() / scale, y + reach[1] * angle.sin() / scale]
        };
        self.take(half, angles.into_iter().map(at))
    }
}
