//! The two ends of the spectrum of some weights, to a small share of how far those are from the optimum.

use crate::lanczos::{self, Effort, Eigenproblem};
use crate::ldl::Symbolic;
use crate::pencil::Pencil;

/// An eigenvalue that misses its guess by this share is not worth finding.
const FAR: f64 = 0.9;
/// Each estimate is moved outwards by this share of the error. That costs little, whereas what the fast end is
/// short by comes out of the gap whole.
const MARGIN: f64 = 0.01;
/// Lanczos alone resolves this share of the error. With factors, the first shifts lie these many errors under the guess.
const RESOLUTION: f64 = 0.05;
const SHIFTS: [f64; 2] = [1.5, 30.0];
/// The effort on the inverse, before it is scaled by the error over the shift.
const EFFORT: Effort = Effort { least_steps: 8, most_steps: 40, settled: 2e-3 };
/// The margin is widened by these factors in turn, until a factorisation confirms the estimate.
const RETREATS: [f64; 8] = [1.0, 3.0, 9.0, 27.0, 81.0, 243.0, 729.0, 2187.0];

/// What the weights' gap is expected to be, and by what share it may fall short of that.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) gap: f64,
    pub(super) error: f64,
}

pub(super) struct Spectra<'a> {
    pub(super) pencil: &'a Pencil,
    pub(super) symbolic: Option<&'a Symbolic>,
    pub(super) threaded: bool,
}

impl Spectra<'_> {
    /// A little less than λ₂, and a little more than the largest eigenvalue. `None` if one is far from its guess.
    ///
    /// The largest is expected at the fast side's `ceiling`. It is not sought if there is none, or if the weights stay
    /// under it when they are scaled by all of their `headroom`.
    pub(super) fn extremes(
        &self,
        weights: &[f64],
        Guess { gap, error }: Guess,
        ceiling: Option<f64>,
        headroom: f64,
    ) -> Option<[f64; 2]> {
        let negated: Vec<_> = weights.iter().map(|weight| -weight).collect();
        let slow = || self.least(weights, gap, error);
        let fast = || {
            let Some(ceiling) = ceiling else { return Some(0.0) };
            let enough = -ceiling / headroom * (1.0 - MARGIN * error);
            let is_slack =
                |symbolic| headroom.is_finite() && self.is_below(symbolic, &negated, enough, &mut Vec::new());
            if self.symbolic.is_some_and(is_slack) {
                Some(enough)
            } else {
                self.least(&negated, -ceiling, error)
            }
        };
        let (slow, fast) = if self.threaded { rayon::join(slow, fast) } else { (slow(), fast()) };
        Some([slow?, -fast?])
    }

    /// Lanczos can miss a mode that lives on a few nodes, so a factorisation confirms its value where there is one.
    fn least(&self, weights: &[f64], guess: f64, error: f64) -> Option<f64> {
        let (mut factor, under) = (Vec::new(), |value: f64, share: f64| value - share * guess.abs());
        let Some(symbolic) = self.symbolic else {
            let least = self.pencil.least_eigenvalue(weights, guess, RESOLUTION * error * guess.abs());
            return (least > under(guess, FAR)).then_some(under(least, MARGIN * error));
        };
        let mut shares =
            SHIFTS.map(|times| times * error).into_iter().filter(|&share| share < 0.5).chain([FAR]);
        let share =
            shares.find(|&share| self.is_below(symbolic, weights, under(guess, share), &mut factor))?;
        let inverse =
            Inverse { pencil: self.pencil, symbolic, factor: &factor, distance: share * guess.abs() };
        let effort = Effort { settled: EFFORT.settled * (error / share).max(MARGIN), ..EFFORT };
        let ritz = lanczos::extremes(&inverse, self.pencil.noise(), effort).0;
        let (estimate, safe) = (under(guess, share * (1.0 + ritz.recip())), under(guess, share));
        let mut shifts = RETREATS
            .map(|times| under(estimate, MARGIN * error * times))
            .into_iter()
            .filter(|&shift| shift > safe);
        Some(shifts.find(|&shift| self.is_below(symbolic, weights, shift, &mut factor)).unwrap_or(safe))
    }

    /// Factorises at the shift, and tells whether only constant vectors lie under it.
    fn is_below(&self, symbolic: &Symbolic, weights: &[f64], shift: f64, factor: &mut Vec<f64>) -> bool {
        let pencil = self.pencil;
        symbolic.factorise(pencil.diagonal(weights, -shift), pencil.off_diagonal(weights), factor).is_some()
            && symbolic.negative_pivots(factor) == if shift > 0.0 { pencil.quotients.len() } else { 0 }
    }
}

/// The pencil (−distance·M, L − shift·M), at a shift that lies that far under the guess, and under every
/// eigenvalue but the constant vector's.
struct Inverse<'a> {
    pencil: &'a Pencil,
    symbolic: &'a Symbolic,
    factor: &'a [f64],
    distance: f64,
}

impl Eigenproblem for Inverse<'_> {
    fn change(&self, vector: &[f64]) -> Vec<f64> {
        vector.iter().zip(&self.pencil.masses).map(|(entry, mass)| -self.distance * mass * entry).collect()
    }

    fn solve(&self, vector: &mut [f64]) {
        self.symbolic.solve(self.factor, vector);
        self.pencil.centre(vector);
    }

    fn deflate(&self, residual: &mut [f64]) {
        self.pencil.balance(residual);
    }
}
