//! The first iterate: from nothing, or from what another engine has found.

use rayon::prelude::*;

use super::cone::ConeState;
use super::iterate::{Iterate, reach_of};
use super::linear::Linear;
use super::point::Point;
use crate::{Answer, Program};

/// The weights start at this share of their sizes, which is well inside the fast cones and the loads.
const SHRINK: f64 = 0.5;
/// A warm start raises s by the first of these shares of the earlier bracket's width, and takes the second for μ.
const WARM_LIFT: f64 = 0.25;
const WARM_MU: f64 = 0.003;
/// The width counts as at least this share of the gap. Nearer the boundary, the stretch that is left makes the steps short.
const LEAST_WIDTH: f64 = 0.015;

impl<'a> Iterate<'a> {
    /// X is a multiple of I, and s is past every eigenvalue that the starting weights can give.
    pub(super) fn cold(program: &'a Program) -> Option<Self> {
        let point = inner_point(program);
        let mu = 1.0 / program.cones.iter().map(|cone| cone.size).sum::<usize>() as f64;
        let cones = cone_states(program, &point, mu)?;
        Some(Self::new(program, Linear::new(&program.region, &point, mu), point, cones))
    }

    /// Starts from another engine's answer, moved inside by about the width of its bracket. `None` if that cannot be done.
    pub(super) fn warm(program: &'a Program, earlier: &Answer) -> Option<Self> {
        let width = earlier.width().max(LEAST_WIDTH * (1.0 - earlier.lower));
        let near = Point { weights: earlier.weights.clone(), s: earlier.upper, ease: 0.0 };
        let share = if program.region.is_everything() { 0.0 } else { width / (1.0 - earlier.lower) };
        let mixed = near.moved(share, &inner_point(program).moved(-1.0, &near));
        let point = Point { s: earlier.upper + share * (1.0 - earlier.lower) + WARM_LIFT * width, ..mixed };
        let (mut cones, moments) = (cone_states(program, &point, 1.0)?, earlier.dual.moments(program));
        let (mu, scale) = (WARM_MU * width, moments.trace.recip());
        let states = cones.par_iter_mut().zip(&earlier.dual.factors);
        states.all(|(state, factor)| state.warm(factor, scale, mu)).then_some(())?;
        let [prices, stretches] = [&earlier.dual.prices, &moments.stretch]
            .map(|values| Vec::from_iter(values.iter().map(|value| scale * value)));
        Some(Self::new(
            program,
            Linear::warm(&program.region, &point, mu, &prices, &stretches)?,
            point,
            cones,
        ))
    }
}

/// A point well inside the cones that are not rigid.
fn inner_point(program: &Program) -> Point {
    let (free, held) =
        (program.region.links.iter().map(|link| SHRINK * link.size), &program.base[program.free..]);
    let pinned =
        program.cones.iter().map(|cone| reach_of(cone, program.free, &program.base)).fold(0.0, f64::max);
    let ease = if program.is_rigid() { pinned } else { 0.0 };
    Point { weights: free.chain(held.iter().copied()).collect(), s: 1.1 + pinned, ease }
}

/// Each X is this multiple of I. `None` unless each Z is definite.
fn cone_states<'a>(program: &'a Program, point: &Point, diagonal: f64) -> Option<Vec<ConeState<'a>>> {
    let threaded = super::is_threaded(program);
    let state = |cone| ConeState::new(cone, point, diagonal, threaded);
    if threaded {
        program.cones.par_iter().map(state).collect()
    } else {
        program.cones.iter().map(state).collect()
    }
}
