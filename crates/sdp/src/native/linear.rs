//! The linear constraints take the same steps as a cone does, on diagonal matrices.
//!
//! An inequality that the start does not keep is eased: its slack is capacity + ease − a·w, and the steps take the ease
//! away. So no interior is needed. An equation has a multiplier of either sign, and is held by a stiff spring, whose
//! pull is corrected until the direction meets it.

use std::sync::Arc;

use faer::Mat;

use super::point::{Point, Steps};
use crate::region::{Region, Row};

/// An equation's spring is this many times as stiff as the stiffest of its weights is without it.
const STIFFNESS: f64 = 10.0;
/// At the start an inequality has at least this share of the size of its terms for its slack.
const FIRST_SLACK: f64 = 0.2;
/// An ease is dropped once it is no more than this share of the slack.
const NEEDLESS: f64 = 0.5;

#[derive(Clone)]
pub(super) struct Linear<'a> {
    region: &'a Region,
    rows: Arc<[Row]>,
    states: Vec<State>,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// For an equation it is the residual, and has either sign.
    slack: f64,
    ease: f64,
    multiplier: f64,
    /// Newton's new multiplier is pull + stiffness·(a·Δw).
    pull: f64,
    stiffness: f64,
    /// The direction of the ease.
    easing: f64,
    /// The second-order term after `predict`; the multiplier's direction after `correct`.
    work: f64,
}

/// What the eases add to ⟨X, ΔZ⟩, and to ⟨X + ΔX, ΔZ⟩.
#[derive(Default)]
pub(super) struct Drift {
    pub(super) now: f64,
    pub(super) after: f64,
}

/// The longest step that keeps a positive value positive.
fn reach(value: f64, change: f64) -> f64 {
    if change < 0.0 { -value / change } else { f64::INFINITY }
}

impl<'a> Linear<'a> {
    /// Starts on the central path, at this μ.
    pub(super) fn new(region: &'a Region, point: &Point, mu: f64) -> Self {
        let rows = region.rows();
        let state = |row: &Row| {
            let room = row.capacity - row.dot(&point.weights);
            if row.is_equation {
                return State { slack: room, ..State::default() };
            }
            let size: f64 =
                row.entries.iter().map(|&(variable, a)| a.abs() * region.links[variable].size).sum();
            let slack = if room >= FIRST_SLACK * size { room } else { size.max(-room) };
            State { slack, ease: slack - room, multiplier: mu / slack, ..State::default() }
        };
        Self { region, states: rows.iter().map(state).collect(), rows: rows.into() }
    }

    /// The same at a point near the optimum, where the sums have about these prices. `None` unless the point keeps every
    /// row with room to spare.
    pub(super) fn warm(
        region: &'a Region,
        point: &Point,
        mu: f64,
        prices: &[f64],
        stretches: &[f64],
    ) -> Option<Self> {
        let (rows, charges) = (region.rows(), region.charges(prices));
        let state = |row: &Row| {
            let (slack, (variable, sign)) = (row.capacity - row.dot(&point.weights), row.entries[0]);
            let known = row
                .sum
                .map_or(sign * (stretches[variable] - charges[variable]), |(sum, sign)| sign * prices[sum]);
            (slack > 0.0 && !row.is_equation).then(|| State {
                slack,
                multiplier: known.max(0.0) + mu / slack,
                ..State::default()
            })
        };
        Some(Self { region, states: rows.iter().map(state).collect::<Option<_>>()?, rows: rows.into() })
    }

    fn inequalities(&self) -> impl Iterator<Item = &State> {
        self.states.iter().zip(&*self.rows).filter(|(_, row)| !row.is_equation).map(|(state, _)| state)
    }

    /// Whether the weights keep every row as it stands.
    pub(super) fn is_kept(&self) -> bool {
        self.states.iter().zip(&*self.rows).all(|(state, row)| state.ease == 0.0 && !row.is_equation)
    }

    pub(super) fn order(&self) -> usize {
        self.inequalities().count()
    }

    pub(super) fn gap(&self) -> f64 {
        self.inequalities().map(|state| state.slack * state.multiplier).sum()
    }

    /// The sums' prices, this far along their direction.
    pub(super) fn prices(&self, step: f64) -> Vec<f64> {
        self.region.prices(&self.rows, self.states.iter().map(|state| state.multiplier + step * state.work))
    }

    fn apply(&self, value: impl Fn(&State) -> f64, applied: &mut [f64]) {
        for (row, value) in self.rows.iter().zip(self.states.iter().map(value)) {
            row.entries.iter().for_each(|&(variable, coefficient)| applied[variable] -= coefficient * value);
        }
    }

