//! Runs the iterations, and rounds their result to decimals.

use fdc_problem::{FastSide, Progress};
use num_traits::{ToPrimitive, Zero};

use crate::fraction::magnitude;
use crate::iterate::Iterate;
use crate::program::{Program, Weight};
use crate::{Model, Rational, round_down, round_up, unit};

/// The gap is driven this many digits past those asked for, which leaves room to round the answer.
const GUARD: u32 = 6;
/// The iterations end when this many have not gained a digit.
const PATIENCE: usize = 50;

/// The iterate's bracket, as far as doubles can tell it.
fn progress(iterate: &Iterate, iterations: usize, width: &Rational) -> Progress {
    let slem = iterate.program.fixed.rational(&iterate.y[iterate.program.slem()]);
    let [lower, width] = [&(slem - width), width].map(|value| value.to_f64().unwrap_or(1.0));
    Progress::new(iterations, lower.clamp(0.0, 1.0), width.max(f64::MIN_POSITIVE))
}

/// Sees each iteration, and returns whether to go on.
pub type Monitor<'a> = &'a dyn Fn(Progress) -> bool;

/// The point that a solve reached.
pub struct Answer {
    /// Each edge orbit has a weight. The held ones are as they were given. They keep every row, unless the solve ended
    /// early under limits.
    pub weights: Vec<Rational>,
    /// Just above their score, with two decimals more than `digits`.
    pub upper: Rational,
    /// The digits that were reached: those asked for, unless the solve ended early.
    pub digits: u32,
    /// The iterations done.
    pub iterations: usize,
    pub(crate) last: Iterate,
}

impl Model {
    /// Minimises the score to within 10^−`digits`. `held` has a place for each edge orbit.
    ///
    /// # Panics
    ///
    /// Unless the model has limits, or [allows](Self::allows) the held weights.
    pub fn solve(&self, held: &[Option<Rational>], digits: u32, monitor: Monitor) -> Answer {
        // The weights end a hair outside the eased cones, so a least eigenvalue is given a margin, if it has room for one.
        let has_floor =
            self.limits.iter().flat_map(|limits| &limits.fast_sides).any(|side| *side != FastSide::Slem);
        match self.solve_with(held, digits, &unit(digits + GUARD - 2), monitor) {
            short
                if has_floor
                    && short.digits < digits
                    && monitor(progress(&short.last, short.iterations, &unit(short.digits))) =>
            {
                self.solve_with(held, digits, &Rational::zero(), monitor)
            }
            answer => answer,
        }
    }

    fn solve_with(
        &self,
        held: &[Option<Rational>],
        digits: u32,
        margin: &Rational,
        monitor: Monitor,
    ) -> Answer {
        let mut iterate = Iterate::start(Program::new(self, held, digits + GUARD, margin));
        let (mut iterations, mut last_gain, mut best) = (0, 0, i64::MIN);
        let reached = loop {
            let width = iterate.program.fixed.rational(&iterate.width());
            // An infeasibility counts as many times as a weight can be large.
            let reached = -magnitude(&width) - i64::from(iterate.program.range);
            if reached > best {
                (best, last_gain) = (reached, iterations);
            }
            let goes_on = reached < i64::from(digits + GUARD) && iterations - last_gain < PATIENCE;
            if !goes_on || !monitor(progress(&iterate, iterations, &width)) || iterate.step().is_none() {
                break (reached - i64::from(GUARD)).clamp(0, digits.into()) as u32;
            }
            iterations += 1;
        };
        let mut answer = Answer::new(iterate, reached, iterations);
        self.mend(&mut answer.weights, held);
        answer
    }
}

impl Answer {
    fn new(last: Iterate, digits: u32, iterations: usize) -> Self {
        let value = |variable: usize| last.program.fixed.rational(&last.y[variable]);
        // Rounded down, the weights overfill no node.
        let weights = last.program.weights.iter().map(|weight| match weight {
            Weight::Held(weight) => weight.clone(),
            &Weight::Variable(variable) => round_down(&value(variable), places(&last.program, digits)),
        });
        let slem = value(last.program.slem()) + unit(digits + GUARD - 2);
        Self { weights: weights.collect(), upper: round_up(&slem, digits + 2), digits, iterations, last }
    }

    /// Estimates how far each edge orbit's weight may move with no loss. The estimate is of the order of
    /// the range of optimal weights, or of the weight's error where that range is one point.
    pub fn leeway(&self) -> Option<Vec<Rational>> {
        let (program, ellipsoid) = (&self.last.program, self.last.ellipsoid()?);
        let of = |weight: &Weight| match *weight {
            Weight::Held(_) => Rational::zero(),
            Weight::Variable(variable) => {
                program.fixed.rational(&program.fixed.sqrt(&ellipsoid.rows[variable][variable]))
                    + unit(self.digits)
            }
        };
        Some(program.weights.iter().map(of).collect())
    }
}

/// The decimals of weights and vectors: enough that rounding them all costs the bracket nothing.
pub(crate) fn places(program: &Program, digits: u32) -> u32 {
    digits + GUARD + program.range
}
