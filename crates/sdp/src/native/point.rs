//! What the parts of an iteration hand to each other.

use crate::program::Shift;

/// Values of the variables, or a direction for them.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) weights: Vec<f64>,
    pub(super) s: f64,
    /// What is added to the diagonal of each rigid cone.
    pub(super) ease: f64,
}

impl Point {
    /// Its part of a cone's multiple of the identity.
    pub(super) fn lift(&self, shift: Shift) -> f64 {
        if shift.is_rigid() { self.ease } else { self.s }
    }

    pub(super) fn moved(&self, step: f64, direction: &Self) -> Self {
        let weights =
            self.weights.iter().zip(&direction.weights).map(|(weight, change)| weight + step * change);
        Self {
            weights: weights.collect(),
            s: self.s + step * direction.s,
            ease: self.ease + step * direction.ease,
        }
    }
}

/// How far each of X and Z may go along its direction.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    pub(super) x: f64,
    pub(super) z: f64,
}

impl Steps {
    pub(super) fn min(self, other: Self) -> Self {
        Self { x: self.x.min(other.x), z: self.z.min(other.z) }
    }
}