    /// Adds this part's share of A(X).
    pub(super) fn apply_multipliers(&self, applied: &mut [f64]) {
        self.apply(|state| state.multiplier, applied);
    }

    /// Adds this part's share of the right side of Newton's equations.
    pub(super) fn apply_pulls(&self, applied: &mut [f64]) {
        self.apply(|state| state.pull, applied);
    }

    /// The equations come last, since their stiffness follows the rest of the matrix.
    pub(super) fn add_to_schur(&mut self, lower: &mut Mat<f64>) {
        for equations in [false, true] {
            let diagonal: Vec<_> = lower.diagonal().column_vector().iter().copied().collect();
            for (row, state) in
                self.rows.iter().zip(&mut self.states).filter(|(row, _)| row.is_equation == equations)
            {
                state.stiffness = match equations {
                    true => {
                        STIFFNESS
                            * row
                                .entries
                                .iter()
                                .map(|&(variable, a)| diagonal[variable] / (a * a))
                                .fold(0.0, f64::max)
                    }
                    false => state.multiplier / state.slack,
                };
                for (place, &(col, a)) in row.entries.iter().enumerate() {
                    let (column, scale) = (lower.col_as_slice_mut(col), a * state.stiffness);
                    row.entries[place..].iter().for_each(|&(variable, b)| column[variable] += scale * b);
                }
            }
        }
    }

    /// Sets the pulls of the predictor; or those of the corrector, which has a target and keeps a share of each ease.
    pub(super) fn aim(&mut self, corrector: Option<(f64, f64)>) {
        for (row, state) in self.rows.iter().zip(&mut self.states) {
            let (target, kept, second) =
                corrector.map_or((0.0, 0.0, 0.0), |(target, kept)| (target, kept, state.work));
            state.easing = (kept - 1.0) * state.ease;
            state.pull = match row.is_equation {
                true => state.multiplier - state.stiffness * state.slack,
                false => target / state.slack - second - state.stiffness * state.easing,
            };
        }
    }

    /// Corrects the equations' pulls by what this direction leaves of their residuals. It tells whether there are any.
    pub(super) fn tighten(&mut self, direction: &Point) -> bool {
        let equations = self.rows.iter().zip(&mut self.states).filter(|(row, _)| row.is_equation);
        equations
            .map(|(row, state)| state.pull += state.stiffness * (row.dot(&direction.weights) - state.slack))
            .count()
            > 0
    }

    /// Applies `keep(Δx, Δz/z)` to each row's Newton step, and stores the result.
    fn newton(&mut self, direction: &Point, keep: fn(f64, f64) -> f64) -> (Steps, Drift) {
        let (mut steps, mut drift) = (Steps { x: f64::INFINITY, z: f64::INFINITY }, Drift::default());
        for (row, state) in self.rows.iter().zip(&mut self.states) {
            let (along, x, z) = (row.dot(&direction.weights), state.multiplier, state.slack);
            let (dx, easing) = (
                state.pull + state.stiffness * along - x,
                if row.is_equation { along } else { state.easing },
            );
            (drift.now, drift.after) = (drift.now + x * easing, drift.after + (x + dx) * easing);
            if !row.is_equation {
                steps = steps.min(Steps { x: reach(x, dx), z: reach(z, easing - along) });
            }
            state.work = keep(dx, if row.is_equation { 0.0 } else { (easing - along) / z });
        }
        (steps, drift)
    }

    pub(super) fn predict(&mut self, direction: &Point) -> (Steps, Drift) {
        self.newton(direction, |dx, relative_dz| dx * relative_dz)
    }

    pub(super) fn correct(&mut self, direction: &Point) -> Steps {
        self.newton(direction, |dx, _| dx).0
    }

    /// Turns the multipliers' direction into this share of its second-order term.
    pub(super) fn second_order(&mut self, direction: &Point, share: f64) {
        self.predict(direction);
        self.states.iter_mut().for_each(|state| state.work *= share);
    }

    /// Moves the slacks to this point, which lies this far along the direction, if it is strictly feasible.
    pub(super) fn move_slack(&mut self, point: &Point, step: f64) -> bool {
        let moved = |(row, state): (&Row, &State)| {
            let (room, ease) = (row.capacity - row.dot(&point.weights), state.ease + step * state.easing);
            let ease = if ease <= NEEDLESS * (room + ease) { 0.0 } else { ease };
            (row.is_equation || room + ease > 0.0).then_some(State { slack: room + ease, ease, ..*state })
        };
        let states: Option<Vec<_>> = self.rows.iter().zip(&self.states).map(moved).collect();
        states.map(|states| self.states = states).is_some()
    }

    pub(super) fn advance(&mut self, step: f64) {
        self.states.iter_mut().for_each(|state| state.multiplier += step * state.work);
    }
}
