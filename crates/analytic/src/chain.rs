//! The slowest mode of a branch whose core is held at zero: the largest eigenvalue of W₁.
//!
//! Merging the nodes at each distance makes a branch a chain of masses and conductances. Walking in
//! from its free end with a trial eigenvalue cos θ, the mode stays positive up to the core exactly
//! when θ is below the smallest root. So bisection brackets that root, and no other.

use std::f64::consts::FRAC_PI_2;

use crate::form::versine;

/// A stretch of the chain.
#[derive(Clone, Copy)]
pub(crate) enum Segment {
    /// A mass, and the conductance from it towards the core.
    Step { mass: f64, conductance: f64 },
    /// This many steps of one mass, whose conductance is half of it. The mode is a cosine along them.
    Run { steps: u64, mass: f64 },
}

/// The largest θ in (0, π/2) at which `below` holds, to the last bit. It must hold on an initial interval.
pub(crate) fn bisect(below: impl Fn(f64) -> bool) -> f64 {
    // Positive floats are ordered as their bits are.
    let (mut low, mut high) = (1e-150f64.to_bits(), FRAC_PI_2.to_bits());
    while high - low > 1 {
        let middle = low.midpoint(high);
        if below(f64::from_bits(middle)) { low = middle } else { high = middle }
    }
    f64::from_bits(low)
}

pub(crate) fn smallest_root(chain: &[Segment]) -> f64 {
    bisect(|theta| {
        chain.iter().try_fold((1.0, 0.0), |state, &segment| cross(segment, theta, state)).is_some()
    })
}

/// Carries the mode's value and the flux into it across a segment, unless the value changes sign.
fn cross(segment: Segment, theta: f64, (value, flux): (f64, f64)) -> Option<(f64, f64)> {
    let gap = versine(theta);
    let (value, flux) = match segment {
        Segment::Step { mass, conductance } => {
            let flux = flux + gap * mass * value;
            (value - flux / conductance, flux)
        }
        Segment::Run { steps: 0, .. } => (value, flux),
        Segment::Run { steps, mass } => {
            let (end, slope) = (steps as f64 * theta, (2.0 * flux / mass + gap * value) / theta.sin());
            let last = end - theta / 2.0;
            (end < FRAC_PI_2).then_some(())?;
            (
                value * end.cos() - slope * end.sin(),
                mass * (theta / 2.0).sin() * (value * last.sin() + slope * last.cos()),
            )
        }
    };
    (value > 0.0).then_some((value, flux))
}
